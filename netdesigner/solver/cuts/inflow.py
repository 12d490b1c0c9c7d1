"""Inflow cuts: what enters a set of nodes must cover its demand.

x says whether an arc is built, g is its load, and d(S) is the demand of a node set S. An LP can
send a whole load through an arc whose x is tiny. But no arc brings S more than d(S) x, so

    Σ min(g, min(d(S), capacity) x) ≥ d(S)  over the arcs into S.

Where capacities are under d(S), mixed-integer rounding by one of them makes this stronger. The sets
tried are the branches of a tree that resembles the point.
"""

import numpy as np

from netdesigner.solver.cuts.branches import Branches
from netdesigner.solver.heuristics.growing import parents_along
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.master import Master
from netdesigner.solver.problem.rows import Rows, make_rows

_MOST_DIVISORS = 5


class InflowCuts:
    def __init__(self, master: Master) -> None:
        self.master = master
        arcs = master.arcs
        limited = arcs.capacity[arcs.capacity < arcs.total_demand] / master.load_unit
        sizes, counts = np.unique(limited[limited > 0.01], return_counts=True)
        self.divisors = [np.inf, *sizes[np.argsort(-counts, stable=True)[:_MOST_DIVISORS]]]
        self.random = np.random.default_rng(0)

    def __call__(self, point: Floats) -> Rows:
        master, arcs = self.master, self.master.arcs
        x, g = point[master.x], point[master.g]
        share = g / np.maximum(np.bincount(arcs.head, g, arcs.node_count), 1e-9)[arcs.head]
        noise = self.random.uniform(0.7, 1, len(x))
        branches = Branches(master, parents_along(arcs, share * noise))
        demand = branches.demand
        branch, entering = branches.entered_by(np.flatnonzero(x > 1e-9))
        cover = np.empty((len(self.divisors), arcs.node_count))
        for covered, divisor in zip(cover, self.divisors, strict=True):
            per_x, per_g = self._coefficients(entering, demand[branch], divisor)
            brought = np.minimum(per_x * x[entering], per_g * g[entering])
            covered[:] = np.bincount(branch, brought, arcs.node_count)
        lack = (0.99 - cover.min(axis=0)) * (demand > 0)
        short = branches.most_violated(lack)

        row, entering = branches.arcs_into(short)
        divisor = np.array(self.divisors)[cover.argmin(axis=0)[short]]
        per_x, per_g = self._coefficients(entering, demand[short[row]], divisor[row])
        by_load = per_g * g[entering] < per_x * x[entering] - 1e-9
        columns = np.where(by_load, master.g[entering], master.x[entering])
        terms = row, columns, np.where(by_load, per_g, per_x)
        return make_rows(len(short), terms, lower=1).violated(point)

    def _coefficients(
        self, entering: Ints, demand: Floats, divisor: float | Floats
    ) -> tuple[Floats, Floats]:
        """What a unit of each arc's x, or of its g, counts towards a right-hand side of 1."""
        demand = np.maximum(demand, 1e-9)
        step = np.minimum(divisor, demand)
        most = np.minimum(self.master.most[entering], demand)
        count = np.ceil(demand / step - 1e-6)
        rest = np.minimum(demand - (count - 1) * step, step)
        whole = np.floor(most / step)
        per_x = (whole + np.minimum(1, (most - whole * step) / rest)) / count
        return np.minimum(per_x, 1), 1 / (rest * count)
