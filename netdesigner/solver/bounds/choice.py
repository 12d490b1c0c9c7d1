"""Which relaxation suits a problem, where the master's own LP is weak."""

import numpy as np

from netdesigner.solver.bounds.relaxation import Relaxation
from netdesigner.solver.kernels.types import Flags
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.steps import load_unit
from netdesigner.solver.problem.tree import Tree

# Below these sizes the master is done before numba could be loaded.
_FEWEST_NODES_IF_DIVERSE, _FEWEST_NODES_IF_TIGHT, _FEWEST_NODES = 8, 20, 40
# Past this size the LP of the q-arborescences takes minutes.
_MOST_NODES_IF_TIGHT = 400
# Above this share of the cost, congestion outweighs a catalogue, and the master's cuts do better.
_MUCH_CONGESTION = 0.15
# Unless a link carries no more than this many demands, so that its loads are few.
_FEW_DEMANDS = 8
# Sums of demands must resolve the smallest one.
_SMALLEST_DEMAND = 1e-7


def is_worth_relaxing(tree: Tree) -> bool:
    """Whether to call on `relax` for the arcs of this tree, which shows what a design is like."""
    arcs = tree.arcs
    if arcs.nodes.root:  # The master sees little of diversity, and tries one tree after another.
        return arcs.node_count >= _FEWEST_NODES_IF_DIVERSE and can_relax(arcs)
    if arcs.node_count < _FEWEST_NODES_IF_TIGHT or not can_relax(arcs):
        return False
    if arcs.types_interact and _has_catalogue(arcs):  # The master's bound is weakest here.
        return True
    demands = arcs.nodes.demand[arcs.nodes.demand > 0]
    suits_q_trees = _suits_q_trees(arcs)
    if suits_q_trees and arcs.largest_capacity <= _FEW_DEMANDS * demands.mean():
        return True
    congestion = arcs.congestion[tree.built] @ tree.load**arcs.exponent
    if congestion > _MUCH_CONGESTION * (tree.cost - arcs.settled_cost) and not _is_street_like(
        arcs
    ):
        return False
    if suits_q_trees:
        return True
    return _has_catalogue(arcs) and arcs.node_count >= _FEWEST_NODES


def can_relax(arcs: Arcs) -> bool:
    demands = arcs.nodes.demand[arcs.is_inner & (arcs.nodes.demand > 0)]
    return bool(len(demands)) and demands.min() >= _SMALLEST_DEMAND * arcs.total_demand


def relax(tree: Tree, halt: Flags) -> Relaxation:
    """A relaxation of the arcs of this tree, which is the best so far."""
    # Imported here, so that a solve which needs none starts sooner.
    from netdesigner.solver.bounds.commodities import Commodities
    from netdesigner.solver.bounds.drop_paths import DropPaths
    from netdesigner.solver.bounds.q_trees import QTrees

    arcs = tree.arcs
    has_dead_ends = arcs.limits_drop or arcs.bans_widening
    if has_dead_ends and (_has_catalogue(arcs) or not _suits_q_trees(arcs)):
        return DropPaths(tree, halt)
    return QTrees(arcs, halt) if _suits_q_trees(arcs) else Commodities(arcs, halt, guess=tree)


def _suits_q_trees(arcs: Arcs) -> bool:
    if arcs.nodes.root or not arcs.is_tight or (_has_catalogue(arcs) and _is_street_like(arcs)):
        return False
    return arcs.node_count <= _MOST_NODES_IF_TIGHT and load_unit(arcs) > 0


def _has_catalogue(arcs: Arcs) -> bool:
    return bool(np.mean(np.diff(arcs.pair_first) > 1) > 0.3)


def _is_street_like(arcs: Arcs) -> bool:
    """Streets have two or three pairs of arcs for each node, and a triangulation has six."""
    return len(arcs.pairs) < 4 * arcs.node_count
