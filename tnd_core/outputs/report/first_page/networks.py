"""The first page for a network of hubs and trunks."""

from collections.abc import Iterator

from tnd_core.analysis.detour import share_within
from tnd_core.analysis.districts import hubs_by_district_count, hubs_that_hold
from tnd_core.analysis.growth import share_saved
from tnd_core.analysis.streets import length_covered, street_length
from tnd_core.analysis.structure import main_hubs
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice
from tnd_core.model.role import Role
from tnd_core.outputs import study_maps
from tnd_core.outputs.assessment import Assessment, Candidate
from tnd_core.outputs.report.first_page.content import FirstPage, KeyFigure, Notices
from tnd_core.outputs.report.sections.finding import NO_TODAY
from tnd_core.outputs.text import (
    comparison_findings,
    labels,
    network_findings,
    price_findings,
    structure_findings,
)
from tnd_core.phrases import counted, full_stop, sentences

NETWORK_TITLE = "Hubs and trunk routes"

_HUBS_NAMED = 3
_MUCH_MORE, _SLIGHTLY = 0.1, 0.005  # of today's length; of today's mean trip
_BY_DISTANCE = Notice(
    "by-distance", "This is a map of corridors, judged by distance alone. It is no timetable: waits are not counted."
)
_STRAIGHT = Notice("straight-lines", "Its links are straight lines, which may cross water or hills.")
_NO_LOSERS = Notice("no-losers", "No zone loses on the whole, of those with enough trips to judge.")


def of_network(assessment: Assessment, proposal: Candidate[Network]) -> FirstPage:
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


def long_term(assessment: Assessment, network: Network) -> Notice | None:
    if not (hubs := _hubs_to_name(assessment, network)):
        return None
    names = structure_findings.zone_names(network.problem, hubs)
    return Notice("long-term", full_stop(f"For the long term, the trips point to hubs at {names}"))


def extra_links(assessment: Assessment) -> Notice | None:
    """For a page that is about something else, and has not shown the network that they are added to."""
    if not (growth := assessment.growth_summary):
        return None
    network = "today's network" if assessment.settings.extend == Role.EXISTING else "a new network around those hubs"
    return Notice(growth.code, f"On {network}: {growth.summary[0].lower()}{growth.summary[1:]}")


def beside_today(assessment: Assessment) -> Notice | None:
    """So that what the extra links save is not taken for a gain over today."""
    if not (shares := _more_network_and_longer_trips(assessment)):
        return None
    more, longer = shares
    return Notice(
        "beside-today",
        f"Against today's network, trips would be {abs(longer):.0%} {'longer' if longer > 0 else 'shorter'}, on "
        f"{abs(more):.0%} {'more' if more >= 0 else 'less'} network.",
    )


def _more_network_and_longer_trips(assessment: Assessment) -> tuple[float, float] | None:
    """As shares of today's length and of today's mean trip. Less and shorter are negative."""
    comparison = assessment.of_networks
    if not (comparison and comparison.against_today):
        return None
    today, (before, after) = length_covered(comparison.baseline.value), comparison.difference.means
    if not (today and before > 0):
        return None
    return length_covered(comparison.design.value) / today - 1, after / before - 1


def _hubs_to_name(assessment: Assessment, network: Network) -> list[int]:
    """Where there are any: those that hold with other districts, or else those that the tree has too."""
    hubs, tree = main_hubs(network), assessment.study.roles.mpkst
    if tree:
        firm = hubs_that_hold(hubs_by_district_count(tree), tree.problem) or main_hubs(tree)
        hubs = [hub for hub in hubs if hub in firm] or hubs
    return hubs[:_HUBS_NAMED]


def _against_today(assessment: Assessment, recommendation: str) -> str:
    """A design is not put forward where today's beats it on both counts, nor without its price."""
    if not (shares := _more_network_and_longer_trips(assessment)):
        return recommendation
    more, longer = shares
    if more >= 0 and longer > 0:
        return "Keep today's network over the design on this map, which is longer and makes the mean trip longer too."
    if longer > _SLIGHTLY:
        return f"{recommendation} Trips are then {longer:.0%} longer than today, on {-more:.0%} less network."
    return sentences(recommendation, f"That takes {more:.0%} more network than today's." if more >= _MUCH_MORE else "")


def _about_the_tree(assessment: Assessment, proposal: Network) -> Notices:
    """There is room for one test of the hubs. The prices are further on in any case."""
    study, solution = assessment.study, assessment.study.solution
    if solution is None:
        return []
    hubs = structure_findings.hubs_hold(hubs_by_district_count(solution.network), study.problem)
    if hubs is None and set(solution.network.links) <= set(proposal.links):
        hubs = price_findings.price_summary(solution.network, study.prices)
        if hubs and proposal != solution.network:
            hubs = Notice(hubs.code, f"For the tree alone: {hubs.summary}")
    return [hubs, network_findings.proof(solution)]


def _network_figures(assessment: Assessment, network: Network, added: int) -> Iterator[KeyFigure]:
    unit, share, comparison = assessment.unit, assessment.settings.trunk_share, assessment.of_networks
    trunk = structure_findings.trunk_length(network, share)
    yield KeyFigure(f"{trunk:,.0f} {unit}", f"of trunk carry {share:.0%} of all travel")
    if added and (saved := share_saved(assessment.extra_steps)):
        links = counted(added, "extra link")
        yield KeyFigure(f"{saved:.1%}", f"shorter trips with the {links} than without")

    of_what = "of links" if street_length(network) is None else "of streets"
    if comparison and comparison.difference.shared_trips and comparison.difference.means[0]:
        before, after = comparison.difference.means
        baseline = labels.in_a_sentence(comparison.baseline.title)
        words = f"{'shorter' if after <= before else 'longer'} trips than on {baseline}, by distance"
        yield KeyFigure(f"{abs(after / before - 1):.0%}", words)
        of_what += f", against {length_covered(comparison.baseline.value):,.0f} for {baseline}"
    yield KeyFigure(f"{length_covered(network):,.0f} {unit}", of_what)
    yield KeyFigure(f"{share_within(network, 1.5):.0%}", "of trips have a detour of 50% or less")
