"""Drawing many lines or symbols in one call to Qt.

Points are complex numbers in pixels. Segments are an array with one (start, end) row each.
"""

from typing import Any

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from shiboken6 import wrapInstance

from netdesigner.drawing.camera import from_qt

# Above this many lines, round caps and wide pens are too slow to be worth drawing.
MANY = 2500


def pen(colour: QColor | str, width: float = 1.0, dash: tuple[float, ...] = ()) -> QPen:
    """A pen with round joins. `dash` is the lengths of dashes and gaps, in pixels."""
    result = QPen(QColor(colour), width)
    result.setCapStyle(Qt.PenCapStyle.FlatCap if dash else Qt.PenCapStyle.RoundCap)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    if dash:
        result.setDashPattern([length / width for length in dash])
    return result


def visible(points: np.ndarray, rect: QRectF, margin: np.ndarray | float = 0.0) -> np.ndarray:
    """Which points lie in the rectangle, or within `margin` of it."""
    offset = points - from_qt(rect.center())
    across, down = rect.width() / 2 + margin, rect.height() / 2 + margin
    return (np.abs(offset.real) <= across) & (np.abs(offset.imag) <= down)


def clipped(segments: np.ndarray, rect: QRectF) -> np.ndarray:
    """Clip segments to just outside the rectangle (Liang–Barsky); Qt is slow on long lines."""
    if (inside := visible(segments, rect, 20)).all():
        return segments
    if len(segments) > 200:  # Most are short, and lie wholly inside or far outside.
        whole = inside[:, 0] & inside[:, 1]
        near = visible(segments[:, 0], rect, 20 + np.abs(segments[:, 1] - segments[:, 0]))
        return np.vstack((segments[whole], _cut(segments[near & ~whole], rect)))
    return _cut(segments, rect)


def _cut(segments: np.ndarray, rect: QRectF) -> np.ndarray:
    start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
    enter, leave = np.zeros(len(start)), np.ones(len(start))
    for origin, delta, low, high in (
        (start.real, step.real, rect.left() - 20, rect.right() + 20),
        (start.imag, step.imag, rect.top() - 20, rect.bottom() + 20),
    ):
        delta = np.where(delta == 0, 1e-30, delta)
        one, other = (low - origin) / delta, (high - origin) / delta
        enter = np.maximum(enter, np.minimum(one, other))
        leave = np.minimum(leave, np.maximum(one, other))
    kept = enter <= leave
    start, step = start[kept], step[kept]
    return np.column_stack((start + step * enter[kept], start + step * leave[kept]))


def _as_qt(array: np.ndarray, cls: type) -> Any:
    """View the array as QLineF or QRectF values, which have the layout of two complex numbers."""
    return wrapInstance(array.ctypes.data, cls)


def draw_segments(painter: QPainter, segments: np.ndarray, stroke: QPen, rect: QRectF) -> None:
    segments = np.ascontiguousarray(clipped(segments, rect), complex)
    if not len(segments):
        return
    if len(segments) > MANY:
        stroke = QPen(stroke)
        stroke.setCapStyle(Qt.PenCapStyle.FlatCap)
    painter.setPen(stroke)
    painter.drawLines(_as_qt(segments, QLineF), len(segments))


def draw_dots(painter: QPainter, points: np.ndarray, size: float, colour: QColor | str) -> None:
    """Small squares, for more nodes than could be told apart by shape."""
    if not len(points):
        return
    corners = points - size / 2 * (1 + 1j)
    rects = np.ascontiguousarray(np.column_stack((corners, np.full(len(points), size * (1 + 1j)))))
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(colour))
    painter.drawRects(_as_qt(rects, QRectF), len(rects))
    painter.restore()


def draw_discs(painter: QPainter, points: np.ndarray, radii: np.ndarray | float) -> None:
    for point, radius in zip(
        points.tolist(), np.broadcast_to(radii, len(points)).tolist(), strict=True
    ):
        painter.drawEllipse(QPointF(point.real, point.imag), radius, radius)


def draw_polygons(painter: QPainter, corners: np.ndarray) -> None:
    """Draw each row of `corners` as a convex polygon, with the painter's pen and brush."""
    for shape in corners.tolist():
        painter.drawConvexPolygon([QPointF(point.real, point.imag) for point in shape])
