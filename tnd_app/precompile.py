"""Compile every kernel now, so that the first screen need not: `python -m tnd_app.precompile`."""

from concurrent.futures import ProcessPoolExecutor

import numpy as np

from tnd_app import demo
from tnd_core import add_links, minimum_distance_tree, read_problem
from tnd_core.solvers.lines import planning
from tnd_core.solvers.trees.methods import prepare
from tnd_core.streets.routing import arcs_of, between


def _the_rest() -> None:
    planning.prepare()
    between(arcs_of(1, np.zeros(0, int), np.zeros(0, int), np.zeros(0)), np.zeros(1, int), np.zeros(0))
    for method in ("exact", "tabu", "link-swapping", "link-deletion"):
        prepare(method)
    add_links(minimum_distance_tree(read_problem(demo.ZONES, demo.RECORDS)), 1)[0].to_frame()


if __name__ == "__main__":
    with ProcessPoolExecutor(1) as aside:
        rest = aside.submit(_the_rest)
        prepare("auto")
        rest.result()
