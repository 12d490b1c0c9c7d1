"""A bound without an LP, by dual ascent, and the arcs that it rules out."""

from dataclasses import dataclass

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.arcs import Arcs
from netdesigner.solver.kernels import ascent
from netdesigner.solver.kernels.types import Flags, Floats, Ints

_KEPT_PER_ARC = 60


@dataclass(frozen=True)
class Ascent:
    """Every design costs at least `bound` plus the `reduced` costs of its arcs.

    Cut k holds the arcs `members[starts[k]:starts[k + 1]]` and has the multiplier `amounts[k]`.
    """

    bound: float
    reduced: Floats
    starts: Ints
    members: Ints
    amounts: Floats


def dual_ascent(arcs: Arcs, halt: Flags) -> Ascent:
    """Price flow by shortest paths, then pack directed cuts into what remains of each arc's cost."""
    least = arcs.least_load
    # At or above its least load, an arc's congestion per unit is no less than at that load.
    per_unit = arcs.unit_cost + arcs.congestion * least ** (arcs.exponent - 1)
    price = arcs.distances(per_unit) if per_unit.any() else np.zeros(arcs.node_count)
    detour = np.maximum(0, per_unit + price[arcs.tail] - price[arcs.head])
    room = _KEPT_PER_ARC * len(arcs)
    cost = arcs.install + detour * least
    packed, *rest = kernels.run(ascent.ascend, arcs.into, arcs.tail, cost, arcs.targets, room, halt)
    flow = float(arcs.nodes.demand[arcs.targets] @ price[arcs.targets])
    return Ascent(arcs.settled_cost + excess_transport(arcs) + flow + packed, *rest)


def excess_transport(arcs: Arcs) -> float:
    """The least that demands pay for transport beyond the lowest rate."""
    excess = ((arcs.rates - arcs.least_rate) * arcs.nodes.demand)[arcs.targets]
    if not excess.any():
        return 0.0
    return float(excess @ arcs.distances(arcs.transport)[arcs.targets])


def promising(arcs: Arcs, bound: float, reduced: Floats, cutoff: float) -> Flags:
    """The arcs that a design under the cutoff could hold.

    Such a design also holds a path from the root to the arc, and one on to a needed node.
    """
    before = arcs.distances(reduced)[arcs.tail]
    after = arcs.distances_to(arcs.targets, reduced)[arcs.head]
    return bound + before + reduced + after < cutoff
