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
    """Read a city's zones and trips from files.

    Columns, layers and formats are guessed where the files leave no doubt. Zones are sorted by id, and those with no
    trips are left out of the design unless `keep_empty_zones` is set.

    Args:
        zones: Polygons or points with an id: a GIS file, a table with coordinates or WKT, or a GTFS feed. With None,
            the places in `stops` are the zones.
        demand: One file of trips or several, which are added together: tables by id or by coordinates, matrices, or
            smart-card taps. With None, `trip_ends` must give boardings and alightings.
        progress: Called now and then with the share of a step that is done, from 0 to 1, and the step's name.
        **options: Any of `ReadOptions`. They are the options of `tnd solve`, spelled with underscores.

    Returns:
        The zones, the trips between them and their distances. Distances are geodesic km, unless `distances` or
        `streets` gives them; `problem.unit` names the unit. `problem.account` says what became of every trip, and
        what was guessed.

    Raises:
        ChoiceError: The files leave a question open. Its `option` must be set to one of its `choices`.
        InputError: A file or an option cannot be used, or no trip runs between two zones.
    """
    log = ReadLog(progress) if progress else ReadLog()
    return read_logged(zones, demand, complete(options), log)


def read_logged(zones: File | None, demand: Files | None, options: ReadOptions, log: ReadLog) -> Problem:
    """As `read_problem`. The caller's `log` keeps the choices made, even if the read fails."""
    has_trips = bool(as_list(demand))
    has_trip_ends = options["trip_ends"] is not None
    if has_trips == has_trip_ends:
        raise InputError(
            "Two kinds of demand were given." if has_trips else "No trips were given.",
            advice="Give either trips ({demand}) or boardings and alightings ({trip_ends}).",
        )
    if options["streets"] is not None:
        check_file_size(options["streets"])
    if zones is None:
        if options["stops"] is None:
            raise InputError(
                "No zones were given.", advice="Give a file of zones with {zones}, or of stations with {stops}."
            )
        zones = options["stops"]
        options = _with_stops_as_zones(options)
    files = as_list(demand) or as_list(options["trip_ends"])

    with start_reading(options, log) as reading:
        finder = ZoneFinder(zones, reading)
        found = read_demand(files, finder, reading)
        ends = TripEnds(found.trip_ends, finder, reading) if found.trip_ends else None
        placed = ends.placed if ends else [(sums, _placement(sums, finder)) for sums in found.trip_sums]
        wanted = _with_trips(placed, len(finder.zones().ids), are_trip_ends=ends is not None)
        if options["keep_empty_zones"]:
            wanted[:] = True
        new_position = finder.narrow(wanted)
        for _, placement in placed:
            in_a_zone = placement.zones >= 0
            placement.zones[in_a_zone] = new_position[placement.zones[in_a_zone]]
        places = finder.zones()
        distances = Distances(finder, reading)
        if options["timezone"] and not reading.converted_times:
            log.warn(
                "timezone-not-used",
                "A time zone was given, but no times were converted to it.",
                "The time zone did nothing: no time that was used is marked as UTC.",
                advice="If plain times are in UTC, turn on {times_in_utc}.",
            )
    if ends:
        placed = ends.trip_sums(lambda active: distances.between(active, places.geography), distances.unit)

    accounting = Accounting(len(places.ids))
    for sums, placement in placed:
        accounting.enter(sums, placement)
    designed = accounting.demand.sum(axis=0) + accounting.demand.sum(axis=1) > 0
    if options["keep_empty_zones"]:
        designed[:] = True
    if empty := [places.names.get(zone, zone) for zone, kept in zip(places.ids, designed, strict=True) if not kept]:
        log.note(
            "empty-zones",
            f"The design leaves out {counted(len(empty), 'zone')} with no trips to or from another zone: "
            f"{listing(empty, 20)}.",
        )
    file_names = ", ".join(Path(file).name for file in files)
    account = accounting.close(file_names, log, found.taps, estimated=ends is not None or found.chained)

    order = np.argsort(~designed, kind="stable")  # the designed zones come first
    count = int(designed.sum())
    known = KnownZones(
        ids=tuple(places.ids[zone] for zone in order),
        distance=distances.between(order, places.geography, count),
        geography=places.geography.take(order),
        geodesic=distances.geodesic,
        names=tuple(places.names.get(places.ids[zone], "") for zone in order) if places.names else (),
        groupings=places.groupings([places.ids[zone] for zone in order]),
    )
    trips = accounting.demand[np.ix_(order[:count], order[:count])]
    problem = Problem(known, trips, unit=distances.unit, account=account)
    if options["streets"] is None:
        return problem
    return read_streets(problem, options["streets"], options, log)


def _with_stops_as_zones(options: ReadOptions) -> ReadOptions:
    return options | {
        "stops": None,
        "zone_id": options["stop_id"],
        "zone_xy": options["stop_xy"],
        "layer": options["stop_layer"],
    }


def _placement(sums: TripSums, finder: ZoneFinder) -> Placement:
    if sums.zones is None:
        return finder.place(sums.labels, sums.file)
    return Placement(sums.zones)


def _with_trips(placed: list[tuple[TripSums, Placement]], zones: int, *, are_trip_ends: bool) -> Flags:
    """The zones that trips to another zone start or end in. Boardings and alightings have only one zone."""
    found = np.zeros(zones, bool)
    for sums, placement in placed:
        origin, destination = placement.zones[sums.origin], placement.zones[sums.destination]
        used = sums.kept & (sums.trips > 0) & (origin >= 0) & (destination >= 0)
        if not are_trip_ends:
            used &= origin != destination
        found[origin[used]] = True
        found[destination[used]] = True
    return found
