"""Which riders the search follows.

Of very many trips it follows a draw, which is smaller where time is short. A survey has so few that a search can fit
their chance positions. So for a time it holds some back, on whom its gain can be measured fairly.
"""

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.model.door_to_door import DoorTrips
from tnd_core.model.limits import Limits
from tnd_core.solvers.timetables.riders import Riders

_FEWEST_DESTINATIONS, _MOST_DESTINATIONS, _PAIRS_FOR_EACH = 192, 1024, 6
_WORK_A_SECOND = 50_000  # destinations times vehicle trips, for each second of a search
_USUAL_SECONDS = 60
_MOST_AT_RISK = 1000  # pairs outside the draw that are watched, since their journeys are long today
_LONG = 0.75  # of the worst journey
HELD_OUT = 0.25  # of a sample
_LEAST_SAMPLE = 80  # records, from which any are held out


class Sampler:
    """`todays_share` has each pair's minutes today, as a share of the worst journey. With 1 it has no way."""

    def __init__(self, trips: DoorTrips, todays_share: Floats, limits: Limits, vehicle_trips: int) -> None:
        self._trips, self._todays_share = trips, todays_share
        affordable = _WORK_A_SECOND * (limits.seconds or _USUAL_SECONDS) / vehicle_trips
        self._destinations = int(np.clip(affordable, _FEWEST_DESTINATIONS, _MOST_DESTINATIONS))
        if len(trips.trips) <= _MOST_DESTINATIONS:  # a survey has no rider to spare
            self._destinations = _MOST_DESTINATIONS
        self._pairs = _PAIRS_FOR_EACH * self._destinations
        self._random = np.random.default_rng(limits.seed)
        self._must_keep = (todays_share < 1) & (not limits.allow_stranding)
        self._is_watched = np.zeros(len(trips.trips), bool)
        turn = self._random.permutation(len(trips.trips))
        is_enough = min(trips.sample_size, len(turn)) >= _LEAST_SAMPLE
        self.is_held_out: Flags = turn < HELD_OUT * len(turn) * is_enough

    @property
    def follows_all(self) -> bool:
        trips = self._trips
        return len(trips.trips) <= self._pairs and len(np.unique(trips.destination)) <= self._destinations

    def watch(self, pairs: Ints) -> bool:
        """From now on these are followed too, so that they keep their way. Returns whether any is new."""
        new = pairs[~self._is_watched[pairs]][:_MOST_AT_RISK]
        self._is_watched[new] = True
        return len(new) > 0 and not self.follows_all

    def riders(self, *, with_held_out: bool) -> Riders:
        """Those who are held out still keep their way."""
        trips, random = self._trips, self._random
        weight = trips.trips * (with_held_out | ~self.is_held_out)
        arriving = np.bincount(trips.destination, weight).astype(float)
        scale = thinned(arriving, self._destinations, random) / np.where(arriving, arriving, 1)
        weight = thinned(weight * scale[trips.destination], self._pairs, random)

        is_followed = (weight > 0) | self._is_watched | self.follows_all
        at_risk = np.flatnonzero(self._must_keep & (self._todays_share > _LONG) & (scale[trips.destination] > 0))
        is_followed[at_risk[np.argsort(-self._todays_share[at_risk], kind="stable")[:_MOST_AT_RISK]]] = True
        return _among(Riders(trips.points, trips.origin, trips.destination, weight, self._must_keep), is_followed)


def fewer(riders: Riders, most: int, random: np.random.Generator) -> Riders:
    """A draw of them, all with a weight. Those that are only watched stay if there is room, and hardly count."""
    weight = thinned(riders.weight, most, random)
    if len(weight) <= most:
        weight = np.maximum(weight, 1e-9 * weight.mean())
    return _among(Riders(riders.points, riders.origin, riders.destination, weight, riders.must_keep), weight > 0)


def _among(riders: Riders, kept: Flags) -> Riders:
    origin, destination = riders.origin[kept], riders.destination[kept]
    return Riders(riders.points, origin, destination, riders.weight[kept], riders.must_keep[kept])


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
