"""The account of trips: each takes the first of filtered, dropped, intrazonal and used that applies."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.demand.trip_sums import TripSums, summed
from tnd_core.inputs.places.by_id import BLANK, UNKNOWN, Placement
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.read_log import ReadLog
from tnd_core.model.account import Account, Dropped, Unmatched
from tnd_core.model.notice import ENCODING_GUESSED, TRIPS_DROPPED, warning
from tnd_core.phrases import listing

UNKNOWN_ID, OUTSIDE_ZONES, NO_DESTINATION = CAUSES = ("unknown id", "outside every zone", "no destination")

_EXAMPLES = 5
_SUGGESTED = 300  # looking for likely matches is slow, so only the ids with most trips get them


class Accounting:
    def __init__(self, zones: int) -> None:
        self.demand = np.zeros((zones, zones))
        self._totals: dict[str, float] = defaultdict(float)
        self._examples: dict[str, Counter[str]] = defaultdict(Counter)
        self._unmatched: dict[str, tuple[float, Placement]] = {}
        self._no_match: list[str] = []
        self._filter_hint = ""

    def enter(self, sums: TripSums, placement: Placement) -> None:
        origin, destination = placement.zones[sums.origin], placement.zones[sums.destination]
        placed = sums.kept & (origin >= 0) & (destination >= 0)
        used = placed & (origin != destination)
        self._add("read", sums.trips)
        self._add("filtered", sums.trips[~sums.kept])
        self._add("intrazonal", sums.trips[placed & ~used])
        self._add("used", sums.trips[used])
        self.demand += summed(
            origin[used] * len(self.demand) + destination[used], sums.trips[used], self.demand.size
        ).reshape(self.demand.shape)

        lost = sums.kept & ~placed
        # The origin's fault comes first. A blank coordinate lies in no zone; a blank id is unknown.
        fault, label = np.where(origin < 0, origin, destination), np.where(origin < 0, sums.origin, sums.destination)
        blank_origin = lost & (origin == BLANK)
        by_id = placement.matcher is not None
        for cause, rows in (
            (UNKNOWN_ID, lost & (fault == UNKNOWN) | blank_origin & by_id),
            (OUTSIDE_ZONES, lost & (fault == OUTSIDE) | blank_origin & (not by_id)),
        ):
            self._drop(cause, sums, rows, label, "{}")
        self._drop(NO_DESTINATION, sums, lost & (fault == BLANK) & ~blank_origin, sums.origin, "from {}")

        second_end = lost & (sums.origin != sums.destination)
        ends = np.concatenate([sums.origin[lost], sums.destination[second_end]])
        touching = summed(ends, np.concatenate([sums.trips[lost], sums.trips[second_end]]), len(sums.labels))
        for k in np.flatnonzero((placement.zones == UNKNOWN) & (touching > 0)):
            self._unmatched[sums.labels[k]] = self._unmatched.get(sums.labels[k], (0.0,))[0] + touching[k], placement
        self._filter_hint = self._filter_hint or sums.filter_hint
        theirs = (
            f"{placement.file} has {listing(placement.matcher.ids)}" if placement.matcher else "the zones lie elsewhere"
        )
        self._no_match.append(f"{sums.file} has {listing(sorted(set(sums.labels) - {''}))}, but {theirs}.")

    def _add(self, heading: str, trips: Floats) -> None:
        self._totals[heading] += float(np.sort(trips).sum())

    def _drop(self, cause: str, sums: TripSums, rows: Flags, label: Ints, form: str) -> None:
        self._add(cause, sums.trips[rows])
        trips = summed(label[rows], sums.trips[rows], len(sums.labels))
        for k in np.flatnonzero(trips):
            self._examples[cause][form.format(sums.labels[k] or "(blank)")] += trips[k]

    def close(self, files: str, log: ReadLog, taps: dict[str, int], *, estimated: bool = False) -> Account:
        """The account. Warns where much was dropped, and refuses where no trip is left to design for."""
        totals = self._totals
        causes = tuple(
            Dropped(cause, totals[cause], tuple(sorted(found, key=lambda text: (-found[text], text))[:_EXAMPLES]))
            for cause in CAUSES
            if (found := self._examples[cause])
        )
        dropped, unfiltered = sum(cause.trips for cause in causes), totals["read"] - totals["filtered"]
        if not totals["read"]:
            raise InputError(f"{files} holds no trips: every count is 0 or blank. Check the column of trips.")
        if not (totals["used"] or totals["intrazonal"] or dropped):
            raise InputError(f"The filters keep none of the trips in {files}.{self._filter_hint} Loosen them.")
        if not (totals["used"] or totals["intrazonal"]):
            raise InputError(
                f"No trip could be placed in two zones. {' '.join(self._no_match)} Check the id or coordinate "
                "columns. Stop ids need a file of stops, and other spellings a table of aliases."
                + "".join(f" {warning}" for warning in log.with_code(ENCODING_GUESSED))
            )
        if not totals["used"]:
            raise InputError(
                f"Every trip in {files} that could be placed starts and ends in the same zone, and a network needs "
                "trips between at least two. Check the columns, or use smaller zones."
            )
        ranked = sorted(self._unmatched.items(), key=lambda item: (-item[1][0], item[0]))
        unmatched = tuple(
            Unmatched(label, float(trips), found.matcher.likely(label) if found.matcher and rank < _SUGGESTED else ())
            for rank, (label, (trips, found)) in enumerate(ranked)
        )
        account = Account(
            read=totals["read"],
            used=totals["used"],
            intrazonal=totals["intrazonal"],
            filtered=totals["filtered"],
            causes=causes,
            unmatched=unmatched,
            taps=taps,
            estimated=estimated,
            guesses=dict(log.guesses),
            notices=tuple(log.notices),
            withheld=sum(log.withheld.values()),
        )
        if not account.much_dropped:
            return account
        why = "; ".join(f"{cause.cause}: {cause.trips:,.0f}, such as '{cause.examples[0]}'" for cause in causes)
        share = f"{dropped / unfiltered:.1%} of the trips were dropped"
        notice = warning(
            TRIPS_DROPPED, f"{share}. The design ignores them.", f"{share} ({why}). The design ignores them."
        )
        return replace(account, notices=(notice, *account.notices))
