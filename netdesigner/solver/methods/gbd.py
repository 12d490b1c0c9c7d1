"""Generalized Benders decomposition: one column t stands for all transport and congestion."""

import numpy as np

from netdesigner.solver.cuts.benders import dual, pareto_dual, tree_prices
from netdesigner.solver.cuts.congestion import Lines
from netdesigner.solver.cuts.connectivity import DirectedCuts
from netdesigner.solver.cuts.rules import rule_separators
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.methods.rounds import run_rounds, run_strengthened
from netdesigner.solver.mip.formulation import Formulation, directed_rows
from netdesigner.solver.mip.master import CostColumns, Master
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.arcs import ROOT
from netdesigner.solver.problem.rows import Rows, make_rows, stacked
from netdesigner.solver.problem.tree import Tree
from netdesigner.solver.tracker import Tracker


def run(prepared: Prepared) -> None:
    master = Master(prepared.arcs, prepared.typical, prepared.ceiling)
    always, lazy = master.strong_rows()
    cuts = BendersCuts(master, prepared.tracker)
    formulation = Formulation(
        master,
        always,
        directed_rows(master, prepared),
        lazy,
        [
            DirectedCuts(master, prepared.tracker.halt),
            *rule_separators(master),
            lambda p: cuts.on_loads(p).violated(p),
        ],
        lambda tree: stacked([cuts.on_paths(tree), cuts.on_loads(master.point(tree))]),
    )
    run_strengthened(formulation, prepared)


def run_textbook(prepared: Prepared) -> None:
    """The master as printed, (4.13) to (4.19): min Σ install x + t over `Master.textbook_rows`.

    t stands for transport and congestion, and gets one cut from `BendersCuts.on_paths` a round.
    """
    master = Master(prepared.arcs, prepared.typical, prepared.ceiling)
    cuts = BendersCuts(master, prepared.tracker)
    run_rounds(master, master.textbook_rows(), cuts.on_paths, prepared)


class BendersCuts:
    """Adds the column t, and its cuts.

    x says whether an arc is built, g is its load, c its transport cost for a unit of load and τ(g)
    its congestion cost. The cuts price load at the marginal congestion β = τ′(g), as (4.25).
    """

    def __init__(self, master: Master, tracker: Tracker) -> None:
        self.master, self.tracker = master, tracker
        self.t = master.add_columns(np.ones(1), np.inf)
        master.costs.append(CostColumns("t", self.t, ROOT, np.zeros(1)))
        self.tangents, self.secants = Lines(master, secants=False), Lines(master)
        self.per_load = master.load_unit / master.cost_unit

    def on_paths(self, tree: Tree) -> Rows:
        """t ≥ Σ d(k) (p(k) − Σ α x) + Σ (τ(g) − β g), with g the tree's loads: (4.19).

        d(k) is the demand of node k. p and α are the duals of its path under the lengths c + β, as
        in `cuts/benders.py`.
        """
        master, arcs = self.master, self.master.arcs
        point = master.point(tree)
        beta, intercept = self.tangents.at(master.each, point[master.g])
        constant, saving = 0.0, np.zeros(len(arcs))
        for rate in np.unique(arcs.rates[arcs.nodes.demand > 0]):
            weight = (rate * arcs.transport + arcs.linear) * self.per_load + beta
            nearest = arcs.distances(weight)
            prices = tree_prices(tree, weight, nearest)
            for node in np.flatnonzero((arcs.rates == rate) & (arcs.nodes.demand > 0)).tolist():
                self.tracker.stop_if_due()
                if self.tracker.options.textbook:
                    length, alpha = dual(arcs, weight, prices, node)
                else:
                    length, alpha = pareto_dual(arcs, weight, nearest, point[master.x], node)
                demand = arcs.nodes.demand[node] / master.load_unit
                constant += demand * length
                saving += demand * alpha
        terms = (0, self.t, 1), (0, master.x, saving)
        return make_rows(1, *terms, lower=constant + intercept.sum())

    def on_loads(self, point: Floats) -> Rows:
        """t ≥ Σ (c + β) g + (τ(q) − β q) x at q = g / x, as g is in the master too.

        Demands with a transport rate above the lowest add the excess on their paths.
        """
        master, arcs = self.master, self.master.arcs
        beta, intercept = self.secants.at(master.each, self.secants.load_if_built(point))
        constant, saving = 0.0, -intercept
        excess = (arcs.rates - arcs.least_rate) * arcs.nodes.demand / master.cost_unit
        if len(nodes := np.flatnonzero(excess > 0)):
            nearest, x = arcs.distances(arcs.transport), np.maximum(point[master.x], 0)
            for node in nodes.tolist():
                self.tracker.stop_if_due()
                length, alpha = pareto_dual(arcs, arcs.transport, nearest, x, node)
                constant += excess[node] * length
                saving += excess[node] * alpha
        terms = (0, self.t, 1), (0, master.g, -master.unit_cost - beta), (0, master.x, saving)
        return make_rows(1, *terms, lower=constant)
