"""The Peak Loads dialog: peaks from yearly energy or from load classes, for some or all nodes."""

from collections.abc import Sequence

from PySide6.QtWidgets import (
    QButtonGroup,
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QRadioButton,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from netdesigner.editing.loads import load_cautions, peaks_from_yearly_demands
from netdesigner.gui.dialogs.loads_pages import ClassesPage, EnergyPage, FixedPage, Page, Unfinished
from netdesigner.gui.text import counted, number, plain_label, sentence
from netdesigner.model.base.errors import InputError
from netdesigner.model.demand.peaks import known_classes
from netdesigner.model.loads import NO_LOAD, load_of
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_CLASSES

_NEEDS_PROJECT = "Load classes are for electricity or heat. Set the network up as a project first"


class LoadsDialog(QDialog):
    """`outcome` is the network that OK would give, or None while something is amiss."""

    def __init__(self, parent: QWidget, network: Network, names: Sequence[str]) -> None:
        super().__init__(parent)
        self._before, self._names = network, names
        self._assumed: list[str] = []
        network = peaks_from_yearly_demands(network, self._assumed.append)
        nodes = [network.node(name) for name in names]
        self.energy, self.classes = EnergyPage(network, nodes), ClassesPage(network, nodes)
        self.outcome: Network | None = None
        self._pages, self.ways, row = QStackedWidget(), QButtonGroup(self), QHBoxLayout()
        for text, page in (
            ("From yearly &energy", self.energy),
            ("From load &classes", self.classes),
            ("&Fixed as they are", FixedPage(network, nodes)),
        ):
            self.ways.addButton(button := QRadioButton(text), self._pages.addWidget(page))
            page.changed.connect(self._preview)
            row.addWidget(button)
        row.addStretch()
        by_energy, by_classes, fixed = self.ways.buttons()
        fixed.setVisible(any(node.peak_from for node in nodes))
        if not known_classes(network.peaks, network.kind):
            by_classes.setEnabled(False)
            by_classes.setToolTip(_NEEDS_PROJECT)
        is_classed = all(n.energy is None or n.peak_from == FROM_CLASSES for n in nodes)
        self.ways.idToggled.connect(self._turn)
        self.total = plain_label(role="heading", wrap=True)
        self.cautions = plain_label(role="warning", wrap=True)
        self.error = plain_label(role="error", wrap=True)
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Ok | standard.Cancel)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        rule = QFrame(frameShape=QFrame.Shape.HLine, frameShadow=QFrame.Shadow.Sunken)
        which = f"node {names[0][:40]}" if len(names) == 1 else counted(len(names), "consumer")
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        column.setSpacing(8)
        column.addWidget(plain_label(f"Peak load of {which}", "heading"))
        column.addLayout(row)
        column.addWidget(self._pages, 1)
        for widget in (rule, self.total, self.cautions, self.error, self.buttons):
            column.addWidget(widget)
        self.setWindowTitle("Peak Loads")
        self.resize(620, 480)
        (by_classes if is_classed and by_classes.isEnabled() else by_energy).setChecked(True)

    def run(self) -> Network | None:
        """The new network, or None if the user cancels."""
        is_accepted = self.exec() == QDialog.DialogCode.Accepted
        self.deleteLater()
        return self.outcome if is_accepted else None

    def accept(self) -> None:
        if self.outcome is not None:
            super().accept()

    def _turn(self, at: int, is_chosen: bool) -> None:
        if is_chosen:
            self._pages.setCurrentIndex(at)
            self._preview()

    def _preview(self) -> None:
        page = self._pages.currentWidget()
        assert isinstance(page, Page)
        fault, prompt, cautions = "", "", []
        try:
            self.outcome = page.outcome()
            cautions = load_cautions(self.outcome)
        except Unfinished as error:
            self.outcome, prompt = None, sentence(str(error))
        except InputError as error:
            self.outcome, fault = None, sentence(str(error))
        self.total.setText(self._totals(self.outcome) if self.outcome else prompt)
        self.cautions.setText("\n".join([*self._assumed, *cautions]))
        self.error.setText(fault)
        for label in (self.total, self.cautions, self.error):
            label.setVisible(bool(label.text()))
        self.buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(bool(self.outcome))

    def _totals(self, network: Network) -> str:
        unit = network.units.flow
        load = sum((load_of(network, network.node(name)) for name in self._names), NO_LOAD)
        before = sum(self._before.node(name).demand for name in self._names)
        text = f"Sum of peaks {number(load.demand, 5, unit)}"
        if before and abs(load.demand - before) > 1e-9 * before and unit == self._before.units.flow:
            text += f" (now {number(before, 5, unit)})"
        text += f", of {counted(load.customers, 'customer')}."
        if network.diversity is not None:
            text += f" After diversity {number(load.design_flow, 5, unit)}."
        return text
