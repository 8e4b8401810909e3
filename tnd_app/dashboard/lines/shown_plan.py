"""The plan that the Lines page shows."""

from dataclasses import dataclass

from tnd_app.dashboard import progress
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.steps import Stage
from tnd_app.workspace.tasks import CandidateLinks
from tnd_app.workspace.workspace import Workspace
from tnd_core import Network, Plan, TndError
from tnd_core.model.role import Role

_PATIENCE = 0.6  # seconds before the best plan so far is shown


@dataclass(frozen=True)
class ShownPlan:
    """The plan on screen, and how it came about.

    Attributes:
        plan: None until a search has found its first.
        links: Those that lines may use.
        design: The network whose trunk the lines are held against.
        search: The job, while it runs.
        error: Why the search failed, if it did. The plan is then the one that was shown before.
        cut_short: Whether the planner or the clock ended the search.
    """

    plan: Plan | None
    links: CandidateLinks
    design: Network
    search: Job[Plan] | None = None
    error: TndError | None = None
    cut_short: bool = False


def shown_plan(workspace: Workspace) -> ShownPlan:
    """The planner's own lines, or else the search's. This starts that search."""
    results, tree = workspace.results, progress.wait_for_tree().network
    networks = results.networks(tree)
    if results.lines_on == Role.EXTENDED:
        networks = progress.wait_for_study([Stage.MATCH, Stage.EXTRA_LINKS]).roles
    links, design = results.candidate_links(networks), networks.design or tree
    if plan := results.edited_plan:
        workspace.memo.last_plan = plan
        return ShownPlan(plan, links, design)

    job = workspace.jobs.start(results.line_search(links))
    try:
        done = job.wait(0 if job.preview else _PATIENCE)
    except TndError as error:
        return ShownPlan(results.standing_plan, links, design, error=error)
    plan = job.results[0] if done else job.preview or results.standing_plan
    if plan != workspace.memo.last_plan:
        workspace.view.line = None  # a search numbers its lines anew
    workspace.memo.last_plan = plan
    cut_short = done and (job.stop.is_set() or workspace.settings.plan_seconds is not None)
    return ShownPlan(plan, links, design, search=None if done else job, cut_short=cut_short)
