"""Cutting-plane rounds by a first-order method, for networks too large for the simplex method.

Each round takes a few hundred gradient steps, turns the duals into a Lagrangian bound, and adds
the cuts that the primal violates. When the bound levels off, SCIP takes over with the rows that
matter and without the arcs that the bound rules out.
"""

from dataclasses import replace

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver._tune import T
from netdesigner.solver.ascent import promising
from netdesigner.solver.formulation import Formulation, Separator
from netdesigner.solver.heuristics.growing import grow_along
from netdesigner.solver.kernels import gradient, paths
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.lagrangian import Lagrangian
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.rows import Rows, stacked


def tighten(formulation: Formulation, prepared: Prepared) -> Formulation:
    """Raise the tracker's bound, and return the formulation with better `first` rows."""
    master, tracker, arcs = formulation.master, prepared.tracker, prepared.arcs
    kernels.wait(tracker.check, even_to_compile=True)
    master.rough = True
    relaxation = _Relaxation(formulation, prepared)
    lagrangian = Lagrangian(formulation)
    separators = list(formulation.separators)
    # The deep cuts make the duals restless, so they wait until the others have done their work.
    for more, stall in (([], T.get("stall1", 0.1)), (formulation.deep_separators, T.get("stall", 0.01))):
        separators += more
        bounds: list[float] = []
        while not _levelled(bounds, master.scaled(tracker.cutoff), stall):
            work = relaxation.descend()
            lagrangian.improve(relaxation.rows, relaxation.dual)
            bounds.append(lagrangian.bound)
            master.prove(tracker, bounds[-1])
            if T.get("log") and len(bounds) % T["log"] == 1:
                print(f"{len(bounds)} {tracker.seconds:.1f}s bound {bounds[-1]:.2f} primal {master.objective @ relaxation.primal:.2f} ub {master.scaled(tracker.upper):.2f} rows {len(relaxation.rows)} nnz {len(relaxation.rows.row)} w {relaxation.weight:.3g} arcs {len(arcs)} {(master.upper[master.x]>0).sum()}")
            prepared.improver.step(work, arcs, relaxation.primal[master.x])
            master.check_scale(tracker)
            tracker.next_iteration()
            cutoff = master.scaled(tracker.cutoff)
            master.rule_out(~promising(arcs, bounds[-1], lagrangian.reduced, cutoff))
            relaxation.renew_cuts(separators)
    master.rough = False
    if congestion := formulation.congestion:
        master.upper[congestion.xi[congestion.which]] = np.where(master.upper[master.x[congestion.which]] > 0, np.inf, 0)
    return replace(formulation, first=relaxation.binding_cuts())


def _levelled(bounds: list[float], cutoff: float, share: float) -> bool:
    """Whether the last rounds closed less than that share of the gap."""
    rounds = max(T.get("patience", 5), len(bounds) // 4) if share > 0.05 else max(T.get("patience2", 12), len(bounds) // 4)
    if len(bounds) <= 2 * rounds:
        return False
    return bounds[-1] - bounds[-1 - rounds] <= share * min(cutoff - bounds[-1], 0.05 * bounds[-1])


class _Relaxation:
    """The LP's rows with their duals, and its primal point."""

    def __init__(self, formulation: Formulation, prepared: Prepared) -> None:
        self.formulation, self.master = formulation, formulation.master
        self.halt = prepared.tracker.halt
        master, arcs = self.master, prepared.arcs
        self.random = np.random.default_rng(0)
        self.probe = self.random.uniform(1, 2, len(master.objective))
        tree = prepared.improver.best_over(arcs)
        self.primal = master.point(tree)
        self.primal[master.z[master.z >= 0]] = np.bincount(arcs.head, self.primal[master.x])[master.z >= 0]
        self.activity = np.ones(len(arcs))
        self.loads = self._loads()
        self.rows = stacked([formulation.always, formulation.first])
        self.dual = np.zeros(len(self.rows))
        self.dual[len(formulation.always):][: len(prepared.amounts)] = prepared.amounts / master.cost_unit
        self.idle = np.zeros(len(self.rows))
        self.weight = T.get("w", 1.0) * 1000 / len(tree.built)
        self.first_weight = self.weight
        self.rounds = 0
        if len(master.g):
            self._add([master.load_limit_rows(master.most)])
        if congestion := formulation.congestion:
            loads = self.loads[congestion.which]
            self._add([congestion.rows_at(congestion.which, congestion.lines.on_grid(loads * f)) for f in T.get("fan", (1,))])

    def _loads(self) -> Floats:
        """About what each arc would carry if built, which is the natural unit of its g."""
        master, arcs = self.master, self.master.arcs
        if not len(master.g):
            return np.ones(len(arcs))
        x, g = self.primal[master.x], self.primal[master.g]
        count = arcs.node_count
        typical = master.demand.sum() / np.count_nonzero(master.demand)
        at_node = (np.bincount(arcs.head, g, count) + 0.02 * typical) / (np.bincount(arcs.head, x, count) + 0.02)
        loads = (g + 0.02 * at_node[arcs.head]) / (x + 0.02)
        return np.clip(loads, np.minimum(typical, master.most), master.most)

    def descend(self) -> float:
        """Returns the work done, in the improver's units."""
        master, rows = self.master, self.rows
        size = np.ones(len(master.objective))
        size[master.g] = self.loads[: len(master.g)]
        activity = np.ones(len(size))
        activity[master.x] = self.activity
        activity[master.g] = self.activity[: len(master.g)]
        if congestion := self.formulation.congestion:
            which = congestion.which
            size[congestion.xi[which]] = np.maximum(master.congestion(which, self.loads[which]), 1e-9)
            activity[congestion.xi[which]] = self.activity[which]
        live = master.upper[rows.column] > 0
        row, column, value = rows.row[live], rows.column[live], rows.value[live]
        # Pock and Chambolle's steps, with each column and row weighted by its natural size.
        entries = np.abs(value) * size[column]
        largest = np.full(len(rows), 1e-9)
        np.maximum.at(largest, row, entries * activity[column] ** T.get("la", 1))
        row_size = 1 / largest
        row_size *= np.where((self.dual != 0) | (self.idle == 0), 1, T.get("idle", 0.1))
        primal_step = activity * size**2 / (np.bincount(column, entries * row_size[row], len(size)) + 1e-9)
        dual_step = row_size / (np.bincount(row, entries * activity[column], len(rows)) + 1e-9)
        steps = min(T.get("steps", 300) + T.get("grow", 5) * self.rounds, 3000)
        self.rounds += 1
        primal, dual = kernels.run(
            gradient.descend,
            np.searchsorted(row, np.arange(len(rows) + 1)).astype(np.uint32),
            column.astype(np.uint32),
            value,
            rows.lower,
            np.where(rows.upper == rows.lower, -np.inf, 0.0),
            master.objective,
            master.upper,
            0.99 * primal_step / self.weight,
            dual_step * self.weight,
            self.primal,
            self.dual,
            steps,
            self.halt,
        )
        moved = np.sum((primal - self.primal) ** 2 / primal_step), np.sum((dual - self.dual) ** 2 / dual_step)
        if min(moved) > 0:
            balanced = T.get("bias", 1) * (moved[1] / moved[0]) ** 0.5
            self.weight *= (balanced / self.weight) ** T.get("adapt", 0.2)
            self.weight = np.clip(self.weight, self.first_weight / 30, self.first_weight * 30)
        self.primal, self.dual = primal, dual
        return steps * (len(row) + len(rows) + len(size)) / 10

    def renew_cuts(self, separators: list[Separator]) -> None:
        master, point = self.master, self.primal
        x = point[master.x]
        self.activity = np.maximum(self.activity * T.get("decay", 0.5), np.clip(x * T.get("ax", 10), T.get("low", 0.05), 1))
        self.loads = np.sqrt(self.loads * self._loads())
        self.idle = np.where(self.dual != 0, 0, self.idle + 1)
        keep = self.idle < T.get("age", 3)
        keep[: len(self.formulation.always)] = True
        self.rows, self.dual, self.idle = self.rows.take(keep), self.dual[keep], self.idle[keep]
        self._add([self.formulation.lazy.violated(point, 1e-4), *(rough(point) for rough in separators)])

    def _add(self, batches: list[Rows]) -> None:
        """An inexact point violates rows that are there already, so leave those out."""
        new = stacked(batches)
        keys = np.round(np.concatenate([rows.activity(self.probe) for rows in (self.rows, new)]), 9)
        is_first = np.zeros(len(keys), np.bool_)
        is_first[np.unique(keys, return_index=True)[1]] = True
        new = new.take(is_first[len(self.rows) :])
        self.rows = stacked([self.rows, new])
        self.dual, self.idle = (np.append(v, np.zeros(len(new))) for v in (self.dual, self.idle))

    def binding_cuts(self) -> Rows:
        keep = self.dual != 0
        keep[: len(self.formulation.always)] = False
        return self.rows.take(keep)
