"""A table with named columns, open for SQL."""

import re
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import Source
from tnd_core.inputs.tables.context import Reading, card_shape
from tnd_core.inputs.tables.database import literal
from tnd_core.inputs.tables.headings import find_header, is_figure
from tnd_core.inputs.tables.ids import Matcher, id_text
from tnd_core.inputs.tables.sheets import Sheet, open_sheet


class NoRowsError(InputError):
    """Among several files, one with no rows is no reason to stop."""


class Table:
    """`view` holds the rows of data. `view_with_totals` adds the rows labelled as totals, marked `is_total`."""

    def __init__(self, sheet: Sheet, reading: Reading) -> None:
        header = sheet.header or find_header(sheet.head, sheet.name, reading)
        self.name, self.delimiter, self.reading, self.names = sheet.name, sheet.delimiter, reading, header.names
        self._head = [row for row in sheet.head[header.first_row :] if any(row)]
        if not self._head:
            raise NoRowsError(f"{self.name} has headings but no rows. Export it again with its data.")
        if self.names in self._head:
            reading.log.warn(f"{self.name} repeats its headings. The rows under each were added together.")
        reading.card_shapes |= {card_shape(card) for name in self.card_columns for card in self.sample(name)}
        raw, self.view_with_totals, self.view = (reading.database.new_name() for _ in range(3))
        sheet.create_view(raw, header)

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
    def open(cls, source: Source, reading: Reading, sheet_option: str) -> "Table":
        return cls(open_sheet(source, reading, sheet_option), reading)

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
        return long and not (
            self.known_share(name)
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

    def is_numeric(self, column: str) -> bool:
        cells = self.sample(column)
        return sum(is_figure(cell) and not re.search(r"[:/]|\d-\d|\.\d\d?\.", cell) for cell in cells) > 0.6 * len(
            cells
        )

    def known_share(self, column: str) -> float:
        """How many of a column's first values name a zone or stop."""
        cells = set(self.sample(column))
        return sum(map(self.reading.knows, cells)) / max(len(cells), 1)

    def named_like(self, wanted: words.Words, but_not: words.Words = frozenset()) -> list[str]:
        return [name for name in self.columns if words.suggests(name, wanted) and not words.suggests(name, but_not)]

    def choose(self, option: str, guess: str | None, what: str) -> str:
        return self.reading.choose(option, self.columns, guess, self.name, f"the column of {what}")

    def choose_several(self, option: str, guess: Sequence[str] | None, what: str, size: int = 0) -> tuple[str, ...]:
        return self.reading.choose_several(option, self.columns, guess, self.name, what, size)

    def select(self, expressions: str, rest: str = "") -> list[tuple[Any, ...]]:
        return self.reading.database.rows(f"SELECT {expressions} FROM {self.view} {rest}", self.name)

    def to_frame(self) -> pd.DataFrame:
        """Every row, as trimmed text. For small tables only."""
        rows = self.select(", ".join(self.cell(name) for name in self.columns))
        return pd.DataFrame([[id_text(cell) for cell in row] for row in rows], columns=self.columns, dtype=object)
