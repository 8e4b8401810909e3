"""How the zones meet the streets."""

import numpy as np
import pandas as pd

from tnd_core.analysis.pairs import named
from tnd_core.model.problem import Problem, located, once_per_problem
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
