"""Drawing nodes and links."""

import numpy as np
from PySide6.QtCore import Qt

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.scene import DEMAND, JUNCTION, SOURCE
from netdesigner.editing import edits
from netdesigner.gui.canvas.input_handler import Modifiers
from netdesigner.gui.canvas.tools.tool import DRAG_START, Tool
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.document import Selection
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.network import Network


def _last_node(network: Network) -> Selection:
    return Selection(nodes=frozenset([network.nodes[-1].id]))


def add_node(canvas: Canvas, pixel: complex, *, junction: bool = False) -> None:
    network = edits.add_node(canvas.document.placed(), canvas.place_at(pixel), junction=junction)
    canvas.document.edit("Add node", network, _last_node(network))


def split_link(canvas: Canvas, name: str, pixel: complex) -> None:
    near = canvas.scene.to_file(canvas.camera.to_plane(pixel))
    network = edits.split(canvas.document.placed(), name, near)
    canvas.document.edit("Split link", network, _last_node(network))


class _DrawingTool(Tool):
    cursor = Qt.CursorShape.CrossCursor

    def snapped(self, pixel: complex) -> complex:
        canvas = self.canvas
        return complex(canvas.camera.to_screen(canvas.scene.to_plane(canvas.place_at(pixel))))

    def node_at(self, pixel: complex) -> Selection:
        """The node under the pointer, or on the point of the grid where a new one would go."""
        found = self.canvas.item_at(pixel, links=False)
        return found or self.canvas.item_at(self.snapped(pixel), links=False)

    def paint(self, drawing: Drawing) -> None:
        """A faint node where a click would put one."""
        pointer, hovered = self.canvas.pointer, self.canvas.hovered
        if pointer is None or hovered.nodes:
            return
        role = JUNCTION if hovered.links else DEMAND if self.document.network.sources else SOURCE
        at = pointer if hovered.links else self.snapped(pointer)
        drawing.painter.setOpacity(0.55)
        symbols.draw_nodes(drawing.painter, np.array([at]), role, 1, drawing.theme)
        drawing.painter.setOpacity(1)


class NodeTool(_DrawingTool):
    hint = "Click to add a node, Shift-click for a junction. Click a link to split it. Esc ends."

    def move(self, pixel: complex) -> None:
        self.canvas.hover(self.node_at(pixel) or self.canvas.item_at(pixel))

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        item = self.node_at(pixel) or self.canvas.item_at(pixel)
        if item.nodes:
            self.document.select(*item)
        elif item.links:
            split_link(self.canvas, next(iter(item.links)), pixel)
        else:
            add_node(self.canvas, pixel, junction=bool(modifiers & Modifiers.ShiftModifier))


class LinkTool(_DrawingTool):
    hint = (
        "Click node after node to chain links; an empty spot gets a new node. Esc ends the chain."
    )

    _start: str | None = None
    _pressed: complex | None = None

    def move(self, pixel: complex) -> None:
        self.canvas.hover(self.node_at(pixel))

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        self._pressed = pixel if self._start is None else None
        self._reach(pixel, bool(modifiers & Modifiers.ShiftModifier))

    def release(self, pixel: complex) -> None:
        """A drag from one node to another draws one link, and no chain."""
        pressed, self._pressed = self._pressed, None
        if pressed is not None and self._start and abs(pixel - pressed) > 3 * DRAG_START:
            try:
                self._reach(pixel, False)
            finally:
                self.cancel()

    def cancel(self) -> bool:
        active, self._start = self._start is not None, None
        self.canvas.update()
        return active

    def paint(self, drawing: Drawing) -> None:
        canvas = self.canvas
        if self._start is not None and canvas.pointer is not None:
            target = next(iter(canvas.hovered.nodes), None)
            end = self.snapped(canvas.pointer) if target is None else canvas.pixel_of(target)
            line = np.array([[canvas.pixel_of(self._start), end]])
            stroke = batches.pen(drawing.theme.accent, 1.5, (5, 3))
            batches.draw_segments(drawing.painter, line, stroke, drawing.rect)
        super().paint(drawing)

    def _reach(self, pixel: complex, shift: bool) -> None:
        start, end = self._start, next(iter(self.node_at(pixel).nodes), None)
        if end is not None and start in (None, end):
            self._start = None if start else end
            self.canvas.update()
            return
        network = self.document.placed()
        if end is None:
            network = edits.add_node(network, self.canvas.place_at(pixel), junction=shift)
            end = network.nodes[-1].id
        elif not shift and any({link.start, link.end} == {start, end} for link in network.links):
            self._start = end
            raise InputError(
                f"{quoted(start)} and {quoted(end)} are linked already; "
                "hold Shift to draw a parallel link"
            )
        if start is None:
            self.document.edit("Add node", network, _last_node(network))
        else:
            network = edits.add_link(network, start, end)
            drawn = Selection(links=frozenset([network.links[-1].id]))
            self.document.edit("Add link", network, drawn)
        self._start = end
