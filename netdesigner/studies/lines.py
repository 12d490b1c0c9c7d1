"""A design's cost as a straight line in one rate, and the lower envelope of such lines."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise

from netdesigner.model.base.fields import fields_of
from netdesigner.model.cost import COST_PARTS, Cost
from netdesigner.model.design import Choice
from netdesigner.model.records import Costs

# A field of Costs that is named like a part of the cost is that part's rate: it multiplies it.
RATES = {rate.name: rate for rate in fields_of(Costs) if rate.name in {p.name for p in COST_PARTS}}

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
