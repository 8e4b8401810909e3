"""Surveys, counts and models' files, beyond the small cases. Each right value is worked out by hand."""

import pytest

from tests.feeds import DATE, Feed, every
from tests.town import NAMES, centre, flows
from tnd_core import InputError, read_network, read_timetable
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.route_counts import read_route_counts
from tnd_core.model.operation import Operation

PAIRS = [(a, b) for a in NAMES for b in NAMES if a != b]
NUMBERED = {"trips": "origin,destination,trips\n1,3,1\n2,1,1\n", "names": "123"}


def riders(heading, values):
    return f"origin,destination,{heading}\n" + "".join(
        f"{a},{b},{v}\n" for (a, b), v in zip(PAIRS, values, strict=True)
    )


@pytest.mark.parametrize(
    ("heading", "values"),
    [
        ("rider_id", range(9000, 9012)),
        ("rider", range(1, 13)),
        ("passenger_no", [70310 + 7 * k for k in range(12)]),
        ("respondent_id,transfer_count", [f"r{k},{k % 3}" for k in range(12)]),
        ("rider_id,passenger_type", [f"r{k},{k % 2 + 1}" for k in range(12)]),
    ],
)
def test_a_list_of_riders_has_one_trip_a_row(town, heading, values):
    assert town.read(riders(heading, values)).account.read == 12


@pytest.mark.parametrize("heading", ["transfer_count", "rider_type", "household_count"])
def test_a_column_that_counts_something_else_is_asked_about(town, heading):
    with pytest.raises(InputError, match="one trip a row gives 12"):
        town.read(riders(heading, [0, 1, 2] * 4))


def test_counts_that_happen_to_run_in_turn_are_still_counts(town):
    assert town.read(riders("trips", range(1, 13))).account.read == 78


def test_kinds_of_day_are_chosen_and_not_added(town):
    text = "origin,destination,day,{}\nActon,Cook,WKDY,100\nActon,Cook,Sat,70\nActon,Cook,Sunday/Holiday,50\n"
    with pytest.raises(InputError, match=r"averages.*--where.*day=WKDY"):
        town.read(text.format("avg_trips"))
    assert town.read(text.format("avg_trips"), days="weekdays").account.used == 100
    assert town.read(text.format("avg_trips"), days="sun").account.used == 50
    assert "right for totals but not for averages" in town.read(text.format("trips")).account.warnings[0]
    with pytest.raises(InputError, match="cannot be split into days"):
        town.read(text.format("trips"), days="mon")


def test_counts_by_route_are_those_of_the_timetables_day(town):
    today = read_timetable(Feed({"A": centre(0), "B": centre(1)}, every(30, "7", "AB", 5)).write(town.folder), DATE)
    file = town.write("counts.csv", "count_id,route,day_type,riders\n1,7,Weekday,100\n2,7,Saturday,70\n")
    assert read_route_counts(file, today, complete({}), ReadLog()) == (("7", 100),)


def test_an_on_board_survey_is_asked_about_in_its_own_words(town):
    roles = "home", "origin", "destin", "stop_on", "stop_off"
    heading = "".join(f"{role}_lon,{role}_lat," for role in roles) + "unlinked_weight,linked_weight\n"
    text = heading + "".join("{},{},".format(*centre(zone)) for zone in (3, 0, 2, 1, 2)) + "20,10\n"
    with pytest.raises(InputError, match=r"on-board survey.*home: .*boarding stop: .*--origin-xy"):
        town.read(text)
    with pytest.raises(InputError, match=r"linked and unlinked.*--count"):
        town.read(text, origin_xy=["origin_lon", "origin_lat"])
    whole = town.read(text, origin_xy=["origin_lon", "origin_lat"], count="linked_weight")
    ride = town.read(text, origin_xy=["stop_on_lon", "stop_on_lat"], count="unlinked_weight")
    assert (flows(whole), flows(ride)) == ([("Acton", "Cook", 10)], [("Bruce", "Cook", 20)])
    by_zone = "home_zone,origin_zone,work_zone,dest_zone\nBruce,Acton,Bruce,Cook\n"
    assert flows(town.read(by_zone)) == [("Acton", "Cook", 1)]


def test_a_tntp_networks_links_are_one_way_and_avoid_zones(town):
    links = [(1, 4, 1), (4, 2, 1), (2, 5, 0), (4, 5, 10), (5, 3, 1), (3, 4, 2), (5, 1, 7), (5, 4, 3)]
    text = "<FIRST THRU NODE> 4\n<END OF METADATA>\n~ init_node term_node length ;\n"
    problem = town.read(
        **NUMBERED,
        distances=town.write("n.tntp", text + "".join(f"{a} {b} {t} ;\n" for a, b, t in links)),
    )
    named = town.read(
        **NUMBERED, distances=town.folder / "n.tntp", distance_columns=["init_node", "term_node", "length"]
    )
    assert (named.distance == problem.distance).all()
    assert problem.distance.tolist() == [[0, 2, 12], [7, 0, 1], [19, 3, 0]] and not problem.account.warnings


def test_emme_adds_increments_to_a_matrix_that_it_knows_by_name(town):
    text = 't matrices\na matrix=mf01 bus 0\n 1 2: 10\na matrix=mf02 car\n 1 2: 900\nm matrix=mf"bus" default=incr\n'
    problem = town.read(town.write("t.in", text + " 1 2: 5 3: 1\n"), "123", sheet="mf01")
    assert flows(problem) == [("1", "2", 15), ("1", "3", 1)]
    with pytest.raises(InputError, match="group of zones 'gb2'"):
        town.read(town.write("t.in", text + " 1 gb2: 5\n"), "123", sheet="mf01")


@pytest.mark.parametrize(
    ("system", "column", "values", "distances", "unit"),
    [
        ("KM", "DIRECTDIST", ("6,200km", "500m"), [6.2, 0.5], "km"),
        ("KM", "DIRECTDIST", ("6,200", "0,500"), [6.2, 0.5], "km"),
        ("MI", "DIRECTDIST", ("3.850", "1.000"), [3.85, 1], "miles"),
        ("MI", "DIRECTDIST", ("3.850mi", "2640ft"), [3.85, 0.5], "miles"),
        ("KM", "JRT", ("1h 5min 30s", "45s"), [65.5, 0.75], "min"),
    ],
)
def test_visums_units(town, system, column, values, distances, unit):
    text = f"$VISION\n$VERSION:VERSNR;FILETYPE;LANGUAGE;UNIT\n13.000;Att;ENG;{system}\n"
    text += f"$ODPAIR:FROMZONENO;TOZONENO;{column}\n1;2;{values[0]}\n2;3;{values[1]}\n"
    problem = town.read(**NUMBERED, distances=town.write("d.att", text))
    assert [problem.distance[0, 1], problem.distance[1, 2]] == pytest.approx(distances) and problem.unit == unit


def test_a_time_zone_keeps_its_meaning_in_any_letter_case(town):
    assert Operation(timezone="australia/SYDNEY").timezone == "Australia/Sydney"
    text = "origin,destination,time\nActon,Cook,2026-06-01T22:10:11Z\n"
    assert town.read(text, timezone="australia/sydney", hours=("08:00", "09:00")).account.used == 1


@pytest.mark.parametrize(
    ("file", "row", "message"),
    [("stops", "Total,,20,100", "100 cannot be a latitude"), ("stop_times", ",9,A,08:00:00,08:00:00,0,0", "trip_id")],
)
def test_a_stray_row_in_a_feeds_table_is_named(town, file, row, message):
    folder = Feed({"A": (10, 50), "B": (10.01, 50)}, every(30, "7", "AB", 5)).write(town.folder)
    town.write(f"{file}.txt", (folder / f"{file}.txt").read_text() + row)
    with pytest.raises(InputError, match=message):
        read_timetable(folder, DATE)


def test_kinds_of_day_that_are_codes_are_never_guessed(town):
    text = "origin,destination,day_type,avg_trips\nActon,Cook,{},100\nActon,Cook,{},40\nActon,Cook,Sat,20\n"
    assert town.read(text.format("Mon-Thu", "Fri"), days="weekdays").account.filtered == 20
    with pytest.raises(InputError, match="which days 'MTT' in 'day_type' stand for"):
        town.read(text.format("MTT", "Fri"), days="weekdays")
    with pytest.raises(InputError, match="They are averages"):
        town.read(text.format("W", "U"))


@pytest.mark.parametrize(
    ("heading", "message"),
    [
        ("weight,linked_weight", "linked and unlinked.*'weight' gives 306"),
        ("respondent_id,trips_per_week", "one trip a row gives 12"),
        ("rider_id,trip_frequency", "one trip a row gives 12"),
    ],
)
def test_a_surveys_other_likely_columns_are_asked_about(town, heading, message):
    with pytest.raises(InputError, match=message):
        town.read(riders(heading, [f"{20 + k},{k * k % 17 + 3}" for k in range(12)]))


def test_a_distance_called_d_is_not_a_links_end(town):
    links = town.write("links.csv", "from_stop;to_stop;d\n1;2;3\n2;3;1\n")
    network = read_network(town.read(**NUMBERED), links)
    assert sorted(map(tuple, network.links)) == [(0, 1), (1, 2)]
