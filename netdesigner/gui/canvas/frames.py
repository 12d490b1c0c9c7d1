"""Painting a frame of the canvas: all but what follows the pointer. It can run on any thread."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import NamedTuple

from PySide6.QtCore import QObject, QRectF, Qt, Signal
from PySide6.QtGui import QImage, QPainter

from netdesigner.drawing.camera import Camera
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.theme import Theme
from netdesigner.gui.canvas import highlights
from netdesigner.gui.document import Selection

_THREAD = ThreadPoolExecutor(1, "netdesigner-frames")


class Frame(NamedTuple):
    """`grid` is the grid's step, or 0. `over_map` says that the image holds a base map already."""

    picture: Picture
    camera: Camera
    rect: QRectF
    theme: Theme
    selection: Selection
    faulty: Selection
    grid: complex
    banner: QRectF
    over_map: bool

    def drawing(self, painter: QPainter) -> Drawing:
        return Drawing(painter, self.rect, self.picture, self.camera, self.theme)

    def painted(self, image: QImage) -> QRectF:
        """Paint onto the image, and return the box of the legend."""
        with QPainter(image) as painter:
            drawing, theme = self.drawing(painter), self.theme
            legend = Legend(self.picture, theme, self.rect)
            drawing.background(self.over_map)
            if self.grid:
                highlights.paint_grid(drawing, self.grid)
            highlights.paint_underlay(drawing, self.selection, self.faulty)
            drawing.network()
            highlights.paint_rings(drawing, self.faulty.nodes, theme.error, 4.5)
            highlights.paint_rings(drawing, self.selection.nodes, theme.accent, 6)
            drawing.labels(legend.box, self.banner)
            legend.paint(painter, self.camera)
        return legend.box


class FramePainter(QObject):
    """Paints one frame at a time off the window's thread, and `finished` says when it is done."""

    finished = Signal()
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._work: tuple[Future[QRectF], QImage] | None = None
        self._ended.connect(self.finished, Qt.ConnectionType.QueuedConnection)

    @property
    def busy(self) -> bool:
        return self._work is not None

    def start(self, frame: Frame, image: QImage) -> None:
        self._work = (future := _THREAD.submit(frame.painted, image)), image
        future.add_done_callback(self._tell)

    def take(self) -> tuple[QImage, QRectF] | None:
        """The image and its legend's box, once it is painted."""
        if self._work is None or not self._work[0].done():
            return None
        (future, image), self._work = self._work, None
        return image, future.result()

    def abandon(self) -> None:
        self._work = None

    def _tell(self, _: object) -> None:
        with suppress(RuntimeError):  # The window may have closed meanwhile.
            self._ended.emit()
