"""Rows that tie the congestion on the arcs out of a node to that on the arcs into it.

A fractional point mixes several trees. Perspective cuts charge an arc for a load that it has in
only some of them, but the arcs above it see the mean load alone, and convexity makes that too
cheap. These rows carry the spread of the load up towards the source. They are stated in
s = load ** exponent, which is ξ, the arc's congestion cost, over its congestion rate.
"""

import numpy as np

from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.rows import Rows, make_rows, spans, stacked

_FEW_ARCS = 4


def moment_rows(congestion: CongestionCuts) -> Rows:
    """With d a node's demand, G the loads that leave it and p the exponent, convexity gives

    (d + Σ G)ᵖ ≥ dᵖ + Σ Gᵖ, plus p dᵖ⁻¹ Σ G if p ≥ 2.

    At a node with few arcs, each way out also gets its own row, over the other ways in.
    """
    arcs = congestion.master.arcs
    nodes = np.arange(1, arcs.node_count)
    ins = spans(arcs.into[nodes], arcs.into[nodes + 1])
    owner, at = spans(arcs.out_of[nodes], arcs.out_of[nodes + 1])
    whole = _rows(congestion, nodes, ins, (owner, arcs.leaving[at]))

    first = arcs.pair_first
    ways_in = np.bincount(arcs.head[first[:-1]], minlength=arcs.node_count)
    pairs = np.flatnonzero((arcs.reverse_pair >= 0) & (ways_in[arcs.tail[first[:-1]]] <= _FEW_ARCS))
    nodes = arcs.tail[first[pairs]]
    owner, entering = spans(arcs.into[nodes], arcs.into[nodes + 1])
    other = arcs.pair[entering] != arcs.reverse_pair[pairs[owner]]
    outs = spans(first[pairs], first[pairs + 1])
    return stacked([whole, _rows(congestion, nodes, (owner[other], entering[other]), outs)])


def _rows(
    congestion: CongestionCuts, nodes: Ints, ins: tuple[Ints, Ints], outs: tuple[Ints, Ints]
) -> Rows:
    """One row for each of `nodes`; `ins` and `outs` are (row, arc)."""
    master = congestion.master
    rate, exponent = master.arcs.congestion, master.arcs.exponent
    (in_row, in_arc), (out_row, out_arc) = ins, outs
    # Each row is in the units of its cheapest way in. If that is free, ξ says nothing of s.
    unit = np.full(len(nodes), np.inf)
    np.minimum.at(unit, in_row, rate[in_arc])
    usable = np.isfinite(unit) & (unit > 0)
    unit[~usable] = 0
    demand = master.demand[nodes]
    own = unit * (demand * master.load_unit) ** exponent / master.cost_unit
    slope = exponent * own / np.maximum(demand, 1e-9) * (exponent >= 2)

    def ratio(row: Ints, arc: Ints) -> Floats:
        return np.divide(unit[row], rate[arc], out=np.zeros(len(arc)), where=rate[arc] > 0)

    # Each clip weakens its row, and keeps the coefficients within what an LP can bear.
    rows = make_rows(
        len(nodes),
        (in_row, congestion.xi[in_arc], np.maximum(ratio(in_row, in_arc), 1e-4)),
        (in_row, master.x[in_arc], -own[in_row]),
        (out_row, congestion.xi[out_arc], -np.minimum(ratio(out_row, out_arc), 1e3)),
        (out_row, master.g[out_arc], -slope[out_row]),
    )
    return rows.take(usable)
