"""The hybrid of outer approximation, for congestion, and Benders cuts, for transport."""

import numpy as np

from netdesigner.solver.bounds.first_order import tighten
from netdesigner.solver.cuts.benders import TransportCuts
from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.methods.rounds import run_rounds, run_strengthened
from netdesigner.solver.mip.formulation import outer_formulation
from netdesigner.solver.mip.master import Master
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.rows import Rows, stacked
from netdesigner.solver.problem.tree import Tree


def run(prepared: Prepared) -> None:
    run_strengthened(tighten(outer_formulation(prepared), prepared), prepared)


def run_textbook(prepared: Prepared) -> None:
    """The master as printed, (4.51) to (4.53):

        min Σ install x + Σ ξ + Σ γ(k) d(k) t(k)

    over `Master.textbook_rows`. ξ is an arc's congestion cost, held up by tangents. t(k) is the
    path length of node k, held up by Benders cuts; d(k) is its demand and γ(k) its transport rate.
    """
    arcs = prepared.arcs
    master = Master(arcs, prepared.typical, prepared.ceiling)
    # With exponent 1, congestion is its own tangent.
    master.objective[master.g] = arcs.linear * master.load_unit / master.cost_unit
    congestion = CongestionCuts(master, textbook=True)
    nodes = np.flatnonzero(arcs.nodes.weighted_demand)
    transport = TransportCuts(
        master, nodes, arcs.nodes.weighted_demand[nodes], prepared.tracker.halt
    )

    def cuts_for(tree: Tree) -> Rows:
        return stacked([congestion.for_tree(master.point(tree)), transport.for_tree(tree)])

    run_rounds(master, master.textbook_rows(), cuts_for, prepared)
