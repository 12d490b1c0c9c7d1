"""How an engineering project's data takes the place of the general model's rates."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from netdesigner.model.carriers import Engineering, carrier_of
from netdesigner.model.carriers.rates import Specification
from netdesigner.model.records import Costs, Limits, Link, LinkType

T = TypeVar("T", Costs, Limits)


def derived_costs(engineering: Engineering) -> dict[str, Any]:
    """A loss is a drop times a flow, so its exponent is one more."""
    return {
        "transport": 0.0,
        "congestion": 0.0,
        "exponent": carrier_of(engineering).drop_exponent(engineering) + 1,
        "congestion_per_length": True,
        "resistance": 0.0,
    }


def derived_limits(engineering: Engineering) -> dict[str, Any]:
    return {
        "max_drop": getattr(engineering, engineering.drop_limit),
        "drop_exponent": carrier_of(engineering).drop_exponent(engineering),
    }


def overridden(record: T, values: Mapping[str, Any]) -> T:
    """The record with these values, and with the user's own set aside."""
    own = as_given(record)
    return replace(own, **values, set_aside={name: getattr(own, name) for name in values})


def as_given(record: T) -> T:
    """The reverse of `overridden`."""
    return replace(record, **record.set_aside, set_aside={}) if record.set_aside else record


def specification(
    engineering: Engineering, link: Link | None, link_type: LinkType
) -> Specification:
    """The link's values, or else its type's, or else what the carrier assumes."""
    carrier = carrier_of(engineering)
    values = carrier.given(engineering, link, link_type).items()
    return tuple(carrier.assumed.get(name) if value is None else value for name, value in values)


def is_whole(values: Specification) -> bool:
    """Whether it has its resistance or its diameter, for which nothing can be assumed."""
    return values[0] is not None
