"""Variance cuts: a load that a fractional point has in only some of its trees raises the mean
congestion of the arcs above it.

Let S be a set of nodes with demand d, and v one of them. The load into v is L = d + Σ G − J, where
the G are the loads that leave S and J is what enters S elsewhere. x says whether an arc is built, p
is the exponent, and s(L) = Lᵖ. With any q ≥ 0 for each arc that leaves, and M = d + max q,

    s(L) ≥ s(d) + s′(d) (L − d) − (s′(M) − s′(d)) J
           + Σ [(s′(d + q) − s′(d)) G + (s(d + q) − s(d) − q s′(d + q)) x].

To see it, continue s past M as a straight line. That function is convex, so its increments from d
are superadditive, and J lowers it by at most s′(M) J. The sets tried are the nodes that v dominates
among the arcs that the point uses, with q = G / x.
"""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.cuts.branches import Branches
from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.heuristics.growing import parents_along
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.rows import Rows, make_rows


class VarianceCuts:
    def __init__(self, congestion: CongestionCuts) -> None:
        self.congestion, self.master = congestion, congestion.master
        arcs = self.master.arcs
        # Each row is in the units of the cheapest way into its node, as in the moment rows.
        self.unit = np.zeros(arcs.node_count)
        self.unit[1:] = np.minimum.reduceat(arcs.congestion, arcs.into[1:-1])
        ratio = self.unit[arcs.head] / np.where(arcs.congestion > 0, arcs.congestion, 1)
        self.ratio = np.maximum(ratio, 1e-4)
        self.random = np.random.default_rng(0)

    def __call__(self, point: Floats) -> Rows:
        master, arcs, count = self.master, self.master.arcs, self.master.arcs.node_count
        x, g = point[master.x], point[master.g]
        negligible = 0.4 * 0.03 ** self.random.random()  # Less x counts as none.
        branches = Branches(master, self._dominators(x, negligible))
        nodes = np.arange(count)
        value, slope = self._power(nodes, branches.demand)

        support = np.flatnonzero(x > 1e-6)
        left, leaving = branches.left_by(support[x[support] > negligible])
        load = self.congestion.lines.load_if_built(point)[leaving]
        top_value, top_slope = self._power(left, branches.demand[left] + load)
        per_g = top_slope - slope[left]
        per_x = top_value - value[left] - load * top_slope
        penalty = np.zeros(count)
        np.maximum.at(penalty, left, per_g)
        entered, entering = branches.entered_by(support)
        elsewhere = np.bincount(entered, g[entering] * (arcs.head[entering] != entered), count)

        def into_each(values: Floats) -> Floats:
            return np.bincount(arcs.head, values, count).astype(float)

        intercept = value - slope * branches.demand
        wanted = intercept * into_each(x) + slope * into_each(g) - penalty * elsewhere
        wanted += np.bincount(left, per_g * g[leaving] + per_x * x[leaving], count)
        paid = into_each(self.ratio * point[self.congestion.xi] * (self.congestion.xi >= 0))
        lack = wanted - 1.002 * paid - 1e-4
        chosen = branches.most_violated(lack * (penalty > 0) * (penalty < 1e6))

        number = np.full(count, -1)
        number[chosen] = np.arange(len(chosen))
        kept = number[left] >= 0
        row, entering = branches.arcs_into(chosen)
        is_own = arcs.head[entering] == chosen[row]
        own_row, own = row[is_own], entering[is_own]
        return make_rows(
            len(chosen),
            (own_row, self.congestion.xi[own], self.ratio[own]),
            (own_row, master.x[own], -intercept[chosen[own_row]]),
            (row, master.g[entering], np.where(is_own, -slope[chosen[row]], penalty[chosen[row]])),
            (number[left[kept]], master.g[leaving[kept]], -per_g[kept]),
            (number[left[kept]], master.x[leaving[kept]], -per_x[kept]),
        ).violated(point)

    def _dominators(self, x: Floats, negligible: float) -> Ints:
        arcs = self.master.arcs
        above = parents_along(arcs, x)
        used = np.flatnonzero(np.bincount(arcs.pair, x)[arcs.pair] > negligible)
        into = np.searchsorted(arcs.head[used], np.arange(arcs.node_count + 1))
        order = kernels.run(paths.top_down, above)
        return kernels.run(paths.dominators, into, arcs.tail[used], above, order)

    def _power(self, nodes: Ints, load: Floats) -> tuple[Floats, Floats]:
        """s and s′, each in the units of its node's row."""
        master, exponent = self.master, self.master.arcs.exponent
        value = self.unit[nodes] * (load * master.load_unit) ** exponent / master.cost_unit
        return value, exponent * value / np.maximum(load, 1e-12)
