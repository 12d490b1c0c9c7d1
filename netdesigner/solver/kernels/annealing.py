"""Simulated annealing on spanning trees, one neighbourhood of nodes at a time.

Every node hangs in the tree, and a branch with no needed node under it costs nothing. A move
gives a node another parent, perhaps turning round the path above it, and is priced along the
two paths to the common ancestor. Trees are held as pairs (tail, head); a pair costs as much as
the cheapest of its parallel arcs at that load. Those are in order of their install cost.

`exponents` are those of congestion and of drop. Where the second is not 0, the transport term
stands for a price on drop: it is multiplied by the load to that power. Each pair that a quota has
too many of costs a fine. Under diversity a node's load is its plain sum, which with its steady part
and the power of its varying part gives the design flow (`problem/loads.py`).
"""

import math
from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable

# Columns of `pairs`, `rates`, `nodes`, and of the tree's two tables.
TAIL, FIRST, LAST, REVERSE, REQUIRED = range(5)
INSTALL, TRANSPORT, LINEAR, CONGESTION, CAPACITY = range(5)
LOAD, WEIGHTED, NEEDS, STEADY, POWER, COST = range(6)
PAIR, ABOVE, SIZE = range(3)


class Exponents(NamedTuple):
    """`root` is that of diversity, or 0. `unit` is the varying part whose power is 1."""

    congestion: float
    drop: float
    root: float = 0.0
    unit: float = 1.0


class Quotas(NamedTuple):
    """Pair p counts in the quotas `quota[first[p]:first[p + 1]]`, which have room for `left`."""

    first: Ints
    quota: Ints
    left: Floats


def _raised(load: float, exponent: float) -> float:
    if exponent == 2.0:
        return load * load
    if exponent == 3.0:
        return load * load * load
    return load if exponent == 1.0 else max(load, 0.0) ** exponent


def _root(power: float, root: float) -> float:
    if root == 4.0:
        return math.sqrt(math.sqrt(power))
    return math.sqrt(power) if root == 2.0 else power ** (1 / root)


def _flow(load: float, steady: float, power: float, exponents: Exponents) -> float:
    """The design flow. Taking a large power off a sum may leave a little under 0."""
    if not exponents.root:
        return load
    return min(load, steady + exponents.unit * _root(max(power, 0.0), exponents.root))


def _flow_at(sums: FloatTable, node: int, exponents: Exponents) -> float:
    return _flow(sums[node, LOAD], sums[node, STEADY], sums[node, POWER], exponents)


def _arc_cost(rates: FloatTable, arc: int, load: float, weighted: float, power: float) -> float:
    cost = rates[arc, INSTALL] + rates[arc, TRANSPORT] * weighted
    return cost + (rates[arc, LINEAR] * load + rates[arc, CONGESTION] * power)


def _price(
    pairs: IntTable,
    rates: FloatTable,
    pair: int,
    load: float,
    weighted: float,
    needs: float,
    exponents: Exponents,
    penalty: float,
    reward: float,
) -> float:
    if needs < 0.5:
        return 0.0
    power = _raised(load, exponents.congestion)
    if exponents.drop:
        weighted *= _raised(load, exponents.drop)
    best, first, last = np.inf, pairs[pair, FIRST], pairs[pair, LAST]
    for arc in range(first, last):
        if load <= rates[arc, CAPACITY]:
            if rates[arc, INSTALL] >= best:
                break
            best = min(best, _arc_cost(rates, arc, load, weighted, power))
    if best == np.inf:
        for arc in range(first, last):
            excess = penalty * (load - rates[arc, CAPACITY]) + 1e-4 * reward
            best = min(best, _arc_cost(rates, arc, load, weighted, power) + excess)
    return best - reward * pairs[pair, REQUIRED]


def _refresh(
    pairs: IntTable,
    rates: FloatTable,
    nodes: FloatTable,
    tree: IntTable,
    sums: FloatTable,
    scratch: IntTable,
    exponents: Exponents,
) -> tuple[int, float, float]:
    """Rebuild the sums from the pairs. Returns (-required pairs, overload, cost)."""
    count = len(tree)
    for node in range(count):
        scratch[node, 0], tree[node, SIZE] = 0, 1
        for column in range(COST):
            sums[node, column] = nodes[node, column]
    for node in range(1, count):
        tree[node, ABOVE] = pairs[tree[node, PAIR], TAIL]
        scratch[tree[node, ABOVE], 0] += 1
    missing, overload, total = 0, 0.0, 0.0
    for leaf in range(1, count):
        node = leaf
        while node and scratch[node, 0] == 0:
            scratch[node, 0] = -1
            pair, above = tree[node, PAIR], tree[node, ABOVE]
            if sums[node, NEEDS]:
                load = _flow_at(sums, node, exponents)
                excess, cost, power = np.inf, np.inf, load**exponents.congestion
                weighted = sums[node, WEIGHTED] * load**exponents.drop
                for arc in range(pairs[pair, FIRST], pairs[pair, LAST]):
                    over = max(0.0, load - rates[arc, CAPACITY])
                    own = _arc_cost(rates, arc, load, weighted, power)
                    if over < excess or (over == excess and own < cost):
                        excess, cost = over, own
                missing -= pairs[pair, REQUIRED]
                overload += excess
                total += cost
            for column in range(COST):
                sums[above, column] += sums[node, column]
            tree[above, SIZE] += tree[node, SIZE]
            scratch[above, 0] -= 1
            node = above
    return missing, overload, total


def _change(
    pairs: IntTable,
    rates: FloatTable,
    tree: IntTable,
    sums: FloatTable,
    node: int,
    pair: int,
    top: int,
    exponents: Exponents,
    penalty: float,
    reward: float,
    make: bool,
) -> float:
    """The cost of cutting above `top` and feeding `node`, at or under it, through `pair`.

    Infinite if that would close a loop. With `make`, a move known to be legal is carried out.
    """
    load, weighted, needs = sums[top, LOAD], sums[top, WEIGHTED], sums[top, NEEDS]
    steady, power = sums[top, STEADY], sums[top, POWER]
    size, change = tree[top, SIZE], 0.0
    losing, gaining = tree[top, ABOVE], pairs[pair, TAIL]
    while losing != gaining:
        # Sizes grow towards the root, so the smaller of the two cannot be the common ancestor.
        if tree[gaining, SIZE] <= tree[losing, SIZE]:
            if gaining == top:
                return np.inf
            at, sign = gaining, 1
            gaining = tree[at, ABOVE]
        else:
            at, sign = losing, -1
            losing = tree[at, ABOVE]
        flow, carried = sums[at, LOAD] + sign * load, sums[at, WEIGHTED] + sign * weighted
        served = sums[at, NEEDS] + sign * needs
        always, raised = sums[at, STEADY] + sign * steady, sums[at, POWER] + sign * power
        sized = _flow(flow, always, raised, exponents)
        cost = _price(
            pairs, rates, tree[at, PAIR], sized, carried, served, exponents, penalty, reward
        )
        change += cost - sums[at, COST]
        if make:
            sums[at, LOAD], sums[at, WEIGHTED], sums[at, NEEDS] = flow, carried, served
            sums[at, STEADY], sums[at, POWER], sums[at, COST] = always, raised, cost
            tree[at, SIZE] += sign * size
    flow, carried, served, held = load, weighted, needs, size
    always, raised = steady, power
    while True:
        sized = _flow(flow, always, raised, exponents)
        cost = _price(pairs, rates, pair, sized, carried, served, exponents, penalty, reward)
        change += cost - sums[node, COST]
        old_pair, above, left = tree[node, PAIR], tree[node, ABOVE], size - tree[node, SIZE]
        rest = (load - sums[node, LOAD], weighted - sums[node, WEIGHTED], needs - sums[node, NEEDS])
        parts = steady - sums[node, STEADY], power - sums[node, POWER]
        if make:
            tree[node, PAIR], tree[node, ABOVE], tree[node, SIZE] = pair, pairs[pair, TAIL], held
            sums[node, LOAD], sums[node, WEIGHTED], sums[node, NEEDS] = flow, carried, served
            sums[node, STEADY], sums[node, POWER], sums[node, COST] = always, raised, cost
        if node == top:
            return change
        node, pair, held = above, pairs[old_pair, REVERSE], left
        flow, carried, served = rest
        always, raised = parts


def _count(quotas: Quotas, pair: int, sign: int) -> float:
    """Count a pair in, or out. Returns the change in how far the quotas are passed."""
    change = 0.0
    for at in range(quotas.first[pair], quotas.first[pair + 1]):
        before = quotas.left[quotas.quota[at]]
        quotas.left[quotas.quota[at]] = before - sign
        change += min(before, 0.0) - min(before - sign, 0.0)
    return change


def _count_tree(quotas: Quotas, tree: IntTable, sums: FloatTable, sign: int) -> float:
    change = 0.0
    for node in range(1, len(tree) if len(quotas.left) else 0):
        if sums[node, NEEDS] > 0.5:
            change += _count(quotas, tree[node, PAIR], sign)
    return change


def _count_move(
    quotas: Quotas,
    pairs: IntTable,
    tree: IntTable,
    sums: FloatTable,
    node: int,
    pair: int,
    top: int,
    sign: int,
) -> float:
    """Count the pairs that a legal move of `_change` would build and leave idle, or undo that."""
    needs, change = sums[top, NEEDS], 0.0
    if needs < 0.5:
        return change
    losing, gaining = tree[top, ABOVE], pairs[pair, TAIL]
    while losing != gaining:
        if tree[gaining, SIZE] <= tree[losing, SIZE]:
            if sums[gaining, NEEDS] < 0.5:
                change += _count(quotas, tree[gaining, PAIR], sign)
            gaining = tree[gaining, ABOVE]
        else:
            if sums[losing, NEEDS] < needs + 0.5:
                change += _count(quotas, tree[losing, PAIR], -sign)
            losing = tree[losing, ABOVE]
    served = needs
    while True:
        if served > 0.5:
            change += _count(quotas, pair, sign)
        if sums[node, NEEDS] > 0.5:
            change += _count(quotas, tree[node, PAIR], -sign)
        if node == top:
            return change
        served, pair = needs - sums[node, NEEDS], pairs[tree[node, PAIR], REVERSE]
        node = tree[node, ABOVE]


def _idle_path(
    pairs: IntTable, weight: Floats, tree: IntTable, sums: FloatTable, pair: int
) -> float:
    """The weight of the way from the tree's used part down through this pair."""
    total, node = weight[pair], pairs[pair, TAIL]
    while node and sums[node, NEEDS] < 0.5:
        total += weight[tree[node, PAIR]]
        node = tree[node, ABOVE]
    return total


def _next(state: int) -> int:
    """xorshift64*, on signed integers."""
    state ^= (state >> 12) & 0xFFFFFFFFFFFFF
    state ^= state << 25
    return state ^ ((state >> 27) & 0x1FFFFFFFFF)


def _share(state: int, shift: int) -> float:
    """Sixteen of the state's bits, as a number strictly between 0 and 1."""
    return ((((state * 0x2545F4914F6CDD1D) >> shift) & 0xFFFF) + 0.5) / 65536


def anneal(
    pairs: IntTable,
    rates: FloatTable,
    nodes: FloatTable,
    into: Ints,
    nearest: Ints,
    weight: Floats,
    quotas: Quotas,
    exponents: Exponents,
    start: Ints,
    guide: Ints,
    moves: int,
    sweeps: int,
    widest: int,
    heat: float,
    seed: int,
    halt: Flags,
) -> Ints:
    """Improve the tree `start` for about `moves` moves, and return the best tree.

    `nearest[into[v]:into[v + 1]]` are the pairs into v, lightest first. Each neighbourhood of up
    to `widest` nodes is heated and cooled over `sweeps` moves a node, and kept if no worse. Some
    first take on the pairs of the tree `guide`, if that is not empty.
    """
    count = len(start)
    tree, scratch = np.zeros((count, 3), np.int64), np.zeros((count, 1), np.int64)
    sums = np.zeros((count, COST + 1))
    best = start.copy()
    for node in range(count):
        tree[node, PAIR] = best[node]
    missing, overload, cost = _refresh(pairs, rates, nodes, tree, sums, scratch, exponents)
    excess = _count_tree(quotas, tree, sums, 1)
    record = missing, excess, overload, cost
    window, seen = np.zeros(count, np.int64), np.zeros(count, np.int64)
    state, round_number = _next(_next(seed * 7919 + 88172645463325252)), 0
    while moves > 0 and not halt[0]:
        round_number += 1
        state = _next(state)
        width = int(widest * 0.15 ** _share(state, 0)) + 2
        hot = heat * 0.25 ** _share(state, 16)
        guided = len(guide) > 0 and _share(state, 32) < 0.6
        strictness = 30.0 ** _share(state, 48)
        state = _next(state)
        window[0] = 1 + int((_share(state, 48) + _share(state, 32) / 65536) * (count - 1))
        window[0] = min(window[0], count - 1)
        if _share(state, 0) < 0.2:  # Trunks bear on every branch, so visit them more often.
            for _ in range(int(_share(state, 16) * 4 * math.sqrt(count))):
                if tree[window[0], ABOVE]:
                    window[0] = tree[window[0], ABOVE]
        seen[0] = seen[window[0]] = round_number
        done, size = 0, 1
        while done < size < width:
            node = window[done]
            done += 1
            for pair in nearest[into[node] : min(into[node + 1], into[node] + 8)]:
                if seen[pairs[pair, TAIL]] != round_number:
                    window[size] = pairs[pair, TAIL]
                    seen[window[size]] = round_number
                    size += 1
            if done == size and size < min(width, count - 1):  # A source has no way in.
                state = _next(state)
                node = 1 + int(_share(state, 48) * (count - 1))
                if seen[node] != round_number:
                    window[size], seen[node] = node, round_number
                    size += 1

        used, local, loads = 1e-9, 0.0, 1e-300
        for node in window[:size]:
            if sums[node, NEEDS]:
                load, weighted = _flow_at(sums, node, exponents), sums[node, WEIGHTED]
                cost = _price(
                    pairs, rates, tree[node, PAIR], load, weighted, 1.0, exponents, 0.0, 0.0
                )
                local += math.sqrt(max(cost, 0.0))
                loads += nodes[node, LOAD]
                used += 1
        scale = max((local / used) ** 2, 0.1 * record[3] / count, 1e-100)
        reward, fine = 100 * scale * strictness, 0.3 * scale * strictness
        penalty = strictness * scale / max(loads / used, sums[0, LOAD] / count, 1e-100) / 3
        for node in range(1, count):
            weighted, needs = sums[node, WEIGHTED], sums[node, NEEDS]
            load = _flow_at(sums, node, exponents)
            sums[node, COST] = _price(
                pairs, rates, tree[node, PAIR], load, weighted, needs, exponents, penalty, reward
            )

        steps = size * sweeps
        if guided:
            hot, steps = 0.3 * hot, steps // 4
        forced = 4 * size if guided else 0
        temperature, cooling = hot * scale, 0.05 ** (1.15 / steps)
        moves -= steps + count
        for step in range(-forced, steps):
            state = _next(state)
            node = top = window[int(_share(state, 48) * size) if step >= 0 else step % size]
            choices, pick = into[node + 1] - into[node], _share(state, 32)
            if choices > 10:
                pick = pick * pick * pick
            pair = nearest[into[node] + int(pick * choices)] if step >= 0 else guide[node]
            temperature *= cooling
            if pair == tree[node, PAIR]:
                continue
            allowance = -temperature * math.log(_share(state, 0)) if step < 0.9 * steps else 0.0
            if step < 0:
                allowance = 1e300
            elif sums[node, NEEDS] < 0.5:
                # An idle junction costs nothing, but is most useful close to the used part.
                longer = _idle_path(pairs, weight, tree, sums, pair)
                longer -= _idle_path(pairs, weight, tree, sums, tree[node, PAIR])
                if longer > -0.5 * weight[tree[node, PAIR]] * math.log(_share(state, 0)):
                    continue
                allowance = 1e300
            else:
                climb = _share(state, 16)
                while climb < 0.45 and pairs[tree[top, PAIR], REVERSE] >= 0:
                    top = tree[top, ABOVE]
                    climb *= 1.7
            for make in (False, True):
                change = _change(
                    pairs, rates, tree, sums, node, pair, top, exponents, penalty, reward, make
                )
                if make or not change - fine * excess <= allowance:
                    break
                if len(quotas.left):
                    more = _count_move(quotas, pairs, tree, sums, node, pair, top, 1)
                    if not change + fine * more <= allowance:
                        _count_move(quotas, pairs, tree, sums, node, pair, top, -1)
                        break
                    excess += more

        missing, overload, cost = _refresh(pairs, rates, nodes, tree, sums, scratch, exponents)
        if (missing, excess, overload, cost) <= record:
            record = missing, excess, overload, cost
            for node in range(count):
                best[node] = tree[node, PAIR]
        else:
            excess += _count_tree(quotas, tree, sums, -1)
            for node in range(count):
                tree[node, PAIR] = best[node]
            _refresh(pairs, rates, nodes, tree, sums, scratch, exponents)
            excess += _count_tree(quotas, tree, sums, 1)
    return best
