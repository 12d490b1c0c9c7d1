"""Cuts for the quotas, the ban on widening and the drop limit, whose rows are many.

x says whether an arc is built and g is its load. Its drop δ(g) is in units of the limit.
Being convex, δ lies above each perspective tangent t = δ′(u) g + (δ(u) − u δ′(u)) x, which is 0 for
an arc that is not built. Let X be the sum of x over a pair of arcs. For any path of pairs,

    Σ t ≤ 1 + Σ (1 − X).

A design that leaves m of those pairs out has at most m + 1 pieces of the path, and the drops along
each add up to 1 at most. With D the total demand, averaging the limit over all demand also gives

    Σ g δ(g) ≤ D  over all arcs.
"""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.heuristics.growing import parents_along
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.master import Master
from netdesigner.solver.problem.rows import Rows, make_rows, spans, stacked
from netdesigner.solver.problem.sizing import LIMIT
from netdesigner.solver.problem.widening import widening_rows

_MOST_PATHS, _MOST_QUOTAS = 20, 500


def rule_separators(master: Master) -> list["RuleCuts"]:
    """One separator, or none for a network that has no such rule."""
    arcs = master.arcs
    return [RuleCuts(master)] if arcs.limits_drop or arcs.bans_widening or len(arcs.quotas) else []


class RuleCuts:
    def __init__(self, master: Master) -> None:
        self.master = master
        self._widening = widening_rows(master.arcs, master.x)

    def __call__(self, point: Floats) -> Rows:
        master, arcs = self.master, self.master.arcs
        found = [self._widening.violated(point, 1e-4)]
        if len(quotas := arcs.quotas):
            x = point[master.x]
            excess = quotas.usage(np.where(x > 1e-6, x, 0)) - quotas.most
            broken = np.zeros(len(quotas), np.bool_)
            broken[np.argsort(-excess, stable=True)[:_MOST_QUOTAS]] = True
            if (broken := broken & (excess > 1e-4)).any():
                found.append(quotas.rows(broken, master.x))
        if arcs.limits_drop:
            load = self._loads(point)
            found += [self._paths(point, load).violated(point), self._mean(load).violated(point)]
        return stacked(found)

    def _loads(self, point: Floats) -> Floats:
        """Where each arc's tangent touches: at its own load, or else at that into its head."""
        master, arcs = self.master, self.master.arcs
        x, g = point[master.x], point[master.g]
        fed, brought = (np.bincount(arcs.head, values, arcs.node_count) for values in (x, g))
        at_head = (brought / np.maximum(fed, 1e-9))[arcs.head]
        load = np.where(x > 1e-4, g / np.maximum(x, 1e-4), at_head)
        # An arc's capacity keeps its drop, and so the coefficients, near 1 at most.
        return np.clip(load * master.load_unit, 0, np.minimum(arcs.capacity, arcs.total_demand))

    def _tangents(self, load: Floats, exponent: float, factor: float = 1) -> tuple[Floats, Floats]:
        """What a unit of each arc's g and of its x count towards factor × r × g ** exponent."""
        resistance = factor * self.master.arcs.resistance
        slope = exponent * resistance * load ** (exponent - 1) * self.master.load_unit
        # A steeper one would be too much for the LP. Scaled down, it is still under the drop.
        scale = 1 / np.maximum(1, slope / 1e4)
        return slope * scale, (1 - exponent) * resistance * load**exponent * scale

    def _paths(self, point: Floats, load: Floats) -> Rows:
        """The most violated paths in a tree that resembles the point."""
        master, arcs = self.master, self.master.arcs
        x, g = point[master.x], point[master.g]
        per_g, per_x = self._tangents(load, arcs.drop_exponent)
        worth = np.bincount(arcs.pair, per_g * g + (per_x + LIMIT) * x).astype(float) - LIMIT
        above = parents_along(arcs, x)
        pair = arcs.find_pairs(above, np.arange(arcs.node_count))
        total, top = kernels.run(
            paths.heaviest_paths, kernels.run(paths.top_down, above), above, worth[pair]
        )
        # A path is of no use if it can be continued to a heavier one.
        continued = np.zeros(arcs.node_count, np.bool_)
        continued[above[(above >= 0) & (total > total[above])]] = True
        ends = np.flatnonzero((total > LIMIT + 1e-5) & ~continued)
        ends = ends[np.argsort(-total[ends], stable=True)[:_MOST_PATHS]]
        rows, pairs = self._between(top[ends], ends, above, pair)
        place, arc = spans(arcs.pair_first[pairs], arcs.pair_first[pairs + 1])
        return make_rows(
            len(ends),
            (rows[place], master.g[arc], -per_g[arc]),
            (rows[place], master.x[arc], -per_x[arc] - LIMIT),
            lower=-LIMIT * (1 + np.bincount(rows, minlength=len(ends))),
        )

    @staticmethod
    def _between(tops: Ints, ends: Ints, above: Ints, pair: Ints) -> tuple[Ints, Ints]:
        """The pairs from each top down to its end, as (number of the path, pair)."""
        found = []
        for number, (top, node) in enumerate(zip(tops.tolist(), ends.tolist(), strict=True)):
            while node != top:
                found.append((number, pair[node]))
                node = above[node]
        rows, pairs = np.array(found, np.int64).reshape(-1, 2).T
        return rows, pairs

    def _mean(self, load: Floats) -> Rows:
        master, arcs = self.master, self.master.arcs
        per_g, per_x = self._tangents(load, arcs.drop_exponent + 1, 1 / (arcs.total_demand or 1))
        return make_rows(1, (0, master.g, -per_g), (0, master.x, -per_x), lower=-LIMIT)
