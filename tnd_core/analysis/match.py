"""A fair match: how much network a design needs to serve passengers as well as today's does."""

from bisect import bisect_left
from collections.abc import Sequence
from functools import cached_property

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import shared_pairs
from tnd_core.model.network import Network
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, ExtraLink

_SAME = 1 + 1e-12
_GIVEN_UP = 2  # times the length
_POINTS = 25  # of a curve for which every network's paths must be found again


class Match:
    """T, T+1, ... against today's network, on the trips that today's carries.

    Attributes:
        base: The network with no extra links.
        steps: The extra links, in the order in which they are added.
        today: Today's network.
        lengths: The network's length with 0, 1, 2, ... extra links, in the problem's unit.
    """

    def __init__(self, base: Network, steps: Sequence[ExtraLink], today: Network) -> None:
        self.base = base
        self.steps = tuple(steps)
        self.today = today
        self.lengths = base.length_km + np.cumsum([0.0] + [step.length_km for step in steps])
        self._all_carried = not (base.uncarried_trips or today.uncarried_trips)
        self._totals: dict[int, float] = {}

    def network(self, added: int) -> Network:
        return self.steps[added - 1].network if added else self.base

    def passenger_km(self, added: int) -> float:
        """With this many extra links. It is infinite where some of today's trips have no path."""
        if self._all_carried:
            return self.steps[added - 1].passenger_km if added else self.base.passenger_km
        if added not in self._totals:
            network = self.network(added)
            pairs = shared_pairs([self.today])
            self._totals[added] = float(network.problem.demand[pairs] @ network.path_lengths[pairs])
        return self._totals[added]

    def matches(self, added: int) -> bool:
        """Whether this many extra links give no more passenger-km than today."""
        return self.passenger_km(added) <= self.today.passenger_km * _SAME

    @property
    def is_settled(self) -> bool:
        """It matches, or is so much longer than today's that more links would prove nothing."""
        far_longer = self.lengths[-1] > _GIVEN_UP * max(self.today.length_km, self.lengths[0])
        return bool(far_longer and len(self.steps) >= MOST_SHOWN) or self.matches(len(self.steps))

    @cached_property
    def first(self) -> int | None:
        """The fewest extra links with no more passenger-km than today."""
        first = bisect_left(range(len(self.lengths)), True, key=self.matches)
        return first if first < len(self.lengths) else None

    @property
    def last_within(self) -> int | None:
        """The most extra links within today's length, if the next is known to be beyond it."""
        within = int(np.searchsorted(self.lengths, self.today.length_km * _SAME, "right"))
        return within - 1 if 0 < within < len(self.lengths) else None

    def curve(self, *marked: int) -> pd.DataFrame:
        """Passenger-km against length. If the curve has to be thinned, it keeps the `marked` numbers of links."""
        added = np.arange(len(self.lengths))
        if not self._all_carried:
            evenly_spaced = added[:: len(added) // _POINTS + 1]
            needed = np.isin(added, [added[-1], self.first or 0, *marked])
            added = np.union1d(evenly_spaced, added[needed])
        rows = [(count, self.lengths[count], self.passenger_km(count)) for count in added.tolist()]
        curve = pd.DataFrame(rows, columns=["added", "length_km", "passenger_km"])
        return curve[np.isfinite(curve["passenger_km"])]
