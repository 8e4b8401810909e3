"""From the options of `tnd solve` to a workspace."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path

from tnd_app import demo
from tnd_app.command.arguments import Arguments
from tnd_app.command.line_options import ask_for_lines
from tnd_app.workspace.draft import Draft
from tnd_app.workspace.workspace import Workspace
from tnd_core import InputError, Rules, SolverError, Study, open_study
from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import ReadOptions, as_list, name_of_trips
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import Progress as Show
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.barriers import read_barriers
from tnd_core.inputs.supply.streets.distances import read_streets
from tnd_core.inputs.supply.todays_network import read_today
from tnd_core.settings import Settings
from tnd_core.solvers.trees.extra_links import MOST_SHOWN
from tnd_core.solvers.trees.methods import refusal


def load(arguments: Arguments, show: Show) -> Workspace:
    options = arguments.reading | {"count": () if arguments.one_trip_a_row else arguments.reading["count"] or None}
    options["trip_ends"] = options["trip_ends"] or None
    study = open_study(arguments.study) if arguments.study else _read_city(arguments, options, show)
    if arguments.study and options["streets"]:
        study = study.moved_to(read_streets(study.problem, options["streets"], options, ReadLog(show)))
    if arguments.trips_name:
        study = (
            study.with_trips(arguments.trips_name)
            if arguments.study
            else replace(study, trips_name=arguments.trips_name)
        )
    workspace = Workspace(study.problem, arguments.city_name or study.name)
    workspace.take_over(study)
    if arguments.existing:
        if arguments.existing_stops:
            options |= {"stops": arguments.existing_stops, "stop_id": None, "stop_xy": None, "stop_layer": None}
        options["stop_id"] = arguments.existing_stop_id or options["stop_id"]
        log = ReadLog(show)
        with _flags(stop_id="existing_stop_id"):
            workspace.set_today(read_today(study.problem, arguments.existing, options, log), log)
    if (arguments.extend_existing or arguments.match_today) and not workspace.existing:
        flag = "--match-today" if arguments.match_today else "--extend-existing"
        raise InputError(f"{flag} needs today's network. Give it with --existing.")
    workspace.match_today = arguments.match_today
    workspace.prices_hubs = arguments.hub_prices or "prices" in (arguments.report_part or ())
    workspace.edits.change(Draft(_rules(study.rules, arguments)))
    workspace.settings = _settings(arguments, Settings.of(study.settings))
    ask_for_lines(workspace, study, arguments)
    if reason := refusal(study.problem, arguments.method, workspace.rules, arguments.objective):
        raise SolverError(reason)
    if not arguments.match_today:
        workspace.links_tried_for_targets = workspace.settings.extra_links
    if arguments.confidence:
        workspace.resampling()
    return workspace


def _read_city(arguments: Arguments, options: ReadOptions, show: Show) -> Study:
    if not (arguments.zones or arguments.demand or options["trip_ends"]):
        return Study(
            demo.as_demo(read_logged(demo.ZONES, demo.TRIPS, options, ReadLog(show))),
            demo.NAME,
            trips_name=demo.TRIPS_NAME,
        )
    problem = read_logged(arguments.zones, arguments.demand, options, ReadLog(show))
    zones = next(file for file in (arguments.zones, options["stops"]) if file)
    trips = as_list(arguments.demand) or as_list(options["trip_ends"])
    return Study(problem, Path(zones).stem, trips_name=name_of_trips(trips, options))


def _settings(arguments: Arguments, saved: Settings) -> Settings:
    settings = Settings(**arguments.taken_by(Settings))
    settings.title, settings.report_parts = settings.title or saved.title, arguments.report_part or saved.report_parts
    settings.samples = arguments.confidence or settings.samples
    if arguments.extend_existing:
        settings.extend = "existing"
    if arguments.target_share:
        settings.target_percent, settings.target_detour = 100 * arguments.target_share[0], arguments.target_share[1]
    asks_for_links = settings.targets() or settings.budget_km is not None or arguments.extend_existing
    if arguments.extra_links is None and asks_for_links and not arguments.match_today:
        settings.extra_links = MOST_SHOWN
    return settings


@contextmanager
def _flags(**renamed: str) -> Iterator[None]:
    """Make a reader's questions name the flags that answer them here."""
    try:
        yield
    except ChoiceError as error:
        raise ChoiceError(error.problem, renamed.get(error.option, error.option), error.choices) from None


def _rules(saved: Rules, arguments: Arguments) -> Rules:
    barriers = saved.barriers
    if arguments.barriers:
        with _flags(layer="barrier_layer"):
            read = partial(read_barriers, layer=arguments.barrier_layer, crs=arguments.reading["crs"])
            barriers = [shape for file in arguments.barriers for shape in read(file)]
    return Rules(
        required=[*saved.required, *_pairs(arguments.require, "--require")],
        forbidden=[*saved.forbidden, *_pairs(arguments.forbid, "--forbid")],
        barriers=barriers,
        longest_link=saved.longest_link if arguments.longest_link is None else arguments.longest_link,
        max_degree=saved.max_degree if arguments.max_degree is None else arguments.max_degree,
        no_hub=[*saved.no_hub, *(arguments.no_hub or ())],
    )


def _pairs(zones: list[str] | None, flag: str) -> list[tuple[str, str]]:
    zones = zones or []
    if len(zones) % 2:
        raise InputError(f"{flag} needs two zones, such as: {flag} City Phillip")
    return list(zip(zones[::2], zones[1::2], strict=True))
