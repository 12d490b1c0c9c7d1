"""What `methods/branch_and_bound.py` needs of a relaxation."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from netdesigner.solver.kernels.types import Flags, Floats

Cutoff = Callable[[], float]


@dataclass
class Subproblem:
    """The designs that keep to the `allowed` options. None costs less than `bound`.

    `x` is the relaxed solution, as a share of each pair of arcs, and `work` is what it took, in the
    improver's units. `warm` is where a child's solve may start, and can be dropped to save memory.
    Its designs also build the `promised` pairs, which the relaxation is not told.
    """

    bound: float
    allowed: Flags
    x: Floats
    work: float
    warm: Any = None
    warm_bytes: int = 0
    promised: tuple[int, ...] = ()


class Relaxation(Protocol):
    """A lower bound on the designs over some arcs, and a way to divide them."""

    # Whether two subproblems may be solved at once, as numbers 0 and 1.
    parallel: bool

    def root(self, typical: float, cutoff: Cutoff) -> Iterator[Subproblem]:
        """The whole problem, solved more and more closely. `typical` is about a design's cost."""

    def solve(self, parent: Subproblem, allowed: Flags, cutoff: float, number: int) -> Subproblem:
        """A part of `parent`. The bound is infinite if it has been shown to have no design."""

    def pairs(self, allowed: Flags) -> Flags:
        """The pairs of arcs that these options may build."""

    def without(self, allowed: Flags, pairs: Flags) -> Flags:
        """The options that are left once these pairs may not be built."""

    def doubts(self, subproblem: Subproblem) -> Floats:
        """How undecided each branching candidate is; 0 only for one that cannot be divided."""

    def divide(self, subproblem: Subproblem, candidate: int) -> tuple[Flags, Flags]:
        """Two smaller sets of options, which between them hold every design of the subproblem."""
