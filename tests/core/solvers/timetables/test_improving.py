import io
import shutil
import threading
import zipfile
from dataclasses import replace
from itertools import product
from unittest.mock import patch

import gtfs_guru
import numpy as np
import pandas as pd
import pytest

from tests.bus_towns import BusTown, pulse_town, random_town
from tests.feed_rules import broken_rules
from tests.feeds import DATE
from tnd_core import Habits, InputError, improve, read_timetable, travel_minutes
from tnd_core.analysis.timetables.changes import lost_within_the_hours
from tnd_core.analysis.timetables.improving import by_hand
from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.analysis.timetables.improving.finding import Finder
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips, RouteCount
from tnd_core.model.limits import Limits
from tnd_core.model.route_edit import RouteEdit, Run
from tnd_core.outputs.files.changed_feed.writing import feed_bytes, improved_timetable
from tnd_core.outputs.text import change_findings
from tnd_core.outputs.text.change_tables import step_table
from tnd_core.solvers.timetables import stages
from tnd_core.solvers.timetables.lines import steady_starts

HOURS = ("07:00", "10:00")
LIMITS = [
    {},
    {"hours_share": 0.85, "keep_stops": 0.7, "allow_stranding": True},
    {"most_routes": 2, "fix_routes": ["b"]},
    {"hours_share": 1.3, "fleet": 30, "headways": [10, 20], "keep_stops": 1},
]


@pytest.fixture(autouse=True)
def few_rounds():
    with patch.object(stages, "_FEWEST_ROUNDS", 30):
        yield


def each_riders_minutes(timetable, riders, hours=HOURS):
    return np.diagonal(travel_minutes(timetable, *riders, hours))


def appraiser_of(timetable, riders, counts=(), **limits):
    count = len(riders[0])
    trips = DoorTrips(np.concatenate(riders), np.arange(count), count + np.arange(count), np.ones(count))
    return Appraiser(DoorToDoor(timetable, route_counts=counts, hours=HOURS), trips, Habits(), 0, Limits(**limits))


def written(improvement, folder):
    (folder / "gtfs.zip").write_bytes(feed_bytes(improved_timetable(improvement)))
    return folder / "gtfs.zip"


def errors(feed):
    return {error.code for error in gtfs_guru.validate(str(feed)).errors()}


@pytest.mark.parametrize("seed", range(8))
def test_the_feed_keeps_every_rule_and_has_the_minutes_that_are_claimed(seed, tmp_path):
    (town, riders), limits = random_town(seed), LIMITS[seed % len(LIMITS)]
    today = read_timetable(feed := town.write(tmp_path / "today"), DATE)
    result = improve(today, *riders, hours=HOURS, seed=seed, **limits)
    (new := tmp_path / "gtfs.zip").write_bytes(result.gtfs)

    assert not result.unmet and len(result.changes)
    assert broken_rules(feed, new, DATE, (7, 10), **limits) == []
    assert errors(new) <= errors(feed)
    before, after = (each_riders_minutes(each, riders) for each in (today, read_timetable(new, DATE)))
    assert (result.minutes_today, result.minutes) == pytest.approx((before.mean(), after.mean()), rel=1e-4)
    assert limits.get("allow_stranding") or (after[before < 239.9] < 239.999).all()
    assert limits.get("hours_share", 1) < 1 or after.mean() < before.mean()


def test_each_step_keeps_the_rules_and_the_checker_can_fail(tmp_path):
    town, riders = random_town(11)
    today = read_timetable(feed := town.write(tmp_path / "today"), DATE)
    appraiser = appraiser_of(today, riders)
    found = Finder(appraiser, None).find()
    assert (step_table(found)["minutes_saved"] > 0).all() and found.changes
    for number in range(1, len(found.steps)):
        assert broken_rules(feed, written(found.up_to(number), tmp_path), DATE, (7, 10)) == []

    routes = by_hand.as_they_run(appraiser.baseline, ())
    edits = [by_hand.at_headway(appraiser.baseline, routes["d",], 3), by_hand.withdrawn(routes["e",])]
    reckless = by_hand.with_hand_edits(appraiser, None, edits)
    broken = broken_rules(feed, written(reckless, tmp_path), DATE, (7, 10), fix_routes=["e"], most_routes=1)
    assert broken == ["running hours", "vehicles", "stops kept", "fixed routes", "most routes"]
    assert {"hours", "vehicles", "lost_stops"} <= set(reckless.unmet)


def two_spokes(seed):
    rng, town = np.random.default_rng(seed), BusTown()
    for name, bearing in (("a", 0), ("b", 3)):
        town.there_and_back(name, town.spoke(name, bearing, 3, 1500), int(rng.choice([15, 20, 30])), 240)
    return town, town.riders(40, {"a": rng.choice([0.1, 6]), "h": 8}, seed)


@pytest.mark.parametrize("seed", range(3))
def test_on_a_tiny_timetable_the_search_matches_enumeration(seed, tmp_path):
    town, riders = two_spokes(seed)
    today, limits = read_timetable(town.write(tmp_path), DATE), {"headways": (10, 15, 30), "keep_stops": 0, "fleet": 20}
    appraiser, row = appraiser_of(today, riders, **limits), pd.Index(today.stops["stop_id"]).get_loc

    def options(name):
        """As today, withdrawn, or to any stop at any headway, from either of two minutes."""
        yield from ([], [RouteEdit((name,))])
        for last, minutes, offset in product((2, 3), limits["headways"], (0, 300)):
            stops = tuple(map(row, ["hub", *(f"{name}{k}" for k in range(1, last + 1))]))
            starts = tuple(range(7 * 3600 + offset, 10 * 3600, 60 * minutes))
            yield [RouteEdit((name,), (Run(stops, starts), Run(stops[::-1], starts)))]

    every = [appraiser.appraise(a + b) for a, b in product(options("a"), options("b"))]
    best = min(each.mean_minutes for each in every if appraiser.baseline.is_within_limits(each.use))
    assert improve(today, *riders, hours=HOURS, is_sample=False, **limits).minutes <= 1.003 * best  # a change has a fee


def test_timed_connections_at_a_hub_are_not_traded_for_a_loss(tmp_path):
    town = pulse_town(4, (6, 11))
    today, riders = read_timetable(town.write(tmp_path), DATE), town.riders(300, {})
    result, others = improve(today, *riders, hours=HOURS), town.riders(300, {}, seed=1)
    assert each_riders_minutes(result.timetable, others).mean() <= 1.01 * each_riders_minutes(today, others).mean()


def test_a_seed_gives_one_feed_on_any_number_of_cores(tmp_path):
    town, riders = random_town(3)
    today, feeds = read_timetable(town.write(tmp_path), DATE), []
    for cores in (1, 3):
        with patch("tnd_core.analysis.timetables.improving.finding.cores", return_value=cores):
            feeds.append(zipfile.ZipFile(io.BytesIO(improve(today, *riders, hours=HOURS).gtfs)).read("stop_times.txt"))
    assert feeds[0] == feeds[1]


def test_limits_that_cannot_be_met_are_named_and_a_stopped_search_gives_today(tmp_path):
    town, riders = two_spokes(0)
    today, stop = read_timetable(town.write(tmp_path), DATE), threading.Event()
    result = improve(today, *riders, hours=HOURS, hours_share=0.1)
    assert (
        f"it runs {result.timetable.running_hours:.1f} hours a day, where {today.running_hours / 10:.1f}"
        in result.unmet
    )
    assert result.timetable.running_hours < today.running_hours
    stop.set()
    assert improve(today, *riders, hours=HOURS, stop=stop).timetable is today


def test_refusals_protected_stops_and_routes_that_the_trips_miss(tmp_path):
    town, _ = random_town(4)
    today, riders = read_timetable(town.write(tmp_path), DATE), town.riders(100, {"d": 0, "e": 0})
    first = Finder(appraiser_of(today, riders, keep_stops=0), None).find()
    closed, refusal = today.stops["stop_id"][first.steps[-1].closed_stops[0]], first.changes[0].refusal
    second = Finder(appraiser_of(today, riders, keep_stops=0, protect_stops=[closed], refused=[refusal]), None).find()
    assert closed not in today.stops["stop_id"][list(second.steps[-1].closed_stops)].tolist()
    assert refusal not in [change.refusal for change in second.changes] and second.changes

    counts = tuple(RouteCount(route, 100) for route in "abd")
    assert appraiser_of(today, riders, counts).fixed.get("d") == "missed"
    assert "d" not in appraiser_of(today, riders, counts, free_routes=["d"]).fixed


def test_a_cut_by_hand_is_worded_and_marked_for_a_look_on_the_ground(tmp_path):
    town, riders = two_spokes(0)
    appraiser = appraiser_of(read_timetable(feed := town.write(tmp_path / "today"), DATE), riders)
    route = by_hand.as_they_run(appraiser.baseline, ())["a",]
    changed = by_hand.with_hand_edits(appraiser, None, [by_hand.cut(appraiser.baseline, route, 2, keep_start=True)])
    (row,) = step_table(changed).to_dict("records")
    assert row["change"] == "Route a: ends at ‘A2’ instead of ‘A3’; drops 1 stop"
    assert row["to_check"] == "a turning place at ‘A2’"
    assert row["stops_closed"] <= 1 and row["hours_added"] < 0 and row["minutes_saved"] < 0
    assert broken_rules(feed, written(changed, tmp_path), DATE, (7, 10), keep_stops=0.8) == []


@pytest.mark.parametrize("shift", [-120, 0, 120])
def test_a_retimed_route_keeps_its_first_and_last_trips(shift, tmp_path):
    town, riders = two_spokes(0)
    baseline = appraiser_of(read_timetable(town.write(tmp_path), DATE), riders).baseline
    route = baseline.route_of["a"]
    starts = [route.starts_along(each.stops, baseline.hops, baseline.day, shift) for each in route.patterns]
    assert sum(map(len, starts)) == len(route.trips) and baseline.day.holds(np.concatenate(starts)).all()


@pytest.mark.parametrize(("headway", "peak_headway"), [(60, 60), (20, 15), (30, 20), (15, 12), (12, 7.5)])
def test_no_wait_is_much_longer_than_the_headway_that_is_told(headway, peak_headway, tmp_path):
    town, riders = two_spokes(0)
    baseline = appraiser_of(read_timetable(town.write(tmp_path), DATE), riders).baseline
    route, day = baseline.route_of["a"], replace(baseline.day, is_peak=np.array([False, True, False]))
    stops = route.patterns[0].stops
    others = route.starts_at_other_hours(stops, baseline.hops)
    edges = others[others < day.span[0]].max(), others[others >= day.span[1]].min()
    for anchor in range(0, 3600, 60):
        starts, _ = steady_starts(day, route, stops, baseline.hops, anchor, (headway, peak_headway))
        waits = np.diff(np.clip([edges[0], *starts, edges[1]], *day.span))
        assert waits.max() <= 1.25 * 60 * headway + 60


def test_a_withdrawal_within_the_hours_is_told_in_the_list_and_in_its_judgement(tmp_path):
    town, riders = two_spokes(0)
    appraiser = appraiser_of(today := read_timetable(town.write(tmp_path), DATE), riders)
    found = by_hand.with_hand_edits(appraiser, None, [RouteEdit(("a",))])
    assert sorted(today.stops["stop_id"][list(found.steps[-1].closed_stops)]) == ["a1", "a2", "a3"]
    assert change_findings.in_brief(found) == "Withdraw route a in those hours."
    told = lost_within_the_hours(today, improved_timetable(found), (8 * 3600, 10 * 3600)).summary
    assert told == "3 other stops keep early or late service, but none from 08:00 to 10:00."


def test_the_recommendation_names_cuts_too_and_a_withdrawal_its_counted_riders(tmp_path):
    town, riders = two_spokes(0)
    town.there_and_back("c", town.spoke("c", 1.5, 3), 10, 240)
    appraiser = appraiser_of(read_timetable(town.write(tmp_path), DATE), riders, (RouteCount("a", 70),))
    routes = by_hand.as_they_run(appraiser.baseline, ())
    edits = [by_hand.at_headway(appraiser.baseline, routes[name,], minutes) for name, minutes in (("b", 5), ("c", 60))]
    found = by_hand.with_hand_edits(appraiser, None, [*edits, RouteEdit(("a",))])
    assert change_findings.in_brief(found) == (
        "Give more running hours to route b. Give fewer to route c. Withdraw route a in those hours."
    )
    assert found.changes[-1].what == "withdrawn in these hours; it has 70 counted boardings"


def test_a_detour_is_named_by_its_farthest_stop_and_the_route_that_it_follows(tmp_path):
    town, riders = two_spokes(0)
    appraiser = appraiser_of(today := read_timetable(town.write(tmp_path), DATE), riders)
    stops = tuple(map(pd.Index(today.stops["stop_id"]).get_loc, ["hub", "b1", "b2", "b1", "hub", "a1", "a2", "a3"]))
    route = by_hand.as_they_run(appraiser.baseline, ())["a",]
    out, back = route.runs
    detour = replace(route, runs=(Run(stops, out.starts), back))
    (change,) = by_hand.with_hand_edits(appraiser, None, [detour]).changes
    assert "goes by ‘B2’ along route b; adds 2 stops;" in change.what


def test_a_move_to_the_next_street_counts_every_stop_that_is_dropped(tmp_path):
    town = BusTown()
    for name, bearing in (("a", 0), ("b", 0.02)):  # under 60 m apart
        town.there_and_back(name, town.spoke(name, bearing, 4), 20)
    appraiser = appraiser_of(today := read_timetable(town.write(tmp_path), DATE), town.riders(40, {}))
    stops = tuple(map(pd.Index(today.stops["stop_id"]).get_loc, ["hub", "b1", "b2", "b3", "b4"]))
    route = by_hand.as_they_run(appraiser.baseline, ())["a",]
    out, back = route.runs
    moved = replace(route, runs=(Run(stops, out.starts), Run(stops[::-1], back.starts)))
    (change,) = by_hand.with_hand_edits(appraiser, None, [moved]).changes
    assert change.what.startswith("adds 4 stops and drops 4 stops")


def test_twins_go_together_and_a_second_feed_stays_byte_for_byte(tmp_path):
    town, riders = two_spokes(0)
    town.there_and_back("c", town.spoke("c", 1.5, 3), 30)
    town.there_and_back("c", town.spoke("c", 1.5, 3), 30, service="weekdays")
    other = shutil.make_archive(tmp_path / "other", "zip", two_spokes(1)[0].write(tmp_path / "other"))
    appraiser = appraiser_of(read_timetable([town.write(tmp_path / "own"), other], DATE), riders)
    found = by_hand.with_hand_edits(appraiser, None, [RouteEdit(("own:c",))])
    changed = read_timetable(written(found, tmp_path), DATE)
    starts = changed.calls.starts[changed.trips["route_id"].str.endswith(":c")]
    assert len(starts) == 8 and not ((starts >= 7 * 3600) & (starts < 10 * 3600)).any()
    assert improved_timetable(found).feeds[1] == appraiser.today.feeds[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fix_routes": ["z"]}, "No route 'z' runs on that day"),
        ({"protect_stops": ["z"]}, "No stop 'z' is served"),
        ({"trips": [1, 2]}, "40 origins, 40 destinations and 2 counts"),
        ({"trips": np.zeros(40)}, "no trips between two different places"),
        ({"keep_stops": 90}, "at most 1, not 90"),
        ({"hours": ("15:00", "16:00")}, "15:00 to 16:00"),
    ],
)
def test_bad_input_names_its_cause(options, message, tmp_path):
    town, riders = two_spokes(0)
    with pytest.raises(InputError, match=message):
        improve(read_timetable(town.write(tmp_path), DATE), *riders, **{"hours": HOURS} | options)
