"""Which column of a file of zones or stops holds their ids."""

from collections.abc import Collection, Sequence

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
    frame, columns = features.attributes, id_columns(features)
    distinct = {name: frame[name].nunique() / len(frame) for name in columns}
    wanted = {loose_key(label) for label in labels if label}
    keys = {name: list(map(loose_key, frame[name].tolist())) for name in columns} if wanted else {}
    found = {name: len(wanted.intersection(column)) for name, column in keys.items()}
    if wanted and not any(found.values()):
        found = {name: len(by_prefix(list(labels), frame[name].tolist())) for name in columns}
    if not any(found.values()):
        # The ids only label the zones then, so any column that tells them apart will do; names read best.
        unique = [name for name in columns if distinct[name] == 1] or [n for n in columns if distinct[n] > 0.9]
        named = [name for name in unique if words.suggests(name, words.PLACE)]
        worded = [name for name in named or unique if not frame[name].str.fullmatch(r"[\d.]*").all()]
        return next(iter(worded or named or unique), only(columns))

    rivals = [name for name in columns if found[name] >= 0.8 * max(found.values())]
    if not (rivals := [name for name in rivals if not counts_rows(name)]):
        return only(columns)  # to match a row number unasked would be to match by position
    best = max(rivals, key=lambda name: (found[name], distinct[name]))
    rivals = [name for name in rivals if keys[name] != keys[best] and distinct[name] >= 0.8 * distinct[best]]
    # Two columns of numbers can both fit. Only a perfect fit beats another good one.
    return best if all(found[name] < found[best] == len(wanted) for name in rivals) else None


def by_prefix(labels: Sequence[str], ids: Sequence[str]) -> dict[str, str]:
    """For each label, the id that it begins with. Only where the labels have one length, and the ids a shorter one."""
    lengths = [{len(text) for text in texts if text} for texts in (labels, ids)]
    if any(len(each) != 1 for each in lengths) or min(lengths[1]) >= min(lengths[0]):
        return {}
    known, length = set(ids), min(lengths[1])
    return {label: label[:length] for label in labels if label and label[:length] in known}
