"""The work of `tnd solve`."""

import signal
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from itertools import islice

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from tnd_app import demo
from tnd_app.command import printing
from tnd_app.command.arguments import Arguments
from tnd_core import InputError, Network, Problem, Rules, Scenario, Study, export, open_study, resampled_trees, solve
from tnd_core import maximum_demand_tree as mdst
from tnd_core import minimum_distance_tree as mst
from tnd_core.analysis.growth import targets_of, verdicts
from tnd_core.errors import ChoiceError
from tnd_core.inputs.options import ReadOptions
from tnd_core.inputs.problem import read_logged
from tnd_core.inputs.read_log import Progress as Show
from tnd_core.inputs.read_log import ReadLog
from tnd_core.inputs.supply.barriers import read_barriers
from tnd_core.inputs.supply.todays_network import read_network_logged
from tnd_core.outputs.labels import amount
from tnd_core.solvers.trees.extra_links import MOST_SHOWN, extra_links
from tnd_core.solvers.trees.search import Settings


def run(arguments: Arguments) -> None:
    _check(arguments)
    columns = (SpinnerColumn(), TextColumn("{task.description}", markup=False), BarColumn(), TimeElapsedColumn())
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, disable=not console.is_terminal) as bar:
        task = bar.add_task("Reading", total=1)

        def show(share: float, step: str) -> None:
            bar.update(task, completed=min(share, 0.99), description=step)

        started = time.perf_counter()
        study, existing_log = _read(arguments, show)
        seconds_read = time.perf_counter() - started
        for step in (_design, _extend, _resample):
            with _ctrl_c_stops() as stop:
                study = step(study, arguments, show, stop)
        if arguments.scenario is not None:
            kept = Scenario(study.results().get("extended") or study.results()["mpkst"], study.rules)
            study = replace(study, scenarios={**study.scenarios, arguments.scenario: kept})
        show(0, "Writing the results")
        written = export(study, arguments.out) if arguments.out else []

    printing.print_remarks(study.problem.account, existing_log)
    if arguments.json:
        printing.print_json(study, seconds_read)
    else:
        printing.print_tables(study, written)


def _check(arguments: Arguments) -> None:
    for flag in ("extra_links", "confidence"):
        if (getattr(arguments, flag) or 0) < 0:
            raise InputError(f"--{flag.replace('_', '-')} must be 0 or more.")
    if not 0 <= arguments.trunk_share <= 1:
        raise InputError("--trunk-share must be between 0 and 1.")
    if arguments.count and arguments.one_trip_a_row:
        raise InputError("Give either --count or --one-trip-a-row, not both.")
    if arguments.study and (arguments.zones or arguments.demand or arguments.trip_ends or arguments.distances):
        raise InputError("A study file holds its own city. Give either --study or files of zones and trips.")
    if arguments.scenario is not None and not arguments.out:
        raise InputError("--scenario needs --out, where the study is written.")
    if arguments.out and any(folder.is_file() for folder in (arguments.out, *arguments.out.parents)):
        raise InputError(f"--out needs a folder, but there is a file in the way of {arguments.out}. Choose another.")
    if arguments.out and arguments.study and arguments.study.resolve() == (arguments.out / "study.tnd").resolve():
        raise InputError(f"--out would replace {arguments.study} and the results in it. Choose another folder.")
    if arguments.target_share and not 0 <= arguments.target_share[0] <= 1:
        raise InputError("--target-share takes a share between 0 and 1, then a c/t, such as 0.9 1.5.")
    Settings(**arguments.taken_by(Settings))


@contextmanager
def _ctrl_c_stops() -> Iterator[threading.Event]:
    """The first Ctrl-C ends this step and keeps what it has. A second, before it has ended, ends the program."""
    stop = threading.Event()

    def interrupted(*_: object) -> None:
        stop.set()
        signal.signal(signal.SIGINT, signal.default_int_handler)

    previous = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, previous)


@contextmanager
def _flags(**renamed: str) -> Iterator[None]:
    """Make a reader's questions name the flags that answer them here."""
    try:
        yield
    except ChoiceError as error:
        raise ChoiceError(error.problem, renamed.get(error.option, error.option), error.choices) from None


def _read(arguments: Arguments, show: Show) -> tuple[Study, ReadLog]:
    options = ReadOptions(**arguments.taken_by(ReadOptions))
    options = replace(options, count=() if arguments.one_trip_a_row else options.count or None)
    study = open_study(arguments.study) if arguments.study else _read_city(arguments, options, show)
    networks = {name: network for name, network in study.networks.items() if name == "existing"}
    log = ReadLog(show)
    if arguments.existing:
        if arguments.existing_stops:
            options = replace(options, stops=arguments.existing_stops, stop_id=None, stop_xy=None, stop_layer=None)
        options = replace(options, stop_id=arguments.existing_stop_id or options.stop_id)
        with _flags(stop_id="existing_stop_id"):
            networks["existing"] = read_network_logged(study.problem, arguments.existing, options, log)
    if arguments.extend_existing and not networks:
        raise InputError("--extend-existing needs today's network. Give it with --existing.")
    rules = _rules(study.problem, study.rules, arguments)
    return Study(study.problem, study.name, rules, networks=networks, scenarios=study.scenarios), log


def _read_city(arguments: Arguments, options: ReadOptions, show: Show) -> Study:
    if not (arguments.zones or arguments.demand or arguments.trip_ends):
        return Study(demo.as_demo(read_logged(demo.ZONES, demo.TRIPS, options, ReadLog(show))), demo.NAME)
    problem = read_logged(arguments.zones, arguments.demand, options, ReadLog(show))
    return Study(problem, next(file.stem for file in (arguments.zones, arguments.stops) if file))


def _rules(problem: Problem, saved: Rules, arguments: Arguments) -> Rules:
    barriers = saved.barriers
    if arguments.barriers:
        with _flags(layer="barrier_layer"):
            barriers = read_barriers(arguments.barriers, layer=arguments.barrier_layer, crs=arguments.crs)
    return Rules(
        required=[*saved.required, *_pairs(arguments.require, "--require")],
        forbidden=[*saved.forbidden, *_pairs(arguments.forbid, "--forbid")],
        barriers=barriers,
        longest_link=saved.longest_link if arguments.longest_link is None else arguments.longest_link,
        max_degree=saved.max_degree if arguments.max_degree is None else arguments.max_degree,
    )


def _pairs(zones: list[str] | None, flag: str) -> list[tuple[str, str]]:
    zones = zones or []
    if len(zones) % 2:
        raise InputError(f"{flag} needs two zones, such as: {flag} City Phillip")
    return list(zip(zones[::2], zones[1::2], strict=True))


def _design(study: Study, arguments: Arguments, show: Show, stop: threading.Event) -> Study:
    problem, settings, shown_at = study.problem, {"method": arguments.method, **arguments.taken_by(Settings)}, 0.0

    def show_best(network: Network) -> None:
        nonlocal shown_at
        if time.monotonic() > shown_at + 1 and problem.zones <= 1000:  # beyond that, the figure itself is slow
            shown_at = time.monotonic()
            show(0, f"Searching: {amount(network.passenger_km)} passenger-{problem.unit} so far. Ctrl-C keeps it")

    show(0, "Searching (the very first run also compiles the search). Ctrl-C keeps the best tree")
    solution = solve(problem, **settings, rules=study.rules, stop=stop, on_best=show_best)
    networks = {"mst": mst(problem), "mdst": mdst(problem), **study.networks}
    if study.rules and not stop.is_set():
        show(0, "Searching without the rules, to see what they cost")
        free = solve(problem, **settings, stop=stop)
        networks |= {} if stop.is_set() else {"free": free.network}
    return replace(
        study, solution=solution, networks=networks, settings=settings | {"trunk_share": arguments.trunk_share}
    )


def _extend(study: Study, arguments: Arguments, show: Show, stop: threading.Event) -> Study:
    """Add the extra links, and find how many each target needs."""
    start = "existing" if arguments.extend_existing else "mpkst"
    settings = {
        **study.settings,
        "extend": start,
        **{name: getattr(arguments, name) for name in ("budget_km", "target_passenger_km")},
    }
    if arguments.target_share:
        settings |= {"target_percent": 100 * arguments.target_share[0], "target_detour": arguments.target_share[1]}
    count = arguments.extra_links
    if count is None:
        if not (targets_of(settings) or arguments.budget_km is not None or arguments.extend_existing):
            return study
        count = MOST_SHOWN
    base, steps = study.results()[start], []
    for step in islice(extra_links(base, study.rules, arguments.budget_km), count):
        steps.append(step)
        show(len(steps) / count, f"Extra link {len(steps)} saves {amount(step.saving)} passenger-{study.problem.unit}")
        if stop.is_set():
            break
    return replace(
        study,
        networks={**study.networks, **({"extended": steps[-1].network if steps else base} if count else {})},
        extra_links=tuple(step.link for step in steps),
        targets=tuple(verdicts(settings, base, steps)),
        settings=settings | {"extra_links": len(steps)},
    )


def _resample(study: Study, arguments: Arguments, show: Show, stop: threading.Event) -> Study:
    if not arguments.confidence:
        return study
    trees = []
    for tree in resampled_trees(
        study.problem,
        arguments.confidence,
        sample_size=arguments.sample_size,
        rules=study.rules,
        seed=arguments.seed,
        stop=stop,
    ):
        trees.append(tree)
        show(len(trees) / arguments.confidence, "Resampling the trips")
    settings = {**study.settings, "samples": arguments.confidence, "sample_size": arguments.sample_size}
    return replace(study, resamples=tuple(trees), settings=settings)
