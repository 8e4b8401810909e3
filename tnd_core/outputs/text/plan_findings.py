"""What there is to say about one plan of lines."""

from collections.abc import Collection, Iterator

import numpy as np

from tnd_core.analysis.plans import service_day, trunk_followed
from tnd_core.model.network import Link, Network
from tnd_core.model.notice import Notice, warning
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Plan
from tnd_core.model.rules import Rules
from tnd_core.model.service import Service
from tnd_core.outputs.text.labels import amount, hourly_cost, money
from tnd_core.outputs.text.rule_findings import broken
from tnd_core.phrases import counted, listing, sentences

CUT_SHORT = Notice("cut-short", "The search was cut short, and may still have been gaining. Search further to see.")
NOT_PROVEN = Notice("not-proven", "No plan of lines is proven optimal.")


def perceived(service: Service) -> Notice:
    return Notice(
        "perceived-minutes",
        f"Minutes a trip are as perceived: the ride, {service.wait_weight:g} times the wait, and "
        f"{service.transfer_penalty:g} minutes for each transfer. Walking is left out.",
    )


def cost_basis(operation: Operation) -> Notice:
    return Notice(
        "cost-basis",
        f"Yearly cost assumes {hourly_cost(operation)} for a vehicle-hour, and "
        f"{operation.days_a_year:g} days. It pays for the peak's vehicles, and for fewer when headways are longer, so "
        "equal fleets cost the same.",
    )


def yearly_cost(plan: Plan, operation: Operation) -> float:
    return float(service_day(plan, operation)["yearly_cost"].sum())


def trunk_summary(plan: Plan, design: Network, share: float) -> Notice | None:
    followed = trunk_followed(plan, design, share)
    if np.isnan(followed):
        return None
    return Notice("trunk-followed", f"The lines follow {followed:.0%} of the trunk, before any extra links.")


def own_links(plan: Plan, proposed: Network, extra_links: Collection[Link]) -> Notice | None:
    """Lines may leave the proposed network, and then its length is not what they would take."""
    own, unit = plan.network, plan.problem.unit
    if own == proposed:
        return None
    shared = Network(plan.problem, set(own.links) & set(proposed.links))
    text = (
        f"The planned lines differ from the proposed network. They use {own.length_km:,.0f} {unit} of links: "
        f"{shared.length_km:,.0f} of its {proposed.length_km:,.0f} {unit}, and "
        f"{own.length_km - shared.length_km:,.0f} outside it."
    )
    if extra := set(Network(plan.problem, extra_links).links) & set(proposed.links):
        text += f" They run on {len(extra & set(own.links)) or 'none'} of its {counted(len(extra), 'extra link')}."
    return Notice("lines-leave-network", text)


def load_summary(plan: Plan) -> Notice:
    service = plan.service
    if service.trip_hours is None:
        text = "Loads are unknown and capacity is not checked, as the period that the trips cover is not given."
        return Notice("loads-unknown", text)
    limit = f"for a capacity of {service.capacity:g}" if service.capacity else "and capacity is not checked"
    return Notice(
        "peak-load", f"The fullest vehicle carries {plan.peak_loads.max(initial=0):,.0f} passengers, {limit}."
    )


def broken_limits(plan: Plan, fleet: int | None, rules: Rules) -> Iterator[Notice]:
    """A search keeps to the limits, but edits or new trips can break them."""
    if plan.uncarried_trips:
        yield _uncarried(plan)
    if fleet is not None and plan.vehicles > fleet:
        yield warning("over-fleet", f"These lines need {plan.vehicles:,} vehicles, and the fleet has {fleet:,}.")
    table, longest = plan.to_frame(), plan.service.longest_line or np.inf
    too_long = table[(table["run_minutes"] > longest + 1e-6) & ~table["one_way"]]
    if len(too_long):
        yield warning("too-long", f"Over the longest line of {longest:g} minutes: {listing(too_long['name'], 3)}.")
    if plan.overloaded:
        names = listing((plan.names[number] for number in plan.overloaded), 3)
        yield warning(
            "over-capacity",
            f"Over the capacity of {plan.service.capacity:g} on {len(plan.overloaded)} of "
            f"{counted(len(plan.lines), 'planned line')}, with up to {plan.peak_loads.max():,.0f} passengers in a "
            f"vehicle: {names}. The minutes and costs assume that everyone gets on.",
        )
    if fault := broken(plan.network, rules, "These lines break the rules"):
        yield fault


def _uncarried(plan: Plan) -> Notice:
    lost = np.where(np.isinf(plan.minutes), plan.problem.demand, 0)
    ends = lost.sum(axis=0) + lost.sum(axis=1)
    worst = [zone for zone in np.argsort(-ends, kind="stable")[:3] if ends[zone] > 0.2 * ends.max()]
    names = listing(plan.problem.zone_names[zone] for zone in worst)
    return warning(
        "uncarried",
        f"{amount(plan.uncarried_trips)} trips are not carried, most of them to or from {names}. The figures leave "
        "them out.",
    )


def journey_summary(trip: Plan, today: Plan | None) -> Notice:
    """For the plans that `journey` gives."""
    if not trip.change_shares:
        return Notice("no-journey", "The lines carry nobody between these two zones.")
    transfers = round(sum(count * share for count, share in enumerate(trip.change_shares)), 1)
    service = trip.service
    parts = [
        f"{trip.perceived_minutes:.1f} minutes as perceived: {trip.ride_minutes:.1f} riding, {trip.wait_minutes:.1f} "
        f"waiting, and {transfers:g} {'transfer' if transfers == 1 else 'transfers'} on average.",
        f"Waiting counts {service.wait_weight:g} times, and a transfer {service.transfer_penalty:g} minutes.",
    ]
    if today:
        parts.append(
            f"Today: {today.perceived_minutes:.1f}." if today.change_shares else "Today's lines do not carry this trip."
        )
    return Notice("journey", sentences(*parts))


def more_vehicles(plan: Plan, larger: Plan, operation: Operation) -> Notice:
    more = larger.vehicles - plan.vehicles
    if more <= 0:
        return Notice("no-use-for-more", "The search found no use for ten more vehicles.")
    cost = money(yearly_cost(larger, operation) - yearly_cost(plan, operation), operation.currency)
    saved = plan.perceived_minutes - larger.perceived_minutes
    return Notice(
        "more-vehicles",
        f"With {counted(more, 'more vehicle')}, a trip is {saved:.2f} minutes quicker, for {cost} a year.",
    )
