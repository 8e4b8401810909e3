"""What the search charges for each thing that is limited, in minutes of the mean trip.

A price rises while its limit is broken, and falls while it is not. So the search keeps crossing the limits, and can
spend in one move what it saves in the next. Room under a limit earns a part of the price.
"""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.model.limits import Use
from tnd_core.solvers.timetables.baseline import Baseline
from tnd_core.solvers.timetables.objective import Scored

_CREDIT = np.array(Use(0.8, 0.15, 0.2, 0, 0.5, 0.2, 0))
_RISE = np.array(Use(1.03, 1.1, 1.06, 1.2, 1.025, 1.06, 1.1))
_FALL = np.array(Use(0.97, 0.97, 0.97, 1, 0.99, 0.97, 0.98))
_GRAVITY = np.array(Use(1, 1, 1, 1000, 1000, 1, 1))
_RESTORED = 4  # times the first price, at most
_RANGE = 0.2, 1e4  # times the first price
_ROOM_THAT_COUNTS = np.array(Use(np.inf, 3, 30, 0, 0, 2, 0))

_ELASTICITY = 0.25  # the share by which minutes fall, for a share more hours
_FEE_IN_ALL = 0.012  # of today's minutes, for a change to every route
_MOST_FEE = 0.001  # likewise, for a change to one


class Prices:
    def __init__(self, baseline: Baseline, todays_minutes: float) -> None:
        self._baseline = baseline
        _, hours, _ = baseline.hours_by_part(baseline.workings_of(baseline.today.is_own_trip))
        an_hour = _ELASTICITY * todays_minutes / max(hours, 1)
        self.fee = todays_minutes * min(_FEE_IN_ALL / max(len(baseline.routes), 1), _MOST_FEE)
        a_stop = 0.02 * todays_minutes / len(baseline.today.stops)
        self._first = np.array(Use(an_hour, 3 * an_hour, a_stop, 10 * self.fee, 5 * self.fee, an_hour, 2 * self.fee))
        self._first[np.isinf(baseline.allowed)] = 0
        self._prices = self._first.copy()
        self.stiffness = 1.0  # times the price, for going over a limit

    @property
    def now(self) -> Use:
        return Use(*self._prices)

    def charge(self, use: Use | Floats) -> Floats:
        """For one use, or for an array whose last axis is one."""
        excess = np.maximum(self._baseline.excess(use), -_ROOM_THAT_COUNTS)
        return np.maximum(self.stiffness * excess, _CREDIT * excess) @ self._prices

    def penalty(self, use: Use) -> float:
        """For going over the limits, with nothing earned for room under them."""
        return float(self.stiffness * self._baseline.excess(use).clip(min=0) @ self._prices)

    def breach(self, excess: Floats) -> float:
        """How far some limits are broken, at the first prices. Protected stops and the count of routes come first."""
        return float(excess @ (_GRAVITY * self._first))

    def adapt(self, use: Use, pace: float) -> None:
        factors = np.where(self._baseline.excess(use) > 0, _RISE, _FALL) ** pace
        self._prices = np.clip(self._prices * factors, _RANGE[0] * self._first, _RANGE[1] * self._first)

    def restore(self) -> None:
        """For another way of scoring, under which a limit that was slack may bind, or one that bound may not."""
        self._prices = np.clip(self._prices, self._first, _RESTORED * self._first)

    def with_fees(self, found: Scored) -> float:
        return found.minutes + self.fee * found.fees

    def cost(self, found: Scored) -> float:
        return self.with_fees(found) + float(self.charge(found.score.use))
