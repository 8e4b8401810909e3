"""Estimating trips from boardings and alightings, with a doubly constrained gravity model."""

import numpy as np

from tnd_core.compiled import Floats
from tnd_core.errors import InputError

DEFAULT_DECAY = 0.1

_BALANCE = 1e-9
_MOST_ROUNDS = 20_000


def gravity(boardings: Floats, alightings: Floats, distance: Floats, decay: float) -> Floats:
    """Trips in proportion to exp(-decay * t), none within a zone. Alightings are scaled to the boardings' total."""
    alightings = alightings * boardings.sum() / alightings.sum()
    nearest = (distance + np.diag(np.full(len(distance), np.inf))).min(axis=1, keepdims=True)
    deterrence = np.exp(-decay * (distance - nearest).clip(0))  # shifted, against underflow
    np.fill_diagonal(deterrence, 0)
    # Furness's method: scale the rows to the boardings and the columns to the alightings, in turn.
    column_factors = (alightings > 0).astype(float)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            row_factors = np.where(boardings > 0, boardings / (deterrence @ column_factors), 0)
            column_sums = row_factors @ deterrence
            if (np.abs(column_factors * column_sums - alightings) <= _BALANCE * alightings).all():
                return row_factors[:, None] * deterrence * column_factors
            column_factors = np.where(alightings > 0, alightings / column_sums, 0)
            if not np.isfinite(column_factors).all():
                break
    raise InputError(
        f"The gravity model does not balance at a decay of {decay:g}. Use a smaller decay, or a longer mean trip."
    )


def fitted_decay(boardings: Floats, alightings: Floats, distance: Floats, mean_length: float) -> float:
    """The decay at which the mean trip has this length."""
    from scipy.optimize import brentq

    def mean_at(decay: float) -> float:
        return float(np.vdot(gravity(boardings, alightings, distance, decay), distance) / boardings.sum())

    longest = shortest = mean_at(0)
    high = 0.5 / longest
    try:
        while mean_length <= longest and high * longest < 300:
            shortest = mean_at(high)
            if shortest <= mean_length:
                break
            high *= 2
    except InputError:
        pass  # the shortest mean that balances has been reached
    if not shortest <= mean_length <= longest:
        reach = f"{longest:.3g} at most" if mean_length > longest else f"about {shortest:.3g} at least"
        raise InputError(f"These boardings and alightings give a mean trip of {reach}, not {mean_length:g}. Change it.")
    return float(brentq(lambda decay: mean_at(decay) - mean_length, 0, high, rtol=1e-10))
