"""Bell's entropy objective: the sum of d[i, j] ln G[i, j], with G = (I - W)^-1 and W = exp(-lambda t) on links."""

import numpy as np
import scipy

from tnd_core.compiled import Floats
from tnd_core.errors import InputError
from tnd_core.model.network import Network, link_array
from tnd_core.model.problem import Problem, once_per_problem
from tnd_core.passengers.paths import both_ways, shortest_paths

DEFAULT_RADIUS = 0.5
_DENSE_EIGENVALUES = 200  # zones


def entropy_score(network: Network, entropy_lambda: float | None = None) -> float:
    """Score a network by the entropy objective of Bell et al.

    The score is the sum over pairs of zones of their trips times ln G, where G sums exp(-lambda * length) over every
    walk between them on the network's links. As lambda grows, -score / lambda tends to the passenger-km.

    Args:
        network: Any network, with or without cycles.
        entropy_lambda: How firmly passengers keep to the shortest path, per unit of the problem's distance. It must
            be above 0. None takes the value at which the matrix of exp(-lambda * distance), with every link built,
            has a spectral radius of 0.5.

    Returns:
        The score. Higher is better, and it is minus infinity if some trips have no path. Compare scores only at the
        same lambda.

    Raises:
        InputError: Lambda is not above 0, or is so small that the sum over walks diverges. Or none is given, and two
            zones are no distance apart.
    """
    problem = network.problem
    decay = default_lambda(problem) if entropy_lambda is None else _positive(entropy_lambda)
    links = link_array(network)
    arcs = both_ways(links, problem.known.distance).tocoo()
    identity = scipy.sparse.eye_array(arcs.shape[0], format="csc")

    def weights(lengths: Floats) -> scipy.sparse.csc_array:
        return scipy.sparse.csc_array((np.exp(-decay * lengths), arcs.coords), shape=arcs.shape)

    _check_converges(_spectral_radius(weights(arcs.data).toarray()), decay, "this network")
    if network.uncarried_trips:
        return -np.inf
    # G[i, j] underflows on long paths. Measured against the shortest path from i, it is 1 or more.
    shortest = shortest_paths(links, problem.known.distance, problem.zones)[0]
    score = 0.0
    for origin in np.flatnonzero(problem.demand.any(axis=1)):
        reach = shortest[origin]
        with np.errstate(invalid="ignore"):  # an arc that the origin cannot reach gives inf - inf
            excess = np.maximum(reach[arcs.row] + arcs.data - reach[arcs.col], 0)
        excess[np.isnan(excess)] = np.inf
        factors = scipy.sparse.linalg.splu(identity - weights(excess))
        walks = factors.solve(np.eye(1, len(reach), int(origin))[0], trans="T")
        ends = np.flatnonzero(problem.demand[origin])
        score += problem.demand[origin, ends] @ (np.log(walks[ends]) - decay * reach[ends])
    return float(score)


@once_per_problem
def default_lambda(problem: Problem) -> float:
    """The lambda at which W, with every link built, has a spectral radius of 0.5."""
    from scipy.optimize import brentq

    apart = problem.distance[~np.eye(problem.zones, dtype=bool)]
    if not apart.all():
        raise InputError(
            "Two zones are no distance apart, so the entropy series diverges at every lambda. Merge them first."
        )
    # The radius lies between the least and the greatest row sum.
    low, high = np.log((problem.zones - 1) / DEFAULT_RADIUS) / np.array([apart.max() * 2, apart.min() / 2])
    root = brentq(lambda x: _complete_radius(problem, np.exp(x)) - DEFAULT_RADIUS, np.log(low), np.log(high))
    return float(np.exp(root))


def convergent_lambda(problem: Problem, entropy_lambda: float | None) -> float:
    """A lambda at which every network of the problem has a score."""
    if entropy_lambda is None:
        return default_lambda(problem)
    _check_converges(_complete_radius(problem, _positive(entropy_lambda)), entropy_lambda, "the complete network")
    return float(entropy_lambda)


def _positive(decay: float) -> float:
    if not 0 < decay < np.inf:
        raise InputError(f"Lambda must be a number above 0, not {decay}.")
    return decay


def _check_converges(radius: float, decay: float, what: str) -> None:
    if radius >= 1 - 1e-12:
        raise InputError(
            f"At lambda = {decay:g} the entropy series diverges: the spectral radius of {what} is {radius:.3g}, "
            "and it must be below 1. Raise lambda."
        )


def _complete_radius(problem: Problem, decay: float) -> float:
    weights = np.exp(-decay * problem.distance)
    np.fill_diagonal(weights, 0)
    return _spectral_radius(weights)


def _spectral_radius(weights: Floats) -> float:
    if len(weights) <= _DENSE_EIGENVALUES:
        return float(np.abs(np.linalg.eigvals(weights)).max())
    # The shift makes the largest eigenvalue stand alone, and keeps ARPACK off a matrix of zeros.
    shifted = weights + np.eye(len(weights))
    largest = scipy.sparse.linalg.eigs(shifted, k=1, v0=np.ones(len(weights)), tol=1e-12, return_eigenvectors=False)
    return float(largest[0].real - 1)
