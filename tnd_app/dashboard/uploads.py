"""Files that the planner hands to the dashboard: uploaded, or named by their path."""

import ipaddress
import shutil
import tempfile
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any, get_args

import streamlit as st

from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import ReadOptions
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.archives import SHAPEFILE_PARTS
from tnd_core.inputs.tables.file_names import name_on_disk

if TYPE_CHECKING:
    from streamlit.runtime.uploaded_file_manager import UploadedFile

_COLUMNS = {
    name
    for name, hint in ReadOptions.__annotations__.items()
    if get_args(hint)[1].takes in ("COL", "X Y", "FROM TO", "FROM TO VALUE")
} | {"sheet", "layer"}
_SIDECARS = (".sbn", ".sbx", ".xml", ".qix", ".qpj", ".qmd")


@dataclass
class FileForm:
    """A form's files and answers. Uploads wait on disk, not in memory, so that a column can still be changed."""

    uploads: dict[str, list[Path]] = field(default_factory=dict)
    values: dict[str, Any] = field(default_factory=dict)  # of the form's own widgets
    answers: dict[str, Any] = field(default_factory=dict)  # to the reader's questions
    remembered: set[str] = field(default_factory=set)  # those of `answers` that were given for earlier files
    log: ReadLog = field(default_factory=ReadLog)
    error: Exception | None = None
    version: int = 0  # this and `arrivals` go into widgets' keys: a new key empties a widget
    arrivals: Counter[str] = field(default_factory=Counter)
    _folder: tempfile.TemporaryDirectory[str] | None = None

    def forget_answers(self) -> None:
        """For other files. The columns chosen are tried again, as a planner's files tend to be alike."""
        self.answers = {option: answer for option, answer in self.answers.items() if option in _COLUMNS and answer}
        self.remembered, self.log, self.error = set(self.answers), ReadLog(), None
        self.values.pop("where", None)
        self.version += 1

    def forget_what_failed(self, error: Exception) -> bool:
        """Drop the remembered answers that may have caused the error. Returns whether there were any."""
        stale = self.remembered & {error.option} if isinstance(error, ChoiceError) else self.remembered
        self.answers = {option: answer for option, answer in self.answers.items() if option not in stale}
        self.remembered = self.remembered - stale
        return bool(stale)

    def clear(self, role: str) -> None:
        for folder in {path.parent for path in self.uploads.pop(role, [])}:
            shutil.rmtree(folder, ignore_errors=True)
        if role != "aliases":
            self.forget_answers()

    def receive(self, role: str, files: list["UploadedFile"]) -> None:
        """Replace the role's files, unless these are further parts of its shapefile."""
        files = [file for file in files if hasattr(file, "name")]  # one that was removed on its way has none
        if not files:
            return
        taken: set[str] = set()
        names = [name_on_disk(file.name, taken) for file in files]
        held = self.uploads.get(role, [])
        completes = bool(held) and all(
            Path(name).suffix.lower() in SHAPEFILE_PARTS + _SIDECARS
            and name.split(".")[0] == held[0].name.split(".")[0]
            for name in names
        )
        if completes:
            self.forget_answers()
        else:
            self.clear(role)
        self._folder = self._folder or tempfile.TemporaryDirectory(prefix="tnd-uploads-", ignore_cleanup_errors=True)
        folder = held[0].parent if completes else Path(tempfile.mkdtemp(dir=self._folder.name)) / "the upload"
        folder.mkdir(exist_ok=True)
        for name, file in zip(names, files, strict=True):
            (folder / name).write_bytes(file.getbuffer())
            _free(file)
        self.arrivals[role] += 1
        self.uploads[role] = sorted(folder.iterdir())

    def files(self, role: str) -> list[Path]:
        if self.values.get("on_disk") and serves_this_machine_only():
            lines = (self.values.get(f"path of {role}") or "").splitlines()
            return [Path(line.strip().strip('"')) for line in lines if line.strip()]
        return self.uploads.get(role, [])

    def each(self, role: str) -> list[Path]:
        """A path for each thing given: a shapefile's parts are one, and so are a feed's loose files."""
        paths = [path for path in self.files(role) if path.suffix.lower() not in SHAPEFILE_PARTS[1:] + _SIDECARS]
        feeds = {path.parent for path in paths if path.name.lower() == "stop_times.txt"}
        loose = [path for path in paths if path.parent in feeds and path.suffix.lower() != ".csv"]
        return [*feeds, *(path for path in paths if path not in loose or path.suffix.lower() == ".zip")] or self.files(
            role
        )[:1]

    def file(self, role: str) -> Path | None:
        """One path for all the role's files: the file, a shapefile's .shp, or else their folder."""
        paths = self.files(role)
        main = [path for path in paths if path.suffix.lower() not in SHAPEFILE_PARTS[1:] + _SIDECARS] or paths[:1]
        return main[0] if len(main) == 1 else main[0].parent if main else None


def _free(file: "UploadedFile") -> None:
    """Streamlit has no public way to drop an upload. If this one goes, the memory is held until the tab closes."""
    with suppress(ImportError, AttributeError, TypeError):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        context: Any = get_script_run_ctx()
        context.uploaded_file_mgr.remove_file(context.session_id, file.file_id)


def serves_this_machine_only() -> bool:
    """Reading paths on disk is safe only while nobody else can reach the server."""
    address = st.get_option("server.address") or ""
    try:
        return address == "localhost" or ipaddress.ip_address(address).is_loopback
    except ValueError:
        return False
