"""The errors that users can cause. Each message names the cause and the remedy."""

from collections.abc import Iterable, Sequence


class TndError(Exception):
    """Base of every error raised on purpose."""


class InputError(TndError, ValueError):
    """A file, array or option cannot be used."""


class ChoiceError(InputError):
    """The files leave a question open: set `option` to one of `choices`."""

    def __init__(self, problem: str, option: str, choices: Sequence[str]) -> None:
        self.problem, self.option, self.choices = problem, option, tuple(choices)
        flag = "--" + option.replace("_", "-")
        super().__init__(f"{problem} Choose with {flag}, from: {listing(choices, 60)}.")


class RuleConflictError(InputError):
    """It is proven that no tree can obey the rules."""


class SolverError(TndError):
    """The method cannot take this problem, or it found no tree."""


def listing(values: Iterable[object], most: int = 5) -> str:
    """Values for a message: quoted, and cut short."""
    texts = [str(value) for value in values]
    shown = ", ".join(f"'{text[:60]}{'…' * (len(text) > 60)}'" for text in texts[:most]) or "none"
    return shown + (f" and {len(texts) - most:,} more" if len(texts) > most else "")


def counted(count: float, one: str, several: str = "") -> str:
    """Such as "1 link" and "2 links". `several` is for a plural that does not just add an s."""
    return f"{count:,.0f} {one if count == 1 else several or one + 's'}"
