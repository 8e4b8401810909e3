"""What transport models write, in the variants that their manuals give, for trips and distances alike."""

import h5py
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tnd_core import InputError

IDS = ("10", "20", "30")
VALUES = np.array([[2, 15, 6.5], [4, 0, 8], [1, 3, 0]])


def forms(values):
    pairs = [(a, b, value) for a, row in zip(IDS, values, strict=True) for b, value in zip(IDS, row, strict=True)]

    def listed(form, scale=1):
        return "".join(form.format(a, b, f"{value / scale:g}") for a, b, value in pairs)

    def rows(form, gap=" ", scale=1):
        return "".join(
            form.format(a, gap.join(f"{v / scale:g}" for v in row), f"{row.sum():g}")
            for a, row in zip(IDS, values, strict=True)
        )

    def by_origin(head, form):
        return "".join(
            head.format(a) + "".join(form.format(b, f"{v:g}") for o, b, v in pairs if o == a) + "\n" for a in IDS
        )

    return {
        "$VMR": "$VMR\n* mode\n4\n* from to\n7.00 8.00\n* factor\n2.00\n3\n10 20\n30\n" + rows("* {0}\n{1}\n", scale=2),
        "$VN": "$VN;Y5\n3\n10 20 30\n" + rows("{1}\n"),
        "$OMR": "$OMR;D2\n4\n0.00 24.00\n0.5\n" + listed("{} {} {}\n", 0.5),
        "$ON": "$ON\n" + listed("{}\t{}\t{}\n"),
        "attributes": "$VISION\n$VERSION:VERSNR\n12\n\n$ODBEZIEHUNG:VONBEZNR\tNACHBEZNR\tMATWERT(2)\n"
        + listed("{}\t{}\t{}\n"),
        "pasted": "3 x 3\t\t\t10\t20\t30\n\tName\t\ta\tb\tc\n\t\tSumme\t1\t2\t3\n" + rows("{0}\tx\t{2}\t{1}\n", "\t"),
        "EMME": "c Project\nt matrices\nd mf10\na matrix=mf10 name=pt default=0 descr=am\n"
        + by_origin(" {}", " {}:{}"),
        "EMME, a pair a line": "t matrices init\na matrix=mo01 x 0\n10 all: 4\na matrix=mf02 y 0\n"
        + listed("{} {} : {}\n"),
        "TNTP": "<NUMBER OF ZONES> 3\n<END OF METADATA>\n~ note\n" + by_origin("Origin \t{}\n", " {} :\t{};"),
        "spaces": "Morning\n      10  20  30\n" + rows("  {0}  {1}  \n"),
        "labels last": "10,20,30,zone\n" + rows("{1},{0}\n", ","),
    }


@pytest.mark.parametrize("form", forms(VALUES))
def test_each_form_gives_the_same_trips_and_distances(town, form):
    file = town.write("matrix.txt", forms(VALUES)[form].replace("\n", "\r\n"), "utf-16" if len(form) % 2 else "utf-8")
    problem, apart = town.read(file, IDS, distances=file), VALUES * (1 - np.eye(3))
    assert (problem.demand == apart).all() and (problem.distance == apart).all() and problem.account.intrazonal == 2


@settings(max_examples=10)
@given(
    st.lists(st.integers(1, 9999), min_size=9, max_size=9),
    st.sampled_from(sorted(set(forms(VALUES)) - {"labels last"})),
)
def test_the_account_balances(town, cells, form):
    values = np.reshape(cells, (3, 3)).astype(float)
    account = town.read(forms(values)[form], ("10", "20", "40")).account
    assert (account.read, account.used, account.dropped) == (
        values.sum(),
        values[0, 1] + values[1, 0],
        values.sum() - values[:2, :2].sum(),
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (forms(VALUES)["$VN"][:-3], "cut short"),
        (forms(VALUES)["$ON"] + "10 20 5\n", "from '10' to '20' twice"),
        (forms(VALUES)["EMME"] + "a matrix=mf11\n10 20: 1\n", "--sheet, from: 'mf10', 'mf11'"),
        ("%%MatrixMarket matrix coordinate\n3 3 1\n1 2 5\n", "Save it as OMX"),
    ],
)
@pytest.mark.slow
def test_faults_are_named(town, text, cause):
    with pytest.raises(InputError, match=cause):
        town.read(text, IDS)


def test_placeholders_among_distances_are_no_way(town):
    trips = "from,to\n10,30\n20,10\n"
    network = (
        "<END OF METADATA>\n~\tinit_node\tterm_node\tlength\t;\n\t10\t20\t4\t;\n\t20\t30\t5\t;\n\t10\t30\t99999\t;\n"
        "\t30\t10\t9\t;\n"
    )
    for text in (network, ",10,20,30\n10,0,4,1e20\n20,4,0,5\n30,NA,5,0\n"):
        problem = town.read(trips, IDS, distances=town.write("d.txt", text))
        assert problem.distance[0, 2] == 9 and "no way" in problem.account.warnings[0]
    real = town.write("metres.csv", "from,to,metres\n10,20,8000\n20,30,7000\n10,30,9999\n")
    assert town.read(trips, IDS, distances=real).distance[0, 2] == 9999


def test_omx_with_a_lookup_for_each_dimension_and_a_mark_for_missing(town):
    with h5py.File(town.folder / "m.omx", "w") as file:
        file.create_dataset("data/m", data=np.array([[5, 999.9], [7, 3]], np.float32)).attrs["NA"] = 999.9
        for dimension, ids in enumerate(([10, 20], [30, 10])):
            file.create_dataset(f"lookup/d{dimension}", data=ids).attrs["DIM"] = dimension
    assert town.read(town.folder / "m.omx", IDS).demand.tolist() == [[0, 0, 5], [3, 0, 7], [0, 0, 0]]


def test_a_short_row_is_named_but_a_triangle_is_not(town):
    assert "'10'" in town.read(";10;20;30\n10;0;5\n20;1;0;2\n30;1;2;0\n", IDS).account.warnings[0]
    assert "'20'" in town.read(";10;20;30\n10;0;5;1\n20;1;2\n30;1;2;0\n", IDS).account.warnings[0]
    assert not town.read(",10,20,30\n10,0\n20,1,0\n30,1,2,0\n", IDS).account.warnings
