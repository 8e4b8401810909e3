"""Slow work that goes on in the background while pages rerun."""

import threading
from collections.abc import Callable, Container, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, Generic, TypeVar

from tnd_core import Network, Plan, Problem
from tnd_core.model.improvement import Improvement

T = TypeVar("T")

KEPT_OF_A_KIND = 12  # earlier jobs, for when the planner goes back to their settings


class Job(Generic[T]):
    """Collects what `work` yields, in a thread, up to the number of results that are wanted.

    A job that has enough rests, and goes on from the same place when more are wanted.
    """

    def __init__(self, work: Callable[["Job[T]"], Iterator[T]]) -> None:
        self.stop = threading.Event()
        self.results: list[T] = []
        self.preview: Any = None  # the best so far
        self.share_done = 0.0  # of the next result, where the work can tell
        self.error: Exception | None = None
        self.exhausted = False
        self._steps = work(self)
        self._wanted = 0
        self._running = False
        self._until: Callable[[list[T]], bool] | None = None
        self._changed = threading.Condition()

    @property
    def busy(self) -> bool:
        return self._running

    def want(self, count: int, until: Callable[[list[T]], bool] | None = None) -> None:
        """With `until`, it goes on past `count` until its results are enough."""
        with self._changed:
            self._wanted, self._until = count, until
            if not self._running and self._needs_more():
                self._running = True
                threading.Thread(target=self._run, daemon=True).start()

    def wait(self, seconds: float, count: int | None = None) -> bool:
        """Wait for `count` results, or for the job to rest. Returns whether that happened in time."""
        with self._changed:
            ready = self._changed.wait_for(
                lambda: not self._running or (count is not None and len(self.results) >= count), seconds
            )
        if self.error:
            raise self.error
        return ready

    def show(self, best: Network | Plan | Improvement) -> None:
        self.preview = best

    def _needs_more(self) -> bool:
        if self.exhausted:
            return False
        return len(self.results) < self._wanted or bool(self._until and not self._until(self.results))

    def _run(self) -> None:
        while True:
            try:
                self.results.append(next(self._steps))
            except StopIteration:
                self.exhausted = True
            except Exception as error:  # the page that waits for the job raises it
                self.error, self.exhausted = error, True
            with self._changed:
                self._running = self._needs_more()
                self._changed.notify_all()
                if not self._running:
                    return


@dataclass(frozen=True)
class Task(Generic[T]):
    """A piece of slow work, described but not begun. Two tasks are equal if they would give the same results.

    Attributes:
        kind: Only one task of a kind runs at a time.
        problem: The city that it is for.
        inputs: Everything else that its results depend on.
        work: Yields the results.
        pausable: Whether it can rest between results and go on later. Any other task is ended by its job's `stop`.
    """

    kind: str
    problem: Problem
    inputs: Hashable
    work: Callable[[Job[T]], Iterator[T]] = field(compare=False)
    pausable: bool = field(default=False, compare=False)


class Jobs:
    """The job of each task that was started, so that nothing is computed twice and no stale result is ever found."""

    def __init__(self) -> None:
        self._jobs: dict[Task, Job] = {}
        self._started: list[Task] = []  # the latest last

    def find(self, task: Task[T]) -> Job[T] | None:
        """This starts nothing and stops nothing, so any thread may ask."""
        return self._jobs.get(task)

    def results(self, task: Task[T]) -> list[T]:
        job = self.find(task)
        return list(job.results) if job else []

    def start(self, task: Task[T], wanted: int = 1, until: Callable[[list[T]], bool] | None = None) -> Job[T]:
        """Have the task run, or go on, as `Job.want` says. Busy jobs of its kind are paused, or else abandoned."""
        job = self._jobs.setdefault(task, Job(task.work))
        self._started = [*(other for other in self._started if other != task), task]
        rivals = [other for other in reversed(self._started[:-1]) if other.kind == task.kind]
        for age, rival in enumerate(rivals):
            self._jobs[rival].want(0)
            if age >= KEPT_OF_A_KIND or (self._jobs[rival].busy and not rival.pausable):
                self.forget(rival)
        job.want(wanted, until)
        return job

    def restore(self, task: Task[T], results: Iterable[T]) -> None:
        """Take up results from a study. A pausable task can go on from them."""
        self.forget(task)
        job = self.start(task, wanted=0)
        job.results, job.exhausted = list(results), not task.pausable

    def progress(self) -> dict[Job, int]:
        """How many results each job has. It changes whenever there is more to save."""
        return {job: len(job.results) for job in list(self._jobs.values()) if job.results}

    def forget(self, task: Task) -> None:
        if job := self._jobs.pop(task, None):
            self._started.remove(task)
            job.want(0)
            job.stop.set()

    def keep_only(self, problems: Container[Problem]) -> None:
        for task in list(self._jobs):
            if task.problem not in problems:
                self.forget(task)

    def rest(self, kind: str | None = None) -> None:
        """The jobs of one kind, or all of them."""
        for task, job in list(self._jobs.items()):
            if kind in (None, task.kind):
                job.want(0)
                if job.busy and not task.pausable:
                    self.forget(task)
