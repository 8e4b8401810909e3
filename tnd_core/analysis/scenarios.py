"""Every scenario, scored on every set of trips."""

from dataclasses import replace

import numpy as np
import pandas as pd

from tnd_core.analysis.plans import judged_as
from tnd_core.errors import InputError
from tnd_core.model.network import Network
from tnd_core.model.plan import Plan
from tnd_core.model.role import Role
from tnd_core.model.rules import by_position
from tnd_core.model.settings import Settings
from tnd_core.model.study import Networks, Study


def scenario_name(name: str) -> str:
    """In quotes, so that it cannot be taken for one of the study's own networks."""
    return f"‘{name}’"


def all_networks(study: Study) -> dict[str, Network]:
    return study.results() | {scenario_name(name): kept.network for name, kept in study.scenarios.items()}


def all_plans(study: Study) -> dict[str, Plan]:
    """With one view of waiting and transfers for them all."""
    service, scenarios = study.plan.service if study.plan else study.service, study.scenarios.items()
    return study.plans() | {scenario_name(name): judged_as(kept.plan, service) for name, kept in scenarios if kept.plan}


def about_its_subject(study: Study) -> Study:
    """Where a report is about a scenario, that scenario's own rules and lines stand in for the work in progress. What
    was found about the tree stays only if the scenario is built on that tree."""
    settings = Settings.of(study.settings)
    subject = settings.subject
    kept = next((kept for name, kept in study.scenarios.items() if scenario_name(name) == subject), None)
    if kept is None:
        return study
    tree, roles = study.solution, study.roles
    same_rules = by_position(study.problem, kept.rules) == by_position(study.problem, study.rules)
    if not (tree and same_rules and set(tree.network.links) <= set(kept.network.links)):
        study = replace(study, solution=None, prices=(), resamples=(), matching_links=None)
    if roles.edited and settings.extend == Role.EDITED:
        study = replace(study, matching_links=None)
    return replace(
        study,
        rules=kept.rules,
        settings={**study.settings, "fleet": None},
        networks=Networks(roles.mst, roles.mdst, existing=roles.existing).named(),
        extra_links=(),
        targets=(),
        plan=all_plans(study).get(subject),
        fixed_lines=(),
    )


def scenario_scores(study: Study) -> pd.DataFrame:
    """One row for each set of trips and each scenario, with today's first. A figure is blank unless it covers the
    whole set."""
    rows = []
    for trips in sorted([study.trips_name, *study.other_trips]):
        try:
            scored = study.with_trips(trips)
        except InputError:  # the distances do not reach its zones, as choosing that set will tell
            continue
        networks, plans = all_networks(scored), all_plans(scored)
        for name in (Role.EXISTING, *map(scenario_name, study.scenarios)):
            if network := networks.get(name):
                total = np.nan if network.uncarried_trips else network.passenger_km
                row = {"set_of_trips": trips, "network": name, "length_km": network.length_km, "passenger_km": total}
                row["uncarried_trips"] = network.uncarried_trips
                if plan := plans.get(name):
                    row["vehicles"], row["lines_length_km"] = plan.vehicles, plan.network.length_km
                    row["perceived_minutes"] = np.nan if plan.uncarried_trips else plan.perceived_minutes
                    row["uncarried_by_lines"] = plan.uncarried_trips
                rows.append(row)
    return pd.DataFrame(rows)
