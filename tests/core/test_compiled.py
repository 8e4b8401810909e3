"""The kernels' cache, tried on a small package in a process of its own."""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tnd_core.compiled.cache import LONGEST_PATH, PACKAGE, ROOM_FOR_NAMES

CALLEE = "from tnd_core.compiled import helper\n@helper\ndef inner():\n    return {}\n"
CALLER = "from .callee import inner\nfrom .compiled import kernel\n@kernel\ndef outer():\n    return inner()\n"
SCRIPT = """import os, pathlib, sys, platformdirs
sys.path.insert(0, sys.argv[1])
platformdirs.user_cache_path = lambda *_, **__: pathlib.Path(sys.argv[2])
{}
from tnd_core.caller import outer
print(outer(), outer.compiled().stats.cache_hits.total())"""

pytestmark = pytest.mark.slow


@pytest.fixture
def package(tmp_path):
    shutil.copytree(PACKAGE / "compiled", tmp_path / "tnd_core/compiled", ignore=lambda *_: ["__pycache__"])
    for name, text in {"__init__": "", "callee": CALLEE.format(1), "caller": CALLER}.items():
        (tmp_path / f"tnd_core/{name}.py").write_text(text)
    return tmp_path / "tnd_core"


def run(package, first="", user=None, **variables):
    """The kernel's result, and how often it came from the cache."""
    arguments = [SCRIPT.format(first), package.parent, user or package.parent / "user"]
    environment = os.environ | {"NUMBA_CACHE_DIR": ""} | variables
    printed = subprocess.check_output([sys.executable, "-Bc", *arguments], env=environment)
    return [int(word) for word in printed.split()]


def test_a_change_to_a_kernel_reaches_those_that_call_it(package):
    assert (run(package), run(package)) == ([1, 0], [1, 1])
    (package / "callee.py").write_text(CALLEE.format(2))
    assert run(package) == [2, 0] and len(list(package.rglob("*.nbi"))) == 1


def test_a_read_only_install_uses_the_users_cache_or_none(package):
    (package / "__pycache__").write_text("")  # a file in the way stops root too
    assert (run(package), run(package)) == ([1, 0], [1, 1])
    shutil.rmtree(package.parent / "user")
    (package.parent / "user").write_text("")
    assert (run(package), run(package)) == ([1, 0], [1, 0])


def test_kernels_run_without_numbas_private_options(package):
    forget = """from numba.core.cpu import CPUTargetOptions as options
for name in ("_nrt", "no_cpython_wrapper", "no_cfunc_wrapper"):
    delattr(next(base for base in options.__mro__ if name in vars(base)), name)"""
    assert run(package, forget) == [1, 0]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_an_emptied_or_cut_file_in_the_cache_is_built_again(package, suffix):
    run(package)
    for size in (0, 40):
        os.truncate(next(package.rglob(f"*.{suffix}")), size)
        assert (run(package), run(package)) == ([1, 0], [1, 1])


def test_a_write_protected_folder_is_tried_once(package):
    protect = """real_open, refused = os.open, set()
def protected(path, *more):
    if "__pycache__" not in str(path):
        return real_open(path, *more)
    if refused or "tempfile" in sys._getframe(1).f_code.co_filename:  # on Windows, it tries again and again
        os._exit(1)
    refused.add(path)
    raise PermissionError(13, "Access is denied")
os.open = protected"""
    assert (run(package, protect), run(package, protect)) == ([1, 0], [1, 1])
    assert not list(package.rglob("*.nbi"))


def test_no_path_in_the_cache_passes_the_limit_of_windows(package, tmp_path):
    deep = tmp_path / ("d" * (170 - len(str(tmp_path))))
    deep.mkdir()
    package, user = package.rename(deep / package.name), tmp_path / "user"
    assert (run(package, user=user), run(package, user=user)) == ([1, 0], [1, 1])
    assert max(len(f"{path}.tmp.0123456789abcdef") for path in tmp_path.rglob("*.nbc")) <= LONGEST_PATH


def test_every_kernels_file_fits_the_room_left_for_it():
    names = [
        f"/0123456789/{path.stem}.{name}-1000.py313.10.nbc.tmp.0123456789abcdef"
        for path in PACKAGE.rglob("*.py")
        for name in re.findall(r"@kernel\s+def (\w+)", path.read_text("utf-8"))
    ]
    assert max(map(len, names)) <= ROOM_FOR_NAMES


def test_shipped_kernels_serve_in_another_place_but_not_for_another_processor(package, tmp_path):
    run(package, NUMBA_CPU_NAME="generic")
    next(package.glob("__pycache__/tnd-*")).rename(package / "shipped")
    (tmp_path / "moved").mkdir()
    package = package.rename(tmp_path / "moved" / package.name)
    assert (run(package, NUMBA_CPU_NAME="generic"), run(package)) == ([1, 1], [1, 0])
