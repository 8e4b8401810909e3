"""What a board asks of a design and its baseline: is it better, and who loses?"""

from collections import Counter

import pandas as pd

from tnd_core.analysis.difference import FELT, NO_GAIN, Difference
from tnd_core.analysis.match import Match
from tnd_core.model.notice import Notice
from tnd_core.model.outcome import Measure
from tnd_core.outputs.text.labels import MEASURES, amount, in_a_sentence
from tnd_core.phrases import counted, joined, sentences

COVERED = Notice(
    "covered-links", "An added link is called covered if a path at most 15% longer already joined its ends."
)

_ZONES_NAMED = 3
_LEAST_NAMED = 0.05  # a zone whose mean trip changes by less than this many km or minutes is not named


def change_in_words(after: float, before: float, less: str, more: str, same: str) -> str:
    """Such as "12% shorter than"."""
    share = after / before - 1 if before else float(after > 0)
    if abs(share) < 0.0005:
        return same
    size = f"{abs(share):.0%}" if abs(share) >= 0.095 else f"{abs(share):.1%}"
    return f"{size} {more if share > 0 else less}"


def verdict(difference: Difference, design: str, baseline: str) -> Notice:
    """What passengers get, and what it takes. `design` and `baseline` are titles."""
    design, baseline = in_a_sentence(design), in_a_sentence(baseline)
    if not difference.shared_trips:
        return Notice("no-verdict", f"No trip is carried by both {design} and {baseline}, so they cannot be compared.")
    words = MEASURES[difference.measure]
    before, after = difference.means
    change = change_in_words(after, before, f"{words.better} than", f"{words.worse} than", words.same)
    shown_after, shown_before = (f"{mean:,.{words.digits}f}" for mean in (after, before))
    if shown_after == shown_before:
        change = words.same
    means = words.means.format(after=shown_after, before=shown_before, unit=difference.unit)
    parts = [f"On {design}, the mean trip is {change} on {baseline}: {means}.", _SIZES[difference.measure](difference)]

    total = difference.flows.trips.sum()
    if not difference.shared.all():
        parts.append(f"That mean is for the {difference.shared_trips / total:.1%} of trips that both carry.")
    if won := difference.won_trips:
        parts.append(f"{amount(won)} more trips can be made.")
    if lost := difference.lost_trips:
        parts.insert(0, f"{amount(lost)} trips ({lost / total:.1%}) are no longer carried at all.")
    return Notice("verdict", sentences(*parts))


def _lengths(difference: Difference) -> str:
    after, before = difference.after.size, difference.before.size
    change = change_in_words(after, before, "less", "more", "as much")
    return f"It takes {change} network: {after:,.0f} {difference.unit} of links against {before:,.0f}."


def _fleets(difference: Difference) -> str:
    after, before = difference.after.size, difference.before.size
    if after == before:
        return f"Both take {counted(after, 'vehicle')}."
    return f"That takes {counted(after, 'vehicle')} against {before:,.0f}."


_SIZES = {Measure.DISTANCE: _lengths, Measure.PERCEIVED_MINUTES: _fleets}


def winners_and_losers(difference: Difference) -> Notice | None:
    if not difference.shared_trips:
        return None
    words = MEASURES[difference.measure]
    better, worse = difference.shares_felt
    trips = (
        f"Counting only changes of over {FELT:.0%}, {better:.0%} of trips get {words.better} and {worse:.0%} get "
        f"{words.worse}."
    )

    gains = difference.gains.dropna()
    gaining, losing = (gains > NO_GAIN).sum(), (gains < -NO_GAIN).sum()
    zones = (
        f"Of {len(gains):,} zones, {counted(gaining, 'gains', 'gain')} on the whole and "
        f"{counted(losing, 'loses', 'lose')}"
    )
    if losing:
        before = difference.zones[f"mean_before_{difference.measure}"][gains.index]
        zones += f", {(gains < -FELT * before).sum():,} of those by more than {FELT:.0%}"
    return Notice("winners-and-losers", f"{trips} {zones}.")


def most_affected(difference: Difference) -> Notice | None:
    """The zones that lose and gain most, by name."""
    gains, names = difference.gains.dropna().sort_values(), difference.flows.place_names
    losers, gainers = gains[gains <= -_LEAST_NAMED], gains[gains >= _LEAST_NAMED].iloc[::-1]
    parts = []
    for zones, one, several in ((losers, "loses", "lose"), (gainers, "gains", "gain")):
        listed = [
            f"{names[zone]} ({abs(gain):,.1f} {difference.unit} a trip)"
            for zone, gain in zones.head(_ZONES_NAMED).items()
        ]
        if listed:
            parts.append(f"{joined(listed)} {one if len(listed) == 1 else several} most.")
    return Notice("most-affected", sentences(*parts)) if parts else None


def links_summary(changes: pd.DataFrame) -> Notice:
    """For a table from `readable_changes`."""
    counts = Counter(changes["change"])
    added = counts["new"] + counts["covered"]
    text = f"It keeps {counted(counts['kept'], 'link')}, drops {counts['dropped']:,} and adds {added:,}"
    if counts["covered"]:
        text += f", of which {counts['new']:,} would be new corridors"
    return Notice("links-changed", f"{text}.")


def match_summary(match: Match, base: str) -> Notice:
    """`base` is the title of the network that the links are added to."""
    today, first, unit = match.today, match.first, match.today.problem.unit
    base = in_a_sentence(base)
    trips = ", on the trips that it carries" if today.uncarried_trips else ""
    if first is None:
        return Notice(
            "no-match",
            f"No fair match: {base} does not match today's passenger-{unit}{trips}, even with "
            f"{counted(len(match.steps), 'extra link')}. That is {match.lengths[-1]:,.0f} {unit} of network against "
            f"{today.length_km:,.0f}.",
        )
    if first:
        how = f"matches today's passenger-{unit} once it has {counted(first, 'extra link')}"
    else:
        how = f"needs no extra link to match today's passenger-{unit}"
    length = match.lengths[first]
    size = change_in_words(length, today.length_km, "less network than", "more network than", "as much network as")
    text = (
        f"A fair match: {base} {how}{trips}. That is with {size} today: {length:,.0f} {unit} against "
        f"{today.length_km:,.0f}."
    )
    last = match.last_within
    if last is not None and last > first:
        saved = change_in_words(match.passenger_km(last), today.passenger_km, "shorter", "longer", "as long")
        text += f" Within today's length it can have {counted(last, 'extra link')}, and trips are then {saved}."
    return Notice("match", text)
