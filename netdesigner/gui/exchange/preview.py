"""The picture in the import dialog. It is drawn on a worker thread, so any size stays smooth."""

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QWidget

from netdesigner.drawing.camera import Camera, from_qt
from netdesigner.drawing.figures import Figure, as_image
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import fitted, paint_picture
from netdesigner.drawing.picture import Picture
from netdesigner.gui import theme
from netdesigner.gui.text import tooltip

_REACH = 14


class Rendering(NamedTuple):
    """`camera` places the network in a picture of that `size`."""

    picture: Picture
    image: QImage
    size: QSize
    camera: Camera

    @property
    def points(self) -> np.ndarray:
        return self.camera.to_screen(self.picture.scene.points)


def render(picture: Picture, size: QSize, ratio: float, colours: theme.Theme) -> Rendering:
    figure = Figure(
        "", size.width(), size.height(), lambda p, r: paint_picture(p, r, picture, colours)
    )
    below = Legend(picture, colours, figure.rect).box.height()
    camera = fitted(picture, figure.rect.adjusted(0, 0, 0, -below))
    return Rendering(picture, as_image(figure, ratio), size, camera)


class Preview(QWidget):
    picked = Signal(str)
    resized = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rendering: Rendering | None = None
        self._message = ""
        self.setMinimumSize(380, 200)
        self.setMouseTracking(True)
        self.setAccessibleName("Preview of the network")

    def show_rendering(self, rendering: Rendering | None, message: str = "") -> None:
        self.rendering, self._message = rendering, message
        self.update()

    def _scale(self, rendering: Rendering) -> float:
        return min(self.width() / rendering.size.width(), self.height() / rendering.size.height())

    def _node_at(self, event: QMouseEvent) -> str | None:
        if self.rendering is None or not len(self.rendering.points):
            return None
        scene, scale = self.rendering.picture.scene, self._scale(self.rendering)
        pixel = from_qt(event.position()) / scale
        at = scene.building_at(self.rendering.camera.to_plane(pixel))
        if at is None and (gaps := np.abs(self.rendering.points - pixel)).min() <= _REACH / scale:
            at = int(gaps.argmin())
        return None if at is None else scene.network.nodes[at].id

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.canvas))
            if self.rendering is None:
                painter.setPen(QColor(colours.muted))
                painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self._message)
            else:
                size, scale = self.rendering.size, self._scale(self.rendering)
                target = QRectF(0, 0, size.width() * scale, size.height() * scale)
                painter.drawImage(target, self.rendering.image)
            painter.setPen(QColor(colours.border))
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        name = self._node_at(event)
        self.setCursor(Qt.CursorShape.PointingHandCursor if name else Qt.CursorShape.ArrowCursor)
        self.setToolTip(tooltip(f"{name}\nClick to make it a source") if name else "")

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (name := self._node_at(event)):
            self.picked.emit(name)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.resized.emit()
