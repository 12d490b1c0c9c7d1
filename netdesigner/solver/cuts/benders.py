"""Benders cuts on the length of each demand node's path, from duals in closed form.

x(i, j) says whether the arc from i to j is built, w(i, j) is its length, and t(k) stands for the
length of the path to node k. For any node prices p with p = 0 at the root,

    t(k) ≥ p(k) − Σ α(i, j) x(i, j),  where α(i, j) = max(0, p(j) − p(i) − w(i, j)).
"""

from collections.abc import Iterable, Iterator

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import flows, paths
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.mip.master import NOISE, CostColumns, Master
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.rows import Rows, make_rows, stacked
from netdesigner.solver.problem.tree import Tree

Dual = tuple[float, Floats]


def dual(arcs: Arcs, weight: Floats, prices: Floats, node: int) -> Dual:
    """(p(k), α), with the prices capped at that of the node."""
    capped = np.minimum(prices, prices[node])
    alpha = capped[arcs.head] - capped[arcs.tail] - weight
    return float(capped[node]), np.where(alpha > 1e-13 * capped[node], alpha, 0)


def tree_prices(tree: Tree, weight: Floats, nearest: Floats) -> Floats:
    """Distance along the tree, and the `nearest` distance for nodes off it."""
    return kernels.run(paths.sum_above, tree.order, tree.above, weight[tree.feeder], nearest)


def flow_prices(
    arcs: Arcs, weight: Floats, nearest: Floats, x: Floats, node: int
) -> tuple[float, Floats]:
    """The length of the shortest mix of paths within x, and the prices that prove it."""
    graph = arcs.into, arcs.out_of, arcs.leaving, arcs.tail, arcs.head
    return kernels.run(flows.unit_flow_prices, *graph, x, weight, nearest, node)


def pareto_dual(arcs: Arcs, weight: Floats, nearest: Floats, x: Floats, node: int) -> Dual:
    """Of the duals that are best at x, the one best at a point inside the master.

    That is Magnanti and Wong's choice, made in one solve by moving x a little towards that point.
    """
    return dual(arcs, weight, flow_prices(arcs, weight, nearest, x + 1e-5, node)[1], node)


class TransportCuts:
    """Adds a column t for the path length of each of some demand nodes, and bounds it."""

    def __init__(self, master: Master, nodes: Ints, rates: Floats, halt: Flags) -> None:
        """`rates` is what each of the nodes pays for a unit of its path's length."""
        self.master, self.nodes, self.halt = master, nodes, halt
        arcs = master.arcs
        nearest = arcs.distances(arcs.transport)
        self.unit = (nearest[nodes].max(initial=0) or arcs.transport.max() or 1.0) / 10
        self.weight, self.nearest = arcs.transport / self.unit, nearest / self.unit
        self.t = master.add_columns(rates * self.unit / master.cost_unit, np.inf)
        master.costs.append(CostColumns("t", self.t, nodes, rates))

    def shortest_rows(self) -> Rows:
        return make_rows(
            len(self.t), (np.arange(len(self.t)), self.t, 1), lower=self.nearest[self.nodes]
        )

    def __call__(self, point: Floats) -> Rows:
        return self._rows(self._duals_at(point)).violated(point)

    def for_tree(self, tree: Tree) -> Rows:
        """One cut for each node, exact at this tree: (4.53)."""
        prices, arcs = tree_prices(tree, self.weight, self.nearest), self.master.arcs
        return self._rows(
            (column, dual(arcs, self.weight, prices, node))
            for column, node in zip(self.t, self.nodes, strict=True)
        )

    def _duals_at(self, point: Floats) -> Iterator[tuple[int, Dual]]:
        arcs, x = self.master.arcs, np.maximum(point[self.master.x], 0)
        if self.master.rough:
            x = np.where(x > NOISE, 1.01 * x, 0)
        for column, node in zip(self.t.tolist(), self.nodes.tolist(), strict=True):
            if self.halt[0]:
                return
            length, prices = flow_prices(arcs, self.weight, self.nearest, x, node)
            if length > point[column] * (1 + 1e-3) + 1e-6:
                yield column, dual(arcs, self.weight, prices, node)

    def _rows(self, duals: Iterable[tuple[int, Dual]]) -> Rows:
        rows = []
        for column, (length, alpha) in duals:
            if self.halt[0]:
                break
            some = np.flatnonzero(alpha)
            terms = (0, [column], 1), (0, self.master.x[some], alpha[some])
            rows.append(make_rows(1, *terms, lower=length))
        return stacked(rows)
