"""The passenger-km that deleting one link adds to a network with cycles, for the link deletion of Bell et al. (2020).

Finding every shortest path again for each link would be too slow. But a zone can get further from an origin only if
a shortest path to it used the link. So for each origin only those zones are settled again, by Dijkstra's algorithm,
starting from the distances that still hold.

Invariant: the network and its shortest paths are as they were on return, so the caller can still keep the link.
"""

import numpy as np

from tnd_core.compiled import Floats, Ints, helper, kernel

_SLACK = 1 + 1e-12  # a path this close to the shortest may be the shortest, but for rounding


@kernel
def deletion_loss(
    built: Floats, demand: Floats, paths: Floats, a: int, b: int, paths_after: Floats, unsettled: Ints
) -> float:
    """The passenger-km added by deleting a-b; infinite for a bridge.

    `built` has each link's km, and is infinite where there is none. `paths` holds its shortest paths, and those
    without the link are left in `paths_after`. `unsettled` is scratch, for a list of zones.
    """
    there, back = built[a, b], built[b, a]
    built[a, b] = built[b, a] = np.inf
    added = 0.0
    for origin in range(len(built)):
        before, after = paths[origin], paths_after[origin]
        for zone in range(len(built)):
            after[zone] = before[zone]
        if before[a] + there > before[b] * _SLACK and before[b] + back > before[a] * _SLACK:
            continue  # no shortest path from this origin uses the link
        count = 0
        for zone in range(len(built)):
            over_link = min(before[a] + there + paths[b, zone], before[b] + back + paths[a, zone])
            if zone != origin and over_link <= before[zone] * _SLACK:
                after[zone] = np.inf
                unsettled[count] = zone
                count += 1
        _settle(built, after, unsettled[:count])
        for zone in unsettled[:count]:
            if after[zone] == np.inf:  # even with no trips, as the network must stay connected
                added = np.inf
            else:
                added += demand[origin, zone] * (after[zone] - before[zone])
    built[a, b], built[b, a] = there, back
    return added


@helper
def _settle(built: Floats, distance: Floats, unsettled: Ints) -> None:
    """Dijkstra's algorithm, for the zones whose `distance` from the origin is not yet known."""
    for zone in unsettled:
        for via in range(len(distance)):
            distance[zone] = min(distance[zone], distance[via] + built[via, zone])
    for done in range(len(unsettled)):
        nearest = done
        for k in range(done + 1, len(unsettled)):
            if distance[unsettled[k]] < distance[unsettled[nearest]]:
                nearest = k
        unsettled[done], unsettled[nearest] = unsettled[nearest], unsettled[done]
        via = unsettled[done]
        for zone in unsettled[done + 1 :]:
            distance[zone] = min(distance[zone], distance[via] + built[via, zone])
