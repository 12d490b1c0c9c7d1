"""The solve that the window runs: starting, following and stopping it."""

import math
import threading
import time
from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from netdesigner.diagnostics.infeasibility import missing_data
from netdesigner.editing.renaming import Renaming, carried_over, renaming_between
from netdesigner.gui.document import Document
from netdesigner.gui.worker import Job, Jobs, Report
from netdesigner.model.design import Design
from netdesigner.model.result import Bounds, Progress, Result
from netdesigner.model.verification import Check
from netdesigner.solver.options import Options, method_name
from netdesigner.solver.replay.pacer import Pacer
from netdesigner.solver.replay.rounds import Round
from netdesigner.solver.solve import solve_with

_FOLLOW_DELAY_MS = 0
PAUSED = "Paused"
_KEPT = "This run ended short of the earlier result, which is kept. The plot shows this run."
# In rounds a second.
PACES: dict[float | None, str] = {
    None: "Full speed",
    0.25: "A round in 4 s",
    0.5: "A round in 2 s",
    1: "1 round a second",
    2: "2 rounds a second",
    5: "5 rounds a second",
    20: "20 rounds a second",
}


class Solving(QObject):
    """While `running`, `bounds` and `design` are those of the solve so far.

    `following` is "Solve as I edit": each edit of the problem then starts a solve from the last
    design, in place of any that is running.

    A run from scratch that ends short of the result that there was leaves that result in place. It
    is then `outdone`, and `bounds` stay its own.

    `rounds` are those of the latest solve, of the network `solved`. They outlast the solve.
    """

    state_changed = Signal()
    progressed = Signal()
    design_changed = Signal()
    rounds_changed = Signal()
    # The user has paused, stepped or paced a solve, and so wants to see its rounds.
    watched = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document, self._jobs = document, jobs
        self.options = self.started_with = Options()
        self._job: Job | None = None
        self.solved = document.network
        self._began = 0.0
        self.bounds: list[Bounds] = []
        self.rounds: list[Round] = []
        self.pacer = Pacer()
        # Rounds a second for the solves that the user starts, or None for full speed.
        self.pace: float | None = None
        self.design: Design | None = None
        self.outdated = self.outdone = False
        # The solve's best design in its own names, and how the document has renamed things since.
        self._found: Design | None = None
        self._renaming: Renaming | None = None
        self.following = False
        self._follow_timer = QTimer(self, singleShot=True, interval=_FOLLOW_DELAY_MS)
        self._follow_timer.timeout.connect(self._follow)
        document.loaded.connect(self._loaded)
        document.changed.connect(self._edited)
        self._naming = QTimer(self, interval=100)
        self._naming.timeout.connect(self._name_job)
        self.state_changed.connect(self._name_job)

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def seconds(self) -> float:
        return max(0.0, time.monotonic() - self._began - self.pacer.held_seconds)

    @property
    def paused(self) -> bool:
        return self.running and self.pacer.paused

    @property
    def can_go_on(self) -> bool:
        """Whether a solve is under way of the network as it is, by the method that is chosen."""
        same_method = method_name(self.options) == method_name(self.started_with)
        return self.running and not self.outdated and same_method

    def shown(self) -> tuple[Design | None, bool]:
        """The design to show now, and whether it is stale."""
        if self.running and self.design is not None:
            return self.design, self.outdated
        result = self._document.result
        return result.design if result else None, self._document.stale

    def check_of(self, design: Design | None) -> Check | None:
        """The true calculation of a design, if it is that of the current result."""
        result = None if self._document.stale else self._document.result
        return result.check if result is not None and result.design is design else None

    def start(
        self,
        *,
        warm: bool = False,
        then: Callable[[Result], object] | None = None,
        pacer: Pacer | None = None,
    ) -> None:
        """Solve the network as it is now.

        `warm` starts from the design that is shown, and from its bound if the problem is unchanged.
        """
        network, options = self._document.network, self.options
        if faults := missing_data(network):
            self.abandon()
            self._document.refused.emit(faults[0].sentence)
            return
        known = self._document.solved if warm else None
        start = known or (self.shown()[0] if warm else None)
        if self._job is not None:
            self._job.abandon()
        self.pacer = pacer = pacer or Pacer()

        def work(report: Report, stop: threading.Event) -> Result:
            return solve_with(network, options, report, stop, start, pacer=pacer, keep_round=report)

        def done(result: Result) -> None:
            self._job = None
            result = carried_over(result, self._document.network) or result
            earlier = self._document.solved
            self.outdone = not self.outdated and _outdoes(earlier, result)
            if self.outdone:
                self.bounds = list(result.history)
                if earlier is not self._document.result:
                    self._document.set_result(earlier)
            else:
                self._document.set_result(result)
            self.state_changed.emit()
            self._document.solve_finished.emit(result, options)
            if self.outdone:
                self._document.remarked.emit(_KEPT)
            if then is not None:
                then(result)

        self.solved, self._began, self.started_with = network, time.monotonic(), options
        self.bounds, self.rounds, self.outdated, self._renaming = [], [], False, None
        self.outdone = False
        self._take(known.design if known else None)
        if known is not None and known.design is not None and known.lower_bound is not None:
            self.bounds = [Bounds(0, 0.0, known.lower_bound, known.design.cost.total)]
        self._job = self._jobs.start(
            work, label="Solving", on_progress=self._advance, on_done=done, on_error=self._fail
        )
        self.state_changed.emit()
        self.rounds_changed.emit()
        if pacer.paused or pacer.pace:
            self.watched.emit()

    def toggle_pause(self) -> None:
        self.pacer.resume() if self.pacer.paused else self.pacer.pause()
        self.state_changed.emit()
        self.watched.emit()

    def step(self) -> None:
        """Run one round and pause. With no solve to go on with, start one afresh."""
        if self.can_go_on:
            self.pacer.step()
            self.state_changed.emit()
            self.watched.emit()
        else:
            (pacer := Pacer(self.pace)).step()
            self.start(pacer=pacer)

    def set_pace(self, pace: float | None) -> None:
        self.pace = self.pacer.pace = pace
        self.state_changed.emit()

    def abandon(self) -> None:
        self._follow_timer.stop()
        if self._job is not None:
            self._job.abandon()
            self._job = None
            self.state_changed.emit()

    def toggle_following(self) -> None:
        self.following = not self.following
        self.state_changed.emit()
        self._follow()

    def _name_job(self) -> None:
        """The solver does not say when it is held, so while paused this keeps looking."""
        if self.paused != self._naming.isActive():
            self._naming.start() if self.paused else self._naming.stop()
        label = PAUSED if self.paused and self.pacer.holding else "Solving"
        if self._job is not None and self._job.label != label:
            self._job.label = label
            self._jobs.changed.emit()

    def _loaded(self) -> None:
        self.abandon()
        self.rounds, self.outdone = [], False
        self.rounds_changed.emit()

    def _advance(self, news: list[Progress | Round]) -> None:
        reports = [one for one in news if isinstance(one, Progress)]
        self.bounds += [Bounds(p.iteration, p.seconds, p.lower, p.upper) for p in reports]
        if designs := [p.design for p in reports if p.design is not None]:
            self._take(designs[-1])
            self.design_changed.emit()
        if rounds := [one for one in news if isinstance(one, Round)]:
            self.rounds += rounds
            self.rounds_changed.emit()
        self.progressed.emit()

    def _take(self, design: Design | None) -> None:
        self._found = design
        self.design = self._renaming.design(design) if design and self._renaming else design

    def _fail(self, error: Exception) -> None:
        self._job = None
        self.state_changed.emit()
        self._jobs.failed.emit(error)

    def _edited(self) -> None:
        self.outdone = False
        if self.running:
            before = self.outdated, self.design
            self._renaming = renaming_between(self.solved, self._document.network)
            self.outdated = self._renaming is None
            self._take(self._found)
            # No one will step through a problem that is gone. It ends with its best design so far.
            if self.outdated and self._job is not None and (self.pacer.paused or self.pacer.pace):
                self._job.cancel()
            if self.outdated != before[0] or self.design is not before[1]:
                self.design_changed.emit()
                self.progressed.emit()
        if self.following:
            self._follow_timer.start()

    def _follow(self) -> None:
        if not self.following or (self.running and not self.outdated):
            return
        if self._document.result is not None and not self._document.stale:
            self.abandon()
        elif self._document.network.sources:
            self.start(warm=True)


def _outdoes(earlier: Result | None, later: Result) -> bool:
    """Whether it has the cheaper design, or as cheap a one with a better bound."""
    if earlier is None or earlier.cost is None or earlier.fails:
        return False
    cost = math.inf if later.cost is None else later.cost.total
    if not math.isclose(earlier.cost.total, cost, rel_tol=1e-9):
        return earlier.cost.total < cost
    return later.status != "optimal" and (earlier.lower_bound or 0) > (later.lower_bound or 0)
