"""What the search for a tree finds."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from tnd_core.model.network import Link, Network


@dataclass(frozen=True, eq=False)
class Solution:
    """The tree that `solve` found, and how the search went.

    Attributes:
        network: The best tree found.
        history: A table of the search's progress, with the columns `iteration`; `seconds`, since the search began;
            `objective`, for the tree at that point; and `best`, the best objective so far. The objective is
            passenger-km, or Bell's entropy where the search was for that.
        seconds: How long the search took.
        method: The name of the method, such as "auto".
        proven: Whether it is proven that no tree that obeys the rules is better.
        stopped: Whether the time limit or the user ended the search before the method had finished.
        chains: The number of independent searches that ran to their end.
        agreed: How many of those found a tree this good.
        tree_bound: The passenger-km that the method proved no tree can beat, or 0 if it proved nothing.
    """

    network: Network
    history: pd.DataFrame
    seconds: float
    method: str
    proven: bool = False
    stopped: bool = False
    chains: int = 1
    agreed: int = 1
    tree_bound: float = 0.0

    @property
    def bound(self) -> float:
        """The passenger-km that no tree can beat. For a proven tree, these are its own."""
        if self.proven:
            return self.network.passenger_km
        return max(self.tree_bound, self.network.problem.least_passenger_km)

    @property
    def gap(self) -> float:
        """How far the tree is above the problem's `lower_bound`, as a share of it: 0.2 is 20% above."""
        lower_bound = self.network.problem.lower_bound
        passenger_km = self.network.passenger_km
        if lower_bound == 0:
            return np.inf if passenger_km > 0 else 0.0
        return max(passenger_km / lower_bound - 1, 0.0)


@dataclass(frozen=True)
class Price:
    """The best tree found without one hub or one link.

    Attributes:
        given_up: A link, or the position of a hub, which is then held to two links.
        network: That tree. It is None where the rules leave no such tree, or none was found.
    """

    given_up: int | Link
    network: Network | None
