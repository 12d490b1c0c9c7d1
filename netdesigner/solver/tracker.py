"""The one progress record: best design, proved bound, history, and the reasons to stop."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, Protocol

import numpy as np

from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.design import LOAD_TOLERANCE, Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import overloads, price
from netdesigner.model.result import Bounds, Progress, Result, relative_gap
from netdesigner.solver.errors import NotModelled, Stopped
from netdesigner.solver.options import DEFAULT_GAP, Options
from netdesigner.solver.problem.tree import Tree
from netdesigner.solver.replay.pacer import Pacer
from netdesigner.solver.replay.recorder import Recorder

if TYPE_CHECKING:
    from netdesigner.solver.replay.rounds import Round, Stage

# Costs this close, relatively, are the same cost.
PRECISION = 1e-9
_REPORT_SECONDS = 0.05


class StopFlag(Protocol):
    def is_set(self) -> bool: ...


def has_levelled(bounds: list[float], cutoff: float, rounds: int, share: float) -> bool:
    """Whether the last rounds closed less than that share of the gap."""
    if len(bounds) <= rounds:
        return False
    gap = min(cutoff - bounds[-1], 0.05 * abs(bounds[-1]))
    return bounds[-1] - bounds[-1 - rounds] <= share * gap


class Tracker:
    """Methods hand their designs and bounds to this, and it raises Stopped when they are done."""

    def __init__(
        self,
        network: Network,
        options: Options,
        progress: Callable[[Progress], object] | None = None,
        stop: StopFlag | None = None,
        pacer: Pacer | None = None,
        keep_round: "Callable[[Round], object] | None" = None,
    ) -> None:
        self.network, self.options = network, options
        self.design: Design | None = None
        self.upper, self.lower = math.inf, 0.0
        self.iteration = 0
        self.cost_step = 0.0
        # No design costs more than this, so a bound above it shows that there is none.
        self.dearest = math.inf
        self.exhausted = False
        # How often numerical trouble has made the method start again.
        self.setbacks = 0
        # Read by the kernels, and set from the watching thread.
        self.halt = np.zeros(1, np.bool_)
        self.interrupt: Callable[[], None] | None = None
        self.interrupt_lock = threading.Lock()
        self.rounds = Recorder(self, pacer, keep_round)
        self._progress, self.stop, self._pacer = progress, stop, pacer
        self._began = time.perf_counter()
        self._history: list[Bounds] = []
        self._stopped_by: str | None = None
        self._last_iteration = math.inf

    @property
    def seconds(self) -> float:
        """The time so far, without that for which the solve was held."""
        held = self.held_seconds
        return max(0.0, time.perf_counter() - self._began - held)

    @property
    def held_seconds(self) -> float:
        return 0.0 if self._pacer is None else self._pacer.held_seconds

    @property
    def bounds(self) -> Bounds:
        upper = None if self.design is None else self.upper
        return Bounds(self.iteration, self.seconds, self.lower, upper)

    @property
    def gap(self) -> float:
        return math.inf if self.design is None else relative_gap(self.lower, self.upper) or 0.0

    @property
    def cutoff(self) -> float:
        """Only designs that cost less than this are still of interest."""
        if self.design is None:
            return math.inf
        return self.upper - max(PRECISION * self.upper, self.cost_step - self._slack)

    @property
    def _slack(self) -> float:
        """How far a bound may be too high, given the tolerances of the LP."""
        return max(1e-5 * self.upper, 0.01 * self.cost_step)

    def for_side_task(
        self, seconds: float, network: Network, gap: float = DEFAULT_GAP, seed: int = 0
    ) -> "Tracker":
        """A silent tracker that stops when this one would, or after `seconds`."""
        if self.options.time_limit is not None:
            seconds = min(seconds, max(0.0, self.options.time_limit - self.seconds))
        limit = None if seconds == math.inf else max(seconds, 0.0)
        return Tracker(network, Options(time_limit=limit, gap=gap, seed=seed), stop=self.stop)

    def offer(self, tree: Tree) -> None:
        """Price a tree from the network itself, and keep it if it is the best so far.

        The methods treat a valid tree as a design at its stated cost. If the model disagrees, other
        than by rounding at a limit, their proofs are worthless, so that raises NotModelled.
        """
        if not tree.valid or tree.cost >= self.upper * (1 - 1e-12):
            return
        try:
            design = price(self.network, tree.choices(), allow_overload=True)
        except InvalidDesign as error:
            raise NotModelled(f"the solver takes a design for valid, but {error}") from error
        if not math.isclose(design.cost.total, tree.cost, rel_tol=1e-7):
            raise NotModelled(f"the solver prices a design of {design.cost.total} at {tree.cost}")
        over = overloads(self.network, design)
        for overload in over:
            if overload.ratio > 1 + 2 * LOAD_TOLERANCE:
                raise NotModelled(f"the solver's model allows a design in which {overload}")
        if not over:
            self.offer_design(design)

    def offer_design(self, design: Design) -> None:
        if design.cost.total < self.upper:
            self.design, self.upper = design, design.cost.total
            self.lower = min(self.lower, self.upper)
            self.prove(self.lower)
            self._report(design)

    def prove(self, bound: float) -> None:
        """Record that no design under the cutoff costs less than `bound`."""
        if bound >= self.cutoff or (self.design is None and bound > self.dearest):
            self.exhausted = True
            if self.design is not None:
                self.lower = self.upper
        else:
            self.lower = max(self.lower, float(bound))

    def next_iteration(self, always_report: bool = True) -> None:
        """Count a finished round or node, and stop if that was the last."""
        self.iteration += 1
        pause = max(_REPORT_SECONDS, self.seconds / 200)
        if always_report or not self._history or self.seconds > self._history[-1].seconds + pause:
            self._report()
        if self.gap <= self.options.gap:
            # The last hundredth of a percent is usually cheap, and gives the very optimum.
            extra = max(5, self.iteration // 5) if self.options.gap <= DEFAULT_GAP else 0
            self._last_iteration = min(self._last_iteration, self.iteration + extra)
        if self.iteration >= min(self._last_iteration, self.options.max_iterations or math.inf):
            self._stopped_by = self._stopped_by or "iteration_limit"
            raise Stopped
        self.stop_if_due()
        self.rounds.iterated()

    def whole_round(self, stage: "Stage") -> None:
        """`next_iteration` for a round that has no master, and so only its bounds to show."""
        self.rounds.begin(stage)
        self.next_iteration()
        self.rounds.end()

    def report_bound(self) -> None:
        """Show a bound that has moved inside a long round."""
        last = self._history[-1] if self._history else None
        if last is None or (self.lower > (last.lower or 0) and self.seconds > last.seconds + 0.25):
            self._report()

    def is_out_of_time(self) -> bool:
        """Whether the user or the time limit has ended the solve."""
        return self._must_halt()

    def is_stopped(self) -> bool:
        return self.stop is not None and self.stop.is_set()

    def stop_if_due(self) -> None:
        if self._must_halt() or self.exhausted or self.gap <= PRECISION:
            raise Stopped

    @contextmanager
    def watching(self) -> Iterator[None]:
        """Pass a time limit or a stop on to code that cannot poll: SCIP and the kernels."""
        finished = threading.Event()

        def watch() -> None:
            while not finished.wait(0.02):
                if self._must_halt():
                    with self.interrupt_lock:
                        if self.interrupt is not None:
                            self.interrupt()

        watcher = threading.Thread(target=watch, name="netdesigner-watch", daemon=True)
        watcher.start()
        try:
            yield
        finally:
            finished.set()
            watcher.join()

    def result(self, faults: tuple[Fault, ...] = ()) -> Result:
        if faults:
            status, stopped_by = "infeasible", None
        elif self.gap <= max(self.options.gap, PRECISION):
            status, stopped_by = "optimal", "gap"
            if self.gap <= PRECISION:
                self.lower = self.upper
        else:
            status, stopped_by = "feasible" if self.design else "unknown", self._stopped_by
        if not faults:
            self._report()
        self.rounds.finish()
        return Result(
            status=status,
            stopped_by=stopped_by,
            method=self.options.method,
            textbook=self.options.textbook,
            design=self.design,
            lower_bound=None if faults else self.lower,
            iterations=self.iteration,
            seconds=self.seconds,
            # Rounding can leave a bound a hair above the cost of a design that is found later.
            history=tuple(p._replace(lower=min(p.lower or 0.0, self.lower)) for p in self._history),
            faults=faults,
            fingerprint=self.network.fingerprint,
            network=self.network,
        )

    def _must_halt(self) -> bool:
        limit = self.options.time_limit
        if self.is_stopped():
            self._stopped_by = self._stopped_by or "user"
        elif limit is not None and self.seconds >= limit:
            self._stopped_by = self._stopped_by or "time_limit"
        else:
            return False
        self.halt[0] = True
        return True

    def _report(self, design: Design | None = None) -> None:
        point = self.bounds
        if self._history and self._history[-1]._replace(seconds=point.seconds) == point:
            return
        self._history.append(point)
        if self._progress is not None:
            self._progress(Progress(**point._asdict(), design=design))
