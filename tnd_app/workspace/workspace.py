"""Everything that one planner has loaded, set and computed. It knows nothing of Streamlit."""

import secrets
from collections.abc import Container, Hashable, Iterator, Sequence
from copy import copy
from dataclasses import asdict, replace
from functools import cached_property
from itertools import count
from typing import TYPE_CHECKING

from tnd_app.workspace.draft import Draft
from tnd_app.workspace.history import History
from tnd_app.workspace.jobs import Job, Jobs
from tnd_app.workspace.line_work import LineWork
from tnd_app.workspace.view import View
from tnd_core import Network, Problem, Rules, Scenario, Study, resampled_trees, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.confidence import main_places
from tnd_core.analysis.match import Match
from tnd_core.inputs.read_log import ReadLog
from tnd_core.outputs.labels import trips_in_use
from tnd_core.rules import by_position
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, ExtraLink, extra_links, replay
from tnd_core.solvers.trees.methods import METHODS
from tnd_core.solvers.trees.prices import Price, price
from tnd_core.solvers.trees.search import SearchOptions, Solution
from tnd_core.streets.street_map import StreetMap
from tnd_core.study import Networks
from tnd_core.trip_set import TripSet

if TYPE_CHECKING:
    from tnd_core.inputs.supply.todays_network import Today

TABU_SETTINGS = ("iterations", "links_tried", "tabu_length", "objective", "entropy_lambda")
_CURVE = 10  # extra links that are tried at least, for a curve to show today against
QUICK_ZONES = 150  # up to which searches take about a second, and so are begun unasked


class Workspace:
    """One city. Loading another makes a new Workspace, so no result for the old one can show."""

    def __init__(self, problem: Problem, name: str) -> None:
        self.problem, self.name = problem, name
        self.number = secrets.token_hex(4)  # in widgets' keys, which a page can bring along from an earlier server
        self.settings, self.view = Settings(), View()
        self.links_tried_for_targets = MOST_SHOWN
        self.existing: Network | None = None
        self.existing_log = ReadLog()
        self.match_today = False  # add extra links until the design matches today's network
        self._match: Match | None = None
        self.prices_hubs = False  # whether a study must have the main hubs' prices
        self.trips_name, self.other_trips = "", dict[str, TripSet]()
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

    def set_today(self, today: "Today | None", log: ReadLog) -> None:
        """With a new timetable, the fleet goes back to its modelled vehicles."""
        self.existing, self.existing_log = today.network if today else None, log
        self.lines.timetable = today.timetable if today else None
        if self.lines.timetable:
            self.lines.edits.change(self.lines.draft.assuming(fleet=None))

    def networks(self, tree: Network | None) -> Networks:
        """Every network there is to show, given the solver's tree."""
        return replace(self.plain_trees, mpkst=tree, edited=self.draft.edited, existing=self.existing)

    @property
    def trips_in_use(self) -> str:
        return trips_in_use(self.trips_name, self.lines.service.trip_hours)

    def rename_trips(self, name: str) -> None:
        name = unused_name(" ".join(name.split()) or self.trips_name, self.other_trips)
        for title, kept in self.scenarios.items():
            if kept.trips_name == self.trips_name:
                self.scenarios[title] = replace(kept, trips_name=name)
        self.trips_name = name

    def search_options(self) -> SearchOptions:
        """The settings that the chosen method uses."""
        given = self.settings
        options = SearchOptions(seed=given.seed, time_limit=given.time_limit)
        return replace(options, **{name: getattr(given, name) for name in TABU_SETTINGS if given.method == "tabu"})

    def search_key(self, rules: Rules) -> tuple[str, Hashable]:
        # The free design is a kind of its own, so that it can be solved beside the ruled one.
        kind = "search" if rules else "free search"
        return kind, (by_position(self.problem, rules), self.settings.method, self.search_options())

    def search(self, rules: Rules) -> Job[Solution]:
        problem, method, options = self.problem, self.settings.method, self.search_options()

        def work(job: Job[Solution]) -> Iterator[Solution]:
            yield solve(problem, method, **asdict(options), rules=rules, stop=job.stop, on_best=job.show)

        return self.jobs.get(*self.search_key(rules), work)

    def _growth_key(self, base: Network) -> tuple[str, Hashable]:
        return "extra links", (base, by_position(self.problem, self.rules), self.settings.budget_km)

    def growth(self, base: Network, known: list[ExtraLink] | None = None) -> Job[ExtraLink]:
        """The extra links for `base`. Those `known` already are not computed again."""
        rules, budget, done = self.rules, self.settings.budget_km, known or []

        def work(_: Job[ExtraLink]) -> Iterator[ExtraLink]:
            left = None if budget is None else max(budget - sum(step.length_km for step in done), 0)
            yield from extra_links(done[-1].network if done else base, rules, left)

        job = self.jobs.get(*self._growth_key(base), work, pausable=True)
        job.results += done
        return job

    def matched(self, base: Network, steps: list[ExtraLink]) -> bool:
        """Whether these extra links settle the match with today and, where that is quick, reach today's length."""
        if self.existing is None:
            return True
        match = Match(base, steps, self.existing)
        as_long = match.lengths[-1] > self.existing.length_km or self.problem.zones > QUICK_ZONES
        return len(steps) >= _CURVE and as_long and match.is_settled

    def seeks_match(self, base: Network) -> bool:
        return self.existing not in (None, base) and (self.match_today or self.problem.zones <= QUICK_ZONES)

    def match(self, base: Network) -> Match | None:
        """Once enough extra links are known."""
        job, today, known = self.growth(base), self.existing, self._match
        exhausted, steps = job.exhausted, tuple(job.results)
        if today is None or base is today:
            return None
        if known is None or (known.base, known.today, known.steps) != (base, today, steps):
            known = self._match = Match(base, steps, today)
        return known if exhausted or known.is_settled else None

    def settled_match(self, base: Network) -> Match | None:
        """As `match`. Where the planner asked to match today, this also sets the number of extra links."""
        if (match := self.match(base)) and self.match_today:
            self.settings.extra_links = len(match.steps) if match.first is None else match.first
        self.match_today &= not match and self.seeks_match(base)
        return match

    def pricing(self, tree: Network, known: Sequence[Price] = ()) -> Job[Price]:
        """The prices of the main hubs, and then of the links, the busiest first."""
        rules, seed = self.rules, self.settings.seed

        def work(job: Job[Price]) -> Iterator[Price]:
            for place in main_places(tree, 1.0)[len(known) :]:
                found = price(tree, place, rules, seed, job.stop)
                if job.stop.is_set():
                    return
                yield found

        job = self.jobs.get("prices", (tree, by_position(self.problem, rules), seed), work, pausable=True)
        job.results += known
        return job

    def resampling_key(self) -> tuple[str, Hashable]:
        settings = self.settings
        return "resampling", (
            by_position(self.problem, self.rules),
            settings.samples,
            settings.sample_size,
            settings.seed,
        )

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
            replace(self.settings, fleet=lines.draft.fleet).plain() | {"lines_searched": not lines.draft.by_hand},
            networks=self.networks(None).named(),
            edits_began=self.draft.began,
            scenarios=dict(self.scenarios),
            plan=lines.edited,
            fixed_lines=lines.draft.fixed,
            timetable=lines.timetable,
            service=lines.service,
            operation=lines.operation,
            trips_name=self.trips_name,
            other_trips=dict(self.other_trips),
            today_warnings=tuple(self.existing_log.warnings),
            today_notes=tuple(self.existing_log.notes),
        )

    def take_over(self, study: Study) -> None:
        """What the study has loaded and kept, apart from its city."""
        self.existing, self.lines.timetable = study.roles.existing, study.timetable
        self.existing_log = ReadLog(notes=list(study.today_notes), warnings=list(study.today_warnings))
        self.scenarios = dict(study.scenarios)
        self.trips_name, self.other_trips = study.trips_name, dict(study.other_trips)

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        """A workspace that shows the study's own results, without solving again."""
        workspace, edited = cls(study.problem, study.name), study.roles.edited
        workspace.settings = Settings.of(study.settings)
        if workspace.settings.method not in METHODS:
            workspace.settings.method = Settings().method
        workspace.edits = History(Draft(study.rules, edited, study.edits_began or edited))
        workspace.lines.restore(study)
        workspace.take_over(study)
        if study.solution:
            workspace.jobs.restore(*workspace.search_key(study.rules), [study.solution])
        if study.solution and study.rules and study.roles.free:
            free = Solution(
                study.roles.free, study.solution.history[:0], 0.0, study.solution.method, chains=0, agreed=0
            )
            workspace.jobs.restore(*workspace.search_key(Rules()), [free])
        if study.extra_links:
            base = study.before_extra_links()
            workspace.settings.extra_links = max(len(study.extra_links), workspace.settings.extra_links)
            beyond = (study.matching_links or ())[len(study.extra_links) :]
            workspace.growth(base, replay(base, [*study.extra_links, *beyond]))
        elif study.solution and study.matching_links:
            base = workspace.extension_base(study.solution.network)
            workspace.growth(base, replay(base, study.matching_links))
        if study.solution and study.prices:
            workspace.pricing(study.solution.network, study.prices)
        if study.resamples:
            workspace.jobs.restore(*workspace.resampling_key(), list(study.resamples))
        return workspace


def unused_name(name: str, taken: Container[str]) -> str:
    return next(free for k in count(1) if (free := name + f" ({k})" * (k > 1)) not in taken)
