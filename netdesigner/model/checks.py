"""Checks on single values, shared by every record that validates itself."""

import json
import math
from numbers import Real
from typing import Any

from netdesigner.model.errors import InputError


def shown(value: object) -> str:
    """A refused value, spelled as a JSON file would spell it."""
    text = json.dumps(value, default=str, ensure_ascii=False, skipkeys=True)
    return text if len(text) <= 60 else text[:60] + "…"


def number(value: Any, name: str, least: float = 0.0) -> float:
    """Return `value` as a finite float of at least `least`."""
    kind = type(value)
    if kind is not float and kind is not int and (kind is bool or not isinstance(value, Real)):
        raise InputError(f"{name} must be a number, not {shown(value)}")
    try:
        result = float(value)
    except OverflowError:
        result = math.inf
    if not math.isfinite(result):
        raise InputError(f"{name} must be a finite number, not {shown(result)}")
    if result < least:
        rule = "must not be negative" if least == 0 else f"must be at least {least:g}"
        raise InputError(f"{name} {rule}, but is {result:g}")
    return result + 0.0


def coordinate(value: Any, name: str) -> float:
    return number(value, name, -math.inf)


def flag(value: Any, name: str) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"{name} must be true or false, not {shown(value)}")
    return value


def text(value: Any, name: str) -> str:
    if not isinstance(value, str):
        raise InputError(f"{name} must be text, not {shown(value)}")
    return value


def identifier(value: Any, name: str) -> str:
    if not text(value, name):
        raise InputError(f"{name} must not be empty")
    return str(value)


def one_of(value: Any, name: str, allowed: tuple[str, ...]) -> str:
    if value not in allowed:
        raise InputError(f"{name} must be one of {', '.join(allowed)}, not {shown(value)}")
    return str(value)
