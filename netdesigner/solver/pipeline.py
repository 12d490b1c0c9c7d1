"""A solve from start to end: diagnose, reduce, prepare, run the method, explain."""

from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from functools import partial

import numpy as np

from netdesigner.diagnostics.infeasibility import structural_faults
from netdesigner.model.base.errors import Fault, InputError, InvalidDesign
from netdesigner.model.design import Design
from netdesigner.model.pricing import price
from netdesigner.model.result import Result
from netdesigner.solver import holding, kernels
from netdesigner.solver.bounds.choice import is_worth_relaxing, relax
from netdesigner.solver.errors import NothingToRoute, NumericalTrouble, OutOfScale, Stopped
from netdesigner.solver.heuristics.growing import grow_along, hint_of
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.infeasibility.explanation import without_design
from netdesigner.solver.infeasibility.reach import sturdiest
from netdesigner.solver.kernels.types import Flags
from netdesigner.solver.methods import branch_and_cut, gbd, oa
from netdesigner.solver.preparation import (
    MANY_ARCS,
    first_tree,
    prepare,
    prepare_textbook,
    rough_tree,
)
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.steps import cost_step
from netdesigner.solver.thinning import thinned
from netdesigner.solver.tracker import Tracker

_METHODS = {"branch-and-cut": branch_and_cut.run, "oa": oa.run, "gbd": gbd.run}
_TEXTBOOK = {"oa": oa.run_textbook, "gbd": gbd.run_textbook}
_MOST_SETBACKS = 4
# With this many arcs, a design is shown before the reductions.
_SLOW_TO_REDUCE = 100_000
# With this many nodes, sizing a tree under a drop limit needs the compiled kernels.
_SLOW_TO_SIZE = 30
# And past this many, too slow to run a relaxation.
_SLOW_TO_INTERPRET = 60
# For asking whether a drop limit is in reach: without, and with a true calculation to turn to.
_REACH_SECONDS = {False: 3.0, True: 1.0}


def run(
    tracker: Tracker, starts: Sequence[Design], known_bound: float = 0.0, by_check: bool = False
) -> Result:
    """Solve the tracker's network. `known_bound` is what an earlier solve has proved of it.

    With `by_check`, the true calculation has the last word on a project's design.
    """
    faults, found = [], None
    try:
        faults = attempt(tracker, starts, known_bound, partial(_ask_reach, give_up=by_check))
    except _GaveUp:
        found = holding.search(tracker, attempt)
        cut_short = tracker.is_out_of_time() and not found.holds
        if found.fits_model or cut_short or not found.is_an_answer:
            attempt(tracker, [found.design] if found.design else [])
            found = None
    if tracker.design is not None:
        tracker.design = thinned(tracker.network, tracker.design)
        tracker.offer_design(tracker.design)
        return holding.mended(tracker, attempt) if by_check else tracker.result()
    if found is None and not tracker.exhausted:
        return tracker.result()
    if by_check:
        return holding.result_of(tracker, found or holding.search(tracker, attempt), attempt)
    return without_design(tracker, faults, attempt)


def attempt(
    tracker: Tracker,
    starts: Sequence[Design] = (),
    known_bound: float = 0.0,
    when_stuck: Callable[[Tracker, Improver], None] | None = None,
) -> list[Fault]:
    """Search, leaving the outcome in the tracker. Returns any faults that made that needless.

    `when_stuck` is called if the first trees break a drop limit.
    """
    network = tracker.network
    if faults := structural_faults(network):
        tracker.prove(float("inf"))
        return faults
    with tracker.watching(), suppress(Stopped):
        tracker.prove(known_bound)
        for design in (Design(), *starts):
            with suppress(InvalidDesign):
                tracker.offer_design(price(network, design.choices))
        tracker.stop_if_due()
        if not known_bound or tracker.gap > tracker.options.gap:
            _search(tracker, starts, when_stuck)
    return []


class _GaveUp(Exception):
    """The approximate model shows no design, nor that there is none."""


def _ask_reach(tracker: Tracker, improver: Improver, give_up: bool) -> None:
    """Ask whether any tree meets the limits on the sturdiest types, which is far quicker."""
    network = tracker.network
    side = tracker.for_side_task(
        _REACH_SECONDS[give_up], sturdiest(network, network.limits.max_drop)
    )
    attempt(side)
    if side.design is not None:
        improver.consider(grow_along(improver.arcs, hint_of(improver.arcs, side.design.choices)))
    elif side.exhausted:
        tracker.prove(float("inf"))
    tracker.stop_if_due()
    if side.design is None and give_up:
        raise _GaveUp


def _search(
    tracker: Tracker,
    starts: Sequence[Design],
    when_stuck: Callable[[Tracker, Improver], None] | None,
) -> None:
    options = tracker.options
    every = build_arcs(tracker.network, tracker.stop_if_due)
    if every.types_interact and every.node_count > _SLOW_TO_SIZE:
        if not kernels.ready() and not options.textbook:
            tracker.offer(rough_tree(every))
        kernels.wait(tracker.stop_if_due, even_to_compile=True)
    if len(every) > _SLOW_TO_REDUCE and not options.textbook:
        tracker.offer(first_tree(every, starts))
    arcs = reduce(every, tracker.stop_if_due)
    if arcs is None:
        tracker.prove(float("inf"))
        return
    tracker.stop_if_due()
    with closing(Improver(arcs, tracker, first_tree(arcs, starts))) as improver:
        if not options.textbook:
            tracker.cost_step = cost_step(arcs)
            tracker.offer(improver.best)
            tracker.prove(arcs.settled_cost)
            tracker.dearest = arcs.dearest
            tracker.stop_if_due()
            if tracker.design is None and arcs.limits_drop and when_stuck is not None:
                when_stuck(tracker, improver)
        useful = np.ones(len(arcs), np.bool_) if options.textbook else _relaxed(tracker, improver)
        while tracker.setbacks < _MOST_SETBACKS:
            try:
                if options.textbook:
                    return _TEXTBOOK[options.method](prepare_textbook(every, tracker, improver))
                return _METHODS[options.method](prepare(tracker, improver, useful))
            except OutOfScale:
                continue
            except NumericalTrouble:
                tracker.setbacks += 1
    raise InputError(
        "the LP solver keeps failing on this network, as its numbers span too many orders of "
        "magnitude; look for an extreme length, demand or rate, or try another method"
    )


def _relaxed(tracker: Tracker, improver: Improver) -> Flags:
    """Bound a town or a tight network by its own relaxation. Returns the arcs that are left.

    The default method branches on that relaxation too, and so seldom returns from here.
    """
    arcs = improver.arcs
    if is_worth_relaxing(improver.best) and _can_run_relaxation(tracker, arcs):
        from netdesigner.solver.methods.branch_and_bound import BranchAndBound

        with suppress(NothingToRoute, NumericalTrouble):
            if arcs.limits_drop or len(arcs.quotas) or arcs.leaves_unserved.any():
                improver.start()
            search = BranchAndBound(relax, tracker, improver)
            search.bound()
            if tracker.options.method == "branch-and-cut" and search.can_branch:
                search.branch()
                if tracker.gap <= tracker.options.gap:
                    raise Stopped
            return search.useful_arcs()
    return np.ones(len(arcs), np.bool_)


def _can_run_relaxation(tracker: Tracker, arcs: Arcs) -> bool:
    """Wait for its kernels. While they are first being compiled, the master may stand in.

    Under diversity the master is slower than the interpreter, which then takes a small network.
    """
    if not arcs.nodes.root:
        return kernels.wait(tracker.stop_if_due, even_to_compile=len(arcs) > MANY_ARCS)
    is_small = arcs.node_count <= _SLOW_TO_INTERPRET
    return kernels.wait(tracker.stop_if_due, even_to_compile=not is_small) or is_small
