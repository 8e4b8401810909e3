"""The report's first page, which stands alone: one recommendation, its figures and map, who loses, and how sure we are.

It is about changes to today's timetable where there are any. Failing that, it is about a proposed feed, or planned
lines that beat today's timetable. Otherwise it is about the network.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import pandas as pd

from tnd_core.analysis.accounts import SYNTHETIC_CITY
from tnd_core.analysis.detour import share_within
from tnd_core.analysis.districts import hubs_by_district_count, hubs_that_hold
from tnd_core.analysis.growth import share_saved
from tnd_core.analysis.streets import street_length
from tnd_core.analysis.structure import main_hubs
from tnd_core.model.improvement import Improvement
from tnd_core.model.judgement import EXISTING, FELT_MINUTES, PROPOSED, Judgement
from tnd_core.model.network import Network
from tnd_core.model.notice import ESTIMATED_TRIPS, SYNTHETIC_TIMETABLE, TRIPS_DROPPED, Notice, warnings_among
from tnd_core.model.role import Role
from tnd_core.outputs import journey_maps, study_maps
from tnd_core.outputs.assessment import Assessment, Candidate
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps.change_layers import changes_layer
from tnd_core.outputs.report.sections.finding import NO_TODAY
from tnd_core.outputs.text import (
    change_findings,
    comparison_findings,
    journey_findings,
    labels,
    network_findings,
    plan_findings,
    price_findings,
    structure_findings,
)
from tnd_core.phrases import clock_span, counted, full_stop, sentences

Notices = Sequence[Notice | None]

NETWORK_TITLE = "Hubs and trunk routes"

_HUBS_NAMED = 3
_MUCH_MORE, _SLIGHTLY = 0.1, 0.005  # of today's length; of today's mean trip
_BY_DISTANCE = Notice(
    "by-distance", "This is a map of corridors, judged by distance alone. It is no timetable: waits are not counted."
)
_STRAIGHT = Notice("straight-lines", "Its links are straight lines, which may cross water or hills.")
_NO_LOSERS = Notice("no-losers", "No zone with enough trips to tell loses on the whole.")
_PERCEIVED = Notice("perceived", "Perceived minutes count walks, waits and transfers more heavily than rides.")


class KeyFigure(NamedTuple):
    value: str
    meaning: str


@dataclass(frozen=True)
class FirstPage:
    """`subject` is the usual title. `further_on` tells of the report's other findings, which have no verdict here."""

    subject: str
    recommendation: str
    figures: Sequence[KeyFigure]
    map: Map
    who_loses: Notices
    how_sure: Notices
    further_on: Notices = ()


def of_study(assessment: Assessment) -> FirstPage:
    study, judgement, changes = assessment.study, assessment.judgement, assessment.study.chosen_changes
    proposal = assessment.proposal or next(iter(assessment.networks.values()))
    if changes and changes.changes:
        # The study's judgement is of some other proposal, if of any.
        page = of_changes(changes, judgement and replace(judgement, route_changes=pd.DataFrame()))
    elif judgement and leads(judgement):
        page = of_judgement(judgement)
        if judgement.basis.planned_vehicles and study.plan:
            broken = plan_findings.broken_limits(study.plan, assessment.settings.fleet, study.rules)
            page = replace(page, how_sure=[*broken, *page.how_sure])
    else:
        page = _of_network(assessment, proposal)
    if page.subject != NETWORK_TITLE:
        page = replace(page, further_on=[_long_term(assessment, proposal.value), assessment.growth_summary])
    if study.improvement and (nothing := change_findings.nothing_found(study.improvement)):
        text = f"We also searched today's timetable. {nothing.summary}"
        page = replace(page, further_on=[Notice(nothing.code, text), *page.further_on])
    return replace(page, how_sure=[*_about_the_data(assessment), *page.how_sure])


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


def _about_the_data(assessment: Assessment) -> Iterator[Notice]:
    study = assessment.study
    if study.problem.account.synthetic:
        yield SYNTHETIC_CITY
    grave = (TRIPS_DROPPED, SYNTHETIC_TIMETABLE)
    yield from (notice for notice in (*study.problem.account.notices, *study.today_notices) if notice.code in grave)
    if study.problem.account.estimated:
        yield Notice(ESTIMATED_TRIPS, "The trips are an estimate, and were not recorded from end to end.")


def _hubs_to_name(assessment: Assessment, network: Network) -> list[int]:
    """Where there are any: those that hold with other districts, or else those that the tree has too."""
    hubs, tree = main_hubs(network), assessment.study.roles.mpkst
    firm = hubs_that_hold(hubs_by_district_count(tree), tree.problem) or main_hubs(tree) if tree else []
    return ([hub for hub in hubs if hub in firm] or hubs)[:_HUBS_NAMED]


def _long_term(assessment: Assessment, network: Network) -> Notice | None:
    if not (hubs := _hubs_to_name(assessment, network)):
        return None
    names = structure_findings.zone_names(network.problem, hubs)
    return Notice("long-term", full_stop(f"For the long term, the trips point to hubs at {names}"))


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
    )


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


def _of_network(assessment: Assessment, proposal: Candidate[Network]) -> FirstPage:
    study, network, comparison = assessment.study, proposal.value, assessment.of_networks
    links = len(study.extra_links) if proposal.name == Role.EXTENDED else 0
    if links and assessment.settings.extend == Role.EXISTING:
        recommendation = f"Add the {counted(links, 'link')} on this map to today's network."
    else:
        hubs = _hubs_to_name(assessment, network)
        around = (
            f", with {'a hub' if len(hubs) == 1 else 'hubs'} at {structure_findings.zone_names(study.problem, hubs)}"
            if hubs
            else ""
        )
        extra = f", and add {counted(links, 'link')} to shorten trips" if links else ""
        recommendation = full_stop(f"Plan the network around the trunk on this map{around}{extra}")
    recommendation = _against_today(assessment, recommendation)
    if thin := structure_findings.thin_trips(study.problem):
        recommendation = f"Merge the zones into districts before deciding. {thin.summary}"

    who_loses: list[Notice | None] = [NO_TODAY, network_findings.long_detours(network)]
    if comparison and comparison.against_today:
        difference = comparison.difference
        who_loses = [
            comparison_findings.no_longer_carried(difference),
            comparison_findings.winners_and_losers(difference),
            comparison_findings.most_affected(difference) if len(difference.losers) else _NO_LOSERS,
        ]
    how_sure = [thin, *_about_the_tree(assessment, network), _BY_DISTANCE]
    how_sure.append(_STRAIGHT if study.problem.known.geodesic else None)
    figures = list(_network_figures(assessment, network, links))[:4]
    return FirstPage(
        NETWORK_TITLE, recommendation, figures, study_maps.trunk_map(assessment, proposal), who_loses, how_sure
    )


def _length(network: Network) -> float:
    return street_length(network) or network.length_km


def _against_today(assessment: Assessment, recommendation: str) -> str:
    """A design is not put forward where today's beats it on both counts, nor without its price."""
    comparison = assessment.of_networks
    if not (comparison and comparison.against_today and (today := _length(comparison.baseline.value))):
        return recommendation
    more, (before, after) = _length(comparison.design.value) / today - 1, comparison.difference.means
    if more >= 0 and after > before:
        return "Keep today's network over the design on this map, which is longer and makes the mean trip longer too."
    if after > before * (1 + _SLIGHTLY):
        return (
            f"{recommendation} Trips are then {after / before - 1:.0%} longer than today, on {-more:.0%} less network."
        )
    return sentences(recommendation, f"That takes {more:.0%} more network than today's." if more >= _MUCH_MORE else "")


def _about_the_tree(assessment: Assessment, proposal: Network) -> Notices:
    """There is room for one test of the hubs. The prices are further on in any case."""
    study, solution = assessment.study, assessment.study.solution
    if solution is None:
        return []
    hubs = structure_findings.hubs_hold(hubs_by_district_count(solution.network), study.problem)
    if hubs is None and set(solution.network.links) <= set(proposal.links):
        prices = price_findings.price_summary(solution.network, study.prices)
        hubs = (
            prices
            if proposal == solution.network or not prices
            else Notice(prices.code, f"For the tree alone: {prices.summary}")
        )
    return [hubs, network_findings.proof(solution)]


def _network_figures(assessment: Assessment, network: Network, extra_links: int) -> Iterator[KeyFigure]:
    unit, share, comparison = assessment.unit, assessment.settings.trunk_share, assessment.of_networks
    trunk = structure_findings.trunk_length(network, share)
    yield KeyFigure(f"{trunk:,.0f} {unit}", f"of trunk carry {share:.0%} of all travel")
    if extra_links and (saved := share_saved(assessment.extra_steps)):
        links = counted(extra_links, "extra link")
        yield KeyFigure(f"{saved:.1%}", f"shorter trips with the {links} than without")

    of_what = "of links" if street_length(network) is None else "of streets"
    if comparison and comparison.difference.shared_trips and comparison.difference.means[0]:
        before, after = comparison.difference.means
        baseline = labels.in_a_sentence(comparison.baseline.title)
        words = f"{'shorter' if after <= before else 'longer'} trips than on {baseline}, by distance"
        yield KeyFigure(f"{abs(after / before - 1):.0%}", words)
        of_what += f", against {_length(comparison.baseline.value):,.0f} for {baseline}"
    yield KeyFigure(f"{_length(network):,.0f} {unit}", of_what)
    yield KeyFigure(f"{share_within(network, 1.5):.0%}", "of trips have a detour of 50% or less")
