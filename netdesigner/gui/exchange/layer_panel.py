"""The import dialog's list of tables and layers, with the role and columns of the chosen one."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QComboBox,
    QFormLayout,
    QFrame,
    QListWidget,
    QListWidgetItem,
    QScrollArea,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from netdesigner.formats.imports.columns.fields import FIELDS
from netdesigner.formats.imports.columns.mapping import (
    AREA_ROLES,
    NODE_ROLES,
    ColumnMapping,
    natural_role,
)
from netdesigner.formats.imports.layer import Layer, Unreadable, as_text
from netdesigner.gui.text import tooltip

_ROLES = {
    "nodes": "Nodes",
    "sources": "Sources",
    "junctions": "Junctions (no demand)",
    "links": "Links",
    "matrix": "A distance matrix",
    "types": "Link types",
    "obstacles": "Obstacles",
    "footprints": "Footprints (only drawn)",
}
_LABELS = {
    "id": "Name or id",
    "x": "x or longitude",
    "y": "y or latitude",
    "energy": "Yearly energy",
    "customers": "Customers, dwellings",
    "source": "Is a source",
    "transport": "Transport rate",
    "install": "Install rate",
    "congestion": "Congestion rate",
    "required": "Is required",
    "tan_phi": "Reactive (kvar/kW)",
    "voltage_pu": "Voltage (p.u.)",
    "susceptance_us_per_km": "Charging",
    "ohm_per_km": "Ohms per km",
    "reactance_per_km": "Reactance",
    "amperes": "Rated current",
    "diameter_mm": "Inner diameter",
    "roughness_mm": "Roughness",
    "heat_loss_w_per_m": "Heat loss",
    "heat_loss_w_per_m_k": "Heat loss per K",
    "candidate": "Is a candidate site",
    "directed": "One way",
    "types": "Allowed types",
    "geometry": "Shape (WKT)",
}
_MOST_HEADERS, _SAMPLE_ROWS, _SAMPLE_COLUMNS = 300, 30, 30
_ROWS_ABOVE = 2
# Fields that come from a pandapower net or our own export, and seldom from a table.
_RARE = {"tan_phi", "voltage_pu", "susceptance_us_per_km", "peak_from", "load_classes"}
_FIRST = ("from", "to", "id", "x", "y", "demand", "energy", "customers")


def combo_box() -> QComboBox:
    """One that a long entry does not widen."""
    box = QComboBox()
    box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
    box.setMinimumContentsLength(10)
    box.setMaxVisibleItems(16)
    return box


def _label(layer: Layer, one_file: bool) -> str:
    """The name that tells it from the others comes first, as the list is narrow."""
    part = layer.name if layer.is_sheet else layer.part
    part = part.replace(" of layer ", " of ").removeprefix("layer ")
    part += " (hidden)" if layer.hidden else ""
    return part if part and one_file else " · ".join(filter(None, (part, layer.file)))


class LayerPanel(QWidget):
    """`roles` and `columns` hold what the user has changed, by the layer's position."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.roles: dict[int, str] = {}
        self.columns: dict[int, dict[str, str]] = {}
        self._mappings: Sequence[ColumnMapping] = ()
        self.list = QListWidget()
        self.list.setAccessibleName("Tables and layers")
        self.list.setFixedHeight(112)
        self.list.setTextElideMode(Qt.TextElideMode.ElideRight)
        self.list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.list.currentRowChanged.connect(self._show_layer)
        self.list.itemChanged.connect(self._ticked)
        self.sample = QTableWidget()
        self.sample.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.sample.setAccessibleName("Rows of the chosen table")
        self.sample.verticalHeader().setDefaultSectionSize(22)
        self.role = combo_box()
        self.role.activated.connect(self._role_chosen)
        fields = QWidget()
        scroller = QScrollArea(widgetResizable=True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)
        scroller.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroller.setWidget(fields)
        self._form = QFormLayout(fields)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setVerticalSpacing(4)
        self._form.addRow("&Holds", self.role)
        self.boxes: dict[str, QComboBox] = {}
        node_fields = [name for name in FIELDS["nodes"] if name != "geometry"]  # It comes last.
        for name in dict.fromkeys((*_FIRST, *node_fields, *FIELDS["links"], *FIELDS["types"])):
            self.boxes[name] = box = combo_box()
            box.activated.connect(partial(self._column_chosen, name))
            self._form.addRow(_LABELS.get(name, name.replace("_", " ").capitalize()), box)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.addWidget(self.list)
        layout.addWidget(scroller, 1)
        self._show_layer()

    def show_mappings(self, mappings: Sequence[ColumnMapping]) -> None:
        self._mappings = mappings
        one_file = len({mapping.layer.file for mapping in mappings}) == 1
        with QSignalBlocker(self.list):
            while self.list.count() > len(mappings):
                self.list.takeItem(len(mappings))
            for at, mapping in enumerate(mappings):
                item = self.list.item(at) or QListWidgetItem(self.list)
                item.setText(f"{_label(mapping.layer, one_file)}  ({len(mapping.layer.rows)})")
                item.setToolTip(tooltip(mapping.layer.title))
                used = mapping.used
                item.setCheckState(Qt.CheckState.Checked if used else Qt.CheckState.Unchecked)
            if self.list.currentRow() < 0:
                self.list.setCurrentRow(next((at for at, m in enumerate(mappings) if m.used), 0))
        self._show_layer()

    def reveal(self, layer: Layer, row: int | None) -> None:
        """Choose the layer, and select that row of it among its neighbours."""
        for at, mapping in enumerate(self._mappings):
            if mapping.layer is layer:
                self.list.setCurrentRow(at)
                first = max(0, (row or 0) - _ROWS_ABOVE)
                self._show_sample(mapping, first)
                if row is not None:
                    self.sample.selectRow(row - first)

    def _show_layer(self) -> None:
        at = self.list.currentRow()
        mapping = self._mappings[at] if 0 <= at < len(self._mappings) else None
        used = mapping is not None and mapping.used
        self._form.setRowVisible(self.role, used)
        fields = set(FIELDS.get(mapping.table, ())) if mapping and used else set()
        if mapping and mapping.layer.has_shapes:
            fields -= {"x", "y", "geometry"}
        if mapping:
            fields -= _RARE - mapping.columns.keys()
        for name, box in self.boxes.items():
            self._form.setRowVisible(box, name in fields)
            if mapping and name in fields:
                box.clear()
                box.addItem("–", "")
                for header in dict.fromkeys(
                    [*mapping.layer.headers[:_MOST_HEADERS], *mapping.columns.values()]
                ):
                    box.addItem(header, header)
                box.setCurrentIndex(max(0, box.findData(mapping.columns.get(name, ""))))
        if mapping:
            self._show_roles(mapping)
            self._show_sample(mapping)

    def _show_roles(self, mapping: ColumnMapping) -> None:
        by_format = {None: (*NODE_ROLES, "links", "types"), "nodes": NODE_ROLES}
        roles = by_format.get(mapping.layer.role, (mapping.role,))
        if mapping.layer.areas:
            roles = (*NODE_ROLES, *AREA_ROLES)
        self.role.clear()
        for role in roles:
            self.role.addItem(_ROLES.get(role, ""), role)
        self.role.setCurrentIndex(self.role.findData(mapping.role))

    def _show_sample(self, mapping: ColumnMapping, first: int = 0) -> None:
        layer = mapping.layer
        headers, rows = layer.headers[:_SAMPLE_COLUMNS], layer.rows[first : first + _SAMPLE_ROWS]
        self.sample.clear()
        self.sample.setColumnCount(len(headers))
        self.sample.setRowCount(len(rows))
        self.sample.setHorizontalHeaderLabels([header[:40] for header in headers])
        self.sample.setVerticalHeaderLabels(
            [str(place) for place in layer.places[first : first + len(rows)]]
        )
        for down, row in enumerate(rows):
            for across, header in enumerate(headers):
                cell = row.get(header)
                text = "(unreadable)" if isinstance(cell, Unreadable) else as_text(cell)[:60]
                self.sample.setItem(down, across, QTableWidgetItem(text))
        self.sample.resizeColumnsToContents()

    def _ticked(self, item: QListWidgetItem) -> None:
        at, ticked = self.list.row(item), item.checkState() == Qt.CheckState.Checked
        self.roles[at] = natural_role(self._mappings[at].layer) if ticked else "skip"
        self.list.setCurrentRow(at)
        self.changed.emit()

    def _role_chosen(self) -> None:
        self.roles[self.list.currentRow()] = self.role.currentData()
        self.columns.pop(self.list.currentRow(), None)
        self.changed.emit()

    def _column_chosen(self, name: str, _index: int = 0) -> None:
        at, header = self.list.currentRow(), self.boxes[name].currentData()
        # A column fills one field, so it leaves any other that the user gave it to.
        chosen = {f: h for f, h in self.columns.get(at, {}).items() if not header or h != header}
        self.columns[at] = chosen | {name: header}
        self.roles[at] = self._mappings[at].role
        self.changed.emit()
