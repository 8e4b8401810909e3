import geopandas as gpd
import openpyxl
import pandas as pd
import pytest

from tests.core.storage.test_study import NAMES, full_study, with_lines
from tnd_core import export


@pytest.mark.slow
def test_exports_keep_names_as_text_and_carry_the_unit(town):
    study, out = with_lines(full_study(town)), town.folder / "out"
    export(study, out)
    tree = study.solution.network
    shapefile = gpd.read_file(f"zip://{out / 'shapefiles.zip'}!mpkst.shp")
    for links in (gpd.read_file(out / "networks.gpkg", layer="mpkst"), gpd.read_file(out / "mpkst.geojson"), shapefile):
        assert {*links["from_zone"], *links["to_zone"]} == set(NAMES[:4]) and links.crs == 4326
        assert links["length_min"].sum() == pytest.approx(tree.length_km)

    cells = [cell for sheet in openpyxl.load_workbook(out / "tables.xlsx") for row in sheet.iter_rows() for cell in row]
    assert set(NAMES[:4]) <= {cell.value for cell in cells} and "f" not in {cell.data_type for cell in cells}
    table = pd.read_csv(out / "mpkst_links.csv")
    assert "'=1+1" in {*table["From"], *table["To"]} and table["Passenger-min"].sum() == pytest.approx(
        tree.passenger_km
    )

    lines = gpd.read_file(out / "networks.gpkg", layer="designed_plan")
    assert (
        lines["headway"].tolist() == pd.read_csv(out / "designed_plan_lines.csv")["Headway (min)"].tolist() == [7.5, 20]
    )

    assert {"No change", "One change", "Two changes or more"} <= set(pd.read_csv(out / "plans.csv"))

    report = (out / "report.html").read_text("utf-8")
    assert "at most 9.50 passenger-min is not met" in report
    for told in (
        "By the timetable",
        "20% of the round trip",
        "7:00 to 1:00: 1.5",
        "‘Lines’",
        "not like for like",
    ):
        assert told in report
    assert "&lt;script&gt;alert(1)" in report and "{{ 7*7 }}" in report
    assert not any(markup in report for markup in ("<script>alert", "<b>town", "<i>Plan", "<b>9<", "passenger-km"))
    assert "<script>" not in (out / "map_mpkst.svg").read_text("utf-8")
    assert (out / "detours_by_trips.png").read_bytes().startswith(b"\x89PNG")
