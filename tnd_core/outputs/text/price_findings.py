"""What the prices of a tree's hubs and links say about how firm it is."""

from collections.abc import Sequence

import numpy as np

from tnd_core.analysis.confidence import price_table
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.solution import Price
from tnd_core.phrases import joined, sentences

TREE_ONLY = Notice(
    "tree-only", "These prices are for the tree alone: with extra links or lines, a hub can matter far more."
)

_CLOSE_CALL = 0.005  # of passenger-km
_ROUNDING = 5e-5  # a price this small is shown as 0.00%


def price_summary(tree: Network, prices: Sequence[Price]) -> Notice | None:
    """Which hub matters most, and which are close calls."""
    problem = tree.problem
    shares = {
        problem.known.labels[price.given_up]: share
        for price, share in zip(prices, price_table(tree, prices)["price"], strict=True)
        if isinstance(price.given_up, int) and not np.isnan(share)
    }
    if not shares:
        return None
    dearest = max(shares, key=shares.__getitem__)
    close = [name for name in shares if shares[name] < _CLOSE_CALL]
    parts = []
    if dearest not in close:
        parts.append(
            f"The hub that matters most is {dearest}: the best tree found without it has {shares[dearest]:.1%} more "
            f"passenger-{problem.unit}."
        )
    if close:
        call = "is a close call: it" if len(close) == 1 else "are close calls: any one"
        parts.append(
            f"{joined(close)} {call} can be given up as a hub for under {_CLOSE_CALL:.1%} more "
            f"passenger-{problem.unit}."
        )
    return Notice("hub-prices", sentences(*parts))


def price_caveat(tree: Network, prices: Sequence[Price]) -> Notice:
    shares = price_table(tree, prices)["price"]
    parts = [
        f"A price is the extra passenger-{tree.problem.unit} of the best tree found without that link, or with that "
        "hub held to two links. Each is given up alone, and a longer search might lower it.",
        TREE_ONLY.summary,
    ]
    if shares.isna().any():
        parts.append("A blank means that no tree without it was found within the rules.")
    if (shares < -_ROUNDING).any():
        parts.append("A price below 0 is a better tree than the design: search for longer.")
    return Notice("what-a-price-is", sentences(*parts))
