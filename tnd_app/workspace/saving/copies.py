"""The two saved copies of one study: numbered files in its folder, of which the highest is the newest."""

import os
import time
from contextlib import suppress
from pathlib import Path

from tnd_core import InputError, Study, open_study
from tnd_core.storage.study_file import DamagedStudyError, UnreadStudyError, city_bytes, study_bytes

_PAUSES = (0.1, 0.3, 1.0)  # seconds, for a virus scanner to let go of a file


class Copies:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._city: object = None
        self._city_bytes = b""

    def files(self) -> list[Path]:
        """The newest first."""
        return sorted(
            (path for path in self.folder.glob("*.tnd") if path.stem.isdecimal()), key=lambda path: -int(path.stem)
        )

    def save(self, study: Study) -> None:
        """Write a new copy whole, and only then remove the oldest."""
        city = (study.problem, study.door_to_door, *study.other_trips.values())
        if city != self._city:
            self._city_bytes = city_bytes(study, private=True)  # the slow part of a save, and it seldom changes
            self._city = city
        files = self.files()
        unfinished = self.folder / "being saved"
        unfinished.touch(0o600)
        with unfinished.open("wb") as file:
            file.write(study_bytes(study, self._city_bytes))
            file.flush()
            os.fsync(file.fileno())
        number = int(files[0].stem) + 1 if files else 1
        unfinished.replace(self.folder / f"{number:06}.tnd")
        for older in files[1:]:
            with suppress(OSError):  # another program may have it open, and the next save will try again
                older.unlink()

    def open(self) -> tuple[Study, bool]:
        """The newest whole copy, and whether a newer one was damaged. A damaged copy is set aside."""
        for number, path in enumerate(self.files()):
            try:
                return _opened_patiently(path), number > 0
            except DamagedStudyError:
                with suppress(OSError):
                    path.replace(path.with_suffix(".damaged"))
        raise InputError(f"No whole copy of that study is left. The damaged ones are set aside in {self.folder}.")


def _opened_patiently(path: Path) -> Study:
    for seconds in _PAUSES:
        with suppress(UnreadStudyError):
            return open_study(path)
        time.sleep(seconds)
    return open_study(path)
