"""The state of one read: its options, scratch space, database and log."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from tnd_core.errors import ChoiceError, InputError
from tnd_core.inputs.options import ReadOptions, as_list
from tnd_core.inputs.read_log import Choice, ReadLog
from tnd_core.inputs.tables.database import Database
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, loose_key

_SHORTEST_START = 5


@dataclass
class Reading:
    options: ReadOptions
    log: ReadLog
    scratch: Path
    database: Database
    vocabulary: set[str] = field(default_factory=set)  # loose keys of whatever may name a zone or stop
    card_shapes: set[str] = field(default_factory=set)
    converted_times: bool = False

    def masked(self, text: str) -> str:
        """`text` without anything shaped like a card number, which a row with shifted cells can put anywhere."""

        def hide(found: re.Match[str]) -> str:
            is_card = card_shape(found[0]) in self.card_shapes and card_shape(found[0]).count("9") >= 6
            return "(a card number)" if is_card and not self.knows(found[0]) else found[0]

        return re.sub(r"[0-9A-Za-z]+(?:-[0-9A-Za-z]+)*", hide, text) if self.card_shapes else text

    def knows(self, label: str) -> bool:
        return bool(label) and loose_key(label) in self.vocabulary

    def known_start(self, label: str) -> str:
        """The id of a zone or stop with which a longer id begins, as a census block's does with its tract's."""
        return next(
            (label[:k] for k in range(min(len(label), 30) - 1, _SHORTEST_START - 1, -1) if self.knows(label[:k])), ""
        )

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def choose(self, option: str, choices: Sequence[str], guess: str | None, file: str, what: str) -> str:
        """The user's value for `option`, else `guess`. With neither, asks which of `choices` is `what`."""
        (value,) = self.choose_several(option, choices, None if guess is None else [guess], file, what, 1)
        return value

    def choose_several(
        self, option: str, choices: Sequence[str], guess: Sequence[str] | None, file: str, what: str, size: int = 0
    ) -> tuple[str, ...]:
        """As `choose`, for exactly `size` values, or for any number."""
        given = self.options.get(option)
        self.log.record(option, Choice(tuple(choices), None, given is None))
        if given is None and guess is None:
            raise ChoiceError(f"{file}: it is not plain what to take as {what}.", option, choices)
        wanted = [str(value) for value in as_list(guess if given is None else given)]
        values = tuple(pick(name, choices, option, file) for name in wanted)
        if len(set(values)) != len(values) or (size and len(values) != size):
            raise ChoiceError(f"{file}: name {size or 'only'} different values for {what}.", option, choices)
        self.log.record(option, Choice(tuple(choices), values[0] if size == 1 else values, given is None))
        self.log.roles.setdefault(file, {}).update(dict.fromkeys(values, option))
        return values


def card_shape(text: str) -> str:
    return re.sub("[A-Za-z]", "A", re.sub("[0-9]", "9", text))


def pick(name: str, choices: Sequence[str], option: str, file: str) -> str:
    """The one of `choices` that the user means by `name`."""
    if (position := Matcher(choices).find(name)) == NO_MATCH:
        raise ChoiceError(f"{file} has no '{name}'.", option, choices)
    return choices[position]


def only(candidates: Sequence[str]) -> str | None:
    """The answer, where there is exactly one."""
    return candidates[0] if len(candidates) == 1 else None


@contextmanager
def start_reading(options: ReadOptions, log: ReadLog) -> Iterator[Reading]:
    with (
        tempfile.TemporaryDirectory(prefix="tnd-", ignore_cleanup_errors=True) as scratch,
        closing(Database(Path(scratch), log)) as database,
    ):
        reading = Reading(options, log, Path(scratch), database)
        try:
            yield reading
        except InputError as error:
            error.mask(reading.masked)
            raise
