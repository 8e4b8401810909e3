"""Well-formed files with odd values give a result or an InputError, and never a traceback."""

import json
from contextlib import suppress
from html import escape

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.feeds import DATE, Feed, every
from tests.town import NAMES, Town, centre
from tnd_core import InputError, read_barriers, read_network, read_problem, read_timetable
from tnd_core.inputs.options import complete
from tnd_core.inputs.places.land_use import read_land_use
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.route_counts import read_route_counts
from tnd_core.inputs.supply.streets.footpaths import read_footpaths

pytestmark = pytest.mark.slow

ODD = [[], [1, 2], ["a", None], [True, False], [[1], 2], {"a": 1}, {}, None, "", " ", "NaN", "inf", "-1", "1e999"]
ODD += [True, 1e300, -1e300, 10**30, 2**63, 0, 0.5, "=1+1", "'; --", "²", "x" * 300, "[", "99:99:99", "0000-00-00"]
POINTS = [centre(k) for k in range(4)]
FEED = Feed(dict(zip("ABCD", POINTS, strict=True)), every(60, "1", "ABCD", 3, (7, 9)))


def rows_of(**columns):
    return [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]


def text(value):
    return "" if value is None else value if isinstance(value, str) else json.dumps(value)


def csv(town, rows):
    return town.write(
        "table.csv", pd.DataFrame([{k: text(v) for k, v in row.items()} for row in rows]).to_csv(index=False)
    )


def geojson(town, rows, kind="Point"):
    shapes = POINTS if kind == "Point" else list(zip(POINTS, POINTS[1:] + POINTS[:1], strict=True))
    features = [
        {"type": "Feature", "properties": row, "geometry": {"type": kind, "coordinates": shape}}
        for row, shape in zip(rows, shapes, strict=True)
    ]
    return town.write("layer.geojson", json.dumps({"type": "FeatureCollection", "features": features}))


def lines(town, name, heading, row_form, rows):
    return town.write(name, heading + "".join(row_form.format(*map(text, row.values())) for row in rows))


def osm(town, rows):
    nodes = "".join(f'<node id="{k}" lon="{x}" lat="{y}"/>' for k, (x, y) in enumerate(POINTS))
    ways = ""
    for k, row in enumerate(rows):
        tags = "".join(f'<tag k="{key}" v="{escape(text(value))}"/>' for key, value in row.items() if key != "ref")
        ways += f'<way id="{k}"><nd ref="{k}"/><nd ref="{escape(text(row["ref"]))}"/>{tags}</way>'
    return town.write("streets.osm", f"<osm>{nodes}{ways}</osm>")


def feed_with(town, name, rows):
    folder = FEED.write(town.folder / "feed")
    csv(town, rows).replace(folder / f"{name}.txt")
    return read_timetable(folder, DATE).vehicles, read_network(town.read(), folder)


def today(town):
    return read_timetable(FEED.write(town.folder / "today"), DATE)


def streets(town, file):
    return town.read(streets=file, unit="min"), read_footpaths(file, today(town).stop_points, complete({}), ReadLog())


def places(town, file):
    return read_land_use(file, today(town).stop_points, complete({}), ReadLog())


LON, LAT = zip(*POINTS, strict=True)
ENDS = {"origin": NAMES, "destination": NAMES[::-1]}
NUMBERED = rows_of(a=[1, 2, 3, 4], b=[2, 3, 4, 1], value=[5, 6, 7, 8])
TIMES = [f"2026-02-11 08:{minute}:13" for minute in (10, 20, 30, 40)]
ROADS = rows_of(highway=["primary"] * 4, oneway=["no"] * 4, access=["yes"] * 4, maxspeed=[30] * 4)
TNTP = "<FIRST THRU NODE> 2\n<END OF METADATA>\n~ init_node term_node length ;\n"
VISUM = "$VISION\n$ODPAIR:FROMZONENO;TOZONENO;DIRECTDIST\n"
IDS = {"trips": "origin,destination,trips\n1,2,3\n", "names": "1234"}
READERS = {
    "zones as GeoJSON": (
        rows_of(name=NAMES, more=[1, 2, 3, 4]),
        lambda town, rows: read_problem(geojson(town, rows), csv(town, rows_of(**ENDS))),
    ),
    "zones as a table": (
        rows_of(name=NAMES, lon=LON, lat=LAT),
        lambda town, rows: read_problem(csv(town, rows), town.write("t.csv", "origin,destination\nActon,Cook\n")),
    ),
    "trips": (rows_of(**ENDS, trips=[3, 9, 4, 7], day=["Weekday"] * 4), lambda town, rows: town.read(csv(town, rows))),
    "trips by date": (
        rows_of(**ENDS, time=TIMES),
        lambda town, rows: town.read(csv(town, rows), days="weekdays", hours=("07:00", "09:00")),
    ),
    "coordinates": (
        rows_of(o_lon=LON, o_lat=LAT, d_lon=LON[::-1], d_lat=LAT, weight=[2.5] * 4),
        lambda town, rows: town.read(csv(town, rows)),
    ),
    "taps": (
        rows_of(card=[1, 1, 2, 2], time=TIMES, stop=NAMES, kind=["on", "off"] * 2),
        lambda town, rows: town.read(csv(town, rows)),
    ),
    "boardings": (
        rows_of(zone=NAMES, boardings=[3, 4, 5, 4], alightings=[4, 4, 4, 4]),
        lambda town, rows: town.read(None, trip_ends=csv(town, rows)),
    ),
    "a matrix": (
        rows_of(**{"": NAMES}, **dict.fromkeys(NAMES, (3, 9, 4, 7))),
        lambda town, rows: town.read(csv(town, rows)),
    ),
    "distances": (
        rows_of(origin=NAMES, destination=NAMES[1:] + NAMES[:1], km=[1, 2, 3, 4]),
        lambda town, rows: town.read(distances=csv(town, rows)),
    ),
    "EMME": (
        NUMBERED,
        lambda town, rows: town.read(lines(town, "t.in", "t matrices\na matrix=mf01\n", " {} {}: {}\n", rows), "1234"),
    ),
    "TNTP": (
        NUMBERED,
        lambda town, rows: town.read(**IDS, distances=lines(town, "n.tntp", TNTP, "{} {} {} ;\n", rows)),
    ),
    "Visum": (
        NUMBERED,
        lambda town, rows: town.read(**IDS, distances=lines(town, "d.att", VISUM, "{};{};{}km\n", rows)),
    ),
    "streets as GeoJSON": (ROADS, lambda town, rows: streets(town, geojson(town, rows, "LineString"))),
    "centre lines": (
        rows_of(type=["Local", "Trail"] * 2, trafdir=["TW"] * 4, speed=[30] * 4),
        lambda town, rows: streets(town, geojson(town, rows, "LineString")),
    ),
    "OpenStreetMap": (
        [road | {"ref": (k + 1) % 4} for k, road in enumerate(ROADS)],
        lambda town, rows: streets(town, osm(town, rows)),
    ),
    "barriers": (ROADS, lambda town, rows: read_barriers(geojson(town, rows, "LineString"))),
    "route lines": (ROADS, lambda town, rows: read_network(town.read(), geojson(town, rows, "LineString"))),
    "today's links": (rows_of(**ENDS), lambda town, rows: read_network(town.read(), csv(town, rows))),
    "places as GeoJSON": (rows_of(people=[5] * 4, jobs=[7] * 4), lambda town, rows: places(town, geojson(town, rows))),
    "places": (
        rows_of(lon=LON, lat=LAT, people=[5] * 4, jobs=[7] * 4),
        lambda town, rows: places(town, csv(town, rows)),
    ),
    "route counts": (
        rows_of(route=[1, 2, 3, 4], boardings=[50, 9, 20, 7]),
        lambda town, rows: read_route_counts(csv(town, rows), today(town), complete({}), ReadLog()),
    ),
    "a feed's stops": (
        rows_of(stop_id="ABCD", stop_lon=LON, stop_lat=LAT, location_type=[0] * 4, parent_station=[""] * 4),
        lambda town, rows: feed_with(town, "stops", rows),
    ),
    "a feed's times": (
        rows_of(
            trip_id=[FEED.trips[0].id] * 4,
            stop_sequence=[1, 2, 3, 4],
            stop_id="ABCD",
            **{name: [time[-8:] for time in TIMES] for name in ("arrival_time", "departure_time")},
        ),
        lambda town, rows: feed_with(town, "stop_times", rows),
    ),
    "a feed's bands": (
        rows_of(trip_id=[FEED.trips[0].id], start_time=["07:00:00"], end_time=["09:00:00"], headway_secs=[600]),
        lambda town, rows: feed_with(town, "frequencies", rows),
    ),
    "a feed's dates": (
        rows_of(service_id=["daily"], date=[20260101], exception_type=[2]),
        lambda town, rows: feed_with(town, "calendar_dates", rows),
    ),
}


@pytest.mark.parametrize("reader", READERS)
def test_odd_values_never_give_a_traceback(reader, tmp_path):
    town, (rows, read) = Town(tmp_path), READERS[reader]
    assert read(town, rows) is not None  # so the odd values are all that can be wrong
    cells = st.tuples(st.sampled_from([*range(len(rows)), None]), st.sampled_from(list(rows[0])), st.sampled_from(ODD))

    @given(st.lists(cells, min_size=1, max_size=2))
    @settings(max_examples=10)
    def with_odd_values(changes):
        changed = [dict(row) for row in rows]
        for number, column, value in changes:
            for row in changed if number is None else [changed[number]]:
                row[column] = value
        with suppress(InputError):
            read(town, changed)

    with_odd_values()
