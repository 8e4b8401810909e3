"""A study: a city with its rules, results and scenarios. docs/study-format.md describes its file."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from tnd_core.network import Link, Network
from tnd_core.problem import Problem
from tnd_core.rules import Rules
from tnd_core.solvers.trees.search import Solution


@dataclass(frozen=True)
class Scenario:
    network: Network
    rules: Rules = field(default_factory=Rules)


@dataclass(frozen=True, eq=False)
class Study:
    problem: Problem
    name: str = "Study"
    rules: Rules = field(default_factory=Rules)
    settings: Mapping[str, Any] = field(default_factory=dict)  # plain JSON values
    solution: Solution | None = None  # under `rules`
    networks: Mapping[str, Network] = field(default_factory=dict)  # mst, mdst, free, edited, extended, existing
    extra_links: tuple[Link, ...] = ()  # those of "extended", in the order they were added
    edits_began: Network | None = None  # what "edited" was made from
    scenarios: Mapping[str, Scenario] = field(default_factory=dict)
    resamples: tuple[Network, ...] = ()
    targets: tuple[Mapping[str, Any], ...] = ()  # each with the number of extra links that meets it

    def results(self) -> dict[str, Network]:
        """The networks and the solution's tree, in the order of the paper's table."""
        found = {**self.networks, **({"mpkst": self.solution.network} if self.solution else {})}
        return {name: found[name] for name in dict.fromkeys([*("mst", "mdst", "mpkst"), *found]) if name in found}

    def before_extra_links(self) -> Network:
        return Network(self.problem, set(self.networks["extended"].links) - set(self.extra_links))
