"""The account of trips: each takes the first of filtered, dropped, intrazonal and used that applies."""

from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

from tnd_core.account import Account, Dropped, Unmatched
from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError, listing
from tnd_core.inputs.gazetteer import BLANK, UNKNOWN, Placement
from tnd_core.inputs.locator import OUTSIDE
from tnd_core.inputs.log import ReadLog
from tnd_core.inputs.tally import Tally, summed

UNKNOWN_ID, OUTSIDE_ZONES, NO_DESTINATION = CAUSES = ("unknown id", "outside every zone", "no destination")

_EXAMPLES = 5
_SUGGESTED = 300  # looking for likely matches is slow, so only the ids with most trips get them


class Ledger:
    def __init__(self, zones: int) -> None:
        self.demand = np.zeros((zones, zones))
        self._sums: dict[str, float] = defaultdict(float)
        self._examples: dict[str, Counter[str]] = defaultdict(Counter)
        self._unmatched: dict[str, tuple[float, Placement]] = {}
        self._no_match: list[str] = []
        self._filter_hint = ""

    def enter(self, tally: Tally, placement: Placement) -> None:
        origin, destination = placement.zones[tally.origin], placement.zones[tally.destination]
        placed = tally.kept & (origin >= 0) & (destination >= 0)
        used = placed & (origin != destination)
        self._add("read", tally.trips)
        self._add("filtered", tally.trips[~tally.kept])
        self._add("intrazonal", tally.trips[placed & ~used])
        self._add("used", tally.trips[used])
        self.demand += summed(
            origin[used] * len(self.demand) + destination[used], tally.trips[used], self.demand.size
        ).reshape(self.demand.shape)

        lost = tally.kept & ~placed
        # The origin's fault comes first. A blank coordinate lies in no zone; a blank id is unknown.
        fault, label = np.where(origin < 0, origin, destination), np.where(origin < 0, tally.origin, tally.destination)
        blank_origin = lost & (origin == BLANK)
        by_id = placement.matcher is not None
        for cause, rows in (
            (UNKNOWN_ID, lost & (fault == UNKNOWN) | blank_origin & by_id),
            (OUTSIDE_ZONES, lost & (fault == OUTSIDE) | blank_origin & (not by_id)),
        ):
            self._drop(cause, tally, rows, label, "{}")
        self._drop(NO_DESTINATION, tally, lost & (fault == BLANK) & ~blank_origin, tally.origin, "from {}")

        second_end = lost & (tally.origin != tally.destination)
        ends = np.concatenate([tally.origin[lost], tally.destination[second_end]])
        touching = summed(ends, np.concatenate([tally.trips[lost], tally.trips[second_end]]), len(tally.labels))
        for k in np.flatnonzero((placement.zones == UNKNOWN) & (touching > 0)):
            self._unmatched[tally.labels[k]] = self._unmatched.get(tally.labels[k], (0.0,))[0] + touching[k], placement
        self._filter_hint = self._filter_hint or tally.filter_hint
        theirs = (
            f"{placement.file} has {listing(placement.matcher.ids)}" if placement.matcher else "the zones lie elsewhere"
        )
        self._no_match.append(f"{tally.file} has {listing(sorted(set(tally.labels) - {''}))}, but {theirs}.")

    def _add(self, heading: str, trips: Floats) -> None:
        self._sums[heading] += float(np.sort(trips).sum())

    def _drop(self, cause: str, tally: Tally, rows: Flags, label: Ints, form: str) -> None:
        self._add(cause, tally.trips[rows])
        trips = summed(label[rows], tally.trips[rows], len(tally.labels))
        for k in np.flatnonzero(trips):
            self._examples[cause][form.format(tally.labels[k] or "(blank)")] += trips[k]

    def close(self, files: str, log: ReadLog, taps: dict[str, int], *, estimated: bool = False) -> Account:
        """The account. Warns where much was dropped, and refuses where no trip is left to design for."""
        sums = self._sums
        causes = tuple(
            Dropped(cause, sums[cause], tuple(sorted(found, key=lambda text: (-found[text], text))[:_EXAMPLES]))
            for cause in CAUSES
            if (found := self._examples[cause])
        )
        dropped, unfiltered = sum(cause.trips for cause in causes), sums["read"] - sums["filtered"]
        if not sums["read"]:
            raise InputError(f"{files} holds no trips: every count is 0 or blank. Check the column of trips.")
        if not (sums["used"] or sums["intrazonal"] or dropped):
            raise InputError(f"The filters keep none of the trips in {files}.{self._filter_hint} Loosen them.")
        if not (sums["used"] or sums["intrazonal"]):
            raise InputError(
                f"No trip could be placed in two zones. {' '.join(self._no_match)} Check the id or coordinate "
                "columns. Stop ids need a file of stops, and other spellings a table of aliases."
            )
        if not sums["used"]:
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
            read=sums["read"],
            used=sums["used"],
            intrazonal=sums["intrazonal"],
            filtered=sums["filtered"],
            causes=causes,
            unmatched=unmatched,
            taps=taps,
            estimated=estimated,
            guesses=dict(log.guesses),
            notes=tuple(log.notes),
            warnings=tuple(log.warnings),
        )
        if not account.much_dropped:
            return account
        why = "; ".join(f"{cause.cause}: {cause.trips:,.0f}, such as '{cause.examples[0]}'" for cause in causes)
        warning = f"{dropped / unfiltered:.1%} of the trips were dropped ({why}). The design ignores them."
        return replace(account, warnings=(warning, *account.warnings))
