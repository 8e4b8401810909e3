"""A judgement's tables and GIS layers, by the names that they take in files."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely

from tnd_core.model.geography import WGS84
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import Judgement
from tnd_core.model.settings import Settings
from tnd_core.outputs.files import formats, gis
from tnd_core.outputs.text.change_tables import closed_stop_table, sheet_table, step_table
from tnd_core.outputs.text.tables import for_a_file


def judgement_tables(judgement: Judgement) -> dict[str, pd.DataFrame]:
    return {f"door_to_door_{name}": table for name, table in judgement.tables().items() if name != "courses"}


def judgement_layers(judgement: Judgement) -> dict[str, gpd.GeoDataFrame]:
    """The routes, and each table that has positions."""
    courses = judgement.courses
    lines = [shapely.LineString(np.column_stack(course)) for course in zip(courses["lon"], courses["lat"], strict=True)]
    layers = {"door_to_door_routes": gpd.GeoDataFrame(courses.drop(columns=["lon", "lat"]), geometry=lines, crs=WGS84)}
    for name, table in judgement_tables(judgement).items():
        if "longitude" in table:
            points = gpd.points_from_xy(table["longitude"], table["latitude"])
            layers[name] = gpd.GeoDataFrame(table.drop(columns=["longitude", "latitude"]), geometry=points, crs=WGS84)
    return layers


def change_tables(improvement: Improvement | None) -> dict[str, pd.DataFrame]:
    if not (improvement and improvement.changes):
        return {}
    makers = {"changes": step_table, "closed_stops": closed_stop_table, "timetable_sheets": sheet_table}
    return {name: make(improvement) for name, make in makers.items()}


def judgement_files(
    judgement: Judgement, settings: Settings, improvement: Improvement | None = None
) -> dict[str, bytes]:
    """Everything that can be handed round of timetables that were judged with no zones."""
    from tnd_core.outputs.report.html_page import judgement_html  # it is slow to load

    tables = change_tables(improvement) | judgement_tables(judgement)
    tables = {name: for_a_file(table, None, None) for name, table in tables.items()}
    return {
        "report.html": judgement_html(judgement, settings, improvement).encode(),
        **{f"{name}.csv": formats.csv_bytes(table) for name, table in tables.items()},
        "tables.xlsx": formats.excel_bytes(tables),
        "networks.gpkg": gis.geopackage_bytes(judgement_layers(judgement)),
    }
