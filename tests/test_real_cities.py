"""Public data, against results that a separate program computed."""

import numpy as np
import pytest

from benchmarks.cities import city, expected
from tnd_core import InputError, add_links, analysis, read_network, read_problem, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.entropy import default_lambda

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
