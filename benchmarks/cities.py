"""The real cities that tests and benchmarks use. They live outside the project and may be absent."""

import csv
import os
from functools import cache
from pathlib import Path

import numpy as np

from tnd_core import Line, Network, Plan, Problem, Service, read_network, read_problem, solve

DATA = Path(os.environ.get("TND_CITIES", Path(__file__).resolve().parents[2] / "shared" / "data"))

FILES = {
    "leeds": ("leeds/leeds_msoa.geojson", "leeds/leeds_od.csv", {"count": "bus"}),
    "singapore": (
        "singapore/MP14_SUBZONE_WEB_PL.shp",
        "singapore/OD2_202001_weekday.csv.xz",
        {"count": "sum_weekday"},
    ),
    "bogota": (
        "bogota/TAZ_Bogota_TEMP.shp",
        "bogota/DataReal.csv",
        {"count": ["TPCySITP", "Transmilenio", "ALIMENTADOR"]},
    ),
    "sao_paulo": ("sao_paulo/zones_2017.geojson", "sao_paulo/Collective_transport_trips.xlsx", {}),
    "bart": (
        "bart/stations.csv",
        "bart/Ridership_201810.xlsx",
        {"sheet": "Avg Weekday OD", "rows_are": "destinations"},
    ),
    "sioux_falls": ("sioux_falls/sioux_falls_zones.geojson", "sioux_falls/sioux_falls_demand.omx", {}),
}


@cache
def expected() -> dict[str, dict[str, str]]:
    """Each case's right results, as a separate program computed them. Empty where the cities are absent."""
    if not (DATA / "expected.csv").exists():
        return {}
    with (DATA / "expected.csv").open(encoding="utf-8") as file:
        return {row["case"]: row for row in csv.DictReader(file)}


@cache
def city(case: str) -> Problem:
    if case in FILES:
        zones, demand, options = FILES[case]
        return read_problem(DATA / zones, DATA / demand, **options)
    if case == "canberra":
        return read_problem(DATA / "canberra/act_divisions_mga55.shp", trip_ends=DATA / "canberra/suburb_totals.csv")
    if (DATA / f"ocst/{case}.txt").exists():
        zones, *values = (DATA / f"ocst/{case}.txt").read_text().split()
        return Problem(*np.array(values, float).reshape(2, int(zones), int(zones)))
    nodes, demand, links = (DATA / f"route_design/{case}_{part}.txt" for part in ("nodes", "demand", "links"))
    return read_problem(nodes, demand, distances=links, keep_empty_zones=True)


@cache
def links(case: str) -> Network:
    """The links that a case's lines may use: a benchmark's own, BART's of today, or else the tree."""
    if case == "bart":
        return read_network(city(case), DATA / "bart/bart_gtfs_2018.zip")
    if (own := DATA / f"route_design/{case}_links.txt").exists():
        return read_network(city(case), own)
    return solve(city(case)).network


def arbex_plan(service: Service) -> Plan:
    """Arbex and da Cunha's (2015) lines for mandl1, with their vehicles an hour."""
    lines = {
        **{"1-2-3-6-8-10-11-13": 10.91, "9-15-7-10-11-12": 8.44, "7-15-8-6-3-2-4-5": 6.67, "2-4-6-8-10-11-13-14": 9.31},
        **{"13-14-10-8-6-3-2-4": 8.57, "1-2-5-4-12": 3.21, "11-10-7-15-6-3-2-1": 13, "5-4-6-8-10-11": 11.74},
        **{"13-11-12-4-5-2-1": 3.49, "9-15-8-6-3-2-4-12": 4},
    }
    return Plan(city("mandl1"), [Line(zones.split("-"), 60 / hourly) for zones, hourly in lines.items()], service)
