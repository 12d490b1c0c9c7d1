"""The relaxation of `bounds/commodities.py`: each chain takes its cheapest option at given prices.

The prices come from an augmented Lagrangian. Each chain holds a mix of the solutions that it has
chosen, and in turn moves it towards its cheapest one by an exact line search: the block-coordinate
Frank–Wolfe method of Lacoste-Julien, Jaggi, Schmidt and Pletscher. Prices rise with what those
mixes leave unbalanced. Nothing here allocates, so that numba can leave out reference counting.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.chain_costs import CURVE, END, SLOPE, START, VALUE
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Indices, Ints


class Options(NamedTuple):
    """Chain c has the options `first[c]:first[c + 1]`, and its splits are `splits[c]:forward[c]`.

    A split costs `fixed`, and `demand` is that of the inner node after it. Any other option is a
    range of flow through the chain, which costs the `pieces` from `piece_first` to `piece_last`.
    """

    start: Ints
    end: Ints
    first: Ints
    splits: Ints
    forward: Ints
    fixed: Floats
    demand: Floats
    piece_first: Ints
    piece_last: Ints
    pieces: FloatTable


class Layout(NamedTuple):
    """Where each price stands. Crossroad v has `first[v]:first[v + 1]`; the first is its μ.

    The inner node after a split has the prices `own_start` and `own_end` at its chain's two ends.
    The loads that may pass through chain c are `loads[c]:loads[c + 1]`, each with its `amount` and
    its prices `at_start` and `at_end`. The chain's mix uses `used[slots[c]:slots[c + 1]]` of the
    rows at its two ends. A row's `constant` is its part that no chain decides, `scale` is how fast
    its price moves, and `floor` the least μ of each crossroad.
    """

    first: Ints
    own_start: Ints
    own_end: Ints
    loads: Ints
    amount: Floats
    at_start: Indices
    at_end: Indices
    slots: Ints
    constant: Floats
    scale: Floats
    floor: Floats


class Mix(NamedTuple):
    """A fractional solution: the `share` of each option, what each chain has `used` of the rows and
    what it `costs`, and each row's `lack`."""

    prices: Floats
    lack: Floats
    used: Floats
    costs: Floats
    share: Floats


def _insertion_sort(
    layout: Layout, gain: Floats, first: int, last: int, gap: int, most: int
) -> bool:
    """Sort the loads that lie `gap` apart by gain. Gives up, and says so, after `most` moves."""
    amount, at_start, at_end = layout.amount, layout.at_start, layout.at_end
    step, lowest = np.uint64(gap), np.uint64(first + gap)
    for number in range(first + gap, last):
        at = np.uint64(number)
        own = gain[at]
        if gain[at - step] > own:
            size, one, other = amount[at], at_start[at], at_end[at]
            while at >= lowest and gain[at - step] > own:
                before = at - step
                gain[at], amount[at] = gain[before], amount[before]
                at_start[at], at_end[at] = at_start[before], at_end[before]
                at, most = before, most - 1
            gain[at], amount[at], at_start[at], at_end[at] = own, size, one, other
            if most < 0:
                return False
    return True


def _sort(layout: Layout, prices: Floats, first: int, last: int, gain: Floats) -> None:
    """Order a chain's loads by what a unit gains in passing forward.

    They are often nearly in order from the last time. Where not, this is Shell's sort.
    """
    for number in range(first, last):
        at = np.uint64(number)
        gain[at] = prices[layout.at_end[at]] - prices[layout.at_start[at]]
    count = last - first
    if not _insertion_sort(layout, gain, first, last, 1, 12 * count):
        for gap in (701, 132, 23, 5, 1):
            _insertion_sort(layout, gain, first, last, gap, count * count)


def _pass_through(
    options: Options,
    layout: Layout,
    chain: int,
    way: int,
    allowed: Flags,
    gain: Floats,
    paid: float,
    values: Floats,
    beyond: float,
) -> tuple[float, int, float]:
    """The least of paid + F(G) − W(G) in one direction, with its option and its G.

    W(G) is the most that a flow of G can gain, by taking the loads in order. Each option gets
    its own least in `values`, but past the flow `beyond` the search ends once no load gains.
    """
    pieces, amount = options.pieces, layout.amount
    option, stop = options.forward[chain], options.first[chain + 1]
    at, last = layout.loads[chain + 1], layout.loads[chain]
    if way < 0:
        option, stop = options.splits[chain] - 1, options.first[chain] - 1
        at, last = last - 1, at - 1
    least, choice, best = np.inf, -1, 0.0
    # The current load lies between the flows `low` and `full`, and W(G) = base + rate * G there.
    low, full, base, rate = 0.0, 0.0, -paid, 0.0
    while option != stop:
        if allowed[option]:
            own = np.inf
            for number in range(options.piece_first[option], options.piece_last[option]):
                piece = np.uint64(number)
                start, end, slope = pieces[piece, START], pieces[piece, END], pieces[piece, SLOPE]
                curve = pieces[piece, CURVE]
                # F − W is convex on the piece, so pass over the loads that gain more than F rises.
                while at != last and (
                    full <= start or (full < end and rate > slope + 2 * curve * (full - start))
                ):
                    at -= way
                    following = way * gain[np.uint64(at)]
                    base += (rate - following) * full
                    low, full, rate = full, full + amount[np.uint64(at)], following
                if full < start:
                    break
                flow = min(full, end)
                if slope + 2 * curve * (flow - start) > rate:
                    flow = max(low, start)
                    if curve > 0:
                        flow = max(flow, start + (rate - slope) / (2 * curve))
                value = pieces[piece, VALUE] + (flow - start) * (slope + curve * (flow - start))
                value -= base + rate * flow
                own = min(own, value)
                if value < least:
                    least, choice, best = value, option, flow
                if rate <= 0 and full > 0 and start >= beyond:
                    return least, choice, best
            values[option] = own
        option += way
    return least, choice, best


def _choose(
    options: Options,
    layout: Layout,
    chain: int,
    allowed: Flags,
    prices: Floats,
    values: Floats,
    gain: Floats,
    beyond: float,
) -> tuple[float, int, float]:
    """A chain's cheapest option, or -1, as (its value, the option, the flow through the chain)."""
    demand, own_start, own_end = options.demand, layout.own_start, layout.own_end
    splits, forward = options.splits[chain], options.forward[chain]
    from_end = 0.0
    for option in range(splits, forward):
        from_end += demand[option] * prices[own_end[option]]
    least, choice, flow, paid = np.inf, -1, 0.0, from_end
    for option in range(splits, forward):
        values[option] = options.fixed[option] + paid
        if allowed[option] and values[option] < least:
            least, choice = values[option], option
        paid += demand[option] * (prices[own_start[option]] - prices[own_end[option]])
    is_sorted = False
    for way in (-1, 1):
        low, high = (
            (forward, options.first[chain + 1]) if way > 0 else (options.first[chain], splits)
        )
        while low < high and not allowed[low]:
            low += 1
        if low == high:
            continue
        if not is_sorted:
            _sort(layout, prices, layout.loads[chain], layout.loads[chain + 1], gain)
            is_sorted = True
        head = options.end[chain] if way > 0 else options.start[chain]
        fee = max(prices[layout.first[head]], layout.floor[head]) + (paid if way > 0 else from_end)
        found = _pass_through(options, layout, chain, way, allowed, gain, fee, values, beyond)
        if found[0] < least:
            least, choice, flow = found
    return least, choice, flow


def bound_at(
    options: Options, layout: Layout, allowed: Flags, prices: Floats, reduced: Floats, gain: Floats
) -> float:
    """The bound at these prices. A design with an option costs its `reduced` cost more."""
    bound = 0.0
    for at in range(len(prices)):
        bound += layout.constant[at] * prices[at]
    for crossroad in range(1, len(layout.floor)):
        bound -= max(0.0, layout.floor[crossroad] - prices[layout.first[crossroad]])
    for chain in range(len(options.start)):
        least, choice, _ = _choose(options, layout, chain, allowed, prices, reduced, gain, np.inf)
        if choice < 0:
            return np.inf
        bound += least
        for option in range(options.first[chain], options.first[chain + 1]):
            reduced[option] -= least
    return bound


def _use(
    options: Options, layout: Layout, chain: int, choice: int, flow: float, rows: Floats
) -> None:
    """Add to `rows` what this solution of the chain takes from each."""
    splits, forward = options.splits[chain], options.forward[chain]
    for option in range(splits, forward):
        row = layout.own_start[option] if option < choice else layout.own_end[option]
        rows[row] += options.demand[option]
    if not splits <= choice < forward:
        low, high = layout.loads[chain], layout.loads[chain + 1]
        way, at = (1, high - 1) if choice >= forward else (-1, low)
        rows[layout.first[options.end[chain] if way > 0 else options.start[chain]]] = 1
        while flow > 0 and low <= at < high:
            load = np.uint64(at)
            part = min(flow, layout.amount[load])
            rows[layout.at_start[load]] += way * part
            rows[layout.at_end[load]] -= way * part
            flow, at = flow - part, at - way


def _move(
    options: Options,
    layout: Layout,
    mix: Mix,
    chain: int,
    allowed: Flags,
    value: float,
    choice: int,
    new: Floats,
    penalty: float,
    more: tuple[float, float, float],
) -> float:
    """Move the chain's mix towards the solution that takes `new` of the rows, and clear that.

    `more` is for any other rows: what the solution pays for them, what the mix does, and the square
    of the distance between the two. Returns the share of the way that it has moved.
    """
    first, start, end = layout.first, options.start[chain], options.end[chain]
    prices, used, lack, scale = mix.prices, mix.used, mix.lack, layout.scale
    sides, slot = 1 if start == end else 2, layout.slots[chain]
    cost, before, distance = value - more[0], mix.costs[chain] + more[1], more[2]
    for side in range(sides):
        crossroad = end if side else start
        low, high = first[crossroad], first[crossroad + 1]
        lift = max(0.0, layout.floor[crossroad] - prices[low])
        cost, before = cost - lift * new[low], before + lift * used[slot]
        for step in range(high - low):
            at, own = np.uint64(low + step), np.uint64(slot + step)
            cost -= prices[at] * new[at]
            before += prices[at] * used[own]
            distance += scale[at] * (new[at] - used[own]) ** 2
        slot += high - low
    legal, part = 0.0, 1.0
    for option in range(options.first[chain], options.first[chain + 1]):
        legal += mix.share[np.uint64(option)] * allowed[np.uint64(option)]
    if legal > 0.98 and before - value < penalty * distance:
        part = max(before - value, 0.0) / (penalty * distance + 1e-300)
    mix.costs[chain] += part * (cost - mix.costs[chain])
    for option in range(options.first[chain], options.first[chain + 1]):
        mix.share[np.uint64(option)] *= 1 - part
    mix.share[choice] += part
    slot = layout.slots[chain]
    for side in range(sides):
        crossroad = end if side else start
        low, high = first[crossroad], first[crossroad + 1]
        for step in range(high - low):
            at, own = np.uint64(low + step), np.uint64(slot + step)
            change = part * (new[at] - used[own])
            used[own] += change
            lack[at] += change
            prices[at] += penalty * scale[at] * change
            new[at] = 0.0
        slot += high - low
    return part


def _drift(layout: Layout, mix: Mix, penalty: float, drift: float) -> None:
    """Make a share of each row's penalty a lasting price."""
    prices, lack, scale = mix.prices, mix.lack, layout.scale
    for at in range(len(prices)):
        prices[at] += drift * penalty * scale[at] * lack[at]
    for crossroad in range(1, len(layout.floor)):
        at = layout.first[crossroad]
        prices[at] = max(prices[at], layout.floor[crossroad] + penalty * scale[at] * lack[at])


def ascend(
    options: Options,
    layout: Layout,
    mix: Mix,
    allowed: Flags,
    penalties: Floats,
    drift: float,
    values: Floats,
    gain: Floats,
    new: Floats,
    halt: Flags,
) -> None:
    """Make one pass over the chains at each penalty. `values`, `gain` and `new` are scratch."""
    prices = mix.prices
    for penalty in penalties:
        if halt[0]:
            return
        for chain in range(len(options.start)):
            value, choice, flow = _choose(
                options, layout, chain, allowed, prices, values, gain, 0.0
            )
            if choice < 0:
                return
            _use(options, layout, chain, choice, flow, new)
            _move(
                options, layout, mix, chain, allowed, value, choice, new, penalty, (0.0, 0.0, 0.0)
            )
        _drift(layout, mix, penalty, drift)
