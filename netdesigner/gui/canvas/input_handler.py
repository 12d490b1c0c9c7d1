"""What the canvas asks of its active tool."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent

from netdesigner.drawing.painting import Drawing

Modifiers = Qt.KeyboardModifier


class InputHandler:
    """Takes the canvas's mouse and keys, and by default does nothing with them.

    Positions are pixels of the canvas. An InputError from a handler is shown to the user.
    """

    hint = ""
    cursor = Qt.CursorShape.ArrowCursor

    def press(self, pixel: complex, modifiers: Modifiers) -> None:
        pass

    def double_click(self, pixel: complex, modifiers: Modifiers) -> None:
        self.press(pixel, modifiers)

    def move(self, pixel: complex) -> None:
        pass

    def release(self, pixel: complex) -> None:
        pass

    def key(self, event: QKeyEvent) -> bool:
        """Handle a key, and say whether it was used."""
        return False

    def paint(self, drawing: Drawing) -> None:
        """Draw the preview of the gesture under way."""

    def cancel(self) -> bool:
        """Drop the gesture under way, and say whether there was one."""
        return False

    def document_changed(self) -> None:
        self.cancel()
