"""The one tree evaluator: loads and cost of a choice of arcs."""

from dataclasses import dataclass

import numpy as np

from netdesigner.model.design import LOAD_TOLERANCE, Choice
from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.sizing import LIMIT, Sizing
from netdesigner.solver.problem.widening import widenings

# The most ways in a front, when a tree is sized at first and when it may be the best so far.
_FEW_WAYS, _MANY_WAYS = 60, 1000
# A tree that is sized with few ways can come out this much too dear.
_SIZING_ERROR = 0.004


@dataclass(frozen=True)
class Tree:
    """`feeder` and `above` give each node's arc and parent, or -1. `order` lists the nodes that
    hang from the root, parents first. `built` are the arcs that serve a needed node, and `load`
    is theirs. A tree that is not `connected` misses a needed node. `overload` is the load over
    the arcs' capacities, and `violation` how far it is from meeting the other rules."""

    arcs: Arcs
    feeder: Ints
    above: Ints
    order: Ints
    built: Ints
    load: Floats
    cost: float
    connected: bool
    overload: float
    violation: float

    @property
    def valid(self) -> bool:
        return self.connected and not self.overload and not self.violation

    @property
    def rank(self) -> tuple[bool, float, float, float]:
        """Less is better, and every valid tree is better than every other."""
        return not self.connected, self.violation, self.overload, self.cost

    def choices(self) -> list[Choice]:
        """The user's links that this tree stands for."""
        recipes, origins = self.arcs.recipes, self.arcs.origin[self.built].tolist()
        return [choice for at in origins for choice in recipes[at]] + list(self.arcs.settled)


def evaluate(arcs: Arcs, feeder: Ints, retype: bool = False, ways: int = _FEW_WAYS) -> Tree:
    """The tree in which each node is fed by its `feeder`, with its loads and its cost.

    With `retype`, each arc gives way to the best of its parallel arcs at its load.
    Where types interact they are chosen together, more exactly with more `ways`.
    """
    above = np.where(feeder >= 0, arcs.tail[feeder], -1)
    order = kernels.run(paths.top_down, above)
    load, weighted = arcs.nodes.behind(order, above)
    needs = kernels.run(paths.sum_below, order, above, arcs.nodes.needed.astype(float))
    served = order[1:][needs[order[1:]] > 0]
    if retype and arcs.types_interact:
        sizing, feeder = Sizing(arcs, np.append(0, served), above, load, weighted), feeder.copy()
        feeder[served] = sizing.best_arcs(ways)[served]
    elif retype and arcs.has_parallels:
        feeder = _best_parallel(arcs, above, load, weighted)
    built, load = feeder[served], load[served]
    return Tree(
        arcs,
        feeder,
        above,
        order,
        built,
        load,
        cost=arcs.settled_cost + float(arcs.cost(built, load, weighted[served]).sum()),
        connected=needs[0] == len(arcs.targets),
        overload=float(np.maximum(0, load - arcs.capacity[built]).sum()),
        violation=_violation(arcs, order, above, built, load),
    )


def refined(tree: Tree, rival: Tree) -> Tree:
    """The tree with its types chosen more exactly, if that could make it beat its rival."""
    arcs = tree.arcs
    if not (arcs.types_interact and tree.valid):
        return tree
    if rival.valid and (
        tree.cost > rival.cost * (1 + _SIZING_ERROR)
        or np.array_equal(arcs.pair[tree.built], rival.arcs.pair[rival.built])
    ):
        return tree
    finer = evaluate(arcs, tree.feeder, retype=True, ways=_MANY_WAYS)
    return min(tree, finer, key=lambda each: each.rank)


def sizing_of(tree: Tree) -> Sizing:
    arcs = tree.arcs
    load, weighted = arcs.nodes.behind(tree.order, tree.above)
    return Sizing(arcs, np.append(0, arcs.head[tree.built]), tree.above, load, weighted)


def drops_at_nodes(arcs: Arcs, order: Ints, above: Ints, built: Ints, load: Floats) -> Floats:
    """The sum of the drops down to each node, in units of the limit."""
    own = np.zeros(arcs.node_count)
    own[arcs.head[built]] = arcs.drop(built, load)
    return kernels.run(paths.sum_above, order, above, own, np.zeros(len(own)))


def _violation(arcs: Arcs, order: Ints, above: Ints, built: Ints, load: Floats) -> float:
    total = _row_violation(arcs, built, load) if arcs.rules else 0.0
    if len(arcs.recipe_quotas):
        total += arcs.quotas.excess(built)
    if arcs.bans_widening:
        total += widenings(arcs, built)
    if arcs.limits_drop:
        total += max(0.0, float(drops_at_nodes(arcs, order, above, built, load).max()) - LIMIT)
    return total


def _row_violation(arcs: Arcs, built: Ints, load: Floats) -> float:
    point, rows = np.zeros(2 * len(arcs)), arcs.rule_rows
    point[built], point[len(arcs) + built] = 1, load
    activity = rows.activity(point)
    lack = np.maximum(rows.lower - activity, activity - rows.upper)
    return float(lack[lack > LOAD_TOLERANCE / 2 * np.abs(rows.lower)].sum())


def decode(arcs: Arcs, x: Floats) -> Tree:
    """The tree of a master solution whose x are whole."""
    feeder = np.full(arcs.node_count, -1)
    chosen = np.flatnonzero(x > 0.5)
    feeder[arcs.head[chosen]] = chosen
    return evaluate(arcs, feeder)


def _best_parallel(arcs: Arcs, above: Ints, load: Floats, weighted: Floats) -> Ints:
    rivals = np.flatnonzero(above[arcs.head] == arcs.tail)
    heads = arcs.head[rivals]
    excess = np.maximum(0, load[heads] - arcs.capacity[rivals])
    cost = arcs.cost(rivals, load[heads], weighted[heads])
    ranked = rivals[np.lexsort((cost, excess, heads))]
    nodes, firsts = np.unique(arcs.head[ranked], return_index=True)
    feeder = np.full(arcs.node_count, -1)
    feeder[nodes] = ranked[firsts]
    return feeder
