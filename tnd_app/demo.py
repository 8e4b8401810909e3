"""The demo city."""

from dataclasses import replace
from functools import cache

from tnd_app.paths import ROOT
from tnd_core import Problem, read_problem

NAME = "Canberra (demo)"
ZONES, TRIPS, RECORDS = (ROOT / "data" / name for name in ("suburbs.shp", "trips.csv", "smart_card_sample.csv"))
CREDIT = (
    "Suburbs from GeoNames (CC BY 4.0) and Matthew Proctor's postcode list; boardings from ACT Government open data."
)


def as_demo(problem: Problem) -> Problem:
    account = replace(problem.account, synthetic=True, notes=(*problem.account.notes, CREDIT))
    return Problem(problem.known, problem.demand, unit=problem.unit, account=account)


@cache
def demo_problem() -> Problem:
    return as_demo(read_problem(ZONES, TRIPS))
