"""Files as people really save them give the result of a clean file, or a message that names the cause."""

import bz2
import gzip
import io
import lzma
import zipfile

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.town import CLEAN, NAMES, TRIPS, flows
from tnd_core import InputError
from tnd_core.inputs.tables import archives

SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")
SPELLINGS = {
    "BOM": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 with no mark": CLEAN.encode("utf-16-be"),
    "Windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "DOS": CLEAN.encode("cp850"),
    "old Mac": CLEAN.replace("\n", "\r"),
    "mixed line ends": CLEAN.replace("\n", "\r\n", 2),
    "decimal commas": SEMICOLONS,
    "thousands points": SEMICOLONS.replace("1200", "1.200"),
    "thousands commas": CLEAN.replace("1200", '"1,200"'),
    "thousands spaces": SEMICOLONS.replace("1200", "1\u00a0200"),
    "sep line": "sep=;\n" + SEMICOLONS,
    "titles": "Trips by suburb, 2024\nAgency,Metro\n\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "stray spaces": CLEAN.replace(",", " , "),
    "letter case": CLEAN.upper(),
    "no accents": CLEAN.replace("ö", "o"),
    "split accents": CLEAN.replace("ö", "o\u0308"),
    "total": CLEAN + "Total,,1282.5\n",
    "unlabelled total": CLEAN + ",,1282.5\n",
    "subtotal": CLEAN + "Bruce,Total,37.5\n",
    "footnote": CLEAN + "Source: fare system\n",
    "repeated headings": CLEAN + CLEAN.splitlines()[0],
    "no headings": CLEAN.split("\n", 1)[1],
    "trailing commas": CLEAN.replace("\n", ",\n"),
    "line break in a cell": CLEAN.replace("trips\n", "trips,remark\n").replace("1200", '1200,"two\nlines"'),
    "gz": gzip.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "bz2": bz2.compress(CLEAN.encode(), 1),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
@pytest.mark.slow
def test_a_spelling_changes_nothing(town, spelling):
    problem = town.read(SPELLINGS[spelling])
    assert flows(problem) == TRIPS and problem.account.read == 1282.5


def test_workbooks_parquet_zips_and_several_files(town):
    table = pd.read_csv(io.StringIO(CLEAN))
    with pd.ExcelWriter(town.folder / "trips.xlsx") as book:
        pd.DataFrame({"About": ["Trips by suburb"]}).to_excel(book, sheet_name="Notes", index=False)
        table.to_excel(book, sheet_name="Trips", startrow=2, startcol=1, index=False)
    table[:2].to_parquet(town.folder / "first.parquet")
    rest = town.write("rest.csv", table[2:].to_csv(index=False))
    with zipfile.ZipFile(town.folder / "trips.zip", "w") as archive:
        for name, content in {"june/trips.csv": CLEAN, "readme.txt": "Hello", "__MACOSX/._trips.csv": "\0"}.items():
            archive.writestr(name, content)
    for demand in (town.folder / "trips.xlsx", [town.folder / "first.parquet", rest], town.folder / "trips.zip"):
        assert flows(town.read(demand)) == TRIPS


@pytest.mark.parametrize(
    ("names", "page"), [(("Łódź", "Kraków"), "cp1250"), (("Москва", "Тверь"), "cp1251"), (("罗湖", "福田"), "gbk")]
)
def test_the_zones_names_settle_a_code_page(town, names, page):
    assert flows(town.read(f"from,to,trips\n{names[0]},{names[1]},3\n".encode(page), names)) == [(*names, 3)]


def test_a_code_page_is_noticed_far_down_a_file(town):
    trips = "origin,destination\n" + "Acton,Bruce\n" * 200_000 + "Cook,Döwner\n"
    assert flows(town.read(trips.encode("cp1252"))) == [("Acton", "Bruce", 200_000), ("Cook", "Döwner", 1)]


def test_an_ambiguous_number_is_asked_about(town):
    trips = "origin;destination;trips\nActon;Bruce;1.234\nBruce;Cook;12\n"
    with pytest.raises(InputError, match=r"'1\.234' can be read two ways.*--decimal"):
        town.read(trips)
    assert [town.read(trips, decimal=mark).demand[0, 1] for mark in ("point", "comma")] == [1.234, 1234]


def test_quotes_and_wildcards_stay_data(town):
    names = ("O'Malley", "x'); DROP TABLE t0; --")
    trips = town.write(
        "it's [1].csv", f'"a""b",c\'d,"n;""",k\n{names[0]},{names[1]},2,o\'k\n{names[1]},{names[0]},9,no\n'
    )
    town.write("it's 1.csv", CLEAN)
    problem = town.read(trips, names, origin='a"b', destination="c'd", count='n;"', where="k=o'k")
    assert flows(problem) == [(*names, 2)]


@pytest.mark.parametrize(
    ("trips", "options", "cause"),
    [
        ("", {}, "trips.csv is empty"),
        (b"\x89PNG\r\n\x1a\n" + bytes(range(256)), {}, "trips.csv is not a table"),
        (b"PK\x03\x04 half a zip", {}, "trips.csv cannot be unpacked"),
        ("origin,destination,trips\n", {}, "trips.csv has headings but no rows"),
        (CLEAN, {"count": "bus"}, "trips.csv has no 'bus'.*'origin', 'destination', 'trips'"),
        (CLEAN.replace(",7", ",-7"), {}, r"trips.csv: '-7' \('trips', data row 3\) is negative.*Correct it"),
        (CLEAN.replace(",7", ",seven"), {}, r"trips.csv: 'seven' \('trips', data row 3\) is not a number"),
        (CLEAN.replace(",7", ",inf"), {}, "'inf'.*not a number"),
        (CLEAN.replace("1200", "1,200"), {}, "trips.csv, row 2: there are 4 cells under 3 headings"),
        (CLEAN.replace("Cook,D", '"Cook,D'), {}, "trips.csv, line 5: a quotation mark"),
        ("origin,destination,trips\nX,Y,1\n", {}, "trips.csv has 'X', 'Y', but zones.geojson has 'Acton'"),
        ("origin,destination,trips\nCook,Cook,1\n", {}, "starts and ends in the same zone"),
        ("origin,destination,bus,rail\nActon,Cook,1,2\n", {}, "--count, from: .*'bus', 'rail'"),
        (CLEAN, {"where": "origin=Mars"}, "filters keep none.*'Acton'"),
        (CLEAN, {"orign": "origin"}, "no option 'orign'.*'origin'"),
    ],
)
def test_bad_input_names_the_file_the_cause_and_the_remedy(town, trips, options, cause):
    with pytest.raises(InputError, match=cause):
        town.read(trips, **options)


def test_limits_are_refused_clearly(town, monkeypatch):
    monkeypatch.setattr(archives, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match=r"unpacked, holds over .* GB, which is the limit"):
        town.read(gzip.compress(CLEAN.encode() * 100))
    monkeypatch.setattr("tnd_core.inputs.places.zones_and_stops.MAX_ZONES", 3)
    with pytest.raises(InputError, match="4 zones, and the limit is 3"):
        town.read()


LABELS = st.sampled_from([*NAMES, "Nowhere", ""])
ROWS = st.lists(st.tuples(LABELS, LABELS, st.floats(0, 1e4), st.booleans()), max_size=25)


@given(ROWS, st.randoms(), st.sampled_from(",;\t"), st.sampled_from(["utf-8", "utf-16", "cp1252"]))
@settings(max_examples=25)
@pytest.mark.slow
def test_the_account_balances_whatever_the_order_and_spelling(town, rows, random, delimiter, encoding):
    rows = [("Acton", "Bruce", 1.25, True), *rows]
    sums = dict.fromkeys(("used", "intrazonal", "filtered", "dropped"), 0.0)
    for a, b, trips, keep in rows:
        dropped = a not in NAMES or b not in NAMES
        sums["filtered" if not keep else "dropped" if dropped else "intrazonal" if a == b else "used"] += trips

    def read(rows, delimiter, encoding):
        text = "".join(delimiter.join(map(str, row)) + "\n" for row in [("from", "to", "trips", "keep"), *rows])
        return town.read((text.replace(".", ",") if delimiter == ";" else text).encode(encoding), where={"keep": True})

    clean, other = read(rows, ",", "utf-8"), read(random.sample(rows, len(rows)), delimiter, encoding)
    assert clean.account.totals() == pytest.approx({"read": sum(sums.values()), **sums}, abs=1e-9)
    assert clean.account.totals() == other.account.totals() and flows(clean) == flows(other)
