"""The tables of a result: the built links, the bill of materials and the sources."""

from collections.abc import Callable
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.tables.columns import Column
from netdesigner.gui.tables.table_model import ListModel
from netdesigner.gui.tables.table_view import Table
from netdesigner.model.base.fields import Field
from netdesigner.model.base.wording import figure
from netdesigner.model.cost import LINK_PARTS, Cost
from netdesigner.model.design import Design, work_of
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.records import KEPT, NEW, REPLACED
from netdesigner.model.service import SourceUse, source_uses
from netdesigner.model.verification import Check, Quantity
from netdesigner.views.drops import drops_of

_NO_DESIGN = "There is no design yet. Press Solve."
_STALE = "The network has changed since it was solved. Press Solve."


def _column(title: str, get: str | Callable[[Any], Any], unit: str | None = None) -> Column:
    """A column with a `unit`, even an empty one, holds numbers."""
    field = Field(title, title, "text" if unit is None else "number", "")
    getter = attrgetter(get) if isinstance(get, str) else get
    return Column(field, getter, f"{title} ({unit})" if unit else title)


def _cost_columns(network: Network) -> list[Column]:
    parts = parts_in(network.kind, LINK_PARTS)
    columns = [_column(part.label, f"cost.{part.name}", "") for part in parts]
    return [*columns, _column("Cost", "cost.total", network.units.cost)]


def _flow_columns(network: Network, title: str, name: str) -> list[Column]:
    """The flow of a link or a source. Under diversity, what it is the flow of comes first."""
    unit = network.units.flow
    if network.diversity is None:
        return [_column(title, name, unit)]
    return [
        _column("Customers", "customers", ""),
        _column("Sum of peaks", partial(_rounded, "demand"), unit),
        _column("Design flow", partial(_rounded, name), unit),
    ]


def _rounded(name: str, row: Any) -> float:
    return float(figure(getattr(row, name), 5))


def _check_columns(check: Check) -> list[Column]:
    """The figures of each link, and those of the node at its end."""

    def of(quantity: Quantity, figures: Any, key: str) -> Callable[[Any], float | None]:
        def get(link: Any) -> float | None:
            value = figures[getattr(link, key)].get(quantity.name)
            return None if value is None else round(value, quantity.decimals)

        return get

    groups = (check.link_quantities, check.links, "id"), (check.node_quantities, check.nodes, "end")
    return [
        _column(quantity.label, of(quantity, figures, key), quantity.unit)
        for quantities, figures, key in groups
        for quantity in quantities
        if quantity.chief
    ]


class _ResultTable(Table):
    def __init__(self, document: Document, solving: Solving, shares: str = "") -> None:
        super().__init__(document, ListModel(), shares)
        self._solving = solving
        solving.state_changed.connect(self.refresh)
        document.result_changed.connect(self.refresh)
        document.changed.connect(self.refresh)
        self._shown: Design | None = None

    def fill(self) -> None:
        result, stale = self.document.result, self.document.stale
        design = result.design if result and not stale else None
        self.empty_note = _STALE if stale else "Nothing is built." if design else _NO_DESIGN
        if self._solving.running and design is None:
            self.empty_note = "Solving… The table is filled when the solve ends, or you press Stop."
        elif result is not None and not stale and design is None:
            self.empty_note = "The solve ended without a design."
        self.rows.present(*self.contents(design))
        if design is not self._shown:  # Another design has other types, works and figures.
            self._shown = design
            self._size_columns()

    def contents(self, design: Any) -> tuple[Any, list[Column]]:
        raise NotImplementedError


class DesignTable(_ResultTable):
    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__(document, solving, "links")

    def contents(self, design: Any) -> tuple[Any, list[Column]]:
        network, links = self.document.network, design.links if design else ()
        units = network.units
        columns = [_column("Link", "id"), _column("From", "start"), _column("To", "end")]
        if len(network.sources) > 1:
            columns.append(_column("Source", "source"))
        if network.link_types:
            columns.append(_column("Type", "type"))
        if any(work_of(network, link) != NEW for link in links):
            columns.append(_column("Work", lambda link: work_of(network, link)))
        columns += _flow_columns(network, "Flow", "flow")
        if design and (check := self.document.dossier.check) and not check.failure:
            length = _column("Length", "length", units.length)
            return links, [*columns, *_check_columns(check), length, _cost_columns(network)[-1]]
        if any(link.capacity is not None for link in links):
            columns.append(_column("Utilisation", _percent_full, "%"))
        if design and (drops := drops_of(network, design)) is not None:
            columns.append(_column("Drop at end", lambda link: drops.at[link.end], drops.unit))
        return links, [
            *columns,
            _column("Length", "length", units.length),
            *_cost_columns(network),
        ]


def _percent_full(link: Any) -> float | None:
    return None if link.utilisation is None else round(100 * link.utilisation, 1)


class _Material(NamedTuple):
    id: str
    links: int
    length: float
    cost: Cost


class MaterialsTable(_ResultTable):
    def contents(self, design: Any) -> tuple[Any, list[Column]]:
        network = self.document.network
        rows = [
            _Material(_material_name(row.type, row.work), row.links, row.length, row.cost)
            for row in (design.materials(network) if design else ())
        ]
        if len(rows) > 1:
            length = sum(row.length for row in rows)
            cost = Cost.sum(row.cost for row in rows)
            rows.append(_Material("Total", len(design.links), length, cost))
        columns = [_column("Material", "id"), _column("Links", "links", "")]
        columns.append(_column("Length", "length", network.units.length))
        return rows, columns + _cost_columns(network)


class SourcesTable(_ResultTable):
    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__(document, solving, "nodes")

    def contents(self, design: Any) -> tuple[Any, list[Column]]:
        network = self.document.network
        units, check = network.units, self.document.dossier.check
        outputs = check.outputs if check else {}
        kw = network.scale[1] if network.scale else 1.0

        def output(use: SourceUse) -> float:
            return outputs[use.id] / kw if use.id in outputs else use.load

        def percent_used(use: SourceUse) -> float | None:
            return round(100 * output(use) / use.supply, 1) if use.supply else None

        return source_uses(network, design) if design else (), [
            _column("Source", "id"),
            _column("State", lambda use: "open" if use.opened else "not opened"),
            *_flow_columns(network, "Load", "load"),
            *[_column("With losses", output, units.flow)] * bool(outputs),
            _column("Supply", "supply", units.flow),
            _column("Used", percent_used, "%"),
            _column("Opening and supply cost", "cost", units.cost),
        ]


def _material_name(link_type: str | None, work: str) -> str:
    if link_type is None:
        return f"{work.capitalize()} links"
    return link_type + {NEW: "", REPLACED: ", as a replacement", KEPT: ", kept"}[work]
