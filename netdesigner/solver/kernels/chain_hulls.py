"""What a chain costs and what it drops, for each flow G through it and each choice of types.

The flows are divided into pieces, as in `chain_costs.py`. On a piece each arc's cost and drop are
replaced by their tangents at its middle. At any price on drop the cheapest choice is then concave
in G, and so lies above the chord between the two ends of the piece. Each end gets a *hull*: the
choices that are the cheapest at some price, as rows of (cost, drop), with the cheapest first.
"""

import numpy as np

from netdesigner.solver.kernels.chain_costs import (
    CAPACITY,
    CONGESTION,
    END,
    INSTALL,
    LINEAR,
    START,
    VALUE,
    Bands,
)
from netdesigner.solver.kernels.types import Floats, FloatTable, Ints

# The last column of `rates`, and the columns of a hull.
RESISTANCE = 4
COST, DROP = range(2)


def _tangent(middle: float, load: float, exponent: float) -> float:
    """The tangent to load ** exponent at `middle`."""
    return middle**exponent + exponent * middle ** (exponent - 1) * (load - middle)


def _steps(offers: FloatTable, count: int, total: Floats, steps: FloatTable, made: int) -> int:
    """Add the cheapest offer to `total`, and the steps from it along the offers' hull to `steps`.

    A step is a row of (change in cost, change in drop, price of drop at which it pays).
    """
    at = 0
    for other in range(1, count):
        if (offers[other, COST], offers[other, DROP]) < (offers[at, COST], offers[at, DROP]):
            at = other
    total[COST] += offers[at, COST]
    total[DROP] += offers[at, DROP]
    while True:
        best, least = -1, np.inf
        for other in range(count):
            saved = offers[at, DROP] - offers[other, DROP]
            if saved > 0 and (offers[other, COST] - offers[at, COST]) / saved < least:
                best, least = other, (offers[other, COST] - offers[at, COST]) / saved
        if best < 0:
            return made
        steps[made, COST] = offers[best, COST] - offers[at, COST]
        steps[made, DROP], steps[made, 2] = offers[best, DROP] - offers[at, DROP], least
        at, made = best, made + 1


def tabulate_hulls(
    rates: FloatTable,
    pair_first: Ints,
    bands: Bands,
    pairs: Ints,
    most: Floats,
    exponent: float,
    drop_exponent: float,
    least_flow: float,
    widest: float,
) -> tuple[Ints, FloatTable, Ints, FloatTable]:
    """Returns where each band's pieces begin, the pieces, where each hull begins, and the hulls.

    Piece p has the hulls 2p and 2p + 1. It is at most the share `widest` wide. The first piece is
    G = 0 alone, and the second starts at `least_flow`, as no design has a flow between the two.
    """
    first, offsets, slopes = bands.first, bands.offset, bands.slope
    starts, pieces, count = np.zeros(len(first), np.int64), np.zeros((64, 5)), 0
    hull_first, hulls, used = [0], np.zeros((1024, 2)), 0
    offers, steps, total = np.zeros((len(rates), 2)), np.zeros((len(rates), 3)), np.zeros(2)
    for band in range(len(first) - 1):
        low, highest = bands.low[band], most[bands.chain[band]]
        room = 1e-12 * low
        while low + room <= bands.high[band]:
            high, carries = min(bands.high[band], low * (1 + widest)), True
            for at in range(first[band], first[band + 1]):
                largest = -1.0
                for arc in range(pair_first[pairs[at]], pair_first[pairs[at] + 1]):
                    if rates[arc, CAPACITY] >= offsets[at] + slopes[at] * low + room:
                        full = (rates[arc, CAPACITY] - offsets[at]) / slopes[at]
                        high, largest = min(high, full), 1.0
                carries = carries and largest > 0
            if not carries:
                break
            high = max(high, low + room)
            if count == len(pieces):
                pieces = np.concatenate((pieces, pieces))
            pieces[count, START], pieces[count, END] = low, high
            for flow in (low, high):
                total[COST], total[DROP], made = 0.0, 0.0, 0
                for at in range(first[band], first[band + 1]):
                    middle = offsets[at] + slopes[at] * (low + high) / 2
                    load, offered = offsets[at] + slopes[at] * flow, 0
                    power = _tangent(middle, load, exponent)
                    drop = _tangent(middle, load, drop_exponent)
                    for arc in range(pair_first[pairs[at]], pair_first[pairs[at] + 1]):
                        if rates[arc, CAPACITY] >= offsets[at] + slopes[at] * low + room:
                            cost = rates[arc, INSTALL] + rates[arc, LINEAR] * load
                            offers[offered, COST] = cost + rates[arc, CONGESTION] * power
                            offers[offered, DROP] = rates[arc, RESISTANCE] * drop
                            offered += 1
                    made = _steps(offers, offered, total, steps, made)
                if flow == low:
                    pieces[count, VALUE] = total[COST]
                while used + made + 1 > len(hulls):
                    hulls = np.concatenate((hulls, hulls))
                hulls[used, COST], hulls[used, DROP] = total[COST], total[DROP]
                for step in np.argsort(steps[:made, 2]):
                    used += 1
                    for column in range(2):
                        hulls[used, column] = hulls[used - 1, column] + steps[step, column]
                used += 1
                hull_first.append(used)
            count += 1
            # Just past a capacity, the arc that it belongs to no longer counts.
            low, room = max(high, least_flow), 1e-12 * (high + abs(offsets[first[band]]) + highest)
            if not room:
                break
        starts[band + 1] = count
    return starts, pieces[:count].copy(), np.array(hull_first), hulls[:used].copy()
