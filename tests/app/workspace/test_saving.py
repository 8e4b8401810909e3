import os
import random
import subprocess
import sys
import time
import zipfile
from dataclasses import replace

import pytest

from tests import plain
from tests.app.workspace.test_workspace import change, choose, known_trees, tree_of
from tests.browser import ROOT
from tnd_app.workspace.choices import Choices
from tnd_app.workspace.saving.copies import Copies
from tnd_app.workspace.saving.store import StudyStore
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Scenario, Study, open_study, read_problem


@pytest.fixture
def tabs():
    return {"first", "second"}


@pytest.fixture
def store(tmp_path, tabs):
    return StudyStore(tmp_path / "home" / "studies", tabs.__contains__)


def started(store, name="Town", **options):
    work = store.start(Workspace(Choices(plain.random_city(12), name)), "first", **{"kept": True} | options)
    work.save()
    return work


def another_server(store):
    return StudyStore(store.folder, bool)


def test_work_comes_back_with_its_settings_and_results(store):
    work = started(store)
    old = work.workspace
    choose(old, seed=7, extra_links=2)
    change(old, scenarios={"A": Scenario(tree := tree_of(old))})
    for _ in range(2):
        store.save_and_tidy()
    work.close()
    later = another_server(store)
    back, told = later.open(later.recent()[0].study_id, "tab")
    new = back.workspace
    assert "is back" in told and (new.settings, list(new.choices.scenarios)) == (old.settings, ["A"])
    assert known_trees(new) == [tree.links]  # not solved again


def test_the_demo_is_saved_only_once_it_is_changed(store):
    work = started(store, kept=False)
    tree_of(work.workspace)
    work.save()
    assert store.recent() == [] and not store.folder.exists()
    change(work.workspace, name="Mine")
    work.save()
    assert [entry.summary.name for entry in another_server(store).recent()] == ["Mine"]


def test_the_copy_before_stays_and_no_older_one(tmp_path):
    study, copies = Study(plain.random_city(20)), Copies(tmp_path)
    for name in ("First", "Second", "Third"):
        copies.save(replace(study, name=name))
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


def test_a_damaged_copy_is_set_aside_and_the_one_before_opens(store):
    work = started(store, "Before")
    change(work.workspace, name="After")
    work.save()
    newest = work.copies.files()[0]
    work.close()
    newest.write_bytes(newest.read_bytes()[:-30])
    back, told = another_server(store).open(work.study_id, "tab")
    assert back.workspace.choices.name == "Before" and "was damaged" in told and newest.with_suffix(".damaged").exists()


def test_a_second_tab_or_server_works_on_a_copy(store, tabs, monkeypatch):
    monkeypatch.setattr("tnd_app.workspace.saving.store._RELOAD", 0)
    work = started(store)
    for number, other in enumerate((store, another_server(store)), 1):
        copy, told = other.open(work.study_id, "second")
        choose(copy.workspace, seed=number)
        copy.save()
        assert "works on a copy" in told and copy.study_id != work.study_id
        with pytest.raises(InputError, match="open in another"):
            other.delete(work.study_id, "second")
    assert sorted(Copies(folder).open()[0].settings["seed"] for folder in store.folder.iterdir()) == [0, 1, 2]
    tabs.remove("first")
    assert store.open(work.study_id, "second")[0] is work


def test_a_full_disk_is_told_and_the_work_waits(store, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    work = started(store, "Before")
    change(work.workspace, name="After")
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        store.release(work)
        assert work.save_error == "No space left on device" and work.copies.open()[0].name == "Before"
        assert store.recent()[0].summary.name == "After"
    for _ in range(2):
        store.save_and_tidy()
    assert not work.save_error and work.copies.open()[0].name == "After"


def test_recent_studies_are_renamed_and_deleted(store):
    first, second = (started(store, name) for name in "AB")
    for work in (first, second):
        store.release(work)
    store.rename(first.study_id, "C", "first")
    store.delete(second.study_id, "first")
    assert [entry.summary.name for entry in another_server(store).recent()] == ["C"]
    for token in (second.study_id, f"../studies/{first.study_id}"):
        with pytest.raises(InputError, match="no longer here"):
            store.open(token, "first")


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_only_the_user_can_read_it_and_no_card_number_is_in_it(store, town):
    taps = "card,time,zone\n" + "".join(
        f"9912345678,2024-03-01 0{7 + k}:00,{zone}\n" for k, zone in enumerate(["Acton", "Cook"])
    )
    work = store.start(
        Workspace(Choices(read_problem(town.zones(), town.write("taps.csv", taps), shape="taps-on"), "Town")),
        "first",
        kept=True,
    )
    work.save()
    newest = work.copies.files()[0]
    assert [path.stat().st_mode & 0o077 for path in (store.folder, newest.parent, newest)] == [0, 0, 0]
    with zipfile.ZipFile(newest) as archive:
        assert not any(b"9912345678" in archive.read(name) for name in archive.namelist())
