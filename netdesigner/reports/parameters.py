"""The report's section on what was solved: the rates, the rules and the catalogue."""

from collections.abc import Iterator
from itertools import zip_longest

from netdesigner.formats.exports.design_rules import rules_in_force
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.fields import Field, fields_of
from netdesigner.model.language import fields_in
from netdesigner.model.network import Network
from netdesigner.model.records import Costs, LinkType, Units
from netdesigner.model.typed_text import value_text
from netdesigner.reports.blocks import Block, NumberText, amount, text_table, with_unit
from netdesigner.studies.lines import RATES

_TREE = "Each node that is served is fed from a source by exactly one path."
_MODELS = {
    "power": f"{_TREE} A line costs its price for its length, plus the present value of its loss "
    "at peak load.",
    "heat": f"{_TREE} A pair of pipes costs its price for its length, plus the present values of "
    "its heat loss and of its pumping at peak load.",
}


def parameters(network: Network) -> Iterator[Block]:
    units = network.units
    yield _MODELS.get(network.kind) or _general_model(network.costs)
    if rules := rules_in_force(network):
        yield f"Rules: {'; '.join(rules)}."
    served = sum(node.demand > 0 for node in network.nodes)
    sizes = [
        ("Nodes", amount(len(network.nodes))),
        ("Nodes with demand", amount(served)),
        ("Candidate links", amount(len(network.links))),
        ("Total demand", amount(network.total_demand, units.flow)),
    ]
    record = network.engineering or network.costs
    settings = [
        (_field_title(field, units), _setting(field, record))
        for field in fields_of(type(record))
        if field.name != "congestion_per_length"  # The formula above shows it.
        and (field.name != "resistance" or network.limits.max_drop is not None)
    ]
    rows = tuple((*a, *b) for a, b in zip_longest(settings, sizes, fillvalue=(None, None)))
    yield text_table(Table("", ("Parameter", "Value", "Network", "Size"), rows))
    if network.crs:
        yield f"Coordinate system: {network.crs}."
    if network.link_types:
        fields = fields_in(network.kind, LinkType)
        headers = tuple("Type" if f.name == "id" else _field_title(f, units) for f in fields)
        kinds = tuple(tuple(_cell(field, kind) for field in fields) for kind in network.link_types)
        yield text_table(Table("Link types", headers, kinds))


def _general_model(costs: Costs) -> str:
    per_length = " × length" if costs.congestion_per_length else ""
    return (
        f"{_TREE} A built link costs install rate × length + transport rate × length × flow + "
        f"congestion rate{per_length} × flow to the power of the exponent. "
        "A node, link or link type may have rates of its own."
    )


def _field_title(field: Field, units: Units) -> str:
    label = f"{field.label} rate" if field.name in RATES and field.symbol else field.label
    return with_unit(label, field.unit_in(units))


def _cell(field: Field, record: object) -> Cell:
    value = getattr(record, field.name)
    return value if value is None or field.kind in ("number", "whole") else value_text(field, value)


def _setting(field: Field, record: object) -> NumberText:
    """A value with its own decimals, since the rows of this column are of different things."""
    cell = _cell(field, record)
    return NumberText(cell) if isinstance(cell, str) else amount(cell)
