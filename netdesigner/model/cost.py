"""The parts of a design's cost. Everything that lists, sums or saves them works from here."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import KW_ONLY, dataclass, field, fields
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
    _: KW_ONLY
    # These are no further parts. They say how much of `install` is a loss that runs for as long as
    # a link is in use, and how much of `sources` is paid to open them.
    standing: float = field(default=0.0, compare=False)
    opening: float = field(default=0.0, compare=False)

    @property
    def links(self) -> float:
        """What it costs to build the links."""
        return self.install - self.standing if self.install > self.standing * (1 + 1e-12) else 0.0

    @property
    def supply(self) -> float:
        return max(0.0, self.sources - self.opening)

    @property
    def build(self) -> float:
        """What it costs to build: new links and sources, with no loss in it."""
        return self.links + self.opening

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
        sums = map(math.fsum, zip(*map(attrgetter(*_FIGURES), costs), strict=True))
        return cls(**dict(zip(_FIGURES, sums, strict=False)))


COST_PARTS = tuple(
    CostPart(part.name, part.name.capitalize(), part.metadata["meaning"])
    for part in fields(Cost)
    if part.metadata
)
# A link has these parts, and so has every design. The others are paid at nodes.
LINK_PARTS, (SOURCES, FORGONE) = COST_PARTS[:3], COST_PARTS[3:]
PART_NUMBERS = {part.name: at for at, part in enumerate(COST_PARTS)}
# A project shows some parts in two, and has no transport, whose colour is then free.
PART_COLOURS = PART_NUMBERS | {"links": 0, "standing": 1, "opening": 3, "supply": len(COST_PARTS)}
_FIGURES = [figure.name for figure in fields(Cost)]
_amounts = attrgetter(*(part.name for part in COST_PARTS))
