"""How good and how fast the search for lines is: `python -m benchmarks.lines`.

With `records`, it searches each benchmark for ten minutes, and keeps in records.json any lines that beat a record.
"""

import json
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.cities import city, expected, links
from benchmarks.common import heading, in_fresh_process, row, seconds
from benchmarks.plain_assignment import Aequilibrae, plain_minutes
from tnd_core import Network, Plan, Service, plan_lines, with_neighbours
from tnd_core.solvers.lines.planning import prepare

KEPT = Path(__file__).with_name("records.json")
NO_WAITING = Service(wait_weight=0, longest_line=None)
RECORDS = {  # lines, zones on each, and the mean minutes of Jiao (2026)
    "mumford0": (12, (2, 15), 13.80),
    "mumford1": (15, (10, 30), 21.21),
    "mumford2": (56, (10, 22), 24.00),
}
FLEETS = {  # the case, whether neighbours are linked, the fleet, the service, and the minutes to beat
    "mandl1": ("mandl1", False, 76, Service(wait_weight=1, layover=0), 11.736),
    "mandl1, capacity 62": ("mandl1", False, 76, Service(wait_weight=1, layover=0, trip_hours=1, capacity=62), 11.8888),
    "bart": ("bart", False, 68, Service(speed_kmh=50, longest_line=120), 36.909),
    "canberra, the tree": ("canberra", False, 200, Service(), 35.790),
    "canberra": ("canberra", True, 200, Service(), 31.155),
    "leeds": ("leeds", True, 150, Service(speed_kmh=20), 35.177),
}


def route_design(case: str, seed: int, limit: float) -> Plan:
    count, zones, _ = RECORDS[case]
    return plan_lines(links(case), None, NO_WAITING, seed, limit, line_count=count, zones_per_line=zones)


def against(minutes: float, reference: float) -> str:
    return f"{minutes:.3f} ({minutes / reference - 1:+.2%})"


def records() -> None:
    kept = json.loads(KEPT.read_text()) if KEPT.exists() else {}
    heading("case", "record", "in 10 minutes")
    for case, (*_, record) in RECORDS.items():
        plan = route_design(case, 0, 600)
        row(case, record, against(plan.perceived_minutes, record))
        if plan.perceived_minutes < kept.get(case, {"minutes": record})["minutes"]:
            routes = ["-".join(plan.problem.zone_ids[zone] for zone in line.directions[0]) for line in plan.lines]
            kept[case] = {"minutes": round(plan.perceived_minutes, 4), "routes": routes}
            KEPT.write_text(json.dumps(kept, indent=1) + "\n")


def large(case: str, pairs: list[tuple[int, int]], fleet: int, limit: float) -> tuple[float, float]:
    """The minutes, and the seconds until the first plan that carries every trip."""
    network = with_neighbours(Network(city(case), pairs))
    found = []
    prepare()
    started = time.perf_counter()
    plan = plan_lines(network, fleet, time_limit=limit, on_best=lambda _: found.append(time.perf_counter()))
    assert not plan.uncarried_trips and plan.vehicles <= fleet
    return plan.perceived_minutes, found[0] - started


def targets() -> None:
    heading("case", "record", "in 10 s, the mean of five seeds")
    for case, (*_, record) in RECORDS.items():
        minutes = np.mean([route_design(case, seed, 10).perceived_minutes for seed in range(5)])
        row(case, record, against(minutes, record))

    heading("case", "fleet", "known", "in 3 s, the median of three seeds", "in 30 s", "with no limit")
    for name, (case, neighbours, fleet, service, known) in FLEETS.items():
        search = partial(plan_lines, with_neighbours(links(case)) if neighbours else links(case), fleet, service)
        quick = np.median([search(seed, 3).perceived_minutes for seed in range(3)])
        long = search(0, 30).perceived_minutes
        started = time.perf_counter()
        unlimited = f"{against(search().perceived_minutes, known)}, {time.perf_counter() - started:.0f} s"
        row(name, fleet, known, against(quick, known), against(long, known), unlimited)

    heading("case", "fleet", "limit, s", "first plan, s", "minutes", "peak GB")
    for case, fleet, limit in (("singapore", 1000, 10), ("singapore", 1000, 60), ("bogota", 2000, 10)):
        (minutes, first), memory = in_fresh_process(large, case, links(case).links, fleet, limit)
        row(case, fleet, limit, f"{first:.1f}", f"{minutes:.3f}", f"{memory:.2f}")


def scoring() -> None:
    plan = route_design("mumford2", 0, 1)
    plan = Plan(plan.problem, plan.lines)
    ours = seconds(lambda: Plan(plan.problem, plan.lines).to_frame(), 15)
    heading(f"scoring {len(plan.lines)} lines on {plan.problem.zones} zones", "ms")
    row("Plan, with loads", f"{1000 * ours:.1f}")
    others = {"AequilibraE, its graph built": Aequilibrae(plan).assign, "NumPy, no loads": partial(plain_minutes, plan)}
    for name, work in others.items():
        taken = seconds(work)
        row(name, f"{1000 * taken:.0f} ({taken / ours:.0f} times as long)")


if __name__ == "__main__":
    if not expected():
        sys.exit("The real cities are absent; see docs/development.md.")
    for part in sys.argv[1:] or ["scoring", "targets"]:
        {"scoring": scoring, "targets": targets, "records": records}[part]()
