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
    apart = distance + np.diag(np.full(len(distance), np.inf))
    pull = np.exp(-decay * (distance - apart.min(axis=1, keepdims=True)).clip(0))  # shifted, against underflow
    np.fill_diagonal(pull, 0)
    arriving = (alightings > 0).astype(float)
    with np.errstate(all="ignore"):
        for _ in range(_MOST_ROUNDS):
            leaving = np.where(boardings > 0, boardings / (pull @ arriving), 0)
            reaching = leaving @ pull
            if (np.abs(arriving * reaching - alightings) <= _BALANCE * alightings).all():
                return leaving[:, None] * pull * arriving
            arriving = np.where(alightings > 0, alightings / reaching, 0)
            if not np.isfinite(arriving).all():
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
        while mean_length <= longest and high * longest < 300 and (shortest := mean_at(high)) > mean_length:
            high *= 2
    except InputError:
        pass  # the shortest mean that balances has been reached
    if not shortest <= mean_length <= longest:
        reach = f"{longest:.3g} at most" if mean_length > longest else f"about {shortest:.3g} at least"
        raise InputError(f"These boardings and alightings give a mean trip of {reach}, not {mean_length:g}. Change it.")
    return float(brentq(lambda decay: mean_at(decay) - mean_length, 0, high, rtol=1e-10))
