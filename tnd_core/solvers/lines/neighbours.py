"""The links that lines may use."""

from collections.abc import Iterable, Sequence

import numpy as np

from tnd_core.model.network import Link, Network, degrees
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules, barred_links, most_links

_NEAREST = 16  # zones that are tried first, and that rule out nearly every pair


def with_neighbours(network: Network, rules: Rules | None = None) -> Network:
    """Add the links between neighbouring zones to a network, to give lines more ways to go.

    Two zones are neighbours where no third lies in the circle that has them at its ends (the Gabriel graph), by the
    mean distance of the two directions. The links are added shortest first, except any that would break a rule.

    Args:
        network: The links to keep, such as a solution's tree.
        rules: What the added links must obey, the limits on a zone's links included. None means no rules.

    Returns:
        A new network, with the links of `network` and the added ones.

    Raises:
        InputError: A rule names a zone that the problem does not have, or cannot be applied to it.
    """
    problem = network.problem
    rules = rules or Rules()
    new = sorted(set(_neighbours(problem)) - set(network.links), key=lambda link: (problem.link_length[link], link))
    degree = degrees(network)
    most = most_links(problem, rules)
    links = list(network.links)
    for i, j in _not_barred(problem, new, rules):
        if degree[i] < most[i] and degree[j] < most[j]:
            degree[[i, j]] += 1
            links.append((i, j))
    return Network(problem, links)


def _neighbours(problem: Problem) -> list[Link]:
    squares = problem.link_length**2
    links = []
    for i, row in enumerate(squares):
        others = np.arange(i + 1, problem.zones)
        for thirds in (np.argsort(row)[:_NEAREST], np.arange(problem.zones)):
            in_circle = row[thirds] + squares[np.ix_(others, thirds)] < row[others, None]
            others = others[~in_circle.any(axis=1)]
        links += [(i, j) for j in others.tolist()]
    return links


def _not_barred(problem: Problem, links: Sequence[Link], rules: Rules) -> list[Link]:
    barred = np.zeros(len(links), bool)
    for flags in barred_links(problem, rules, np.array(links, np.int64).reshape(-1, 2)).values():
        barred |= flags
    return [link for link, is_barred in zip(links, barred, strict=True) if not is_barred]


def links_allowed(network: Network, links: Sequence[Link], rules: Rules, required: Iterable[Link]) -> list[Link]:
    """Those of the network's `links` that obey the rules.

    Where a zone has too many, the required links stay, then those that hold the network together, then the busiest.
    """
    links = _not_barred(network.problem, links, rules)
    most = most_links(network.problem, rules)
    if (degrees(Network(network.problem, links)) <= most).all():
        return links

    required = set(required)
    passengers = dict(zip(network.links, network.passengers, strict=True))
    degree = np.zeros_like(degrees(network))
    part = np.arange(len(degree))  # zones that the kept links join have the same number
    kept: set[Link] = set()
    for only_essential in (True, False):
        for i, j in sorted(set(links) - kept, key=lambda link: (link not in required, -passengers[link], link)):
            essential = (i, j) in required or part[i] != part[j]
            if only_essential and not essential:
                continue
            if degree[i] < most[i] and degree[j] < most[j]:
                part[part == part[j]] = part[i]
                degree[[i, j]] += 1
                kept.add((i, j))
    return sorted(kept)
