"""The cheapest types for a given tree under a drop limit, by a recursion from its leaves.

A node's *front* lists the ways to size all that hangs from it, as rows of (need, cost). The need is
the highest drop from that node to any below it. Needs rise along a front and costs fall.

Node v may be fed by the offers `first[v]:first[v + 1]`, each with a cost and a drop. `order` lists
the nodes of the tree with parents first, and `above` gives each one's parent.
"""

import numpy as np

from netdesigner.solver.kernels.types import Floats, FloatTable, Ints

NEED, COST = range(2)


def _either(
    one: FloatTable, other: FloatTable, drop: float, cost: float, room: float
) -> FloatTable:
    """The front of the ways in `one`, and those in `other` behind an offer, within `room`."""
    found, count, ours, theirs = np.empty((len(one) + len(other), 2)), 0, 0, 0
    while ours < len(one) or theirs < len(other):
        if theirs == len(other) or (
            ours < len(one) and one[ours, NEED] <= other[theirs, NEED] + drop
        ):
            need, price = one[ours, NEED], one[ours, COST]
            ours += 1
        else:
            need, price = other[theirs, NEED] + drop, other[theirs, COST] + cost
            theirs += 1
        if need > room:
            break
        if count == 0 or price < found[count - 1, COST]:
            found[count, NEED], found[count, COST] = need, price
            count += 1
    return found[:count]


def _both(one: FloatTable, other: FloatTable) -> FloatTable:
    """The front of two branches side by side: the higher need, and the sum of the costs."""
    found, count, ours, theirs = np.empty((len(one) + len(other), 2)), 0, 0, 0
    while ours < len(one) or theirs < len(other):
        if theirs == len(other) or (ours < len(one) and one[ours, NEED] <= other[theirs, NEED]):
            need = one[ours, NEED]
            ours += 1
        else:
            need = other[theirs, NEED]
            theirs += 1
        if ours and theirs:
            found[count, NEED] = need
            found[count, COST] = one[ours - 1, COST] + other[theirs - 1, COST]
            count += 1
    return found[:count]


def _thin(front: FloatTable, floor: float, most: int, as_bound: bool) -> FloatTable:
    """Of the ways whose need is under `floor` only the cheapest matters. Of the rest keep `most`.

    Ways with nearly the same need become the cheapest of them. `as_bound` gives it their least
    need, so that the front lies under the true one. Otherwise the way of least need stays too.
    """
    low = 0
    while low + 1 < len(front) and front[low + 1, NEED] <= floor:
        low += 1
    if len(front) - low <= most:
        return front[low:]
    width, count = (front[-1, NEED] - max(front[low, NEED], floor)) / most, 1
    began = front[low, NEED] if as_bound else -np.inf
    for at in range(low + 1, len(front)):
        need, cost = front[at, NEED], front[at, COST]
        if need > began + width:
            began, count = need, count + 1
        front[low + count - 1, NEED] = began if as_bound else need
        front[low + count - 1, COST] = cost
    return front[low : low + count]


def fronts(
    order: Ints,
    above: Ints,
    first: Ints,
    cost: Floats,
    drop: Floats,
    floor: Floats,
    room: Floats,
    most: int,
    as_bound: bool,
) -> tuple[Ints, Ints, FloatTable]:
    """Each node's front, as where it starts and ends in one table.

    What the limit leaves at node v lies between `floor[v]` and `room[v]`, whatever is above it.
    """
    start, end = np.zeros(len(above), np.int64), np.ones(len(above), np.int64)
    table, used = np.zeros((1024, 2)), 1
    for node in order[:0:-1]:
        stem, own = above[node], table[start[node] : end[node]]
        branch = table[:0]
        for offer in range(first[node], first[node + 1]):
            branch = _either(branch, own, drop[offer], cost[offer], room[stem])
        found = _thin(_both(table[start[stem] : end[stem]], branch), floor[stem], most, as_bound)
        if start[stem] and end[stem] == used:  # The stem's old front is the last, and can go.
            used = start[stem]
        while used + len(found) > len(table):
            table = np.concatenate((table, table))
        for at in range(len(found)):
            table[used + at, NEED], table[used + at, COST] = found[at, NEED], found[at, COST]
        start[stem], end[stem], used = used, used + len(found), used + len(found)
    return start, end, table


def best_offers(
    order: Ints,
    above: Ints,
    first: Ints,
    cost: Floats,
    drop: Floats,
    start: Ints,
    end: Ints,
    table: FloatTable,
    limit: float,
) -> Ints:
    """Each node's offer in the cheapest sizing that the fronts hold."""
    chosen, left = np.full(len(above), -1), np.full(len(above), limit)
    for node in order[1:]:
        least, budget = np.inf, left[above[node]]
        for offer in range(first[node], first[node + 1]):
            low, high = start[node], end[node]
            while low < high:
                middle = (low + high) // 2
                if table[middle, NEED] + drop[offer] <= budget:
                    low = middle + 1
                else:
                    high = middle
            if low > start[node] and table[low - 1, COST] + cost[offer] < least:
                least, chosen[node] = table[low - 1, COST] + cost[offer], offer
                left[node] = max(table[low - 1, NEED], budget - drop[offer] - 1e-15 * limit)
    return chosen


def adjust_prices(
    order: Ints, above: Ints, first: Ints, cost: Floats, drop: Floats, prices: Floats, steps: Floats
) -> None:
    """Move each node's price of drop towards one at which the cheapest offers meet a limit of 1.

    An offer pays its drop at the prices of all nodes below it. Each step multiplies a price by
    more than 1 if its node is over the limit, and by less if it is under.
    """
    below, reached = np.zeros(len(above)), np.zeros(len(above))
    for step in steps:
        for node in order:
            below[node] = prices[node]
        for node in order[:0:-1]:
            below[above[node]] += below[node]
        for node in order[1:]:
            least = np.inf
            for offer in range(first[node], first[node + 1]):
                if cost[offer] + below[node] * drop[offer] < least:
                    least = cost[offer] + below[node] * drop[offer]
                    reached[node] = reached[above[node]] + drop[offer]
            prices[node] *= np.exp(step * min(max(reached[node] - 1, -0.3), 0.3))
