"""A frame of the canvas: all but the legend and what follows the pointer."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QRectF, QSize
from PySide6.QtGui import QColor, QImage, QPainter

from netdesigner.drawing.camera import Camera
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.theme import Theme
from netdesigner.gui.canvas import highlights
from netdesigner.gui.document import Selection


class Frame(NamedTuple):
    """`density` is how many of the screen's pixels make one of the drawing's.

    `grid` is the grid's step, or 0. `paint_map` paints the base map, if there is one.
    """

    picture: Picture
    camera: Camera
    rect: QRectF
    density: float
    theme: Theme
    selection: Selection
    faulty: Selection
    grid: complex
    banner: QRectF
    paint_map: Callable[[Drawing, float], None] | None

    @property
    def size(self) -> QSize:
        return (self.rect.size() * self.density).toSize()

    def blank(self) -> QImage:
        image = QImage(self.size, QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(self.density)
        return image

    def paint_ground(self, image: QImage) -> None:
        """The canvas's colour and the base map. This needs the window's thread."""
        with QPainter(image) as painter:
            painter.setClipRect(self.rect)
            painter.fillRect(self.rect, QColor(self.theme.canvas))
            if self.paint_map is not None:
                self.paint_map(self._drawing(painter), self.density)

    def paint(self, image: QImage, labelled: bool = True) -> Legend | None:
        """All the rest, on any thread. Returns the legend that the labels have left room for."""
        with QPainter(image) as painter:
            painter.setClipRect(self.rect)
            drawing, theme = self._drawing(painter), self.theme
            drawing.background()
            if self.grid:
                highlights.paint_grid(drawing, self.grid)
            highlights.paint_underlay(drawing, self.selection, self.faulty)
            drawing.network()
            highlights.paint_faulty_nodes(drawing, self.faulty.nodes)
            highlights.paint_rings(drawing, self.selection.nodes, theme.accent, 6)
            if not labelled:
                return None
            legend = Legend(self.picture, theme, self.rect)
            drawing.labels(legend.box, self.banner)
        return legend

    def _drawing(self, painter: QPainter) -> Drawing:
        over_map = self.paint_map is not None
        return Drawing(painter, self.rect, self.picture, self.camera, self.theme, over_map)
