"""A Chart as a picture: `save_chart(chart, path)` writes PNG or SVG, from any thread."""

import math
from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import round_step
from netdesigner.drawing.figures import CENTRE, RIGHT, Figure, save_figure, write_line
from netdesigner.drawing.theme import LIGHT, font
from netdesigner.formats.files import PathLike
from netdesigner.model.exhibit import Chart, Curve
from netdesigner.model.geometry import Point
from netdesigner.model.wording import figure

_ROW = 18
_MOST_MARKERS = 25
_MOST_IN_LEGEND = 18


def save_chart(chart: Chart, path: PathLike, notes: Sequence[str] = ()) -> None:
    """`notes`, such as that a study is stale, are written under the title."""
    save_figure(chart_figure(chart, notes=notes), path)


def chart_figure(
    chart: Chart,
    width: int = 900,
    height: int = 540,
    notes: Sequence[str] = (),
    titled: bool = True,
) -> Figure:
    heading = [chart.title, *notes] if titled else []
    return Figure(chart.title, width, height, partial(_paint, chart, heading))


class _Axis:
    """A range with round ticks that holds the values."""

    def __init__(self, values: Sequence[float], whole: bool = False) -> None:
        low, high = min(values, default=0.0), max(values, default=1.0)
        if high - low <= 1e-9 * abs(high):
            room = 1.0 if whole else abs(high) / 20 or 1.0
            low, high = (max(0.0, low - room) if low >= 0 else low - room), high + room
        step = max(round_step((high - low) / 7), float(whole))
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        self.ticks = [at * step for at in range(first, last + 1)]
        self.labels = [figure(tick, 11) for tick in self.ticks]

    def share(self, value: float) -> float:
        return (value - self.ticks[0]) / (self.ticks[-1] - self.ticks[0])


def _finite(curve: Curve) -> list[Point]:
    return [(x, y) for x, y in curve.points if abs(x) < 1e300 and abs(y) < 1e300]


def _paint(chart: Chart, heading: Sequence[str], painter: QPainter, rect: QRectF) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(rect, QColor(LIGHT.canvas))
    inner = rect.adjusted(12, 8, -26, -6)
    for at, line in enumerate(heading):
        box = QRectF(inner.left(), inner.top(), inner.width(), _ROW if at else 26)
        write_line(painter, box, line, 12 if at else 16, LIGHT.text, bold=not at)
        inner.setTop(box.bottom())
    points = [point for curve in chart.curves for point in _finite(curve)]
    xs = [x for x, _ in points]
    across, up = _Axis(xs, all(x == int(x) for x in xs)), _Axis([y for _, y in points])
    room = max(map(QFontMetricsF(font(11)).horizontalAdvance, up.labels))
    below = _legend(painter, chart, inner.adjusted(room + 30, 0, 0, 0))
    plot = inner.adjusted(room + 30, 12, 0, -below - 2 * _ROW - 8)

    def place(x: float, y: float) -> QPointF:
        left, bottom = plot.left(), plot.bottom()
        return QPointF(left + across.share(x) * plot.width(), bottom - up.share(y) * plot.height())

    for tick, label in zip(up.ticks, up.labels, strict=True):
        y = place(0, tick).y()
        painter.setPen(pen(LIGHT.hover if tick != up.ticks[0] else LIGHT.muted))
        painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
        write_line(
            painter,
            QRectF(plot.left() - room - 8, y - 9, room + 2, 18),
            label,
            11,
            LIGHT.muted,
            RIGHT,
        )
    for tick, label in zip(across.ticks, across.labels, strict=True):
        x = place(tick, 0).x()
        painter.setPen(pen(LIGHT.muted))
        painter.drawLine(QLineF(x, plot.bottom(), x, plot.bottom() + 4))
        write_line(
            painter, QRectF(x - 45, plot.bottom() + 4, 90, _ROW), label, 11, LIGHT.muted, CENTRE
        )
    box = QRectF(plot.left(), plot.bottom() + _ROW + 4, plot.width(), _ROW)
    write_line(painter, box, chart.x_label, 12, LIGHT.text, CENTRE)
    painter.save()
    painter.translate(inner.left(), plot.bottom())
    painter.rotate(-90)
    write_line(painter, QRectF(0, 0, plot.height(), _ROW), chart.y_label, 12, LIGHT.text, CENTRE)
    painter.restore()
    for curve in chart.curves:
        _curve(painter, curve, [place(*point) for point in _finite(curve)])


def _curve(painter: QPainter, curve: Curve, points: list[QPointF], markers: bool = True) -> None:
    line = points[:1]
    for point in points[1:]:
        line += [QPointF(point.x(), line[-1].y()), point] if curve.steps else [point]
    colour = LIGHT.colour(curve.group)
    painter.setPen(pen(colour, 2, (6, 4) if curve.dashed else ()))
    if len(line) > 1:
        painter.drawPolyline(line)
    if markers and len(points) <= _MOST_MARKERS:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        for point in points:
            painter.drawEllipse(point, 2.8, 2.8)
        painter.setBrush(Qt.BrushStyle.NoBrush)


def _legend(painter: QPainter, chart: Chart, room: QRectF) -> float:
    """Paint it along the bottom, and return its height."""
    metrics = QFontMetricsF(font(11))
    labelled = {curve.label: curve for curve in chart.curves if curve.label}
    entries, x, row = [], 0.0, 0
    for curve in list(labelled.values())[:_MOST_IN_LEGEND]:
        width = min(260.0, metrics.horizontalAdvance(curve.label) + 2)
        if x and x + 28 + width > room.width():
            x, row = 0.0, row + 1
        entries.append((curve, x, row, width))
        x += width + 46
    height = (row + 1) * _ROW if entries else 0
    for curve, x, row, width in entries:
        left, top = room.left() + x, room.bottom() - height + row * _ROW
        _curve(painter, curve, [QPointF(left + d, top + _ROW / 2) for d in (0, 22)], markers=False)
        write_line(painter, QRectF(left + 28, top, width, _ROW), curve.label, 11, LIGHT.text)
    return height
