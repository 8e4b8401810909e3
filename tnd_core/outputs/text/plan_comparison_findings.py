"""What there is to say where a plan is held against another, or against today's lines."""

from collections.abc import Mapping

import numpy as np

from tnd_core.analysis.plans import carried_by_all
from tnd_core.model.network import Network
from tnd_core.model.notice import Notice, warning
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Plan
from tnd_core.model.todays_lines import TodaysLines
from tnd_core.outputs.text.labels import hourly_cost, money, plan_title, speed
from tnd_core.outputs.text.plan_findings import yearly_cost
from tnd_core.phrases import counted, sentences

OTHER_LOSERS = Notice(
    "other-losers", "The zones that lose belong to this plan: another search can find lines as good, with other losers."
)
ONE_WAY_LINES = Notice(
    "one-way-lines", "Today's lines are counted one direction and one pattern at a time, so there seem to be more."
)


def new_links(plan: Plan, today: Plan) -> Notice:
    own, unit = plan.network, plan.problem.unit
    new = Network(plan.problem, set(own.links) - set(today.network.links))
    if not new.links:
        return Notice("no-new-links", "The planned lines run only where today's do.")
    return Notice(
        "new-links",
        f"The planned lines run on {own.length_km:,.0f} {unit} of links, {new.length_km:,.1f} of which today's lines "
        "do not use.",
    )


def yearly_costs(plan: Plan, baseline: Plan, operation: Operation) -> Notice:
    new, old = (money(yearly_cost(each, operation), operation.currency) for each in (plan, baseline))
    cost = f"either would cost {new} a year" if new == old else f"that would cost {new} a year against {old}"
    return Notice(
        "yearly-costs",
        f"On an assumed service day, at {hourly_cost(operation)} for a vehicle-hour, {cost}.",
    )


def todays_period(today: TodaysLines) -> Notice:
    return Notice(
        "todays-period",
        f"Today's lines are those of {today.period}, whatever the period of the trips. Other hours are not "
        "compared. Today's cost is modelled on the assumed service day, and is not today's budget: the real "
        "timetable may run far more, or less, in those hours.",
    )


def todays_load(today: Plan) -> Notice | None:
    """A guide to the capacity, where the one assumed is too small even for today's lines."""
    if not today.overloaded:
        return None
    return warning(
        "today-over-capacity",
        f"In this model, today's lines carry up to {today.peak_loads.max():,.0f} in a vehicle, over the capacity of "
        f"{today.service.capacity:g}. That is not real crowding, and no measure of what a plan relieves: the model's "
        "peak hour takes the same share of the trips in each direction, while a timetable may favour one.",
    )


def shared_trips(plans: list[Plan]) -> Notice | None:
    """What to say where plans are compared without some trips."""
    if len(plans) < 2 or not any(plan.uncarried_trips for plan in plans):
        return None
    demand = plans[0].problem.demand
    share = demand[carried_by_all(plans)].sum() / demand.sum()
    return Notice(
        "shared-trips",
        f"Not every plan carries every trip. Minutes and transfers are for the {share:.1%} that all of them carry.",
    )


def uneven_speeds(plans: Mapping[str, Plan]) -> Notice | None:
    """A scenario's plan keeps the speed that it was made with."""
    speeds = {
        name: speed(plan.service.speed_kmh, plan.problem.unit)
        for name, plan in plans.items()
        if plan.vehicle_km is not None
    }
    if len(set(speeds.values())) < 2:
        return None
    listed = "; ".join(f"{plan_title(name)}: {each}" for name, each in speeds.items())
    return warning("uneven-speeds", f"This is not like for like, as the lines run at different speeds. {listed}.")


def uneven_fleets(plan: Plan, today: Plan) -> Notice | None:
    more = plan.vehicles - today.vehicles
    if abs(more) <= 0.01 * today.vehicles:
        return None
    parts = [
        f"This is not like for like: the plan has {counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'} "
        "than today's lines need in this model."
    ]
    if today.overloaded and not plan.overloaded:
        parts.append(
            "The plan also keeps to a capacity that today's lines exceed, which can cost vehicles and minutes."
        )
    capacity = ", with a capacity that today's lines meet" if today.overloaded else ""
    parts.append(f"For a fair comparison, plan the lines again for {today.vehicles:,}{capacity}.")
    return warning("uneven-fleets", sentences(*parts))


def other_speed(lines: TodaysLines, today: Plan) -> Notice | None:
    own, assumed = lines.speed_kmh, today.service.speed_kmh
    if own is None or own < 1 or today.vehicle_km is None or 0.8 < own / assumed < 1.25:
        return None
    real, modelled = (speed(kmh, today.problem.unit) for kmh in (round(own), assumed))
    text = f"Today's timetable runs at {real}, but the sketch runs every line at {modelled}."
    return warning("other-speed", f"{text} That {'flatters' if assumed > own else 'is unfair to'} the plan.")


def cautions_against_today(plan: Plan, today: Plan, lines: TodaysLines) -> list[Notice]:
    """Without these, the comparison would mislead."""
    uneven = uneven_fleets(plan, today)
    load = todays_load(today) if plan.overloaded or uneven else None
    return [notice for notice in (uneven, load, other_speed(lines, today)) if notice]


def todays_vehicles(lines: TodaysLines, today: Plan) -> Notice:
    """Why the sketch's vehicles are not the real fleet."""
    service, unit = today.service, today.problem.unit
    at_speed = "" if today.vehicle_km is None else f" at {speed(service.speed_kmh, unit)}"
    parts = [f"Today's lines ({lines.period}) need {today.vehicles:,} vehicles in this model{at_speed}."]
    longest, limit = today.to_frame()["run_minutes"].max(), service.longest_line or np.inf
    if longest > limit:
        parts.append(f"Today's longest line takes {longest:.0f} minutes, and new lines are held to {limit:g}.")

    own = lines.own_vehicles(service)
    if own is None:
        parts.append("That leaves out their running inside zones, so the real fleet is larger.")
    else:
        parts.append(
            f"By the timetable's own times they need about {own:,}, and run at "
            f"{speed(round(lines.speed_kmh or 0), unit)} from stop to stop."
        )
    if own is not None and abs(own - today.vehicles) > 0.02 * own:
        parts.append(
            "The two differ because the model runs from zone to zone at one speed, and leaves out running inside "
            "zones and beyond them."
        )
    return Notice("todays-vehicles", sentences(*parts))
