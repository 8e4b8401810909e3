"""A study's tables, by the names that their files take."""

from collections.abc import Iterator

import pandas as pd

from tnd_core import analysis
from tnd_core.analysis.accounts import account_table, unmatched_table
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.districts import district_table
from tnd_core.analysis.growth import growth_table
from tnd_core.analysis.pairs import trip_table
from tnd_core.analysis.plans import compare_plans, line_table, service_day
from tnd_core.analysis.scenarios import scenario_scores
from tnd_core.analysis.streets import join_table, roundabout_table
from tnd_core.analysis.structure import link_table
from tnd_core.model.role import Role
from tnd_core.outputs.assessment import Assessment, Comparison
from tnd_core.outputs.files.journey_files import change_tables, judgement_tables
from tnd_core.outputs.text.settings_table import settings_table
from tnd_core.outputs.text.tables import for_a_file

NamedTables = Iterator[tuple[str, pd.DataFrame]]

_WORST_PAIRS = 1000


def study_tables(assessment: Assessment) -> dict[str, pd.DataFrame]:
    """With the headings that people read, and zones' names beside their ids."""
    study = assessment.study
    tables = [("comparison", fair_comparison(assessment.network_rows()))]
    for group in (_of_the_city, _of_the_design, _of_the_searches, _of_each_network, _of_the_plans):
        tables += group(assessment)
    if study.judgement:
        tables += judgement_tables(study.judgement).items()
    tables += change_tables(study.chosen_changes).items()
    tables.append(("trips_between_zones", trip_table(study.problem)))
    trips_name = study.trips_name if study.other_trips else None
    return {name: for_a_file(table, study.problem, trips_name) for name, table in tables}


def _of_the_city(assessment: Assessment) -> NamedTables:
    problem = assessment.study.problem
    yield "account_of_trips", account_table(problem.account)
    if problem.known.zoning:
        yield "districts", district_table(problem)
    if problem.account.unmatched:
        yield "unmatched_ids", unmatched_table(problem.account)
    if problem.known.geography and problem.known.geography.streets:
        yield "street_joins", join_table(problem)
        yield "street_detours", roundabout_table(problem)
    yield "settings", settings_table(assessment.study)


def _of_the_design(assessment: Assessment) -> NamedTables:
    networks = assessment.networks
    yield "detour_curves", analysis.detour_curves(assessment.network_rows())
    design = networks.get(Role.EDITED) or networks.get(Role.MPKST)
    if design is None:
        return
    yield "worst_detours", analysis.detours(design.value, most=_WORST_PAIRS)
    yield "zone_detours", analysis.zone_detours(design.value)
    for prefix, network in (("", design), ("extended_", networks.get(Role.EXTENDED))):
        if network and Role.EXISTING in networks:
            against_today = Comparison(network, networks[Role.EXISTING])
            yield f"{prefix}changes_from_today", against_today.link_changes
            yield f"{prefix}zone_gains", against_today.difference.zones


def _of_the_searches(assessment: Assessment) -> NamedTables:
    study = assessment.study
    if assessment.match:
        yield "fair_match", assessment.match.curve(len(study.extra_links))
    if study.prices and study.solution:
        yield "prices", price_table(study.solution.network, study.prices)
    if study.scenarios:
        yield "scenarios", scenario_scores(study)
    if study.extra_links:
        base = study.before_extra_links()
        yield "extra_links", growth_table(base, assessment.extra_steps)
    if study.resamples and study.solution:
        yield "link_confidence", analysis.link_confidence(study.solution.network, study.resamples)
        yield "hub_confidence", analysis.hub_confidence(study.solution.network, study.resamples)


def _of_each_network(assessment: Assessment) -> NamedTables:
    for network in assessment.networks.values():
        yield f"{network.file_name}_links", link_table(network.value, assessment.settings.trunk_share)
        yield f"{network.file_name}_hubs", analysis.hubs(network.value)


def _of_the_plans(assessment: Assessment) -> NamedTables:
    study = assessment.study
    if assessment.plans:
        yield "plans", compare_plans(assessment.plan_rows(), study.operation)
    if study.plan:
        yield "service_day", service_day(study.plan, study.operation)
    if assessment.of_plans:
        yield "minute_gains", assessment.of_plans.difference.zones
    for plan in assessment.plans.values():
        yield f"{plan.file_name}_lines", line_table(plan.value)
        yield f"{plan.file_name}_loads", plan.value.loads()
        yield f"{plan.file_name}_zones", plan.value.boardings()
