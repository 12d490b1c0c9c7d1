"""The relaxation of `bounds/commodities.py`: each chain takes its cheapest option at given prices.

The prices come from an augmented Lagrangian. Each chain holds a mix of the solutions that it has
chosen, and in turn moves it towards its cheapest one by an exact line search: the block-coordinate
Frank–Wolfe method of Lacoste-Julien, Jaggi, Schmidt and Pletscher. Prices rise with what those
mixes leave unbalanced. Nothing here allocates, so that numba can leave out reference counting.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.annealing import _root
from netdesigner.solver.kernels.chain_costs import CURVE, END, SLOPE, START, VALUE
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Indices, Ints


class Options(NamedTuple):
    """Chain c has the options `first[c]:first[c + 1]`, and its splits are `splits[c]:forward[c]`.

    A split costs `fixed`. Any other option is a range of flow through the chain, which costs the
    `pieces` from `piece_first` to `piece_last`. It also pays a row of `tolls`, of which each chain
    has one backward and then each has one forward: for a unit of the first family, and once.
    """

    start: Ints
    end: Ints
    first: Ints
    splits: Ints
    forward: Ints
    fixed: Floats
    tolls: FloatTable
    piece_first: Ints
    piece_last: Ints
    pieces: FloatTable


class Blend(NamedTuple):
    """How the `families` of loads make a design flow (`bounds/through_flows.py`).

    The first is the plain sum. If there are more, the last holds powers whose sum, taken to the
    `root` and times the `unit`, is the varying part. The one before it, times `steady`, is the
    steady part. The flow is those two parts together, or the plain sum if it `may_be_plain`.
    """

    families: int = 1
    steady: float = 1.0
    root: float = 0.0
    unit: float = 1.0
    may_be_plain: bool = True


class Layout(NamedTuple):
    """Where each price stands. Crossroad v has `first[v]:first[v + 1]`; the first is its μ.

    The inner node after a split has its `own_amount`, and the prices `own_start` and `own_end` at
    its chain's two ends. These, and `loads`, go on with each further family.
    The loads that may pass through chain c are `loads[c]:loads[c + 1]`, each with its `amount` and
    its prices `at_start` and `at_end`. The chain's mix uses `used[slots[c]:slots[c + 1]]` of the
    rows at its two ends. A row's `constant` is its part that no chain decides, `scale` is how fast
    its price moves, and `floor` the least μ of each crossroad.
    """

    first: Ints
    own_start: Ints
    own_end: Ints
    own_amount: Floats
    loads: Ints
    amount: Floats
    at_start: Indices
    at_end: Indices
    slots: Ints
    constant: Floats
    scale: Floats
    floor: Floats
    blend: Blend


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


def _sort(layout: Layout, prices: Floats, listed: tuple[int, int], gain: Floats) -> None:
    """Order a chain's loads by what a unit gains in passing forward.

    They are often nearly in order from the last time. Where not, this is Shell's sort.
    """
    first, last = listed
    for number in range(first, last):
        at = np.uint64(number)
        gain[at] = prices[layout.at_end[at]] - prices[layout.at_start[at]]
    count = last - first
    if not _insertion_sort(layout, gain, first, last, 1, 12 * count):
        for gap in (701, 132, 23, 5, 1):
            _insertion_sort(layout, gain, first, last, gap, count * count)


def _pass_through(
    options: Options,
    amount: Floats,
    gain: Floats,
    listed: tuple[int, int],
    chain: int,
    way: int,
    allowed: Flags,
    toll: float,
    paid: float,
    values: Floats,
    beyond: float,
) -> tuple[float, int, float]:
    """The least of paid + F(G) − W(G) in one direction, with its option and its G.

    W(G) is the most that a flow of G can gain, by taking the `listed` range of loads in order, each
    less the `toll`. Each option's entry in `values` is lowered to its own least, but past the flow
    `beyond` the search ends once no load gains.
    """
    pieces = options.pieces
    option, stop = options.forward[chain], options.first[chain + 1]
    last, at = listed
    if way < 0:
        option, stop = options.splits[chain] - 1, options.first[chain] - 1
        at, last = last - 1, at - 1
    least, choice, best = np.inf, -1, 0.0
    # The current load lies between the flows `low` and `full`, and W(G) = base + rate * G there.
    low, full, base, rate = 0.0, 0.0, -paid, 0.0
    while option != stop:
        if allowed[option]:
            own = values[option]
            for number in range(options.piece_first[option], options.piece_last[option]):
                piece = np.uint64(number)
                start, end, slope = pieces[piece, START], pieces[piece, END], pieces[piece, SLOPE]
                curve = pieces[piece, CURVE]
                # F − W is convex on the piece, so pass over the loads that gain more than F rises.
                while at != last and (
                    full <= start or (full < end and rate > slope + 2 * curve * (full - start))
                ):
                    at -= way
                    following = way * gain[np.uint64(at)] - toll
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


def _listed(options: Options, layout: Layout, chain: int, family: int) -> tuple[int, int]:
    """The range of a family's loads that may pass through the chain."""
    at = family * len(options.start) + chain
    return layout.loads[at], layout.loads[at + 1]


def _best_first(listed: tuple[int, int], way: int) -> tuple[int, int]:
    """Where to start and stop, in steps of −way, to meet the loads that gain most first."""
    return (listed[1] - 1, listed[0] - 1) if way > 0 else listed


def _gained(layout: Layout, gain: Floats, listed: tuple[int, int], way: int, toll: float) -> float:
    """What these loads can gain if they add nothing to the flow."""
    (at, stop), total = _best_first(listed, way), 0.0
    while at != stop and way * gain[np.uint64(at)] > toll:
        total += layout.amount[np.uint64(at)] * (way * gain[np.uint64(at)] - toll)
        at -= way
    return total


def _room(layout: Layout, number: int) -> tuple[int, int]:
    """One of three ranges after the loads: for merging backward, for a hull, and for forward."""
    size = (len(layout.amount) - layout.loads[len(layout.loads) - 1]) // 3
    return len(layout.amount) - (3 - number) * size, len(layout.amount) - (2 - number) * size


def _hull(layout: Layout, gain: Floats, listed: tuple[int, int], way: int) -> int:
    """List the corners of the concave hull of gain over varying part, and return the last.

    The loads are powers, taken best first. A corner has its varying part in `amount`, its gain in
    `gain`, and in `at_start` how many loads it takes.
    """
    amount, (at, stop) = layout.amount, _best_first(listed, way)
    origin = top = np.uint64(_room(layout, 1)[0])
    amount[top], gain[top], layout.at_start[top] = 0.0, 0.0, 0
    power, gained, taken, corners, one = 0.0, 0.0, 0, 0, np.uint64(1)
    while at != stop and way * gain[np.uint64(at)] > 0:
        power += amount[np.uint64(at)]
        gained += amount[np.uint64(at)] * way * gain[np.uint64(at)]
        at, taken = at - way, taken + 1
        varying = layout.blend.unit * _root(power, layout.blend.root)
        while top > origin and (gained - gain[top]) * (amount[top] - amount[top - one]) >= (
            gain[top] - gain[top - one]
        ) * (varying - amount[top]):
            top, corners = top - one, corners - 1
        top, corners = top + one, corners + 1
        amount[top], gain[top], layout.at_start[top] = varying, gained, taken
    return _room(layout, 1)[0] + corners


def _merge(
    options: Options, layout: Layout, chain: int, way: int, gain: Floats, toll: float
) -> tuple[int, int]:
    """List the steady loads and the edges of the hull that gain, as amounts of design flow.

    Last comes a load that gains nothing and has no end. An edge has in `at_start` how many powers
    are taken up to its end, and the others have 0.
    """
    amount, blend = layout.amount, layout.blend
    at, stop = _best_first(_listed(options, layout, chain, blend.families - 2), way)
    last = _hull(layout, gain, _listed(options, layout, chain, blend.families - 1), way)
    corner, (first, _) = _room(layout, 1)[0], _best_first(_room(layout, 1 + way), way)
    place, slope, width, share = first, -1.0, 0.0, 1 / blend.steady
    while True:
        if slope < 0 and corner < last:
            corner += 1
            width = max(amount[corner] - amount[corner - 1], 1e-9 * amount[corner])
            slope = (gain[corner] - gain[corner - 1]) / width
        rate = (way * gain[np.uint64(at)] - toll) * share if at != stop else -1.0
        own = np.uint64(place)
        if rate > max(slope, 0.0):
            amount[own], gain[own] = amount[np.uint64(at)] * blend.steady, way * rate
            layout.at_start[own], at = 0, at - way
        elif slope >= 0:
            amount[own], gain[own] = width, way * slope
            layout.at_start[own], slope = layout.at_start[corner], -1.0
        else:
            amount[own], gain[own], layout.at_start[own] = 1e300, 0.0, 0
            return (place, first + 1) if way > 0 else (first, place + 1)
        place -= way


def _pass_diverse(
    options: Options,
    layout: Layout,
    chain: int,
    way: int,
    allowed: Flags,
    gain: Floats,
    toll: float,
    paid: float,
    values: Floats,
    beyond: float,
) -> tuple[float, int, float]:
    """`_pass_through` for each of the two terms of the design flow, whichever comes cheaper.

    A family that a term leaves out passes for nothing. For the plain sum, the flow is negated.
    """
    blend, peaks = layout.blend, _listed(options, layout, chain, 0)
    free, is_apart = 0.0, blend.families > 2
    if is_apart:
        free = _gained(layout, gain, peaks, way, toll)
    merged = _merge(options, layout, chain, way, gain, 0.0 if is_apart else toll)
    found = _pass_through(
        options, layout.amount, gain, merged, chain, way, allowed, 0.0, paid - free, values, beyond
    )
    if not blend.may_be_plain:
        return found
    for family in range(1, blend.families):
        paid -= _gained(layout, gain, _listed(options, layout, chain, family), way, 0.0)
    value, choice, flow = _pass_through(
        options, layout.amount, gain, peaks, chain, way, allowed, toll, paid, values, beyond
    )
    return (value, choice, -max(flow, 1e-300)) if value < found[0] else found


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
    demand, own_start, own_end = layout.own_amount, layout.own_start, layout.own_end
    splits, forward, count = options.splits[chain], options.forward[chain], len(allowed)
    from_end = 0.0
    for option in range(splits, forward):
        for own in range(option, len(demand), count):
            from_end += demand[own] * prices[own_end[own]]
    least, choice, flow, paid = np.inf, -1, 0.0, from_end
    for option in range(splits, forward):
        values[option] = options.fixed[option] + paid
        if allowed[option] and values[option] < least:
            least, choice = values[option], option
        for own in range(option, len(demand), count):
            paid += demand[own] * (prices[own_start[own]] - prices[own_end[own]])
    is_sorted = False
    for way in (-1, 1):
        low, high = (
            (forward, options.first[chain + 1]) if way > 0 else (options.first[chain], splits)
        )
        while low < high and not allowed[low]:
            low += 1
        if low == high:
            continue
        for option in range(low, high):
            values[np.uint64(option)] = np.inf
        for family in range(0 if is_sorted else layout.blend.families):
            _sort(layout, prices, _listed(options, layout, chain, family), gain)
        is_sorted = True
        head = options.end[chain] if way > 0 else options.start[chain]
        fee = max(prices[layout.first[head]], layout.floor[head]) + (paid if way > 0 else from_end)
        side = chain + len(options.start) * (way > 0)
        toll, fee = options.tolls[side, 0], fee + options.tolls[side, 1]
        if layout.blend.families > 1:
            found = _pass_diverse(
                options, layout, chain, way, allowed, gain, toll, fee, values, beyond
            )
        else:
            listed = _listed(options, layout, chain, 0)
            found = _pass_through(
                options, layout.amount, gain, listed, chain, way, allowed, toll, fee, values, beyond
            )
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


def _carry(layout: Layout, at: int, way: int, part: float, rows: Floats) -> None:
    rows[layout.at_start[np.uint64(at)]] += way * part
    rows[layout.at_end[np.uint64(at)]] -= way * part


def _use_free(
    layout: Layout, gain: Floats, listed: tuple[int, int], way: int, toll: float, rows: Floats
) -> None:
    at, stop = _best_first(listed, way)
    while at != stop and way * gain[np.uint64(at)] > toll:
        _carry(layout, at, way, layout.amount[np.uint64(at)], rows)
        at -= way


def _use_merged(
    options: Options, layout: Layout, chain: int, way: int, flow: float, rows: Floats
) -> None:
    """Carry the loads that the start of the list of `_merge` stands for, up to this flow."""
    amount, families = layout.amount, layout.blend.families
    steady = _best_first(_listed(options, layout, chain, families - 2), way)[0]
    power = _best_first(_listed(options, layout, chain, families - 1), way)[0]
    place, taken = _best_first(_room(layout, 1 + way), way)[0], 0
    while flow > 0 and amount[np.uint64(place)] < 1e300:
        width, up_to = amount[np.uint64(place)], layout.at_start[np.uint64(place)]
        share = 1.0 if flow >= width else flow / width
        if not up_to:
            _carry(layout, steady, way, share * amount[np.uint64(steady)], rows)
            steady -= way
        while taken < up_to:
            _carry(layout, power, way, share * amount[np.uint64(power)], rows)
            power, taken = power - way, taken + 1
        flow, place = flow - width, place - way


def _use(
    options: Options,
    layout: Layout,
    chain: int,
    choice: int,
    flow: float,
    gain: Floats,
    rows: Floats,
) -> None:
    """Add to `rows` what this solution of the chain takes from each, just after `_choose`."""
    splits, forward, families = options.splits[chain], options.forward[chain], layout.blend.families
    for option in range(splits, forward):
        for own in range(option, len(layout.own_amount), len(options.fixed)):
            row = layout.own_start[own] if option < choice else layout.own_end[own]
            rows[row] += layout.own_amount[own]
    if splits <= choice < forward:
        return
    way, peaks = 1 if choice >= forward else -1, _listed(options, layout, chain, 0)
    rows[layout.first[options.end[chain] if way > 0 else options.start[chain]]] = 1
    if families > 1 and flow >= 0:
        _use_merged(options, layout, chain, way, flow, rows)
        if families > 2:
            toll = options.tolls[chain + len(options.start) * (way > 0), 0]
            _use_free(layout, gain, peaks, way, toll, rows)
        return
    for family in range(1, families):
        _use_free(layout, gain, _listed(options, layout, chain, family), way, 0.0, rows)
    (at, stop), flow = _best_first(peaks, way), abs(flow)
    while flow > 0 and at != stop:
        part = min(flow, layout.amount[np.uint64(at)])
        _carry(layout, at, way, part, rows)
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
            _use(options, layout, chain, choice, flow, gain, new)
            _move(
                options, layout, mix, chain, allowed, value, choice, new, penalty, (0.0, 0.0, 0.0)
            )
        _drift(layout, mix, penalty, drift)
