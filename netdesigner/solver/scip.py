"""One SCIP model of a master, and the care that driving SCIP from Python needs."""

import ctypes
import sys
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import TracebackType
from typing import Any, Self, TypeVar

import numpy as np
import pyscipopt
from pyscipopt import SCIP_EVENTTYPE, SCIP_PARAMSETTING, Eventhdlr, Model

from netdesigner.solver._tune import T
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.master import Master
from netdesigner.solver.progress import Tracker
from netdesigner.solver.rows import Rows

R = TypeVar("R")

_SETTINGS = {
    # Bounds on loads, tightened within SCIP's tolerance, can shut out a design with a tiny demand.
    "constraints/linear/tightenboundsfreq": -1,
    "misc/allowstrongdualreds": False,
    "misc/catchctrlc": False,
    "misc/usesymmetry": 0,
    "presolving/maxrestarts": 0,
    "presolving/maxrounds": 0,
    "estimation/restarts/restartpolicy": "n",
    "timing/statistictiming": False,
}
_EMPTY = pyscipopt.Expr()


class NumericalTrouble(Exception):
    """SCIP gave up on an LP, or gave an answer that is known to be wrong."""


class Scip:
    """Use it in a `with` block: SCIP's memory is not freed promptly otherwise."""

    def __init__(self, master: Master, tracker: Tracker) -> None:
        self.master, self.tracker = master, tracker
        self.model = Model()
        # By column. A column that is fixed at zero has no variable.
        self.variables: dict[int, Any] = {}
        self._error: BaseException | None = None
        self._limit = np.inf

    def __enter__(self) -> Self:
        model, master = self.model, self.master
        model.hideOutput()
        if self.tracker.setbacks:
            model.setEmphasis(pyscipopt.SCIP_PARAMEMPHASIS.NUMERICS)
        S = {0: SCIP_PARAMSETTING.OFF, 1: SCIP_PARAMSETTING.FAST, 3: SCIP_PARAMSETTING.AGGRESSIVE}
        if T.get("heur", 0) != 2: model.setHeuristics(S[T.get("heur", 0)])
        if T.get("sepa", 0) != 2: model.setSeparating(S[T.get("sepa", 0)])
        model.setParams(_SETTINGS)
        model.setParam("randomization/randomseedshift", self.tracker.options.seed % 2**30 + self.tracker.setbacks)
        live = np.flatnonzero(master.upper > 0)
        facts = (values[live].tolist() for values in (master.objective, master.upper, master.binary))
        for count, (column, cost, upper, binary) in enumerate(zip(live.tolist(), *facts, strict=True)):
            if count % 4096 == 4095:
                self.tracker.check()
            kind = "B" if binary else "C"
            self.variables[column] = model.addVar("", kind, 0.0, min(upper, 1e20), cost)
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.model.free()

    def add_constraints(self, rows: Rows, **flags: bool) -> None:
        model, variables = self.model, self.variables
        for count, (columns, values, lower, upper) in enumerate(rows.within(self.master.upper > 0)):
            if count % 1024 == 1023:
                self.tracker.check()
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
        bound = self.model.getDualbound()
        if abs(bound) < 1e19:
            self.master.prove(self.tracker, bound)

    def after_each_node(self, action: Callable[[], None]) -> None:
        handler = _NodeSolved()
        handler.action = lambda: self.guarded(action, None)
        self.model.includeEventhdlr(handler, "progress", "reports after each node")

    def guarded(self, action: Callable[[], R], otherwise: R) -> R:
        """Run a callback. SCIP would swallow its exception, so keep that for `optimize`."""
        if self._error is None:
            try:
                return action()
            except BaseException as error:
                self._error = error
        self._interrupt()
        return otherwise

    def optimize(self) -> str:
        """Solve without the GIL, so that other threads run, and return SCIP's status."""
        tracker = self.tracker
        tracker.check()
        self.model.setParams(T.get("scip", {}))
        if tracker.options.time_limit is not None:
            # A backstop, for where an LP cannot be interrupted.
            left = max(0.0, tracker.options.time_limit - tracker.seconds)
            self.model.setParam("limits/time", min(left + 0.1, 1e19))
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
        return str(self.model.getStatus())

    def _interrupt(self) -> None:
        if self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()

    def _interrupt_lp(self) -> None:
        if self.model.getStage() == pyscipopt.SCIP_STAGE.SOLVING:
            self.model.interruptSolve()
            if (interrupt := _lp_interrupter()) is not None:
                interrupt(self.model.to_ptr(False))


class _NodeSolved(Eventhdlr):
    action: Callable[[], None]

    def eventinit(self) -> None:
        self.model.catchEvent(SCIP_EVENTTYPE.NODESOLVED, self)

    def eventexit(self) -> None:
        self.model.dropEvent(SCIP_EVENTTYPE.NODESOLVED, self)

    def eventexec(self, event: Any) -> None:
        self.action()


@cache
def _lp_interrupter() -> Callable[[object], None] | None:
    """SCIPinterruptLP, which PySCIPOpt does not wrap. Without it a stop waits for the LP to end."""
    library = Path(sys.modules[Model.__module__].__file__ or "")
    for path in (library, *library.parents[1].glob("pyscipopt.libs/*scip*.dll")):
        try:
            function = ctypes.PyDLL(str(path)).SCIPinterruptLP
        except (OSError, AttributeError):
            continue
        function.argtypes = [ctypes.c_void_p, ctypes.c_uint]
        pointer_in = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
            ("PyCapsule_GetPointer", ctypes.pythonapi)
        )
        return lambda capsule: function(pointer_in(capsule, b"scip"), 1)  # noqa: B023
    return None
