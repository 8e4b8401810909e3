"""Other ids for zones or stops: a table of two columns, or a crosswalk of many."""

from collections.abc import Mapping

from tnd_core.errors import InputError
from tnd_core.inputs.places.id_columns import counts_rows
from tnd_core.inputs.tables.archives import one_table
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.headings import Rows
from tnd_core.inputs.tables.ids import id_text
from tnd_core.inputs.tables.sheets.opening import open_sheet
from tnd_core.inputs.tables.table import Table
from tnd_core.phrases import counted, listing


def read_aliases(reading: Reading) -> dict[str, str]:
    """Two columns: an id as the trips spell it, then as the zones or stops do."""
    given = reading.options["aliases"]
    if given is None:
        return {}
    if isinstance(given, Mapping):
        return {id_text(alias): id_text(target) for alias, target in given.items()}
    sheet = open_sheet(one_table(given, reading), reading, None)
    if _is_crosswalk(sheet.head, reading):
        return _crosswalk(Table(sheet, reading, of_places=True))
    rows = [[id_text(cell) for cell in row[:2]] for row in sheet.rows()]
    pairs = [(row[0], row[1]) for row in rows if len(row) == 2 and all(row)]
    if not any(reading.knows(target) for _, target in pairs):
        pairs = [(target, alias) for alias, target in pairs]  # the columns may be the other way round
    first = next((k for k, pair in enumerate(pairs) if reading.knows(pair[1])), None)  # past any headings
    if first is None:
        raise InputError(
            f"{sheet.name} names no zone or stop. It needs two columns: the id in the trips, then "
            "the id in the zones or stops."
        )
    aliases: dict[str, str] = {}
    for alias, target in pairs[first:]:
        if aliases.setdefault(alias, target) != target:
            raise InputError(f"{sheet.name} gives '{alias}' two meanings, '{aliases[alias]}' and '{target}'. Keep one.")
    if unknown := sorted({target for target in aliases.values() if not reading.knows(target)}):
        reading.log.warn(
            "aliases-unknown",
            f"The table of other names for places points to {counted(len(unknown), 'name')} that no zone or stop has.",
            f"{sheet.name} points to ids that are no zone or stop: {listing(unknown)}.",
        )
    return aliases


def _is_crosswalk(head: Rows, reading: Reading) -> bool:
    """Whether a later column names the zones better than either of the first two."""
    width = max(map(len, head))
    known = [len({row[k] for row in head if k < len(row) and reading.knows(row[k])}) for k in range(width)]
    return width > 2 and max(known[2:]) > max(known[:2])


def _crosswalk(table: Table) -> dict[str, str]:
    """Each column that tells its rows apart holds small areas' ids, which stand for the zone in their row."""
    frame = table.to_frame()
    zones = max(frame, key=lambda name: sum(map(table.reading.knows, set(frame[name]))))
    frame = frame[frame[zones] != ""]
    keys = [
        name
        for name in frame
        if name != zones
        and frame[name].is_unique
        and not (counts_rows(name) or frame[name].str.contains(r"\d[.,]\d").any())
    ]
    if not keys:
        raise InputError(f"{table.name} has no column that gives each small area once. Bring one row for each.")
    pairs = (
        frame.melt(zones, keys, value_name="alias")
        .drop_duplicates([zones, "alias"])
        .drop_duplicates("alias", keep=False)
    )
    table.reading.log.note("crosswalk", f"{table.name}: the ids in {listing(keys)} stand for the zones in '{zones}'.")
    return dict(zip(pairs["alias"], pairs[zones], strict=True))
