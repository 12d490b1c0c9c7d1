"""What the true calculations share."""

from collections.abc import Mapping
from typing import NamedTuple

from netdesigner.model.carriers.rates import Specification
from netdesigner.model.records import Node
from netdesigner.model.verification import LimitCheck, Quantity

Figures = Mapping[str, Mapping[str, float]]

LOADING = Quantity("loading_percent", "Loading", "%", 1)
OUTPUT = Quantity("output_kw", "Output", "kW", 1)


class Branch(NamedTuple):
    """A built link as a true calculation gets it, in metres and kilowatts.

    It carries the design flow `kw`, which is the share `utilisation` of its capacity in the
    approximation. `node` is its end, where `node_kw` is drawn at its own peak. `factor` is the
    design flow over the sum of the peaks behind the link, which is 1 without diversity.
    """

    id: str
    start: str
    source: str
    metres: float
    kw: float
    utilisation: float | None
    values: Specification
    node: Node
    node_kw: float
    factor: float = 1.0

    @property
    def end(self) -> str:
        return self.node.id


def worst(
    quantity: Quantity, limit: float | None, noun: str, figures: Figures
) -> tuple[LimitCheck, ...]:
    """The check of one limit; none if it is not set, or if nothing has the quantity."""
    values = {place: own[quantity.name] for place, own in figures.items() if quantity.name in own}
    if limit is None or not values:
        return ()
    place = max(values, key=values.__getitem__)
    return (LimitCheck(quantity, limit, values[place], noun, place),)
