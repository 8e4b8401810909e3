"""Holding the methods against each other."""

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from tnd_core.model.solution import Solution
from tnd_core.solvers.trees.entropy_score import entropy_score

Runs = Mapping[str, Sequence[Solution]]  # by method, one for each seed

_HISTORY_POINTS = 300


def run_table(runs: Runs) -> pd.DataFrame:
    """One row a run. `above_best` is its passenger-km over that of the best run."""
    rows = [
        (name, seed, run.network.passenger_km, run.seconds, run.proven, run.stopped)
        for name, solutions in runs.items()
        for seed, run in enumerate(solutions)
    ]
    table = pd.DataFrame(rows, columns=["method", "seed", "passenger_km", "seconds", "proven", "stopped"])
    return table.assign(above_best=table["passenger_km"] / (table["passenger_km"].min() or np.nan) - 1)


def method_table(runs: Runs, entropy_lambda: float | None) -> pd.DataFrame:
    """The paper's table of objective and time, as means over the seeds. With a lambda, it adds entropy scores."""
    table = (
        run_table(runs)
        .groupby("method", sort=False)
        .agg(
            runs=("seed", "size"),
            passenger_km=("passenger_km", "mean"),
            above_best=("above_best", "mean"),
            worst_above_best=("above_best", "max"),
            seconds=("seconds", "mean"),
            proven=("proven", "all"),
            stopped=("stopped", "any"),
        )
    )
    if entropy_lambda is not None:
        trees = {run.network for solutions in runs.values() for run in solutions}
        scores = {tree: entropy_score(tree, entropy_lambda) for tree in trees}
        table["entropy_score"] = [np.mean([scores[run.network] for run in runs[name]]) for name in table.index]
    return table.reset_index()


def progress_table(runs: Runs) -> pd.DataFrame:
    """The history of each method's first run, thinned for drawing."""
    histories = []
    for name, solutions in runs.items():
        history = solutions[0].history
        early_rows = np.geomspace(1, len(history), _HISTORY_POINTS).round() - 1
        even_rows = np.linspace(0, len(history) - 1, _HISTORY_POINTS).round()
        rows = np.union1d(early_rows, even_rows).astype(int)
        histories.append(history.iloc[rows].assign(method=name))
    return pd.concat(histories, ignore_index=True)
