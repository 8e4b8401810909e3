"""A study's GIS layers, by the names that they take in files."""

import geopandas as gpd
import pandas as pd

from tnd_core import analysis
from tnd_core.analysis.structure import zone_table
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.files import gis
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.text.tables import with_names

Layers = dict[str, gpd.GeoDataFrame]


def line_layers(assessment: Assessment) -> Layers:
    """Each network's links, and each plan's lines."""
    settings = assessment.settings
    layers = {each.file_name: gis.link_features(each.value, settings) for each in assessment.networks.values()}
    layers |= {each.file_name: gis.line_features(each.value, settings) for each in assessment.plans.values()}
    return _with_trips_name(layers, assessment)


def place_layers(assessment: Assessment) -> Layers:
    """The zones with their figures, and the nodes of each network and plan."""
    problem = assessment.study.problem
    geography = drawn_geography(problem, assessment.settings)
    tables = {each.file_name: zone_table(each.value) for each in assessment.networks.values()}
    tables |= {each.file_name: each.value.boardings() for each in assessment.plans.values()}
    layers = {"zones": gis.zone_features(problem).assign(**_zone_figures(assessment))}
    for name, table in tables.items():
        layers[f"{name}_nodes"] = gis.node_features(geography, with_names(table, problem, beside_ids=True))
    return _with_trips_name(layers, assessment)


def _zone_figures(assessment: Assessment) -> dict[str, pd.Series]:
    demand = assessment.study.problem.demand
    figures = {"trips": pd.Series(demand.sum(axis=0) + demand.sum(axis=1))}
    if assessment.proposal:
        figures["mean_detour"] = analysis.zone_detours(assessment.proposal.value)["mean_detour"]
    if networks := assessment.of_networks:
        figures["gain_km" if networks.against_today else "gain_km_against_mst"] = networks.difference.gains
    if assessment.of_plans:
        figures["gain_minutes"] = assessment.of_plans.difference.gains
    return figures


def _with_trips_name(layers: Layers, assessment: Assessment) -> Layers:
    study = assessment.study
    if not study.other_trips:
        return layers
    return {name: layer.assign(trips_set=study.trips_name) for name, layer in layers.items()}
