"""Districts and the fringe, against sums of the rows that were read."""

from itertools import combinations

import numpy as np
import pytest
import shapely

from tests.grid_city import GridCity
from tests.town import flows
from tnd_core import InputError, Network, Study, open_study, read_problem, save_study, solve
from tnd_core.analysis.districts import district_table, merged, suggested_districts, with_merging
from tnd_core.geodesy import in_space
from tnd_core.model.problem import trip_ends
from tnd_core.model.zoned import in_unit
from tnd_core.model.zoning import Merging

ASKED = [Merging(districts=12), Merging(districts=7, fringe=0.05), Merging(district_column="ward"), Merging(fringe=0.1)]


def members(problem):
    return set(district_table(problem).groupby("district_id")["zone_id"].agg(frozenset))


@pytest.mark.parametrize("asked", ASKED)
@pytest.mark.parametrize("seed", range(3))
def test_no_trip_is_lost(tmp_path, asked, seed):
    city = GridCity(tmp_path, seed=seed)
    problem, rows = merged(city.read(), asked), city.rows
    zones, account = district_table(problem).set_index("zone_id"), problem.account
    start, end = (rows[each].map(zones["district_id"]) for each in ("origin", "destination"))
    is_outlying = rows["origin"].map(zones["on_the_fringe"]) | rows["destination"].map(zones["on_the_fringe"])
    is_left_out = is_outlying & (rows["origin"] != rows["destination"])
    between = rows["trips"][(start != end) & ~is_left_out].groupby([start, end]).sum()
    assert flows(problem) == [(*pair, trips) for pair, trips in between.items()]
    assert (account.used, account.filtered) == (between.sum(), rows["trips"][is_left_out].sum())
    assert account.used + account.intrazonal + account.filtered + account.dropped == account.read == rows["trips"].sum()
    assert (0 < account.fringe <= asked.fringe * account.read) if asked.fringe else account.fringe == 0


@pytest.mark.parametrize("seed", range(3))
def test_districts_are_in_one_piece_and_smaller_where_trips_are_dense(tmp_path, seed):
    problem = merged(GridCity(tmp_path, trips=6000, seed=seed).read(), Merging(districts=15))
    geography = problem.known.geography
    assert problem.zones == 15 and set(shapely.get_type_id(geography.shapes)) == {shapely.GeometryType.POLYGON}
    areas = shapely.area(geography.shapes)[np.argsort(np.hypot(*geography.nodes.T))]
    assert areas[:5].mean() < areas[-5:].mean() / 2


def test_each_merger_is_of_the_neighbours_that_spread_the_trips_ends_least(tmp_path):
    source = GridCity(tmp_path, across=4, trips=2000).read()
    geography, ends = source.known.geography, trip_ends(source)
    xyz, groups = in_space(geography.nodes), [[zone] for zone in range(16)]

    def spread(zones):
        return ends[zones] @ ((xyz[zones] - np.average(xyz[zones], axis=0, weights=ends[zones])) ** 2).sum(axis=1)

    while len(groups) > 3:
        pairs = [
            (a, b)
            for a, b in combinations(groups, 2)
            if shapely.touches(*np.ix_(*map(geography.shapes.take, (a, b)))).any()
        ]
        a, b = min(pairs, key=lambda pair: spread(pair[0] + pair[1]) - spread(pair[0]) - spread(pair[1]))
        groups = [*(group for group in groups if group not in (a, b)), a + b]
        expected = {frozenset(source.known.ids[zone] for zone in group) for group in groups}
        assert members(merged(source, Merging(districts=len(groups)))) == expected


def test_the_order_of_the_files_rows_makes_no_difference(town):
    city = GridCity(town.folder)
    zones = town.write("shuffled.geojson", city.frame.sample(frac=1, random_state=1).to_json(drop_id=True))
    trips = town.write("shuffled.csv", city.rows.sample(frac=1, random_state=2).to_csv(index=False))
    first, second = (merged(each, ASKED[1]) for each in (city.read(), read_problem(zones, trips, zone_id="id")))
    assert members(first) == members(second) and flows(first) == flows(second)


def test_points_are_merged_with_those_that_are_near(town):
    spots = "".join(f"{name}{k},{lon + k / 1000},0\n" for name, lon in (("a", 1), ("b", 2), ("c", 4)) for k in range(9))
    trips = "".join(f"{a}{k},{b}{k},1\n" for a, b in ("ab", "bc") for k in range(9))
    files = town.write("points.csv", "id,lon,lat\n" + spots), town.write("trips.csv", "from,to,trips\n" + trips)
    found = members(merged(read_problem(*files), Merging(districts=3)))
    assert sorted("".join(zone[0] for zone in zones) for zones in found) == ["a" * 9, "b" * 9, "c" * 9]


def test_a_column_gives_its_values_as_names_and_a_wrong_one_is_refused(tmp_path):
    source = GridCity(tmp_path).read()
    assert merged(source, Merging(district_column="WARD")).zone_names == ("East", "West")
    with pytest.raises(InputError, match=r"(?s)no column 'parish'.*ward"):
        merged(source, Merging(district_column="parish"))
    with pytest.raises(InputError, match="not both"):
        Merging(districts=5, district_column="ward")


def test_a_value_that_was_typed_in_several_ways_is_one_district(town):
    frame = town.frame(list("ABCDEFGH")).assign(
        ward=["North", "NORTH", " north.", "North", "1.1", "1.1", "1.10", "1.10"]
    )
    files = town.write("wards.geojson", frame.to_json()), town.write("trips.csv", "from,to\nA,E\nB,F\nC,G\nD,H\n")
    problem = merged(read_problem(*files), Merging(district_column="ward"))
    assert flows(problem) == [("North", "1.1", 2), ("North", "1.10", 2)]


def test_districts_are_suggested_only_for_thin_trips(tmp_path):
    thin = GridCity(tmp_path, across=12, trips=500).read()
    count = suggested_districts(thin)
    assert count < thin.zones / 2 and suggested_districts(merged(thin, Merging(districts=count))) is None
    assert suggested_districts(GridCity(tmp_path, across=12, trips=20_000).read()) is None


def test_a_saved_study_finds_its_way_back_to_the_zones_and_todays_links(tmp_path):
    source = GridCity(tmp_path, trips=6000).read()
    today = Network(source, [(zone, zone + 1) for zone in range(source.zones - 1)])
    study = with_merging(Study(source, networks={"existing": today}), ASKED[1])
    district = study.problem.known.zoning.district
    expected = {frozenset(district(source.known.ids[zone]) for zone in link) for link in today.links}
    save_study(study, tmp_path / "merged.tnd")
    opened = open_study(tmp_path / "merged.tnd")
    links = {frozenset(opened.problem.known.ids[zone] for zone in link) for link in opened.roles.existing.links}
    assert links == {link for link in expected if len(link) == 2}
    assert flows(opened.problem) == flows(study.problem) and opened.problem.account == study.problem.account
    back = with_merging(opened, Merging())
    assert flows(back.problem) == flows(source) and back.roles.existing.links == today.links


def test_miles_change_the_figures_and_not_the_tree(tmp_path):
    problem = merged(GridCity(tmp_path).read(), ASKED[0])
    in_km, in_miles = (solve(each).network for each in (problem, in_unit(problem, "mi")))
    assert in_miles.links == in_km.links and in_miles.length_km == pytest.approx(in_km.length_km / 1.609344)
    assert merged(in_miles.problem, Merging()).unit == "mi"
