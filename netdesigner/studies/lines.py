"""A design's cost as a straight line in one rate, and the lower envelope of such lines."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import Any

from netdesigner.model.cost import COST_PARTS, Cost
from netdesigner.model.design import Choice
from netdesigner.model.errors import InputError
from netdesigner.model.fields import fields_of
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.model.records import Costs

# A field of Costs that is named like a part of the cost is that part's rate: it multiplies it.
RATES = {rate.name: rate for rate in fields_of(Costs) if rate.name in {p.name for p in COST_PARTS}}
# The rates that can be swept, with the default first.
PARAMETERS = tuple(sorted(RATES, key=lambda name: name != "congestion"))
SYMBOLS = {name: RATES[name].symbol or name for name in PARAMETERS}

# Costs this close, relatively, differ only by rounding.
TIE = 1e-12


@dataclass(frozen=True)
class Line:
    """`base` is the cost with the rate at 0; each unit of the rate adds `slope`."""

    base: Cost
    slope: float
    links: tuple[Choice, ...] = field(repr=False)

    @property
    def intercept(self) -> float:
        return self.base.total

    def total_at(self, value: float) -> float:
        return self.intercept + self.slope * value


class Pricer:
    """Makes the lines of one network's designs."""

    def __init__(self, network: Network, parameter: str) -> None:
        def without_own(records: Sequence[Any]) -> list[Any]:
            return [replace(r, **{parameter: 0}) if _has_own(r, parameter) else r for r in records]

        self._parameter = parameter
        self._at_zero = network.with_costs(**{parameter: 0})
        if network.engineering is not None:  # Heat lost is in the install part, but not its rate.
            network = network.with_engineering(loss_value=0)
        # The difference of two prices would lose a small slope beside a large own rate.
        self._per_unit = replace(
            network.with_costs(**{parameter: 1}),
            nodes=without_own(network.nodes),
            links=without_own(network.links),
            link_types=without_own(network.link_types),
        )

    def line(self, choices: Iterable[Choice]) -> Line:
        links = tuple(choices)
        try:
            slope = getattr(price(self._per_unit, links).cost, self._parameter)
        except OverflowError:
            slope = math.inf
        if not math.isfinite(slope):
            raise InputError(f"the {self._parameter} cost is too large to compute")
        return Line(price(self._at_zero, links).cost, slope, links)


def _has_own(record: object, parameter: str) -> bool:
    return getattr(record, parameter, None) is not None


def has_own_rates(network: Network, parameter: str) -> bool:
    """Whether any node, link or link type is out of the swept rate's reach."""
    groups: tuple[Sequence[object], ...] = (network.nodes, network.links, network.link_types)
    return any(_has_own(record, parameter) for group in groups for record in group)


def envelope(lines: Iterable[Line], start: float, end: float) -> list[tuple[float, float, Line]]:
    """(from, to, line) of each line that is the cheapest over more than a point of the range.

    Of lines that are the same, the first stands for all.
    """
    distinct: list[Line] = []
    for line in lines:
        if all(_beats(line, old, start) or _beats(line, old, end) for old in distinct):
            distinct = [d for d in distinct if _beats(d, line, start) or _beats(d, line, end)]
            distinct.append(line)
    # None is now under another at both ends, so any two cross inside the range.
    hull: list[Line] = []
    for line in sorted(distinct, key=lambda line: -line.slope):
        while len(hull) > 1 and not _beats(hull[-1], line, _crossing(hull[-2], line)):
            hull.pop()
        hull.append(line)
    edges = [start, *(_crossing(*pair) for pair in pairwise(hull)), end]
    return [(edges[at], edges[at + 1], line) for at, line in enumerate(hull)]


def _beats(line: Line, other: Line, value: float) -> bool:
    return line.total_at(value) < other.total_at(value) * (1 - TIE)


def _crossing(steep: Line, flat: Line) -> float:
    return (flat.intercept - steep.intercept) / (steep.slope - flat.slope)
