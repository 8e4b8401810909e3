"""DuckDB, with progress, bounded memory and errors that never quote a row.

Queries name columns c0, c1, ... and take users' values only through `literal`, so no text
from a file can become SQL.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from itertools import count
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa

from tnd_core.errors import InputError
from tnd_core.inputs.read_log import ReadLog

_MEMORY = "900MB"  # beyond this DuckDB spills to the scratch folder
_POLL_SECONDS = 0.2


def literal(text: str) -> str:
    return "'" + text.replace("\0", "").replace("'", "''") + "'"


class Database:
    def __init__(self, scratch: Path, log: ReadLog) -> None:
        self.connection = duckdb.connect(
            config={
                "memory_limit": _MEMORY,
                "temp_directory": str(scratch / "spill"),
                "preserve_insertion_order": False,
                "autoinstall_known_extensions": False,
            }
        )
        self.connection.execute("SET enable_progress_bar = true; SET enable_progress_bar_print = false")
        self.repairs: list[Callable[[], None]] = []  # each rewrites a text file that DuckDB reads as it is
        self._log = log
        self._names = count()
        self._query_thread = ThreadPoolExecutor(1)
        self._python_thread = ThreadPoolExecutor(1)

    def close(self) -> None:
        self._query_thread.shutdown()
        self._python_thread.shutdown()
        self.connection.close()

    def on_python_thread(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """Call `function` on a Python thread. pyproj crashes on DuckDB's, where its per-thread state does not last."""
        return self._python_thread.submit(function, *arguments).result()

    def new_name(self) -> str:
        return f"t{next(self._names)}"

    def add(self, table: pa.Table) -> str:
        name = self.new_name()
        self.connection.register(name, table)
        return name

    def query(self, sql: str, file: str) -> pa.Table:
        while True:
            try:
                return self._run(sql, file)
            except duckdb.OutOfMemoryException:
                raise InputError(f"{file} needs more memory or disk space than is free. Split it up.") from None
            except duckdb.Error:
                # DuckDB's own message is not passed on: it quotes the row, which may hold a card number.
                if not self.repairs:
                    raise InputError(f"{file} cannot be read as a table. It may be damaged: export it again.") from None
            repair = self.repairs.pop()
            repair()

    def create_in_file_order(self, sql: str, file: str) -> None:
        """Make a table whose `rowid` follows the order of the file."""
        self.connection.execute("SET preserve_insertion_order = true")
        try:
            self.query(sql, file)
        finally:
            self.connection.execute("SET preserve_insertion_order = false")

    def rows(self, sql: str, file: str) -> list[tuple[Any, ...]]:
        columns = [column.to_pylist() for column in self.query(sql, file).columns]
        return list(zip(*columns, strict=True))

    def _run(self, sql: str, file: str) -> pa.Table:
        def fetch() -> pa.Table:
            result = self.connection.sql(sql)
            return pa.table({}) if result is None else result.to_arrow_table()

        running = self._query_thread.submit(fetch)
        try:
            while not wait([running], _POLL_SECONDS).done:
                self._log.progress(min(max(self.connection.query_progress(), 0) / 100, 1), f"Reading {file}")
        except BaseException:
            self.connection.interrupt()
            raise
        return running.result()
