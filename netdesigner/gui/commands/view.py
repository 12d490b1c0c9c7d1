"""The View menu: the camera, what the canvas shows, and the theme."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSettings
from PySide6.QtGui import QKeySequence

from netdesigner.drawing.picture import COLOURINGS
from netdesigner.gui.actions import Action
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.commands.maps import MapCommands
from netdesigner.gui.dialogs.labels import ask_labels

Key = QKeySequence.StandardKey

_THEMES = {"system": "&As the Desktop", "light": "&Light", "dark": "&Dark"}
_LAYERS = {
    "names": "&Node Labels", "flows": "&Link Labels", "candidates": "C&andidate Links",
    "site": "&Streets and Buildings",
}  # fmt: skip


def view_actions(canvas: Canvas, settings: QSettings, restyle: Callable[[], None]) -> list[Action]:
    def toggle_grid() -> None:
        canvas.grid = not canvas.grid
        settings.setValue("grid", canvas.grid)
        canvas.redraw()

    def shows(layer: str) -> bool:
        return bool(getattr(canvas.picture, layer))

    def toggle(layer: str) -> None:
        canvas.restyle(**{layer: not shows(layer)})

    def choose_labels() -> None:
        if chosen := ask_labels(canvas, canvas.picture):
            canvas.restyle(**chosen)

    def coloured_by(name: str) -> bool:
        return canvas.picture.colour_by == name

    def has_theme(name: str) -> bool:
        return bool(settings.value("theme", "system") == name)

    def set_theme(name: str) -> None:
        settings.setValue("theme", name)
        restyle()

    canvas.grid = bool(settings.value("grid", False, bool))
    # fmt: off
    return [
        Action("zoom_in", "Zoom &In", partial(canvas.zoom, 1.4), "View", 0, (Key.ZoomIn, "Ctrl+="),
               "magnify-plus-outline"),
        Action("zoom_out", "Zoom &Out", partial(canvas.zoom, 1 / 1.4), "View", 0, Key.ZoomOut,
               "magnify-minus-outline"),
        Action("fit", "&Fit", canvas.fit, "View", 0, ("Ctrl+0", "F"), "fit-to-screen-outline",
               "Frame the design, or the network if there is none"),
        Action("fit_all", "Fit &Everything", partial(canvas.fit, True), "View", 0, "Shift+F",
               tip="Show the whole network"),
        Action("grid", "&Grid and Snapping", toggle_grid, "View", 10, "G", "grid",
               checked=lambda: canvas.grid),
        *(Action(f"show_{layer}", text, partial(toggle, layer), "View", 10,
                 checked=partial(shows, layer))
          for layer, text in _LAYERS.items()),
        Action("labels", "La&bels…", choose_labels, "View", 10, "Ctrl+L", "label-outline",
               "Choose what is written beside nodes and links"),
        *MapCommands(canvas, settings).actions(),
        *(Action(f"colour_{name}", text, partial(canvas.restyle, colour_by=name), "View/Colour",
                 20, checked=partial(coloured_by, name), group="colour")
          for name, text in COLOURINGS.items()),
        *(Action(f"theme_{name}", text, partial(set_theme, name), "View/Theme", 20,
                 checked=partial(has_theme, name), group="theme")
          for name, text in _THEMES.items()),
    ]
    # fmt: on
