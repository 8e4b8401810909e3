"""The slow work that a planner's choices call for. Making a task starts nothing: `Jobs.start` does that."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import tnd_core
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.jobs import Job, Task
from tnd_core import Network, Plan, Rules, SolverError, resampled_trees, with_neighbours
from tnd_core.analysis.confidence import main_places
from tnd_core.model.declarations import settings_of
from tnd_core.model.rules import by_position, links_of
from tnd_core.model.settings import SearchSettings, Settings
from tnd_core.model.solution import Price, Solution
from tnd_core.solvers.trees.extra_links import ExtraLink, extra_links
from tnd_core.solvers.trees.methods import run_method
from tnd_core.solvers.trees.prices import price
from tnd_core.solvers.trees.search import SearchOptions

MORE_VEHICLES = 10
CURVE_POINTS = 7

_LARGER_FLEETS = (1.15, 1.3, 1.5)  # as shares of the plan's
_SMALLER_FLEETS = (0.9, 0.75, 0.6)


def search_options(settings: Settings) -> SearchOptions:
    """Only those that the chosen method uses, so that changing another starts no new search."""
    used = [name for name, setting in settings_of(SearchSettings).items() if setting.applies(settings)]
    return SearchOptions(**{name: getattr(settings, name) for name in used})


def tree_search(choices: Choices, rules: Rules | None = None) -> Task[Solution]:
    """Under the planner's rules, unless others are given."""
    problem, method, options = choices.problem, choices.settings.method, search_options(choices.settings)
    rules = choices.rules if rules is None else rules

    def work(job: Job[Solution]) -> Iterator[Solution]:
        yield run_method(problem, method, options, rules, stop=job.stop, on_best=job.show)

    # The search without rules is a kind of its own, so that it can run beside the one with them.
    return Task("search" if rules else "free search", problem, (by_position(problem, rules), method, options), work)


def growth(choices: Choices, base: Network) -> Task[ExtraLink]:
    """The extra links for `base`, one after the other."""
    problem, rules, budget = choices.problem, choices.rules, choices.settings.budget_km
    shorten_only = choices.settings.shorten_only and bool(base.uncarried_trips)

    def work(job: Job[ExtraLink]) -> Iterator[ExtraLink]:
        restored = list(job.results)
        left = None if budget is None else max(budget - sum(step.length_km for step in restored), 0)
        yield from extra_links(restored[-1].network if restored else base, rules, left, shorten_only=shorten_only)

    return Task("extra links", problem, (base, by_position(problem, rules), budget, shorten_only), work, pausable=True)


def pricing(choices: Choices, tree: Network) -> Task[Price]:
    """The prices of the main hubs, and then of the links, the busiest first."""
    problem, rules, seed = choices.problem, choices.rules, choices.settings.seed

    def work(job: Job[Price]) -> Iterator[Price]:
        for place in main_places(tree, 1.0)[len(job.results) :]:
            found = price(tree, place, rules, seed, job.stop)
            if job.stop.is_set():
                return
            yield found

    return Task("prices", problem, (tree, by_position(problem, rules), seed), work, pausable=True)


def resampling(choices: Choices) -> Task[Network]:
    problem, rules, settings = choices.problem, choices.rules, choices.settings

    def work(job: Job[Network]) -> Iterator[Network]:
        yield from resampled_trees(
            problem, settings.samples, sample_size=settings.sample_size, rules=rules, seed=settings.seed, stop=job.stop
        )

    inputs = by_position(problem, rules), settings.samples, settings.sample_size, settings.seed
    return Task("resampling", problem, inputs, work)


@dataclass(frozen=True)
class CandidateLinks:
    """The links that lines may use: a network's, the required ones, and perhaps those between neighbours."""

    base: Network
    rules: Rules
    neighbours: bool

    def network(self) -> Network:
        problem = self.base.problem
        network = Network(problem, [*self.base.links, *links_of(problem, self.rules.required)])
        return with_neighbours(network, self.rules) if self.neighbours else network


def line_search(choices: Choices, links: CandidateLinks, fleet: int, *, quick: bool) -> Task[Plan]:
    """`quick` matters only where the planner has set no time."""
    service, fixed, start, seconds = (
        choices.service,
        choices.lines.fixed,
        choices.lines.start,
        choices.settings.plan_seconds,
    )
    seed = choices.settings.seed + choices.lines.searches

    def work(job: Job[Plan]) -> Iterator[Plan]:
        from tnd_core.solvers.lines.planning import plan_in_passes, plan_lines

        search = plan_in_passes if quick and seconds is None else partial(plan_lines, time_limit=seconds)
        yield search(
            links.network(),
            fleet,
            service,
            seed,
            rules=links.rules,
            fixed=fixed,
            start=start,
            stop=job.stop,
            on_best=job.show,
        )

    return Task("lines", choices.problem, (links, fleet, service, fixed, start, seed, seconds, quick), work)


def fleet_curve(choices: Choices, links: CandidateLinks, plan: Plan, seconds: float) -> Task[Plan | None]:
    """Plans for other fleets, beginning with ten more vehicles. A fleet for which none is found gives None."""
    fixed = choices.lines.fixed
    larger = [plan.vehicles + MORE_VEHICLES, *(round(share * plan.vehicles) for share in _LARGER_FLEETS)]
    smaller = [max(round(share * plan.vehicles), 1) for share in _SMALLER_FLEETS]

    def work(job: Job[Plan | None]) -> Iterator[Plan | None]:
        network = links.network()
        for fleets in (larger, smaller):
            start = plan  # each search starts from the plan before it
            for fleet in fleets:
                try:
                    start = tnd_core.plan_lines(
                        network,
                        fleet,
                        plan.service,
                        0,
                        seconds,
                        rules=links.rules,
                        fixed=fixed,
                        start=start,
                        stop=job.stop,
                    )
                except SolverError:
                    yield None
                else:
                    yield start

    return Task("fleet curve", choices.problem, (links, plan, fixed), work)
