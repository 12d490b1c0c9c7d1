"""Plots in the window's colours. This loads pyqtgraph, which is slow, so import it on use."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt

from netdesigner.drawing.theme import faded, font
from netdesigner.gui import theme
from netdesigner.gui.text import decimal_mark, number, percent
from netdesigner.model.result import Bounds, relative_gap

_MOST_POINTS = 300


class _Axis(pg.AxisItem):
    whole = False
    unit = ""

    def tickValues(self, low: float, high: float, size: float) -> Any:
        levels = super().tickValues(low, high, size)
        if self.whole:
            return [(step, [v for v in values if float(v).is_integer()]) for step, values in levels]
        return levels

    def tickStrings(self, values: Any, scale: float, spacing: float) -> list[str]:
        if self.logMode:
            labels = super().tickStrings(values, scale, spacing)
            return [label.replace(".", decimal_mark()) for label in labels]
        places = 1 - math.floor(math.log10(spacing)) if spacing > 0 else 9
        if spacing >= 1e4 and max(map(abs, values), default=0) >= 1e6:
            return [
                number(round(value, places) / 1e6, 7, "M") if value else "0" for value in values
            ]
        return [number(round(value, places), 9, self.unit) for value in values]


class ThemedPlot(pg.PlotWidget):
    """A plain plot with a faint grid. Call `restyle` when the theme changes."""

    def __init__(self) -> None:
        super().__init__(axisItems={"left": _Axis("left"), "bottom": _Axis("bottom")})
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
        ThemedPlot.restyle(self)

    def restyle(self) -> None:
        colours = theme.current()
        self.setBackground(colours.base)
        for side in ("left", "bottom"):
            self.getAxis(side).setPen(colours.candidate)
            self.getAxis(side).setTextPen(colours.muted)

    def name_axis(self, side: str, text: str) -> None:
        """`text` is HTML, so escape any that comes from the user."""
        self.getAxis(side).setLabel(text, color=theme.current().muted, **{"font-size": "11px"})


class BoundsPlot(ThemedPlot):
    """The two bounds of one solve, with the gap between them shaded and values on hover."""

    def __init__(self) -> None:
        super().__init__()
        self._history: Sequence[Bounds] = ()
        self._x = np.empty(0)
        self._by_time = True
        self.upper, self.lower = (pg.PlotCurveItem(antialias=True) for _ in range(2))
        self._edges = (pg.PlotCurveItem(), pg.PlotCurveItem())
        self._gap = pg.FillBetweenItem(*self._edges)
        self._ends = pg.ScatterPlotItem(pen=None, antialias=True)
        self._cursor = pg.InfiniteLine()
        self.readout, self._note = pg.TextItem(), pg.TextItem()
        for item in (self._gap, self.lower, self.upper, self._ends, self._cursor):
            self.addItem(item, ignoreBounds=True)
        for text, anchor in ((self._note, (0.5, 0.5)), (self.readout, (1, 1))):
            text.setParentItem(self.getViewBox())
            text.setAnchor(anchor)
            text.setFont(font(11))
        self.getViewBox().sigResized.connect(self._place_note)
        self.scene().sigMouseMoved.connect(self._hover)
        self.restyle()

    def restyle(self) -> None:
        super().restyle()
        colours = theme.current()
        width = 2 * self.devicePixelRatioF()  # pyqtgraph's pens count the pixels of the device.
        self.upper.setPen(pg.mkPen(colours.accent, width=width))
        self.lower.setPen(pg.mkPen(colours.colour(1), width=width))
        self._gap.setBrush(faded(colours.accent, 0.13))
        self._cursor.setPen(pg.mkPen(colours.muted, style=Qt.PenStyle.DotLine))
        self.readout.setColor(colours.text)
        self.readout.fill = pg.mkBrush(faded(colours.base, 0.92))
        self.readout.border = pg.mkPen(colours.border)
        self.name_axis(
            "bottom",
            f"<span style='color:{colours.accent}'>▬</span> Best design (UB) &nbsp; "
            f"<span style='color:{colours.colour(1)}'>▬</span> Lower bound (LB)",
        )
        self._note.setHtml(
            f"<p align='center' style='color:{colours.muted}'>The best design and the lower bound "
            "close in here. Where they meet is the optimum.</p>"
        )
        self._note.setTextWidth(200)
        self.show_history(self._history, by_time=self._by_time)

    def show_history(self, history: Sequence[Bounds], *, by_time: bool) -> None:
        # Both bounds are monotone, so a thinned staircase still never claims too much.
        step = len(history) // _MOST_POINTS + 1
        known = [
            p for p in (*history[:-1:step], *history[-1:]) if (p.lower, p.upper) != (None,) * 2
        ]
        self._history, self._by_time = known, by_time
        table = np.array(known, float).reshape(-1, 4)
        self._x, lower, upper = table[:, int(by_time)], table[:, 2], table[:, 3]
        both = np.isfinite(lower + upper)
        self.upper.setData(*_stairs(self._x, upper, np.isfinite(upper)))
        self.lower.setData(*_stairs(self._x, lower, np.isfinite(lower)))
        for edge, values in zip(self._edges, (lower, upper), strict=True):
            edge.setData(*_stairs(self._x, values, both))
        colours = theme.current()
        ends = ((lower[-1:], colours.colour(1), 11), (upper[-1:], colours.accent, 7))
        self._ends.setData(
            [
                {"pos": (self._x[-1], last[0]), "brush": colour, "size": size, "pen": None}
                for last, colour, size in ends
                if np.isfinite(last).any()
            ]
        )
        self._note.setVisible(not known)
        for side in ("left", "bottom"):
            self.showAxis(side, bool(known))
        self.getAxis("bottom").whole = not by_time
        self.getAxis("bottom").unit = "s" if by_time else ""
        if known:
            right = self._x[-1] or 1
            self.setRange(xRange=(0, right * 1.04), yRange=_span(lower, upper), padding=0)
        self._hover(None)

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        return bool(super().viewportEvent(event))

    def _place_note(self) -> None:
        self._note.setPos(self.getViewBox().boundingRect().center())

    def _hover(self, position: QPointF | None) -> None:
        view = self.getViewBox()
        inside = bool(position and self._history and view.sceneBoundingRect().contains(position))
        self._cursor.setVisible(inside)
        self.readout.setVisible(inside)
        if inside:
            x = min(max(view.mapSceneToView(position).x(), self._x[0]), self._x[-1])
            x = x if self._by_time else round(x)
            point = self._history[int(np.searchsorted(self._x, x, "right")) - 1]
            self._cursor.setPos(x)
            # The values stand on the side away from the pointer.
            box, right = view.boundingRect(), bool(x < self._x[-1] / 2)
            self.readout.setAnchor((right, 1))
            self.readout.setPos(box.right() - 2 if right else box.left() + 3, box.bottom() - 3)
            self.readout.setText(
                f"Iteration {point.iteration}, {number(point.seconds, 3, 's')}\n"
                f"UB {number(point.upper)}\nLB {number(point.lower)}\n"
                f"Gap {percent(relative_gap(point.lower, point.upper))}"
            )


def _stairs(x: np.ndarray, y: np.ndarray, known: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each value holds until the next one."""
    return np.repeat(x[known], 2)[1:], np.repeat(y[known], 2)[:-1]


def _span(lower: np.ndarray, upper: np.ndarray) -> tuple[float, float]:
    """A range of cost that shows the closing gap, unflattened by a first bound of zero."""
    values = np.concatenate((lower[lower > 0], upper[np.isfinite(upper)]))
    low, high = (float(values.min()), float(values.max())) if len(values) else (0.0, 1.0)
    margin = max(0.08 * (high - low), 1e-4 * high) if high > low else 0.05 * high or 1
    return max(0, low - margin), high + margin
