"""The user's own distances or travel times, as a matrix or a list of links."""

import re
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.inputs.places.by_id import ZoneFinder
from tnd_core.inputs.places.zones_and_stops import Places
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.archives import one_table
from tnd_core.inputs.tables.context import Reading, only
from tnd_core.inputs.tables.end_columns import guess_ends
from tnd_core.inputs.tables.ids import NO_MATCH, Matcher, id_text, loose_key
from tnd_core.inputs.tables.matrices.finding import matrix_or_sheet
from tnd_core.inputs.tables.matrices.grids import Matrix
from tnd_core.inputs.tables.numbers import column_numbers
from tnd_core.inputs.tables.sheets.model_tables import first_through_node
from tnd_core.inputs.tables.table import Table
from tnd_core.model.geography import Geography
from tnd_core.model.notice import NO_WAY_THROUGH_ZONES
from tnd_core.phrases import counted, listing

_UNITS = {  # and the words that suggest each, in the order in which they are tried
    "km": "km kms kilomet",
    "s": "s sec secs seconds",
    "h": "h hours hrs",
    "miles": "mi miles",
    "m": "m metres meters",
    "min": "min mins minutes time duration",
}
_NO_WAY = re.compile(r"9{3,}\.(00|9\d)|10{5,}\.00|(32767|65535|777777|888888)\.00")


class _Listed(NamedTuple):
    """The values in a file of distances."""

    labels: list[str]
    tails: Ints  # into `labels`
    heads: Ints
    values: Floats
    first_through_node: int | None = None  # of a TNTP network, whose links are one-way


class Distances:
    """Distances between zones: the user's where there are any, else geodesic."""

    def __init__(self, finder: ZoneFinder, reading: Reading) -> None:
        self._finder = finder
        self._reading = reading
        self._file = ""
        self._all: Floats | None = None
        self.unit = "km"
        self.geodesic = reading.options["distances"] is None
        if reading.options["distances"] is not None:
            self._all = self._complete(self._read(reading.options["distances"]))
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
            reached &= reached.T
            best_connected = reached.sum(axis=1).argmax()
            cut_off = zones[:designed][~reached[best_connected]]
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
        durations = [name for name in table.columns if _holds_durations(table, name)]
        rest = [
            name
            for name in table.columns
            if name not in (origin, destination) and (table.is_numeric(name) or name in durations)
        ]
        rest = [name for name in rest if not words.names_a_label(name)]
        value = only(rest) or only([name for name in rest if words.suggests(name, words.MEASURE)])
        guess = [origin, destination, value] if origin and destination and value else None
        origin, destination, value = table.choose_several(
            "distance_columns", guess, "the columns from, to and distance", 3
        )
        if value in durations:
            self._settle_unit("minutes")
            number = _minutes(table, value)
        else:
            self._settle_unit(self._reading.stated_units.get((table.name, value), value))
            number = column_numbers(table, value, counts=False)
        rows = self._reading.database.query(
            f"SELECT coalesce({table.cell(origin)}, '') AS a, coalesce({table.cell(destination)}, '') AS b, "
            f"{number} AS t FROM {table.view} WHERE t IS NOT NULL",
            table.name,
        ).to_pandas()
        codes, labels = rows[["a", "b"]].stack().factorize()
        names = [id_text(label) for label in labels]
        return _Listed(names, codes[::2], codes[1::2], rows["t"].to_numpy(), first_through_node(source))

    def _from_matrix(self, matrix: Matrix) -> _Listed:
        self._settle_unit(" ".join([*matrix.titles, matrix.file]))
        row, column = np.nonzero(np.isfinite(matrix.values))
        labels = [
            "" if words.is_total(label) and not self._reading.knows(label) else label
            for label in matrix.rows + matrix.columns
        ]
        return _Listed(labels, row, column + len(matrix.rows), matrix.values[row, column])

    def _settle_unit(self, heading: str) -> None:
        given = self._reading.options["unit"]
        guess = _unit_named_in(heading)
        if not (given or guess):
            self._reading.log.note("unit-assumed", f"{self._file} names no unit, so its values are labelled as km.")
        guess = guess or "km"
        choices = list(dict.fromkeys([given or guess, *_UNITS]))
        self.unit = self._reading.choose("unit", choices, guess, self._file, "the unit")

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
                "no-way-placeholders",
                f"In the table of distances, {counted(found.sum(), 'very large value was', 'very large values were')} "
                "taken to mean that there is no direct way.",
                f"{self._file}: {shown} was taken to mean no way, in {counted(found.sum(), 'place')}.",
            )
        return found

    def _complete(self, listed: _Listed) -> Floats:
        """The distance between every two zones: the listed one, or else the shortest path over those listed."""
        zones = self._finder.zones(listed.labels)
        count = len(zones.ids)
        node, size = self._nodes(listed, zones)
        tails, heads = node[listed.tails], node[listed.heads]
        tails[self._placeholders(listed.values)] = NO_MATCH
        keys, least = self._least_of_each_pair(tails, heads, listed.values, size, count)

        # A pair that is listed one way holds both ways.
        tails, heads = np.divmod(keys, size)
        one_way = ~np.isin(heads * size + tails, keys) & (listed.first_through_node is None)
        starts = np.concatenate([tails, heads[one_way]]).astype(np.int32)
        ends = np.concatenate([heads, tails[one_way]]).astype(np.int32)
        least = np.concatenate([least, least[one_way]])

        distance = np.full((count, count), np.inf)
        np.fill_diagonal(distance, 0)
        direct = (starts < count) & (ends < count)
        distance[starts[direct], ends[direct]] = least[direct]
        # The links that leave a node through which no path may pass start at a copy of it, which nothing reaches.
        leaves_from = np.arange(size, dtype=np.int32)
        for label, at in zip(listed.labels, node, strict=True):
            if label.isdecimal() and float(label) < (listed.first_through_node or 0):
                leaves_from[at] = size + at
        if (leaves_from[:count] >= size).any():
            self._reading.log.note(
                NO_WAY_THROUGH_ZONES,
                f"{self._file} lets no path through a zone, and so neither do the distances or the lower bound. A "
                "design's passengers can still change at a zone, which may be shorter.",
            )
        graph = csr_array((least, (leaves_from[starts], ends)), shape=(2 * size, 2 * size))
        for zone in np.flatnonzero(np.isinf(distance).any(axis=1)):
            by_paths = dijkstra(graph, indices=leaves_from[zone])[:count]
            distance[zone] = np.where(np.isinf(distance[zone]), by_paths, distance[zone])
        # Summing a path from either end can differ in the last digit.
        if np.allclose(distance, distance.T, rtol=1e-13, atol=0):
            return np.minimum(distance, distance.T)
        return distance

    def _nodes(self, listed: _Listed, zones: Places) -> tuple[Ints, int]:
        """Each label's node, and the number of nodes. Labels that name no zone are junctions, after the zones."""
        labels, matcher = listed.labels, Matcher(zones.ids, self._finder.aliases)
        node = np.array([matcher.find(label) if label else NO_MATCH for label in labels], np.int64)
        if (node == NO_MATCH).all():
            raise InputError(
                f"{self._file} names no zone: it has {listing(sorted(set(labels)))}, but {zones.name} has "
                f"{listing(zones.ids)}. Check the id columns."
            )
        count = len(zones.ids)
        junctions: dict[str, int] = {}
        for k, label in enumerate(labels):
            if label and node[k] == NO_MATCH:
                node[k] = junctions.setdefault(loose_key(label), count + len(junctions))
        if junctions and listed.first_through_node is None:
            unknown = sorted({label for label, at in zip(labels, node, strict=True) if at >= count})
            self._reading.log.warn(
                "distances-through-junctions",
                f"The table of distances names {counted(len(junctions), 'place')} besides the zones. Such places serve "
                "only as junctions on the way.",
                f"{self._file}: {listing(unknown)} are no zones, and serve only as junctions on the way.",
            )
        return node, count + len(junctions)

    def _least_of_each_pair(
        self, tails: Ints, heads: Ints, values: Floats, size: int, zones: int
    ) -> tuple[Ints, Floats]:
        """Each listed pair of different nodes, as tail * size + head, and its least value."""
        rows = np.flatnonzero((tails != heads) & (tails != NO_MATCH) & (heads != NO_MATCH))
        rows = rows[np.argsort(values[rows], kind="stable")]
        keys, first, group = np.unique(tails[rows] * size + heads[rows], return_index=True, return_inverse=True)
        least = values[rows][first]
        if clashes := len(set(group[values[rows] != least[group]])):
            fault = f"{counted(clashes, 'pair is', 'pairs are')} listed with different values; the least was used."
            self._reading.log.warn("distances-clash", f"In the table of distances, {fault}", f"{self._file}: {fault}")
        if zeros := int(((least == 0) & (keys // size < zones) & (keys % size < zones)).sum()):
            fault = f"{counted(zeros, 'pair of zones is', 'pairs of zones are')} 0 apart."
            self._reading.log.warn(
                "zero-distances",
                f"In the table of distances, {fault}",
                f"{self._file}: {fault}",
                advice="If that means no link, leave them blank.",
            )
        return keys, least


def _unit_named_in(heading: str) -> str | None:
    for unit, spellings in _UNITS.items():
        if words.suggests(heading.replace("'s", ""), frozenset(spellings.split())):
            return unit
    return None


def _holds_durations(table: Table, column: str) -> bool:
    cells = table.sample(column)
    return bool(cells and re.fullmatch(r"\d+:\d\d:\d\d", cells[0]))


def _minutes(table: Table, column: str) -> str:
    """SQL for durations written as h:mm:ss."""
    minutes = f"epoch(TRY_CAST(trim({table.cell(column)}) AS TIME)) / 60"
    if bad := table.select(table.cell(column), f"WHERE {minutes} IS NULL AND trim({table.cell(column)}) <> '' LIMIT 1"):
        raise InputError(f"{table.name}: '{bad[0][0]}' in '{column}' is not a duration like 0:14:00. Correct it.")
    return minutes
