"""One design held against one baseline: two networks, or two plans."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tnd_core.analysis.comparison import link_changes, readable_changes
from tnd_core.analysis.detour import zone_means
from tnd_core.compiled import Flags, Floats
from tnd_core.network import Network
from tnd_core.plan import Plan
from tnd_core.problem import Problem

FELT = 0.05  # a trip that changes by less than this share is much the same


@dataclass(frozen=True)
class Difference:
    """Totals and means cover only the trips that both carry. They are lengths, or a plan's perceived minutes."""

    design: Network | Plan
    baseline: Network | Plan

    @property
    def problem(self) -> Problem:
        return self.design.problem

    @property
    def unit(self) -> str:
        return "min" if isinstance(self.design, Plan) else self.problem.unit

    @cached_property
    def after(self) -> Floats:
        return _costs(self.design)

    @cached_property
    def before(self) -> Floats:
        return _costs(self.baseline)

    @cached_property
    def pairs(self) -> Flags:
        return (self.problem.demand > 0) & np.isfinite(self.after) & np.isfinite(self.before)

    @property
    def trips(self) -> float:
        return float(self.problem.demand[self.pairs].sum())

    @property
    def lost_trips(self) -> float:
        """That only the baseline carries."""
        return float(self.problem.demand[np.isfinite(self.before) & ~self.pairs].sum())

    @property
    def won_trips(self) -> float:
        return float(self.problem.demand[np.isfinite(self.after) & ~self.pairs].sum())

    @cached_property
    def totals(self) -> Floats:
        """Of the baseline, then of the design."""
        return np.array([self.problem.demand[self.pairs] @ costs[self.pairs] for costs in (self.before, self.after)])

    @property
    def means(self) -> Floats:
        return self.totals / (self.trips or np.nan)

    @property
    def shares_felt(self) -> tuple[float, float]:
        """Of the trips: those that get shorter, and those that get longer."""
        trips, before, after = (array[self.pairs] for array in (self.problem.demand, self.before, self.after))
        total = self.trips or np.nan
        return trips[after < before * (1 - FELT)].sum() / total, trips[after > before * (1 + FELT)].sum() / total

    @cached_property
    def zones(self) -> pd.DataFrame:
        """For the trips that start or end in each zone, indexed by position. Those that lose most come first."""
        problem, pairs = self.problem, self.pairs
        before, after = (zone_means(problem, costs[pairs], pairs) for costs in (self.before, self.after))

        def ends(chosen: Flags) -> Floats:
            return (problem.demand * chosen).sum(axis=0) + (problem.demand * chosen).sum(axis=1)

        kind = "minutes" if isinstance(self.design, Plan) else "km"
        columns = {f"gain_{kind}": before - after, "trip_ends": ends(pairs), f"mean_before_{kind}": before}
        table = pd.DataFrame({"zone": problem.zone_ids, **columns, f"mean_after_{kind}": after})
        lost = ends(np.isfinite(self.before) & ~pairs)
        if lost.any():
            table.insert(1, "lost_trips", lost)
        ranked = table.iloc[np.lexsort([before - after, -lost / np.maximum(lost + ends(pairs), 1e-300)])]
        return ranked[(ranked["trip_ends"] > 0) | (lost[ranked.index] > 0)]

    @property
    def gains(self) -> pd.Series:
        """Of each zone's mean trip."""
        return self.zones.filter(like="gain_").iloc[:, 0]

    @cached_property
    def links(self) -> pd.DataFrame:
        """For plans, those that carry a line."""
        changes = readable_changes(link_changes(network_of(self.design), network_of(self.baseline)))
        return changes.drop(columns=["passengers", "passengers_before"]) if isinstance(self.design, Plan) else changes


def network_of(result: Network | Plan) -> Network:
    return result.network if isinstance(result, Plan) else result


def _costs(result: Network | Plan) -> Floats:
    return result.minutes if isinstance(result, Plan) else result.path_lengths
