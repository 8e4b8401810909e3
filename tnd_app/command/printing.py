"""What `tnd solve` prints: results on standard output, remarks on standard error."""

import json
import sys
from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from tnd_core import Plan, Study, analysis, entropy_score
from tnd_core.analysis.accounts import account_remarks, account_table, unmatched_table
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.growth import growth_table
from tnd_core.analysis.plans import compare_plans, line_table
from tnd_core.analysis.scenarios import scenario_scores
from tnd_core.errors import counted
from tnd_core.inputs.read_log import ReadLog
from tnd_core.outputs import answer, findings, labels, plan_findings, tables
from tnd_core.outputs.contents import Contents
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import replay

_LISTED = 10


def print_remarks(study: Study, existing: ReadLog, warnings: list[str], *, findings_too: bool) -> None:
    """`findings_too` adds what a reader of the JSON must know about its plans."""
    account = study.problem.account
    lines = [
        f"Guessed{about}: " + "; ".join(f"--{option.replace('_', '-')} {value}" for option, value in guesses.items())
        for about, guesses in (("", account.guesses), (" for today's network", existing.guesses))
        if guesses
    ]
    lines += [f"Note: {note}" for note in (*account_remarks(account), *existing.notes)]
    lines += [f"Note: {note}" for note in plan_findings.of_study(study) if findings_too]
    lines += [f"WARNING: {warning}" for warning in (*account.warnings, *existing.warnings, *warnings)]
    print(*lines, sep="\n", file=sys.stderr)


def _entropy_scores(study: Study) -> dict[str, float]:
    settings = Settings.of(study.settings)
    if settings.entropy_lambda is None and settings.objective != "entropy":
        return {}
    return {name: entropy_score(network, settings.entropy_lambda) for name, network in study.results().items()}


def print_json(study: Study, seconds_read: float, *, with_prices: bool) -> None:
    assert study.solution is not None
    problem, solution, results, scores = study.problem, study.solution, study.results(), _entropy_scores(study)
    ids, account = problem.known.ids, problem.account
    networks = {
        row["network"]: {
            "passenger_km": (network := results[row["network"]]).passenger_km,
            "length_km": network.length_km,
            "links": [[ids[i], ids[j]] for i, j in network.links],
            "uncarried_trips": network.uncarried_trips,
            "compared_passenger_km": row.get("compared_passenger_km", row["passenger_km"]),
            "within_1_5": row["within_1_5"],
            "within_2_0": row["within_2_0"],
            "hubs": analysis.hubs(network)["zone"].tolist(),
            **({"entropy_score": scores[row["network"]]} if scores else {}),
        }
        for row in analysis.compare(results).to_dict("records")
    }
    search = {
        name: getattr(solution, name) for name in ("method", "proven", "stopped", "gap", "bound", "chains", "agreed")
    }
    document = {
        "zones": problem.zones,
        "trips": account.totals(),
        "lower_bound": problem.lower_bound,
        "networks": networks,
        "seconds": {"read": seconds_read, "solve": solution.seconds},
        "unit": problem.unit,
        "search": search,
        "account": {name: value for name, value in asdict(account).items() if name not in account.totals()},
        "empty_zones": problem.empty_zone_ids,
        "extra_links": [[ids[i], ids[j]] for i, j in study.extra_links],
        "targets": study.targets,
    }
    if problem.known.names:
        document["zone_names"] = dict(zip(ids, problem.known.labels, strict=True))
    if match := Contents(study).match:
        first = match.first
        figures = (
            {} if first is None else {"length_km": match.lengths[first], "passenger_km": match.passenger_km(first)}
        )
        document["match_today"] = {"extra_links": first, "length_km": None, "passenger_km": None} | figures
    if with_prices:
        rows = price_table(solution.network, study.prices)[["passenger_km", "extra_passenger_km"]].to_dict("records")
        zones = analysis.hubs(solution.network)["zone"]
        document["hub_prices"] = [{"zone": zone, **row} for zone, row in zip(zones, rows, strict=False)]
    if plans := study.plans():
        document["plans"] = {name: _plan_figures(plan, plans, study) for name, plan in plans.items()}
    if study.resamples:
        document["confidence"] = {
            "links": analysis.link_confidence(solution.network, study.resamples).to_dict("records"),
            "hubs": analysis.hub_confidence(solution.network, study.resamples).to_dict("records"),
        }
    print(json.dumps(_plain(document), allow_nan=False))


def _plan_figures(plan: Plan, compared: dict[str, Plan], study: Study) -> dict[str, Any]:
    ids, shared = study.problem.known.ids, compare_plans(compared, study.operation).set_index("plan")
    row = shared.loc[next(name for name, other in compared.items() if other is plan)]
    names = ("vehicles", "perceived_minutes", "ride_minutes", "wait_minutes", "change_shares", "uncarried_trips")
    figures = {name: getattr(plan, name) for name in (*names, "vehicle_hours", "vehicle_km")}
    figures |= {"compared_minutes": float(row["perceived_minutes"]), "yearly_cost": float(row["yearly_cost"])}
    if plan is study.todays_plan and study.timetable:
        own = {"vehicles": study.timetable.own_vehicles(plan.service), "speed_kmh": study.timetable.speed_kmh}
        figures["timetable"] = {"period": study.timetable.period, **own}
    rows = plan.to_frame().drop(columns="line").to_dict("records")
    lines = [
        row | {"zones": [ids[zone] for zone in line.directions[0]]} for row, line in zip(rows, plan.lines, strict=True)
    ]
    return figures | {"capacity_checked": plan.service.checks_capacity, "lines": lines}


def _plain(value: Any) -> Any:
    """JSON has no NaN or infinity, and whole numbers of trips read better without a point."""
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float):
        return None if not np.isfinite(value) else int(value) if value.is_integer() else value
    return value


def print_tables(study: Study, written: list[Path]) -> None:
    assert study.solution is not None
    problem, results, unit = study.problem, study.results(), study.problem.unit
    contents = Contents(study)
    console = Console(markup=False, highlight=False, emoji=False)
    if not console.is_terminal:
        console.width = 140

    def show(title: str, text: pd.DataFrame) -> None:
        columns = [
            Column(Text(name), justify="right" if tables.holds_figures(text[name]) else "left", overflow="fold")
            for name in text
        ]
        table = Table(*columns, box=box.SIMPLE_HEAD)
        for row in text.to_numpy().tolist():
            table.add_row(*map(Text, row))
        console.print(Text(title, style="bold"), table)

    show(
        f"{study.name}: {problem.zones:,} zones. {contents.trips_in_use}",
        tables.as_text(account_table(problem.account), problem),
    )
    if problem.account.unmatched:
        title = (
            f"{counted(len(problem.account.unmatched), 'unmatched id')}; --aliases can match them, and --json lists all"
        )
        show(title, tables.as_text(unmatched_table(problem.account).head(_LISTED), problem))
    comparison = fair_comparison(
        results | {f"Scenario: {name}": kept.network for name, kept in study.scenarios.items()}
    )
    if scores := _entropy_scores(study):
        comparison["entropy_score"] = comparison["network"].map(scores)
    show(labels.acronyms(unit), tables.comparison_text(comparison, problem))
    show("Main hubs of the tree", tables.as_text(analysis.hubs(study.solution.network).head(5), problem))
    if study.extra_links:
        base = study.before_extra_links()
        show("Extra links", tables.as_text(growth_table(base, replay(base, study.extra_links))[1:], problem))
    if study.resamples:
        for title, table in (("Hubs", analysis.hub_confidence), ("The least certain links", analysis.link_confidence)):
            found = table(study.solution.network, study.resamples).head(_LISTED)
            show(f"{title}, over {len(study.resamples)} samples", tables.as_text(found, problem))

    lines = findings.of_study(study, results)
    if study.prices:
        show("The best tree without each", tables.as_text(price_table(study.solution.network, study.prices), problem))
        lines.append(answer.price_caveat(study.solution.network, study.prices))
    if study.other_trips and study.scenarios:
        show("Scenarios, on every set of trips", tables.scores_text(scores_of_all := scenario_scores(study), problem))
        lines += [text for text in findings.scores_remarks(study, scores_of_all) if text not in lines]
    if study.roles.existing and contents.difference and contents.proposal:
        lines.append(
            answer.verdict(contents.difference, contents.titles[contents.proposal], contents.titles["existing"])
        )
        lines.append(answer.winners_and_losers(contents.difference))
    if contents.match:
        lines.append(answer.match_summary(contents.match, contents.titles[contents.base]))
    if study.plan:
        show("Lines", tables.as_text(line_table(study.plan), problem))
    if plans := study.plans():
        show("Service", tables.comparison_text(compare_plans(plans, study.operation), problem))
        lines += filter(None, [*plan_findings.of_study(study), plan_findings.shared_trips(list(plans.values()))])
    if written:
        lines.append(f"Wrote {len(written)} files to {written[0].parent}. Start with report.html.")
    for line in lines:
        console.print(line)
