"""Questions and errors. Their text is shown as it is, never as markup."""

import traceback

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from netdesigner.model.errors import InputError

_Role = QMessageBox.ButtonRole


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("netdesigner")
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def ask(parent: QWidget, question: str, accept: str, other: str, cancel: str = "Cancel") -> str:
    """The label of the button that was pressed. Enter is `accept`, and Escape is `cancel`."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    roles = {accept: _Role.AcceptRole, other: _Role.DestructiveRole, cancel: _Role.RejectRole}
    buttons = {box.addButton(f"&{label}", role): label for label, role in roles.items()}
    first, _, last = buttons
    box.setDefaultButton(first)
    box.setEscapeButton(last)
    box.exec()
    answer = buttons.get(box.clickedButton(), cancel)  # type: ignore[call-overload]
    box.deleteLater()
    return str(answer)


def tell(parent: QWidget, text: str, details: str = "") -> None:
    """Show a warning, without waiting for it to be read. One that is open is not shown twice."""
    if any(box.isVisible() and box.text() == text for box in parent.findChildren(QMessageBox)):
        return
    box = _box(parent, QMessageBox.Icon.Warning, text)
    box.setDetailedText(details)
    box.setStandardButtons(QMessageBox.StandardButton.Ok)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.open()


def show_error(parent: QWidget, error: BaseException) -> None:
    if isinstance(error, InputError):
        tell(parent, str(error))
    else:
        text = (
            "Something went wrong inside netdesigner. Your network is still open, and you can "
            f"save it.\n\n{type(error).__name__}: {str(error)[:300]}"
        )
        tell(parent, text, "".join(traceback.format_exception(error)))
