"""Label placement without overlaps: each takes the best free place by its item, or is omitted."""

from collections.abc import Iterable

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from netdesigner.drawing import batches
from netdesigner.drawing.camera import from_qt
from netdesigner.drawing.theme import Theme, faded

_CELL = 3
_WIDEST = 150
# What a cell of the occupancy grid holds: a thin line, a thick one, or a symbol or label.
FAINT, BOLD, _TAKEN = 1, 2, 3
# The directions in which a node's label is tried, best first.
AROUND = (0.75 - 0.75j, -0.75 - 0.75j, 0.75 + 0.75j, -0.75 + 0.75j, -1j, 1j, 1, -1)


class Labels:
    """Paints labels one by one, and tracks what is where in a grid of small square cells."""

    def __init__(self, painter: QPainter, rect: QRectF, theme: Theme) -> None:
        self._painter, self._rect, self._origin = painter, rect, from_qt(rect.topLeft())
        self._backing = faded(theme.canvas, 0.78)
        size = (int(rect.height()) // _CELL + 1, int(rect.width()) // _CELL + 1)
        self._cells = np.zeros(size, np.uint8)
        self._metrics = QFontMetricsF(painter.font())
        self.placed: list[QRectF] = []

    def set_font(self, font: QFont) -> None:
        self._painter.setFont(font)
        self._metrics = QFontMetricsF(font)

    def avoid_lines(self, segments: np.ndarray, level: int) -> None:
        """Keep labels off these lines where possible. Mark FAINT lines before BOLD ones."""
        segments = batches.clipped(segments, self._rect)
        step = segments[:, 1] - segments[:, 0]
        counts = (np.abs(step) / _CELL).astype(int) + 1
        owner = np.repeat(np.arange(len(step)), counts)
        share = (np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]) / counts[owner]
        self._mark(segments[owner, 0] + step[owner] * share, level)

    def avoid_points(self, points: np.ndarray, radius: float) -> None:
        steps = np.linspace(-radius, radius, int(2 * radius / _CELL) + 2) * 0.7
        self._mark((points[:, None] + (steps[:, None] + 1j * steps).ravel()).ravel(), _TAKEN)

    def avoid_box(self, box: QRectF) -> None:
        if (cells := self._cells_under(box.intersected(self._rect))) is not None:
            cells[:] = _TAKEN

    def add(
        self, text: str, point: complex, gap: float, sides: Iterable[complex], colour: QColor
    ) -> bool:
        """Paint a label `gap` pixels from the point, in the first free direction of `sides`.

        If every direction has a line, take the one that covers the least, and thin lines before
        thick ones. A label never covers a symbol or another label. Returns whether it fitted.
        """
        text = self._metrics.elidedText(
            " ".join(text.split()), Qt.TextElideMode.ElideRight, _WIDEST
        )
        width, height = self._metrics.horizontalAdvance(text) + 4, self._metrics.ascent() + 2
        best, least = None, (_TAKEN, 0)
        for side in sides:
            push = side / max(abs(side.real), abs(side.imag))
            centre = point + side * gap + complex(push.real * width, push.imag * height) / 2
            box = QRectF(centre.real - width / 2, centre.imag - height / 2, width, height)
            cells = self._cells_under(box)
            if cells is None or (worst := int(cells.max())) == _TAKEN:
                continue
            if (hidden := (worst, int(np.count_nonzero(cells == worst)))) < least:
                best, least = (box, cells), hidden
                if not worst:
                    break
        if best is not None:
            box, cells = best
            cells[:] = _TAKEN
            self.placed.append(box)
            self._painter.fillRect(box, self._backing)
            self._painter.setPen(colour)
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextDontClip
            self._painter.drawText(box, flags, text)
        return best is not None

    def _cells_under(self, box: QRectF) -> np.ndarray | None:
        if not self._rect.contains(box):
            return None
        box = box.translated(-self._rect.topLeft())
        rows = slice(int(box.top()) // _CELL, int(box.bottom()) // _CELL + 1)
        return self._cells[rows, int(box.left()) // _CELL : int(box.right()) // _CELL + 1]

    def _mark(self, points: np.ndarray, level: int) -> None:
        cells = (points[batches.visible(points, self._rect, -1)] - self._origin) / _CELL
        self._cells[cells.imag.astype(int), cells.real.astype(int)] = level
