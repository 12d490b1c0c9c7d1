"""The pages of the Peak Loads dialog. Each makes the network that its controls describe."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QFrame,
    QGridLayout,
    QLineEdit,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from netdesigner.editing import edits, loads
from netdesigner.gui.controls import choice
from netdesigner.gui.text import counted, decimal_mark, number, plain_label
from netdesigner.model.base.attributes import attribute_keys, attribute_text
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import number_text, read_number
from netdesigner.model.demand.load_classes import (
    basis_of,
    class_called,
    counts_text,
    is_dwelling,
    read_counts,
)
from netdesigner.model.demand.peaks import (
    ASSUMED_HOURS,
    BY_HOURS,
    BY_THERMOS,
    THERMOS_KW,
    THERMOS_KW_PER_KWH,
    Peaks,
    known_classes,
)
from netdesigner.model.demand.typical import class_key, typical_hours
from netdesigner.model.network import Network
from netdesigner.model.records import DEMAND_FROM, FROM_CLASSES, FROM_ENERGY, ROUGH_ESTIMATES, Node

_BY_CLASS = "class"
_RULES = {
    BY_HOURS: "Full-load hours, the same for all",
    _BY_CLASS: "Full-load hours, by class of building",
    BY_THERMOS: "THERMOS's formula",
}
# An attribute with more values than this is a name or a figure, and no class.
_MOST_CLASSES = 60
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class Unfinished(InputError):
    """Nothing is wrong with a page, but it has yet to be filled in."""


class Page(QWidget):
    """`nodes` are those that the dialog is for."""

    changed = Signal()

    def __init__(self, network: Network, nodes: Sequence[Node]) -> None:
        super().__init__()
        self._network, self._nodes, self._peaks = network, nodes, network.peaks or Peaks()

    def outcome(self) -> Network:
        """The network as this page would leave it. Raises InputError."""
        raise NotImplementedError

    def _box(self, name: str, value: float | None, blank: str = "") -> QLineEdit:
        box = QLineEdit("" if value is None else number_text(value, decimal_mark()))
        box.setAccessibleName(name)
        box.setPlaceholderText(blank)
        box.textChanged.connect(self.changed)
        return box


def _typed(box: QLineEdit) -> float | None:
    try:
        return read_number(box.text(), decimal_mark()) if box.text().strip() else None
    except InputError as error:
        raise InputError(f"{box.accessibleName()}: {error}") from None


def _table(headers: Sequence[str], rows: Sequence[Sequence[str | QWidget]]) -> QWidget:
    """Rows of labels and boxes. The first column and the last are text, and the others figures."""
    table = QWidget()
    grid = QGridLayout(table)
    grid.setContentsMargins(0, 4, 4, 0)
    grid.setHorizontalSpacing(12)
    grid.setVerticalSpacing(3)
    last = len(headers) - 1
    for down, row in enumerate((headers, *rows)):
        for across, cell in enumerate(row):
            role = "muted" if not down or across == last else ""
            widget: Any = plain_label(cell, role) if isinstance(cell, str) else cell
            if 0 < across < last:
                widget.setAlignment(_RIGHT)
            if not isinstance(cell, str):
                widget.setFixedWidth(table.fontMetrics().horizontalAdvance("0") * 10)
            grid.addWidget(widget, down, across)
    grid.setColumnStretch(last, 1)
    grid.setRowStretch(len(rows) + 1, 1)
    return table


def _scroller() -> QScrollArea:
    scroller = QScrollArea(widgetResizable=True)
    scroller.setFrameShape(QFrame.Shape.NoFrame)
    scroller.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    return scroller


class EnergyPage(Page):
    def __init__(self, network: Network, nodes: Sequence[Node]) -> None:
        super().__init__(network, nodes)
        peaks, energies = self._peaks, {node.energy for node in nodes}
        shared = next(iter(energies)) if len(energies) == 1 else None
        self.energy = self._box("Yearly energy", shared, "each its own" * any(energies))
        self.rule = choice("Rule")
        self._attributes = self._class_attributes()
        for key, text in _RULES.items():
            if key != _BY_CLASS or self._attributes:
                self.rule.addItem(text, key)
        by_class = peaks.peak_rule == BY_HOURS and peaks.hours_by
        self.rule.setCurrentIndex(self.rule.findData(_BY_CLASS if by_class else peaks.peak_rule))
        self.hours = self._box(
            "Full-load hours", peaks.full_load_hours, f"{ASSUMED_HOURS:g}, assumed"
        )
        self.attribute = choice("Attribute", self._attributes)
        self.attribute.setCurrentText(peaks.hours_by)
        self.class_boxes: dict[str, QLineEdit] = {}
        self._classes, self._note = _scroller(), plain_label(role="muted", wrap=True)
        self._others = {n.id for n in nodes if n.demand and n.peak_from != FROM_ENERGY}
        self._others -= {n.id for n in nodes if n.extra.get(DEMAND_FROM) in ROUGH_ESTIMATES}
        self.replace_others = QCheckBox()
        self._form = form = QFormLayout()
        form.addRow("&Yearly energy of each (kWh)", self.energy)
        form.addRow("&Rule", self.rule)
        form.addRow("Full-load &hours", self.hours)
        form.addRow("Class is in the &attribute", self.attribute)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(form)
        column.addWidget(self._note)
        column.addWidget(self._classes, 100)
        column.addWidget(self.replace_others)
        column.addStretch(1)
        self.attribute.currentIndexChanged.connect(self._list_classes)
        self.changed.connect(self._present)
        for signal in (self.rule.activated, self.attribute.activated, self.replace_others.toggled):
            signal.connect(self.changed)
        self._list_classes()
        self._present()

    def _class_attributes(self) -> list[str]:
        """The attributes that may hold a class, with those first whose values have known hours."""
        nodes, typical, known = self._network.nodes, typical_hours(self._network.kind), {}
        for key in attribute_keys(nodes)[:_MOST_CLASSES]:
            values = {str(node.extra[key]) for node in nodes if key in node.extra}
            if len(values) <= _MOST_CLASSES and key != DEMAND_FROM:
                known[key] = sum(class_key(value) in typical for value in values)
        if self._peaks.hours_by:
            known.setdefault(self._peaks.hours_by, 0)
        return sorted(known, key=lambda key: -known[key])

    def _list_classes(self) -> None:
        key, typical = self.attribute.currentText(), typical_hours(self._network.kind)
        texts = Counter(
            attribute_text(n.extra.get(key)) for n in self._network.nodes if not n.source
        )
        sizes, spelled = Counter[str](), {class_key(text): text for text in texts}
        for text, size in texts.items():
            sizes[class_key(text)] += size
        del sizes[""]
        self.class_boxes, rows = {}, list[Sequence[str | QWidget]]()
        for name, size in sizes.most_common(_MOST_CLASSES):
            usual = typical.get(name)
            hours = self._peaks.class_hours.get(name, usual.hours if usual else None)
            blank = number(usual.hours, 4) if usual else "as above"
            self.class_boxes[name] = box = self._box(f"Hours of {name}", hours, blank)
            credit = f"typically {blank}, after {usual.credit}" if usual else ""
            rows.append((spelled[name][:30], str(size), box, credit))
        self._classes.setWidget(_table(("Class", "Buildings", "Hours", ""), rows))

    def _present(self) -> None:
        rule = self.rule.currentData()
        self._form.setRowVisible(self.hours, rule != BY_THERMOS)
        self._form.setRowVisible(self.attribute, rule == _BY_CLASS)
        self._classes.setVisible(rule == _BY_CLASS)
        formula = "The peak is the energy over the hours."
        if rule == BY_THERMOS:
            base, slope = number(THERMOS_KW, 4), number(THERMOS_KW_PER_KWH, 4)
            formula = f"Each customer has {base} kW + {slope} × its kWh, with instant hot water."
        self._note.setText(f"{formula} The rule holds for the whole network.")
        has_energy = bool(self.energy.text().strip())
        count = sum(n.id in self._others and (has_energy or bool(n.energy)) for n in self._nodes)
        self.replace_others.setText(f"Also re&place {counted(count, 'peak')} given in other ways")
        self.replace_others.setVisible(bool(count))

    def outcome(self) -> Network:
        network = replace(self._network, peaks=self._settings())
        kept = () if self.replace_others.isChecked() else self._others
        if (energy := _typed(self.energy)) is not None:
            changes = {node.id: {"energy": energy} for node in self._nodes}
            network = edits.change(network, "nodes", changes)
        network = loads.following_energy(network, (n.id for n in self._nodes if n.id not in kept))
        if not any(node.energy is not None for node in network.nodes):
            raise Unfinished("type a yearly energy, or import a table that has it")
        return network

    def _settings(self) -> Peaks:
        if (rule := self.rule.currentData()) == BY_THERMOS:
            return replace(self._peaks, peak_rule=rule)
        hours = _typed(self.hours)
        peaks = replace(self._peaks, peak_rule=BY_HOURS, full_load_hours=hours, hours_by="")
        if rule == BY_HOURS:
            return peaks
        typed = {**peaks.class_hours} | {k: _typed(box) for k, box in self.class_boxes.items()}
        own = {name: value for name, value in typed.items() if value is not None}
        return replace(peaks, hours_by=self.attribute.currentText(), class_hours=own)


class ClassesPage(Page):
    def __init__(self, network: Network, nodes: Sequence[Node]) -> None:
        super().__init__(network, nodes)
        self._known = known = known_classes(network.peaks, network.kind)
        texts = {node.load_classes if node.peak_from == FROM_CLASSES else "" for node in nodes}
        shared = Counter[str]()
        for name, count in read_counts(min(texts)) if len(texts) == 1 and min(texts) else ():
            shared[class_called(name, known).id] += count or 1
        self.counts: dict[str, QSpinBox] = {}
        self.peak_boxes: dict[str, QLineEdit] = {}
        rows = []
        for name, each in known.items():
            self.counts[name] = spin = QSpinBox(maximum=9_999_999, value=shared[name])
            spin.setAccessibleName(f"Count of {name}")
            spin.setSpecialValueText("–")
            spin.valueChanged.connect(self.changed)
            self.peak_boxes[name] = box = self._box(f"Peak of {name}", each.peak_kw)
            share = "the curve's" if each.coincidence is None else number(each.coincidence, 3)
            rows.append((name[:30].capitalize(), spin, box, share, basis_of(each)))
        headers = ("Class", "Count", "Peak (kW)", "Coincidence", "Estimated from")
        table = _table(headers, rows)
        scroller = _scroller()
        scroller.setWidget(table)
        scroller.setMinimumWidth(table.sizeHint().width() + 16)
        self.by_dwellings = QCheckBox("Count a home or flat for each of a building's &dwellings")
        several = any(loads.dwellings_of(node, known) > 1 for node in nodes)
        self.by_dwellings.setChecked(several and not shared)
        self.by_dwellings.toggled.connect(self.changed)
        note = "What each building has. A class's peak holds for the whole network."
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(plain_label(note, "muted", wrap=True))
        column.addWidget(scroller, 1)
        column.addWidget(self.by_dwellings)
        self.by_dwellings.setVisible(several)

    def outcome(self) -> Network:
        classes = {each.id: each for each in self._peaks.classes}
        for name, box in self.peak_boxes.items():
            if (peak := _typed(box)) is None:
                raise InputError(f"type the peak of {name}")
            if peak != self._known[name].peak_kw:
                classes[name] = replace(self._known[name], peak_kw=peak)
        network = replace(self._network, peaks=replace(self._peaks, classes=[*classes.values()]))
        chosen = {name: spin.value() for name, spin in self.counts.items() if spin.value()}
        if not chosen and not any(node.peak_from == FROM_CLASSES for node in self._nodes):
            raise Unfinished("give at least one class a count")
        changes = {n.id: {"load_classes": self._text_at(n, chosen)} for n in self._nodes if chosen}
        return edits.change(network, "nodes", changes)

    def _text_at(self, node: Node, chosen: dict[str, int]) -> str:
        first = next((name for name in chosen if is_dwelling(self._known[name])), None)
        if first and self.by_dwellings.isChecked():
            chosen = chosen | {first: chosen[first] * loads.dwellings_of(node, self._known)}
        return counts_text(tuple(chosen.items()))


class FixedPage(Page):
    def __init__(self, network: Network, nodes: Sequence[Node]) -> None:
        super().__init__(network, nodes)
        note = "These peaks stay as they are now, whatever becomes of the hours or the classes."
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(plain_label(note, "muted", wrap=True))
        column.addStretch()

    def outcome(self) -> Network:
        changes = {node.id: {"peak_from": None} for node in self._nodes if node.peak_from}
        return edits.change(self._network, "nodes", changes)
