"""Options that make no sense, refused before anything is read."""

from tnd_app.command.arguments import Arguments
from tnd_app.command.line_options import check_lines
from tnd_core import InputError, Study
from tnd_core.errors import listing
from tnd_core.service import km_per
from tnd_core.settings import REPORT_PARTS
from tnd_core.solvers.trees.search import SearchOptions


def check(arguments: Arguments) -> None:
    for flag in ("extra_links", "confidence"):
        if (getattr(arguments, flag) or 0) < 0:
            raise InputError(f"--{flag.replace('_', '-')} must be 0 or more.")
    if not 0 <= arguments.trunk_share <= 1:
        raise InputError("--trunk-share must be between 0 and 1.")
    if arguments.reading["count"] and arguments.one_trip_a_row:
        raise InputError("Give either --count or --one-trip-a-row, not both.")
    if arguments.study and (
        arguments.zones or arguments.demand or arguments.reading["trip_ends"] or arguments.reading["distances"]
    ):
        raise InputError("A study file holds its own city. Give either --study or files of zones and trips.")
    if arguments.scenario is not None and not arguments.out:
        raise InputError("--scenario needs --out, where the study is written.")
    if arguments.out and any(folder.is_file() for folder in (arguments.out, *arguments.out.parents)):
        raise InputError(f"--out needs a folder, but there is a file in the way of {arguments.out}. Choose another.")
    if arguments.out and arguments.study and arguments.study.resolve() == (arguments.out / "study.tnd").resolve():
        raise InputError(f"--out would replace {arguments.study} and the results in it. Choose another folder.")
    if arguments.target_share and not 0 <= arguments.target_share[0] <= 1:
        raise InputError("--target-share takes a share between 0 and 1, then a c/t, such as 0.9 1.5.")
    if arguments.match_today and (arguments.extra_links is not None or arguments.extend_existing):
        raise InputError(
            "--match-today adds links to the tree, and finds their number. Drop --extra-links and --extend-existing."
        )
    if unknown := set(arguments.report_part or ()) - set(REPORT_PARTS):
        raise InputError(
            f"The report has no part {listing(sorted(unknown))}. Choose from: {listing(REPORT_PARTS, 20)}."
        )
    if arguments.study and arguments.reading["zone_name"]:
        raise InputError(
            "--zone-name is a column of the zones' file, which --study does not read. Name the zones on the Data page."
        )
    check_lines(arguments)
    SearchOptions(**arguments.taken_by(SearchOptions))


def unused(arguments: Arguments, study: Study) -> list[str]:
    """Options that did nothing."""
    told = []
    if arguments.speed_kmh is not None and km_per(study.problem.unit) is None:
        told.append("--speed was not used: the distances are travel times already.")
    if (arguments.title or arguments.report_part) and not arguments.out:
        told.append("No report was written, as that needs --out.")
    needs = {
        "lines": ("--fleet", study.plans()),
        "match": ("--existing", study.roles.existing),
        "scenarios": ("--scenario", study.scenarios),
    }
    for part, (flag, there) in needs.items():
        told += [f"The report has no part '{part}', as that needs {flag}."] * (
            part in (arguments.report_part or ()) and not there
        )
    return told
