import zipfile

import pytest
import shapely

from tests.town import centre
from tnd_core import InputError, add_links, read_network, read_problem, solve


def named(network):
    return {"".join(sorted(network.problem.known.ids[zone][0] for zone in link)) for link in network.links}


def test_a_gtfs_feed_links_calls_in_turn(town):
    calls = ["1,s2,10,0,0", "1,s0,2,0,0", "1,s1,3,1,1", "2,s1,1,,", "2,far,2,,", "2,s3,3,,", "3,s3,1,,", "3,s2,2,,"]
    with zipfile.ZipFile(town.folder / "feed.zip", "w") as feed:
        feed.write(town.stops(), "feed/stops.txt")
        feed.writestr(
            "feed/stop_times.txt", "\n".join(["trip_id,stop_id,stop_sequence,pickup_type,drop_off_type", *calls])
        )
    problem = town.read()
    network = read_network(problem, town.folder / "feed.zip")
    assert named(network) == {"AC", "CD"} and network.uncarried_trips == 1237.5
    assert network.length_km == pytest.approx(problem.distance[0, 2] + problem.distance[2, 3])


def test_a_zone_with_no_trips_carries_services_through(town):
    problem = town.read("from,to,trips\nActon,Cook,10\n")
    network = read_network(problem, town.write("links.csv", "from;to\nActon;Döwner\ncook;Döwner\nCook;Mars\n"))
    assert named(network) == {"AD", "CD"} and network.uncarried_trips == 0
    assert network.passenger_km == pytest.approx(2 * problem.lower_bound, rel=1e-4)
    assert solve(problem).network.links == ((0, 1),) and named(add_links(network, 5)[-1]) == {"AC", "AD", "CD"}


def test_links_between_stops_go_to_point_zones_within_a_kilometre(town):
    zones = town.write("zones.csv", "name,lon,lat\nA,149.0,-35.305\nB,149.0365,-35.305\n")
    problem = read_problem(zones, town.write("trips.csv", "from,to\nA,B\n"))
    assert named(read_network(problem, town.write("links.csv", "from_stop,to_stop\ns0,s3\n"), stops=town.stops())) == {
        "AB"
    }
    with pytest.raises(InputError, match="links no two zones"):  # s1 is 1.4 km from A
        read_network(problem, town.write("links.csv", "from_stop,to_stop\ns1,s3\n"), stops=town.stops())


def test_a_route_line_links_the_zones_that_it_enters(town):
    lines = [
        shapely.LineString([centre(0), centre(2)]),
        shapely.LineString([centre(1), (149.015, -35.4), (149.035, -35.4), centre(3)]),
    ]
    town.frame(["straight", "round"]).set_geometry(lines, crs=4326).to_file(town.folder / "routes.shp")
    assert named(read_network(town.read(), town.folder / "routes.shp")) == {"AB", "BC", "BD"}
