"""The rules of docs/improve.md, checked from two GTFS feeds alone. It uses nothing of the product."""

import io
import math
import zipfile
from collections import Counter, defaultdict
from datetime import date, timedelta
from functools import cached_property
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import networkx as nx
import numpy as np
import pandas as pd
from pyproj import Geod

_GEOD = Geod(ellps="WGS84")


class Run(NamedTuple):
    route: str
    stops: tuple
    arrivals: tuple
    departures: tuple
    trip: str
    block: str

    @property
    def start(self):
        return self.departures[0]

    @property
    def end(self):
        return self.arrivals[-1]


def _seconds(text):
    hours, minutes, seconds = map(int, text.split(":"))
    return 3600 * hours + 60 * minutes + seconds


class PlainFeed:
    """Every call must have its times."""

    def __init__(self, path):
        if Path(path).is_dir():
            self.files = {file.name: file.read_bytes() for file in Path(path).iterdir()}
        else:
            with zipfile.ZipFile(path) as archive:
                self.files = {name: archive.read(name) for name in archive.namelist()}
        self.stops = {row["stop_id"]: (float(row["stop_lon"]), float(row["stop_lat"])) for row in self.rows("stops")}
        self._weeks, self._exceptions = self.rows("calendar"), self.rows("calendar_dates")

    def rows(self, name):
        if f"{name}.txt" not in self.files:
            return []
        table = pd.read_csv(io.BytesIO(self.files[f"{name}.txt"]), dtype=str, keep_default_na=False)
        return table.map(str.strip).to_dict("records")

    def services(self, day):
        text, weekday = f"{day:%Y%m%d}", f"{day:%A}".lower()
        on = {r["service_id"] for r in self._weeks if r[weekday] == "1" and r["start_date"] <= text <= r["end_date"]}
        for row in self._exceptions:
            if row["date"] == text:
                (on.add if row["exception_type"] == "1" else on.discard)(row["service_id"])
        return frozenset(on & self._runs.keys())

    @cached_property
    def _runs(self):
        calls, bands, runs = defaultdict(list), defaultdict(list), defaultdict(list)
        for row in sorted(self.rows("stop_times"), key=lambda row: int(row["stop_sequence"])):
            calls[row["trip_id"]].append(
                (row["stop_id"], _seconds(row["arrival_time"]), _seconds(row["departure_time"]))
            )
        for row in sorted(self.rows("frequencies"), key=lambda row: _seconds(row["start_time"])):
            bands[row["trip_id"]].append(row)
        for trip in self.rows("trips"):
            stops, arrivals, departures = zip(*calls[trip["trip_id"]], strict=True)
            for start in _starts(bands[trip["trip_id"]]) or [departures[0]]:
                times = (tuple(time - departures[0] + start for time in each) for each in (arrivals, departures))
                run = Run(trip["route_id"], stops, *times, trip["trip_id"], trip.get("block_id", ""))
                runs[trip["service_id"]].append(run)
        return dict(runs)

    def runs(self, day):
        return [run for service in sorted(self.services(day)) for run in self._runs[service]]

    def metres(self, a, b):
        return _GEOD.inv(*self.stops[a], *self.stops[b])[2]

    def empty_seconds(self, a, b):
        return 0 if (metres := self.metres(a, b)) <= 400 else 1.3 * metres / (25 / 3.6)


def _starts(bands):
    starts, time, end = [], 0, None
    for band in bands:
        if band.get("exact_times") == "1" or _seconds(band["start_time"]) != end:
            time = _seconds(band["start_time"])
        end = _seconds(band["end_time"])
        while time < end:
            starts.append(time)
            time += int(band["headway_secs"])
    return starts


def vehicles(feed, runs):
    empty = {(a, b): feed.empty_seconds(a, b) for a in {r.stops[-1] for r in runs} for b in {r.stops[0] for r in runs}}
    graph = nx.Graph()
    graph.add_nodes_from(range(2 * len(runs)))
    for i, first in enumerate(runs):
        follow = (j for j, run in enumerate(runs) if first.end + empty[first.stops[-1], run.stops[0]] <= run.start)
        graph.add_edges_from((i, len(runs) + j) for j in follow if j != i)
    return len(runs) - len(nx.bipartite.hopcroft_karp_matching(graph, range(len(runs)))) // 2


def broken_rules(today, changed, day, hours=(7, 19), **limits):
    """The limits are named as `improve` names them. Whether anyone is stranded needs journeys, so it is not here."""
    old, new, day = PlainFeed(today), PlainFeed(changed), date.fromisoformat(day)
    before, after = old.runs(day), new.runs(day)
    span = range(3600 * hours[0], 3600 * hours[1])
    gone, added = list(set(before) - set(after)), list(set(after) - set(before))
    routes = {run.route for run in gone + added} & {run.route for run in before}
    seconds = [sum(run.end - run.start for run in runs) for runs in (before, after)]
    rules = {
        "only trips within the hours change": all(run.start in span for run in gone + added),
        "other days stay": _other_days_stay(old, new, day),
        "running hours": seconds[1] <= limits.get("hours_share", 1) * seconds[0] + 1e-6,
        "vehicles": vehicles(new, after) <= (limits.get("fleet") or vehicles(old, before)),
        "blocks can be run, with today's rest": _blocks_hold(new, before, after, set(added)),
        "stops kept": _share_of_stops_kept(old, before, after, span) >= limits.get("keep_stops", 0.9) - 1e-9,
        "fixed routes": not routes & set(limits.get("fix_routes", ())),
        "most routes": len(routes) <= limits.get("most_routes", math.inf),
        "today's hops, at their mean times": _hops_are_todays(before, added, span),
        "new lines keep a headway": _new_lines_are_steady(before, added, limits.get("headways")),
        "names stay": old.files["stops.txt"] == new.files["stops.txt"]
        and all(a.items() <= b.items() for a, b in zip(old.rows("routes"), new.rows("routes"), strict=False)),
    }
    return [name for name, holds in rules.items() if not holds]


def _other_days_stay(old, new, day):
    """And the days that are like the date get its changes."""
    kinds = {(old.services(each), new.services(each)): each for each in (day + timedelta(k) for k in range(-400, 400))}
    for (services, _), other in kinds.items():
        wanted = new.runs(day) if services == old.services(day) else old.runs(other)
        if Counter(run[:4] for run in new.runs(other)) != Counter(run[:4] for run in wanted):
            return False
    return True


def _in_blocks(runs):
    ordered = sorted((run for run in runs if run.block), key=lambda run: (run.block, run.start))
    return [(a, b) for a, b in pairwise(ordered) if a.block == b.block]


def _blocks_hold(feed, before, after, added):
    rests = [b.start - a.end for a, b in _in_blocks(before)]
    for run in (run for run in before if not run.block):
        same = (each for each in before if each.route == run.route and each.stops[0] == run.stops[-1])
        rests.append(min((each.start - run.end for each in same if each.start >= run.end), default=math.inf))
    mean = np.mean([rest for rest in rests if 0 <= rest <= 3600] or [0])
    rest = mean if mean >= 30 else 0  # a lower mean says that the published times hold the rest
    return all(run.block for run in added) and all(
        a.end + rest * (a in added) + feed.empty_seconds(a.stops[-1], b.stops[0]) <= b.start + 1
        for a, b in _in_blocks(after)
        if a in added or b in added
    )


def _share_of_stops_kept(feed, before, after, span):
    old, new = (
        Counter(stop for run in runs for stop, time in zip(run.stops, run.departures, strict=True) if time in span)
        for runs in (before, after)
    )
    lon, lat = np.array([feed.stops[stop] for stop in new]).reshape(-1, 2).T
    buses, kept = np.array(list(new.values())), 0
    for stop, count in old.items():
        metres = _GEOD.inv(*(np.full(len(lon), each) for each in feed.stops[stop]), lon, lat)[2]
        kept += buses[metres <= 400].max(initial=0) >= min(count, len(span) / 10_800)
    return kept / len(old)


def _hops(run):
    for k, pair in enumerate(pairwise(run.stops)):
        yield pair, run.departures[k], run.arrivals[k + 1] - run.departures[k]


def _hops_are_todays(before, added, span):
    within, all_day = defaultdict(list), defaultdict(list)
    for pair, time, seconds in (hop for run in before for hop in _hops(run)):
        all_day[pair].append(seconds)
        within[pair] += [seconds] if time in span else []
    means = {pair: np.mean(within[pair] or every) for pair, every in all_day.items()}
    return all(abs(seconds - means.get(pair, math.inf)) <= 0.5 for run in added for pair, _, seconds in _hops(run))


def _new_lines_are_steady(before, added, headways):
    starts, todays = defaultdict(list), {run.route for run in before}
    for run in added:
        if run.route not in todays:
            starts[run.route, run.stops].append(run.start)
    gaps = [set(np.diff(sorted(each)) / 60) for each in starts.values()]
    return all(len(each) <= 1 and each <= set(headways or each) for each in gaps)
