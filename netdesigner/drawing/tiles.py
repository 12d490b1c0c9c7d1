"""The square tiles of a web map, bent to fit the network's own coordinate system."""

import math
from itertools import product
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter, QPolygonF, QTransform

from netdesigner.drawing.camera import Camera, from_qt, to_qt
from netdesigner.model.geo.crs import WEB_MERCATOR, transformer

# The side of the Web Mercator square, in its metres, and of a tile on screen, in pixels.
_WORLD, _TILE = 2 * math.pi * 6_378_137, 256
_DEEPEST, _MOST_TILES = 26, 300
# How many pixels a tile may be out of true, and how many cells across it may be cut into.
_ERROR, _MOST_CELLS = 0.25, 16
_UNIT_SQUARE = QPolygonF([to_qt(corner) for corner in (0, 1, 1 + 1j, 1j)])


class Tile(NamedTuple):
    """At each zoom the world is 2 ** zoom tiles wide. `x` counts eastward, and `y` southward."""

    zoom: int
    x: int
    y: int

    def within(self, zoom: int) -> "tuple[Tile, QRectF]":
        """The tile of a lower zoom that holds it, and where, as shares of that one's side."""
        across = 2 ** (self.zoom - zoom)
        (x, left), (y, top) = divmod(self.x, across), divmod(self.y, across)
        part = QRectF(left / across, top / across, 1 / across, 1 / across)
        return Tile(zoom, x % 2**zoom, y), part


class TileGrid:
    """Where the tiles lie in a scene whose x is the network's times `aspect`."""

    def __init__(self, crs: str, aspect: float) -> None:
        self.crs, self.aspect = crs, aspect
        self._to_web, self._from_web = (
            transformer(crs, WEB_MERCATOR),
            transformer(WEB_MERCATOR, crs),
        )
        self._meshes: dict[tuple[Tile, int], np.ndarray] = {}

    def in_view(self, rect: QRectF, camera: Camera, density: float = 1.0) -> list[Tile]:
        """The tiles that cover the rectangle at about their own size, from its middle outward."""
        middle = from_qt(rect.center())
        steps = np.linspace(-0.5, 0.5, 5)
        pixels = middle + (steps[:, None] * rect.width() + 1j * steps * rect.height()).ravel()
        places = self._on_web(np.concatenate(([middle, middle + 1], pixels)), camera)
        if not np.isfinite(places[:2]).all() or not (pixel := abs(places[1] - places[0])):
            return []
        zoom = int(np.clip(round(math.log2(density / pixel / _TILE)), 0, _DEEPEST))
        places = places[np.isfinite(places)] * 2**zoom
        columns = range(math.floor(places.real.min()), math.floor(places.real.max()) + 1)
        low, high = np.clip([places.imag.min(), places.imag.max()], 0, 2**zoom - 1)
        rows = range(int(low), int(high) + 1)
        if len(columns) * len(rows) > _MOST_TILES:  # The view reaches beyond the system's bounds.
            return []
        tiles = (Tile(zoom, x, y) for x, y in product(columns, rows))
        return sorted(tiles, key=lambda tile: abs(complex(tile.x + 0.5, tile.y + 0.5) - places[0]))

    def paint(
        self, painter: QPainter, camera: Camera, tile: Tile, image: QImage, part: QRectF
    ) -> None:
        """Fill the tile with that `part` of the image, given in shares of its side."""
        coarse = camera.to_screen(self._mesh(tile, 2))
        if not np.isfinite(coarse).all():
            return
        # How far the midpoints lie from where straight edges would put them.
        bent = max(np.abs(np.diff(coarse, 2, axis)).max() / 2 for axis in (0, 1))
        cells = min(_MOST_CELLS, math.ceil(math.sqrt(bent / _ERROR)) or 1)
        mesh = camera.to_screen(self._mesh(tile, cells)).tolist()
        width, height = part.width() * image.width(), part.height() * image.height()
        left, top = part.left() * image.width(), part.top() * image.height()
        rim = 0.2 * cells / _TILE  # Cells overlap by a hair, or seams would show.
        target, outer = QRectF(-rim, -rim, 1 + 2 * rim, 1 + 2 * rim), painter.transform()
        for row, column in product(range(cells), repeat=2):
            corners = (*mesh[row][column : column + 2], *mesh[row + 1][column : column + 2][::-1])
            painter.setTransform(_onto(*corners) * outer)
            source = QRectF(
                column * width / cells, row * height / cells, width / cells, height / cells
            )
            painter.drawImage(target, image, source.translated(left, top))
        painter.setTransform(outer)

    def _on_web(self, pixels: np.ndarray, camera: Camera) -> np.ndarray:
        """Places as shares of the world's side, from its north-western corner."""
        points = (pixels - camera.anchor).conjugate() / camera.scale + camera.centre
        xs, ys = self._to_web.transform(points.real / self.aspect, points.imag)
        with np.errstate(invalid="ignore"):
            return (xs - 1j * ys) / _WORLD + (0.5 + 0.5j)

    def _mesh(self, tile: Tile, cells: int) -> np.ndarray:
        """The corners of its cells in the scene, row by row."""
        if (tile, cells) not in self._meshes:
            if len(self._meshes) > 20 * _MOST_TILES:
                self._meshes.clear()
            steps = np.linspace(0, 1, cells + 1)
            east, south = np.meshgrid(*((at + steps) / 2**tile.zoom - 0.5 for at in tile[1:]))
            xs, ys = self._from_web.transform(east * _WORLD, -south * _WORLD)
            with np.errstate(invalid="ignore"):
                self._meshes[tile, cells] = xs * self.aspect + 1j * ys
        return self._meshes[tile, cells]


def _onto(*corners: complex) -> QTransform:
    """From the unit square to these corners, clockwise from the top left."""
    first, second, third, fourth = corners
    if abs(first + third - second - fourth) < _ERROR:  # Qt draws a parallelogram much faster.
        across, down = second - first, fourth - first
        return QTransform(across.real, across.imag, down.real, down.imag, first.real, first.imag)
    result = QTransform()
    QTransform.quadToQuad(_UNIT_SQUARE, QPolygonF(list(map(to_qt, corners))), result)
    return result
