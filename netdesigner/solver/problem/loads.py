"""The nodes' loads as arrays: one for each figure of a `Load`.

Most bounds and cuts need flows that add up, and work on `Nodes.demand`. Without diversity that is
the node's own demand. With it, it is that demand times the least factor that any group of nodes
has. No design flow is under the sum of those, so such a bound or cut stays true, though weak.
Whatever needs a true flow takes it from `Nodes.flow`.
"""

from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np

from netdesigner.model.loads import NO_LOAD, Load, load_of
from netdesigner.model.network import Network
from netdesigner.solver import kernels
from netdesigner.solver.errors import refuse_unknown
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, Floats, Ints

_KNOWN_FIGURES = "demand", "weighted_demand", "steady", "varying", "exponent", "customers"
_SUMS = "demand", "weighted_demand", "peak", "steady"
_COLUMNS = *_SUMS, "varying", "needed", "is_stand_in"


@dataclass(frozen=True, kw_only=True)
class Nodes:
    """`weighted_demand` is demand times its transport rate. A `needed` node is in every design.

    `peak` is the plain sum of a node's peaks, and `steady` and `varying` are those of its `Load`.
    `root` is the exponent of diversity, or 0 where every design flow is a plain sum.
    """

    demand: Floats
    weighted_demand: Floats
    peak: Floats
    steady: Floats
    varying: Floats
    needed: Flags
    is_stand_in: Flags
    root: float = 0.0

    @classmethod
    def of(cls, network: Network, needed: Flags) -> "Nodes":
        """The root, and then the network's nodes."""
        refuse_unknown("the solver", "load figure", (f.name for f in fields(Load)), _KNOWN_FIGURES)
        loads = [NO_LOAD, *(load_of(network, node) for node in network.nodes)]
        peak, weighted, steady, varying = (
            np.array([getattr(load, name) for load in loads]) for name in _KNOWN_FIGURES[:4]
        )
        plain = cls(
            demand=peak.copy(), weighted_demand=weighted, peak=peak, steady=steady, varying=varying,
            needed=needed, is_stand_in=np.zeros(len(loads), np.bool_),
        )  # fmt: skip
        if network.diversity is None or not varying.any():
            return plain
        diverse = replace(plain, root=network.diversity.exponent)
        factor = diverse.least_factor()
        return plain if factor >= 1 else replace(diverse, demand=peak * factor * (1 - 1e-12))

    @property
    def flow(self) -> Floats:
        """Each node's own design flow."""
        return np.minimum(self.peak, self.steady + self.varying) if self.root else self.demand

    def flow_of(self, which: Ints | slice | list[int]) -> float:
        """The design flow of these nodes together."""
        if not self.root:
            return float(self.demand[which].sum())
        varying = _norm(self.varying[which], self.root)
        return float(min(self.peak[which].sum(), self.steady[which].sum() + varying))

    @property
    def powers(self) -> tuple[Floats, float]:
        """What adds up of `varying`: (varying / unit) ** root for each node, and that unit."""
        unit = float(self.varying.max(initial=0)) or 1.0
        return (self.varying / unit) ** self.root, unit

    def least_factor(self) -> float:
        """No group of nodes has a lower ratio of its design flow to its plain sum.

        For each plain sum, take the least steady part and the least varying part that any nodes
        could give. Between two corners of those curves the ratio is no lower than at both.
        """
        served = self.peak > 0
        peak, (powers, unit) = self.peak[served], self.powers
        curves = []
        for part in (self.steady[served], powers[served]):
            order = np.argsort(part / peak, stable=True)
            curves.append(
                (np.cumsum(np.append(0, peak[order])), np.cumsum(np.append(0, part[order])))
            )
        sums = np.append(curves[0][0][1:], curves[1][0][1:])
        flows = np.interp(sums, *curves[0]) + unit * np.interp(sums, *curves[1]) ** (1 / self.root)
        # Powers may underflow. But a group needs what its largest node does, if nothing else.
        floor = ((self.steady + self.varying)[served] / peak).min() / len(peak)
        return float(max((flows / sums).min(), floor))

    def behind(self, order: Ints, above: Ints) -> tuple[Floats, Floats]:
        """The design flow into each node of a tree, and its rate-weighted flow."""
        if self.root:
            totals = self.summed(order, above)
            return totals.flow, totals.weighted_demand
        return (
            kernels.run(paths.sum_below, order, above, self.demand),
            kernels.run(paths.sum_below, order, above, self.weighted_demand),
        )

    def summed(self, order: Ints, above: Ints) -> "Nodes":
        """Each node of a tree with the load of all under it, and needed if one of those is."""
        totals: dict[str, Any] = {
            name: kernels.run(paths.sum_below, order, above, getattr(self, name).astype(float))
            for name in (*_SUMS, "needed")
        }
        totals["needed"] = totals["needed"] > 0
        totals["varying"] = self.varying.copy()
        if self.root:
            totals["varying"] = kernels.run(paths.norm_below, order, above, self.varying, self.root)
        return replace(self, **totals)

    def take(self, which: Ints | Flags) -> "Nodes":
        """A copy of these nodes."""
        return replace(self, **{name: getattr(self, name)[which] for name in _COLUMNS})

    def move_load(self, node: int, to: int) -> None:
        """Add a node's load to another's, in place."""
        for name in _SUMS:
            getattr(self, name)[to] += getattr(self, name)[node]
        if self.root:
            self.varying[to] = _norm(self.varying[[node, to]], self.root)
        self.needed[to] |= self.needed[node]
        self.clear(node)

    def clear(self, which: Ints | slice | int) -> None:
        """Make junctions of these nodes, in place."""
        for name in (*_SUMS, "varying", "needed"):
            getattr(self, name)[which] = 0


def _norm(values: Floats, root: float) -> float:
    largest = float(values.max(initial=0))
    return largest and largest * float(((values / largest) ** root).sum() ** (1 / root))
