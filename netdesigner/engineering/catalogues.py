"""The catalogues of cables and pipes that ship with the program."""

import math
import tomllib
from functools import cache
from typing import Any, NamedTuple

from netdesigner.model.base.bundled import resource
from netdesigner.model.base.units import METRES, times
from netdesigner.model.records import LinkType

EXAMPLE_PRICES = "Its prices are examples in EUR: replace them with your own."


class Catalogue(NamedTuple):
    title: str
    kind: str
    credit: str
    columns: list[str]
    rows: list[list[Any]]
    # The highest voltage that its cables are insulated for.
    max_kv: float = math.inf

    def link_types(self, length_unit: str) -> tuple[LinkType, ...]:
        """Its types, for a project with this unit of length."""
        link_types = []
        for row in self.rows:
            values = dict(zip(self.columns, row, strict=True))
            values["install"] = times(values["install"], METRES[length_unit])
            link_types.append(LinkType(**values))
        return tuple(link_types)


@cache
def catalogues() -> dict[str, Catalogue]:
    tables = tomllib.loads(resource("catalogues.toml").read_text(encoding="utf-8"))
    return {name: Catalogue(**table) for name, table in tables.items()}


@cache
def _prices() -> set[tuple[str, float]]:
    return {(row[0], row[1]) for catalogue in catalogues().values() for row in catalogue.rows}


def max_kv_of(type_id: str | None) -> float:
    """The highest voltage for a shipped type of this name; infinite for any other."""
    owners = (c for c in catalogues().values() if any(row[0] == type_id for row in c.rows))
    return min((catalogue.max_kv for catalogue in owners), default=math.inf)


def has_example_price(link_type: LinkType, length_unit: str) -> bool:
    """Whether the type is a shipped one whose price nobody has replaced."""
    return (
        link_type.id,
        times(link_type.install or 0.0, 1 / METRES.get(length_unit, 1.0)),
    ) in _prices()
