"""What it costs passengers to lose one link of a network with cycles."""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel

_SLACK = 1 + 1e-12


@kernel
def loss(built: Floats, demand: Floats, paths: Floats, a: int, b: int, after: Floats, unsettled: Ints) -> float:
    """The passenger-km added by deleting a-b; infinite for a bridge.

    `built` is infinite where there is no link, and `paths` holds its shortest paths. Those
    without the link are left in `after`.
    """
    there, back = built[a, b], built[b, a]
    built[a, b] = built[b, a] = np.inf
    added = 0.0
    for origin in range(len(built)):
        known, row = paths[origin], after[origin]
        for zone in range(len(built)):
            row[zone] = known[zone]
        if known[a] + there > known[b] * _SLACK and known[b] + back > known[a] * _SLACK:
            continue
        # Only a zone with a shortest path over the link can get further away.
        count = 0
        for zone in range(len(built)):
            over = min(known[a] + there + paths[b, zone], known[b] + back + paths[a, zone])
            if zone != origin and over <= known[zone] * _SLACK:
                row[zone], unsettled[count] = np.inf, zone
                count += 1
        _settle(built, row, unsettled[:count])
        for zone in unsettled[:count]:
            added += np.inf if row[zone] == np.inf else demand[origin, zone] * (row[zone] - known[zone])
    built[a, b], built[b, a] = there, back
    return added


@helper
def _settle(built: Floats, row: Floats, unsettled: Ints) -> None:
    """Dijkstra's algorithm, for the zones whose distance in `row` is not yet known."""
    for zone in unsettled:
        for via in range(len(row)):
            row[zone] = min(row[zone], row[via] + built[via, zone])
    for done in range(len(unsettled)):
        nearest = done
        for k in range(done + 1, len(unsettled)):
            if row[unsettled[k]] < row[unsettled[nearest]]:
                nearest = k
        via = unsettled[nearest]
        unsettled[done], unsettled[nearest] = via, unsettled[done]
        for zone in unsettled[done + 1 :]:
            row[zone] = min(row[zone], row[via] + built[via, zone])
