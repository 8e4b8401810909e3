"""`solve`, and the methods that it can use."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from tnd_core.errors import InputError, SolverError
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints, Rules, constraints
from tnd_core.model.solution import Solution
from tnd_core.phrases import listing
from tnd_core.solvers.trees import auto, bell, exact, milp, tabu
from tnd_core.solvers.trees.arrays import instance_of
from tnd_core.solvers.trees.chains import Chains
from tnd_core.solvers.trees.search import Search, SearchOptions


@dataclass(frozen=True)
class Method:
    title: str
    run: Callable[[Search, Constraints], Solution]
    most_zones: int | None = None  # None: any number
    obeys_rules: bool = False  # one that does not is refused where there are rules
    seeded: bool = False  # whether the seed can alter its result


METHODS = {
    "auto": Method("Automatic search", auto.run, obeys_rules=True, seeded=True),
    "tabu": Method("The paper's tabu search", tabu.run, obeys_rules=True, seeded=True),
    "link-swapping": Method("Bell's link swapping", bell.link_swapping),
    "link-deletion": Method("Bell's link deletion", bell.link_deletion, bell.MOST_ZONES_FOR_DELETION),
    "exact": Method("Exact (dynamic programming)", exact.run, exact.MOST_ZONES, obeys_rules=True),
    "milp": Method("Exact (mixed-integer model)", milp.run, milp.MOST_ZONES, obeys_rules=True),
}


def solve(
    problem: Problem,
    method: str = "auto",
    seed: int = 0,
    time_limit: float | None = None,
    *,
    rules: Rules | None = None,
    iterations: int = SearchOptions.iterations,
    links_tried: int = SearchOptions.links_tried,
    tabu_length: int = SearchOptions.tabu_length,
    objective: str = SearchOptions.objective,
    entropy_lambda: float | None = None,
    workers: int | None = None,
    stop: threading.Event | None = None,
    on_best: Callable[[Network], None] | None = None,
) -> Solution:
    """Search for the spanning tree with the fewest passenger-km (the paper's MPKST).

    Passenger-km are the trips between each pair of zones times the length of their path in the tree, summed, in the
    problem's unit of distance.

    Args:
        problem: The zones, with the distances and the trips between them.
        method: "auto" is a fast heuristic, with a proof where that is quick. "tabu" is the paper's tabu search.
            "link-swapping" and "link-deletion" (up to 400 zones) are the heuristics of Bell et al., and obey no
            rules. "exact" (up to 20 zones) and "milp" (up to 25) prove their tree the best.
        seed: A whole number of 0 or more, for "auto" and "tabu". With no time limit, a seed gives the same tree on
            any number of cores.
        time_limit: Seconds after which the search gives its best tree so far, not counting the compiling on first
            use. With None, the method ends by itself.
        rules: The links that are required or barred, and the limits on a zone's links. None means no rules.
        iterations: For "tabu": how many iterations to make (the paper's phi).
        links_tried: For "tabu": how many links each iteration tries to replace (the paper's psi).
        tabu_length: For "tabu": how many of the latest swaps may not be repeated or undone.
        objective: "passenger-km" or, for "tabu" alone, "entropy", which maximises `entropy_score`.
        entropy_lambda: For the entropy objective: lambda, per unit of distance. None chooses it as `entropy_score`
            does.
        workers: For "auto": the most threads to use. None means one for each core.
        stop: Set this event, from any thread, to end the search with its best tree so far.
        on_best: Called with better trees as they are found, on the thread that called this function. "link-deletion",
            "exact" and "milp" have none to show before they end.

    Returns:
        The solution. Its `network` is the tree, `proven` says whether no tree that obeys the rules is better, and
        `stopped` whether the search was cut short. Its `history` has the columns iteration, seconds, objective and
        best.

    Raises:
        InputError: The method is unknown, a setting is out of range, a rule names an unknown zone, or the entropy
            series diverges.
        RuleConflictError: It is proven that no tree can obey the rules.
        SolverError: The method cannot take this many zones, these rules or this objective, or it found no tree that
            obeys the rules.
    """
    settings = SearchOptions(
        seed=seed,
        time_limit=time_limit,
        iterations=iterations,
        links_tried=links_tried,
        tabu_length=tabu_length,
        objective=objective,
        entropy_lambda=entropy_lambda,
        workers=workers,
    )
    return run_method(problem, method, settings, rules or Rules(), stop=stop, on_best=on_best)


def run_method(
    problem: Problem,
    method: str,
    settings: SearchOptions,
    rules: Rules,
    *,
    stop: threading.Event | None = None,
    on_best: Callable[[Network], None] | None = None,
) -> Solution:
    """As `solve`, with the search's settings as one value."""
    refused = refusal(problem, method, rules, settings.objective)
    if refused is not None:
        raise SolverError(refused.summary, advice=refused.advice)
    allowed = constraints(problem, rules)
    prepare(method, with_proof=method != "auto" or problem.zones <= exact.MOST_ZONES)
    search = Search(problem, method, settings, stop or threading.Event(), on_best)
    return METHODS[method].run(search, allowed)


@cache
def prepare(method: str, with_proof: bool = True) -> None:
    """Load a method's kernels, or compile them on first use, so that no time limit pays for it.

    Without `with_proof`, only the heuristic of "auto" is loaded, which is all that a large city needs.
    """
    tiny = Problem([[0, 1, 2], [1, 0, 2], [2, 2, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    search = Search(tiny, method, SearchOptions(iterations=1), threading.Event())
    rules = constraints(tiny, Rules())
    if with_proof:
        METHODS[method].run(search, rules)
    else:
        Chains(search, instance_of(tiny, rules)).run(1)


def refusal(problem: Problem, method: str, rules: Rules, objective: str = SearchOptions.objective) -> Notice | None:
    """Why `method` cannot take this problem, if it cannot. The summary is the cause, and the advice the remedy."""
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. Choose from: {listing(METHODS, 10)}.")
    most = METHODS[method].most_zones
    if most is not None and problem.zones > most:
        cause = f"The method '{method}' can take {most} zones at most, and this city has {problem.zones:,}."
        return Notice("too-many-zones", cause, advice="Use auto.")
    if rules and not METHODS[method].obeys_rules:
        cause = f"The method '{method}' cannot obey rules."
        return Notice("rules-not-supported", cause, advice="Use auto or tabu, or drop the rules.")
    if objective == "entropy" and method != "tabu":
        cause = f"The method '{method}' cannot use the entropy objective."
        return Notice("objective-not-supported", cause, advice="Use tabu.")
    return None
