"""The import dialog's list of the classes of streets and buildings that the files hold."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTreeWidget, QTreeWidgetItem

from netdesigner.formats.imports.columns.classes import CONSUMER, ROUTE, FeatureClass
from netdesigner.gui.text import decimal_mark, tooltip
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_number

_NAME, _COUNT, _VALUE = range(3)
# By whether they are lines: the group's title, its column of values, and what that means.
_GROUPS = {
    True: ("Routes", "Factor", "Multiplies the cost of building along this class"),
    False: ("Consumers", "W/m²", "Peak demand for each m² of floor, for buildings of this class"),
}
_MOST_CLASSES = 300


class ClassPanel(QTreeWidget):
    """Each class has a tick, and a cost factor or a demand for its floor area."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__(columnCount=3)
        self.setHeaderHidden(True)
        self.setIndentation(0)
        self.setViewportMargins(6, 0, 0, 0)
        self.setAccessibleName("Classes of feature")
        self.items: dict[tuple[str, bool], QTreeWidgetItem] = {}
        self._ticks: dict[str, bool] = {}
        self._typed: dict[tuple[str, bool], str] = {}
        header = self.header()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(_NAME, QHeaderView.ResizeMode.Stretch)
        header.setSectionResizeMode(_COUNT, QHeaderView.ResizeMode.ResizeToContents)
        header.resizeSection(_VALUE, 54)
        self.setEditTriggers(QTreeWidget.EditTrigger.NoEditTriggers)
        self.itemClicked.connect(self._edit)
        self.itemActivated.connect(lambda item: self._edit(item))
        self.itemChanged.connect(self._item_changed)

    def show_classes(self, classes: Sequence[FeatureClass]) -> None:
        found: dict[tuple[str, bool], FeatureClass] = {}
        for each in classes:
            before = found.get(key := (each.name, each.lines))
            found[key] = each._replace(size=each.size + (before.size if before else 0))
        if found.keys() == self.items.keys():  # Leave the list as it is under the user's hand.
            return
        with QSignalBlocker(self):
            self.clear()
            self.items = {}
            for lines, (title, unit, tip) in _GROUPS.items():
                members = [each for each in found.values() if each.lines == lines]
                members.sort(key=lambda each: (not each.ticked, -each.size))
                if members:
                    self._add_heading(title, unit, tip)
                for each in members[:_MOST_CLASSES]:
                    self._add(each, tip)

    def _add_heading(self, title: str, unit: str, tip: str) -> None:
        item = QTreeWidgetItem(self, [title, "", unit])
        item.setFlags(Qt.ItemFlag.ItemIsEnabled)
        item.setSizeHint(_NAME, QSize(0, self.fontMetrics().height() + 16))
        item.setToolTip(_VALUE, tip)
        item.setTextAlignment(_VALUE, Qt.AlignmentFlag.AlignCenter)
        bold = item.font(_NAME)
        bold.setBold(True)
        for column in (_NAME, _VALUE):
            item.setFont(column, bold)

    def _add(self, each: FeatureClass, tip: str) -> None:
        key, _, value = each.name.partition("=")
        label = f"{key}: {value}" if value else "anything else"
        if key == (ROUTE if each.lines else CONSUMER):
            label = "building" if value == "yes" else value
        typed = self._typed.get((each.name, each.lines)) or _blank(each.lines)
        item = QTreeWidgetItem(self, [label.replace("_", " "), f"{each.size:,}", typed])
        self.items[each.name, each.lines] = item
        item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        item.setCheckState(_NAME, Qt.CheckState.Checked if each.ticked else Qt.CheckState.Unchecked)
        item.setSizeHint(_NAME, QSize(0, self.fontMetrics().height() + 10))
        item.setToolTip(_NAME, tooltip(each.name))
        item.setToolTip(_VALUE, f"{tip}. Click to change it.")
        item.setTextAlignment(_COUNT, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        item.setTextAlignment(_VALUE, Qt.AlignmentFlag.AlignCenter)
        item.setForeground(_COUNT, self.palette().placeholderText())
        item.setForeground(_VALUE, self.palette().link())

    def _edit(self, item: QTreeWidgetItem, column: int = _VALUE) -> None:
        if column == _VALUE and item.flags() & Qt.ItemFlag.ItemIsEditable:
            self.editItem(item, _VALUE)

    def _item_changed(self, item: QTreeWidgetItem, column: int) -> None:
        name, lines = next(key for key, other in self.items.items() if other is item)
        if column == _NAME:
            self._ticks[name] = item.checkState(_NAME) == Qt.CheckState.Checked
        else:
            text = item.text(_VALUE).strip()
            self._typed[name, lines] = "" if text == _blank(lines) else text
            with QSignalBlocker(self):
                item.setText(_VALUE, text or _blank(lines))
        self.changed.emit()

    def values(self) -> dict[str, Any]:
        """Keywords of ImportOptions. A number that cannot be read raises InputError."""
        numbers: dict[bool, dict[str, float]] = {True: {}, False: {}}
        for (name, lines), text in self._typed.items():
            try:
                numbers[lines] |= {name: read_number(text, decimal_mark())} if text else {}
            except InputError as error:
                raise InputError(f"the value for {name}: {error}") from None
        return {
            "classes": dict(self._ticks),
            "cost_factors": numbers[True],
            "area_demands": numbers[False],
        }


def _blank(lines: bool) -> str:
    return "1" if lines else "–"
