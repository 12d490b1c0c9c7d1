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
from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.editing.loads import demands_are_energy
from netdesigner.engineering.catalogues import catalogues, has_example_price
from netdesigner.engineering.setup import (
    OWN,
    PRESETS,
    default_engineering,
    has_own_data,
    must_ask_about_peaks,
    set_up,
    starting_diversity,
)
from netdesigner.gui.actions import commit_typing
from netdesigner.gui.dialogs.diversity import DiversityForm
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
_WIDTH, _WIDEST = 440, 860


def _choice(name: str, label: str, tip: str, choices: dict[str, str]) -> Field:
    return Field(name, label, "choice", tip, choices=tuple(choices.items()))


def _values_of(record: Any) -> dict[str, Any]:
    return {field.name: getattr(record, field.name) for field in fields_of(type(record))}


class _Page(QWidget):
    """The form of one kind. `outcome` gives the network and what to say of it, or raises.

    `diversity` is the form that stands beside it, if it has one.
    """

    changed = Signal()

    def __init__(self, network: Network, fields: list[Field], values: dict[str, Any]) -> None:
        super().__init__()
        self.network, self.values = network, values
        self.form = FieldForm(fields, self.set)
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.addWidget(self.form)
        self.diversity: DiversityForm | None = None

    def add_diversity(self, form: DiversityForm) -> None:
        self.diversity = form
        form.changed.connect(self.changed)

    def with_diversity(self, network: Network) -> Network:
        if self.diversity is None:
            return network
        return replace(network, diversity=self.diversity.diversity)

    @property
    def is_refusing(self) -> bool:
        """Whether a value that was just typed has been refused."""
        forms = (self.form, *([self.diversity.figures] if self.diversity else []))
        return any(form.error.isVisible() for form in forms)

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
        self.more = QPushButton("&Diversity of Demand…")
        self.more.setToolTip("Size for customers who do not all peak at once")
        self.more.setAutoDefault(False)
        self.more.clicked.connect(self._offer_diversity)
        self.column.addWidget(self.more)
        if network.diversity is not None:
            self._offer_diversity()

    def _offer_diversity(self) -> None:
        self.more.hide()
        self.add_diversity(DiversityForm(GENERAL, self.network.diversity))
        self.changed.emit()

    def set(self, field: Field, value: Any) -> None:
        self.network = self.network.with_costs(**{field.name: value})
        super().set(field, value)

    def outcome(self) -> tuple[Network, list[str]]:
        network = self.with_diversity(self.network)
        return network, cautions(network)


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
            if not getattr(network.units, name) and not (
                name == "flow" and demands_are_energy(network)
            ):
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
        start, asks = starting_diversity(network, kind), must_ask_about_peaks(network, kind)
        self.add_diversity(DiversityForm(kind, start, asks=asks))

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
        network = self.with_diversity(network)
        return network, said + [doubt.sentence for doubt in diversity_doubts(network)]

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
        whole, self._columns = QVBoxLayout(self), QHBoxLayout()
        whole.setContentsMargins(16, 14, 16, 14)
        whole.setSpacing(8)
        whole.setSizeConstraint(QLayout.SizeConstraint.SetFixedSize)
        self._column = column = QVBoxLayout()
        column.setSpacing(8)
        self._columns.setSpacing(24)
        self._columns.addLayout(column)
        whole.addLayout(self._columns)
        column.addWidget(plain_label("What does the network carry?", "heading"))
        column.addLayout(row)
        for label in (self.purpose, self.notes, self.error):
            label.setFixedWidth(_WIDTH)
            column.addWidget(label)
        column.addStretch()
        whole.addWidget(buttons)
        self._ok = buttons.button(standard.Ok)
        self._ok.setEnabled(False)
        self._say([], "")
        self.purpose.setText("The answer decides which figures you are asked for.")
        if kind in self.kinds:
            self.kinds[kind].setChecked(True)

    def showEvent(self, event: QShowEvent) -> None:
        """It grows down and to the right with its forms, so it starts where they will fit."""
        super().showEvent(event)
        if (parent := self.parentWidget()) is not None:
            frame = parent.frameGeometry()
            self.move(max(0, frame.center().x() - _WIDEST // 2), frame.top() + 50)

    def accept(self) -> None:
        commit_typing()
        if not self.page or self.page.is_refusing or not (outcome := self._preview()):
            return
        if (form := self.page.diversity) is not None and not form.answered:
            self._say([self.notes.text()], "say what the loads are: own peaks, or after diversity")
            return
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
            if self.page.diversity is not None:
                self.page.diversity.hide()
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
            self._show_diversity(None)
            self._say([], str(error))
            return None
        self._show_diversity(outcome and outcome[0])
        # The form of diversity shows its own doubts.
        shown = self.page.diversity if self.page and outcome else None
        doubts = [k.sentence for k in diversity_doubts(outcome[0])] if shown and outcome else []
        self._say([note for note in (outcome[1] if outcome else []) if note not in doubts], "")
        return outcome

    def _show_diversity(self, network: Network | None) -> None:
        if self.page is not None and (form := self.page.diversity) is not None:
            if self._columns.indexOf(form) < 0:
                self._columns.addWidget(form)
            form.present(network or self.page.network)
            form.show()

    def _say(self, notes: list[str], error: str) -> None:
        for label, text in ((self.notes, " ".join(notes)), (self.error, error and sentence(error))):
            label.setText(text)
            label.setVisible(bool(text))
