"""The relaxation of `bounds/drop_paths.py`: that of `commodities.py`, with a price on drop.

Before a chain chooses, its pieces are priced afresh: each flow takes the types, and carries the
paths, that suit the prices best. Nothing here allocates.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.chain_costs import END, SLOPE, START, VALUE
from netdesigner.solver.kernels.chain_hulls import COST, DROP
from netdesigner.solver.kernels.commodities import (
    Layout,
    Mix,
    Scratch,
    _choose,
    _drift,
    _enough,
    _held,
    _list_loads,
    _move,
    _shift,
    _stiffen,
    _use,
)
from netdesigner.solver.kernels.knapsacks import Lists, Options, _useful_flow
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints

# Columns of the list of paths that gain by passing through a chain. The last two are running sums.
PATH, THRESHOLD, GAIN, PRICE = range(4)


class Paths(NamedTuple):
    """Path k leads to the crossroad `sink[k]`, whose front is `fronts[front[k]:front[k + 1]]`.

    Its rows come after those of the loads: σ(v, k) at `rows + v * count + k`, and λ(k) at
    `limits + k`. Of the mix's `used`, chain c has 2 × count from `2 * count * c`: the share
    of each path that runs forward through it, and the drop that it adds. Then come the dead ends'
    needs. `estimate` is a guess at the drop at each crossroad. A chain that brings path k to
    crossroad v passes on a flow of at least `least_flow[v, k]`.
    """

    sink: Ints
    front: Ints
    fronts: FloatTable
    hull_first: Ints
    hulls: FloatTable
    estimate: Floats
    least_flow: FloatTable
    rows: int
    limits: int


def _list_paths(
    paths: Paths, prices: Floats, tail: int, head: int, flow: float, listed: FloatTable
) -> tuple[int, float]:
    """List the paths that gain from tail to head, by the drop up to which they do, highest first.

    They start at row 1, and row 0 stands for none. Returns how many there are at up to this flow,
    and the flow at which there will be more.
    """
    count, found, rise = len(paths.sink), 0, paths.estimate[head] - paths.estimate[tail]
    more_at = np.inf
    listed[0, THRESHOLD], listed[0, GAIN], listed[0, PRICE] = np.inf, 0.0, 0.0
    for path in range(count):
        price = max(prices[paths.limits + path], 0.0)
        gain = prices[paths.rows + head * count + path] - prices[paths.rows + tail * count + path]
        gain += price * rise
        if gain <= 0 or paths.sink[path] == tail:
            continue
        if paths.least_flow[head, path] > flow:
            more_at = min(more_at, paths.least_flow[head, path])
        else:
            found += 1
            threshold, at = gain / (price + 1e-300 + 1e-200 * gain), found
            while listed[at - 1, THRESHOLD] < threshold:
                for column in range(4):
                    listed[at, column] = listed[at - 1, column]
                at -= 1
            listed[at, PATH], listed[at, THRESHOLD] = path, threshold
            listed[at, GAIN], listed[at, PRICE] = gain, price
    for at in range(1, found + 1):
        listed[at, GAIN] += listed[at - 1, GAIN]
        listed[at, PRICE] += listed[at - 1, PRICE]
    return found, more_at


def _best_corner(
    paths: Paths, hull: int, listed: FloatTable, found: int, taken: int
) -> tuple[float, float, int]:
    """The least of cost + Σ (λ drop − gain) over a hull, with its drop and how many paths it takes.

    `taken` is a guess at that number. Pieces are narrow, so no tangent gives a drop under 0.
    """
    hulls, total = paths.hulls, listed[found, PRICE]
    least, best_drop, best_taken = np.inf, 0.0, 0
    for corner in range(paths.hull_first[hull], paths.hull_first[hull + 1]):
        at = np.uint64(corner)
        cost, drop = hulls[at, COST], hulls[at, DROP]
        if least < np.inf and cost - hulls[corner - 1, COST] >= total * (
            hulls[corner - 1, DROP] - drop
        ):
            break  # All the paths together would not pay for this step, or for any later one.
        while taken < found and listed[taken + 1, THRESHOLD] > drop:
            taken += 1
        while listed[taken, THRESHOLD] <= drop:
            taken -= 1
        value = cost + listed[taken, PRICE] * drop - listed[taken, GAIN]
        if value < least:
            least, best_drop, best_taken = value, drop, taken
    return least, best_drop, best_taken


def _reprice(
    options: Options,
    paths: Paths,
    chain: int,
    allowed: Flags,
    prices: Floats,
    listed: FloatTable,
    back: float,
    onward: float,
) -> None:
    """Write the chain's pieces. It stops past the flows `back` and `onward`."""
    pieces, start, end = options.pieces, options.start[chain], options.end[chain]
    for way in (-1, 1):
        option, stop, useful = options.forward[chain], options.first[chain + 1], onward
        if way < 0:
            option, stop, useful = options.splits[chain] - 1, options.first[chain] - 1, back
        tail, head = (start, end) if way > 0 else (end, start)
        found, taken, more_at, done = 0, 0, 0.0, False
        while option != stop and not done:
            if allowed[option]:
                for piece in range(options.piece_first[option], options.piece_last[option]):
                    flow = pieces[piece, END]
                    if flow >= more_at:
                        found, more_at = _list_paths(paths, prices, tail, head, flow, listed)
                        taken = 0
                    low, _, taken = _best_corner(paths, 2 * piece, listed, found, taken)
                    high, _, taken = _best_corner(paths, 2 * piece + 1, listed, found, taken)
                    width = pieces[piece, END] - pieces[piece, START]
                    pieces[piece, VALUE] = low
                    pieces[piece, SLOPE] = (high - low) / width if width > 0 else 0.0
                    done = pieces[piece, START] > useful * (1 + 1e-9)
            option += way


def _use_paths(
    options: Options,
    paths: Paths,
    chain: int,
    choice: int,
    flow: float,
    prices: Floats,
    listed: FloatTable,
    new: Floats,
) -> None:
    """Write into `new` the share of each path that this solution carries, then the drop it adds."""
    count, pieces = len(paths.sink), options.pieces
    for at in range(2 * count):
        new[at] = 0.0
    if options.splits[chain] <= choice < options.forward[chain]:
        return
    start, end = options.start[chain], options.end[chain]
    way = 1 if choice >= options.forward[chain] else -1
    tail, head = (start, end) if way > 0 else (end, start)
    piece = options.piece_first[choice]
    least = np.inf
    for other in range(options.piece_first[choice], options.piece_last[choice]):
        if pieces[other, START] <= flow <= pieces[other, END]:  # Where two meet, both hold it.
            value = pieces[other, VALUE] + (flow - pieces[other, START]) * pieces[other, SLOPE]
            if value < least:
                least, piece = value, other
    found, _ = _list_paths(paths, prices, tail, head, pieces[piece, END], listed)
    width = pieces[piece, END] - pieces[piece, START]
    upper = min(max((flow - pieces[piece, START]) / width, 0.0), 1.0) if width > 0 else 0.0
    rise = paths.estimate[head] - paths.estimate[tail]
    for side in range(2):
        share = upper if side else 1 - upper
        _, drop, taken = _best_corner(paths, 2 * piece + side, listed, found, 0)
        for at in range(1, taken + 1):
            path = int(listed[at, PATH])
            new[path] += way * share
            new[count + path] += share * (drop - rise)


def _best_need(paths: Paths, path: int, price: float) -> int:
    """The row of a sink's front that is the cheapest at this price."""
    fronts, best = paths.fronts, paths.front[path]
    for at in range(best + 1, paths.front[path + 1]):
        dearer = fronts[at, COST] - fronts[best, COST]
        if dearer + price * (fronts[at, DROP] - fronts[best, DROP]) < 0:
            best = at
    return best


def _move_needs(options: Options, layout: Layout, paths: Paths, mix: Mix, penalty: float) -> None:
    """Move the mix of each sink's dead ends towards their cheapest sizing."""
    count, chains = len(paths.sink), len(options.start)
    for path in range(count):
        row, slot = paths.limits + path, 2 * count * chains + path
        price = max(mix.prices[row], 0.0)
        best = _best_need(paths, path, price)
        step = paths.fronts[best, DROP] - mix.used[slot]
        dearer = paths.fronts[best, COST] - mix.costs[chains + path]
        gained, distance = -dearer - price * step, penalty * layout.scale[row] * step * step
        part = 1.0 if gained >= distance else max(gained, 0.0) / (distance + 1e-300)
        mix.costs[chains + path] += part * dearer
        mix.used[slot] += part * step
        _shift(layout, mix, row, part * step, penalty)


def price_all(
    options: Options,
    paths: Paths,
    allowed: Flags,
    prices: Floats,
    listed: FloatTable,
) -> float:
    """Write every piece, for `commodities.bound_at`. Returns what the dead ends add to the bound.

    No λ may be under 0.
    """
    for chain in range(len(options.start)):
        _reprice(options, paths, chain, allowed, prices, listed, np.inf, np.inf)
    total = 0.0
    for path in range(len(paths.sink)):
        price = prices[paths.limits + path]
        best = _best_need(paths, path, price)
        total += paths.fronts[best, COST] + price * paths.fronts[best, DROP]
    return total


def ascend_with_drop(
    options: Options,
    layout: Layout,
    lists: Lists,
    paths: Paths,
    mix: Mix,
    scratch: Scratch,
    allowed: Flags,
    penalties: Floats,
    drift: float,
    exact: bool,
    carried: Floats,
    listed: FloatTable,
    halt: Flags,
) -> None:
    """As `commodities.ascend`. `carried` and `listed` are scratch too."""
    prices, used, scale, count = mix.prices, mix.used, layout.scale, len(paths.sink)
    _stiffen(layout, scratch.stiffness)
    for penalty in penalties:
        if halt[0]:
            return
        for chain in range(len(options.start)):
            # The cost of a flow falls wherever it lets one more path through.
            beyond = 0.0
            for path in range(count):
                for crossroad in (options.start[chain], options.end[chain]):
                    if paths.least_flow[crossroad, path] < np.inf:
                        beyond = max(beyond, paths.least_flow[crossroad, path])
            _list_loads(layout, lists, chain, prices, exact)
            back = max(beyond, _useful_flow(lists, layout.blend, -1))
            onward = max(beyond, _useful_flow(lists, layout.blend, 1))
            _reprice(options, paths, chain, allowed, prices, listed, back, onward)
            slot = 2 * count * chain
            start = paths.rows + options.start[chain] * count
            end = paths.rows + options.end[chain] * count
            held, before = _held(options, layout, lists, mix, chain, allowed), 0.0
            for path in range(count):
                before += (prices[start + path] - prices[end + path]) * used[slot + path]
                before += max(prices[paths.limits + path], 0.0) * used[slot + count + path]
            value, choice, flow = _choose(
                options, layout, lists, chain, allowed, prices, scratch.values, beyond,
                _enough(held[0] + before, penalty),
            )  # fmt: skip
            if choice < 0:
                if held[0] == np.inf:
                    return
                continue
            _use(options, layout, lists, chain, choice, flow, scratch.new)
            _use_paths(options, paths, chain, choice, abs(flow), prices, listed, carried)
            paid, distance = 0.0, 0.0
            for path in range(count):
                toll = prices[start + path] - prices[end + path]
                price, other = max(prices[paths.limits + path], 0.0), count + path
                paid += toll * carried[path] + price * carried[other]
                weight = scale[start + path] + scale[end + path]
                distance += weight * (carried[path] - used[slot + path]) ** 2
                distance += scale[paths.limits + path] * (carried[other] - used[slot + other]) ** 2
            more = paid, before, distance
            part = _move(
                options, layout, lists, mix, scratch, chain, held, value, choice, penalty, more
            )
            for path in range(count):
                change = part * (carried[path] - used[slot + path])
                used[slot + path] += change
                _shift(layout, mix, start + path, change, penalty)
                _shift(layout, mix, end + path, -change, penalty)
                change = part * (carried[count + path] - used[slot + count + path])
                used[slot + count + path] += change
                _shift(layout, mix, paths.limits + path, change, penalty)
        _move_needs(options, layout, paths, mix, penalty)
        _drift(layout, mix, scratch.tally, penalty, drift)
        for row in range(paths.limits, paths.limits + count):
            prices[row] = max(prices[row], penalty * scale[row] * mix.lack[row])
