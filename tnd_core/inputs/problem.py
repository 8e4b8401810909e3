"""`read_problem`: from files to a Problem."""

from pathlib import Path
from typing import Unpack

import numpy as np

from tnd_core.compiled import Flags
from tnd_core.errors import InputError
from tnd_core.inputs.demand.accounting import Accounting
from tnd_core.inputs.demand.shapes import read_demand
from tnd_core.inputs.demand.trip_ends import TripEnds
from tnd_core.inputs.demand.trip_sums import TripSums
from tnd_core.inputs.options import File, Files, ReadOptions, as_list, complete
from tnd_core.inputs.places.by_id import Placement, ZoneFinder
from tnd_core.inputs.read_log import Progress, ReadLog
from tnd_core.inputs.supply.distances import Distances
from tnd_core.inputs.supply.streets.distances import read_streets
from tnd_core.inputs.supply.streets.lines import check_file_size
from tnd_core.inputs.tables.context import start_reading
from tnd_core.model.problem import KnownZones, Problem
from tnd_core.phrases import counted, listing


def read_problem(
    zones: File | None = None,
    demand: Files | None = None,
    *,
    progress: Progress | None = None,
    **options: Unpack[ReadOptions],
) -> Problem:
    """Read zones (polygons or points) and one or more files of demand.

    The options are those of `tnd solve`, spelled with underscores; docs/data.md lists them.
    `problem.account` says what became of every trip, and what was guessed.
    """
    return read_logged(zones, demand, complete(options), ReadLog(progress) if progress else ReadLog())


def read_logged(zones: File | None, demand: Files | None, options: ReadOptions, log: ReadLog) -> Problem:
    """As `read_problem`. The caller's `log` keeps the choices made, even if the read fails."""
    if bool(as_list(demand)) == (options["trip_ends"] is not None):
        raise InputError("Give the trips with --demand, or else boardings and alightings with --trip-ends.")
    if options["streets"] is not None:
        check_file_size(options["streets"])
    if zones is None:
        if options["stops"] is None:
            raise InputError("Give a file of zones with --zones, or of stations with --stops.")
        zones = options["stops"]
        options = options | {"stops": None, "zone_id": options["stop_id"]}
        options |= {"zone_xy": options["stop_xy"], "layer": options["stop_layer"]}
    files = as_list(demand) or as_list(options["trip_ends"])

    with start_reading(options, log) as reading:
        finder = ZoneFinder(zones, reading)
        found = read_demand(files, finder, reading)
        ends = TripEnds(found.trip_ends, finder, reading) if found.trip_ends else None
        placed = [
            (sums, finder.place(sums.labels, sums.file) if sums.zones is None else Placement(sums.zones))
            for sums in found.trip_sums
        ]
        moved = finder.narrow(
            _with_trips(ends.placed if ends else placed, len(finder.zones().ids), ends is not None)
            | bool(options["keep_empty_zones"])
        )
        for _, placement in ends.placed if ends else placed:
            placement.zones[placement.zones >= 0] = moved[placement.zones[placement.zones >= 0]]
        places, distances = finder.zones(), Distances(finder, reading)
        if options["timezone"] and not reading.converted_times:
            log.warn(
                "The time zone did nothing: no time that was used is marked as UTC. If plain times are in "
                "UTC, add --times-in-utc."
            )
    if ends:
        placed = ends.trip_sums(lambda active: distances.between(active, places.geography), distances.unit)

    accounting = Accounting(len(places.ids))
    for sums, placement in placed:
        accounting.enter(sums, placement)
    designed = (accounting.demand.sum(axis=0) + accounting.demand.sum(axis=1) > 0) | bool(options["keep_empty_zones"])
    if empty := [places.names.get(zone, zone) for zone, kept in zip(places.ids, designed, strict=True) if not kept]:
        log.note(
            f"The design leaves out {counted(len(empty), 'zone')} with no trips to or from another zone: "
            f"{listing(empty, 20)}."
        )
    account = accounting.close(
        ", ".join(Path(file).name for file in files), log, found.taps, estimated=ends is not None or found.chained
    )

    order, count = np.argsort(~designed, kind="stable"), int(designed.sum())
    known = KnownZones(
        ids=tuple(places.ids[zone] for zone in order),
        distance=distances.between(order, places.geography, count),
        geography=places.geography.take(order),
        geodesic=distances.geodesic,
        names=tuple(places.names.get(places.ids[zone], "") for zone in order) if places.names else (),
    )
    problem = Problem(
        known, accounting.demand[np.ix_(order[:count], order[:count])], unit=distances.unit, account=account
    )
    return problem if options["streets"] is None else read_streets(problem, options["streets"], options, log)


def _with_trips(placed: list[tuple[TripSums, Placement]], zones: int, at_one_end: bool) -> Flags:
    """The zones that trips start or end in. Boardings and alightings count `at_one_end`."""
    found = np.zeros(zones, bool)
    for sums, placement in placed:
        ends = placement.zones[np.array([sums.origin, sums.destination])]
        found[ends[:, sums.kept & (sums.trips > 0) & (ends >= 0).all(axis=0) & (at_one_end | (ends[0] != ends[1]))]] = (
            True
        )
    return found
