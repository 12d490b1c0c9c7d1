"""A design under the true physics of its field, in a form that is the same for every field."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from netdesigner.model.base.errors import Fault
from netdesigner.model.base.wording import figure, listed, named, quoted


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
    def ratio(self) -> float:
        """The worst value over the limit."""
        return self.worst / self.limit if self.limit else math.inf if self.worst > 0 else 0.0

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
    so and there are no figures. `outputs` are the kW that each source gives, with the losses.
    `assumed` names the values that it rests on, and that nobody has given.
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
    outputs: Mapping[str, float] = field(default_factory=dict)
    assumed: tuple[str, ...] = ()

    @property
    def holds(self) -> bool:
        return self.failure is None and all(limit.holds for limit in self.limits)

    @property
    def headline(self) -> str:
        outcome = "every limit holds" if self.holds else self.failure or "a limit is broken"
        outcome = outcome if self.limits or self.failure else "no limit is set"
        if self.assumed and self.holds and self.limits:
            outcome += f", but only with an assumed {listed(self.assumed)}"
        return f"Checked by {self.method}: {outcome}"

    def breaches(self) -> list[Fault]:
        """Each limit that is broken, with every place that is over it, the worst first."""
        faults = [Fault(f"The {self.method} fails: {self.failure}.")] if self.failure else []
        for limit in (limit for limit in self.limits if not limit.holds):
            figures = self.nodes if limit.noun == "node" else self.links
            values = {place: own.get(limit.quantity.name, 0.0) for place, own in figures.items()}
            over = [k for k, v in values.items() if not limit._replace(worst=v).holds]
            others = sorted(set(over) - {limit.place}, key=lambda place: (-values[place], place))
            also = f", which is also exceeded at {named(limit.noun, others, 3)}" if others else ""
            sentence = (
                f"The {limit.quantity.label.lower()} at {limit.noun} {quoted(limit.place)} is "
                f"{limit.quantity.text(limit.worst, 4)}, over the limit of "
                f"{limit.quantity.text(limit.limit)}{also}."
            )
            places = (limit.place, *others)
            faults.append(
                Fault(sentence, places) if limit.noun == "node" else Fault(sentence, (), places)
            )
        return faults

    def rows(self) -> list[tuple[str, str]]:
        """Labels and texts for the limits and the totals."""
        rows = [(limit.quantity.label, limit.sentence) for limit in self.limits]
        return rows + [(total.label, total.text(value)) for total, value in self.totals.items()]

    def to_dict(self) -> dict[str, Any]:
        quantities = (*self.node_quantities, *self.link_quantities, *self.totals)
        return {
            "method": self.method,
            "holds": self.holds,
            "failure": self.failure,
            "cost": self.cost,
            "assumed": list(self.assumed),
            "sources": [{"id": name, "output_kw": kw} for name, kw in self.outputs.items()],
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
