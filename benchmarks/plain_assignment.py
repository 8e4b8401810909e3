"""Two other ways to score a plan: plain NumPy, and AequilibraE. The tests hold ours against them too."""

import numpy as np
import pandas as pd

from tnd_core import Plan
from tnd_core.compiled import Floats


def _runs(plan: Plan) -> list[tuple[list[int], Floats, float]]:
    """Each direction's zones, rides and headway."""
    scale = 1 if plan.problem.unit == "min" else 60 / plan.service.speed_kmh
    return [
        (zones, plan.problem.known.distance[zones[:-1], zones[1:]] * scale, line.headway)
        for line in plan.lines
        for zones in line.directions
    ]


def plain_minutes(plan: Plan) -> Floats:
    """At each zone, take the lines in the order of their minutes to go, for as long as that helps."""
    count = len(plan.problem.known.ids)
    service = plan.service
    runs = _runs(plan)
    minutes = np.where(np.eye(count), 0, np.inf)
    while True:
        alight = minutes + service.transfer_penalty * (1 - np.eye(count))
        choices = [[] for _ in range(count)]  # at each zone, each line's minutes to go and its frequency
        for zones, rides, headway in runs:
            to_go = alight[zones[-1]]
            for zone, ride in zip(zones[-2::-1], rides[::-1], strict=True):
                choices[zone].append((to_go + ride, 1 / headway))
                to_go = np.minimum(to_go + ride, alight[zone])
        before = minutes.copy()
        for zone in range(count):
            if not choices[zone]:
                continue
            onward, frequency = map(np.array, zip(*choices[zone], strict=True))
            order = onward.argsort(axis=0)
            weighted = (np.take_along_axis(onward, order, 0) * frequency[order]).cumsum(axis=0)
            best = ((service.wait_weight / 2 + weighted) / frequency[order].cumsum(axis=0)).min(axis=0)
            minutes[zone] = np.minimum(minutes[zone], best)
        if np.allclose(minutes, before, rtol=1e-14, atol=0):
            return minutes[: plan.problem.zones, : plan.problem.zones]


class Aequilibrae:
    """A vertex for each zone's stop, one for arriving there, and one for each call."""

    def __init__(self, plan: Plan) -> None:
        from aequilibrae.paths import HyperpathGenerating

        self._plan = plan
        self._zones = len(plan.problem.known.ids)
        service = plan.service
        edges = []
        vertex = 2 * self._zones
        for zones, rides, headway in _runs(plan):
            for k, ride in enumerate(rides):
                edges += [
                    (zones[k], vertex + k, 0.0, 2 / (service.wait_weight * headway), "board"),
                    (vertex + k, vertex + k + 1, ride, np.inf, "ride"),
                    (vertex + k + 1, zones[k + 1], service.transfer_penalty, np.inf, "change"),
                    (vertex + k + 1, self._zones + zones[k + 1], 0.0, np.inf, "arrive"),
                ]
            vertex += len(zones)
        self._edges = pd.DataFrame(edges, columns=["tail", "head", "trav_time", "freq", "kind"])
        ends = {"o_vert_ids": np.arange(self._zones), "d_vert_ids": self._zones + np.arange(self._zones)}
        self._model = HyperpathGenerating(self._edges, **ends, nodes_to_indices=np.arange(vertex))

    def minutes(self, origin: int, destination: int) -> float:
        self._model.run(origin, self._zones + destination, 1.0)
        return float(self._model.u_i_vec[origin])

    def assign(self) -> pd.Series:
        """The trips on each kind of edge, times its minutes where it is a ride."""
        origin, destination = np.nonzero(self._plan.problem.demand)
        trips = self._plan.problem.demand[origin, destination]
        self._model.assign(origin.astype(np.uint32), (self._zones + destination).astype(np.uint32), trips, threads=1)
        weights = self._edges["trav_time"].where(self._edges["kind"] == "ride", 1.0)
        return (self._model._edges["volume"] * weights).groupby(self._edges["kind"]).sum()
