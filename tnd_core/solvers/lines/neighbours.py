"""The links that lines may use."""

from collections.abc import Iterable, Sequence

import numpy as np

from tnd_core.model.network import Link, Network, degrees
from tnd_core.model.problem import Problem
from tnd_core.model.rules import Rules, barred_links, most_links

_NEAREST = 16  # zones that are tried first, and that rule out nearly every pair


def with_neighbours(network: Network, rules: Rules | None = None) -> Network:
    """The network and the links between neighbours, shortest first, except any that would break a rule.

    Two zones are neighbours where no third lies in the circle that has them at its ends (the Gabriel graph).
    """
    problem, rules = network.problem, rules or Rules()
    new = sorted(set(_neighbours(problem)) - set(network.links), key=lambda link: (problem.link_length[link], link))
    degree, most, links = degrees(network), most_links(problem, rules), list(network.links)
    for link in _not_barred(problem, new, rules):
        if (degree < most)[list(link)].all():
            degree[list(link)] += 1
            links.append(link)
    return Network(problem, links)


def _neighbours(problem: Problem) -> list[Link]:
    squares, links = problem.link_length**2, []
    for i, row in enumerate(squares):
        others = np.arange(i + 1, problem.zones)
        for between in (np.argsort(row)[:_NEAREST], np.arange(problem.zones)):
            others = others[~(row[between] + squares[np.ix_(others, between)] < row[others, None]).any(axis=1)]
        links += [(i, j) for j in others.tolist()]
    return links


def _not_barred(problem: Problem, links: Sequence[Link], rules: Rules) -> list[Link]:
    barred = np.zeros(len(links), bool)
    for flags in barred_links(problem, rules, np.array(links, np.int64).reshape(-1, 2)).values():
        barred |= flags
    return [link for link, is_barred in zip(links, barred, strict=True) if not is_barred]


def links_allowed(network: Network, links: Sequence[Link], rules: Rules, required: Iterable[Link]) -> list[Link]:
    """Those of the network's `links` that obey the rules. Where a zone has too many, the links that hold the
    network together stay, and then the busiest."""
    links = _not_barred(network.problem, links, rules)
    most = most_links(network.problem, rules)
    if (degrees(Network(network.problem, links)) <= most).all():
        return links
    degree, passengers = 0 * degrees(network), dict(zip(network.links, network.passengers, strict=True))
    part, kept, first = np.arange(len(degree)), set[Link](), set(required)
    for only_joining in (True, False):
        for i, j in sorted(set(links) - kept, key=lambda link: (link not in first, -passengers[link], link)):
            if (degree < most)[[i, j]].all() and (part[i] != part[j] or (i, j) in first or not only_joining):
                part[part == part[j]] = part[i]
                degree[[i, j]] += 1
                kept.add((i, j))
    return sorted(kept)
