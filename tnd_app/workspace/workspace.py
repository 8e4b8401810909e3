"""One planner's work on one study: the choices with their history, the jobs, and what is on screen."""

import secrets
from dataclasses import replace

from tnd_app.workspace import improving, journeys, tasks
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.history import History
from tnd_app.workspace.jobs import Jobs
from tnd_app.workspace.results import Effort, Memo, Results
from tnd_app.workspace.view import View
from tnd_core import Problem, Rules, Study
from tnd_core.model.settings import Settings
from tnd_core.model.solution import Solution
from tnd_core.model.street_map import StreetMap
from tnd_core.outputs.text.labels import trips_in_use
from tnd_core.solvers.trees.extra_links import replay

_MOST_PROBLEMS = 4  # that undo keeps: each holds arrays with a cell for every pair of zones


class Workspace:
    """The study changes only through `edit`, `rebase` and the history's undo and redo."""

    def __init__(self, choices: Choices, effort: Effort | None = None) -> None:
        self.history = History(choices)
        self.jobs = Jobs()
        self.view = View()
        self.memo = Memo()
        self.effort = effort or Effort()
        self.key = secrets.token_hex(4)  # in widgets' keys, which a page can bring along from an earlier server

    @classmethod
    def of(cls, study: Study) -> "Workspace":
        """A workspace that shows the study's own results, without solving again."""
        workspace = cls(Choices.of(study))
        workspace._restore_results(study)
        return workspace

    @property
    def choices(self) -> Choices:
        return self.history.now

    @property
    def results(self) -> Results:
        return Results(self.choices, self.jobs, self.memo, self.effort)

    def edit(self, label: str, choices: Choices, *, dragged: bool = False) -> None:
        """Make one step that can be undone. `label` names it for the planner."""
        self.history.change(label, choices, dragged=dragged)

    def rebase(self, label: str, study: Study) -> None:
        """Go on with the same work on other trips, distances or names, as one step. `rebasing.py` makes the study."""
        old, new = self.choices, Choices.of(study)
        lines = replace(new.lines, wanted=old.lines.wanted)
        self.jobs.rest()
        self.edit(label, replace(new, lines=lines, match_today=old.match_today))
        self._restore_results(study)
        self.view.line = None
        if not {self.view.origin, self.view.destination} <= {None, *study.problem.known.ids}:
            self.view.origin = self.view.destination = None
        self.history.forget_oldest_until(lambda steps: len({each.problem for each in steps}) <= _MOST_PROBLEMS)
        self.jobs.keep_only({each.problem for each in self.history.values()})

    def _restore_results(self, study: Study) -> None:
        choices, jobs, solution = self.choices, self.jobs, study.solution
        if study.resamples:
            jobs.restore(tasks.resampling(choices), study.resamples)
        if study.extra_links:
            base = study.before_extra_links()
            beyond = (study.matching_links or ())[len(study.extra_links) :]
            jobs.restore(tasks.growth(choices, base), replay(base, [*study.extra_links, *beyond]))
        if study.judgement:
            jobs.restore(journeys.judging(choices, journeys.plan_to_judge(study)), [study.judgement])
        if study.improvement:
            jobs.restore(improving.searching(choices), [study.improvement])
        if study.chosen_changes:
            jobs.restore(improving.choosing(choices, study.improvement), [study.chosen_changes])
        if solution is None:
            return
        jobs.restore(tasks.tree_search(choices), [solution])
        if study.rules and study.roles.free:
            free = Solution(study.roles.free, solution.history[:0], 0.0, solution.method, chains=0, agreed=0)
            jobs.restore(tasks.tree_search(choices, Rules()), [free])
        if study.matching_links and not study.extra_links:
            base = self.results.extension_base(solution.network)
            jobs.restore(tasks.growth(choices, base), replay(base, study.matching_links))
        if study.prices:
            jobs.restore(tasks.pricing(choices, solution.network), study.prices)

    # Short ways to the choices that most pages read

    @property
    def problem(self) -> Problem:
        return self.choices.problem

    @property
    def rules(self) -> Rules:
        return self.choices.rules

    @property
    def settings(self) -> Settings:
        return self.choices.settings

    @property
    def streets(self) -> StreetMap | None:
        geography = self.problem.known.geography
        return geography.streets if geography else None

    @property
    def trips_in_use(self) -> str:
        return trips_in_use(self.choices.trips_name, self.choices.service.trip_hours)
