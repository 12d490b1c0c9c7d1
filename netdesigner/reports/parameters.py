"""The report's section on what was solved: the rules, and those rates that have an effect."""

from collections.abc import Collection, Iterator
from itertools import zip_longest

from netdesigner.drawing.charts.renderer import chart_figure
from netdesigner.formats.exports.content.design_rules import rules_in_force
from netdesigner.formats.exports.content.schedule_tables import with_unit
from netdesigner.model.base.fields import Field, fields_of
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.base.wording import counted, listed
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.labels import fields_in
from netdesigner.model.network import Network
from netdesigner.model.records import KEPT, Costs, LinkType, Units
from netdesigner.reports.blocks import (
    EXACT_DIGITS,
    WIDTH,
    Block,
    Heading,
    NumberText,
    amount,
    text_table,
)
from netdesigner.reports.loads import loads_section
from netdesigner.studies.lines import RATES
from netdesigner.views.chart_data import Cell, Table
from netdesigner.views.diversity import curve_figures, effect_of_diversity, factor_chart

_TREE = "Each node that is served is fed from a source by exactly one path."


def parameters(network: Network, only_types: Collection[str | None] | None) -> Iterator[Block]:
    """`only_types` limits the catalogue to those, and leaves the candidates unmentioned."""
    units, rates = network.units, _Rates(network)
    model = _engineering_model(network) if network.engineering else rates.formula
    if any(link.cost_factor != 1 for link in network.links):
        model += " On some routes the cost of building is multiplied by a cost factor."
    rules = rules_in_force(network)
    yield " ".join([_TREE, model, *([f"Rules: {'; '.join(rules)}."] if rules else [])])
    sizes: list[tuple[Cell, Cell]] = [
        ("Nodes with demand", amount(sum(node.demand > 0 for node in network.nodes))),
        ("Total demand", amount(network.total_demand, units.flow)),
    ]
    if only_types is None:
        sizes.append(("Candidate links", amount(len(network.links))))
    if network.crs:
        sizes.append(("Coordinate system", NumberText(network.crs)))
    record = network.engineering or network.costs
    settings = [
        (_field_title(field, units), _setting(field, record))
        for field in fields_of(type(record))
        if (getattr(record, field.name) if network.engineering else field.name in rates.defaults)
    ]
    rows = tuple((*a, *b) for a, b in zip_longest(settings, sizes, fillvalue=(None, None)))
    yield text_table(Table("", ("Parameter", "Value", "Network", "Size"), rows))
    if link_types := [k for k in network.link_types if only_types is None or k.id in only_types]:
        fields = [f for f in fields_in(network.kind, LinkType) if rates.matters_in_types(f)]
        headers = tuple("Type" if f.name == "id" else _field_title(f, units) for f in fields)
        cells = tuple(
            tuple(_cell(field, link_type) for field in fields) for link_type in link_types
        )
        yield text_table(Table("Link types", headers, cells))
    yield from loads_section(network)
    yield from _diversity(network)


def _diversity(network: Network) -> Iterator[Block]:
    if (diversity := network.diversity) is None:
        return
    words = [
        "Customers do not all peak at once, so each link and source is sized for the design flow "
        "of those that it serves."
    ]
    if (curve := diversity.curve) is None:
        words.append(f"The curve has the project's own figures: {curve_figures(diversity)}.")
    else:
        fit = "the same as" if curve.fit == "exact" else curve.fit
        words.append(
            f"The curve follows {curve.title}, with {curve_figures(diversity)}. For equal "
            f"customers it is {fit} the published one. It is meant for {curve.peaks}."
        )
    if own := sum(bool(node.demand) and node.coincidence is not None for node in network.nodes):
        words.append(f"A coincidence of their own is given for {counted(own, 'node')}.")
    yield from (Heading("Diversity"), " ".join([*words, effect_of_diversity(network)]).strip())
    yield chart_figure(factor_chart(network), WIDTH, 200, titled=False)


class _Rates:
    """Which terms of the general model cost anything, and which default rates they fall back on."""

    def __init__(self, network: Network) -> None:
        self._network, costs = network, network.costs
        self.terms: set[str] = set()
        self.defaults: set[str] = set()
        unlike = {network.likeness(link): link for link in network.links if network.is_open(link)}
        for link in unlike.values():
            for type_id in network.allowed_types(link):
                link_type = network.type_by_id.get(type_id or "")
                names = ["congestion", *["install"] * (link.work_as(type_id) != KEPT)]
                for name in names + ["resistance"] * (network.limits.max_drop is not None):
                    self._note(
                        name, getattr(link, name), getattr(link_type, name, None), costs=costs
                    )
        for node in network.nodes:
            if node.demand:
                self._note("transport", node.transport, costs=costs)
        if "congestion" in self.terms:
            self.defaults.add("exponent")

    def _note(self, name: str, *own: float | None, costs: Costs) -> None:
        given = [value for value in own if value is not None]
        if given[0] if given else getattr(costs, name):
            self.terms.add(name)
            if not given:
                self.defaults.add(name)

    def matters_in_types(self, field: Field) -> bool:
        if field.name == "used_for":
            return self._network.sets_services_apart
        if field.name == "transport_factor":
            unusual = any(link_type.transport_factor != 1 for link_type in self._network.link_types)
            return unusual and "transport" in self.terms
        return field.name in self.terms or field.name not in ("congestion", "resistance")

    @property
    def formula(self) -> str:
        per_length = " × length" if self._network.costs.congestion_per_length else ""
        wording = {
            "install": "install rate × length",
            "transport": "transport rate × length × flow",
            "congestion": f"congestion rate{per_length} × flow to the power of the exponent",
        }
        terms = " + ".join(text for name, text in wording.items() if name in self.terms)
        if not terms:
            return "Links cost nothing."
        return f"A built link costs {terms}. A node, link or link type may have rates of its own."


def _engineering_model(network: Network) -> str:
    carrier = CARRIERS[network.kind]
    priced = [c.phrase for c in carrier.running_costs if getattr(network.engineering, c.value)]
    more = f", plus the present value of {listed(priced)}" if priced else ""
    return f"{carrier.built_noun} costs its price for its length{more}."


def _field_title(field: Field, units: Units) -> str:
    label = f"{field.label} rate" if field.name in RATES and field.symbol else field.label
    return with_unit(label, field.unit_in(units))


def _cell(field: Field, record: object) -> Cell:
    value = getattr(record, field.name)
    return (
        value
        if value is None or field.datatype in ("number", "whole")
        else value_text(field, value)
    )


def _setting(field: Field, record: object) -> NumberText:
    """A value with its own decimals, since the rows of this column are of different things."""
    cell = _cell(field, record)
    return NumberText(cell) if isinstance(cell, str) else amount(cell, digits=EXACT_DIGITS)
