"""One study that is being worked on, and keeping its saved copies up with it."""

import threading
import time
from pathlib import Path

from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.folders import PRIVATE, lock_of
from tnd_app.workspace.steps import known_study
from tnd_app.workspace.workspace import Workspace

_LONGEST_WAIT = 2.5  # seconds for which a stream of changes can put off a save


class Work:
    def __init__(self, token: str, workspace: Workspace, folder: Path | None, *, kept: bool) -> None:
        """Work that is not `kept`, such as the demo, is saved only once the planner changes it."""
        self.token, self.workspace, self.tab = token, workspace, ""
        self.copies = Copies(folder) if folder else None
        self.lock = lock_of(folder) if folder else None
        self.trouble = ""  # why the last save failed
        self.used_at = time.time()
        self._untouched = None if kept else _own_state(workspace)
        self._saved: object = None
        self._seen: object = None
        self._saving = threading.Lock()
        self._waiting_since = time.monotonic()

    @property
    def kept(self) -> bool:
        if self._untouched is not None and self._untouched != _own_state(self.workspace):
            self._untouched = None
        return self._untouched is None

    @property
    def saved(self) -> bool:
        return self._saved == self._state()

    def take_as_saved(self) -> None:
        self._saved = self._state()

    def save_when_still(self) -> None:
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
                self.copies.save(known_study(self.workspace))
            except Exception as error:  # whatever it is, the planner must hear of it, and saving must go on
                self.trouble = getattr(error, "strerror", None) or str(error)
            else:
                self._saved, self.trouble, self.used_at = state, "", time.time()
            self._waiting_since = time.monotonic()

    def close(self) -> None:
        """Nothing more is saved, and another program may take the study up."""
        with self._saving:
            self.workspace.jobs.abandon_all()
            if self.lock:
                self.lock.release()
            self.copies = None

    def _state(self) -> object:
        workspace = self.workspace
        return _own_state(workspace), workspace.jobs.progress(), workspace.lines.wanted and workspace.lines.last


def _own_state(workspace: Workspace) -> object:
    """Cheap to make and to compare, as its large parts never change."""
    lines = workspace.lines
    return (
        (workspace.name, workspace.problem, workspace.trips_name, dict(workspace.other_trips)),
        (workspace.settings.plain(), workspace.draft, workspace.existing, dict(workspace.scenarios)),
        (lines.draft, lines.operation, lines.timetable),
    )
