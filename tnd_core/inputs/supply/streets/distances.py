"""A city with its links along the streets."""

from dataclasses import replace

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.inputs.options import File, ReadOptions
from tnd_core.inputs.places.gis_layers import Area
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.graph import StreetGraph
from tnd_core.inputs.supply.streets.lines import read_lines
from tnd_core.inputs.supply.streets.zone_ways import not_covered, street_map
from tnd_core.inputs.tables.context import start_reading
from tnd_core.model.account import Account
from tnd_core.model.problem import KnownZones, Problem, located
from tnd_core.model.street_map import FREE_KM, ROUNDABOUT_WAY, StreetMap, roundabout_pairs
from tnd_core.phrases import listing

_MARGIN_KM, _MARGIN_SHARE = 15.0, 0.25  # of the city's width, for ways that go round it


def read_streets(problem: Problem, file: File, options: ReadOptions, outer: ReadLog) -> Problem:
    """Its own table of distances, if it has one, still gives the figures. Its trips never change."""
    geography, log = located(problem, "streets"), ReadLog(outer.progress, outer.choices)
    measures = problem.known.geodesic or bool(geography.streets and geography.streets.facts.measures)
    unit = _unit(options["unit"] if measures else None)
    with start_reading(options | {"unit": unit}, log) as reading:
        log.progress(0, "Reading the streets")
        lines = read_lines(file, _area(geography.nodes[: problem.zones]), reading)
    if not lines.open.any():
        raise not_covered(lines.file, problem.zone_names, problem.zones)
    log.progress(0, "Joining the streets")
    streets = street_map(
        problem,
        lines,
        StreetGraph(lines.shapes[lines.open], lines.direction[lines.open], snap=not lines.noded),
        unit,
        log,
    )
    return with_streets(problem, streets, log)


def with_streets(problem: Problem, streets: StreetMap | None, log: ReadLog | None = None) -> Problem:
    """The problem on these streets, or on none, in place of any that it had."""
    known, log, old = problem.known, log or ReadLog(), located(problem, "streets").streets
    geography = replace(located(problem, "streets"), streets=None)
    own_table = not (known.geodesic or (old and old.facts.measures))
    distance, unit = (
        known.distance if own_table or known.geodesic else geography.geodesic_km(),
        problem.unit if own_table else "km",
    )
    if streets is not None:
        streets = replace(streets, facts=replace(streets.facts, measures=not own_table))
        straight = geography.geodesic_km() if own_table else distance
        cost, km = streets.measured(straight)
        _tell(problem, streets, km, straight, log)
        streets = replace(streets, facts=replace(streets.facts, notices=tuple(log.notices), guessed=tuple(log.guesses)))
        distance, unit = (distance, unit) if own_table else (cost, streets.facts.unit)
    known = KnownZones(
        known.ids, distance, replace(geography, streets=streets), not (own_table or streets), known.names
    )
    return Problem(known, problem.demand, unit=unit, account=_account(problem.account, old, log))


def _unit(given: str | None) -> str:
    if given in (None, "km") or str(given).lower() in ("min", "mins", "minutes"):
        return "km" if given in (None, "km") else "min"
    raise InputError(f"Streets give distances in km or in min, not in '{given}'. Choose one of those.")


def _area(nodes: Floats) -> Area:
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    km = 111.2 * np.array([max(np.cos(np.radians(np.abs(nodes[:, 1]).max())), 0.05), 1])
    margin = max(_MARGIN_KM, _MARGIN_SHARE * ((high - low) * km).max()) / km
    west, south, east, north = np.clip([low - margin, high + margin], [-180, -90], [180, 90]).ravel().tolist()
    return west, south, east, north


def _tell(problem: Problem, streets: StreetMap, km: Floats, straight: Floats, log: ReadLog) -> None:
    facts, ids, count = streets.facts, problem.zone_names, problem.zones
    left_out = " and ".join(f"{length:,.0f} km ({why})" for why, length in facts.left_out_km.items() if length >= 0.5)
    use = (
        f"Distances follow them, in {facts.unit}"
        if facts.measures
        else "They give the links' shapes, and your table their distances"
    )
    log.note(
        f"{facts.file}: {facts.used_km:,.0f} km of streets are used{left_out and ', leaving out ' + left_out}. {use}."
    )
    if facts.speeds:
        log.note(
            "The speeds of the streets' classes, in km/h with stops: "
            + ", ".join(f"{name} {speed:g}" for name, speed in facts.speeds.items())
            + "."
        )
    if facts.credit:
        log.note(f"{facts.credit}.")
    if len(far := [zone for zone in np.argsort(-streets.away_km[:count]) if streets.far[zone]]):
        names = listing((f"{ids[zone]} ({streets.away_km[zone]:.1f} km)" for zone in far), 8)
        log.warn(f"Over {FREE_KM:g} km from any street, and joined to it in a straight line: {names}.")
    if len(pairs := roundabout_pairs(km[:count, :count], straight[:count, :count])):
        names = listing((f"{ids[i]} – {ids[j]} ({km[i, j]:.1f} km for {straight[i, j]:.1f})" for i, j in pairs), 3)
        log.warn(f"Over {ROUNDABOUT_WAY} times as far by street as straight, so a bridge may be missing: {names}.")


def _account(account: Account, old: StreetMap | None, log: ReadLog) -> Account:
    old_notices, old_guesses = (old.facts.notices, old.facts.guessed) if old else ((), ())
    notices = [notice for notice in account.notices if notice not in old_notices]
    guesses = {option: guess for option, guess in account.guesses.items() if option not in old_guesses}
    return replace(account, notices=(*notices, *log.notices), guesses=guesses | log.guesses)
