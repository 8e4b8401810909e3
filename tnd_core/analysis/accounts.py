"""The account of trips, as tables."""

import pandas as pd

from tnd_core.model.account import Account
from tnd_core.model.notice import Notice, notes_among

SYNTHETIC_CITY = Notice(
    "synthetic-city", "The zones' outlines and the trips are synthetic: they show the method, not real travel."
)

_MEANINGS = {
    "read": "Read from the files",
    "used": "Used: between two zones",
    "intrazonal": "Within one zone",
    "filtered": "Filtered out",
    "dropped": "Dropped",
}


def account_table(account: Account) -> pd.DataFrame:
    rows = [(_MEANINGS[name], trips, "") for name, trips in account.totals().items()]
    if account.fringe:
        rows.insert(-1, ("Filtered out: on the fringe", account.fringe, ""))
    rows += [(f"Dropped: {cause.cause}", cause.trips, "; ".join(cause.examples)) for cause in account.causes]
    table = pd.DataFrame(rows, columns=["heading", "trips", "examples"])
    table.insert(2, "share", table["trips"] / (account.read or 1))
    return table if account.causes else table.drop(columns="examples")


def unmatched_table(account: Account) -> pd.DataFrame:
    rows = [(entry.id, entry.trips, "; ".join(entry.likely)) for entry in account.unmatched]
    return pd.DataFrame(rows, columns=["unmatched_id", "trips", "likely_match"])


def account_notes(account: Account) -> list[Notice]:
    """What to say beside the account, short of a warning."""
    notes = []
    if account.synthetic:
        notes.append(SYNTHETIC_CITY)
    if account.taps:
        counts = ", ".join(f"{count:,} {kind}" for kind, count in account.taps.items())
        notes.append(Notice("taps", f"Taps: {counts}."))
    return [*notes, *notes_among(account.notices)]
