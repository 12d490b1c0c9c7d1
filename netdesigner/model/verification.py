"""A design under the true physics of its field, in a form that is the same for every field."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netdesigner.model.base.wording import figure, quoted


class Quantity(NamedTuple):
    """`name` is its key in a result; the others are for people.

    Tables show it to so many `decimals`, and a narrow one leaves it out unless it is `chief`.
    """

    name: str
    label: str
    unit: str
    decimals: int = 2
    chief: bool = True

    def text(self, value: float, digits: int = 5) -> str:
        return f"{figure(value, digits)} {self.unit}".rstrip()


class LimitCheck(NamedTuple):
    """The `worst` value of a quantity is at the "node" or "link" whose id is `place`."""

    quantity: Quantity
    limit: float
    worst: float
    noun: str
    place: str

    @property
    def holds(self) -> bool:
        return self.worst <= self.limit * (1 + 1e-7)

    @property
    def sentence(self) -> str:
        return (
            f"{self.quantity.text(self.worst, 4)} at {self.noun} {quoted(self.place)}: "
            f"{'within' if self.holds else 'OVER'} the limit of {self.quantity.text(self.limit)}"
        )


@dataclass(frozen=True, kw_only=True)
class Check:
    """`nodes` and `links` map the id of each that is in use to its values, by quantity name.

    The first of the `node_quantities` is the drop. A link with no rating has no loading. `cost` is
    the design's total with the true losses. Where the calculation has no solution, `failure` says
    so and there are no figures.
    """

    method: str
    node_quantities: tuple[Quantity, ...] = ()
    link_quantities: tuple[Quantity, ...] = ()
    nodes: Mapping[str, Mapping[str, float]] = field(default_factory=dict, repr=False)
    links: Mapping[str, Mapping[str, float]] = field(default_factory=dict, repr=False)
    totals: Mapping[Quantity, float] = field(default_factory=dict)
    limits: tuple[LimitCheck, ...] = ()
    cost: float | None = None
    failure: str | None = None

    @property
    def holds(self) -> bool:
        return self.failure is None and all(limit.holds for limit in self.limits)

    @property
    def headline(self) -> str:
        outcome = "every limit holds" if self.holds else self.failure or "a limit is broken"
        outcome = outcome if self.limits or self.failure else "no limit is set"
        return f"Checked by {self.method}: {outcome}"

    def rows(self, cost_unit: str = "") -> list[tuple[str, str]]:
        """Labels and texts for the limits, the totals and the cost."""
        rows = [(limit.quantity.label, limit.sentence) for limit in self.limits]
        rows += [(total.label, total.text(value)) for total, value in self.totals.items()]
        if self.cost is not None:
            rows.append(("True cost", f"{figure(self.cost)} {cost_unit}".rstrip()))
        return rows

    def to_dict(self) -> dict[str, Any]:
        quantities = (*self.node_quantities, *self.link_quantities, *self.totals)
        return {
            "method": self.method,
            "holds": self.holds,
            "failure": self.failure,
            "cost": self.cost,
            "limits": [
                {"quantity": each.quantity.name, "limit": each.limit, "worst": each.worst}
                | {each.noun: each.place, "holds": each.holds}
                for each in self.limits
            ],
            "quantities": {q.name: {"label": q.label, "unit": q.unit} for q in quantities},
            "totals": {total.name: value for total, value in self.totals.items()},
            "nodes": [{"id": name, **values} for name, values in self.nodes.items()],
            "links": [{"id": name, **values} for name, values in self.links.items()],
        }
