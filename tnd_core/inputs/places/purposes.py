"""What a file of shapes can be for."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Purpose:
    """What a file of features is for, and the options that steer its reading."""

    noun: str  # for messages
    id_option: str
    xy_option: str
    layer_option: str
    dimension: int | None  # of the shapes expected: 0 points, 1 lines, 2 polygons


ZONES = Purpose("zone", "zone_id", "zone_xy", "layer", 2)
STOPS = Purpose("stop", "stop_id", "stop_xy", "stop_layer", 0)
ROUTES = Purpose("route", "stop_id", "stop_xy", "existing_layer", 1)
STREETS = Purpose("street", "stop_id", "stop_xy", "street_layer", 1)
BARRIERS = Purpose("barrier", "zone_id", "zone_xy", "layer", None)
PLACES = Purpose("place", "zone_id", "place_xy", "place_layer", None)
