"""Tables, networks and figures as the bytes of files. Users' text never becomes a formula."""

import io
import re
import tempfile
import zipfile
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

import geopandas as gpd
import pandas as pd

from tnd_core.analysis.structure import link_table, zone_table
from tnd_core.geography import WGS84
from tnd_core.network import Network
from tnd_core.outputs.labels import with_headings
from tnd_core.problem import located
from tnd_core.settings import TRUNK_SHARE

if TYPE_CHECKING:
    import altair as alt

_SHEET_ROWS = 1_000_000


def csv_bytes(table: pd.DataFrame, unit: str) -> bytes:
    """UTF-8 with the mark that Excel needs. Text that a spreadsheet would run gets an apostrophe first."""

    def quoted(cell: object) -> object:
        return f"'{cell}" if isinstance(cell, str) and re.match(r"\s*[=+\-@\t\r]", cell) else cell

    table = with_headings(table, unit)
    texts = {name: table[name].map(quoted) for name in table if not pd.api.types.is_numeric_dtype(table[name])}
    return table.assign(**texts).to_csv(index=False).encode("utf-8-sig")


def excel_bytes(tables: Mapping[str, pd.DataFrame], unit: str) -> bytes:
    buffer = io.BytesIO()
    with pd.ExcelWriter(buffer, engine="xlsxwriter") as writer:
        for number, (name, table) in enumerate(tables.items(), 1):
            sheet = writer.book.add_worksheet(name if len(name) <= 31 else f"{name[:27]}_{number}")
            sheet.add_write_handler(
                str, lambda sheet, row, column, text, *style: sheet.write_string(row, column, text, *style)
            )
            with_headings(table.head(_SHEET_ROWS), unit).to_excel(
                writer, sheet_name=sheet.name, index=False, freeze_panes=(1, 0)
            )
            sheet.autofit()
    return buffer.getvalue()


def link_features(network: Network, trunk_share: float = TRUNK_SHARE) -> gpd.GeoDataFrame:
    unit = re.sub(r"\W+", "_", network.problem.unit)
    links = network.to_geodataframe().assign(trunk=link_table(network, trunk_share)["trunk"])
    return links.rename(columns={"length_km": f"length_{unit}", "passenger_km": f"passenger_{unit}"})


def geojson_bytes(network: Network, trunk_share: float = TRUNK_SHARE) -> bytes:
    return link_features(network, trunk_share).to_json(drop_id=True, ensure_ascii=False).encode()


def geopackage_bytes(networks: Mapping[str, Network], trunk_share: float = TRUNK_SHARE) -> bytes:
    """A layer of links and a layer of nodes for each network, and one of zones."""
    problem = next(iter(networks.values())).problem
    geography = located(problem, "a GIS file")
    designed = [zone < problem.zones for zone in range(len(problem.known.ids))]
    layers = {
        "zones": gpd.GeoDataFrame(
            {"zone": problem.known.ids, "in_design": designed}, geometry=geography.shapes, crs=WGS84
        )
    }
    for name, network in networks.items():
        nodes = zone_table(network)
        layers[name] = link_features(network, trunk_share)
        layers[f"{name}_nodes"] = gpd.GeoDataFrame(
            nodes, geometry=gpd.points_from_xy(*geography.nodes[nodes.index].T), crs=WGS84
        )
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "networks.gpkg"
        for name, layer in layers.items():
            layer.to_file(path, layer=name, index=False)
        return path.read_bytes()


def shapefile_bytes(networks: Mapping[str, Network], trunk_share: float = TRUNK_SHARE) -> bytes:
    """A zip with a shapefile for each network. Its column names are cut to ten letters."""
    with tempfile.TemporaryDirectory() as folder:
        for name, network in networks.items():
            links = link_features(network, trunk_share).rename(
                columns=lambda name: name.replace("passenger_", "pax_")[:10]
            )
            links.to_file(Path(folder) / f"{name}.shp", encoding="utf-8", geometry_type="LineString")
        return zip_bytes({path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())})


def zip_bytes(files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def svg_text(chart: "alt.TopLevelMixin") -> str:
    import vl_convert

    return vl_convert.vegalite_to_svg(chart.to_dict(validate=False), allowed_base_urls=[])


def png_bytes(svg: str) -> bytes:
    import vl_convert

    return vl_convert.svg_to_png(svg, scale=2)
