"""Where compiled kernels are kept.

numba notices a change to a kernel's own file, but not to a kernel that it calls. So the folder is
named after the sources of all kernels, and any change starts a new one.
"""

import hashlib
import os
import pickle
import re
import shutil
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
_COMPILED_CODE = re.compile(rb"^ *(@kernel|@helper|import numba|from numba)\b", re.MULTILINE)


@cache
def cache_folder() -> Path | None:
    """Beside the package or, where that is read-only, in the user's own cache. None if nothing can be written."""
    sources = (path.read_bytes() for path in sorted(_PACKAGE.rglob("*.py")))
    version = _digest(b"".join(source for source in sources if _COMPILED_CODE.search(source)))
    homes = [_PACKAGE / "__pycache__", user_cache_path("tnd", appauthor=False)]
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen:
        homes.insert(0, Path(chosen))
    for home in homes:
        folder = home / f"tnd-{_digest(bytes(_PACKAGE))}" / version
        try:
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
        except OSError:
            continue
        for outdated in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
        _remove_damaged(folder)
        return folder
    return None


def _remove_damaged(folder: Path) -> None:
    """A full disk or a power cut can leave a file empty, cut short or full of zeros. numba then compiles it again."""
    for path in folder.rglob("*.nb[ic]"):
        with suppress(OSError):
            with path.open("rb") as file:
                first = file.read(1)
                file.seek(-len(first), os.SEEK_END)
                is_whole = first + file.read() == pickle.PROTO + pickle.STOP
            if not is_whole:
                path.unlink()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]  # short, as Windows limits a path's length
