"""The dialog that asks what a network carries, with one short form for each answer."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from netdesigner.diagnostics.assumptions import cautions
from netdesigner.engineering.catalogues import catalogues, has_example_price
from netdesigner.engineering.setup import OWN, PRESETS, default_engineering, has_own_data, set_up
from netdesigner.gui.actions import commit_typing
from netdesigner.gui.dialogs.values import Values, ValuesDialog
from netdesigner.gui.form import FieldForm
from netdesigner.gui.text import plain_label, sentence
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field, all_fields, fields_of
from netdesigner.model.base.units import FLOW_UNITS, LENGTH_UNITS
from netdesigner.model.carriers import CARRIERS, GENERAL, KIND_NAMES, Engineering
from netdesigner.model.carriers.prices import Prices
from netdesigner.model.network import Network
from netdesigner.model.records import COST_FIELDS, Units

_PURPOSES = {kind: carrier.purpose for kind, carrier in CARRIERS.items()} | {
    GENERAL: "Anything else: a link costs its install rate, plus transport, plus congestion.",
}
_WIDTH = 440


def _choice(name: str, label: str, tip: str, choices: dict[str, str]) -> Field:
    return Field(name, label, "choice", tip, choices=tuple(choices.items()))


def _values_of(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields_of(type(record))}


class _Page(QWidget):
    """The form of one kind. `outcome` gives the network and what to say of it, or raises."""

    changed = Signal()

    def __init__(self, network: Network, fields: list[Field], values: dict[str, Any]) -> None:
        super().__init__()
        self.network, self.values = network, values
        self.form = FieldForm(fields, self.set)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.form)

    @property
    def units(self) -> Units:
        return replace(self.network.units, cost=self.network.units.cost or "EUR")

    def set(self, field: Field, value: Any) -> None:
        self.values[field.name] = value
        self.present()

    def present(self) -> None:
        self.form.present(dict(self.values), units=self.units)
        self.changed.emit()

    def outcome(self) -> tuple[Network, list[str]]:
        raise NotImplementedError


class _GeneralPage(_Page):
    def __init__(self, network: Network) -> None:
        network = replace(network, engineering=None)
        fields = [replace(field, symbol="") for field in COST_FIELDS]
        super().__init__(network, fields, _values_of(network.costs))

    def set(self, field: Field, value: Any) -> None:
        self.network = self.network.with_costs(**{field.name: value})
        super().set(field, value)

    def outcome(self) -> tuple[Network, list[str]]:
        return self.network, cautions(self.network)


class _EngineeringPage(_Page):
    def __init__(self, network: Network, kind: str) -> None:
        own = network.engineering if network.kind == kind else None
        self.start: Engineering = own or default_engineering(kind)
        self.carrier, self.prices = CARRIERS[kind], Prices()
        sets = {name: each.title for name, each in catalogues().items() if each.kind == kind}
        keeps = has_own_data(network, kind)
        sets[OWN] = "Keep the network's own" if keeps else "My own, to be added"
        fields = [
            *fields_of(self.carrier.settings),
            _choice("catalogue", "Catalogue", "The types on offer", sets),
        ]
        values = _values_of(self.start) | {
            "catalogue": OWN if keeps else self.carrier.usual_catalogue(self.start)
        }
        for name, label, units in (
            ("length", "Lengths in", LENGTH_UNITS),
            ("flow", "Loads in", FLOW_UNITS),
        ):
            if not getattr(network.units, name):
                fields.append(
                    _choice(name, label, "The network names no unit", {u: u for u in units})
                )
                values[name] = units[0]
        super().__init__(network, fields, values)
        row = QHBoxLayout()
        self.presets = {
            name: QPushButton(name) for name, each in PRESETS.items() if each.kind == kind
        }
        for name, button in self.presets.items():
            button.setToolTip("Fill in the usual values")
            button.clicked.connect(partial(self._use_preset, PRESETS[name]))
        self.helper = QPushButton("&Values from Energy Prices…")
        self.helper.clicked.connect(self._ask_prices)
        for button in (*self.presets.values(), self.helper):
            button.setAutoDefault(False)
            row.addWidget(button, button is self.helper)
        self.column.insertLayout(0, row)

    def set(self, field: Field, value: Any) -> None:
        if field in fields_of(self.carrier.settings):
            with suppress(InputError):  # Two temperatures may only be right together.
                self._follow_catalogue(replace(self.start, **{field.name: value}))
        super().set(field, value)

    def outcome(self) -> tuple[Network, list[str]]:
        said: list[str] = []
        units = {name: self.values[name] for name in ("length", "flow") if name in self.values}
        network = replace(self.network, units=replace(self.network.units, **units))
        network = set_up(network, self._engineering(), self.values["catalogue"], said.append)
        if shipped := catalogues().get(self.values["catalogue"]):
            said.append(shipped.credit)
        return network, said

    def _engineering(self) -> Engineering:
        return replace(self.start, **{name: self.values[name] for name in _values_of(self.start)})

    def _follow_catalogue(self, engineering: Engineering) -> None:
        """Low-voltage cables do not suit 20 kV. A catalogue that the user has made stays."""
        offered, unit = self.network.link_types, self.network.units.length
        shipped = bool(offered) and all(has_example_price(each, unit) for each in offered)
        usual, before = (
            self.carrier.usual_catalogue(engineering),
            self.carrier.usual_catalogue(self.start),
        )
        if usual != before and (shipped or self.values["catalogue"] != OWN):
            self.values["catalogue"] = usual
        self.start = engineering

    def _use_preset(self, preset: Engineering, _checked: bool = False) -> None:
        self._follow_catalogue(replace(preset, extra=self.start.extra))
        self.values |= _values_of(preset)
        self.present()

    def _ask_prices(self) -> None:
        def make(values: Values) -> Prices:
            return Prices(**values)

        fields = list(filter(self.carrier.has_field, all_fields(Prices)))
        start = {field.name: getattr(self.prices, field.name) for field in fields}
        purpose = "Work out what a kilowatt of running losses is worth over the project's life."
        dialog = ValuesDialog(self, "Energy Prices", purpose, fields, start, make, units=self.units)
        if (prices := dialog.run()) is not None:
            self.prices = prices
            self.values |= self.carrier.present_values(prices)
            self.present()


class SetupDialog(QDialog):
    """`network_for(kind)` is the network to set up as that kind. `chosen` gives the new network.

    It opens on the form of `kind`, or on none if that is empty.
    """

    chosen = Signal(object, list)

    def __init__(self, parent: QWidget, network_for: Callable[[str], Network], kind: str) -> None:
        super().__init__(parent)
        self.setWindowTitle("Set Up the Project")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._page_of = cache(partial(self._make_page, network_for))
        self.page: _Page | None = None
        self.purpose, self.notes = plain_label(wrap=True), plain_label(role="muted", wrap=True)
        self.error = plain_label(role="error", wrap=True)
        self.kinds = {name: QPushButton(f"&{text}") for name, text in KIND_NAMES.items()}
        row, group = QHBoxLayout(), QButtonGroup(self)
        for name, button in self.kinds.items():
            button.setProperty("role", "choice")
            button.setCheckable(True)
            button.setAutoDefault(False)
            button.toggled.connect(partial(self._show_kind, name))
            group.addButton(button)
            row.addWidget(button)
        standard = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._column = column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(8)
        column.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        column.addWidget(plain_label("What does the network carry?", "heading"))
        column.addLayout(row)
        for label in (self.purpose, self.notes, self.error):
            label.setFixedWidth(_WIDTH)
            column.addWidget(label)
        column.addWidget(buttons)
        self._ok = buttons.button(standard.Ok)
        self._ok.setEnabled(False)
        self._say([], "")
        self.purpose.setText("The answer decides which figures you are asked for.")
        if kind in self.kinds:
            self.kinds[kind].setChecked(True)

    def showEvent(self, event: QShowEvent) -> None:
        """It grows downward with its form, so it starts near the top of the window."""
        super().showEvent(event)
        if (parent := self.parentWidget()) is not None:
            frame = parent.frameGeometry()
            self.move(frame.center().x() - self.width() // 2, frame.top() + 90)

    def accept(self) -> None:
        commit_typing()
        if self.page and not self.page.form.error.isVisible() and (outcome := self._preview()):
            self.chosen.emit(*outcome)
            super().accept()

    def _make_page(self, network_for: Callable[[str], Network], kind: str) -> _Page:
        network = network_for(kind)
        page = _GeneralPage(network) if kind == GENERAL else _EngineeringPage(network, kind)
        page.changed.connect(self._preview)
        self._column.insertWidget(self._column.indexOf(self.notes), page)
        return page

    def _show_kind(self, kind: str, checked: bool) -> None:
        if not checked:
            return
        if self.page is not None:
            self.page.hide()
        self.purpose.setText(_PURPOSES[kind])
        self._ok.setEnabled(True)
        try:
            self.page = self._page_of(kind)
        except InputError as error:
            self.page = None
            self._say([], str(error))
        else:
            self.page.show()
            self.page.present()

    def _preview(self) -> tuple[Network, list[str]] | None:
        try:
            outcome = self.page.outcome() if self.page else None
        except InputError as error:
            self._say([], str(error))
            return None
        self._say(outcome[1] if outcome else [], "")
        return outcome

    def _say(self, notes: list[str], error: str) -> None:
        for label, text in ((self.notes, " ".join(notes)), (self.error, error and sentence(error))):
            label.setText(text)
            label.setVisible(bool(text))
