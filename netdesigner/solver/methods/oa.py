"""The hybrid of outer approximation, for congestion, and Benders cuts, for transport."""

import numpy as np

from netdesigner.solver.bounds.first_order import tighten
from netdesigner.solver.cuts.benders import TransportCuts
from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.methods.rounds import run_rounds, run_strengthened
from netdesigner.solver.mip.formulation import outer_formulation
from netdesigner.solver.mip.master import Master
from netdesigner.solver.mip.rows import Rows, stacked
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.tree import Tree


def run(prepared: Prepared) -> None:
    run_strengthened(tighten(outer_formulation(prepared), prepared), prepared)


def run_textbook(prepared: Prepared) -> None:
    """(4.51) to (4.53)"""
    arcs = prepared.arcs
    master = Master(arcs, prepared.typical, prepared.ceiling)
    # With exponent 1, congestion is its own tangent.
    master.objective[master.g] = arcs.linear * master.load_unit / master.cost_unit
    congestion = CongestionCuts(master, textbook=True)
    nodes = np.flatnonzero(arcs.nodes.carriage)
    transport = TransportCuts(master, nodes, arcs.nodes.carriage[nodes], prepared.tracker.halt)

    def cuts_for(tree: Tree) -> Rows:
        return stacked([congestion.for_tree(master.point(tree)), transport.for_tree(tree)])

    run_rounds(master, master.textbook_rows(), cuts_for, prepared)
