"""Why there is no design, when no bottleneck shows it: the least overload that allows one."""

from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

import numpy as np

from netdesigner.model import rules
from netdesigner.model.base.errors import Fault
from netdesigner.model.base.wording import figure, listed
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import overloads, price
from netdesigner.model.rules.rule import Rule
from netdesigner.solver.cuts.connectivity import DirectedCuts
from netdesigner.solver.errors import NumericalTrouble, Stopped
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.mip.master import Master
from netdesigner.solver.mip.scip import Scip
from netdesigner.solver.preparation import first_tree
from netdesigner.solver.presolve.reductions import usable, without_idle_nodes
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.rows import make_rows, stacked
from netdesigner.solver.problem.tree import Tree, decode
from netdesigner.solver.tracker import Tracker

# The infeasibility is already proved, so its explanation gets only this long.
_SECONDS = 20.0
# Under diversity the master's trees are tried one by one, up to this many.
_MOST_TREES = 20


def explain_overload(tracker: Tracker, network: Network) -> list[Fault]:
    """`network` has no design, and no rule that can be lifted."""
    search = _LeastOverload(tracker.for_side_task(_SECONDS, network))
    with search.tracker.watching(), suppress(Stopped, NumericalTrouble):
        search.run()
    if search.best is not None:
        design = price(network, search.best.choices(), allow_overload=True)
        return _overload_faults(network, design, search.best.overload, search.proved)
    active = rules.active(network)
    if not search.proved:
        return [Fault(f"No tree fits {titles(active)}.")]
    # Even unlimited flows allow no tree, so the rules that have other rows are the cause.
    causes = [rule for rule in active if any(True for _ in rule.rows(network))]
    if len(causes) == 1:
        return [causes[0].no_tree(network)]
    return [Fault(f"No tree fits {titles(causes)} together, whatever the capacities.")]


def titles(some: list[Rule]) -> str:
    return listed([rule.title for rule in some] or ["the network"])


def _overload_faults(network: Network, design: Design, total: float, proved: bool) -> list[Fault]:
    found = overloads(network, design)
    unit = network.units.flow
    amount = f"{figure(total, 6)} {unit}".rstrip()
    claim = (
        f"The smallest overload that allows a design is {amount} in all."
        if proved
        else f"An overload of {amount} in all allows a design; a smaller one might."
    )
    heading = f"Each node must be fed by one path, and no such tree fits the limits. {claim}"
    return [Fault(heading)] + [Fault(f"In that design, {e}.", e.nodes, e.links) for e in found]


class _LeastOverload:
    """Minimises the sum, over links and sources, of the load above the limit."""

    def __init__(self, tracker: Tracker) -> None:
        self.tracker = tracker
        self.best: Tree | None = None
        self.proved = False

    def run(self) -> None:
        every = build_arcs(self.tracker.network, self.tracker.stop_if_due)
        free = np.zeros(len(every))
        no_costs: dict[str, Any] = dict.fromkeys(every.cost_terms, free)
        every = replace(every, **no_costs)
        unlimited = usable(replace(every, capacity=free + np.inf))
        if unlimited is None:
            self.proved = True
            return
        unlimited = without_idle_nodes(unlimited)
        capacity = np.zeros(len(every.recipes))
        capacity[every.origin] = every.capacity
        arcs = replace(unlimited, capacity=capacity[unlimited.origin])
        if not arcs.groups:  # The heuristics expect the rivals of required links to be gone.
            with closing(Improver(arcs, self.tracker, first_tree(arcs, ()))) as improver:
                self._keep(improver.best)
                improver.start()
                self._keep(improver.best)
        self._solve(arcs, Master(unlimited, 1.0, np.inf))

    def _keep(self, tree: Tree) -> None:
        usable_tree = tree.connected and not tree.violation
        if usable_tree and (self.best is None or tree.overload < self.best.overload):
            self.best = tree

    def _solve(self, arcs: Arcs, master: Master) -> None:
        limited = np.flatnonzero(arcs.capacity < arcs.total_demand)
        each, over = np.arange(len(limited)), master.add_columns(np.ones(len(limited)), np.inf)
        limits = make_rows(
            len(limited),
            (each, over, 1),
            (each, master.g[limited], -1),
            (each, master.x[limited], arcs.capacity[limited] / master.load_unit),
        )
        rows = stacked([*master.strong_rows(), limits])
        directed, tried = DirectedCuts(master, self.tracker.halt), 0
        with Scip(master, self.tracker) as scip:
            while len(rows):
                scip.add_constraints(rows)
                if self.best is not None:
                    scip.model.setObjlimit(self.best.overload / master.load_unit - 1e-6)
                status = scip.optimize()
                rows = stacked([])
                for solution in scip.model.getSols()[:1]:
                    point = scip.values(solution)
                    self._keep(tree := decode(arcs, point[master.x]))
                    rows = directed(np.round(point))
                    if arcs.nodes.root and not len(rows):  # The master's overload is too low.
                        rows, tried = master.no_good_row(tree), tried + 1
                self.proved = status == "infeasible" or not len(rows)
                scip.model.freeTransform()
                if self.proved or (tried >= _MOST_TREES and self.best is not None):
                    return
