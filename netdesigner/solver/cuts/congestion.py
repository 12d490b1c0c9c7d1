"""Perspective cuts, which bound each arc's congestion cost from below.

x says whether the arc is built, g is its load, and ξ stands for its congestion cost τ(g) = e gᵖ.
As τ is convex, for any load q,

    ξ ≥ τ′(q) g + (τ(q) − q τ′(q)) x.

The textbook form, (4.52), is the plain tangent: it has 1 in place of x.
"""

import numpy as np

from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.master import TYPICAL_COST, CostColumns, Master
from netdesigner.solver.problem.rows import Rows, make_rows
from netdesigner.solver.problem.steps import common_step

# Lines that touch τ higher up than this would be too steep for the LP.
_STEEPEST = 1e4 * TYPICAL_COST
_GRID_RATIO = 1.15


class Lines:
    """Straight lines under τ, the congestion cost as a function of load."""

    def __init__(self, master: Master, secants: bool = True) -> None:
        self.master = master
        arcs = master.arcs
        step = common_step(arcs.nodes.demand) / master.load_unit if secants else 0.0
        self.step = step if step > 0.01 else 0.0
        with np.errstate(divide="ignore", over="ignore"):
            highest = (_STEEPEST * master.cost_unit / arcs.congestion) ** (1 / arcs.exponent)
        self.highest = np.minimum(highest, arcs.total_demand) / master.load_unit

    def at(self, which: Ints, load: Floats) -> tuple[Floats, Floats]:
        """(slope, intercept) of each arc's line at that load.

        Where loads are multiples of a step, it is the secant through the two nearest multiples,
        which is under τ at every multiple. Otherwise it is the tangent.
        """
        master, exponent = self.master, self.master.arcs.exponent
        load = np.clip(load, 0, self.highest[which])
        value = master.congestion(which, load)
        slope = exponent * np.divide(value, load, out=np.zeros(len(load)), where=load > 0)
        intercept = value - slope * load
        if self.step:
            below = np.floor(load / self.step + 1e-9) * self.step
            low, high = master.congestion(which, below), master.congestion(which, below + self.step)
            mild = high <= _STEEPEST
            secant = np.where(mild, high - low, 0) / self.step
            slope = np.where(mild, secant, slope)
            intercept = np.where(mild, low - secant * below, intercept)
        return slope, intercept

    def on_grid(self, load: Floats) -> Floats:
        """Loads rounded to a geometric grid, so that nearly equal cuts become the same cut."""
        return _GRID_RATIO ** np.round(np.log(np.maximum(load, 1e-9)) / np.log(_GRID_RATIO))

    def load_if_built(self, point: Floats) -> Floats:
        """g / x, within the loads that each arc can have."""
        master = self.master
        load = point[master.g] / np.maximum(point[master.x], 1e-9)
        return np.clip(load, master.least, master.most)


class CongestionCuts:
    """Adds the columns ξ, and finds perspective cuts: ξ ≥ slope * g + intercept * x."""

    def __init__(self, master: Master, textbook: bool = False) -> None:
        self.master, self.textbook = master, textbook
        self.lines = Lines(master, secants=not textbook)
        self.which = np.flatnonzero(master.arcs.congestion)
        self.xi = np.full(len(master.arcs), -1)
        self.xi[self.which] = master.add_columns(np.ones(len(self.which)), np.inf)
        rates = master.arcs.congestion[self.which]
        master.costs.append(CostColumns("ξ", self.xi[self.which], self.which, rates))

    def __call__(self, point: Floats) -> Rows:
        which = self.which[point[self.master.g[self.which]] > 1e-7]
        load = self.lines.load_if_built(point)[which]
        rows = self.rows_at(which, self.lines.on_grid(load) if self.master.rough else load)
        return rows.violated(point, 1e-6 + 1e-4 * point[self.xi[which]])

    def for_tree(self, point: Floats) -> Rows:
        which = self.which[point[self.master.x[self.which]] > 0.5]
        return self.rows_at(which, point[self.master.g[which]])

    def rows_at(self, which: Ints, load: Floats) -> Rows:
        master, each = self.master, np.arange(len(which))
        slope, intercept = self.lines.at(which, load)
        terms = (each, self.xi[which], 1), (each, master.g[which], -slope)
        if self.textbook:  # (4.52)
            return make_rows(len(which), *terms, lower=intercept)
        return make_rows(len(which), *terms, (each, master.x[which], -intercept))

    def first_rows(self) -> Rows:
        """One cut an arc, at a load a little above its least."""
        most = self.master.most[self.which]
        least = np.clip(self.master.least[self.which], most / 100, most)
        return self.rows_at(self.which, least * np.maximum(1, 0.5 * most / least) ** 0.3)
