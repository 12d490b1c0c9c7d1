"""A bound for networks with few demands, by dynamic programming over subsets of them.

It is Dreyfus and Wagner's recursion, with each arc priced at the load of the subset under it. Two
branches may share a junction in it, which no design may, so its value is a lower bound. When they
do not, its solution is the optimum.
"""

import numpy as np

from netdesigner.solver.heuristics.growing import grow_along
from netdesigner.solver.kernels.types import Floats, FloatTable, Ints
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.arcs import Arcs

# With fewer arcs the LP takes hundredths of a second, and with a larger table it is the quicker.
_FEWEST_ARCS = 150
_LARGEST_TABLE = 300_000
_MOST_DEMANDS = 9


def bound_by_subsets(prepared: Prepared) -> None:
    """Where it pays, give the tracker this bound and the design nearest to its solution."""
    arcs, tracker = prepared.arcs, prepared.tracker
    served = np.flatnonzero(arcs.nodes.demand)
    if arcs.groups or not 0 < len(served) <= _MOST_DEMANDS:
        return
    if len(prepared.improver.arcs) < _FEWEST_ARCS or len(arcs) << len(served) > _LARGEST_TABLE:
        return
    table = _Table(arcs, served)
    for size in range(1, len(served) + 1):
        tracker.stop_if_due()
        table.fill(np.flatnonzero(table.holds.sum(axis=1) == size))
    cost = float(table.best[-1, 0])
    if np.isfinite(cost):
        prepared.improver.adopt(grow_along(arcs, table.solution()))
    tracker.prove(arcs.settled_cost + cost)
    tracker.whole_round("subsets")


class _Table:
    """`best[S, v]` is the least cost of serving the subset S, a bit mask, from the node v."""

    def __init__(self, arcs: Arcs, served: Ints) -> None:
        self.arcs, self.served = arcs, served
        self.masks = np.arange(1 << len(served))
        self.holds = (self.masks[:, None] >> np.arange(len(served))) & 1
        self.best = np.full((len(self.masks), arcs.node_count), np.inf)
        self.best[1 << np.arange(len(served)), served] = 0
        # The first arc of that best way, or -1 where the subset splits or ends at the node.
        self.first_arc = np.full(self.best.shape, -1)

    def fill(self, subsets: Ints) -> None:
        """Subsets of one size, once all smaller ones are done: split them, then lead them along."""
        arcs = self.arcs
        for subset in subsets.tolist():
            if subset & (subset - 1):
                self.best[subset] = self._splits(subset)[1].min(axis=0)
        best, first_arc = self.best[subsets], self.first_arc[subsets]
        tails = np.flatnonzero(np.diff(arcs.out_of))
        cost, heads = self._arc_costs(subsets)[:, arcs.leaving], arcs.head[arcs.leaving]
        while True:
            through, least = cost + best[:, heads], np.full(best.shape, np.inf)
            least[:, tails] = np.minimum.reduceat(through, arcs.out_of[tails], axis=1)
            if not (better := least < best).any():
                break
            at = arcs.tail[arcs.leaving]
            row, column = np.nonzero(better[:, at] & (through == least[:, at]))
            first_arc[row, at[column]] = arcs.leaving[column]
            best = np.minimum(best, least)
        self.best[subsets], self.first_arc[subsets] = best, first_arc

    def solution(self) -> Floats:
        """1 for each arc that the best way to serve every demand uses."""
        used, waiting = np.zeros(len(self.arcs)), [(int(self.masks[-1]), 0)]
        while waiting:
            subset, node = waiting.pop()
            if (arc := self.first_arc[subset, node]) >= 0:
                used[arc] = 1
                waiting.append((subset, self.arcs.head[arc]))
            elif subset & (subset - 1):
                parts, costs = self._splits(subset)
                part = int(parts[costs[:, node].argmin()])
                waiting += [(part, node), (subset ^ part, node)]
        return used

    def _splits(self, subset: int) -> tuple[Ints, FloatTable]:
        lower = self.masks[1 : subset // 2 + 1]
        parts = lower[lower & subset == lower]
        return parts, self.best[parts] + self.best[subset ^ parts]

    def _arc_costs(self, subsets: Ints) -> FloatTable:
        """An arc above a subset must enter no demand outside it, and leave none inside it."""
        arcs, holds = self.arcs, self.holds[subsets]
        load, weighted = (
            (holds @ own[self.served])[:, None]
            for own in (arcs.nodes.demand, arcs.nodes.weighted_demand)
        )
        if arcs.nodes.root:
            load = np.array([[arcs.nodes.flow_of(self.served[own > 0])] for own in holds])
        inside = np.zeros((len(subsets), arcs.node_count), np.bool_)
        inside[:, self.served] = holds
        stray = (arcs.nodes.demand[arcs.head] > 0) & ~inside[:, arcs.head]
        barred = stray | inside[:, arcs.tail] | (load > arcs.capacity)
        return np.where(barred, np.inf, arcs.cost(slice(None), load, weighted))
