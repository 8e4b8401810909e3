"""The maps of a judgement."""

from tnd_core.model.judgement import ACCESS_MINUTES, EXISTING, PROPOSED, Judgement
from tnd_core.outputs.figure import Map
from tnd_core.outputs.maps import journey_layers
from tnd_core.outputs.maps.marks import Layer


def routes_map(judgement: Judgement, timetable: str) -> Map:
    def draw() -> Layer:
        layer = journey_layers.routes_layer(judgement, timetable)
        return layer + journey_layers.lost_stops_layer(judgement) if timetable == PROPOSED else layer

    whose = "Today's routes" if timetable == EXISTING else "The proposed routes"
    return Map(f"{timetable}_routes", f"{whose}, from {judgement.basis.hours}", draw)


def gains_map(judgement: Judgement) -> Map:
    title = "Where trips gain and lose, from door to door"
    return Map("door_to_door_gains", title, lambda: journey_layers.minute_gains_layer(judgement) + _faint(judgement))


def access_map(judgement: Judgement) -> Map:
    change = ", gained and lost" if judgement.basis.proposal else ""
    title = f"Jobs within {ACCESS_MINUTES} minutes{change}"
    return Map("access", title, lambda: journey_layers.access_layer(judgement) + _faint(judgement))


def _faint(judgement: Judgement) -> Layer:
    return journey_layers.routes_layer(judgement, PROPOSED if judgement.basis.proposal else EXISTING, faint=True)


def every_map(judgement: Judgement) -> list[Map]:
    maps = [routes_map(judgement, timetable) for timetable in judgement.figures["timetable"]]
    if len(judgement.areas):
        maps.append(gains_map(judgement))
    if len(judgement.places):
        maps.append(access_map(judgement))
    return maps
