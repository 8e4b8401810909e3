"""How the zones meet the streets."""

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import named
from tnd_core.model.network import Network, link_array, link_lengths
from tnd_core.model.problem import Problem, located, once_per_problem
from tnd_core.model.service import km_per
from tnd_core.model.street_map import roundabout_pairs


def join_table(problem: Problem) -> pd.DataFrame:
    """Where each zone joins the streets, the farthest from its node first."""
    streets = located(problem, "streets").streets
    assert streets is not None
    table = pd.DataFrame(
        {
            "zone": problem.known.ids,
            "away_km": streets.away_km,
            "longitude": streets.join[:, 0],
            "latitude": streets.join[:, 1],
        }
    )
    return table[: problem.zones].sort_values("away_km", ascending=False, kind="stable")


@once_per_problem
def roundabout_table(problem: Problem) -> pd.DataFrame:
    """The pairs that are over three times as far by street as in a straight line."""
    geography = located(problem, "streets").take(np.arange(problem.zones))
    assert geography.streets is not None
    straight = geography.geodesic_km()
    _, km = geography.streets.measured(straight)
    i, j = roundabout_pairs(km, straight).T
    return pd.DataFrame(
        {
            "from_zone": named(problem, i),
            "to_zone": named(problem, j),
            "street_km": km[i, j],
            "straight_km": straight[i, j],
        }
    )


def street_length(network: Network) -> float | None:
    """With each street counted once, however many links take it. None unless the streets give the lengths.

    As for a link, it is the mean of the two directions, so a divided road counts once too.
    """
    problem = network.problem
    streets = problem.known.geography.streets if problem.known.geography else None
    km = km_per(problem.unit)
    if not (streets and streets.facts.measures and km):
        return None
    arcs = {arc for a, b in network.links for ends in ((a, b), (b, a)) for arc in streets.arcs_between(*ends)}
    is_straight = streets.junction[link_array(network)] @ [1, -1] == 0
    ends = np.unique(link_array(network)[~is_straight])
    approaches = streets.away_km[ends][streets.far[ends]].sum()
    return float((streets.km[sorted(arcs)].sum() / 2 + approaches) / km + link_lengths(network)[is_straight].sum())


def length_covered(network: Network) -> float:
    """Its `street_length` where there is one, and otherwise that of its links."""
    return street_length(network) or network.length_km
