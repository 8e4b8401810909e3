"""A column that gives each row's kind of day, such as Weekday, in place of a date."""

import re

from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import date_columns

WEEKDAYS = frozenset(range(5))

_NAMES = {
    "weekdays?|week days?|wk|wd|wkdy?|wkday|work(ing)? ?days?|m f|mf|mon(day)? (to )?fri(day)?"
    "|werktag|laborable|semaine|dia util": WEEKDAYS,
    "weekends?|we|wknd|wkend|sat(urday)? (and )?sun(day)?": {5, 6},
    "mon(days?)?": {0},
    "tue(s|sdays?)?": {1},
    "wed(nesdays?)?": {2},
    "thu(rs?|rsdays?)?": {3},
    "fri(days?)?": {4},
    "sat?|saturdays?|samstag|sabado|samedi": {5},
    "sun?|sundays?|sonntag|domingo|dimanche": {6},
    "": set(),  # a holiday
}
_BESIDE = r"\b(average|avg|typical|service|and|or|public|bank|holidays?|hol|\d+)\b"
_MOST_KINDS = 12


def _days_of(label: str) -> frozenset[int] | None:
    key = " ".join(re.sub(_BESIDE, " ", loose_key(label)).split())
    if not key and "hol" not in label.lower():
        return None
    return next((frozenset(days) for pattern, days in _NAMES.items() if re.fullmatch(pattern, key)), None)


def kinds_of_day(table: Table) -> tuple[str, dict[str, frozenset[int]]] | None:
    """The column, and the days of the week that each of its values stands for. None where rows have dates."""
    if table.reading.options["date"] or date_columns(table):
        return None
    for name in table.columns:
        cells = set(table.sample(name))
        if cells and len(cells) <= _MOST_KINDS and not table.known_share(name) and any(map(_days_of, cells)):
            rows = table.select(f"DISTINCT trim({table.cell(name)})", f"ORDER BY 1 LIMIT {_MOST_KINDS}")
            kinds = {label: _days_of(label) for (label,) in rows if label}
            if sum(days is None for days in kinds.values()) <= len(kinds) / 3:
                return name, {label: days or frozenset() for label, days in kinds.items()}
    return None
