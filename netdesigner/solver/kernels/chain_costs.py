"""The cost of a chain of segments, as a function of the flow G that passes right through it.

Segment s carries offset(s) + slope(s) G on the cheapest of its parallel arcs. The sum is stored as
pieces, on each of which value + slope (G − start) + curve (G − start)² is at or just under it.
"""

from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.types import Floats, FloatTable, Ints

# Columns of `rates`, and of a piece.
INSTALL, LINEAR, CONGESTION, CAPACITY = range(4)
START, END, VALUE, SLOPE, CURVE = range(5)


class Bands(NamedTuple):
    """Band b holds the flows from `low[b]` to `high[b]` through `chain[b]`, in rising order.

    It has the lines `first[b]:first[b + 1]`, each with its `segment`, `offset` and `slope`.
    """

    chain: Ints
    low: Floats
    high: Floats
    first: Ints
    segment: Ints
    offset: Floats
    slope: Floats


def _cheapest(
    rates: FloatTable, first: int, last: int, load: float, exponent: float, room: float
) -> tuple[int, float]:
    """The cheapest of the arcs that carry `room` more than the load, and its cost; or -1."""
    best, least, power = -1, np.inf, load**exponent
    for arc in range(first, last):
        cost = rates[arc, INSTALL] + rates[arc, LINEAR] * load + rates[arc, CONGESTION] * power
        if rates[arc, CAPACITY] >= load + room and cost < least:
            best, least = arc, cost
    return best, least


def _undercut(
    rates: FloatTable, first: int, last: int, arc: int, low: float, high: float, exponent: float
) -> float:
    """The most by which a parallel arc is cheaper than this one, at any load from low to high."""
    most, low_power, high_power = 0.0, low**exponent, high**exponent
    for other in range(first, last):
        if other == arc or rates[other, CAPACITY] <= low:
            continue
        fixed = rates[arc, INSTALL] - rates[other, INSTALL]
        linear = rates[arc, LINEAR] - rates[other, LINEAR]
        convex = rates[arc, CONGESTION] - rates[other, CONGESTION]
        most = max(most, fixed + linear * low + convex * low_power)
        most = max(most, fixed + linear * high + convex * high_power)
        if convex < 0 < linear:
            peak = min(max((-linear / (exponent * convex)) ** (1 / (exponent - 1)), low), high)
            most = max(most, fixed + linear * peak + convex * peak**exponent)
    return most


def cheapest_costs(
    rates: FloatTable, pair_first: Ints, pairs: Ints, loads: Floats, exponent: float
) -> Floats:
    """What each pair costs at its load; infinite if it is -1 or cannot carry that."""
    costs = np.full(len(pairs), np.inf)
    for at in range(len(pairs)):
        if pairs[at] >= 0:
            first, last = pair_first[pairs[at]], pair_first[pairs[at] + 1]
            costs[at] = _cheapest(rates, first, last, loads[at], exponent, 0.0)[1]
    return costs


def tabulate(
    rates: FloatTable,
    pair_first: Ints,
    bands: Bands,
    pairs: Ints,
    most: Floats,
    exponent: float,
    tolerance: float,
) -> tuple[Ints, FloatTable]:
    """The pieces of each band, as (where each band's begin, pieces). `pairs` are its lines'.

    A piece is under the cost of the lines by at most the share `tolerance`, unless it is very
    short against the chain's `most`. The first piece is G = 0 alone. A flow that the chain cannot
    carry has none.
    """
    first, offsets, slopes = bands.first, bands.offset, bands.slope
    starts = np.zeros(len(first), np.int64)
    pieces, count = np.zeros((64, 5)), 0
    chosen = np.zeros(len(pairs), np.int64)
    for band in range(len(first) - 1):
        low, width, highest = bands.low[band], np.inf, most[bands.chain[band]]
        room = 1e-12 * low
        while low + room <= bands.high[band]:
            value, slope, high = 0.0, 0.0, bands.high[band] if room else 0.0
            for at in range(first[band], first[band + 1]):
                pair, load = pairs[at], offsets[at] + slopes[at] * low
                arc, cost = _cheapest(
                    rates, pair_first[pair], pair_first[pair + 1], load, exponent, room
                )
                chosen[at], value = arc, value + cost
                if arc >= 0:
                    high = min(high, (rates[arc, CAPACITY] - offsets[at]) / slopes[at])
                    rise = exponent * rates[arc, CONGESTION] * load ** (exponent - 1)
                    slope += slopes[at] * (rates[arc, LINEAR] + rise)
            if value == np.inf:
                break
            high, curve, undercut = min(max(high, low + room), low + width), 0.0, 0.0
            while room:
                step, curve, undercut, at_high = high - low, 0.0, 0.0, 0.0
                for at in range(first[band], first[band + 1]):
                    arc, pair = chosen[at], pairs[at]
                    bottom, top = offsets[at] + slopes[at] * low, offsets[at] + slopes[at] * high
                    at_high += rates[arc, INSTALL] + rates[arc, LINEAR] * top
                    if rates[arc, CONGESTION]:
                        at_high += rates[arc, CONGESTION] * top**exponent
                        # Taylor's theorem, with the second derivative where it is least.
                        bend = (bottom if exponent >= 2 else top) ** (exponent - 2)
                        bend *= slopes[at] * slopes[at]
                        curve += rates[arc, CONGESTION] * exponent * (exponent - 1) / 2 * bend
                    undercut += _undercut(
                        rates, pair_first[pair], pair_first[pair + 1], arc, bottom, top, exponent
                    )
                error = at_high + undercut - value - step * (slope + step * curve)
                if error <= tolerance * at_high or step < 1e-4 * (low + 0.01 * highest):
                    break
                high = low + 0.6 * step
                width = 1.2 * step
            if count == len(pieces):
                pieces = np.concatenate((pieces, pieces))
            piece = pieces[count]
            piece[START], piece[END], piece[VALUE] = low, high, value - undercut
            piece[SLOPE], piece[CURVE] = slope, curve
            count += 1
            # Just past a capacity, the arc that it belongs to no longer counts.
            low, room = high, 1e-12 * (high + abs(offsets[first[band]]) + highest)
            width *= 1.2
            if not room:
                break
        starts[band + 1] = count
    return starts, pieces[:count].copy()


def range_starts(piece_first: Ints, pieces: FloatTable) -> Ints:
    """The pieces that begin a range of flow. Ranges begin where the cost jumps, if it does."""
    starts, count = np.zeros(len(pieces), np.int64), 0
    for chain in range(len(piece_first) - 1):
        began = 0.0
        for piece in range(piece_first[chain], piece_first[chain + 1]):
            if piece > piece_first[chain]:
                before = pieces[piece - 1]
                width = before[END] - before[START]
                value = before[VALUE] + width * (before[SLOPE] + width * before[CURVE])
                jumps = pieces[piece, VALUE] > 1.001 * value
                if pieces[piece, START] <= began * (1.15 if jumps else 2.0):
                    continue
            starts[count], began, count = piece, pieces[piece, START], count + 1
    return starts[:count].copy()
