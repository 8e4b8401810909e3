"""The first page for changes to today's timetable, and for a timetable that is held against it."""

from dataclasses import replace

from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import EXISTING, FELT_MINUTES, PROPOSED, Judgement
from tnd_core.model.notice import Notice, warnings_among
from tnd_core.outputs import journey_maps
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps.change_layers import changes_layer
from tnd_core.outputs.report.first_page.content import FirstPage, KeyFigure
from tnd_core.outputs.text import (
    change_findings,
    journey_findings,
)
from tnd_core.phrases import clock_span, counted

_PERCEIVED = Notice("perceived", "Perceived minutes count walks, waits and transfers more heavily than rides.")


def leads(judgement: Judgement) -> bool:
    """Planned lines are only a sketch, so they are put forward only where they clearly beat today's timetable."""
    basis = judgement.basis
    if not basis.planned_vehicles:
        return bool(basis.proposal)
    return _change(judgement) < 0 and not _is_in_doubt(judgement) and not journey_findings.flattery(judgement)


def _change(judgement: Judgement) -> float:
    return round(float(judgement.measures["change"].iloc[0]), 3) if len(judgement.measures) else 0.0


def _is_in_doubt(judgement: Judgement) -> bool:
    return bool((notice := journey_findings.firmness(judgement)) and notice.is_warning)


def _service_figures(today: tuple[float, float], after: tuple[float, float]) -> list[KeyFigure]:
    """From the vehicles and the running hours."""
    return [
        KeyFigure(
            f"{after[0]:,.0f}", "vehicles, as today" if after[0] == today[0] else f"vehicles, against {today[0]:,.0f}"
        ),
        KeyFigure(f"{after[1]:,.0f}", f"running hours a day, against {today[1]:,.0f}"),
    ]


def _quicker(change: float, whose: str) -> KeyFigure:
    return KeyFigure(f"{abs(change):.1%}", f"{'quicker' if change <= 0 else 'slower'} from door to door{whose}")


def of_changes(improvement: Improvement, judgement: Judgement | None) -> FirstPage:
    today, last = improvement.steps[0], improvement.steps[-1]
    change = last.unseen.change if last.unseen else last.minutes / today.minutes - 1
    routes, hours = counted(len(improvement.changes), "route"), clock_span(*improvement.span)
    changes = f"change {routes} from {hours}. {change_findings.in_brief(improvement)}".strip()
    if improvement.unmet:
        recommendation = (
            f"Loosen a limit before changing {routes} as this report lists: that does not keep to them all."
        )
    elif (cut := 1 - improvement.limits.hours_share) > 0:
        recommendation = f"To run {cut:.0%} fewer hours with least harm, {changes}"
    elif replace(improvement, steps=(today,)).unmet:
        recommendation = f"To keep within the limits with least harm, {changes}"
    elif change < 0:
        recommendation = changes[0].upper() + changes[1:]
    else:
        recommendation = f"Keep today's timetable: no gain is expected from the changes to {routes} in this report."
    cautions = [each for each in change_findings.cautions(improvement) if not each.code.startswith("fixed-")]
    missed = warnings_among(journey_findings.against_counts(judgement)) if judgement else []
    return FirstPage(
        change_findings.TITLE,
        recommendation,
        [
            _quicker(change, f", from {today.minutes:.0f} perceived minutes"),
            KeyFigure(f"{last.against_today.trips:.0%}", f"of trips lose {FELT_MINUTES} minutes or more"),
            *_service_figures((today.vehicles, today.use.hours), (last.vehicles, last.use.hours)),
        ],
        Map("changed_routes", "The routes that change", lambda: changes_layer(improvement)),
        [change_findings.who_loses_in_all(improvement), change_findings.closed_stops(improvement)],
        [
            change_findings.unmet_limits(improvement),
            change_findings.headline(improvement),
            _PERCEIVED,
            *cautions,
            *missed,
        ],
        basis=_basis(improvement),
    )


def _basis(improvement: Improvement) -> str:
    timetable = f"The timetable of {day}" if (day := improvement.today.date) else "Today's timetable"
    return f"{timetable}, and a sample of its riders" if improvement.sample_size else timetable


def of_judgement(judgement: Judgement) -> FirstPage:
    today, proposal, change = judgement.of(EXISTING), judgement.basis.proposal, _change(judgement)
    missed = warnings_among(journey_findings.against_counts(judgement))
    sure = [journey_findings.flattery(judgement), journey_findings.firmness(judgement), *missed]
    if not proposal:
        figures = [
            KeyFigure(f"{today['vehicles']:,}", "vehicles"),
            KeyFigure(f"{today['running_hours']:,.0f}", "running hours a day"),
        ]
        if judgement.basis.trips:
            figures.append(KeyFigure(f"{today['clock_minutes']:.0f}", "minutes from door to door, by the clock"))
        return FirstPage("Today's timetable", "", figures, journey_maps.routes_map(judgement, EXISTING), [], sure)

    new = judgement.of(PROPOSED)
    takes_more = new["vehicles"] > today["vehicles"] or new["running_hours"] > 1.01 * today["running_hours"]
    saves = not takes_more and new["running_hours"] < 0.99 * today["running_hours"]
    if judgement.measures.empty:
        recommendation = f"Bring passengers' trips before deciding on {proposal}: only access to jobs is compared here."
    elif not change or _is_in_doubt(judgement):
        recommendation = f"Decide on {proposal} by other things than travel time: the evidence is not clear."
    elif change < 0:
        recommendation = f"Go ahead with {proposal}{', if the extra service can be paid for' if takes_more else ''}."
    else:
        unless = ", unless the saving is needed" if saves else ""
        recommendation = f"Keep today's timetable rather than {proposal}{unless}."
    figures = _service_figures(*((each["vehicles"], each["running_hours"]) for each in (today, new)))
    if len(judgement.measures):
        losing = KeyFigure(
            f"{judgement.measures['trips_losing'].iloc[0]:.0%}", f"of trips lose {FELT_MINUTES} minutes or more"
        )
        figures = [_quicker(change, ", in perceived minutes"), losing, *figures]
    losers = [journey_findings.winners_and_losers(judgement), journey_findings.most_affected(judgement)]
    return FirstPage(
        "Today's timetable and a proposal",
        recommendation,
        figures,
        journey_maps.routes_map(judgement, PROPOSED),
        [*losers, journey_findings.what_changes(judgement)],
        [*sure, change_findings.TODAYS_RIDERS],
    )
