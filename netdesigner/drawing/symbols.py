"""The symbols of nodes and the pens of links, shared by the drawing and its legend."""

import numpy as np
from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from netdesigner.drawing import batches
from netdesigner.drawing.batches import pen
from netdesigner.drawing.scene import DEMAND, EXISTING, FORBIDDEN, REQUIRED, SOURCE
from netdesigner.drawing.theme import Theme, mixed

NODE_RADIUS = 6.0
_MOST_SHAPES = 1200
_DIAMOND = np.array([1, 1j, -1, -1j])
_ARROW = np.array([1, -0.8 + 0.8j, -0.8 - 0.8j])


def draw_nodes(
    painter: QPainter,
    points: np.ndarray,
    role: int,
    size: float,
    theme: Theme,
    weights: np.ndarray | float = 1.0,
) -> None:
    """A square for a source, a disc for demand and a hollow diamond for a junction."""
    if role == SOURCE:
        painter.setPen(pen(theme.canvas, 1.5))
        painter.setBrush(QColor(theme.text))
        _draw_squares(painter, points, NODE_RADIUS * max(size, 0.7) * 1.3)
    elif size < 0.35 or len(points) > _MOST_SHAPES:
        colour = theme.demand if role == DEMAND else theme.muted
        least = 3.0 if role == DEMAND and len(points) <= _MOST_SHAPES else 1.5
        width = max(least, size * (9 if role == DEMAND else 6))
        batches.draw_dots(painter, points, width, colour)
    elif role == DEMAND:
        painter.setPen(pen(mixed(theme.demand, "#000000", 0.45), min(1.0, size * 1.3)))
        painter.setBrush(QColor(theme.demand))
        batches.draw_discs(painter, points, NODE_RADIUS * size * weights)
    else:
        painter.setPen(pen(theme.muted, 1.0))
        painter.setBrush(QColor(theme.canvas))
        batches.draw_polygons(painter, points[:, None] + _DIAMOND * NODE_RADIUS * size * 0.8)


def draw_idle_nodes(
    painter: QPainter,
    points: np.ndarray,
    role: int,
    size: float,
    theme: Theme,
    weights: np.ndarray | float = 1.0,
) -> None:
    """The hollow symbol of an unopened source, or of an unserved customer."""
    painter.setBrush(QColor(theme.canvas))
    if role == SOURCE:
        painter.setPen(pen(theme.muted, 1.5))
        _draw_squares(painter, points, NODE_RADIUS * max(size, 0.7) * 1.1)
    elif len(points) > _MOST_SHAPES:
        batches.draw_dots(painter, points, max(3.0, size * 9), theme.muted)
        batches.draw_dots(painter, points, max(3.0, size * 9) - 2, theme.canvas)
    else:
        painter.setPen(pen(mixed(theme.demand, theme.muted, 0.35), min(1.6, 0.7 + size)))
        batches.draw_discs(painter, points, np.maximum(1.9, NODE_RADIUS * size * weights * 0.9))


def _draw_squares(painter: QPainter, points: np.ndarray, half: float) -> None:
    for point in points.tolist():
        box = QRectF(point.real - half, point.imag - half, 2 * half, 2 * half)
        painter.drawRoundedRect(box, 2.5, 2.5)


def draw_target(painter: QPainter, points: np.ndarray, radius: float, theme: Theme) -> None:
    """A ring with four ticks, which marks the node with the highest drop."""
    ticks = (points[:, None, None] + _DIAMOND[:, None] * [radius, radius + 3.5]).reshape(-1, 2)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for stroke in (pen(theme.canvas, 4), pen(theme.text, 1.6)):
        painter.setPen(stroke)
        batches.draw_discs(painter, points, radius)
        for start, end in ticks.tolist():
            painter.drawLine(QLineF(start.real, start.imag, end.real, end.imag))


def draw_rings(painter: QPainter, points: np.ndarray, radius: float, theme: Theme) -> None:
    """A ring round each node at which a rule is broken."""
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.setPen(pen(theme.error, 1.6))
    batches.draw_discs(painter, points, radius)


def status_pens(status: int, theme: Theme, width: float) -> list[QPen]:
    """The pens that mark a link's status, in painting order. `width` is its built line's, or 0."""
    if status == EXISTING:
        return [pen(mixed(theme.muted, theme.canvas, 0.6), width + 6)]
    if status == REQUIRED:
        return [pen(theme.text, width + 5.5), pen(theme.canvas, width + 3)]
    return [pen(theme.error, 1.3, (4, 4))] if status == FORBIDDEN else []


def removed_pen(theme: Theme) -> QPen:
    return pen(theme.error, 2.5, (7, 4))


def draw_crosses(painter: QPainter, points: np.ndarray, theme: Theme, rect: QRectF) -> None:
    arms = np.array([[-1 - 1j, 1 + 1j], [-1 + 1j, 1 - 1j]]) * 4
    segments = (points[:, None, None] + arms).reshape(-1, 2)
    batches.draw_segments(painter, segments, pen(theme.canvas, 5), rect)
    batches.draw_segments(painter, segments, pen(theme.error, 2), rect)


def draw_chevrons(
    painter: QPainter, points: np.ndarray, headings: np.ndarray, theme: Theme, rect: QRectF
) -> None:
    arms = np.array([[-3 + 4j, 3], [-3 - 4j, 3]])
    segments = (points[:, None, None] + headings[:, None, None] * arms).reshape(-1, 2)
    batches.draw_segments(painter, segments, pen(theme.muted, 1.3), rect)


def draw_arrows(painter: QPainter, points: np.ndarray, vectors: np.ndarray, colour: QColor) -> None:
    """Draw an arrowhead at each point. `vectors` give their directions and sizes."""
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    batches.draw_polygons(painter, points[:, None] + vectors[:, None] * _ARROW)
