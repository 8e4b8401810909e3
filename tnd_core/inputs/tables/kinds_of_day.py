"""A column that gives each row's kind of day, such as Weekday, in place of a date."""

import re

from tnd_core.inputs.tables.ids import loose_key
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import date_columns

Kinds = dict[str, frozenset[int] | None]  # the days of the week that each label stands for, where that is known

WEEKDAYS = frozenset(range(5))

_NAMES = {
    "weekdays?|week days?|wk|wd|wkdy?|wkday|work(ing)? ?days?|m f|mf|mon(day)? (to )?fri(day)?"
    "|werktag|laborable|semaine|dia util": WEEKDAYS,
    "weekends?|we|wknd|wkend|sat(urday)? (and )?sun(day)?": {5, 6},
    "mon(day)? (to )?thu(rs?|rsday)?|m th|mtwt": {0, 1, 2, 3},
    "tue(s|sday)? (to )?thu(rs?|rsday)?|twt|midweek": {1, 2, 3},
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
_HEADING = re.compile("day ?(type|code|kind|of week)|(type|kind) of day|^(day|dow|tagtyp|tipo dia)$")
_MOST_KINDS = 12


def _days_of(label: str) -> frozenset[int] | None:
    key = " ".join(re.sub(_BESIDE, " ", loose_key(label)).split())
    if not key and "hol" not in label.lower():
        return None
    return next((frozenset(days) for pattern, days in _NAMES.items() if re.fullmatch(pattern, key)), None)


def kinds_of_day(table: Table) -> tuple[str, Kinds] | None:
    """There is none where the rows have dates."""
    if table.reading.options["date"] or date_columns(table):
        return None
    for name in table.columns:
        cells = set(table.sample(name))
        is_called_so = bool(_HEADING.search(loose_key(name)))
        is_likely = is_called_so or (any(map(_days_of, cells)) and not table.known_share(name))
        if is_likely and 0 < len(cells) <= _MOST_KINDS:
            rows = table.select(f"DISTINCT trim({table.cell(name)})", f"ORDER BY 1 LIMIT {_MOST_KINDS}")
            kinds = {label: _days_of(label) for (label,) in rows if label}
            if is_called_so or list(kinds.values()).count(None) <= len(kinds) / 3:
                return name, kinds
    return None
