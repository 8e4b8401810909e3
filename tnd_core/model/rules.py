"""The planner's rules for a design."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import scipy
import shapely

from tnd_core.compiled import Flags, Ints
from tnd_core.errors import InputError, RuleConflictError
from tnd_core.model.network import Link, Network, degrees, link_array, link_between, link_name
from tnd_core.model.problem import Problem, Zone, located
from tnd_core.phrases import listing

HUB_DEGREE = 3  # links, from which a zone is a hub


@dataclass(frozen=True)
class Rules:
    """What a design must and must not do. A zone is given by its id, name or position, and a link is a pair of zones.

    Attributes:
        required: The links that must be built.
        forbidden: The links that must not be built.
        barriers: Shapely lines or polygons, in WGS84, that no link may touch. `read_barriers` takes them from a file.
        longest_link: The greatest length of a link, in the problem's unit, or None for no limit.
        max_degree: The most links at any zone, or None for no limit.
        no_hub: The zones that may have two links at most.

    Raises:
        InputError: If a link is not a pair, a barrier is not a shape, `no_hub` holds anything but zones, or a limit is
            out of range. Conflicts between rules are found later, by `solve`.
    """

    required: Sequence[tuple[Zone, Zone]] = ()
    forbidden: Sequence[tuple[Zone, Zone]] = ()
    barriers: Sequence[shapely.Geometry] = ()
    longest_link: float | None = None
    max_degree: int | None = None
    no_hub: Sequence[Zone] = ()

    def __post_init__(self) -> None:
        if any(isinstance(pair, str | int) or len(pair) != 2 for pair in (*self.required, *self.forbidden)):
            raise InputError("required and forbidden are lists of pairs, such as [('City', 'Deakin')].")
        if not all(isinstance(barrier, shapely.Geometry) for barrier in self.barriers):
            raise InputError("barriers is a list of shapely shapes. To take them from a file, use read_barriers.")
        is_one_zone = isinstance(self.no_hub, str | int | np.integer)
        no_hub = tuple([self.no_hub] if is_one_zone else self.no_hub)
        if not all(isinstance(zone, str | int | np.integer) for zone in no_hub):
            raise InputError("no_hub is a list of zones, such as ['City'].")
        vars(self).update(
            no_hub=no_hub,
            required=tuple((a, b) for a, b in self.required),
            forbidden=tuple((a, b) for a, b in self.forbidden),
            barriers=tuple(self.barriers),
        )
        if self.longest_link is not None and not self.longest_link > 0:
            raise InputError(f"The longest link must be above 0, not {self.longest_link}.")
        if self.max_degree is not None and (self.max_degree < 1 or self.max_degree % 1 != 0):
            raise InputError(f"The maximum degree must be a whole number of 1 or more, not {self.max_degree}.")

    def __bool__(self) -> bool:
        return any(vars(self).values())


@dataclass(frozen=True, eq=False)
class Constraints:
    """Rules as solvers see them: by zone position, and checked for conflicts.

    Attributes:
        allowed: For each pair of zones, whether they may be linked.
        required: The links that must be built.
        max_degree: The most links at any zone.
        most_links: The most links at each zone: `max_degree`, or fewer.
    """

    allowed: Flags
    required: tuple[Link, ...]
    max_degree: int
    most_links: Ints

    @property
    def limit_in_words(self) -> str:
        """Ends the words "a zone with more"."""
        alike = (self.most_links == self.max_degree).all()
        return f"than {self.max_degree} links" if alike else "links than it may have"


def zones_of(problem: Problem, zones: Sequence[Zone]) -> tuple[int, ...]:
    """The positions of these zones, sorted, each once."""
    return tuple(sorted({problem.position(zone) for zone in zones}))


def most_links(problem: Problem, rules: Rules) -> Ints:
    """How many links each known zone may have."""
    zones = len(problem.known.ids)
    most = np.full(zones, zones)
    most[list(zones_of(problem, rules.no_hub))] = HUB_DEGREE - 1
    if rules.max_degree is None:
        return most
    return np.minimum(most, int(min(rules.max_degree, zones)))


def links_of(problem: Problem, pairs: Sequence[tuple[Zone, Zone]]) -> tuple[Link, ...]:
    """The links between these pairs of zones, sorted, each once."""
    return tuple(sorted({link_between(problem, a, b) for a, b in pairs}))


def by_position(problem: Problem, rules: Rules) -> Rules:
    """The same rules with positions for their zones, so that rules that mean the same are equal."""
    return replace(
        rules,
        required=links_of(problem, rules.required),
        forbidden=links_of(problem, rules.forbidden),
        no_hub=zones_of(problem, rules.no_hub),
    )


def barred_links(problem: Problem, rules: Rules, links: Ints) -> dict[str, Flags]:
    """For each kind of rule, which of `links` (the lower position first) it bars."""
    distance = problem.known.distance
    a, b = links.T
    barred = {}
    if rules.forbidden:
        keys = [i * len(distance) + j for i, j in links_of(problem, rules.forbidden)]
        barred["is forbidden"] = np.isin(a * len(distance) + b, keys)
    if rules.longest_link is not None:
        reason = f"is longer than {rules.longest_link:g} {problem.unit}"
        barred[reason] = (distance[a, b] + distance[b, a]) / 2 > rules.longest_link
    if rules.barriers:
        geography = located(problem, "barriers")
        barrier = shapely.union_all(shapely.make_valid(list(rules.barriers)))
        crosses = np.zeros(len(links), bool)
        parts = barrier.geoms if barrier.geom_type == "GeometryCollection" else [barrier]
        for part in parts:
            crosses |= geography.crossing(part, links)
        barred["crosses a barrier"] = crosses
    return barred


def allowed_links(problem: Problem, rules: Rules, zones: Ints) -> Flags:
    """Which pairs of `zones` (ascending positions) may be linked."""
    allowed = ~np.eye(len(zones), dtype=bool)
    if rules.forbidden or rules.barriers or rules.longest_link:
        pairs = np.column_stack(np.triu_indices(len(zones), 1))
        for barred in barred_links(problem, rules, zones[pairs]).values():
            i, j = pairs[barred].T
            allowed[i, j] = allowed[j, i] = False
    return allowed


def broken_rules(network: Network, rules: Rules) -> list[str]:
    """Each way in which `network` breaks `rules`, in words."""
    problem = network.problem
    missing = sorted(set(links_of(problem, rules.required)) - set(network.links))
    faults = [f"{link_name(problem, link)} is required" for link in missing]
    for reason, barred in barred_links(problem, rules, link_array(network)).items():
        faults += [f"{link_name(problem, network.links[k])} {reason}" for k in np.flatnonzero(barred)]
    degree = degrees(network)
    most = most_links(problem, rules)
    for zone in np.flatnonzero(degree > most):
        faults.append(f"{problem.known.labels[zone]} has {degree[zone]} links, above the limit of {most[zone]}")
    return faults


def barriers_miss_the_city(problem: Problem, rules: Rules) -> bool:
    """Whether no link at all could cross them, as happens with a wrong coordinate system."""
    if not rules.barriers:
        return False
    geography = located(problem, "barriers")
    streets = geography.streets.shapes if geography.streets else np.empty(0, object)
    city = shapely.multipoints(np.vstack([geography.nodes, shapely.get_coordinates(streets)])).convex_hull
    return not shapely.intersects(city, list(rules.barriers)).any()


def constraints(problem: Problem, rules: Rules) -> Constraints:
    """The rules for a spanning tree. Raises RuleConflictError with every conflict that can be proven."""
    zones = problem.zones
    required = links_of(problem, rules.required)
    allowed = allowed_links(problem, rules, np.arange(zones))
    limit = min(int(rules.max_degree or zones), zones)
    if rules:
        conflicts = [f"Among the required links, {fault}." for fault in broken_rules(Network(problem, required), rules)]
        conflicts += _required_conflicts(problem, required) + _connection_conflicts(problem, allowed, rules)
        if limit == 1 and zones > 2:
            conflicts.append("A maximum degree of 1 cannot connect more than two zones.")
        if conflicts:
            raise RuleConflictError(f"No tree can obey these rules. {' '.join(conflicts)} Relax a rule.")
    return Constraints(allowed, required, limit, np.minimum(most_links(problem, rules)[:zones], limit))


def _required_conflicts(problem: Problem, required: tuple[Link, ...]) -> list[str]:
    conflicts = []
    part = np.arange(problem.zones)  # zones that the required links so far join have the same number
    for count, (i, j) in enumerate(required):
        if j >= problem.zones:
            conflicts.append(
                f"A required link ends at '{problem.known.labels[j]}', which has no trips and is not in the design "
                "unless zones with no trips are kept."
            )
        elif part[i] != part[j]:
            part[part == part[j]] = part[i]
        else:
            cycle = [problem.known.labels[zone] for zone in Network(problem, required[:count]).path(i, j)]
            conflicts.append(f"The required links form a cycle: {' – '.join([*cycle, cycle[0]])}.")
    return conflicts


def _connection_conflicts(problem: Problem, allowed: Flags, rules: Rules) -> list[str]:
    parts, part = scipy.sparse.csgraph.connected_components(allowed, directed=False)
    if parts == 1:
        return []
    cut_off = np.flatnonzero(part != np.bincount(part).argmax())
    names = listing(problem.known.labels[zone] for zone in cut_off)
    limit = f" No link may be over {rules.longest_link:g} {problem.unit}." if rules.longest_link else ""
    return [f"The allowed links do not connect the city: {names} cannot be reached from the rest.{limit}"]
