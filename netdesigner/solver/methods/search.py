"""One SCIP search tree, with cuts added inside it.

SCIP never holds a solution. A whole-numbered point is turned into a tree, priced exactly and given
to the tracker, whose best cost comes back as SCIP's objective limit. So no design rests on the
LP's tolerances, and a search that ends "infeasible" has shown that nothing is cheaper.
"""

from typing import Any

import numpy as np
from pyscipopt import SCIP_EVENTTYPE, SCIP_LPSOLSTAT, SCIP_RESULT, Conshdlr

from netdesigner.solver.cuts.inflow import InflowCuts
from netdesigner.solver.cuts.rules import RuleCuts
from netdesigner.solver.errors import NumericalTrouble
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.methods.branching import CostlyFirst
from netdesigner.solver.mip.formulation import Formulation
from netdesigner.solver.mip.scip import Scip
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.rows import Rows, stacked
from netdesigner.solver.problem.tree import decode
from netdesigner.solver.replay.rounds import Batch
from netdesigner.solver.tracker import has_levelled

_SETTINGS = {
    "conflict/enable": False,
    "misc/scaleobj": False,
    "separating/maxstallroundsroot": -1,
    "separating/maxstallrounds": -1,
    "separating/maxcutsroot": 100_000,
    "separating/maxcuts": 10_000,
    "nodeselection/bfs/stdpriority": 1_000_000,
}
# Most small networks are solved by then, and the deep cuts are slow to find.
_ROUNDS_BEFORE_DEEP_CUTS = 10
# The kinds of cut that a recording could not tell from their variables.
_FAMILIES: dict[type, str] = {RuleCuts: "rule", InflowCuts: "load"}


class Search(Conshdlr):
    """With `root_only`, it makes the LP rounds and stops short of branching."""

    def __init__(self, formulation: Formulation, prepared: Prepared, root_only: bool) -> None:
        self.formulation, self.master = formulation, formulation.master
        self.tracker, self.improver = prepared.tracker, prepared.improver
        self.root_only = root_only
        self.added: list[Rows] = [formulation.first]
        self.point: Floats | None = None
        self.scip = Scip(self.master, self.tracker)
        self._node = -1
        self._values: list[float] = []
        self._pivots = 0

    def run(self) -> None:
        with self.scip as scip:
            model = scip.model
            model.setParams(_SETTINGS | {"limits/nodes": 1 if self.root_only else -1})
            scip.add_constraints(self.formulation.always)
            model.includeConshdlr(
                self, "trees", "cuts and exact pricing", 1, -1, -1, sepafreq=1, needscons=False
            )
            rule = CostlyFirst(self.formulation, scip, trials=not self.root_only)
            model.includeBranchrule(rule, "costly", "costly arcs first", 1_000_000, -1, 1.0)
            scip.on(SCIP_EVENTTYPE.NODESOLVED, self._after_node)
            scip.apply_cutoff()
            if scip.optimize("nodelimit") == "infeasible":
                self.tracker.prove(np.inf)
        self.tracker.stop_if_due()
        self.tracker.rounds.end()

    def consinitlp(self, constraints: Any) -> dict[str, Any]:
        self.scip.guarded(lambda: self.scip.add_cuts(self.formulation.first), False)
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
        lock, both = self.model.addVarLocksType, nlockspos + nlocksneg
        for column in self.scip.columns.values():
            lock(column, locktype, both, both)

    def _separate(self) -> int:
        model = self.model
        if model.getLPSolstat() != SCIP_LPSOLSTAT.OPTIMAL:
            return SCIP_RESULT.DIDNOTRUN
        if (node := model.getNNodes()) != self._node:
            self._node, self._values = node, []
        value = model.getLPObjVal()
        self._values.append(value)
        point = self.point = self.scip.lp_point()
        at_root = model.getDepth() == 0
        if at_root:
            self.tracker.rounds.propose("lp", self.master, point, given=self.formulation.first)
            self.master.prove(self.tracker, value)
            self._advance(always_report=True)
        cutoff = self.master.scaled(self.tracker.cutoff)
        if value >= cutoff:
            return SCIP_RESULT.CUTOFF
        if has_levelled(self._values, cutoff, *((6, 0.01) if at_root else (1, 0.05))):
            return SCIP_RESULT.DIDNOTRUN
        batches = self._violated(point)
        return self._add(batches) if batches else SCIP_RESULT.DIDNOTFIND

    def _violated(self, point: Floats) -> list[Batch]:
        separators = list(self.formulation.separators)
        if self.tracker.iteration > _ROUNDS_BEFORE_DEEP_CUTS:
            separators += self.formulation.deep_separators
        found = [Batch(self.formulation.lazy.violated(point), point, "structure")]
        found += [Batch(cuts(point), point, _FAMILIES.get(type(cuts), "")) for cuts in separators]
        return [batch for batch in found if len(batch.rows)]

    def _enforce(self) -> int:
        point = self.point = self.scip.lp_point()
        tree = decode(self.master.arcs, point[self.master.x])
        if self.model.getDepth() == 0 and not self.tracker.rounds.is_open:
            self.tracker.rounds.propose("lp", self.master, point, given=self.formulation.first)
        self.tracker.offer(tree)
        self.improver.adopt(tree)
        self._update_cutoff()
        if self.model.getLPObjVal() >= self.master.scaled(self.tracker.cutoff):
            return SCIP_RESULT.CUTOFF
        batches = self._violated(point)
        if not batches and not tree.connected:
            raise NumericalTrouble
        if not batches:
            batches = [Batch(self.formulation.cuts_for(tree).violated(point), point)]
            if not len(batches[0].rows):
                batches = [Batch(self.master.no_good_row(tree), point, "exclusion")]
                self.scip.prove_dual_bound()
                self._advance(always_report=False)
        self.tracker.stop_if_due()
        return self._add(batches)

    def _enforce_without_lp(self) -> int:
        """SCIP comes here when an LP fails. It then branches until every x is fixed."""
        columns, x = self.scip.columns.values(), self.master.x
        lower = self.scip.as_point([column.getLbLocal() for column in columns])[x]
        upper = self.scip.as_point([column.getUbLocal() for column in columns])[x]
        if (upper - lower > 0.5).any():
            return SCIP_RESULT.INFEASIBLE
        self.tracker.offer(decode(self.master.arcs, lower))
        self._update_cutoff()
        return SCIP_RESULT.CUTOFF

    def _add(self, batches: list[Batch]) -> int:
        self.tracker.rounds.end(batches)
        rows = stacked([batch.rows for batch in batches])
        if self.root_only:
            self.added.append(rows)
        return SCIP_RESULT.CUTOFF if self.scip.add_cuts(rows) else SCIP_RESULT.SEPARATED

    def _after_node(self) -> None:
        if not self.root_only:
            self.tracker.rounds.end()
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
        self.master.keep_in_scale(self.tracker)
        self.scip.apply_cutoff()
