"""The options of `tnd solve` for lines. Those not given come from the study, or else have their defaults."""

import re
from dataclasses import replace
from typing import Any

from tnd_app.command.arguments import Arguments
from tnd_app.workspace.line_draft import LineDraft
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Service, Study
from tnd_core.errors import listing
from tnd_core.operation import Band, Operation
from tnd_core.service import parse_headways
from tnd_core.settings import LINES_ON, Settings


def check_lines(arguments: Arguments) -> None:
    if arguments.fleet is not None:
        LineDraft().with_fleet(arguments.fleet)
    if arguments.lines_on not in (None, *LINES_ON):
        raise InputError(f"--lines-on cannot be '{arguments.lines_on}'. Choose from: {listing(LINES_ON)}.")
    if not (arguments.plan_seconds or 0) >= 0:
        raise InputError("--plan-seconds must be 0 or more.")
    if (arguments.lines_on or arguments.plan_seconds is not None) and not (arguments.fleet or arguments.study):
        raise InputError("Lines are planned for a fleet. Give it with --fleet.")
    _service(Service(), arguments)
    _operation(Operation(), arguments)


def ask_for_lines(workspace: Workspace, study: Study, arguments: Arguments) -> None:
    lines, settings, saved = workspace.lines, workspace.settings, Settings.of(study.settings)
    lines.operation = _operation(study.operation, arguments)
    fleet, settings.lines_on = arguments.fleet or saved.fleet, arguments.lines_on or saved.lines_on
    lines.wanted, lines.quick = fleet is not None, False
    lines.edits.change(
        LineDraft(fleet, _service(study.service, arguments), study.fixed_lines, study.plan.lines if study.plan else ())
    )
    if fleet and settings.lines_on == "existing" and not workspace.existing:
        raise InputError("The lines are to follow today's network. Give it with --existing, or change --lines-on.")
    if fleet and settings.lines_on == "extended" and not settings.extra_links:
        raise InputError("The lines are to follow extra links. Give --extra-links, or change --lines-on.")


def _service(saved: Service, arguments: Arguments) -> Service:
    given: dict[str, Any] = arguments.taken_by(Service)
    given |= {name: None for name in ("longest_line", "capacity") if given.get(name) == float("inf")}
    if arguments.headways:
        given["headways"] = parse_headways(" ".join(arguments.headways))
    return replace(saved, **given)


def _operation(saved: Operation, arguments: Arguments) -> Operation:
    given = arguments.taken_by(Operation)
    given |= dict(zip(("feed_start", "feed_end"), arguments.feed_dates or (), strict=False))
    if timezone := arguments.feed_timezone or arguments.reading["timezone"]:
        given["timezone"] = timezone
    if arguments.band:
        given["bands"] = [_band(text) for text in arguments.band]
    return replace(saved, **given)


def _band(text: str) -> Band:
    if not (parts := re.fullmatch(r"([\d:]+)-([\d:]+)(?:=(\d+(?:\.\d+)?))?", text.replace(" ", ""))):
        raise InputError(f"'{text}' is not a band of hours. Write it like 09:00-16:00=2.")
    return Band(parts[1], parts[2], float(parts[3] or 1))
