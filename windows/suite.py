"""Run the tests that need no browser on the unpacked zip, under Wine: `python -m windows.suite [ARGUMENTS]`."""

import shutil
import sys
from pathlib import Path

from benchmarks.cities import DATA
from tnd_app.portable.environment import COMMON_PROCESSOR
from windows import wheels
from windows.places import ROOT
from windows.unpacked import on_a_new_pc

# The library and the app are not among these, so the tests can only find the zip's.
_FOR_THE_TESTS = ["tests", "benchmarks", "docs", "data", "pages", "windows", "dashboard.py", "pyproject.toml"]
_FOR_THE_TESTS += [".streamlit", "README.md", "LICENSE", "requirements.txt"]
# Wine 8 lacks CopyFile2, without which shutil copies by itself. As a plugin, this reaches pytest's workers too.
_PLUGIN, _PLUGINS_CODE = "wine8", "import _winapi; del _winapi.CopyFile2"
_NEED_THE_SOURCE = (
    "--deselect=tests/app/command/test_cli.py::test_an_installed_wheel_runs_outside_the_checkout",
    "--deselect=tests/test_docs.py::test_links_and_anchors_resolve",
)
# Under Wine, psutil lists no sockets for the server. `checks/test_zip.py` looks at them from outside.
_NOT_UNDER_WINE = "--deselect=tests/app/dashboard/test_pages.py::test_it_listens_on_loopback_only"


def main(arguments: list[str]) -> int:
    with on_a_new_pc("suite") as pc:
        tests, tools = pc.wine.drive / "checkout", pc.wine.drive / "tools"
        _copy_tests(tests)
        wheels.install(tools, "--no-deps", "-r", ROOT / "requirements-dev.txt")
        (tools / f"{_PLUGIN}.py").write_text(_PLUGINS_CODE, "ascii")
        with next(pc.python.parent.glob("*._pth")).open("a", encoding="ascii") as search_path:
            search_path.write(f"{pc.wine.path(tests)}\n{pc.wine.path(tools)}\n")  # last, so the zip's packages win
        variables = COMMON_PROCESSOR | {"TND_CITIES": pc.wine.path(DATA.resolve()), "TND_BROWSER": "none"}
        options = ["-p", _PLUGIN, *_NEED_THE_SOURCE, _NOT_UNDER_WINE, *arguments]
        process = pc.wine.start(pc.python, "-um", "pytest", *options, cwd=tests, **variables)
        for line in process.stdout or ():
            print(line, end="", flush=True)
        return process.wait()


def _copy_tests(target: Path) -> None:
    for name in _FOR_THE_TESTS:
        if (ROOT / name).is_dir():
            shutil.copytree(ROOT / name, target / name, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(ROOT / name, target)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
