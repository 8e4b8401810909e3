"""What a board is told, and each way in which a right figure once invited a wrong conclusion."""

import re
import threading
from types import SimpleNamespace

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest

from tests import plain
from tests.town import solved
from tnd_core import (
    Network,
    Problem,
    Study,
    add_links,
    analysis,
    export,
    resampled_trees,
    solve,
)
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.comparison import fair_comparison
from tnd_core.analysis.difference import Difference
from tnd_core.analysis.match import Match
from tnd_core.model.outcome import Flows, Measure, Outcome
from tnd_core.model.rules import Rules
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.study_maps import every_map
from tnd_core.outputs.text import comparison_findings, network_findings, price_findings
from tnd_core.solvers.trees.extra_links import extra_links
from tnd_core.solvers.trees.prices import price


def legends(study):
    return {each.name: [key.text for key in each.draw().keys] for each in every_map(Assessment.of(study))}


def test_a_hub_that_always_comes_back_is_still_called_a_close_call():
    spots = np.array([[0, 0], [0, 0.01], [-5, 3], [-5, -3], [6, 0]])  # two zones side by side could each be the hub
    problem = Problem(np.linalg.norm(spots[:, None] - spots, axis=2), np.full((5, 5), 1e9))
    tree = solve(problem).network
    assert analysis.hub_confidence(tree, list(resampled_trees(problem, 3)))["comes_back"][0] == 1
    hub = int(analysis.hubs(tree).index[0])
    assert (
        f"{hub} is a close call"
        in price_findings.price_summary(tree, [price(tree, hub, Rules(), 0, threading.Event())]).summary
    )


@pytest.mark.parametrize(("beside", "change"), [(0.5, "covered"), (0.6, "new")])
def test_a_link_that_today_runs_through_one_more_zone_is_not_new(beside, change):
    spots = np.array([[0, 0], [2, 0], [1, beside]])  # a path 12% or 17% longer
    problem = Problem(np.linalg.norm(spots[:, None] - spots, axis=2), np.ones((3, 3)))
    networks = {"edited": Network(problem, [(0, 1), (1, 2)]), "existing": Network(problem, [(0, 2), (1, 2)])}
    links = Assessment.of(Study(problem, networks=networks)).of_networks.link_changes
    assert links["change"].tolist() == [change, "dropped", "kept"] and np.isnan(links["passengers_before"][0, 1])


def test_a_network_in_pieces_cannot_show_the_best_percentage():
    problem = plain.random_city(12)
    tree = solve(problem).network
    cut = Network(problem, set(tree.links) - {tree.links[tree.passengers.argmax()]})
    table = fair_comparison({"mst": mst(problem), "mpkst": tree, "edited": cut}).set_index("network")
    assert table.loc["edited", ["passenger_km", "vs_mst"]].isna().all()
    assert table.loc["edited", "compared_vs_mst"] == pytest.approx(table.loc["mpkst", "compared_vs_mst"])
    told = comparison_findings.verdict(Difference(cut, tree), "A", "B").summary
    assert told.startswith(f"{cut.uncarried_trips:,.0f} trips") and "as long as" in told


def test_an_exported_legend_gives_its_own_networks_busiest_link(town):
    problem = town.read()
    study = solved(problem, existing=Network(problem, [(0, 3), (3, 2), (2, 1)]))
    for name, network in study.results().items():
        keys = legends(study)[name]
        assert f"Width: passengers, up to {network.passengers.max():,.0f}" in keys
    assert len({network.passengers.max() for network in study.results().values()}) > 1


def test_the_bound_is_told_as_what_every_link_would_save():
    solution = solve(problem := plain.random_city(9))
    saved = 1 - (problem.demand * problem.distance).sum() / solution.network.passenger_km
    told = network_findings.search_summary(solution).summary
    assert f"every link (36 in place of 8) would save {saved:.1%}" in told and "bound" not in told


@pytest.mark.parametrize("lacking", [0, 1])
def test_the_match_is_the_first_network_as_good_as_todays_on_its_trips(lacking):
    problem = plain.random_city(12)
    today = add_links(mst(problem), 9)[-1]
    today = Network(problem, [link for link in today.links if not (lacking and 5 in link)])
    tree = solve(problem).network
    match = Match(tree, list(extra_links(tree)), today)
    carried = np.isfinite(plain.path_lengths(problem, today.links))
    totals = [
        (problem.demand * plain.path_lengths(problem, each.links))[carried].sum()
        for each in (tree, *add_links(tree, 60))
    ]
    assert (
        0
        < match.first
        == next(k for k, total in enumerate(totals) if total <= plain.passenger_km(problem, today.links))
    )
    assert match.curve()["passenger_km"].tolist() == pytest.approx([totals[k] for k in match.curve()["added"]])


@pytest.mark.slow
def test_zones_gains_add_up_to_the_whole_and_reach_the_gis_layer(town):
    problem = town.read()
    study = solved(problem, existing=Network(problem, [(0, 3), (3, 2), (2, 1)]))
    zones = Assessment.of(study).of_networks.difference.zones
    saved = study.roles.existing.passenger_km - study.solution.network.passenger_km
    assert (
        zones["gain_km"] @ zones["trip_ends"] == pytest.approx(2 * saved) and zones["gain_km"].is_monotonic_increasing
    )
    export(study, town.folder, ["geopackage", "csv", "figures"])
    layer = gpd.read_file(town.folder / "networks.gpkg", layer="zones")
    assert layer["gain_km"].tolist() == pytest.approx(zones["gain_km"].sort_index().tolist())
    assert layer["mean_detour"].tolist() == pytest.approx([1] * 4)
    assert pd.read_csv(town.folder / "trips_between_zones.csv")["Trips"].sum() == 1282.5
    picture = (town.folder / "map_zone_gains.svg").read_text("utf-8")
    assert re.search(r">[\d.]+ km<", picture) and "Who gains and who loses" in picture and "Mean trip longer" in picture


def test_anything_with_an_outcome_can_be_compared():
    """Such as a timetable, whose trips are between places of their own and not between zones."""
    flows = Flows(("p", "q", "r"), ("Pier", "Quay", "Rock"), np.array([0, 1]), np.array([1, 2]), np.array([30.0, 10]))

    def scored(minutes, vehicles):
        return SimpleNamespace(
            outcome=lambda: Outcome(Measure.PERCEIVED_MINUTES, "min", flows, np.array(minutes), vehicles)
        )

    difference = Difference(scored([10.0, 30], 5), scored([20.0, 20], 4))
    assert difference.gains.to_dict() == {2: -10, 1: 5, 0: 10}
    verdict = comparison_findings.verdict(difference, "The proposal", "Today's timetable").summary
    assert "25% quicker than on today's timetable: 15.0 minutes against 20.0" in verdict
    assert "5 vehicles against 4" in verdict


def test_losers_are_ranked_by_their_trips_and_a_handful_of_records_names_nobody():
    names = ("Few", "Many", "Lone", *(f"Other {number}" for number in range(12)))
    pairs = [(zone, other) for zone in (0, 1) for other in range(3, 15)] + [(2, 3)]
    trips, lost = [2.0] * 12 + [9.0] * 12 + [500.0], [30.0] * 12 + [5.0] * 12 + [60.0]
    flows = Flows(names, names, *np.array(pairs).T, np.array(trips))

    def scored(minutes):
        return SimpleNamespace(outcome=lambda: Outcome(Measure.PERCEIVED_MINUTES, "min", flows, minutes, 1))

    difference = Difference(scored(20 + np.array(lost)), scored(np.full(25, 20.0)))
    told = comparison_findings.most_affected(difference).summary
    assert told == "Among the zones that lose on the whole, most trips lose at Many (108) and Few (24)."


def test_a_proof_under_rules_claims_nothing_of_other_trees(town):
    problem, rules = town.read(), Rules(max_degree=2)
    told = network_findings.search_summary(solve(problem, rules=rules), rules).summary
    assert told.startswith("It is proven that no tree that obeys the rules has fewer")
