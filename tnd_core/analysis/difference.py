"""One design held against one baseline, trip by trip."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from tnd_core.analysis.streets import street_length
from tnd_core.compiled import Flags, Floats
from tnd_core.model.network import Network
from tnd_core.model.outcome import Comparable, Flows, Measure, Outcome

FELT = 0.05  # a trip that changes by less than this share is much the same
HANDFUL = 10  # records. A figure for a place that has fewer is left out
NO_GAIN = 1e-9  # a gain or a loss below this is only rounding


@dataclass(frozen=True)
class Difference:
    """Two designs of one kind, for the same trips. Totals and means cover only the trips that both carry."""

    design: Comparable
    baseline: Comparable

    @cached_property
    def after(self) -> Outcome:
        return self.design.outcome()

    @cached_property
    def before(self) -> Outcome:
        return self.baseline.outcome()

    @property
    def measure(self) -> Measure:
        return self.after.measure

    @property
    def unit(self) -> str:
        return self.after.unit

    @property
    def flows(self) -> Flows:
        return self.after.flows

    @cached_property
    def shared(self) -> Flags:
        """The flows that both carry."""
        return np.isfinite(self.after.costs) & np.isfinite(self.before.costs)

    @property
    def _lost(self) -> Flags:
        return np.isfinite(self.before.costs) & ~self.shared

    @property
    def shared_trips(self) -> float:
        return float(self.flows.trips[self.shared].sum())

    @property
    def lost_trips(self) -> float:
        """The trips that only the baseline carries."""
        return float(self.flows.trips[self._lost].sum())

    @property
    def won_trips(self) -> float:
        """The trips that only the design carries."""
        return float(self.flows.trips[np.isfinite(self.after.costs) & ~self.shared].sum())

    @property
    def uncarried_trips(self) -> Floats:
        """By the baseline, then by the design."""
        return np.array([self.flows.trips[np.isinf(each.costs)].sum() for each in (self.before, self.after)])

    @cached_property
    def totals(self) -> Floats:
        """The cost of all shared trips on the baseline, then on the design."""
        trips = self.flows.trips[self.shared]
        return np.array([trips @ each.costs[self.shared] for each in (self.before, self.after)])

    @property
    def means(self) -> Floats:
        return self.totals / (self.shared_trips or np.nan)

    @cached_property
    def street_lengths(self) -> Floats | None:
        """Of the baseline, then of the design, where they are networks on streets."""
        lengths = [street_length(each) if isinstance(each, Network) else None for each in (self.baseline, self.design)]
        return None if None in lengths else np.array(lengths, float)

    @cached_property
    def _felt(self) -> tuple[Flags, Flags]:
        before, after = self.before.costs, self.after.costs
        return self.shared & (after < before * (1 - FELT)), self.shared & (after > before * (1 + FELT))

    @property
    def shares_felt(self) -> tuple[float, float]:
        """The shares of the trips that get better, and that get worse, by more than `FELT`."""
        better, worse = (self.flows.trips[each].sum() / (self.shared_trips or np.nan) for each in self._felt)
        return better, worse

    @cached_property
    def zones(self) -> pd.DataFrame:
        """For the trips that start or end in each place, indexed by its position. Those that lose most come first.

        The columns are `zone`, `lost_trips` (only if there are any), `gain_*`, `trip_ends`, `mean_before_*` and
        `mean_after_*`, where * is the measure.
        """
        trip_ends, lost = self._sum_at_ends(self.shared), self._sum_at_ends(self._lost)
        divisor = np.where(trip_ends > 0, trip_ends, np.nan)
        before = self._sum_at_ends(self.shared, self.before.costs) / divisor
        after = self._sum_at_ends(self.shared, self.after.costs) / divisor
        table = pd.DataFrame(
            {
                "zone": self.flows.place_ids,
                f"gain_{self.measure}": before - after,
                "trip_ends": trip_ends,
                f"mean_before_{self.measure}": before,
                f"mean_after_{self.measure}": after,
            }
        )
        if lost.any():
            table.insert(1, "lost_trips", lost)
        has_trips = lost + trip_ends > 0
        share_lost = lost / np.where(has_trips, lost + trip_ends, 1)
        order = np.lexsort([before - after, -share_lost])
        return table.iloc[order[has_trips[order]]]

    @property
    def gains(self) -> pd.Series:
        """How much better each place's mean trip gets, in the order of `zones`."""
        return self.zones[f"gain_{self.measure}"]

    @cached_property
    def firm_zones(self) -> pd.DataFrame:
        """The rows of `zones` that rest on more than a handful of records, with `trips_losing` and `trips_gaining`.

        The files are gone by now, so each flow counts as one record. A trip that is no longer carried loses too.
        """
        flows, places = self.flows, len(self.flows.place_ids)
        records = np.bincount(np.concatenate([flows.origin, flows.destination]), minlength=places)
        trips = self._sum_at_ends(flows.trips > 0)
        is_firm = (records >= min(HANDFUL, places - 1)) & (trips >= min(HANDFUL, flows.trips.sum() / 100))
        better, worse = self._felt
        felt = {"trips_losing": self._sum_at_ends(worse | self._lost), "trips_gaining": self._sum_at_ends(better)}
        return self.zones.join(pd.DataFrame(felt))[is_firm[self.zones.index]]

    @property
    def losers(self) -> pd.DataFrame:
        """The firm zones that lose on the whole, by how many trips do."""
        zones = self.firm_zones
        loses = (zones[f"gain_{self.measure}"] < -NO_GAIN) | (zones.get("lost_trips", 0) > 0)
        return _by_trips(zones[loses].drop(columns="trips_gaining"), "trips_losing")

    @property
    def gainers(self) -> pd.DataFrame:
        zones = self.firm_zones.drop(index=self.losers.index, columns="trips_losing")
        return _by_trips(zones[zones[f"gain_{self.measure}"] > NO_GAIN], "trips_gaining")

    def _sum_at_ends(self, chosen: Flags, costs: Floats | None = None) -> Floats:
        """For each place: the `chosen` trips that start or end there, or else the sum of their `costs`."""
        flows = self.flows
        amounts = flows.trips[chosen] if costs is None else flows.trips[chosen] * costs[chosen]
        ends = np.concatenate([flows.origin[chosen], flows.destination[chosen]])
        return np.bincount(ends, np.tile(amounts, 2), len(flows.place_ids)).astype(float)


def _by_trips(zones: pd.DataFrame, column: str) -> pd.DataFrame:
    ranked = zones[zones[column] > 0].sort_values(column, ascending=False, kind="stable")
    return ranked[["zone", column, *ranked.columns.drop(["zone", column])]]
