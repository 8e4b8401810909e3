"""What there is to say about timetables that were judged from door to door."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from tnd_core.analysis.timetables.changes import SAME_STOP, with_enough_records
from tnd_core.model.judgement import (
    ACCESS_MINUTES,
    EXISTING,
    FELT_MINUTES,
    FREQUENT_MINUTES,
    NEAR_METRES,
    PROPOSED,
    Judgement,
)
from tnd_core.model.notice import LOST_WITHIN_THE_HOURS, Notice, warning, warnings_among
from tnd_core.outputs.text.change_findings import FITTED, TODAYS_RIDERS
from tnd_core.outputs.text.comparison_findings import change_in_words
from tnd_core.outputs.text.labels import amount
from tnd_core.phrases import counted, joined, sentences

SKETCH = Notice(
    "sketch",
    "These figures are a sketch between zones, in which nobody walks. They are for choosing between sketches, and "
    "cannot say whether one is better than a real timetable.",
)

PARTS = Notice(
    "parts-of-a-trip",
    "The rows from minutes walking to walking the whole way count only the journeys that can be made. So a cut can "
    "lower the waits and rides, as more people walk or cannot travel.",
)

HOW_STOPS_COUNT = Notice(
    "how-stops-count",
    f"Here a stop counts as served if even one vehicle calls within {SAME_STOP} m of it. Improve also counts the stops "
    "that keep hardly any service in its hours, so its number can be higher.",
)

_NAMED = 3
_LEAST_FITTED = 3  # routes; scaling alone makes fewer fit
_ACCESS = f"within_{ACCESS_MINUTES}_minutes"


def verdict(judgement: Judgement) -> Notice:
    """What passengers get, and what it takes."""
    today, proposal = judgement.of(EXISTING), judgement.basis.proposal
    if not proposal:
        return Notice("todays-timetable", sentences(_service_today(today), _trips_today(judgement), _jobs(judgement)))
    new = judgement.of(PROPOSED)
    takes = (
        f"That takes {counted(new['vehicles'], 'vehicle')} (today {today['vehicles']:,}), and "
        f"{new['running_hours']:,.0f} running hours a day (today {today['running_hours']:,.0f})."
    )
    if judgement.measures.empty:
        return Notice("door-to-door", sentences(_jobs(judgement), takes))
    mean = judgement.measures.iloc[0]
    change = change_in_words(mean["after"], mean["before"], "quicker than", "slower than", "as quick as")
    minutes = f"{mean['after']:.1f} minutes against {mean['before']:.1f}, as passengers perceive them"
    lead = "For the riders that it was fitted to" if _warnings_of_fitting(judgement) else "From door to door"
    return Notice("door-to-door", f"{lead}, the mean trip on {proposal} is {change} today: {minutes}. {takes}")


def _warnings_of_fitting(judgement: Judgement) -> list[str]:
    return [notice.summary for notice in judgement.notices if notice.code == FITTED]


def _service_today(today: pd.Series) -> str:
    vehicles = counted(today["vehicles"], "vehicle")
    return f"Today's timetable runs {today['running_hours']:,.0f} hours a day with {vehicles}."


def _trips_today(judgement: Judgement) -> str:
    if not judgement.basis.trips:
        return ""
    today = judgement.of(EXISTING)
    return (
        f"From door to door, the mean trip takes {today['clock_minutes']:.1f} minutes by the clock, and "
        f"{today['perceived_minutes']:.1f} as passengers perceive them."
    )


def _jobs(judgement: Judgement) -> str:
    if judgement.access.empty:
        return ""
    firsts = judgement.access.drop_duplicates("timetable")
    today, *proposed = firsts[_ACCESS]
    people, jobs = firsts[["people", "jobs"]].iloc[0]
    reach = f"On average, ‘{people}’ reach {(proposed or [today])[0]:,.0f} ‘{jobs}’ within {ACCESS_MINUTES} minutes"
    return f"{reach} on {judgement.basis.proposal}, against {today:,.0f} today." if proposed else f"{reach}."


def winners_and_losers(judgement: Judgement) -> Notice | None:
    if judgement.measures.empty:
        return None
    mean, before, after = judgement.measures.iloc[0], *(judgement.of(name)["no_way"] for name in (EXISTING, PROPOSED))
    text = (
        f"{mean['trips_gaining']:.0%} of trips gain {FELT_MINUTES} minutes or more, and {mean['trips_losing']:.0%} "
        "lose as much."
    )
    no_way = f"{after:.1%} cannot be made at all, against {before:.1%} today." if before or after else ""
    return Notice("winners-and-losers", sentences(text, no_way))


def most_affected(judgement: Judgement) -> Notice | None:
    if judgement.areas.empty:
        return None
    areas, parts = with_enough_records(judgement.areas, judgement.basis.trips, judgement.basis.sample_size), []
    losers, gainers = areas[areas["gain_minutes"] <= -1], areas[areas["gain_minutes"] >= 1].iloc[::-1]
    for chosen, verb in ((losers, "lost"), (gainers, "gained")):
        if len(chosen):
            stops = joined(f"‘{stop}’" for stop in chosen["near"].unique()[:_NAMED])
            parts.append(f"Most time is {verb} near {stops}.")
    return Notice("most-affected", sentences(*parts)) if parts else None


def firmness(judgement: Judgement) -> Notice | None:
    """Whether the verdict holds for other riders, and by other ways of counting."""
    if judgement.measures.empty:
        return None
    mean, by_the_clock, strict = (row for _, row in judgement.measures.iterrows())
    parts = [
        f"The mean trip changes by {mean['change']:+z.1%}; by {by_the_clock['change']:+z.1%} by the clock; and by "
        f"{strict['change']:+z.1%} if a transfer counts as 15 minutes."
    ]
    changes = judgement.measures["change"].round(3)
    in_doubt = changes.min() < 0 < changes.max()
    if in_doubt:
        parts.append("So the verdict depends on how minutes are counted.")
    if fitted := _warnings_of_fitting(judgement):
        return warning("in-doubt", sentences(*parts, fitted[-1]))
    if not np.isnan(mean["low"]):
        parts.append(
            f"The trips are a sample: for all riders, the first is between {mean['low']:+z.1%} and "
            f"{mean['high']:+z.1%}, with 95% confidence."
        )
    if mean["low"] < 0 < mean["high"]:
        in_doubt = True
        parts.append("So the difference may be chance.")
    return warning("in-doubt", sentences(*parts)) if in_doubt else Notice("firmness", sentences(*parts))


def flattery(judgement: Judgement) -> Notice | None:
    basis = judgement.basis
    if not (basis.planned_vehicles and basis.by_zone and judgement.places.empty and len(judgement.lost_stops)):
        return None
    return warning(
        "flatters-the-plan",
        "This flatters the plan. The trips are known only by zone, so they start at its centre, just where the planned "
        f"lines stop; and {len(judgement.lost_stops):,} of today's stops would lose their service. For a fair verdict, "
        "bring places with people and jobs, or trips with their own positions.",
    )


def what_changes(judgement: Judgement) -> Notice:
    kinds, lost = judgement.route_changes.get("route_change", pd.Series()), judgement.lost_stops
    added, withdrawn, changed = ((kinds == kind).sum() for kind in ("added", "withdrawn", "changed"))
    routes = counted(added, "route is", "routes are")
    text = f"Over the whole day, {routes} added, {withdrawn:,} withdrawn altogether and {changed:,} changed."
    by_day = [notice.summary for notice in judgement.notices if notice.code == LOST_WITHIN_THE_HOURS]
    if lost.empty:
        return Notice("what-changes", sentences(text, "No stop loses all of its service.", *by_day))
    stops = counted(len(lost), "stop loses all its", "stops lose all their")
    far = (lost["nearest_m"] > NEAR_METRES).sum()
    all_day = f"{stops} service, {far:,} of them over {NEAR_METRES} m from a served stop."
    return Notice("what-changes", sentences(text, all_day, *by_day))


def against_counts(judgement: Judgement) -> Iterator[Notice]:
    counts = judgement.counts
    if counts.empty:
        return
    known, missed = counts[counts["route_id"] != ""], counts[counts["missed"]]
    if len(missed):
        share = missed["counted"].sum() / known["counted"].sum()
        numbers = [name.split()[0] for name in judgement.route_changes.get("route", ())]  # a name may change
        changed = missed["route"][missed["route"].str.split().str[0].isin(numbers)]
        effect = "A change there would matter more than these figures show."
        if len(changed):
            effect = f"The proposal changes or withdraws {joined(changed)}, which matters more than these figures show."
        yield warning(
            "routes-missed",
            f"The trips miss most riders of {joined(missed['route'])}, where {share:.0%} of the counted boardings "
            f"are. {effect}",
        )
    others = known[~known["missed"]]
    if len(others) >= _LEAST_FITTED and others["counted"].sum():
        error = (others["scaled_boardings"] - others["counted"]).abs().sum() / others["counted"].sum()
        yield Notice(
            "fit-to-counts",
            f"On the {len(others):,} counted routes that the trips do not miss, modelled boardings differ from the "
            f"counts by {error:.0%} on average, once they are scaled to match.",
        )
    if len(unknown := counts[counts["route_id"] == ""]):
        names = joined(f"‘{name}’" for name in unknown["route"][:10])
        yield warning("counts-unmatched", f"The counts name routes that do not run on that day: {names}.")


def trunk_summary(service: pd.DataFrame, hours: str) -> Notice:
    """For the result of `trunk_service`."""
    lacking = service[~service["frequent"]]
    wanted = f"a direct service every {FREQUENT_MINUTES} minutes both ways, from {hours}"
    if lacking.empty:
        return Notice("trunk-service", f"Today, all of the trunk has {wanted}.")
    share = lacking["length_km"].sum() / (service["length_km"].sum() or np.nan)
    links = f"{len(lacking):,} of the trunk's {counted(len(service), 'link')}"
    return Notice("trunk-service", f"Today, {links} ({share:.0%} of its length) lack {wanted}.")


def cautions(judgement: Judgement) -> Iterator[Notice]:
    """Without these, the verdict could mislead."""
    basis = judgement.basis
    yield from dict.fromkeys(Notice(notice.code, notice.summary) for notice in warnings_among(judgement.notices))
    if basis.planned_vehicles and (needed := judgement.of(PROPOSED)["vehicles"]) > basis.planned_vehicles:
        text = f"As a timetable, the lines need {needed:,} vehicles, and not the plan's {basis.planned_vehicles:,}."
        yield Notice("more-vehicles", text)
    if basis.planned_vehicles:
        yield Notice("one-stop-a-zone", "The planned lines stop once in each zone, and run at their assumed speed.")
    if basis.by_zone:
        where = "at its centre" if judgement.places.empty else "where its people and jobs are"
        yield Notice("by-zone", f"The trips are known only by zone, so they start and end {where}.")
    if basis.trips and basis.proposal:
        yield TODAYS_RIDERS


def method(judgement: Judgement) -> Iterator[Notice]:
    basis, habits = judgement.basis, judgement.habits
    walks = "along streets and paths" if basis.on_paths else "1.3 times the straight line"
    yield Notice(
        "journey-method",
        f"Passengers set out at every minute from {basis.hours}, and walk {walks}. As perceived, a minute of walking "
        f"counts as {habits.walk_weight:g}, one of waiting as {habits.wait_weight:g}, and a transfer as "
        f"{habits.transfer_penalty:g}. A journey counts {habits.worst:g} at most, or 120 by the clock; a trip that "
        "always counts that cannot be made.",
    )
    if basis.trips:
        left_out = [f"trips that {reason} ({amount(trips)})" for reason, trips in basis.left_out.items()]
        followed = f"{amount(basis.trips)} trips were followed."
        yield Notice("trips-followed", sentences(followed, f"Left out are {joined(left_out)}." if left_out else ""))
    rest = f"a rest of {basis.rest:.0%} after each" if basis.rest else "no rest between them"
    yield Notice("vehicles-counted", f"The vehicles are the fewest that can run the day's trips, with {rest}.")
