"""Shapes from the columns of a table: coordinates or WKT."""

import numpy as np
import pandas as pd
import shapely

from tnd_core.errors import InputError
from tnd_core.inputs.places.roles import Role
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.headings import is_wkt
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.numbers import coordinate
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import NO_SHAPE, Shapes
from tnd_core.phrases import counted


def coordinate_columns(table: Table) -> tuple[list[str], list[str]]:
    """The columns that may be longitudes, and those that may be latitudes."""
    x, y = table.named_like(words.LONGITUDE, words.LATITUDE), table.named_like(words.LATITUDE, words.LONGITUDE)
    return [name for name in x if table.is_numeric(name)], [name for name in y if table.is_numeric(name)]


def table_shapes(table: Table, role: Role) -> tuple[pd.DataFrame, Shapes]:
    given = table.reading.options.get(role.xy_option)
    for column in [] if given else table.columns:
        if any(map(is_wkt, table.sample(column)[:20])):
            frame = table.to_frame()
            texts = frame[column].str.replace("\xa0", " ")
            shapes = shapely.from_wkt(texts.to_numpy(), on_invalid="ignore")
            if unread := int((shapely.is_missing(shapes) & (texts != "")).sum()):
                table.reading.log.warn(
                    f"{table.name}: {counted(unread, 'cell')} of '{column}' could not be read as a shape."
                )
            return frame.drop(columns=column), shapes

    xs, ys = coordinate_columns(table)
    frame = pd.DataFrame() if given or xs else table.to_frame()
    for column in frame.columns:
        both_in_one = frame[column].str.extract(r"^\(?(-?\d+\.\d+), ?(-?\d+\.\d+)\)?$").astype(float).to_numpy()
        if (placed := np.isfinite(both_in_one).all(axis=1)).mean() > 0.5:
            table.reading.log.warn(f"{table.name}: '{column}' was read as latitude, then longitude. Check the map.")
            return frame.drop(columns=column), np.where(
                placed, shapely.points(np.nan_to_num(both_in_one[:, ::-1])), NO_SHAPE
            )
    if len(xs) > 1 or len(ys) > 1:  # where degrees stand beside a local grid
        xs, ys = ([name for name in names if words.suggests(name, words.DEGREES)] for names in (xs, ys))
    guess = xs + ys if len(xs) == len(ys) == 1 else None
    x, y = table.choose_several(role.xy_option, guess, f"the columns of each {role.noun}'s longitude and latitude", 2)
    rows = table.select(
        ", ".join([*(coordinate(table.cell(name)) for name in (x, y)), *map(table.cell, table.columns)])
    )
    points = np.array([row[:2] for row in rows], dtype=float)
    frame = pd.DataFrame([[id_text(cell) for cell in row[2:]] for row in rows], columns=table.columns, dtype=object)
    for name, values in zip((x, y), points.T, strict=True):
        if len(bad := frame[name][~np.isfinite(values) & (frame[name] != "")]):
            raise InputError(
                f"{table.name}: '{bad.iloc[0]}' in '{name}' is not a coordinate. Correct it or leave it blank."
            )
    placed = np.isfinite(points).all(axis=1) & points.any(axis=1)  # 0, 0 stands for "unknown"
    return frame.drop(columns=[x, y]), np.where(placed, shapely.points(np.nan_to_num(points)), NO_SHAPE)
