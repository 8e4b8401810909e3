"""The two saved copies of one study: numbered files in its folder, of which the highest is the newest."""

import io
import os
import zipfile
from contextlib import suppress
from pathlib import Path

from tnd_core import InputError, Study, open_study
from tnd_core.storage.study_file import DamagedStudyError, city_bytes, study_bytes

_BLOCK = 4096


class Copies:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._city_of: object = None
        self._city = b""

    def files(self) -> list[Path]:
        """The newest first."""
        return sorted(
            (path for path in self.folder.glob("*.tnd") if path.stem.isdecimal()), key=lambda path: -int(path.stem)
        )

    def save(self, study: Study) -> None:
        """Bring the older copy up to date, and make it the newer. The other is whole all the while.

        A file starts with its city, so a small change rewrites only its end.
        """
        if (city_of := (study.problem, *study.other_trips.values())) != self._city_of:
            self._city, self._city_of = city_bytes(study), city_of
        content = study_bytes(study, self._city)
        city_ends = zipfile.ZipFile(io.BytesIO(content)).getinfo("study.json").header_offset
        if self._renew(content) < city_ends // _BLOCK * _BLOCK or len(self.files()) < 2:
            self._renew(content)  # so that the next change finds the new city in both

    def _renew(self, content: bytes) -> int:
        """Returns how many bytes did not have to be written."""
        files, draft = self.files(), self.folder / "being saved"
        for older in files[1:]:
            older.replace(draft)
        draft.touch(0o600)
        with draft.open("r+b") as file:
            same = 0
            while (block := file.read(_BLOCK)) and block == content[same : same + _BLOCK]:
                same += len(block)
            file.seek(same)
            file.write(content[same:])
            file.truncate()
            file.flush()
            os.fsync(file.fileno())
        draft.replace(self.folder / f"{int(files[0].stem) + 1 if files else 1:06}.tnd")
        return same

    def open(self) -> tuple[Study, bool]:
        """The newest whole copy, and whether a newer one was damaged. A damaged copy is set aside."""
        for number, path in enumerate(self.files()):
            try:
                return open_study(path), number > 0
            except DamagedStudyError:
                with suppress(OSError):
                    path.replace(path.with_suffix(".damaged"))
        raise InputError(f"No whole copy of that study is left. The damaged ones are set aside in {self.folder}.")
