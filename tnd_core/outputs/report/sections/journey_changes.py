"""The routes and stops that the proposal changes."""

from tnd_core.model.judgement import PROPOSED, Judgement
from tnd_core.outputs import journey_maps
from tnd_core.outputs.report.blocks import Blocks, Paragraph, Style, Table
from tnd_core.outputs.text import journey_findings

_ROWS_PRINTED = 10


def blocks(judgement: Judgement) -> Blocks:
    if not judgement.basis.proposal:
        return
    yield Paragraph(journey_findings.what_changes(judgement))
    yield Paragraph(journey_findings.HOW_STOPS_COUNT, style=Style.SMALL)
    yield journey_maps.routes_map(judgement, PROPOSED)
    if len(judgement.route_changes):
        yield Table(judgement.route_changes, "Routes that change, over the whole day", "route_changes", _ROWS_PRINTED)
    if len(judgement.lost_stops):
        stops = judgement.lost_stops[["stop", "nearest_m"]]
        yield Table(stops, "Stops that lose their service", "lost_stops", _ROWS_PRINTED)
