"""The loop that `gbd` and `oa` share: solve the master, price its tree, add cuts."""

from collections.abc import Callable

import numpy as np
from pyscipopt import SCIP_EVENTTYPE

from netdesigner.solver.cuts.connectivity import DirectedCuts
from netdesigner.solver.cuts.rules import rule_separators
from netdesigner.solver.errors import NumericalTrouble, Stopped
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.methods.search import Search
from netdesigner.solver.mip.formulation import Formulation
from netdesigner.solver.mip.master import Master
from netdesigner.solver.mip.scip import Scip
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.rows import Rows, stacked
from netdesigner.solver.problem.tree import Tree, decode
from netdesigner.solver.replay.rounds import Batch

_TREES_A_ROUND = 10
_NEARLY_BINDING = 0.5
# With more arcs a textbook master takes long, so the trees that SCIP meets on the way are shown.
_FEW_ARCS = 400


def run_strengthened(formulation: Formulation, prepared: Prepared) -> None:
    """Make rounds on the LP relaxation first (McDaniel and Devine), and keep their cuts."""
    relaxation = Search(formulation, prepared, root_only=True)
    relaxation.run()
    cuts = stacked(relaxation.added)
    if relaxation.point is not None:
        cuts = cuts.take(cuts.activity(relaxation.point) < cuts.lower + _NEARLY_BINDING)
    rows = stacked([formulation.always, cuts])
    run_rounds(formulation.master, rows, formulation.cuts_for, prepared, formulation.lazy)


def run_rounds(
    master: Master,
    rows: Rows,
    cuts_for: Callable[[Tree], Rows],
    prepared: Prepared,
    lazy: Rows | None = None,
) -> None:
    """Runs until the tracker raises Stopped."""
    tracker, textbook = prepared.tracker, prepared.tracker.options.textbook
    directed, rules = DirectedCuts(master, tracker.halt), rule_separators(master)

    def learn(point: Floats) -> Batch:
        tree = decode(master.arcs, point[master.x])
        if not tree.connected:
            return Batch(directed(np.round(point)), point)
        tracker.offer(tree)
        if not tree.valid:
            cuts = stacked([separator(master.point(tree)) for separator in rules])
        else:
            cuts = cuts_for(tree)
        violated = cuts.violated(point)
        if not len(violated):
            return Batch(master.no_good_row(tree), point, "exclusion")
        return Batch(cuts if textbook else violated, point, "" if tree.valid else "rule")

    def report_bound() -> None:
        scip.prove_dual_bound()
        tracker.report_bound()

    def offer_best() -> None:
        tracker.offer(decode(master.arcs, scip.values(model.getBestSol())[master.x]))
        master.keep_in_scale(tracker)

    def solve_master() -> bool:
        try:
            return scip.optimize() != "infeasible"
        except Stopped:
            # A master whose bound meets the best design ends the solve, and is a round too.
            if tracker.exhausted and not tracker.halt[0]:
                proposals(model.getStatus() == "optimal")
                tracker.next_iteration()
            elif model.getNSols():
                tracker.offer(decode(master.arcs, scip.values(model.getBestSol())[master.x]))
            raise

    def proposals(solved: bool) -> list[Floats]:
        points = list(map(scip.values, model.getSols()[: 1 if textbook else _TREES_A_ROUND]))
        if solved and points:
            tracker.rounds.propose("tree", master, points[0])
        else:
            tracker.rounds.begin("tree")
        return points

    with Scip(master, tracker, weak=textbook) as scip:
        model = scip.model
        scip.add_constraints(rows)
        if lazy is not None:
            scip.add_constraints(lazy, initial=False, removable=True)
        scip.on(SCIP_EVENTTYPE.NODESOLVED, report_bound)
        if not textbook or len(master.arcs) > _FEW_ARCS:
            scip.on(SCIP_EVENTTYPE.BESTSOLFOUND, offer_best)
        while True:
            if not textbook:
                scip.apply_cutoff()
            if solved := solve_master():
                scip.prove_dual_bound()
            elif tracker.design is None and prepared.improver.best.valid:
                raise NumericalTrouble
            else:
                tracker.prove(np.inf)
            batches = list(map(learn, proposals(solved)))
            if not textbook:
                prepared.improver.step(model.getNLPIterations() * len(rows), master.arcs, None)
            master.keep_in_scale(tracker)
            tracker.next_iteration()
            tracker.rounds.end(batches)
            model.freeTransform()
            scip.add_constraints(stacked([batch.rows for batch in batches]))
