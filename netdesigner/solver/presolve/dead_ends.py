"""Dead ends, for when a rule forbids folding them away."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, Ints
from netdesigner.solver.problem.arcs import Arcs


class DeadEnds(NamedTuple):
    """The trees that hang on the rest of the network, the *core*, by one pair of nodes.

    `above` is each node's stem, and 0 for a node of the core. `order` has stems first.
    """

    above: Ints
    order: Ints

    @property
    def in_core(self) -> Flags:
        return self.above <= 0

    def total(self, values: np.ndarray) -> np.ndarray:
        """Each node's value, plus those of the dead ends that hang from it."""
        total = kernels.run(paths.sum_below, self.order, self.above, values.astype(float))
        total[0] = 0
        return total


def dead_ends(arcs: Arcs) -> DeadEnds:
    """Peel off the nodes with one neighbour, as long as there are any. Sources stay."""
    pairs = arcs.pairs
    once = (arcs.reverse_pair < 0) | (pairs.tail < pairs.head)
    one, other = pairs.tail[once], pairs.head[once]
    ends, far_ends = np.append(one, other), np.append(other, one)
    degree = np.bincount(ends, minlength=arcs.node_count)
    # With one neighbour left, the sum of a node's neighbours is that neighbour.
    neighbour = np.bincount(ends, far_ends, arcs.node_count).astype(np.int64)
    above = np.zeros(arcs.node_count, np.int64)
    waiting = np.flatnonzero((degree == 1) & arcs.is_inner).tolist()
    for leaf in waiting:
        stem = above[leaf] = neighbour[leaf]
        degree[stem] -= 1
        neighbour[stem] -= leaf
        if degree[stem] == 1 and arcs.is_inner[stem]:
            waiting.append(stem)
    above[0] = -1
    return DeadEnds(above, kernels.run(paths.top_down, above))


def pointing_outward(arcs: Arcs) -> Arcs:
    """Without the arcs that lead back out of a dead end, and with its stems marked as needed."""
    ends = dead_ends(arcs)
    nodes = replace(arcs.nodes, needed=ends.total(arcs.nodes.needed) > 0)
    return replace(arcs.take(ends.above[arcs.tail] != arcs.head), nodes=nodes)
