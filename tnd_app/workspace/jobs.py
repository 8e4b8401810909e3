"""Slow work that goes on in the background while pages rerun."""

import threading
from collections.abc import Callable, Hashable, Iterator
from itertools import count
from typing import Generic, TypeVar

from tnd_core import Network, Plan

T = TypeVar("T")

_turns = count()


class Job(Generic[T]):
    """Collects what `work` yields, in a thread, up to the number of results that are wanted.

    A job that has enough rests, and goes on from the same place when more are wanted.
    """

    def __init__(self, work: Callable[["Job[T]"], Iterator[T]], *, pausable: bool = False) -> None:
        self.pausable = pausable  # it rests between results, and does not watch `stop`
        self.stop = threading.Event()
        self.results: list[T] = []
        self.preview: Network | Plan | None = None
        self.error: Exception | None = None
        self.exhausted, self.last_asked = False, 0
        self._steps, self._wanted, self._running = work(self), 0, False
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

    def show(self, best: Network | Plan) -> None:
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


class Jobs:
    """Jobs by what they were asked, so that nothing is computed twice and no stale result is ever found."""

    _KEPT = 12  # of each kind

    def __init__(self) -> None:
        self._kinds: dict[str, dict[Hashable, Job]] = {}

    def find(self, kind: str, key: Hashable) -> Job | None:
        return self._kinds.get(kind, {}).get(key)

    def get(self, kind: str, key: Hashable, work: Callable[[Job[T]], Iterator[T]], *, pausable: bool = False) -> Job[T]:
        """The job for `key`. Others of its kind that are still busy are paused, or else abandoned."""
        jobs = self._kinds.setdefault(kind, {})
        job = jobs.setdefault(key, Job(work, pausable=pausable))
        job.last_asked = next(_turns)
        rivals = sorted((pair for pair in jobs.items() if pair[1] is not job), key=lambda pair: -pair[1].last_asked)
        for age, (other, rival) in enumerate(rivals):
            rival.want(0)
            if age >= self._KEPT or (rival.busy and not pausable):
                self.forget(kind, other)
        return job

    def restore(self, kind: str, key: Hashable, results: list[T]) -> None:
        job = self.get(kind, key, lambda _: iter(results))
        job.results, job.exhausted = results, True

    def progress(self) -> dict[Job, int]:
        """How many results each job has. It changes whenever there is more to save."""
        return {
            job: len(job.results) for jobs in list(self._kinds.values()) for job in list(jobs.values()) if job.results
        }

    def seen_from_outside(self) -> "Jobs":
        """The same jobs, for another thread to read. Asking it for one pauses and abandons nothing."""
        onlooker = _Onlooker()
        onlooker._kinds = {kind: dict(jobs) for kind, jobs in list(self._kinds.items())}
        return onlooker

    def forget(self, kind: str, key: Hashable) -> None:
        if job := self._kinds.get(kind, {}).pop(key, None):
            job.want(0)
            job.stop.set()

    def abandon_all(self) -> None:
        for kind, jobs in self._kinds.items():
            for key in list(jobs):
                self.forget(kind, key)


class _Onlooker(Jobs):
    def get(self, kind: str, key: Hashable, work: Callable[[Job[T]], Iterator[T]], *, pausable: bool = False) -> Job[T]:
        return self.find(kind, key) or Job(work)
