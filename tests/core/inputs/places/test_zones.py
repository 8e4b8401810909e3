import zipfile

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pyproj import Geod

from tests.town import CLEAN, NAMES, TRIPS, centre, flows
from tnd_core import InputError, read_problem
from tnd_core.inputs.places.by_position import Locator
from tnd_core.model.geography import Geography


def check(town, zones, **options):
    problem = read_problem(zones, town.write("trips.csv", CLEAN), **options)
    assert flows(problem) == TRIPS
    assert problem.distance[0, 3] == pytest.approx(Geod(ellps="WGS84").inv(*centre(0), *centre(3))[2] / 1000, rel=1e-4)
    return problem


@pytest.mark.parametrize("name", ["zones.shp", "zones.gpkg", "zones.geojson", "zones.fgb"])
def test_any_format_in_any_crs(town, name):
    frame = town.frame()[::-1].to_crs(28355)
    frame.set_geometry(frame.force_3d(600)).to_file(town.folder / name)
    check(town, town.folder / name)


@pytest.mark.parametrize(
    ("missing", "encoding"), [(".shx", "utf-8"), (".cpg", "utf-8"), (".cpg", "cp1252"), (".prj", "utf-8")]
)
def test_a_zipped_shapefile_with_a_part_missing(town, missing, encoding):
    town.frame().to_file(town.folder / "zones.shp", encoding=encoding)
    with zipfile.ZipFile(town.folder / "city.zip", "w") as archive:
        archive.writestr("__MACOSX/city/._zones.shp", "junk")
        for part in town.folder.glob("zones.*"):
            if part.suffix != missing:
                archive.write(part, f"city/{part.name.upper()}")
    check(town, town.folder / "city.zip")


def test_a_projected_file_with_no_crs_needs_one(town):
    town.frame().to_crs(28355).to_file(town.folder / "zones.shp")
    (town.folder / "zones.prj").unlink()
    with pytest.raises(InputError, match=r"zones.shp does not say.*--crs"):
        check(town, town.folder / "zones.shp")
    check(town, town.folder / "zones.shp", crs="EPSG:28355")


def test_layers(town):
    path, frame = town.folder / "city.gpkg", town.frame()
    frame.set_geometry(frame.representative_point()).to_file(path, layer="stops")
    frame.to_file(path, layer="suburbs")
    assert check(town, path).account.guesses["layer"] == "suburbs"
    frame[:2].to_file(path, layer="districts")
    with pytest.raises(InputError, match="--layer, from: 'stops', 'suburbs', 'districts'"):
        check(town, path)
    check(town, path, layer="suburbs")


def test_empty_invalid_and_repeated_features(town):
    bow_tie = shapely.Polygon([(149.03, -35.31), (149.04, -35.30), (149.04, -35.31), (149.03, -35.30)])
    halves = shapely.box(149, -35.31, 149.002, -35.3), shapely.box(149.002, -35.31, 149.01, -35.3)
    shapes = [*halves, *town.frame().geometry[1:3], bow_tie, None]
    gpd.GeoDataFrame({"name": ["Acton", *NAMES, "Ghost"]}, geometry=shapes, crs=4326).to_file(town.folder / "z.gpkg")
    account = check(town, town.folder / "z.gpkg").account
    told = " ".join(account.warnings + account.notes)
    assert "repeated ('Acton')" in told and "'Ghost' have no position" in told and "'Döwner' were invalid" in told


@pytest.mark.parametrize("headings", ["name;Longitude;Latitude", "name;lat;lon"])
def test_a_table_of_coordinates_even_swapped(town, headings):
    rows = [f"{name};{centre(k)[0]};{centre(k)[1]}".replace(".", ",") for k, name in enumerate(NAMES)]
    problem = check(town, town.write("zones.csv", "\n".join([headings, *rows])))
    assert any("wrong way round" in warning for warning in problem.account.warnings) == headings.endswith("lon")


def test_bad_zone_files(town):
    with pytest.raises(InputError, match=r"zones.geojson has 1 usable zone.*at least two"):
        town.read(names=["Acton"])
    with pytest.raises(InputError, match=r"broken\.geojson cannot be read as a GIS file"):
        check(town, town.write("broken.geojson", '{"type": "Feature'))
    with pytest.raises(InputError, match=r"the \.shp is missing"):
        check(town, town.write("alone.dbf", "x"))
    with pytest.raises(InputError, match="does not exist"):
        check(town, town.folder / "nothing.shp")


def test_the_locator_agrees_with_shapely():
    random = np.random.default_rng(0)
    discs = shapely.buffer(shapely.points(random.random((25, 2))), random.uniform(0.05, 0.2, 25), quad_segs=3)
    shapes = shapely.union(shapely.difference(discs[:12], discs[1:13]), discs[13:])  # holes, parts and overlaps
    points = np.concatenate([random.uniform(-0.3, 1.3, (5000, 2)), shapely.get_coordinates(shapes)])
    holds = shapely.intersects_xy(shapes[:, None], *points.T)
    smallest = np.where(holds, shapely.area(shapes)[:, None], np.inf).argmin(axis=0)
    found = Locator(Geography(np.zeros((12, 2)), shapes)).zones_at(*points.T)
    assert found.tolist() == np.where(holds.any(axis=0), smallest, -1).tolist()
