"""What the readers tell the planner: codes, summaries for a board, and advice that names options."""

import re

import pytest

from tests.town import CLEAN
from tnd_core import InputError, read_network, read_problem
from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import complete, option_label
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.model.notice import ENCODING_GUESSED, ESTIMATED_TRIPS, LINKS_LEFT_OUT


def as_field(option):
    return f"‘{option_label(option)}’"


def with_code(notices, code):
    (notice,) = (notice for notice in notices if notice.code == code)
    return notice


def test_names_with_full_stops_come_whole(town):
    zones = town.write("zones.csv", "name,lon,lat\nA,149,-35\nB,149.1,-35\nSt. Kilda,149.2,-35\nNo. 5 Rd.,,\n")
    account = read_problem(zones, town.write("trips.csv", "from,to,trips\nA,B,5\n")).account
    assert account.notes == ("The design leaves out 1 zone with no trips to or from another zone: 'St. Kilda'.",)
    assert account.warnings == ("zones.csv: 'No. 5 Rd.' have no position and were left out.",)
    assert with_code(account.notices, "places-without-position").summary == (
        "The study leaves out 1 zone with no position."
    )


def test_braces_in_a_name_are_not_taken_for_an_option(town):
    problem = town.read("from,to,trips\nActon,Bruce,5\n", names=("Acton", "Bruce", "{crs}"))
    assert "'{crs}'" in with_code(problem.account.notices, "empty-zones").worded(as_field)


@pytest.mark.parametrize(
    ("code", "trips", "options"),
    [
        ("withheld-counts", CLEAN + "Cook,Acton,<5\n", {}),
        ("blank-numbers", CLEAN + "Cook,Acton,\n", {}),
        ("count-assumed", "from,to,zzq\nActon,Bruce,3\nCook,Bruce,4\n", {}),
        ("rows-are-destinations", "Exit,Acton,Bruce,Cook\nActon,0,1,2\nBruce,3,0,4\nCook,5,6,0\n", {}),
        ("years-added", "from,to,year,trips\nActon,Bruce,2019,3\nActon,Bruce,2020,4\n", {}),
        ("filter-matches-nothing", CLEAN, {"where": ["origin=Acton", "origin=Mars"]}),
        ("timezone-not-used", CLEAN, {"timezone": "Australia/Sydney"}),
        ("trips-dropped", CLEAN + "Mars,Acton,900\n", {}),
        (ENCODING_GUESSED, "from,to,trips,é\nActon,Bruce,3,\n".encode("cp1252"), {}),
    ],
)
def test_a_warning_has_a_summary_that_stands_alone(town, code, trips, options):
    notice = with_code(town.read(trips, **options).account.notices, code)
    assert notice.is_warning and re.fullmatch(r"[A-Z\d].*\.", notice.summary)
    assert not re.search(r"\.csv|\.geojson|--|[{}]| '", notice.summary)
    assert "--" not in notice.worded(as_field)


def test_links_left_out_are_counted_in_the_summary(town):
    log = ReadLog()
    links = town.write("links.csv", "from_stop,to_stop\ns0,s1\ns1,far\n")
    read_today(town.read(), links, complete({"stops": town.stops()}), log)
    notice = with_code(log.notices, LINKS_LEFT_OUT)
    assert notice.summary == "Links at 1 place outside every zone were left out."
    assert str(notice) == "links.csv: links were left out at 1 place outside every zone: 'far'."


def test_the_summary_of_an_estimate_says_how_alightings_were_scaled(town):
    ends = town.write("ends.csv", "zone,boardings,alightings\nActon,20,10\nBruce,20,10\nCook,20,10\n")
    notice = with_code(read_problem(town.zones(), trip_ends=ends).account.notices, ESTIMATED_TRIPS)
    assert "alightings were scaled by 2.000" in notice.summary and "decay" not in notice.summary


def test_a_warning_names_options_as_the_front_end_does(town):
    notice = with_code(town.read(CLEAN + "Cook,Acton,<5\n").account.notices, "withheld-counts")
    assert str(notice).endswith("To count each as another number, set --withheld.")
    assert notice.worded(as_field).endswith("To count each as another number, set ‘Count each withheld value as’.")


def test_a_question_names_options_as_the_front_end_does(town):
    with pytest.raises(ChoiceError, match="set --shape") as raised:
        town.read("a,b,c\nActon,x,y\nBruce,x,z\n")
    assert raised.value.worded(as_field).endswith("For taps or boardings, set ‘Shape of the trips’.")


def test_an_error_passes_on_the_advice_of_the_warnings_that_it_quotes(town):
    unknown = "from,to\nCafé,Crème\nCrème,Café\n".encode("cp1252")
    with pytest.raises(InputError, match="No trip could be placed") as in_trips:
        town.read(unknown)
    with pytest.raises(InputError, match="links no two zones") as in_links:
        read_network(town.read(), town.write("links.csv", unknown))
    for error in (in_trips.value, in_links.value):
        assert "was read as cp1252" in error.message and "--" not in error.message
        assert str(error).endswith("If names look wrong, set --encoding.")
        assert error.worded(as_field).endswith("If names look wrong, set ‘Text encoding’.")


def test_an_option_with_no_label_goes_by_its_name():
    assert option_label("date_order") == "Date order"
    assert option_label("crs") == "Coordinate system"
    assert option_label("demand") == option_label("trip_ends") == "Trips"
    assert option_label("one_trip_a_row") == "one trip a row"
