"""Simulated annealing on how the nodes are shared out among branches, for tight capacities.

When every branch is full, no single change of parent is legal. Here a move hands nodes or subtrees
from one group to another, or swaps them, and each of the two groups is then joined up afresh by
Prim's rule. The tables are those of `annealing.py`.
"""

import math

import numpy as np

from netdesigner.solver.kernels.annealing import (
    LOAD,
    TAIL,
    WEIGHTED,
    Exponents,
    Quotas,
    _count,
    _next,
    _price,
    _share,
)
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable

# Columns of a group's row for each member: the node, its pair, and its parent's row or -1.
NODE, PAIR, PARENT = range(3)


def _span(
    group: IntTable, size: int, between: FloatTable, pair_at: IntTable, gate: Ints, label: Floats
) -> None:
    """Join the members by Prim's rule, and leave them with parents first.

    Row 0 of `between` is each node's weight from its nearest source, whose pair is its `gate`.
    """
    for at in range(size):
        label[at], group[at, PARENT] = between[0, group[at, NODE]], -1
    for done in range(size):
        best = done
        for at in range(done + 1, size):
            if label[at] < label[best]:
                best = at
        node, parent = group[best, NODE], group[best, PARENT]
        group[best, NODE], group[best, PARENT] = group[done, NODE], group[done, PARENT]
        label[best] = label[done]
        group[done, NODE], group[done, PARENT] = node, parent
        group[done, PAIR] = gate[node] if parent < 0 else pair_at[group[parent, NODE], node]
        for at in range(done + 1, size):
            if between[node, group[at, NODE]] < label[at]:
                label[at], group[at, PARENT] = between[node, group[at, NODE]], done


def _cost(
    group: IntTable,
    size: int,
    pairs: IntTable,
    rates: FloatTable,
    nodes: FloatTable,
    exponents: Exponents,
    penalty: float,
    sums: FloatTable,
    drawn: Floats,
    sources: Ints,
) -> float:
    """What a joined group costs. Fills in what it has `drawn` from each of the `sources`."""
    total = 0.0
    for at in range(len(sources)):
        drawn[at] = 0.0
    for at in range(size):
        sums[at, 0], sums[at, 1] = nodes[group[at, NODE], LOAD], nodes[group[at, NODE], WEIGHTED]
    for at in range(size - 1, -1, -1):
        pair, parent = group[at, PAIR], group[at, PARENT]
        if pair < 0:
            return np.inf
        total += _price(pairs, rates, pair, sums[at, 0], sums[at, 1], 1.0, exponents, penalty, 0.0)
        if parent >= 0:
            sums[parent, 0] += sums[at, 0]
            sums[parent, 1] += sums[at, 1]
        else:
            for source in range(len(sources)):
                drawn[source] += sums[at, 0] * (sources[source] == pairs[pair, TAIL])
    return total


def _count_group(quotas: Quotas, group: IntTable, size: int, sign: int) -> float:
    change = 0.0
    for at in range(size):
        if group[at, PAIR] >= 0:
            change += _count(quotas, group[at, PAIR], sign)
    return change


def _mark(group: IntTable, size: int, row: int, with_subtree: bool, marks: Flags) -> None:
    for at in range(size):
        parent = group[at, PARENT]
        marks[at] = at == row or (with_subtree and parent >= 0 and marks[parent])


def regroup(
    pairs: IntTable,
    rates: FloatTable,
    nodes: FloatTable,
    between: FloatTable,
    pair_at: IntTable,
    gate: Ints,
    near: IntTable,
    sources: Ints,
    supplies: Floats,
    quotas: Quotas,
    exponents: Exponents,
    most: float,
    group_of: Ints,
    moves: int,
    heat: float,
    penalty: float,
    fine: float,
    seed: int,
    halt: Flags,
) -> Ints:
    """Anneal the groups in `group_of`, which is -1 at a source. Returns each node's best pair.

    A node tries the groups of the nodes `near` it. A group may take more than the load `most` only
    while it sheds some, and overloads cost `penalty` a unit. Each pair over a quota costs `fine`.
    """
    count, members = len(group_of), np.flatnonzero(group_of >= 0)
    # The two last groups are drafts of those that a move changes.
    groups, drawn = np.zeros((count + 2, count, 3), np.int64), np.zeros((count + 2, len(sources)))
    sizes, costs, loads = np.zeros(count + 2, np.int64), np.zeros(count + 2), np.zeros(count + 2)
    label, sums, marks = np.zeros(count), np.zeros((count, 2)), np.zeros((2, count), np.bool_)
    group_of, row_of, best = group_of.copy(), np.zeros(count, np.int64), np.full(count, -1)
    for node in members:
        own = group_of[node]
        groups[own, sizes[own], NODE] = node
        sizes[own] += 1
        loads[own] += nodes[node, LOAD]
    left, excess = supplies.copy(), 0.0
    for own in range(count):
        _span(groups[own], sizes[own], between, pair_at, gate, label)
        cost = _cost(
            groups[own],
            sizes[own],
            pairs,
            rates,
            nodes,
            exponents,
            penalty,
            sums,
            drawn[own],
            sources,
        )
        costs[own] = min(cost, 1e6 * penalty * most)
        excess += _count_group(quotas, groups[own], sizes[own], 1)
        for at in range(sizes[own]):
            row_of[groups[own, at, NODE]] = at
        for source in range(len(sources)):
            left[source] -= drawn[own, source]
    state, change_so_far, record = _next(_next(seed * 7919 + 88172645463325252)), 0.0, np.inf
    for move in range(moves):
        if change_so_far < record - 1e-9 * heat:
            record = change_so_far
            for node in members:
                best[node] = groups[group_of[node], row_of[node], PAIR]
        if move % 1024 == 0 and halt[0]:
            break
        state = _next(state)
        node, dice = members[int(_share(state, 48) * len(members))], _share(state, 16)
        neighbour = near[node, int(_share(state, 32) ** 2 * near.shape[1])]
        one, other = group_of[node], group_of[neighbour]
        if dice < 0.03:
            other = np.argmin(sizes[:count])
        if one == other or other < 0:
            continue
        state = _next(state)
        _mark(groups[one], sizes[one], row_of[node], _share(state, 0) < 0.4, marks[0])
        given = 0.0
        for at in range(sizes[one]):
            given += marks[0, at] * nodes[groups[one, at, NODE], LOAD]
        row = -1
        if sizes[other] and (dice > 0.6 or loads[other] + given > most):
            row = int(_share(state, 32) * sizes[other])
        _mark(groups[other], sizes[other], row, _share(state, 16) < 0.4, marks[1])
        for at in range(sizes[other]):
            given -= marks[1, at] * nodes[groups[other, at, NODE], LOAD]
        if (given > 0 and loads[other] + given > most) or (given < 0 and loads[one] - given > most):
            continue
        sizes[count], sizes[count + 1] = 0, 0
        for side, own in enumerate((one, other)):
            for at in range(sizes[own]):
                draft = count + (side + marks[side, at]) % 2
                groups[draft, sizes[draft], NODE] = groups[own, at, NODE]
                sizes[draft] += 1
        change = -costs[one] - costs[other]
        for draft in (count, count + 1):
            _span(groups[draft], sizes[draft], between, pair_at, gate, label)
            costs[draft] = _cost(
                groups[draft],
                sizes[draft],
                pairs,
                rates,
                nodes,
                exponents,
                penalty,
                sums,
                drawn[draft],
                sources,
            )
            change += costs[draft]
        for at in range(len(sources)):
            freed = drawn[one, at] + drawn[other, at] - drawn[count, at] - drawn[count + 1, at]
            change += penalty * (min(left[at], 0.0) - min(left[at] + freed, 0.0))
        allowed = -heat * 0.1 ** (move / moves) * math.log(_share(state, 48))
        if not change - fine * excess <= allowed:
            continue
        if len(quotas.left):
            more, swap = 0.0, ((one, -1), (other, -1), (count, 1), (count + 1, 1))
            for own, sign in swap:
                more += _count_group(quotas, groups[own], sizes[own], sign)
            if not change + fine * more <= allowed:
                for own, sign in swap:
                    _count_group(quotas, groups[own], sizes[own], -sign)
                continue
            excess, change = excess + more, change + fine * more
        change_so_far += change
        for draft, own, gained in ((count, one, -given), (count + 1, other, given)):
            for at in range(len(sources)):
                left[at] += drawn[own, at] - drawn[draft, at]
                drawn[own, at] = drawn[draft, at]
            sizes[own], costs[own], loads[own] = sizes[draft], costs[draft], loads[own] + gained
            for at in range(sizes[own]):
                for column in range(3):
                    groups[own, at, column] = groups[draft, at, column]
                group_of[groups[own, at, NODE]], row_of[groups[own, at, NODE]] = own, at
    return best
