"""What a rule must say about itself, in terms of the user's own links.

The solver never builds an idle branch, which is one that serves no demand and no required link.
So a design must still obey a rule once its idle branches are removed. The solver refuses a row
that asks for a link which could be idle, or that asks for more flow.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import Flag, auto
from typing import TYPE_CHECKING, NamedTuple

from netdesigner.model.base.errors import Fault, InvalidDesign
from netdesigner.model.design import Choice, Design
from netdesigner.model.network import Network, Terms
from netdesigner.model.records import Link, Node

if TYPE_CHECKING:
    from numpy import ndarray


class Reduction(Flag):
    """The ways in which the solver shrinks a problem that a rule can make false."""

    NONE = 0
    # A dead end's link is built, and its demand moves to its neighbour.
    DEAD_ENDS = auto()
    # The two links at a junction with two neighbours become one arc.
    JUNCTIONS = auto()
    # An arc goes if a parallel one is as good in every term, its resistance included.
    DOMINANCE = auto()
    # Each link takes the cheapest of its types that carries its flow.
    TYPES = auto()


class Use(NamedTuple):
    """A link, perhaps only when it is fed from the node `start`, or only as one `type`."""

    link: str
    start: str | None = None
    type: str | None = None

    def covers(self, choice: Choice) -> bool:
        return (
            self.link == choice.id
            and self.start in (None, choice.start)
            and self.type in (None, choice.type)
        )


@dataclass(frozen=True)
class Row:
    """lower ≤ Σ built[u] x(u) + Σ flow[u] g(u) ≤ upper

    x(u) is 1 if the link is built in the way that u describes, and g(u) is then its flow.
    """

    built: Mapping[Use, float] = field(default_factory=dict)
    flow: Mapping[Use, float] = field(default_factory=dict)
    lower: float = -math.inf
    upper: float = math.inf


class Quotas(NamedTuple):
    """Many rows of one kind, as arrays: of the members of quota k, at most `most[k]` are built.

    Member m belongs to quota `quota[m]`. It is link number `link[m]` of any type, fed from its end
    if `turned[m]`, and otherwise from its start. Unlike `Row`s, quotas are added to a master only
    when they are broken, and the heuristics and relaxations work to meet them.
    """

    quota: "ndarray"
    link: "ndarray"
    turned: "ndarray"
    most: "ndarray"


class Rule(ABC):
    """One condition that a design must meet.

    `violations` is the judge. `rows`, `quotas`, `widths` and the three limits must exclude just
    the designs that it rejects; the solver raises an error if they let one through.
    """

    # A noun phrase for sentences, such as "the capacities".
    title: str
    # The reductions that keep the optimum under this rule. Name only those that you have proved.
    allows = Reduction.NONE

    @abstractmethod
    def applies_to(self, network: Network) -> bool:
        """Whether the network uses this rule at all."""

    @abstractmethod
    def violations(self, network: Network, design: Design) -> Iterable[InvalidDesign]:
        """Every way in which the design breaks the rule."""

    def rows(self, network: Network) -> Iterable[Row]:
        """The linear rows that the rule adds to every master and to the .lp file."""
        return ()

    def quotas(self, network: Network) -> Quotas | None:
        return None

    def widths(self, network: Network) -> Mapping[str, int] | None:
        """A rank for each type, if no new link may outrank the new link that feeds it."""
        return None

    def drop_limit(self, network: Network) -> float:
        """The most that the links' drops may add up to along a path."""
        return math.inf

    def link_limit(self, terms: Terms) -> float:
        """The row g ≤ limit x, for one type of a link. Heuristics and bounds use it too.

        The solver passes the terms of all links at once, as arrays.
        """
        return math.inf

    def source_limit(self, source: Node) -> float:
        """The same row for all the flow that leaves a source."""
        return math.inf

    def links_to_build(self, network: Network) -> Sequence[Link]:
        """Links that the rule's rows put in every design, so they are never idle."""
        return ()

    def missing_data(self, network: Network) -> list[Fault]:
        """What the user must add before the rule can be judged at all."""
        return []

    def lifted(self, network: Network) -> Network | None:
        """The network without this rule, for finding out whether it is why there is no design."""
        return None

    def faults(self, network: Network) -> list[Fault]:
        """What shows, without a search, that no design can obey the rule."""
        return []

    def no_tree(self, network: Network) -> Fault:
        """What to say once a search has shown that this rule's rows alone allow no design."""
        return Fault(f"No tree fits {self.title}, whatever the capacities.")
