"""The parts of a design's cost. Everything that lists, sums or saves them works from here."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, NamedTuple


class CostPart(NamedTuple):
    """`name` is the attribute of Cost and the key in a result; the others are for people."""

    name: str
    label: str
    meaning: str


def _part(meaning: str) -> Any:
    return field(default=0.0, metadata={"meaning": meaning})


@dataclass(frozen=True, slots=True)
class Cost:
    """Saved results list the parts in this order, so a new part goes last."""

    install: float = _part("Building the links")
    transport: float = _part("Carrying each demand from its source")
    congestion: float = _part("Losses that grow faster than the flow")
    sources: float = _part("Opening the sources, and what they supply")
    forgone: float = _part("The revenue of the customers that are not served")

    @property
    def amounts(self) -> tuple[float, ...]:
        """The parts in the order of COST_PARTS. `Cost(*amounts)` is the same cost."""
        return _amounts(self)

    @property
    def total(self) -> float:
        return sum(_amounts(self))

    @property
    def saved_amounts(self) -> list[float]:
        """`amounts` for a file, without the parts after those of a link while they are 0."""
        amounts, count = _amounts(self), len(LINK_PARTS)
        return list(amounts if any(amounts[count:]) else amounts[:count])

    def by_part(self, parts: Iterable[CostPart]) -> Iterator[tuple[CostPart, float]]:
        """`parts` is LINK_PARTS for a link's cost, and `Design.parts` for a design's."""
        return ((part, getattr(self, part.name)) for part in parts)

    @classmethod
    def sum(cls, costs: Iterable["Cost"]) -> "Cost":
        return cls(*map(math.fsum, zip(*map(_amounts, costs), strict=True)))


COST_PARTS = tuple(
    CostPart(part.name, part.name.capitalize(), part.metadata["meaning"]) for part in fields(Cost)
)
# A link has these parts, and so has every design. The others are paid at nodes.
LINK_PARTS, (SOURCES, FORGONE) = COST_PARTS[:3], COST_PARTS[3:]
PART_NUMBERS = {part.name: at for at, part in enumerate(COST_PARTS)}
_amounts = attrgetter(*(part.name for part in COST_PARTS))
