"""How often a design's links and hubs come back when the trips are resampled."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.analysis.structure import HUB_DEGREE
from tnd_core.network import Network, degrees


def link_confidence(design: Network, trees: Sequence[Network]) -> pd.DataFrame:
    """Every link of the design or of any of `trees`, with the share of them that have it."""
    counts, ids, designed = (
        Counter(link for tree in trees for link in tree.links),
        design.problem.known.ids,
        set(design.links),
    )
    rows = [
        (ids[i], ids[j], (i, j) in designed, counts[i, j] / len(trees)) for i, j in sorted(designed | counts.keys())
    ]
    table = pd.DataFrame(rows, columns=["from_zone", "to_zone", "in_design", "comes_back"])
    return table.sort_values(["in_design", "comes_back"], ascending=[False, True], kind="stable", ignore_index=True)


def hub_confidence(design: Network, trees: Sequence[Network]) -> pd.DataFrame:
    """Every hub of the design or of any of `trees`, with the share of them in which it is one."""
    degree, sampled = degrees(design), np.array([degrees(tree) for tree in trees])
    columns = {
        "degree": degree,
        "mean_degree": sampled.mean(axis=0),
        "comes_back": (sampled >= HUB_DEGREE).mean(axis=0),
    }
    table = pd.DataFrame({"zone": design.problem.known.ids, **columns})
    table = table[(degree >= HUB_DEGREE) | (table["comes_back"] > 0)]
    return table.sort_values(["degree", "comes_back"], ascending=False, kind="stable", ignore_index=True)
