"""The ban on widening, over arcs: as a count for a tree, and as rows for a master."""

import numpy as np

from netdesigner.solver.kernels.types import Ints
from netdesigner.solver.problem.arcs import ANY_WIDTH, Arcs
from netdesigner.solver.problem.rows import Rows, make_rows, spans


def widenings(arcs: Arcs, built: Ints) -> int:
    """How many of a tree's arcs are wider than the arc that feeds them."""
    fed_by = np.full(arcs.node_count, ANY_WIDTH)
    fed_by[arcs.head[built]] = arcs.width[built]
    above = fed_by[arcs.tail[built]]
    return int(((arcs.width[built] > above) & (above != ANY_WIDTH)).sum())


def widening_rows(arcs: Arcs, x: Ints) -> Rows:
    """One row for each arc a that has a width, where `x` are the arcs' columns:

    Σ x over the arcs of its pair that are at least as wide
      + Σ x over the thinner arcs into its tail  ≤  1.
    """
    own = np.flatnonzero(arcs.width > 0)
    pair, tail, width = arcs.pair[own], arcs.tail[own], arcs.width[own]
    row, beside = spans(arcs.pair_first[pair], arcs.pair_first[pair + 1])
    wide = arcs.width[beside] >= width[row]
    other, before = spans(arcs.into[tail], arcs.into[tail + 1])
    thin = (arcs.width[before] < width[other]) & (arcs.width[before] != ANY_WIDTH)
    terms = (row[wide], x[beside[wide]], -1), (other[thin], x[before[thin]], -1)
    rows = make_rows(len(own), *terms, lower=-1)
    return rows.take(np.bincount(other[thin], minlength=len(own)) > 0)
