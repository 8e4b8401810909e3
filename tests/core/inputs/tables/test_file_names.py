"""A zip may hold names that Windows cannot put on its disk."""

import re
import zipfile
from pathlib import PureWindowsPath

import pytest

from tests.town import CLEAN, TRIPS, flows
from tnd_core import read_problem
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.archives import unpack
from tnd_core.inputs.tables.context import start_reading

AWKWARD = [
    *(f"a{sign}b.csv" for sign in '<>:"|?*\t_'),
    *("A_B.csv", "aux.csv", "NUL", "com1.txt", "dot.", "dot", "space ", "駅" * 300 + ".csv"),
]


def zipped(path, members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members:
            archive.writestr(name, content)
    return path


def test_each_member_keeps_its_content_under_a_name_that_windows_allows(tmp_path):
    file = zipped(tmp_path / "all.zip", [(name, name) for name in AWKWARD])
    with start_reading(complete({}), ReadLog()) as reading:
        sources = unpack(file, reading)
        found = {source.name: source.path.read_text("utf-8") for source in sources}
    assert found == {f"all.zip/{name}": name for name in AWKWARD}
    names = {source.path.name.lower() for source in sources}
    assert len(names) == len(AWKWARD) and max(map(len, names)) < 100
    assert not [name for name in names if re.search(r'[<>:"|?*\t]|[. ]$', name)]
    assert not {"aux", "nul", "com1"} & {PureWindowsPath(name).stem for name in names}


def test_trips_and_a_shapefile_with_such_names_are_read(town):
    town.frame().to_file(town.folder / "parts.shp")
    parts = [
        (name + part.suffix, part.read_bytes()) for part in town.folder.glob("parts.*") for name in ("new?", "old")
    ]
    heading, *rows = CLEAN.splitlines(keepends=True)
    halves = [("a>b.csv", heading + "".join(rows[:2])), ("a?b.csv", heading + "".join(rows[2:]))]
    zones, trips = zipped(town.folder / "zones.zip", parts), zipped(town.folder / "trips.zip", halves)
    assert flows(read_problem(zones, trips, layer="new?")) == sorted(TRIPS)


def test_a_member_that_was_added_again_is_read_once(town):
    with pytest.warns(UserWarning, match="Duplicate"):
        trips = zipped(town.folder / "trips.zip", [("trips.csv", "outdated"), ("trips.csv", CLEAN)])
    assert flows(town.read(trips)) == sorted(TRIPS)
