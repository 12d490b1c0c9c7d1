"""Checks on single values, shared by every record that validates itself."""

import json
import math
from numbers import Real
from typing import Any

from netdesigner.model.base.errors import InputError


def shown(value: object) -> str:
    """A refused value, spelled as a JSON file would spell it."""
    text = json.dumps(value, default=str, ensure_ascii=False, skipkeys=True)
    return text if len(text) <= 60 else text[:60] + "…"


def number(value: Any, name: str, least: float = 0.0, most: float = math.inf) -> float:
    """Return `value` as a finite float from `least` to `most`."""
    cls = type(value)
    if cls is not float and cls is not int and (cls is bool or not isinstance(value, Real)):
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
    if result > most:
        raise InputError(f"{name} must be at most {most:g}, but is {result:g}")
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


def whole(value: Any, name: str, least: float = 0.0) -> int:
    if not (result := number(value, name, least)).is_integer():
        raise InputError(f"{name} must be a whole number, not {result:g}")
    return int(result)


def identifiers(value: Any, name: str) -> tuple[str, ...]:
    if not isinstance(value, list | tuple):
        raise InputError(f"{name} must be a list of ids, not {shown(value)}")
    return tuple(identifier(item, f"each of {name}") for item in value)


def line(points: Any, name: str) -> tuple[tuple[float, float], ...]:
    if not isinstance(points, list | tuple) or not all(
        isinstance(point, list | tuple) and len(point) == 2 for point in points
    ):
        raise InputError(f"{name} must be a list of [x, y] points")
    return tuple((coordinate(x, f"x in {name}"), coordinate(y, f"y in {name}")) for x, y in points)
