"""The catalogues of cables and pipes that ship with the program."""

import tomllib
from functools import cache
from typing import Any, NamedTuple

from netdesigner.model.base.bundled import resource
from netdesigner.model.base.units import METRES, times
from netdesigner.model.kinds import Engineering, Heat
from netdesigner.model.records import LinkType

EXAMPLE_PRICES = "Its prices are examples in EUR: replace them with your own."
_GROUND_C = 10.0
# Low voltage ends here.
_LOW_KV = 1.0


class Catalogue(NamedTuple):
    title: str
    kind: str
    credit: str
    columns: list[str]
    rows: list[list[Any]]

    def link_types(self, engineering: Engineering, length_unit: str) -> tuple[LinkType, ...]:
        """Its types, for a project with these temperatures and this unit of length."""
        kinds = []
        for row in self.rows:
            values = dict(zip(self.columns, row, strict=True))
            values["install"] = times(values["install"], METRES[length_unit])
            if isinstance(engineering, Heat):
                kelvins = max(0.0, engineering.supply_c + engineering.return_c - 2 * _GROUND_C)
                values["heat_loss_w_per_m"] = round(values.pop("w_per_m_k") * kelvins, 1)
            kinds.append(LinkType(**values))
        return tuple(kinds)


@cache
def catalogues() -> dict[str, Catalogue]:
    tables = tomllib.loads(resource("catalogues.toml").read_text(encoding="utf-8"))
    return {name: Catalogue(**table) for name, table in tables.items()}


def usual_catalogue(engineering: Engineering) -> str:
    if isinstance(engineering, Heat):
        return "heat-pipes"
    return "lv-cables" if engineering.voltage_kv <= _LOW_KV else "mv-cables"


@cache
def _prices() -> set[tuple[str, float]]:
    return {(row[0], row[1]) for catalogue in catalogues().values() for row in catalogue.rows}


def has_example_price(kind: LinkType, length_unit: str) -> bool:
    """Whether the type is a shipped one whose price nobody has replaced."""
    return (kind.id, times(kind.install or 0.0, 1 / METRES.get(length_unit, 1.0))) in _prices()
