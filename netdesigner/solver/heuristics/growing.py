"""Designs grown by shortest paths, led by a hint of which arcs are good."""

from collections.abc import Iterable

import numpy as np

from netdesigner.model.design import Choice
from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree, evaluate


def typical_costs(arcs: Arcs) -> Floats:
    """What each arc costs under the demand of a few nodes."""
    share = min(1.0, 2 / max(1, int(np.count_nonzero(arcs.nodes.demand))))
    load, weighted = np.array([arcs.total_flow]), np.array([arcs.nodes.weighted_demand.sum()])
    return arcs.cost(slice(None), share * load, share * weighted)


def grow(arcs: Arcs, weight: Floats, pull: float = 0.0) -> Tree:
    """`pull` runs from 0, for the shortest network, to 1, for the shortest paths."""
    return evaluate(arcs, feeders(arcs, weight, pull), retype=True)


def grow_along(arcs: Arcs, hint: Floats) -> Tree:
    """Follow the arcs whose hint is near 1, such as the x of an LP."""
    return grow(arcs, _doubts(arcs, hint))


def parents_along(arcs: Arcs, hint: Floats) -> Ints:
    """Each node's parent in the tree of `grow_along`, without the work of pricing it."""
    feeder = feeders(arcs, _doubts(arcs, hint), 0.0)
    return np.where(feeder >= 0, arcs.tail[feeder], -1)


def feeders(arcs: Arcs, weight: Floats, pull: float) -> Ints:
    """Each node's arc in the tree of `grow`, of any type."""
    pairs, weight = arcs.pairs, arcs.least_of_pairs(np.where(arcs.group >= 0, -1.0, weight))
    graph = pairs.out_of, pairs.leaving, pairs.head, pairs.tail
    feeder = kernels.run(paths.grow, *graph, weight, arcs.nodes.needed, pull)
    return np.where(feeder >= 0, arcs.pair_first[feeder], -1)


def _doubts(arcs: Arcs, hint: Floats) -> Floats:
    costs = typical_costs(arcs)
    together = np.bincount(arcs.pair, hint)[arcs.pair]
    doubt = np.clip(1 - together, 1e-6, 1)
    return doubt * (costs + (0.3 * np.median(costs) or 1.0))


def hint_of(arcs: Arcs, choices: Iterable[Choice]) -> Floats:
    """1 for the arcs that a design holds, even one made for an earlier form of the network."""
    return arcs.recipes.held_by(choices)[arcs.origin].astype(float)
