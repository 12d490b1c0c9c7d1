"""Editing cells as in a spreadsheet: a key that moves on also enters what was typed."""

from PySide6.QtCore import QEvent, QItemSelectionModel, QObject, Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QComboBox,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from netdesigner.gui.tables.table_model import Index, ListModel

Key = Qt.Key

_COMMAND_KEYS = (
    Qt.KeyboardModifier.ControlModifier
    | Qt.KeyboardModifier.AltModifier
    | Qt.KeyboardModifier.MetaModifier
)
_ENTER, _TABS = (Key.Key_Return, Key.Key_Enter), (Key.Key_Tab, Key.Key_Backtab)
# Key → rows and columns to move by.
_STEPS: dict[int, tuple[int, int]] = {
    Key.Key_Return: (1, 0), Key.Key_Enter: (1, 0), Key.Key_Down: (1, 0), Key.Key_Up: (-1, 0),
    Key.Key_Tab: (0, 1), Key.Key_Backtab: (0, -1), Key.Key_Right: (0, 1), Key.Key_Left: (0, -1),
}  # fmt: skip


def begins_a_value(event: QKeyEvent) -> bool:
    text = event.text().strip()
    return bool(text) and text.isprintable() and not event.modifiers() & _COMMAND_KEYS


class CellKeys(QStyledItemDelegate):
    """The table's delegate. The table hands it the keys that come while no cell is open."""

    def __init__(self, table: QTableView, rows: ListModel) -> None:
        super().__init__(table)
        self._table, self._rows = table, rows
        # In a cell that typing opened, Left and Right move on. After F2 they move the caret.
        self._typing = self._opened_by_typing = False
        # After a run of Tabs, Enter returns to the column where it began.
        self._entry_began: int | None = None
        table.selectionModel().currentChanged.connect(self._end_entry)

    def pressed(self, event: QKeyEvent) -> bool:
        """Whether the key was dealt with."""
        if not self._table.currentIndex().isValid() or event.modifiers() & _COMMAND_KEYS:
            return False
        if event.key() in _ENTER or (event.key() in _TABS and self._target(event) is not None):
            self._move_on(event, None)
            return True
        if not begins_a_value(event):
            return False
        self._typing = True
        self._table.edit(self._table.currentIndex(), QTableView.EditTrigger.AnyKeyPressed, event)
        self._typing = False
        return True

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        self._opened_by_typing = self._typing
        if choices := self._rows.columns[index.column()].field.choices:
            box = QComboBox(parent)
            box.addItems([label for _, label in choices])
            box.activated.connect(lambda: self._chosen(box))
            return box
        return super().createEditor(parent, option, index)

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        if (
            event.type() == QEvent.Type.KeyPress
            and isinstance(event, QKeyEvent)
            and isinstance(editor, QLineEdit | QComboBox)
            and self._leaves(editor, event)
        ):
            text = editor.text() if isinstance(editor, QLineEdit) else editor.currentText()
            self.closeEditor.emit(editor)
            self._move_on(event, text)
            return True
        return super().eventFilter(editor, event)

    def _chosen(self, box: QComboBox) -> None:
        """A choice that is being typed waits for Enter, lest its next letter open the cell anew."""
        if not self._opened_by_typing:
            self.commitData.emit(box)
            self.closeEditor.emit(box)

    def _leaves(self, editor: QWidget, event: QKeyEvent) -> bool:
        if event.key() in (*_ENTER, *_TABS):
            return True
        if isinstance(editor, QComboBox) or event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier:
            return False
        sideways = event.key() in (Key.Key_Left, Key.Key_Right)
        return event.key() in _STEPS and (self._opened_by_typing or not sideways)

    def _target(self, event: QKeyEvent) -> tuple[int, int] | None:
        """The row and column that the key leads to; None past the table's edge."""
        here, width = self._table.currentIndex(), len(self._rows.columns)
        down, right = _STEPS[event.key()]
        row, column = here.row() + down, here.column() + right
        if event.key() in _TABS:
            row, column = divmod(row * width + column, width)
        elif event.key() in _ENTER and event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            row = here.row() - 1
        elif event.key() in _ENTER and self._entry_began is not None:
            column = self._entry_began
        return (row, column) if 0 <= row < len(self._rows.ids) and 0 <= column < width else None

    def _move_on(self, event: QKeyEvent, text: str | None) -> None:
        """Enter the text, if there is any, and move unless it is refused."""
        rows, here = self._rows, self._table.currentIndex()
        row, column = self._target(event) or (here.row(), here.column())
        began = here.column() if self._entry_began is None else self._entry_began
        # The new value may rename its row, sort it elsewhere or filter it out.
        at_rest = [item.id for item in rows.every].index(rows.ids[row])
        # An adjustment leaves the selection as it is, for the next one.
        stays = text is not None and rows.adjusts(here, text)
        if (text is not None and not rows.enter(here, text)) or stays:
            return
        name = rows.every[at_rest].id
        row = rows.ids.index(name) if name in rows.ids else min(row, len(rows.ids) - 1)
        self._table.selectionModel().setCurrentIndex(
            rows.index(row, column), QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self._entry_began = began if event.key() == Key.Key_Tab else None

    def _end_entry(self) -> None:
        self._entry_began = None
