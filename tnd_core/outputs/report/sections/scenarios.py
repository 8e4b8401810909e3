"""Every scenario, scored on every set of trips."""

from collections.abc import Iterator

import pandas as pd

from tnd_core.analysis.scenarios import all_plans, scenario_name, scenario_scores
from tnd_core.model.notice import Notice
from tnd_core.model.study import Study
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, TextTable
from tnd_core.outputs.text import plan_comparison_findings, rule_findings, tables

_DASH = Notice("dashes", "A dash stands where there are no lines, or where not every trip of the set is carried.")


def blocks(assessment: Assessment) -> Blocks:
    study = assessment.study
    if not study.scenarios:
        return
    scores = scenario_scores(study)
    yield TextTable(tables.scores_text(scores, study.problem), of_trips=False)
    yield Paragraph(*_of_the_table(study, scores), *_of_each_scenario(study), style=Style.SMALL)


def _of_the_table(study: Study, scores: pd.DataFrame) -> Iterator[Notice | None]:
    yield plan_comparison_findings.uneven_speeds(all_plans(study))
    if scores.isna().any(axis=None):
        yield _DASH
    if any(scenario.plan for scenario in study.scenarios.values()):
        yield Notice(
            "network-and-lines",
            f"Length and passenger-{study.problem.unit} are for the network. Vehicles and minutes are for the lines, "
            "which may use other links.",
        )
    if study.other_trips and study.timetable:
        text = f"Lines keep their headways in every set, and today's are those of {study.timetable.period}."
        yield Notice("same-headways", text)


def _of_each_scenario(study: Study) -> Iterator[Notice | None]:
    for typed, scenario in study.scenarios.items():
        name = scenario_name(typed)
        if scenario.trips_name and (study.other_trips or scenario.trips_name != study.trips_name):
            yield Notice("kept-with", f"{name} was kept with the trips ‘{scenario.trips_name}’ in use.")
        yield rule_findings.broken(scenario.network, scenario.rules, f"The scenario {name} breaks its own rules")
