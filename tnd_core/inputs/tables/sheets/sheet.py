"""What every kind of sheet offers."""

from collections.abc import Collection, Iterator
from typing import Protocol

from tnd_core.inputs.tables.headings import Header, Rows

SAMPLE_ROWS = 1_000


class Grid(Protocol):
    name: str
    head: Rows  # the first rows, trimmed
    delimiter: str  # empty where the format has none

    def rows(self) -> Iterator[list[str]]: ...


class Sheet(Grid, Protocol):
    header: Header | None  # where the format itself names the columns
    in_utc: Collection[int]  # the columns whose times the format says are in UTC

    def create_view(self, view: str, header: Header) -> None:
        """Offer the rows below the header to SQL, as text columns c0, c1, ..."""
