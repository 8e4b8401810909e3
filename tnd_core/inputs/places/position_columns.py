"""Shapes from the columns of a table: coordinates or WKT."""

import numpy as np
import pandas as pd
import shapely

from tnd_core.errors import InputError
from tnd_core.inputs.places.purposes import Purpose
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.headings import is_wkt
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.numbers import coordinate
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import NO_SHAPE, Shapes
from tnd_core.phrases import counted


def coordinate_columns(table: Table) -> tuple[list[str], list[str]]:
    """The columns that may be longitudes, and those that may be latitudes."""
    xs = table.named_like(words.LONGITUDE, words.LATITUDE)
    ys = table.named_like(words.LATITUDE, words.LONGITUDE)
    return [name for name in xs if table.is_numeric(name)], [name for name in ys if table.is_numeric(name)]


def table_shapes(table: Table, purpose: Purpose) -> tuple[pd.DataFrame, Shapes]:
    """The table's other columns, and the shape of each row."""
    xs, ys = coordinate_columns(table)
    if not table.reading.options.get(purpose.xy_option):
        for column in table.columns:
            if any(map(is_wkt, table.sample(column)[:20])):
                return _from_wkt(table, column)
        if not xs and (found := _from_one_column(table)):
            return found
    if len(xs) > 1 or len(ys) > 1:  # where degrees stand beside a local grid
        xs = [name for name in xs if words.suggests(name, words.DEGREES)]
        ys = [name for name in ys if words.suggests(name, words.DEGREES)]
    guess = xs + ys if len(xs) == len(ys) == 1 else None
    x, y = table.choose_several(
        purpose.xy_option, guess, f"the columns of each {purpose.noun}'s longitude and latitude", 2
    )
    return _from_two_columns(table, x, y)


def _from_wkt(table: Table, column: str) -> tuple[pd.DataFrame, Shapes]:
    frame = table.to_frame()
    texts = frame[column].str.replace("\xa0", " ")
    shapes = shapely.from_wkt(texts.to_numpy(), on_invalid="ignore")
    if unread := int((shapely.is_missing(shapes) & (texts != "")).sum()):
        table.reading.log.warn(
            "shapes-unreadable",
            f"In a table of places or lines, {counted(unread, 'shape')} could not be read.",
            f"{table.name}: {counted(unread, 'cell')} of '{column}' could not be read as a shape.",
        )
    return frame.drop(columns=column), shapes


def _from_one_column(table: Table) -> tuple[pd.DataFrame, Shapes] | None:
    """Points written like "(-35.3, 149.1)". None where no column holds such."""
    frame = table.to_frame()
    for column in frame.columns:
        lat_lon = frame[column].str.extract(r"^\(?(-?\d+\.\d+), ?(-?\d+\.\d+)\)?$").astype(float).to_numpy()
        placed = np.isfinite(lat_lon).all(axis=1)
        if placed.mean() > 0.5:
            table.reading.log.warn(
                "coordinate-order-assumed",
                "Positions written as a pair of numbers were taken as latitude, then longitude.",
                f"{table.name}: '{column}' was read as latitude, then longitude.",
                advice="Check the map.",
            )
            points = shapely.points(np.nan_to_num(lat_lon[:, ::-1]))
            return frame.drop(columns=column), np.where(placed, points, NO_SHAPE)
    return None


def _from_two_columns(table: Table, x: str, y: str) -> tuple[pd.DataFrame, Shapes]:
    cells = [coordinate(table.cell(x)), coordinate(table.cell(y))]
    cells += [table.cell(name) for name in table.columns]
    rows = table.select(", ".join(cells))
    points = np.array([row[:2] for row in rows], dtype=float)
    frame = pd.DataFrame([[id_text(cell) for cell in row[2:]] for row in rows], columns=table.columns, dtype=object)
    for name, values in zip((x, y), points.T, strict=True):
        bad = frame[name][~np.isfinite(values) & (frame[name] != "")]
        if len(bad):
            raise InputError(
                f"{table.name}: '{bad.iloc[0]}' in '{name}' is not a coordinate. Correct it or leave it blank."
            )
    placed = np.isfinite(points).all(axis=1) & points.any(axis=1)  # 0, 0 stands for "unknown"
    return frame.drop(columns=[x, y]), np.where(placed, shapely.points(np.nan_to_num(points)), NO_SHAPE)
