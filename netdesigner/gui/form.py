"""A form for a list of fields. A refused value says why, and leaves the old one."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QGridLayout,
    QLabel,
    QLineEdit,
    QMenu,
    QPushButton,
    QSizePolicy,
    QWidget,
)

from netdesigner.gui.text import decimal_mark, menu_text, plain_label, sentence, tooltip
from netdesigner.model.base.adjustments import read_adjustment, with_subtraction_hint
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.base.typed_text import read_value, value_text
from netdesigner.model.records import Units

# Stands for a field whose value differs among the items that are edited together.
MIXED: Any = object()
_SHOWN_DIGITS = 9


class ValueBox(QLineEdit):
    """`committed` follows Enter or leaving the box, after typing; Escape takes it back."""

    committed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setMaxLength(1 << 24)
        self._shown = ""
        self.editingFinished.connect(self.commit)

    def present(self, text: str) -> None:
        if text != self._shown or not self.isModified():
            self._shown = text
            self.restore()

    def restore(self) -> None:
        if self.text() != self._shown:
            self.setText(self._shown)
            self.setCursorPosition(0)
        self.setModified(False)

    def commit(self) -> None:
        if self.isModified():
            self.setModified(False)
            self.committed.emit(self.text())
            self.restore()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.isModified():
            self.restore()
        else:
            super().keyPressEvent(event)


class TypesButton(QPushButton):
    """A menu of the catalogue, with a tick at each allowed type."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.catalogue: Sequence[str] = ()
        self.allowed: tuple[str, ...] | None = None
        self.choices = QMenu(self)
        self.choices.aboutToShow.connect(self.fill_menu)
        self.setMenu(self.choices)

    def fill_menu(self) -> None:
        self.choices.clear()
        self.choices.addAction("Allow all", lambda: self.chosen.emit(None))
        self.choices.addSeparator()
        for name in self.catalogue:
            action = self.choices.addAction(menu_text(name), partial(self._toggle, name))
            action.setCheckable(True)
            action.setChecked(self.allowed is None or name in self.allowed)

    def _toggle(self, name: str) -> None:
        allowed = set(self.catalogue if self.allowed is None else self.allowed) ^ {name}
        kept = tuple(other for other in self.catalogue if other in allowed)
        self.chosen.emit(None if len(kept) == len(self.catalogue) else kept)


class TypeBox(QComboBox):
    """One type of the catalogue, or none. `chosen` gives its id, or None."""

    chosen = Signal(object)

    def __init__(self, blank: str) -> None:
        super().__init__(placeholderText="mixed")
        self._blank, self._names = blank, list[str | None]()
        self.activated.connect(lambda at: self.chosen.emit(self._names[at]))

    def offer(self, names: Iterable[str]) -> None:
        if (offered := [None, *names]) != self._names:
            self._names = offered
            self.clear()
            self.addItems([name or self._blank for name in offered])

    def present(self, value: object) -> None:
        self.setCurrentIndex(next((at for at, k in enumerate(self._names) if k == value), -1))


class FieldForm(QWidget):
    """`apply(field, value)` takes a new value, or raises InputError.

    In a form of records, which has an id, text such as +11 gives an Adjustment as the value.
    With `across`, the fields stand side by side under their labels.
    """

    def __init__(
        self,
        fields: Sequence[Field],
        apply: Callable[[Field, Any], object],
        *,
        across: bool = False,
    ) -> None:
        super().__init__()
        self.fields, self._apply = fields, apply
        self._adjusts = any(field.name == "id" for field in fields)
        self.editors: dict[str, Any] = {}
        self._labels: dict[str, QLabel] = {}
        self._values: Mapping[str, Any] = {}
        self.error = plain_label(role="error", wrap=True)
        self.error.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self._grid = grid = QGridLayout(self)
        self._across, self._row_height = across, self.fontMetrics().height() + 11
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(8)
        grid.setVerticalSpacing(2 if across else 0)
        for at, field in enumerate(fields):
            self.editors[field.name] = editor = self._editor(field)
            editor.setToolTip(tooltip(field.tip))
            editor.setAccessibleName(field.label)
            editor.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            editor.setMinimumWidth(60)
            if field.datatype == "flag":
                grid.addWidget(editor, 2 * at, 0, 1, 2)
            elif field.name == "name":
                grid.addWidget(editor, 2 * at, 0, 1, 2)  # A title needs the whole width.
            else:
                self._labels[field.name] = label = plain_label(title_of(field), "muted")
                label.setToolTip(editor.toolTip())
                grid.addWidget(label, *((0, at) if across else (2 * at, 0)))
                grid.addWidget(editor, *((1, at) if across else (2 * at, 1)))
            if across:
                grid.setColumnStretch(at, 1)
            else:
                grid.setRowMinimumHeight(2 * at, self._row_height)
        if not across:
            # Forms that stand above one another then share their columns.
            grid.setColumnMinimumWidth(0, self.fontMetrics().horizontalAdvance("Max branches  "))
        grid.setColumnStretch(1, 1)
        grid.addWidget(self.error, 2, 0, 1, -1)
        self.error.hide()

    def present(
        self,
        values: Mapping[str, Any],
        hints: Mapping[str, str] | None = None,
        units: Units | None = None,
    ) -> None:
        """`hints` say what an empty box means, where there is more to say than its `blank`."""
        if values != self._values:
            self.error.hide()
        self._values = values
        for field in self.fields:
            editor, value = self.editors[field.name], values[field.name]
            mixed = value is MIXED
            text = "" if mixed else value_text(field, value, decimal_mark(), _SHOWN_DIGITS)
            if field.datatype == "flag":
                state = Qt.CheckState.Checked if value is True else Qt.CheckState.Unchecked
                editor.setCheckState(Qt.CheckState.PartiallyChecked if mixed else state)
            elif field.datatype == "choice":
                choices = [choice for choice, _ in field.choices]
                editor.setCurrentIndex(-1 if mixed else choices.index(value))
            elif field.datatype == "type":
                editor.present(value)
            elif field.datatype == "types":
                editor.allowed = None if mixed else value
                label = "mixed" if mixed else text or "all"
                width = max(editor.width() - 40, 60)
                short = editor.fontMetrics().elidedText(label, Qt.TextElideMode.ElideRight, width)
                editor.setText(menu_text(short))
            else:
                hint = (hints or {}).get(field.name, field.blank or "")
                editor.setPlaceholderText("mixed" if mixed else hint)
                editor.present(text)
            if field.unit or field.fixed_unit:
                self._labels[field.name].setText(title_of(field, units))

    def show_only(self, names: Collection[str]) -> None:
        """Hide the rows of the other fields, which do not apply."""
        for at, field in enumerate(self.fields):
            editor, shown = self.editors[field.name], field.name in names
            if editor.isHidden() == shown:
                editor.setVisible(shown)
                self._labels.get(field.name, editor).setVisible(shown)
            if not self._across:
                self._grid.setRowMinimumHeight(2 * at, self._row_height * shown)

    def focus(self, name: str) -> None:
        self.editors[name].setFocus()
        self.editors[name].selectAll()

    def _editor(self, field: Field) -> QWidget:
        take = partial(self._take, field)
        if field.datatype == "flag":
            box = QCheckBox(field.label)
            box.clicked.connect(lambda: take(lambda: self._values[field.name] is not True))
            return box
        if field.datatype == "choice":
            combo = QComboBox(placeholderText="mixed")
            combo.addItems([label for _, label in field.choices])
            combo.activated.connect(lambda at: take(lambda: field.choices[at][0]))
            return combo
        if field.datatype == "type":
            one = TypeBox(field.blank or "")
            one.chosen.connect(lambda name: take(lambda: name))
            return one
        if field.datatype == "types":
            button = TypesButton()
            button.chosen.connect(lambda types: take(lambda: types))
            return button
        line = ValueBox()
        line.committed.connect(lambda text: take(partial(self._read, field, text), text))
        return line

    def _read(self, field: Field, text: str) -> Any:
        change = read_adjustment(field, text, decimal_mark()) if self._adjusts else None
        return change or read_value(field, text, decimal_mark())

    def _take(self, field: Field, read: Callable[[], Any], typed: str = "") -> None:
        self.error.hide()
        try:
            self._apply(field, read())
        except InputError as error:
            self.present(self._values)
            cause = with_subtraction_hint(error, typed) if self._adjusts else error
            self.error.setText(sentence(str(cause)))
            if not self._across:
                self._grid.addWidget(self.error, 2 * self.fields.index(field) + 1, 0, 1, 2)
            self.error.show()


def title_of(field: Field, units: Units | None = None) -> str:
    unit = field.unit_in(units or Units())[:12]
    return " ".join(filter(None, (field.label, field.symbol, unit and f"({unit})")))
