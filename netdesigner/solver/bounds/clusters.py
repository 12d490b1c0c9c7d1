"""Which demands share a price at each crossroad.

Seen from afar, neighbouring houses are fed the same way, so one price serves them all. The demands
are halved again and again into nested clusters, and each crossroad tells apart the small clusters
near it and only large ones far off, as in Barnes and Hut's method for gravity. That takes about
log n prices a crossroad in place of n. Sharing prices can weaken a bound but never makes it false.
"""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, FloatTable, Ints
from netdesigner.solver.presolve.chains import Chains

_LANDMARKS = 6


class Clusters:
    """`order` lists the nodes with demand so that every cluster is a range of it.

    No cluster mixes the nodes that are `apart` with the others.
    """

    def __init__(self, chains: Chains, served: Ints, apart: Flags) -> None:
        place = _embedding(chains)
        self.order = served[np.argsort(apart[served], stable=True)]
        # For each level of halving: where each cluster starts, and the corners of its box.
        self.levels: list[tuple[Ints, FloatTable, FloatTable]] = []
        self.crossroads = place[chains.nodes]
        starts = np.unique([0, np.count_nonzero(~apart[served]) % len(served)])
        while True:
            at, sizes = place[self.order], np.diff(starts, append=len(served))
            low, high = np.minimum.reduceat(at, starts), np.maximum.reduceat(at, starts)
            self.levels.append((starts, low, high))
            if sizes.max() == 1:
                break
            cluster = np.repeat(np.arange(len(starts)), sizes)
            along = at[np.arange(len(at)), (high - low).argmax(axis=1)[cluster]]
            self.order = self.order[np.lexsort((along, cluster))]
            starts = np.union1d(starts, starts + sizes // 2)

    def starts_at(self, crossroads: Ints, reach: float) -> Ints:
        """Where the clusters that each crossroad tells apart start, as crossroad × n + position.

        A cluster is halved for the crossroads within `reach` times its own width.
        """
        count = len(self.order)
        tops = self.levels[0][0]
        crossroads, start = np.tile(crossroads, len(tops)), np.repeat(tops, len(crossroads))
        found = [crossroads * count + start]
        for starts, low, high in self.levels:
            cluster, here = np.searchsorted(starts, start), self.crossroads[crossroads]
            size = np.diff(starts, append=count)[cluster]
            away = np.maximum(low[cluster] - here, here - high[cluster]).max(axis=1, initial=0)
            near = (size > 1) & (away <= reach * (1 + (high - low).max(axis=1)[cluster]))
            crossroads, start, middle = crossroads[near], start[near], (start + size // 2)[near]
            found.append(crossroads * count + middle)
            crossroads, start = np.tile(crossroads, 2), np.concatenate([start, middle])
        return np.concatenate(found)


def _embedding(chains: Chains) -> FloatTable:
    """Each node's number of links from a few far-flung nodes, which serve as its coordinates."""
    count = chains.arcs.node_count
    is_place = (np.arange(count) > 0) & ~chains.arcs.nodes.is_stand_in
    real = is_place[chains.near] & is_place[chains.far]
    near, far = chains.near[real], chains.far[real]
    tail, head = np.concatenate([near, far]), np.concatenate([far, near])
    listed = np.argsort(tail, stable=True)
    graph = (
        np.searchsorted(tail[listed], np.arange(count + 1)),
        listed,
        head,
        np.ones(len(head)),
    )
    columns, nearest = [], np.where(is_place, np.inf, -1)
    for _ in range(_LANDMARKS):
        hops = kernels.run(paths.distances, *graph, np.array([nearest.argmax()]))
        nearest = np.minimum(nearest, hops)
        columns.append(np.minimum(hops, count))
    return np.column_stack(columns)
