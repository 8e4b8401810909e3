"""The words and number formats that planners see, the same in every front end."""

import re

from tnd_core.inputs.options import ReadOptions
from tnd_core.trip_set import period

NETWORKS = {  # a short name, and a title
    "mpkst": ("Fewest passenger-{unit} (MPKST)", "The tree with the fewest passenger-{unit} (MPKST)"),
    "mst": ("Shortest (MST)", "The shortest tree (MST)"),
    "mdst": ("Most demand (MDST)", "The tree of most demand (MDST)"),
    "existing": ("Today", "Today's network"),
    "edited": ("Edited", "The edited network"),
    "extended": ("With extra links", "The network with extra links"),
    "free": ("No rules", "The best tree without the rules"),
}
PLANS = {"designed": "The planned lines", "existing": "Today's lines"}
LINES_ON = {
    "neighbours": "The design, and links between neighbours",
    "mpkst": "The design alone",
    "extended": "The design with its extra links",
    "existing": "Today's network",
}
DETOUR = "A detour (c/t) is a trip's path through the network over its direct distance."
REPORT_PARTS = {
    "figures": "The network in figures",
    "gains": "Who gains and who loses on the network",
    "match": "A fair match with today",
    "prices": "How firm the design is",
    "lines": "Lines and headways",
    "scenarios": "Scenarios",
    "detours": "Detours",
    "maps": "Appendix: other maps",
    "tables": "Appendix: detailed tables",
}

_FIELDS = {
    "Give the trips with --demand, or else boardings and alightings with --trip-ends": "Give a file of trips",
    "of zones with --zones, or of stations with --stops": "of zones, or of stations",
    "--crs": "the option ‘Coordinate system’",
    "--timezone": "the option ‘Time zone’",
    "--street-direction": "‘Column of directions’",
    "--withheld": "the option ‘Count each withheld value as’",
    "add --times-in-utc": "tick ‘Plain times are in UTC too’",
    "set --shape to taps-on": "change ‘Shape of the trips’",
    "give the file with --demand": "change ‘Shape of the trips’",
    "set --shape": "change ‘Shape of the trips’",
    "--encoding": "‘Text encoding’",
    "--rows-are": "‘The matrix’s rows are’",
    " (or else --one-trip-a-row)": "",
    "--one-trip-a-row": "‘one trip a row’",
    "--where": "the filter ‘Keep rows where’",
    "set --unit to min": "choose ‘Travel minutes’",
    "--speed": "The speed",
}
_FLAG = re.compile(r"(?<![\w-])--([a-z]+(?:-[a-z]+)*)")
_FLAGS = {name.replace("_", "-") for name in ReadOptions.__annotations__}
_COLUMNS = {  # heading, number format
    "above_best": ("Above the best run", "{:.2%}"),
    "added": ("Link no.", "{:,.0f}"),
    "away_km": ("From its centre (km)", "{:,.2f}"),
    "bound_ratio": ("Lower bound over passenger-{unit}", "{:.3f}"),
    "comes_back": ("Comes back", "{:.0%}"),
    "compared_passenger_km": ("Shared trips: passenger-{unit}", None),
    "compared_within_1_5": ("Shared trips: detour up to 50%", "{:.1%}"),
    "compared_vs_existing": ("Shared trips: against today", "{:+.1%}"),
    "compared_vs_mdst": ("Shared trips: against most demand", "{:+.1%}"),
    "compared_vs_mst": ("Shared trips: against the shortest", "{:+.1%}"),
    "compared_within_2_0": ("Shared trips: detour up to 100%", "{:.1%}"),
    "degree": ("Links", "{:,.0f}"),
    "detour": ("Detour (c/t)", "{:.2f}"),
    "direct_km": ("Direct ({unit})", "{:,.2f}"),
    "extra_passenger_km": ("Extra passenger-{unit}", None),
    "end": ("Until", None),
    "factor": ("Headways multiplied by", "{:,.1f}"),
    "from_zone": ("From", None),
    "gain_km": ("Gain ({unit} a trip)", "{:+,.2f}"),
    "gain_minutes": ("Gain (min a trip)", "{:+,.1f}"),
    "given_up": ("Given up", None),
    "heading": ("Account of trips", None),
    "headway": ("Headway (min)", "{:,.1f}"),
    "latitude": ("Latitude", "{:.5f}"),
    "longitude": ("Longitude", "{:.5f}"),
    "length_km": ("Length ({unit})", "{:,.1f}"),
    "links": ("Links", "{:,.0f}"),
    "links_moved": ("Links that move", "{:,.0f}"),
    "load": ("Load per vehicle", "{:,.0f}"),
    "lost_trips": ("Trips no longer carried", None),
    "mean_after_km": ("After ({unit})", "{:,.2f}"),
    "mean_after_minutes": ("After (min)", "{:,.1f}"),
    "mean_before_km": ("Before ({unit})", "{:,.2f}"),
    "mean_before_minutes": ("Before (min)", "{:,.1f}"),
    "mean_degree": ("Mean links", "{:.1f}"),
    "mean_detour": ("Mean detour (c/t)", "{:.2f}"),
    "more_changes": ("Two changes or more", "{:.1%}"),
    "no_change": ("No change", "{:.1%}"),
    "one_change": ("One change", "{:.1%}"),
    "passenger_km": ("Passenger-{unit}", None),
    "path_before_km": ("Path before ({unit})", "{:,.1f}"),
    "path_km": ("Path ({unit})", "{:,.2f}"),
    "peak_load": ("Peak load", "{:,.0f}"),
    "perceived_minutes": ("Minutes a trip, as perceived", "{:,.1f}"),
    "price": ("Price", "{:+.2%}"),
    "ride_minutes": ("Minutes riding", "{:,.1f}"),
    "run_minutes": ("Run time (min)", "{:,.0f}"),
    "saving_km": ("Saves (passenger-{unit})", None),
    "seconds": ("Seconds", "{:,.3f}"),
    "share": ("Share", "{:.1%}"),
    "share_of_pairs": ("Share of pairs", "{:.1%}"),
    "share_of_trips": ("Share of trips", "{:.1%}"),
    "start": ("From", None),
    "stopped": ("Stopped early", None),
    "straight_km": ("Straight (km)", "{:,.1f}"),
    "street_km": ("By street (km)", "{:,.1f}"),
    "to_zone": ("To", None),
    "trip_ends": ("Trips to or from", None),
    "trips_through": ("Trips through", None),
    "lines_length_km": ("Links that the lines use ({unit})", "{:,.1f}"),
    "uncarried_by_lines": ("Trips that the lines do not carry", None),
    "uncarried_trips": ("Trips not carried", None),
    "vehicle_hours": ("Vehicle-hours in a peak hour", "{:,.0f}"),
    "vehicle_km": ("Vehicle-km in a peak hour", "{:,.0f}"),
    "vs_existing": ("Against today", "{:+.1%}"),
    "vs_mdst": ("Against most demand", "{:+.1%}"),
    "vs_mst": ("Against the shortest", "{:+.1%}"),
    "wait_minutes": ("Minutes waiting", "{:,.1f}"),
    "within_1_5": ("Trips with a detour up to 50% (c/t\u00a0≤\u00a01.5)", "{:.1%}"),
    "within_2_0": ("Up to 100% (c/t\u00a0≤\u00a02)", "{:.1%}"),
    "worst_above_best": ("Worst seed", "{:.2%}"),
}


def short_name(network: str, unit: str) -> str:
    return NETWORKS[network][0].format(unit=unit) if network in NETWORKS else network


def title(network: str, unit: str) -> str:
    return NETWORKS[network][1].format(unit=unit) if network in NETWORKS else network


def acronyms(unit: str) -> str:
    return (
        f"A tree joins every zone with no loops. The MPKST has the fewest passenger-{unit}, the MST is the shortest, "
        "and the MDST links the pairs with most trips."
    )


def trips_in_use(name: str, trip_hours: float | None) -> str:
    """Empty for trips that have no name."""
    covering = f" ({period(trip_hours).lower()})" if trip_hours else ""
    return f"Trips: {name}{covering}" * bool(name)


def heading(column: str, unit: str) -> str:
    return _COLUMNS[column][0].format(unit=unit) if column in _COLUMNS else column.replace("_", " ").capitalize()


def number_format(column: str) -> str | None:
    return _COLUMNS.get(column, ("", None))[1]


def amount(value: float) -> str:
    """Trips or passenger-km, with decimals only where a small number has them."""
    return f"{value:,.0f}" if abs(value) >= 100 or abs(value - round(value)) < 0.005 else f"{value:,.2f}"


def headway(minutes: float) -> str:
    return f"{round(minutes, 1):g}"


def money(value: float) -> str:
    """In no currency: it is that of the planner's cost for a vehicle-hour."""
    return f"{value / 1e6:,.1f} million" if abs(value) >= 1e6 else f"{value:,.0f}"


def without_flags(message: str) -> str:
    """A reader's message names the command's flags. Elsewhere it must name the dashboard's fields."""
    for words, field in _FIELDS.items():
        message = message.replace(words, field)
    return _FLAG.sub(
        lambda flag: f"‘{flag[1].replace('-', ' ').capitalize()}’" if flag[1] in _FLAGS else flag[0], message
    )
