"""Painting the site under a network: streets, footprints and obstacles."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QTransform

from netdesigner.drawing import batches
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import Camera
from netdesigner.drawing.theme import Theme, faded, mixed
from netdesigner.model.geo.site import Area, Site

_STREET_METRES = 7.0
# Areas are painted in blocks of about this many, and only the blocks that are in view.
_BLOCK = 60


def footprint_colour(theme: Theme) -> QColor:
    return mixed(theme.canvas, theme.muted, 0.24)


def street_colour(theme: Theme) -> QColor:
    return mixed(theme.canvas, theme.muted, 0.11)


def paint_obstacle(painter: QPainter, path: QPainterPath, theme: Theme) -> None:
    """`path` is in pixels."""
    painter.fillPath(path, faded(theme.error, 0.07))
    painter.fillPath(
        path, QBrush(mixed(theme.error, theme.canvas, 0.65), Qt.BrushStyle.BDiagPattern)
    )
    painter.strokePath(path, pen(mixed(theme.error, theme.canvas, 0.35), 1.2))


class SiteShapes:
    """A site in a scene's plane. `metre` is a metre there, as far as that is known."""

    def __init__(self, site: Site, aspect: float, metre: float) -> None:
        self.site, self._axes, self._metre = site, (aspect, 1j), metre

    def _in_plane(self, points: Sequence[tuple[float, float]]) -> np.ndarray:
        return np.array(points, float).reshape(-1, 2) @ self._axes

    @cached_property
    def corners(self) -> np.ndarray:
        """The points of the obstacles, which a view of the whole must hold."""
        return self._in_plane([p for _, area in self.site.obstacles for p in chain(*area)])

    @cached_property
    def _streets(self) -> np.ndarray:
        starts = self._in_plane([p for line in self.site.streets for p in line[:-1]])
        ends = self._in_plane([p for line in self.site.streets for p in line[1:]])
        return np.column_stack((starts, ends))

    @cached_property
    def _footprints(self) -> "_Blocks":
        areas = self.site.footprints
        firsts = self._in_plane([area[0][0] for area in areas])
        across = max(1, round((len(areas) / _BLOCK) ** 0.5))
        column = np.argsort(np.argsort(firsts.real)) * across // max(1, len(areas))
        blocks = defaultdict(list)
        for place, at in enumerate(np.lexsort((firsts.imag, column)).tolist()):
            blocks[column[at], place // _BLOCK].append(areas[at])
        return _Blocks(self, list(blocks.values()))

    @cached_property
    def _obstacles(self) -> "_Blocks":
        return _Blocks(self, [[area] for _, area in self.site.obstacles])

    def paint(
        self, painter: QPainter, rect: QRectF, camera: Camera, theme: Theme, over_map: bool
    ) -> None:
        """`over_map` says that a base map lies below, which has its own streets."""
        painter.save()
        if self.site.streets and not over_map:
            width = min(_STREET_METRES * self._metre * camera.scale, 40)
            stroke = pen(street_colour(theme), width if width > 2.5 else 0)
            batches.draw_segments(painter, camera.to_screen(self._streets), stroke, rect)
        colour = faded(theme.muted, 0.35) if over_map else footprint_colour(theme)
        for path in self._footprints.in_view(rect, camera):
            painter.fillPath(path, colour)
        for path in self._obstacles.in_view(rect, camera):
            paint_obstacle(painter, path, theme)
        painter.restore()


class _Blocks:
    """Groups of areas. Each becomes a path, relative to its centre, when it first is in view."""

    def __init__(self, shapes: SiteShapes, groups: Sequence[Sequence[Area]]) -> None:
        self._groups, self._unit = groups, shapes._metre
        self._points = [shapes._in_plane([*chain(*chain(*group))]) for group in groups]
        self._centres = np.array([points.mean() for points in self._points], complex)
        self._radii = np.array([np.abs(points - points.mean()).max() for points in self._points])
        self._paths: dict[int, QPainterPath] = {}

    def in_view(self, rect: QRectF, camera: Camera) -> list[QPainterPath]:
        """The paths that may show in the rectangle, in pixels."""
        centres, scale = camera.to_screen(self._centres), camera.scale * self._unit
        shown = np.flatnonzero(batches.visible(centres, rect, self._radii * camera.scale))
        return [
            QTransform(scale, 0, 0, -scale, centres[at].real, centres[at].imag).map(self._path(at))
            for at in shown.tolist()
        ]

    def _path(self, at: int) -> QPainterPath:
        if at not in self._paths:
            path = QPainterPath()
            points = iter(((self._points[at] - self._centres[at]) / self._unit).tolist())
            for ring in chain(*self._groups[at]):
                for count, point in zip(range(len(ring)), points, strict=False):
                    (path.lineTo if count else path.moveTo)(point.real, point.imag)
            self._paths[at] = path
        return self._paths[at]
