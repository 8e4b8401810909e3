import pytest

from tests.town import CLEAN, TRIPS, flows
from tnd_core import InputError, read_problem


def test_numbers_match_however_they_are_written_and_sort_by_value(town):
    problem = town.read("o,d,trips\n007,10.0,1\n7.0,2,2\n-2,7,4\n", names=[10, 7, 2])
    assert problem.zone_ids == ("2", "7", "10") and flows(problem) == [("7", "10", 1), ("7", "2", 2)]


def test_exact_ids_come_first_and_a_loose_match_must_be_the_only_one(town):
    problem = town.read("o,d,trips\n007,7,1\nNA,7,2\n07,NA,4\n", names=["7", "007", "NA"])
    assert flows(problem) == [("007", "7", 1), ("NA", "7", 2)]
    assert [(entry.id, entry.trips, set(entry.likely)) for entry in problem.account.unmatched] == [
        ("07", 4, {"7", "007"})
    ]


def test_dropped_trips_are_told_by_cause_and_warned_of(town):
    account = town.read(CLEAN + "Brucee,Cook,100\nCook,,20\n,,3\nMars,Mars,1\n").account
    assert [(cause.cause, cause.trips, cause.examples) for cause in account.causes] == [
        ("unknown id", 104, ("Brucee", "(blank)", "Mars")),
        ("no destination", 20, ("from Cook",)),
    ]
    assert account.unmatched[0].likely == ("Bruce",) and account.warnings[0].startswith(
        "8.8% of the trips were dropped"
    )
    assert town.read(CLEAN + "Brucee,Cook,60\n").account.warnings == ()


@pytest.mark.parametrize("heading", ["", "alias,zone\n"])
def test_aliases_settle_what_does_not_match(town, heading):
    aliases = town.write("aliases.csv", heading + "Town centre,Bruce\n")
    assert flows(town.read(CLEAN.replace("Bruce", "Town centre"), aliases=aliases)) == TRIPS


def test_zones_with_no_trips_are_named_and_come_last(town):
    trips = "o,d,trips\nBruce,Döwner,5\nCook,Cook,1\n"
    problem = town.read(trips)
    assert (problem.zone_ids, problem.empty_zone_ids) == (("Bruce", "Döwner"), ("Acton", "Cook"))
    assert "'Acton', 'Cook'" in problem.account.notes[-1] and town.read(trips, keep_empty_zones=True).zones == 4


def test_a_row_counter_is_never_taken_for_the_ids(town):
    zones = town.write("zones.csv", "OBJECTID,name,lon,lat\n1,A,149,-35\n2,B,149.1,-35\n")
    trips = town.write("trips.csv", "from,to,trips\n1,2,5\n")
    with pytest.raises(InputError, match="--zone-id"):
        read_problem(zones, trips)
    assert flows(read_problem(zones, trips, zone_id="OBJECTID")) == [("1", "2", 5)]


@pytest.mark.parametrize(
    ("column", "read"), [("Total trips", 9), ("Fahrgäste", None), ("fare", 3), ("passenger_age", 3), ("route", 3)]
)
def test_a_count_is_guessed_only_where_it_is_plain(town, column, read):
    trips = f"from,to,{column}\nActon,Bruce,2\nActon,Bruce,3\nCook,Bruce,4\n"
    if read is None:
        with pytest.raises(InputError, match="--one-trip-a-row"):
            town.read(trips)
    else:
        assert town.read(trips).account.read == read


def test_two_id_columns_that_both_fit_are_asked_about(town):
    zones = town.write("zones.csv", "old,new,lon,lat\n1,2,149,-35\n2,3,149.1,-35\n3,1,149.2,-35\n")
    trips = town.write("trips.csv", "from,to,trips\n1,2,5\n2,3,5\n")
    with pytest.raises(InputError, match="--zone-id, from: 'old', 'new'"):
        read_problem(zones, trips)
    assert "zone_id" not in read_problem(zones, trips, zone_id="NEW").account.guesses
