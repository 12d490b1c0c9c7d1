"""Table models that sort and filter in Python lists, which is quick at any size."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from netdesigner.editing.clipboard import Cell
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.tables.columns import ATTRIBUTE, SHOWN_DIGITS, Column, record_columns
from netdesigner.gui.tables.row_filter import filtered
from netdesigner.gui.text import decimal_mark, sentence, tooltip
from netdesigner.model.base.adjustments import read_adjustment, with_subtraction_hint
from netdesigner.model.base.attributes import is_number
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_value

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_PLAIN = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
# Views ask for every role of every cell, and looking up Qt's enums each time is slow.
_PARTS: dict[int, str] = {
    Role.DisplayRole: "text",
    Role.EditRole: "exact",
    Role.CheckStateRole: "tick",
    Role.TextAlignmentRole: "alignment",
    Role.ForegroundRole: "colour",
}


class ListModel(QAbstractTableModel):
    """Read-only rows. Each item has an `id`, and `items` are those of `every` that are shown.

    `compared` are the columns that the filter names, and `complaint` says why it cannot be read.
    """

    rows_replaced = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.items: Sequence[Any] = ()
        self.ids: list[str] = []
        self.every: Sequence[Any] = ()
        self._decimal = "."
        self.filter_text = self.complaint = ""
        self.compared: list[int] = []
        self._order = (-1, Qt.SortOrder.AscendingOrder)

    def present(self, items: Sequence[Any], columns: Sequence[Column]) -> None:
        self.every, self._decimal = items, decimal_mark()
        try:
            items, self.compared = filtered(items, columns, self.filter_text, self._decimal)
            self.complaint = ""
        except InputError as error:
            items, self.compared, self.complaint = (), [], sentence(str(error))
        at, order = self._order
        if 0 <= at < len(columns):
            descending = order == Qt.SortOrder.DescendingOrder
            items = sorted(items, key=columns[at].sort_key, reverse=descending)
        ids = [item.id for item in items]
        if len(ids) != len(self.ids) or len(columns) != len(self.columns):
            self.beginResetModel()
            self.items, self.columns, self.ids = items, columns, ids
            self.endResetModel()
            self.rows_replaced.emit()
            return
        reordered = ids != self.ids
        self.items, self.columns, self.ids = items, columns, ids
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(columns) - 1)
        if reordered:
            self.rows_replaced.emit()

    def set_filter(self, text: str) -> None:
        self.filter_text = text
        self.present(self.every, self.columns)

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._order = (column, order)
        if self.columns:
            self.present(self.every, self.columns)

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.items)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole
    ) -> Any:
        if orientation != Qt.Orientation.Horizontal or section >= len(self.columns):
            return None
        field, _, title, _ = self.columns[section]
        if role == Role.TextAlignmentRole:
            return _RIGHT if field.datatype in ("number", "whole") else _LEFT
        if role == Role.ToolTipRole:
            return tooltip(field.tip) if field.tip else None
        if section == self._order[0]:
            title += " ↑" if self._order[1] == Qt.SortOrder.AscendingOrder else " ↓"
        return title if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (part := _PARTS.get(role)) is None:
            return None
        field, get, _, derived = column = self.columns[index.column()]
        value = get(self.items[index.row()])
        if part == "text" and field.datatype != "flag":
            return column.text(value, self._decimal, SHOWN_DIGITS)
        if part == "exact":
            return column.text(value, self._decimal)
        if part == "tick" and field.datatype == "flag":
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if part == "alignment" and field.datatype in ("number", "whole"):
            return _RIGHT
        if part == "colour" and value is not None and (derived or value == field.empty):
            return QColor(theme.current().muted)
        return None

    def cell(self, row: int, at: int) -> Cell:
        """The exact value, for the clipboard."""
        column = self.columns[at]
        value, datatype = column.get(self.items[row]), column.field.datatype
        numeric = datatype == "number" or (datatype == ATTRIBUTE and is_number(value))
        return Cell(column.text(value, decimal_mark()), numeric)

    def enter(self, index: Index, text: str) -> bool:
        """Give a cell what was typed in it. False if that is refused."""
        return False

    def adjusts(self, index: Index, text: str) -> bool:
        """Whether the text, typed in that cell, changes each selected value by what it is."""
        return False


class RecordModel(ListModel):
    """The document's "nodes", "links" or "link_types", editable in place.

    `adjustment_typed` gives the column and the Adjustment, for the view to apply to its selection.
    """

    adjustment_typed = Signal(int, object)

    def __init__(self, document: Document, table_name: str) -> None:
        super().__init__()
        self._document, self.table_name = document, table_name

    def refresh(self) -> None:
        network = self._document.network
        self.present(getattr(network, self.table_name), record_columns(network, self.table_name))

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        if self.columns[index.column()].derived:
            return _PLAIN
        if self.columns[index.column()].field.datatype == "flag":
            return _PLAIN | Qt.ItemFlag.ItemIsUserCheckable
        return _PLAIN | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        return self.enter(index, value)

    def enter(self, index: Index, text: str) -> bool:
        field, name = self.columns[index.column()].field, self.ids[index.row()]
        if text == self.data(index, Role.EditRole):
            return True

        def edit() -> None:
            if change := read_adjustment(field, text, decimal_mark()):
                self.adjustment_typed.emit(index.column(), change)
                return
            changes = {name: {field.name: read_value(field, text, decimal_mark())}}
            try:
                self._document.set_values(f"Set {field.label.lower()}", self.table_name, changes)
            except InputError as error:
                raise with_subtraction_hint(error, text) from None

        return self._document.attempt(edit)

    def adjusts(self, index: Index, text: str) -> bool:
        try:
            return bool(read_adjustment(self.columns[index.column()].field, text, decimal_mark()))
        except InputError:
            return False
