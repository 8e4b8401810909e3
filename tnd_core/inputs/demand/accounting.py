"""The account of trips: each takes the first of filtered, dropped, intrazonal and used that applies."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.demand.trip_sums import TripSums, summed
from tnd_core.inputs.places.by_id import BLANK, UNKNOWN, Placement
from tnd_core.inputs.places.by_position import OUTSIDE
from tnd_core.inputs.read_log import ReadLog, advice_of, details_of
from tnd_core.inputs.tables.ids import Matcher
from tnd_core.model.account import Account, Dropped, Unmatched
from tnd_core.model.notice import ENCODING_GUESSED, TRIPS_DROPPED, warning
from tnd_core.phrases import listing, sentences

UNKNOWN_ID, OUTSIDE_ZONES, NO_DESTINATION = "unknown id", "outside every zone", "no destination"
CAUSES = (UNKNOWN_ID, OUTSIDE_ZONES, NO_DESTINATION)

_EXAMPLES = 5
_SUGGESTED = 300  # looking for likely matches is slow, so only the ids with most trips get them


class Accounting:
    def __init__(self, zones: int) -> None:
        self.demand = np.zeros((zones, zones))
        self._totals: dict[str, float] = defaultdict(float)
        self._examples: dict[str, Counter[str]] = defaultdict(Counter)
        self._unmatched_trips: dict[str, float] = defaultdict(float)
        self._matchers: dict[str, Matcher | None] = {}  # in which each unmatched id was looked for
        self._id_examples: list[str] = []  # a sentence for each file, in case no trip can be placed
        self._filter_hint = ""

    def enter(self, sums: TripSums, placement: Placement) -> None:
        origin, destination = placement.zones[sums.origin], placement.zones[sums.destination]
        placed = sums.kept & (origin >= 0) & (destination >= 0)
        used = placed & (origin != destination)
        self._add("read", sums.trips)
        self._add("filtered", sums.trips[~sums.kept])
        self._add("intrazonal", sums.trips[placed & ~used])
        self._add("used", sums.trips[used])
        pair = origin[used] * len(self.demand) + destination[used]
        self.demand += summed(pair, sums.trips[used], self.demand.size).reshape(self.demand.shape)

        dropped = sums.kept & ~placed
        # The origin's fault comes first. A blank coordinate lies in no zone; a blank id is unknown.
        fault = np.where(origin < 0, origin, destination)
        fault[origin == BLANK] = OUTSIDE if placement.matcher is None else UNKNOWN
        label = np.where(origin < 0, sums.origin, sums.destination)
        self._drop(UNKNOWN_ID, sums, dropped & (fault == UNKNOWN), label, "{}")
        self._drop(OUTSIDE_ZONES, sums, dropped & (fault == OUTSIDE), label, "{}")
        self._drop(NO_DESTINATION, sums, dropped & (fault == BLANK), sums.origin, "from {}")
        self._add_unmatched(sums, placement, dropped)

        self._filter_hint = self._filter_hint or sums.filter_hint
        if placement.matcher:
            known = f"{placement.file} has {listing(placement.matcher.ids)}"
        else:
            known = "the zones lie elsewhere"
        self._id_examples.append(f"{sums.file} has {listing(sorted(set(sums.labels) - {''}))}, but {known}.")

    def _add_unmatched(self, sums: TripSums, placement: Placement, dropped: Flags) -> None:
        """A trip counts for each of its unknown ends, but only once where both are the same."""
        second_end = dropped & (sums.origin != sums.destination)
        ends = np.concatenate([sums.origin[dropped], sums.destination[second_end]])
        trips = summed(ends, np.concatenate([sums.trips[dropped], sums.trips[second_end]]), len(sums.labels))
        for k in np.flatnonzero((placement.zones == UNKNOWN) & (trips > 0)):
            self._unmatched_trips[sums.labels[k]] += trips[k]
            self._matchers[sums.labels[k]] = placement.matcher

    def _add(self, heading: str, trips: Floats) -> None:
        self._totals[heading] += float(np.sort(trips).sum())

    def _drop(self, cause: str, sums: TripSums, rows: Flags, label: Ints, form: str) -> None:
        self._add(cause, sums.trips[rows])
        trips = summed(label[rows], sums.trips[rows], len(sums.labels))
        for k in np.flatnonzero(trips):
            self._examples[cause][form.format(sums.labels[k] or "(blank)")] += trips[k]

    def _causes(self) -> tuple[Dropped, ...]:
        causes = []
        for cause in CAUSES:
            if trips := self._examples[cause]:
                examples = _most_trips_first(trips)[:_EXAMPLES]
                causes.append(Dropped(cause, self._totals[cause], tuple(examples)))
        return tuple(causes)

    def _unmatched(self) -> tuple[Unmatched, ...]:
        unmatched = []
        for rank, label in enumerate(_most_trips_first(self._unmatched_trips)):
            matcher = self._matchers[label]
            likely = matcher.likely(label) if matcher and rank < _SUGGESTED else ()
            unmatched.append(Unmatched(label, float(self._unmatched_trips[label]), likely))
        return tuple(unmatched)

    def close(self, files: str, log: ReadLog, taps: dict[str, int], *, estimated: bool = False) -> Account:
        """The account. Warns where much was dropped, and refuses where no trip is left to design for."""
        totals = self._totals
        causes = self._causes()
        dropped = sum(cause.trips for cause in causes)
        if not totals["read"]:
            raise InputError(f"{files} holds no trips: every count is 0 or blank. Check the column of trips.")
        if not (totals["used"] or totals["intrazonal"] or dropped):
            raise InputError(f"The filters keep none of the trips in {files}.{self._filter_hint} Loosen them.")
        if not (totals["used"] or totals["intrazonal"]):
            message = (
                f"No trip could be placed in two zones. {' '.join(self._id_examples)} Check the id or coordinate "
                "columns. Stop ids need a file of stops, and other spellings a table of aliases."
            )
            encodings = log.with_code(ENCODING_GUESSED)
            raise InputError(sentences(message, details_of(encodings)), advice=advice_of(encodings))
        if not totals["used"]:
            raise InputError(
                f"Every trip in {files} that could be placed starts and ends in the same zone, and a network needs "
                "trips between at least two. Check the columns, or use smaller zones."
            )
        account = Account(
            read=totals["read"],
            used=totals["used"],
            intrazonal=totals["intrazonal"],
            filtered=totals["filtered"],
            causes=causes,
            unmatched=self._unmatched(),
            taps=taps,
            estimated=estimated,
            guesses=dict(log.guesses),
            notices=tuple(log.notices),
            withheld=sum(log.withheld.values()),
        )
        if not account.much_dropped:
            return account
        why = "; ".join(f"{cause.cause}: {cause.trips:,.0f}, such as '{cause.examples[0]}'" for cause in causes)
        unfiltered = totals["read"] - totals["filtered"]
        share = f"{dropped / unfiltered:.1%} of the trips were dropped"
        notice = warning(
            TRIPS_DROPPED, f"{share}. The design ignores them.", f"{share} ({why}). The design ignores them."
        )
        return replace(account, notices=(notice, *account.notices))


def _most_trips_first(trips: Mapping[str, float]) -> list[str]:
    return sorted(trips, key=lambda label: (-trips[label], label))
