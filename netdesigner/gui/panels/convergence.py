"""The place of the convergence plot, which is filled once the window is up."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QFrame, QHBoxLayout, QVBoxLayout

from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import plain_label
from netdesigner.model.result import Bounds

if TYPE_CHECKING:
    from netdesigner.gui.panels.convergence_plot import ConvergencePlot

_REDRAW_MS = 150


class Convergence(QFrame):
    """`picked` is the point of the history that the user has clicked."""

    picked = Signal(object)

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.plot: ConvergencePlot | None = None
        self._plotted: object = None
        self._marked: Bounds | None = None
        self.setProperty("role", "card")
        self.setMinimumHeight(160)
        self.axis = QComboBox()
        self.axis.setAccessibleName("Horizontal axis")
        self.axis.addItems(["by time", "by iteration"])
        self.axis.currentIndexChanged.connect(self.refresh)
        top = QHBoxLayout()
        top.setContentsMargins(8, 0, 2, 0)
        top.addWidget(plain_label("Convergence", "heading"), 1)
        top.addWidget(self.axis)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(4, 6, 5, 4)
        self._column.setSpacing(2)
        self._column.addLayout(top)
        self._column.addStretch()
        self._timer = QTimer(self, interval=_REDRAW_MS)
        self._timer.timeout.connect(self.refresh)
        solving.state_changed.connect(self._follow_solve)
        document.result_changed.connect(self.refresh)
        document.changed.connect(self.refresh)

    @property
    def by_time(self) -> bool:
        return self.axis.currentIndex() == 0

    @property
    def history(self) -> Sequence[Bounds]:
        if self._solving.running:
            bounds, now = self._solving.bounds, self._solving.seconds
            # The bounds hold until they move, so the lines run on to the present.
            return [
                *bounds,
                *(last._replace(seconds=max(now, last.seconds)) for last in bounds[-1:]),
            ]
        if self._solving.outdone:
            return self._solving.bounds
        return self._document.result.history if self._document.result else ()

    def load_plot(self) -> None:
        """Importing pyqtgraph takes longer than opening the rest of the window."""
        from netdesigner.gui.panels.convergence_plot import ConvergencePlot

        if self.plot is None:
            self.plot = ConvergencePlot()
            self.plot.picked.connect(self.picked)
            self.plot.mark(self._marked)
            self._column.addWidget(self.plot, 1)
            self.refresh()

    def mark(self, point: Bounds | None) -> None:
        """Keep a line at this point, such as the round on the canvas."""
        self._marked = point
        if self.plot is not None:
            self.plot.mark(point)

    def refresh(self) -> None:
        state = (self.history[-1:], len(self.history), self.by_time)
        if self.plot is not None and state != self._plotted:
            self._plotted = state
            self.plot.show_history(self.history, by_time=self.by_time)

    def _follow_solve(self) -> None:
        self._timer.start() if self._solving.running else self._timer.stop()
        self.refresh()
