"""The paper's Algorithm 1: link swapping with tabu search."""

from dataclasses import replace

import numpy as np

from tnd_core.model.network import Link
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees import auto
from tnd_core.solvers.trees.arrays import city_of, links_under, tree_of
from tnd_core.solvers.trees.entropy_score import convergent_lambda
from tnd_core.solvers.trees.kernels.entropy import entropy_cost, entropy_space
from tnd_core.solvers.trees.kernels.swapping import Tabu, tabu_steps
from tnd_core.solvers.trees.kernels.tree import total_cost
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import shortest_allowed_tree

_BATCH_SECONDS = 0.02  # between looks at the clock


def run(search: Search, rules: Constraints) -> Solution:
    problem, settings = search.problem, search.settings
    decay = convergent_lambda(problem, settings.entropy_lambda) if settings.objective == "entropy" else 0.0
    city, entropy = city_of(problem, rules), entropy_space(problem.zones, decay)
    tree = tree_of(city, _start(search, rules))
    cost = entropy_cost(city, tree, entropy) if decay else total_cost(city, tree)
    listed = min(settings.tabu_length, settings.iterations)
    tabu = Tabu(
        swaps=np.zeros((listed, 4), np.int64),
        made=np.zeros(1, np.int64),
        costs=np.array([cost, cost]),
        best_parent=tree.parent.copy(),
        links=np.zeros(problem.zones, np.int64),
        barred=np.zeros((listed, 2), np.int64),
    )
    to_objective = -decay or 1.0
    search.record(0, cost * to_objective)

    random, tried = np.random.default_rng(settings.seed), min(settings.links_tried, problem.zones - 1)
    done, batch = 0, 1
    while done < settings.iterations and search.seconds_left:
        batch, began, best = min(batch, settings.iterations - done), search.seconds, tabu.costs[1]
        history = np.zeros((batch, 2))
        tabu_steps(city, tree, tabu, entropy, random.random((batch, tried)), history)
        times = np.linspace(began, search.seconds, batch + 1)[1:].tolist()
        search.steps += zip(range(done + 1, done + batch + 1), times, *(history * to_objective).T.tolist(), strict=True)
        if tabu.costs[1] < best:
            search.show(links_under(tabu.best_parent))
        done += batch
        batch *= 2 if times[-1] - began < min(_BATCH_SECONDS, search.seconds_left / 4) else 1
    return search.finish(links_under(tabu.best_parent), stopped=done < settings.iterations)


def _start(search: Search, rules: Constraints) -> list[Link]:
    """The MST, as far as the rules allow."""
    links = shortest_allowed_tree(search.problem, rules)
    return links or list(auto.run(replace(search, steps=[], on_best=None), rules, agreement=1).network.links)
