"""What a study's first page is about.

It is about changes to today's timetable where there are any. Failing that, it is about a proposed feed, or planned
lines that beat today's timetable. Otherwise it is about the network.
"""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from tnd_core.analysis.accounts import SYNTHETIC_CITY
from tnd_core.model.notice import ESTIMATED_TRIPS, SYNTHETIC_TIMETABLE, TRIPS_DROPPED, Notice
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.first_page.content import FirstPage
from tnd_core.outputs.report.first_page.networks import NETWORK_TITLE, beside_today, extra_links, long_term, of_network
from tnd_core.outputs.report.first_page.timetables import leads, of_changes, of_judgement
from tnd_core.outputs.text import (
    change_findings,
    plan_findings,
)


def of_study(assessment: Assessment) -> FirstPage:
    study, judgement, changes = assessment.study, assessment.judgement, assessment.study.chosen_changes
    proposal = assessment.proposal or next(iter(assessment.networks.values()))
    if changes and changes.changes:
        # The study's judgement is of some other proposal, if of any.
        page = of_changes(changes, judgement and replace(judgement, route_changes=pd.DataFrame()))
    elif judgement and leads(judgement):
        page = of_judgement(judgement)
        if judgement.basis.planned_vehicles and study.plan:
            broken = plan_findings.broken_limits(study.plan, assessment.settings.fleet, study.rules)
            page = replace(page, how_sure=[*broken, *page.how_sure])
    else:
        page = of_network(assessment, proposal)
    if page.subject != NETWORK_TITLE:
        further_on = [long_term(assessment, proposal.value), extra_links(assessment)]
        page = replace(page, further_on=[*further_on, beside_today(assessment)] if any(further_on) else [])
    if study.improvement and (nothing := change_findings.nothing_found(study.improvement)):
        text = f"We also searched today's timetable. {nothing.summary}"
        page = replace(page, further_on=[Notice(nothing.code, text), *page.further_on])
    return replace(page, how_sure=[*_about_the_data(assessment), *page.how_sure])


def _about_the_data(assessment: Assessment) -> Iterator[Notice]:
    study = assessment.study
    if study.problem.account.synthetic:
        yield SYNTHETIC_CITY
    grave = (TRIPS_DROPPED, SYNTHETIC_TIMETABLE)
    yield from (notice for notice in (*study.problem.account.notices, *study.today_notices) if notice.code in grave)
    if study.problem.account.estimated:
        yield Notice(ESTIMATED_TRIPS, "The trips are an estimate, and were not recorded from end to end.")
