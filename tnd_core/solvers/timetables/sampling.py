"""Which riders the search follows.

Of very many trips it follows a draw. A survey has too few: a search would drop every stop at which it happened to meet
nobody. So it also follows made-up riders along today's routes, and for a time holds some real ones back, on whom its
gain can be measured fairly.
"""

import os
import numpy as np
import scipy

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.geodesy import in_space, metres_in_a_degree
from tnd_core.model.door_to_door import DoorTrips
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.riders import Riders

_MOST_DESTINATIONS, _MOST_PAIRS = 1024, 6000
_MOST_AT_RISK = 1000  # pairs outside the draw that are watched, since their journeys are long today
_LONG = 0.75  # of the worst journey
HELD_OUT = 0.25  # of a sample
_LEAST_SAMPLE = 80  # records, from which any are held out
_MADE_UP_WEIGHT, _MOST_MADE_UP_SHARE, _LEAST_MADE_UP_SHARE = 400, float(os.environ.get("MU", 0.25)), 0.05  # the first is in records
_MOST_MADE_UP = 800
_SCATTER = 250  # metres, of a made-up rider from a stop
_NEIGHBOURS = 12  # real riders, of whom a made-up one takes the destination of one


class Sampler:
    """`todays_share` has each pair's minutes today, as a share of the worst journey. With 1 it has no way."""

    def __init__(self, trips: DoorTrips, todays_share: Floats, baseline: Baseline) -> None:
        self._trips, self._baseline, self._todays_share = trips, baseline, todays_share
        self._random = np.random.default_rng(baseline.limits.seed)
        self._must_keep = (todays_share < 1) & (not baseline.limits.allow_stranding)
        self._is_watched = np.zeros(len(trips.trips), bool)
        turn = self._random.permutation(len(trips.trips))
        is_enough = min(trips.sample_size, len(turn)) >= _LEAST_SAMPLE
        self.is_held_out: Flags = turn < HELD_OUT * len(turn) * is_enough

    @property
    def follows_all(self) -> bool:
        trips = self._trips
        return len(trips.trips) <= _MOST_PAIRS and len(np.unique(trips.destination)) <= _MOST_DESTINATIONS

    def watch(self, pairs: Ints) -> bool:
        """From now on these are followed too, so that they keep their way. Returns whether any is new."""
        new = pairs[~self._is_watched[pairs]][:_MOST_AT_RISK]
        self._is_watched[new] = True
        return len(new) > 0 and not self.follows_all

    def riders(self, *, with_held_out: bool) -> Riders:
        """Those who are held out still keep their way."""
        trips, random = self._trips, self._random
        weight = trips.trips * (with_held_out | ~self.is_held_out)
        arriving = np.bincount(trips.destination, weight)
        scale = thinned(arriving, _MOST_DESTINATIONS, random) / np.where(arriving, arriving, 1)
        weight = thinned(weight * scale[trips.destination], _MOST_PAIRS, random)

        is_followed = (weight > 0) | self._is_watched | self.follows_all
        at_risk = np.flatnonzero(self._must_keep & (self._todays_share > _LONG) & (scale[trips.destination] > 0))
        is_followed[at_risk[np.argsort(-self._todays_share[at_risk], kind="stable")[:_MOST_AT_RISK]]] = True
        columns = trips.origin, trips.destination, weight, self._must_keep
        return self._with_made_up(Riders(trips.points, *(each[is_followed] for each in columns)))

    def _with_made_up(self, real: Riders) -> Riders:
        """They start near today's stops, more of them where there are more buses."""
        size, baseline, random = self._trips.sample_size, self._baseline, self._random
        share = min(_MADE_UP_WEIGHT / (size + _MADE_UP_WEIGHT), _MOST_MADE_UP_SHARE) if size else 0
        chance = np.sqrt(baseline.cover.buses(baseline.today.calls))
        if share < _LEAST_MADE_UP_SHARE or not chance.any():
            return real
        weight = thinned(chance, _MOST_MADE_UP, random)
        points = baseline.today.stop_points[weight > 0]
        points = points + random.normal(0, _SCATTER, points.shape) / metres_in_a_degree(points[0, 1])
        counted = np.flatnonzero(real.weight)
        ranks = list(range(1, min(_NEIGHBOURS, len(counted)) + 1))
        near = scipy.spatial.KDTree(in_space(real.points[real.origin[counted]])).query(in_space(points), ranks)[1]
        model = counted[near[np.arange(len(near)), random.integers(len(ranks), size=len(near))]]
        weight = weight[weight > 0] / weight.sum() * real.weight.sum() * share / (1 - share)
        return Riders(
            np.vstack([real.points, points]),
            np.append(real.origin, len(real.points) + np.arange(len(points))),
            np.append(real.destination, real.destination[model]),
            np.append(real.weight, weight),
            np.append(real.must_keep, np.zeros(len(points), bool)),
        )


def fewer(riders: Riders, most: int, random: np.random.Generator) -> Riders:
    """A draw of them, with none that is only watched."""
    weight = thinned(riders.weight, most, random)
    columns = riders.origin, riders.destination, weight, riders.must_keep
    return Riders(riders.points, *(each[weight > 0] for each in columns))


def thinned(weights: Floats, most: int, random: np.random.Generator) -> Floats:
    """Weights for a draw of about `most` of some things, which stands for them all. The heaviest are always drawn."""
    if np.count_nonzero(weights) <= most:
        return weights
    step = weights.sum() / most
    for _ in range(20):  # until the chances add up to `most`
        step *= np.minimum(weights / step, 1).sum() / most
    chance, order = np.minimum(weights / step, 1), random.permutation(len(weights))
    is_drawn = np.zeros(len(weights), bool)
    is_drawn[order] = np.diff(np.floor(np.cumsum(chance[order]) + (start := random.random())), prepend=start // 1) > 0
    return np.where(is_drawn, np.maximum(weights, step), 0)
