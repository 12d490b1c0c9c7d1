"""What comes before a method: a first design, a first bound, and fewer arcs."""

from collections.abc import Sequence
from dataclasses import dataclass

from typing import Any
from netdesigner.solver._tune import T
import numpy as np

from netdesigner.model.design import Design
from netdesigner.solver import kernels
from netdesigner.solver.arcs import Arcs
from netdesigner.solver.ascent import dual_ascent, promising
from netdesigner.solver.heuristics.growing import grow, grow_along, hint_of, typical_costs
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.kernels.types import Ints
from netdesigner.solver.progress import Tracker
from netdesigner.solver.reductions import usable, without_idle_nodes
from netdesigner.solver.tree import Tree

# Past this many arcs the interpreter is too slow to stand in for the compiled kernels.
MANY_ARCS = 3000
_NO_CUTS = np.zeros(1, np.int64), np.zeros(0, np.int64)


@dataclass(frozen=True)
class Prepared:
    """`arcs` holds every design under the tracker's cutoff. `typical` and `ceiling` scale the
    master, and `cuts` are directed cuts as (starts, arcs)."""

    arcs: Arcs
    tracker: Tracker
    improver: Improver
    typical: float
    ceiling: float
    cuts: tuple[Ints, Ints] = _NO_CUTS
    amounts: Any = None
    first_order: bool = False


def first_tree(arcs: Arcs, starts: Sequence[Design]) -> Tree:
    trees = [grow_along(arcs, hint_of(arcs, design.choices)) for design in starts]
    pulls = (0.0, 0.4, 1.0) if len(arcs) < MANY_ARCS or kernels.ready() else (0.4,)
    weight = typical_costs(arcs)
    return min(trees + [grow(arcs, weight, pull) for pull in pulls], key=lambda tree: tree.rank)


def prepare(tracker: Tracker, improver: Improver) -> Prepared:
    """Drop the arcs that dual ascent rules out, for as long as that pays."""
    arcs = improver.arcs
    if len(arcs) > MANY_ARCS:
        kernels.wait(tracker.check, even_to_compile=True)
    arcs = _narrowed(arcs, _affordable(arcs, tracker.cutoff), tracker)
    started = False
    while True:
        ascent = dual_ascent(arcs, tracker.halt)
        tracker.prove(ascent.bound)
        if not started:
            tracker.next_iteration()
        tracker.check()
        improver.adopt(grow(arcs, ascent.reduced + 1e-3 * typical_costs(arcs)))
        if not started:
            tracker.prove(ascent.bound)
            tracker.check()
            improver.start()
            started = True
        tracker.prove(ascent.bound)
        tracker.check()
        keep = promising(arcs, ascent.bound, ascent.reduced, tracker.cutoff)
        if keep.mean() > 0.9:
            break
        arcs = _narrowed(arcs, keep, tracker)
    typical = tracker.upper if tracker.design else max(improver.best.cost, tracker.lower)
    return Prepared(
        arcs, tracker, improver, typical, tracker.upper, (ascent.starts, ascent.members), ascent.amounts, arcs.node_count >= (T.get('fo', 45) if arcs.congestion.any() else 600) and kernels.ready()
    )


def prepare_textbook(arcs: Arcs, tracker: Tracker, improver: Improver) -> Prepared:
    """The whole problem. The heuristic's tree only sets the scale, and is not a start."""
    known = improver.best
    typical = min(known.cost, tracker.upper)
    ceiling = 1000 * typical if known.valid or tracker.design else np.inf
    arcs = _narrowed(arcs, _affordable(arcs, ceiling * (1 + 1e-9) + 1e-300), tracker)
    return Prepared(arcs, tracker, improver, typical, ceiling)


def _affordable(arcs: Arcs, cutoff: float) -> np.ndarray:
    least = arcs.least_load
    return arcs.settled_cost + arcs.cost(slice(None), least, arcs.least_rate * least) < cutoff


def _narrowed(arcs: Arcs, keep: np.ndarray, tracker: Tracker) -> Arcs:
    smaller = usable(arcs.take(keep))
    if smaller is None:
        tracker.prove(np.inf)
        tracker.check()
    assert smaller is not None
    return without_idle_nodes(smaller)
