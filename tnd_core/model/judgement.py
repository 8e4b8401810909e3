"""What passengers get from today's timetable and from a proposal, door to door."""

from dataclasses import dataclass, field, fields

import numpy as np
import pandas as pd

from tnd_core.compiled import Floats
from tnd_core.model.habits import Habits
from tnd_core.model.notice import Notice

EXISTING, PROPOSED = "existing", "proposed"

FELT_MINUTES = 5  # perceived; a trip that changes by less is much the same
REACH_MINUTES = (30, 45, 60)  # by the clock
ACCESS_MINUTES = 45
NEAR_METRES = 400
FREQUENT_MINUTES = 15


@dataclass(frozen=True)
class Basis:
    """What a judgement rests on.

    Attributes:
        hours: When passengers set out, such as "07:00 to 19:00".
        proposal: What the proposal is called in a sentence. It is blank where there is none.
        planned_vehicles: Where the proposal is the feed of a plan of lines, the vehicles of that plan. Otherwise 0.
        trips: How many were followed.
        left_out: The trips that were not, by reason.
        by_zone: Whether they were known only by zone.
        sample_size: As in `DoorTrips`.
        on_paths: Whether people walk along streets and paths.
        rest: The rest after each trip that the count of vehicles allows, as a share of the trip's time.
        currency: The sign that costs are written with.
        in_miles: Whether lengths are shown in miles. The tables hold km all the same.
    """

    hours: str
    proposal: str = ""
    planned_vehicles: int = 0
    trips: float = 0
    left_out: dict[str, float] = field(default_factory=dict)
    by_zone: bool = False
    sample_size: float = 0
    on_paths: bool = False
    rest: float = 0
    currency: str = ""
    in_miles: bool = False


@dataclass(frozen=True, eq=False)
class Judgement:
    """Tables that hold no rider's position. A table is empty where what it needs was not given.

    docs/developers/study-format.md lists the columns. `timetable` is "existing" or "proposed".

    Attributes:
        figures: One row for each timetable.
        routes: One row for each route of each timetable.
        courses: The lines along which those routes are drawn.
        counts: Today's routes, with their modelled and their counted boardings.
        access: The jobs within reach, for each timetable, group of people and kind of job.
        coverage: The shares of people and of jobs that are near a stop.
        places: Each place, with the jobs that it reaches on each timetable.
        measures: The mean trip on both timetables, by each way of counting minutes.
        areas: The minutes that trips gain, by the square of a grid in which they start or end.
        lost_stops: Today's stops that the proposal does not serve.
        route_changes: The routes that are added, withdrawn and changed.
    """

    basis: Basis
    habits: Habits
    notices: tuple[Notice, ...]
    figures: pd.DataFrame
    routes: pd.DataFrame
    courses: pd.DataFrame
    counts: pd.DataFrame = field(default_factory=pd.DataFrame)
    access: pd.DataFrame = field(default_factory=pd.DataFrame)
    coverage: pd.DataFrame = field(default_factory=pd.DataFrame)
    places: pd.DataFrame = field(default_factory=pd.DataFrame)
    measures: pd.DataFrame = field(default_factory=pd.DataFrame)
    areas: pd.DataFrame = field(default_factory=pd.DataFrame)
    lost_stops: pd.DataFrame = field(default_factory=pd.DataFrame)
    route_changes: pd.DataFrame = field(default_factory=pd.DataFrame)

    def of(self, timetable: str) -> pd.Series:
        """One timetable's row of `figures`."""
        return self.figures.set_index("timetable").loc[timetable]

    @property
    def course_points(self) -> Floats:
        """The longitude and latitude of every point of the routes."""
        return np.column_stack([np.concatenate(self.courses[axis].tolist()) for axis in ("lon", "lat")])

    def tables(self) -> dict[str, pd.DataFrame]:
        """Those that are not empty, by name."""
        values = {each.name: getattr(self, each.name) for each in fields(self)}
        return {name: table for name, table in values.items() if isinstance(table, pd.DataFrame) and len(table)}
