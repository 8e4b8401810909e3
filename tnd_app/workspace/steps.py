"""The steps from a planner's choices to a Study. The command and the dashboard differ only in how they wait."""

from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

from tnd_app.workspace import improving, journeys, tasks
from tnd_app.workspace.jobs import Job, Jobs, Task
from tnd_app.workspace.results import Results
from tnd_core import Rules, Study
from tnd_core.analysis.confidence import main_places
from tnd_core.analysis.growth import verdicts
from tnd_core.model.network import Link
from tnd_core.model.study import Networks
from tnd_core.outputs.report.sections import chosen_parts
from tnd_core.solvers.trees.extra_links import ExtraLink

T = TypeVar("T")


class Stage(Enum):
    TREE = auto()
    TREE_WITHOUT_RULES = auto()
    MATCH = auto()
    EXTRA_LINKS = auto()
    LINES = auto()
    JOURNEYS = auto()
    CHANGES = auto()
    PRICES = auto()
    SAMPLES = auto()


@dataclass(frozen=True)
class Step(Generic[T]):
    """A task that a study needs.

    Attributes:
        title: What to show while it runs.
        wanted: How many of its results are needed.
        until: Says when its results are enough, where that is not known beforehand.
        optional: Whether the dashboard goes on if it fails.
        is_an_extra: Whether the command does too, as it was not asked for.
    """

    title: str
    jobs: Jobs
    task: Task[T]
    wanted: int = 1
    until: Callable[[list[T]], bool] | None = None
    optional: bool = False
    is_an_extra: bool = False

    def start(self) -> Job[T]:
        return self.jobs.start(self.task, self.wanted, self.until)

    def known(self) -> list[T]:
        return self.jobs.results(self.task)[: self.wanted]


class Wait(Protocol):
    def __call__(self, step: Step[T]) -> list[T]:
        """Run the step, and give the results that it has by the end."""


def build_study(results: Results, wait: Wait, awaited: Container[Stage] = tuple(Stage)) -> Study:
    """The stages that are not `awaited` start nothing, and give what is known already."""
    study = results.choices.to_study().having(results.networks(None))
    for stage, add in _STAGES.items():
        study = add(study, results, wait if stage in awaited else _known)
    return study


def known_study(results: Results) -> Study:
    """The work as it stands, for saving. This disturbs no job, so any thread may ask."""
    study, settings = build_study(results, _known), results.choices.settings
    # A study that is not finished must remember what was asked for, and not what has been found so far.
    asked = results.extra_link_count(results.extension_base(study.solution.network)) if study.solution else None
    return _with_settings(study, extra_links=settings.extra_links if asked is None else asked, fleet=settings.fleet)


def _known(step: Step[T]) -> list[T]:
    return step.known()


def _with_settings(study: Study, **settings: Any) -> Study:
    return replace(study, settings={**study.settings, **settings})


def _was_stopped(results: Results, task: Task) -> bool:
    job = results.jobs.find(task)
    return job is not None and job.stop.is_set()


def _links(steps: Iterable[ExtraLink]) -> tuple[Link, ...]:
    return tuple(step.link for step in steps)


def _tree(study: Study, results: Results, wait: Wait) -> Study:
    found = wait(Step("Searching for the best tree", results.jobs, tasks.tree_search(results.choices)))
    return replace(study, solution=found[0] if found else None)


def _tree_without_rules(study: Study, results: Results, wait: Wait) -> Study:
    # A search that the planner cut short would misstate what the rules cost.
    if not (study.rules and study.solution) or _was_stopped(results, tasks.tree_search(results.choices)):
        return study
    task = tasks.tree_search(results.choices, Rules())
    found = wait(Step("Searching without the rules, to see what they cost", results.jobs, task))
    if not found or _was_stopped(results, task):
        return study
    return study.having(Networks(free=found[0].network))


def _match(study: Study, results: Results, wait: Wait) -> Study:
    """This only finds links. The next stage puts them into the study."""
    if study.solution is None:
        return study
    base = results.extension_base(study.solution.network)
    if results.seeks_match(base):
        task, until = tasks.growth(results.choices, base), partial(results.settles_match, base)
        wait(Step("Adding links, to match today's network", results.jobs, task, wanted=0, until=until))
    return study


def _extra_links(study: Study, results: Results, wait: Wait) -> Study:
    if study.solution is None:
        return study
    base = results.extension_base(study.solution.network)
    count, needed = results.extra_link_count(base), results.extra_links_needed(base)
    tried = (
        wait(Step("Adding extra links", results.jobs, tasks.growth(results.choices, base), needed)) if needed else []
    )
    added = tried[:count]
    if count:
        study = study.having(Networks(extended=added[-1].network if added else base))
    targets = verdicts(results.choices.settings, base, tried)
    study = replace(study, extra_links=_links(added), targets=tuple(targets))
    if (matching := results.matching_steps(base)) is not None:
        study = replace(study, matching_links=_links(matching))
    return _with_settings(study, extra_links=len(added))


def _lines(study: Study, results: Results, wait: Wait) -> Study:
    if not results.choices.lines.wanted:
        return study
    plan = results.edited_plan
    if plan is None and study.solution:
        task = results.line_search(results.candidate_links(study.roles))
        found = wait(Step("Planning the lines", results.jobs, task, optional=True))
        plan = found[0] if found else None
    study = replace(study, plan=plan or results.standing_plan)
    return _with_settings(study, fleet=results.fleet, lines_on=str(results.lines_on))


def _journeys(study: Study, results: Results, wait: Wait) -> Study:
    """Today's timetable alone is judged only where the planner has brought something to judge it on."""
    given = study.door_to_door
    if given.existing is None:
        return study
    plan = journeys.plan_to_judge(study)
    if not (plan or given.proposed or given.places or given.route_counts):
        return study
    task = journeys.judging(results.choices, plan)
    found = wait(Step("Following passengers from door to door", results.jobs, task, optional=True, is_an_extra=True))
    return replace(study, judgement=found[0] if found else None)


def _changes(study: Study, results: Results, wait: Wait) -> Study:
    """The search is begun only on its own page."""
    found, redesign = improving.found_so_far(results.choices, results.jobs), study.redesign
    if not redesign.by_hand:
        return replace(study, improvement=found, chosen_changes=found and found.up_to(redesign.step))
    task = improving.choosing(results.choices, found)
    chosen = wait(Step("Making the changes by hand", results.jobs, task, optional=True, is_an_extra=True))
    return replace(study, improvement=found, chosen_changes=chosen[0] if chosen else None)


def _prices(study: Study, results: Results, wait: Wait) -> Study:
    if study.solution is None:
        return study
    tree, choices, prices_hubs = study.solution.network, results.choices, results.effort.prices_hubs
    if prices_hubs is None:
        prices_hubs = "prices" in chosen_parts(choices.settings.report_parts)
    hubs = len(main_places(tree, 0)) if prices_hubs else 0
    task = tasks.pricing(choices, tree)
    if hubs:
        wait(Step("Pricing the main hubs", results.jobs, task, hubs))
    return replace(study, prices=tuple(results.jobs.results(task)[: max(hubs, choices.priced)]))


def _samples(study: Study, results: Results, wait: Wait) -> Study:
    task = tasks.resampling(results.choices)
    if results.jobs.find(task) is None:  # it is there only if the planner asked for it
        return study
    trees = wait(Step("Resampling the trips", results.jobs, task, results.choices.settings.samples))
    return replace(study, resamples=tuple(trees))


_STAGES = {
    Stage.TREE: _tree,
    Stage.TREE_WITHOUT_RULES: _tree_without_rules,
    Stage.MATCH: _match,
    Stage.EXTRA_LINKS: _extra_links,
    Stage.LINES: _lines,
    Stage.JOURNEYS: _journeys,
    Stage.CHANGES: _changes,
    Stage.PRICES: _prices,
    Stage.SAMPLES: _samples,
}
