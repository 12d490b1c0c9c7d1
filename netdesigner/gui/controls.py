"""Controls that several tabs have."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QComboBox, QSlider, QStyle

from netdesigner.gui import theme

# Half the width of a slider's handle, in pixels.
HANDLE = 7


class Slider(QSlider):
    """A press anywhere takes the handle there."""

    def __init__(self, name: str, steps: int) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setAccessibleName(name)
        self.setMaximum(steps)
        self.setSingleStep(steps // 200)
        self.setPageStep(steps // 20)
        self.restyle()

    def restyle(self) -> None:
        colours = theme.current()
        self.setStyleSheet(
            f"QSlider::groove {{ height: 4px; border-radius: 2px; background: {colours.border} }}"
            f"QSlider::handle {{ width: {2 * HANDLE}px; margin: {2 - HANDLE}px 0; "
            f"border-radius: {HANDLE}px; background: {colours.accent} }}"
            f"QSlider::handle:focus {{ background: {colours.text} }}"
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            place, room = round(event.position().x()) - HANDLE, self.width() - 2 * HANDLE
            self.setValue(QStyle.sliderValueFromPosition(0, self.maximum(), place, room))
        super().mousePressEvent(event)


def choice(name: str, entries: Sequence[str] = ()) -> QComboBox:
    made = QComboBox()
    made.setAccessibleName(name)
    made.addItems(entries)
    return made
