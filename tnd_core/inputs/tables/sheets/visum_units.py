"""The values in Visum's lists, which may carry their units: 6.200km, or 1h 5min 30s."""

import re

_KM = {"km": 1, "m": 0.001, "mi": 1.609344, "ft": 0.0003048}
_MINUTES = {"d": 1440, "h": 60, "min": 1, "s": 1 / 60}
_NUMBER = r"-?\d+(?:[.,]\d+)?"  # Visum never marks thousands
_PART = re.compile(rf"({_NUMBER}) ?(km/h|mph|km|min|mi|ft|m|h|s|d)\b")
_LENGTH = re.compile("DIST|LENGTH|LAENGE|WEITE|ENTF", re.IGNORECASE)


def without_units(cells: list[str], name: str, *, in_miles: bool) -> tuple[list[str], str]:
    """A column's cells as plain numbers, and their unit. `in_miles` is what the file's heading says of bare lengths."""
    if all(re.fullmatch(_NUMBER, cell) for cell in cells):
        unit = "miles" if in_miles else "km"
        return [cell.replace(",", ".") for cell in cells], unit if _LENGTH.search(name) else ""
    if any(_PART.sub("", cell).strip() for cell in cells):
        return cells, ""
    parts = [[(float(number.replace(",", ".")), unit) for number, unit in _PART.findall(cell)] for cell in cells]
    units = {unit for cell in parts for _, unit in cell}
    if units <= _MINUTES.keys():
        factors, unit = _MINUTES, "min"
    elif units <= {"mi", "ft"}:
        factors, unit = {name: km / _KM["mi"] for name, km in _KM.items()}, "miles"
    elif units <= _KM.keys():
        factors, unit = _KM, "km"
    elif len(units) == 1:  # a speed
        factors, unit = dict.fromkeys(units, 1.0), ""
    else:
        return cells, ""
    return [f"{sum(number * factors[name] for number, name in cell):.6f}" for cell in parts], unit
