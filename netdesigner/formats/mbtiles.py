"""MBTiles: a base map's picture tiles in one SQLite file."""

import re
import sqlite3
import time
from html import unescape
from pathlib import Path
from typing import Any

from netdesigner.formats.files import naming
from netdesigner.model.base.errors import InputError

MOST_TILE_BYTES = 5_000_000
# The tiles may be a view, and a view may never end.
_PATIENCE_SECONDS = 3.0


class TileFile:
    """It is only read, by one thread at a time."""

    def __init__(self, path: Path) -> None:
        self._deadline = 0.0
        with naming(path):
            if not path.is_file():
                raise InputError("there is no such file")
            try:
                address = f"{path.absolute().as_uri()}?mode=ro"
                self._database = sqlite3.connect(address, uri=True, check_same_thread=False)
                self._database.set_progress_handler(lambda: time.monotonic() > self._deadline, 999)
                facts = dict(self._rows("SELECT name, value FROM metadata LIMIT 200"))
                zooms = [
                    self._rows(f"SELECT zoom_level FROM tiles ORDER BY zoom_level {way} LIMIT 1")
                    for way in ("ASC", "DESC")
                ]
            except sqlite3.Error as error:
                raise InputError(f"not a readable MBTiles file: {error}") from None
            if str(facts.get("format")).lower() in ("pbf", "mvt"):
                raise InputError("it holds vector tiles; a base map needs PNG or JPEG tiles")
            if not all(rows and rows[0][0] in range(31) for rows in zooms):
                raise InputError("it holds no tiles")
        self.zooms = range(int(zooms[0][0][0]), int(zooms[1][0][0]) + 1)
        self.attribution = unescape(re.sub(r"<[^<>]*>", "", str(facts.get("attribution") or "")))

    def tile(self, zoom: int, x: int, y: int) -> bytes | None:
        """The image, or None if the file has none there. `y` counts from the north."""
        try:
            rows = self._rows(
                "SELECT substr(tile_data, 1, ?) FROM tiles "
                "WHERE zoom_level = ? AND tile_column = ? AND tile_row = ? LIMIT 1",
                *(MOST_TILE_BYTES, zoom, x, 2**zoom - 1 - y),
            )
        except sqlite3.Error:
            return b""
        return None if not rows else rows[0][0] if isinstance(rows[0][0], bytes) else b""

    def close(self) -> None:
        self._database.close()

    def _rows(self, query: str, *values: int) -> list[Any]:
        self._deadline = time.monotonic() + _PATIENCE_SECONDS
        return self._database.execute(query, values).fetchall()
