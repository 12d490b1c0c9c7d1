"""What one round of a solve did."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

from netdesigner.model.design import Design
from netdesigner.model.result import Bounds
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.problem.rows import Rows
from netdesigner.solver.replay.program import Cut, Program

# "tree" and "lp" are rounds of a master, with whole and with fractional solutions. "ascent",
# "subsets", "gradient" and "relaxation" are bounds that need no master. The last round of all may
# be "branching", which stands for a whole search tree, "infeasible", or "rest" for any other end.
Stage = Literal[
    "tree", "lp", "ascent", "subsets", "gradient", "relaxation", "branching", "infeasible", "rest"
]
# Why a whole-numbered solution is no design.
Flaw = Literal["", "disconnected", "rule"]


class Batch(NamedTuple):
    """Rows that were added for one of the master's solutions, both in the LP's units."""

    rows: Rows
    point: Floats
    family: str = ""

    @property
    def size(self) -> int:
        """In numbers. A row that is shown as a cut takes as much memory as a dozen."""
        return len(self.rows.row) + 12 * len(self.rows) + len(self.point)


@dataclass(frozen=True, eq=False)
class Proposal:
    """The master's solution in a round. `cost` is its true cost, if it is a design.

    `given` are rows that the master had from the start, and are kept with its first proposal.
    """

    program: Program
    scaled: Floats
    cost: float | None = None
    flaw: Flaw = ""
    given: Rows | None = None

    @cached_property
    def point(self) -> Floats:
        return self.program.point(self.scaled)

    @cached_property
    def value(self) -> float:
        """What the master expects it to cost."""
        return self.program.settled_cost + float(self.program.prices @ self.point)

    @cached_property
    def given_cuts(self) -> list[Cut]:
        return [] if self.given is None else self.program.cuts(self.given, self.point)


@dataclass(frozen=True, eq=False)
class Round:
    """`bounds` and `best` are as the round left them. A master with no solution has no proposal.

    The `last_kept` is the round at which the recording became full.
    """

    number: int
    stage: Stage
    bounds: Bounds
    best: Design | None
    proposal: Proposal | None = None
    batches: tuple[Batch, ...] = field(default=(), repr=False)
    last_kept: bool = False

    @cached_property
    def cuts(self) -> list[Cut]:
        """The cuts that were added, if they cut off the solution that they were made for."""
        if (proposal := self.proposal) is None:
            return []
        found = []
        for rows, scaled, family in self.batches:
            point = proposal.point if scaled is proposal.scaled else proposal.program.point(scaled)
            found += proposal.program.cuts(rows.violated(scaled, 1e-6), point, family)
        return found

    @cached_property
    def own_cuts(self) -> list[Cut]:
        """Those of the proposal. The improved forms also cut off the master's next best trees."""
        return [cut for cut in self.cuts if self.proposal and cut.point is self.proposal.point]
