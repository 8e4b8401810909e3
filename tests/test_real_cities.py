"""Public data, against results that a separate program computed."""

import json
from itertools import islice

import numpy as np
import pytest

from benchmarks.cities import arbex_plan, city, expected, links
from benchmarks.lines import KEPT, NO_WAITING, RECORDS
from tests.app.command.test_cli import tnd
from tnd_core import (
    InputError,
    Line,
    Network,
    Plan,
    Service,
    add_links,
    analysis,
    plan_lines,
    read_network,
    read_plan,
    read_problem,
    solve,
    with_neighbours,
)
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.match import Match
from tnd_core.outputs.text.comparison_findings import match_summary
from tnd_core.solvers.trees.entropy_score import default_lambda
from tnd_core.solvers.trees.extra_links import extra_links

pytestmark = [pytest.mark.usefixtures("real"), pytest.mark.slow]
CASES = list(expected()) or ["absent"]


def best_known(case):
    return float(expected()[case]["best_known"])


@pytest.mark.parametrize("case", CASES)
def test_the_account_the_bound_and_the_plain_trees(case):
    problem = city(case)
    found = {"zones": problem.zones, **problem.account.totals(), "lower_bound": problem.lower_bound}
    found |= {"mst": mst(problem).passenger_km, "mdst": mdst(problem).passenger_km}
    wanted = {name: float(value) for name, value in expected()[case].items() if name in found and value}
    assert {name: found[name] for name in wanted} == pytest.approx(wanted, rel=1e-6)


@pytest.mark.parametrize("case", [case for case, row in expected().items() if int(row["zones"]) <= 130] or CASES)
def test_auto_reaches_the_best_known_tree(case):
    solution = solve(city(case))
    assert solution.network.passenger_km <= best_known(case) * (1 + 1e-8)
    assert expected()[case]["proven"] or not solution.proven


@pytest.mark.parametrize("case", ["leeds", "singapore", "bogota"])
def test_tabu_is_within_five_percent_on_average(case):
    assert np.mean([solve(city(case), "tabu", seed).network.passenger_km for seed in range(10)]) < 1.05 * best_known(
        case
    )


def test_the_papers_findings_on_canberra():
    problem = city("canberra")
    tree = solve(problem).network
    assert set(analysis.hubs(tree)["zone"][:3]) == {"CITY", "PHILLIP", "BELCONNEN"}
    assert {"CITY", "PHILLIP"} <= {problem.zone_ids[zone] for zone in tree.path("BELCONNEN", "GREENWAY")}
    shares = [
        analysis.share_within(tree, 1.5),
        analysis.share_within(tree, 2),
        analysis.share_within(add_links(tree, 10)[-1], 1.5),
    ]
    assert shares == pytest.approx([0.836, 0.929, 0.892], abs=5e-4)
    assert tree.passenger_km < mdst(problem).passenger_km < mst(problem).passenger_km
    assert default_lambda(problem) == pytest.approx(1.64, abs=0.005)


def test_a_choice_of_matrices(real):
    with pytest.raises(InputError, match="'car', 'motorcycle', 'trucks'"):
        read_problem(real / "sioux_falls/sioux_falls_zones.geojson", real / "sioux_falls/sioux_falls_demand_mc.omx")


def test_shenzhen_taps(real):
    account = read_problem(real / "shenzhen/metro_stations.csv", real / "shenzhen/szt_card_taps_part14.csv").account
    assert account.read == 486 and account.used + account.intrazonal >= 317
    assert (account.taps["unpaired ons"], account.taps["unpaired offs"]) == (9134, 8775)


def test_singapore_by_stop(real):
    zones, trips, stops = (
        real / "singapore" / name
        for name in (
            "MP14_SUBZONE_WEB_PL.shp",
            "origin_destination_train_202001.csv.xz",
            "TrainStation_DataMall_Static_Jan2022.zip",
        )
    )
    account = read_problem(zones, trips, stops=stops, where="DAY_TYPE=WEEKDAY").account
    assert (account.read, account.filtered) == (73_958_995, 18_371_984)
    likely = {entry.id: entry.likely for entry in account.unmatched}
    assert likely["CC10"] == ("CC10/DT26",) and "EW24-NS1" not in likely and all(likely.values())
    aliases = {code: matches[0] for code, matches in likely.items()}
    assert read_problem(zones, trips, stops=stops, aliases=aliases).account.dropped == 0


def test_repeated_ids_are_reported(real):
    problem = read_problem(real / "canberra/suburb-10-act.geojson", trip_ends=real / "canberra/suburb_totals.csv")
    assert "repeated ('BELCONNEN', 'GUNGAHLIN', 'HALL')" in problem.account.warnings[0]


def test_barts_feed(real):
    network = read_network(city("bart"), real / "bart/bart_gtfs_2018.zip")
    assert (len(network.links), round(network.length_km, 2), round(network.passenger_km, 2)) == (
        51,
        226.26,
        9_961_376.47,
    )


def test_canberras_networks(real):
    problem, folder = city("canberra"), real / "canberra"

    def suburbs(network):
        return {problem.known.ids[zone] for link in network.links for zone in link}

    buses = read_network(problem, folder / "network_bus.csv", stops=folder / "network_nodes.csv")
    assert (len(buses.links), len(suburbs(buses)), suburbs(buses) - set(problem.zone_ids)) == (259, 108, {"HALL"})
    assert {"CITY", "PHILLIP", "BELCONNEN"} <= suburbs(read_network(problem, folder / "routes.geojson"))
    assert read_network(problem, folder / "google_transit_lr.zip").uncarried_trips > problem.account.used / 2


def test_published_route_sets_and_our_own_records(real):
    published = json.loads((real / "route_design/published_routes.json").read_text())
    sets = [(each["instance"], each["routes"], each["published_minutes"]) for each in published]
    for case, kept in json.loads(KEPT.read_text()).items():
        routes, (count, (least, most), _) = [route.split("-") for route in kept["routes"]], RECORDS[case]
        assert len(routes) == count and all(least <= len(route) <= most for route in routes)
        sets.append((case, routes, kept["minutes"]))
    for case, routes, minutes in sets:
        plan = Plan(city(case), [Line([str(zone) for zone in route], 10) for route in routes], NO_WAITING)
        assert plan.perceived_minutes == pytest.approx(minutes, abs=5.1e-5) and not plan.uncarried_trips
        assert set(plan.network.links) <= set(links(case).links)


def test_arbex_and_da_cunhas_plan_is_scored_and_beaten():
    theirs = arbex_plan(Service(wait_weight=1, layover=0, trip_hours=1, capacity=62))
    assert (round(theirs.perceived_minutes, 6), theirs.vehicles, round(theirs.peak_loads.max())) == (11.888773, 81, 62)
    assert plan_lines(links("mandl1"), 76, theirs.service).perceived_minutes < theirs.perceived_minutes


def test_barts_timetable(real):
    service = Service(speed_kmh=50, longest_line=120)
    today = read_plan(city("bart"), real / "bart/bart_gtfs_2018.zip", service, service_date="2018-10-17")
    assert (len(today.lines), today.vehicles, round(today.perceived_minutes, 5)) == (16, 68, 38.46235)
    assert plan_lines(links("bart"), 68, service, start=today).perceived_minutes < 36.909 * 1.01


def test_a_feed_written_in_frequencies(real):
    options = {"service_date": "2019-10-16", "route_types": ["metro"]}
    plan = read_plan(city("sao_paulo"), real / "sao_paulo/centre_gtfs.zip", **options)
    # Every 60 s. Its bands end at 07:59 and 08:59, and each runs on into the next.
    assert 120 in [round(120 / line.headway) for line in plan.lines if line.name.startswith("METRÔ L1:")]


def test_neighbours():
    assert [len(with_neighbours(links(case)).links) for case in ("canberra", "leeds")] == [272, 270]


def test_canberra_on_its_streets(real):
    folder = real / "canberra"
    files = {"trip_ends": folder / "suburb_totals.csv", "streets": folder / "canberra_streets.zip"}
    problem = read_problem(folder / "act_divisions_mga55.shp", **files)
    tree, straight = solve(problem).network, Network(problem, links("canberra").links)
    figures = (problem.lower_bound, tree.passenger_km, straight.passenger_km, len({*tree.links} & {*straight.links}))
    assert figures == pytest.approx((3_717_937, 4_743_735, 5_012_726, 58), rel=1e-4)
    assert set(analysis.hubs(tree)["zone"][:3]) == {"BELCONNEN", "CITY", "PHILLIP"}
    ends = [problem.position(zone) for zone in ("ACTON", "YARRALUMLA")]
    assert problem.distance[ends, ends[::-1]].round(2).tolist() == [7.31, 6.99]


def test_sao_paulos_centre_on_its_streets_and_the_whole_city_refused(real):
    trips, streets = real / "sao_paulo/Collective_transport_trips.xlsx", real / "sao_paulo/centre.osm.pbf"
    problem = read_problem(real / "sao_paulo/centre_zones.csv", trips, streets=streets)
    assert problem.account.used == pytest.approx(147_129.67, rel=1e-5)
    # The known figure holds within 1%. Ways that access tags open or close, as `bus=no` does, add 0.045% to it.
    assert problem.lower_bound == pytest.approx(482_740, rel=1e-3)
    with pytest.raises(InputError, match="do not cover the city"):
        read_problem(real / "sao_paulo/zones_2017.geojson", trips, streets=streets)


def test_canberra_against_today(real):
    folder, problem = real / "canberra", city("canberra")
    today = read_network(problem, folder / "network_bus.csv", stops=folder / "network_nodes.csv")
    assert (round(today.length_km, 2), round(today.passenger_km)) == (730.26, 3_085_018)
    tree = solve(problem).network
    match = Match(tree, list(islice(extra_links(tree), 115)), today)
    assert (match.first, round(match.lengths[70], 2)) == (70, 588.48)
    assert (match.last_within, round(match.passenger_km(109))) == (109, 3_029_531)
    assert "takes 19% less network" in match_summary(match, "The tree").summary
    changes = analysis.link_changes(tree, today)
    assert ((changes["change"] == "added").sum(), changes["covered"].sum()) == (47, 24)

    files = {"zones": "act_divisions_mga55.shp", "trip-ends": "suburb_totals.csv", "existing": "network_bus.csv"}
    options = [f"--{flag}={folder / file}" for flag, file in (files | {"existing-stops": "network_nodes.csv"}).items()]
    found = json.loads(tnd(*options, "--match-today", "--hub-prices", "--json").stdout)
    assert len(found["extra_links"]) == 70 and round(found["networks"]["extended"]["length_km"], 2) == 588.48
    prices = {row["zone"]: 100 * (row["passenger_km"] / tree.passenger_km - 1) for row in found["hub_prices"]}
    known = {"CITY": 2.50, "PHILLIP": 0.41, "BELCONNEN": 0.25, "WANNIASSA": 0.25, "BRUCE": 0.18}
    assert prices.keys() == known.keys() and all(0 < prices[zone] <= known[zone] + 0.005 for zone in known)
