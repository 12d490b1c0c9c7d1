"""A solve from start to end: diagnose, reduce, prepare, run the method, explain."""

from collections.abc import Sequence
from contextlib import closing, suppress

from netdesigner.model.design import Design
from netdesigner.model.diagnosis import structural_faults
from netdesigner.model.errors import InputError, InvalidDesign
from netdesigner.model.pricing import price
from netdesigner.model.result import Result
from netdesigner.solver.building import build_arcs
from netdesigner.solver.errors import NumericalTrouble, OutOfScale, Stopped
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.methods import branch_and_cut, gbd, oa
from netdesigner.solver.overload import explain
from netdesigner.solver.preparation import first_tree, prepare, prepare_textbook
from netdesigner.solver.reductions import reduce
from netdesigner.solver.steps import cost_step
from netdesigner.solver.tracker import Tracker

_METHODS = {"branch-and-cut": branch_and_cut.run, "oa": oa.run, "gbd": gbd.run}
_TEXTBOOK = {"oa": oa.run_textbook, "gbd": gbd.run_textbook}
_MOST_SETBACKS = 4


def run(tracker: Tracker, starts: Sequence[Design]) -> Result:
    network = tracker.network
    if faults := structural_faults(network):
        return tracker.result(tuple(faults))
    with tracker.watching(), suppress(Stopped):
        for design in (Design(), *starts):
            with suppress(InvalidDesign):
                tracker.offer_design(price(network, design.choices))
        tracker.check()
        _search(tracker, starts)
    if tracker.exhausted and tracker.design is None:
        return tracker.result(tuple(explain(tracker)))
    return tracker.result()


def _search(tracker: Tracker, starts: Sequence[Design]) -> None:
    options = tracker.options
    every = build_arcs(tracker.network, tracker.check)
    arcs = reduce(every, tracker.check)
    if arcs is None:
        tracker.prove(float("inf"))
        return
    tracker.check()
    with closing(Improver(arcs, tracker, first_tree(arcs, starts))) as improver:
        if not options.textbook:
            tracker.cost_step = cost_step(arcs)
            tracker.offer(improver.best)
            tracker.prove(arcs.settled_cost)
            tracker.check()
        while tracker.setbacks < _MOST_SETBACKS:
            try:
                if options.textbook:
                    return _TEXTBOOK[options.method](prepare_textbook(every, tracker, improver))
                return _METHODS[options.method](prepare(tracker, improver))
            except OutOfScale:
                continue
            except NumericalTrouble:
                tracker.setbacks += 1
    raise InputError(
        "the LP solver keeps failing on this network, as its numbers span too many orders of "
        "magnitude; look for an extreme length, demand or rate, or try another method"
    )
