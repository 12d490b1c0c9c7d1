"""A dialog that asks for a few values, and stays open until they can be used."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from netdesigner.gui.actions import commit_typing
from netdesigner.gui.form import FieldForm
from netdesigner.gui.text import plain_label, sentence
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.records import Units

Values = Mapping[str, Any]


class ValuesDialog(QDialog):
    """`make(values)` gives the `outcome`, or raises InputError. `unused(values)` names the fields
    that do not apply."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        purpose: str,
        fields: Sequence[Field],
        values: Values,
        make: Callable[[Values], Any],
        unused: Callable[[Values], set[str]] = lambda values: set(),
        units: Units | None = None,
    ) -> None:
        super().__init__(parent)
        self.values, self._make, self._unused = dict(values), make, unused
        self.outcome: Any = None
        self._units = units
        self.form = FieldForm(fields, self._set)
        self.error = plain_label(role="error", wrap=True)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(8)
        for widget in (plain_label(purpose, wrap=True), self.form, self.error, buttons):
            column.addWidget(widget)
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        self._present()

    def run(self) -> Any:
        """The outcome, or None if the user cancels."""
        self.exec()
        self.deleteLater()
        return self.outcome

    def accept(self) -> None:
        commit_typing()
        if self.form.error.isVisible():
            return
        try:
            self.outcome = self._make(self.values)
        except InputError as error:
            self.error.setText(sentence(str(error)))
        else:
            super().accept()

    def _set(self, field: Field, value: Any) -> None:
        self.values[field.name] = value
        self._present()

    def _present(self) -> None:
        self.error.clear()
        self.form.present(dict(self.values), units=self._units)
        unused = self._unused(self.values)
        for name, editor in self.form.editors.items():
            editor.setEnabled(name not in unused)
