"""The renderer of exported charts. It paints with QPainter, from any thread, and stays vector."""

import math
from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen

from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import round_step
from netdesigner.drawing.charts.shapes import ChartShapes, Range, chart_shapes
from netdesigner.drawing.figures import CENTRE, RIGHT, Figure, save_figure, write_line
from netdesigner.drawing.theme import LIGHT, Theme, faded, font
from netdesigner.formats.files import PathLike
from netdesigner.model.base.wording import figure
from netdesigner.views.chart_data import Chart, LegendEntry

_ROW = 18
_MOST_IN_LEGEND = 18

# From the units of the axes to the painter's.
Place = Callable[[float, float], QPointF]
# Each tick's position on its axis, and its label.
Ticks = list[tuple[float, str]]


def save_chart(chart: Chart, path: PathLike, notes: Sequence[str] = ()) -> None:
    """Write a PNG or an SVG. `notes`, such as that a study is stale, go under the title."""
    save_figure(chart_figure(chart, notes=notes), path)


def chart_figure(
    chart: Chart,
    width: int = 900,
    height: int = 540,
    notes: Sequence[str] = (),
    titled: bool = True,
) -> Figure:
    heading = [chart.title, *notes] if titled else []
    shapes = chart_shapes(chart)

    def paint(painter: QPainter, rect: QRectF) -> None:
        paint_chart(painter, rect, shapes, heading)

    return Figure(chart.title, width, height, paint)


def paint_chart(
    painter: QPainter,
    rect: QRectF,
    shapes: ChartShapes,
    heading: Sequence[str],
    theme: Theme = LIGHT,
) -> QRectF:
    """Fill the rectangle, and return the part of it that lies within the axes."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.fillRect(rect, QColor(theme.canvas))
    inner = rect.adjusted(12, 8, -26, -6)
    for at, line in enumerate(heading):
        box = QRectF(inner.left(), inner.top(), inner.width(), _ROW if at else 26)
        write_line(painter, box, line, 12 if at else 16, theme.text, bold=not at)
        inner.setTop(box.bottom())
    x_ticks, y_ticks = _round_ticks(shapes.x_range, shapes.whole_x), _round_ticks(shapes.y_range)
    if shapes.log_ticks is not None:
        x_ticks = [(at, figure(value)) for at, value in shapes.log_ticks]
    metrics = QFontMetricsF(font(11))
    indent = 30 + max((metrics.horizontalAdvance(label) for _, label in y_ticks), default=0)
    below = _paint_legend(painter, shapes.legend, inner.adjusted(indent, 0, 0, 0), theme)
    plot = inner.adjusted(indent, 12, 0, -below - 2 * _ROW - 8)
    (left, right), (low, high) = shapes.x_range, shapes.y_range

    def place(x: float, y: float) -> QPointF:
        across, up = (x - left) / (right - left), (y - low) / (high - low)
        return QPointF(plot.left() + across * plot.width(), plot.bottom() - up * plot.height())

    for value, label in y_ticks:
        y = place(left, value).y()
        painter.setPen(pen(theme.hover))
        painter.drawLine(QLineF(plot.left(), y, plot.right(), y))
        box = QRectF(inner.left(), y - _ROW / 2, indent - 6, _ROW)
        write_line(painter, box, label, 11, theme.muted, RIGHT)
    painter.setPen(pen(theme.muted))
    painter.drawLine(QLineF(plot.bottomLeft(), plot.bottomRight()))
    for value, label in x_ticks:
        x, y = place(value, low).x(), plot.bottom()
        painter.setPen(pen(theme.muted))
        painter.drawLine(QLineF(x, y, x, y + 4))
        write_line(painter, QRectF(x - 45, y + 4, 90, _ROW), label, 11, theme.muted, CENTRE)
    box = QRectF(plot.left(), plot.bottom() + _ROW + 4, plot.width(), _ROW)
    write_line(painter, box, shapes.x_label, 12, theme.text, CENTRE)
    painter.save()
    painter.translate(inner.left(), plot.bottom())
    painter.rotate(-90)
    write_line(painter, QRectF(0, 0, plot.height(), _ROW), shapes.y_label, 12, theme.text, CENTRE)
    painter.restore()
    _paint_shapes(painter, shapes, place, theme)
    return plot


def _round_ticks(span: Range, whole: bool = False) -> Ticks:
    low, high = span
    step = max(round_step((high - low) / 8), float(whole))
    values = (at * step for at in range(math.ceil(low / step), math.floor(high / step) + 1))
    return [(value, figure(value, 11)) for value in values]


def _pen(colour: str, dashed: bool, width: float = 2) -> QPen:
    return pen(colour, width, (6, 4) if dashed else ())


def _paint_shapes(painter: QPainter, shapes: ChartShapes, place: Place, theme: Theme) -> None:
    def placed(points: np.ndarray) -> list[QPointF]:
        return [place(x, y) for x, y in points.tolist()]

    painter.setPen(Qt.PenStyle.NoPen)
    for area in shapes.areas:
        painter.setBrush(faded(theme.colour(area.colour), area.opacity))
        painter.drawPolygon(placed(area.outline))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for lines in shapes.lines:
        painter.setPen(_pen(theme.colour(lines.colour), lines.dashed, lines.width))
        for path in lines.paths:
            if len(path) > 1:
                painter.drawPolyline(placed(path))
    painter.setPen(Qt.PenStyle.NoPen)
    for dots in shapes.dots:
        painter.setBrush(QColor(theme.colour(dots.colour)))
        for point in placed(dots.points):
            painter.drawEllipse(point, dots.size / 2, dots.size / 2)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for (x, y), text in shapes.captions:
        foot = place(x, y)
        box = QRectF(foot.x() - 45, foot.y() - _ROW, 90, _ROW)
        write_line(painter, box, text, 11, theme.text, CENTRE)


def _paint_legend(
    painter: QPainter, legend: Sequence[LegendEntry], room: QRectF, theme: Theme
) -> float:
    """Paint the legend along the bottom of `room`, and return its height."""
    metrics = QFontMetricsF(font(11))
    entries, x, row = [], 0.0, 0
    for entry in legend[:_MOST_IN_LEGEND]:
        width = min(260.0, metrics.horizontalAdvance(entry.label) + 2)
        if x and x + 28 + width > room.width():
            x, row = 0.0, row + 1
        entries.append((entry, x, row, width))
        x += width + 46
    height = (row + 1) * _ROW if entries else 0
    for entry, x, row, width in entries:
        left, top = room.left() + x, room.bottom() - height + row * _ROW
        if entry.style == "area":
            painter.fillRect(QRectF(left + 12, top + 4, 10, 10), QColor(theme.colour(entry.colour)))
        else:
            painter.setPen(_pen(theme.colour(entry.colour), entry.style == "dashed"))
            painter.drawLine(QLineF(left, top + _ROW / 2, left + 22, top + _ROW / 2))
        write_line(painter, QRectF(left + 28, top, width, _ROW), entry.label, 11, theme.text)
    return height
