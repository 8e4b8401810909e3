"""Which way traffic may go along each line of a file of streets."""

import re

import numpy as np
import pandas as pd

from tnd_core.compiled import Flags, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.tables.ids import loose_key
from tnd_core.phrases import listing

CLOSED = 2  # beside 1 for forward only, -1 for backward only and 0 for both ways

_CODES = {
    1: "yes y true 1 +1 + f ft fromto forward forwards oneway with along positive increasing sim si ja oui sensdirect",
    -1: "-1 - t tf tofrom reverse reversed backward backwards against negative decreasing sensinverse",
    0: "no n false 0 b bd both bothways bothdirections twoway 2way tw bidirectional notoneway reversible alternating "
    "nao nein non doublesens",
    CLOSED: "nv nonvehicular novehicles closed notraffic notravel neither",
}
_MEANINGS = {word: way for way, words in _CODES.items() for word in words.split()}
_SURE_NAME = re.compile("oneway|1way|einbahn|sensunique|sensounico|eenrichting|enkelrikt|maounica")
_LIKELY_NAME = re.compile(
    "^(direction|dir|flow|sens|sentido|richtung)$|(traf|trav|trvl|flow|driv|circul|fahrt|rij).*(dir|flow|richt)"
    "|(dir|sens|sentido).*(traf|trav|trvl|flow|circ)"
)
_COMPASS = {"n", "s", "e", "w", "ne", "nw", "se", "sw", "north", "south", "east", "west", "nb", "sb", "eb", "wb"}
_MOST_CODES = 12


def _codes(cells: pd.Series) -> pd.Series:
    return cells.astype("str").str.lower().str.replace(r"(?<=\w)[ _-]+", "", regex=True)


def direction_columns(attributes: pd.DataFrame) -> tuple[list[str], list[str]]:
    """Those that plainly give directions, the likeliest first; and those that may, going by their values alone."""
    ranks, doubtful = {}, []
    for name in attributes:
        values = attributes[name].unique()
        codes = set(_codes(pd.Series(values[: _MOST_CODES + 1]))) - {""}
        key, are_known = loose_key(name).replace(" ", ""), codes <= _MEANINGS.keys()
        is_a_prefix = codes <= _COMPASS and codes != {"n"}  # as in "N Main St"
        if _SURE_NAME.search(key) and not re.search("bi(ke|cycle)|velo|fiets|fahrrad|^oneway(bus|psv)$", key):
            ranks[name] = (key != "oneway", not are_known, 0)
        elif (_LIKELY_NAME.search(key) and not is_a_prefix and "bike" not in key) or (are_known and "tf" in codes):
            ranks[name] = (True, not are_known, 1)
        elif (are_known and "ft" in codes and len(codes) > 1) or _are_signs(codes, key):
            doubtful += [] if re.search("layer|level|elev|z", key) else [name]
    return sorted(ranks, key=ranks.__getitem__), doubtful


def _are_signs(codes: set[str], key: str) -> bool:
    """Just -1 and 0 need a likely name too, since Access writes true and false so."""
    return codes == {"-1", "0", "1"} or (codes == {"-1", "0"} and bool(re.search("dir|sens|richt", key)))


def directions(cells: pd.Series, by_default: Flags, file: str, from_osm: bool) -> Ints:
    """`by_default` says which lines are one-way where their cell is blank."""
    words, meanings = _codes(cells), dict(_MEANINGS)
    present = set(words)
    if present - {""} == {"t", "f"} and not from_osm:
        raise InputError(
            f"{file}: T and F in '{cells.name}' may mean true and false, or the two directions.",
            advice="Write them as yes, -1 and no, or set {street_direction} to none.",
        )
    if present & {"ft", "tf"} and "n" in present:
        others = [word for word in present - {"n"} if meanings.get(word, 0) == 0]
        if not others or (words == "n").sum() > words.isin(others).sum():
            raise InputError(
                f"{file}: beside FT, N in '{cells.name}' may mean closed or two-way. Write it as closed, or as no."
            )
        meanings["n"] = CLOSED  # as in ArcGIS, since the two-way streets have another code
    unknown = sorted(set(cells[~words.isin(["", *meanings])]))
    if unknown and not from_osm:
        raise InputError(
            f"{file}: {listing(unknown)} in '{cells.name}' is no direction.",
            advice="Use yes, -1 and no, or FT, TF and B; or set {street_direction} to another column, or to none.",
        )
    return words.map(meanings).fillna(pd.Series(by_default.astype(int), words.index)).to_numpy(np.int64, copy=True)
