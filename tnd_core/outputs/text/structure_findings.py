"""What there is to say about hubs and trunks: against another network's, and as the districts change."""

from collections.abc import Iterable, Sequence

import pandas as pd

from tnd_core.analysis.districts import hubs_that_hold, suggested_districts
from tnd_core.analysis.streets import length_covered
from tnd_core.analysis.structure import trunk_network
from tnd_core.analysis.structure_change import StructureChange
from tnd_core.model.network import Link, Network
from tnd_core.model.notice import Notice, warning
from tnd_core.model.problem import Problem
from tnd_core.outputs.text.labels import amount, in_a_sentence, zone_count
from tnd_core.phrases import full_stop, joined, sentences

TODAYS_ARE_MODELLED = Notice(
    "todays-are-modelled",
    "Today's hubs and trunk are worked out from its links and these trips, as the design's are. They need not be its "
    "real transfer centres or its most frequent routes.",
)

_LINKS_NAMED = 2


def zone_names(problem: Problem, zones: Iterable[int]) -> str:
    return joined(problem.known.labels[zone] for zone in zones)


def _busiest(problem: Problem, links: Sequence[Link]) -> str:
    """Such as "from Acton to Bruce, and from Bruce to Cook"."""
    names = problem.known.labels
    return ", and ".join(f"from {names[a]} to {names[b]}" for a, b in links[:_LINKS_NAMED])


def trunk_length(network: Network, share: float) -> float:
    return length_covered(trunk_network(network, share))


def trunk_summary(network: Network, share: float) -> Notice | None:
    problem, links = network.problem, trunk_network(network, share).links
    if not links:
        return None
    busiest = int(network.passengers.argmax())
    return Notice(
        "trunk",
        f"A trunk of {trunk_length(network, share):,.0f} {problem.unit} carries {share:.0%} of all travel. The busiest "
        f"link runs {_busiest(problem, [network.links[busiest]])}, with {amount(network.passengers[busiest])} trips.",
    )


def hubs_against(change: StructureChange, baseline: str) -> Notice | None:
    """`baseline` is a title."""
    problem, other, parts = change.design.problem, in_a_sentence(baseline), []
    for hubs, one, several in (
        (change.kept_hubs, "A main hub in both is", "Main hubs in both are"),
        (change.new_hubs, "A new main hub is", "New main hubs are"),
        (change.old_hubs, f"Only {other} has a main hub at", f"Only {other} has main hubs at"),
    ):
        if hubs:
            parts.append(full_stop(f"{one if len(hubs) == 1 else several} {zone_names(problem, hubs)}"))
    return Notice("hubs-against", sentences(*parts)) if parts else None


def trunks_against(change: StructureChange, baseline: str) -> Notice | None:
    problem, other = change.design.problem, in_a_sentence(baseline)
    if not (change.shared_links or change.new_links):
        return None
    share = f"{change.shared_share:.0%}" if change.new_links else "All"
    parts = [f"{share} of the design's trunk runs along the trunk of {other}."]
    for links, verb in ((change.new_links, "become"), (change.old_links, "stop being")):
        if links:
            which = "The link" if len(links) == 1 else "The links"
            parts.append(f"{which} {_busiest(problem, links)}{',' * (len(links) > 1)} would {verb} trunk.")
    return Notice("trunks-against", sentences(*parts))


def thin_trips(problem: Problem) -> Notice | None:
    if not (count := suggested_districts(problem)):
        return None
    text = f"The trips are too thin for {zone_count(problem)}, so single riders shape the tree."
    return warning("thin-trips", text, f"{text} Merge them into about {count} districts.")


def hubs_hold(holds: pd.DataFrame, problem: Problem) -> Notice | None:
    """For the result of `hubs_by_district_count`."""
    if holds.empty:
        return None
    firm, counts = hubs_that_hold(holds, problem), sorted(holds.columns)
    weak = [hub for hub in map(problem.position, holds.index) if hub not in firm]
    parts = [f"We also tried {joined(map(str, counts))} districts."]
    if firm:
        parts.append(
            f"{zone_names(problem, firm)} {'is a main hub' if len(firm) == 1 else 'are main hubs'} in most of them."
        )
    if weak:
        parts.append(
            f"{zone_names(problem, weak)} {'depends' if len(weak) == 1 else 'depend'} on how the districts are drawn."
        )
    return Notice("hubs-hold", sentences(*parts))
