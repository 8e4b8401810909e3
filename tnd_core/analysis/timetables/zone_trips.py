"""Giving ends to trips that are known only by zone."""

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats, Ints
from tnd_core.inputs.places.by_position import Locator
from tnd_core.model.door_to_door import DoorTrips, LandUse
from tnd_core.model.problem import Problem, as_read, located

_MOST_PAIRS = 30_000  # of places. Beyond that, a seeded draw stands for them all


def trips_of(problem: Problem, places: LandUse | None) -> DoorTrips:
    """They are spread over each zone's places. A zone with none uses its node, and so does one that is a point."""
    problem = as_read(problem)  # districts would only blur the ends
    points, zone, weight = _ends_in_zones(problem, places)
    first = np.searchsorted(zone, np.arange(problem.zones + 1))
    share = weight / np.bincount(zone, weight)[zone]
    from_zone, to_zone = np.nonzero(problem.demand)
    trips, sizes = problem.demand[from_zone, to_zone], np.diff(first)
    origin: Ints
    destination: Ints
    pairs = sizes[from_zone] * sizes[to_zone]
    if pairs.sum() <= max(_MOST_PAIRS, len(pairs)):
        flow = np.repeat(np.arange(len(trips)), pairs)
        within_from, within_to = np.divmod(np.arange(len(flow)) - (pairs.cumsum() - pairs)[flow], sizes[to_zone][flow])
        origin, destination = first[from_zone[flow]] + within_from, first[to_zone[flow]] + within_to
        spread = trips[flow] * share[origin] * share[destination]
    else:
        draws = np.ceil(_MOST_PAIRS * trips / trips.sum()).astype(int)
        flow, random = np.repeat(np.arange(len(trips)), draws), np.random.default_rng(0)
        origin, destination = (_drawn(ends[flow], share, first, random) for ends in (from_zone, to_zone))
        spread = (trips / draws)[flow]
    account = problem.account
    left_out = {"stay within one zone": account.intrazonal, "could not be placed in zones": account.dropped}
    left_out = {reason: count for reason, count in left_out.items() if count}
    return DoorTrips(points, origin, destination, spread, left_out, by_zone=True)


def _ends_in_zones(problem: Problem, places: LandUse | None) -> tuple[Floats, Ints, Floats]:
    """Sorted by zone. A place weighs by its share of the people, and its share of the jobs."""
    geography = located(problem, "journeys from door to door")
    lon, lat = geography.nodes[: problem.zones].T
    ends = pd.DataFrame({"lon": lon, "lat": lat, "zone": np.arange(problem.zones), "weight": 1.0})
    if places and not geography.is_points:
        people, jobs = (table[table.sum().idxmax()] for table in (places.people, places.jobs))
        lon, lat = places.points.T
        weight = people / people.sum() + jobs / jobs.sum()
        own = pd.DataFrame({"lon": lon, "lat": lat, "zone": Locator(geography).zones_at(lon, lat), "weight": weight})
        own = own[own["zone"].between(0, problem.zones - 1) & (own["weight"] > 0)]
        ends = pd.concat([own, ends[~ends["zone"].isin(own["zone"])]]).sort_values("zone", kind="stable")
    return np.ascontiguousarray(ends[["lon", "lat"]]), ends["zone"].to_numpy(), ends["weight"].to_numpy()


def _drawn(zones: Ints, share: Floats, first: Ints, random: np.random.Generator) -> Ints:
    """A place in each of the zones. Each zone's shares add up to 1, so their running sum passes the zone's number."""
    places = np.searchsorted(share.cumsum(), zones + random.random(len(zones)))
    return np.clip(places, first[zones], first[zones + 1] - 1)
