"""What there is to say about a network, its search and its extra links."""

from collections.abc import Mapping, Sequence
from typing import Any

from tnd_core.analysis.detour import share_within
from tnd_core.analysis.growth import share_saved
from tnd_core.analysis.pairs import shared_pairs
from tnd_core.analysis.structure import main_hubs
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.rules import Rules
from tnd_core.model.solution import Solution
from tnd_core.outputs.text.labels import amount
from tnd_core.phrases import counted, full_stop, joined, sentences
from tnd_core.solvers.trees.extra_links import ExtraLink
from tnd_core.solvers.trees.spanning import minimum_distance_tree

DETOUR = Notice("what-a-detour-is", "A detour (c/t) is a trip's path through the network over its direct distance.")
FREE_TRANSFERS = Notice(
    "free-transfers",
    "On a network of links, passengers take the shortest path, and waits and transfers cost them nothing. Only a plan "
    "of lines counts those.",
)


def acronyms(unit: str) -> Notice:
    return Notice(
        "acronyms",
        f"A tree joins every zone with no loops. The MPKST has the fewest passenger-{unit}, the MST is the shortest, "
        "and the MDST links the pairs with most trips.",
    )


def shared_trips(networks: Mapping[str, Network]) -> Notice | None:
    """What to say where networks are compared without some trips."""
    if not any(network.uncarried_trips for network in networks.values()):
        return None
    demand = next(iter(networks.values())).problem.demand
    compared = demand[shared_pairs(networks.values())].sum()
    trips = f"the {compared:,.0f} trips ({compared / demand.sum():.1%})"
    if len(networks) == 1:
        return Notice("shared-trips", f"It does not reach every zone. The figures are for {trips} that it carries.")
    return Notice(
        "shared-trips", f"Not every network reaches every zone. So they are compared on {trips} that all of them carry."
    )


def hub_summary(network: Network) -> Notice | None:
    names = [network.problem.known.labels[zone] for zone in main_hubs(network)]
    if not names:
        return None
    return Notice("main-hubs", full_stop(f"Its main {'hub is' if len(names) == 1 else 'hubs are'} {joined(names)}"))


def search_summary(solution: Solution, rules: Rules | None = None) -> Notice:
    """How far the tree can be trusted. What is proven holds only under the `rules` of its search."""
    tree = "tree that obeys the rules" if rules else "tree"
    unit, bound = solution.network.problem.unit, bound_summary(solution.network).summary
    if solution.proven:
        return Notice("proven", f"It is proven that no {tree} has fewer passenger-{unit}. {bound}")
    early = " before the search was stopped" if solution.stopped else ""
    parts = [
        f"The tree with the fewest passenger-{unit} is the best found{early}, not a proven optimum.",
        _agreement(solution),
    ]
    if solution.tree_bound:
        parts.append(f"No {tree} has under {amount(solution.bound)} passenger-{unit}.")
    return Notice("best-found", sentences(*parts, bound))


def proof(solution: Solution) -> Notice:
    """`search_summary`, in short."""
    if solution.proven:
        return Notice("proven", "The tree is proven to be the best that is allowed.")
    early = " before the search was stopped" if solution.stopped else ""
    text = f"The tree is the best found{early}, and is not proven optimal."
    return Notice("best-found", sentences(text, _agreement(solution)))


def long_detours(network: Network) -> Notice:
    return Notice("long-detours", f"{1 - share_within(network, 2.0):.0%} of trips go over twice their direct distance.")


def _agreement(solution: Solution) -> str:
    if solution.method == "auto" and solution.chains == 1:
        return "Only one run of the search finished, so another seed may differ."
    if solution.method == "auto" and solution.agreed:
        how_often = "every run" if solution.agreed == solution.chains else counted(solution.agreed, "run")
        return f"The search was run {solution.chains} times, and {how_often} found a tree this good."
    if solution.method == "auto" and solution.chains:
        return f"The search was run {solution.chains} times, and this tree joins the best parts of what it found."
    if solution.stopped and solution.network == minimum_distance_tree(solution.network.problem):
        return "The method had not yet improved on the shortest tree: give it more time, or use auto."
    return ""


def bound_summary(network: Network) -> Notice:
    """The lower bound, as what it is: no measure of the search, since no tree need come near it."""
    problem = network.problem
    saved = max(1 - problem.lower_bound / network.passenger_km, 0) if network.passenger_km else 0
    links = problem.zones * (problem.zones - 1) // 2
    return Notice(
        "lower-bound",
        f"Building every link ({links:,} in place of {len(network.links):,}) would save {saved:.1%} of its "
        f"passenger-{problem.unit}.",
    )


def target_summary(target: Mapping[str, Any], unit: str) -> Notice:
    """For one of `verdicts`."""
    first, tried = target["extra_links"], target["tried"]
    if "share" in target:
        aim = f"{100 * target['share']:g}% of trips with a detour (c/t) of at most {target['detour']:g}"
    else:
        aim = f"at most {amount(target['passenger_km'])} passenger-{unit}"
    if first is None:
        return Notice("target-missed", f"The target of {aim} is not met by any network with up to {tried} extra links.")
    return Notice("target-met", f"The target of {aim} is first met with {counted(first, 'extra link')} (T+{first}).")


def growth_summary(steps: Sequence[ExtraLink]) -> Notice:
    """For one step or more. Links that reach zones are told apart from those that shorten trips."""
    unit = steps[0].network.problem.unit
    reaching = [step for step in steps if step.connected_trips]
    shortening, parts = [step for step in steps if not step.connected_trips], []

    def links(some: Sequence[ExtraLink]) -> str:
        return f"{counted(len(some), 'extra link')} ({sum(step.length_km for step in some):,.1f} {unit} in all)"

    if reaching:
        connected = amount(sum(step.connected_trips for step in reaching))
        parts.append(f"With {links(reaching)} to zones that were cut off, {connected} more trips can be made.")
    if shortening:
        saved = f"{amount(sum(step.saving for step in steps))} passenger-{unit} ({share_saved(steps):.1%})"
        parts.append(f"With {links(shortening)}, passengers save {saved}, against the same network without them.")
    return Notice("extra-links", sentences(*parts))


def path_summary(network: Network, path: list[int]) -> Notice:
    problem, pair = network.problem, (path[0], path[-1])
    length, direct = network.path_lengths[pair], problem.distance[pair]
    detour = f": a detour of {length / direct:.2f}" if direct else ""
    trips = amount(problem.demand[pair])
    return Notice("path", f"{trips} trips ride {length:,.1f} {problem.unit} for a direct {direct:,.1f}{detour}.")
