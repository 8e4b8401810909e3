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

_SHORTEST_PREFIX, _LONGEST_PREFIX = 5, 29  # characters


@dataclass
class Reading:
    options: ReadOptions
    log: ReadLog
    scratch: Path
    database: Database
    known_ids: set[str] = field(default_factory=set)  # loose keys of whatever may name a zone or stop
    card_patterns: set[str] = field(default_factory=set)
    stated_units: dict[tuple[str, str], str] = field(default_factory=dict)  # by file and column
    converted_times: bool = False

    def masked(self, text: str) -> str:
        """`text` without anything that looks like a card number, which a row with shifted cells can put anywhere."""
        if not self.card_patterns:
            return text

        def hide(found: re.Match[str]) -> str:
            word = found[0]
            pattern = card_pattern(word)
            if pattern in self.card_patterns and pattern.count("9") >= 6 and not self.knows(word):
                return "(a card number)"
            return word

        return re.sub(r"[0-9A-Za-z]+(?:-[0-9A-Za-z]+)*", hide, text)

    def knows(self, label: str) -> bool:
        """Whether `label` may name a zone or stop."""
        return bool(label) and loose_key(label) in self.known_ids

    def known_prefix(self, label: str) -> str:
        """The id of a zone or stop with which a longer id begins, as a census block's does with its tract's."""
        longest = min(len(label) - 1, _LONGEST_PREFIX)
        for length in range(longest, _SHORTEST_PREFIX - 1, -1):
            if self.knows(label[:length]):
                return label[:length]
        return ""

    def new_folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.scratch))

    def choose(
        self, option: str, choices: Sequence[str], guess: str | None, file: str, what: str, *, advice: str = ""
    ) -> str:
        """The user's value for `option`, else `guess`. With neither, asks which of `choices` is `what`.

        `advice` goes with the question, where there may be a better remedy than an answer to it.
        """
        guesses = None if guess is None else [guess]
        (value,) = self.choose_several(option, choices, guesses, file, what, 1, advice=advice)
        return value

    def choose_several(
        self,
        option: str,
        choices: Sequence[str],
        guess: Sequence[str] | None,
        file: str,
        what: str,
        size: int = 0,
        *,
        advice: str = "",
    ) -> tuple[str, ...]:
        """As `choose`, for exactly `size` values, or for any number."""
        given = self.options.get(option)
        guessed = given is None
        self.log.record(option, Choice(tuple(choices), None, guessed))
        if guessed and guess is None:
            raise ChoiceError(f"{file}: please choose {what}.", option, choices, advice=advice)
        wanted = [str(value) for value in as_list(guess if guessed else given)]
        values = tuple(pick(name, choices, option, file) for name in wanted)
        if len(set(values)) != len(values) or (size and len(values) != size):
            message = f"{file}: name {size or 'only'} different values for {what}."
            raise ChoiceError(message, option, choices, advice=advice)
        self.log.record(option, Choice(tuple(choices), values[0] if size == 1 else values, guessed))
        self.log.roles.setdefault(file, {}).update(dict.fromkeys(values, option))
        return values


def card_pattern(text: str) -> str:
    """`text` with A for each letter and 9 for each digit."""
    return re.sub("[A-Za-z]", "A", re.sub("[0-9]", "9", text))


def pick(name: str, choices: Sequence[str], option: str, file: str) -> str:
    """The one of `choices` that the user means by `name`."""
    as_in_the_file = [re.sub(r" \((origin|destination)\)$", "", choice) for choice in choices]  # a model's columns
    position = Matcher(choices).find(name)
    if position == NO_MATCH and (position := Matcher(as_in_the_file).find(name)) == NO_MATCH:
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
