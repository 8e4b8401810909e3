"""GTFS feeds, and their files as the specification names them. No column is guessed, and no row is left out."""

import io
import re
import zipfile
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path

import pandas as pd

from tnd_core.errors import InputError
from tnd_core.inputs.tables.archives import Source, unpack
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.headings import Header
from tnd_core.inputs.tables.sheets.text import TextSheet
from tnd_core.phrases import listing

_DEPTH = 2  # of zips within zips, or folders within folders
_WHOLE_NUMBERS = ("_type", "date", "day", "_secs")  # how their fields' names end


@dataclass(frozen=True)
class Feed:
    name: str
    files: dict[str, Source]  # by their names in lower case
    reading: Reading

    def load(self, file: str, required: Sequence[str], optional: Sequence[str] = ()) -> str | None:
        """The SQL name of a table of these fields, as trimmed text that is never NULL. None without the file."""
        source = self.files.get(file)
        if source is None or _is_blank(source):
            return None
        sheet, headings, top = self._opened(source, required)
        if missing := sorted(set(required) - set(headings)):
            raise InputError(f"{source.name} has no column {listing(missing)}, which GTFS requires. Export it again.")
        database = self.reading.database
        raw, table = database.new_name(), database.new_name()
        earlier_repairs = len(database.repairs)
        sheet.create_view(raw, Header(headings, top + 1))
        cells = {name: f"c{headings.index(name)}" if name in headings else "NULL" for name in (*required, *optional)}
        fields = ", ".join(f'{_tidied(name, cell)} AS "{name}"' for name, cell in cells.items())
        filled = " OR ".join(f"\"{name}\" NOT IN ('', '{name}')" for name in required or optional)
        database.query(f"CREATE TABLE {table} AS FROM (SELECT {fields} FROM {raw}) WHERE {filled}", source.name)
        del database.repairs[earlier_repairs:]  # the rows are copied, so the file will not be read again
        return table

    def _opened(self, source: Source, required: Sequence[str]) -> tuple[TextSheet, list[str], int]:
        """With its headings, and their row."""
        sheet = TextSheet(source, self.reading, specified=True)
        rows = [[cell.lower() for cell in row] for row in sheet.head[:40]]
        top = max(range(len(rows)), key=lambda row: len(set(required) & set(rows[row])))
        return sheet, rows[top], top

    def whole(self, file: str, required: Sequence[str] = ()) -> pd.DataFrame:
        """Every column, for writing the file again. It has no rows where the file is absent."""
        source = self.files.get(file)
        if source is None or _is_blank(source):
            return pd.DataFrame(columns=list(required), dtype="str")
        names = [name for name in dict.fromkeys(self._opened(source, required)[1]) if re.fullmatch(r"[\w .-]+", name)]
        table = self.load(file, required, [name for name in names if name not in required])
        return self.reading.database.query(f"FROM {table}", source.name).to_pandas()[names]

    def frame(self, file: str, required: Sequence[str], optional: Sequence[str] = ()) -> pd.DataFrame:
        """As `load`, for a small file. It has no rows where the file is absent."""
        if (table := self.load(file, required, optional)) is None:
            return pd.DataFrame(columns=[*required, *optional], dtype="str")
        return self.reading.database.query(f"FROM {table} ORDER BY ALL", self.files[file].name).to_pandas()

    def zipped(self) -> bytes:
        """Its own tables and GeoJSON, and nothing else that shares their folder."""
        content = io.BytesIO()
        with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1, strict_timestamps=False) as archive:
            for name, source in sorted(self.files.items()):
                if name.endswith(".txt") or name == "locations.geojson":
                    archive.write(source.path, name)
        return content.getvalue()

    def refuse_first(self, file: str, values: pd.Series, what: str) -> None:
        """Raise an error about the first of `values`, if there are any: it is not `what` it must be."""
        if not len(values):
            return
        message = f"{self.files[file].name}: '{values.iloc[0][:40]}' in {values.name} is not {what}. Correct it."
        if file == "stops.txt":
            message += " A name that holds a comma needs quotation marks."
        raise InputError(message)


def _is_blank(source: Source) -> bool:
    """Whether a file holds no more than a byte order mark and a line end."""
    return source.path.stat().st_size < 8 and not source.path.read_bytes().strip(b"\xef\xbb\xbf \r\n")


def _tidied(field: str, cell: str) -> str:
    """As SQL. A feed that was edited as a data frame has 1.0 for 1."""
    text = f"coalesce(trim({cell}, ' \t\u00a0'), '')"
    return f"regexp_replace({text}, '^([0-9]+)[.]00?$', '\\1')" if field.endswith(_WHOLE_NUMBERS) else text


def find_feeds(path: Path, sources: list[Source], reading: Reading, having: str) -> list[Feed]:
    """The folders that hold the file `having`, in `path`, whose `sources` are unpacked, and in the zips there."""
    feeds = []
    for _, group in groupby(sorted(_within(path, sources, reading), key=_folder), _folder):
        files = {source.path.name.lower(): source for source in group}
        if having in files:
            feeds.append(Feed(files[having].name.rpartition("/")[0] or path.name, files, reading))
    return sorted(feeds, key=lambda feed: feed.name)


def _folder(source: Source) -> Path:
    return source.path.parent


def _within(path: Path, sources: list[Source], reading: Reading, depth: int = _DEPTH) -> list[Source]:
    """`sources`, and the files of the zips and folders among them."""
    if not depth:
        return sources
    if path.is_dir() and any(source.path.name.lower() == "stops.txt" for source in sources):
        return sources
    inner = [source for source in sources if source.suffix == ".zip"]
    if path.is_dir():
        for folder in sorted(path.iterdir()):
            if folder.is_dir() and any(folder.glob("*.[tz][xi][tp]")):  # .txt or .zip
                inner.append(Source(folder, folder.name))
    found = list(sources)
    for packed in inner:
        members = _within(packed.path, unpack(packed.path, reading), reading, depth - 1)
        prefix = packed.path.name + "/"
        found += [Source(member.path, f"{packed.name}/{member.name.removeprefix(prefix)}") for member in members]
    return found
