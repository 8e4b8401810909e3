"""Where compiled kernels are kept.

numba notices a change to a kernel's own file, but not to a kernel that it calls. So the folder is
named after the sources of all kernels, and any change starts a new one.
"""

import hashlib
import os
import pickle
import re
import secrets
import shutil
from contextlib import suppress
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

PACKAGE = Path(__file__).parents[1]
SHIPPED = PACKAGE / "shipped"  # a distribution may put a filled cache folder in here
LONGEST_PATH = 259  # on Windows. It is kept to everywhere, so that all systems choose alike
ROOM_FOR_NAMES = 100  # the most that a kernel's file adds to the folder's path, while numba writes it

_COMPILED_CODE = re.compile(rb"^ *(@kernel|@helper|import numba|from numba)\b", re.MULTILINE)


@cache
def cache_folder() -> Path | None:
    """Beside the package or, where that is read-only or too deep, in the user's own cache. None if neither will do."""
    homes = [PACKAGE / "__pycache__", user_cache_path("tnd", appauthor=False)]
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    if chosen:
        homes.insert(0, Path(chosen).absolute())
    version = _version()
    for home in homes:
        folder = home / f"tnd-{digest(bytes(PACKAGE))}" / version
        if len(str(folder)) + ROOM_FOR_NAMES > LONGEST_PATH:
            continue
        try:
            make_writable_folder(folder)
        except OSError:
            continue
        for outdated in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(outdated, ignore_errors=True)
        _remove_damaged(folder)
        _copy_missing(SHIPPED / version, folder)
        return folder
    return None


def make_writable_folder(folder: Path) -> None:
    """Raises OSError at the first refusal. On Windows, `tempfile` may try two thousand million names instead."""
    folder.mkdir(parents=True, exist_ok=True)
    trial = folder / secrets.token_hex(4)
    trial.touch()
    with suppress(OSError):  # a virus scanner may have it open
        trial.unlink()


@cache
def library_sources() -> tuple[bytes, ...]:
    """Read once, as opening a file is slow on Windows."""
    return tuple(path.read_bytes() for path in sorted(PACKAGE.rglob("*.py")))


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:10]  # short, as Windows limits a path's length


def _version() -> str:
    """Kernels that were compiled for a named processor are kept apart from those for this one."""
    processor = os.environ.get("NUMBA_CPU_NAME", "").encode()
    return digest(processor + b"".join(source for source in library_sources() if _COMPILED_CODE.search(source)))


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


def _copy_missing(shipped: Path, folder: Path) -> None:
    """Each file arrives whole, as another process may be reading. A kernel that cannot be copied is compiled."""
    present = set(folder.rglob("*"))
    for source in shipped.rglob("*"):
        target = folder / source.relative_to(shipped)
        with suppress(OSError):
            if target not in present and source.is_file():
                target.parent.mkdir(exist_ok=True)
                shutil.copyfile(source, target.with_name(secrets.token_hex(4))).replace(target)
