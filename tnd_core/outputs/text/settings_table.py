"""The settings, rules and assumptions that a study's results rest on."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

import pandas as pd

from tnd_core.analysis.districts import merging_of
from tnd_core.model.declarations import Group, Kind, Number, Numbers, OneOf, Switch, settings_of
from tnd_core.model.settings import LINES_SEARCHED, Settings
from tnd_core.model.study import Study
from tnd_core.outputs.text.rule_findings import named_rules

Rows = Iterator[tuple[str, str]]


def settings_table(study: Study) -> pd.DataFrame:
    """One row for each that has an effect, with the columns `setting` and `value`."""
    rows = [*_search_rows(study), *_city_rows(study), *_line_rows(study)]
    return pd.DataFrame(rows, columns=["setting", "value"])


def _search_rows(study: Study) -> Rows:
    """Only what the study records: a program can make a study without saying how it searched."""
    settings, unit = Settings.of(study.settings), study.problem.unit
    idle = {Group.REPORT, Group.LOCAL}
    if not study.resamples:
        idle.add(Group.SAMPLES)
    if not study.plan:
        idle.add(Group.LINES)
    if not (study.extra_links or study.targets):
        idle.add(Group.EXTRA_LINKS)
    for name, setting in settings_of(settings).items():
        value = getattr(settings, name)
        is_off = value is None or value is False or (name == "target_detour" and settings.target_percent is None)
        if name in study.settings and setting.group not in idle and setting.applies(settings) and not is_off:
            yield setting.label_in(unit), _value_text(setting.kind, value, unit)

    ours = {LINES_SEARCHED, *(field.name for field in fields(Settings))}
    for name, value in study.settings.items():
        if name not in ours and value is not None:
            yield name.replace("_", " ").capitalize(), str(value)


def _city_rows(study: Study) -> Rows:
    asked = merging_of(study.problem)
    for name, setting in settings_of(asked).items():
        if value := getattr(asked, name):
            yield setting.label, _value_text(setting.kind, value, study.problem.unit)
    for option, value in study.problem.account.guesses.items():
        yield f"Guessed {option.replace('_', ' ')}", value
    for kind, values in named_rules(study.problem, study.rules).items():
        yield kind, "; ".join(values)


def _line_rows(study: Study) -> Rows:
    plan, unit = study.plan or study.todays_plan, study.problem.unit
    if plan is None:
        return
    if study.plan and study.fixed_lines:
        yield "Fixed lines", str(len(study.fixed_lines))
    for record in (plan.service, study.operation):
        for name, setting in settings_of(record).items():
            if setting.group not in (Group.FEED, Group.JOURNEYS, Group.LOCAL):
                yield setting.label_in(unit), _value_text(setting.kind, getattr(record, name), unit)
    bands = "; ".join(f"{band.start} to {band.end}: {band.factor:g}" for band in study.operation.bands)
    yield "Service day, with the factor on headways", bands


def _value_text(kind: Kind, value: Any, unit: str) -> str:
    match kind:
        case Number() if value is None:
            return kind.empty
        case Number() if kind.share_of:
            return f"{100 * value:g}% of {kind.share_of.replace('{unit}', unit)}"
        case Number():
            return str(value) if kind.whole else f"{value:,.10g}"
        case Numbers():
            return kind.as_text(value)
        case OneOf():
            return kind.labels[value]
        case Switch():
            return "Yes" if value else "No"
    return str(value)
