"""A timetable and the passengers' habits, as the arrays and numbers that kernels take."""

from typing import NamedTuple

from tnd_core.compiled import Floats, Ints

NONE = -1


class Schedule(NamedTuple):
    """A call is a trip's visit to a stop. Times are seconds from the start of the service day.

    A group is the calls at one stop that the rules for transfers treat alike. Most stops have just one.
    """

    stop_points: Floats  # [stop]: longitude and latitude
    first_call: Ints  # [trip], and one more for the end
    arrival: Floats  # [call]
    departure: Floats  # [call]
    alighting_group: Ints  # [call]; NONE where nobody may get off
    boarding_group: Ints  # [call]; NONE where nobody may get on
    group_stop: Ints  # [group]
    ruled_pairs: Ints  # [rule, 2]: the groups from which and to which a rule sets the time for a transfer
    ruled_seconds: Floats  # [rule]: the least time; infinite for a ban, and NaN for no more than the walk
    first_onward: Ints  # [trip], and one more for the end: its entries in `onward_trip`
    onward_trip: Ints  # the trips into which passengers may stay aboard


class Costs(NamedTuple):
    """What a passenger minds, in minutes of riding."""

    walk: float  # for a minute of walking
    wait: float  # for a minute of waiting
    transfer: float
    worst: float  # the most that a journey counts
