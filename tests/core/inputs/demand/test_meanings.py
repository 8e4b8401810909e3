"""A second file of each kind in tests/cases, where a guess could change the total."""

import io
import zipfile
from datetime import timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.town import CLEAN, NAMES, TRIPS, centre, flows
from tnd_core import InputError, read_problem
from tnd_core.inputs.options import complete
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.tables.sheets.error_cells import error_cells

PAIRS = [(a, b) for a in NAMES for b in NAMES if a != b]


def table(heading, rows):
    return heading + "\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)


def test_a_band_of_time_is_no_record(town):
    rows = [("06:30:00", "08:59:59", *trip) for trip in TRIPS]
    assert flows(town.read(table("band_start,band_end,from,to,quantity", rows))) == TRIPS


@pytest.mark.parametrize("weight", ["FE_VIA", "zzq"])
def test_a_surveys_weight_is_asked_about_with_each_total(town, weight):
    rows = [(a, b, 1 + k % 2, 20 + k) for k, (a, b) in enumerate(PAIRS)]
    with pytest.raises(InputError, match=f"'riders' gives 18; '{weight}' gives 306; one trip a row gives 12"):
        town.read(table(f"from,to,riders,{weight}", rows))


def test_readings_that_agree_ask_nothing(town):
    assert flows(town.read(table("from,to,trips,passengers", [(*trip, trip[2]) for trip in TRIPS]))) == TRIPS


def modes(whole):
    counts = np.random.default_rng(0).integers(5, 90, (len(PAIRS), 3))
    rows = [
        (*pair, mode, n)
        for pair, row in zip(PAIRS, counts, strict=True)
        for mode, n in zip(("Bus", "Tram", "Ferry"), row, strict=True)
    ]
    return rows + [(*pair, whole, row.sum()) for pair, row in zip(PAIRS, counts, strict=True)], counts.sum()


def test_a_category_that_sums_the_others_is_told_by_its_sums(town):
    rows, total = modes("Ensemble")
    assert town.read(table("from,to,mode,trips", rows)).account.read == total
    text = table("from,to,mode,trips", modes("Kokku")[0])
    with pytest.raises(InputError, match=f"'Kokku'.* give {2 * total:,} trips, and the rest alone {total:,}.*--where"):
        town.read(text)
    assert town.read(text, where="mode=Kokku").account.used == total
    assert town.read(CLEAN + "Celkem,,1282.5\n").account.read == 1282.5


def test_rows_of_exits_are_alightings(town):
    ons, offs = [10, 20, 30, 40], [40, 30, 20, 10]
    wide = read_problem(
        town.zones(), trip_ends=town.write("w.csv", table("zone,ons,offs", zip(NAMES, ons, offs, strict=True)))
    )

    def long(on, off, **options):
        rows = [
            (zone, kind, n) for kind, counts in ((on, ons), (off, offs)) for zone, n in zip(NAMES, counts, strict=True)
        ]
        return read_problem(town.zones(), trip_ends=town.write("l.csv", table("zone,kind,passengers", rows)), **options)

    assert flows(long("Boarding", "Alighting")) == flows(long("Nouse", "Poistu", tap_on="kind=Nouse")) == flows(wide)
    with pytest.raises(InputError, match=r"'Nouse' 100 and 'Poistu' 100.*--tap-on"):
        long("Nouse", "Poistu")
    with pytest.raises(InputError, match=r"'linha' gives 1,600.*--boardings"):
        read_problem(
            town.zones(), trip_ends=town.write("r.csv", table("zone,linha", [(zone, 200) for zone in NAMES * 2]))
        )


def test_withheld_counts(town):
    text = CLEAN + "Acton,Cook,Less than 50\nCook,Acton,≤10\nCook,Bruce,[c]\n"
    account = town.read(text.replace("30.5", "30")).account
    assert (account.read, account.withheld) == (1282, 3) and "2 with a bound could add up to 59" in account.warnings[0]
    assert town.read(",Acton,Bruce\nActon,-,<5\nBruce,12,-\n", withheld=2).account.read == 14
    with pytest.raises(InputError, match="is negative"):
        town.read(CLEAN + "Acton,Cook,-5\n")


def test_an_origin_is_filled_down_only_where_the_layout_proves_it(town):
    rows = [(a * (k % 3 == 0), b, 5) for k, (a, b) in enumerate(PAIRS)]
    assert flows(town.read(table("from,to,trips", rows))) == [(*pair, 5) for pair in PAIRS]
    for more in (("Acton", "Acton", 5), ("", "Cook", 5)):  # an origin twice; a destination twice in a group
        assert town.read(table("from,to,trips", [*rows, more])).account.dropped >= 40


def workbook(rows):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet, hours = book.add_worksheet(), book.add_format({"num_format": "[h]:mm"})
        for (r, c), cell in np.ndenumerate(np.array(rows, object)):
            if str(cell).startswith("#"):
                sheet.write_formula(r + 2, c + 1, "=NA()", None, cell)
            else:
                sheet.write(r + 2, c + 1, cell, hours if isinstance(cell, timedelta) else None)
    return buffer.getvalue()


def test_a_workbooks_errors_and_late_hours(town):
    with pytest.raises(InputError, match=r"'#REF!' \('trips', data row 2\) is an error in the spreadsheet"):
        town.read(workbook([("from", "to", "trips"), TRIPS[0], ("Cook", "Acton", "#REF!"), TRIPS[2]]))
    rows = [(timedelta(hours=23 + k), *trip) for k, trip in enumerate(TRIPS)]
    assert flows(town.read(workbook([("time", "from", "to", "trips"), *rows]), hours=("00:00", "02:00"))) == TRIPS[1:3]


@pytest.mark.parametrize("name", ["errors.xls", "errors.ods"])
def test_errors_in_other_kinds_of_workbook(town, name):
    path = Path(__file__).with_name("workbooks") / name  # saved by LibreOffice, with a matrix from B3
    assert list(error_cells(path, "Trips")) == [((5, 2), "#DIV/0!"), ((5, 3), "#DIV/0!")]
    with pytest.raises(InputError, match="#DIV/0!"):
        town.read(path.read_bytes())


def test_times_in_utc(town):
    text = "date,time,from,to\n2024-06-02,22:30,Acton,Bruce\n2024-06-03,08:00,Cook,Bruce\n"
    options = {"timezone": "Australia/Sydney", "days": "mon", "hours": ("08:00", "09:00")}
    plain, converted = town.read(text, **options), town.read(text, times_in_utc=True, **options)
    assert (flows(plain), flows(converted)) == ([("Cook", "Bruce", 1)], [("Acton", "Bruce", 1)])
    assert "did nothing" in plain.account.warnings[0] and not converted.account.warnings
    marked = "time,from,to\n2024-06-02T18:30-04:00,Acton,Bruce\n2024-06-03T08:00-04:00,Cook,Bruce\n"
    assert flows(town.read(marked, **options)) == flows(converted)


def test_partitions_are_columns(town):
    frame = pd.DataFrame(TRIPS, columns=["origin", "destination", "trips"]).assign(year=2024)
    frame.to_parquet(town.folder / "set", partition_cols=["year", "origin"])
    assert flows(town.read(town.folder / "set")) == TRIPS


def test_deflate64_says_to_unzip_first(town):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("trips.csv", CLEAN)
        archive.filelist[0].compress_type = 9
    with pytest.raises(InputError, match="Unzip it first"):
        town.read(buffer.getvalue())


TAPS = st.lists(st.tuples(st.sampled_from("abc"), st.integers(0, 60), st.integers(0, 4), st.booleans()), max_size=30)


@settings(max_examples=12)
@given(TAPS, st.booleans())
def test_taps_on_are_chained_as_a_loop_would(town, taps, by_position):
    taps = [("z", 8, 0, True), ("z", 17, 1, True), *taps]
    places, days, wanted = [*NAMES, "Nowhere"], {}, np.zeros((6, 6))
    for card, hour, place, kept in sorted(taps, key=lambda tap: tap[1]):
        days.setdefault((card, (hour - 4) // 24), []).append((place, kept))
    for day in days.values():
        for (place, kept), (end, _) in zip(day, day[1:] + day[:1], strict=True):
            wanted[place, end if len(day) > 1 else 5] += kept
    rows = [
        (card, f"2024-03-0{1 + hour // 24}", hour % 24, *(centre(place) if by_position else [places[place]]), kept)
        for card, hour, place, kept in taps
    ]
    text = table(f"card_id,date,hour,{'lon,lat' if by_position else 'stop'},paid", rows)
    problem = town.read(text, shape="taps-on", where="paid=True", keep_empty_zones=True)
    account = problem.account
    assert (problem.demand == wanted[:4, :4] * (1 - np.eye(4))).all() and account.estimated
    assert (account.read, account.dropped) == (len(taps), wanted.sum() - wanted[:4, :4].sum())
    assert account.read == account.used + account.intrazonal + account.filtered + account.dropped


def test_taps_in_pairs_with_unknown_marks_are_not_chained(town):
    rows = [
        (f"c{k}", f"2024-03-01 {7 + 3 * leg:02}:00:00", NAMES[(k + leg) % 4], "EA"[leg])
        for k in range(9)
        for leg in (0, 1)
    ]
    with pytest.raises(InputError, match="--tap-on"):
        town.read(table("card,time,stop,art", rows))


def test_first_rows_have_their_roles_and_no_card_numbers(town):
    rows, log = [(*trip, 4111222233334440 + k, f"A1B2C3D{k}") for k, trip in enumerate(TRIPS)], ReadLog()
    read_logged(town.zones(), town.write("t.csv", table("from,to,trips,x,medium", rows)), complete({}), log)
    assert log.first_rows["t.csv"].rows[0] == ["Acton", "Bruce", "1200", "(hidden)", "(hidden)"]
    assert log.roles["t.csv"].items() >= {"from": "origin", "to": "destination", "trips": "count"}.items()


@pytest.mark.parametrize(("heading", "other"), [("kind", "Percent"), ("measure", "Minutes")])
def test_rows_of_another_measure_are_not_added(town, heading, other):
    text = f"from,to,{heading},value\n1,2,Number,120\n1,2,{other},60\n3,2,Number,80\n3,2,{other},40\n"
    with pytest.raises(InputError, match=r"may measure something other than trips\. All rows give 300"):
        town.read(text, "123")
    assert town.read(text, "123", where=f"{heading}=Number").account.used == 200


def test_doubtful_sums_are_warned_of(town):
    years = "from,to,year,trips\n1,2,2016,100\n1,2,2021,110\n3,2,2016,80\n3,2,2021,130\n"
    assert "'2016', '2021'" in town.read(years, "123").account.warnings[0].replace(" and", ",")
    assert "'linha' was taken" in town.read("from,to,linha\n1,2,300\n3,2,12\n", "123").account.warnings[0]
    assert not town.read("from,to,OBS_VALUE\n1,2,300\n3,2,12\n", "123").account.warnings


def test_a_list_whose_first_origin_is_blank_is_no_matrix(town):
    text = "from,to,mode,trips\n,20,Bus,10\n10,20,Rail,4\n20,30,Bus,1200\n30,10,Rail,7\n"
    assert town.read(text, ("10", "20", "30")).demand.tolist() == [[0, 4, 0], [0, 0, 1200], [7, 0, 0]]
