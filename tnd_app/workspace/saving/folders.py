"""Where work is saved, and where a server keeps uploads while it runs."""

import atexit
import os
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from filelock import BaseFileLock, FileLock
from platformdirs import user_data_path

PRIVATE = 0o700  # Windows honours this mode too

_SCRATCH = "tnd-server-"


def studies_folder() -> Path | None:
    """None where saving is turned off."""
    if os.environ.get("TND_AUTOSAVE", "").strip().lower() in ("off", "0", "no", "false"):
        return None
    home = os.environ.get("TND_HOME", "").strip().strip('"')
    return (Path(home).expanduser() if home else user_data_path("tnd", appauthor=False)).absolute() / "studies"


def lock_of(folder: Path) -> BaseFileLock:
    """Taking it fails at once while another program has it. The system frees it when that one ends, or is killed."""
    return FileLock(folder / "in use", timeout=0, thread_local=False)


@cache
def claim_scratch_folder() -> BaseFileLock:
    """Put this server's temporary files in one folder, and clear those of servers that were killed: uploads and
    unpacked archives can hold raw records."""
    for left in Path(tempfile.gettempdir()).glob(f"{_SCRATCH}*"):
        with suppress(OSError):
            if not left.is_symlink() and any(left.iterdir()):  # an empty one is only just being made
                with lock_of(left):
                    pass
                shutil.rmtree(left)
    folder = Path(tempfile.mkdtemp(prefix=_SCRATCH))
    lock, tempfile.tempdir = lock_of(folder), str(folder)
    lock.acquire()
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    atexit.register(lock.release)  # runs first, as Windows cannot remove an open file
    return lock
