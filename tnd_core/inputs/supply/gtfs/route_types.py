"""The kinds of route in a GTFS feed, and the planner's choice among them."""

import pandas as pd

from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import as_list
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables.context import Reading

_NAMES = {
    **{0: "tram", 1: "metro", 2: "rail", 3: "bus", 4: "ferry", 5: "cable tram", 6: "aerial lift", 7: "funicular"},
    **{11: "trolleybus", 12: "monorail", 405: "monorail", 712: "school bus", 714: "replacement bus"},
    # The extended types come in hundreds.
    **{100: "rail", 200: "coach", 300: "rail", 400: "metro", 500: "metro", 600: "metro", 700: "bus"},
    **{800: "trolleybus", 900: "tram", 1000: "ferry", 1100: "air", 1200: "ferry", 1300: "aerial lift"},
    **{1400: "funicular", 1500: "taxi"},
}


def type_name(code: str) -> str:
    number = int(code) if code.isdecimal() else -1
    return _NAMES.get(number) or (_NAMES.get(number // 100 * 100) if number >= 100 else None) or "other"


def chosen_routes(codes: list[pd.Series], reading: Reading) -> list[pd.Series]:
    """For each feed's route types, which are wanted. A type is asked for by its name, or by its number."""
    present = {code: type_name(code) for each in codes for code in each.unique()}
    names = sorted(set(present.values()))
    asked = [word.strip().lower() for text in as_list(reading.options["route_types"]) for word in str(text).split(",")]
    wanted = set() if asked else set(present)
    for word in asked:
        kind = type_name(word) if word.isdecimal() and int(word) < 100 else word
        if not (found := {code for code, name in present.items() if code == word or name == kind}):
            raise ChoiceError(f"The timetable has no routes of the type '{word}'.", "route_types", names)
        wanted |= found
    if len(names) > 1:
        chosen = tuple(sorted({present[code] for code in wanted}))
        reading.log.record("route_types", Choice(tuple(names), chosen, guessed=not asked))
    return [each.isin(wanted) for each in codes]
