"""Base maps that a test makes for itself: an MBTiles file, and a tile server on loopback."""

import math
import sqlite3
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from PySide6.QtCore import QBuffer, QPointF
from PySide6.QtGui import QColor, QImage, QPainter


def on_tiles(lon, lat, zoom):
    """A place in units of tiles, by the formula of the web maps."""
    return (lon / 360 + 0.5) * 2**zoom, (
        0.5 - math.asinh(math.tan(math.radians(lat))) / math.tau
    ) * 2**zoom


def tile_image(zoom, x, y, spots=(), colour="#ffffff"):
    """A PNG of one colour, with a red disc at each longitude and latitude."""
    image, file = QImage(256, 256, QImage.Format.Format_RGB32), QBuffer()
    image.fill(QColor(colour))
    with QPainter(image) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(QColor("transparent"))
        painter.setBrush(QColor("red"))
        for spot in spots:
            across, down = on_tiles(*spot, zoom)
            painter.drawEllipse(QPointF(256 * (across - x), 256 * (down - y)), 4, 4)
    image.save(file, "PNG")
    return bytes(file.data().data())


def tiles_around(lon, lat, zooms, reach):
    for zoom in zooms:
        x, y = map(int, on_tiles(lon, lat, zoom))
        for column in range(x - reach, x + reach + 1):
            yield from ((zoom, column, row) for row in range(y - reach, y + reach + 1))


def write_mbtiles(path, tiles, **facts):
    """`tiles` maps (zoom, x, y) to bytes."""
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE metadata (name, value)")
        database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
        database.execute("CREATE INDEX place ON tiles (zoom_level, tile_column, tile_row)")
        database.executemany(
            "INSERT INTO metadata VALUES (?, ?)", ({"format": "png"} | facts).items()
        )
        rows = ((z, x, 2**z - 1 - y, data) for (z, x, y), data in tiles.items())
        database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", rows)
    return path


class TileServer(ThreadingHTTPServer):
    """`answer(zoom, x, y)` gives a tile's bytes, or a status. It waits until `free` is set."""

    daemon_threads = True

    def __init__(self, answer):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answer, self.requests, self.headers = answer, [], {}
        self.free = threading.Event()
        self.free.set()
        self.address = f"http://127.0.0.1:{self.server_port}/{{z}}/{{x}}/{{y}}.png"
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()

    def stop(self):
        self.free.set()
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """The window may hang up on a tile that it no longer wants."""


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        parts = self.path.removesuffix(".png").split("/")[1:]
        tile = tuple(int(part) if part.isdecimal() else part for part in parts)
        self.server.requests.append((tile, self.headers["User-Agent"]))
        self.server.free.wait()
        answer = self.server.answer(*tile)
        status, body = (answer, b"") if isinstance(answer, int) else (200, answer)
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | self.server.headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass
