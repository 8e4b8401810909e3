"""The paper's Algorithm 1: link swapping with tabu search."""

from dataclasses import replace

import numpy as np

from tnd_core.model.network import Link
from tnd_core.model.rules import Constraints
from tnd_core.model.solution import Solution
from tnd_core.solvers.trees import auto
from tnd_core.solvers.trees.arrays import instance_of, tree_links, tree_of
from tnd_core.solvers.trees.entropy_score import convergent_lambda
from tnd_core.solvers.trees.kernels.entropy import entropy_arrays, entropy_cost
from tnd_core.solvers.trees.kernels.swapping import BEST, TabuState, tabu_steps
from tnd_core.solvers.trees.kernels.tree import total_cost
from tnd_core.solvers.trees.search import Search
from tnd_core.solvers.trees.spanning import shortest_allowed_tree

_BATCH_SECONDS = 0.02  # between looks at the clock


def run(search: Search, rules: Constraints) -> Solution:
    problem, settings = search.problem, search.settings
    decay = 0.0
    objective_per_cost = 1.0
    if settings.objective == "entropy":
        decay = convergent_lambda(problem, settings.entropy_lambda)
        objective_per_cost = -decay  # the kernels minimise -score / decay, and the history shows the score
    instance = instance_of(problem, rules)
    entropy = entropy_arrays(problem.zones, decay)
    tree = tree_of(instance, _start(search, rules))
    cost = entropy_cost(instance, tree, entropy) if decay else total_cost(instance, tree)
    tabu_length = min(settings.tabu_length, settings.iterations)
    tabu = TabuState(
        swaps=np.zeros((tabu_length, 4), np.int64),
        swaps_made=np.zeros(1, np.int64),
        costs=np.array([cost, cost]),
        best_parent=tree.parent.copy(),
        cuts=np.zeros(problem.zones, np.int64),
        tabu_links=np.zeros((tabu_length, 2), np.int64),
    )
    search.record(0, cost * objective_per_cost)

    random = np.random.default_rng(settings.seed)
    links_tried = min(settings.links_tried, problem.zones - 1)
    done = 0
    batch = 1
    while done < settings.iterations and search.seconds_left:
        batch = min(batch, settings.iterations - done)
        began = search.seconds
        best_before = tabu.costs[BEST]
        history = np.zeros((batch, 2))
        tabu_steps(instance, tree, tabu, entropy, random.random((batch, links_tried)), history)

        # A kernel has no clock, so the batch's time is spread evenly over its iterations.
        times = np.linspace(began, search.seconds, batch + 1)[1:].tolist()
        objectives, bests = (history * objective_per_cost).T.tolist()
        search.steps += zip(range(done + 1, done + batch + 1), times, objectives, bests, strict=True)
        if tabu.costs[BEST] < best_before:
            search.show(tree_links(tabu.best_parent))
        done += batch
        if times[-1] - began < min(_BATCH_SECONDS, search.seconds_left / 4):
            batch *= 2
    return search.finish(tree_links(tabu.best_parent), stopped=done < settings.iterations)


def _start(search: Search, rules: Constraints) -> list[Link]:
    """The MST, as far as the rules allow. If a limit on a zone's links defeats that, a tree from `auto`."""
    links = shortest_allowed_tree(search.problem, rules)
    if links:
        return links
    unrecorded = replace(search, steps=[], on_best=None)
    return list(auto.run(unrecorded, rules, agreement=1).network.links)
