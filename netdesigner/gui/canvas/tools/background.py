"""Placing the background image, and scaling it by two points and a known distance."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor

from netdesigner.drawing import batches
from netdesigner.drawing.camera import to_qt
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.picture import background_corners
from netdesigner.gui.canvas.input_handler import Modifiers
from netdesigner.gui.canvas.tools.tool import Tool
from netdesigner.gui.canvas.view import Canvas
from netdesigner.model.geo.geometry import distance


class _BackgroundTool(Tool):
    first: complex | None = None

    def move(self, pixel: complex) -> None:
        self.canvas.update()

    def cancel(self) -> bool:
        active, self.first = self.first is not None, None
        self.canvas.update()
        return active

    def finish(self) -> None:
        self.canvas.use(self.fallback or self)


class MoveBackgroundTool(_BackgroundTool):
    hint = "Drag the background image into place. Esc ends."
    cursor = Qt.CursorShape.SizeAllCursor

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        self.first = self.canvas.camera.to_plane(pixel)

    def release(self, pixel: complex) -> None:
        first, image = self.first, self.document.background
        if first is not None and image is not None:
            dx, dy = self.canvas.scene.to_file(self.canvas.camera.to_plane(pixel) - first)
            moved = replace(image, x=image.x + dx, y=image.y + dy)
            self.document.set_background("Move background", moved)
        self.finish()

    def paint(self, drawing: Drawing) -> None:
        image, pointer = self.document.background, self.canvas.pointer
        if image is None or self.first is None or pointer is None:
            return
        shift = drawing.camera.to_plane(pointer) - self.first
        corners = drawing.camera.to_screen(background_corners(image, drawing.scene) + shift)
        drawing.painter.setPen(batches.pen(drawing.theme.accent, 1.5))
        drawing.painter.setBrush(Qt.BrushStyle.NoBrush)
        drawing.painter.drawRect(QRectF(to_qt(corners[0]), to_qt(corners[1])))


class ScaleBackgroundTool(_BackgroundTool):
    """`ask` is given the distance as drawn, and returns the true one, or None to leave it."""

    hint = "Click two points on the image whose distance you know. Esc ends."
    cursor = Qt.CursorShape.CrossCursor

    def __init__(
        self, canvas: Canvas, fallback: Tool, ask: Callable[[float], float | None]
    ) -> None:
        super().__init__(canvas, fallback)
        self._ask = ask

    def release(self, pixel: complex) -> None:
        point, image = self.canvas.camera.to_plane(pixel), self.document.background
        if self.first is None or self.first == point:
            self.first = point
            return
        (x, y), other = map(self.canvas.scene.to_file, (self.first, point))
        drawn = distance((x, y), other, self.document.network.crs)
        true = self._ask(drawn)
        self.finish()
        if true and image is not None:
            factor = true / drawn
            scaled = replace(
                image,
                x=x + (image.x - x) * factor,
                y=y + (image.y - y) * factor,
                width=image.width * factor,
                height=image.height * factor,
            )
            self.document.set_background("Scale background", scaled)
            self.canvas.fit()

    def paint(self, drawing: Drawing) -> None:
        if self.first is not None:
            first = drawing.camera.to_screen(self.first)
            ends = np.array([first, self.canvas.pointer or first])
            stroke = batches.pen(drawing.theme.accent, 2)
            batches.draw_segments(drawing.painter, ends[None], stroke, drawing.rect)
            drawing.painter.setBrush(QColor(drawing.theme.canvas))
            batches.draw_discs(drawing.painter, ends, 4)
