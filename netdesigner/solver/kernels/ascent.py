"""Wong's dual ascent for the directed Steiner tree."""

import heapq

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, Ints


def ascend(
    into: Ints, tail: Ints, cost: Floats, targets: Ints, room: int, halt: Flags
) -> tuple[float, Floats, Ints, Ints, Floats]:
    """Pack cuts between node 0 and the targets into the arc costs, the smallest cuts first.

    Returns the bound, the reduced costs, and the cuts as (starts, arcs, amounts), of which about
    `room` arcs are kept. The bound holds even when `halt` ends the ascent early.
    """
    count = len(into) - 1
    reduced = cost.copy()
    active = np.zeros(count, np.bool_)
    active[0] = True
    for target in targets:
        active[target] = True
    seen = np.zeros(count, np.int64)
    stack = np.zeros(count, np.int64)
    cut = np.zeros(len(tail), np.int64)
    heap = [(int(into[target + 1] - into[target]), int(target)) for target in targets]
    heapq.heapify(heap)
    starts, kept, amounts = [0], [0], [0.0]
    kept.pop()
    amounts.pop()
    bound, search = 0.0, 0
    while heap and not halt[0]:
        target = heapq.heappop(heap)[1]
        search += 1
        seen[target], stack[0] = search, target
        waiting, size = 1, 0
        while active[target]:
            # Take in every node that reaches the target for free.
            while waiting and active[target]:
                waiting -= 1
                node = stack[waiting]
                if active[node] and node != target:
                    active[target] = False
                for arc in range(into[node], into[node + 1]):
                    if seen[tail[arc]] == search:
                        continue
                    if reduced[arc] > 0:
                        cut[size] = arc
                        size += 1
                    else:
                        seen[tail[arc]], stack[waiting] = search, tail[arc]
                        waiting += 1
            if not active[target]:
                break
            crossing, amount = 0, np.inf
            for at in range(size):
                if seen[tail[cut[at]]] != search:
                    cut[crossing] = cut[at]
                    amount = min(amount, reduced[cut[at]])
                    crossing += 1
            size = crossing
            if not size:
                return np.inf, reduced, np.array(starts), np.array(kept), np.array(amounts)
            if heap and size > 1.25 * heap[0][0]:
                heapq.heappush(heap, (size, target))
                break
            bound += amount
            keep = len(kept) < room
            for arc in cut[:size]:
                reduced[arc] -= amount
                if keep:
                    kept.append(arc)
                if reduced[arc] <= 0 and seen[tail[arc]] != search:
                    seen[tail[arc]], stack[waiting] = search, tail[arc]
                    waiting += 1
            if keep:
                starts.append(len(kept))
                amounts.append(amount)
    return bound, reduced, np.array(starts), np.array(kept, np.int64), np.array(amounts)
