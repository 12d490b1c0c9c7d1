"""Declaring the settings of a carrier, such as its voltage or its temperatures."""

from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import declare
from netdesigner.model.base.versions import V2, Version


def setting(label: str, unit: str, tip: str, since: Version = V2, **more: Any) -> Any:
    return declare(label, "number", tip, fixed_unit=unit, since=since, **more)


def limit(label: str, unit: str, tip: str, since: Version = V2) -> Any:
    return setting(label, unit, tip, since, default=None, blank="no limit")


def present_value_of(label: str, tip: str) -> Any:
    tip = f"The present value of 1 kW {tip}"
    return setting(label, "{cost}/kW", tip, default=0.0, always_written=True)


def margin() -> Any:
    tip = "The design margin: links stay under this share of their rating"
    return setting("Max loading", "%", tip, default=100.0, blank="100")


def require_above_zero(record: Any, *names: str) -> None:
    for name in names:
        if getattr(record, name) == 0:
            raise InputError(f"{name} must be above 0")
