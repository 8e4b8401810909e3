"""Trips summed by the labels of their two ends, before those are placed in zones."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from tnd_core.compiled import Flags, Floats, Ints
from tnd_core.inputs.tables import words
from tnd_core.inputs.tables.context import Reading
from tnd_core.inputs.tables.ids import id_text

_FRACTION = f"{2**62}::DOUBLE"


@dataclass(frozen=True, eq=False)
class TripSums:
    file: str
    labels: list[str]
    origin: Ints  # into `labels`
    destination: Ints
    trips: Floats
    kept: Flags  # by the filters
    zones: Ints | None = None  # where coordinates have placed the labels already
    filter_hint: str = ""


def sum_rows(rows: str, file: str, reading: Reading, *, has_counts: bool) -> TripSums:
    """Sum a query with columns origin, destination, kept and, if it `has_counts`, trips."""
    # Whole parts and fractions are summed as integers, so the order of the rows cannot change a digit.
    exact = f"sum(floor(trips)::BIGINT)::DOUBLE + sum(((trips - floor(trips)) * {_FRACTION})::BIGINT) / {_FRACTION}"
    trips = f"coalesce({exact}, 0)" if has_counts else "count(*)::DOUBLE"
    pairs = reading.database.query(
        f"SELECT origin, destination, kept, {trips} AS trips FROM ({rows}) GROUP BY ALL", file
    )
    ends = [pc.fill_null(pairs[end].cast(pa.string()), "") for end in ("origin", "destination")]
    labels = pc.unique(pa.chunked_array(ends[0].chunks + ends[1].chunks, pa.string()))
    origin, destination = (pc.index_in(end, labels).to_numpy() for end in ends)
    return TripSums(
        file=file,
        labels=[reading.masked(id_text(label)) for label in labels.to_pylist()],
        origin=origin,
        destination=destination,
        trips=pairs["trips"].to_numpy(),
        kept=np.asarray(pairs["kept"].to_numpy(), bool),
    )


def summed(keys: Ints, trips: Floats, size: int) -> Floats:
    order = np.argsort(trips)  # adding in order of size makes the sums independent of the files' order
    return np.bincount(keys[order], trips[order], minlength=size).astype(float)


def without_totals(sums: TripSums, reading: Reading) -> TripSums:
    """Set aside rows labelled as totals, and a row with no ids that is the sum of all the others."""
    named = np.array([words.is_total(label) and not reading.knows(label) for label in sums.labels], bool)
    for end in (sums.origin, sums.destination):  # in any language: an unknown id that has as many trips as all the rest
        trips = np.bincount(end, sums.trips, len(named))
        other_rows = len(end) - np.bincount(end, minlength=len(named))
        for k in np.flatnonzero(np.isclose(2 * trips, trips.sum(), rtol=1e-6) & (other_rows > 2) & (trips > 10)):
            label = sums.labels[k]
            if label and not reading.knows(label) and not re.search(r"\d", label):
                named[k] = True
    blank = np.array([not label for label in sums.labels], bool)
    totals = named[sums.origin] | named[sums.destination]
    no_ids = blank[sums.origin] & blank[sums.destination]
    others = ~totals & ~no_ids
    if (
        others.sum() > 2
        and sums.trips.max() > 10
        and np.isclose(sums.trips[no_ids].sum(), sums.trips[others].sum(), rtol=1e-9)
    ):
        totals |= no_ids
    if not totals.any():
        return sums
    reading.log.note("totals-left-out", f"{sums.file}: rows of totals were recognised and left out.")
    rest = ~totals
    return replace(
        sums,
        labels=["" if total else label for label, total in zip(sums.labels, named, strict=True)],
        origin=sums.origin[rest],
        destination=sums.destination[rest],
        trips=sums.trips[rest],
        kept=sums.kept[rest],
    )
