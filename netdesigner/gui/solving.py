"""The solve that the window runs: starting, following and stopping it."""

import threading
import time
from collections.abc import Callable
from dataclasses import asdict

from PySide6.QtCore import QObject, QTimer, Signal

from netdesigner.gui.document import Document
from netdesigner.gui.worker import Job, Jobs, Report
from netdesigner.model.check import Check
from netdesigner.model.design import Design
from netdesigner.model.diagnosis import missing_data
from netdesigner.model.renaming import Renaming, carried_over, renaming_between
from netdesigner.model.result import Bounds, Progress, Result
from netdesigner.solver.options import Options
from netdesigner.solver.solve import solve

_FOLLOW_DELAY_MS = 0


class Solving(QObject):
    """While `running`, `bounds` and `design` are those of the solve so far.

    `following` is "Solve as I edit": each edit of the problem then starts a solve from the last
    design, in place of any that is running.
    """

    state_changed = Signal()
    progressed = Signal()
    design_changed = Signal()

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__(document)
        self._document, self._jobs = document, jobs
        self.options = self.started_with = Options()
        self._job: Job | None = None
        self._network = document.network
        self._began = 0.0
        self.bounds: list[Bounds] = []
        self.design: Design | None = None
        self.outdated = False
        # The solve's best design in its own names, and how the document has renamed things since.
        self._found: Design | None = None
        self._renaming: Renaming | None = None
        self.following = False
        self._follow_timer = QTimer(self, singleShot=True, interval=_FOLLOW_DELAY_MS)
        self._follow_timer.timeout.connect(self._follow)
        document.loaded.connect(self.abandon)
        document.changed.connect(self._edited)

    @property
    def running(self) -> bool:
        return self._job is not None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._began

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

    def start(self, *, warm: bool = False, then: Callable[[Result], object] | None = None) -> None:
        """Solve the network as it is now.

        `warm` starts from the design that is shown, and from its bound if the problem is unchanged.
        """
        network, options = self._document.network, self.options
        if faults := missing_data(network):
            self.abandon()
            self._document.refused.emit(faults[0].sentence)
            return
        known = self._document.result if warm and not self._document.stale else None
        start = known or (self.shown()[0] if warm else None)
        if self._job is not None:
            self._job.abandon()

        def work(report: Report, stop: threading.Event) -> Result:
            return solve(network, **asdict(options), progress=report, stop=stop, start=start)

        def done(result: Result) -> None:
            self._job = None
            result = carried_over(result, self._document.network) or result
            self._document.set_result(result)
            self.state_changed.emit()
            self._document.run_finished.emit(result, options)
            if then is not None:
                then(result)

        self._network, self._began, self.started_with = network, time.monotonic(), options
        self.bounds, self.outdated, self._renaming = [], False, None
        self._take(known.design if known else None)
        if known is not None and known.design is not None:
            self.bounds = [Bounds(0, 0.0, known.lower_bound, known.design.cost.total)]
        self._job = self._jobs.start(
            work, label="Solving", on_progress=self._advance, on_done=done, on_error=self._fail
        )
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

    def _advance(self, reports: list[Progress]) -> None:
        self.bounds += [Bounds(p.iteration, p.seconds, p.lower, p.upper) for p in reports]
        if designs := [p.design for p in reports if p.design is not None]:
            self._take(designs[-1])
            self.design_changed.emit()
        self.progressed.emit()

    def _take(self, design: Design | None) -> None:
        self._found = design
        self.design = self._renaming.design(design) if design and self._renaming else design

    def _fail(self, error: Exception) -> None:
        self._job = None
        self.state_changed.emit()
        self._jobs.failed.emit(error)

    def _edited(self) -> None:
        if self.running:
            before = self.outdated, self.design
            self._renaming = renaming_between(self._network, self._document.network)
            self.outdated = self._renaming is None
            self._take(self._found)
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
