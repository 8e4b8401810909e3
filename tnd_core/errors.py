"""The errors that users can cause. Each message names the cause and the remedy."""

from collections.abc import Callable, Sequence

from tnd_core.phrases import OptionNamer, as_flag, listing, sentences, with_options


class TndError(Exception):
    """The base of every error that is raised on purpose.

    Args:
        *args: As for any exception. The first is the message.
        advice: A remedy that names options in braces, such as "Set {crs}.". It must hold none of the user's text.
    """

    def __init__(self, *args: object, advice: str = "") -> None:
        super().__init__(*args)
        self.message, self.advice = super().__str__(), advice
        if advice:
            self.args = (str(self),)

    def __str__(self) -> str:
        return self.worded(as_flag)

    def __reduce__(self) -> tuple[object, ...]:
        # Subclasses take other arguments than `args`, so a copy is made without calling their constructors.
        return type(self).__new__, (type(self), *self.args), vars(self)

    def worded(self, name_option: OptionNamer) -> str:
        """The message and the advice, with each option called what `name_option` calls it."""
        return sentences(self.message, with_options(self.advice, name_option))

    def mask(self, hide: Callable[[str], str]) -> None:
        """Pass the message through `hide`, which takes out what must not be shown."""
        self.message = hide(self.message)
        self.args = (hide(str(self)),)


class InputError(TndError, ValueError):
    """A file, an array or an option cannot be used."""


class ChoiceError(InputError):
    """The files leave a question open: set `option` to one of `choices`."""

    def __init__(self, message: str, option: str, choices: Sequence[str], *, advice: str = "") -> None:
        self.option, self.choices = option, tuple(choices)
        super().__init__(message, advice=advice)
        self.args = (str(self),)

    def __str__(self) -> str:
        return f"{self.worded(as_flag)} Choose with {as_flag(self.option)}, from: {listing(self.choices, 60)}."

    def mask(self, hide: Callable[[str], str]) -> None:
        self.choices = tuple(map(hide, self.choices))
        super().mask(hide)


class RuleConflictError(InputError):
    """It is proven that no tree can obey the rules."""


class SolverError(TndError):
    """The method cannot take this problem, or it found no tree or plan."""
