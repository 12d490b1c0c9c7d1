"""Directed cuts: Σ x ≥ 1 over the arcs into any node set that holds a needed node and not the root.

x says whether an arc is built. With x as capacities, a violated one is a minimum cut under 1.
"""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import flows
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.mip.master import NOISE, Master
from netdesigner.solver.problem.rows import Rows, make_rows, spans

_TIE_BREAK = 1e-6
_NESTED = 3


class DirectedCuts:
    def __init__(self, master: Master, halt: Flags) -> None:
        self.master, self.halt = master, halt
        arcs = master.arcs
        hops = arcs.distances(np.ones(len(arcs)))
        self.targets = arcs.targets[np.argsort(hops[arcs.targets], stable=True)]
        self.sparse = len(arcs.pair_first) < 10 * arcs.node_count

    def __call__(self, point: Floats) -> Rows:
        x = point[self.master.x]
        rough = self.master.rough
        support = np.flatnonzero(x > (NOISE if rough else 1e-7))
        starts, members = self._minimum_cuts(support, x[support])
        if len(members) and self.sparse and not rough:
            # A tiny capacity on every arc makes the cut with the fewest arcs the minimum.
            fewest = self._minimum_cuts(self.master.each, np.maximum(x, 0) + _TIE_BREAK)
            if len(fewest[1]):
                starts, members = fewest
        return self._rows(starts, members).violated(point)

    def _minimum_cuts(self, which: Ints, capacity: Floats) -> tuple[Ints, Ints]:
        arcs = self.master.arcs
        tail, head, nodes = arcs.tail[which], arcs.head[which], np.arange(arcs.node_count + 1)
        leaving = np.argsort(tail, stable=True)
        graph = np.searchsorted(head, nodes), np.searchsorted(tail[leaving], nodes), leaving
        enough = 0.97 if self.master.rough else 0.999
        return kernels.run(
            flows.minimum_cuts,
            *graph,
            tail,
            head,
            capacity,
            self.targets,
            enough,
            _NESTED,
            self.halt,
        )

    def _rows(self, starts: Ints, members: Ints) -> Rows:
        arcs = self.master.arcs
        set_of = spans(starts[:-1], starts[1:])[0]
        owner, entering = spans(arcs.into[members], arcs.into[members + 1])
        row, inside = set_of[owner], np.sort(set_of * arcs.node_count + members)
        key = row * arcs.node_count + arcs.tail[entering]
        crossing = inside[np.minimum(np.searchsorted(inside, key), len(inside) - 1)] != key
        return make_rows(
            len(starts) - 1, (row[crossing], self.master.x[entering[crossing]], 1), lower=1
        )
