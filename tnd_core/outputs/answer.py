"""What a board asks, in sentences: is it better than today, who loses, and how firm is it?"""

import re
from collections import Counter
from collections.abc import Iterable, Sequence

import numpy as np

from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.difference import FELT, Difference, network_of
from tnd_core.analysis.match import Match
from tnd_core.analysis.structure import MAIN_HUBS, hubs
from tnd_core.errors import counted
from tnd_core.network import Network
from tnd_core.outputs.labels import amount
from tnd_core.plan import Plan
from tnd_core.solvers.trees.prices import Price

FREE_CHANGES = (
    "In a tree (a network with no loops) or any network, passengers take the shortest path, and waiting and changing "
    "cost them nothing. Only a plan of lines counts those."
)
COVERED = "A covered link is not there before, but a path at most 15% longer joins its ends."
TREE_ONLY = "These prices are for the tree alone: with extra links or lines, a hub can matter far more."
CLOSE_CALL = 0.005  # of passenger-km


def in_a_sentence(title: str) -> str:
    return title[0].lower() + title[1:] if title.startswith(("The ", "Today's ")) else title


def _joined(names: Iterable[str]) -> str:
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def _change(after: float, before: float, less: str, more: str, same: str) -> str:
    share = after / before - 1 if before else float(after > 0)
    size = f"{abs(share):.0%}" if abs(share) >= 0.095 else f"{abs(share):.1%}"
    return same if size == "0.0%" else f"{size} {more if share > 0 else less}"


def verdict(difference: Difference, design: str, baseline: str) -> str:
    """`design` and `baseline` are titles. What it takes to run them is in the same breath as what passengers get."""
    new, old, unit = difference.design, difference.baseline, difference.unit
    design, baseline = in_a_sentence(design), in_a_sentence(baseline)
    if not difference.trips:
        return f"No trip is carried by both {design} and {baseline}, so they cannot be compared."
    before, after = difference.means
    if isinstance(new, Plan) and isinstance(old, Plan):
        trip = _change(after, before, "quicker than", "slower than", "as quick as")
        figures = f"{after:,.1f} minutes against {before:,.1f}, as passengers perceive them"
        fleet = counted(new.vehicles, "vehicle")
        means = (
            f"Both take {fleet}." if new.vehicles == old.vehicles else f"That takes {fleet} against {old.vehicles:,}."
        )
    else:
        trip = _change(after, before, "shorter than", "longer than", "as long as")
        figures = f"{after:,.2f} {unit} against {before:,.2f}"
        length, was = network_of(new).length_km, network_of(old).length_km
        size = _change(length, was, "less", "more", "as much")
        means = f"It takes {size} network: {length:,.0f} {unit} of links against {was:,.0f}."
    text = f"On {design}, the mean trip is {trip} on {baseline}: {figures}. {means}"
    if not (new.uncarried_trips or old.uncarried_trips):
        return text
    total = difference.problem.demand.sum()
    text += f" That mean is for the {difference.trips / total:.1%} of trips that both carry."
    text += f" {amount(difference.won_trips)} more trips get a way." * bool(difference.won_trips)
    lost = f"{amount(difference.lost_trips)} trips ({difference.lost_trips / total:.1%}) are no longer carried at all. "
    return lost * bool(difference.lost_trips) + text


def winners_and_losers(difference: Difference, named: int = 3) -> str:
    if not difference.trips:
        return ""
    (shorter, longer), gains = difference.shares_felt, difference.gains.dropna().sort_values()
    better, worse = ("quicker", "slower") if isinstance(difference.design, Plan) else ("shorter", "longer")
    text = f"{shorter:.0%} of trips get {better} and {longer:.0%} {worse}, by more than {FELT:.0%}."
    before = difference.zones.filter(like="mean_before").iloc[:, 0][gains.index]
    losing, much = (gains < -1e-9).sum(), (gains < -FELT * before).sum()
    gaining = counted((gains > 1e-9).sum(), "gains", "gain")
    text += f" Of {len(gains):,} zones, {gaining} on the whole and {counted(losing, 'loses', 'lose')}"
    text += f", {much:,} of those by more than {FELT:.0%}." if losing else "."
    if not named:
        return text
    names, felt = difference.problem.zone_names, gains[gains.abs() >= 0.05]
    for verb, zones in (("lose", felt[felt < 0][:named]), ("gain", felt[felt > 0][::-1][:named])):
        listed = [f"{names[zone]} ({abs(gain):,.1f} {difference.unit} a trip)" for zone, gain in zones.items()]
        text += f" {_joined(listed)} {verb}{'' if listed[1:] else 's'} most." if listed else ""
    return text


def links_summary(difference: Difference) -> str:
    counts = Counter(difference.links["change"])
    added = counts["new"] + counts["covered"]
    text = f"It keeps {counted(counts['kept'], 'link')}, drops {counts['dropped']:,} and adds {added:,}"
    return text + (f", of which {counts['new']:,} would be new corridors." if counts["covered"] else ".")


def match_summary(match: Match, base: str) -> str:
    """`base` is the title of what the links are added to."""
    today, first, unit = match.today, match.first, match.today.problem.unit
    trips = ", on the trips that it carries" * bool(today.uncarried_trips)
    if first is None:
        return (
            f"{base} does not match today's passenger-{unit}{trips}, even with "
            f"{counted(len(match.steps), 'extra link')}: {match.lengths[-1]:,.0f} {unit} of network against "
            f"{today.length_km:,.0f}."
        )
    size = _change(
        match.lengths[first], today.length_km, "less network than", "more network than", "as much network as"
    )
    how = f"matches today's passenger-{unit} once it has {counted(first, 'extra link')}"
    how = how if first else f"needs no extra link to match today's passenger-{unit}"
    text = f"{base} {how}{trips}. That is with {size} today: "
    text += f"{match.lengths[first]:,.0f} {unit} against {today.length_km:,.0f}."
    if (last := match.last_within) is not None and last > first:
        saved = _change(match.passenger_km(last), today.passenger_km, "shorter", "longer", "as long")
        text += f" Within today's length it can have {counted(last, 'extra link')}, and trips are then {saved}."
    return text


def hub_summary(network: Network) -> str:
    names = [network.problem.known.labels[zone] for zone in hubs(network).index[:MAIN_HUBS]]
    return f"Its main hub{'s are' if names[1:] else ' is'} {_joined(names)}." if names else ""


def price_summary(tree: Network, prices: Sequence[Price]) -> str:
    """Of the hubs."""
    problem = tree.problem
    shares = {
        problem.known.labels[price.given_up]: share
        for price, share in zip(prices, price_table(tree, prices)["price"], strict=True)
        if isinstance(price.given_up, int) and not np.isnan(share)
    }
    if not shares:
        return ""
    dearest, close = max(shares, key=shares.__getitem__), [name for name in shares if shares[name] < CLOSE_CALL]
    told = []
    if dearest not in close:
        told.append(
            f"The hub that matters most is {dearest}: the best tree found without it has {shares[dearest]:.1%} more "
            f"passenger-{problem.unit}."
        )
    if close:
        told.append(
            f"{_joined(close)} {'are close calls: any one' if close[1:] else 'is a close call: it'} can be given up "
            f"as a hub for under {CLOSE_CALL:.1%} more passenger-{problem.unit}."
        )
    return " ".join(told)


def in_brief(message: str) -> str:
    """A reader's message for a board: without its file, its examples, its method and its advice to the operator."""
    first, *rest = re.split(r"(?<=[.])\s+(?=[A-Z])", re.sub(r"^[^:]{1,80}\.\w{2,7}( [^:]{1,80})?: ", "", message))
    gist = re.split(r": | \('", first)[0].rstrip(".")
    gist = re.sub("^its ", "a table's ", gist)
    return " ".join(
        [
            f"{gist[:1].upper()}{gist[1:]}.",
            *(text for text in rest if "--" not in text and not text.startswith("Check")),
        ]
    )


def price_caveat(tree: Network, prices: Sequence[Price]) -> str:
    shares = price_table(tree, prices)["price"]
    text = (
        f"A price is the extra passenger-{tree.problem.unit} of the best tree found without that link, or with that "
        "hub held to two links. Each is given up alone, and a longer search might lower it. " + TREE_ONLY
    )
    text += " A blank means that no tree without it was found within the rules." * bool(shares.isna().any())
    return text + " A price below 0 is a better tree than the design: search for longer." * bool((shares < -5e-5).any())
