"""Everything that a study can hand round. The library, the command and the dashboard all offer `EXPORTS`."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from pathlib import Path

from tnd_core.errors import InputError
from tnd_core.inputs.options import File
from tnd_core.model.study import Study
from tnd_core.outputs import pictures
from tnd_core.outputs.assessment import Assessment
from tnd_core.outputs.files import formats, gis
from tnd_core.outputs.files.journey_files import judgement_layers
from tnd_core.outputs.files.study_layers import line_layers, place_layers
from tnd_core.outputs.files.study_tables import study_tables
from tnd_core.outputs.maps.marks import drawn_geography
from tnd_core.outputs.study_maps import every_map
from tnd_core.phrases import listing
from tnd_core.storage.atomic import write_atomically
from tnd_core.storage.study_file import study_bytes

Files = dict[str, bytes]  # by name

_MOST_EXCEL_ROWS = 100_000  # a longer table is slow to write, and is in the CSV files


@dataclass(frozen=True)
class Export:
    """One kind of export.

    Attributes:
        label: Of its button.
        download_name: Of the one file that a browser gets. Where that is a zip of several, it ends in .zip.
        make: Gives its files.
        applies: Whether a study has anything for it.
    """

    label: str
    download_name: str
    make: Callable[[Assessment], Files]
    applies: Callable[[Study], object] = lambda study: True

    def as_one_file(self, assessment: Assessment) -> bytes:
        files = self.make(assessment)
        return files[self.download_name] if list(files) == [self.download_name] else formats.zip_bytes(files)


# The makers of the report, the figures and the feed import what they need when called, as it is slow to load.


def _report(assessment: Assessment) -> Files:
    from tnd_core.outputs.report.html_page import report_html

    return {"report.html": report_html(assessment.study).encode()}


def _geopackage(assessment: Assessment) -> Files:
    layers = place_layers(assessment) | line_layers(assessment)
    if assessment.judgement:
        layers |= judgement_layers(assessment.judgement)
    return {"networks.gpkg": gis.geopackage_bytes(layers)}


def _geojson(assessment: Assessment) -> Files:
    return {f"{name}.geojson": gis.geojson_bytes(layer) for name, layer in line_layers(assessment).items()}


def _shapefiles(assessment: Assessment) -> Files:
    return {"shapefiles.zip": gis.shapefile_bytes(line_layers(assessment))}


def _feed(assessment: Assessment) -> Files:
    from tnd_core.outputs.files.gtfs import gtfs_bytes

    study = assessment.study
    assert study.plan is not None
    return {"gtfs.zip": gtfs_bytes(study.plan, study.operation, study.timetable)}


def _improved_feed(assessment: Assessment) -> Files:
    from tnd_core.outputs.files.changed_feed.writing import feed_bytes, improved_timetable

    assert assessment.study.chosen_changes is not None
    return {"improved_gtfs.zip": feed_bytes(improved_timetable(assessment.study.chosen_changes))}


def _csv(assessment: Assessment) -> Files:
    return {f"{name}.csv": formats.csv_bytes(table) for name, table in study_tables(assessment).items()}


def _excel(assessment: Assessment) -> Files:
    tables = {name: table for name, table in study_tables(assessment).items() if len(table) <= _MOST_EXCEL_ROWS}
    return {"tables.xlsx": formats.excel_bytes(tables)}


def _figures(assessment: Assessment) -> Files:
    from tnd_core.outputs.charts import for_a_slide, slide_title
    from tnd_core.outputs.maps.still import map_chart
    from tnd_core.outputs.study_charts import every_chart

    problem = assessment.study.problem
    geography = drawn_geography(problem, assessment.settings)
    about = assessment.study.name, problem, assessment.trips_in_use
    slides = {}
    for chart in every_chart(assessment):
        slides[chart.name] = for_a_slide(chart.draw(), slide_title(chart.title, *about))
    for each in every_map(assessment):
        slides[f"map_{each.name}"] = map_chart(problem, geography, each.draw(), slide_title(each.title, *about))
    files = {}
    for name, slide in slides.items():
        svg = pictures.svg_text(slide)
        files[f"{name}.svg"] = svg.encode()
        files[f"{name}.png"] = pictures.png_bytes(svg)
    return files


def _study(assessment: Assessment) -> Files:
    return {"study.tnd": study_bytes(assessment.study)}


EXPORTS = {
    "report": Export("Export the report", "report.html", _report),
    "geopackage": Export("GIS: GeoPackage", "networks.gpkg", _geopackage),
    "geojson": Export("GIS: GeoJSON", "geojson.zip", _geojson),
    "shapefile": Export("GIS: shapefile", "shapefiles.zip", _shapefiles),
    "gtfs": Export("Lines: GTFS feed", "gtfs.zip", _feed, applies=lambda study: study.plan and study.plan.lines),
    "csv": Export("Tables: CSV", "tables.zip", _csv),
    "excel": Export("Tables: Excel", "tables.xlsx", _excel),
    "figures": Export("Figures: SVG and PNG", "figures.zip", _figures),
    "study": Export("Save the study", "study.tnd", _study),
    "improved_gtfs": Export(
        "Improved timetable: GTFS feed",
        "improved_gtfs.zip",
        _improved_feed,
        applies=lambda study: study.chosen_changes and study.chosen_changes.changes,
    ),
}


def export(study: Study, folder: File, kinds: Iterable[str] = tuple(EXPORTS)) -> list[Path]:
    """Write a study's report, networks, tables and figures.

    Args:
        study: It needs a solution, a network, a scenario or a plan.
        folder: Where the files go. It is made if need be, and files of the same names are replaced.
        kinds: Which exports to write. By default they are all written. "gtfs" is written only for a study with lines,
            and "improved_gtfs" only for one with changes to today's timetable.

    Returns:
        The paths of the files that were written.

    Raises:
        InputError: A kind is unknown, the study has nothing to export, or a file cannot be written.
    """
    kinds = list(kinds)
    if unknown := set(kinds) - EXPORTS.keys():
        raise InputError(f"There is no export {listing(sorted(unknown))}. Choose from: {listing(EXPORTS, 20)}.")
    if kinds == ["gtfs"] and not study.plan:
        raise InputError("The study has no lines for a GTFS feed. Give it a plan first.")
    if not (study.results() or study.scenarios or study.plan):
        raise InputError("The study has no network to export. Give it a solution first.")
    assessment, written = Assessment.of(study), []
    for kind in kinds:
        if EXPORTS[kind].applies(study):
            for name, content in EXPORTS[kind].make(assessment).items():
                written.append(Path(folder) / name)
                write_atomically(written[-1], content)
    return written
