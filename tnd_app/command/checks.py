"""Options that make no sense together, or that did nothing."""

from collections.abc import Iterator

from tnd_app.command.arguments import Arguments
from tnd_app.command.chosen import chosen_operation, chosen_service, chosen_settings
from tnd_core import InputError, Service, Study
from tnd_core.model.notice import Notice, warning
from tnd_core.model.operation import Operation
from tnd_core.model.service import km_per
from tnd_core.model.settings import Settings
from tnd_core.model.zoning import Merging
from tnd_core.outputs.report.sections import report_parts
from tnd_core.outputs.text.labels import is_a_citys_name
from tnd_core.phrases import listing


def check(arguments: Arguments) -> None:
    """Refuse bad options before any file is read."""
    if conflict := next(_conflicts(arguments), None):
        raise InputError(conflict)
    chosen_settings(arguments, Settings())
    Merging(**arguments.merging)
    chosen_service(arguments, Service())
    chosen_operation(arguments, Operation())


def _conflicts(arguments: Arguments) -> Iterator[str]:
    reading, settings, out, study = arguments.reading, arguments.settings, arguments.out, arguments.study
    if (arguments.confidence or 0) < 0:
        yield "--confidence must be 0 or more."
    if reading["count"] and arguments.one_trip_a_row:
        yield "Give either --count or --one-trip-a-row, not both."
    if study and (arguments.zones or arguments.demand or reading["trip_ends"] or reading["distances"]):
        yield "A study file holds its own city. Give either --study or files of zones and trips."
    if study and reading["zone_name"]:
        yield "--zone-name is a column of the zones' file, which --study does not read. Name zones on the Data page."
    if arguments.scenario is not None and not out:
        yield "--scenario needs --out, where the study is written."
    if out and any(folder.is_file() for folder in (out, *out.parents)):
        yield f"--out needs a folder, but there is a file in the way of {out}. Choose another."
    if out and study and study.resolve() == (out / "study.tnd").resolve():
        yield f"--out would replace {study} and the results in it. Choose another folder."
    if arguments.target_share and not 0 <= arguments.target_share[0] <= 1:
        yield "--target-share takes a share between 0 and 1, then a c/t, such as 0.9 1.5."
    if arguments.match_today and ("extra_links" in settings or arguments.extend_existing):
        yield "--match-today adds links to the tree, and finds their number. Drop --extra-links and --extend-existing."
    if unknown := set(arguments.report_part or ()) - set(report_parts()):
        yield f"The report has no part {listing(sorted(unknown))}. Choose from: {listing(report_parts(), 20)}."
    if ("lines_on" in settings or "plan_seconds" in settings) and not ("fleet" in settings or study):
        yield "Lines are planned for a fleet. Give it with --fleet."


def unused(arguments: Arguments, study: Study) -> Iterator[Notice]:
    parts = arguments.report_part or ()
    if "speed_kmh" in arguments.service and km_per(study.problem.unit) is None:
        yield warning("unused-option", "--speed was not used: the distances are travel times already.")
    if arguments.miles and km_per(study.problem.unit) is None:
        yield warning("unused-option", "--miles was not used: the distances are travel times.")
    if arguments.merging.get("districts") and not (study.problem.known.zoning and study.problem.known.zoning.centres):
        yield warning("unused-option", "--districts merged nothing: there are no more zones with trips than that.")
    if arguments.out and not (study.settings.get("title") or is_a_citys_name(study.name)):
        yield Notice("no-title", "The report's title names no city. Give --title, or --city-name.")
    if (arguments.settings.get("title") or parts) and not arguments.out:
        yield warning("no-report", "No report was written, as that needs --out.")
    needs = {
        "lines": ("--fleet", study.plan),
        "match": ("--existing", study.roles.existing),
        "scenarios": ("--scenario", study.scenarios),
    }
    for part, (flag, is_there) in needs.items():
        if part in parts and not is_there:
            yield warning("empty-part", f"The report has no part '{part}', as that needs {flag}.")
