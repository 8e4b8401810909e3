"""A study's tables and GIS layers, by the names that their files take."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from tnd_core import analysis
from tnd_core.analysis.accounts import account_table, unmatched_table
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.difference import Difference
from tnd_core.analysis.growth import growth_table
from tnd_core.analysis.match import Match
from tnd_core.analysis.pairs import trip_table
from tnd_core.analysis.plans import compare_plans, judged_as, line_table, service_day
from tnd_core.analysis.scenarios import scenario_name, scenario_scores
from tnd_core.analysis.streets import join_table, roundabout_table
from tnd_core.analysis.structure import link_table, zone_table
from tnd_core.geography import Geography
from tnd_core.network import Network
from tnd_core.outputs import gis
from tnd_core.outputs.labels import PLANS, title, trips_in_use
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.settings_table import settings_table
from tnd_core.outputs.tables import for_a_file, with_names
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import replay
from tnd_core.study import Study

if TYPE_CHECKING:
    import geopandas as gpd

WORST_PAIRS = 1000


class Contents:
    def __init__(self, study: Study) -> None:
        self.study, self.unit = study, study.problem.unit
        self.settings = Settings.of(study.settings)
        self.trunk_share = self.settings.trunk_share
        results = study.results() or ({"lines": study.plan.network} if study.plan else {})
        self.plans = {f"{name}_plan": plan for name, plan in study.plans().items()}  # by file name
        self.compared_plans = study.plans()
        self.titles = {name: title(name, self.unit) for name in results}
        self.titles |= {f"{name}_plan": PLANS[name] for name in study.plans()}
        self.networks = dict(results)  # by file name
        self.compared = dict(results)  # by the name shown
        self.rules = dict.fromkeys(("mpkst", "edited", "extended"), study.rules)  # by file name
        subjects = {name: name for name in results if name != "existing"}
        for number, (name, scenario) in enumerate(study.scenarios.items(), 1):
            key = "_".join(["scenario", str(number), *re.findall("[a-z0-9]+", name.lower()[:30])])
            self.titles[key], subjects[scenario_name(name)] = f"The scenario {scenario_name(name)}", key
            self.networks[key] = self.compared[f"Scenario: {name}"] = scenario.network
            self.rules[key] = scenario.rules
            if scenario.plan:
                self.titles[f"{key}_plan"] = f"Lines of the scenario: {name}"
                plan = self.plans[f"{key}_plan"] = judged_as(scenario.plan, (study.plan or scenario.plan).service)
                if plan != study.plan:
                    self.compared_plans[f"Scenario: {name}"] = plan
        self.design: Network | None = study.roles.design
        self.proposal = subjects.get(self.settings.subject, study.proposal)
        self.about_a_scenario = self.proposal is not None and self.proposal not in results
        self.baseline = next((name for name in ("existing", "mst") if name in results), None)
        self.trips_in_use = trips_in_use(study.trips_name, study.service.trip_hours)

    @property
    def proposed(self) -> Network | None:
        return self.networks.get(self.proposal or "")

    @cached_property
    def difference(self) -> Difference | None:
        """The proposal against today or, failing that, against the shortest tree."""
        if self.proposal and self.baseline:
            return Difference(self.networks[self.proposal], self.networks[self.baseline])
        return None

    @cached_property
    def plan_difference(self) -> Difference | None:
        study = self.study
        return Difference(study.plan, study.todays_plan) if study.plan and study.todays_plan else None

    @property
    def base(self) -> str:
        """The network that extra links are added to."""
        return self.settings.extend if self.settings.extend in self.networks else "mpkst"

    @cached_property
    def match(self) -> Match | None:
        links, today, base = self.study.matching_links, self.study.roles.existing, self.networks.get(self.base)
        return Match(base, replay(base, links), today) if base and today and links is not None else None

    @property
    def geography(self) -> Geography:
        return drawn_geography(self.study.problem, self.settings)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        study, account = self.study, self.study.problem.account
        tables = {"comparison": fair_comparison(self.compared), "account_of_trips": account_table(account)}
        if account.unmatched:
            tables["unmatched_ids"] = unmatched_table(account)
        if (geography := study.problem.known.geography) and geography.streets:
            tables |= {"street_joins": join_table(study.problem), "street_detours": roundabout_table(study.problem)}
        tables["settings"] = settings_table(study)
        tables["detour_curves"] = analysis.detour_curves(self.compared)
        if self.design:
            tables["worst_detours"] = analysis.detours(self.design, most=WORST_PAIRS)
            tables["zone_detours"] = analysis.zone_detours(self.design)
            if today := study.roles.existing:
                for prefix, network in (("", self.design), ("extended_", study.roles.extended)):
                    if network:
                        against = Difference(network, today)
                        tables |= {f"{prefix}changes_from_today": against.links, f"{prefix}zone_gains": against.zones}
        if self.match:
            tables["fair_match"] = self.match.curve(len(study.extra_links))
        if study.prices and study.solution:
            tables["prices"] = price_table(study.solution.network, study.prices)
        if study.scenarios:
            tables["scenarios"] = scenario_scores(study)
        if study.extra_links:
            base = study.before_extra_links()
            tables["extra_links"] = growth_table(base, replay(base, study.extra_links))
        if study.resamples and study.solution:
            tables["link_confidence"] = analysis.link_confidence(study.solution.network, study.resamples)
            tables["hub_confidence"] = analysis.hub_confidence(study.solution.network, study.resamples)
        for name, network in self.networks.items():
            tables[f"{name}_links"], tables[f"{name}_hubs"] = (
                link_table(network, self.trunk_share),
                analysis.hubs(network),
            )
        return tables | self.tables_of_plans

    def tables_for_files(self, most_rows: float = np.inf) -> dict[str, pd.DataFrame]:
        study = self.study
        tables = self.tables | {"trips_between_zones": trip_table(study.problem)}
        trips_name = study.trips_name if study.other_trips else None
        return {
            name: for_a_file(table, study.problem, trips_name)
            for name, table in tables.items()
            if len(table) <= most_rows
        }

    @cached_property
    def tables_of_plans(self) -> dict[str, pd.DataFrame]:
        study = self.study
        tables = {"plans": compare_plans(self.compared_plans, study.operation)} if self.plans else {}
        if study.plan:
            tables["service_day"] = service_day(study.plan, study.operation)
        if self.plan_difference:
            tables["minute_gains"] = self.plan_difference.zones
        for name, plan in self.plans.items():
            tables |= {
                f"{name}_lines": line_table(plan),
                f"{name}_loads": plan.loads(),
                f"{name}_zones": plan.boardings(),
            }
        return tables

    @cached_property
    def line_features(self) -> dict[str, "gpd.GeoDataFrame"]:
        links = {name: gis.link_features(network, self.settings) for name, network in self.networks.items()}
        lines = {name: gis.line_features(plan, self.settings) for name, plan in self.plans.items()}
        return self._with_trips_name(links | lines)

    def place_features(self) -> dict[str, "gpd.GeoDataFrame"]:
        problem, nodes = self.study.problem, {name: zone_table(network) for name, network in self.networks.items()}
        nodes |= {name: plan.boardings() for name, plan in self.plans.items()}
        points = {
            f"{name}_nodes": gis.node_features(self.geography, with_names(table, problem, beside_ids=True))
            for name, table in nodes.items()
        }
        figures = {"trips": pd.Series(problem.demand.sum(axis=0) + problem.demand.sum(axis=1))}
        if self.proposal:
            figures["mean_detour"] = analysis.zone_detours(self.networks[self.proposal])["mean_detour"]
        if self.difference:
            figures["gain_km" if self.baseline == "existing" else "gain_km_against_mst"] = self.difference.gains
        if self.plan_difference:
            figures["gain_minutes"] = self.plan_difference.gains
        return self._with_trips_name({"zones": gis.zone_features(problem).assign(**figures), **points})

    def _with_trips_name(self, layers: dict[str, "gpd.GeoDataFrame"]) -> dict[str, "gpd.GeoDataFrame"]:
        told = {"trips_set": self.study.trips_name} if self.study.other_trips else {}
        return {name: layer.assign(**told) for name, layer in layers.items()}
