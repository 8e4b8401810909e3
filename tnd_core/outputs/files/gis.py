"""Networks and plans as the layers of GIS files, in WGS84."""

import re
import tempfile
from collections.abc import Mapping
from pathlib import Path

import geopandas as gpd
import pandas as pd

from tnd_core.analysis.structure import link_table
from tnd_core.model.geography import WGS84, Geography
from tnd_core.model.network import Network, link_array
from tnd_core.model.plan import Plan
from tnd_core.model.problem import Problem, located
from tnd_core.model.settings import Settings
from tnd_core.outputs import palette
from tnd_core.outputs.files.formats import zip_bytes
from tnd_core.outputs.text.tables import with_names

Layers = Mapping[str, gpd.GeoDataFrame]


def link_features(network: Network, settings: Settings) -> gpd.GeoDataFrame:
    """A network's links, with the trunk marked and the problem's unit in the columns' names."""
    unit = re.sub(r"\W+", "_", network.problem.unit)
    geography = network.problem.known.geography
    links = network.to_geodataframe().assign(trunk=link_table(network, settings.trunk_share)["trunk"])
    if geography and settings.straight:
        links["geometry"] = gpd.GeoSeries(geography.straightened().lines(link_array(network)), crs=WGS84)
    return with_names(links, network.problem, beside_ids=True).rename(
        columns={"length_km": f"length_{unit}", "passenger_km": f"passenger_{unit}"}
    )


def line_features(plan: Plan, settings: Settings) -> gpd.GeoDataFrame:
    """A plan's lines, each with its colour on the maps."""
    lines = plan.to_geodataframe()
    geography = plan.problem.known.geography
    if geography and settings.straight:
        courses = [geography.straightened().course(line.directions[0]) for line in plan.lines]
        lines["geometry"] = gpd.GeoSeries(courses, crs=WGS84)
    return lines.assign(colour=[palette.line_colour(number) for number in range(len(plan.lines))])


def node_features(geography: Geography, table: pd.DataFrame) -> gpd.GeoDataFrame:
    """For a table that is indexed by the zones' positions."""
    lon, lat = geography.stops[table.index].T
    return gpd.GeoDataFrame(table, geometry=gpd.points_from_xy(lon, lat), crs=WGS84)


def zone_features(problem: Problem) -> gpd.GeoDataFrame:
    """The outline of every known zone, and whether it is in the design."""
    columns = {"zone": problem.known.ids, "in_design": [zone < problem.zones for zone in range(len(problem.known.ids))]}
    return gpd.GeoDataFrame(
        with_names(pd.DataFrame(columns), problem, beside_ids=True),
        geometry=located(problem, "a GIS file").shapes,
        crs=WGS84,
    )


def geojson_bytes(features: gpd.GeoDataFrame) -> bytes:
    return features.to_json(drop_id=True, ensure_ascii=False).encode()


def geopackage_bytes(layers: Layers) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "networks.gpkg"
        for name, layer in layers.items():
            layer.to_file(path, layer=name, index=False)
        return path.read_bytes()


def shapefile_bytes(layers: Layers) -> bytes:
    """A zip with a shapefile for each layer of lines. Its column names are cut to ten letters."""
    with tempfile.TemporaryDirectory() as folder:
        for name, layer in layers.items():
            short = layer.rename(columns=lambda name: name.replace("passenger_", "pax_")[:10])
            short.to_file(Path(folder) / f"{name}.shp", encoding="utf-8", geometry_type="LineString")
        return zip_bytes({path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())})
