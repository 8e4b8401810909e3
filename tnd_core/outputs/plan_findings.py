"""Plans in sentences, and what they assume, the same in every front end."""

from collections.abc import Collection, Mapping

import numpy as np

from tnd_core.analysis.plans import carried_by_all, service_day, trunk_followed
from tnd_core.errors import counted, listing
from tnd_core.network import Link, Network
from tnd_core.operation import Operation
from tnd_core.outputs.labels import PLANS, amount, headway, money
from tnd_core.plan import Plan
from tnd_core.rules import Rules, broken_rules
from tnd_core.service import Service
from tnd_core.settings import Settings
from tnd_core.study import Study
from tnd_core.timetable import Timetable

NOT_PROVEN = "No plan of lines is proven optimal."
OTHER_LOSERS = "The zones that lose belong to this plan: another search can find lines as good, with other losers."
TWO_RESULTS = (
    "Judge the service by the lines above: they are what passengers would ride. The next parts are about the proposed "
    "network of links, a map of corridors that is scored by distance alone. Its results, its hubs and the zones that "
    "it favours are not those of the lines."
)


def perceived(service: Service) -> str:
    return (
        f"Minutes a trip are as perceived: the ride, {service.wait_weight:g} times the wait, and "
        f"{service.transfer_penalty:g} minutes for each change. Walking is left out."
    )


def trunk_summary(plan: Plan, design: Network, share: float) -> str:
    followed = trunk_followed(plan, design, share)
    return "" if np.isnan(followed) else f"The lines follow {followed:.0%} of the trunk, before any extra links."


def own_links(plan: Plan, proposed: Network, extra_links: Collection[Link]) -> str:
    """Lines may leave the proposed network, and then its length is not what they would take."""
    own, unit = plan.network, plan.problem.unit
    if own == proposed:
        return ""
    shared = Network(plan.problem, set(own.links) & set(proposed.links))
    text = (
        f"The planned lines differ from the proposed network. They use {own.length_km:,.0f} {unit} of links: "
        f"{shared.length_km:,.0f} of its {proposed.length_km:,.0f} {unit}, and "
        f"{own.length_km - shared.length_km:,.0f} outside it."
    )
    if extra := set(Network(plan.problem, extra_links).links) & set(proposed.links):
        text += f" They run on {len(extra & set(own.links)) or 'none'} of its {counted(len(extra), 'extra link')}."
    return text


def new_ground(plan: Plan, today: Plan) -> str:
    own, unit = plan.network, plan.problem.unit
    new = Network(plan.problem, set(own.links) - set(today.network.links))
    if not new.links:
        return "The planned lines run only where today's do."
    return (
        f"The planned lines run on {own.length_km:,.0f} {unit} of links, {new.length_km:,.1f} of which today's lines "
        "do not use."
    )


def yearly_costs(plan: Plan, baseline: Plan, operation: Operation) -> str:
    new, old = (money(service_day(each, operation)["yearly_cost"].sum()) for each in (plan, baseline))
    return f"On an assumed service day, at {operation.hourly_cost:g} in local money for a vehicle-hour, " + (
        f"either would cost {new} a year." if new == old else f"that would cost {new} a year against {old}."
    )


def todays_period(timetable: Timetable) -> str:
    return (
        f"Today's lines are those of {timetable.period}, whatever the period of the trips. Other hours are not "
        "compared. Today's cost is modelled on the assumed service day, and is not today's budget: the real "
        "timetable may run far more, or less, in those hours."
    )


def load_summary(plan: Plan) -> str:
    service = plan.service
    if service.trip_hours is None:
        return "Loads are unknown and capacity is not checked, as the period that the trips cover is not given."
    limit = f"for a capacity of {service.capacity:g}" if service.capacity else "and capacity is not checked"
    return f"The fullest vehicle carries {plan.peak_loads.max(initial=0):,.0f} passengers, {limit}."


def todays_load(today: Plan) -> str:
    """A guide to the capacity, where the one assumed is too small even for today's lines."""
    if not today.overloaded:
        return ""
    return (
        f"In this model, today's lines carry up to {today.peak_loads.max():,.0f} in a vehicle, over the capacity of "
        f"{today.service.capacity:g}. That is not real crowding, and no measure of what a plan relieves: the model's "
        "peak hour takes the same share of the trips in each direction, while a timetable may favour one."
    )


def warnings(plan: Plan, fleet: int | None, rules: Rules) -> list[str]:
    """What edits, or new trips, have made of a plan."""
    found, ids = [], plan.problem.zone_names
    if plan.uncarried_trips:
        lost = np.where(np.isinf(plan.minutes), plan.problem.demand, 0)
        ends = lost.sum(axis=0) + lost.sum(axis=1)
        worst = [ids[zone] for zone in np.argsort(-ends, kind="stable")[:3] if ends[zone] > 0.2 * ends.max()]
        where = f", most of them to or from {listing(worst)}"
        found.append(f"{amount(plan.uncarried_trips)} trips are not carried{where}. The figures leave them out.")
    if fleet is not None and plan.vehicles > fleet:
        found.append(f"These lines need {plan.vehicles:,} vehicles, and the fleet has {fleet:,}.")
    table, longest = plan.to_frame(), plan.service.longest_line or np.inf
    if len(long := table[(table["run_minutes"] > longest + 1e-6) & ~table["one_way"]]):
        found.append(f"Over the longest line of {longest:g} minutes: {listing(long['name'], 3)}.")
    if plan.overloaded:
        names = listing((plan.names[number] for number in plan.overloaded), 3)
        found.append(
            f"Over the capacity of {plan.service.capacity:g} on {len(plan.overloaded)} of "
            f"{counted(len(plan.lines), 'planned line')}, with up to {plan.peak_loads.max():,.0f} passengers in a "
            f"vehicle: {names}. The minutes and costs assume that everyone gets on."
        )
    if faults := broken_rules(plan.network, rules):
        found.append(f"These lines break the rules: {'; '.join(faults[:3])}.")
    return found


def shared_trips(plans: list[Plan]) -> str:
    """What to say where plans are compared without some trips."""
    if len(plans) < 2 or not any(plan.uncarried_trips for plan in plans):
        return ""
    demand = plans[0].problem.demand
    share = demand[carried_by_all(plans)].sum() / demand.sum()
    return f"Not every plan carries every trip. Minutes and changes are for the {share:.1%} that all of them carry."


def uneven_speeds(plans: Mapping[str, Plan]) -> str:
    """A kept plan keeps its own speed."""
    speeds = {name: plan.service.speed_kmh for name, plan in plans.items() if plan.vehicle_km is not None}
    if len(set(speeds.values())) < 2:
        return ""
    listed = "; ".join(f"{PLANS.get(name, name)}: {speed:g} km/h" for name, speed in speeds.items())
    return f"This is not like for like, as the lines run at different speeds. {listed}."


def uneven_fleets(plan: Plan, today: Plan) -> str:
    if abs(more := plan.vehicles - today.vehicles) <= 0.01 * today.vehicles:
        return ""
    text = (
        f"This is not like for like: the plan has {counted(abs(more), 'vehicle')} {'more' if more > 0 else 'fewer'} "
        "than today's lines need in this model."
    )
    advice = f"For a fair comparison, plan the lines again for {today.vehicles:,}"
    if not today.overloaded:
        return f"{text} {advice}."
    if not plan.overloaded:
        text += " The plan also keeps to a capacity that today's lines exceed, which can cost vehicles and minutes."
    return f"{text} {advice}, with a capacity that today's lines meet."


def todays_vehicles(timetable: Timetable, today: Plan) -> str:
    """Why a real fleet must not be typed in."""
    service, own = today.service, timetable.own_vehicles(today.service)
    speed = f" at {service.speed_kmh:g} km/h" * (today.vehicle_km is not None)
    text = f"Today's lines ({timetable.period}) need {today.vehicles:,} vehicles in this model{speed}."
    text += _longer_today(today)
    if own is None:
        return f"{text} That leaves out their running inside zones, so the real fleet is larger."
    text += f" By the timetable's own times they need about {own:,}, "
    text += f"and run at {timetable.speed_kmh:.0f} km/h from stop to stop."
    if abs(own - today.vehicles) <= 0.02 * own:
        return text
    return (
        f"{text} The two differ because the model runs from zone to zone at one speed, and leaves out running "
        "inside zones and beyond them. A design is scored the same way, so hold it against the modelled vehicles, "
        "not the real fleet."
    )


def journey_summary(trip: Plan, today: Plan | None) -> str:
    """For the plans that `journey` gives."""
    if not trip.change_shares:
        return "The lines carry nobody between these two zones."
    changes = sum(count * share for count, share in enumerate(trip.change_shares))
    text = (
        f"{trip.perceived_minutes:.1f} minutes as perceived: {trip.ride_minutes:.1f} riding, {trip.wait_minutes:.1f} "
    )
    text += f"waiting, and {round(changes, 1):g} change{'s' * (round(changes, 1) != 1)} on average."
    text += (
        f" Waiting counts {trip.service.wait_weight:g} times, and a change {trip.service.transfer_penalty:g} minutes."
    )
    if today is None:
        return text
    return text + (f" Today: {today.perceived_minutes:.1f}." if today.change_shares else " Today there is no way.")


def more_vehicles(plan: Plan, larger: Plan, operation: Operation) -> str:
    if (more := larger.vehicles - plan.vehicles) <= 0:
        return "The search found no use for ten more vehicles."
    cost = service_day(larger, operation)["yearly_cost"].sum() - service_day(plan, operation)["yearly_cost"].sum()
    saved = plan.perceived_minutes - larger.perceived_minutes
    return f"With {counted(more, 'more vehicle')}, a trip is {saved:.2f} minutes quicker, for {money(cost)} a year."


def other_speed(timetable: Timetable, today: Plan) -> str:
    own, assumed = timetable.speed_kmh, today.service.speed_kmh
    if own is None or own < 1 or today.vehicle_km is None or 0.8 < own / assumed < 1.25:
        return ""
    return f"Today's timetable runs at {own:.0f} km/h, but these figures assume {assumed:g} for both plans."


def _longer_today(today: Plan) -> str:
    longest, limit = today.to_frame()["run_minutes"].max(), today.service.longest_line or np.inf
    return f" Today's longest line takes {longest:.0f} minutes, and new lines are held to {limit:g}." * bool(
        longest > limit
    )


def cautions(study: Study) -> list[str]:
    """Those of `of_study` without which the plan's figures would mislead."""
    plan, today = study.plan, study.todays_plan
    lines = warnings(plan, Settings.of(study.settings).fleet, study.rules) if plan else []
    if plan and today and study.timetable:
        uneven = uneven_fleets(plan, today)
        lines += [uneven, todays_load(today) * bool(plan.overloaded or uneven), other_speed(study.timetable, today)]
    return [line for line in lines if line]


def of_study(study: Study) -> list[str]:
    plan, today, lines = study.plan, study.todays_plan, []
    if plan:
        settings, design = Settings.of(study.settings), study.roles.design
        lines += [NOT_PROVEN, *warnings(plan, settings.fleet, study.rules), load_summary(plan)]
        lines += [trunk_summary(plan, design, settings.trunk_share)] if design else []
    if today and study.timetable:
        lines += [
            uneven_fleets(plan, today) if plan else "",
            todays_vehicles(study.timetable, today),
            other_speed(study.timetable, today),
        ]
        lines += ["Today's lines are counted one direction and one pattern at a time, so there seem to be more."]
    lines += [perceived(scored.service) for scored in [plan or today] if scored]
    return [line for line in lines if line]


def assumptions(service: Service, operation: Operation) -> dict[str, object]:
    bands = "; ".join(f"{band.start} to {band.end}: {band.factor:g}" for band in operation.bands)
    return {
        "speed with stops (km/h)": f"{service.speed_kmh:g}",
        "layover": f"{100 * service.layover:g}% of the round trip",
        "weight of waiting": f"{service.wait_weight:g}",
        "penalty for a change (min)": f"{service.transfer_penalty:g}",
        "capacity of a vehicle": f"{service.capacity:g}" if service.capacity else "no limit",
        "the peak hour has": f"1/{service.trip_hours:g} of the trips"
        if service.trip_hours
        else "an unknown share of the trips",
        "longest line (min)": f"{service.longest_line:g}" if service.longest_line else "no limit",
        "headways (min)": ", ".join(map(headway, service.headways)),
        "service day, with the factor on headways": bands,
        "cost of a vehicle-hour": f"{operation.hourly_cost:g}",
        "days in a year": f"{operation.days_a_year:g}",
    }
