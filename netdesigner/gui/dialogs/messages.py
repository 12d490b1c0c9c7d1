"""Questions and errors. Their text is shown as it is, never as markup."""

import traceback
from enum import Enum

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QMessageBox, QWidget

from netdesigner.model.base.errors import InputError


class Answer(Enum):
    """The three buttons of a question. DISCARD is the one that loses something."""

    ACCEPT = QMessageBox.ButtonRole.AcceptRole
    DISCARD = QMessageBox.ButtonRole.DestructiveRole
    CANCEL = QMessageBox.ButtonRole.RejectRole


def _box(parent: QWidget, icon: QMessageBox.Icon, text: str) -> QMessageBox:
    box = QMessageBox(parent)
    box.setWindowTitle("netdesigner")
    box.setIcon(icon)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    return box


def ask(
    parent: QWidget, question: str, accept: str, discard: str, cancel: str = "Cancel"
) -> Answer:
    """Ask, with these labels on the buttons. Enter is `accept`, and Escape is `cancel`."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    labels = {Answer.ACCEPT: accept, Answer.DISCARD: discard, Answer.CANCEL: cancel}
    buttons = {box.addButton(f"&{label}", answer.value): answer for answer, label in labels.items()}
    first, _, last = buttons
    box.setDefaultButton(first)
    box.setEscapeButton(last)
    box.exec()
    answer = buttons.get(box.clickedButton(), Answer.CANCEL)  # type: ignore[call-overload]
    box.deleteLater()
    return answer


def confirm(parent: QWidget, question: str, accept: str) -> bool:
    """Ask before something is lost. Enter and Escape both decline."""
    box = _box(parent, QMessageBox.Icon.Question, question)
    yes = box.addButton(f"&{accept}", Answer.ACCEPT.value)
    box.setDefaultButton(box.addButton("&Cancel", Answer.CANCEL.value))
    box.exec()
    box.deleteLater()
    return box.clickedButton() is yes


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
