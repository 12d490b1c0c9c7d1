"""The one tree evaluator: loads and cost of a choice of arcs."""

from dataclasses import dataclass

import numpy as np

from netdesigner.model.design import LOAD_TOLERANCE, Choice
from netdesigner.solver import kernels
from netdesigner.solver.arcs import Arcs
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Floats, Ints


@dataclass(frozen=True)
class Tree:
    """`feeder` and `above` give each node's arc and parent, or -1. `order` lists the nodes that
    hang from the root, parents first. `built` are the arcs that serve a needed node, and `load`
    is theirs. A tree that is not `connected` misses a needed node. `overload` is the load over
    the arcs' capacities, and `violation` how far it is from meeting the rules' other rows."""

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


def evaluate(arcs: Arcs, feeder: Ints, retype: bool = False) -> Tree:
    """With `retype`, each arc gives way to the best of its parallel arcs at its load."""
    above = np.where(feeder >= 0, arcs.tail[feeder], -1)
    order = kernels.run(paths.top_down, above)
    own = arcs.nodes
    load, weighted, needs = (
        kernels.run(paths.sum_below, order, above, values)
        for values in (own.demand, own.weighted_demand, own.needed.astype(float))
    )
    if retype and arcs.has_parallels:
        feeder = _best_parallel(arcs, above, load, weighted)
    served = order[1:][needs[order[1:]] > 0]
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
        violation=_violation(arcs, built, load) if arcs.rules else 0.0,
    )


def _violation(arcs: Arcs, built: Ints, load: Floats) -> float:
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
