"""Which round the window shows, and how much of it."""

from bisect import bisect_left

from PySide6.QtCore import QObject, QTimer, Signal

from netdesigner.editing.renaming import renaming_between
from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.model.result import Bounds
from netdesigner.solver.replay.rounds import Round
from netdesigner.teaching.charts import Tangents, tangents_of
from netdesigner.teaching.lesson import Lesson
from netdesigner.teaching.outline import Stage

# A round that someone waits for is shown a stage at a time, each for at most this long.
_STAGE_MS = 450
_FASTEST_IN_STAGES = 2


class Replay(QObject):
    """`lesson` is the latest recorded run, or None if there is none of the network as it is now.

    While `is_open`, the canvas shows round `at` of it, up to `stage`.
    """

    changed = Signal()

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__(document)
        self.document, self.solving = document, solving
        self.lesson: Lesson | None = None
        self.at, self.stage, self.is_open = 0, Stage.CUT, False
        self._count = 0
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._next_stage)
        solving.rounds_changed.connect(self._rounds_changed)
        document.changed.connect(self._edited)

    @property
    def count(self) -> int:
        return self._count if self.lesson else 0

    @property
    def round(self) -> Round | None:
        """The round on the canvas."""
        return self.lesson.rounds[self.at] if self.lesson and self.is_open else None

    @property
    def is_live(self) -> bool:
        """Whether the solver is at work on the round after the one that is shown in full."""
        working = self.solving.running and not self.solving.pacer.holding
        return working and self.at >= self.count - 1 and not self._timer.isActive()

    def tangents(self) -> Tangents | None:
        """Of the selected link, if just one is."""
        network, links = self.document.network, self.document.selection.links
        if self.lesson is None or not self.is_open or len(links) != 1:
            return None
        link = network.link_index[min(links)]
        return tangents_of(self.lesson.rounds, self.at, self.stage, link, network)

    def set_open(self, is_open: bool) -> None:
        if is_open != self.is_open:
            self.is_open = is_open
            self.changed.emit()

    def go_to(self, at: int, stage: Stage = Stage.CUT) -> None:
        self._timer.stop()
        self.at, self.stage = max(0, min(at, self.count - 1)), stage
        self.changed.emit()

    def go_to_bounds(self, point: Bounds) -> None:
        """Go to the round in which the convergence history got to that point."""
        rounds = self.lesson.rounds if self.lesson else ()
        self.go_to(bisect_left(rounds, point.iteration, key=lambda one: one.bounds.iteration))

    def _rounds_changed(self) -> None:
        following, before = self.at >= self._count - 1, self._count
        self._count, pacer = len(self.solving.rounds), self.solving.pacer
        self._take_lesson()
        if self._count > before and not following and not pacer.paused:
            self.changed.emit()  # The user is looking at an earlier round.
            return
        slow = pacer.paused or 0 < (pacer.pace or 0) <= _FASTEST_IN_STAGES
        staged = bool(slow and self._count and self.solving.rounds[-1].proposal)
        self.go_to(self._count - 1, Stage.MASTER if staged else Stage.CUT)
        if staged:
            pace = 0 if pacer.paused else pacer.pace
            self._timer.start(min(_STAGE_MS, round(250 / pace)) if pace else _STAGE_MS)

    def _next_stage(self) -> None:
        self.stage = Stage(self.stage + 1)
        if self.stage < Stage.CUT:
            self._timer.start()
        self.changed.emit()

    def _edited(self) -> None:
        if self._count:
            self._take_lesson()
            self.changed.emit()

    def _take_lesson(self) -> None:
        solving, self.lesson = self.solving, None
        if solving.rounds:
            renaming = renaming_between(solving.solved, self.document.network)
            if renaming is not None:
                rounds = tuple(solving.rounds)
                self.lesson = Lesson(rounds, solving.started_with, solving.solved, renaming)
