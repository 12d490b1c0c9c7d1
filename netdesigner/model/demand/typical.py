"""The typical loads and full-load hours that ship in resources/loads.toml."""

import re
import tomllib
from functools import cache
from typing import Any, NamedTuple

from netdesigner.model.base.attributes import attribute_text
from netdesigner.model.base.bundled import resource


class TypicalHours(NamedTuple):
    hours: float
    credit: str


def class_key(value: Any) -> str:
    """A class's name without letter case or punctuation: "Heat_Pump" is "heat pump"."""
    return " ".join(re.findall(r"[^\W_]+", attribute_text(value).casefold()))


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads(resource("loads.toml").read_text("utf-8"))


@cache
def typical_classes(kind: str) -> dict[str, dict[str, Any]]:
    """The entries of the load classes for a kind of project, by id."""
    return {entry["id"]: entry for entry in _tables().get(kind, {}).get("classes", ())}


@cache
def typical_hours(kind: str) -> dict[str, TypicalHours]:
    """The full-load hours for a kind of project, by the `class_key` of a building's class."""
    return {
        class_key(name): TypicalHours(float(entry["hours"]), entry["credit"])
        for entry in _tables().get(kind, {}).get("hours", ())
        for name in entry["names"].split(",")
    }
