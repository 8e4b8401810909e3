"""What a board asks of a design and its baseline: is it better, and who loses?"""

from collections import Counter

import pandas as pd

from tnd_core.analysis.difference import FELT, Difference
from tnd_core.analysis.match import Match
from tnd_core.analysis.streets import street_length
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.outcome import Measure
from tnd_core.outputs.text.labels import MEASURES, amount, in_a_sentence
from tnd_core.phrases import counted, joined, sentences

COVERED = Notice(
    "covered-links", "An added link is called covered if a path at most 15% longer already joined its ends."
)

_ZONES_NAMED = 3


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
        parts.insert(1, f"That is for the {difference.shared_trips / total:.1%} of trips that both carry.")
    if won := difference.won_trips:
        parts.append(f"It also carries {amount(won)} trips that cannot be made on {baseline}.")
    if lost := no_longer_carried(difference):
        parts.insert(0, lost.summary)
    return Notice("verdict", sentences(*parts))


def no_longer_carried(difference: Difference) -> Notice | None:
    lost, total = difference.lost_trips, difference.flows.trips.sum()
    return (
        Notice("trips-lost", f"{amount(lost)} trips ({lost / total:.1%}) are no longer carried at all.")
        if lost
        else None
    )


def _lengths(difference: Difference) -> str:
    assert isinstance(difference.design, Network) and isinstance(difference.baseline, Network)
    return f"It takes {lengths_in_words(difference.design, difference.baseline)}."


def lengths_in_words(design: Network, baseline: Network) -> str:
    """Such as "12% more network: 340 km of links against 304". On streets, links that overlap count once."""
    unit, after, before = design.problem.unit, street_length(design), street_length(baseline)
    if after is None or before is None:
        links = f"{design.length_km:,.0f} {unit} of links against {baseline.length_km:,.0f}"
        return f"{change_in_words(design.length_km, baseline.length_km, 'less', 'more', 'as much')} network: {links}"
    change = "as much" if round(after) == round(before) else change_in_words(after, before, "less", "more", "as much")
    return f"{change} network: {after:,.0f} {unit} of streets against {before:,.0f}, counting each street once"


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
        f"{worse:.0%} of trips get over {FELT:.0%} {words.worse}, and {better:.0%} get over {FELT:.0%} {words.better}."
    )

    return Notice("winners-and-losers", trips)


def most_affected(difference: Difference) -> Notice | None:
    """The zones in which most trips lose, and most gain."""
    names, parts = difference.flows.place_names, []
    for zones, verb in ((difference.losers["trips_losing"], "lose"), (difference.gainers["trips_gaining"], "gain")):
        if listed := [f"{names[zone]} ({trips:,.0f})" for zone, trips in zones.head(_ZONES_NAMED).items()]:
            parts.append(f"Among the zones that {verb} on the whole, most trips {verb} at {joined(listed)}.")
    return Notice("most-affected", sentences(*parts)) if parts else None


def too_few_records(difference: Difference) -> Notice | None:
    if not (left_out := len(difference.zones) - len(difference.firm_zones)):
        return None
    return Notice("too-few-records", f"{counted(left_out, 'zone has', 'zones have')} too few trips for a figure.")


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
    aim = f"today's passenger-{unit}{trips}"
    if first is None:
        longest = lengths_in_words(match.network(len(match.steps)), today)
        text = (
            f"Even with {counted(len(match.steps), 'extra link')}, {base} does not match {aim}. That takes {longest}."
        )
        return Notice("no-match", text)
    needs = counted(first, "extra link") if first else "no extra link"
    takes = "That takes" if first else "It has"
    text = f"To match {aim}, {base} needs {needs}. {takes} {lengths_in_words(match.network(first), today)}."
    last = match.last_within
    if last is not None and last > first:
        saved = change_in_words(match.passenger_km(last), today.passenger_km, "shorter", "longer", "as long")
        text += f" Within today's length it can have {counted(last, 'extra link')}, and trips are then {saved}."
    return Notice("match", text)
