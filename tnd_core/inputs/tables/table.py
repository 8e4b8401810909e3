"""A table with named columns, open for SQL."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.read_log import FirstRows
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading, card_pattern
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.headings import find_header, is_figure, is_withheld
from tnd_core.inputs.tables.ids import Matcher, id_text
from tnd_core.inputs.tables.sheets.opening import open_sheet
from tnd_core.inputs.tables.sheets.sheet import Sheet


class NoRowsError(InputError):
    """Among several files, one with no rows is no reason to stop."""


class Table:
    """`view` holds the rows of data. `view_with_totals` adds the rows labelled as totals, marked `is_total`."""

    def __init__(self, sheet: Sheet, reading: Reading, *, of_places: bool = False) -> None:
        header = sheet.header or find_header(sheet.head, sheet.name, reading)
        self.name = sheet.name
        self.delimiter = sheet.delimiter
        self.in_utc = sheet.in_utc
        self.reading = reading
        self.names = header.names
        self._of_places = of_places
        self._head = [row for row in sheet.head[header.first_row :] if any(row)]
        if not self._head:
            raise NoRowsError(f"{self.name} has headings but no rows. Export it again with its data.")
        if self.names in self._head:
            reading.log.warn(
                "repeated-headings",
                "A file holds several tables, one below the other. Their rows were added together.",
                f"{self.name} repeats its headings. The rows under each were added together.",
            )
        reading.card_patterns |= {card_pattern(card) for name in self.card_columns for card in self.sample(name)}
        reading.log.first_rows[self.name] = FirstRows(self.names, self._shown_rows())
        raw = reading.database.new_name()
        self.view_with_totals = reading.database.new_name()
        self.view = reading.database.new_name()
        sheet.create_view(raw, header)
        self._create_views(raw)

    def _create_views(self, raw: str) -> None:
        """Leave out repeated headings, comments, blank rows and lines of dashes, and mark the totals."""
        reading = self.reading
        cells = [f"c{column}" for column in range(len(self.names))]
        totals = [word for word in words.TOTALS if not reading.knows(word)]
        spellings = {form + end for word in totals for form in (word, word.upper(), word.title()) for end in ("", ":")}
        differs = " OR ".join(
            f"{cell} IS DISTINCT FROM {literal(name)}" for cell, name in zip(cells[:20], self.names, strict=False)
        )
        first = f"coalesce({', '.join(cells)})"
        reading.database.connection.execute(
            f"""CREATE VIEW {self.view_with_totals} AS
            SELECT *, CASE WHEN {first} >= 'G' THEN rtrim({first}) IN ({", ".join(map(literal, sorted(spellings)))})
                ELSE false END AS is_total
            FROM {raw}
            WHERE CASE
                WHEN {first} >= '0' THEN {differs}  -- joined files repeat their headings
                WHEN starts_with(c0, '#') AND c1 IS NULL THEN false
                ELSE NOT regexp_full_match(concat({", ".join(cells)}), '[\\s\\x1a]*(---[-\\s]*)?') END;
            CREATE VIEW {self.view} AS FROM {self.view_with_totals} WHERE NOT is_total"""
        )

    @classmethod
    def open(cls, source: Source, reading: Reading, sheet_option: str, *, of_places: bool = False) -> "Table":
        return cls(open_sheet(source, reading, sheet_option), reading, of_places=of_places)

    def _shown_rows(self) -> list[list[str]]:
        """The first rows, without anything that may be a card's number."""

        def shown(name: str, cell: str) -> str:
            serial = re.search(r"(?<![\d.,])\d{6}|\b(?=\w*\d)(?=\w*[A-Za-z])\w{7}|\d{4}[ -]\d{4}", cell)
            known = self.reading.knows(cell) or self.reading.known_prefix(cell) or re.match(r"\d{4}-\d\d-\d\dT", cell)
            harmless = words.suggests(name, words.WHEN | words.COUNT | words.LONGITUDE | words.LATITUDE)
            if name in self.card_columns or (serial and not (known or harmless)):
                return "(hidden)"
            return self.reading.masked(cell)[:40]

        return [[shown(name, cell) for name, cell in zip(self.names[:60], row, strict=False)] for row in self._head[:4]]

    @cached_property
    def card_columns(self) -> list[str]:
        """The columns that hold card numbers, going by the user, by their names or by their values."""
        given = Matcher(self.names).find(self.reading.options["card"] or "")
        return [
            name
            for k, name in enumerate(self.names)
            if k == given or words.names_a_card(name) or self._holds_cards(name)
        ]

    def _holds_cards(self, name: str) -> bool:
        cells = self.sample(name)[:20]
        long = bool(cells) and all(re.fullmatch(r"[A-Za-z]{0,3}\d{15,20}", cell) for cell in cells)
        in_a_list_of_places = self._of_places and not any(":" in cell for row in self._head[:5] for cell in row)
        return long and not (
            in_a_list_of_places
            or self.known_share(name)
            or words.suggests(name, words.ORIGIN | words.DESTINATION | words.PLACE | words.IDENTIFIER)
        )

    @cached_property
    def columns(self) -> list[str]:
        """The columns whose values may be shown."""
        return [name for name in self.names if name not in self.card_columns]

    def cell(self, column: str) -> str:
        """The SQL name of a column."""
        return f"c{self.names.index(column)}"

    def sample(self, column: str) -> list[str]:
        """The filled cells of a column, among the first rows."""
        index = self.names.index(column)
        return [row[index] for row in self._head if index < len(row) and row[index]]

    def first_rows(self, *columns: str) -> list[list[str]]:
        """These columns' cells, blank or not."""
        indices = [self.names.index(column) for column in columns]
        return [[row[k] if k < len(row) else "" for k in indices] for row in self._head]

    def is_numeric(self, column: str) -> bool:
        cells = self.sample(column)
        figures = sum(is_figure(cell) and not re.search(r"[:/]|\d-\d|\.\d\d?\.", cell) for cell in cells)
        return figures > 0.6 * sum(is_figure(cell) or not is_withheld(cell) for cell in cells)

    def known_share(self, column: str) -> float:
        """How many of a column's first values name a zone or stop, or else are longer ids that begin with one."""
        cells = set(self.sample(column))
        known = sum(map(self.reading.knows, cells))
        if not known and len({len(cell) for cell in cells}) == 1 and all(map(str.isalnum, cells)):
            prefixes = [prefix for prefix in map(self.reading.known_prefix, cells) if prefix]
            if len(set(prefixes)) > 1:  # all of a city's cards begin alike
                known = len(prefixes)
        return known / max(len(cells), 1)

    def holds_moments(self, column: str) -> bool:
        """Whether a column has times to the second, as single records do. The labels of bands of time are none."""
        cells = self.sample(column)[:50]
        timed = [
            cell
            for cell in cells
            if len(re.findall(r"\d:\d\d:\d\d", cell)) == 1 and len(re.findall(r"[^\W\d]", cell)) < 12
        ]
        return any(re.search(r":\d\d:(?!00|59)\d\d", cell) for cell in timed)

    def named_like(self, wanted: words.Words, but_not: words.Words = frozenset()) -> list[str]:
        return [name for name in self.columns if words.suggests(name, wanted) and not words.suggests(name, but_not)]

    def choose(self, option: str, guess: str | None, what: str, *, advice: str = "") -> str:
        return self.reading.choose(option, self.columns, guess, self.name, f"the column of {what}", advice=advice)

    def choose_several(self, option: str, guess: Sequence[str] | None, what: str, size: int = 0) -> tuple[str, ...]:
        return self.reading.choose_several(option, self.columns, guess, self.name, what, size)

    def select(self, expressions: str, rest: str = "") -> list[tuple[Any, ...]]:
        return self.reading.database.rows(f"SELECT {expressions} FROM {self.view} {rest}", self.name)

    def to_frame(self) -> pd.DataFrame:
        """Every row, as trimmed text. For small tables only."""
        rows = self.select(", ".join(self.cell(name) for name in self.columns))
        return pd.DataFrame([[id_text(cell) for cell in row] for row in rows], columns=self.columns, dtype=object)
