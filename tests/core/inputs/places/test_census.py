"""Zones as statistical offices and GIS programs publish them."""

import json

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely

from tests.town import CLEAN, NAMES, TRIPS, centre, flows
from tnd_core import InputError, read_problem

TRACTS = ("3610100", "3610200", "3610300", "3610400")


def test_small_areas_go_to_the_zone_that_their_id_begins_with(town):
    text = "home,work,jobs\n361010000000001,361020000000007,4\n361030000000002,361020000000001,6\n"
    problem = town.read(text, TRACTS)
    assert (
        flows(problem) == [(TRACTS[0], TRACTS[1], 4), (TRACTS[2], TRACTS[1], 6)]
        and "prefix" in problem.account.notes[0]
    )
    assert town.read(text + "3610100,3610400,1\n", TRACTS).account.dropped == 10  # as one matches whole
    with pytest.raises(InputError, match="No trip could be placed"):
        town.read(text, (*TRACTS, "99"))


def test_a_crosswalk_of_many_columns(town):
    rows = "".join(f"{k},E0000{k},Region,{NAMES[k % 4]},{k}.123456\n" for k in range(8))
    aliases = town.write("lookup.csv", "FID,OA21CD,RGN,WARD,area\n" + rows)
    assert flows(town.read("from,to,trips\nE00000,E00005,3\nE00004,E00001,4\n", aliases=aliases)) == [
        ("Acton", "Bruce", 7)
    ]


def test_a_nations_zones_are_narrowed_to_the_city(town):
    x, y = (axis.ravel() / 100 for axis in np.meshgrid(np.arange(110), np.arange(100)))
    nation = gpd.GeoDataFrame(
        {"code": [f"Z{k}" for k in range(len(x))]}, geometry=shapely.box(x, y + 50, x + 0.01, y + 50.01), crs=4326
    )
    trips = town.write("trips.csv", "from,to,trips\nZ5000,Z5002,4\nZ5002,Z5222,5\n")
    nation.to_file(town.folder / "nation.fgb")
    nation.iloc[[5000, 5002, 5222]].to_file(town.folder / "city.fgb")
    whole, own = (read_problem(town.folder / name, trips) for name in ("nation.fgb", "city.fgb"))
    assert whole.zone_ids == own.zone_ids and whole.lower_bound == pytest.approx(own.lower_bound, rel=1e-9)
    assert "Z5111" in whole.empty_zone_ids and len(whole.empty_zone_ids) == 6
    with pytest.raises(InputError, match="11,000 zones, and the limit is 10,000"):
        read_problem(town.folder / "nation.fgb", trips, keep_empty_zones=True)


def test_stops_of_one_name_far_apart_are_not_put_between(town):
    rows = [("North", *centre(0)), ("Church", *centre(1)), ("Church", 149.5, -35.305), ("South", *centre(3))]
    stops = town.write("stops.csv", pd.DataFrame(rows, columns=["stop", "lon", "lat"]).to_csv(index=False))
    account = town.read("from,to,trips\nNorth,South,30\nNorth,Church,1\n", stops=stops).account
    assert account.dropped == 1 and "'Church (44 km)'" in account.warnings[0]


@pytest.mark.parametrize(("stated", "encoding"), [("65001\r\n", "utf-8"), ("ANSI 1252", "cp1252"), ("88591", "latin1")])
def test_the_ways_to_name_a_code_page(town, stated, encoding):
    town.frame().to_file(town.folder / "z.shp", encoding=encoding)
    town.write("z.cpg", stated)
    assert flows(read_problem(town.folder / "z.shp", town.write("t.csv", CLEAN))) == TRIPS


def test_ids_that_are_keys_and_not_columns(town):
    trips, frame = town.write("t.csv", "from,to\n7,31\n"), town.frame().assign(key=[7, 12, 31, 40])
    frame.to_file(town.folder / "z.gpkg", FID="key")
    features = [
        {"type": "Feature", "id": key, "properties": None, "geometry": shape.__geo_interface__}
        for key, shape in zip([7, 12, 31, 40], frame.geometry, strict=True)
    ]
    for zones in (
        town.folder / "z.gpkg",
        town.write("z.json", json.dumps({"type": "FeatureCollection", "features": features})),
    ):
        assert flows(read_problem(zones, trips)) == [("7", "31", 1)]


def test_an_outline_of_megabytes_and_lines_among_zones(town):
    shapes = [shapely.Point(centre(k)).buffer(0.004, 20_000 if k else 4) for k in range(2)]
    frame = pd.DataFrame(
        {
            "name": ["Acton", "Bruce", "Creek"],
            "wkt": [*(shape.wkt for shape in shapes), "LINESTRING (149 -35, 149.1 -35)"],
        }
    )
    problem = read_problem(
        town.write("z.csv", frame.to_csv(index=False)), town.write("t.csv", "from,to\nActon,Bruce\n")
    )
    assert problem.known.ids == ("Acton", "Bruce") and problem.distance[0, 1] == pytest.approx(0.909, abs=0.001)
