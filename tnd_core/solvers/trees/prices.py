"""What it costs to give up a hub or a link: the best tree found without it."""

import threading
from dataclasses import replace

from tnd_core.errors import RuleConflictError, SolverError
from tnd_core.model.network import Link, Network
from tnd_core.model.rules import Rules, constraints
from tnd_core.model.solution import Price
from tnd_core.solvers.trees import auto
from tnd_core.solvers.trees.extra_links import alternatives
from tnd_core.solvers.trees.kernels.iterated_search import SMALL_CITY
from tnd_core.solvers.trees.methods import prepare
from tnd_core.solvers.trees.resampling import SECONDS_FOR_A_LARGE_CITY
from tnd_core.solvers.trees.search import Search, SearchOptions

_AGREEMENT = 3  # chains: fewer than for a design, as this search also starts from one


def without(rules: Rules, given_up: int | Link) -> Rules:
    """The rules, and one more: that this zone is no hub, or that this link is not built."""
    if isinstance(given_up, int):
        return replace(rules, no_hub=[*rules.no_hub, given_up])
    return replace(rules, forbidden=[*rules.forbidden, given_up])


def price(tree: Network, given_up: int | Link, rules: Rules, seed: int, stop: threading.Event) -> Price:
    """Search for the best tree without a hub or a link of `tree`."""
    problem = tree.problem
    limit = None if problem.zones <= SMALL_CITY else SECONDS_FOR_A_LARGE_CITY
    rules = without(rules, given_up)
    start = tree.links
    if not isinstance(given_up, int):  # a start may have too many links at a zone, but no barred link
        rejoined = alternatives(Network(problem, set(tree.links) - {given_up}), 1, rules)
        start = rejoined[0].network.links if rejoined else ()
    prepare("auto")
    try:
        allowed = constraints(problem, rules)
        search = Search(problem, "auto", SearchOptions(seed=seed, time_limit=limit), stop)
        return Price(given_up, auto.run(search, allowed, _AGREEMENT, start).network)
    except (RuleConflictError, SolverError):
        return Price(given_up, None)
