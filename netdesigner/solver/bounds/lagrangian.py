"""A true lower bound from any multipliers of the master's rows, however inexact they are.

With multipliers λ for the rows A z ≥ b, every design costs at least λ b + min (c − λ A) z.
That minimum falls apart by node: each takes its cheapest arc in, at that arc's best load, and a
junction may take none.
"""

import numpy as np

from netdesigner.solver.bounds.dual_ascent import forced_cost
from netdesigner.solver.errors import NotModelled
from netdesigner.solver.kernels.types import Flags, Floats
from netdesigner.solver.mip.formulation import Formulation
from netdesigner.solver.problem.rows import Rows

# How far to move from the best multipliers towards new ones. The bound is concave, so a mix often
# beats both.
_SHARES = (1.0, 0.8, 0.5, 0.25, 0.1, 0.03)
_RULED_OUT = 1e9


class Lagrangian:
    """The best `bound` so far and each arc's `reduced` cost, in the master's units."""

    def __init__(self, formulation: Formulation) -> None:
        self.formulation = formulation
        master, congestion = formulation.master, formulation.congestion
        _refuse_unknown_columns(formulation)
        self.xi = congestion.xi if congestion else np.full(len(master.arcs), -1)
        # One more entry, for the column -1 that stands for none.
        self.arc_of = np.full(len(master.objective) + 1, -1)
        self.arc_of[master.x], self.arc_of[self.xi] = master.each, master.each
        self.arc_of[master.g] = master.each[: len(master.g)]
        self.constant, self.costs = 0.0, np.append(master.objective, 0.0)
        self.bound, self.reduced = self._solve(self.constant, self.costs)

    def improve(self, rows: Rows, dual: Floats) -> None:
        # A row that only ties one arc's columns together says less than that arc's exact cost.
        owner = self.arc_of[rows.column]
        shared = (owner < 0) | (owner != owner[np.searchsorted(rows.row, rows.row)])
        dual = dual * ((np.bincount(rows.row, shared, len(rows)) > 0) | (rows.lower != 0))
        objective = self.formulation.master.objective
        priced = np.bincount(rows.column, rows.value * dual[rows.row], len(objective))
        if transport := self.formulation.transport:
            # A path length has no upper limit, so its rows must not take more than its cost.
            shrink = np.ones(len(objective))
            shrink[transport.t] = (
                objective[transport.t] / np.maximum(priced, objective)[transport.t]
            )
            factor = np.ones(len(rows))
            np.minimum.at(factor, rows.row, shrink[rows.column])
            dual = dual * factor
            priced = np.bincount(rows.column, rows.value * dual[rows.row], len(objective))
        old = self.constant, self.costs
        new = float(dual @ rows.lower), np.append(objective - priced, 0.0)
        previous = -np.inf
        for share in _SHARES:
            constant, costs = old[0] + share * (new[0] - old[0]), old[1] + share * (new[1] - old[1])
            bound, reduced = self._solve(constant, costs)
            if bound < previous:
                break
            if (previous := bound) > self.bound:
                self.constant, self.costs, self.bound, self.reduced = (
                    constant,
                    costs,
                    bound,
                    reduced,
                )

    def narrow(self, cutoff: float) -> None:
        """Rule out the arcs, and the high loads, that no design under the cutoff can have."""
        master = self.formulation.master
        spare = cutoff - self.bound - forced_cost(master.arcs, self.reduced)
        master.rule_out(spare <= 0)
        if not len(master.g) or not np.isfinite(cutoff):
            return
        per_load, per_congestion = self.costs[master.g], self.costs[self.xi]
        limit = _best_load_cost(self.formulation, per_load, per_congestion) + spare

        def too_dear(load: Floats) -> Flags:
            """At this load and, by convexity, at every higher one."""
            congestion = per_congestion * master.congestion(master.each, load)
            rising = per_load * load + master.arcs.exponent * congestion >= 0
            return (per_congestion >= 0) & rising & (per_load * load + congestion >= limit)

        low, high = master.least, master.most
        for _ in range(7):
            middle = (low + high) / 2
            dear = too_dear(middle)
            low, high = np.where(dear, low, middle), np.where(dear, middle, high)
        master.limit_loads(high)

    def _solve(self, constant: float, costs: Floats) -> tuple[float, Floats]:
        master, arcs = self.formulation.master, self.formulation.master.arcs
        cost = costs[master.x] + costs[master.y] + costs[master.z[arcs.head]]
        if len(master.g):
            cost += _best_load_cost(self.formulation, costs[master.g], costs[self.xi])
        cost[master.upper[master.x] == 0] = _RULED_OUT
        if transport := self.formulation.transport:
            constant += float(costs[transport.t] @ transport.nearest[transport.nodes])
        best = np.zeros(arcs.node_count)
        best[1:] = np.minimum.reduceat(cost, arcs.into[1:-1])
        best = np.where(arcs.nodes.needed, best, np.minimum(best, 0))
        return constant + float(best.sum()), cost - best[arcs.head]


def _refuse_unknown_columns(formulation: Formulation) -> None:
    """The bound minimises over the columns that it knows. Any other would count as fixed at 0."""
    master = formulation.master
    master.arcs.expect_terms("the Lagrangian", "install", "transport", "linear", "congestion")
    known = [master.x, master.g, master.y, master.z]
    known += [formulation.congestion.xi] if formulation.congestion else []
    known += [formulation.transport.t] if formulation.transport else []
    if len(unknown := np.setdiff1d(np.arange(len(master.objective)), np.concatenate(known))):
        raise NotModelled(f"the Lagrangian does not know column {unknown[0]} of the master")


def _best_load_cost(formulation: Formulation, per_load: Floats, per_congestion: Floats) -> Floats:
    """The least of per_load * q + per_congestion * τ(q) over each arc's loads q."""
    master = formulation.master
    loads = [master.least, master.most]
    if formulation.congestion is not None:
        exponent, step = master.arcs.exponent, formulation.congestion.lines.step
        at_most = exponent * per_congestion * master.congestion(master.each, master.most)
        with np.errstate(all="ignore"):
            flat = master.most * (-per_load * master.most / at_most) ** (1 / (exponent - 1))
        flat = np.clip(np.nan_to_num(flat), master.least, master.most)
        loads += [np.floor(flat / step) * step, np.ceil(flat / step) * step] if step else [flat]
    clipped = (np.clip(load, master.least, master.most) for load in loads)
    costs = [per_load * q + per_congestion * master.congestion(master.each, q) for q in clipped]
    return np.min(costs, axis=0)
