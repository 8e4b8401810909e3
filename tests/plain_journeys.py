"""The definitions of a journey and of the fewest vehicles, followed to the letter and with no thought for speed."""

from itertools import pairwise

import networkx as nx
from pyproj import Geod

DAY = 86_400

_EARTH = Geod(ellps="WGS84")


def metres(a, b):
    return _EARTH.inv(*a, *b)[2]


def _walk(a, b, habits):
    """Minutes."""
    return 1.3 * metres(a, b) / (habits.walk_kmh * 1000 / 60)


def _transfer(feed, before, source, after, target, habits):
    """The minutes of walking and the minutes needed in all, or None where there is no such transfer."""
    walk = _walk(feed.stops[source], feed.stops[target], habits)
    rules = [
        rule
        for rule in feed.rules
        if (rule.from_stop_id, rule.to_stop_id) == (source, target)
        and rule.from_route_id in ("", before.route)
        and rule.to_route_id in ("", after.route)
        and rule.to_trip_id in ("", after.id)
    ]
    rule = max(rules, key=lambda rule: (rule.to_trip_id, rule.from_route_id), default=None)
    if rule is None or rule.transfer_type == 0:
        return (walk, walk + 1) if walk <= habits.longest_transfer_walk else None
    if rule.transfer_type == 1:
        return walk, walk
    if rule.transfer_type == 2:
        return min(walk, rule.min_transfer_time / 60), rule.min_transfer_time / 60
    return None


def _stays(feed):
    def named(kind):
        return {(rule.from_trip_id, rule.to_trip_id) for rule in feed.rules if rule.transfer_type == kind}

    stays = set()
    for block in {trip.block for trip in feed.trips} - {""}:
        trips = [trip for trip in feed.trips if trip.block == block]
        for before, after in pairwise(sorted(trips, key=lambda trip: trip.calls[0].departure)):
            end, start = before.calls[-1], after.calls[0]
            if end.stop == start.stop and 0 <= start.departure - end.arrival <= 600:
                stays.add((before.id, after.id))
    return (stays - named(5)) | named(4)


def _events(feed, habits):
    """A graph of arrivals and departures, today's and yesterday's; and each of those with its trip, stop and minute."""
    graph, departures, arrivals = nx.DiGraph(), [], []
    by_id = {trip.id: trip for trip in feed.trips}
    for shift in (0, -DAY):
        for trip in feed.trips:
            for turn, (a, b) in enumerate(pairwise(trip.calls)):
                leaves, arrives = ("leaves", shift, trip.id, turn), ("arrives", shift, trip.id, turn + 1)
                graph.add_edge(leaves, arrives, weight=(b.arrival - a.departure) / 60)
                if turn:
                    graph.add_edge(("arrives", shift, trip.id, turn), leaves, weight=(a.departure - a.arrival) / 60)
                if a.boards:
                    departures.append((leaves, trip, a.stop, (a.departure + shift) / 60))
                if b.alights:
                    arrivals.append((arrives, trip, b.stop, (b.arrival + shift) / 60))
    for arrives, before, source, arrival in arrivals:
        for leaves, after, target, departure in departures:
            if 0 <= departure - arrival < 300 and (way := _transfer(feed, before, source, after, target, habits)):
                walk, needed = way
                cost = habits.transfer_penalty + habits.walk_weight * walk
                cost += habits.wait_weight * (departure - arrival - walk)
                if departure - arrival >= needed - 1e-9:
                    _add_if_cheaper(graph, arrives, leaves, cost)
    for shift in (0, -DAY):
        for before, after in _stays(feed):
            calls = by_id[before].calls
            pause = (by_id[after].calls[0].departure - calls[-1].arrival) / 60
            _add_if_cheaper(graph, ("arrives", shift, before, len(calls) - 1), ("leaves", shift, after, 0), pause)
    return graph, departures, arrivals


def _add_if_cheaper(graph, a, b, cost):
    if not graph.has_edge(a, b) or cost < graph[a][b]["weight"]:
        graph.add_edge(a, b, weight=cost)


def plain_minutes(feed, points, first_minute, minutes, habits):
    """Between all the points, by one search forward from each origin at each minute."""
    graph, departures, arrivals = _events(feed, habits)
    to_stop = [{stop: _walk(point, at, habits) for stop, at in feed.stops.items()} for point in points]
    means = [[0.0] * len(points) for _ in points]
    for origin, walks in enumerate(to_stop):
        for minute in range(first_minute, first_minute + minutes):
            graph.add_node("door")
            for leaves, _, stop, departure in departures:
                wait = departure - (minute + 0.5) - walks[stop]
                if walks[stop] <= habits.longest_walk and wait >= 0:
                    graph.add_edge("door", leaves, weight=habits.walk_weight * walks[stop] + habits.wait_weight * wait)
            reached = nx.single_source_dijkstra_path_length(graph, "door", cutoff=habits.worst)
            graph.remove_node("door")
            for destination, last_walks in enumerate(to_stop):
                costs = [habits.worst, habits.walk_weight * _walk(points[origin], points[destination], habits)]
                costs += [
                    reached[arrives] + habits.walk_weight * last_walks[stop]
                    for arrives, _, stop, _ in arrivals
                    if arrives in reached and last_walks[stop] <= habits.longest_walk
                ]
                means[origin][destination] += min(costs) / minutes
    return means


def plain_vehicles(feed):
    """The trips, less a largest matching of each trip to one that its vehicle could run next."""
    graph = nx.Graph()
    ends = [("end", number) for number in range(len(feed.trips))]
    graph.add_nodes_from(ends)
    for a, before in enumerate(feed.trips):
        for b, after in enumerate(feed.trips):
            apart = metres(feed.stops[before.calls[-1].stop], feed.stops[after.calls[0].stop])
            ready = before.calls[-1].arrival + (0 if apart <= 400 else 1.3 * apart / (25 / 3.6))
            if ready <= after.calls[0].departure and before.calls[0].departure < after.calls[0].departure:
                graph.add_edge(("end", a), ("start", b))
    return len(feed.trips) - len(nx.bipartite.maximum_matching(graph, ends)) // 2
