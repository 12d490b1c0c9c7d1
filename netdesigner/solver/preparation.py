"""What comes before a method: a first design, a first bound, and fewer arcs."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count

import numpy as np

from netdesigner.model.design import Design
from netdesigner.solver import kernels
from netdesigner.solver.bounds.dual_ascent import PackedCuts, dual_ascent, forced_cost
from netdesigner.solver.errors import Stopped
from netdesigner.solver.heuristics.growing import feeders, grow, grow_along, hint_of, typical_costs
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.kernels.types import Flags, Floats
from netdesigner.solver.presolve.reductions import usable, without_idle_nodes
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree, evaluate
from netdesigner.solver.tracker import Tracker

# Past this many arcs the interpreter is too slow to stand in for the compiled kernels.
MANY_ARCS = 3000
_PULLS = (0.0, 0.4, 1.0)
# A large network is first grown with this one alone, so that a design shows before numba loads.
_FIRST_PULL = _PULLS[1]
_ROUGH_WAYS = 4
# From this many nodes first-order rounds pay, with congestion and without.
_FIRST_ORDER_NODES = {True: 45, False: 600}
_NO_CUTS = PackedCuts(np.zeros(1, np.int64), np.zeros(0, np.int64), np.zeros(0))


@dataclass(frozen=True)
class Prepared:
    """`arcs` holds every design under the tracker's cutoff. `typical` and `ceiling` scale the
    master."""

    arcs: Arcs
    tracker: Tracker
    improver: Improver
    typical: float
    ceiling: float
    cuts: PackedCuts = _NO_CUTS

    @cached_property
    def first_order(self) -> bool:
        least = _FIRST_ORDER_NODES[bool(self.arcs.congestion.any())]
        return self.arcs.node_count >= least and kernels.ready()


def first_tree(arcs: Arcs, starts: Sequence[Design]) -> Tree:
    trees = [grow_along(arcs, hint_of(arcs, design.choices)) for design in starts]
    pulls = (_FIRST_PULL,) if len(arcs) > MANY_ARCS else _PULLS
    weight = typical_costs(arcs)
    trees += [grow(arcs, weight, pull) for pull in pulls]
    if arcs.limits_drop:
        trees.append(grow(arcs, _resistances(arcs), 1.0))
    if arcs.leaves_unserved.any():
        # One customer alone seldom pays for a main, so also try serving them all.
        trees.append(grow(arcs, weight + arcs.leaves_unserved * weight.sum(), _FIRST_PULL))
    return min(trees, key=lambda tree: tree.rank)


def rough_tree(arcs: Arcs) -> Tree:
    """A tree whose types are chosen coarsely, which is quick without the compiled kernels."""
    tree = evaluate(arcs, feeders(arcs, typical_costs(arcs), _FIRST_PULL), True, _ROUGH_WAYS)
    if tree.valid or not arcs.limits_drop:
        return tree
    return evaluate(arcs, feeders(arcs, _resistances(arcs), 1.0), True, _ROUGH_WAYS)


def _resistances(arcs: Arcs) -> Floats:
    """The paths of least resistance are the likeliest to meet a drop limit."""
    return arcs.resistance + 1e-9 * arcs.resistance.max()


def prepare(tracker: Tracker, improver: Improver, useful: Flags) -> Prepared:
    """Of the `useful` arcs, drop those that dual ascent rules out, for as long as that pays."""
    arcs = improver.arcs
    if len(arcs) > MANY_ARCS:
        kernels.wait(tracker.stop_if_due, even_to_compile=True)
        weight = typical_costs(arcs)
        for pull in _PULLS:
            if pull != _FIRST_PULL:
                improver.consider(grow(arcs, weight, pull))
    arcs = _narrowed(arcs, useful & _affordable(arcs, tracker.cutoff), tracker)
    for round_number in count():
        ascent = dual_ascent(arcs, tracker.halt)
        tracker.prove(ascent.bound)
        tracker.stop_if_due()
        improver.adopt(grow(arcs, ascent.reduced + 1e-3 * typical_costs(arcs)))
        if not round_number:
            tracker.whole_round("ascent")
            improver.start()
        tracker.stop_if_due()
        keep = ascent.bound + forced_cost(arcs, ascent.reduced) < tracker.cutoff
        if keep.mean() > 0.9:
            break
        arcs = _narrowed(arcs, keep, tracker)
    typical = tracker.upper if tracker.design else max(improver.best.cost, tracker.lower)
    return Prepared(arcs, tracker, improver, typical, tracker.upper, ascent.cuts)


def prepare_textbook(arcs: Arcs, tracker: Tracker, improver: Improver) -> Prepared:
    """The whole problem. The heuristic's tree only sets the scale, and is not a start."""
    known = improver.best
    typical = tracker.upper if tracker.design else known.cost
    if known.valid:
        typical = min(typical, known.cost)
    ceiling = 1000 * typical if known.valid or tracker.design else np.inf
    arcs = _narrowed(arcs, _affordable(arcs, ceiling * (1 + 1e-9) + 1e-300), tracker)
    return Prepared(arcs, tracker, improver, typical, ceiling)


def _affordable(arcs: Arcs, cutoff: float) -> Flags:
    least = arcs.least_load
    return arcs.settled_cost + arcs.cost(slice(None), least, arcs.least_rate * least) < cutoff


def _narrowed(arcs: Arcs, keep: Flags, tracker: Tracker) -> Arcs:
    smaller = usable(arcs.take(keep))
    if smaller is None:
        tracker.prove(np.inf)
        raise Stopped
    return without_idle_nodes(smaller)
