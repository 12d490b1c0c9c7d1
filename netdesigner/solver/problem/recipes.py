"""Which of the user's links each arc stands for. They are looked up on demand, as arcs are many."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from netdesigner.model.design import Choice
from netdesigner.model.network import Network
from netdesigner.solver.kernels.types import Flags, Ints

# In place of a link's number: an arc that builds nothing, and one that leaves a customer unserved.
NO_LINK, UNSERVED = -1, -2


@dataclass(frozen=True)
class Recipes:
    """What each arc stands for: recipe r is link number `link[r]` as type number `link_type[r]`.

    It is fed from its end if `turned[r]`. The link may be NO_LINK, or UNSERVED with the customer's
    number as `link_type`. After these come the recipes that reductions have `joined`, each a list
    of such single ones.
    """

    network: Network
    link: Ints
    turned: Flags
    link_type: Ints
    joined: list[tuple[int, ...]] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.link) + len(self.joined)

    def __getitem__(self, recipe: int) -> tuple[Choice, ...]:
        return tuple(self._choice(at) for at in self._members(recipe) if self.link[at] >= 0)

    def copy(self) -> "Recipes":
        return replace(self, joined=list(self.joined))

    def join(self, first: int, second: int) -> int:
        """Add the recipe that builds both, and return its number."""
        self.joined.append(self._members(first) + self._members(second))
        return len(self) - 1

    def members(self, recipes: Ints) -> tuple[Ints, Ints]:
        """Each recipe of the first kind that is in one of these, as (place in `recipes`, it)."""
        single = recipes < len(self.link)
        joined = [
            (at, member)
            for at in np.flatnonzero(~single).tolist()
            for member in self._members(recipes[at])
        ]
        places, members = np.array(joined, np.int64).reshape(-1, 2).T
        return np.append(np.flatnonzero(single), places), np.append(recipes[single], members)

    def links_of(self, recipe: int) -> tuple[int, ...]:
        return tuple(int(self.link[at]) for at in self._members(recipe))

    def held_by(self, choices: Iterable[Choice]) -> Flags:
        """The recipes whose links are all among the choices, in that direction and of any type."""
        network = self.network
        held = np.zeros((len(network.links) + 2, 2), np.bool_)
        held[NO_LINK], fed = True, np.zeros(len(network.nodes) + 1, np.bool_)
        for choice in choices:
            if (at := network.link_index.get(choice.id)) is not None:
                ends = network.links[at].start, network.links[at].end
                held[at] |= ends == (choice.start, choice.end), ends == (choice.end, choice.start)
                fed[network.node_index.get(choice.end, -1)] = True
        single = held[self.link, self.turned.astype(np.int64)]
        single[self.link == UNSERVED] = ~fed[self.link_type[self.link == UNSERVED]]
        return np.append(single, [single[list(some)].all() for some in self.joined]).astype(
            np.bool_
        )

    def _members(self, recipe: int) -> tuple[int, ...]:
        return (recipe,) if recipe < len(self.link) else self.joined[recipe - len(self.link)]

    def _choice(self, at: int) -> Choice:
        link, link_types = self.network.links[self.link[at]], self.network.link_types
        start, end = (link.end, link.start) if self.turned[at] else (link.start, link.end)
        return Choice(
            link.id, start, end, link_types[self.link_type[at]].id if link_types else None
        )
