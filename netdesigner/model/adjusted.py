"""A network as a search may see it: with other limits, or with some of its links pinned."""

import math
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields, replace
from typing import Any

from netdesigner.model.network import Network, Terms
from netdesigner.model.records import Link


@dataclass(frozen=True, repr=False, kw_only=True)
class Adjusted(Network):
    """Its designs cost the same as in the network that it was made from. It is never saved.

    Every capacity is multiplied by `capacity_factor`, and every drop by `drop_factor`. The `pinned`
    links are in every design, each with its type, or with any allowed one where that is None.
    """

    capacity_factor: float = 1.0
    drop_factor: float = 1.0
    pinned: Mapping[str, str | None] = field(default_factory=dict, hash=False)

    def must_build(self, link: Link) -> bool:
        return link.id in self.pinned or super().must_build(link)

    def likeness(self, link: Link) -> Hashable:
        return super().likeness(link), self.pinned.get(link.id)

    def allowed_types(self, link: Link) -> tuple[str | None, ...]:
        fixed = self.pinned.get(link.id)
        return super().allowed_types(link) if fixed is None else (fixed,)

    def terms(self, link: Link, type_id: str | None = None) -> Terms:
        own, factor = super().terms(link, type_id), self.capacity_factor
        capacity = math.inf if factor == math.inf else own.capacity * factor
        return own._replace(capacity=capacity, resistance=own.resistance * self.drop_factor)


def adjusted(network: Network, **changes: Any) -> Adjusted:
    """The network with these of its fields, or of those of Adjusted, changed."""
    if isinstance(network, Adjusted):
        return replace(network, **changes)
    return Adjusted(**{own.name: getattr(network, own.name) for own in fields(Network)} | changes)
