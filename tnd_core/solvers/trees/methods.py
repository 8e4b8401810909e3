"""`solve`, and the methods that it can use."""

import threading
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from tnd_core.errors import InputError, SolverError
from tnd_core.model.network import Network
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Constraints, Rules, constraints
from tnd_core.model.solution import Solution
from tnd_core.phrases import listing
from tnd_core.solvers.trees import auto, bell, exact, milp, tabu
from tnd_core.solvers.trees.arrays import city_of
from tnd_core.solvers.trees.chains import Chains
from tnd_core.solvers.trees.search import Search, SearchOptions


@dataclass(frozen=True)
class Method:
    title: str
    run: Callable[[Search, Constraints], Solution]
    most_zones: int | None = None
    obeys_rules: bool = True
    seeded: bool = False


METHODS = {
    "auto": Method("Automatic search", auto.run, seeded=True),
    "tabu": Method("The paper's tabu search", tabu.run, seeded=True),
    "link-swapping": Method("Bell's link swapping", bell.link_swapping, obeys_rules=False),
    "link-deletion": Method(
        "Bell's link deletion", bell.link_deletion, bell.MOST_ZONES_FOR_DELETION, obeys_rules=False
    ),
    "exact": Method("Exact (dynamic programming)", exact.run, exact.MOST_ZONES),
    "milp": Method("Exact (mixed-integer model)", milp.run, milp.MOST_ZONES),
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
    """Search for the spanning tree of least passenger-km (the MPKST).

    `iterations` (the paper's phi), `links_tried` (psi), `tabu_length` and the entropy objective
    belong to `tabu`. Setting `stop` ends the search with its best tree so far, as `time_limit`
    (in seconds) does. `on_best` is given each better tree as it is found.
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
    if reason := refusal(problem, method, rules, settings.objective):
        raise SolverError(reason)
    allowed = constraints(problem, rules)
    prepare(method, method != "auto" or problem.zones <= exact.MOST_ZONES)
    return METHODS[method].run(Search(problem, method, settings, stop or threading.Event(), on_best), allowed)


@cache
def prepare(method: str, with_proof: bool = True) -> None:
    """Load a method's kernels, or compile them on first use, so that no time limit pays for it."""
    tiny = Problem([[0, 1, 2], [1, 0, 2], [2, 2, 0]], [[0, 1, 1], [1, 0, 1], [1, 1, 0]])
    search, rules = Search(tiny, method, SearchOptions(iterations=1), threading.Event()), constraints(tiny, Rules())
    if with_proof:
        METHODS[method].run(search, rules)
    else:
        Chains(search, city_of(tiny, rules)).run(1)


def refusal(problem: Problem, method: str, rules: Rules, objective: str = SearchOptions.objective) -> str | None:
    """Why `method` cannot take this problem, if it cannot."""
    if method not in METHODS:
        raise InputError(f"There is no method '{method}'. Choose from: {listing(METHODS, 10)}.")
    most = METHODS[method].most_zones
    if most is not None and problem.zones > most:
        return f"The method '{method}' can take {most} zones at most, and this city has {problem.zones:,}. Use auto."
    if rules and not METHODS[method].obeys_rules:
        return f"The method '{method}' cannot obey rules. Use auto or tabu, or drop the rules."
    if objective == "entropy" and method != "tabu":
        return f"The method '{method}' cannot use the entropy objective. Use tabu."
    return None
