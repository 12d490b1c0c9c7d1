"""The nodes' loads as arrays: one for each figure of a `Load`.

The reductions, bounds and cuts take a link's flow to be the plain sum of the demands behind it.
"""

from dataclasses import dataclass, fields

import numpy as np

from netdesigner.model.loads import NO_LOAD, Load, load_of
from netdesigner.model.network import Network
from netdesigner.solver import kernels
from netdesigner.solver.errors import refuse_unknown
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, Floats, Ints

_KNOWN_FIGURES = "demand", "weighted_demand"


@dataclass(frozen=True)
class Nodes:
    """`weighted_demand` is demand times its transport rate. A `needed` node is in every design."""

    demand: Floats
    weighted_demand: Floats
    needed: Flags
    is_stand_in: Flags

    @classmethod
    def of(cls, network: Network, needed: Flags) -> "Nodes":
        """The root, and then the network's nodes."""
        refuse_unknown("the solver", "load figure", (f.name for f in fields(Load)), _KNOWN_FIGURES)
        loads = [NO_LOAD, *(load_of(network, node) for node in network.nodes)]
        demand, weighted = (np.array([getattr(k, name) for k in loads]) for name in _KNOWN_FIGURES)
        return cls(demand, weighted, needed, np.zeros(len(loads), np.bool_))

    def behind(self, order: Ints, above: Ints) -> tuple[Floats, Floats]:
        """The design flow into each node of a tree, and its rate-weighted flow."""
        return (
            kernels.run(paths.sum_below, order, above, self.demand),
            kernels.run(paths.sum_below, order, above, self.weighted_demand),
        )

    def take(self, which: Ints | Flags) -> "Nodes":
        """A copy of these nodes."""
        return Nodes(*(getattr(self, column.name)[which] for column in fields(self)))
