"""What the tags of OpenStreetMap, and the columns of a city's own centre lines, mean for a bus."""

import re
import shutil
import zlib

import pytest

from tests.core.inputs.supply.test_streets import NORTH, A, D, gis, km, osm
from tnd_core import InputError, read_problem
from tnd_core.inputs.supply.streets import osm_pbf

TRIPS = "origin,destination,trips\nActon,Döwner,1\n"
DIRECT, ROUND = km(A, D), km(A, NORTH, D)
BOTH, FORWARD, BACKWARD, NEITHER = [DIRECT, DIRECT], [DIRECT, ROUND], [ROUND, DIRECT], [ROUND, ROUND]


def there_and_back(town, streets, **options):
    distance = town.read(TRIPS, streets=streets, **options).distance
    return pytest.approx([distance[0, 1], distance[1, 0]])


@pytest.mark.parametrize(
    ("tags", "ways"),
    [
        ({"access": "no", "psv": "yes"}, BOTH),
        ({"psv": "yes", "bus": "no"}, NEITHER),
        ({"access": "yes", "vehicle": "private"}, NEITHER),
        ({"vehicle": "no", "motor_vehicle": "permissive"}, BOTH),
        ({"highway": "pedestrian"}, NEITHER),
        ({"highway": "pedestrian", "psv": "designated"}, BOTH),
        ({"oneway:bus": "yes"}, FORWARD),
        ({"oneway": "yes", "oneway:bus": "-1"}, BACKWARD),
        ({"oneway": "yes", "oneway:psv": "no", "oneway:bus": "yes"}, FORWARD),
        ({"oneway": "yes", "busway:left": "opposite_lane"}, BOTH),
        ({"oneway": "yes", "lanes:bus:backward": "1"}, BOTH),
        ({"oneway": "yes", "lanes:bus:backward": "0", "busway": "lane"}, FORWARD),
    ],
)
def test_the_most_specific_tag_decides(town, tags, ways):
    assert there_and_back(town, osm(town, [([A, D], tags), ([A, NORTH, D], {})])) == ways


def test_ways_before_their_nodes_a_missing_node_and_a_ferry(town):
    ferry = [A, D], {"highway": "", "route": "ferry"}
    text = osm(town, [([A, NORTH, D], {}), ferry, ([A, (149.02, -35.31), D], {})]).read_text()
    nodes = re.findall("<node.*\n", text)
    text = re.sub("<node.*\n", "", text).replace("</osm>", "".join(nodes[:-1]) + "</osm>")
    assert there_and_back(town, file := town.write("late.osm", text)) == NEITHER
    assert "3 km (ferries)" in " ".join(town.read(TRIPS, streets=file).account.notes)
    with pytest.raises(InputError, match="not their nodes"):
        town.read(TRIPS, streets=town.write("bare.osm", re.sub("<node.*\n", "", text)))


@pytest.mark.slow
def test_an_extract_is_read_whatever_its_folder_and_the_order_of_its_blocks(real, tmp_path):
    source, folder = real / "sao_paulo/centre.osm.pbf", tmp_path / "Look!"
    folder.mkdir()
    content, blocks = source.read_bytes(), []
    while content:
        length = 4 + int.from_bytes(content[:4])
        length += int.from_bytes(osm_pbf._fields(content[4:length])[3])
        blocks.append(content[:length])
        content = content[length:]
    header = b"\x22\x0eOsmSchema-V0.6\x22\x0aDenseNodes"  # which does not claim to be sorted
    blob = bytes([0x10, len(header), 0x1A, len(zlib.compress(header))]) + zlib.compress(header)
    first = b"\0\0\0\x0d\x0a\x09OSMHeader\x18" + bytes([len(blob)]) + blob
    (folder / "turned.osm.pbf").write_bytes(b"".join([first, *blocks[:0:-1]]))
    city = real / "sao_paulo/centre_zones.csv", real / "sao_paulo/Collective_transport_trips.xlsx"
    files = source, shutil.copy(source, folder), folder / "turned.osm.pbf"
    assert len({round(read_problem(*city, streets=file).lower_bound) for file in files}) == 1


@pytest.mark.parametrize(
    ("columns", "ways"),
    [
        ({"KIND_DESC": ["Major Railway", "Local"]}, NEITHER),
        ({"type": ["1", "1"], "SUBTYPE": ["Multi-use trail", "Collector"]}, NEITHER),
        ({"MTFCC": ["S1820", "S1400"]}, NEITHER),
        ({"ST_TYPE": ["Trail", "Ave"], "STREET": ["River Road", "Creek Street"]}, BOTH),
        ({"Einbahnstr": ["ja", "nein"]}, FORWARD),
        ({"TRAFFIC_DIR": ["Negative", "Both"]}, BACKWARD),
        ({"code": ["TF", "B"]}, BACKWARD),
        ({"DIR": ["N", "SW"]}, BOTH),
        ({"ONEWAY": ["Closed", "B"]}, NEITHER),
        ({"highway": ["['residential', 'footway']", "residential"]}, NEITHER),
        ({"highway": ["residential"] * 2, "access": ["['yes', 'private']", ""]}, NEITHER),
    ],
)
def test_a_citys_own_columns(town, columns, ways):
    lines, padded = [[A, D], *[[A, NORTH, D]] * 5], {name: [a, *[b] * 5] for name, (a, b) in columns.items()}
    assert there_and_back(town, gis(town, lines, **padded)) == ways


def test_a_column_that_may_give_directions_is_asked_about(town):
    file = gis(town, [[A, D], [A, NORTH, D], [A, NORTH]], SV=[-1, 0, 1])
    with pytest.raises(InputError, match=r"'SV' may say which streets are one-way.*--street-direction"):
        town.read(TRIPS, streets=file)
    assert there_and_back(town, file, street_direction="SV") == BACKWARD
    account = town.read(TRIPS, streets=file, street_direction="SV").account
    assert any("1 of 3 lines have -1 in 'SV'" in note for note in account.notes)
