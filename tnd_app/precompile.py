"""Compile every kernel now, so that the first screen need not: `python -m tnd_app.precompile`."""

from concurrent.futures import ProcessPoolExecutor

from tnd_app import demo
from tnd_core import add_links, minimum_distance_tree, read_problem
from tnd_core.solvers.lines import planning
from tnd_core.solvers.trees.methods import prepare


def _the_rest() -> None:
    planning.prepare()
    for method in ("exact", "tabu", "link-swapping", "link-deletion"):
        prepare(method)
    add_links(minimum_distance_tree(read_problem(demo.ZONES, demo.RECORDS)), 1)[0].to_frame()


if __name__ == "__main__":
    with ProcessPoolExecutor(1) as aside:
        rest = aside.submit(_the_rest)
        prepare("auto")
        rest.result()
