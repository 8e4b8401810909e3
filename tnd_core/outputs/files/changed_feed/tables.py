"""A feed's files, as tables that can be changed."""

import io
import zipfile

import pandas as pd

from tnd_core.inputs.tables.feeds import Feed
from tnd_core.outputs.files.formats import zip_bytes

_KEYS = {
    "trips": ("trip_id",),
    "stop_times": ("trip_id",),
    "frequencies": ("trip_id",),
    "routes": ("route_id",),
    "shapes": ("shape_id",),
    "calendar": ("service_id",),
    "calendar_dates": ("service_id",),
}


class FeedTables:
    """Every cell is text. A file whose table does not change is written again byte for byte."""

    def __init__(self, feed: Feed, content: bytes) -> None:
        self._feed, self._content = feed, content
        self._tables: dict[str, pd.DataFrame] = {}
        self._changed: set[str] = set()

    def __getitem__(self, name: str) -> pd.DataFrame:
        if name not in self._tables:
            self._tables[name] = self._feed.whole(f"{name}.txt", _KEYS.get(name, ()))
        return self._tables[name]

    def __setitem__(self, name: str, table: pd.DataFrame) -> None:
        if not table.equals(self[name]):
            self._tables[name] = table
            self._changed.add(name)

    def column(self, name: str, field: str) -> pd.Series:
        """Blank where the file lacks it."""
        return self[name].get(field, pd.Series("", self[name].index, "str"))

    def add(self, name: str, rows: pd.DataFrame) -> None:
        """A column that the file lacks is added only if some row fills it."""
        if len(rows):
            rows = rows.astype("str").fillna("")
            used = [field for field in rows if field in self[name] or (rows[field] != "").any()]
            self[name] = pd.concat([self[name], rows[used]], ignore_index=True).fillna("")

    def drop(self, name: str, rows: pd.Series) -> None:
        self[name] = self[name][~rows]

    def zipped(self) -> bytes:
        with zipfile.ZipFile(io.BytesIO(self._content)) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
        for name in sorted(self._changed):
            files[f"{name}.txt"] = self[name].to_csv(index=False, lineterminator="\n").encode()
        return zip_bytes(files)


def gtfs_times(seconds: pd.Series) -> pd.Series:
    whole = seconds.round().astype(int)
    return whole.map({each: f"{each // 3600:02}:{each // 60 % 60:02}:{each % 60:02}" for each in whole.unique()})
