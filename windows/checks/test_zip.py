"""The built zip as a planner uses it, under Wine. Its dashboard is opened in a Linux browser."""

import json
import shutil
import socket
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any
from urllib.parse import urlparse

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser import Planner, chromium, handshake
from tnd_core.compiled.cache import LONGEST_PATH
from windows.places import PACKAGES, ROOT, START, TND, ZIP
from windows.unpacked import Unpacked, on_a_new_pc, wait_until

DEMO_LINKS = 109
TODAY = r"--existing data\synthetic_timetable.zip --demand data\smart_card_sample.csv --service-hours 07:00 09:00"


@pytest.fixture(scope="module")
def pc() -> Iterator[Unpacked]:
    with on_a_new_pc("checks") as pc:
        shutil.copytree(ROOT / "data", pc.wine.user_folder / "data")
        yield pc


@pytest.fixture
def closed_afterwards(pc: Unpacked) -> Iterator[None]:
    yield
    if pc.programs():
        pc.close_window()


def printed_json(pc: Unpacked, arguments: str, **variables: str) -> Any:
    pc.tnd(f"{arguments} --json > printed.json", **variables)
    return json.loads((pc.wine.user_folder / "printed.json").read_bytes())


def kernels(folder: Path) -> set[str]:
    return {path.name for path in folder.rglob("*.nbc")}


def scratch_folders(pc: Unpacked) -> list[Path]:
    return list(pc.wine.user_folder.rglob("tnd-server-*"))


def listening_at(address: str) -> set[str]:
    listening = (each.laddr for each in psutil.net_connections() if each.status == psutil.CONN_LISTEN)
    return {each.ip for each in listening if each and each.port == urlparse(address).port}


def see_on_the_map(address: str, mark: str) -> int:
    """How many such marks the first screen comes to show."""
    with chromium() as browser:
        planner = Planner(browser, address)
        planner.page.goto(address)
        expect(planner.map().locator(mark).first).to_be_attached(timeout=180_000)
        planner.settle()
        assert planner.page.get_by_test_id("stException").count() == 0
        assert (planner.blocked, planner.errors) == ([], [])
        return planner.map().locator(mark).count()


def test_it_has_the_cpp_runtime_and_nothing_that_only_wine_or_the_tests_need() -> None:
    with zipfile.ZipFile(ZIP) as archive:
        names = {part.lower() for name in archive.namelist() for part in name.split("/")}
    assert "msvcp140.dll" in names
    assert not names & {"ucrtbase.dll", "bcryptprimitives.dll", "pytest", "playwright"}


@pytest.mark.usefixtures("closed_afterwards")
def test_a_double_click_opens_it_a_second_finds_it_and_closing_ends_it(pc: Unpacked) -> None:
    address = pc.double_click()
    assert see_on_the_map(address, ".tnd-link") == DEMO_LINKS
    assert handshake(address, "rebound.invalid") == 403
    assert listening_at(address) == {"127.0.0.1"}
    running = pc.programs()
    assert not [program for program in running if "precompile" in program]

    assert pc.double_click() == address
    wait_until(lambda: pc.programs() == running, "the second double-click stayed")
    assert pc.opened() == [address, address] and scratch_folders(pc)

    pc.close_window()
    assert not scratch_folders(pc)


def test_the_demo_is_solved_whatever_other_programs_have_set(pc: Unpacked) -> None:
    elsewhere = pc.wine.drive / "Other GIS"
    elsewhere.mkdir()
    for name in ("numpy.py", "proj.db"):
        (elsewhere / name).write_text("not ours", "ascii")
    theirs = dict.fromkeys(("PYTHONHOME", "PYTHONPATH", "PROJ_LIB", "PROJ_DATA"), pc.wine.path(elsewhere))
    found = printed_json(pc, 'solve --fleet 200 --out "the results"', **theirs)
    assert len(found["networks"]["mpkst"]["links"]) == DEMO_LINKS
    assert {"City", "Belconnen", "Phillip"} <= set(found["networks"]["mpkst"]["hubs"][:4])
    assert "<svg" in (pc.wine.user_folder / "the results/report.html").read_text("utf-8")


def test_tables_sent_to_a_file_keep_their_signs(pc: Unpacked) -> None:
    pc.tnd("solve > tables.txt")
    assert "≤" in (pc.wine.user_folder / "tables.txt").read_text("utf-8")


def test_a_double_click_on_tnd_gives_a_prompt_that_knows_it_in_any_folder(pc: Unpacked) -> None:
    (pc.wine.drive / "keys.txt").write_text("cd \\\ntnd --help\nexit\n", "ascii", newline="\r\n")
    assert "Usage: tnd" in pc.wine.run("cmd", "/c", rf"{TND} < C:\keys.txt", cwd=pc.folder)


def test_bad_input_gives_its_exit_code(pc: Unpacked) -> None:
    with pytest.raises(RuntimeError, match=r"(?s)ended with 2:.*absent\.csv does not exist"):
        pc.tnd(r"solve --zones data\suburbs.shp --demand absent.csv")


def test_a_timetable_is_improved_and_compare_agrees(pc: Unpacked) -> None:
    improved = printed_json(pc, f"improve {TODAY} --seconds 20 --out spring")["timetables"]
    assert improved["proposed"]["perceived_minutes"] < improved["existing"]["perceived_minutes"]
    assert printed_json(pc, rf"compare {TODAY} --proposed spring\gtfs.zip")["timetables"] == improved


def test_that_work_used_only_shipped_kernels_and_no_path_is_too_long(pc: Unpacked) -> None:
    """It looks at what the checks above have left."""
    assert kernels(pc.wine.user_folder / "AppData") == kernels(pc.folder / PACKAGES / "tnd_core/shipped") != set()
    assert max(len(pc.wine.path(path)) for path in pc.wine.user_folder.rglob("*")) <= LONGEST_PATH


@pytest.mark.usefixtures("closed_afterwards")
def test_an_old_processor_compiles_its_own_kernels_until_the_window_closes(pc: Unpacked) -> None:
    with socket.socket() as other_program:
        with suppress(OSError):  # or it is taken already
            other_program.bind(("127.0.0.1", 8501))
            other_program.listen()
        address = pc.double_click(NPY_DISABLE_CPU_FEATURES="X86_V3")
    assert urlparse(address).port != 8501
    assert see_on_the_map(address, ".tnd-flow")  # the city, while its tree has to wait
    assert [program for program in pc.programs() if "precompile" in program]
    pc.close_window()


@pytest.mark.parametrize("name", [START, TND])
def test_a_file_that_is_run_from_inside_the_zip_says_to_unpack_it(pc: Unpacked, name: str) -> None:
    alone = shutil.copy(pc.folder / name, pc.wine.drive / "alone.cmd")
    with pytest.raises(RuntimeError, match="Extract All"):
        pc.wine.run("cmd", "/c", alone)
