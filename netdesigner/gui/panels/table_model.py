"""Table models that sort and filter in Python lists, which is quick at any size."""

from collections.abc import Callable, Sequence
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from netdesigner.engineering.catalogues import has_example_price
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.form import title_of
from netdesigner.gui.text import decimal_mark, tooltip
from netdesigner.model.blocks import Cell
from netdesigner.model.fields import Field
from netdesigner.model.language import columns_in, derived_rates
from netdesigner.model.network import Network
from netdesigner.model.records import LinkType
from netdesigner.model.typed_text import read_value, value_text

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
_DIGITS = "0123456789"


class Column(NamedTuple):
    field: Field
    get: Callable[[Any], Any]
    title: str
    derived: bool = False


def _sort_key(value: Any) -> tuple[Any, ...]:
    """Empty cells last, and L2 before L10."""
    if isinstance(value, str):
        stem = value.rstrip(_DIGITS)
        return False, stem.casefold(), len(value), value
    return (True,) if value is None else (False, value)


class ListModel(QAbstractTableModel):
    """Read-only rows. Each item has an `id`."""

    rows_replaced = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.columns: Sequence[Column] = ()
        self.items: Sequence[Any] = ()
        self.ids: list[str] = []
        self.every: Sequence[Any] = ()
        self._decimal = "."
        self._words: list[str] = []
        self._order = (-1, Qt.SortOrder.AscendingOrder)

    def present(self, items: Sequence[Any], columns: Sequence[Column]) -> None:
        self.every, self._decimal = items, decimal_mark()
        if self._words:
            searched = [
                c.get for c in columns if c.field.kind == "text" or c.field.name == "status"
            ]
            texts = [map(str, map(get, items)) for get in searched]
            lines = list(map(str.casefold, map(" ".join, zip(*texts, strict=True))))
            rows = list(zip(items, lines, strict=True))
            for word in self._words:
                rows = [row for row in rows if word in row[1]]
            items = [item for item, _ in rows]
        at, order = self._order
        if 0 <= at < len(columns):
            get, descending = columns[at].get, order == Qt.SortOrder.DescendingOrder
            items = sorted(items, key=lambda item: _sort_key(get(item)), reverse=descending)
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
        self._words = text.casefold().split()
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
            return _RIGHT if field.kind in ("number", "whole") else _LEFT
        if role == Role.ToolTipRole:
            return tooltip(field.tip) if field.tip else None
        if section == self._order[0]:
            title += " ↑" if self._order[1] == Qt.SortOrder.AscendingOrder else " ↓"
        return title if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (part := _PARTS.get(role)) is None:
            return None
        field, get, _, derived = self.columns[index.column()]
        value = get(self.items[index.row()])
        if part == "text" and field.kind != "flag":
            return value_text(field, value, self._decimal, 7)
        if part == "exact":
            return value_text(field, value, self._decimal)
        if part == "tick" and field.kind == "flag":
            return Qt.CheckState.Checked if value else Qt.CheckState.Unchecked
        if part == "alignment" and field.kind in ("number", "whole"):
            return _RIGHT
        if part == "colour" and value is not None and (derived or value == field.empty):
            return QColor(theme.current().muted)
        return None

    def cell(self, row: int, column: int) -> Cell:
        """The exact value, for the clipboard."""
        field, get, *_ = self.columns[column]
        return Cell(value_text(field, get(self.items[row]), decimal_mark()), field.kind == "number")


def _derived_columns(network: Network) -> list[Column]:
    """What follows from a link type's engineering data, to read but not to edit."""

    def origin(kind: LinkType) -> str:
        return "an example" if has_example_price(kind, network.units.length) else ""

    columns = []
    for rate in derived_rates(network):
        field = Field(f"derived {rate.name}", rate.label, "number", rate.tip)
        title = f"{rate.label} ({rate.unit})" if rate.unit else rate.label
        columns.append(Column(field, partial(rate.of, network), title, derived=True))
    if columns and any(map(origin, network.link_types)):
        field = Field("origin", "Price is", "text", "Replace an example with your own price")
        columns.append(Column(field, origin, field.label, derived=True))
    return columns


class RecordModel(ListModel):
    """The document's "nodes", "links" or "link_types", editable in place."""

    def __init__(self, document: Document, kind: str) -> None:
        super().__init__()
        self._document, self.kind = document, kind

    def refresh(self) -> None:
        network = self._document.network
        columns = [
            Column(field, attrgetter(field.name), title_of(field, network.units))
            for field in columns_in(network.kind, self.kind)
            if field.kind != "types" or network.link_types
        ]
        if self.kind == "link_types":
            columns += _derived_columns(network)
        self.present(getattr(network, self.kind), columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        if not index.isValid():
            return Qt.ItemFlag.NoItemFlags
        if self.columns[index.column()].derived:
            return _PLAIN
        if self.columns[index.column()].field.kind == "flag":
            return _PLAIN | Qt.ItemFlag.ItemIsUserCheckable
        return _PLAIN | Qt.ItemFlag.ItemIsEditable

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        field, name = self.columns[index.column()].field, self.ids[index.row()]
        if role == Role.CheckStateRole:
            value = "yes" if Qt.CheckState(value) == Qt.CheckState.Checked else "no"
        if value == self.data(index, Role.EditRole):
            return False

        def edit() -> None:
            changes = {name: {field.name: read_value(field, value, decimal_mark())}}
            self._document.set_values(f"Set {field.label.lower()}", self.kind, changes)

        return self._document.attempt(edit)
