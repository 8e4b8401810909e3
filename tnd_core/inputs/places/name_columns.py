"""Which column of a file of zones holds the names that people read."""

import re

import pandas as pd

from tnd_core.inputs.places.features import Features
from tnd_core.inputs.read_log import Choice
from tnd_core.inputs.tables.context import Reading, only

NONE = "none"

_HEADING = re.compile(r"name|nome|nombre|naam|namn|navn|nazwa|label|(?<![a-z])(nom|nm|n)(?![a-z])|\d+nm$|名", re.I)
_MOSTLY = 0.9


def zone_names(features: Features, id_column: str, reading: Reading) -> dict[str, str]:
    """By id. Names change no figure, so where no column clearly holds them the ids serve, and nothing is asked."""
    frame = features.attributes
    choices = [name for name in frame if name != NONE] + [NONE]
    guess = None if reading.options["zone_name"] else _guess(frame, id_column)
    if not (guess or reading.options["zone_name"]):
        reading.log.record("zone_name", Choice(tuple(choices), None, True))
        return {}
    column = reading.choose("zone_name", choices, guess, features.name, "the column of zone names")
    if column == NONE:
        return {}
    named = frame if features.station is None else frame.iloc[features.station]  # a platform has its station's name
    pairs = zip(frame[id_column].tolist(), named[column].tolist(), strict=True)
    return {zone: " ".join(name.split()) for zone, name in sorted(pairs, reverse=True) if name}


def _guess(frame: pd.DataFrame, id_column: str) -> str | None:
    zones = frame.drop_duplicates(id_column)
    if _HEADING.search(id_column) or _share_matching(zones[id_column], r"[^\d_]{5,}") > 0.5:
        return None  # the ids are names already
    return only(
        [
            name
            for name in zones
            if name != id_column
            and _HEADING.search(name)
            and _share_matching(zones[name], r".*[^\W\d_]{2}.*") >= _MOSTLY
            and zones[name].nunique() >= _MOSTLY * len(zones)
        ]
    )


def _share_matching(column: pd.Series, pattern: str) -> float:
    matches = re.compile(pattern).fullmatch
    return sum(1 for cell in column.tolist() if matches(cell)) / len(column)
