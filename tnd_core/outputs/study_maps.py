"""A study's maps."""

from functools import partial
from typing import Any

from tnd_core import analysis
from tnd_core.model.network import Network
from tnd_core.model.outcome import Measure
from tnd_core.model.plan import Plan
from tnd_core.model.role import IGNORE_THE_RULES, Role
from tnd_core.outputs import journey_maps
from tnd_core.outputs.assessment import Assessment, Candidate, Comparison
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps import network_layers
from tnd_core.outputs.maps.city_layers import flows_layer
from tnd_core.outputs.maps.marks import Layer
from tnd_core.outputs.maps.plan_layers import plan_layer
from tnd_core.outputs.maps.shading import detour_shading, gain_shading
from tnd_core.outputs.maps.structure_layers import structure_layer, trunk_layer
from tnd_core.outputs.text.labels import in_a_sentence

GAINS_FILES = {Measure.DISTANCE: "zone_gains", Measure.PERCEIVED_MINUTES: "minute_gains"}


def network_map(assessment: Assessment, network: Candidate[Network]) -> Map:
    study = assessment.study

    def draw() -> Layer:
        extra = study.extra_links if network.name == Role.EXTENDED else ()
        layer = network_layers.network_layer(network.value, trunk_share=assessment.settings.trunk_share, extra=extra)
        return layer if network.rules is None else network_layers.rules_layer(study.problem, network.rules) + layer

    if study.rules and network.name in IGNORE_THE_RULES:
        return Map(network.file_name, f"{network.title}, ignoring the rules", draw)
    return Map(network.file_name, network.title, draw)


def trunk_map(assessment: Assessment, network: Candidate[Network]) -> Map:
    extra = assessment.study.extra_links if network.name == Role.EXTENDED else ()
    draw = partial(trunk_layer, network.value, assessment.settings.trunk_share, extra)
    return Map(f"{network.file_name}_trunk", network.title, draw)


def plan_map(plan: Candidate[Plan]) -> Map:
    return Map(plan.file_name, plan.title, lambda: plan_layer(plan.value))


def gains_map(comparison: Comparison[Any]) -> Map:
    difference, links = comparison.difference, comparison.design.links

    def draw() -> Layer:
        most_affected = [*difference.losers.index[:3], *difference.gainers.index[:2]]
        return gain_shading(difference, links.problem) + network_layers.outline_layer(links, most_affected)

    return Map(GAINS_FILES[difference.measure], f"Who gains and who loses: {_against(comparison)}", draw)


def changes_map(comparison: Comparison[Any]) -> Map:
    return Map(
        "changes_from_today" if comparison.against_today else "changes",
        f"Links that change: {_against(comparison)}",
        lambda: network_layers.changes_layer(comparison.design.links, comparison.link_changes),
    )


def structure_map(comparison: Comparison[Any]) -> Map:
    other = "today" if comparison.against_today else "before"
    return Map(
        "hubs_and_trunks",
        f"Hubs and trunks: {_against(comparison)}",
        lambda: structure_layer(comparison.structure, other),
    )


def _against(comparison: Comparison[Any]) -> str:
    return f"{in_a_sentence(comparison.design.title)} against {in_a_sentence(comparison.baseline.title)}"


def detour_map(network: Network, title: str) -> Map:
    return Map(
        "zone_detours",
        f"Mean detour by zone, in {in_a_sentence(title)}",
        lambda: detour_shading(analysis.zone_detours(network)) + network_layers.outline_layer(network),
    )


def design_detour_map(assessment: Assessment) -> Map | None:
    design = assessment.networks.get(Role.EDITED) or assessment.networks.get(Role.MPKST)
    return detour_map(design.value, design.title) if design else None


def confidence_map(tree: Network, samples: list[Network]) -> Map:
    return Map(
        "confidence",
        "How often each link comes back in samples of the trips",
        lambda: network_layers.confidence_layer(tree, analysis.link_confidence(tree, samples)),
    )


def every_map(assessment: Assessment) -> list[Map]:
    """The best tree's comes first."""
    study, networks = assessment.study, assessment.of_networks
    tree_first = sorted(assessment.networks.values(), key=lambda network: network.name != Role.MPKST)
    maps = [network_map(assessment, network) for network in tree_first]
    if detours := design_detour_map(assessment):
        maps.append(detours)
    if networks and networks.against_today:
        maps += [structure_map(networks), changes_map(networks)]
    if networks:
        maps.append(gains_map(networks))
    if study.solution and study.resamples:
        maps.append(confidence_map(study.solution.network, list(study.resamples)))
    maps += map(plan_map, assessment.plans.values())
    if assessment.of_plans:
        maps.append(gains_map(assessment.of_plans))
    if assessment.judgement:
        maps += journey_maps.every_map(assessment.judgement)
    maps.append(Map("main_flows", "The main flows of trips", lambda: flows_layer(study.problem)))
    return maps
