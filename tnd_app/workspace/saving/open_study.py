"""One study that is being worked on, and keeping its saved copies up with it."""

import threading
import time
from pathlib import Path

from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.folders import PRIVATE, lock_of
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace

_LONGEST_WAIT = 2.5  # seconds for which a stream of changes can put off a save


class OpenStudy:
    def __init__(self, study_id: str, workspace: Workspace, folder: Path | None, *, kept: bool) -> None:
        """A study that is not `kept`, such as the demo, is saved only once the planner changes it."""
        self.study_id = study_id
        self.workspace = workspace
        self.tab = ""  # the browser tab that works on it
        self.copies = Copies(folder) if folder else None
        self.lock = lock_of(folder) if folder else None
        self.save_error = ""  # why the last save failed
        self.used_at = time.time()
        self._untouched = None if kept else workspace.choices
        self._saved: object = None
        self._seen: object = None
        self._saving = threading.Lock()
        self._waiting_since = time.monotonic()

    @property
    def kept(self) -> bool:
        if self._untouched is not None and self._untouched != self.workspace.choices:
            self._untouched = None
        return self._untouched is None

    @property
    def saved(self) -> bool:
        return self._saved == self._state()

    def mark_as_saved(self) -> None:
        self._saved = self._state()

    def save_after_a_pause(self) -> None:
        """For calling again and again. A save waits for a pause, so that it does not slow a slider."""
        state, seen = self._state(), self._seen
        self._seen = state
        if state == self._saved:
            self._waiting_since = time.monotonic()
        elif state == seen or time.monotonic() - self._waiting_since > _LONGEST_WAIT:
            self.save()

    def save(self) -> None:
        with self._saving:
            if not (self.copies and self.lock and self.kept) or self.saved:
                return
            state, folder = self._state(), self.copies.folder
            try:
                for place in (folder.parent.parent, folder.parent, folder):
                    place.mkdir(PRIVATE, parents=True, exist_ok=True)
                if not self.lock.is_locked:
                    self.lock.acquire()
                self.copies.save(known_study(self.workspace.results))
            except Exception as error:  # whatever it is, the planner must hear of it, and saving must go on
                self.save_error = getattr(error, "strerror", None) or str(error)
            else:
                self._saved, self.save_error, self.used_at = state, "", time.time()
            self._waiting_since = time.monotonic()

    def close(self) -> None:
        """Nothing more is saved, and another program may take the study up."""
        with self._saving:
            self.workspace.jobs.keep_only(())
            if self.lock:
                self.lock.release()
            self.copies = None

    def _state(self) -> object:
        """It changes whenever there is more to save, and is cheap to compare."""
        workspace, choices = self.workspace, self.workspace.choices
        return choices, workspace.jobs.progress(), workspace.memo.last_plan if choices.lines.wanted else None
