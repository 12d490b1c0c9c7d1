"""What passes through one chain of `commodities.py`: its loads in order of gain, against its cost.

Each family of loads becomes a *list* of entries, by rising gain for a unit that passes forward. An
exact list has an entry for each load. A rough one pools loads of nearly equal gain, which takes no
sorting and is good enough for moving prices. Nothing here allocates.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.annealing import _root
from netdesigner.solver.kernels.chain_costs import CURVE, END, SLOPE, START, VALUE
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable

# After those of the families come the lists of the plain sum, a hull, and two merged ones.
PLAIN, HULL, MERGED, OTHER_LISTS = 0, 1, 2, 4
# Gains of each sign fall into this many buckets, by the leading bits of their floats.
BUCKETS = 320
_MAGNITUDE = 2**63 - 1
# Up to the first count loads are sorted at once, and up to the second into half as many buckets.
_VERY_FEW, _FEW = 12, 120
_ENDLESS = 1e300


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
    may_be_plain: bool = False


class Lists(NamedTuple):
    """Room for one chain's lists, each in one row of the tables.

    A load has its `size` and its `rate` of gain, whose `bits` are the same memory as integers. A
    list has `length` entries, each with an `amount`, a `gain` for a unit and a `slot`. A solution
    has `taken` a share of each slot, and `slot_of` is that of each load.
    """

    size: FloatTable
    rate: FloatTable
    bits: IntTable
    slot_of: IntTable
    length: Ints
    amount: FloatTable
    gain: FloatTable
    slot: IntTable
    taken: FloatTable
    sums: Floats
    counts: Ints


def _make_list(lists: Lists, row: int, count: int, coarseness: int, exact: bool) -> None:
    """List the loads in this row. Each step of `coarseness` doubles the width of a bucket."""
    size, rate, bits, slot_of = (
        lists.size[row],
        lists.rate[row],
        lists.bits[row],
        lists.slot_of[row],
    )
    amount, gain, slot = lists.amount[row], lists.gain[row], lists.slot[row]
    lists.length[row] = count
    if count <= _VERY_FEW:
        for load in range(count):
            amount[load], gain[load], slot[load], slot_of[load] = size[load], rate[load], load, load
        _sort(amount, gain, slot, count)
        return
    half, shift, top = BUCKETS >> (count <= _FEW), 48 + coarseness + (count <= _FEW), 0
    for load in range(count):
        top = max(top, bits[load] & _MAGNITUDE)
    lowest = (top >> shift) - half + 1
    for load in range(count):
        level = max(((bits[load] & _MAGNITUDE) >> shift) - lowest, 0)
        slot_of[load] = half + (level ^ (bits[load] >> 63))
    if exact:
        counts, before = lists.counts, 0
        for bucket in range(2 * half):
            counts[bucket] = 0
        for load in range(count):
            counts[np.uint64(slot_of[load])] += 1
        for bucket in range(2 * half):
            counts[bucket], before = before, before + counts[bucket]
        for load in range(count):
            at = np.uint64(counts[np.uint64(slot_of[load])])
            counts[np.uint64(slot_of[load])] += 1
            amount[at], gain[at], slot[at], slot_of[load] = size[load], rate[load], load, load
        _sort(amount, gain, slot, count)
        return
    sums, length = lists.sums, 0
    for load in range(count):
        sums[np.uint64(slot_of[load])] += size[load]
        sums[np.uint64(slot_of[load] + 2 * BUCKETS)] += size[load] * rate[load]
    for bucket in range(2 * half):
        slot[np.uint64(length)] = bucket
        length += sums[bucket] > 0
    for entry in range(length):
        own, gained = np.uint64(slot[entry]), np.uint64(slot[entry] + 2 * BUCKETS)
        amount[entry], gain[entry] = sums[own], sums[gained] / sums[own]
        sums[own], sums[gained] = 0.0, 0.0
    lists.length[row] = length


def _sort(amount: Floats, gain: Floats, slot: Ints, count: int) -> None:
    """Insertion sort by gain."""
    one = np.uint64(1)
    for number in range(1, count):
        at = np.uint64(number)
        size, own, name = amount[at], gain[at], slot[at]
        while at and gain[at - one] > own:
            amount[at], gain[at], slot[at] = amount[at - one], gain[at - one], slot[at - one]
            at -= one
        amount[at], gain[at], slot[at] = size, own, name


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
    least: float,
) -> tuple[float, int, float]:
    """The least of paid + F(G) − W(G) in one direction, with its option and its G.

    W(G) is the most that a flow of G can gain, by taking the `listed` range of entries in order,
    each less the `toll`. The option is −1 if none is under `least`. Each one's entry in `values` is
    lowered to its own least. But past the flow `beyond`, F is taken never to fall, and flows that
    could then not be the best are passed over.
    """
    pieces = options.pieces
    option, stop = options.forward[chain], options.first[chain + 1]
    last, at = listed
    if way < 0:
        option, stop = options.splits[chain] - 1, options.first[chain] - 1
        at, last = last - 1, at - 1
    choice, best, passed = -1, 0.0, -1.0
    # The current load lies between the flows `low` and `full`, and W(G) = base + rate * G there.
    low, full, base, rate = 0.0, 0.0, -paid, 0.0
    while option != stop:
        if allowed[option] and pieces[np.uint64(options.piece_last[option] - 1), END] >= passed:
            own = values[option]
            for number in range(options.piece_first[option], options.piece_last[option]):
                piece = np.uint64(number)
                start, end, slope = pieces[piece, START], pieces[piece, END], pieces[piece, SLOPE]
                curve = pieces[piece, CURVE]
                if end < passed:
                    continue
                while start >= beyond and pieces[piece, VALUE] - (base + rate * full) >= least:
                    if at == last or way * gain[np.uint64(at - way)] <= toll:
                        if rate <= 0 and pieces[piece, VALUE] - (base + rate * low) < least:
                            break
                        return least, choice, best
                    at -= way
                    following = way * gain[np.uint64(at)] - toll
                    base += (rate - following) * full
                    low, full, rate, passed = full, full + amount[np.uint64(at)], following, full
                if end < passed:
                    continue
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


def _best_first(lists: Lists, row: int, way: int) -> tuple[int, int]:
    """Where to start and stop, in steps of −way, to meet the entries that gain most first."""
    return (lists.length[row] - 1, -1) if way > 0 else (0, lists.length[row])


def _gaining(lists: Lists, row: int, way: int, toll: float) -> tuple[float, float]:
    """The amount of a list's entries that gain more than the toll, and what they gain over it."""
    amount, gain, total, gained = lists.amount[row], lists.gain[row], 0.0, 0.0
    for entry in range(lists.length[row]):
        rate = max(way * gain[entry] - toll, 0.0)
        total, gained = total + amount[entry] * (rate > 0), gained + amount[entry] * rate
    return total, gained


def _hull(lists: Lists, blend: Blend, way: int) -> int:
    """List the corners of the concave hull of gain over varying part, and return the last.

    The entries are powers, taken best first. A corner has its varying part as its amount, its
    whole gain, and as its slot the number of entries that it takes.
    """
    row, hull = blend.families - 1, blend.families + HULL
    powers, rates, (at, stop) = lists.amount[row], lists.gain[row], _best_first(lists, row, way)
    amount, gain, slot = lists.amount[hull], lists.gain[hull], lists.slot[hull]
    amount[0], gain[0], slot[0] = 0.0, 0.0, 0
    power, gained, taken, top = 0.0, 0.0, 0, 0
    while at != stop and way * rates[np.uint64(at)] > 0:
        power += powers[np.uint64(at)]
        gained += powers[np.uint64(at)] * way * rates[np.uint64(at)]
        at, taken, varying = at - way, taken + 1, blend.unit * _root(power, blend.root)
        while top:
            last, before = np.uint64(top), np.uint64(top - 1)
            rise = (gained - gain[last]) * (amount[last] - amount[before])
            if rise < (gain[last] - gain[before]) * (varying - amount[last]):
                break
            top -= 1
        top += 1
        amount[np.uint64(top)], gain[np.uint64(top)], slot[np.uint64(top)] = varying, gained, taken
    return top


def _merge(lists: Lists, blend: Blend, way: int, toll: float) -> tuple[int, int]:
    """List the steady entries and the edges of the hull that gain, as amounts of design flow.

    Last comes an entry that gains nothing and has no end. An edge has as its slot the number of
    powers that are taken up to its end, and the others have 0. Returns the range of the list.
    """
    row, hull, merged = blend.families - 2, blend.families + HULL, _merged(blend, way)
    sizes, rates, (at, stop) = lists.amount[row], lists.gain[row], _best_first(lists, row, way)
    varying, gained, taken = lists.amount[hull], lists.gain[hull], lists.slot[hull]
    amount, gain, slot = lists.amount[merged], lists.gain[merged], lists.slot[merged]
    first = place = len(amount) - 1 if way > 0 else 0
    corner, last, slope, width, share = 0, _hull(lists, blend, way), -1.0, 0.0, 1 / blend.steady
    while True:
        if slope < 0 and corner < last:
            corner += 1
            width = max(varying[corner] - varying[corner - 1], 1e-12 * varying[corner], 1e-150)
            slope = (gained[corner] - gained[corner - 1]) / width
        rate = (way * rates[np.uint64(at)] - toll) * share if at != stop else -1.0
        own = np.uint64(place)
        if rate > max(slope, 0.0):
            amount[own], gain[own], slot[own] = sizes[np.uint64(at)] * blend.steady, way * rate, 0
            at -= way
        elif slope >= 0:
            amount[own], gain[own], slot[own], slope = width, way * slope, taken[corner], -1.0
        else:
            amount[own], gain[own], slot[own] = _ENDLESS, 0.0, 0
            return (place, first + 1) if way > 0 else (first, place + 1)
        place -= way


def _merged(blend: Blend, way: int) -> int:
    return blend.families + MERGED + (way > 0)


def _best_passage(
    options: Options,
    lists: Lists,
    blend: Blend,
    chain: int,
    way: int,
    allowed: Flags,
    paid: float,
    values: Floats,
    beyond: float,
    least: float,
) -> tuple[float, int, float]:
    """`_pass_through` for each term of the design flow, whichever comes cheaper.

    Of three families, the one that a term leaves out passes for nothing. Under diversity, a flow
    that is the plain sum comes back negated.
    """
    side, is_apart = chain + len(options.start) * (way > 0), blend.families > 2
    choice, flow = -1, 0.0
    for is_plain in range(1 + blend.may_be_plain):
        toll, fee = options.tolls[side, 0], paid + options.tolls[side, 1]
        row = blend.families + PLAIN if is_plain else 0
        listed = 0, lists.length[row]
        if is_apart:
            fee -= _gaining(lists, is_plain, way, 0.0 if is_plain else toll)[1]
        if blend.families > 1 and not is_plain:
            row, listed = _merged(blend, way), _merge(lists, blend, way, 0.0 if is_apart else toll)
            toll = 0.0
        value, option, through = _pass_through(
            options, lists.amount[row], lists.gain[row], listed, chain, way, allowed, toll, fee,
            values, beyond, least,
        )  # fmt: skip
        if value < least:
            least, choice, flow = value, option, -max(through, 1e-300) if is_plain else through
    return least, choice, flow


def _useful_flow(lists: Lists, blend: Blend, way: int) -> float:
    """The flow past which no load gains."""
    if blend.families == 1:
        return _gaining(lists, 0, way, 0.0)[0]
    flow = blend.steady * _gaining(lists, blend.families - 2, way, 0.0)[0]
    flow += blend.unit * _root(_gaining(lists, blend.families - 1, way, 0.0)[0], blend.root)
    if blend.may_be_plain:
        return max(flow, _gaining(lists, blend.families + PLAIN, way, 0.0)[0])
    return flow


def _take_flow(lists: Lists, row: int, way: int, flow: float) -> None:
    """Take a list's best entries up to this flow."""
    amount, slot, taken = lists.amount[row], lists.slot[row], lists.taken[row]
    at, stop = _best_first(lists, row, way)
    while at != stop:
        size = amount[np.uint64(at)]
        taken[np.uint64(slot[np.uint64(at)])] = 1.0 if flow > size else flow / (size + 1e-300)
        flow, at = max(flow - size, 0.0), at - way


def _take_gaining(lists: Lists, row: int, way: int, toll: float) -> None:
    gain, slot, taken = lists.gain[row], lists.slot[row], lists.taken[row]
    for entry in range(lists.length[row]):
        taken[np.uint64(slot[entry])] = way * gain[entry] > toll


def _take_merged(lists: Lists, blend: Blend, way: int, flow: float) -> None:
    """Take the entries that the merged list stands for, up to this flow."""
    merged, steadies, powers = _merged(blend, way), blend.families - 2, blend.families - 1
    for row in (steadies, powers):
        _take_gaining(lists, row, way, np.inf)
    steady, power = _best_first(lists, steadies, way)[0], _best_first(lists, powers, way)[0]
    amount, slot, count = lists.amount[merged], lists.slot[merged], 0
    place = len(amount) - 1 if way > 0 else 0
    while flow > 0 and amount[np.uint64(place)] < _ENDLESS:
        width, up_to = amount[np.uint64(place)], slot[np.uint64(place)]
        share = 1.0 if flow >= width else flow / width
        if not up_to:
            lists.taken[steadies, np.uint64(lists.slot[steadies, np.uint64(steady)])] = share
            steady -= way
        while count < up_to:
            lists.taken[powers, np.uint64(lists.slot[powers, np.uint64(power)])] = share
            power, count = power - way, count + 1
        flow, place = flow - width, place - way


def _take(options: Options, lists: Lists, blend: Blend, chain: int, way: int, flow: float) -> None:
    """Write into `taken` what passes with this flow of `_best_passage`."""
    if blend.families > 2:
        toll = options.tolls[chain + len(options.start) * (way > 0), 0]
        _take_gaining(lists, 1 * (flow < 0), way, 0.0 if flow < 0 else toll)
    if blend.families > 1 and flow >= 0:
        _take_merged(lists, blend, way, flow)
    else:
        _take_flow(lists, blend.families + PLAIN if flow < 0 else 0, way, abs(flow))
