"""The recursion of `sizing.py` under a ban on widening.

What may hang from a node then depends on the offer that feeds it, so each offer has a front of its
own: that of all below its node, given that offer. A node's offers come in the order of their
`width`. One of width −1 may follow any offer. Any may follow it, so its `cap` is the highest.
"""

import numpy as np

from netdesigner.solver.kernels.sizing import COST, NEED, _both, _either, _thin
from netdesigner.solver.kernels.types import Floats, FloatTable, Ints


def tapered_fronts(
    order: Ints,
    above: Ints,
    first: Ints,
    cost: Floats,
    drop: Floats,
    width: Ints,
    cap: Ints,
    floor: Floats,
    room: Floats,
    most: int,
    as_bound: bool,
) -> tuple[Ints, Ints, FloatTable]:
    """Each offer's front, as where it starts and ends in one table.

    What the limit leaves at node v lies between `floor[v]` and `room[v]`, whatever is above it.
    """
    start, end = np.zeros(len(cost), np.int64), np.ones(len(cost), np.int64)
    table, used = np.zeros((1024, 2)), 1
    for node in order[:0:-1]:
        stem = above[node]
        branch, offer = table[:0], first[node]
        # The last front that was made, and those that it was made from.
        made_start, made_end, from_start, from_end = 0, 0, -1, -1
        for feeder in first[stem] + np.argsort(cap[first[stem] : first[stem + 1]]):
            while offer < first[node + 1] and width[offer] <= cap[feeder]:
                own = table[start[offer] : end[offer]]
                wider = _either(branch, own, drop[offer], cost[offer], room[stem])
                wider = _thin(wider, floor[stem], len(wider), as_bound)
                if len(wider) != len(branch) or (wider != branch).any():
                    branch, from_start = wider, -1
                offer += 1
            if start[feeder] != from_start or end[feeder] != from_end:
                from_start, from_end = start[feeder], end[feeder]
                found = _thin(
                    _both(table[from_start:from_end], branch), floor[stem], most, as_bound
                )
                while used + len(found) > len(table):
                    table = np.concatenate((table, table))
                for at in range(len(found)):
                    table[used + at, NEED], table[used + at, COST] = (
                        found[at, NEED],
                        found[at, COST],
                    )
                made_start, made_end, used = used, used + len(found), used + len(found)
            start[feeder], end[feeder] = made_start, made_end
    return start, end, table


def best_tapered_offers(
    order: Ints,
    above: Ints,
    first: Ints,
    cost: Floats,
    drop: Floats,
    width: Ints,
    cap: Ints,
    start: Ints,
    end: Ints,
    table: FloatTable,
    limit: float,
) -> Ints:
    """Each node's offer in the cheapest sizing that the fronts hold, or −1 where there is none."""
    chosen, left = np.full(len(above), -1), np.full(len(above), limit)
    for node in order[1:]:
        stem = above[node]
        least, budget = np.inf, left[stem]
        for offer in range(first[node], first[node + 1]):
            if chosen[stem] >= 0 and width[offer] > cap[chosen[stem]]:
                break
            low, high = start[offer], end[offer]
            while low < high:
                middle = (low + high) // 2
                if table[middle, NEED] + drop[offer] <= budget:
                    low = middle + 1
                else:
                    high = middle
            if low > start[offer] and table[low - 1, COST] + cost[offer] < least:
                least, chosen[node] = table[low - 1, COST] + cost[offer], offer
                left[node] = max(table[low - 1, NEED], budget - drop[offer] - 1e-15 * limit)
    return chosen
