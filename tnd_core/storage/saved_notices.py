"""Notices in a study file. The file holds each as a sentence where it applies, and once more, as a value, in a list."""

from collections.abc import Iterator
from dataclasses import asdict
from typing import Any

from tnd_core.model import notice
from tnd_core.model.notice import Level, Notice
from tnd_core.model.study import Study

# A file with no list of notices has only their sentences. These phrases of theirs tell the kinds that the report needs.
_CODES_OF_OLDER_FILES = {
    "The trips are an estimate from": notice.ESTIMATED_TRIPS,
    "of the trips were dropped (": notice.TRIPS_DROPPED,
    "links were left out at": notice.LINKS_LEFT_OUT,
    "cannot measure were left out": notice.LINKS_LEFT_OUT,
    "The timetable is synthetic": notice.SYNTHETIC_TIMETABLE,
}


def notices_to_json(study: Study) -> list[dict[str, Any]]:
    accounts = [study.problem.account, *(trips.account for trips in study.other_trips.values())]
    notices = [each for account in accounts for each in account.notices] + list(study.today_notices)
    return [asdict(each) for each in dict.fromkeys(notices)]


def saved_notices(manifest: dict[str, Any]) -> list[Notice]:
    if "notices" not in manifest:
        return list(_recognised(manifest))
    return [notice_from_json(saved) for saved in manifest["notices"]]


def notice_from_json(saved: dict[str, Any]) -> Notice:
    code, summary, details, advice = (str(saved[name]) for name in ("code", "summary", "details", "advice"))
    return Notice(code, summary, details, advice, Level(saved["level"]))


def _recognised(manifest: dict[str, Any]) -> Iterator[Notice]:
    today = {"notes": manifest["today_notes"], "warnings": manifest["today_warnings"]}
    for holder in (manifest["account"], *(trips["account"] for trips in manifest["other_trips"]), today):
        for level, key in ((Level.NOTE, "notes"), (Level.WARNING, "warnings")):
            for text in holder[key]:
                for phrase, code in _CODES_OF_OLDER_FILES.items():
                    if phrase in text:
                        yield Notice(code, text, level=level)
