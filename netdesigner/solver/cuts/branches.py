"""The branches of a spanning tree, as the node sets that inflow and variance cuts are tried on."""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.master import Master
from netdesigner.solver.problem.rows import spans


class Branches:
    """A branch is a node with all that is under it, and is named by that node."""

    def __init__(self, master: Master, above: Ints) -> None:
        self.arcs, self.above = master.arcs, above
        self.order = kernels.run(paths.top_down, above)
        self.demand = kernels.run(paths.sum_below, self.order, above, master.demand)
        self.size = kernels.run(paths.sum_below, self.order, above, np.ones(len(above)))

    def entered_by(self, which: Ints) -> tuple[Ints, Ints]:
        """Each (branch, arc) in which one of these arcs enters a branch."""
        return self._crossed(which, self.arcs.tail, self.arcs.head)

    def left_by(self, which: Ints) -> tuple[Ints, Ints]:
        return self._crossed(which, self.arcs.head, self.arcs.tail)

    def _crossed(self, which: Ints, outer: Ints, inner: Ints) -> tuple[Ints, Ints]:
        ends = outer[which], inner[which]
        branch, at = kernels.run(paths.branches_entered, self.above, self.size, *ends)
        return branch, which[at]

    def most_violated(self, violation: Floats) -> Ints:
        """The branches whose cut is violated, the most violated first.

        A large branch makes a long row, so the list ends once its branches hold ten times as many
        nodes as the network.
        """
        some = 1 + np.flatnonzero(violation[1:] > 0)
        some = some[np.argsort(-violation[some], stable=True)]
        return some[np.cumsum(self.size[some]) <= 10 * len(violation)]

    def arcs_into(self, branches: Ints) -> tuple[Ints, Ints]:
        """Every arc into each of these branches, as (number in `branches`, arc)."""
        arcs, position = self.arcs, np.argsort(self.order)
        first = position[branches]
        last = first + self.size[branches].astype(np.int64)
        owner, member = spans(first, last)
        at, entering = spans(arcs.into[self.order[member]], arcs.into[self.order[member] + 1])
        row, origin = owner[at], position[arcs.tail[entering]]
        crossing = (origin < first[row]) | (origin >= last[row])
        return row[crossing], entering[crossing]
