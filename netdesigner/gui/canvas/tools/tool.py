"""What all tools share."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from netdesigner.editing import edits
from netdesigner.gui.canvas.input_handler import InputHandler, Modifiers
from netdesigner.gui.canvas.view import Canvas
from netdesigner.model.base.wording import counted

# A press that moves fewer pixels than this is a click.
DRAG_START = 4
_ARROWS = {Qt.Key.Key_Left: -1, Qt.Key.Key_Right: 1, Qt.Key.Key_Up: -1j, Qt.Key.Key_Down: 1j}


class Tool(InputHandler):
    """A handler that works on a canvas: it hovers, and knows Escape and the arrow keys."""

    def __init__(self, canvas: Canvas, fallback: "Tool | None" = None) -> None:
        """Escape, when there is no gesture to cancel, returns to the `fallback` tool."""
        self.canvas, self.document, self.fallback = canvas, canvas.document, fallback

    def move(self, pixel: complex) -> None:
        self.canvas.hover(self.canvas.item_at(pixel))

    def key(self, event: QKeyEvent) -> bool:
        if event.key() == Qt.Key.Key_Escape:
            if self.cancel():
                return True
            if self.fallback is not None:
                self.canvas.use(self.fallback)
            else:
                self.document.select()
            return True
        if (direction := _ARROWS.get(Qt.Key(event.key()))) is None:
            return False
        self._nudge(direction * (5 if event.modifiers() & Modifiers.ShiftModifier else 1))
        return True

    def shift_selection(self, dx: float, dy: float, merge: object = None) -> None:
        network, names = self.document.placed(), self.document.selection.nodes
        name = f"Move {counted(len(names), 'node')}"
        self.document.edit(name, edits.shift(network, names, (dx, dy)), merge=merge)

    def _nudge(self, steps: complex) -> None:
        """Move the selected nodes, or with none selected the view."""
        canvas, nodes = self.canvas, self.document.selection.nodes
        if not nodes:
            canvas.look(canvas.camera.panned(-40 * steps))
            return
        step = canvas.grid_step / (1 if canvas.grid else 10)
        self.shift_selection(steps.real * step, -steps.imag * step, merge=nodes)
