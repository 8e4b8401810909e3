"""What the Windows zip's files run, as far as any system can try it. `make test-windows` tries the zip itself."""

import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace
from urllib.parse import urlparse

import numpy as np
import pytest
from packaging.requirements import Requirement

from tests.browser import ROOT
from tnd_app.portable import environment
from windows import wheels

DOUBLE_CLICK = """import pathlib, sys, webbrowser
from tnd_app.portable.start import start
webbrowser.open = lambda address: print("opened", address, flush=True)
start(pathlib.Path(sys.argv[1]))"""


@pytest.fixture
def double_click(tmp_path):
    started = []

    def start(folder=tmp_path):
        started.append(
            subprocess.Popen([sys.executable, "-c", DOUBLE_CLICK, folder], stdout=subprocess.PIPE, text=True)
        )
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()


def opened_port(process):
    return urlparse(next(line for line in process.stdout if "opened" in line).split()[-1]).port


@pytest.mark.slow
def test_two_quick_double_clicks_share_one_dashboard_and_a_killed_one_is_replaced(double_click):
    both = double_click(), double_click()
    assert opened_port(both[0]) == opened_port(both[1])
    assert double_click().wait(60) == 0 and {process.poll() for process in both} == {0, None}
    for process in both:
        process.kill()
        process.wait()
    assert next(double_click().stdout).startswith("Keep this window open")


@pytest.mark.slow
def test_it_starts_with_nowhere_to_write(double_click, tmp_path):
    (tmp_path / "a file").touch()
    assert opened_port(double_click(tmp_path / "a file/folder"))


@pytest.mark.parametrize(
    ("extensions", "given", "expected"),
    [
        ({"baseline": ["X86_V2"], "found": ["X86_V3", "X86_V4"]}, {}, environment.COMMON_PROCESSOR),
        ({"baseline": ["X86_V2"], "not found": ["X86_V3"]}, {}, {}),
        ({"baseline": ["X86_V2"], "found": ["X86_V3"]}, {"NUMBA_CPU_NAME": "znver4"}, {"NUMBA_CPU_NAME": "znver4"}),
    ],
)
def test_kernels_are_for_the_common_processor_only_where_it_can_run_them(monkeypatch, extensions, given, expected):
    variables = {"PROJ_LIB": "another program's", **given}
    monkeypatch.setattr(environment, "os", SimpleNamespace(environ=variables))
    monkeypatch.setattr(np, "show_config", lambda _: {"SIMD Extensions": extensions})
    environment.prepare()
    assert variables == expected


@pytest.mark.parametrize(("length", "is_told"), [(150, False), (151, True)])
def test_a_folder_that_is_too_deep_is_told(monkeypatch, capsys, length, is_told):
    monkeypatch.setattr(environment, "os", SimpleNamespace(environ={}))
    monkeypatch.setattr(sys, "executable", str(Path("d" * length, "python", "python.exe")))
    environment.prepare()
    assert ("shorter path" in capsys.readouterr().err) == is_told


def test_the_zips_wheels_are_those_of_requirements_txt():
    def pins(file):
        lines = [line.split(" --hash")[0] for line in file.read_text("utf-8").splitlines() if not line.startswith("#")]
        on_windows = {"sys_platform": "win32", "python_full_version": f"{wheels.PYTHON_VERSION}.0"}
        wanted = [pin for pin in map(Requirement, lines) if not pin.marker or pin.marker.evaluate(on_windows)]
        return {f"{pin.name}{pin.specifier}" for pin in wanted}

    assert pins(wheels.PINS) == pins(ROOT / "requirements.txt"), "Run `make requirements`."
