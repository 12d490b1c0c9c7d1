"""One SCIP search tree, with cuts added inside it.

SCIP never holds a solution. A whole-numbered point is turned into a tree, priced exactly and given
to the tracker, whose best cost comes back as SCIP's objective limit. So no design rests on the
LP's tolerances, and a search that ends "infeasible" has shown that nothing is cheaper.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_LPSOLSTAT, SCIP_RESULT, Branchrule, Conshdlr

from netdesigner.solver._tune import T
from netdesigner.solver.formulation import Formulation
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.rows import Rows, stacked
from netdesigner.solver.scip import Scip
from netdesigner.solver.tree import decode

_SETTINGS = {
    "misc/scaleobj": False,
    "separating/maxstallroundsroot": -1,
    "separating/maxstallrounds": -1,
    "separating/maxcutsroot": 100_000,
    "separating/maxcuts": 10_000,
    "separating/poolfreq": 1,
    "nodeselection/bfs/stdpriority": 1_000_000,
}


class Search(Conshdlr):
    """With `root_only`, it makes the LP rounds and stops short of branching."""

    def __init__(self, formulation: Formulation, prepared: Prepared, root_only: bool) -> None:
        self.formulation, self.master = formulation, formulation.master
        self.tracker, self.improver = prepared.tracker, prepared.improver
        self.root_only = root_only
        self.added: list[Rows] = [formulation.first]
        self.point: Floats | None = None
        self.scip = Scip(self.master, self.tracker)
        self._columns: dict[int, Any] = {}
        self._node = -1
        self._values: list[float] = []
        self._pivots = 0

    def run(self) -> None:
        with self.scip as scip:
            model = scip.model
            model.setParams(_SETTINGS)
            if self.root_only:
                model.setParams({"limits/nodes": 1, "branching/mostinf/priority": 1_000_000})
            scip.add_constraints(self.formulation.always)
            model.includeConshdlr(
                self, "trees", "cuts and exact pricing", 1, -1, -1, sepafreq=1, needscons=False
            )
            if T.get("br", 1):
                rule = _Branching()
                rule.choose = lambda: scip.guarded(self._branch, SCIP_RESULT.DIDNOTRUN)
                model.includeBranchrule(rule, "loads", "", 2_000_000, -1, 1.0)
            scip.after_each_node(self._after_node)
            scip.apply_cutoff()
            try:
                status = scip.optimize()
            finally:
                if T.get("stats"):
                    model.hideOutput(False)
                    model.printStatistics()
            if status == "infeasible" and not self.tracker.halt[0]:
                self.tracker.prove(np.inf)
        self.tracker.check()

    def consinitlp(self, constraints: Any) -> dict[str, Any]:
        self.scip.guarded(lambda: self._add(self.formulation.first), None)
        return {}

    def conssepalp(self, constraints: Any, nusefulconss: int) -> dict[str, Any]:
        return {"result": self.scip.guarded(self._separate, SCIP_RESULT.DIDNOTRUN)}

    def consenfolp(self, *_: Any) -> dict[str, Any]:
        return {"result": self.scip.guarded(self._enforce, SCIP_RESULT.CUTOFF)}

    def consenfops(self, *_: Any) -> dict[str, Any]:
        return {"result": self.scip.guarded(self._enforce_without_lp, SCIP_RESULT.CUTOFF)}

    def conscheck(self, *_: Any) -> dict[str, Any]:
        return {"result": SCIP_RESULT.INFEASIBLE}

    def conslock(self, constraint: Any, locktype: int, nlockspos: int, nlocksneg: int) -> None:
        if not self._columns:
            transformed = self.model.getTransformedVar
            self._columns = {at: transformed(column) for at, column in self.scip.variables.items()}
        lock, both = self.model.addVarLocksType, nlockspos + nlocksneg
        for column in self._columns.values():
            lock(column, locktype, both, both)

    def _read_point(self) -> Floats:
        self.point = self.scip.as_point([column.getLPSol() for column in self._columns.values()])
        return self.point

    def _separate(self) -> int:
        model = self.model
        if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        if (node := model.getNNodes()) != self._node:
            self._node, self._values = node, []
        value = model.getLPObjVal()
        self._values.append(value)
        point = self._read_point()
        at_root = model.getDepth() == 0
        if at_root:
            self.master.prove(self.tracker, value)
            self._advance(always_report=True)
        if value >= self.master.scaled(self.tracker.cutoff):
            return SCIP_RESULT.CUTOFF
        if self._tailing_off(at_root):
            return SCIP_RESULT.DIDNOTRUN
        rows = self._violated(point)
        return self._add(rows) if len(rows) else SCIP_RESULT.DIDNOTFIND

    def _tailing_off(self, at_root: bool) -> bool:
        """Whether the last rounds closed too little of this node's gap to be worth another."""
        rounds, share = (
            (T.get("rr", 6), T.get("rs", 0.01)) if at_root else (T.get("nr", 1), T.get("ns", 0.05))
        )
        values = self._values
        if len(values) <= rounds:
            return False
        gap = min(self.master.scaled(self.tracker.cutoff) - values[-1], 0.05 * values[-1])
        return values[-1] - values[-1 - rounds] <= share * gap

    def _violated(self, point: Floats) -> Rows:
        separators = list(self.formulation.separators)
        if self.tracker.iteration > T.get("deep", 8):
            separators += self.formulation.deep_separators
        found = [separator(point) for separator in separators]
        return stacked([self.formulation.lazy.violated(point), *found])

    def _enforce(self) -> int:
        point = self._read_point()
        tree = decode(self.master.arcs, point[self.master.x])
        self.tracker.offer(tree)
        self.improver.adopt(tree)
        self._update_cutoff()
        if self.model.getLPObjVal() >= self.master.scaled(self.tracker.cutoff):
            return SCIP_RESULT.CUTOFF
        rows = self._violated(point)
        if not len(rows) and tree.connected:
            rows = self.formulation.cuts_for(tree).violated(point)
            if not len(rows):
                rows = self.master.no_good_row(tree)
                self.scip.prove_dual_bound()
                self._advance(always_report=False)
        self.tracker.check()
        return self._add(rows)

    def _enforce_without_lp(self) -> int:
        """SCIP comes here when an LP fails. It then branches until every x is fixed."""
        columns, x = self._columns.values(), self.master.x
        lower = self.scip.as_point([column.getLbLocal() for column in columns])[x]
        upper = self.scip.as_point([column.getUbLocal() for column in columns])[x]
        if (upper - lower > 0.5).any():
            return SCIP_RESULT.INFEASIBLE
        self.tracker.offer(decode(self.master.arcs, lower))
        self._update_cutoff()
        return SCIP_RESULT.CUTOFF

    def _add(self, rows: Rows) -> int:
        model, variables = self.model, self._columns
        if self.root_only and rows is not self.formulation.first:
            self.added.append(rows)
        outcome, put, pool = SCIP_RESULT.SEPARATED, model.addVarToRow, T.get("usepool", 0)
        for count, (columns, values, lower, _) in enumerate(rows.within(self.master.upper > 0)):
            if count % 1024 == 1023:
                self.tracker.check()
            row = model.createEmptyRowUnspec("", lower, None, False, False, True)
            model.cacheRowExtensions(row)
            for column, value in zip(columns, values, strict=True):
                put(row, variables[column], value)
            model.flushRowExtensions(row)
            if model.addCut(row, True):
                outcome = SCIP_RESULT.CUTOFF
            elif pool and len(columns) > 1:
                model.addPoolCut(row)
            model.releaseRow(row)
        return outcome

    def _branch(self) -> int:
        master, arcs = self.master, self.master.arcs
        point = self._read_point()
        x = np.clip(point[master.x], 0, 1)
        mode = T.get("br", 1)
        cost = master.objective[master.x].copy()
        if c := self.formulation.congestion:
            q = c.lines.load_if_built(point)
            tau = master.congestion(master.each, q)
            # distance of the tail in congestion terms
            depth = arcs.distances(arcs.congestion + 1e-300)[arcs.tail] / np.maximum(arcs.congestion, 1e-300)
            cost = cost * T.get("ci", 1) + tau * (T.get("ct", 1) + T.get("cd", 0) * depth)
            if mode == 3: cost = q
            if mode == 4: cost = q * cost
        score = np.zeros(len(point) + 1)
        score[master.x] = cost
        np.maximum.at(score, master.y, cost * (x > 1e-6) * T.get("cy", 1.01))
        np.maximum.at(score, master.z[arcs.head], cost * (x > 1e-6) * T.get("cz", 1.01))
        f = np.where(master.binary, np.minimum(point, 1 - point), 0)
        f = np.where(f > 1e-5, f, 0)
        score = (score[:-1] + 1e-9) * f ** T.get("cf", 1)
        if not score.max() > 0:
            return SCIP_RESULT.DIDNOTRUN
        k = T.get("sb", 0)
        best = int(score.argmax())
        if k:
            model = self.model
            value = model.getLPObjVal()
            gains = []
            cands = [int(c) for c in np.argsort(-score)[:k] if score[c] > 0]
            model.startStrongbranch()
            for c in cands:
                down, up, *_ = model.getVarStrongbranch(self._columns[c], T.get("sbit", 60), idempotent=True)
                gains.append(max(down - value, 1e-4) * max(up - value, 1e-4))
            model.endStrongbranch()
            best = cands[int(np.argmax(gains))]
        self.model.branchVar(self._columns[best])
        return SCIP_RESULT.BRANCHED

    def _after_node(self) -> None:
        if not self.root_only and not self.tracker.halt[0]:
            self.scip.prove_dual_bound()
            self._advance(always_report=False)

    def _advance(self, always_report: bool) -> None:
        model = self.model
        pivots = model.getNLPIterations() + model.getNStrongbranchLPIterations()
        x = None if self.point is None else self.point[self.master.x]
        self.improver.step(
            (pivots - self._pivots) * (model.getNLPRows() + 500), self.master.arcs, x
        )
        self._pivots = pivots
        self._update_cutoff()
        self.tracker.next_iteration(always_report)

    def _update_cutoff(self) -> None:
        self.master.check_scale(self.tracker)
        self.scip.apply_cutoff()


class _Branching(Branchrule):
    def branchexeclp(self, allowaddcons):
        return {"result": self.choose()}

    def branchexecps(self, allowaddcons):
        return {"result": SCIP_RESULT.DIDNOTRUN}

    branchexecext = branchexecps
