"""The words and number formats that planners see, the same in every front end."""

import re
from typing import NamedTuple

from tnd_core.inputs.options import option_label
from tnd_core.model.declarations import settings_of
from tnd_core.model.operation import Operation
from tnd_core.model.outcome import Measure
from tnd_core.model.problem import Problem
from tnd_core.model.role import Role
from tnd_core.model.service import KM_IN_A_MILE, MILES, Service
from tnd_core.model.settings import Settings
from tnd_core.model.trip_set import period
from tnd_core.model.zoning import Merging


class MeasureWords(NamedTuple):
    """How to speak of two designs that are compared by one measure. The texts are templates."""

    better: str
    worse: str
    same: str
    digits: int  # of a mean trip
    means: str  # the two mean trips, in a sentence
    mean_heading: str
    total_heading: str
    costs_per_total: float  # 60 where costs are minutes and their total is in hours
    size_heading: str
    size_digits: int


MEASURES = {
    Measure.DISTANCE: MeasureWords(
        better="shorter",
        worse="longer",
        same="as long as",
        digits=2,
        means="{after} {unit} against {before}",
        mean_heading="Mean trip ({unit})",
        total_heading="Passenger-{unit}",
        costs_per_total=1,
        size_heading="Length of the network ({unit})",
        size_digits=1,
    ),
    Measure.PERCEIVED_MINUTES: MeasureWords(
        better="quicker",
        worse="slower",
        same="as quick as",
        digits=1,
        means="{after} minutes against {before}, as passengers perceive them",
        mean_heading="Minutes a trip, as perceived",
        total_heading="Passenger-hours, as perceived",
        costs_per_total=60,
        size_heading="Vehicles",
        size_digits=0,
    ),
}

_NETWORKS: dict[str, tuple[str, str]] = {  # a short name, and a title
    Role.MPKST: ("Fewest passenger-{unit} (MPKST)", "The tree with the fewest passenger-{unit} (MPKST)"),
    Role.MST: ("Shortest (MST)", "The shortest tree (MST)"),
    Role.MDST: ("Most demand (MDST)", "The tree of most demand (MDST)"),
    Role.EXISTING: ("Today", "Today's network"),
    Role.EDITED: ("Edited", "The edited network"),
    Role.EXTENDED: ("With extra links", "The network with extra links"),
    Role.FREE: ("No rules", "The best tree without the rules"),
}
_PLANS: dict[str, str] = {Role.DESIGNED: "The planned lines", Role.EXISTING: "Today's lines"}
_COLUMNS = {  # heading, number format
    "above_best": ("Above the best run", "{:.2%}"),
    "added": ("Link no.", "{:,.0f}"),
    "afternoon_headway": ("Every (min), 16–19", "{:,.0f}"),
    "away_km": ("From its centre (km)", "{:,.2f}"),
    "away_miles": ("From its centre (miles)", "{:,.2f}"),
    "boardings": ("Boardings", "{:,.0f}"),
    "boardings_per_hour": ("Modelled boardings a running hour", "{:,.1f}"),
    "bound_ratio": ("Lower bound over passenger-{unit}", "{:.3f}"),
    "comes_back": ("Comes back", "{:.0%}"),
    "compared_passenger_km": ("Shared trips: passenger-{unit}", None),
    "compared_vs_existing": ("Shared trips: against today", "{:+.1%}"),
    "compared_vs_mdst": ("Shared trips: against most demand", "{:+.1%}"),
    "compared_vs_mst": ("Shared trips: against the shortest", "{:+.1%}"),
    "compared_within_1_5": ("Shared trips: detour up to 50%", "{:.1%}"),
    "compared_within_2_0": ("Shared trips: detour up to 100%", "{:.1%}"),
    "counted": ("Counted", "{:,.0f}"),
    "degree": ("Links", "{:,.0f}"),
    "detour": ("Detour (c/t)", "{:.2f}"),
    "direct_km": ("Direct ({unit})", "{:,.2f}"),
    "end": ("Until", None),
    "evening_headway": ("Every (min), 19–22", "{:,.0f}"),
    "extra_passenger_km": ("Extra passenger-{unit}", None),
    "factor": ("Headways multiplied by", "{:,.1f}"),
    "frequent": ("Every 15 minutes", None),
    "from_zone": ("From", None),
    "gain_km": ("Gain ({unit} a trip)", "{:+,.2f}"),
    "gain_minutes": ("Gain (min a trip)", "{:+,.1f}"),
    "given_up": ("Given up", None),
    "heading": ("Account of trips", None),
    "headway": ("Headway (min)", "{:,.1f}"),
    "hours_added": ("Hours a day", "{:+,.1f}"),
    "hours_after": ("Hours proposed", "{:,.1f}"),
    "hours_before": ("Hours today", "{:,.1f}"),
    "latitude": ("Latitude", "{:.5f}"),
    "length_km": ("Length ({unit})", "{:,.1f}"),
    "lines_length_km": ("Links that the lines use ({unit})", "{:,.1f}"),
    "links": ("Links", "{:,.0f}"),
    "links_moved": ("Links that move", "{:,.0f}"),
    "load": ("Load per vehicle", "{:,.0f}"),
    "longitude": ("Longitude", "{:.5f}"),
    "lost_trips": ("Trips no longer carried", None),
    "mean_after_km": ("After ({unit})", "{:,.2f}"),
    "mean_after_minutes": ("After (min)", "{:,.1f}"),
    "mean_before_km": ("Before ({unit})", "{:,.2f}"),
    "mean_before_minutes": ("Before (min)", "{:,.1f}"),
    "mean_degree": ("Mean links", "{:.1f}"),
    "mean_detour": ("Mean detour (c/t)", "{:.2f}"),
    "midday_headway": ("Every (min), 9–16", "{:,.0f}"),
    "minutes_saved": ("Minutes saved a trip", "{:,.2f}"),
    "missed": ("Missed by the trips", None),
    "more_changes": ("Two transfers or more", "{:.1%}"),
    "morning_headway": ("Every (min), 7–9", "{:,.0f}"),
    "near_frequent_service": ("Within 400 m of a service every 15 minutes", "{:.1%}"),
    "near_service": ("Within 400 m of any service", "{:.1%}"),
    "nearest_m": ("To a served stop (m)", "{:,.0f}"),
    "no_change": ("No transfer", "{:.1%}"),
    "one_change": ("One transfer", "{:.1%}"),
    "passenger_km": ("Passenger-{unit}", None),
    "path_before_km": ("Path before ({unit})", "{:,.1f}"),
    "path_km": ("Path ({unit})", "{:,.2f}"),
    "peak_load": ("Peak load", "{:,.0f}"),
    "perceived_minutes": ("Minutes a trip, as perceived", "{:,.1f}"),
    "price": ("Price", "{:+.2%}"),
    "ride_minutes": ("Minutes riding", "{:,.1f}"),
    "route_change": ("Change", None),
    "run_minutes": ("Run time (min)", "{:,.0f}"),
    "running_hours": ("Running hours", "{:,.1f}"),
    "running_km": ("Km", "{:,.0f}"),
    "running_miles": ("Miles", "{:,.0f}"),
    "saving_km": ("Saves (passenger-{unit})", None),
    "scaled_boardings": ("Modelled, scaled to the counts", "{:,.0f}"),
    "seconds": ("Seconds", "{:,.3f}"),
    "share": ("Share", "{:.1%}"),
    "share_of_pairs": ("Share of pairs", "{:.1%}"),
    "share_of_trips": ("Share of trips", "{:.1%}"),
    "side_m": ("Side of the square (m)", "{:,.0f}"),
    "start": ("From", None),
    "stopped": ("Stopped early", None),
    "straight_km": ("Straight (km)", "{:,.1f}"),
    "street_km": ("By street (km)", "{:,.1f}"),
    "straight_miles": ("Straight (miles)", "{:,.1f}"),
    "street_length_km": ("Streets, each once ({unit})", "{:,.1f}"),
    "street_miles": ("By street (miles)", "{:,.1f}"),
    "to_check": ("To check on the ground", None),
    "to_zone": ("To", None),
    "trip_ends": ("Trips to or from", None),
    "trips_gaining": ("Trips that gain", "{:,.0f}"),
    "trips_losing": ("Trips that lose", "{:,.0f}"),
    "trips_through": ("Trips through", None),
    "uncarried_by_lines": ("Trips that the lines do not carry", None),
    "uncarried_trips": ("Trips not carried", None),
    "vehicle_hours": ("Vehicle-hours in a peak hour", "{:,.0f}"),
    "vehicle_km": ("Vehicle-km in a peak hour", "{:,.0f}"),
    "vehicle_miles": ("Vehicle-miles in a peak hour", "{:,.0f}"),
    "vehicles_added": ("Vehicles", "{:+,.0f}"),
    "vs_existing": ("Against today", "{:+.1%}"),
    "vs_mdst": ("Against most demand", "{:+.1%}"),
    "vs_mst": ("Against the shortest", "{:+.1%}"),
    "wait_minutes": ("Minutes waiting", "{:,.1f}"),
    "walk_minutes": ("Minutes walking", "{:,.1f}"),
    "within_1_5": ("Trips with a detour up to 50% (c/t\u00a0≤\u00a01.5)", "{:.1%}"),
    "within_2_0": ("Up to 100% (c/t\u00a0≤\u00a02)", "{:.1%}"),
    "worst_above_best": ("Worst seed", "{:.2%}"),
}


def short_name(network: str, unit: str) -> str:
    """For a heading or a button. A name that is no role is its own label, here and below."""
    return _NETWORKS[network][0].format(unit=unit) if network in _NETWORKS else network


def title(network: str, unit: str) -> str:
    return _NETWORKS[network][1].format(unit=unit) if network in _NETWORKS else network


def plan_title(plan: str) -> str:
    return _PLANS.get(plan, plan)


def in_a_sentence(title: str) -> str:
    """One of our own titles, for the middle of a sentence. Each starts with a word of ours, and not with a name."""
    return title[:1].lower() + title[1:]


def zone_count(problem: Problem) -> str:
    zoning = problem.known.zoning
    return f"{problem.zones:,} {'districts' if zoning and zoning.centres else 'zones'}"


def trips_with_period(name: str, trip_hours: float | None) -> str:
    return f"{name} ({period(trip_hours).lower()})" if trip_hours else name


def trips_in_use(name: str, trip_hours: float | None) -> str:
    """A caption. It is empty for trips that have no name."""
    return f"Trips: {trips_with_period(name, trip_hours)}" if name else ""


def heading(column: str, unit: str) -> str:
    return _COLUMNS[column][0].format(unit=unit) if column in _COLUMNS else column.replace("_", " ").capitalize()


def number_format(column: str) -> str | None:
    return _COLUMNS.get(column, ("", None))[1]


def amount(value: float) -> str:
    """Trips or passenger-km, with decimals only where a small number has them."""
    return f"{value:,.0f}" if abs(value) >= 50 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def headway(minutes: float) -> str:
    return f"{round(minutes, 1):g}"


def money(value: float, currency: str = "") -> str:
    return with_currency(f"{value / 1e6:,.1f} million" if abs(value) >= 1e6 else f"{value:,.0f}", currency)


def with_currency(figure: str, currency: str) -> str:
    """Such as "$100" and "CHF 100"."""
    sign = currency.strip()
    return f"{sign} {figure}" if sign[-1:].isalpha() else f"{sign}{figure}"


def hourly_cost(operation: Operation) -> str:
    figure = f"{operation.hourly_cost:g}"
    return with_currency(figure, operation.currency) if operation.currency.strip() else f"{figure} in local money"


def speed(kmh: float, unit: str) -> str:
    return f"{kmh / KM_IN_A_MILE:.3g} mph" if unit == MILES else f"{kmh:.3g} km/h"


def field_name(option: str) -> str:
    """What the dashboard and the report call an option, where the command would name its flag."""
    for record in (Settings, Service, Merging):
        if setting := settings_of(record).get(option):
            return f"‘{setting.label}’"
    return f"‘{option_label(option)}’"


def is_a_citys_name(name: str) -> bool:
    """Until the planner names a city, it is called after its file of zones, such as "zones" or "taz_2020"."""
    return not re.search(r"^[a-z]|_|(?i:^(study|taz|zones?|suburbs|stops|stations)\b)", name)
