"""Which column to branch on."""

from typing import Any

import numpy as np
from pyscipopt import SCIP_RESULT, Branchrule

from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.mip.formulation import Formulation
from netdesigner.solver.mip.scip import Scip
from netdesigner.solver.mip.scip_library import strong_branch

_CANDIDATES = 15
_TRIAL_PIVOTS = 40


class CostlyFirst(Branchrule):
    """Strong branching among the fractional columns whose arcs cost most, each tried once.

    An LP of this master is slow and the tree is small, so SCIP's own rule, which tries nearly
    every fractional column, spends more than it saves.
    """

    def __init__(self, formulation: Formulation, scip: Scip, trials: bool) -> None:
        self.formulation, self.scip, self.trials = formulation, scip, trials
        # Column → the bound's rise for a unit of change, down and up, when it was tried.
        self.gains: dict[int, tuple[float, float]] = {}

    def branchexeclp(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": self.scip.guarded(self._branch, SCIP_RESULT.DIDNOTRUN)}

    def branchexecps(self, allowaddcons: bool) -> dict[str, Any]:
        return {"result": SCIP_RESULT.DIDNOTRUN}

    branchexecext = branchexecps

    def _branch(self) -> int:
        point = self.scip.lp_point()
        weight = self._weights(point)
        candidates = [int(at) for at in np.argsort(-weight)[:_CANDIDATES] if weight[at] > 0]
        if not candidates:
            return SCIP_RESULT.DIDNOTRUN
        best = candidates[0]
        if self.trials and len(candidates) > 1:
            self._try([c for c in candidates if c not in self.gains], point)
            best = max(candidates, key=lambda column: self._promise(column, float(point[column])))
        self.model.branchVar(self.scip.columns[best])
        return SCIP_RESULT.BRANCHED

    def _weights(self, point: Floats) -> Floats:
        """How fractional each binary column is, times the cost of its dearest arc in use."""
        master, congestion = self.formulation.master, self.formulation.congestion
        cost = master.objective[master.x]
        if congestion is not None:
            cost = cost + master.congestion(master.each, congestion.lines.load_if_built(point))
        weight = np.zeros(len(point) + 1)  # One more, for the column -1 that stands for none.
        weight[master.x] = cost
        for group in (master.y, master.z[master.arcs.head]):
            np.maximum.at(weight, group, 1.01 * cost * (point[master.x] > 1e-6))
        doubt = np.minimum(point, 1 - point)
        return (weight[:-1] + 1e-9) * np.where(master.binary & (doubt > 1e-5), doubt, 0)

    def _try(self, columns: list[int], point: Floats) -> None:
        model, value = self.model, self.model.getLPObjVal()
        model.startStrongbranch()
        try:
            for column in columns:
                self.scip.tracker.stop_if_due()
                down, up = strong_branch(model, self.scip.columns[column], _TRIAL_PIVOTS)
                gain = np.clip([down - value, up - value], 0, 0.1 * abs(value))
                share = point[column]
                self.gains[column] = gain[0] / share, gain[1] / (1 - share)
        finally:
            model.endStrongbranch()

    def _promise(self, column: int, share: float) -> float:
        down, up = self.gains[column]
        return float(max(down * share, 1e-4) * max(up * (1 - share), 1e-4))
