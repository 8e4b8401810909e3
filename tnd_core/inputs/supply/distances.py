"""The user's own distances or travel times, as a matrix or a list of links."""

import re

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import one_table
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, id_text, loose_key
from tnd_core.inputs.tables.matrices.finding import matrix_or_sheet
from tnd_core.inputs.tables.matrices.grids import Matrix
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import Geography
from tnd_core.phrases import counted, listing

_UNITS = {
    "km": "km kms kilomet",
    "s": "s sec secs seconds",
    "h": "h hours hrs",
    "miles": "mi miles",
    "m": "m metres meters",
}
_UNITS["min"] = "min mins minutes time duration"
_NO_WAY = re.compile(r"9{3,}\.(00|9\d)|10{5,}\.00|(32767|65535|777777|888888)\.00")
_Listed = tuple[list[str], Ints, Ints, Floats]  # labels, then each value's two ends among them, and the value


class Distances:
    """Distances between zones: the user's where there are any, else geodesic."""

    def __init__(self, finder: ZoneFinder, reading: Reading) -> None:
        self._finder, self._reading, self._all = finder, reading, None
        self._file, self.unit = "", "km"
        self.geodesic = reading.options["distances"] is None
        if reading.options["distances"] is not None:
            self._all = self._complete(*self._read(reading.options["distances"]))
        elif reading.options["unit"] not in (None, "km") and reading.options["streets"] is None:
            raise InputError(
                "Distances between nodes are in km. Another unit needs streets, or your own table of distances."
            )

    def between(self, zones: Ints, geography: Geography, designed: int | None = None) -> Floats:
        """For these zone positions, of which the first `designed` must all be within reach of each other."""
        if self._all is None:
            return geography.take(zones).geodesic_km()
        distance = self._all[np.ix_(zones, zones)]
        reached = np.isfinite(distance[:designed, :designed])
        if not reached.all():
            cut_off = zones[:designed][~reached[reached.sum(axis=1).argmax()]]
            names = listing(self._finder.zones().ids[zone] for zone in cut_off)
            raise InputError(f"{self._file} gives no way between {names} and the other zones. Add their distances.")
        return distance

    def _read(self, file: File) -> _Listed:
        source = one_table(file, self._reading)
        self._file = source.name
        sheet = matrix_or_sheet(source, self._reading, "distance_sheet", counts=False)
        if isinstance(sheet, Matrix):
            return self._from_matrix(sheet)

        table = Table(sheet, self._reading)
        origin, destination = guess_ends(table)
        clocks = [name for name in table.columns if re.fullmatch(r"\d+:\d\d:\d\d", "".join(table.sample(name)[:1]))]
        rest = [
            name
            for name in table.columns
            if name not in (origin, destination) and (table.is_numeric(name) or name in clocks)
        ]
        value = only(rest) or only([name for name in rest if words.suggests(name, words.MEASURE)])
        guess = [origin, destination, value] if origin and destination and value else None
        origin, destination, value = table.choose_several(
            "distance_columns", guess, "the columns from, to and distance", 3
        )
        self._settle_unit("minutes" if value in clocks else value)
        number = _minutes(table, value) if value in clocks else column_numbers(table, value, counts=False)
        rows = self._reading.database.query(
            f"SELECT coalesce({table.cell(origin)}, '') AS a, coalesce({table.cell(destination)}, '') AS b, "
            f"{number} AS t FROM {table.view} WHERE t IS NOT NULL",
            table.name,
        ).to_pandas()
        codes, labels = rows[["a", "b"]].stack().factorize()
        return [id_text(label) for label in labels], codes[::2], codes[1::2], rows["t"].to_numpy()

    def _from_matrix(self, matrix: Matrix) -> _Listed:
        self._settle_unit(" ".join([*matrix.titles, matrix.file]))
        row, column = np.nonzero(np.isfinite(matrix.values))
        labels = [
            "" if words.is_total(label) and not self._reading.knows(label) else label
            for label in matrix.rows + matrix.columns
        ]
        return labels, row, column + len(matrix.rows), matrix.values[row, column]

    def _settle_unit(self, name: str) -> None:
        given = self._reading.options["unit"]
        guess = next(
            (unit for unit, text in _UNITS.items() if words.suggests(name.replace("'s", ""), frozenset(text.split()))),
            "",
        )
        if not (given or guess):
            self._reading.log.note(f"{self._file} names no unit, so its values are labelled as km.")
        guess = guess or "km"
        self.unit = self._reading.choose(
            "unit", list(dict.fromkeys([given or guess, *_UNITS])), guess, self._file, "the unit"
        )

    def _placeholders(self, values: Floats) -> Flags:
        """Models write a number such as 99999 for "no way". It is one where it stands far above every real value."""
        marks = [
            value for value in np.unique(values[values >= 999]) if value >= 1e9 or _NO_WAY.fullmatch(f"{value:.2f}")
        ]
        real = values[~np.isin(values, marks)].max(initial=0)
        found = np.isin(values, marks) & (values > 3 * real) & (real > 0)
        if found.any():
            shown = " or ".join(f"{value:g}" for value in np.unique(values[found])[:3])
            self._reading.log.warn(
                f"{self._file}: {shown} was taken to mean no way, in {counted(found.sum(), 'place')}."
            )
        return found

    def _complete(self, labels: list[str], tails: Ints, heads: Ints, values: Floats) -> Floats:
        zones = self._finder.zones(labels)
        matcher, count = Matcher(zones.ids, self._finder.aliases), len(zones.ids)
        junctions: dict[str, int] = {}
        node = np.array([matcher.find(label) if label else NO_MATCH for label in labels], np.int64)
        if (node == NO_MATCH).all():
            raise InputError(
                f"{self._file} names no zone: it has {listing(sorted(set(labels)))}, but {zones.name} has "
                f"{listing(zones.ids)}. Check the id columns."
            )
        for k, label in enumerate(labels):
            if label and node[k] == NO_MATCH:
                node[k] = junctions.setdefault(loose_key(label), count + len(junctions))
        if junctions:
            strangers = sorted({label for label, at in zip(labels, node, strict=True) if at >= count})
            self._reading.log.warn(
                f"{self._file}: {listing(strangers)} are no zones, and serve only as junctions on the way."
            )

        size, tails, heads = count + len(junctions), node[tails], node[heads]
        tails[self._placeholders(values)] = NO_MATCH
        rows = np.flatnonzero((tails != heads) & (tails != NO_MATCH) & (heads != NO_MATCH))
        rows = rows[np.argsort(values[rows], kind="stable")]
        keys, first, group = np.unique(tails[rows] * size + heads[rows], return_index=True, return_inverse=True)
        if clashes := len(set(group[values[rows] != values[rows][first][group]])):
            self._reading.log.warn(
                f"{self._file}: {counted(clashes, 'pair is', 'pairs are')} listed with different values; the least "
                "was used."
            )
        least = values[rows][first]
        if zeros := int((least == 0).sum()):
            self._reading.log.warn(
                f"{self._file}: {counted(zeros, 'pair of zones is', 'pairs of zones are')} 0 apart. If that means no "
                "link, leave them blank."
            )
        one_way = ~np.isin(keys % size * size + keys // size, keys)
        tails = np.concatenate([keys // size, keys[one_way] % size]).astype(np.int32)
        heads = np.concatenate([keys % size, keys[one_way] // size]).astype(np.int32)
        least = np.concatenate([least, least[one_way]])

        distance = np.full((count, count), np.inf)
        np.fill_diagonal(distance, 0)
        direct = (tails < count) & (heads < count)
        distance[tails[direct], heads[direct]] = least[direct]
        graph = csr_array((least, (tails, heads)), shape=(size, size))
        for zone in np.flatnonzero(np.isinf(distance).any(axis=1)):
            distance[zone] = np.where(np.isinf(distance[zone]), dijkstra(graph, indices=zone)[:count], distance[zone])
        # Summing a path from either end can differ in the last digit.
        return np.minimum(distance, distance.T) if np.allclose(distance, distance.T, rtol=1e-13, atol=0) else distance


def _minutes(table: Table, column: str) -> str:
    """SQL for durations written as h:mm:ss."""
    minutes = f"epoch(TRY_CAST(trim({table.cell(column)}) AS TIME)) / 60"
    if bad := table.select(table.cell(column), f"WHERE {minutes} IS NULL AND trim({table.cell(column)}) <> '' LIMIT 1"):
        raise InputError(f"{table.name}: '{bad[0][0]}' in '{column}' is not a duration like 0:14:00. Correct it.")
    return minutes
