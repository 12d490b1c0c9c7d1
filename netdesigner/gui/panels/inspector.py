"""The values of the selected items, or of the network when nothing is selected."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import repeat
from operator import attrgetter, eq
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLabel, QPushButton, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from netdesigner.editing import edits
from netdesigner.editing.node_roles import OF_CONSUMERS, OF_SOURCES, ByRole, by_role, receivers
from netdesigner.gui.document import Document
from netdesigner.gui.form import MIXED, FieldForm
from netdesigner.gui.panels.selection_parts import Attributes, SelectionRoles
from netdesigner.gui.text import (
    counted,
    decimal_mark,
    diversity_lines,
    figure_lines,
    number,
    plain_label,
)
from netdesigner.model.base.fields import Field, all_fields, fields_of
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.base.wording import listed
from netdesigner.model.carriers import CARRIERS, KIND_NAMES
from netdesigner.model.demand.peaks import loads_in_use
from netdesigner.model.design import Design
from netdesigner.model.labels import fields_in, unit_fields
from netdesigner.model.network import Network
from netdesigner.model.records import (
    Costs,
    Limits,
    Link,
    LinkType,
    Node,
)
from netdesigner.model.service import source_uses

# fmt: off
_NETWORK_FIELDS = (
    Field("name", "Name", "text", "Its title in reports", blank="Name the network", empty=""),
    Field("crs", "Coordinates", "text", "The coordinate system of x and y, such as EPSG:4326 for "
          "degrees. Positions are not converted", blank="a plane"),
)
# fmt: on


def _common_fields(one: type, other: type) -> list[str]:
    """The names of the values that both kinds of record have, so that one can stand in."""
    names = {field.name for field in all_fields(other)} - {"id"}
    return [field.name for field in all_fields(one) if field.name in names]


def _overridden_note(network: Network, rates: Sequence[str]) -> str:
    """Says which of the default rates have no effect, lest someone change them in vain."""
    types = network.link_types
    own = [rate for rate in rates if types and all(getattr(t, rate) is not None for t in types)]
    return f"Link types set their own {listed(own)}." if own else ""


def _among(records: Sequence[Any], names: Collection[str]) -> list[Any]:
    return [record for record in records if record.id in names] if names else []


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
        self.diversity = QPushButton()
        self.diversity.setToolTip("Choose how far the customers' peaks even out")
        self.diversity.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(self.fontMetrics().averageCharWidth() * 38)
        document.changed.connect(self.refresh)
        document.selection_changed.connect(self._selected)
        document.result_changed.connect(self._show_figures)
        self._build(document.network.kind)
        self.refresh()

    def _build(self, kind: str) -> None:
        """Make the forms, in the words of what the network carries."""
        self._built_for, own = kind, fields_of(CARRIERS[kind].settings) if kind in CARRIERS else ()
        self.nodes = FieldForm(fields_in(kind, Node), partial(self._set_items, "nodes"))
        self.links = FieldForm(fields_in(kind, Link), partial(self._set_items, "links"))
        self.network = FieldForm(_NETWORK_FIELDS, self._set_network)
        self.engineering = FieldForm(own, self._set_engineering)
        self.costs = FieldForm(fields_in(kind, Costs), self._set_cost)
        self.limits = FieldForm(fields_in(kind, Limits), self._set_limit)
        self.units = FieldForm(unit_fields(kind), self._set_unit)
        self.overridden = plain_label(role="muted", wrap=True)
        self.figures = plain_label(role="muted", wrap=True)
        self.roles = SelectionRoles(self._document)
        self.roles.junctions.clicked.connect(self.refresh)
        self.attributes = {name: Attributes(self._document, name) for name in ("nodes", "links")}
        self.kind.setText(
            f"Carries: {KIND_NAMES[kind].lower()}…" if own else "Electricity or heat…"
        )
        self._headings: dict[FieldForm, QLabel] = {}
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(12, 0, 12, 8)
        column.setSpacing(3)
        column.addWidget(self.roles)
        after: dict[FieldForm, tuple[QWidget, ...]] = {
            self.links: (self.figures, *self.attributes.values()),
            self.network: (self.kind, self.diversity),
            self.costs: (self.overridden,),
        }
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
            for widget in after.get(form, ()):
                column.addWidget(widget)
        column.addStretch()
        # One of the old forms may be handling the edit that led here.
        if (old := self.takeWidget()) is not None:
            old.setParent(self)
            old.hide()
            old.deleteLater()
        self.setWidget(page)

    def focus_name(self) -> None:
        self._first_form().focus("id" if self._document.selection else "name")

    def focus_link_field(self, name: str) -> None:
        self.ensureWidgetVisible(editor := self.links.editors[name])
        editor.setFocus()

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

    def _selected(self) -> None:
        self.roles.junctions.setChecked(False)
        self.refresh()

    def refresh(self) -> None:
        network, selection = self._document.network, self._document.selection
        if network.kind != self._built_for:
            self._build(network.kind)
        rates = [name for name in _common_fields(LinkType, Costs) if name in self.costs.editors]
        note = _overridden_note(network, rates)
        # A project's one default is its price, which a full catalogue makes needless.
        needless = network.engineering is not None and bool(note)
        shown = {self.nodes: selection.nodes, self.links: selection.links}
        hidden = {self.engineering: network.engineering is None, self.costs: needless}
        for form, heading in self._headings.items():
            heading.setVisible(bool(shown.get(form, not selection)) and not hidden.get(form))
            form.setVisible(not heading.isHidden())
        self.kind.setVisible(not selection)
        curve = network.diversity
        name = "none" if curve is None else curve.curve.title if curve.curve else "own figures"
        self.diversity.setText(f"Diversity: {name.partition(' et al')[0]}…")
        self.diversity.setVisible(not selection and bool(curve or network.engineering))
        sized = network.link_types or network.limits.no_widening
        self.limits.show_only({*self.limits.editors} - {"" if sized else "no_widening"})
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
        nodes, links = (
            _among(network.nodes, selection.nodes),
            _among(network.links, selection.links),
        )
        groups = by_role(network, nodes)
        demand = next(field.label for field in self.nodes.fields if field.name == "demand")
        self.roles.present(groups, selection.links, demand)
        self.attributes["nodes"].present(nodes)
        self.attributes["links"].present(() if nodes else links)
        if nodes:
            self._present_nodes(nodes, groups)
        if links:
            hints = self._default_hints(Link)
            if network.link_types:
                hints |= dict.fromkeys(_common_fields(Link, LinkType), "by type")
            self.links.editors["built_type"].offer(network.type_by_id)
            self._present(self.links, "link", links, shared_values(links, self.links.fields), hints)
            self.links.editors["types"].catalogue = list(network.type_by_id)
            self.links.editors["types"].setEnabled(bool(network.link_types))
            lies = network.link_types and any(link.status == "existing" for link in links)
            self.links.show_only({*self.links.editors} - {"" if lies else "built_type"})
        self._show_figures()

    def _show_figures(self) -> None:
        """What the design and its check have at the one node or link that is selected."""
        (nodes, links), lines = self._document.selection, []
        result = None if self._document.stale else self._document.result
        if len(nodes) + len(links) == 1 and result and (design := result.design):
            lines = self._diversity_lines(design)
        if len(nodes) + len(links) == 1 and (check := self._document.dossier.check) is not None:
            at = (
                (check.node_quantities, check.nodes)
                if nodes
                else (check.link_quantities, check.links)
            )
            lines += figure_lines(at[0], at[1].get(min(nodes | links), {}))
        self.figures.setText("\n".join(lines))
        self.figures.setVisible(bool(lines))

    def _diversity_lines(self, design: Design) -> list[str]:
        network, (nodes, links) = self._document.network, self._document.selection
        unit, lines = network.units.flow, []
        for built in (design.by_id[name] for name in links if name in design.by_id):
            lines += diversity_lines(built.flow, built.demand, built.customers, unit)
        for use in source_uses(network, design) if nodes & design.supplied.keys() else ():
            if use.id in nodes:
                lines += diversity_lines(use.load, use.demand, use.customers, unit)
        return lines

    def _default_hints(self, record_type: type) -> dict[str, str]:
        """What to show in the empty box of each value that the network's costs supply."""
        costs, mark = self._document.network.costs, decimal_mark()
        names = _common_fields(record_type, Costs)
        return {
            field.name: "default, " + value_text(field, getattr(costs, field.name), mark, 4)
            for field in self.costs.fields
            if field.name in names
        }

    def _receivers(self, groups: ByRole, field: Field) -> Sequence[Node]:
        return receivers(groups, field.name, junctions=self.roles.junctions.isChecked())

    def _present_nodes(self, nodes: Sequence[Node], groups: ByRole) -> None:
        """Each box shows the value of the nodes that it would change."""
        values: dict[str, Any] = {}
        network, shown = self._document.network, []
        for field in self.nodes.fields:
            selective = field.name in OF_SOURCES | OF_CONSUMERS
            takers = self._receivers(groups, field) if selective else nodes
            values |= shared_values(takers or nodes, [field])
            shown += [field.name] * (bool(takers) and loads_in_use(network, field.name))
        hints = self._default_hints(Node)
        if network.diversity is not None:
            hints["coincidence"] = f"default, {number(network.diversity.coincidence, 4)}"
        self._present(self.nodes, "node", nodes, values, hints)
        is_site = any(node.candidate or node.opening_cost for node in nodes)
        has_choice = is_site or len(self._document.network.sources) > 1
        self.nodes.show_only({*shown} - {"" if has_choice else "candidate"})

    def _present(
        self,
        form: FieldForm,
        noun: str,
        records: Sequence[Any],
        values: dict[str, Any],
        hints: dict[str, str],
    ) -> None:
        form.present(values, hints, self._document.network.units)
        form.editors["id"].setEnabled(len(records) == 1)
        single = f"{noun.capitalize()} {records[0].id}"
        self._headings[form].setText(single if len(records) == 1 else counted(len(records), noun))

    def _set_items(self, table: str, field: Field, value: Any) -> None:
        document = self._document
        records: Sequence[Any] = _among(
            getattr(document.network, table), getattr(document.selection, table)
        )
        if table == "nodes":
            records = self._receivers(by_role(document.network, records), field)
        names = [record.id for record in records]
        changes = {name: {field.name: value} for name in names}
        if value is None and field.name in ("x", "y"):
            changes = {name: {"x": None, "y": None} for name in names}
        many = f" of {counted(len(names), edits.NOUNS[table])}" if len(names) > 1 else ""
        document.set_values(f"Set {field.label.lower()}{many}", table, changes)

    def _set_network(self, field: Field, value: Any) -> None:
        network = self._document.network
        if field.name == "crs":
            self._document.edit("Set coordinate system", edits.with_crs(network, value))
        else:
            self._document.edit("Rename network", replace(network, name=value))

    def _set_cost(self, field: Field, value: Any) -> None:
        network = self._document.network.with_costs(**{field.name: value})
        self._document.edit(f"Set {field.label.lower()}", network)

    def _set_engineering(self, field: Field, value: Any) -> None:
        network = self._document.network.with_engineering(**{field.name: value})
        self._document.edit(f"Set {field.label.lower()}", network)

    def _set_limit(self, field: Field, value: Any) -> None:
        network = self._document.network.with_limits(**{field.name: value})
        self._document.edit(f"Set {field.label.lower()}", network)

    def _set_unit(self, field: Field, value: Any) -> None:
        self._document.set_unit(field.name, value)
