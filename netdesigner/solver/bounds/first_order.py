"""Cutting-plane rounds by a first-order method, which scales where the simplex method does not.

Each round takes a few hundred gradient steps, turns the duals into a Lagrangian bound, and adds
the cuts that the primal violates. When the bound levels off, SCIP takes over with the rows that
matter and without the arcs that the bound rules out.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.bounds.lagrangian import Lagrangian
from netdesigner.solver.kernels import gradient
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.mip.formulation import Formulation, Separator
from netdesigner.solver.mip.master import TYPICAL_COST
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.rows import Rows, stacked
from netdesigner.solver.tracker import has_levelled

# A cut leaves after this many rounds without a multiplier.
_IDLE_ROUNDS = 3
# If no design exists the bound may rise for ever, and only the simplex method can prove that.
_ROUNDS_WITHOUT_DESIGN = 30
# Nonzeros that a gradient step handles in the time of one unit of the improver's work.
_ENTRIES_PER_WORK = 10


def tighten(formulation: Formulation, prepared: Prepared) -> Formulation:
    """Raise the tracker's bound, and return the formulation with better rows to start from."""
    if not prepared.first_order:
        return formulation
    master, tracker = formulation.master, prepared.tracker
    master.rough = True
    relaxation, lagrangian = _Relaxation(formulation, prepared), Lagrangian(formulation)
    # SCIP's first LP takes long on a large network, so more is worth trying here first.
    lasting = max(12, master.arcs.node_count // 20)
    # The deep cuts slow the duals' convergence, so they wait until the others have levelled off.
    for separators, patience, share in (
        (formulation.separators, 5, 0.1),
        ([*formulation.separators, *formulation.deep_separators], lasting, 0.01),
    ):
        bounds: list[float] = []
        while len(bounds) <= 2 * patience or not has_levelled(
            bounds, master.scaled(tracker.cutoff), max(patience, len(bounds) // 4), share
        ):
            work = relaxation.descend()
            lagrangian.improve(relaxation.rows, relaxation.dual)
            bounds.append(lagrangian.bound)
            master.prove(tracker, lagrangian.bound)
            tracker.stop_if_due()
            prepared.improver.step(work, master.arcs, relaxation.primal[master.x])
            master.keep_in_scale(tracker)
            tracker.whole_round("gradient")
            lagrangian.narrow(master.scaled(tracker.cutoff))
            relaxation.renew_cuts(separators)
            if tracker.design is None and len(bounds) > _ROUNDS_WITHOUT_DESIGN:
                break
    master.rough = False
    if congestion := formulation.congestion:
        ruled_out = master.upper[master.x[congestion.which]] == 0
        master.upper[congestion.xi[congestion.which[ruled_out]]] = 0
    limits = [master.load_limit_rows(master.most)] if len(master.g) else []
    lazy = stacked([formulation.lazy, *limits])
    return replace(formulation, first=relaxation.binding_cuts(), lazy=lazy)


class _Relaxation:
    """The LP's rows with their duals, and its primal point.

    The primal starts at the best tree, and the duals at those of the dual ascent.
    """

    def __init__(self, formulation: Formulation, prepared: Prepared) -> None:
        self.formulation, self.master = formulation, formulation.master
        self.tracker = prepared.tracker
        master, arcs = self.master, prepared.arcs
        self.probe = np.random.default_rng(0).uniform(1, 2, len(master.objective))
        tree = prepared.improver.best_over(arcs)
        self.primal = master.point(tree)
        self.loads = self._loads()
        # Near 1 for the arcs in use. The others take short steps, which lets the duals take long.
        self.activity = np.ones(len(arcs))
        self.rows = stacked([formulation.always, formulation.first])
        self.dual, self.idle = np.zeros(len(self.rows)), np.zeros(len(self.rows))
        amounts = prepared.cuts.amounts / master.cost_unit
        self.dual[len(formulation.always) :][: len(amounts)] = amounts
        # The size of a dual step against a primal one: about the cost of one arc.
        self.weight = self.first_weight = TYPICAL_COST / len(tree.built)
        self.rounds = 0
        if len(master.g):
            self._add([master.load_limit_rows(master.most)])
        if congestion := formulation.congestion:
            loads = congestion.lines.on_grid(self.loads[congestion.which])
            self._add([congestion.rows_at(congestion.which, loads)])

    def descend(self) -> float:
        """Take one round's gradient steps, and return the work in the improver's units."""
        master, rows = self.master, self.rows.within(self.master.upper > 0)
        primal_step, dual_step = self._steps(rows)
        steps = min(300 + 5 * self.rounds, 3000)
        self.rounds += 1
        primal, dual = kernels.run(
            gradient.descend,
            np.searchsorted(rows.row, np.arange(len(rows) + 1)).astype(np.uint32),
            rows.column.astype(np.uint32),
            rows.value,
            rows.lower,
            np.where(rows.upper == rows.lower, -np.inf, 0.0),
            master.objective,
            master.upper,
            0.99 * primal_step / self.weight,
            dual_step * self.weight,
            self.primal,
            self.dual,
            steps,
            self.tracker.halt,
        )
        primal_move = np.sum((primal - self.primal) ** 2 / primal_step)
        dual_move = np.sum((dual - self.dual) ** 2 / dual_step)
        if primal_move > 0 and dual_move > 0:
            balanced = self.weight**0.8 * float(dual_move / primal_move) ** 0.1
            self.weight = min(max(balanced, self.first_weight / 30), self.first_weight * 30)
        self.primal, self.dual = primal, dual
        return steps * (len(rows.row) + len(rows) + len(primal)) / _ENTRIES_PER_WORK

    def renew_cuts(self, separators: Sequence[Separator]) -> None:
        point = self.primal
        self.activity = np.maximum(self.activity / 2, np.clip(10 * point[self.master.x], 0.05, 1))
        self.loads = np.sqrt(self.loads * self._loads())
        self.idle = np.where(self.dual != 0, 0, self.idle + 1)
        keep = self.idle < _IDLE_ROUNDS
        keep[: len(self.formulation.always)] = True
        self.rows, self.dual, self.idle = self.rows.take(keep), self.dual[keep], self.idle[keep]
        found = [self.formulation.lazy.violated(point, 1e-4)]
        for separator in separators:
            self.tracker.stop_if_due()
            found.append(separator(point))
        self._add(found)

    def binding_cuts(self) -> Rows:
        keep = self.dual != 0
        keep[: len(self.formulation.always)] = False
        return self.rows.take(keep)

    def _loads(self) -> Floats:
        """About what each arc would carry if built, which is the natural unit of its g."""
        master, arcs = self.master, self.master.arcs
        if not len(master.g):
            return np.ones(len(arcs))
        x, g = self.primal[master.x], self.primal[master.g]
        typical = float(master.demand[master.demand > 0].mean()) if master.demand.any() else 1.0
        entering = [np.bincount(arcs.head, values, arcs.node_count) for values in (g, x)]
        at_head = ((entering[0] + 0.02 * typical) / (entering[1] + 0.02))[arcs.head]
        loads = (g + 0.02 * at_head) / (x + 0.02)
        return np.clip(loads, np.minimum(typical, master.most), master.most)

    def _steps(self, rows: Rows) -> tuple[Floats, Floats]:
        """Pock and Chambolle's step sizes, with each column and row in its natural unit."""
        master = self.master
        unit, pace = np.ones(len(master.objective)), np.ones(len(master.objective))
        pace[master.x] = self.activity
        if len(master.g):
            unit[master.g], pace[master.g] = self.loads, self.activity
        if congestion := self.formulation.congestion:
            which, xi = congestion.which, congestion.xi[congestion.which]
            unit[xi] = np.maximum(master.congestion(which, self.loads[which]), 1e-9)
            pace[xi] = self.activity[which]
        entries = np.abs(rows.value) * unit[rows.column]
        paced = entries * pace[rows.column]
        largest = np.full(len(rows), 1e-9)
        np.maximum.at(largest, rows.row, paced)
        row_pace = np.where(self.idle == 0, 1, 0.1) / largest
        in_column = np.bincount(rows.column, entries * row_pace[rows.row], len(unit))
        in_row = np.bincount(rows.row, paced, len(rows))
        return pace * unit**2 / (in_column + 1e-9), row_pace / np.where(in_row > 0, in_row, 1e9)

    def _add(self, batches: list[Rows]) -> None:
        """An inexact point violates rows that are there already, so leave those out."""
        new = stacked(batches)
        keys = np.concatenate([rows.activity(self.probe) for rows in (self.rows, new)]).round(9)
        is_first = np.zeros(len(keys), np.bool_)
        is_first[np.unique(keys, return_index=True)[1]] = True
        new = new.take(is_first[len(self.rows) :])
        self.rows = stacked([self.rows, new])
        self.dual, self.idle = (np.append(v, np.zeros(len(new))) for v in (self.dual, self.idle))
