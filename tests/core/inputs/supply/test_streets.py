"""Seeded street networks against networkx, and what each tag and column means."""

from itertools import product

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod

from benchmarks.plain_streets import street_graph, street_km
from tests.town import centre
from tnd_core import InputError, Network, Rules, Study, open_study, read_problem, save_study
from tnd_core.inputs.supply.streets import lines as street_lines
from tnd_core.model.rules import broken_rules

GEOD = Geod(ellps="WGS84")
A, B, C, D = map(centre, range(4))
NORTH = (149.02, -35.29)


def osm(town, ways):
    """`ways` are points and tags. The nodes are out of order, as an editor saves them."""
    ids = {point: 1000 - k for k, point in enumerate(dict.fromkeys(point for points, _ in ways for point in points))}
    text = "".join(f'<node id="{number}" lon="{x}" lat="{y}"/>\n' for (x, y), number in ids.items())
    for number, (points, tags) in enumerate(ways, 1):
        text += f'<way id="{number}">' + "".join(f'<nd ref="{ids[point]}"/>' for point in points)
        text += "".join(f'<tag k="{key}" v="{value}"/>' for key, value in ({"highway": "residential"} | tags).items())
        text += "</way>\n"
    return town.write("streets.osm", f'<?xml version="1.0"?>\n<osm version="0.6">\n{text}</osm>')


def gis(town, lines, name="roads.gpkg", crs=4326, **columns):
    gpd.GeoDataFrame(columns, geometry=list(map(shapely.LineString, lines)), crs=4326).to_crs(crs).to_file(
        town.folder / name
    )
    return town.folder / name


def km(*points):
    return GEOD.geometry_length(shapely.LineString(points)) / 1000


def random_streets(seed):
    """A grid with one-way streets, a roundabout, a bridge that joins nothing, a dangling end and an island."""
    random = np.random.default_rng(seed)

    def at(x, y, jitter=0.0):
        return tuple(
            np.round(
                np.array([149, -35.32]) + 0.008 * (np.array([x, y]) + random.uniform(-jitter, jitter, 2)), 6
            ).tolist()
        )

    corner, ways = {spot: at(*spot, 0.2) for spot in product(range(6), range(4))}, []
    for (x, y), (dx, dy) in product(corner, ((1, 0), (0, 1))):
        if (x + dx, y + dy) in corner:
            points = [corner[x, y], at(x + dx / 2, y + dy / 2, 0.1), corner[x + dx, y + dy]]
            ways.append((points, int(random.choice([0, 0, 0, 1, -1])), {}))
    ways.append(([corner[1, 1], corner[2, 1], corner[2, 2], corner[1, 2], corner[1, 1]], 1, {"junction": "roundabout"}))
    ways.append(([corner[0, 0], at(2.5, 1.4), corner[5, 3]], 0, {"bridge": "yes"}))
    ways.append(([corner[3, 2], at(3.4, 2.4)], 0, {}))
    ways.append(([A, at(0.7, 1.7)], 0, {}))
    return ways


@pytest.mark.parametrize("seed", range(8))
def test_distances_equal_networkxs_and_links_are_drawn_that_long(town, seed):
    ways, words = random_streets(seed), {0: "no", 1: "yes", -1: "-1"}
    if seed % 2:
        file = osm(town, [(points, tags or {"oneway": words[way]}) for points, way, tags in ways])
    else:
        file = gis(town, [points for points, *_ in ways], oneway=[words[way] for _, way, _ in ways])
    problem, graph = town.read(streets=file), street_graph((points, way) for points, way, _ in ways)
    geography = problem.known.geography
    joins = [min(graph, key=lambda vertex: km(vertex, node)) for node in geography.nodes]
    np.testing.assert_allclose(problem.distance, street_km(graph, joins), rtol=1e-9)
    assert geography.streets.facts.left_out_km["cut off from the rest"] >= km(*ways[-1][0]) - 1e-9
    drawn = [km(*geography.course(pair).coords) for pair in ((0, 3), (3, 0))]
    assert drawn == pytest.approx([problem.distance[0, 3], problem.distance[3, 0]], rel=1e-9)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        ({}, True, True),
        ({"oneway": "yes"}, True, False),
        ({"oneway": "-1"}, False, True),
        ({"oneway": "yes", "oneway:bus": "no"}, True, True),
        ({"highway": "motorway"}, True, False),
        ({"highway": "motorway", "oneway": "no"}, True, True),
        ({"highway": "footway"}, False, False),
        ({"highway": "service"}, False, False),
        ({"highway": "service", "psv": "yes"}, True, True),
        ({"access": "private"}, False, False),
        ({"access": "no", "bus": "designated"}, True, True),
    ],
)
@pytest.mark.slow
def test_what_tags_mean_for_a_bus(town, tags, there, back):
    distance = town.read(streets=osm(town, [([A, B, NORTH, C, D], {}), ([B, C], tags)])).distance
    assert (distance[1, 2] < 1, distance[2, 1] < 1) == (there, back)


def test_a_zone_prefers_a_main_street_and_a_far_one_is_named(town):
    main = [(x, y + 0.005) for x, y in (A, B)]
    problem = town.read(streets=osm(town, [(main, {"highway": "tertiary"}), ([main[0], A, B], {})]))
    assert problem.distance[0, 1] == pytest.approx(km(*main))
    assert problem.distance[0, 3] == pytest.approx(km(main[0], A, B, D), rel=1e-4)
    assert problem.distance[2, 3] == pytest.approx(km(C, D), rel=1e-4)  # they join at one vertex
    assert "'Döwner (1.8 km)'" in problem.account.warnings[0]


@pytest.mark.parametrize(("metres", "joined"), [(0.6, True), (3, False)])
def test_a_loose_end_within_a_metre_joins_another_line(town, metres, joined):
    end = (149.02, B[1] + metres / 111_000)
    lines = [[A, B, (149.022, B[1])], [D, C, NORTH, end], [A, (149, -35.2), D]]
    assert (town.read(streets=gis(town, lines, crs=28355)).distance[1, 2] < 5) == joined


def test_columns_are_guessed_and_minutes_follow_the_speeds(town):
    columns = {"ROAD_CLASS": ["Arterial", "Local", "Track"], "DIR": ["B", "FT", "B"], "SPEED_MPH": [30, None, 5]}
    file = gis(town, [[A, B, C, D], [A, NORTH, D], [B, NORTH]], "roads.shp", **columns)
    problem = town.read(streets=file, unit="min", street_speeds={"local": 200}, street_classes=["Arterial", "Local"])
    assert [problem.account.guesses[f"street_{name}"] for name in ("class", "direction", "speed")] == list(columns)
    assert (problem.distance[0, 3], problem.distance[3, 0]) == pytest.approx(
        (km(A, NORTH, D) * 0.3, km(A, B, C, D) * 60 / 48.28032)
    )
    assert problem.unit == "min" and "2 km (closed to buses or of other classes)" in " ".join(problem.account.notes)


def test_roads_in_a_table_keep_their_headings(town):
    rows = [
        f'{kind},{way},"{shapely.LineString(line).wkt}"'
        for kind, way, line in [("primary", "no", [A, B, NORTH, C, D]), ("residential", "yes", [B, C])]
    ]
    distance = town.read(streets=town.write("roads.csv", "\n".join(["highway,oneway,geom", *rows]))).distance
    assert distance[1, 2] < 1 < distance[2, 1]


def test_a_table_gives_the_figures_and_an_estimate_stays_as_it_was(town):
    file, times = (
        gis(town, [[A, B, NORTH, C, D]]),
        town.write("t.csv", "from,to,min\nActon,Bruce,1\nBruce,Cook,2\nCook,Döwner,3"),
    )
    problem = town.read(streets=file, distances=times)
    assert (problem.distance[1, 2], problem.unit) == (2, "min")
    assert list(Network(problem, [(1, 2)]).to_geodataframe().geometry[0].coords) == [B, NORTH, C]
    ends = town.write("ends.csv", "zone,boardings\nActon,5\nBruce,6\nCook,7\nDöwner,8\n")
    plain, driven = (read_problem(town.zones(), trip_ends=ends, streets=streets) for streets in (None, file))
    assert (plain.demand == driven.demand).all() and "'Bruce – Cook (3.5 km for 0.9)'" in driven.account.warnings[0]


def test_a_cell_that_is_no_shape_is_reported(town):
    points = ", ".join(f"{x}\xa0{y}" for x, y in (A, B, C, D))
    file = town.write(
        "roads.csv", f'name,WKT\nOld Road,closed\nMain Road,"LINESTRING ({points})"\nx,"LINESTRING ({points})"\n'
    )
    assert "1 cell of 'WKT'" in town.read(streets=file).account.warnings[0]


def test_barriers_meet_the_street_path_and_a_study_keeps_it(town):
    file = gis(town, [[A, B, NORTH, C, D]])
    save_study(Study(town.read(streets=file)), town.folder / "study.tnd")
    file.unlink()
    problem = open_study(town.folder / "study.tnd").problem
    lake, wall = shapely.box(149.019, -35.31, 149.021, -35.30), shapely.Point(NORTH).buffer(0.001)
    link = Network(problem, [(1, 2)])
    assert not broken_rules(link, Rules(barriers=[lake])) and broken_rules(link, Rules(barriers=[wall]))
    assert km(*link.to_geodataframe().geometry[0].coords) == pytest.approx(problem.distance[1, 2])


def test_files_that_cannot_serve_say_why(town, monkeypatch):
    files = {
        "do not cover the city: 4 of 4": gis(town, [[(150, -30), (150.1, -30)]], "far.gpkg"),
        "do not cover the city: 4 of 4 zones are over 5 km": gis(town, [[(149, -35.4), (149.01, -35.4)]], "near.fgb"),
        "do not cover": osm(town, [([(10, 50), (10.1, 50)], {})]),
        "holds no lines": town.zones(),
        "'sideways' in 'oneway' is no direction": gis(town, [[A, B]], oneway=["sideways"]),
        "cannot be read as OpenStreetMap": town.write("bad.osm.pbf", b"\0\0\0\r\n\tOSMHeader" + b"x" * 99),
    }
    for cause, file in files.items():
        with pytest.raises(InputError, match=cause):
            town.read(streets=file)
    monkeypatch.setattr(street_lines, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="limit for streets"):
        town.read(streets=files["do not cover"])
