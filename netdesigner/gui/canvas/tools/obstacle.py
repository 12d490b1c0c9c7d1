"""Drawing obstacles, and taking them away."""

from dataclasses import replace

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent, QPainterPath, QPolygonF

from netdesigner.drawing import batches
from netdesigner.drawing.camera import to_qt
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.site import paint_obstacle
from netdesigner.editing.candidates import fresh_ids
from netdesigner.gui.canvas.input_handler import Modifiers
from netdesigner.gui.canvas.tools.tool import Tool
from netdesigner.gui.canvas.view import Canvas
from netdesigner.model.base.errors import InputError
from netdesigner.model.geo.geometry import Point
from netdesigner.model.geo.site import Obstacle, polygons, ring_of

# A click within this many pixels of the first corner or the last one closes the outline.
_REACH = 7


def obstacle_at(canvas: Canvas, pixel: complex) -> Obstacle | None:
    if not (obstacles := canvas.document.network.site.obstacles):
        return None
    import shapely

    place = canvas.scene.to_file(canvas.camera.to_plane(pixel))
    hit = shapely.intersects_xy(polygons(obstacle.area for obstacle in obstacles), *place)
    return obstacles[np.flatnonzero(hit)[-1]] if hit.any() else None


def remove_obstacle(canvas: Canvas, obstacle: Obstacle) -> None:
    network = canvas.document.network
    others = tuple(other for other in network.site.obstacles if other is not obstacle)
    site = replace(network.site, obstacles=others)
    canvas.document.edit("Remove obstacle", replace(network, site=site))


class ObstacleTool(Tool):
    hint = "Click the corners of an area that links must keep out of. Enter closes it, Esc ends."
    cursor = Qt.CursorShape.CrossCursor

    _corners: tuple[Point, ...] = ()

    def _pixels(self) -> np.ndarray:
        canvas = self.canvas
        return canvas.camera.to_screen(np.array(list(map(canvas.scene.to_plane, self._corners))))

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        if self._corners and np.abs(self._pixels()[[0, -1]] - pixel).min() <= _REACH:
            self._close()
        else:
            self._corners += (self.canvas.place_at(pixel),)
            self.canvas.update()

    def double_click(self, pixel: complex, modifiers: Modifiers) -> None:
        if self._corners:
            self.press(pixel, modifiers)

    def move(self, pixel: complex) -> None:
        self.canvas.update()

    def key(self, event: QKeyEvent) -> bool:
        if self._corners and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._close()
            return True
        return super().key(event)

    def cancel(self) -> bool:
        active, self._corners = bool(self._corners), ()
        self.canvas.update()
        return active

    def paint(self, drawing: Drawing) -> None:
        if not self._corners:
            return
        corners, path = self._pixels(), QPainterPath()
        ahead = [] if self.canvas.pointer is None else [self.canvas.pointer]
        path.addPolygon(QPolygonF(list(map(to_qt, [*corners.tolist(), *ahead]))))
        path.closeSubpath()
        paint_obstacle(drawing.painter, path, drawing.theme)
        drawing.painter.setPen(batches.pen(drawing.theme.error, 1.5))
        drawing.painter.setBrush(QColor(drawing.theme.canvas))
        batches.draw_discs(drawing.painter, corners, 3.5)

    def _close(self) -> None:
        ring = ring_of(self._corners)
        if not ring or not polygons([(ring,)])[0].area:
            raise InputError("an obstacle needs at least three corners that are not in a line")
        network = self.document.placed()
        obstacles = network.site.obstacles
        name = next(fresh_ids("Obstacle ", {obstacle.name for obstacle in obstacles}))
        site = replace(network.site, obstacles=(*obstacles, Obstacle(name, (ring,))))
        self.document.edit("Add obstacle", replace(network, site=site))
