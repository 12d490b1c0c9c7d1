"""Shortest paths and trees. `first` and `listed` are adjacency lists: the arcs at node v are
`listed[first[v]:first[v + 1]]`."""

import heapq

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, Ints


def distances(first: Ints, listed: Ints, far_end: Ints, weight: Floats, origins: Ints) -> Floats:
    """Dijkstra's distances from the nearest of the origins."""
    distance = np.full(len(first) - 1, np.inf)
    heap = [(0.0, int(origin)) for origin in origins]
    for origin in origins:
        distance[origin] = 0.0
    while heap:
        reached, node = heapq.heappop(heap)
        if reached > distance[node]:
            continue
        for arc in listed[first[node] : first[node + 1]]:
            other, length = far_end[arc], reached + weight[arc]
            if length < distance[other]:
                distance[other] = length
                heapq.heappush(heap, (length, other))
    return distance


def grow(
    first: Ints, listed: Ints, head: Ints, tail: Ints, weight: Floats, needed: Flags, pull: float
) -> Ints:
    """A spanning tree from node 0, as each node's feeding arc, by Takahashi and Matsuyama's rule.

    The nearest needed node joins next, and its path becomes nearly free for the others: `pull` is
    the share of a joined path's weight that still counts. A negative weight forces its arc in.
    """
    count = len(first) - 1
    label = np.full(count, np.inf)
    depth = np.zeros(count)
    feeder = np.full(count, -1)
    joined = np.zeros(count, np.bool_)
    joined[0], label[0] = True, 0.0
    heap = [(0.0, 0)]
    while heap:
        reached, node = heapq.heappop(heap)
        if reached > label[node]:
            continue
        if needed[node] and not joined[node]:
            while not joined[node]:
                joined[node], label[node] = True, pull * depth[node]
                heapq.heappush(heap, (label[node], node))
                node = tail[feeder[node]]
            continue
        for arc in listed[first[node] : first[node + 1]]:
            other = head[arc]
            length = reached + weight[arc] if weight[arc] >= 0 else -1.0
            if length < label[other] and not joined[other]:
                label[other], feeder[other] = length, arc
                depth[other] = depth[node] + max(weight[arc], 0.0)
                heapq.heappush(heap, (length, other))
    return feeder


def top_down(above: Ints) -> Ints:
    """The nodes that hang from node 0, in preorder. `above` is each node's parent, or -1."""
    child = np.full(len(above), -1)
    sibling = np.full(len(above), -1)
    for node in range(1, len(above)):
        if above[node] >= 0:
            sibling[node], child[above[node]] = child[above[node]], node
    order = np.zeros(len(above), np.int64)
    found, node = 1, child[0]
    while node > 0:
        order[found] = node
        found += 1
        if child[node] >= 0:
            node = child[node]
            continue
        while node and sibling[node] < 0:
            node = above[node]
        node = sibling[node]
    return order[:found].copy()


def sum_below(order: Ints, above: Ints, own: Floats) -> Floats:
    """Each node's value plus those of all nodes under it."""
    total = own.copy()
    for node in order[:0:-1]:
        total[above[node]] += total[node]
    return total


def norm_below(order: Ints, above: Ints, own: Floats, root: float) -> Floats:
    """As `sum_below`, where values add up as their powers do. No power is taken that overflows."""
    total = own.copy()
    for node in order[:0:-1]:
        low, high = min(total[node], total[above[node]]), max(total[node], total[above[node]])
        total[above[node]] = high * (1 + (low / high) ** root) ** (1 / root) if low else high
    return total


def sum_above(order: Ints, above: Ints, step: Floats, elsewhere: Floats) -> Floats:
    """The sum of `step` from node 0 down to each node in `order`; `elsewhere` for the rest."""
    total = elsewhere.copy()
    total[0] = 0.0
    for node in order[1:]:
        total[node] = total[above[node]] + step[node]
    return total


def heaviest_paths(order: Ints, above: Ints, step: Floats) -> tuple[Floats, Ints]:
    """For each node, the highest sum of `step` down a path that ends there, and its first node."""
    total, top = np.zeros(len(above)), np.arange(len(above))
    for node in order[1:]:
        if total[above[node]] + step[node] > 0:
            total[node], top[node] = total[above[node]] + step[node], top[above[node]]
    return total, top


def branches_entered(above: Ints, size: Floats, tail: Ints, head: Ints) -> tuple[Ints, Ints]:
    """Each (node, arc) in which the arc enters the node's branch, which has `size` nodes."""
    nodes, arcs = [0], [0]
    for arc in range(len(tail)):
        outside, inside = tail[arc], head[arc]
        while outside != inside:
            if size[inside] <= size[outside]:
                nodes.append(inside)
                arcs.append(arc)
                inside = above[inside]
            else:
                outside = above[outside]
    return np.array(nodes)[1:], np.array(arcs)[1:]


def dominators(into: Ints, tail: Ints, above: Ints, order: Ints) -> Ints:
    """Each node's nearest node that lies on every path to it, by Cooper, Harvey and Kennedy.

    `above` is a spanning tree of the graph and `order` its preorder.
    """
    rank = np.zeros(len(above), np.int64)
    for at in range(len(order)):
        rank[order[at]] = at
    nearest, changed = above.copy(), True
    while changed:
        changed = False
        for node in order[1:]:
            common = nearest[node]
            for other in tail[into[node] : into[node + 1]]:
                while other != common:
                    if rank[other] > rank[common]:
                        other = nearest[other]
                    else:
                        common = nearest[common]
            if common != nearest[node]:
                nearest[node], changed = common, True
    return nearest
