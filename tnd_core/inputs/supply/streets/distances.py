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
from tnd_core.model.problem import Problem, located
from tnd_core.model.service import MILES
from tnd_core.model.street_map import FREE_KM, ROUNDABOUT_WAY, StreetFacts, StreetMap, roundabout_pairs
from tnd_core.model.zoned import in_unit, zoned_like
from tnd_core.phrases import counted, joined, listing

_MARGIN_KM = 15.0  # round the city, for ways that leave it
_MARGIN_SHARE = 0.25  # of the city's width, where that is more


def read_streets(problem: Problem, file: File, options: ReadOptions, outer: ReadLog) -> Problem:
    """Its own table of distances, if it has one, still gives the figures. Its trips never change."""
    if problem.known.source:
        return zoned_like(problem, read_streets(problem.known.source, file, options, outer))
    geography = located(problem, "streets")
    log = ReadLog(outer.progress, outer.choices)  # the streets' notices are kept apart, so that they can be removed
    measures = problem.known.geodesic or bool(geography.streets and geography.streets.facts.measures)
    unit = _unit(options["unit"] if measures else None)
    with start_reading(options | {"unit": unit}, log) as reading:
        log.progress(0, "Reading the streets")
        lines = read_lines(file, area_around(geography.nodes[: problem.zones]), reading)
    if not lines.open.any():
        raise not_covered(lines.file, problem.zone_names, problem.zones)
    log.progress(0, "Joining the streets")
    graph = StreetGraph(lines.shapes[lines.open], lines.direction[lines.open], snap=not lines.noded)
    return with_streets(problem, street_map(problem, lines, graph, unit, log), log)


def with_streets(problem: Problem, streets: StreetMap | None, log: ReadLog | None = None) -> Problem:
    """The problem on these streets, or on none, in place of any that it had. They join its zones as read."""
    log = log or ReadLog()
    known = problem.known
    if known.source:
        return zoned_like(problem, with_streets(known.source, streets, log))
    old = located(problem, "streets").streets
    geography = replace(located(problem, "streets"), streets=None)
    own_table = not (known.geodesic or (old and old.facts.measures))
    distance = known.distance if own_table or (known.geodesic and problem.unit == "km") else geography.geodesic_km()
    unit = problem.unit if own_table else "km"
    if streets is not None:
        streets = replace(streets, facts=replace(streets.facts, measures=not own_table))
        straight = geography.geodesic_km() if own_table else distance
        cost, km = streets.measured(straight)
        _note_facts(streets.facts, log)
        _warn_of_long_ways(problem, streets, km, straight, log)
        streets = replace(streets, facts=replace(streets.facts, notices=tuple(log.notices), guessed=tuple(log.guesses)))
        if not own_table:
            distance = cost
            unit = streets.facts.unit
    geography = replace(geography, streets=streets)
    known = replace(known, distance=distance, geography=geography, geodesic=not (own_table or streets))
    changed = Problem(known, problem.demand, unit=unit, account=_account(problem.account, old, log))
    return in_unit(changed, MILES) if problem.unit == MILES else changed


def _unit(given: str | None) -> str:
    if given in (None, "km"):
        return "km"
    if str(given).lower() in ("min", "mins", "minutes"):
        return "min"
    raise InputError(f"Streets give distances in km or in min, not in '{given}'. Choose one of those.")


def area_around(nodes: Floats) -> Area:
    low, high = nodes.min(axis=0), nodes.max(axis=0)
    km_per_degree = 111.2 * np.array([max(np.cos(np.radians(np.abs(nodes[:, 1]).max())), 0.05), 1])
    margin = max(_MARGIN_KM, _MARGIN_SHARE * ((high - low) * km_per_degree).max()) / km_per_degree
    west, south, east, north = np.clip([low - margin, high + margin], [-180, -90], [180, 90]).ravel().tolist()
    return west, south, east, north


def _note_facts(facts: StreetFacts, log: ReadLog) -> None:
    used = f"{facts.used_km:,.0f} km of streets are used"
    if left_out := [f"{km:,.0f} km ({why})" for why, km in facts.left_out_km.items() if km >= 0.5]:
        used += f", leaving out {joined(left_out)}"
    if facts.measures:
        purpose = "Distances follow them" if facts.unit == "km" else "Travel minutes follow them"
    else:
        purpose = "They give the links' shapes, and your table their distances"
    log.note("streets-used", f"{facts.file}: {used}. {purpose}.")
    if facts.speeds:
        speeds = ", ".join(f"{name} {speed:g}" for name, speed in facts.speeds.items())
        log.note("street-speeds", f"The speeds of the streets' classes, in km/h with stops: {speeds}.")
    if facts.credit:
        log.note("streets-credit", f"{facts.credit}.")


def _warn_of_long_ways(problem: Problem, streets: StreetMap, km: Floats, straight: Floats, log: ReadLog) -> None:
    names = problem.zone_names
    count = problem.zones
    if far := [zone for zone in np.argsort(-streets.away_km[:count]) if streets.far[zone]]:
        examples = listing((f"{names[zone]} ({streets.away_km[zone]:.1f} km)" for zone in far), 8)
        fault = f"{FREE_KM:g} km from any street, and joined to it in a straight line"
        log.warn(
            "zones-far-from-streets",
            f"{counted(len(far), 'zone is', 'zones are')} over {fault}.",
            f"Over {fault}: {examples}.",
        )
    pairs = roundabout_pairs(km[:count, :count], straight[:count, :count])
    if len(pairs):
        examples = listing(
            (f"{names[i]} – {names[j]} ({km[i, j]:.1f} km for {straight[i, j]:.1f})" for i, j in pairs), 3
        )
        log.warn(
            "long-ways-by-street",
            f"{counted(len(pairs), 'pair of zones is', 'pairs of zones are')} over {ROUNDABOUT_WAY} times as far apart "
            "by street as in a straight line, so a bridge may be missing from the map.",
            f"Over {ROUNDABOUT_WAY} times as far by street as straight, so a bridge may be missing: {examples}.",
        )


def _account(account: Account, old: StreetMap | None, log: ReadLog) -> Account:
    """The account with the notices and guesses of `log`, in place of those of the `old` streets."""
    old_notices = old.facts.notices if old else ()
    old_guesses = old.facts.guessed if old else ()
    notices = [notice for notice in account.notices if notice not in old_notices]
    guesses = {option: guess for option, guess in account.guesses.items() if option not in old_guesses}
    return replace(account, notices=(*notices, *log.notices), guesses=guesses | log.guesses)
