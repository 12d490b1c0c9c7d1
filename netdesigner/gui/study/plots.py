"""The plot of a study's page. This loads pyqtgraph, which is slow, so import it on use."""

import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent

from netdesigner.drawing.charts.shapes import X_MARGIN
from netdesigner.gui import theme
from netdesigner.gui.plots import ChartPlot
from netdesigner.views.chart_data import Chart


class StudyPlot(ChartPlot):
    """Adds a legend along the top and a cursor. `picked` is the x under a press or a drag."""

    picked = Signal(float)
    headroom = 0.16

    def __init__(self, invitation: str) -> None:
        super().__init__(invitation, 12)
        self._cursor = pg.PlotCurveItem()
        self._dot = pg.ScatterPlotItem(size=10, antialias=True)
        for item in (self._cursor, self._dot):
            item.setZValue(10)
            self.addItem(item, ignoreBounds=True)
        self._legend = self.add_text(11, (0, 0))
        self._legend.setPos(2, -5)
        self.setMinimumSize(240, 110)
        self.show_chart(None)

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def show_chart(self, chart: Chart | None) -> None:
        super().show_chart(chart)
        self.point_at(0, None)

    def show_labels(self, x_label: str, y_label: str, legend: str) -> None:
        self.name_axis("bottom", x_label)
        self.name_axis("left", y_label)
        self._legend.setHtml(legend)
        self._legend.fill = pg.mkBrush(theme.current().base if legend else None)

    def point_at(self, x: float, y: float | None) -> None:
        """Put the cursor on that point; with no `y`, hide it."""
        floor = self.viewRange()[1][0]
        self._cursor.setVisible(y is not None)
        self._cursor.setData([x, x], [floor, y or 0], pen=self.pen("text", 1))
        self._dot.setVisible(y is not None)
        self._dot.setData([x], [y or 0], brush=theme.current().text, pen=self.pen("base", 1.5))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self.shapes:
            place = self.mapToScene(event.position().toPoint())
            self.picked.emit(self.getViewBox().mapSceneToView(place).x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def margins(self) -> tuple[int, int]:
        """The pixels left and right of the chart's data."""
        box = self.getViewBox().sceneBoundingRect()
        room = box.width() * X_MARGIN / (1 + 2 * X_MARGIN)
        return round(box.left() + room), round(self.width() - box.right() + room)
