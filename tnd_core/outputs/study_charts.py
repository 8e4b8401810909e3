"""A study's charts."""

from collections.abc import Sequence

from tnd_core import analysis
from tnd_core.analysis.confidence import price_table
from tnd_core.analysis.growth import length_curve
from tnd_core.analysis.match import Match
from tnd_core.model.network import Network
from tnd_core.model.solution import Price
from tnd_core.model.study import Study
from tnd_core.outputs import charts
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.figure import Chart
from tnd_core.solvers.trees.extra_links import replay


def detour_chart(assessment: Assessment, weight: str) -> Chart:
    """`weight` is "trips" or "pairs"."""
    networks, unit = assessment.network_rows(), assessment.unit
    return Chart(
        f"detours_by_{weight}",
        f"Detours, by {weight}",
        lambda: charts.detour_chart(analysis.detour_curves(networks), f"share_of_{weight}", unit),
    )


def extra_links_chart(study: Study) -> Chart:
    base, links = study.before_extra_links(), study.extra_links
    return Chart(
        "extra_links",
        "What extra links save",
        lambda: charts.length_chart(length_curve(base, replay(base, links)), len(links), study.problem.unit),
    )


def match_chart(match: Match, added: int) -> Chart:
    unit = match.today.problem.unit
    return Chart(
        "fair_match",
        f"Passenger-{unit} against length, as links are added",
        lambda: charts.length_chart(match.curve(added), added, unit, match),
    )


def price_chart(tree: Network, prices: Sequence[Price]) -> Chart:
    has_links = any(isinstance(price.given_up, tuple) for price in prices)
    return Chart(
        "prices",
        f"The price of giving up each {'main hub or trunk link' if has_links else 'main hub'}",
        lambda: charts.price_chart(price_table(tree, prices), tree.problem.unit),
    )


def every_chart(assessment: Assessment) -> list[Chart]:
    study = assessment.study
    found = [detour_chart(assessment, "trips"), detour_chart(assessment, "pairs")]
    if study.extra_links:
        found.append(extra_links_chart(study))
    if assessment.match:
        found.append(match_chart(assessment.match, len(study.extra_links)))
    if study.solution and study.prices:
        found.append(price_chart(study.solution.network, study.prices))
    return found
