"""A scene as a camera sees it, on one painter."""

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPen

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.camera import Camera, to_qt
from netdesigner.drawing.scene import Scene
from netdesigner.drawing.theme import Theme

_MOST_PATHS = 300


class Frame:
    """Where a scene's nodes and links fall in `rect`, and the means to stroke them.

    `room` is how many pixels lie between neighbouring nodes, and `size` scales the symbols.
    It is 1, or less where the nodes are too close for full size.
    """

    def __init__(
        self, painter: QPainter, rect: QRectF, scene: Scene, camera: Camera, theme: Theme
    ) -> None:
        self.painter, self.rect, self.camera, self.theme = painter, rect, camera, theme
        self.scene = scene
        self.points = camera.to_screen(scene.points)
        self.room, town = scene.spacing * camera.scale, scene.is_town
        self.size = float(np.clip(self.room / (56 if town else 24), 0.15, 0.8 if town else 1))
        self.hides_junctions = town and self.room < 45
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    @property
    def target_radius(self) -> float:
        return symbols.NODE_RADIUS * self.size + 5

    def stroke(self, links: np.ndarray, stroke: QPen) -> None:
        """Draw these links with the pen. A curved one is a single path, for unbroken dashes."""
        if not len(links):
            return
        lines = self.scene.lines(links) if len(links) <= _MOST_PATHS else {}
        if lines and self.room < 3000:
            self.painter.setPen(stroke)
            for line in lines.values():
                self.painter.drawPolyline(list(map(to_qt, self.camera.to_screen(line).tolist())))
            links = links[~np.isin(links, list(lines))]
            segments = self.scene.points[self.scene.ends[links]]
        else:
            segments = self.scene.pieces(links)[0]
        batches.draw_segments(self.painter, self.camera.to_screen(segments), stroke, self.rect)

    def midpoints(self, links: np.ndarray, least: float) -> tuple[np.ndarray, ...]:
        """Where to put a mark on each link that is in view and at least `least` pixels long.

        Returns their indices into `links`, their midpoints in pixels, and their unit directions.
        """
        start, end = self.points[self.scene.ends[links]].T
        chords = np.abs(end - start)
        rows = np.flatnonzero((chords >= least) & batches.visible(start, self.rect, 2 * chords))
        middles, headings = self.scene.middles(links[rows])
        middles = self.camera.to_screen(middles)
        kept = batches.visible(middles, self.rect, 10) & (headings != 0)
        return rows[kept], middles[kept], headings[kept].conj() / np.abs(headings[kept])
