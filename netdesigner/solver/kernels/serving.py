"""Which optional customers of a given tree to serve, by a recursion from its leaves.

A node's *front* lists ways to serve what hangs from it, by rising load and falling cost. Nearly
equal loads are merged, so the answer is good but not proved. `annealing.py` describes the tables.
"""

import numpy as np

from netdesigner.solver.kernels.annealing import (
    LOAD,
    POWER,
    STEADY,
    WEIGHTED,
    Exponents,
    _flow_at,
    _price,
)
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable

# The other columns of a way. It adds a way of the node CHILD, its row BRANCH, to the row BEFORE.
COST, BEFORE, BRANCH, CHILD, _WIDTH = range(POWER + 1, POWER + 6)


def served_nodes(
    pairs: IntTable,
    rates: FloatTable,
    nodes: FloatTable,
    exponents: Exponents,
    order: Ints,
    above: Ints,
    pair: Ints,
    unfed: Floats,
    tied: Flags,
    most: int,
) -> Flags:
    """The nodes to feed. Leaving one out costs `unfed`; a `tied` one is fed if its parent is."""
    count, idle = len(above), unfed.copy()
    ways = np.full((count * (most + 3), _WIDTH), -1.0)
    start, end, used = np.arange(count), np.arange(count) + 1, count
    for node in range(count):
        for column in range(COST):
            ways[node, column] = nodes[node, column]
        ways[node, COST] = 0.0
    best = np.zeros((most + 2, _WIDTH))
    for node in order[:0:-1]:
        stem = above[node]
        idle[stem] += idle[node]
        low = ways[start[stem], LOAD]
        width = (ways[end[stem] - 1, LOAD] + ways[end[node] - 1, LOAD] - low) / most + 1e-300
        best[:, COST] = np.inf
        for branch in range(start[node] - 1, end[node]):
            load, cost, row = 0.0, np.inf if tied[node] else idle[node], -1
            if branch >= start[node]:
                load, weighted, row = ways[branch, LOAD], ways[branch, WEIGHTED], branch
                flow = _flow_at(ways, branch, exponents)
                cost = _price(pairs, rates, pair[node], flow, weighted, 1.0, exponents, 1e100, 0.0)
                cost += ways[branch, COST]
            for before in range(start[stem], end[stem]):
                total = ways[before, LOAD] + load
                at = min(most + 1, int(np.ceil((total - low) / width)))
                if ways[before, COST] + cost < best[at, COST]:
                    for column in (LOAD, WEIGHTED, STEADY, POWER):
                        best[at, column] = ways[before, column] + (row >= 0) * ways[branch, column]
                    best[at, COST], best[at, BEFORE] = ways[before, COST] + cost, before
                    best[at, BRANCH], best[at, CHILD] = row, node
        start[stem], least = used, np.inf
        for at in range(most + 2):
            if best[at, COST] < least:
                least = best[at, COST]
                for column in range(_WIDTH):
                    ways[used, column] = best[at, column]
                used += 1
        end[stem] = used
    fed, waiting = np.zeros(count, np.bool_), [end[0] - 1]
    while waiting:
        row = waiting.pop()
        if row >= count:
            waiting.append(int(ways[row, BEFORE]))
            waiting.append(int(ways[row, BRANCH]))
            fed[int(ways[row, CHILD])] = ways[row, BRANCH] >= 0
    return fed
