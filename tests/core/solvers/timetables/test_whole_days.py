"""Searches over a whole day, which is long enough for departures to be tried on one hour's journeys."""

import io
import zipfile
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from tests.bus_towns import BusTown
from tests.feed_rules import broken_rules
from tests.feeds import DATE
from tnd_core import Habits, improve, read_timetable, travel_minutes
from tnd_core.analysis.timetables.improving import by_hand
from tnd_core.analysis.timetables.improving.appraiser import Appraiser
from tnd_core.model.door_to_door import DoorToDoor, DoorTrips
from tnd_core.model.limits import Limits
from tnd_core.outputs.files.changed_feed.writing import improved_timetable
from tnd_core.outputs.maps.change_layers import changes_layer
from tnd_core.outputs.text.change_tables import step_table
from tnd_core.solvers.timetables import stages
from tnd_core.solvers.timetables.line_space import LineSpace
from tnd_core.solvers.timetables.lines import Line
from tnd_core.solvers.timetables.objective import Objective
from tnd_core.solvers.timetables.sampling import Sampler

DAY = (6, 20)


def three_routes(minutes=(0, 9, 19)):
    """Every half hour, leaving the hub at these minutes past."""
    town = BusTown()
    for name, bearing, minute in zip("abc", (0, 2, 4), minutes, strict=True):
        town.there_and_back(name, town.spoke(name, bearing, 4, 1500), 30, 180, offset=60 * minute, hours=DAY)
    return town, town.riders(60, {"h": 0})


def appraiser_of(timetable, riders):
    count = len(riders[0])
    trips = DoorTrips(np.concatenate(riders), np.arange(count), count + np.arange(count), np.ones(count))
    return Appraiser(DoorToDoor(timetable), trips, Habits(), 0, Limits())


def test_one_hour_ranks_departure_times_as_the_whole_days_exact_journeys_do(tmp_path):
    town, riders = three_routes()
    appraiser = appraiser_of(read_timetable(town.write(tmp_path), DATE), riders)
    space = LineSpace(appraiser.baseline, appraiser.travellers, appraiser.habits, None, ())
    followed = Sampler(appraiser.trips, np.zeros(len(riders[0])), Limits(), 1).riders(with_held_out=True)
    objective = Objective(space, followed, np.random.default_rng(0), is_rough=False)

    line = Line(0, space.todays[0], 30, 30, (0, 720))
    hour = objective.one_hour({0: line}, objective.hours_to_try[100])
    moved = [replace(line, anchors=(60 * minute, 720 + 60 * minute)) for minute in range(0, 30, 2)]
    quick = np.array([hour.minutes({0: each}) for each in moved])
    exact = np.array([appraiser.appraise([space.edit_of(each)]).mean_minutes for each in moved])
    assert np.ptp(exact) > 3
    assert quick - quick[0] == pytest.approx(exact - exact[0], abs=0.1 * np.ptp(exact))


def test_it_does_as_well_as_a_pulse_within_the_rules_and_alike_on_any_number_of_cores(tmp_path):
    limits = {"headways": [30], "fleet": 5}  # two buses are spare, for where new times meet the early and late ones
    town, riders = three_routes()
    today, results = read_timetable(feed := town.write(tmp_path / "today"), DATE), []
    for cores in (1, 3):
        with (
            patch("tnd_core.analysis.timetables.improving.finding.cores", return_value=cores),
            patch.object(stages, "_FEWEST_ROUNDS", 30),
        ):
            results.append(improve(today, *riders, **limits))
    assert len({zipfile.ZipFile(io.BytesIO(each.gtfs)).read("stop_times.txt") for each in results}) == 1

    (new := tmp_path / "gtfs.zip").write_bytes(results[0].gtfs)
    assert broken_rules(feed, new, DATE, (7, 19), **limits) == []
    others = town.riders(100, {"h": 0}, seed=1)
    pulse = three_routes((0, 0, 0))[0].write(tmp_path / "pulse")
    before, with_a_pulse, after = (
        np.diagonal(travel_minutes(read_timetable(each, DATE), *others, ("07:00", "19:00"))).mean()
        for each in (feed, pulse, new)
    )
    assert after <= with_a_pulse < before


def test_a_changed_route_keeps_its_trips_by_other_roads_and_a_withdrawn_one_does_not(tmp_path):
    town, riders = three_routes()
    express = town.spoke("x", 1, 3)
    for hour in (8, 16):
        town.trip("a", express, 3600 * hour, 120)
    appraiser = appraiser_of(read_timetable(town.write(tmp_path), DATE), riders)
    route = by_hand.as_they_run(appraiser.baseline, ())["a",]

    def buses_at_its_end(found):
        timetable = improved_timetable(found)
        return (timetable.stops["stop_id"].to_numpy()[timetable.calls.stop] == "x3").sum()

    hourly = by_hand.with_hand_edits(appraiser, None, [by_hand.at_headway(appraiser.baseline, route, 60)])
    assert buses_at_its_end(hourly) == 2
    assert "2 trips by other roads stay" in step_table(hourly)["change"].iloc[0]
    as_today = [line for line in changes_layer(hourly).lines if not line.dashed]
    assert town.stops["x3"] in [tuple(point) for line in as_today for point in line.ends]
    assert buses_at_its_end(by_hand.with_hand_edits(appraiser, None, [by_hand.withdrawn(route)])) == 0
