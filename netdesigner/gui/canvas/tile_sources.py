"""Where a base map's tiles come from: a server, or an MBTiles file. Neither blocks the window."""

from concurrent.futures import ThreadPoolExecutor
from enum import Enum
from functools import partial
from pathlib import Path

from PySide6.QtCore import QDateTime, QIODevice, QObject, QUrl, Signal
from PySide6.QtNetwork import (
    QNetworkAccessManager,
    QNetworkCacheMetaData,
    QNetworkDiskCache,
    QNetworkReply,
    QNetworkRequest,
)

import netdesigner
from netdesigner.drawing.tiles import Tile
from netdesigner.formats.mbtiles import MOST_TILE_BYTES, TileFile
from netdesigner.model.base.errors import InputError

_CACHE_BYTES, _CACHE_DAYS = 200_000_000, 7
_TIMEOUT_MS = 15_000
_NONE_THERE = (204, 400, 404, 410)


class Failure(Enum):
    """Why a tile did not come."""

    MISSING = "missing"
    OFFLINE = "The base map is offline"
    REFUSED = "The map's server refuses to send tiles"


class TileSource(QObject):
    """`fetch` is answered by `answered`, with the tile and its bytes or a Failure."""

    answered = Signal(object, object)

    attribution = ""
    zooms = range(20)
    # How many tiles may be asked for at a time, and whether asking tells anyone anything.
    at_once, is_remote = 8, False

    def fetch(self, tile: Tile) -> None:
        raise NotImplementedError

    def stored(self, tile: Tile) -> bytes | None:
        """A copy at hand, however old, for when the source cannot be reached."""
        return None

    def forget(self, tile: Tile) -> None:
        """Drop any stored copy of a tile that is damaged."""

    def close(self) -> None:
        raise NotImplementedError


class FileTiles(TileSource):
    def __init__(self, path: Path) -> None:
        super().__init__()
        self._file, self._thread = TileFile(path), ThreadPoolExecutor(1)
        self.attribution, self.zooms = self._file.attribution, self._file.zooms

    def fetch(self, tile: Tile) -> None:
        self._thread.submit(self._read, tile)

    def _read(self, tile: Tile) -> None:
        data = self._file.tile(*tile)
        self.answered.emit(tile, Failure.MISSING if data is None else data)

    def close(self) -> None:
        self._thread.shutdown(cancel_futures=True)
        self._file.close()


class _Cache(QNetworkDiskCache):
    """Keeps a tile for a week where its server does not say how long."""

    def prepare(self, facts: QNetworkCacheMetaData) -> QIODevice:
        if not facts.expirationDate().isValid():
            facts.setExpirationDate(QDateTime.currentDateTimeUtc().addDays(_CACHE_DAYS))
        return super().prepare(facts)


class ServerTiles(TileSource):
    """Asks as tile servers' usage policies require: by name, two at a time, and through a cache."""

    at_once, is_remote = 2, True

    def __init__(self, address: str, attribution: str, deepest: int, cache: Path) -> None:
        super().__init__()
        self._address = address.strip()
        url = self._url(Tile(0, 0, 0))
        has_place = (
            "{z}" in address and "{x}" in address and ("{y}" in address or "{-y}" in address)
        )
        if not (has_place and url.isValid() and url.scheme() in ("http", "https") and url.host()):
            raise InputError("the address must start with https:// and hold {z}, {x} and {y}")
        if not attribution.strip():
            raise InputError("give the credit that the map's provider asks for")
        self.attribution, self.zooms = attribution, range(deepest + 1)
        self._network = QNetworkAccessManager(self)
        self._network.setTransferTimeout(_TIMEOUT_MS)
        self._cache = _Cache(self._network)
        self._cache.setCacheDirectory(str(cache))
        self._cache.setMaximumCacheSize(_CACHE_BYTES)
        self._network.setCache(self._cache)
        self._replies: set[QNetworkReply] = set()

    def _url(self, tile: Tile) -> QUrl:
        zoom, x, y = tile
        text = self._address
        for key, value in {
            "z": zoom,
            "x": x,
            "y": y,
            "-y": 2**zoom - 1 - y,
            "s": "a",
            "r": "",
        }.items():
            text = text.replace(f"{{{key}}}", str(value))
        return QUrl(text)

    def fetch(self, tile: Tile) -> None:
        request = QNetworkRequest(self._url(tile))
        agent = f"netdesigner/{netdesigner.__version__} (desktop network design)"
        request.setHeader(QNetworkRequest.KnownHeaders.UserAgentHeader, agent)
        request.setAttribute(
            QNetworkRequest.Attribute.RedirectPolicyAttribute,
            QNetworkRequest.RedirectPolicy.SameOriginRedirectPolicy,
        )
        self._replies.add(reply := self._network.get(request))
        reply.downloadProgress.connect(
            lambda size, _: reply.abort() if size > MOST_TILE_BYTES else None
        )
        reply.finished.connect(partial(self._finished, tile, reply))

    def _finished(self, tile: Tile, reply: QNetworkReply) -> None:
        self._replies.discard(reply)
        reply.deleteLater()
        status = reply.attribute(QNetworkRequest.Attribute.HttpStatusCodeAttribute) or 0
        answer: bytes | Failure
        if status in _NONE_THERE:
            answer = Failure.MISSING
        elif reply.error() == QNetworkReply.NetworkError.NoError:
            answer = bytes(reply.readAll().data())
        elif status == 200:  # It broke off, or was too large.
            answer = b""
        else:
            answer = Failure.REFUSED if 300 <= status < 500 else Failure.OFFLINE
        self.answered.emit(tile, answer)

    def stored(self, tile: Tile) -> bytes | None:
        file = self._cache.data(self._url(tile))
        return None if file is None else bytes(file.readAll().data())

    def forget(self, tile: Tile) -> None:
        self._cache.remove(self._url(tile))

    def close(self) -> None:
        for reply in list(self._replies):
            reply.abort()
