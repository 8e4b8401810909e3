"""What the report tells a board, and in which order."""

import html
import json
import re
from dataclasses import replace

import pandas as pd
import pytest

from tests import plain
from tests.core.outputs.test_findings import legends
from tests.town import CLEAN, solved
from tnd_core import (
    Line,
    Network,
    Plan,
    Scenario,
    Service,
    Study,
    export,
    read_problem,
    solve,
)
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.scenarios import scenario_scores
from tnd_core.model.notice import warning
from tnd_core.model.rules import Rules
from tnd_core.model.solution import Price
from tnd_core.model.study import Networks
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.outputs.report.html_page import report_html
from tnd_core.outputs.text import price_findings, tables


def words_of(study):
    page = re.sub(r"(?s)<(script|style)>.*?</\1>|<!--.*?-->", "", report_html(study))
    return html.unescape(re.sub(r"<[^>]*>", " ", page))


def test_a_scenario_is_scored_on_every_set_of_trips_and_each_row_names_its_set(town):
    weekday, saturday = town.read(), town.read("from,to,trips\nBruce,Döwner,5\n")
    line = [("Acton", "Bruce"), ("Bruce", "Cook"), ("Cook", "Döwner")]
    study = Study(weekday, scenarios={"Weekday": Scenario(Network(weekday, line), trips_name="Mon")}, trips_name="Mon")
    study = study.adding_trips(saturday, "Sat", 10)
    scores = scenario_scores(study)
    assert dict(zip(scores["set_of_trips"], scores["passenger_km"], strict=True)) == pytest.approx(
        {"Mon": plain.passenger_km(weekday, [(0, 1), (1, 2), (2, 3)]), "Sat": 5 * saturday.distance[0, 1]}
    )
    assert tables.scores_text(scores, saturday)[" "].tolist() == [
        "Length (km)",
        "Mon: passenger-km",
        "Sat: passenger-km",
    ]
    told = words_of(study)
    assert "Trips: Sat (a day)" in told and "‘Weekday’ was kept with the trips ‘Mon’ in use" in told
    export(study, town.folder, ["csv"])
    assert set(pd.read_csv(town.folder / "comparison.csv")["Set of trips"]) == {"Sat"}

    back = study.with_trips("Mon")
    assert (back.problem.known.ids, back.service.trip_hours) == (weekday.known.ids, None)
    assert (back.problem.demand == weekday.demand).all() and (back.problem.distance == weekday.distance).all()


def test_the_reports_first_page_has_the_finding_and_every_caution(town):
    ends = town.write("ends.csv", "zone,boardings,alightings\nActon,40,20\nBruce,30,10\nCook,20,10\nDöwner,10,10\n")
    problem = read_problem(town.zones(), trip_ends=ends)
    study = solved(problem, existing=Network(problem, [(0, 3), (3, 2), (2, 1)]))
    lost = warning("stops-lost", "Two stops are lost.", advice="Check {crs}.")
    study = replace(
        study,
        today_warnings=(str(lost),),
        today_notices=(lost,),
        settings={"title": "Our <plan>", "report_parts": []},
    )
    first, appendix = words_of(study).split("Appendix")
    for told in (
        "Our <plan>",
        "shorter trips than on today's network",
        "Two stops are lost",
        "scaled by 2.000",
        "transfers cost them nothing",
    ):
        assert told in first
    assert report_html(study).split('class="brief"')[0].count('class="map"') == 1
    assert "--" not in first + appendix and "(s)" not in first + appendix


def test_names_are_for_people_and_ids_for_programs(town):
    frame = town.frame(["Z1", "Z2", "Z3", "Z4"]).rename(columns={"name": "code"})
    zones = town.write(
        "named.geojson", frame.assign(zone_name=["Acton", "Bruce", "Cook", "Döwner"], kind=list("aabb")).to_json()
    )
    trips = town.write(
        "coded.csv", CLEAN.replace("Acton", "Z1").replace("Bruce", "Z2").replace("Cook", "Z3").replace("Döwner", "Z4")
    )
    problem = read_problem(zones, trips)
    assert (problem.zone_ids[3], problem.zone_names[3], problem.position("Döwner")) == ("Z4", "Döwner", 3)
    assert read_problem(zones, trips, zone_name="none").zone_names == problem.zone_ids
    assert read_problem(zones, trips, zone_name="kind").zone_names == ("a (Z1)", "a (Z2)", "b (Z3)", "b (Z4)")
    study = solved(problem)
    assert "Döwner" in (told := words_of(study)) and "Z4" not in told
    export(study, town.folder, ["csv", "geojson"])
    assert pd.read_csv(town.folder / "mst_links.csv").iloc[0, :4].tolist() == ["Z1", "Acton", "Z2", "Bruce"]
    assert (
        json.loads((town.folder / "mst.geojson").read_text("utf-8"))["features"][0]["properties"]["to_name"] == "Bruce"
    )


def test_the_report_is_about_the_chosen_scenario(town):
    study = solved(problem := town.read(), existing=mst(problem))
    study = replace(study, scenarios={"Cut": Scenario(Network(problem, [(0, 1)]))}, settings={"subject": "‘Cut’"})
    assert "52 trips (4.1%) are no longer carried at all. On the scenario ‘Cut’" in words_of(study)


def test_a_report_about_a_scenario_has_its_lines_and_nothing_of_other_work(town):
    problem, today = town.read(), TodaysLines((Line([0, 1, 2, 3], 10),), "Monday", 0, None)
    slow, quick = (Plan(problem, [Line([0, 1, 2, 3], headway)]) for headway in (30, 3))
    study = replace(
        solved(problem),
        plan=quick,
        timetable=today,
        prices=(Price((0, 1), Network(problem, [(0, 2), (1, 2), (2, 3)])),),
    )
    kept = Scenario(Network(problem, [(0, 1), (0, 2), (0, 3)]), plan=slow)
    study = replace(study, scenarios={"Slow": kept})
    assert "quicker than on today's lines" in (told := words_of(study)) and "How firm" in told
    told = words_of(replace(study, settings={"subject": "‘Slow’"}))
    assert "slower than on today's lines" in told and "quicker than" not in told and "How firm" not in told


def test_scenarios_at_different_speeds_are_not_passed_off_as_alike(town):
    problem, line = town.read(), Line([0, 1, 2, 3], 10)
    kept = Scenario(mst(problem), plan=Plan(problem, [line], Service(speed_kmh=54)))
    study = replace(solved(problem), timetable=TodaysLines((line,), "Monday", 0, None), scenarios={"Fast": kept})
    assert "Today's lines: 25 km/h; ‘Fast’: 54 km/h" in words_of(study)


def test_a_networks_length_is_not_passed_off_as_that_of_lines_which_leave_it(town):
    problem, today = town.read(), TodaysLines((Line([0, 1, 2, 3], 10),), "Monday", 0, None)
    study = replace(solved(problem, edited=Network(problem, [(0, 1), (1, 2), (2, 3)])), timetable=today)
    assert "differ from the proposed network" not in words_of(replace(study, plan=Plan(problem, today.lines)))
    km = problem.distance
    inside, outside = km[0, 1] + km[2, 3], km[1, 3]
    study = replace(study, plan=(plan := Plan(problem, [Line([0, 1, 3, 2], 10)])))
    first = words_of(study).split("Appendix")[0]
    assert (
        f"use {inside + outside:.0f} km of links: {inside:.0f} of its {inside + km[1, 2]:.0f} km, and {outside:.0f}"
        in first
    )
    assert f"{outside:.1f} of which today's lines do not use" in first
    scores = scenario_scores(replace(study, scenarios={"A": Scenario(study.roles.edited, plan=plan)}))
    assert scores["lines_length_km"].tolist() == pytest.approx([inside + outside])


@pytest.mark.parametrize(("zones", "used"), [([0, 1, 2, 3], "none"), ([0, 1, 3, 2], "1")])
def test_a_report_on_lines_has_one_recommendation_and_counts_the_extra_links_that_they_use(town, zones, used):
    problem, today = town.read(), TodaysLines((Line([0, 1, 2, 3], 10),), "Monday", 0, None)
    study = solved(problem, existing=Network(problem, [(0, 1), (1, 2), (2, 3)]))
    tree, extra = study.roles.existing, ((0, 2), (1, 3))
    study = replace(study, solution=replace(study.solution, network=tree), timetable=today, extra_links=extra)
    study = study.having(Networks(extended=Network(problem, [*tree.links, *extra])))
    opening, rest = words_of(replace(study, plan=Plan(problem, [Line(zones, 10)]))).split("Bear in mind")
    assert "On the planned lines" in opening and "a year" in opening
    assert opening.count("Recommendation") == 1 and "other losers" in rest and "not today's budget" in rest
    assert f"They run on {used} of its 2 extra links" in opening and "by distance alone" in opening


def test_a_report_names_its_rules_and_keeps_their_cost_to_the_tree(town):
    problem, rules = town.read(), Rules(required=[("Acton", "Cook")], no_hub=["Bruce"])
    study = replace(solved(problem, free=solve(problem).network), rules=rules, solution=solve(problem, rules=rules))
    first = words_of(study).split("Appendix")[0]
    for told in ("Required links: Acton – Cook", "No interchange at: Bruce", "That is for the tree alone"):
        assert told in first


def test_the_trees_hubs_are_not_passed_off_as_those_of_a_proposal_that_is_not_built_on_it(town):
    problem = town.read()
    star = Network(problem, [(0, 1), (0, 2), (0, 3)])
    for edited, is_told in ((None, False), (Network(problem, [(0, 1)]), True)):
        study = replace(solved(problem, **({"edited": edited} if edited else {})), prices=(Price((1, 2), star),))
        assert ("The hubs that we tested are" in words_of(study)) == is_told


def test_prices_say_first_that_they_are_the_trees_where_the_proposal_adds_links_to_it(town):
    study = solved(problem := town.read())
    tree = study.solution.network
    study = replace(study, prices=(Price(1, Network(problem, [(0, 1), (0, 2), (0, 3)])),))
    longer = study.having(Networks(edited=Network(problem, [(a, b) for a in range(4) for b in range(a)])))
    before = words_of(longer).split(price_findings.price_summary(tree, study.prices).summary)[:-1]
    assert before and all(re.search("The hubs that we tested are|For the tree alone", text[-200:]) for text in before)


def test_a_plan_that_fits_with_more_vehicles_is_told_that_todays_lines_do_not_fit(town):
    problem, today = town.read(), TodaysLines((Line([0, 1, 2, 3], 30),), "Monday", 0, None)
    for capacity, is_told in ((70, True), (7000, False)):
        plan = Plan(problem, [Line([0, 1, 2, 3], 2)], Service(trip_hours=1, capacity=capacity))
        opening = words_of(replace(solved(problem), plan=plan, timetable=today)).split("Bear in mind")[0]
        assert not plan.overloaded and "not like for like" in opening
        for told in ("today's lines carry up to", "not real crowding", "today's lines exceed", "today's lines meet"):
            assert (told in opening) == is_told


def test_an_overload_is_told_beside_todays(town):
    problem, lines = town.read(), (Line([0, 1, 2, 3], 30),)
    plan = Plan(problem, lines, Service(trip_hours=1))
    study = replace(solved(problem), plan=plan, timetable=TodaysLines(lines, "Monday", 0, None))
    opening, most = words_of(study).split("Bear in mind")[0], f"{plan.peak_loads.max():,.0f}"
    assert f"up to {most} passengers in a vehicle" in opening and f"today's lines carry up to {most}" in opening
    assert '<aside><p class="">Over the capacity of 70 on 1 of 1 planned line,' in report_html(study)


def test_a_scenario_keeps_the_prices_of_its_tree_or_says_why_it_has_none(town):
    study = solved(problem := town.read(), edited=Network(problem, [(0, 1)]))
    star, rules = Network(problem, [(0, 1), (0, 2), (0, 3)]), Rules(forbidden=[(1, 2)])
    scenarios = {"Tree": Scenario(study.solution.network), "Star": Scenario(star, rules)}
    study = replace(study, prices=(Price((1, 2), star),), scenarios=scenarios)
    tree, other = (words_of(replace(study, settings={"subject": f"‘{name}’"})) for name in scenarios)
    assert "How firm" in tree and "not priced" not in tree
    assert "How firm" not in other and "not priced" in other
    maps = legends(study)
    assert [any("Forbidden" in key for key in maps[name]) for name in ("scenario_1_tree", "scenario_2_star")] == [
        False,
        True,
    ]


def test_a_design_that_today_beats_on_both_counts_is_not_recommended_and_a_long_one_has_its_price(town):
    problem, every = town.read(), [(a, b) for a in range(4) for b in range(a)]
    today, zigzag = Network(problem, [(0, 1), (1, 2), (2, 3)]), Network(problem, [(0, 3), (3, 1), (1, 2)])
    assert "Keep today's network" in words_of(solved(problem, existing=today, edited=zigzag))
    told = words_of(solved(problem, existing=today, edited=Network(problem, every)))
    assert "No zone loses on the whole" in told
    assert "Keep today's network" not in told and "That takes 233% more network than today's." in told
