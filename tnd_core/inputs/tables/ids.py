"""Matching the ids of one file to those of another: exactly first, loosely where one answer is possible."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from difflib import get_close_matches
from functools import lru_cache

NO_MATCH = -1

_WHOLE_NUMBER = re.compile(r"[+-]?\d{1,30}(\.0*|,0{1,2})?|\d(\.\d+)?e\+\d{1,2}")
_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}([,. ]\d{3})+")
_ACCENTS_AND_APOSTROPHES = re.compile("[\u0300-\u036f'’`\u200b\ufeff]")
_PLAIN_LETTERS = str.maketrans("øłđ\u0131", "oldi")


def id_text(value: object) -> str:
    """A cell as text. GIS files and workbooks store the id 7 as 7.0."""
    if value is None or value != value:
        return ""
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() else repr(float(value))
    return unicodedata.normalize("NFC", str(value)).replace("\0", "").strip()


def _folded(text: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split())


def _numeric(text: str) -> str:
    text = re.sub(r'^="(.*)"$', r"\1", _folded(text))  # how exports keep a spreadsheet off leading zeros
    if _WHOLE_NUMBER.fullmatch(text) and (number := Decimal(text.replace(",", "."))) == int(number):
        return str(int(number))
    return text


@lru_cache(maxsize=100_000)
def loose_key(text: str) -> str:
    """What is left of an id without letter case, leading zeros, accents and punctuation."""
    text = _numeric(text)
    if _GROUPED_NUMBER.fullmatch(text):
        return re.sub(r"\D", "", text)
    if re.fullmatch(r"-\d+", text):  # -1 often means "unknown", and is not zone 1
        return text
    text = _ACCENTS_AND_APOSTROPHES.sub("", unicodedata.normalize("NFD", text)).translate(_PLAIN_LETTERS)
    return " ".join("".join(" " if unicodedata.category(c)[0] == "P" else c for c in text).split()) or text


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
        self._indexes: list[dict[str, list[int]]] = [defaultdict(list) for _ in self._KEYS]
        for key, index in zip(self._KEYS, self._indexes, strict=True):
            for position, known in enumerate(ids):
                index[key(known)].append(position)
        self._targets = list((aliases or {}).values())
        self._aliases = Matcher(list(aliases)) if aliases else None

    def find(self, label: str) -> int:
        if self._aliases and not self.is_exact(label) and (alias := self._aliases.find(label)) != NO_MATCH:
            label = self._targets[alias]
        for key, index in zip(self._KEYS, self._indexes, strict=True):
            if found := index.get(key(label)):
                return found[0] if len(found) == 1 else NO_MATCH
        return NO_MATCH

    def is_exact(self, label: str) -> bool:
        return id_text(label) in self._indexes[0]

    def likely(self, label: str) -> tuple[str, ...]:
        """Ids that `label` may stand for. They are offered, never used."""
        key, index = loose_key(label), self._indexes[-1]
        words = set(key.split())
        keys = [key] if key in index else []
        keys = keys or [k for k in index if k and words and (words <= set(k.split()) or set(k.split()) <= words)]
        if not keys and not key.isdigit():
            keys = get_close_matches(key, index, n=3, cutoff=0.75)
        return tuple(self.ids[position] for k in keys for position in index[k])[:3]
