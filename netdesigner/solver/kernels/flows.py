"""Flows of one unit from node 0. Arcs are sorted by head, so those into node v are the range
`into[v]:into[v + 1]`; those out of v are `leaving[out_of[v]:out_of[v + 1]]`."""

import heapq

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, Ints

_TINY = 1e-10


def minimum_cuts(
    into: Ints,
    out_of: Ints,
    leaving: Ints,
    tail: Ints,
    head: Ints,
    capacity: Floats,
    targets: Ints,
    enough: float,
    nested: int,
    halt: Flags,
) -> tuple[Ints, Ints]:
    """Node sets that hold a target and are entered by less than `enough` capacity.

    Returns the sets as (starts, members). Each is the side nearest its target. A target that has
    been dealt with joins the source, which keeps later searches local. Up to `nested` sets are
    found for a target, by filling each cut before looking for the next.
    """
    count = len(into) - 1
    is_source = np.zeros(count, np.bool_)
    is_source[0] = True
    seen = np.zeros(count, np.int64)
    via = np.zeros(count, np.int64)
    queue = np.zeros(count, np.int64)
    flow = np.zeros(len(tail))
    room = capacity.copy()
    starts, members, touched = [0], [0], [0]
    members.pop()
    touched.pop()
    search = 0
    for target in targets:
        sent, found = 0.0, 0
        while sent < enough and found < nested and not halt[0]:
            search += 1
            seen[target], queue[0] = search, target
            done, size, origin = 0, 1, -1
            while done < size and origin < 0:
                node = queue[done]
                done += 1
                for arc in range(into[node], into[node + 1]):
                    if room[arc] - flow[arc] > _TINY and seen[tail[arc]] != search:
                        seen[tail[arc]], via[tail[arc]], queue[size] = search, arc, tail[arc]
                        size += 1
                        if is_source[tail[arc]]:
                            origin = tail[arc]
                            break
                if origin >= 0:
                    break
                for arc in leaving[out_of[node] : out_of[node + 1]]:
                    if flow[arc] > _TINY and seen[head[arc]] != search:
                        seen[head[arc]], via[head[arc]], queue[size] = search, ~arc, head[arc]
                        size += 1
            if origin < 0:
                found += 1
                for node in queue[:size]:
                    members.append(node)
                    for arc in range(into[node], into[node + 1]):
                        if seen[tail[arc]] != search:
                            room[arc] = 1.0
                            touched.append(arc)
                starts.append(len(members))
                continue
            amount, node = 1.0, origin
            while node != target:
                arc = via[node]
                amount = min(amount, room[arc] - flow[arc] if arc >= 0 else flow[~arc])
                node = head[arc] if arc >= 0 else tail[~arc]
            node = origin
            while node != target:
                arc = via[node]
                touched.append(arc if arc >= 0 else ~arc)
                flow[touched[-1]] += amount if arc >= 0 else -amount
                node = head[arc] if arc >= 0 else tail[~arc]
            sent += amount
        is_source[target] = True
        while touched:
            arc = touched.pop()
            flow[arc], room[arc] = 0.0, capacity[arc]
    return np.array(starts), np.array(members, np.int64)


def unit_flow_prices(
    into: Ints,
    out_of: Ints,
    leaving: Ints,
    tail: Ints,
    head: Ints,
    capacity: Floats,
    length: Floats,
    nearest: Floats,
    target: int,
) -> tuple[float, Floats]:
    """The cost of the cheapest flow of one unit to `target`, and its node prices.

    Successive shortest paths, searched backwards from the target. `nearest` holds the plain
    distances from node 0, which are the first prices. If the unit does not fit, the prices are
    those of the part that does.
    """
    count = len(into) - 1
    price = nearest.copy()
    flow = np.zeros(len(tail))
    via = np.zeros(count, np.int64)
    left, cost = 1.0, 0.0
    while left > 1e-7:
        distance = np.full(count, np.inf)
        distance[target] = 0.0
        heap = [(0.0, target)]
        while heap:
            reached, node = heapq.heappop(heap)
            if node == 0:
                break
            if reached > distance[node]:
                continue
            for arc in range(into[node], into[node + 1]):
                if capacity[arc] - flow[arc] > _TINY:
                    other = tail[arc]
                    far = reached + max(0.0, length[arc] + price[other] - price[node])
                    if far < distance[other]:
                        distance[other], via[other] = far, arc
                        heapq.heappush(heap, (far, other))
            for arc in leaving[out_of[node] : out_of[node + 1]]:
                if flow[arc] > _TINY:
                    other = head[arc]
                    far = reached + max(0.0, price[other] - price[node] - length[arc])
                    if far < distance[other]:
                        distance[other], via[other] = far, ~arc
                        heapq.heappush(heap, (far, other))
        whole = distance[0]
        if whole == np.inf:
            break
        for node in range(count):
            if distance[node] < whole:
                price[node] += whole - distance[node]
        amount, node = left, 0
        while node != target:
            arc = via[node]
            amount = min(amount, capacity[arc] - flow[arc] if arc >= 0 else flow[~arc])
            node = head[arc] if arc >= 0 else tail[~arc]
        node = 0
        while node != target:
            arc = via[node]
            flow[arc if arc >= 0 else ~arc] += amount if arc >= 0 else -amount
            node = head[arc] if arc >= 0 else tail[~arc]
        left -= amount
        cost += amount * price[target]
    return cost + left * price[target], price
