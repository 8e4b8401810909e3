"""Everything that a study can hand round."""

from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

from tnd_core.errors import InputError, listing
from tnd_core.inputs.options import File
from tnd_core.outputs import files, gis
from tnd_core.outputs.contents import Contents
from tnd_core.storage.atomic import write_atomically
from tnd_core.storage.study_file import study_bytes
from tnd_core.study import Study

Files = dict[str, bytes]

_MOST_EXCEL_ROWS = 100_000  # a longer table is slow to write, and is in the CSV files


def _report(contents: Contents) -> Files:
    from tnd_core.outputs.report import report_html

    return {"report.html": report_html(contents).encode()}


def _figures(contents: Contents) -> Files:
    from tnd_core.outputs.charts import for_a_slide
    from tnd_core.outputs.figures import charts_of, maps_of, slide_title
    from tnd_core.outputs.maps.still import map_chart

    study, figures = contents.study, Files()
    titled = partial(slide_title, city=study.name, problem=study.problem, trips_in_use=contents.trips_in_use)
    maps = {
        f"map_{name}": map_chart(study.problem, contents.geography, layer, titled(title))
        for name, (title, layer) in maps_of(contents).items()
    }
    charts = {name: for_a_slide(chart, titled(title)) for name, (title, chart) in charts_of(contents).items()}
    for name, chart in {**maps, **charts}.items():
        svg = files.svg_text(chart)
        figures |= {f"{name}.svg": svg.encode(), f"{name}.png": files.png_bytes(svg)}
    return figures


def _feed(contents: Contents) -> Files:
    from tnd_core.outputs.gtfs import gtfs_bytes

    study = contents.study
    return (
        {"gtfs.zip": gtfs_bytes(study.plan, study.operation, study.timetable)}
        if study.plan and study.plan.lines
        else {}
    )


KINDS: dict[str, Callable[[Contents], Files]] = {
    "report": _report,
    "geopackage": lambda c: {"networks.gpkg": gis.geopackage_bytes(c.place_features() | c.line_features)},
    "geojson": lambda c: {f"{name}.geojson": gis.geojson_bytes(layer) for name, layer in c.line_features.items()},
    "shapefile": lambda c: {"shapefiles.zip": gis.shapefile_bytes(c.line_features)},
    "gtfs": _feed,
    "csv": lambda c: {f"{name}.csv": files.csv_bytes(table) for name, table in c.tables_for_files().items()},
    "excel": lambda c: {"tables.xlsx": files.excel_bytes(c.tables_for_files(_MOST_EXCEL_ROWS))},
    "figures": _figures,
    "study": lambda c: {"study.tnd": study_bytes(c.study)},
}


def as_one_file(contents: Contents, kind: str) -> bytes:
    """One kind of export, zipped if it is several files."""
    made = KINDS[kind](contents)
    return next(iter(made.values())) if len(made) == 1 else files.zip_bytes(made)


def export(study: Study, folder: File, kinds: Iterable[str] = tuple(KINDS)) -> list[Path]:
    """Write the study's report, networks, tables and figures into `folder`, and return their paths."""
    kinds = list(kinds)
    if unknown := set(kinds) - KINDS.keys():
        raise InputError(f"There is no export {listing(sorted(unknown))}. Choose from: {listing(KINDS, 10)}.")
    if kinds == ["gtfs"] and not study.plan:
        raise InputError("The study has no lines for a GTFS feed. Give it a plan first.")
    if not (study.results() or study.scenarios or study.plan):
        raise InputError("The study has no network to export. Give it a solution first.")
    contents, written = Contents(study), []
    for kind in kinds:
        for name, content in KINDS[kind](contents).items():
            written.append(Path(folder) / name)
            write_atomically(written[-1], content)
    return written
