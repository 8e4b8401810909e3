"""The demo city."""

from dataclasses import replace
from functools import cache

from tnd_app.paths import ROOT
from tnd_app.workspace.workspace import Workspace
from tnd_core import Problem, Service, Study, read_problem
from tnd_core.inputs.options import complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.todays_network import read_today

NAME, TRIPS_NAME = "Canberra (demo)", "Synthetic trips"
ZONES, TRIPS, RECORDS = (ROOT / "data" / name for name in ("suburbs.shp", "trips.csv", "smart_card_sample.csv"))
TIMETABLE = ROOT / "data" / "synthetic_timetable.zip"
SYNTHETIC = "The timetable is synthetic: made up for the demo, and not Canberra's real one."
TRIP_HOURS = 250  # its total is that of a month
CREDIT = (
    "Suburbs from GeoNames (CC BY 4.0) and Matthew Proctor's postcode list; boardings from ACT Government open data."
)


def as_demo(problem: Problem) -> Problem:
    account = replace(problem.account, synthetic=True, notes=(*problem.account.notes, CREDIT))
    return Problem(problem.known, problem.demand, unit=problem.unit, account=account)


def demo_workspace() -> Workspace:
    return Workspace.of(Study(demo_problem(), NAME, trips_name=TRIPS_NAME, service=Service(trip_hours=TRIP_HOURS)))


def load_timetable(workspace: Workspace) -> None:
    log = ReadLog(warnings=[SYNTHETIC])
    workspace.set_today(read_today(workspace.problem, TIMETABLE, complete({}), log), log)


@cache
def demo_problem() -> Problem:
    return as_demo(read_problem(ZONES, TRIPS))
