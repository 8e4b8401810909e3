"""Undo and redo."""

import time
from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

T = TypeVar("T")

_MOST_STEPS = 100
_ONE_DRAG = 1.5  # seconds between two moves of a slider, up to which they are one step


class _Step(NamedTuple, Generic[T]):
    label: str
    value: T  # that undoing it, or redoing it, leads to


class History(Generic[T]):
    """A value that is replaced and never changed, with the steps that led to it."""

    def __init__(self, now: T) -> None:
        self.now = now
        self.jumps = 0  # the undos and redos so far
        self._past: list[_Step[T]] = []
        self._future: list[_Step[T]] = []
        self._dragged_at = -_ONE_DRAG

    @property
    def undo_label(self) -> str | None:
        return self._past[-1].label if self._past else None

    @property
    def redo_label(self) -> str | None:
        return self._future[-1].label if self._future else None

    def change(self, label: str, value: T, *, dragged: bool = False) -> None:
        """Changes that are `dragged` in quick succession, under one label, make one step."""
        if value == self.now:
            return
        same_drag = dragged and label == self.undo_label and time.monotonic() - self._dragged_at < _ONE_DRAG
        if not same_drag:
            self._past = [*self._past[1 - _MOST_STEPS :], _Step(label, self.now)]
        elif value == self._past[-1].value:  # the drag is back where it began
            self._past.pop()
            dragged = False
        self.now, self._future = value, []
        self._dragged_at = time.monotonic() if dragged else -_ONE_DRAG

    def undo(self) -> None:
        self._jump(self._past, self._future)

    def redo(self) -> None:
        self._jump(self._future, self._past)

    def _jump(self, source: list[_Step[T]], target: list[_Step[T]]) -> None:
        if source:
            step = source.pop()
            target.append(_Step(step.label, self.now))
            self.now = step.value
            self.jumps += 1
            self._dragged_at = -_ONE_DRAG

    def values(self) -> list[T]:
        """The present value, and all that undo can reach."""
        return [*(step.value for step in self._past), self.now]

    def forget_oldest_until(self, is_enough: Callable[[list[T]], bool]) -> None:
        while self._past and not is_enough(self.values()):
            del self._past[0]
