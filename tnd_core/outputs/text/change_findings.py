"""What there is to say about changes to today's timetable."""

from collections.abc import Iterator, Mapping, Sequence

from tnd_core.model.improvement import Change, Estimate, Improvement, Losses, Step
from tnd_core.model.judgement import FELT_MINUTES, NEAR_METRES
from tnd_core.model.notice import Notice, warning
from tnd_core.phrases import clock_span, counted, joined, sentences

TITLE = "Changes to today's timetable"
FITTED = "fitted-to-a-sample"
TODAYS_RIDERS = Notice("todays-riders", "Today's riders favour today's routes, and new riders are not forecast.")
ORDER = Notice(
    "order-of-steps",
    "Each step is the best that fits the limits once those before it are made. So a later one can save more, with the "
    "hours that they free. A step's changes go together, as some pay for the others.",
)
EARLY_TRIPS = Notice(
    "early-trips", "Where the first new trip follows an earlier one that stays, a stop can have one longer wait."
)
NO_COUNTS = "no-counts"

_DEPOT_TRIPS = Notice(
    "depot-trips",
    "A changed route loses its side trips, and their hours count as freed. Some may be runs to or from the depot, "
    "which must be scheduled again.",
)
_MOST_IN_A_SENTENCE = 2  # changes, beside the one that leads
_MOST_NAMED = 6
_PAYS = -1.5  # hours, from which a change counts as paying for another
_WHY_FIXED = {
    "given": "as you asked",
    "missed": "since the trips miss most of their counted riders",
    "mode": "since they are not of the main mode, which is the bus where there is one",
}


def _quicker(change: float, same: str = "no quicker") -> str:
    if abs(change) < 0.0005:
        return same
    return f"{abs(change):.1%} {'quicker' if change <= 0 else 'slower'}"


def _between(estimate: Estimate) -> str:
    if estimate.high <= 0:
        return f"between {-estimate.high:z.1%} and {_quicker(estimate.low)}"
    low, high = (_quicker(end, same="no change") for end in (estimate.low, estimate.high))
    return f"between {low} and {high}"


def _minutes(improvement: Improvement) -> str:
    today, last = improvement.steps[0].minutes, improvement.steps[-1].minutes
    return f"{_quicker(last / today - 1)} than today: {last:.1f} minutes against {today:.1f}, as perceived"


def headline(improvement: Improvement) -> Notice:
    """For its last step. The estimate for riders outside a sample leads, where there is one."""
    today, last = improvement.steps[0], improvement.steps[-1]
    if last is today:
        service = f"{today.use.hours:,.0f} running hours a day and {counted(today.vehicles, 'vehicle')}"
        return Notice("today", f"Today the mean trip takes {today.minutes:.1f} minutes as perceived, with {service}.")
    if not (unseen := last.unseen):
        return Notice("improvement", f"The mean trip is {_minutes(improvement)}.")
    text = f"Expect the mean trip to be {_quicker(unseen.change)} than today ({_between(unseen)}, with 95% confidence)."
    return Notice("improvement", text)


def so_far(improvement: Improvement) -> str:
    return f"{'for the sampled riders, ' if improvement.sample_size else ''}the mean trip is {_minutes(improvement)}."


def fitted(improvement: Improvement) -> Notice | None:
    """It stays with the changed timetable, whose judgement on the same sample would flatter it."""
    if not (improvement.sample_size and any(not step.by_hand for step in improvement.steps[1:])):
        return None
    others = "would gain less"
    if unseen := improvement.steps[-1].unseen:
        others = f"can expect trips to be {_quicker(unseen.change)} ({_between(unseen)})"
    return Notice(FITTED, f"The changes were fitted to a sample of riders, so they suit it best. Others {others}.")


def what_it_takes(improvement: Improvement) -> Notice | None:
    today, last = improvement.steps[0], improvement.steps[-1]
    if last is today:
        return None
    closed = closed_stops(improvement)
    return Notice(
        "what-it-takes",
        sentences(
            f"For the sampled riders it is {_minutes(improvement)}." if last.unseen else "",
            f"{counted(len(improvement.changes), 'route changes', 'routes change')}. "
            f"That takes {counted(last.vehicles, 'vehicle')} (today {today.vehicles:,}) "
            f"and {last.use.hours:,.0f} running hours a day (today {today.use.hours:,.0f}).",
            closed.summary if closed else "",
        ),
    )


def closed_stops(improvement: Improvement) -> Notice | None:
    step = improvement.steps[-1]
    closed, lost = len(step.closed_stops), step.use.lost_stops
    loses = "loses all or nearly all its" if closed == 1 else "lose all or nearly all their"
    text = sentences(
        f"From {clock_span(*improvement.span)}, {closed:,} of {len(improvement.today.stops):,} stops {loses} service.",
        f"{counted(lost, 'stop is', 'stops are')} then over {NEAR_METRES} m from a regular bus." if lost else "",
    )
    return Notice("closed-stops", text) if closed or lost else None


def nothing_found(improvement: Improvement) -> Notice | None:
    """For the result of a search."""
    if len(improvement.steps) > 1 or improvement.unmet:
        return None
    advice = "Search for longer." if improvement.stopped else "Loosen a limit, or search for longer."
    text = f"No change was found that is worth making within the limits, from {clock_span(*improvement.span)}."
    return Notice("nothing-found", text, f"{text} {advice}")


def unmet_limits(improvement: Improvement) -> Notice | None:
    """Which limits the last step breaks, and how near it comes."""
    use, allowed = improvement.steps[-1].use, improvement.allowed
    words = {
        "hours": f"it runs {use.hours:,.1f} hours a day, where {allowed.hours:,.1f} are allowed",
        "vehicles": f"it needs {use.vehicles:,.0f} vehicles with their rests, against a limit of "
        f"{allowed.vehicles:,.0f}",
        "lost_stops": f"{counted(use.lost_stops, 'stop has', 'stops have')} too few buses within {NEAR_METRES} m, "
        f"against a limit of {allowed.lost_stops:,.0f}",
        "unprotected_stops": f"{counted(use.unprotected_stops, 'protected stop has', 'protected stops have')} too few "
        "buses",
        "changed_routes": f"{counted(use.changed_routes, 'route changes', 'routes change')}, against a limit of "
        f"{allowed.changed_routes:,.0f}",
        "missing_peak_hours": f"the peaks lack {use.missing_peak_hours:,.1f} running hours of their share of the day",
        "stranded_pairs": f"{counted(use.stranded_pairs, 'journey')} that can be made today could no longer be made",
    }
    if not improvement.unmet:
        return None
    return warning("limits-unmet", f"This breaks the limits: {'; '.join(words[name] for name in improvement.unmet)}.")


def in_words(change: Change) -> str:
    return f"{change.name[0].upper()}{change.name[1:]}: {change.what}"


def step_in_words(step: Step) -> str:
    """Such as "Route 4: every 15 minutes instead of 20, paid for by route 28 (withdrawn)"."""
    lead, *others = step.changes
    if len(others) > _MOST_IN_A_SENTENCE:
        return sentences(
            f"These {len(step.changes)} changes go together.", *(f"{in_words(each)}." for each in step.changes)
        )
    payers = [change for change in others if change.hours <= _PAYS < lead.hours and not step.by_hand]
    beside = [change for change in others if change not in payers]

    def listed(words: str, changes: Sequence[Change]) -> str:
        return f", {words} {joined(f'{each.name} ({each.what})' for each in changes)}" if changes else ""

    return f"{in_words(lead)}{listed('together with', beside)}{listed('paid for by', payers)}"


def step_effect(before: Step, step: Step) -> str:
    minutes, hours = before.minutes - step.minutes, step.use.hours - before.use.hours
    vehicles, closed = step.vehicles - before.vehicles, len(set(step.closed_stops) - set(before.closed_stops))
    reopened = len(set(before.closed_stops) - set(step.closed_stops))
    parts = [
        f"{'saves' if minutes >= 0 else 'adds'} {abs(minutes):.2f} minutes a trip",
        f"{'takes' if hours > 0 else 'frees'} {abs(hours):,.1f} hours a day" if abs(hours) >= 0.05 else "",
        f"{'takes' if vehicles > 0 else 'frees'} {counted(abs(vehicles), 'vehicle')}" if vehicles else "",
        f"closes {counted(closed, 'stop')}" if closed else "",
        f"serves {counted(reopened, 'stop')} again" if reopened else "",
    ]
    return f"{'Editing by hand' if step.by_hand else 'This step'} {joined(filter(None, parts))}."


def _losses(losses: Losses) -> str:
    places = f", most of all near {joined(f'‘{name}’' for name in losses.places)}" if losses.places else ""
    share = f"{losses.trips:.0%}" if losses.trips >= 0.005 else "Under 1%"
    return f"{share} of trips lose {FELT_MINUTES} minutes or more{places}." if losses.trips else ""


def who_loses(step: Step) -> str:
    """Blank where nobody does."""
    return sentences(_losses(Losses(step.trips_losing, step.losing_places)), _groups(step.losing_people))


def _groups(people: Mapping[str, float]) -> str:
    groups = [f"{count:,.0f} {name.replace('_', ' ')}" for name, count in people.items() if round(count)]
    return f"A quarter or more of the service within {NEAR_METRES} m is lost for {joined(groups)}." if groups else ""


def who_loses_in_all(improvement: Improvement) -> Notice:
    last = improvement.steps[-1]
    trips = _losses(last.against_today) or f"No trip loses as much as {FELT_MINUTES} minutes."
    return Notice("who-loses", sentences(trips, _groups(last.all_losing_people)))


def in_brief(improvement: Improvement) -> str:
    """Which routes get more hours, which get fewer, and which are withdrawn. The largest of each come first."""
    changes = sorted(improvement.changes, key=lambda change: -abs(change.hours))
    gaining = [change for change in changes if change.hours >= -_PAYS]
    paying = [change for change in changes if change.hours <= _PAYS and change.edit.runs]
    withdrawn = [change for change in changes if not change.edit.runs]

    def named(some: Sequence[Change]) -> str:
        more = [f"{len(some) - _MOST_NAMED:,} more"] if len(some) > _MOST_NAMED + 1 else []
        text = joined([change.name for change in (some[:_MOST_NAMED] if more else some)] + more)
        if all(change.name.startswith("route ") for change in some) and len(some) > 1:
            return f"routes {text.replace('route ', '')}"
        return text

    return sentences(
        f"Give more running hours to {named(gaining)}." if gaining else "",
        f"Give fewer{'' if gaining else ' running hours'} to {named(paying)}." if paying else "",
        f"Withdraw {named(withdrawn)} in those hours." if withdrawn else "",
    )


def ground_checks(changes: Sequence[Change]) -> Notice | None:
    checks = [f"{check.words} ({change.name})" for change in changes for check in change.to_check]
    return Notice("ground-checks", f"Needs a look on the ground: {'; '.join(checks)}.") if checks else None


def fixed_routes(improvement: Improvement) -> Iterator[Notice]:
    for reason, words in _WHY_FIXED.items():
        if names := [name for name, why in improvement.fixed.items() if why == reason]:
            shown = joined(names) if len(names) <= 8 else f"{', '.join(names[:8])} and {len(names) - 8:,} more"
            advice = "" if reason == "given" else "To free one, use {free_route}."
            yield Notice(f"fixed-{reason}", f"Left as they are, {words}: {shown}.", advice=advice)


def cautions(improvement: Improvement) -> Iterator[Notice]:
    if improvement.stopped:
        yield Notice("stopped", "The search was stopped early, so there may be better changes.")
    if not improvement.steps[-1].unseen:
        yield from filter(None, [fitted(improvement)])
    yield from fixed_routes(improvement)
    if improvement.sample_size and not improvement.has_counts:
        text = "A survey can miss whole routes, such as shuttles, which then look empty and get cut."
        yield Notice(NO_COUNTS, text, advice="Bring counted boardings with {route_counts}, or fix such routes.")
    yield TODAYS_RIDERS
    yield Notice("left-out", "Drivers' shifts, crowding and late running are left out.")
    if improvement.changes:
        yield _DEPOT_TRIPS


def method(improvement: Improvement) -> Iterator[Notice]:
    peaks = "the times of the trips show" if improvement.by_riders_times else "today's timetable shows"
    yield Notice(
        "change-method",
        f"Only trips that start from {clock_span(*improvement.span)} change, on the days that run the same services as "
        f"{improvement.today.date or 'the feed'}. The peaks, as {peaks} "
        "them, keep their share of the hours. Each step's figures hold once the steps before it are made.",
    )
    yield EARLY_TRIPS
    if improvement.steps[-1].unseen:
        yield Notice(
            "held-out",
            "A search can fit a sample's chance positions. So a quarter of the riders were kept from most of it, and "
            "the expected change is what they gained.",
        )
