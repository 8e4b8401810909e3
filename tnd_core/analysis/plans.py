"""Plans in, tables out. Two plans are held against each other on the trips that both carry."""

from collections.abc import Iterable, Mapping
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
    first, *others = plans
    return np.logical_and.reduce([first.problem.demand > 0, *(np.isfinite(plan.minutes) for plan in (first, *others))])


def compare_plans(plans: Mapping[str, Plan], operation: Operation) -> pd.DataFrame:
    """One row a plan. Minutes and shares are over the trips that all of them carry."""
    problem, rows = next(iter(plans.values())).problem, []
    if any(plan.uncarried_trips for plan in plans.values()):
        problem = Problem(problem.known, problem.demand * carried_by_all(plans.values()), unit=problem.unit)
    for name, plan in plans.items():
        shared = plan if problem is plan.problem else Plan(problem, plan.lines, plan.service)
        direct, once, *_ = (*shared.change_shares, 0.0, 0.0)
        rows.append(
            {
                "plan": name,
                "perceived_minutes": shared.perceived_minutes,
                "ride_minutes": shared.ride_minutes,
                "wait_minutes": shared.wait_minutes,
                "no_change": direct,
                "one_change": once,
                "more_changes": sum(shared.change_shares[2:], 0.0),
                "uncarried_trips": plan.uncarried_trips,
                "lines": len(plan.lines),
                "vehicles": plan.vehicles,
                "vehicle_hours": plan.vehicle_hours,
                **({} if plan.vehicle_km is None else {"vehicle_km": plan.vehicle_km}),
                "yearly_cost": service_day(plan, operation)["yearly_cost"].sum(),
            }
        )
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
    links, served = trunk(design, share), set(plan.network.links)
    followed = links["length_km"][[design.links[index] in served for index in links.index]]
    return float(followed.sum() / (links["length_km"].sum() or np.nan))


def journey(plan: Plan, origin: Zone, destination: Zone) -> tuple[Plan, pd.DataFrame]:
    """The plan with one trip between two zones, and a row for each stretch that some of it rides.

    Passengers take whichever worthwhile line comes first, so there can be several ways, each with its `share`.
    """
    problem = plan.problem
    start, end = problem.position(origin), problem.position(destination)
    demand = np.zeros_like(problem.demand)
    demand[start : start + 1, end : end + 1] = 1  # a zone that is not in the design has no trips
    alone = Plan(Problem(problem.known, demand, unit=problem.unit), plan.lines, replace(plan.service, trip_hours=None))
    rows, ids = [], problem.known.ids
    for number, (line, both) in enumerate(zip(alone.lines, alone.link_trips, strict=True)):
        for zones, aboard in zip(line.directions, both, strict=True):
            for share, stretch in groupby(range(len(aboard)), key=aboard.round(6).__getitem__):
                if share:
                    links = list(stretch)
                    passed = zones[links[0] : links[-1] + 2]
                    away = alone.minutes[passed[0], end] if passed[0] < problem.zones else 0.0
                    rows.append((-away, number + 1, ids[passed[0]], ids[passed[-1]], float(share), passed))
    return alone, pd.DataFrame(
        [row[1:] for row in sorted(rows)], columns=["line", "from_zone", "to_zone", "share", "zones"]
    )


def fleet_curve(plans: Iterable[Plan]) -> pd.DataFrame:
    """The fewest minutes found for each number of vehicles. A plan that a smaller one beats is left out."""
    rows = sorted((plan.vehicles, plan.perceived_minutes) for plan in plans)
    curve = pd.DataFrame(rows, columns=["vehicles", "perceived_minutes"])
    return curve[curve["perceived_minutes"] < curve["perceived_minutes"].cummin().shift(fill_value=np.inf)]


def line_table(plan: Plan) -> pd.DataFrame:
    """`Plan.to_frame`, without the columns that say nothing here."""
    table = plan.to_frame()
    return table.drop(columns=[name for name in ("peak_load", "one_way") if not table[name].any()])


def judged_as(plan: Plan, service: Service) -> Plan:
    """A kept plan keeps its own speed and vehicles. What passengers make of it must be as for the others."""
    shared = {name: getattr(service, name) for name in ("wait_weight", "transfer_penalty", "trip_hours")}
    return Plan(plan.problem, plan.lines, replace(plan.service, **shared))
