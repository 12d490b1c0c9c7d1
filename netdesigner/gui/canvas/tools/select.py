"""Selecting by click or box, and moving by drag."""

from PySide6.QtCore import QRectF

from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import to_qt
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.theme import faded
from netdesigner.gui.canvas.input_handler import Modifiers
from netdesigner.gui.canvas.tools.draw import add_node
from netdesigner.gui.canvas.tools.tool import DRAG_START, Tool
from netdesigner.gui.document import Selection
from netdesigner.model.geo.geometry import Point


class SelectTool(Tool):
    hint = "Click or drag a box to select, Shift to add. Double-click adds a node. Space-drag pans."

    _origin: complex | None = None
    _reached: complex | None = None
    _item = Selection()
    _adding = False

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        self._origin, self._reached = self.canvas.camera.to_plane(pixel), None
        self._adding = bool(modifiers & (Modifiers.ShiftModifier | Modifiers.ControlModifier))
        # A drag that starts on a footprint draws a box; only a click selects the building.
        self._item = item = self.canvas.item_at(pixel, footprints=False)
        if item.nodes and not self._adding and not item.nodes <= self.document.selection.nodes:
            self.document.select(*item)

    def double_click(self, pixel: complex, modifiers: Modifiers) -> None:
        self.cancel()
        if self.canvas.item_at(pixel):
            self.canvas.edit_requested.emit()
        else:
            add_node(self.canvas, pixel, junction=bool(modifiers & Modifiers.ShiftModifier))

    def move(self, pixel: complex) -> None:
        canvas = self.canvas
        if self._origin is None:
            super().move(pixel)
            return
        if (
            self._reached is None
            and abs(pixel - canvas.camera.to_screen(self._origin)) < DRAG_START
        ):
            return
        self._reached = pixel
        if self._item.nodes:
            selection = self.document.selection
            self.document.select(selection.nodes | self._item.nodes, selection.links)
            rows = canvas.scene.node_rows(self.document.selection.nodes)
            canvas.show_drag(canvas.scene.moved(rows, canvas.scene.to_plane(self._shift(pixel))))
        else:
            canvas.hover(Selection())

    def release(self, pixel: complex) -> None:
        if self._origin is None:
            return
        origin, item, dragged = self._origin, self._item, self._reached is not None
        shift = self._shift(pixel) if dragged and item.nodes else None
        self.cancel()
        kept = self.document.selection if self._adding else Selection()
        if shift is not None:
            self.shift_selection(*shift)
        elif dragged:
            network = self.document.network
            nodes, links = self.canvas.scene.within(origin, self.canvas.camera.to_plane(pixel))
            self.document.select(
                kept.nodes | {network.nodes[at].id for at in nodes.tolist()},
                kept.links | {network.links[at].id for at in links.tolist()},
            )
        else:
            item = item or self.canvas.item_at(pixel)
            self.document.select(kept.nodes ^ item.nodes, kept.links ^ item.links)

    def cancel(self) -> bool:
        active, dragged = self._origin is not None, self._reached is not None
        self._origin = self._reached = None
        if dragged:
            self.canvas.show_drag(None)
        return active

    def paint(self, drawing: Drawing) -> None:
        if self._origin is not None and self._reached is not None and not self._item.nodes:
            drawing.painter.setPen(pen(drawing.theme.accent))
            drawing.painter.setBrush(faded(drawing.theme.accent, 0.1))
            corner = drawing.camera.to_screen(self._origin)
            drawing.painter.drawRect(QRectF(to_qt(corner), to_qt(self._reached)).normalized())

    def _shift(self, pixel: complex) -> Point:
        """How far the grabbed node has come, such that it lands on the grid."""
        canvas, name = self.canvas, next(iter(self._item.nodes))
        grip = canvas.camera.to_screen(self._origin) - canvas.pixel_of(name)
        x, y = canvas.place_at(pixel - grip)
        old = self.document.positions[self.document.network.node_index[name]]
        return x - float(old[0]), y - float(old[1])
