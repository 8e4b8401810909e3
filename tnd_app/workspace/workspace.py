"""Everything that one planner has loaded, set and computed. It knows nothing of Streamlit."""

from collections.abc import Hashable, Iterator
from copy import copy
from dataclasses import asdict, replace
from functools import cached_property
from itertools import count

import numpy as np

from tnd_app.workspace.draft import Draft
from tnd_app.workspace.history import History
from tnd_app.workspace.jobs import Job, Jobs
from tnd_app.workspace.line_work import LineWork
from tnd_app.workspace.view import View
from tnd_core import Network, Problem, Rules, Scenario, Study, resampled_trees, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.distances import with_streets
from tnd_core.inputs.supply.todays_network import Today
from tnd_core.problem import located
from tnd_core.rules import links_of
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, ExtraLink, extra_links, replay
from tnd_core.solvers.trees.methods import METHODS
from tnd_core.solvers.trees.search import SearchOptions, Solution
from tnd_core.streets.street_map import StreetMap
from tnd_core.study import Networks

_TABU = ("iterations", "links_tried", "tabu_length", "objective", "entropy_lambda")
_serials = count()


class Workspace:
    """One city. Loading another makes a new Workspace, so no result for the old one can show."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.problem, self.name, self.number = problem, name, next(_serials)
        self.settings, self.view = Settings(), View()
        self.links_tried_for_targets = MOST_SHOWN
        self.existing: Network | None = None
        self.existing_log = ReadLog()
        self.scenarios: dict[str, Scenario] = {}
        self.edits = History(Draft())
        self.jobs = Jobs()

    @property
    def draft(self) -> Draft:
        return self.edits.now

    @property
    def streets(self) -> StreetMap | None:
        geography = self.problem.known.geography
        return geography.streets if geography else None

    @property
    def rules(self) -> Rules:
        return self.draft.rules

    @cached_property
    def plain_trees(self) -> Networks:
        return Networks(mst=mst(self.problem), mdst=mdst(self.problem))

    @cached_property
    def lines(self) -> LineWork:
        return LineWork(self.problem, (self.plain_trees.mst or mst(self.problem)).length_km, self.jobs)

    def set_today(self, today: Today | None, log: ReadLog) -> None:
        """With a new timetable, the fleet goes back to its modelled vehicles."""
        self.existing, self.existing_log = today.network if today else None, log
        self.lines.timetable = today.timetable if today else None
        if self.lines.timetable:
            self.lines.edits.change(replace(self.lines.draft, fleet=None))

    def networks(self, tree: Network | None) -> Networks:
        """Every network there is to show, given the solver's tree."""
        return replace(self.plain_trees, mpkst=tree, edited=self.draft.edited, existing=self.existing)

    def unused_name(self, name: str) -> str:
        """For a scenario."""
        return next(free for k in count(1) if (free := name + f" ({k})" * (k > 1)) not in self.scenarios)

    def search_options(self) -> SearchOptions:
        """The settings that the chosen method uses."""
        given = self.settings
        options = SearchOptions(seed=given.seed, time_limit=given.time_limit)
        return replace(options, **{name: getattr(given, name) for name in _TABU if given.method == "tabu"})

    def _rules_key(self, rules: Rules) -> Hashable:
        links = (links_of(self.problem, pairs) for pairs in (rules.required, rules.forbidden))
        return (*links, rules.barriers, rules.longest_link, rules.max_degree)

    def search_key(self, rules: Rules) -> tuple[str, Hashable]:
        # The free design is a kind of its own, so that it can be solved beside the ruled one.
        kind = "search" if rules else "free search"
        return kind, (self._rules_key(rules), self.settings.method, self.search_options())

    def search(self, rules: Rules) -> Job[Solution]:
        problem, method, options = self.problem, self.settings.method, self.search_options()

        def work(job: Job[Solution]) -> Iterator[Solution]:
            yield solve(problem, method, **asdict(options), rules=rules, stop=job.stop, on_best=job.show)

        return self.jobs.get(*self.search_key(rules), work)

    def _growth_key(self, base: Network) -> tuple[str, Hashable]:
        return "extra links", (base, self._rules_key(self.rules), self.settings.budget_km)

    def growth(self, base: Network, known: list[ExtraLink] | None = None) -> Job[ExtraLink]:
        """The extra links for `base`. Those `known` already are not computed again."""
        rules, budget, done = self.rules, self.settings.budget_km, known or []

        def work(_: Job[ExtraLink]) -> Iterator[ExtraLink]:
            yield from done
            left = None if budget is None else max(budget - sum(step.length_km for step in done), 0)
            yield from extra_links(done[-1].network if done else base, rules, left)

        return self.jobs.get(*self._growth_key(base), work, pausable=True)

    def resampling_key(self) -> tuple[str, Hashable]:
        settings = self.settings
        return "resampling", (self._rules_key(self.rules), settings.samples, settings.sample_size, settings.seed)

    def resampling(self) -> Job[Network]:
        problem, rules, given = self.problem, self.rules, copy(self.settings)

        def work(job: Job[Network]) -> Iterator[Network]:
            return resampled_trees(
                problem, given.samples, sample_size=given.sample_size, rules=rules, seed=given.seed, stop=job.stop
            )

        return self.jobs.get(*self.resampling_key(), work)

    def extension_base(self, tree: Network) -> Network:
        return self.networks(tree).named().get(self.settings.extend, tree)

    def extra_links_needed(self) -> int:
        return max(self.settings.extra_links, self.links_tried_for_targets if self.settings.targets() else 0)

    def own_work(self) -> Study:
        """What the planner has loaded, set and edited, with no search's results."""
        lines = self.lines
        return Study(
            self.problem,
            self.name,
            self.rules,
            replace(self.settings, fleet=lines.draft.fleet).plain(),
            networks=self.networks(None).named(),
            edits_began=self.draft.began,
            scenarios=dict(self.scenarios),
            plan=lines.edited,
            fixed_lines=lines.draft.fixed,
            timetable=lines.timetable,
            service=lines.service,
            operation=lines.operation,
        )

    def followed_by(self, problem: Problem, name: str) -> "Workspace":
        """The workspace for newly loaded files. Where the zones are the same, the planner's own work comes
        along and is scored again, so that a peak design can be held against the weekend."""
        if _nodes_by_id(problem) != _nodes_by_id(self.problem):
            new = Workspace(problem, name)
            new.settings = Settings(
                **{name: getattr(self.settings, name) for name in ("method", "seed", "time_limit", *_TABU)}
            )
            return new
        new = Workspace.of(replace(self.own_work().moved_to(problem), name=name))
        new.existing_log, new.lines.wanted = self.existing_log, self.lines.wanted
        return new

    def with_its_streets(self, problem: Problem) -> Problem:
        """Newly loaded trips for the same zones stay on this city's streets."""
        if self.streets is None or _nodes_by_id(problem) != _nodes_by_id(self.problem):
            return problem
        return with_streets(
            problem, self.streets.take(np.array([self.problem.position(zone) for zone in problem.known.ids]))
        )

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        """A workspace that shows the study's own results, without solving again."""
        workspace, edited = cls(study.problem, study.name), study.roles.edited
        workspace.settings = Settings.of(study.settings)
        if workspace.settings.method not in METHODS:
            workspace.settings.method = Settings().method
        workspace.edits = History(Draft(study.rules, edited, study.edits_began or edited))
        workspace.lines.restore(study)
        workspace.existing, workspace.scenarios = study.roles.existing, dict(study.scenarios)
        if study.solution:
            workspace.jobs.restore(*workspace.search_key(study.rules), [study.solution])
        if study.solution and study.rules and study.roles.free:
            free = Solution(
                study.roles.free, study.solution.history[:0], 0.0, study.solution.method, chains=0, agreed=0
            )
            workspace.jobs.restore(*workspace.search_key(Rules()), [free])
        if study.extra_links:
            base = study.before_extra_links()
            workspace.settings.extra_links = len(study.extra_links)
            workspace.growth(base, replay(base, study.extra_links))
        if study.resamples:
            workspace.jobs.restore(*workspace.resampling_key(), list(study.resamples))
        return workspace


def _nodes_by_id(problem: Problem) -> dict[str, list[float]]:
    return dict(zip(problem.known.ids, located(problem, "a map").nodes.tolist(), strict=True))
