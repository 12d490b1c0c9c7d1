"""The studies' plots. This loads pyqtgraph, which is slow, so import it on use."""

import html
import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent

from netdesigner.drawing.theme import font, mixed
from netdesigner.gui import theme
from netdesigner.gui.plots import ThemedPlot
from netdesigner.gui.text import number
from netdesigner.model.exhibit import Chart, Curve
from netdesigner.studies.exhibits import PARTS
from netdesigner.studies.sweep import Sweep

_MOST_BREAKPOINTS = 40
# The share of a sweep's range that is left free at each end, for the labels there.
_ROOM = 0.02


class StudyPlot(ThemedPlot):
    """`picked` is the x under a press or a drag."""

    picked = Signal(float)

    def __init__(self, invitation: str) -> None:
        super().__init__()
        self._invitation = invitation
        self._drawn: list[Any] = []
        self._frame: object = None
        self._cursor = pg.PlotCurveItem()
        self._dot = pg.ScatterPlotItem(size=10, antialias=True)
        for item in (self._cursor, self._dot):
            item.setZValue(10)
            self.addItem(item, ignoreBounds=True)
        self._key, self._note = pg.TextItem(anchor=(0, 0)), pg.TextItem(anchor=(0.5, 0.5))
        for text, size in ((self._key, 11), (self._note, 12)):
            text.setParentItem(self.getViewBox())
            text.setFont(font(size))
            text.setZValue(20)
        self.getViewBox().sigResized.connect(self._place_texts)
        self.setMinimumSize(240, 110)
        self.wipe()

    def sizeHint(self) -> QSize:
        return QSize(240, 110)

    def wipe(self, axes: tuple[str, str] | None = None) -> None:
        """Start again, with these axes, or with none and the invitation."""
        for item in self._drawn:
            self.removeItem(item)
        self._drawn = []
        self.point_at(0, None)
        if self._frame == (theme.current(), axes):
            return
        self._frame = (theme.current(), axes)
        self.restyle()
        self._key.setHtml("")
        self._key.fill = pg.mkBrush(theme.current().base if axes else None)
        self._note.setHtml(
            f"<p align='center' style='color:{theme.current().muted}'>{self._invitation}</p>"
        )
        self._note.setVisible(axes is None)
        for side, label in zip(("bottom", "left"), axes or ("", ""), strict=True):
            self.showAxis(side, axes is not None)
            self.name_axis(side, html.escape(label))
            self.getAxis(side).showLabel(bool(label))
        self._place_texts()

    def point_at(self, x: float, y: float | None) -> None:
        colours, floor = theme.current(), self.viewRange()[1][0]
        self._cursor.setVisible(y is not None)
        self._cursor.setData([x, x], [floor, y or 0], pen=self._pen(colours.text, 1))
        self._dot.setVisible(y is not None)
        self._dot.setData([x], [y or 0], brush=colours.text, pen=self._pen(colours.base, 1.5))

    def show_key(self, entries: Sequence[tuple[str, str, str]]) -> None:
        """(symbol, its colour, label), along the top."""
        muted = theme.current().muted
        self._key.setHtml(
            " &nbsp; ".join(
                f"<span style='color:{colour}'>{symbol}</span>"
                f"<span style='color:{muted}'>&nbsp;{html.escape(label)}</span>"
                for symbol, colour, label in entries
            )
        )

    def show_sweep(self, study: Sweep, axes: tuple[str, str]) -> None:
        """The three parts are stacked, so that their top edge is the total."""
        self.wipe(axes)
        colours, pieces = theme.current(), study.pieces
        corners = [
            (x, study.cost_of(piece, x)) for piece in pieces for x in (piece.start, piece.end)
        ]
        xs = np.array([x for x, _ in corners])
        tops = np.cumsum([[getattr(cost, part) for _, cost in corners] for part in PARTS], axis=0)
        for at in reversed(range(len(PARTS))):
            fill = mixed(colours.base, colours.colour(at), 0.55)
            self._add(pg.PlotCurveItem(xs, tops[at], pen=None, fillLevel=0, brush=fill))
        if len(pieces) <= _MOST_BREAKPOINTS:
            rules = np.ravel([(0, top) for top in tops[-1][2::2]])
            pen = self._pen(colours.base, 1.5)
            self._add(pg.PlotCurveItem(np.repeat(xs[2::2], 2), rules, connect="pairs", pen=pen))
        proved = np.repeat([piece.proved for piece in pieces], 2)
        for shown, pen in (
            (proved, self._pen(colours.text)),
            (~proved, self._pen(colours.warning, 2, True)),
        ):
            self._add(
                pg.PlotCurveItem(
                    xs[shown], tops[-1][shown], connect="pairs", pen=pen, antialias=True
                )
            )
        if len(pieces) <= _MOST_BREAKPOINTS:
            self._dots(xs[2::2], tops[-1][2::2], colours.text, 6)
        for at, piece in enumerate(pieces, 1):
            if piece.end - piece.start > 0.03 * (study.end - study.start):
                label = pg.TextItem(str(at), colours.text, anchor=(0.5, 0.9))
                label.setFont(font(10))
                label.setPos(piece.middle, 0)
                self._add(label)
        key = [("■", colours.colour(at), part.capitalize()) for at, part in enumerate(PARTS)]
        unproved = [] if proved.all() else [("╍", colours.warning, "Unproved")]
        self.show_key([("━", colours.text, "Total"), *key, *unproved])
        top = 1.22 * float(tops[-1].max()) or 1
        room = _ROOM * (study.end - study.start)
        self.setRange(xRange=(study.start - room, study.end + room), yRange=(0, top), padding=0)

    def show_chart(self, chart: Chart, *, logarithmic: bool = False) -> None:
        """Steps get a dot at their end, and other curves one at each point."""
        self.wipe((chart.x_label, chart.y_label))
        lines = [_vertices(curve, logarithmic) for curve in chart.curves]
        for curve, (xs, ys) in zip(chart.curves, lines, strict=True):
            colour = theme.current().colour(curve.group)
            pen = self._pen(colour, 2, curve.dashed)
            self._add(pg.PlotCurveItem(xs, ys, pen=pen, antialias=True))
            marked = slice(-1 if curve.steps else 0, None)
            self._dots(xs[marked], ys[marked], colour, 7)
        xs, ys = (np.concatenate(values) for values in zip(*lines, strict=True))
        (left, right), (low, high) = (_spread(values) for values in (xs, ys))
        self.getAxis("bottom").setTicks([_decades(left, right)] if logarithmic else None)
        height, width = high - low, right - left
        self.setRange(
            xRange=(left - 0.02 * width, right + 0.03 * width),
            yRange=(max(low - 0.07 * height, -0.02 * height), high + 0.24 * height),
            padding=0,
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() & Qt.MouseButton.LeftButton and self._drawn:
            place = self.mapToScene(event.position().toPoint())
            self.picked.emit(self.getViewBox().mapSceneToView(place).x())

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def margins(self) -> tuple[int, int]:
        """The pixels left and right of a sweep's range."""
        box = self.getViewBox().sceneBoundingRect()
        room = box.width() * _ROOM / (1 + 2 * _ROOM)
        return round(box.left() + room), round(self.width() - box.right() + room)

    def _pen(self, colour: Any, width: float = 2, dashed: bool = False) -> Any:
        width *= self.devicePixelRatioF()  # pyqtgraph's pens count the pixels of the device.
        return pg.mkPen(colour, width=width, dash=(3, 2) if dashed else None)

    def _add(self, item: Any) -> None:
        self.addItem(item, ignoreBounds=True)
        self._drawn.append(item)

    def _dots(self, xs: np.ndarray, ys: np.ndarray, colour: str, size: int) -> None:
        self._add(pg.ScatterPlotItem(xs, ys, size=size, brush=colour, pen=None, antialias=True))

    def _place_texts(self) -> None:
        box = self.getViewBox().boundingRect()
        self._note.setTextWidth(min(380, box.width() - 20))
        self._note.setPos(box.center())
        self._key.setPos(box.left() + 2, box.top() - 5)


def _vertices(curve: Curve, logarithmic: bool) -> tuple[np.ndarray, np.ndarray]:
    xs, ys = np.array(curve.points, float).T
    if logarithmic:
        xs = np.log10(np.maximum(xs, 1e-3))
    return (np.repeat(xs, 2)[1:], np.repeat(ys, 2)[:-1]) if curve.steps else (xs, ys)


def _spread(values: np.ndarray) -> tuple[float, float]:
    low, high = float(values.min()), float(values.max())
    room = 0.0 if high - low > 1e-9 * abs(high) else 0.1 * abs(high) or 1.0
    return low - room, high + room


def _decades(left: float, right: float) -> list[tuple[float, str]]:
    steps = (1,) if right - left > 3 else (1, 2, 5)
    powers = range(math.floor(left), math.ceil(right) + 1)
    values = [step * 10.0**power for power in powers for step in steps]
    return [(math.log10(value), number(value)) for value in values]
