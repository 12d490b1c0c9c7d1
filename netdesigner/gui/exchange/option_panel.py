"""The import dialog's choices for the network as a whole."""

import re
from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QCompleter, QFormLayout, QLineEdit, QWidget

from netdesigner.formats.imports.layer import Layer
from netdesigner.gui.exchange.layer_panel import combo_box
from netdesigner.gui.text import decimal_mark, sentence
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_number

_CANDIDATES = {
    None: "None",
    "delaunay": "Delaunay triangles",
    "nearest": "Nearest neighbours",
    "complete": "Every pair",
}
_SERVICE_LINKS = {3: "Up to three", 2: "Up to two", 1: "Only the nearest"}
_DECIMALS = {None: "Automatic", "point": "Point: 1,234.5", "comma": "Comma: 1.234,5"}
_ENCODINGS = {
    None: "Automatic",
    "cp1252": "Western (Windows)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1257": "Baltic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp850": "Western (DOS)",
    "mac_roman": "Western (Mac)",
    "gb18030": "Chinese, simplified",
    "cp950": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
# The label of the control that does what each flag of the command does.
_CONTROLS = {
    "source": "Sources",
    "default-demand": "Default demand",
    "demand-per-area": "Demand per m²",
    "storeys": "Default storeys",
    "service-links": "Service links",
    "candidates": "Extra links",
    "from-sources": "Link each source to every node",
    "crs": "Coordinate system",
    "snap": "Snap within",
    "default-length": "Default length",
    "decimal": "Decimal mark",
    "encoding": "Text encoding",
    "two-way": "All links two-way",
    "ignore-generation": "Ignore generation",
}
_FLAG = re.compile(r" \(--([a-z-]+)[^()]*\)")


def for_dialog(text: str) -> str:
    """A note or an error as a sentence that names the dialog's controls in place of flags."""

    def control(flag: re.Match[str]) -> str:
        if flag[1] == "with":
            return " (see Classes)"
        return f" (see {_CONTROLS[flag[1]]})" if flag[1] in _CONTROLS else ""

    text = _FLAG.sub(control, text)
    # A file's name keeps its own letter case.
    return text + "." if re.match(r"[^:;]*\.[A-Za-z]\w*[:,]", text) else sentence(text)


class OptionPanel(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._sources: list[str] = []
        self.sources = self._line(
            "source", "Click in the preview", "Node ids, parted by semicolons"
        )
        self.sources.textEdited.connect(self._sources_typed)
        self._names = QStringListModel(self)
        completer = QCompleter(self._names, self)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        completer.activated.connect(self._sources_typed)
        self.sources.setCompleter(completer)
        self.demand = self._line("default-demand", "0", "For the nodes whose demand is not given")
        self.area_demand = self._line(
            "demand-per-area", "W for a m² of floor", "For buildings whose demand is not given"
        )
        self.storeys = self._line("storeys", "2", "For buildings whose storeys are not given")
        self.service_links = self._choice("service-links", _SERVICE_LINKS)
        self.candidates = self._choice("candidates", _CANDIDATES)
        self.from_sources = self._tick("from-sources", "Gives a substation more ways out")
        self.crs = self._line("crs", "Automatic", "Such as EPSG:25832, or none for a plane")
        self.snap = self._line(
            "snap", "Up to 1 m", "Lines that miss each other by this much are joined"
        )
        self.length = self._line("default-length", "None", "For links that cannot be measured")
        self.decimal = self._choice("decimal", _DECIMALS)
        self.encoding = self._choice("encoding", _ENCODINGS)
        self.two_way = self._tick("two-way", "One-way links may be used in both directions")
        self.ignore_generation = self._tick(
            "ignore-generation", "A negative demand is read as none"
        )

    def _tick(self, flag: str, tip: str) -> QCheckBox:
        box = QCheckBox(_CONTROLS[flag])
        box.setToolTip(tip)
        box.toggled.connect(self.changed)
        self._form.addRow(box)
        return box

    def _line(self, flag: str, placeholder: str, tip: str) -> QLineEdit:
        box = QLineEdit(placeholderText=placeholder)
        box.setToolTip(tip)
        box.textChanged.connect(self.changed)
        self._form.addRow(_CONTROLS[flag], box)
        return box

    def _choice(self, flag: str, entries: dict[Any, str]) -> QComboBox:
        box = combo_box()
        for value, label in entries.items():
            box.addItem(label, value)
        box.currentIndexChanged.connect(self.changed)
        self._form.addRow(_CONTROLS[flag], box)
        return box

    def offer_for(self, layers: Sequence[Layer]) -> None:
        """Show only the choices that can apply to these layers."""
        areas = any(layer.areas or "geometry" in layer.headers for layer in layers)
        tables = any(layer.rows and not layer.has_shapes for layer in layers)
        for control, shown in (
            (self.area_demand, areas),
            (self.storeys, areas),
            (self.length, tables),
        ):
            self._form.setRowVisible(control, shown or bool(control.text()))

    def offer_sources(self, names: Sequence[str]) -> None:
        if list(names) != self._names.stringList():
            self._names.setStringList(list(names))

    def _sources_typed(self, text: str) -> None:
        self._sources = [name.strip() for name in text.split(";") if name.strip()]

    def toggle_source(self, name: str) -> None:
        others = [source for source in self._sources if source != name]
        self._sources = others if name in self._sources else [*others, name]
        self.sources.setText("; ".join(self._sources))

    def values(self) -> dict[str, Any]:
        """The keywords of ImportOptions. A number that cannot be read raises InputError."""
        area_demand = _number(self.area_demand, "demand-per-area")
        storeys = _number(self.storeys, "storeys")
        return {
            "sources": tuple(self._sources),
            "default_demand": _number(self.demand, "default-demand"),
            "area_demands": {} if area_demand is None else {"": area_demand},
            **({} if storeys is None else {"storeys": storeys}),
            "service_links": self.service_links.currentData(),
            "candidates": self.candidates.currentData(),
            "from_sources": self.from_sources.isChecked(),
            "crs": self.crs.text().strip() or None,
            "snap": _number(self.snap, "snap"),
            "default_length": _number(self.length, "default-length"),
            "decimal": self.decimal.currentData(),
            "encoding": self.encoding.currentData(),
            "two_way": self.two_way.isChecked(),
            "ignore_generation": self.ignore_generation.isChecked(),
        }


def _number(box: QLineEdit, flag: str) -> float | None:
    try:
        return read_number(box.text(), decimal_mark()) if box.text().strip() else None
    except InputError as error:
        raise InputError(f"{_CONTROLS[flag]}: {error}") from None
