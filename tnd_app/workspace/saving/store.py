"""All of a user's studies: those that this server has open, and those that are saved.

Only one browser tab at a time works on a study. Another that asks for it gets a copy.
"""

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

from tnd_app.workspace.choices import unused_name
from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.folders import lock_of
from tnd_app.workspace.saving.open_study import OpenStudy
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Study
from tnd_core.storage.study_file import Summary, summary_of

_TICK = 0.5  # seconds between looks for changes
_RELOAD = 1.0  # seconds for which a reloaded tab's old connection may linger
_IDLE = 600  # seconds after which a closed tab's study leaves memory
_MOST_IDLE = 3  # the studies of closed tabs that stay in memory that long
_ELSEWHERE = "is open in another tab or window"


@dataclass(frozen=True)
class Recent:
    study_id: str
    used_at: float
    summary: Summary

    @property
    def when(self) -> str:
        return f"{datetime.fromtimestamp(self.used_at):%d %b %Y, %H:%M}"


class StudyStore:
    def __init__(self, folder: Path | None, is_open: Callable[[str], bool]) -> None:
        """With no `folder`, a study lasts as long as the server. `is_open` says whether a tab is still there."""
        self.folder, self._is_open = folder, is_open
        self._open: dict[str, OpenStudy] = {}
        self._idle_since: dict[str, float] = {}  # when each study was first seen without its tab
        self._guard = threading.RLock()

    def save_in_the_background(self) -> None:
        def keep_saving() -> None:
            while True:
                time.sleep(_TICK)
                self.save_and_tidy()

        @atexit.register
        def save_at_once() -> None:
            for opened in list(self._open.values()):
                opened.save()

        threading.Thread(target=keep_saving, daemon=True).start()

    def save_and_tidy(self) -> None:
        """Save what has changed, and close the studies whose tabs have gone."""
        for opened in list(self._open.values()):
            opened.save_after_a_pause()
        with self._guard:
            now = time.monotonic()
            self._idle_since = {
                study_id: self._idle_since.get(study_id, now)
                for study_id, opened in self._open.items()
                if not self._is_open(opened.tab)
            }
            latest_first = sorted(self._idle_since, key=self._idle_since.__getitem__, reverse=True)
            for rank, study_id in enumerate(latest_first):
                opened = self._open[study_id]
                patience = _IDLE if rank < _MOST_IDLE else 10 * _RELOAD
                if now - self._idle_since[study_id] > patience and (opened.saved or not opened.kept):
                    self._open.pop(study_id).close()

    def held_by(self, study_id: str, tab: str) -> OpenStudy | None:
        opened = self._open.get(study_id)
        return opened if opened and opened.tab == tab else None

    def start(self, workspace: Workspace, tab: str, *, kept: bool) -> OpenStudy:
        study_id = f"{datetime.now():%Y%m%d}-{secrets.token_hex(8)}"
        return self._hold(OpenStudy(study_id, workspace, self.folder and self.folder / study_id, kept=kept), tab)

    def release(self, opened: OpenStudy) -> None:
        """Its tab turns to another study."""
        opened.save()
        opened.tab = ""
        with self._guard:
            if opened.saved or not opened.kept:
                self._open.pop(opened.study_id, opened).close()

    def open(self, study_id: str, tab: str) -> tuple[OpenStudy, str]:
        """The study, or a copy where it is open elsewhere, and a message for the planner."""
        deadline = time.monotonic() + _RELOAD
        while self._is_elsewhere(study_id, tab) and time.monotonic() < deadline:
            time.sleep(0.05)
        with self._guard:
            opened = self._open.get(study_id)
            if opened is None:
                return self._open_saved(study_id, tab)
            if self._is_elsewhere(study_id, tab):
                return self._copy(known_study(opened.workspace.results), tab)
            return self._hold(opened, tab), ""

    def _open_saved(self, study_id: str, tab: str) -> tuple[OpenStudy, str]:
        copies = self._copies(study_id)
        lock = lock_of(copies.folder)
        try:
            lock.acquire()
        except Timeout:
            return self._copy(copies.open()[0], tab)
        except OSError:
            pass  # a read-only disk, as the first save will tell
        try:
            study, damaged = copies.open()
            opened = OpenStudy(study_id, Workspace.of(study), copies.folder, kept=True)
        except InputError:
            lock.release()
            raise
        opened.lock = lock
        opened.mark_as_saved()
        when = f"{datetime.fromtimestamp(copies.files()[0].stat().st_mtime):%d %b %Y at %H:%M}"
        if damaged:
            message = (
                f"The newest copy of ‘{study.name}’ was damaged, and is set aside. This is the one before, from {when}."
            )
        else:
            message = f"Your work on ‘{study.name}’ is back, as you left it on {when}."
        return self._hold(opened, tab), message

    def recent(self) -> list[Recent]:
        """The last used first."""
        found = {}
        with suppress(OSError):
            for folder in self.folder.iterdir() if self.folder else ():
                with suppress(OSError):
                    if files := Copies(folder).files():
                        summary = next(filter(None, map(summary_of, files)), Summary("A damaged study", "", 0, 0))
                        found[folder.name] = Recent(folder.name, files[0].stat().st_mtime, summary)
        for study_id, opened in list(self._open.items()):
            if opened.kept:
                now = opened.workspace.choices
                scenarios = len(now.scenarios) + len(now.door_to_door.scenarios)
                summary = Summary(now.name, now.trips_name, now.problem.zones, scenarios)
                found[study_id] = Recent(
                    study_id, opened.used_at if opened.saved or not self._is_open(opened.tab) else time.time(), summary
                )
        return sorted(found.values(), key=lambda entry: -entry.used_at)

    def rename(self, study_id: str, name: str, tab: str) -> None:
        with self._guard:
            self._refuse_if_elsewhere(study_id, tab)
            if opened := self._open.get(study_id):
                opened.workspace.edit("Rename the study", replace(opened.workspace.choices, name=name))
                return
            copies = self._copies(study_id)
            try:
                with lock_of(copies.folder):
                    used = copies.files()[0].stat()
                    copies.save(replace(copies.open()[0], name=name))
                    os.utime(copies.files()[0], (used.st_atime, used.st_mtime))  # it keeps its place in the list
            except OSError as error:
                raise _refusal(error) from None

    def delete(self, study_id: str, tab: str) -> None:
        with self._guard:
            self._refuse_if_elsewhere(study_id, tab)
            if opened := self._open.pop(study_id, None):
                opened.close()
            if self.folder and (folder := self.folder / study_id).is_dir():
                try:
                    with lock_of(folder):
                        for path in Copies(folder).files():
                            path.unlink()
                except OSError as error:
                    raise _refusal(error) from None
                shutil.rmtree(folder, ignore_errors=True)

    def _hold(self, opened: OpenStudy, tab: str) -> OpenStudy:
        with self._guard:
            opened.tab, opened.used_at, self._open[opened.study_id] = tab, time.time(), opened
            self._idle_since.pop(opened.study_id, None)
        with suppress(OSError):
            if opened.copies and (files := opened.copies.files()):
                os.utime(files[0])  # so that it leads the list of recent studies
        return opened

    def _copy(self, study: Study, tab: str) -> tuple[OpenStudy, str]:
        name = unused_name(f"{study.name}, copy", [entry.summary.name for entry in self.recent()])
        opened = self.start(Workspace.of(replace(study, name=name)), tab, kept=False)
        return (
            opened,
            f"‘{study.name}’ {_ELSEWHERE}, so this one works on a copy. It is saved apart once you change it.",
        )

    def _copies(self, study_id: str) -> Copies:
        if (
            self.folder
            and re.fullmatch(r"[\w -]{1,80}", study_id)
            and (copies := Copies(self.folder / study_id)).files()
        ):
            return copies
        cause = "it was deleted, or nothing in it had been changed" if self.folder else "saving is turned off"
        raise InputError(f"The work that was at this address is no longer here: {cause}.")

    def _is_elsewhere(self, study_id: str, tab: str) -> bool:
        opened = self._open.get(study_id)
        return bool(opened and opened.tab != tab and self._is_open(opened.tab))

    def _refuse_if_elsewhere(self, study_id: str, tab: str) -> None:
        if self._is_elsewhere(study_id, tab):
            raise _refusal(Timeout(study_id))


def _refusal(error: OSError) -> InputError:
    if isinstance(error, Timeout):
        return InputError(f"That study {_ELSEWHERE}. Close it there first, and any second dashboard too.")
    return InputError(f"That study cannot be changed ({error.strerror}).")
