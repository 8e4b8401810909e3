"""What a reader must bear in mind before trusting the verdict."""

from collections.abc import Iterator

from tnd_core.analysis.accounts import SYNTHETIC_CITY
from tnd_core.model.notice import DISTRICTS, ESTIMATED_TRIPS, FRINGE, LINKS_LEFT_OUT, Notice, warnings_among
from tnd_core.model.role import Role
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph
from tnd_core.outputs.report.sections import chosen_parts
from tnd_core.outputs.text import (
    journey_findings,
    network_findings,
    plan_comparison_findings,
    plan_findings,
    rule_findings,
    structure_findings,
)

_ESTIMATED = Notice(ESTIMATED_TRIPS, "The trips are an estimate.")
_TODAY_MAY_BE_BETTER = Notice(
    "today-incomplete", "With those links, today's network could be longer, and its trips shorter, than is shown."
)
_LOADS_UNCHECKED = Notice("loads-unchecked", "It is not checked that the passengers fit into the vehicles.")
_NOT_PRICED = Notice(
    "not-priced", "The hubs are not priced, as this scenario is not built on the present best tree and rules."
)
_STRAIGHT = Notice("straight-lines", "Distances are straight lines between the zones' centres, not along the streets.")
_FIXED_TRIPS = Notice("fixed-trips", "The trips are taken as given: a better or worse service does not change them.")


def blocks(assessment: Assessment) -> Blocks:
    study = assessment.study
    of_the_files = dict.fromkeys(_of_the_files(study))  # two files can give the same summary
    for notice in (*of_the_files, *_of_the_rules(assessment), *_of_the_lines(assessment)):
        yield Paragraph(notice)
    if assessment.judgement:
        told = {notice.code for notice in of_the_files}
        yield from (
            Paragraph(each) for each in journey_findings.cautions(assessment.judgement) if each.code not in told
        )
    about_a_scenario = assessment.proposal and assessment.proposal.is_scenario
    if about_a_scenario and not study.solution and "prices" in chosen_parts(assessment.settings.report_parts):
        yield Paragraph(_NOT_PRICED)
    if study.problem.known.geodesic:
        yield Paragraph(_STRAIGHT)
    if not (assessment.of_plans or assessment.judges_a_proposal):
        yield Paragraph(network_findings.FREE_TRANSFERS)
    yield Paragraph(_FIXED_TRIPS)


def _of_the_files(study: Study) -> Iterator[Notice]:
    account = study.problem.account
    if account.synthetic:
        yield SYNTHETIC_CITY
    if account.estimated:
        yield from [notice for notice in account.notices if notice.code == ESTIMATED_TRIPS] or [_ESTIMATED]
    if thin := structure_findings.thin_trips(study.problem):
        yield thin
    yield from (notice for notice in account.notices if notice.code in (DISTRICTS, FRINGE))
    for notice in warnings_among(account.notices):
        yield Notice(notice.code, f"About the files: {notice.summary}")
    for notice in warnings_among(study.today_notices):
        yield Notice(notice.code, f"About today's network: {notice.summary}")
    if any(notice.code == LINKS_LEFT_OUT for notice in study.today_notices):
        yield _TODAY_MAY_BE_BETTER


def _of_the_rules(assessment: Assessment) -> Iterator[Notice | None]:
    study, proposal = assessment.study, assessment.proposal
    edited = proposal.value if proposal and proposal.name == Role.EDITED else None
    yield rule_findings.rules_summary(study.problem, study.rules)
    yield from rule_findings.rule_warnings(study.problem, study.rules, edited)


def _of_the_lines(assessment: Assessment) -> Iterator[Notice]:
    study, plans = assessment.study, assessment.of_plans
    plan = plans.design.value if plans else study.plan
    if plan is None:
        return
    if plans is None:  # otherwise they stand beside the verdict
        yield from plan_findings.broken_limits(plan, assessment.settings.fleet, study.rules)
    if assessment.judges_the_lines:
        plans = None  # the rest is about the sketch's verdict
    if plans and study.timetable and Role.EXISTING in (plans.design.name, plans.baseline.name):
        yield plan_comparison_findings.todays_period(study.timetable)
    if plans:
        yield plan_findings.perceived(plan.service)
    if not plan.service.checks_capacity:
        yield _LOADS_UNCHECKED
