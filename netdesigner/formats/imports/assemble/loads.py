"""Reading a node's energy, customers and load classes, and asking for the peaks that follow."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from netdesigner.editing.loads import ENERGY_MARK, likely_energy_unit, with_load_classes
from netdesigner.formats.imports.assemble.raw_records import RawNode
from netdesigner.formats.imports.columns.fields import RULE_FIELDS
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.columns.units import dimension_of
from netdesigner.formats.imports.columns.vocabulary import joined
from netdesigner.formats.imports.layer import as_text
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_value
from netdesigner.model.base.units import KILOWATT_HOURS, WATTS, times
from netdesigner.model.base.wording import counted, named, quoted
from netdesigner.model.carriers import GENERAL
from netdesigner.model.demand.load_classes import LoadClass, class_called, read_counts
from netdesigner.model.demand.peaks import Peaks, changed_peaks, known_classes
from netdesigner.model.network import Network
from netdesigner.model.records import DEMAND_FROM, FROM_ENERGY, ROUGH_ESTIMATES, Units


def read_loads(
    mapping: ColumnMapping, records: Sequence[RawNode], numbers: Numbers, remarks: Remarks
) -> None:
    """Add the fields of LOAD_FIELDS to the records. The parts of one feature share its load."""
    layer, parts = mapping.layer, Counter(mapping.layer.places)
    for name, read in (
        ("energy", _energies),
        ("customers", _customers),
        ("coincidence", _coincidences),
        ("peak_from", _texts),
        ("load_classes", _texts),
    ):
        if name not in mapping.columns:
            continue
        for raw, value in zip(records, read(mapping, name, numbers, remarks), strict=True):
            shares = parts[layer.places[raw.at]]
            if value and name in ("energy", "customers") and shares > 1:
                value = value / shares if name == "energy" else max(1, value // shares)
            if value is not None:
                raw.values[name] = value


def _energies(mapping: ColumnMapping, name: str, numbers: Numbers, remarks: Remarks) -> list[Any]:
    layer, header = mapping.layer, mapping.columns[name]
    values, unit = numbers.column(header), numbers.unit(header)
    if layer.settings is not None or (header == name and not unit):
        return values
    if dimension_of(unit) != "energy":
        if dimension_of(unit):
            raise InputError(f"{layer.title}: {quoted(header)} is in {unit}, which is no energy")
        own = f"is in {unit}" if "/" in unit else "names no unit"
        unit = likely_energy_unit(filter(None, values))
        remarks.warn(
            f"{quoted(header)} {own}, and by its figures was taken to be in {unit} a year", layer
        )
    if unit != "kWh":
        remarks.note(f"{quoted(header)} was converted from {unit} to kWh", layer)
    return [value and times(value, KILOWATT_HOURS[unit]) for value in values]


def _customers(mapping: ColumnMapping, name: str, numbers: Numbers, remarks: Remarks) -> list[Any]:
    """A 0 stays, until it is known whether the node has a load."""
    layer, header = mapping.layer, mapping.columns[name]
    values: list[int | None] = []
    for at, cell in enumerate(mapping.cells(name)):
        try:
            value = numbers.cell(cell, header)
            values.append(None if value is None else validators.whole(value, quoted(header)))
        except InputError as error:
            if not layer.classes:
                raise layer.fault(at, f"{error}{_way_out(mapping, name)}") from None
            # OpenStreetMap has values such as "4;6" too.
            remarks.warn(f"{quoted(header)} is not always a count, and then counts as 1", layer)
            values.append(None)
    return values


def _coincidences(
    mapping: ColumnMapping, name: str, numbers: Numbers, remarks: Remarks
) -> list[Any]:
    layer, header = mapping.layer, mapping.columns[name]
    whole = 100 if "%" in header else 1
    values = numbers.column(header)
    for at, value in enumerate(values):
        try:
            validators.number(value or 0, quoted(header), 0, whole)
        except InputError as error:
            raise layer.fault(at, f"{error}{_way_out(mapping, name)}") from None
    if name not in mapping.chosen and joined(header) != name:
        remarks.warn(
            f"{quoted(header)} was read as the share of each peak that is always there under "
            f"diversity{_way_out(mapping, name)}",
            layer,
        )
    return [value and times(value, 1 / whole) for value in values]


def _texts(mapping: ColumnMapping, name: str, numbers: Numbers, remarks: Remarks) -> list[Any]:
    values = []
    for at, cell in enumerate(mapping.cells(name)):
        try:
            values.append(None if cell is None else read_value(RULE_FIELDS[name], as_text(cell)))
        except InputError as error:
            raise mapping.layer.fault(at, error) from None
    return values


def _way_out(mapping: ColumnMapping, name: str) -> str:
    return "" if name in mapping.chosen else f" (--column {name}= keeps it as data only)"


def _row_with(node: RawNode, name: str) -> RawNode | None:
    """The row of a table, other than a network's own, that gave the node that field."""
    rows = (row for row in (*node.joined, node) if name in row.values)
    return next((row for row in rows if row.mapping and row.mapping.layer.settings is None), None)


def ask_for_peaks(nodes: Sequence[RawNode], units: Units, kind: str, remarks: Remarks) -> Units:
    """Mark the nodes whose peak is to follow from their energy. Returns the units.

    Those, and the nodes that are to take it from their classes, have the demand 0 until then.
    """
    lacking = [
        node
        for node in nodes
        if node.role != "source" and not node.values.get("peak_from")
        if not node.demand or node.extra.get(DEMAND_FROM) in ROUGH_ESTIMATES
    ]
    by_classes = [node for node in lacking if _row_with(node, "load_classes")]
    for node in by_classes:
        node.values["demand"] = 0.0
    by_energy = [n for n in lacking if _row_with(n, "energy") and not _row_with(n, "load_classes")]
    others = not units.flow and any(node.demand for node in nodes)
    if (units.flow or "kW") not in WATTS or (others and kind == GENERAL):
        return units
    for node in by_energy:
        node.values |= {"demand": 0.0, "peak_from": FROM_ENERGY}
    if by_energy:
        remarks.note(
            f"the peak follows from the yearly energy at {counted(len(by_energy), 'node')}",
            nodes=(node.name for node in by_energy),
        )
    if not (by_energy or by_classes):
        return units
    if others:
        remarks.warn("the given demands name no unit, and were taken to be in kW")
    return replace(units, flow=units.flow or "kW")


def settle_customers(nodes: Sequence[RawNode], remarks: Remarks) -> None:
    """A shop has a load and no dwelling, and is one customer. A load with no customer is wrong."""
    names = []
    for node in (node for node in nodes if node.values.get("customers") == 0):
        row = _row_with(node, "customers") or node
        del node.values["customers"]
        if not (node.has_load and node.role != "source" and row.mapping):
            continue
        if joined(header := row.mapping.columns["customers"]) == "customers":
            cause = f"{quoted(header)} must be at least 1 where there is a load, but is 0"
            raise row.mapping.layer.fault(row.at, cause)
        names.append(node.name)
    if names:
        what = f"with a load and no dwelling, one customer is counted at {named('node', names, 6)}"
        remarks.note(what, nodes=names)


def with_peaks(network: Network, nodes: Sequence[RawNode], kind: str, remarks: Remarks) -> Network:
    """Derive the peaks of the rows that name load classes, and mark demands that are energy."""
    for text in changed_peaks(network, [node.values for node in nodes]):
        remarks.warn(text)
    if not network.units.flow and any(
        n.mapping and n.mapping.demand_is_energy for n in _rows(nodes)
    ):
        marked = {**network.units.extra, ENERGY_MARK: True}
        network = replace(network, units=replace(network.units, extra=marked))
    known, texts = known_classes(network.peaks, kind), {}
    classes: dict[str, LoadClass] = {}
    for node in nodes:
        if (row := _row_with(node, "load_classes")) and row.mapping and node.role != "source":
            try:
                counts = read_counts(node.values["load_classes"])
                classes |= {(each := class_called(name, known)).id: each for name, _ in counts}
            except InputError as error:
                raise row.mapping.layer.fault(row.at, error) from None
            if not node.demand:
                texts[node.name] = node.values["load_classes"]
    if not texts:
        return network
    peaks = network.peaks or Peaks()
    every = {each.id: each for each in peaks.classes} | classes
    remarks.note(
        f"the peak follows from load classes at {counted(len(texts), 'node')}", nodes=texts
    )
    network = replace(network, peaks=replace(peaks, classes=list(every.values())))
    return with_load_classes(network, texts)


def _rows(nodes: Sequence[RawNode]) -> list[RawNode]:
    return [row for node in nodes for row in (node, *node.joined)]
