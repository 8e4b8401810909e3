"""How firm a design is: what its hubs and links are worth, and whether they come back in samples of the trips."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pandas as pd

from tnd_core.analysis.structure import MAIN_HUBS, hubs, trunk
from tnd_core.model.network import Link, Network, degrees, link_name
from tnd_core.model.rules import HUB_DEGREE
from tnd_core.model.solution import Price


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


def main_places(tree: Network, trunk_share: float) -> list[int | Link]:
    """What is worth a price: the main hubs, then the trunk's links."""
    return [*hubs(tree).index[:MAIN_HUBS].tolist(), *(tree.links[index] for index in trunk(tree, trunk_share).index)]


def price_table(tree: Network, prices: Sequence[Price]) -> pd.DataFrame:
    """One row a price. The figures are those of the best tree found without it, and blank where there is none."""
    problem, rows = tree.problem, []
    for price in prices:
        place, other = price.given_up, price.network
        name = f"Hub: {problem.known.labels[place]}" if isinstance(place, int) else f"Link: {link_name(problem, place)}"
        total, moved = (other.passenger_km, len(set(other.links) - set(tree.links))) if other else (np.nan, np.nan)
        extra = total - tree.passenger_km
        rows.append((name, extra / (tree.passenger_km or np.nan), extra, moved, total))
    return pd.DataFrame(rows, columns=["given_up", "price", "extra_passenger_km", "links_moved", "passenger_km"])
