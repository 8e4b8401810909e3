"""The work of `tnd compare`, and what `tnd improve` shares with it."""

import time
from dataclasses import replace
from pathlib import Path

from tnd_app.command import printing
from tnd_app.command.chosen import chosen_reading
from tnd_app.command.compare_arguments import CompareArguments
from tnd_app.command.journey_files import check, read_timetables, read_trips
from tnd_app.command.json_output import print_judgement_json
from tnd_app.command.progress_bar import Show, progress_bar
from tnd_app.workspace.journeys import with_sample_size
from tnd_core import Habits, Problem, Service, Study
from tnd_core.analysis.timetables.judging import judge
from tnd_core.inputs.read_log import ReadLog
from tnd_core.model.improvement import Improvement, Redesign
from tnd_core.model.limits import Limits
from tnd_core.model.notice import warnings_among
from tnd_core.model.operation import Operation
from tnd_core.model.settings import Settings
from tnd_core.outputs.files.changed_feed.writing import feed_bytes
from tnd_core.outputs.files.journey_files import judgement_files
from tnd_core.outputs.text import change_findings, journey_findings
from tnd_core.storage.atomic import write_atomically
from tnd_core.storage.study_file import study_bytes


def run(arguments: CompareArguments) -> None:
    with progress_bar() as show:
        comparing = Comparing(arguments, show)
        comparing.judge(None)
    comparing.print(None)


class Comparing:
    """Making one reads the files."""

    def __init__(self, arguments: CompareArguments, show: Show) -> None:
        check(arguments)
        self._arguments, self._settings = arguments, Settings(**arguments.settings)
        self.habits, self.operation = Habits(**arguments.habits), Operation(**arguments.operation)
        self.options, self.log = chosen_reading(arguments.reading, arguments.one_trip_a_row), ReadLog(show)
        self.trips_log = ReadLog(show, guesses=self.log.guesses)
        self._seconds, self._since, self._written = dict[str, float](), time.perf_counter(), list[Path]()
        self.given = read_timetables(arguments, self.options, self.log)
        trips, self._problem = read_trips(arguments, self.given, self.options, self.trips_log)
        self.trips = with_sample_size(trips, self._settings.sample_size) if trips else None
        self.timed("read")

    def timed(self, work: str) -> None:
        """It has just been done."""
        now = time.perf_counter()
        self._seconds[work], self._since = now - self._since, now

    def judge(self, improvement: Improvement | None) -> None:
        """And write the files. With an `improvement`, its timetable must be the proposal by now."""
        given, show = self.given, self.log.progress
        self._judgement = judge(
            given, self.trips, self.habits, self.operation, lambda share: show(share, "Following passengers")
        )
        self.timed("compare")
        if not (folder := self._arguments.out):
            return
        files = judgement_files(self._judgement, replace(self._settings, title=self._title(improvement)), improvement)
        if improvement and given.proposed:
            files["gtfs.zip"] = feed_bytes(given.proposed)
        if self._problem:
            files["study.tnd"] = study_bytes(self._study(self._problem, improvement))
        for name, content in files.items():
            self._written.append(folder / name)
            write_atomically(self._written[-1], content)

    def print(self, improvement: Improvement | None) -> None:
        judgement = self._judgement
        printing.print_guesses(self.log.guesses)
        notices = [*judgement.notices, *self.log.notices]
        if self._arguments.json:
            doubts = filter(None, [journey_findings.firmness(judgement), *journey_findings.against_counts(judgement)])
            notices += change_findings.cautions(improvement) if improvement else []
            printing.print_notices(notices + warnings_among(doubts))
            print_judgement_json(judgement, self._seconds, improvement)
        else:
            printing.print_notices(notices)
            printing.print_judgement(judgement, self._title(improvement), self._written, improvement)

    def _title(self, improvement: Improvement | None) -> str:
        usual = "Today's timetable and a proposal" if self.given.proposed else "Today's timetable"
        return self._settings.title or (change_findings.TITLE if improvement else usual)

    def _study(self, problem: Problem, improvement: Improvement | None) -> Study:
        habits, limits = self.habits, improvement.limits if improvement else None
        return Study(
            problem,
            settings=self._settings.to_json(),
            service=Service(wait_weight=habits.wait_weight, transfer_penalty=habits.transfer_penalty),
            operation=self.operation,
            door_to_door=self.given,
            habits=habits,
            judgement=self._judgement,
            redesign=Redesign(limits or Limits(), limits),
            improvement=improvement,
            chosen_changes=improvement,
        )
