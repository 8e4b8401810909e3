"""The hours at which trips start, which give the shape of the day."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from tnd_core.errors import InputError
from tnd_core.inputs.demand import filters
from tnd_core.inputs.demand.shapes import open_demand
from tnd_core.inputs.options import Files, ReadOptions, as_list
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import tables_among, unpack
from tnd_core.inputs.tables.context import start_reading
from tnd_core.inputs.tables.table import Table
from tnd_core.inputs.tables.times import clock_column

_FEWEST_HOURS = 3  # that have trips. Fewer show no shape, and may be durations


def read_trips_by_hour(files: Files, options: ReadOptions, read: ReadLog) -> tuple[float, ...]:
    """For each of the 24 hours. It is empty unless every file plainly has times. `read` is the log of the trips."""
    counts = as_list(read.choices["count"].value) if "count" in read.choices else []
    with suppress(InputError), start_reading(options, ReadLog()) as reading:
        sources = [source for file in as_list(files) for source in tables_among(unpack(file, reading), file)]
        trips = np.zeros(24)
        for table in (open_demand(source, reading) for source in sources):
            if not isinstance(table, Table) or not _has_times(table):
                return ()
            for hour, count in _by_hour(table, counts):
                trips[hour] += count
        return tuple(trips.tolist()) if np.count_nonzero(trips) >= _FEWEST_HOURS else ()
    return ()


def _has_times(table: Table) -> bool:
    column = clock_column(table)
    if table.reading.options["time"]:
        return True
    is_a_clock = any(re.search(r"\d:\d\d", cell) for cell in table.sample(column)) or column.lower() == "hour"
    return is_a_clock and not words.suggests(column, words.DURATION)


def _by_hour(table: Table, counts: Sequence[str]) -> list[tuple[int, float]]:
    cells = [f"coalesce(TRY_CAST({table.cell(name)} AS DOUBLE), 1)" for name in counts if name in table.columns]
    hour = f"hour({filters.times_of_day(table).sql})"
    rows = table.select(f"{hour}, sum({' + '.join(cells) or 1})", f"WHERE {filters.kept(table)} GROUP BY 1")
    return [(hour, round(float(count), 3)) for hour, count in rows if hour is not None and 0 < count < np.inf]
