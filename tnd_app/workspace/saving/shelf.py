"""All of a user's work: what this server has open, and what is saved. Only one tab at a time works on a study."""

import atexit
import os
import re
import secrets
import shutil
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path

from filelock import Timeout

from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.folders import lock_of
from tnd_app.workspace.saving.work import Work
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace, unused_name
from tnd_core import InputError, Study
from tnd_core.storage.study_file import Summary, summary_of

_TICK, _RELOAD = 0.5, 1.0  # seconds between looks for changes; that a reloaded tab's old connection may linger
_IDLE, _LEFT_OPEN = 600, 3  # a closed tab's work leaves memory after these seconds, or behind this many others
_ELSEWHERE = "is open in another tab or window"


@dataclass(frozen=True)
class Recent:
    token: str
    used_at: float
    summary: Summary

    @property
    def when(self) -> str:
        return f"{datetime.fromtimestamp(self.used_at):%d %b %Y, %H:%M}"


class Shelf:
    def __init__(self, folder: Path | None, is_open: Callable[[str], bool]) -> None:
        """With no `folder`, work lasts as long as the server. `is_open` says whether a tab is still there."""
        self.folder, self._is_open = folder, is_open
        self._works: dict[str, Work] = {}
        self._left: dict[str, float] = {}  # when each work was first seen without its tab
        self._guard = threading.RLock()

    def save_in_the_background(self) -> None:
        def keep_saving() -> None:
            while True:
                time.sleep(_TICK)
                self.look_after()

        @atexit.register
        def save_at_once() -> None:
            for work in list(self._works.values()):
                work.save()

        threading.Thread(target=keep_saving, daemon=True).start()

    def look_after(self) -> None:
        for work in list(self._works.values()):
            work.save_when_still()
        with self._guard:
            now = time.monotonic()
            self._left = {
                token: self._left.get(token, now) for token, work in self._works.items() if not self._is_open(work.tab)
            }
            for behind, token in enumerate(sorted(self._left, key=self._left.__getitem__, reverse=True)):
                work, idle = self._works[token], now - self._left[token]
                if (idle > _IDLE or (behind >= _LEFT_OPEN and idle > 10 * _RELOAD)) and (work.saved or not work.kept):
                    self._works.pop(token).close()

    def held_by(self, token: str, tab: str) -> Work | None:
        work = self._works.get(token)
        return work if work and work.tab == tab else None

    def start(self, workspace: Workspace, tab: str, *, kept: bool) -> Work:
        token = f"{datetime.now():%Y%m%d}-{secrets.token_hex(8)}"
        return self._hold(Work(token, workspace, self.folder and self.folder / token, kept=kept), tab)

    def put_down(self, work: Work) -> None:
        """Its tab turns to other work."""
        work.save()
        work.tab = ""
        with self._guard:
            if work.saved or not work.kept:
                self._works.pop(work.token, work).close()

    def take(self, token: str, tab: str) -> tuple[Work, str]:
        """The work, or a copy where it is open elsewhere, and what to tell the planner."""
        deadline = time.monotonic() + _RELOAD
        while self._is_elsewhere(token, tab) and time.monotonic() < deadline:
            time.sleep(0.05)
        with self._guard:
            if work := self._works.get(token):
                return (
                    self._copy(known_study(work.workspace), tab)
                    if self._is_elsewhere(token, tab)
                    else (self._hold(work, tab), "")
                )
            copies = self._copies(token)
            lock = lock_of(copies.folder)
            try:
                lock.acquire()
            except Timeout:
                return self._copy(copies.open()[0], tab)
            except OSError:
                pass  # a read-only disk, as the first save will tell
            try:
                study, damaged = copies.open()
                work = Work(token, Workspace.of(study), copies.folder, kept=True)
            except InputError:
                lock.release()
                raise
            work.lock, saved_at = lock, copies.files()[0].stat().st_mtime
            work.take_as_saved()
            when = f"{datetime.fromtimestamp(saved_at):%d %b %Y at %H:%M}"
            told = f"Your work on ‘{study.name}’ is back, as you left it on {when}."
            if damaged:
                told = f"The newest copy of ‘{study.name}’ was damaged, and is set aside. "
                told += f"This is the one before, from {when}."
            return self._hold(work, tab), told

    def recent(self) -> list[Recent]:
        """The last used first."""
        found = {}
        with suppress(OSError):
            for folder in self.folder.iterdir() if self.folder else ():
                with suppress(OSError):
                    if files := Copies(folder).files():
                        summary = next(filter(None, map(summary_of, files)), Summary("A damaged study", "", 0, 0))
                        found[folder.name] = Recent(folder.name, files[0].stat().st_mtime, summary)
        for token, work in list(self._works.items()):
            if work.kept:
                now = work.workspace
                summary = Summary(now.name, now.trips_name, now.problem.zones, len(now.scenarios))
                found[token] = Recent(
                    token, work.used_at if work.saved or not self._is_open(work.tab) else time.time(), summary
                )
        return sorted(found.values(), key=lambda entry: -entry.used_at)

    def rename(self, token: str, name: str, tab: str) -> None:
        with self._guard:
            self._refuse_if_elsewhere(token, tab)
            if work := self._works.get(token):
                work.workspace.name = name
                return
            copies = self._copies(token)
            try:
                with lock_of(copies.folder):
                    used = copies.files()[0].stat()
                    copies.save(replace(copies.open()[0], name=name))
                    os.utime(copies.files()[0], (used.st_atime, used.st_mtime))  # it keeps its place in the list
            except OSError as error:
                raise _refusal(error) from None

    def delete(self, token: str, tab: str) -> None:
        with self._guard:
            self._refuse_if_elsewhere(token, tab)
            if work := self._works.pop(token, None):
                work.close()
            if self.folder and (folder := self.folder / token).is_dir():
                try:
                    with lock_of(folder):
                        for path in Copies(folder).files():
                            path.unlink()
                except OSError as error:
                    raise _refusal(error) from None
                shutil.rmtree(folder, ignore_errors=True)

    def _hold(self, work: Work, tab: str) -> Work:
        with self._guard:
            work.tab, work.used_at, self._works[work.token] = tab, time.time(), work
            self._left.pop(work.token, None)
        with suppress(OSError):
            for newest in work.copies.files()[:1] if work.copies else ():
                os.utime(newest)
        return work

    def _copy(self, study: Study, tab: str) -> tuple[Work, str]:
        name = unused_name(f"{study.name}, copy", [entry.summary.name for entry in self.recent()])
        work = self.start(Workspace.of(replace(study, name=name)), tab, kept=False)
        return work, f"‘{study.name}’ {_ELSEWHERE}, so this one works on a copy. It is saved apart once you change it."

    def _copies(self, token: str) -> Copies:
        if self.folder and re.fullmatch(r"[\w -]{1,80}", token) and (copies := Copies(self.folder / token)).files():
            return copies
        cause = "it was deleted, or nothing in it had been changed" if self.folder else "saving is turned off"
        raise InputError(f"The work that was at this address is no longer here: {cause}.")

    def _is_elsewhere(self, token: str, tab: str) -> bool:
        work = self._works.get(token)
        return bool(work and work.tab != tab and self._is_open(work.tab))

    def _refuse_if_elsewhere(self, token: str, tab: str) -> None:
        if self._is_elsewhere(token, tab):
            raise _refusal(Timeout(token))


def _refusal(error: OSError) -> InputError:
    if isinstance(error, Timeout):
        return InputError(f"That study {_ELSEWHERE}. Close it there first, and any second dashboard too.")
    return InputError(f"That study cannot be changed ({error.strerror}).")
