"""The work of `tnd solve`: load, wait for each step, and write the results."""

import sys
import time
from dataclasses import replace
from functools import partial
from typing import TypeVar

from tnd_app.command import printing
from tnd_app.command.arguments import Arguments
from tnd_app.command.checks import check, unused
from tnd_app.command.ctrl_c import ctrl_c_sets
from tnd_app.command.json_output import print_json
from tnd_app.command.loading import load
from tnd_app.command.progress_bar import progress_bar
from tnd_app.workspace.jobs import Job
from tnd_app.workspace.steps import Step, build_study
from tnd_core import InputError, Plan, Scenario, Study, export
from tnd_core.inputs.read_log import Progress as Show
from tnd_core.inputs.read_log import ReadLog
from tnd_core.outputs.text.labels import amount

T = TypeVar("T")

_POLL_SECONDS = 0.2
_MOST_ZONES_FOR_PREVIEWS = 1000  # beyond that, the figure itself is slow


def run(arguments: Arguments) -> None:
    check(arguments)
    with progress_bar() as show:
        started, todays_log = time.perf_counter(), ReadLog(show)
        workspace = load(arguments, show, todays_log)
        seconds_read = time.perf_counter() - started
        study = build_study(workspace.results, partial(_wait, show=show))
        if arguments.scenario is not None:
            study = _with_scenario(study, arguments.scenario)
        show(0, "Writing the results")
        written = export(study, arguments.out) if arguments.out else []

    remarks = list(unused(arguments, study))
    if arguments.json:
        printing.print_remarks(study, todays_log.guesses, [*printing.about_the_plans(study), *remarks])
        print_json(study, seconds_read, with_prices=arguments.hub_prices)
    else:
        printing.print_remarks(study, todays_log.guesses, remarks)
        printing.print_sections(study, written)


def _with_scenario(study: Study, name: str) -> Study:
    design = study.roles.extended or study.roles.mpkst
    assert design is not None
    scenario = Scenario(design, study.rules, study.plan, study.trips_name)
    return replace(study, scenarios={**study.scenarios, name: scenario})


def _wait(step: Step[T], show: Show) -> list[T]:
    job = step.jobs.start(step.task, wanted=0)  # it runs only once Ctrl-C is caught
    with ctrl_c_sets(job.stop):
        step.start()
        while not _has_ended(job, step):
            if job.stop.is_set():
                job.want(0)
            done = (len(job.results) + job.share_done) / step.wanted if step.wanted else 0
            show(done, f"{step.title}{_so_far(job)}. Ctrl-C keeps what is found")
    return step.known()


def _has_ended(job: Job, step: Step) -> bool:
    try:
        return job.wait(_POLL_SECONDS)
    except InputError as error:
        if not step.is_an_extra:
            raise
        print(f"WARNING: {step.title} failed. {error}", file=sys.stderr)
        return True


def _so_far(job: Job) -> str:
    best = job.preview
    if isinstance(best, Plan):
        return f": {best.perceived_minutes:.2f} minutes a trip so far"
    if best and best.problem.zones <= _MOST_ZONES_FOR_PREVIEWS:
        return f": {amount(best.passenger_km)} passenger-{best.problem.unit} so far"
    return "" if job.results else " (the very first run also compiles)"
