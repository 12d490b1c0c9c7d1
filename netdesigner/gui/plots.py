"""The renderer of charts in the window. It loads pyqtgraph, which is slow, so import it on use."""

import html
import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtGui import QPen
from PySide6.QtWidgets import QGraphicsPathItem, QSizePolicy

from netdesigner.drawing.charts.shapes import ChartShapes, chart_shapes
from netdesigner.drawing.theme import faded, font
from netdesigner.gui import theme
from netdesigner.gui.text import number
from netdesigner.views.chart_data import Chart, Colour, LegendEntry

_SYMBOLS = {"solid": "━", "dashed": "╍", "area": "■"}
_BREAK = np.full((1, 2), np.nan)


class _Axis(pg.AxisItem):
    whole = False
    unit = ""

    def tickValues(self, low: float, high: float, size: float) -> Any:
        levels = super().tickValues(low, high, size)
        if self.whole:
            return [(step, [v for v in values if float(v).is_integer()]) for step, values in levels]
        return levels

    def tickStrings(self, values: Any, scale: float, spacing: float) -> list[str]:
        places = 1 - math.floor(math.log10(spacing)) if spacing > 0 else 9
        if spacing >= 1e4 and max(map(abs, values), default=0) >= 1e6:
            return [
                number(round(value, places) / 1e6, 7, "M") if value else "0" for value in values
            ]
        return [number(round(value, places), 9, self.unit) for value in values]


class ChartPlot(pg.PlotWidget):
    """Shows any Chart, or `invitation`, which is HTML, while it has none.

    A subclass places the legend and the titles of the axes, in `show_labels`. Call `restyle` when
    the theme changes.
    """

    # Space above the chart, as a share of its height, for a legend that lies over the plot.
    headroom = 0.0

    def __init__(self, invitation: str, text_pixels: int) -> None:
        super().__init__(axisItems={"left": _Axis("left"), "bottom": _Axis("bottom")})
        self.shapes: ChartShapes | None = None
        self._invitation = invitation
        self._frame: object = None
        # Items are kept from one chart to the next, since a live chart changes many times a second.
        self._areas: list[Any] = []
        self._lines: list[Any] = []
        self._dots: list[Any] = []
        self._captions: list[Any] = []
        self.setMenuEnabled(False)
        self.hideButtons()
        self.setMouseEnabled(False, False)
        self.setAntialiasing(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.showGrid(x=False, y=True, alpha=0.35)
        self.getPlotItem().layout.setContentsMargins(2, 6, 10, 0)
        for side in ("left", "bottom"):
            self.getAxis(side).enableAutoSIPrefix(False)
            self.getAxis(side).setStyle(tickFont=font(10), maxTickLevel=0, tickLength=3)
            self.getAxis(side).setTickDensity(1.4)
        self._note = self.add_text(text_pixels, (0.5, 0.5))
        self.getViewBox().sigResized.connect(self._place_note)

    def show_chart(self, chart: Chart | None) -> None:
        self.shapes = chart_shapes(chart) if chart else None
        self._draw()

    def restyle(self) -> None:
        self._draw()

    def show_labels(self, x_label: str, y_label: str, legend: str) -> None:
        """All three are HTML, and empty while there is no chart."""
        raise NotImplementedError

    def name_axis(self, side: str, text: str) -> None:
        """`text` is HTML."""
        self.getAxis(side).setLabel(text, color=theme.current().muted, **{"font-size": "11px"})
        self.getAxis(side).showLabel(bool(text))

    def add_text(self, pixels: int, anchor: tuple[float, float]) -> Any:
        """A text over the chart, which is placed in pixels."""
        text = pg.TextItem(anchor=anchor)
        text.setParentItem(self.getViewBox())
        text.setFont(font(pixels))
        text.setZValue(20)
        return text

    def pen(self, colour: Colour, width: float, dashed: bool = False) -> Any:
        dash = (6 / width, 4 / width) if dashed else None  # Qt measures dashes in pen widths.
        width *= self.devicePixelRatioF()  # pyqtgraph's pens count the pixels of the device.
        pen = pg.mkPen(theme.current().colour(colour), width=width, dash=dash)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        return pen

    def _draw(self) -> None:
        shapes, colours = self.shapes or ChartShapes("", "", ()), theme.current()
        self._draw_frame(shapes)
        for item, area in self._items(self._areas, shapes.areas, _area_item, 1):
            item.setPath(pg.arrayToQPath(*area.outline.T))
            item.setBrush(faded(colours.colour(area.colour), area.opacity))
        for item, lines in self._items(self._lines, shapes.lines, pg.PlotCurveItem, 2):
            points = np.vstack([part for path in lines.paths for part in (_BREAK, path)][1:])
            pen = self.pen(lines.colour, lines.width, lines.dashed)
            connect = "finite" if len(lines.paths) > 1 else "all"
            item.setData(*points.T, pen=pen, connect=connect, antialias=True)
        for item, dots in self._items(self._dots, shapes.dots, pg.ScatterPlotItem, 3):
            brush = colours.colour(dots.colour)
            item.setData(pos=dots.points, size=dots.size, brush=brush, pen=None, antialias=True)
        for item, (place, text) in self._items(self._captions, shapes.captions, _caption_item, 4):
            item.setText(text, colours.text)
            item.setPos(*place)
        axis, ticks = self.getAxis("bottom"), shapes.log_ticks
        axis.whole = shapes.whole_x
        axis.setTicks([[(at, number(value)) for at, value in ticks]] if ticks else None)
        low, high = shapes.y_range
        high += self.headroom * (high - low)
        self.setRange(xRange=shapes.x_range, yRange=(low, high), padding=0)

    def _draw_frame(self, shapes: ChartShapes) -> None:
        """The background, axes and texts, which are slow to set and seldom change."""
        colours, empty = theme.current(), self.shapes is None
        if (
            frame := (colours, empty, shapes.x_label, shapes.y_label, shapes.legend)
        ) == self._frame:
            return
        self._frame = frame
        self.setBackground(colours.base)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.candidate)
            self.getAxis(side).setTextPen(colours.muted)
            self.showAxis(side, not empty)
        self._note.setHtml(
            f"<p align='center' style='color:{colours.muted}'>{self._invitation}</p>"
        )
        self._note.setVisible(empty)
        self._place_note()
        legend = " &nbsp; ".join(map(_legend_html, shapes.legend))
        self.show_labels(html.escape(shapes.x_label), html.escape(shapes.y_label), legend)

    def _items(
        self, pool: list[Any], shapes: Sequence[Any], make: Callable[[], Any], layer: int
    ) -> list[tuple[Any, Any]]:
        """Pair each shape with an item of the pool, which grows as needed. The rest are hidden."""
        while len(pool) < len(shapes):
            pool.append(item := make())
            item.setZValue(layer)
            self.addItem(item, ignoreBounds=True)
        for at, item in enumerate(pool):
            item.setVisible(at < len(shapes))
        return list(zip(pool, shapes, strict=False))

    def _place_note(self) -> None:
        box = self.getViewBox().boundingRect()
        self._note.setTextWidth(min(380, box.width() - 20))
        self._note.setPos(box.center())


class CardPlot(ChartPlot):
    """A plot in a card of the side panel. It is too small for the titles of its axes."""

    def __init__(self, invitation: str) -> None:
        super().__init__(invitation, 11)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def show_labels(self, x_label: str, y_label: str, legend: str) -> None:
        self.name_axis("bottom", legend)


def _area_item() -> QGraphicsPathItem:
    item = QGraphicsPathItem()
    item.setPen(QPen(Qt.PenStyle.NoPen))
    return item


def _caption_item() -> Any:
    item = pg.TextItem(anchor=(0.5, 0.9))
    item.setFont(font(10))
    return item


def _legend_html(entry: LegendEntry) -> str:
    colours = theme.current()
    return (
        f"<span style='color:{colours.colour(entry.colour)}'>{_SYMBOLS[entry.style]}</span>"
        f"<span style='color:{colours.muted}'>&nbsp;{html.escape(entry.label)}</span>"
    )
