"""The live convergence plot. This loads pyqtgraph, which is slow, so import it on use."""

from bisect import bisect_right
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt

from netdesigner.drawing.theme import faded
from netdesigner.gui import theme
from netdesigner.gui.plots import CardPlot
from netdesigner.gui.text import number, percent
from netdesigner.model.records import Units
from netdesigner.model.result import Bounds, relative_gap
from netdesigner.studies.charts import convergence_chart

_INVITATION = "The best design and the lower bound close in here. Where they meet is the optimum."


class ConvergencePlot(CardPlot):
    """Adds the values under the pointer."""

    def __init__(self) -> None:
        super().__init__(_INVITATION)
        self._history: Sequence[Bounds] = ()
        self._by_time = True
        self._cursor = pg.InfiniteLine()
        self._cursor.setZValue(10)
        self.addItem(self._cursor, ignoreBounds=True)
        self.readout = self.add_text(11, (1, 1))
        self.scene().sigMouseMoved.connect(self._hover)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        colours = theme.current()
        self._cursor.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
        self.readout.setColor(colours.text)
        self.readout.fill = pg.mkBrush(faded(colours.base, 0.92))
        self.readout.border = pg.mkPen(colours.border)
        self._hover(None)

    def show_history(self, history: Sequence[Bounds], *, by_time: bool) -> None:
        self._history, self._by_time = history, by_time
        self.getAxis("bottom").unit = "s" if by_time else ""
        chart = convergence_chart(history, Units(), by_time)
        self.show_chart(chart if any(curve.points for curve in chart.curves) else None)
        self._hover(None)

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
        if inside:
            first, last = self._x_of(history[0]), self._x_of(history[-1])
            x = min(max(view.mapSceneToView(position).x(), first), last)
            x = x if self._by_time else round(x)
            point = history[bisect_right(history, x, key=self._x_of) - 1]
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
