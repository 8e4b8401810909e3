"""The kernels' cache, tried on a small package in a process of its own."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.browser import ROOT

CALLEE = "from tnd_core.compiled import helper\n@helper\ndef inner():\n    return {}\n"
CALLER = "from .callee import inner\nfrom .compiled import kernel\n@kernel\ndef outer():\n    return inner()\n"

pytestmark = pytest.mark.slow


@pytest.fixture
def package(tmp_path):
    shutil.copytree(ROOT / "tnd_core/compiled", tmp_path / "tnd_core/compiled", ignore=lambda *_: ["__pycache__"])
    for name, text in {"__init__": "", "callee": CALLEE.format(1), "caller": CALLER}.items():
        (tmp_path / f"tnd_core/{name}.py").write_text(text)
    return tmp_path / "tnd_core"


def run(package, first=""):
    """The kernel's result, and how often it came from the cache."""
    script = f"{first}\nfrom tnd_core.caller import outer\nprint(outer(), outer.compiled().stats.cache_hits.total())"
    environment = os.environ | {"XDG_CACHE_HOME": str(package.parent / "user"), "NUMBA_CACHE_DIR": ""}
    printed = subprocess.check_output([sys.executable, "-Bc", script], cwd=package.parent, env=environment)
    return [int(word) for word in printed.split()]


def test_a_change_to_a_kernel_reaches_those_that_call_it(package):
    assert (run(package), run(package)) == ([1, 0], [1, 1])
    (package / "callee.py").write_text(CALLEE.format(2))
    assert run(package) == [2, 0] and len(list(package.rglob("*.nbi"))) == 1


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux lets a test move the user's cache")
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
