"""The steps from a city to a Study. The command and the dashboard differ only in how they wait for each."""

from collections.abc import Callable, Container
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, Protocol, TypeVar

from tnd_app.workspace.jobs import Job
from tnd_app.workspace.line_work import Ground
from tnd_app.workspace.workspace import Workspace
from tnd_core import Rules, Study
from tnd_core.analysis.confidence import main_places
from tnd_core.analysis.growth import verdicts
from tnd_core.study import Networks

T = TypeVar("T")


@dataclass(frozen=True)
class Step(Generic[T]):
    title: str
    job: Job[T]
    wanted: int = 1
    optional: bool = False  # a study is worth having without it
    until: Callable[[list[T]], bool] | None = None  # where the number wanted is not known beforehand

    def start(self) -> None:
        self.job.want(self.wanted, self.until)

    def wait(self, seconds: float) -> bool:
        return self.job.wait(seconds, None if self.until else self.wanted)


class Wait(Protocol):
    def __call__(self, step: Step[T]) -> list[T]:
        """Run the step's job, and give the results that it has by the end."""


def without_waiting(step: Step[T]) -> list[T]:
    """Starts nothing, so the study holds what is known already."""
    return step.job.results[: step.wanted]


def build_study(workspace: Workspace, wait: Wait, awaited: Container[str] | None = None) -> Study:
    """The steps that are not `awaited` give what is known already."""
    study = workspace.own_work()
    for name, step in _STEPS.items():
        study = step(study, workspace, wait if awaited is None or name in awaited else without_waiting)
    return study


def known_study(workspace: Workspace) -> Study:
    """The work as it stands. This disturbs no job, so any thread may ask."""
    still = copy(workspace)
    still.settings, still.jobs, still.match_today = copy(workspace.settings), workspace.jobs.seen_from_outside(), False
    still.lines = copy(workspace.lines)
    still.lines.jobs = still.jobs
    study = build_study(still, without_waiting)
    as_set = {"extra_links": still.settings.extra_links, "fleet": still.lines.draft.fleet}
    return replace(study, settings={**study.settings, **as_set})


def _design(study: Study, workspace: Workspace, wait: Wait) -> Study:
    found = wait(Step("Searching for the best tree", workspace.search(study.rules)))
    return replace(study, solution=found[0] if found else None)


def _design_without_rules(study: Study, workspace: Workspace, wait: Wait) -> Study:
    # A search that the planner cut short would misstate what the rules cost.
    if not (study.rules and study.solution) or workspace.search(study.rules).stop.is_set():
        return study
    job = workspace.search(Rules())
    found = wait(Step("Searching without the rules, to see what they cost", job))
    return study.having(Networks(free=found[0].network)) if found and not job.stop.is_set() else study


def _match(study: Study, workspace: Workspace, wait: Wait) -> Study:
    if study.solution is None:
        return study
    base = workspace.extension_base(study.solution.network)
    if workspace.seeks_match(base):
        until = partial(workspace.matched, base)
        wait(Step("Adding links, to match today's network", workspace.growth(base), 0, until=until))
    match = workspace.settled_match(base)
    return replace(study, matching_links=tuple(step.link for step in match.steps) if match else None)


def _extend(study: Study, workspace: Workspace, wait: Wait) -> Study:
    if study.solution is None:
        return study
    base, settings = workspace.extension_base(study.solution.network), workspace.settings
    needed = workspace.extra_links_needed()
    tried = wait(Step("Adding extra links", workspace.growth(base), needed)) if needed else []
    added = tried[: settings.extra_links]
    if settings.extra_links:
        study = study.having(Networks(extended=added[-1].network if added else base))
    return replace(
        study,
        extra_links=tuple(step.link for step in added),
        targets=tuple(verdicts(settings, base, tried)),
        settings={**study.settings, "extra_links": len(added)},
    )


def _plan(study: Study, workspace: Workspace, wait: Wait) -> Study:
    lines = workspace.lines
    if not lines.wanted:
        return study
    found = [lines.edited] if lines.edited else []
    if study.solution and not found:
        job = lines.planning(Ground.of(study.roles, study.rules, workspace.settings.lines_on), workspace.settings)
        found = wait(Step("Planning the lines", job, optional=True))
    plan = found[0] if found else lines.standing
    return replace(study, plan=plan, settings={**study.settings, "fleet": lines.fleet})


def _resample(study: Study, workspace: Workspace, wait: Wait) -> Study:
    job = workspace.jobs.find(*workspace.resampling_key())  # there only if the planner asked for it
    trees = wait(Step("Resampling the trips", job, workspace.settings.samples)) if job else []
    return replace(study, resamples=tuple(trees))


def _price(study: Study, workspace: Workspace, wait: Wait) -> Study:
    if study.solution is None:
        return study
    job = workspace.pricing(tree := study.solution.network)
    if workspace.prices_hubs and (hubs := len(main_places(tree, 0))):
        wait(Step("Pricing the main hubs", job, hubs))
    return replace(study, prices=tuple(job.results))


_STEPS = {
    "design": _design,
    "free design": _design_without_rules,
    "match": _match,
    "extra links": _extend,
    "lines": _plan,
    "prices": _price,
    "samples": _resample,
}
