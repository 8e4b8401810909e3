"""Where a timetable lets passengers transfer and stay aboard, in the form that the router takes."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from tnd_core.compiled import Ints
from tnd_core.model.timetable import Timetable
from tnd_core.passengers.journeys.schedule import NONE, Schedule

USUAL, TIMED, LEAST_TIME, BANNED, STAY_ABOARD, GET_OFF = range(6)  # the transfer types of GTFS

LONGEST_STAY = 600  # seconds, for which passengers sit between two trips of a block


def schedule_of(timetable: Timetable) -> Schedule:
    calls, rules = timetable.calls, timetable.transfers
    between_stops = rules[rules["kind"] <= BANNED]
    group, groups = _groups(timetable, between_stops)
    ruled = _ruled_seconds(between_stops, groups)
    onward = np.array(sorted(_stays_aboard(timetable)), np.int64).reshape(-1, 2)
    return Schedule(
        stop_points=timetable.stop_points,
        first_call=calls.first.astype(np.int64),
        arrival=np.array(calls.arrival, float),
        departure=np.array(calls.departure, float),
        alighting_group=np.where(calls.alights, group, NONE),
        boarding_group=np.where(calls.boards, group, NONE),
        group_stop=groups["stop"].to_numpy(np.int64, copy=True),
        ruled_pairs=np.array(list(ruled), np.int64).reshape(-1, 2),
        ruled_seconds=np.array(list(ruled.values()), float),
        first_onward=np.searchsorted(onward[:, 0], np.arange(len(calls.first))),
        onward_trip=np.ascontiguousarray(onward[:, 1]),
    )


def _groups(timetable: Timetable, rules: pd.DataFrame) -> tuple[Ints, pd.DataFrame]:
    """Each call's group; and each group's `stop`, `stop_id`, and `route` and `trip` if a rule there names them."""
    stop_ids, calls = timetable.stops["stop_id"].to_numpy(object), timetable.calls
    groups = pd.DataFrame({"stop": np.arange(len(stop_ids)), "stop_id": stop_ids, "route": "", "trip": ""})
    group = calls.stop.astype(np.int64)
    named = {
        (stop, kind, name)
        for side, kind in product(("from", "to"), ("route", "trip"))
        for stop, name in zip(rules[f"{side}_stop"], rules[f"{side}_{kind}"], strict=True)
        if name
    }
    if not named:
        return group, groups

    route_ids, trip_ids = (timetable.trips[column].tolist() for column in ("route_id", "trip_id"))
    is_ruled = timetable.stops["stop_id"].isin({stop for stop, _, _ in named}).to_numpy()
    further: dict[tuple[int, str, str, str], int] = {}
    ruled_calls = np.flatnonzero(is_ruled[calls.stop])
    for call, stop, trip in zip(ruled_calls, calls.stop[ruled_calls], calls.trip[ruled_calls], strict=True):
        stop_id = stop_ids[stop]
        route = route_ids[trip] if (stop_id, "route", route_ids[trip]) in named else ""
        trip_id = trip_ids[trip] if (stop_id, "trip", trip_ids[trip]) in named else ""
        if route or trip_id:
            group[call] = further.setdefault((stop, stop_id, route, trip_id), len(groups) + len(further))
    if further:
        groups = pd.concat([groups, pd.DataFrame(list(further), columns=groups.columns)], ignore_index=True)
    return group, groups


def _ruled_seconds(rules: pd.DataFrame, groups: pd.DataFrame) -> dict[tuple[int, int], float]:
    """For each pair of groups that a rule covers. Where several do, the one that names most trips and routes holds."""
    if rules.empty:
        return {}
    at_stop = defaultdict(list)
    for group in groups.itertuples():
        at_stop[group.stop_id].append(group)

    def covered(stop: str, route: str, trip: str) -> list[int]:
        return [each.Index for each in at_stop[stop] if route in ("", each.route) and trip in ("", each.trip)]

    ruled: dict[tuple[int, int], float] = {}
    for rule in sorted(rules.itertuples(), key=_specificity):
        sources = covered(rule.from_stop, rule.from_route, rule.from_trip)
        targets = covered(rule.to_stop, rule.to_route, rule.to_trip)
        for pair in product(sources, targets):
            if rule.kind == USUAL:
                ruled.pop(pair, None)
            else:
                ruled[pair] = {TIMED: np.nan, LEAST_TIME: rule.seconds, BANNED: np.inf}[rule.kind]
    return ruled


def _specificity(rule: Any) -> tuple[int, int]:
    sides = ((rule.from_trip, rule.from_route), (rule.to_trip, rule.to_route))
    return sum(1 for trip, _ in sides if trip), sum(1 for trip, route in sides if route and not trip)


def _stays_aboard(timetable: Timetable) -> set[tuple[int, int]]:
    """The pairs of trips that passengers may ride one after the other, without getting off."""
    rules, trip_ids = timetable.transfers, timetable.trips["trip_id"].tolist()
    refusals = rules[rules["kind"] == GET_OFF]
    refused = set(zip(refusals["from_trip"], refusals["to_trip"], strict=True))
    stays = {(a, b) for a, b in _in_blocks(timetable) if (trip_ids[a], trip_ids[b]) not in refused}
    return stays | set(_by_rule(timetable))


def _in_blocks(timetable: Timetable) -> Iterator[tuple[int, int]]:
    calls, trips = timetable.calls, timetable.trips
    block = 2 * pd.factorize(trips["block_id"])[0] + trips["day_before"].to_numpy(int)
    order = np.lexsort([calls.ends, calls.starts, block])
    before, after = order[:-1], order[1:]
    same_block = (block[before] == block[after]) & (trips["block_id"] != "").to_numpy()[before]
    pause = calls.starts[after] - calls.ends[before]
    stays = same_block & (calls.last_stops[before] == calls.first_stops[after]) & (pause >= 0) & (pause <= LONGEST_STAY)
    return zip(before[stays].tolist(), after[stays].tolist(), strict=True)


def _by_rule(timetable: Timetable) -> Iterator[tuple[int, int]]:
    """A trip's id can stand for several runs. Each run goes on as the first run of the other that it can."""
    rules = timetable.transfers[timetable.transfers["kind"] == STAY_ABOARD]
    if rules.empty:
        return
    runs, starts, ends = timetable.trips.groupby("trip_id").indices, timetable.calls.starts, timetable.calls.ends
    for rule in rules.itertuples():
        for before in runs.get(rule.from_trip, ()):
            later = [after for after in runs.get(rule.to_trip, ()) if after != before and starts[after] >= ends[before]]
            if later:
                yield int(before), int(min(later, key=starts.__getitem__))
