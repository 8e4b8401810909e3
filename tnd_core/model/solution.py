"""What the search for a tree finds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tnd_core.model.network import Link, Network


@dataclass(frozen=True, eq=False)
class Solution:
    network: Network
    history: pd.DataFrame  # iteration, seconds, objective, best
    seconds: float
    method: str
    proven: bool = False  # no tree that obeys the rules is better
    stopped: bool = False  # by the time limit or the user, before the method had finished
    chains: int = 1  # independent searches that ran to their end
    agreed: int = 1  # how many of them found a tree this good
    tree_bound: float = 0.0  # what the method proved that no tree can beat

    @property
    def bound(self) -> float:
        """No tree has fewer passenger-km than this."""
        return self.network.passenger_km if self.proven else max(self.tree_bound, self.network.problem.lower_bound)

    @property
    def gap(self) -> float:
        """How far the tree is above the problem's lower bound, as a share of that bound."""
        bound, cost = self.network.problem.lower_bound, self.network.passenger_km
        return max(cost / bound - 1, 0.0) if bound else (np.inf if cost else 0.0)


@dataclass(frozen=True)
class Price:
    given_up: int | Link  # a hub, which is held to two links; or a link
    network: Network | None  # None: the rules leave no tree without it, or none was found
