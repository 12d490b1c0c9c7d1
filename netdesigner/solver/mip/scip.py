"""One SCIP model of a master, and the care that driving SCIP from Python needs."""

from collections.abc import Callable, Iterator
from functools import cached_property
from types import TracebackType
from typing import Any, Self, TypeVar

import numpy as np
import pyscipopt
from pyscipopt import SCIP_PARAMSETTING, Eventhdlr, Model

from netdesigner.solver.errors import NumericalTrouble
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.mip.master import Master
from netdesigner.solver.mip.scip_library import interrupt_lp
from netdesigner.solver.problem.rows import Rows
from netdesigner.solver.tracker import Tracker

R = TypeVar("R")

_SETTINGS: dict[str, Any] = {
    # Bounds on loads, tightened within SCIP's tolerance, can shut out a design with a tiny demand.
    "constraints/linear/tightenboundsfreq": -1,
    "branching/pscost/priority": 100_000,
    "misc/allowstrongdualreds": False,
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "presolving/maxrounds": 0,
    "estimation/restarts/restartpolicy": "n",
    "timing/statistictiming": False,
}
# Past this size SCIP's own separators run for seconds, and cannot be interrupted.
_MOST_ARCS_FOR_OWN_CUTS = 10_000
_WEAK_MASTER = {
    "separating/aggregation/freq": 0,
    "separating/gomory/freq": -1,
    "separating/maxroundsroot": 15,
    "separating/zerohalf/freq": -1,
}
_EMPTY = pyscipopt.Expr()


class Scip:
    """Use it in a `with` block: SCIP's memory is not freed promptly otherwise.

    A `weak` master is one without the strong rows, which needs SCIP's own cuts and heuristics.
    """

    def __init__(self, master: Master, tracker: Tracker, weak: bool = False) -> None:
        self.master, self.tracker = master, tracker
        self.weak = weak and len(master.arcs) <= _MOST_ARCS_FOR_OWN_CUTS
        self.model = Model()
        # By column. A column that is fixed at zero has no variable.
        self.variables: dict[int, Any] = {}
        self._error: BaseException | None = None
        self._limit = np.inf
        self._held_seconds = 0.0

    def __enter__(self) -> Self:
        model, master = self.model, self.master
        model.hideOutput()
        if self.tracker.setbacks:
            model.setEmphasis(pyscipopt.SCIP_PARAMEMPHASIS.NUMERICS)
        model.setHeuristics(SCIP_PARAMSETTING.FAST if self.weak else SCIP_PARAMSETTING.OFF)
        if self.weak:
            model.setParams(_WEAK_MASTER)
        else:
            model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_SETTINGS)
        model.setParam(
            "randomization/randomseedshift",
            self.tracker.options.seed % 2**30 + self.tracker.setbacks,
        )
        live = np.flatnonzero(master.upper > 0)
        facts = (
            values[live].tolist() for values in (master.objective, master.upper, master.binary)
        )
        for count, (column, cost, upper, binary) in enumerate(
            zip(live.tolist(), *facts, strict=True)
        ):
            if count % 4096 == 4095:
                self.tracker.stop_if_due()
            vtype = "B" if binary else "C"
            self.variables[column] = model.addVar("", vtype, 0.0, min(upper, 1e20), cost)
        return self

    def __exit__(
        self, cls: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.model.free()

    def add_constraints(self, rows: Rows, **flags: Any) -> None:
        model, variables = self.model, self.variables
        for columns, values, lower, upper in self._live(rows):
            sides = pyscipopt.ExprCons(_EMPTY, max(lower, -1e20), min(upper, 1e20))
            constraint = model.addCons(sides, **flags)
            for column, value in zip(columns, values, strict=True):
                model.addCoefLinear(constraint, variables[column], value)

    def apply_cutoff(self) -> None:
        """Tell SCIP to look only for what would beat the best design."""
        limit = self.master.scaled(self.tracker.cutoff)
        if limit < self._limit:
            self._limit = limit
            self.model.setObjlimit(limit)

    def values(self, solution: Any) -> Floats:
        return self.as_point([solution[variable] for variable in self.variables.values()])

    def as_point(self, values: list[float]) -> Floats:
        """One value for each variable, spread over the master's columns."""
        point = np.zeros(len(self.master.upper))
        point[self.master.upper > 0] = values
        return point

    def prove_dual_bound(self) -> None:
        """After a halt an LP may have been cut short, and SCIP's bound is not trusted."""
        bound = self.model.getDualbound()
        if abs(bound) < 1e19 and not self.tracker.halt[0]:
            self.master.prove(self.tracker, bound)

    @cached_property
    def columns(self) -> dict[int, Any]:
        """`variables` as a running search knows them."""
        transformed = self.model.getTransformedVar
        return {column: transformed(variable) for column, variable in self.variables.items()}

    def lp_point(self) -> Floats:
        return self.as_point([variable.getLPSol() for variable in self.columns.values()])

    def add_cuts(self, rows: Rows) -> bool:
        """Put rows into the running LP. Returns whether one makes the node infeasible."""
        model, variables, put = self.model, self.columns, self.model.addVarToRow
        infeasible = False
        for columns, values, lower, _ in self._live(rows):
            row = model.createEmptyRowUnspec("", lower, None, local=False, removable=True)
            model.cacheRowExtensions(row)
            for column, value in zip(columns, values, strict=True):
                put(row, variables[column], value)
            model.flushRowExtensions(row)
            infeasible |= bool(model.addCut(row, forcecut=True))
            model.releaseRow(row)
        return infeasible

    def _live(self, rows: Rows) -> Iterator[tuple[list[int], list[float], float, float]]:
        """The rows without the columns that are fixed at zero, where they still say something."""
        for count, row in enumerate(rows.within(self.master.upper > 0)):
            if count % 1024 == 1023:
                self.tracker.stop_if_due()
            if row[0] or row[2] > 0 or row[3] < 0:
                yield row

    def on(self, event: int, action: Callable[[], None]) -> None:
        listener = _Listener(event, lambda: self.guarded(action, None))
        self.model.includeEventhdlr(listener, f"listener{event}", "passes an event on")

    def guarded(self, action: Callable[[], R], otherwise: R) -> R:
        """Run a callback. SCIP would swallow its exception, so keep that for `optimize`."""
        if self._error is None:
            try:
                answer = action()
                if self.tracker.held_seconds != self._held_seconds:
                    self._limit_time()
                return answer
            except BaseException as error:
                self._error = error
        self._interrupt()
        return otherwise

    def optimize(self, expected: str = "optimal") -> str:
        """Solve without the GIL, so that other threads run. Returns `expected` or "infeasible"."""
        tracker = self.tracker
        tracker.stop_if_due()
        self._limit_time()
        with tracker.interrupt_lock:
            tracker.interrupt = self._interrupt_lp
        try:
            self.model.optimizeNogil()
        except Exception as error:
            if not tracker.halt[0] and self._error is None:
                raise NumericalTrouble from error
        finally:
            with tracker.interrupt_lock:
                tracker.interrupt = None
        if self._error is not None:
            raise self._error
        tracker.stop_if_due()  # Once an LP has been cut short, SCIP's status proves nothing.
        if (status := str(self.model.getStatus())) not in (expected, "infeasible"):
            raise NumericalTrouble
        return status

    def _limit_time(self) -> None:
        """A backstop, for where an LP cannot be interrupted. SCIP's clock runs on in a pause."""
        self._held_seconds = self.tracker.held_seconds
        if (limit := self.tracker.options.time_limit) is not None:
            left = max(0.0, limit - self.tracker.seconds) + 0.1
            self.model.setParam("limits/time", min(self.model.getSolvingTime() + left, 1e19))

    def _interrupt(self) -> None:
        if self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()

    def _interrupt_lp(self) -> None:
        if self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()
            interrupt_lp(self.model)


class _Listener(Eventhdlr):
    def __init__(self, event: int, action: Callable[[], None]) -> None:
        self.event, self.action = event, action

    def eventinit(self) -> None:
        self.model.catchEvent(self.event, self)

    def eventexit(self) -> None:
        self.model.dropEvent(self.event, self)

    def eventexec(self, event: Any) -> None:
        self.action()
