"""What `tnd solve --json` prints. docs/library.md lists its keys."""

import json
from typing import Any

import numpy as np
import pandas as pd

from tnd_core import Plan, Study, analysis
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.match import Match
from tnd_core.analysis.plans import compare_plans
from tnd_core.analysis.streets import street_length
from tnd_core.model.account import account_to_json
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import ACCESS_MINUTES, REACH_MINUTES, Judgement
from tnd_core.model.role import Role
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.report.sections.entropy import entropy_scores
from tnd_core.outputs.text.change_tables import step_table

Json = dict[str, Any]

_SEARCH = ("method", "proven", "stopped", "gap", "bound", "chains", "agreed")
_PLAN = (
    "vehicles",
    "perceived_minutes",
    "ride_minutes",
    "wait_minutes",
    "change_shares",
    "uncarried_trips",
    "vehicle_hours",
    "vehicle_km",
)


def print_json(study: Study, seconds_read: float, *, with_prices: bool) -> None:
    problem, solution = study.problem, study.solution
    assert solution is not None
    ids, totals = problem.known.ids, problem.account.totals()
    document = {
        "zones": problem.zones,
        "trips": totals,
        "lower_bound": problem.lower_bound,
        "networks": _networks(study),
        "seconds": {"read": seconds_read, "solve": solution.seconds},
        "unit": problem.unit,
        "search": {name: getattr(solution, name) for name in _SEARCH},
        "account": {name: value for name, value in account_to_json(problem.account).items() if name not in totals},
        "empty_zones": problem.empty_zone_ids,
        "extra_links": [[ids[i], ids[j]] for i, j in study.extra_links],
        "targets": study.targets,
    }
    if problem.known.names:
        document["zone_names"] = dict(zip(ids, problem.known.labels, strict=True))
    if zoning := problem.known.zoning:
        document["districts"], document["fringe"] = zoning.district_of, sorted(zoning.fringe)
    if match := Assessment.of(study).match:
        document["match_today"] = _match(match)
    if with_prices:
        rows = price_table(solution.network, study.prices)[["passenger_km", "extra_passenger_km"]].to_dict("records")
        zones = analysis.hubs(solution.network)["zone"]
        document["hub_prices"] = [{"zone": zone, **row} for zone, row in zip(zones, rows, strict=False)]
    if study.plans():
        document["plans"] = _plans(study)
    if study.judgement:
        document |= _judgement(study.judgement)
    if study.resamples:
        document["confidence"] = {
            "links": analysis.link_confidence(solution.network, study.resamples).to_dict("records"),
            "hubs": analysis.hub_confidence(solution.network, study.resamples).to_dict("records"),
        }
    print(json.dumps(_json_safe(document), allow_nan=False))


def print_judgement_json(judgement: Judgement, seconds: Json, improvement: Improvement | None) -> None:
    basis = judgement.basis
    document = _judgement(judgement) | {"seconds": seconds}
    if basis.trips:
        document["trips"] = {"used": basis.trips, "left_out": basis.left_out, "sample_size": basis.sample_size or None}
    if improvement:
        document["improvement"] = _improvement(improvement)
    print(json.dumps(_json_safe(document), allow_nan=False))


def _improvement(improvement: Improvement) -> Json:
    last = improvement.steps[-1]
    steps = step_table(improvement).to_dict("records")
    for row, step in zip(steps, improvement.steps[1:], strict=True):
        row["route_ids"] = [route_id for change in step.changes for route_id in change.edit.route_ids]
    return {
        "steps": steps,
        "expected": last.unseen and last.unseen._asdict(),
        "used": last.use._asdict(),
        "allowed": improvement.allowed._asdict(),
        "unmet": improvement.unmet,
        "fixed": dict(improvement.fixed),
        "stopped": improvement.stopped,
    }


def _judgement(judgement: Judgement) -> Json:
    timetables = judgement.figures.set_index("timetable").to_dict("index")
    for name, figures in timetables.items():
        figures["routes"] = _rows_of(judgement.routes, name)
        for row in _rows_of(judgement.access, name):
            for limit in REACH_MINUTES:
                key = "access" if limit == ACCESS_MINUTES else f"access_{limit}"
                figures.setdefault(key, {}).setdefault(row["people"], {})[row["jobs"]] = row[f"within_{limit}_minutes"]
        for row in _rows_of(judgement.coverage, name):
            figures.setdefault("coverage", {})[row.pop("group")] = row
    document: Json = {"timetables": timetables}
    if judgement.basis.proposal:
        lists = {name: getattr(judgement, name).to_dict("records") for name in ("areas", "lost_stops", "route_changes")}
        document["difference"] = {row.pop("measure"): row for row in judgement.measures.to_dict("records")} | lists
    if len(judgement.counts):
        document["route_counts"] = judgement.counts.to_dict("records")
    return document


def _rows_of(table: pd.DataFrame, timetable: str) -> list[Json]:
    if table.empty:
        return []
    return table[table["timetable"] == timetable].drop(columns="timetable").to_dict("records")


def _networks(study: Study) -> Json:
    results, scores, ids = study.results(), entropy_scores(study), study.problem.known.ids
    found = {}
    for (name, network), row in zip(results.items(), analysis.compare(results).to_dict("records"), strict=True):
        found[name] = {
            "passenger_km": network.passenger_km,
            "length_km": network.length_km,
            "links": [[ids[i], ids[j]] for i, j in network.links],
            "uncarried_trips": network.uncarried_trips,
            "compared_passenger_km": row.get("compared_passenger_km", row["passenger_km"]),
            "within_1_5": row["within_1_5"],
            "within_2_0": row["within_2_0"],
            "hubs": analysis.hubs(network)["zone"].tolist(),
        }
        if (on_streets := street_length(network)) is not None:
            found[name]["street_length_km"] = on_streets
        if scores:
            found[name]["entropy_score"] = scores[name]
    return found


def _match(match: Match) -> Json:
    first = match.first
    if first is None:
        return {"extra_links": None, "length_km": None, "passenger_km": None}
    return {"extra_links": first, "length_km": match.lengths[first], "passenger_km": match.passenger_km(first)}


def _plans(study: Study) -> Json:
    plans, found = study.plans(), {}
    for (name, plan), row in zip(plans.items(), compare_plans(plans, study.operation).to_dict("records"), strict=True):
        figures = {figure: getattr(plan, figure) for figure in _PLAN}
        figures |= {"compared_minutes": float(row["perceived_minutes"]), "yearly_cost": float(row["yearly_cost"])}
        if name == Role.EXISTING and study.timetable:
            figures["timetable"] = {
                "period": study.timetable.period,
                "vehicles": study.timetable.own_vehicles(plan.service),
                "speed_kmh": study.timetable.speed_kmh,
            }
        found[name] = figures | {"capacity_checked": plan.service.checks_capacity, "lines": _lines(plan)}
    return found


def _lines(plan: Plan) -> list[Json]:
    ids, rows = plan.problem.known.ids, plan.to_frame().drop(columns="line").to_dict("records")
    return [
        row | {"zones": [ids[zone] for zone in line.directions[0]]} for row, line in zip(rows, plan.lines, strict=True)
    ]


def _json_safe(value: Any) -> Any:
    """JSON has no NaN or infinity, and whole numbers of trips read better without a point."""
    if isinstance(value, dict):
        return {key: _json_safe(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_json_safe(item) for item in value]
    if isinstance(value, float) and not np.isfinite(value):
        return None
    if isinstance(value, float) and value.is_integer():
        return int(value)
    return value
