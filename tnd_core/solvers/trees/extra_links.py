"""The paper's greedy extra links, exact at every step."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from copy import copy
from dataclasses import dataclass
from itertools import islice

import numpy as np
import scipy

from tnd_core.compiled import Flags, Floats
from tnd_core.compiled.workers import cores
from tnd_core.errors import InputError
from tnd_core.model.network import Link, Network, degrees, link_array, served_zones
from tnd_core.model.rules import Rules, allowed_links, most_links
from tnd_core.passengers.paths import shortest_paths
from tnd_core.solvers.trees.kernels.savings import GRID, bound_savings, saving

MOST_SHOWN = 50  # how far the front ends look for extra links, unless told

_SAME = 1e-12  # savings closer than this share of passenger-km are equal


@dataclass(frozen=True)
class ExtraLink:
    """One step of adding links. Its km are in the problem's unit of distance."""

    link: Link
    network: Network  # with this link and all before it
    length_km: float  # of this link
    passenger_km: float  # of that network
    saving: float  # passenger-km, on the trips that were carried already
    connected_trips: float  # that had no path before this link


def add_links(
    network: Network, count: int, *, rules: Rules | None = None, budget_km: float | None = None
) -> list[Network]:
    """Add links to a network one at a time, each time the one that lowers passenger-km most.

    These are the paper's networks T+1 to T+count. Each step is exact, but the links together need not be the best set
    of that size. While some trips have no path, the link chosen is instead the one that gives most of them a path.

    Args:
        network: The network to start from, such as a solution's tree.
        count: The most links to add, 0 or more.
        rules: What the added links must obey, the limits on a zone's links included. None means no rules.
        budget_km: The most that the added links may measure together, in the problem's unit of distance. None means
            no limit.

    Returns:
        The network after each added link. There are fewer than `count` if no other link that the rules and the budget
        allow would help.

    Raises:
        InputError: `count` is not a whole number of 0 or more, the budget is below 0, or a rule names an unknown zone.
    """
    if not isinstance(count, int | np.integer) or count < 0:
        raise InputError(f"The number of extra links must be a whole number of 0 or more, not {count!r}.")
    return [step.network for step in islice(extra_links(network, rules, budget_km), count)]


def extra_links(
    network: Network, rules: Rules | None = None, budget_km: float | None = None, *, shorten_only: bool = False
) -> Iterator[ExtraLink]:
    """The steps of `add_links`, each computed when it is asked for. With `shorten_only`, no further zone is reached."""
    if budget_km is not None and not budget_km >= 0:
        raise InputError(f"The budget for extra links must be 0 or more, not {budget_km}.")
    growth = _Growth(network, rules or Rules())
    km_left = np.inf if budget_km is None else budget_km * (1 + _SAME)
    while best := growth.best_links(1, km_left, shorten_only=shorten_only):
        step = growth.add(best[0])
        km_left -= step.length_km
        yield step


def replay(network: Network, links: Iterable[Link]) -> list[ExtraLink]:
    """The steps of adding these links in turn."""
    growth = _Growth(network, Rules())
    return [growth.add(link) for link in links]


def alternatives(network: Network, count: int, rules: Rules | None = None) -> list[ExtraLink]:
    """The best few links to add to `network`, each taken alone, the best first."""
    growth = _Growth(network, rules or Rules())
    return [copy(growth).add(link) for link in growth.best_links(count, np.inf)]


class _Growth:
    """A network and its shortest paths, as links are added. Its arrays cover the zones that it serves."""

    def __init__(self, network: Network, rules: Rules) -> None:
        problem = network.problem
        zones = served_zones(network)
        self._network = network
        self._zones = zones
        self._most_links = most_links(problem, rules)[zones]
        self._distance = problem.known.distance[np.ix_(zones, zones)]
        self._length = (self._distance + self._distance.T) / 2
        self._demand = np.pad(problem.demand, (0, len(zones) - problem.zones))
        self._allowed = np.triu(allowed_links(problem, rules, zones))
        self._paths = shortest_paths(np.searchsorted(zones, link_array(network)), self._distance, len(zones))[0]

    def best_links(self, count: int, longest: float, *, shorten_only: bool = False) -> list[Link]:
        """The `count` best links to add, each taken alone, among those no longer than `longest`."""
        free = degrees(self._network)[self._zones] < self._most_links
        candidates = self._allowed & (self._length <= longest) & np.outer(free, free)
        built = np.searchsorted(self._zones, link_array(self._network))
        candidates[built[:, 0], built[:, 1]] = False
        best = [] if shorten_only else _best_connections(self._paths, self._distance, self._demand, candidates, count)
        if not best:
            best = _best_shortcuts(self._paths, self._distance, self._demand, candidates, count)
        return [(int(self._zones[u]), int(self._zones[v])) for u, v in best]

    def add(self, link: Link) -> ExtraLink:
        """Add a link. No array is written to, so a shallow copy can do this without altering the original."""
        u, v = np.searchsorted(self._zones, link)
        before = self._paths
        demand = self._demand
        for a, b in ((u, v), (v, u)):
            self._paths = np.minimum(self._paths, before[:, [a]] + self._distance[a, b] + before[b])
        self._network = Network(self._network.problem, [*self._network.links, link])
        had_path, has_path = np.isfinite(before), np.isfinite(self._paths)
        return ExtraLink(
            link=link,
            network=self._network,
            length_km=float(self._length[u, v]),
            passenger_km=float((demand[has_path] * self._paths[has_path]).sum()),
            saving=float((demand[had_path] * (before[had_path] - self._paths[had_path])).sum()),
            connected_trips=float(demand[has_path & ~had_path].sum()),
        )


def _best_connections(paths: Floats, distance: Floats, demand: Floats, candidates: Flags, count: int) -> list[Link]:
    """The links that let most uncarried trips through, at the least passenger-km."""
    has_path = np.isfinite(paths)
    if has_path.all():
        return []
    parts, part = scipy.sparse.csgraph.connected_components(has_path)
    member = np.eye(parts)[part]  # [zone, part]
    between = member.T @ np.where(has_path, 0, demand) @ member  # [part, part]: trips
    connected = np.where(candidates, (between + between.T)[np.ix_(part, part)], 0)
    if not connected.any():
        return []
    # access[u, p]: passenger-km within u's own part, for the trips to and from part p that pass u.
    within = np.where(has_path, paths, 0)
    access = within.T @ (demand @ member) + within @ (demand.T @ member)
    u, v = np.nonzero(connected >= connected.max() * (1 - _SAME))
    cost = access[u, part[v]] + access[v, part[u]]
    cost += between[part[u], part[v]] * distance[u, v] + between[part[v], part[u]] * distance[v, u]
    return [(u[k], v[k]) for k in np.argsort(cost, kind="stable")[:count]]


def _best_shortcuts(paths: Floats, distance: Floats, demand: Floats, candidates: Flags, count: int) -> list[Link]:
    """The links that save most. They are summed exactly in the order of their bounds, until none can win."""
    zones = len(paths)
    paths_to = np.ascontiguousarray(paths.T)
    carried = scipy.sparse.csr_array(np.where(np.isfinite(paths_to), demand.T, 0))
    starts = carried.indptr.astype(np.int64)
    origins = carried.indices.astype(np.uint32)
    trips = carried.data
    bounds = np.zeros((zones, zones))
    workers = cores()

    def fill_bounds(worker: int) -> None:
        ends = np.arange(worker, zones, workers)
        bound_savings(paths_to, distance, starts, origins, trips, ends, bounds, np.zeros((2, GRID + 2)))

    with ThreadPoolExecutor(workers) as pool:
        list(pool.map(fill_bounds, range(workers)))
    bounds = np.where(candidates & np.isfinite(paths), bounds + bounds.T, 0)

    tie = _SAME * float(np.vdot(demand, np.where(np.isfinite(paths), paths, 0)))
    best: list[tuple[float, Link]] = []  # by saving, and among ties by link
    contenders = np.argwhere(bounds > tie)
    for pair in contenders[np.argsort(-bounds[contenders[:, 0], contenders[:, 1]], kind="stable")]:
        u, v = pair.tolist()
        if len(best) == count and bounds[u, v] < best[-1][0] - 2 * tie:
            break
        saved = saving(paths_to, starts, origins, trips, u, v, distance[u, v])
        saved += saving(paths_to, starts, origins, trips, v, u, distance[v, u])
        if saved > tie:
            rank = sum(other > saved + tie or (other >= saved - tie and link < (u, v)) for other, link in best)
            best.insert(rank, (saved, (u, v)))
            del best[count:]
    return [link for _, link in best]
