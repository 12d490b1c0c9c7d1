"""The base map: it asks for the tiles in view, keeps those that came, and paints them."""

from collections import OrderedDict

from PySide6.QtCore import QBuffer, QByteArray, QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QImageReader, QPainter

from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.theme import faded, font
from netdesigner.drawing.tiles import Tile, TileGrid
from netdesigner.gui.canvas.tile_sources import Failure, TileSource

_KEPT_TILES, _WIDEST_TILE = 400, 1024
# A missing tile is made up from one at most this many zooms above it.
_FALLBACK = 4
_REST_MS, _REPAINT_MS, _RETRY_MS = 100, 80, 30_000


class BaseMap(QObject):
    """`changed` says that painting it again would show more."""

    changed = Signal()

    def __init__(self, source: TileSource, parent: QObject) -> None:
        super().__init__(parent)
        self.source = source
        source.setParent(self)
        source.answered.connect(self._answered, Qt.ConnectionType.QueuedConnection)
        # None stands for a tile that is missing or damaged, and is not asked for again.
        self._images: OrderedDict[Tile, QImage | None] = OrderedDict()
        self._damaged: set[Tile] = set()
        self._wanted: list[Tile] = []
        self._asked: set[Tile] = set()
        self._grid: TileGrid | None = None
        self._trouble: Failure | None = None
        self._closed = False
        self.note = ""
        # Tiles are asked for once the view rests, and not for every view that it passes through.
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS * source.is_remote)
        self._repaint = QTimer(self, singleShot=True, interval=_REPAINT_MS)
        self._retry = QTimer(self, singleShot=True, interval=_RETRY_MS)
        self._rest.timeout.connect(self._ask)
        self._repaint.timeout.connect(self.changed)
        self._retry.timeout.connect(self._ask)

    @property
    def settled(self) -> bool:
        """Whether nothing more is on its way."""
        return not (self._asked or self._rest.isActive() or self._repaint.isActive())

    def close(self) -> None:
        self._closed = True
        self.source.close()
        self.deleteLater()

    def paint(self, drawing: Drawing, density: float) -> None:
        """`density` is how many of the screen's pixels make one of the drawing's."""
        painter, crs, aspect = drawing.painter, drawing.scene.network.crs, drawing.scene.aspect
        assert crs is not None
        if self._grid is None or (self._grid.crs, self._grid.aspect) != (crs, aspect):
            self._grid = TileGrid(crs, aspect)
        tiles = self._grid.in_view(
            drawing.rect, drawing.camera, 1 if self.source.is_remote else density
        )
        wanted: dict[Tile, None] = {}
        painted, damaged = 0, False
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        for tile in tiles:
            deepest, asking = min(tile.zoom, self.source.zooms[-1]), True
            for zoom in range(deepest, max(self.source.zooms[0], deepest - _FALLBACK) - 1, -1):
                holder, part = tile.within(zoom)
                damaged |= holder in self._damaged
                if holder not in self._images:
                    wanted |= {holder: None} if asking else {}
                    asking = False
                elif (image := self._images[holder]) is not None:
                    self._images.move_to_end(holder)
                    self._grid.paint(painter, drawing.camera, tile, image, part)
                    painted += 1
                    break
        painter.restore()
        if painted:  # The map must not outshine the network.
            veil = 0.78 if drawing.theme.name == "dark" else 0.3
            painter.fillRect(drawing.rect, faded(drawing.theme.canvas, veil))
        if list(wanted) != self._wanted:
            self._wanted = list(wanted)
            self._rest.start()
        if self._trouble and wanted:
            self.note = self._trouble.value
        elif damaged:
            self.note = "Some of the map's tiles are damaged"
        else:
            self.note = "" if painted or wanted else "The map has no tiles here at this zoom"

    def paint_credit(self, drawing: Drawing, above: QRectF) -> None:
        """The provider's credit and any trouble, in the corner over that box."""
        words = " · ".join(filter(None, (self.note, " ".join(self.source.attribution.split()))))
        metrics, painter = QFontMetricsF(font(10)), drawing.painter
        words = metrics.elidedText(words, Qt.TextElideMode.ElideRight, above.width() - 12)
        width, height = metrics.horizontalAdvance(words) + 12, metrics.height() + 4
        box = QRectF(above.right() - width, above.top() - height, width * bool(words), height)
        painter.fillRect(box, faded(drawing.theme.canvas, 0.88))
        painter.setFont(font(10))
        painter.setPen(QColor(drawing.theme.muted))
        painter.drawText(box, Qt.AlignmentFlag.AlignCenter, words)

    def _ask(self) -> None:
        for tile in self._wanted:
            if self._closed or tile in self._images or tile in self._asked:
                continue
            if self._retry.isActive():
                if (stored := self.source.stored(tile)) is not None:
                    self._take(tile, stored)
            elif len(self._asked) < self.source.at_once:
                self._asked.add(tile)
                self.source.fetch(tile)

    def _answered(self, tile: Tile, answer: bytes | Failure) -> None:
        tile = Tile(*tile)
        self._asked.discard(tile)
        if answer in (Failure.OFFLINE, Failure.REFUSED):
            self._trouble = Failure(answer)
            self._retry.start()
            self._repaint.start()
        else:
            self._trouble = self._trouble if self._retry.isActive() else None
            self._take(tile, answer if isinstance(answer, bytes) else None)
        if not self._rest.isActive():
            self._ask()

    def _take(self, tile: Tile, data: bytes | None) -> None:
        self._images[tile] = image = None if data is None else _decoded(data)
        if data is not None and image is None:
            self._damaged.add(tile)
            self.source.forget(tile)
        if len(self._images) > _KEPT_TILES:
            self._damaged.discard(self._images.popitem(last=False)[0])
        if not self._repaint.isActive():
            self._repaint.start()


def _decoded(data: bytes) -> QImage | None:
    file = QBuffer()
    file.setData(QByteArray(data))
    reader = QImageReader(file)
    if reader.format().data() not in (b"png", b"jpeg", b"webp"):
        return None
    if max(reader.size().width(), reader.size().height()) > _WIDEST_TILE:
        return None
    image = reader.read()
    return (
        None if image.isNull() else image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied)
    )
