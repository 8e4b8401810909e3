"""What a reader decided and noticed, for showing to the user."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

from tnd_core.model.notice import Notice, warning
from tnd_core.phrases import sentences

Progress = Callable[[float, str], None]  # the share of a step that is done, and its name


@dataclass(frozen=True)
class Choice:
    """A question that the files raised. `value` is None while it is open."""

    choices: tuple[str, ...]
    value: str | tuple[str, ...] | None
    guessed: bool


@dataclass(frozen=True)
class FirstRows:
    names: list[str]
    rows: list[list[str]]


@dataclass
class ReadLog:
    progress: Progress = lambda share, step: None
    choices: dict[str, Choice] = field(default_factory=dict)
    guesses: dict[str, str] = field(default_factory=dict)
    notices: list[Notice] = field(default_factory=list)
    withheld: dict[str, int] = field(default_factory=dict)  # counts, in each column or matrix
    first_rows: dict[str, FirstRows] = field(default_factory=dict)  # of each table
    roles: dict[str, dict[str, str]] = field(default_factory=dict)  # in each file: the option that took a column

    def note(self, code: str, summary: str, details: str = "", advice: str = "") -> None:
        """Record something that is worth knowing. The arguments are those of a `Notice`."""
        self._add(Notice(code, summary, details, advice))

    def warn(self, code: str, summary: str, details: str = "", advice: str = "") -> None:
        """Record something that may be wrong. The report repeats its summary on the first page."""
        self._add(warning(code, summary, details, advice))

    def _add(self, notice: Notice) -> None:
        if notice not in self.notices:
            self.notices.append(notice)

    def with_code(self, *codes: str) -> list[Notice]:
        return [notice for notice in self.notices if notice.code in codes]

    def record(self, option: str, choice: Choice) -> None:
        self.choices[option] = choice
        if not choice.guessed or choice.value is None:
            return
        shown = _as_text(choice.value)
        if option not in self.guesses:
            self.guesses[option] = shown
        elif shown not in self.guesses[option].split("; "):  # several files can each have their own
            self.guesses[option] += f"; {shown}"


def _as_text(value: str | tuple[str, ...]) -> str:
    if isinstance(value, str):
        return value
    return ", ".join(value) or "one trip a row"


def details_of(notices: Iterable[Notice]) -> str:
    """The notices in full but for their advice, for an error to quote. It must pass on `advice_of` them too."""
    return sentences(*(notice.details or notice.summary for notice in notices))


def advice_of(notices: Iterable[Notice]) -> str:
    """Each different piece of advice, once."""
    return sentences(*dict.fromkeys(notice.advice for notice in notices))
