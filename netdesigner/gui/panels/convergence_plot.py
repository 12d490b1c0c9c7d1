"""The live convergence plot. This loads pyqtgraph, which is slow, so import it on use."""

from bisect import bisect_right
from collections.abc import Sequence
from itertools import pairwise

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from netdesigner.drawing.theme import faded
from netdesigner.gui import theme
from netdesigner.gui.plots import CardPlot
from netdesigner.gui.text import number, percent
from netdesigner.model.records import Units
from netdesigner.model.result import Bounds, relative_gap
from netdesigner.studies.charts import convergence_chart

_INVITATION = "The best design and the lower bound close in here. Where they meet is the optimum."


def _at_ends_of_iterations(history: Sequence[Bounds]) -> list[Bounds]:
    """A bound that moves during an iteration has the number of the one before, so it waits."""
    ends = [now for before, now in pairwise(history[:-1]) if now.iteration > before.iteration]
    return [*(first for first in history[:-1][:1] if first.iteration), *ends, *history[-1:]]


class ConvergencePlot(CardPlot):
    """Adds the values under the pointer, and a mark. A press or a drag picks a point."""

    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__(_INVITATION)
        self._history: Sequence[Bounds] = ()
        self._by_time = True
        self._marked: Bounds | None = None
        self._cursor, self._mark = pg.InfiniteLine(), pg.InfiniteLine()
        for line in (self._cursor, self._mark):
            line.setZValue(10)
            self.addItem(line, ignoreBounds=True)
        self.readout = self.add_text(11, (1, 1))
        self.scene().sigMouseMoved.connect(self._hover)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        colours = theme.current()
        self._cursor.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
        self._mark.setPen(self.pen("text", 1.2))
        self.mark(self._marked)
        self.readout.setColor(colours.text)
        self.readout.fill = pg.mkBrush(faded(colours.base, 0.92))
        self.readout.border = pg.mkPen(colours.border)
        self._hover(None)

    def show_history(self, history: Sequence[Bounds], *, by_time: bool) -> None:
        history = history if by_time else _at_ends_of_iterations(history)
        self._history, self._by_time = history, by_time
        self.getAxis("bottom").unit = "s" if by_time else ""
        chart = convergence_chart(history, Units(), by_time)
        self.show_chart(chart if any(curve.points for curve in chart.curves) else None)
        self._hover(None)
        self.mark(self._marked)

    def mark(self, point: Bounds | None) -> None:
        self._marked = point
        self._mark.setVisible(bool(point and self.shapes))
        if point is not None:
            self._mark.setPos(self._x_of(point))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._pick(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._pick(event)
        super().mouseMoveEvent(event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def _pick(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self.shapes:
            self.picked.emit(self._under(self.mapToScene(event.position().toPoint()))[1])

    def _under(self, position: QPointF) -> tuple[float, Bounds]:
        """The x at that place in the scene, and the bounds as they stood then."""
        history = self._history
        first, last = self._x_of(history[0]), self._x_of(history[-1])
        x = min(max(self.getViewBox().mapSceneToView(position).x(), first), last)
        x = x if self._by_time else round(x)
        return x, history[bisect_right(history, x, key=self._x_of) - 1]

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        return bool(super().viewportEvent(event))

    def _x_of(self, point: Bounds) -> float:
        return point.seconds if self._by_time else point.iteration

    def _hover(self, position: QPointF | None) -> None:
        view, history = self.getViewBox(), self._history
        inside = bool(position and self.shapes and view.sceneBoundingRect().contains(position))
        self._cursor.setVisible(inside)
        self.readout.setVisible(inside)
        if inside and position is not None:
            (x, point), last = self._under(position), self._x_of(history[-1])
            self._cursor.setPos(x)
            # The values stand on the side away from the pointer.
            box, right = view.boundingRect(), bool(x < last / 2)
            self.readout.setAnchor((right, 1))
            self.readout.setPos(box.right() - 2 if right else box.left() + 3, box.bottom() - 3)
            self.readout.setText(
                f"Iteration {point.iteration}, {number(point.seconds, 3, 's')}\n"
                f"UB {number(point.upper)}\nLB {number(point.lower)}\n"
                f"Gap {percent(relative_gap(point.lower, point.upper))}"
            )
