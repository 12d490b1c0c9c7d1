"""The fields and cost parts that a network shows, in the words of what it carries."""

from dataclasses import replace
from functools import cache
from typing import Any, NamedTuple

from netdesigner.model.base.fields import Field
from netdesigner.model.carriers import CARRIERS, GENERAL, carrier_of
from netdesigner.model.cost import CostPart
from netdesigner.model.network import Network
from netdesigner.model.records import TABLE_RECORDS, LinkType, shown_fields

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


def columns_in(kind: str, table: str) -> tuple[Field, ...]:
    """The same for "nodes", "links" or "link_types". A line of points is too long for a cell."""
    return tuple(
        field for field in fields_in(kind, TABLE_RECORDS[table]) if field.datatype != "line"
    )


def parts_in(kind: str, parts: tuple[CostPart, ...]) -> tuple[CostPart, ...]:
    """Those parts of a cost that this kind of network can have."""
    if kind == GENERAL:
        return parts
    return tuple(
        CostPart(part.name, *CARRIERS[kind].parts.get(part.name, part[1:]))
        for part in parts
        if part.name != "transport"
    )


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
        * any(each.part == "install" for each in carrier_of(network.engineering).running_costs),
        DerivedRate("resistance", "Drop rate", "", f"The drop {per.format(power)}"),
        DerivedRate("congestion", "Running rate", "", f"The cost {per.format(power + 1)}"),
    )
