"""Matching the ids of one file to those of another: exactly first, loosely where one answer is possible."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import timedelta
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache

NO_MATCH = -1

_COMPARED = 10_000  # ids, in looking for likely matches
_WHOLE_NUMBER = re.compile(r"[+-]?\d{1,30}(\.0*|,0{1,2})?|\d(\.\d+)?e\+\d{1,2}")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}([,. ]\d{3})+")
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'’`\u200b\ufeff]")
_TO_ASCII_LETTERS = str.maketrans("øłđ\u0131", "oldi")


def id_text(value: object) -> str:
    """A cell as text. GIS files and workbooks store the id 7 as 7.0."""
    if type(value) is str and value.isascii():
        return value.replace("\0", "").strip()
    if value is None or value != value:  # only NaN differs from itself
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    if isinstance(value, timedelta):  # a workbook's times can run past 24:00
        minutes, seconds = divmod(round(value.total_seconds()), 60)
        return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}"
    return unicodedata.normalize("NFC", str(value)).replace("\0", "").strip()


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def spelled_alike(cells: Iterable[object]) -> tuple[str, ...]:
    """Cells that differ only in letter case, spaces or a last full stop all take their commonest spelling."""
    texts, usual = [" ".join(str(cell).split()) for cell in cells], dict[str, str]()
    for text, _ in Counter(texts).most_common():
        usual.setdefault(_folded(text).rstrip("."), text)
    return tuple(usual[_folded(text).rstrip(".")] for text in texts)


def _numeric(text: str) -> str:
    """Folded, and with a whole number in its shortest spelling."""
    if text.isascii() and text.isalnum():
        if text.isdecimal():
            return text.lstrip("0") or "0"
        return text.lower()
    text = re.sub(r'^="(.*)"$', r"\1", _folded(text))  # how exports keep a spreadsheet off leading zeros
    if _WHOLE_NUMBER.fullmatch(text):
        number = Decimal(text.replace(",", "."))
        if number == int(number):
            return str(int(number))
    return text


def loose_key(text: str) -> str:
    """What is left of an id without letter case, leading zeros, accents and punctuation."""
    # Most ids are ASCII letters, digits and spaces, and take a quick way to the same key.
    if text.isascii() and text.replace(" ", "a").isalnum():
        if " " not in text:
            return _numeric(text)
        if text[0].isalpha():
            return " ".join(text.lower().split())
    return _loosened(text)


@lru_cache(maxsize=100_000)
def _loosened(text: str) -> str:
    text = _numeric(text)
    if _GROUPED_NUMBER.fullmatch(text):
        return re.sub(r"\D", "", text)
    if re.fullmatch(r"-\d+", text):  # -1 often means "unknown", and is not zone 1
        return text
    text = _ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFD", text)).translate(_TO_ASCII_LETTERS)
    without_punctuation = "".join(" " if unicodedata.category(sign)[0] == "P" else sign for sign in text)
    return " ".join(without_punctuation.split()) or text


def sorted_ids(ids: Iterable[str]) -> list[str]:
    """By value when all are whole numbers, otherwise as text."""
    texts = sorted(ids)
    if all(re.fullmatch(r"-?\d{1,30}", _numeric(text)) for text in texts):
        texts.sort(key=lambda text: int(_numeric(text)))
    return texts


class Matcher:
    """Finds the position of an id among `ids`."""

    _KEYS: tuple[Callable[[str], str], ...] = (id_text, _folded, _numeric, loose_key)

    def __init__(self, ids: Sequence[str], aliases: Mapping[str, str] | None = None) -> None:
        self.ids = ids
        self._indexes: dict[Callable[[str], str], dict[str, int]] = {}
        self._targets = list((aliases or {}).values())
        self._aliases = Matcher(list(aliases)) if aliases else None

    def _index(self, key: Callable[[str], str]) -> dict[str, int]:
        """A key that several ids share matches none."""
        if key not in self._indexes:
            index: dict[str, int] = {}
            for position, known in enumerate(map(key, self.ids)):
                index[known] = NO_MATCH if known in index else position
            self._indexes[key] = index
        return self._indexes[key]

    def find(self, label: str) -> int:
        if self._aliases and not self.is_exact(label):
            alias = self._aliases.find(label)
            if alias != NO_MATCH:
                label = self._targets[alias]
        for key in self._KEYS:
            if (found := self._index(key).get(key(label))) is not None:
                return found
        return NO_MATCH

    def is_exact(self, label: str) -> bool:
        return id_text(label) in self._index(id_text)

    def likely(self, label: str) -> tuple[str, ...]:
        """Ids that `label` may stand for. They are offered, never used."""
        key = loose_key(label)
        index = self._index(loose_key)
        words = set(key.split())
        if key in index:
            keys = [key]
        else:
            keys = [k for k in index if k and words and (words <= set(k.split()) or set(k.split()) <= words)]
        if not keys and not key.isdigit():
            keys = get_close_matches(key, list(index)[:_COMPARED], n=3, cutoff=0.75)
        return tuple(known for k in keys[:3] for known in self._with_key(k))[:3]

    def _with_key(self, key: str) -> list[str]:
        position = self._index(loose_key)[key]
        if position == NO_MATCH:  # several ids share the key
            return [known for known in self.ids if loose_key(known) == key]
        return [self.ids[position]]
