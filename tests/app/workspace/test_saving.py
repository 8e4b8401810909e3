import os
import random
import subprocess
import sys
import time
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from tests import plain
from tests.app.workspace.test_workspace import tree_of
from tests.browser import ROOT
from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.shelf import Shelf
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Scenario, Study, open_study, read_problem


@pytest.fixture
def tabs():
    return {"first", "second"}


@pytest.fixture
def shelf(tmp_path, tabs):
    return Shelf(tmp_path / "home" / "studies", tabs.__contains__)


def started(shelf, name="Town", **options):
    work = shelf.start(Workspace(plain.random_city(12), name), "first", **{"kept": True} | options)
    work.save()
    return work


def another_server(shelf):
    return Shelf(shelf.folder, bool)


def test_work_comes_back_with_its_settings_and_results(shelf):
    work = started(shelf)
    old = work.workspace
    old.settings.seed, old.settings.extra_links = 7, 2
    old.scenarios["A"] = Scenario(tree := tree_of(old))
    for _ in range(2):
        shelf.look_after()
    work.close()
    later = another_server(shelf)
    back, told = later.take(later.recent()[0].token, "tab")
    new = back.workspace
    assert "is back" in told and (new.settings, list(new.scenarios)) == (old.settings, ["A"])
    assert [found.network.links for found in new.search(new.rules).results] == [tree.links]  # not solved again


def test_the_demo_is_saved_only_once_it_is_changed(shelf):
    work = started(shelf, kept=False)
    tree_of(work.workspace)
    work.save()
    assert shelf.recent() == [] and not shelf.folder.exists()
    work.workspace.name = "Mine"
    work.save()
    assert [entry.summary.name for entry in another_server(shelf).recent()] == ["Mine"]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux counts the bytes that a process writes")
def test_a_small_change_writes_little_and_the_copy_before_stays(tmp_path):
    def written():
        return int(Path("/proc/thread-self/io").read_text().split("wchar:")[1].split()[0])

    study = Study(plain.random_city(200), "First")
    Copies(tmp_path).save(study)
    copies, before = Copies(tmp_path), written()
    for name in ("Second", "Third"):
        copies.save(replace(study, name=name))
    assert 0 < written() - before < 20_000 < copies.files()[0].stat().st_size / 20
    assert [open_study(path).name for path in copies.files()] == ["Third", "Second"]


SAVING_FOR_EVER = """
import itertools, pathlib, sys
from tnd_app.workspace.saving.copies import Copies
from tnd_core import Study
from tests.plain import random_city
copies, cities = Copies(pathlib.Path(sys.argv[1])), [random_city(zones) for zones in (40, 60)]
for turn in itertools.count():
    city = cities[turn // 9 % 2]
    copies.save(Study(city, str(city.zones) + " " * (turn % 7 * 999)))
    if not turn:
        print(flush=True)
"""


@pytest.mark.slow
def test_a_whole_study_opens_wherever_a_save_is_killed(tmp_path):
    moments = random.Random(0)
    for _ in range(15):
        with subprocess.Popen(
            [sys.executable, "-c", SAVING_FOR_EVER, tmp_path], cwd=ROOT, stdout=subprocess.PIPE
        ) as saver:
            assert saver.stdout.readline()
            time.sleep(moments.random() / 10)
            saver.kill()
        studies = [open_study(path) for path in Copies(tmp_path).files()]
        assert studies and all(study.problem.zones == int(study.name) for study in studies)


def test_a_damaged_copy_is_set_aside_and_the_one_before_opens(shelf):
    work = started(shelf, "Before")
    work.workspace.name = "After"
    work.save()
    newest = work.copies.files()[0]
    work.close()
    newest.write_bytes(newest.read_bytes()[:-30])
    back, told = another_server(shelf).take(work.token, "tab")
    assert back.workspace.name == "Before" and "was damaged" in told and newest.with_suffix(".damaged").exists()


def test_a_second_tab_or_server_works_on_a_copy(shelf, tabs, monkeypatch):
    monkeypatch.setattr("tnd_app.workspace.saving.shelf._RELOAD", 0)
    work = started(shelf)
    for number, other in enumerate((shelf, another_server(shelf)), 1):
        copy, told = other.take(work.token, "second")
        copy.workspace.settings.seed = number
        copy.save()
        assert "works on a copy" in told and copy.token != work.token
        with pytest.raises(InputError, match="open in another"):
            other.delete(work.token, "second")
    assert sorted(Copies(folder).open()[0].settings["seed"] for folder in shelf.folder.iterdir()) == [0, 1, 2]
    tabs.remove("first")
    assert shelf.take(work.token, "second")[0] is work


def test_a_full_disk_is_told_and_the_work_waits(shelf, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    work = started(shelf, "Before")
    work.workspace.name = "After"
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        shelf.put_down(work)
        assert work.trouble == "No space left on device" and work.copies.open()[0].name == "Before"
        assert shelf.recent()[0].summary.name == "After"
    for _ in range(2):
        shelf.look_after()
    assert not work.trouble and work.copies.open()[0].name == "After"


def test_recent_studies_are_renamed_and_deleted(shelf):
    first, second = (started(shelf, name) for name in "AB")
    for work in (first, second):
        shelf.put_down(work)
    shelf.rename(first.token, "C", "first")
    shelf.delete(second.token, "first")
    assert [entry.summary.name for entry in another_server(shelf).recent()] == ["C"]
    for token in (second.token, f"../studies/{first.token}"):
        with pytest.raises(InputError, match="no longer here"):
            shelf.take(token, "first")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_user_can_read_it_and_no_card_number_is_in_it(shelf, town):
    taps = "card,time,zone\n" + "".join(
        f"9912345678,2024-03-01 0{7 + k}:00,{zone}\n" for k, zone in enumerate(["Acton", "Cook"])
    )
    work = shelf.start(
        Workspace(read_problem(town.zones(), town.write("taps.csv", taps), shape="taps-on"), "Town"), "first", kept=True
    )
    work.save()
    newest = work.copies.files()[0]
    assert [path.stat().st_mode & 0o077 for path in (shelf.folder, newest.parent, newest)] == [0, 0, 0]
    with zipfile.ZipFile(newest) as archive:
        assert not any(b"9912345678" in archive.read(name) for name in archive.namelist())
