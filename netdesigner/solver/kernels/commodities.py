"""The relaxation of `bounds/commodities.py`: each chain takes its cheapest option at given prices.

The prices come from an augmented Lagrangian. Each chain holds a mix of the solutions that it has
chosen, and in turn moves it towards its cheapest one by an exact line search: the block-coordinate
Frank–Wolfe method of Lacoste-Julien, Jaggi, Schmidt and Pletscher. Prices rise with what those
mixes leave unbalanced. Nothing here allocates, so that numba can leave out reference counting.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.knapsacks import (
    PLAIN,
    Blend,
    Lists,
    Options,
    _best_passage,
    _make_list,
    _take,
)
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Indices, Ints


class Layout(NamedTuple):
    """Where each price stands. Crossroad v has `first[v]:first[v + 1]`; the first is its μ.

    The inner node after a split has its `own_amount`, and the prices `own_start` and `own_end` at
    its chain's two ends. The loads that may pass through chain c are `loads[c]:loads[c + 1]`, each
    with its `amount` and its prices `at_start` and `at_end`. Amounts have a row for each family,
    whose price follows that of the one before. No less than the share `rich` of a load's plain sum
    can hold all its power.

    A row's `constant` is its part that no chain decides, `whole` is the amount of its cluster, and
    `scale` is how fast its price moves. `floor` is the least μ of each crossroad.
    """

    first: Ints
    own_start: Ints
    own_end: Ints
    own_amount: FloatTable
    loads: Ints
    amount: FloatTable
    at_start: Indices
    at_end: Indices
    rich: Floats
    constant: Floats
    whole: Floats
    scale: Floats
    floor: Floats
    blend: Blend


class Mix(NamedTuple):
    """A fractional solution: the `share` of each option, and the share of each load that is
    `carried` forward. It has what each chain `costs`, each row's `lack`, and what is `used` of any
    further rows."""

    prices: Floats
    lack: Floats
    carried: FloatTable
    costs: Floats
    share: Floats
    used: Floats


class Scratch(NamedTuple):
    """Room for one thread: each option's value, the share of each load that a chain's `new`
    solution carries, and each load's `stiffness`, which is its weight in the penalty. The `tally`
    sums each row's price, its lack, and the size of its lack, over the passes."""

    values: Floats
    new: FloatTable
    stiffness: FloatTable
    tally: FloatTable


def _list_loads(layout: Layout, lists: Lists, chain: int, prices: Floats, exact: bool) -> None:
    """List what each family gains in passing through the chain.

    The list of the plain sum has two parts of each load: one with all its power, and the rest.
    """
    low, high, blend = layout.loads[chain], layout.loads[chain + 1], layout.blend
    at_start, at_end, count = layout.at_start[low:high], layout.at_end[low:high], high - low
    for row in range(blend.families + blend.may_be_plain):
        size, rate, coarseness = lists.size[row], lists.rate[row], 0
        if row < blend.families:
            amount, own = layout.amount[row, low:high], prices[row:]
            for load in range(count):
                size[load], rate[load] = amount[load], own[at_end[load]] - own[at_start[load]]
            if row and row == blend.families - 1:  # Powers span more orders of magnitude.
                coarseness = 1 + (blend.root > 2.5) + (blend.root > 6)
        else:
            peak, peak_rate, rich = lists.size[0], lists.rate[0], layout.rich[low:high]
            power, power_rate = lists.size[row - 1], lists.rate[row - 1]
            rest, rest_rate = size[count:], rate[count:]
            for load in range(count):
                size[load], rest[load] = rich[load] * peak[load], (1 - rich[load]) * peak[load]
                rest_rate[load] = peak_rate[load]
                rate[load] = peak_rate[load] + power[load] * power_rate[load] / (
                    size[load] + 1e-300
                )
        _make_list(lists, row, count * (1 + (row == blend.families)), coarseness, exact)


def _choose(
    options: Options,
    layout: Layout,
    lists: Lists,
    chain: int,
    allowed: Flags,
    prices: Floats,
    values: Floats,
    beyond: float,
    least: float,
) -> tuple[float, int, float]:
    """A chain's cheapest option under `least`, or -1, as (value, option, flow through it)."""
    demand, own_start, own_end = layout.own_amount, layout.own_start, layout.own_end
    splits, forward = options.splits[chain], options.forward[chain]
    from_end = 0.0
    for option in range(splits, forward - 1):
        for family in range(len(demand)):
            from_end += demand[family, option] * prices[own_end[option] + family]
    choice, flow, paid = -1, 0.0, from_end
    for option in range(splits, forward):
        values[option] = options.fixed[option] + paid
        if allowed[option] and values[option] < least:
            least, choice = values[option], option
        for family in range(len(demand)):
            gain = prices[own_start[option] + family] - prices[own_end[option] + family]
            paid += demand[family, option] * gain
    for way in range(-1, 2, 2):
        low, high = (
            (forward, options.first[chain + 1]) if way > 0 else (options.first[chain], splits)
        )
        while low < high and not allowed[low]:
            low += 1
        if low == high:
            continue
        values[low:high] = np.inf
        head = options.end[chain] if way > 0 else options.start[chain]
        fee = max(prices[layout.first[head]], layout.floor[head]) + (paid if way > 0 else from_end)
        found = _best_passage(
            options, lists, layout.blend, chain, way, allowed, fee, values, beyond, least
        )
        if found[0] < least:
            least, choice, flow = found
    return least, choice, flow


def bound_at(
    options: Options, layout: Layout, lists: Lists, allowed: Flags, prices: Floats, reduced: Floats
) -> float:
    """The bound at these prices. A design with an option costs its `reduced` cost more."""
    bound = 0.0
    for at in range(len(prices)):
        bound += layout.constant[at] * prices[at]
    for crossroad in range(1, len(layout.floor)):
        bound -= max(0.0, layout.floor[crossroad] - prices[layout.first[crossroad]])
    for chain in range(len(options.start)):
        _list_loads(layout, lists, chain, prices, True)
        least, choice, _ = _choose(
            options, layout, lists, chain, allowed, prices, reduced, np.inf, np.inf
        )
        if choice < 0:
            return np.inf
        bound += least
        for option in range(options.first[chain], options.first[chain + 1]):
            reduced[option] -= least
    return bound


def _use(
    options: Options,
    layout: Layout,
    lists: Lists,
    chain: int,
    choice: int,
    flow: float,
    new: FloatTable,
) -> None:
    """Write into `new` the share of each load that this solution of `_choose` carries forward."""
    low, high, families = layout.loads[chain], layout.loads[chain + 1], layout.blend.families
    way, count = 1 if choice >= options.forward[chain] else -1, high - low
    if options.splits[chain] <= choice < options.forward[chain]:
        for family in range(families):
            new[family, :count] = 0.0
        return
    _take(options, lists, layout.blend, chain, way, flow)
    for family in range(families):
        row = families + PLAIN if flow < 0 and family in (0, families - 1) else family
        taken, slot_of, own = lists.taken[row], lists.slot_of[row], new[family]
        for load in range(count):
            own[load] = way * taken[np.uint64(slot_of[load])]
        if row != family and not family:
            rich, rest = layout.rich[low:high], slot_of[count:]
            for load in range(count):
                own[load] += (1 - rich[load]) * (way * taken[np.uint64(rest[load])] - own[load])


def _stiffen(layout: Layout, stiffness: FloatTable) -> None:
    """Weigh each load as if all the loads of its two rows moved with it: the worst case."""
    for family in range(len(stiffness)):
        scale, whole = layout.scale[family:], layout.whole[family:]
        for load in range(len(layout.at_start)):
            start, end = layout.at_start[load], layout.at_end[load]
            weight = scale[start] * whole[start] + scale[end] * whole[end]
            stiffness[family, load] = layout.amount[family, load] * weight


def _shift(layout: Layout, mix: Mix, row: int, change: float, penalty: float) -> None:
    mix.lack[row] += change
    mix.prices[row] += penalty * layout.scale[row] * change


def _held(
    options: Options, layout: Layout, lists: Lists, mix: Mix, chain: int, allowed: Flags
) -> tuple[float, float, float, float]:
    """The value of a chain's mix, and its shares of the backward, forward and all options.

    The value is infinite for a mix that is empty, or has options that are not allowed.
    """
    splits, forward, prices = options.splits[chain], options.forward[chain], mix.prices
    back, onward, total, legal = 0.0, 0.0, 0.0, 0.0
    for option in range(options.first[chain], options.first[chain + 1]):
        share = mix.share[np.uint64(option)]
        back, onward = back + share * (option < splits), onward + share * (option >= forward)
        total, legal = total + share, legal + share * allowed[np.uint64(option)]
    if legal <= 0.98:
        return np.inf, back, onward, total
    value, from_end = mix.costs[chain], back
    for crossroad, share in ((options.start[chain], back), (options.end[chain], onward)):
        value += share * max(prices[layout.first[crossroad]], layout.floor[crossroad])
    for option in range(splits, forward - 1):
        from_end += mix.share[option]
        for family in range(len(layout.own_amount)):
            start, end = layout.own_start[option] + family, layout.own_end[option] + family
            paid = prices[start] * (total - from_end) + prices[end] * from_end
            value += layout.own_amount[family, option] * paid
    low, high = layout.loads[chain], layout.loads[chain + 1]
    for family in range(layout.blend.families):
        size, rate, carried = lists.size[family], lists.rate[family], mix.carried[family, low:high]
        for load in range(high - low):
            value -= size[load] * rate[load] * carried[load]
    return value, back, onward, total


def _own_rows(
    options: Options,
    layout: Layout,
    mix: Mix,
    chain: int,
    choice: int,
    held: tuple[float, float, float, float],
    part: float,
    penalty: float,
) -> tuple[float, float]:
    """What a solution pays for the rows of μ and of the chain's own nodes, and the square of its
    distance from the mix there. With a `part`, also move those rows that far towards it."""
    splits, forward, prices = options.splits[chain], options.forward[chain], mix.prices
    paid, distance, (_, from_end, onward, total) = 0.0, 0.0, held
    for side in range(2):
        crossroad = options.end[chain] if side else options.start[chain]
        row, new = layout.first[crossroad], choice >= forward if side else choice < splits
        change = new - (onward if side else from_end)
        paid += max(prices[row], layout.floor[crossroad]) * new
        distance += layout.scale[row] * change**2
        if part:
            _shift(layout, mix, row, part * change, penalty)
    for option in range(splits, forward - 1):
        from_end += mix.share[option]
        for side in range(2):
            row = layout.own_end[option] if side else layout.own_start[option]
            new = option >= choice if side else option < choice
            change = new - (from_end if side else total - from_end)
            for family in range(len(layout.own_amount)):
                amount = layout.own_amount[family, option]
                paid += prices[row + family] * amount * new
                distance += layout.scale[row + family] * (amount * change) ** 2
                if part:
                    _shift(layout, mix, row + family, part * amount * change, penalty)
    return paid, distance


def _move(
    options: Options,
    layout: Layout,
    lists: Lists,
    mix: Mix,
    scratch: Scratch,
    chain: int,
    held: tuple[float, float, float, float],
    value: float,
    choice: int,
    penalty: float,
    more: tuple[float, float, float],
) -> float:
    """Move the mix that the chain has `held` towards a new solution of this value and option.

    `more` is for any other rows: what the solution pays for them, what the mix does, and the square
    of the distance between the two. Returns the share of the way that it has moved.
    """
    low, high = layout.loads[chain], layout.loads[chain + 1]
    paid, distance = _own_rows(options, layout, mix, chain, choice, held, 0.0, penalty)
    cost, gained, distance = value - more[0] - paid, held[0] + more[1] - value, distance + more[2]
    for family in range(layout.blend.families):
        size, rate, new = lists.size[family], lists.rate[family], scratch.new[family]
        carried, stiffness = mix.carried[family, low:high], scratch.stiffness[family, low:high]
        for load in range(high - low):
            cost += size[load] * rate[load] * new[load]
            distance += stiffness[load] * (new[load] - carried[load]) ** 2
    part = 1.0 if gained >= penalty * distance else max(gained, 0.0) / (penalty * distance + 1e-300)
    _own_rows(options, layout, mix, chain, choice, held, part, penalty)
    mix.costs[chain] += part * (cost - mix.costs[chain])
    for option in range(options.first[chain], options.first[chain + 1]):
        mix.share[np.uint64(option)] = _faded(mix.share[np.uint64(option)] * (1 - part))
    mix.share[choice] += part
    at_start, at_end = layout.at_start[low:high], layout.at_end[low:high]
    for family in range(layout.blend.families):
        size, new, carried = lists.size[family], scratch.new[family], mix.carried[family, low:high]
        prices, lack, scale = mix.prices[family:], mix.lack[family:], layout.scale[family:]
        for load in range(high - low):
            change = part * (new[load] - carried[load])
            carried[load], new[load] = _faded(carried[load] + change), change * size[load]
        for load in range(high - low):
            start, end, change = at_start[load], at_end[load], new[load]
            lack[start] += change
            prices[start] += penalty * scale[start] * change
            lack[end] -= change
            prices[end] -= penalty * scale[end] * change
    return part


def _enough(held: float, penalty: float) -> float:
    """The value that a solution must be under, to be worth a move from a mix of this value."""
    return held - 1e-6 * penalty


def _faded(share: float) -> float:
    """0 for a share that is all but gone. Left to shrink, it would become slow to compute with."""
    return share if abs(share) > 1e-30 else 0.0


def _drift(layout: Layout, mix: Mix, tally: FloatTable, penalty: float, drift: float) -> None:
    """Make a share of each row's penalty a lasting price, and add this pass to the tally."""
    prices, lack, scale = mix.prices, mix.lack, layout.scale
    for at in range(len(prices)):
        prices[at] += drift * penalty * scale[at] * lack[at]
    for crossroad in range(1, len(layout.floor)):
        at = layout.first[crossroad]
        prices[at] = max(prices[at], layout.floor[crossroad] + penalty * scale[at] * lack[at])
    paid, lacked, swung = tally[0], tally[1], tally[2]
    for at in range(len(prices)):
        paid[at] += prices[at]
        lacked[at] += lack[at]
        swung[at] += abs(lack[at])


def ascend(
    options: Options,
    layout: Layout,
    lists: Lists,
    mix: Mix,
    scratch: Scratch,
    allowed: Flags,
    penalties: Floats,
    drift: float,
    exact: bool,
    halt: Flags,
) -> None:
    """Make one pass over the chains at each penalty, with rough lists unless it is `exact`."""
    prices, values = mix.prices, scratch.values
    _stiffen(layout, scratch.stiffness)
    for penalty in penalties:
        if halt[0]:
            return
        for chain in range(len(options.start)):
            _list_loads(layout, lists, chain, prices, exact)
            held = _held(options, layout, lists, mix, chain, allowed)
            value, choice, flow = _choose(
                options,
                layout,
                lists,
                chain,
                allowed,
                prices,
                values,
                0.0,
                _enough(held[0], penalty),
            )
            if choice >= 0:
                _use(options, layout, lists, chain, choice, flow, scratch.new)
                _move(
                    options, layout, lists, mix, scratch, chain, held, value, choice, penalty,
                    (0.0, 0.0, 0.0),
                )  # fmt: skip
            elif held[0] == np.inf:
                return
        _drift(layout, mix, scratch.tally, penalty, drift)
