"""People who walk to a timetable's stops: from the nouns to the router."""

from functools import cached_property

from tnd_core.compiled import Floats
from tnd_core.model.connections import schedule_of
from tnd_core.model.habits import Habits
from tnd_core.model.timetable import Timetable
from tnd_core.passengers.journeys.router import Ends, Router, Stops, Walking
from tnd_core.passengers.journeys.scan import Departures
from tnd_core.passengers.journeys.schedule import Costs, Schedule
from tnd_core.passengers.journeys.walks import Walks


class Travellers:
    """The walks at one timetable's stops. They serve any hours and any weights."""

    def __init__(self, timetable: Timetable, habits: Habits, walks: Walks) -> None:
        self.timetable = timetable
        speed = habits.walk_kmh * 1000 / 60
        walking = Walking(walks, speed, habits.longest_walk, habits.longest_transfer_walk)
        self.stops = Stops(timetable.stop_points, walking)

    @cached_property
    def schedule(self) -> Schedule:
        return schedule_of(self.timetable)

    def ends(self, points: Floats) -> Ends:
        return self.stops.ends(points)

    def router(self, habits: Habits, departures: Departures) -> Router:
        return Router(self.schedule, self.stops, costs_of(habits), departures)


def costs_of(habits: Habits) -> Costs:
    return Costs(*map(float, (habits.walk_weight, habits.wait_weight, habits.transfer_penalty, habits.worst)))
