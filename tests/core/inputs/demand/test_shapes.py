"""Each shape of demand, with filters and the user's distances."""

import h5py
import numpy as np
import pytest
from pyproj import Transformer

from tests.town import CLEAN, NAMES, TRIPS, centre, flows
from tnd_core import InputError, read_problem

MATRIX = np.array([[0, 1200, 0, 0], [30.5, 0, 7, 0], [0, 0, 0, 45], [0, 0, 0, 0]])


def matrix_text(values, labels, corner=""):
    rows = [[corner, *labels], *([label, *row] for label, row in zip(labels, values.tolist(), strict=True))]
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def with_totals(values):
    values = np.column_stack([values, values.sum(axis=1)])
    return np.vstack([values, values.sum(axis=0)])


@pytest.mark.parametrize("total", ["Total", "All zones", "999", ""])
def test_a_matrix_with_a_title_and_totals(town, total):
    problem = town.read("Weekday trips\n\n" + matrix_text(with_totals(MATRIX), [*NAMES, total], "From/To"))
    assert flows(problem) == TRIPS and problem.account.read == 1282.5


def test_a_matrix_is_read_by_its_labels_and_either_way_round(town):
    backwards = matrix_text(MATRIX.T[::-1, ::-1], NAMES[::-1])
    assert flows(town.read(backwards, rows_are="destinations")) == TRIPS
    with pytest.raises(InputError, match=r"'many' \(row 'Acton', column 'Bruce'\) is not a number"):
        town.read(matrix_text(MATRIX, NAMES).replace("1200.0", "many"))
    with pytest.raises(InputError, match="never matched by position"):
        town.read("0,5,1\n2,0,3\n4,4,0\n", shape="matrix")


def test_a_zone_that_happens_to_equal_the_others_is_not_a_total(town):
    values = np.array([[0, 1, 1, 5], [1, 0, 1, 0], [1, 1, 0, 0], [2, 2, 2, 5]])
    assert town.read(matrix_text(values, NAMES)).account.read == values.sum()


def test_a_matrix_says_what_its_rows_are_and_may_mark_its_diagonal(town):
    text = matrix_text(MATRIX.T, NAMES, "Destination \\ Origin").replace("Acton,0.0", "Acton,x")
    assert flows(town.read(text)) == flows(town.read(matrix_text(MATRIX, NAMES).removeprefix(","))) == TRIPS


def test_two_tables_on_a_sheet_are_refused(town):
    with pytest.raises(InputError, match="several tables"):
        town.read("Weekday\n" + matrix_text(MATRIX, NAMES) + "\nSunday\n" + matrix_text(MATRIX / 5, NAMES))


def test_omx(town):
    path = town.folder / "trips.omx"
    with h5py.File(path, "w") as file:
        file["data/bus"], file["data/car"] = MATRIX[::-1, ::-1], MATRIX * 2
    with pytest.raises(InputError, match="--sheet, from: 'bus', 'car'"):
        town.read(path)
    with pytest.raises(InputError, match="never matched by position"):
        town.read(path, sheet="bus")
    with h5py.File(path, "a") as file:
        file["lookup/zone"] = [name.encode() for name in NAMES[::-1]]
    assert flows(town.read(path, sheet="bus")) == TRIPS


def test_stops_are_placed_in_zones_or_are_the_zones(town):
    trips = "from_stop,to_stop,passengers\ns0,s1,5\ns2,far,2\ns9,s0,1\n"
    problem = town.read(trips, stops=town.stops())
    assert flows(problem) == [("Acton", "Bruce", 5)]
    assert {cause.cause: cause.trips for cause in problem.account.causes} == {"unknown id": 1, "outside every zone": 2}
    assert flows(read_problem(None, town.folder / "trips.csv", stops=town.stops())) == [
        ("s0", "s1", 5),
        ("s2", "far", 2),
    ]


@pytest.mark.parametrize("headings", ["on_lon,on_lat,off_lon,off_lat", "on_lat,on_lon,off_lat,off_lon"])
def test_records_with_coordinates(town, headings):
    ends = [(0, 1), (0, 1), (3, 2), (2, 2), (0, 40)]
    rows = [",".join(map(str, (7, *centre(a), *centre(b)))) for a, b in ends] + [
        "7,149.005,-35.305,0,0",
        "7,149.005,-35.305,,",
    ]
    problem = town.read("\n".join([f"route,{headings}", *rows]))
    account = problem.account
    assert flows(problem) == [("Acton", "Bruce", 2), ("Döwner", "Cook", 1)] and account.intrazonal == 1
    assert {cause.cause: cause.trips for cause in account.causes} == {"outside every zone": 2, "no destination": 1}
    assert any("at 0, 0" in warning for warning in account.warnings)
    assert any("swapped" in warning for warning in account.warnings) == headings.startswith("on_lat")


def test_records_in_a_projected_system(town):
    (x0, y0), (x1, y1) = (Transformer.from_crs(4326, 28355, always_xy=True).transform(*centre(k)) for k in (0, 1))
    records = "on_x,on_y,off_x,off_y\n" + f"{x0},{y0},{x1},{y1}\n" * 50_000
    assert flows(town.read(records, crs="EPSG:28355")) == [("Acton", "Bruce", 50_000)]


def test_taps_with_coordinates(town):
    rows = [f"7,08:0{k},{centre(k)[0]},{centre(k)[1]},{kind}\n" for k, kind in ((1, "in"), (2, "out"))]
    assert flows(town.read("card,time,lon,lat,kind\n" + "".join(rows))) == [("Bruce", "Cook", 1)]


def test_a_card_number_in_the_wrong_column_stays_hidden(town):
    records = "card,from,to\n6011000990139401,Acton,Bruce\n,6011000990139424,Bruce\n"
    account = town.read(records).account
    assert account.dropped == 1 and "6011" not in repr(account)


TAPS = """card,time,stop,kind
SECRET1,2024-03-01 08:30:00,Cook,off
SECRET1,2024-03-01 08:00:00,Acton,on
SECRET1,2024-03-01 08:10:00,Bruce,on
SECRET1,2024-03-01 08:10:00,Bruce,off
SECRET1,2024-03-01 08:05:00,Acton,top-up
SECRET1,2024-03-01 17:00:00,Cook,on
SECRET1,2024-03-01 17:20:00,Mars,off
SECRET2,2024-03-01 07:00:00,Cook,off
SECRET2,2024-03-01 09:00:00,Cook,on
SECRET2,2024-03-01 09:30:00,Döwner,on
SECRET2,2024-03-01 09:50:00,Acton,off
"""


def test_taps_are_paired_before_stops_are_looked_up(town):
    problem = town.read(TAPS)
    assert flows(problem) == [("Acton", "Bruce", 1), ("Bruce", "Cook", 1), ("Döwner", "Acton", 1)]
    assert (problem.account.read, problem.account.dropped) == (4, 1)
    assert problem.account.taps == {"unpaired ons": 1, "unpaired offs": 1, "skipped": 1}
    assert "SECRET" not in repr(problem.account)


def test_legs_join_into_journeys_across_files_and_are_filtered_by_their_start(town):
    heading, *rows = TAPS.splitlines()
    parts = [town.write(f"taps{k}.csv", "\n".join([heading, *rows[k::2]])) for k in range(2)]
    problem = town.read(parts, transfer_minutes=15, hours=("07:00", "08:05"))
    assert flows(problem) == [("Acton", "Cook", 1)]
    assert (problem.account.read, problem.account.filtered, problem.account.taps["transfers joined"]) == (3, 2, 1)


@pytest.mark.parametrize("options", [{"stop": "card"}, {"where": "card=x"}, {"time": "card"}, {"origin": "card"}])
def test_card_numbers_stay_out_of_messages(town, options):
    with pytest.raises(InputError) as error:
        town.read(TAPS, **options)
    assert "SECRET" not in str(error.value)


MOMENTS = {  # Friday 1 March at 07:30, Saturday 16 March at 07:30, Friday 15 March at 23:15
    "ISO": ("2024-03-01 07:30:00", "2024-03-16 07:30:00", "2024-03-15 23:15:00"),
    "offset": ("2024-03-01T07:30:00+11:00", "2024-03-16T07:30:00.5+11:00", "2024-03-15T23:15+1100"),
    "day first": ("1/03/2024 7:30", "16/03/2024 7:30", "15/03/2024 23:15"),
    "month first": ("3/1/24 7:30 AM", "3/16/24 7:30 am", "3/15/24 11:15 PM"),
    "dots": ("01.03.2024 07:30", "16.03.2024 07:30", "15.03.2024 23:15"),
    "named": ("1-Mar-2024 07:30", "16 March 2024 07:30", "Mar 15 2024 23:15"),
    "Oracle": ("01-MAR-24 07.30.00 AM", "16-MAR-24 07.30.00 AM", "15-MAR-24 11.15.00 PM"),
    "SAS": ("01MAR2024:07:30:00", "16MAR2024:07:30:00", "15MAR2024:23:15:00"),
    "Excel": ("45352.3125", "45367.3125", "45366.96875"),
    "UTC": ("2024-02-29T20:30:00Z", "2024-03-15T20:30:00Z", "2024-03-15T12:15:00Z"),
    "epoch": ("1709238600", "1710534600", "1710504900"),
}


@pytest.mark.parametrize("spelling", MOMENTS)
@pytest.mark.slow
def test_filters_by_date_day_and_hour(town, spelling):
    rows = [f"{moment},Acton,Bruce,{trips}\n" for moment, trips in zip(MOMENTS[spelling], (1, 10, 100), strict=True)]

    def used(**filters):
        return town.read("time,from,to,trips\n" + "".join(rows), timezone="Australia/Sydney", **filters).account.used

    assert used(days="weekdays", hours=("7", "9:30")) == 1
    assert used(dates=("2024-03-15", "2024-03-16")) == 110
    assert used(hours=("22:00", "07:30")) == 100


@pytest.mark.parametrize(
    "times", [("0730", "2315"), ("73000", "231500"), ("27070", "83700"), ("7", "23"), ("7 AM", "11 PM")]
)
def test_times_of_day_alone(town, times):
    trips = f"time,from,to\n{times[0]},Acton,Bruce\n{times[1]},Bruce,Cook\n"
    assert flows(town.read(trips, hours=("07:00", "08:00"))) == [("Acton", "Bruce", 1)]


def test_ambiguous_dates_are_asked_about(town):
    trips = "date,from,to\n01/02/2024,Acton,Bruce\n02/01/2024,Bruce,Cook\n"
    with pytest.raises(InputError, match=r"order of day and month.*--date-order"):
        town.read(trips, days="thu")
    assert flows(town.read(trips, days="thu", date_order="day-first")) == [("Acton", "Bruce", 1)]


def test_where_takes_any_value_of_each_column(town):
    problem = town.read(where=["origin=ACTON", "origin=bruce", "trips=7.0", "trips=1200"])
    assert (problem.account.used, problem.account.filtered) == (1207, 75.5)


ENDS = "zone,boardings,alightings\nActon,100,40\nBruce,50,120\nCook,80,200\nDöwner,70,240\nMars,5,5\n"


def test_trip_ends_give_a_gravity_estimate(town):
    problem = read_problem(town.zones(), trip_ends=town.write("ends.csv", ENDS), decay=0.5)
    np.testing.assert_allclose(problem.demand.sum(axis=1), [100, 50, 80, 70])
    np.testing.assert_allclose(problem.demand.sum(axis=0), [20, 60, 100, 120])
    d, t = problem.demand, problem.distance  # the balancing factors cancel in a cross ratio
    assert d[0, 1] * d[3, 2] / d[0, 2] / d[3, 1] == pytest.approx(
        np.exp(-0.5 * (t[0, 1] + t[3, 2] - t[0, 2] - t[3, 1]))
    )
    assert problem.account.estimated and (problem.account.read, problem.account.dropped) == pytest.approx((305, 5))

    fitted = read_problem(town.zones(), town.folder / "ends.csv", mean_trip_length=problem.lower_bound / 300)
    np.testing.assert_allclose(fitted.demand, problem.demand, rtol=1e-4)
    with pytest.raises(InputError, match="at most, not 50"):
        read_problem(town.zones(), town.folder / "ends.csv", mean_trip_length=50)


def test_listed_distances_hold_and_the_rest_are_shortest_paths(town):
    links = (
        "from,to,minutes\nActon,Bruce,5\nBruce,Cook,2\nCook,Bruce,3\nActon,Cook,50\nCook,Bridge,1\nBridge,Döwner,1\n"
    )
    problem = town.read(distances=town.write("links.csv", links))
    assert problem.distance.tolist() == [[0, 5, 50, 9], [5, 0, 2, 4], [50, 3, 0, 2], [10, 5, 2, 0]]
    assert problem.unit == "min"
    again = town.read(distances=town.write("skim.csv", matrix_text(problem.distance, NAMES)), unit="furlongs")
    assert (again.distance == problem.distance).all() and again.unit == "furlongs"
    with pytest.raises(InputError, match="no way between 'Döwner' and the other zones"):
        town.read(CLEAN, distances=town.write("links.csv", links.rsplit("Bridge", 1)[0]))
