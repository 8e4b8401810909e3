"""How firm a design is: what its hubs and links are worth, and whether they come back in samples of the trips."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.analysis.structure import MAIN_HUBS, hubs, trunk
from tnd_core.model.network import Link, Network, degrees, link_name
from tnd_core.model.problem import Problem
from tnd_core.model.rules import HUB_DEGREE
from tnd_core.model.solution import Price


def link_confidence(design: Network, trees: Sequence[Network]) -> pd.DataFrame:
    """Count how often each link comes back in other trees.

    Args:
        design: The network to judge.
        trees: One tree or more for the same zones, such as those of `resampled_trees`.

    Returns:
        A table with one row for each link of the design or of any tree. The design's come first, the least firm on top.

        - `from_zone`, `to_zone`: The ids of its ends.
        - `in_design`: Whether the design has it.
        - `comes_back`: The share of the trees that have it, from 0 to 1.
    """
    ids = design.problem.known.ids
    designed = set(design.links)
    counts = Counter(link for tree in trees for link in tree.links)
    rows = [
        (ids[i], ids[j], (i, j) in designed, counts[i, j] / len(trees)) for i, j in sorted(designed | counts.keys())
    ]
    table = pd.DataFrame(rows, columns=["from_zone", "to_zone", "in_design", "comes_back"])
    return table.sort_values(["in_design", "comes_back"], ascending=[False, True], kind="stable", ignore_index=True)


def hub_confidence(design: Network, trees: Sequence[Network]) -> pd.DataFrame:
    """Count how often each hub comes back in other trees.

    Args:
        design: The network to judge.
        trees: One tree or more for the same zones, such as those of `resampled_trees`.

    Returns:
        A table with one row for each hub of the design or of any tree. Those with most links in the design come first.

        - `zone`: Its id.
        - `degree`: The number of its links in the design.
        - `mean_degree`: The mean number of its links in the trees.
        - `comes_back`: The share of the trees in which it has three links or more, from 0 to 1.
    """
    degree = degrees(design)
    sampled = np.array([degrees(tree) for tree in trees])
    columns = {
        "zone": design.problem.known.ids,
        "degree": degree,
        "mean_degree": sampled.mean(axis=0),
        "comes_back": (sampled >= HUB_DEGREE).mean(axis=0),
    }
    table = pd.DataFrame(columns)
    table = table[(degree >= HUB_DEGREE) | (table["comes_back"] > 0)]
    return table.sort_values(["degree", "comes_back"], ascending=False, kind="stable", ignore_index=True)


def main_places(tree: Network, trunk_share: float) -> list[int | Link]:
    """What is worth a price: the main hubs, then the trunk's links."""
    main_hubs = hubs(tree).index[:MAIN_HUBS].tolist()
    trunk_links = [tree.links[index] for index in trunk(tree, trunk_share).index]
    return main_hubs + trunk_links


def price_table(tree: Network, prices: Sequence[Price]) -> pd.DataFrame:
    """One row a price. The figures are those of the best tree found without it, and blank where there is none."""
    rows = []
    for price in prices:
        name = _place_name(tree.problem, price.given_up)
        if price.network is None:
            rows.append((name, np.nan, np.nan, np.nan, np.nan))
            continue
        extra = price.network.passenger_km - tree.passenger_km
        links_moved = len(set(price.network.links) - set(tree.links))
        rows.append((name, extra / (tree.passenger_km or np.nan), extra, links_moved, price.network.passenger_km))
    return pd.DataFrame(rows, columns=["given_up", "price", "extra_passenger_km", "links_moved", "passenger_km"])


def _place_name(problem: Problem, place: int | Link) -> str:
    if isinstance(place, int):
        return f"Hub: {problem.known.labels[place]}"
    return f"Link: {link_name(problem, place)}"
