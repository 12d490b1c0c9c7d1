"""A bound without an LP, by dual ascent, and the arcs that it rules out."""

from typing import NamedTuple

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import ascent
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.problem.arcs import Arcs

_KEPT_PER_ARC = 60


class PackedCuts(NamedTuple):
    """Cut k holds the arcs `members[starts[k]:starts[k + 1]]`, at the multiplier `amounts[k]`."""

    starts: Ints
    members: Ints
    amounts: Floats


class Ascent(NamedTuple):
    """Every design costs at least `bound` plus the `reduced` costs of its arcs."""

    bound: float
    reduced: Floats
    cuts: PackedCuts


def dual_ascent(arcs: Arcs, halt: Flags) -> Ascent:
    """Price flow by shortest paths, then pack directed cuts into the rest of each arc's cost."""
    arcs.expect_terms("dual ascent", "install", "transport", "linear", "congestion")
    least = arcs.least_load
    # At or above its least load, an arc's congestion per unit is no less than at that load.
    per_unit = arcs.unit_cost + arcs.congestion * least ** (arcs.exponent - 1)
    price = arcs.distances(per_unit) if per_unit.any() else np.zeros(arcs.node_count)
    detour = np.maximum(0, per_unit + price[arcs.tail] - price[arcs.head])
    room = _KEPT_PER_ARC * len(arcs)
    cost = arcs.install + detour * least
    packed, reduced, starts, members, amounts = kernels.run(
        ascent.ascend, arcs.into, arcs.tail, cost, arcs.targets, room, halt
    )
    flow = float(arcs.nodes.demand[arcs.targets] @ price[arcs.targets])
    return Ascent(
        arcs.settled_cost + _excess_transport(arcs) + flow + packed,
        reduced,
        PackedCuts(starts, members, amounts),
    )


def _excess_transport(arcs: Arcs) -> float:
    """The least that demands pay for transport beyond the lowest rate."""
    excess = ((arcs.rates - arcs.least_rate) * arcs.nodes.demand)[arcs.targets]
    if not excess.any():
        return 0.0
    return float(excess @ arcs.distances(arcs.transport)[arcs.targets])


def forced_cost(arcs: Arcs, reduced: Floats) -> Floats:
    """The least reduced cost of a design that holds each arc.

    Such a design also holds a path from the root to the arc, and one on to a needed node.
    """
    before = arcs.distances(reduced)[arcs.tail]
    return before + reduced + arcs.distances_to(arcs.targets, reduced)[arcs.head]
