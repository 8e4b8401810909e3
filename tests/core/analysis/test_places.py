"""Zones' names, the length of streets, and how two networks' hubs and trunks differ."""

import pytest

from tests.core.inputs.supply.test_streets import A, B, C, D, km, osm
from tests.feeds import DATE, Call, Feed, Trip
from tests.town import centre
from tnd_core import Network, read_problem, read_timetable
from tnd_core.analysis.place_names import with_place_names
from tnd_core.analysis.streets import street_length
from tnd_core.analysis.structure_change import structure_change
from tnd_core.model.problem import with_zone_names

NUMBERS = ("11", "12", "13", "14")
TRIPS = "from,to,trips\n11,12,5\n12,13,5\n13,14,5\n"


def north(point):
    return point[0], point[1] + 0.002


def test_a_zone_takes_its_busiest_stops_name_or_else_its_main_crossroads(town):
    ways = [([A, B, C, north(C), D], {"name": "Main Road", "highway": "primary"})]
    ways += [([C, (C[0], C[1] - 0.002)], {"name": "Back Lane"})]
    ways += [([north(C), north(north(C))], {"name": "High Street", "highway": "secondary"})]
    problem = town.read(TRIPS, NUMBERS, streets=osm(town, ways))
    stops = {"QUIET CORNER": A, "KING'S CROSS": north(A), "8TH AT MCKAY": B}
    trips = [
        Trip(str(k), "1", [Call(first, 30_000 + k, 30_000 + k), Call("8TH AT MCKAY", 31_000, 31_000)])
        for k, first in enumerate(["QUIET CORNER", "KING'S CROSS", "KING'S CROSS"])
    ]
    timetable = read_timetable(Feed(stops, trips).write(town.folder / "feed"), service_date=DATE)
    named = with_place_names(problem, timetable)
    assert named.zone_names == ("King's Cross", "8th At McKay", "Main Road & High Street", "14")
    assert named.zone_ids == NUMBERS
    assert with_place_names(with_zone_names(problem, {"11": "Old Town"}), timetable).zone_names[0] == "Old Town"


def test_a_street_counts_once_however_many_links_take_it(town):
    problem = town.read(streets=osm(town, [([A, B, C, D], {})]))
    star = Network(problem, [(0, 1), (0, 2), (0, 3)])
    assert star.length_km == pytest.approx(2 * km(A, D), rel=1e-4)
    assert street_length(star) == pytest.approx(km(A, D), rel=1e-4)
    assert street_length(Network(town.read(), star.links)) is None


def test_trunks_along_one_corridor_are_shared_though_they_have_no_link_in_common(town):
    spots = {"West": centre(0), "Middle": centre(3), "East": centre(6), "Hill": (centre(3)[0], -35.25)}
    zones = town.write("spots.csv", "name,lon,lat\n" + "".join(f"{name},{x},{y}\n" for name, (x, y) in spots.items()))
    problem = read_problem(zones, town.write("trips.csv", "from,to,trips\nWest,East,100\nMiddle,Hill,1\n"))
    direct = Network(problem, [("West", "East"), ("Middle", "Hill"), ("Hill", "East")])
    stopping = Network(problem, [("West", "Middle"), ("Middle", "East"), ("Middle", "Hill")])
    over_the_hill = Network(problem, [("West", "Hill"), ("Hill", "East"), ("Middle", "Hill")])
    assert structure_change(stopping, direct, 0.9).shared_share == 1
    change = structure_change(stopping, over_the_hill, 0.9)
    assert change.shared_share == 0 and len(change.old_links) == 2
    assert (change.new_hubs, change.old_hubs) == ([problem.position("Middle")], [problem.position("Hill")])
