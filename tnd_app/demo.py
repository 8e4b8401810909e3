"""The demo city."""

import filecmp
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache
from pathlib import Path

import tnd_core
from tnd_app.paths import ROOT
from tnd_app.workspace.choices import Today
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Problem, Service, Study, open_study, save_study
from tnd_core.compiled.cache import cache_folder, digest, library_sources
from tnd_core.inputs.options import File, complete
from tnd_core.inputs.read_log import ReadLog
from tnd_core.model.notice import SYNTHETIC_TIMETABLE, Notice, warning

NAME, TRIPS_NAME = "Canberra (demo)", "Synthetic trips"
ZONES, TRIPS, RECORDS = (ROOT / "data" / name for name in ("suburbs.shp", "trips.csv", "smart_card_sample.csv"))
TIMETABLE = ROOT / "data" / "synthetic_timetable.zip"
PLACES = ROOT / "data" / "synthetic_places.csv"
SYNTHETIC = "The timetable is synthetic: made up for the demo, and not Canberra's real one."
_SYNTHETIC = {
    TIMETABLE: warning(SYNTHETIC_TIMETABLE, SYNTHETIC),
    PLACES: warning("synthetic-places", "The residents and jobs are synthetic: made up for the demo."),
}
TRIP_HOURS = 250  # its total is that of a month
CREDIT = (
    "Suburbs from GeoNames (CC BY 4.0) and Matthew Proctor's postcode list; boardings from ACT Government open data."
)


def as_demo(problem: Problem) -> Problem:
    account = replace(
        problem.account, synthetic=True, notices=(*problem.account.notices, Notice("demo-credit", CREDIT))
    )
    return Problem(problem.known, problem.demand, unit=problem.unit, account=account)


def demo_workspace() -> Workspace:
    """With its tree, where an earlier run has left that beside the compiled kernels."""
    with suppress(InputError):
        if saved := _solved_file():
            return Workspace.of(open_study(saved))
    return Workspace.of(_study())


def keep_solved() -> None:
    tree = tnd_core.solve(demo_problem())
    if saved := _solved_file():
        save_study(replace(_study(), solution=tree), saved)


def _study() -> Study:
    return Study(demo_problem(), NAME, trips_name=TRIPS_NAME, service=Service(trip_hours=TRIP_HOURS))


@cache
def _solved_file() -> Path | None:
    """Named after all that the result depends on, so that no outdated one is found. Unzipping changes files' times."""
    files = [Path(__file__), *sorted(ZONES.parent.glob("suburbs.*")), TRIPS]
    version = digest(b"".join([*library_sources(), *map(Path.read_bytes, files)]))
    return folder / f"demo-{version}.tnd" if (folder := cache_folder()) else None


def notices_about(files: Iterable[File]) -> list[Notice]:
    """The demo's timetable and places are synthetic however they are loaded."""
    given = [Path(file) for file in files if Path(file).is_file()]
    return [
        notice for own, notice in _SYNTHETIC.items() if any(filecmp.cmp(file, own, shallow=False) for file in given)
    ]


def load_timetable(workspace: Workspace) -> None:
    """With the residents and jobs."""
    from tnd_core.inputs.places.land_use import read_land_use
    from tnd_core.inputs.supply.todays_network import read_today

    log = ReadLog(notices=notices_about([TIMETABLE]))
    found = read_today(workspace.problem, TIMETABLE, complete({}), log)
    assert found.timetable is not None
    places = read_land_use(PLACES, found.timetable.stop_points, complete({}), ReadLog(notices=notices_about([PLACES])))
    choices = workspace.choices.with_today(
        Today(found.network, found.lines, tuple(log.notices), found.as_read), found.timetable
    )
    workspace.edit("Load the synthetic timetable", choices.with_door_to_door(places=places))


@cache
def demo_problem() -> Problem:
    return as_demo(tnd_core.read_problem(ZONES, TRIPS))
