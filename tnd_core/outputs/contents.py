"""A study's tables, maps and charts, by the names that their files take."""

import re
from functools import cached_property
from typing import TYPE_CHECKING

import pandas as pd

from tnd_core import analysis
from tnd_core.analysis.accounts import account_table, unmatched_table
from tnd_core.analysis.growth import growth_table
from tnd_core.analysis.plans import compare_plans, judged_as, line_table, minute_gains, service_day
from tnd_core.analysis.streets import join_table, roundabout_table
from tnd_core.analysis.structure import link_table, zone_table
from tnd_core.geography import Geography
from tnd_core.network import Network, link_name
from tnd_core.outputs import gis
from tnd_core.outputs.labels import LINES_ON, PLANS, title
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.marks import Layer, drawn_geography
from tnd_core.outputs.maps.plan_layers import plan_layer
from tnd_core.outputs.maps.shading import detour_shading, gain_shading
from tnd_core.outputs.plan_findings import assumptions
from tnd_core.rules import links_of
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import replay
from tnd_core.study import Study

if TYPE_CHECKING:
    import altair as alt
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
        for number, (name, scenario) in enumerate(study.scenarios.items(), 1):
            key = "_".join(["scenario", str(number), *re.findall("[a-z0-9]+", name.lower()[:30])])
            self.titles[key] = f"Scenario: {name}"
            self.networks[key] = self.compared[self.titles[key]] = scenario.network
            if scenario.plan:
                self.titles[f"{key}_plan"] = f"Lines of the scenario: {name}"
                self.plans[f"{key}_plan"] = self.compared_plans[self.titles[key]] = judged_as(
                    scenario.plan, (study.plan or scenario.plan).service
                )
        self.design: Network | None = study.roles.design

    @property
    def geography(self) -> Geography:
        return drawn_geography(self.study.problem, self.settings)

    @cached_property
    def tables(self) -> dict[str, pd.DataFrame]:
        study, account = self.study, self.study.problem.account
        tables = {"comparison": analysis.compare(self.compared), "account_of_trips": account_table(account)}
        if account.unmatched:
            tables["unmatched_ids"] = unmatched_table(account)
        if (geography := study.problem.known.geography) and geography.streets:
            tables |= {"street_joins": join_table(study.problem), "street_detours": roundabout_table(study.problem)}
        tables["settings"] = self._settings()
        tables["detour_curves"] = analysis.detour_curves(self.compared)
        if self.design:
            tables["worst_detours"] = analysis.detours(self.design, most=WORST_PAIRS)
            tables["zone_detours"] = analysis.zone_detours(self.design)
            if today := study.roles.existing:
                tables["changes_from_today"] = analysis.link_changes(self.design, today)
                tables["zone_gains"] = analysis.zone_gains(self.design, today)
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

    @cached_property
    def tables_of_plans(self) -> dict[str, pd.DataFrame]:
        study = self.study
        tables = {"plans": compare_plans(self.compared_plans, study.operation)} if self.plans else {}
        if study.plan:
            tables["service_day"] = service_day(study.plan, study.operation)
        if study.plan and study.todays_plan:
            tables["minute_gains"] = minute_gains(study.plan, study.todays_plan)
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
        return links | {name: gis.line_features(plan, self.settings) for name, plan in self.plans.items()}

    def place_features(self) -> dict[str, "gpd.GeoDataFrame"]:
        problem, nodes = self.study.problem, {name: zone_table(network) for name, network in self.networks.items()}
        nodes |= {name: plan.boardings() for name, plan in self.plans.items()}
        points = {f"{name}_nodes": gis.node_features(self.geography, table) for name, table in nodes.items()}
        return {"zones": gis.zone_features(problem), **points}

    def _settings(self) -> pd.DataFrame:
        study, rules = self.study, self.study.rules
        unused = [] if self.settings.method == "tabu" else ["iterations", "links_tried", "tabu_length", "objective"]
        unused += [] if self.settings.target_percent else ["target_detour"]
        unused += [] if study.extra_links else ["extra_links"]
        unused += [] if study.resamples else ["samples", "sample_size"]
        unused += ["lines_on"] if study.plan else ["lines_on", "fleet", "plan_seconds"]
        unused += [] if self.settings.straight else ["straight"]
        rows = {name.replace("_", " "): value for name, value in study.settings.items() if name not in unused}
        if (base := rows.pop("extend", None)) and study.extra_links:
            rows["extra links are added to"] = title(base, self.unit)
        rows |= {f"guessed {name.replace('_', ' ')}": value for name, value in study.problem.account.guesses.items()}
        for kind, pairs in (("required", rules.required), ("forbidden", rules.forbidden)):
            rows[f"{kind} links"] = "; ".join(link_name(study.problem, link) for link in links_of(study.problem, pairs))
        rows |= {
            "barriers": len(rules.barriers) or None,
            "longest link": rules.longest_link,
            "most links at a zone": rules.max_degree,
        }
        if study.plan:
            rows["lines may use"] = LINES_ON[self.settings.lines_on]
            rows["fixed lines"] = len(study.fixed_lines) or None
        if scored := study.plan or study.todays_plan:
            rows |= assumptions(scored.service, study.operation)
        shown = [(name.capitalize(), str(value)) for name, value in rows.items() if value not in (None, "", [])]
        return pd.DataFrame(shown, columns=["setting", "value"])

    def maps(self) -> dict[str, tuple[str, Layer]]:
        """Each map's title and marks."""
        study, problem, tables = self.study, self.study.problem, self.tables
        busiest = max(network.passengers.max(initial=0) for network in self.networks.values())
        maps = {}
        for name, network in sorted(self.networks.items(), key=lambda item: item[0] != "mpkst"):
            extra = study.extra_links if name == "extended" else ()
            layer = network_layers.network_layer(network, trunk_share=self.trunk_share, extra=extra, busiest=busiest)
            ruled = name in ("mpkst", "edited", "extended")
            note = ", ignoring the rules" if study.rules and name in ("mst", "mdst") else ""
            maps[name] = (
                self.titles[name] + note,
                network_layers.rules_layer(problem, study.rules) + layer if ruled else layer,
            )
        if self.design:
            maps["zone_detours"] = (
                "Mean detour by zone",
                detour_shading(tables["zone_detours"])
                + network_layers.network_layer(self.design, trunk_share=self.trunk_share),
            )
            if "changes_from_today" in tables:
                changes = network_layers.changes_layer(self.design, tables["changes_from_today"])
                maps["changes_from_today"] = (
                    "Changes from today's network",
                    gain_shading(tables["zone_gains"], self.unit) + changes,
                )
        if study.solution and "link_confidence" in tables:
            maps["confidence"] = (
                "How firm each link is",
                network_layers.confidence_layer(study.solution.network, tables["link_confidence"]),
            )
        maps |= {name: (self.titles[name], plan_layer(plan)) for name, plan in self.plans.items()}
        if study.plan and "minute_gains" in tables:
            shades = gain_shading(tables["minute_gains"], "min") + plan_layer(study.plan, thin=True)
            maps["minute_gains"] = "Minutes gained and lost against today's lines", shades
        maps["main_flows"] = "Main flows", network_layers.flows_layer(problem)
        return maps

    def charts(self) -> dict[str, "alt.TopLevelMixin"]:
        from tnd_core.outputs.charts import bound_chart, detour_chart

        found: dict[str, alt.TopLevelMixin] = {
            f"detours_by_{weight}": detour_chart(self.tables["detour_curves"], f"share_of_{weight}").properties(
                title=f"Detours, by {weight}", width=420
            )
            for weight in ("trips", "pairs")
        }
        if "extra_links" in self.tables:
            chart = bound_chart(self.tables["extra_links"], len(self.study.extra_links), self.unit)
            found["extra_links"] = chart.properties(title="Closing in on the lower bound", width=420)
        return found
