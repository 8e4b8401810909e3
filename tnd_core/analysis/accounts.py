"""The account of trips, as tables."""

import pandas as pd

from tnd_core.account import Account

_MEANINGS = {
    "read": "Read from the files",
    "used": "Used: between two zones",
    "intrazonal": "Within one zone",
    "filtered": "Filtered out",
    "dropped": "Dropped",
}


def account_table(account: Account) -> pd.DataFrame:
    rows = [(_MEANINGS[name], trips, "") for name, trips in account.totals().items()]
    rows += [(f"Dropped: {cause.cause}", cause.trips, "; ".join(cause.examples)) for cause in account.causes]
    table = pd.DataFrame(rows, columns=["heading", "trips", "examples"])
    table.insert(2, "share", table["trips"] / (account.read or 1))
    return table if account.causes else table.drop(columns="examples")


def unmatched_table(account: Account) -> pd.DataFrame:
    rows = [(entry.id, entry.trips, "; ".join(entry.likely)) for entry in account.unmatched]
    return pd.DataFrame(rows, columns=["unmatched_id", "trips", "likely_match"])


def account_remarks(account: Account) -> list[str]:
    """What to say beside the account, short of a warning."""
    remarks = []
    if account.synthetic:
        remarks.append("The zones' outlines and the trips are synthetic: they show the method, not real travel.")
    if account.taps:
        remarks.append("Taps: " + ", ".join(f"{count:,} {kind}" for kind, count in account.taps.items()) + ".")
    return [*remarks, *account.notes]
