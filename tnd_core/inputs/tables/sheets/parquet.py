"""Parquet files, alone or in folders named for their partitions."""

import glob
import re
from collections.abc import Collection, Iterator
from urllib.parse import unquote

import duckdb
import pyarrow as pa
import pyarrow.parquet as pq

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.headings import Header
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.sheets.sheet import SAMPLE_ROWS

_UTC = ("UTC", "Etc/UTC", "GMT", "Z", "+00:00")
_NO_VALUE = "__HIVE_DEFAULT_PARTITION__"


class ParquetSheet:
    delimiter = ""

    def __init__(self, source: Source, reading: Reading) -> None:
        self.name = source.name
        self._connection = reading.database.connection
        try:
            schema = pq.read_schema(source.path)
            timezones = [getattr(field.type, "tz", None) for field in schema]
            will_convert = reading.options["timezone"] is not None
            self.in_utc: Collection[int] = [
                k for k, timezone in enumerate(timezones) if timezone and (will_convert or timezone in _UTC)
            ]
            cells = [
                _wall_clock(f"#{k + 1}", "UTC" if k in self.in_utc else timezone)
                for k, timezone in enumerate(timezones)
            ]
            partitions = {
                key: unquote(value)
                for key, value in re.findall(r"([^/=]+)=([^/]*)(?=/)", source.name)
                if key not in schema.names
            }
            cells += ["NULL" if value == _NO_VALUE else literal(value) for value in partitions.values()]
            columns = ", ".join(f"CAST({cell} AS VARCHAR) AS c{k}" for k, cell in enumerate(cells))
            path = literal(glob.escape(str(source.path.resolve())))
            self._query = f"SELECT {columns} FROM read_parquet({path}, hive_partitioning = false)"
            sample = self._connection.execute(f"{self._query} LIMIT {SAMPLE_ROWS}").fetchall()
        except (pa.ArrowException, OSError, duckdb.Error):
            raise InputError(f"{self.name} cannot be read as Parquet. It may be damaged: export it again.") from None
        headings = [*schema.names, *partitions]
        self.head = [headings] + [[id_text(cell) for cell in row] for row in sample]
        self.header: Header | None = Header(self.head[0], 1)

    def rows(self) -> Iterator[list[str]]:
        yield self.head[0]
        yield from ([cell or "" for cell in row] for row in self._connection.execute(self._query).fetchall())

    def create_view(self, view: str, header: Header) -> None:
        self._connection.execute(f"CREATE VIEW {view} AS {self._query}")


def _wall_clock(cell: str, timezone: str | None) -> str:
    """SQL for the local time in `timezone`, which is a name or an offset."""
    if not timezone:
        return cell
    if offset := re.fullmatch(r"([+-])(\d\d):?(\d\d)", timezone):
        return f"timezone('UTC', {cell}) {offset[1]} INTERVAL {60 * int(offset[2]) + int(offset[3])} MINUTE"
    return f"timezone({literal(timezone)}, {cell})"
