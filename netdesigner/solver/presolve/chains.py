"""A network of streets as crossroads joined by chains.

A chain is a run of nodes that have two neighbours each. A link between two crossroads is a chain
with no inner node.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from netdesigner.solver.kernels.types import Flags
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.rows import spans

# Tabulating a chain's cost takes the square of its length, so a longer one is cut.
_MOST_SEGMENTS = 48


class Chains:
    """Chain c has the segments `first[c]:first[c + 1]`, from crossroad `start[c]` to `end[c]`.

    Segment s runs from node `near[s]` to `far[s]`; its `forward` and `backward` pairs of arcs are
    -1 where there is none. Crossroad 0 is the root with every source whose supply cannot run out,
    and `crossroad` is -1 for an inner node. The nodes in `kept` are crossroads in any case.
    """

    def __init__(self, arcs: Arcs, kept: Sequence[int] = ()) -> None:
        self.arcs = arcs
        first = arcs.pair_first[:-1]
        tails, heads = arcs.tail[first], arcs.head[first]
        self.unlimited = (tails == 0) & (arcs.capacity[first] >= arcs.total_flow)
        free = np.zeros(arcs.node_count, np.bool_)
        free[0] = free[heads[self.unlimited]] = True
        once = ~self.unlimited & ((arcs.reverse_pair < 0) | (tails < heads))
        neighbours: list[list[int]] = [[] for _ in range(arcs.node_count)]
        for one, other in zip(tails[once].tolist(), heads[once].tolist(), strict=True):
            neighbours[one].append(other)
            neighbours[other].append(one)
        # A node that nothing leaves, such as a house with one-way service links, ends its chains.
        self.is_leaf = np.diff(arcs.out_of) == 0
        inner = (np.array([len(some) for some in neighbours]) == 2) & ~free & ~self.is_leaf
        inner[heads[tails == 0]] = inner[list(kept)] = False
        walks = list(_walks(neighbours, inner))
        self.first = np.cumsum([0] + [len(walk) - 1 for walk in walks])
        self.near = np.array([node for walk in walks for node in walk[:-1]], np.int64)
        self.far = np.array([node for walk in walks for node in walk[1:]], np.int64)
        self.forward = arcs.find_pairs(self.near, self.far)
        self.backward = arcs.find_pairs(self.far, self.near)
        self.nodes = np.concatenate([[0], np.flatnonzero(~inner & ~free)])
        self.crossroad = np.where(free, 0, -1)
        self.crossroad[self.nodes] = np.arange(len(self.nodes))
        self.start = self.crossroad[self.near[self.first[:-1]]]
        self.end = self.crossroad[self.far[self.first[1:] - 1]]
        self.chain_of = spans(self.first[:-1], self.first[1:])[0]

    def __len__(self) -> int:
        return len(self.start)


def _walks(neighbours: list[list[int]], inner: Flags) -> Iterator[list[int]]:
    """Each chain's nodes, end to end. Where one is cut short, that node stops being `inner`."""
    waiting: list[int] = np.flatnonzero(~inner).tolist()
    walked = set()
    for origin in waiting:
        for node in neighbours[origin]:
            if (origin, node) in walked:
                continue
            walk = [origin, node]
            while inner[walk[-1]] and len(walk) <= _MOST_SEGMENTS:
                walk.append(sum(neighbours[walk[-1]]) - walk[-2])
            if inner[walk[-1]]:
                inner[walk[-1]] = False
                waiting.append(walk[-1])
            walked.update([(walk[-1], walk[-2]), (origin, node)])
            yield walk
