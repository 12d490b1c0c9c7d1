"""The commands of the base map. Only the user turns it on; no file can."""

from pathlib import Path

from PySide6.QtCore import QSettings

from netdesigner.gui.actions import Action
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.dialogs.base_map import BaseMapDialog, Choice, saved_choice
from netdesigner.model.base.errors import InputError
from netdesigner.model.geo.crs import validate_on_earth


class MapCommands:
    def __init__(self, canvas: Canvas, settings: QSettings) -> None:
        self._canvas, self._settings = canvas, settings

    def actions(self) -> list[Action]:
        canvas = self._canvas

        def has_system() -> bool:
            return canvas.document.network.crs is not None

        # fmt: off
        return [
            Action("base_map", "Base &Map", self._toggle, "View", 15, "M", "map-outline",
                   "Show a map under a network that has a coordinate system", has_system,
                   checked=lambda: canvas.base_map is not None),
            Action("base_map_source", "Base Map So&urce…", self._choose, "View", 15,
                   enabled=has_system),
        ]
        # fmt: on

    def _toggle(self) -> None:
        if self._canvas.base_map is not None:
            self._canvas.show_base_map(None)
        elif (choice := saved_choice(self._settings)) is None:
            self._choose()
        else:
            self._canvas.document.attempt(lambda: self._show(choice))

    def _choose(self) -> None:
        dialog = BaseMapDialog(self._canvas, self._settings, self._show)
        dialog.exec()
        dialog.deleteLater()

    def _show(self, choice: Choice) -> None:
        from netdesigner.gui.canvas.base_map import BaseMap
        from netdesigner.gui.canvas.tile_sources import FileTiles, ServerTiles, TileSource

        validate_on_earth(self._canvas.document.network.crs)
        source: TileSource
        if choice["kind"] != "file":
            deepest = int(choice["deepest"]) if choice["deepest"].isdecimal() else 19
            cache = Path(self._settings.fileName()).parent / "tiles"
            source = ServerTiles(choice["address"], choice["credit"], deepest, cache)
        elif choice["file"]:
            source = FileTiles(Path(choice["file"]))
        else:
            raise InputError("Choose a file.")
        self._canvas.show_base_map(BaseMap(source, self._canvas))
