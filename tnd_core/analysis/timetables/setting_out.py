"""Where passengers walk and when they set out, checked against the timetable."""

from collections.abc import Sequence

import numpy as np

from tnd_core.errors import InputError
from tnd_core.inputs.options import span_of
from tnd_core.model.door_to_door import Footpaths
from tnd_core.model.notice import Notice, warning
from tnd_core.model.timetable import Timetable
from tnd_core.passengers.journeys.path_walks import PathWalks
from tnd_core.passengers.journeys.scan import Departures
from tnd_core.passengers.journeys.walks import StraightWalks, Walks
from tnd_core.phrases import clock_span, counted

_HOUR = 3600  # seconds: a shorter span may lie between two trips
_FAR = 500  # metres from any path
_MOST_FAR = 0.5  # of the stops


def walks_on(paths: Footpaths | None, timetable: Timetable) -> tuple[Walks, Notice | None]:
    """With a warning where the paths miss some of the stops. Refuses paths that miss most."""
    if paths is None:
        return StraightWalks(), None
    walks = PathWalks(paths.shapes, paths.ends, paths.metres)
    far = walks.locate(timetable.stop_points).off_path > _FAR
    if far.mean() > _MOST_FAR:
        raise InputError("The streets do not cover the timetable's stops. Bring streets for the whole city.")
    if not far.any():
        return walks, None
    fault = f"{counted(far.sum(), 'stop is', 'stops are')} over {_FAR} m from any street, so walks there are too long."
    return walks, warning("stops-off-the-streets", fault, advice="Bring streets for a wider area.")


def departures_in(hours: Sequence[str], timetable: Timetable) -> Departures:
    """Refuses hours in which nothing runs, as every journey would then be a walk."""
    start, end = span_of(hours, "hours")
    starts, ends = timetable.calls.starts, timetable.calls.ends
    if not np.any((starts < max(end, start + _HOUR)) & (ends >= start)):
        own = timetable.is_own_trip
        raise InputError(
            f"No trip runs from {clock_span(start, end)}. The timetable's trips run from "
            f"{clock_span(starts[own].min(), ends[own].max())}: choose hours within those."
        )
    return Departures(start + 30.0, (end - start) // 60)
