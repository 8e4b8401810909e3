import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from tests import plain
from tests.feeds import DATE, Feed, Rule, every
from tests.town import Town
from tnd_core import (
    Habits,
    InputError,
    Line,
    Network,
    Plan,
    Rules,
    Scenario,
    Service,
    Study,
    add_links,
    open_study,
    read_problem,
    read_timetable,
    save_study,
    solve,
)
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.by_hand import with_hand_edits
from tnd_core.analysis.timetables.judging import judge
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.streets.distances import read_streets
from tnd_core.model.account import account_to_json
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips, Footpaths, LandUse, RouteCount
from tnd_core.model.improvement import Redesign
from tnd_core.model.limits import Limits, Refusal
from tnd_core.model.notice import ESTIMATED_TRIPS, TRIPS_DROPPED
from tnd_core.model.operation import Band, Operation
from tnd_core.model.problem import with_zone_names
from tnd_core.model.route_edit import RouteEdit, Run
from tnd_core.model.solution import Price
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.model.trip_set import TripSet
from tnd_core.outputs.files.changed_feed.writing import improved_timetable
from tnd_core.outputs.files.formats import zip_bytes
from tnd_core.storage.study_file import city_bytes, study_bytes

VERSION_1 = Path(__file__).parents[2] / "studies/version_1.tnd"
NAMES = ("=1+1", "<script>alert(1)</script>", "{{ 7*7 }} `x`", "{=2+2}", "Empty")


def full_study(town: Town):
    trips = "from,to,trips\n" + "".join(f"{NAMES[i]},{NAMES[j]},{10 * i + j}.5\n" for i in range(4) for j in range(4))
    links = "from,to,minutes\n" + "".join(f"{NAMES[i]},{NAMES[j]},{2 + j}\n" for i in range(5) for j in range(i))
    problem = town.read(trips + "Mars,Empty,3\n", NAMES, distances=town.write("times.csv", links))
    rules = Rules(required=[(0, 1)], forbidden=[(2, 3)], barriers=[shapely.box(150, -36, 151, -35)], max_degree=3)
    solution = solve(problem, rules=rules)
    extended = add_links(solution.network, 1, rules=rules)[0]
    return Study(
        problem,
        "A <b>town</b>",
        rules,
        {"seed": 0, "trunk_share": 0.6},
        solution,
        {"mst": mst(problem), "existing": Network(problem, [(0, 4), (4, 1)]), "extended": extended, "edited": extended},
        extra_links=tuple(set(extended.links) - set(solution.network.links)),
        edits_began=solution.network,
        scenarios={"=<i>Plan</i>": Scenario(mst(problem), Rules(longest_link=9.5))},
        targets=({"passenger_km": 9.5, "extra_links": None, "tried": 1},),
        resamples=(mst(problem), solution.network),
    )


def assert_same(opened, study):
    def summary(study):
        networks = [*study.results().values(), study.edits_began, *study.resamples]
        scenarios = {name: (kept.network.links, kept.rules) for name, kept in study.scenarios.items()}
        figures = [(network.links, round(network.passenger_km, 6)) for network in networks]
        return (
            study.name,
            study.rules,
            study.settings,
            list(study.results()),
            figures,
            scenarios,
            study.extra_links,
            study.targets,
        )

    assert summary(opened) == summary(study)
    assert (opened.problem.known.ids, opened.problem.unit) == (study.problem.known.ids, study.problem.unit)
    assert opened.problem.account.totals() == study.problem.account.totals()
    assert opened.problem.account.causes == study.problem.account.causes
    assert (opened.problem.demand == study.problem.demand).all()
    assert (opened.problem.known.distance == study.problem.known.distance).all()
    assert shapely.equals(opened.problem.known.geography.shapes, study.problem.known.geography.shapes).all()


def test_a_study_comes_back_whole(town):
    study = full_study(town)
    save_study(study, town.folder / "study.tnd")
    opened = open_study(town.folder / "study.tnd")
    assert_same(opened, study)
    assert opened.problem.account == study.problem.account
    assert opened.solution.proven and opened.solution.history.equals(study.solution.history)


def with_lines(study):
    problem, service = study.problem, Service(layover=0.2, trip_hours=10, longest_line=None)
    plan = Plan(problem, [Line([0, 1, 2], 7.5), Line([2, 3], 20, name="=Shuttle")], service)
    return replace(
        study,
        plan=plan,
        fixed_lines=plan.lines[1:],
        timetable=TodaysLines((Line([0, 4, 1, 0], 40, True, "<b>9</b>"),), "Monday", 2.5, 18.0, "Europe/Oslo"),
        service=service,
        operation=Operation([Band("7:00", "1:00", 1.5)], 80, agency="Town buses"),
        scenarios={**study.scenarios, "Lines": Scenario(plan.network, plan=Plan(problem, plan.lines[:1]))},
    )


def lines_of(study):
    plans = [(plan.lines, plan.service) for plan in (study.plan, study.scenarios["Lines"].plan)]
    return plans, study.fixed_lines, study.timetable, study.service, study.operation


def everything(town):
    """What tests/studies/version_2.tnd was saved from."""
    study = with_lines(full_study(town))
    road = shapely.LineString([(149 + k / 200, -35.305 + k % 2 / 1000) for k in range(11)])
    roads = town.write("roads.geojson", gpd.GeoSeries([road], crs=4326).to_json())
    problem = read_streets(study.problem, roads, complete({}), ReadLog())
    study = study.moved_to(problem := with_zone_names(problem, {problem.zone_ids[0]: "Old <i>town</i>"}))
    return replace(
        study,
        rules=replace(full_study(town).rules, no_hub=(2,)),
        trips_name="Weekday",
        other_trips={"Saturday": TripSet.of(town.read(f"from,to,trips\nEmpty,{NAMES[1]},6\n", NAMES), 60)},
        today_warnings=("A stop is lost.",),
        today_notes=("It is from a feed.",),
        matching_links=study.extra_links,
        prices=(Price(1, mst(problem)), Price((0, 1), None)),
    )


def the_rest(study):
    saturday, geography = study.with_trips("Saturday"), study.problem.known.geography
    return (
        (study.problem.known.labels, geography.course([0, 3]).wkt, study.rules.no_hub, study.matching_links),
        (study.trips_name, saturday.problem.known.ids, saturday.problem.demand.tolist(), saturday.service.trip_hours),
        (account_to_json(saturday.problem.account), study.today_warnings, study.today_notes),
        [(price.given_up, price.network and price.network.links) for price in study.prices],
    )


def test_lines_come_back_whole(town):
    study = with_lines(full_study(town))
    save_study(study, town.folder / "study.tnd")
    assert lines_of(open_study(town.folder / "study.tnd")) == lines_of(study)


def test_version_1_still_opens(town):
    opened = open_study(VERSION_1)
    assert opened.problem.known.ids == (*sorted(NAMES[:4]), "Empty") and opened.problem.account.read == 275
    assert list(opened.scenarios) == ["=<i>Plan</i>"] and opened.rules.max_degree == 3
    assert_same(opened, full_study(town))


def test_version_2_still_opens(town):
    opened, study = open_study(VERSION_1.with_name("version_2.tnd")), everything(town)
    assert_same(opened, study)
    assert lines_of(opened) == lines_of(study) and the_rest(opened) == the_rest(study)
    assert opened.problem.zone_names[0] == "Old <i>town</i>" and list(opened.other_trips) == ["Saturday"]


def test_everything_comes_back_whole(town):
    save_study(study := everything(town), town.folder / "study.tnd")
    assert the_rest(open_study(town.folder / "study.tnd")) == the_rest(study)


def with_timetables(town):
    """What tests/studies/version_3.tnd was saved from, as a private copy."""
    study, stops = everything(town), {"=A": (149.0, -35.3), "B": (149.03, -35.3)}
    feeds = [Feed(stops, every(headway, "1", list(stops), 3), (Rule(2, "B", "B", 90),)) for headway in (20, 10)]
    today, proposal = (read_timetable(feed.write(town.folder / f"feed{k}"), DATE) for k, feed in enumerate(feeds))
    points = today.stop_points
    trips = DoorTrips(points, np.array([0]), np.array([1]), np.array([2.5]), {"are lost": 1.0}, sample_size=7)
    places = LandUse(points, pd.DataFrame({"people": [1.0, 2]}), pd.DataFrame({"jobs": [0.0, 5]}))
    paths = Footpaths(shapely.linestrings([points]), np.array([[0, 1]]), np.array([2800.0]))
    today = replace(today, shapes={"s": points})
    given = DoorToDoor(today, proposal, places, paths, (RouteCount("1", 9),), {"Weekday": trips}, ("07:00", "08:00"))
    given = replace(given, trips_by_hour={"Weekday": tuple(range(24))}, scenarios={"Twice as often": proposal})
    limits = Limits(hours_share=0.5, fix_routes=["1"], refused=[Refusal("1", "cut")])
    edit = RouteEdit(("1",), (Run((0, 1), (25200, 27000)),), headway=30, peak_headway=30)
    changes = with_hand_edits(Appraiser(given, trips, Habits(), 0, limits), None, [edit])
    study = replace(study, redesign=Redesign(limits, limits, 0, (edit,)), improvement=changes.up_to(0))
    study = replace(study, door_to_door=given, chosen_changes=changes)
    return replace(study, habits=Habits(walk_kmh=4), judgement=judged(given, Habits(walk_kmh=4)))


def judged(given, habits):
    return judge(given, given.own_ends["Weekday"], habits, Operation(), lambda share: None)


@pytest.mark.parametrize("saved_before", [True, False])
def test_timetables_come_back_whole_and_version_3_still_opens(saved_before, town):
    study = with_timetables(town)
    now = town.write("study.tnd", study_bytes(study, city_bytes(study, private=True)))
    opened = open_study(VERSION_1.with_name("version_3.tnd") if saved_before else now)
    assert the_rest(opened) == the_rest(study) and list(opened.door_to_door.existing.shapes) == ["s"]
    assert opened.redesign == study.redesign and opened.door_to_door.proposed_scenario == "Twice as often"
    assert opened.door_to_door.trips_by_hour == study.door_to_door.trips_by_hour
    for name in ("improvement", "chosen_changes"):
        assert vars(getattr(opened, name)) | {"today": None} == vars(getattr(study, name)) | {"today": None}
    assert improved_timetable(opened.chosen_changes).running_hours == pytest.approx(11 * 3 / 60)
    for judgement in (opened.judgement, judged(opened.door_to_door, opened.habits)):
        assert judgement.basis == study.judgement.basis
        for name, table in study.judgement.tables().items():
            pd.testing.assert_frame_equal(getattr(judgement, name), table, check_dtype=False)


def test_geodesic_and_array_cities_come_back(town):
    for problem in (town.read(), plain.random_city(5, "one way")):
        save_study(Study(problem), town.folder / "study.tnd")
        np.testing.assert_array_equal(open_study(town.folder / "study.tnd").problem.distance, problem.distance)


def rewritten(**changes):
    buffer = io.BytesIO()
    with zipfile.ZipFile(VERSION_1) as old, zipfile.ZipFile(buffer, "w") as new:
        for name in old.namelist():
            new.writestr(
                name, json.dumps(json.loads(old.read(name)) | changes) if name == "study.json" else old.read(name)
            )
    return buffer.getvalue()


def test_damaged_and_newer_files_get_a_clear_message(town):
    whole = VERSION_1.read_bytes()
    flipped = whole[:100] + bytes([whole[100] ^ 1]) + whole[101:]
    for content in (b"", whole[:-40], flipped, rewritten(networks={"mst": [[0, 99]]}), rewritten(designed_zones=3)):
        with pytest.raises(InputError, match=r"study\.tnd is damaged"):
            open_study(town.write("study.tnd", content))
    with pytest.raises(InputError, match=r"newer release \(format 99"):
        open_study(town.write("study.tnd", rewritten(version=99)))


def test_a_failed_save_leaves_the_old_file(town, monkeypatch):
    study, path = Study(town.read()), town.write("study.tnd", "the old study")
    before = set(town.folder.iterdir())

    def disk_full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", disk_full)
    with pytest.raises(InputError, match="No space left"):
        save_study(study, path)
    assert path.read_text() == "the old study" and set(town.folder.iterdir()) == before


def test_notices_come_back_as_values_and_an_older_files_sentences_get_their_codes(town):
    ends = town.write("ends.csv", "zone,boardings\nActon,40\nBruce,30\nCook,20\nMars,50\n")
    problem, path = read_problem(town.zones(), trip_ends=ends), town.folder / "study.tnd"
    save_study(Study(problem, today_warnings=("From a program.",)), path)
    opened = open_study(path)
    assert opened.problem.account.notices == problem.account.notices and opened.today_warnings == ("From a program.",)

    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members["study.json"])
    del manifest["notices"]
    older = open_study(town.write("older.tnd", zip_bytes(members | {"study.json": json.dumps(manifest)})))
    assert {ESTIMATED_TRIPS, TRIPS_DROPPED} <= {notice.code for notice in older.problem.account.notices}
    assert (older.problem.account.notes, older.problem.account.warnings) == (
        problem.account.notes,
        problem.account.warnings,
    )
