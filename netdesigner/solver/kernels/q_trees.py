"""The loops of `bounds/q_trees.py`. Loads are whole numbers of one unit, and tables have a column
for each load. Arcs are pairs, so that none is parallel to another."""

import numpy as np

from netdesigner.solver.kernels.types import Flags, FlagTable, Floats, FloatTable, Ints, IntTable


def reduced_costs(
    cost: FloatTable,
    live: Ints,
    tail: Ints,
    head: Ints,
    inside: FlagTable,
    entering: FloatTable,
    leaving: FloatTable,
    duals: Floats,
) -> FloatTable:
    """The cost of each live arc at each load, less what the rows pay for it."""
    reduced = cost[live]
    for row in range(len(duals)):
        if duals[row] == 0:
            continue
        paid_in, paid_out = duals[row] * entering[row], duals[row] * leaving[row]
        for at in range(len(live)):
            ends_inside = inside[row, head[at]]
            if ends_inside != inside[row, tail[at]]:
                paid = paid_in if ends_inside else paid_out
                for load in range(len(paid)):
                    reduced[at, load] -= paid[load]
    return reduced


def cheapest_trees(
    reduced: FloatTable, tail: Ints, head: Ints, demand: Ints
) -> tuple[FloatTable, IntTable, IntTable]:
    """The least cost of the branches under each node, for each load that they take together.

    Returns it with the load of the first such branch, and the arc that starts each node's cheapest
    single branch of each load. A node without demand ends its branch, whatever the load.
    """
    count, loads = len(demand), reduced.shape[1]
    under, branch = np.full((count, loads), np.inf), np.full((count, loads), np.inf)
    first, arc_of = np.zeros((count, loads), np.int64), np.zeros((count, loads), np.int64)
    under[:, 0] = 0
    for load in range(1, loads):
        for arc in range(len(tail)):
            node, end = tail[arc], head[arc]
            if demand[end] <= load and demand[node]:
                value = reduced[arc, load] + (under[end, load - demand[end]] if demand[end] else 0)
                if value < branch[node, load]:
                    branch[node, load], arc_of[node, load] = value, arc
        for node in range(count):
            if demand[node] and load + demand[node] < loads:
                least, best = branch[node, load], load
                # Some branch of several takes at most half of the load.
                for part in range(1, load // 2 + 1):
                    value = branch[node, part] + under[node, load - part]
                    if value < least:
                        least, best = value, part
                under[node, load], first[node, load] = least, best
    return under, first, arc_of


def unfold(
    roots: Ints, loads: Ints, head: Ints, demand: Ints, first: IntTable, arc_of: IntTable
) -> IntTable:
    """The cheapest tree under each root arc at its load, as rows of (tree, arc, load)."""
    entries, size = (
        np.zeros((loads.sum() + len(loads) + (first.shape[1] + 1) * len(loads), 3), np.int64),
        0,
    )
    for tree in range(len(roots)):
        done = size
        entries[size, 0], entries[size, 1], entries[size, 2] = tree, roots[tree], loads[tree]
        size += 1
        while done < size:
            node = head[entries[done, 1]]
            rest = entries[done, 2] - demand[node] if demand[node] else 0
            while rest:
                part = first[node, rest]
                entries[size, 0], entries[size, 1], entries[size, 2] = (
                    tree,
                    arc_of[node, part],
                    part,
                )
                size, rest = size + 1, rest - part
            done += 1
    return entries[:size].copy()


def cheapest_through(
    reduced: FloatTable, tail: Ints, head: Ints, demand: Ints, under: FloatTable
) -> Floats:
    """The least cost of a tree that holds each arc."""
    count, loads = under.shape
    # The cost of all of a tree but one branch of that load, at or under the node.
    beside, above = np.full((count, loads), np.inf), np.full((count, loads), np.inf)
    least = np.full(len(tail), np.inf)
    for load in range(loads - 1, 0, -1):
        for node in range(count):
            value = np.inf if demand[node] else 0.0
            for rest in range(loads - load - demand[node] if demand[node] else 0):
                value = min(value, above[node, load + demand[node] + rest] + under[node, rest])
            beside[node, load] = value
        for arc in range(len(tail)):
            end = head[arc]
            if demand[end] <= load:
                value = beside[tail[arc], load] + reduced[arc, load]
                above[end, load] = min(above[end, load], value)
                value += under[end, load - demand[end]] if demand[end] else 0
                least[arc] = min(least[arc], value)
    return least


def _rounded(amount: float, share: float) -> float:
    """The mixed-integer rounding of an amount, in a row whose side has the fraction `share`."""
    whole = np.floor(amount + 1e-9)
    return whole + min(1.0, max(0.0, amount - whole) / share)


def _violation(
    flows: Floats, amounts: FloatTable, demand: int, ratios: Floats
) -> tuple[float, int]:
    """How far the most violated cut of a set is from being met, for its length, and its ratio.

    `flows` holds how much crosses the set's border at each signed load, and `amounts` is each of
    those loads times each ratio.
    """
    most, best = -np.inf, 0
    for at in range(len(ratios)):
        side = ratios[at] * demand
        share = side - np.floor(side + 1e-9)
        if share < 1e-3:
            share, side = 1.0, side - 0.5
        lack = np.ceil(side)
        for load in range(len(flows)):
            if flows[load] > 1e-9:
                lack -= flows[load] * _rounded(amounts[at, load], share)
        lack /= np.sqrt(max(1.0, ratios[at] / ratios[0]))
        if lack > most:
            most, best = lack, at
    return most, best


def _toggle(
    node: int,
    inside: Flags,
    flows: Floats,
    pull: Floats,
    first: Ints,
    other: Ints,
    slot: Ints,
    value: Floats,
) -> None:
    """Move a node into or out of the set. Even slots are loads that enter, and odd ones leave."""
    inside[node] = not inside[node]
    sign = 1.0 if inside[node] else -1.0
    for at in range(first[node], first[node + 1]):
        pull[other[at]] += sign * value[at]
        if inside[other[at]]:
            flows[slot[at] ^ 1] -= sign * value[at]
        else:
            flows[slot[at]] += sign * value[at]


def violated_sets(
    first: Ints,
    other: Ints,
    slot: Ints,
    value: Floats,
    signed_loads: Floats,
    demand: Ints,
    seeds: Ints,
    noise: FloatTable,
    ratios: Floats,
) -> tuple[FlagTable, Floats, Ints]:
    """For each seed a set of nodes, how violated its best cut is, and that cut's ratio.

    Entries `first[v]:first[v + 1]` are the arcs at node v in the solution, with their `other` end
    and `value`. The set grows by the node most tied to it, times its `noise`, which is 0 for a node
    that may not join. The best set on the way is then improved one node at a time.
    """
    count, amounts = len(demand), np.outer(ratios, signed_loads)
    sets = np.zeros((len(seeds), count), np.bool_)
    violations, chosen = np.full(len(seeds), -np.inf), np.zeros(len(seeds), np.int64)
    for number in range(len(seeds)):
        inside, flows, pull = sets[number], np.zeros(len(signed_loads)), np.zeros(count)
        order, node, total, kept = [0], seeds[number], 0, 0
        order.pop()
        while node >= 0:
            _toggle(node, inside, flows, pull, first, other, slot, value)
            order.append(node)
            total += demand[node]
            lack, ratio = _violation(flows, amounts, total, ratios)
            if total and lack > violations[number]:
                violations[number], chosen[number], kept = lack, ratio, len(order)
            node, strongest = -1, 1e-6
            if len(order) < noise[number, 0]:
                for rival in range(1, count):
                    if not inside[rival] and pull[rival] * noise[number, rival] > strongest:
                        node, strongest = rival, pull[rival] * noise[number, rival]
        for node in order[kept:]:
            _toggle(node, inside, flows, pull, first, other, slot, value)
            total -= demand[node]
        improved = True
        while improved:
            improved = False
            for node in range(1, count):
                if noise[number, node] and (inside[node] or pull[node] > 1e-6):
                    changed = total - demand[node] if inside[node] else total + demand[node]
                    _toggle(node, inside, flows, pull, first, other, slot, value)
                    lack, ratio = _violation(flows, amounts, changed, ratios)
                    if changed and lack > violations[number] + 1e-6:
                        violations[number], chosen[number] = lack, ratio
                        total, improved = changed, True
                    else:
                        _toggle(node, inside, flows, pull, first, other, slot, value)
    return sets, violations, chosen
