"""Which column of a file of zones or stops holds their ids."""

from collections.abc import Collection, Sequence

import pandas as pd

from tnd_core.inputs.places.features import Features
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import only
from tnd_core.inputs.tables.ids import loose_key


def id_columns(features: Features) -> list[str]:
    """The columns that could hold ids: not blank, and not measurements."""
    frame = features.attributes
    measured = [name for name in frame if frame[name].astype("str").str.fullmatch(r"-?\d+[.,]\d{4,}").any()]
    return [name for name in frame if name not in measured and frame[name].ne("").any()]


def possible_ids(features: Features, given: str | None) -> set[str]:
    """Row numbers are left out unless they are `given` as the ids, or are all there is."""
    columns = [
        name for name in id_columns(features) if not counts_rows(name) or name.casefold() == (given or "").casefold()
    ]
    return {
        loose_key(cell)
        for name in columns or id_columns(features)
        for cell in set(features.attributes[name].tolist())
        if cell
    }


def counts_rows(name: str) -> bool:
    return loose_key(name).replace(" ", "").rstrip("0123456789") in words.ROW_COUNTER


def guess_id(features: Features, labels: Collection[str]) -> str | None:
    """The column that holds most of `labels`, the ids that another file uses. None where that is in doubt."""
    frame = features.attributes
    columns = id_columns(features)
    distinct = {name: frame[name].nunique() / len(frame) for name in columns}
    wanted = {loose_key(label) for label in labels if label}
    if not wanted:
        return _any_unique_column(frame, distinct)
    keys = {name: list(map(loose_key, frame[name].tolist())) for name in columns}
    found = {name: len(wanted.intersection(column)) for name, column in keys.items()}
    if not any(found.values()):
        found = {name: len(by_prefix(list(labels), frame[name].tolist())) for name in columns}
    if not any(found.values()):
        return _any_unique_column(frame, distinct)

    fitting = [name for name in columns if found[name] >= 0.8 * max(found.values()) and not counts_rows(name)]
    if not fitting:
        return only(columns)  # to match a row number unasked would be to match by position
    best = max(fitting, key=lambda name: (found[name], distinct[name]))
    others = [name for name in fitting if keys[name] != keys[best] and distinct[name] >= 0.8 * distinct[best]]
    # Two columns of numbers can both fit. Only a perfect fit beats another good one.
    return best if all(found[name] < found[best] == len(wanted) for name in others) else None


def _any_unique_column(frame: pd.DataFrame, distinct: dict[str, float]) -> str | None:
    """Where the ids only label the zones, any column that tells them apart will do; names read best.

    `distinct` has the share of different values in each column that could hold ids.
    """
    unique = [name for name, share in distinct.items() if share == 1]
    if not unique:
        unique = [name for name, share in distinct.items() if share > 0.9]
    candidates = [name for name in unique if words.suggests(name, words.PLACE)] or unique
    with_text = [name for name in candidates if not frame[name].str.fullmatch(r"[\d.]*").all()]
    if with_text:
        return with_text[0]
    if candidates:
        return candidates[0]
    return only(list(distinct))


def by_prefix(labels: Sequence[str], ids: Sequence[str]) -> dict[str, str]:
    """For each label, the id that it begins with. Only where the labels have one length, and the ids a shorter one."""
    label_lengths = {len(label) for label in labels if label}
    id_lengths = {len(text) for text in ids if text}
    if len(label_lengths) != 1 or len(id_lengths) != 1:
        return {}
    length = id_lengths.pop()
    if length >= label_lengths.pop():
        return {}
    known = set(ids)
    return {label: label[:length] for label in labels if label and label[:length] in known}
