"""How an engineering project's data takes the place of the general model's rates."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any, TypeVar

from netdesigner.model.base.fields import all_fields
from netdesigner.model.kinds import KINDS, Engineering, Heat
from netdesigner.model.laws import heat, power
from netdesigner.model.laws.law import Rates, Specification
from netdesigner.model.records import Costs, Limits, Link, LinkType

T = TypeVar("T", Costs, Limits)

# For each kind, the fields that make a Specification.
SPECIFIED = {kind: tuple(f for f in all_fields(LinkType) if f.only == kind) for kind in KINDS}
# What stands in for a value that is not given. `cautions.py` says so.
ASSUMED = {"reactance_per_km": 0.0, "roughness_mm": 0.1, "heat_loss_w_per_m": 0.0}


def derived_costs(engineering: Engineering) -> dict[str, Any]:
    """A loss is a drop times a flow, so its exponent is one more."""
    return {
        "transport": 0.0,
        "congestion": 0.0,
        "exponent": _drop_exponent(engineering) + 1,
        "congestion_per_length": True,
        "resistance": 0.0,
    }


def derived_limits(engineering: Engineering) -> dict[str, Any]:
    return {
        "max_drop": getattr(engineering, engineering.drop_limit),
        "drop_exponent": _drop_exponent(engineering),
    }


def _drop_exponent(engineering: Engineering) -> float:
    return heat.drop_exponent(engineering) if isinstance(engineering, Heat) else power.DROP_EXPONENT


def overridden(record: T, values: Mapping[str, Any]) -> T:
    """The record with these values, and with the user's own set aside."""
    own = as_given(record)
    return replace(own, **values, set_aside={name: getattr(own, name) for name in values})


def as_given(record: T) -> T:
    """The reverse of `overridden`."""
    return replace(record, **record.set_aside, set_aside={}) if record.set_aside else record


def given(kind: str, link: Link | None, link_type: LinkType) -> dict[str, float | None]:
    """Each value that the link has, or else its type."""
    return {
        field.name: getattr(link_type, field.name)
        if (own := getattr(link, field.name, None)) is None
        else own
        for field in SPECIFIED[kind]
    }


def specification(kind: str, link: Link | None, link_type: LinkType) -> Specification:
    values = given(kind, link, link_type).items()
    return tuple(ASSUMED.get(name) if value is None else value for name, value in values)


def is_whole(values: Specification) -> bool:
    """Whether it has its resistance or its diameter, for which nothing can be assumed."""
    return values[0] is not None


def rates(
    engineering: Engineering, offered: Collection[Specification]
) -> dict[Specification, Rates]:
    if isinstance(engineering, Heat):
        return {values: heat.rates(engineering, *values) for values in offered}
    return power.rates(engineering, offered)
