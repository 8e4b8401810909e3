"""Each route's hours, headways and boardings."""

from tnd_core.model.judgement import EXISTING, PROPOSED, Judgement
from tnd_core.outputs import journey_maps
from tnd_core.outputs.report.blocks import Blocks, Table

_TITLES = {EXISTING: "Today's routes", PROPOSED: "The proposed routes"}
_ROWS_PRINTED = 25


def blocks(judgement: Judgement) -> Blocks:
    yield journey_maps.routes_map(judgement, EXISTING)
    for timetable, routes in judgement.routes.groupby("timetable", sort=False):
        rows = routes.drop(columns=["timetable", "route_id", "running_km"])
        yield Table(rows, _TITLES[timetable], f"{timetable}_routes", _ROWS_PRINTED)
