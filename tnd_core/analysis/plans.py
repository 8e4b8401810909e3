"""Plans in, tables out. Two plans are held against each other on the trips that both carry."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from itertools import groupby

import numpy as np
import pandas as pd

from tnd_core.analysis.structure import trunk
from tnd_core.compiled import Flags
from tnd_core.model.network import Network
from tnd_core.model.operation import Operation
from tnd_core.model.plan import Plan
from tnd_core.model.problem import Problem, Zone
from tnd_core.model.service import Service, whole_vehicles


def carried_by_all(plans: Iterable[Plan]) -> Flags:
    """The pairs that have trips, and that every one of the plans carries."""
    plans = list(plans)
    pairs = plans[0].problem.demand > 0
    for plan in plans:
        pairs &= np.isfinite(plan.minutes)
    return pairs


def compare_plans(plans: Mapping[str, Plan], operation: Operation) -> pd.DataFrame:
    """One row a plan. Minutes and shares are over the trips that all of them carry."""
    problem = next(iter(plans.values())).problem
    if any(plan.uncarried_trips for plan in plans.values()):
        shared_trips = np.where(carried_by_all(plans.values()), problem.demand, 0)
        problem = Problem(problem.known, shared_trips, unit=problem.unit)
    rows = []
    for name, plan in plans.items():
        shared = plan if problem is plan.problem else Plan(problem, plan.lines, plan.service)
        by_transfers = dict(enumerate(shared.change_shares))
        row = {
            "plan": name,
            "perceived_minutes": shared.perceived_minutes,
            "ride_minutes": shared.ride_minutes,
            "wait_minutes": shared.wait_minutes,
            "no_change": by_transfers.get(0, 0.0),
            "one_change": by_transfers.get(1, 0.0),
            "more_changes": sum(shared.change_shares[2:], 0.0),
            "uncarried_trips": plan.uncarried_trips,
            "lines": len(plan.lines),
            "vehicles": plan.vehicles,
            "vehicle_hours": plan.vehicle_hours,
        }
        if plan.vehicle_km is not None:
            row["vehicle_km"] = plan.vehicle_km
        row["yearly_cost"] = service_day(plan, operation)["yearly_cost"].sum()
        rows.append(row)
    return pd.DataFrame(rows)


def service_day(plan: Plan, operation: Operation) -> pd.DataFrame:
    """One row a band of hours. It pays for the plan's vehicles over its factor, rounded up once.

    Rounding line by line would make a plan dearer than today's lines with the same fleet, as those share vehicles.
    """
    bands = pd.DataFrame(operation.bands)
    bands["vehicles"] = [whole_vehicles(plan.vehicles / factor) if plan.lines else 0 for factor in bands["factor"]]
    hours = np.diff([band.minutes for band in operation.bands])[:, 0] / 60
    return bands.assign(yearly_cost=bands["vehicles"] * hours * operation.hourly_cost * operation.days_a_year)


def trunk_followed(plan: Plan, design: Network, share: float) -> float:
    """The share of the trunk's length that carries a line."""
    links = trunk(design, share)
    served = set(plan.network.links)
    followed = links["length_km"][[design.links[index] in served for index in links.index]]
    return float(followed.sum() / (links["length_km"].sum() or np.nan))


def journey(plan: Plan, origin: Zone, destination: Zone) -> tuple[Plan, pd.DataFrame]:
    """The plan with one trip between two zones, and a row for each stretch that some of it rides.

    Passengers take whichever worthwhile line comes first, so there can be several ways, each with its `share`.
    """
    problem = plan.problem
    start = problem.position(origin)
    end = problem.position(destination)
    demand = np.zeros_like(problem.demand)
    if start < problem.zones and end < problem.zones:  # a zone that is not in the design has no trips
        demand[start, end] = 1
    alone = Plan(Problem(problem.known, demand, unit=problem.unit), plan.lines, replace(plan.service, trip_hours=None))
    ids = problem.known.ids
    rows = []
    for number, share, passed in _stretches(alone):
        minutes_left = alone.minutes[passed[0], end] if passed[0] < problem.zones else 0.0
        rows.append((-minutes_left, number, ids[passed[0]], ids[passed[-1]], share, passed))
    in_order = [row[1:] for row in sorted(rows)]  # the stretch that starts farthest from the destination is first
    return alone, pd.DataFrame(in_order, columns=["line", "from_zone", "to_zone", "share", "zones"])


def _stretches(plan: Plan) -> Iterator[tuple[int, float, list[int]]]:
    """Each part of a line along which the trips aboard stay the same: the line's number, the trips, and the zones."""
    for number, (line, line_trips) in enumerate(zip(plan.lines, plan.link_trips, strict=True), 1):
        for zones, aboard in zip(line.directions, line_trips, strict=True):
            first = 0
            for trips, links in groupby(aboard.round(6).tolist()):
                last = first + len(list(links))
                if trips:
                    yield number, trips, zones[first : last + 1]
                first = last


def fleet_curve(plans: Iterable[Plan]) -> pd.DataFrame:
    """The fewest minutes found for each number of vehicles. A plan that a smaller one beats is left out."""
    rows = sorted((plan.vehicles, plan.perceived_minutes) for plan in plans)
    curve = pd.DataFrame(rows, columns=["vehicles", "perceived_minutes"])
    best_before = curve["perceived_minutes"].cummin().shift(fill_value=np.inf)
    return curve[curve["perceived_minutes"] < best_before]


def line_table(plan: Plan) -> pd.DataFrame:
    """`Plan.to_frame`, without the columns that say nothing here."""
    table = plan.to_frame()
    return table.drop(columns=[name for name in ("peak_load", "one_way") if not table[name].any()])


def judged_as(plan: Plan, service: Service) -> Plan:
    """A kept plan keeps its own speed and vehicles. What passengers make of it must be as for the others."""
    judged = replace(
        plan.service,
        wait_weight=service.wait_weight,
        transfer_penalty=service.transfer_penalty,
        trip_hours=service.trip_hours,
    )
    return Plan(plan.problem, plan.lines, judged)
