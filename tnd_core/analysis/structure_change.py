"""How two networks differ in their main hubs and their trunks.

Two networks can share a corridor and hardly a link, since their links end at other zones along it. So trunks are
compared by where they run.
"""

from dataclasses import dataclass

import numpy as np
import shapely

from tnd_core.analysis.structure import main_hubs, trunk_network
from tnd_core.geodesy import metres_in_a_degree, nearest
from tnd_core.model.network import Link, Network, link_array

_SAME_HUB = 800  # metres: a walk of ten minutes
_SAME_CORRIDOR, _SHARE_OF_LENGTH = (500, 1000), 0.15  # metres to either side: this share of a link, within those bounds
_MOSTLY = 0.6  # of a link
_POINTS = np.linspace(0.05, 0.95, 10)  # along it


@dataclass(frozen=True)
class StructureChange:
    """Hubs are positions, in the order of their rank. Links are of the trunks, the busiest first.

    Attributes:
        design: The network whose structure is held against the baseline's.
        kept_hubs: The design's main hubs that are at or beside one of the baseline's.
        new_hubs: Its other main hubs.
        old_hubs: The baseline's main hubs that have none of the design's beside them.
        shared_links: The design's that run along the baseline's trunk.
        new_links: The design's others.
        old_links: The baseline's that do not run along the design's trunk.
    """

    design: Network
    kept_hubs: list[int]
    new_hubs: list[int]
    old_hubs: list[int]
    shared_links: list[Link]
    new_links: list[Link]
    old_links: list[Link]

    @property
    def shared_share(self) -> float:
        """Of the length of the design's trunk."""
        shared, new = (Network(self.design.problem, each).length_km for each in (self.shared_links, self.new_links))
        return shared / (shared + new) if shared else 0.0


def structure_change(design: Network, baseline: Network, trunk_share: float) -> StructureChange:
    own, other = (trunk_network(network, trunk_share) for network in (design, baseline))
    hubs, other_hubs = main_hubs(design), main_hubs(baseline)
    kept, shared = _beside(design, hubs, other_hubs), _along(own, other)
    still_hubs, still_trunk = _beside(design, other_hubs, hubs), _along(other, own)
    return StructureChange(
        design,
        kept_hubs=kept,
        new_hubs=[hub for hub in hubs if hub not in kept],
        old_hubs=[hub for hub in other_hubs if hub not in still_hubs],
        shared_links=_busiest_first(design, shared),
        new_links=_busiest_first(design, set(own.links) - shared),
        old_links=_busiest_first(baseline, set(other.links) - still_trunk),
    )


def _busiest_first(network: Network, links: set[Link]) -> list[Link]:
    order = np.argsort(-network.passengers, kind="stable")
    return [network.links[number] for number in order if network.links[number] in links]


def _beside(network: Network, hubs: list[int], others: list[int]) -> list[int]:
    geography = network.problem.known.geography
    if geography is None or not hubs:
        return [hub for hub in hubs if hub in others]
    metres, _ = nearest(geography.nodes[hubs], geography.nodes[others])
    return [hub for hub, apart in zip(hubs, metres, strict=True) if apart <= _SAME_HUB]


def _along(trunk: Network, other: Network) -> set[Link]:
    geography, same = trunk.problem.known.geography, set(trunk.links) & set(other.links)
    if geography is None or not (trunk.links and other.links):
        return same
    scale = metres_in_a_degree(geography.nodes[:, 1].mean())
    own, others = (
        shapely.transform(geography.lines(link_array(each)), lambda xy: xy * scale) for each in (trunk, other)
    )
    points = shapely.line_interpolate_point(own[:, None], _POINTS, normalized=True)
    widths = np.clip(_SHARE_OF_LENGTH * shapely.length(own), *_SAME_CORRIDOR)
    is_near = shapely.distance(points, shapely.multilinestrings(others)) <= widths[:, None]
    return same | {link for link, share in zip(trunk.links, is_near.mean(axis=1), strict=True) if share >= _MOSTLY}
