"""The values of the selected items, or of the network when nothing is selected."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from operator import attrgetter, eq
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from netdesigner.gui.document import Document
from netdesigner.gui.form import MIXED, FieldForm
from netdesigner.gui.text import counted, decimal_mark, figure_lines, plain_label
from netdesigner.model import editing
from netdesigner.model.fields import Field, all_fields, fields_of
from netdesigner.model.kinds import KIND_NAMES, KINDS
from netdesigner.model.language import fields_in
from netdesigner.model.network import Network
from netdesigner.model.records import (
    UNIT_FIELDS,
    Costs,
    Limits,
    Link,
    LinkType,
    Node,
)
from netdesigner.model.typed_text import value_text
from netdesigner.model.wording import listed

# fmt: off
_NETWORK_FIELDS = (
    Field("name", "Name", "text", "Its title in reports", blank="Name the network", empty=""),
    Field("crs", "Coordinates", "text", "The coordinate system of x and y, such as EPSG:4326 for "
          "degrees. Positions are not converted", blank="a plane"),
)
# fmt: on
# The fields that only a source has, and those that only other nodes have.
_OF_SOURCES = {"supply", "opening_cost", "supply_cost", "voltage_pu"}
_OF_OTHERS = {"demand", "transport", "revenue", "required", "tan_phi"}


def _common_fields(one: type, other: type) -> list[str]:
    """The names of the values that both kinds of record have, so that one can stand in."""
    names = {field.name for field in all_fields(other)} - {"id"}
    return [field.name for field in all_fields(one) if field.name in names]


def set_cost(document: Document, field: Field, value: Any) -> None:
    document.edit(f"Set {field.label.lower()}", document.network.with_costs(**{field.name: value}))


def overridden_note(network: Network, rates: Sequence[str]) -> str:
    """Says which of the default rates have no effect, lest someone change them in vain."""
    types = network.link_types
    own = [rate for rate in rates if types and all(getattr(t, rate) is not None for t in types)]
    return f"Link types set their own {listed(own)}." if own else ""


def shared_values(records: Sequence[Any], fields: Sequence[Field]) -> dict[str, Any]:
    firsts = {field.name: getattr(records[0], field.name) for field in fields}
    return {
        name: first if all(map(eq, map(attrgetter(name), records), repeat(first))) else MIXED
        for name, first in firsts.items()
    }


class Inspector(QScrollArea):
    """`finished` follows Enter or Escape, after which the keys should go to the canvas again."""

    finished = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.kind = QPushButton()
        self.kind.setToolTip("Say whether the network carries electricity, heat or something else")
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 38)
        document.changed.connect(self._refresh)
        document.selection_changed.connect(self._refresh)
        document.result_changed.connect(self._show_figures)
        self._build(document.network.kind)
        self._refresh()

    def _build(self, kind: str) -> None:
        """Make the forms, in the words of what the network carries."""
        self._built_for, own = kind, fields_of(KINDS[kind]) if kind in KINDS else ()
        self.nodes = FieldForm(fields_in(kind, Node), partial(self._set_items, "nodes"))
        self.links = FieldForm(fields_in(kind, Link), partial(self._set_items, "links"))
        self.network = FieldForm(_NETWORK_FIELDS, self._set_network)
        self.engineering = FieldForm(own, self._set_engineering)
        self.costs = FieldForm(fields_in(kind, Costs), partial(set_cost, self._document))
        self.limits = FieldForm(fields_in(kind, Limits), self._set_limit)
        self.units = FieldForm(UNIT_FIELDS, self._set_unit)
        self.overridden = plain_label(role="muted", wrap=True)
        self.figures = plain_label(role="muted", wrap=True)
        self.kind.setText(
            f"Carries: {KIND_NAMES[kind].lower()}…" if own else "Electricity or heat…"
        )
        self._headings: dict[FieldForm, QLabel] = {}
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(12, 0, 12, 8)
        column.setSpacing(3)
        after = {self.links: self.figures, self.network: self.kind, self.costs: self.overridden}
        for form, title in (
            (self.nodes, ""),
            (self.links, ""),
            (self.network, "Network"),
            (self.engineering, KIND_NAMES[kind]),
            (self.costs, "Costs"),
            (self.limits, "Rules"),
            (self.units, "Units"),
        ):
            self._headings[form] = heading = plain_label(title, "heading")
            heading.setContentsMargins(0, 8, 0, 0)
            heading.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            column.addWidget(heading)
            column.addWidget(form)
            if form in after:
                column.addWidget(after[form])
        column.addStretch()
        # One of the old forms may be handling the edit that led here.
        if (old := self.takeWidget()) is not None:
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self.setWidget(page)

    def focus_name(self) -> None:
        self._first_form().focus("id" if self._document.selection else "name")

    def focus_value(self) -> None:
        """Go to the value that is most often changed."""
        form = self._first_form()
        names = ("demand", "supply") if form is self.nodes else ("length",)
        form.focus(next(name for name in names if not form.editors[name].isHidden()))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        refused = any(form.error.isVisible() for form in self._headings)
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        if event.key() == Qt.Key.Key_Escape or (entered and not refused):
            self.finished.emit()
        else:
            super().keyPressEvent(event)

    def _first_form(self) -> FieldForm:
        selection = self._document.selection
        return self.nodes if selection.nodes else self.links if selection.links else self.network

    def _refresh(self) -> None:
        network, selection = self._document.network, self._document.selection
        if network.kind != self._built_for:
            self._build(network.kind)
        rates = [name for name in _common_fields(LinkType, Costs) if name in self.costs.editors]
        note = overridden_note(network, rates)
        # A project's one default is its price, which a full catalogue makes needless.
        needless = network.engineering is not None and bool(note)
        shown = {self.nodes: selection.nodes, self.links: selection.links}
        hidden = {self.engineering: network.engineering is None, self.costs: needless}
        for form, heading in self._headings.items():
            heading.setVisible(bool(shown.get(form, not selection)) and not hidden.get(form))
            form.setVisible(not heading.isHidden())
        self.kind.setVisible(not selection)
        self.overridden.setText(note)
        self.overridden.setVisible(bool(note) and not self.costs.isHidden())
        for form, record in (
            ()
            if selection
            else (
                (self.network, network),
                (self.engineering, network.engineering),
                (self.costs, network.costs),
                (self.limits, network.limits),
                (self.units, network.units),
            )
        ):
            form.present(shared_values([record], form.fields), units=network.units)
        if selection.nodes:
            nodes = [node for node in network.nodes if node.id in selection.nodes]
            values = self._present(self.nodes, "node", nodes, self._default_hints(Node))
            unused = {True: _OF_OTHERS, False: _OF_SOURCES}.get(values["source"], set())
            self.nodes.show_only(values.keys() - unused)
        if selection.links:
            links = [link for link in network.links if link.id in selection.links]
            hints = self._default_hints(Link)
            if network.link_types:
                hints |= dict.fromkeys(_common_fields(Link, LinkType), "by type")
            self._present(self.links, "link", links, hints)
            self.links.editors["types"].catalogue = list(network.type_by_id)
            self.links.editors["types"].setEnabled(bool(network.link_types))
        self._show_figures()

    def _show_figures(self) -> None:
        """What the check found at the one node or link that is selected."""
        (nodes, links), check, lines = self._document.selection, self._document.project.check, []
        if check is not None and len(nodes) + len(links) == 1:
            at = (
                (check.node_quantities, check.nodes)
                if nodes
                else (check.link_quantities, check.links)
            )
            lines = figure_lines(at[0], at[1].get(min(nodes | links), {}))
        self.figures.setText("\n".join(lines))
        self.figures.setVisible(bool(lines))

    def _default_hints(self, record_type: type) -> dict[str, str]:
        """What to show in the empty box of each value that the network's costs supply."""
        costs, mark = self._document.network.costs, decimal_mark()
        names = _common_fields(record_type, Costs)
        return {
            field.name: "default, " + value_text(field, getattr(costs, field.name), mark, 4)
            for field in self.costs.fields
            if field.name in names
        }

    def _present(
        self, form: FieldForm, noun: str, records: Sequence[Any], hints: dict[str, str]
    ) -> dict[str, Any]:
        network, values = self._document.network, shared_values(records, form.fields)
        form.present(values, hints, network.units)
        form.editors["id"].setEnabled(len(records) == 1)
        single = f"{noun.capitalize()} {records[0].id}"
        self._headings[form].setText(single if len(records) == 1 else counted(len(records), noun))
        return values

    def _set_items(self, kind: str, field: Field, value: Any) -> None:
        document = self._document
        names = sorted(getattr(document.selection, kind))
        # Where sources are selected with other nodes, each value goes to those that can have it.
        if kind == "nodes" and field.name in _OF_SOURCES | _OF_OTHERS:
            wanted = field.name in _OF_SOURCES
            names = [name for name in names if document.network.node(name).source == wanted]
        changes = {name: {field.name: value} for name in names}
        if value is None and field.name in ("x", "y"):
            changes = {name: {"x": None, "y": None} for name in names}
        document.set_values(f"Set {field.label.lower()}", kind, changes)

    def _set_network(self, field: Field, value: Any) -> None:
        network = self._document.network
        if field.name == "crs":
            self._document.edit("Set coordinate system", editing.with_crs(network, value))
        else:
            self._document.edit("Rename network", replace(network, name=value))

    def _set_engineering(self, field: Field, value: Any) -> None:
        network = self._document.network.with_engineering(**{field.name: value})
        self._document.edit(f"Set {field.label.lower()}", network)

    def _set_limit(self, field: Field, value: Any) -> None:
        network = self._document.network.with_limits(**{field.name: value})
        self._document.edit(f"Set {field.label.lower()}", network)

    def _set_unit(self, field: Field, value: Any) -> None:
        network = self._document.network
        units = replace(network.units, **{field.name: value})
        self._document.edit(f"Set {field.name} unit", replace(network, units=units))
