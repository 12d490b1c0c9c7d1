"""A line of advice or news that floats over the canvas, with buttons for the next step."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtWidgets import QBoxLayout, QFrame, QHBoxLayout, QPushButton, QWidget

from netdesigner.gui.text import plain_label

Buttons = tuple[tuple[str, Callable[[], object]], ...]

_LONGEST = 400
# More buttons than this stand under the text.
_MOST_BESIDE, _MOST_BUTTONS = 2, 6


class Message(NamedTuple):
    text: str
    buttons: Buttons = ()
    alert: bool = False


class Banner(QFrame):
    moved = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.message: Message | None = None
        self.label = plain_label(wrap=True)
        self.buttons = [QPushButton() for _ in range(_MOST_BUTTONS)]
        self.setCursor(Qt.CursorShape.ArrowCursor)
        self.setAttribute(Qt.WidgetAttribute.WA_NoMousePropagation)
        self._box, row = QBoxLayout(QBoxLayout.Direction.LeftToRight, self), QHBoxLayout()
        self._box.setContentsMargins(12, 5, 8, 5)
        self._box.addWidget(self.label, 1)
        self._box.addLayout(row)
        for at, button in enumerate(self.buttons):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            button.clicked.connect(lambda _=False, at=at: self._press(at))
            row.addWidget(button)
        self.hide()

    @property
    def box(self) -> QRectF:
        """What it covers of the canvas."""
        return QRectF() if self.message is None else QRectF(self.geometry())

    def present(self, message: Message | None) -> None:
        before, self.message = self.box, message
        self.setVisible(message is not None)
        if message is not None:
            self._fill(message)
        if self.box != before:
            self.moved.emit()

    def _fill(self, message: Message) -> None:
        self.label.setText(message.text[:_LONGEST] + "…" * (len(message.text) > _LONGEST))
        for at, button in enumerate(self.buttons):
            button.setVisible(at < len(message.buttons))
            button.setText(message.buttons[at][0] if at < len(message.buttons) else "")
        below, ways = len(message.buttons) > _MOST_BESIDE, QBoxLayout.Direction
        self._box.setDirection(ways.TopToBottom if below else ways.LeftToRight)
        self.buttons[0].setDefault(below)
        if self.property("role") != (role := "alert" if message.alert else "banner"):
            self.setProperty("role", role)
            self.style().unpolish(self)
            self.style().polish(self)
        self.place()

    def place(self) -> None:
        parent = self.parentWidget()
        if parent is None or self.message is None:
            return
        buttons = [button.sizeHint() for button in self.buttons[: len(self.message.buttons)]]
        beside = 24 + sum(size.width() + 6 for size in buttons)
        words = self.label.fontMetrics().horizontalAdvance(self.label.text())
        if len(buttons) > _MOST_BESIDE:
            width = min(max(words + 32, beside), parent.width() - 24)
            height = self.label.heightForWidth(width - 24) + buttons[0].height() + 20
        else:
            width = min(words + beside + 8, parent.width() - 24)
            lines = self.label.heightForWidth(max(width - beside, 40))
            height = max([lines + 4, *(size.height() for size in buttons)]) + 12
        self.setGeometry((parent.width() - width) // 2, 8, width, height)

    def _press(self, at: int) -> None:
        if self.message is not None and at < len(self.message.buttons):
            self.message.buttons[at][1]()
