"""The strong master with a column for each arc's congestion, for `branch-and-cut` and `oa`."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from netdesigner.solver.cuts.benders import TransportCuts
from netdesigner.solver.cuts.congestion import CongestionCuts
from netdesigner.solver.cuts.connectivity import DirectedCuts
from netdesigner.solver.cuts.inflow import InflowCuts
from netdesigner.solver.cuts.moments import moment_rows
from netdesigner.solver.cuts.rules import rule_separators
from netdesigner.solver.cuts.variance import VarianceCuts
from netdesigner.solver.kernels.types import Floats
from netdesigner.solver.mip.master import Master, needs_flows
from netdesigner.solver.preparation import Prepared
from netdesigner.solver.problem.rows import Rows, make_rows, stacked
from netdesigner.solver.problem.tree import Tree

Separator = Callable[[Floats], Rows]


@dataclass(frozen=True)
class Formulation:
    """A master, and how to tighten it.

    `always` rows stay in it. `first` rows start in the LP and may leave it. `lazy` rows and the
    `separators`' join it when violated. `cuts_for` gives rows that make it exact at one tree.
    The `deep_separators` are those that pay only on hard networks.
    """

    master: Master
    always: Rows
    first: Rows
    lazy: Rows
    separators: list[Separator]
    cuts_for: Callable[[Tree], Rows]
    congestion: CongestionCuts | None = None
    deep_separators: Sequence[Separator] = ()
    transport: TransportCuts | None = None


def directed_rows(master: Master, prepared: Prepared) -> Rows:
    """The cuts of the dual ascent, which spare the LP its first rounds."""
    starts, members = prepared.cuts.starts, prepared.cuts.members
    row = np.repeat(np.arange(len(starts) - 1), np.diff(starts))
    return make_rows(len(starts) - 1, (row, master.x[members], 1), lower=1)


def outer_formulation(prepared: Prepared) -> Formulation:
    """min Σ (install x + c g + ξ) + Σ (γ(k) − γ) d(k) t(k) over `Master.strong_rows`.

    γ is the lowest transport rate, c what a unit of load pays on an arc at that rate, and ξ the
    arc's congestion cost. A node k with a higher rate γ(k) pays the rest on its path length t(k).
    """
    arcs, halt = prepared.arcs, prepared.tracker.halt
    master = Master(arcs, prepared.typical, prepared.ceiling, needs_flows(arcs))
    always, lazy = ([rows] for rows in master.strong_rows())
    first = [directed_rows(master, prepared)]
    separators: list[Separator] = [DirectedCuts(master, halt), *rule_separators(master)]
    deep: list[Separator] = []
    exact: list[Callable[[Tree], Rows]] = []
    if len(master.g):
        master.objective[master.g] = master.unit_cost
        separators.append(InflowCuts(master))
    congestion = CongestionCuts(master) if arcs.congestion.any() else None
    if congestion is not None:
        separators.append(congestion)
        deep += [VarianceCuts(congestion), moment_rows(congestion).violated]
        exact.append(lambda tree: congestion.for_tree(master.point(tree)))
        if not prepared.first_order:
            first.append(congestion.first_rows())
    demand = np.where(master.demand > 0, arcs.nodes.demand, 0)
    excess = arcs.rates * arcs.nodes.demand - arcs.least_rate * demand
    nodes = np.flatnonzero(excess)
    transport = None
    if len(nodes) and arcs.transport.any():
        transport = TransportCuts(master, nodes, excess[nodes], halt)
        separators.append(transport)
        exact.append(transport.for_tree)
        always.append(transport.shortest_rows())
    return Formulation(
        master,
        stacked(always),
        stacked(first),
        stacked(lazy),
        separators,
        lambda tree: stacked([cuts(tree) for cuts in exact]),
        congestion,
        deep,
        transport,
    )
