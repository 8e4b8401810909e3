"""Feeds written from the GTFS reference, for the town of four zones."""

import zipfile

import pytest

from tests.town import centre
from tnd_core import InputError, Service, read_network, read_plan, read_problem
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.model.notice import notes_among, texts, warnings_among

WEEK = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
REPEATS = "trip_id,start_time,end_time,headway_secs\n"
TRIPS = {  # route, service, start, stops
    "early": ("bus", "weekday", "6:59:59", "s0 s1"),
    "first": ("bus", "weekday", "07:00:00", "s0 s1 s1 far s2"),
    "second": ("bus", "weekday", "08:59:59", "s0 s1 s2"),
    "late": ("bus", "weekday", "09:00:00", "s0 s1"),
    "owl": ("bus", "weekday", "25:30:00", "s1 s0"),
    "shuttle": ("rail", "weekday", "00:00:00", "s2 s3 s2"),
    "sunday": ("bus", "sunday", "08:00:00", "s0 s3"),
    "fair": ("bus", "fair", "08:00:00", "s1 s3"),
}


def feed(town, name="feed.zip", **changes):
    calls = [
        f"{trip},{start if k == 0 else ''},{stop},{k}"
        for trip, (*_, start, stops) in TRIPS.items()
        for k, stop in enumerate(stops.split())
    ]
    files = {
        "stops": town.stops().read_text(),
        "stop_times": "trip_id,departure_time,stop_id,stop_sequence\n" + "\n".join(reversed(calls)),
        "trips": "trip_id,route_id,service_id\n" + "".join(f"{t},{r},{s}\n" for t, (r, s, *_) in TRIPS.items()),
        "routes": "route_id,route_short_name,route_type\nbus,7,704\nrail,R,2\n",
        "calendar": WEEK + "weekday,1,1,1,1,1,0,0,20270301,20270328\nsunday,0,0,0,0,0,0,1,20270301,20270328\n",
        "calendar_dates": "service_id,date,exception_type\nfair,20270310,1\nweekday,20270308,2\n",
        "frequencies": "trip_id,start_time,end_time,headway_secs\nshuttle,06:00:00,08:00:00,600\n",
    }
    with zipfile.ZipFile(town.folder / name, "w") as archive:
        for file, text in (files | changes).items():
            if text is not None:
                archive.writestr(f"{file}.txt", text)
    return town.folder / name


def lines(plan):
    return {"".join(plan.problem.known.ids[zone][0] for zone in line.zones): line.headway for line in plan.lines}


def test_a_typical_weekdays_lines(town):
    plan = read_plan(town.read(), feed(town))
    assert lines(plan) == {"ABC": 60, "CDC": 20} and plan.names[0] == "7: Acton – Cook"
    assert all(line.one_way for line in plan.lines)


@pytest.mark.parametrize(
    ("options", "wanted"),
    [
        ({"service_date": "2027-03-10"}, {"ABC": 60, "CDC": 20, "BD": 120}),
        ({"service_date": "2027-03-07"}, {"AD": 120}),
        ({"service_date": "2027-03-02", "service_hours": ("01:00", "02:00")}, {"BA": 60}),
        ({"service_date": "2027-03-05", "service_hours": ("23:00", "02:00")}, {"BA": 180}),
        ({"route_types": ["rail"]}, {"CDC": 20}),
        ({"route_types": [3]}, {"ABC": 60}),
    ],
)
@pytest.mark.slow
def test_dates_hours_and_route_types(town, options, wanted):
    assert lines(read_plan(town.read(), feed(town), **options)) == wanted


def test_with_no_calendar_every_trip_counts(town):
    assert lines(read_plan(town.read(), feed(town, calendar=None, calendar_dates=None))).keys() == {
        "ABC",
        "CDC",
        "AD",
        "BD",
    }


def test_a_link_needs_a_tenth_of_the_days(town):
    log = ReadLog()
    assert read_today(town.read(), feed(town), complete({}), log).network.links == ((0, 1), (0, 3), (1, 2), (2, 3))
    assert (
        "under a tenth of their feed's days were left out, 1 in all: 'Bruce – Döwner'"
        in texts(notes_among(log.notices))[0]
    )
    assert read_network(town.read(), feed(town), service_date="2027-03-07").links == ((0, 3),)


@pytest.mark.parametrize(
    ("changes", "told"),
    [
        ({"calendar_dates": None}, "its calendar lacks the service 'fair'"),
        ({"frequencies": REPEATS + "Shuttle,6:00:00,8:00:00,600"}, "repeats 'Shuttle', which stop_times.txt lacks"),
    ],
)
def test_an_id_that_leads_nowhere_is_told(town, changes, told):
    log = ReadLog()
    read_today(town.read(), feed(town, **changes), complete({}), log)
    assert told in " ".join(texts(warnings_among(log.notices)))


def test_whole_numbers_as_a_data_frame_writes_them(town):
    calls = "trip_id,departure_time,stop_id,stop_sequence,pickup_type,drop_off_type\n"
    calls += "shuttle,0:00:00,s0,1.0,,\nshuttle,,s1,2.0,1.0,1.0\nshuttle,,s2,3.0,0.0,0.0\n"
    path = feed(
        town,
        stop_times=calls,
        routes="route_id,route_type\nrail,2.0\n",
        calendar=WEEK + "weekday,1.0,1.0,1.0,1.0,1.0,0.0,0.0,20270301.0,20270328.0\n",
        frequencies=REPEATS + "shuttle,6:00:00,9:00:00,600.0",
    )
    assert lines(read_plan(town.read(), path, route_types="rail")) == {"AC": 10}


def test_the_timetables_own_vehicles_and_speed(town):
    calls = (
        "trip_id,arrival_time,departure_time,stop_id,stop_sequence\nshuttle,0:00:00,0:00:00,s2,1\nshuttle,0:30:00,,s3,2"
    )
    problem = town.read()
    today = read_today(problem, feed(town, stop_times=calls), complete({}), ReadLog()).lines
    assert (today.running, today.speed_kmh) == pytest.approx((1.5, 2 * problem.distance[2, 3]), rel=1e-3)
    assert today.own_vehicles(Service(layover=0.5)) == 3


def test_feeds_whose_ids_clash_are_kept_apart_and_a_table_is_added(town):
    stops = "stop_id,stop_lon,stop_lat\n" + "".join(f"s{k},{centre(3 - k)[0]},{centre(0)[1]}\n" for k in range(4))
    files = [feed(town), feed(town, "other.zip", stops=stops), town.write("more.csv", "from,to\nActon,Cook\n")]
    assert lines(read_plan(town.read(), files)).keys() == {"ABC", "CDC", "DCB", "BAB"}
    assert (0, 2) in read_network(town.read(), files).links


def test_stations_named_by_their_platforms_codes(town):
    rows = "A,,North,,-35.2,149.1,1\nA1,11,North 1,A,-35.201,149.1,0\nA2,12,North 2,A,,,0\n"
    rows += "A2x,,,A2,,,4\nB,20,South,,-35.3,149.1,\n"
    stops = "stop_id,stop_code,stop_name,parent_station,stop_lat,stop_lon,location_type\n" + rows
    problem = read_problem(
        stops=feed(town, stops=stops), demand=town.write("t.csv", "from,to,trips\n12,20,5\n11,12,2\n")
    )
    assert (problem.known.ids, problem.account.used, problem.account.intrazonal) == (("11", "20"), 5, 2)


@pytest.mark.parametrize(
    ("changes", "options", "cause"),
    [
        ({}, {"service_date": "2030-01-01"}, "runs from 2027-03-01 to 2027-03-28. Choose"),
        ({}, {"route_types": "ferry"}, "no routes of the type 'ferry'.*'bus', 'rail'"),
        ({}, {"service_hours": ("12:00", "13:00")}, "no lines.*12:00 to 13:00"),
        ({"stops": "stop_id,stop_name,stop_lat,stop_lon\ns0,Main St, North,-35.3,149.0\n"}, {}, "'North' in stop_lat"),
        ({"calendar": WEEK + "weekday,1,1,1,1,1,0,0,1/3/2027,20270328"}, {}, "'1/3/2027' in start_date"),
        ({"stop_times": "trip_id,stop_id\nfirst,s0"}, {}, "no column 'stop_sequence'"),
        (
            {"stop_times": "trip_id,stop_id,stop_sequence,arrival_time\nfirst,s0,1,7:00 PM"},
            {},
            "'7:00 PM'.*a time like",
        ),
        (
            {"frequencies": "trip_id,start_time,end_time,headway_secs\nshuttle,6:00:00,8:00:00,0"},
            {},
            "'0' in headway_secs",
        ),
        ({"frequencies": REPEATS + "shuttle,6:00:00,8:00:00,1.200"}, {}, "'1.200' in headway_secs"),
        ({"stop_times": "trip_id,stop_id,stop_sequence\nfirst,s0,NaN"}, {}, "'NaN' in stop_sequence"),
    ],
)
@pytest.mark.slow
def test_faults_are_named(town, changes, options, cause):
    with pytest.raises(InputError, match=cause):
        read_plan(town.read(), feed(town, **changes), **options)
