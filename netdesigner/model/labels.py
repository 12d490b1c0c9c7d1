"""The fields and cost parts that a network shows, in the words of what it carries."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from netdesigner.model.base.fields import Field
from netdesigner.model.carriers import CARRIERS, GENERAL, carrier_of
from netdesigner.model.cost import COST_PARTS, FORGONE, SOURCES, CostPart
from netdesigner.model.network import Network
from netdesigner.model.records import TABLE_RECORDS, UNIT_FIELDS, LinkType, shown_fields

# The general model's fields that an engineering project derives, or has no use for.
_DERIVED = {
    "transport", "transport_factor", "congestion", "exponent", "congestion_per_length", "capacity",
    "resistance", "max_drop", "drop_exponent",
}  # fmt: skip
_WORDS: dict[str, dict[str, Any]] = {
    "install": {"label": "Price", "symbol": "", "fixed_unit": "{cost}/{length}"},
    "demand": {"label": "Peak load"},
    "supply": {"label": "Max output"},
    "supply_cost": {"fixed_unit": "{cost}/{flow}"},
}
_OPENING = CostPart("opening", "Sources", "Building the sources that are opened")
_SUPPLY = CostPart("supply", "Supply", "What the sources charge for the load that they give")


@cache
def fields_in(kind: str, record_type: type) -> tuple[Field, ...]:
    """The fields of a kind of record that apply in a general, power or heat network."""
    if (carrier := CARRIERS.get(kind)) is None:
        return tuple(field for field in shown_fields(record_type) if not field.of_carrier)
    own = filter(carrier.has_field, shown_fields(record_type))
    return tuple(
        replace(field, **_WORDS.get(field.name, {}), aliases=(field.label, *field.aliases))
        for field in own
        if field.name not in _DERIVED
    )


def unit_fields(kind: str) -> tuple[Field, ...]:
    """The fields of Units. In a project, length and flow are real, and no mere labels."""
    tips = {
        "length": "m or km. Lengths and prices are converted when it changes",
        "flow": "kW or MW. Loads are converted when it changes",
        "cost": "A label, such as EUR. Prices are not converted when it changes",
    }
    return (
        UNIT_FIELDS if kind == GENERAL else tuple(replace(f, tip=tips[f.name]) for f in UNIT_FIELDS)
    )


def columns_in(kind: str, table: str) -> tuple[Field, ...]:
    """The same for "nodes", "links" or "link_types". A line of points is too long for a cell."""
    return tuple(
        field for field in fields_in(kind, TABLE_RECORDS[table]) if field.datatype != "line"
    )


def parts_in(kind: str, parts: tuple[CostPart, ...]) -> tuple[CostPart, ...]:
    """Those parts of a cost as this kind of network shows them.

    A project shows what it costs to build first, and apart from what it costs to run.
    """
    if (carrier := CARRIERS.get(kind)) is None:
        return parts
    own = {name: CostPart(name, *words) for name, words in carrier.parts.items()}
    building = [own.pop("links"), *[_OPENING] * (SOURCES in parts)]
    running = [*own.values(), *[_SUPPLY] * (SOURCES in parts), *[FORGONE] * (FORGONE in parts)]
    return *building, *running


def part_labels(kind: str) -> dict[str, str]:
    """The label of each of COST_PARTS that this kind of network has, where it is shown whole."""
    labels = {part.name: part.label for part in COST_PARTS}
    if (carrier := CARRIERS.get(kind)) is not None:
        own = {name: label for name, (label, _) in carrier.parts.items()}
        lost = f" and {own['standing'].lower()}" if "standing" in own else ""
        labels |= {"install": own["links"] + lost, "congestion": own["congestion"]}
        del labels["transport"]
    return labels


class DerivedRate(NamedTuple):
    """A figure of a link type that follows from its engineering data. `name` is that in Rates."""

    name: str
    label: str
    unit: str
    tip: str

    def of(self, network: Network, link_type: LinkType) -> float | None:
        rates = network.rates.get(network.specification(None, link_type.id))
        value = getattr(rates, self.name, None)
        return None if value in (None, float("inf")) else float(f"{value:.4g}")


def derived_rates(network: Network) -> tuple[DerivedRate, ...]:
    if network.engineering is None:
        return ()
    units, power = network.units, network.limits.drop_exponent
    per = "for a unit of length, times the load to the power {:g}"
    standing = "The present value of the heat that it loses"
    return (
        DerivedRate(
            "capacity", "Carries", units.flow, "The most load within its rating and the margin"
        ),
        *[DerivedRate("standing", "Heat lost", f"{units.cost or 'cost'}/{units.length}", standing)]
        * ("standing" in carrier_of(network.engineering).parts),
        DerivedRate("resistance", "Drop rate", "", f"The drop {per.format(power)}"),
        DerivedRate("congestion", "Running rate", "", f"The cost {per.format(power + 1)}"),
    )
