"""Lines and plans, as the JSON values of a study file."""

from collections.abc import Iterable
from dataclasses import asdict
from typing import Any

from tnd_core.model.operation import Operation
from tnd_core.model.plan import Line, Plan, placed
from tnd_core.model.problem import Problem
from tnd_core.model.service import Service
from tnd_core.model.study import Study
from tnd_core.model.todays_lines import TodaysLines


def plan_to_json(plan: Plan | None) -> dict[str, Any] | None:
    return {"lines": _each_to_json(plan.problem, plan.lines), "service": asdict(plan.service)} if plan else None


def saved_plan(problem: Problem, saved: dict[str, Any] | None) -> Plan | None:
    return Plan(problem, _lines(problem, saved["lines"]), Service(**saved["service"])) if saved else None


def lines_to_json(study: Study) -> dict[str, Any]:
    today = study.timetable
    return {
        "plan": plan_to_json(study.plan),
        "fixed_lines": _each_to_json(study.problem, study.fixed_lines),
        "timetable": today and vars(today) | {"lines": _each_to_json(study.problem, today.lines)},
        "service": asdict(study.service),
        "operation": asdict(study.operation),
    }


def saved_lines(problem: Problem, manifest: dict[str, Any]) -> dict[str, Any]:
    """As arguments of Study."""
    today = manifest["timetable"]
    return {
        "plan": saved_plan(problem, manifest["plan"]),
        "fixed_lines": _lines(problem, manifest["fixed_lines"]),
        "timetable": today and TodaysLines(**today | {"lines": _lines(problem, today["lines"])}),
        "service": Service(**manifest["service"]),
        "operation": Operation(**manifest["operation"]),
    }


def _each_to_json(problem: Problem, lines: Iterable[Line]) -> list[dict[str, Any]]:
    return [vars(placed(problem, line)) for line in lines]


def _lines(problem: Problem, saved: list[dict[str, Any]]) -> tuple[Line, ...]:
    return tuple(placed(problem, Line(**line)) for line in saved)
