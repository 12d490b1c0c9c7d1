"""Routes under a drop limit: anneal with a price on each node's drop, and judge by exact sizing.

The price of a node rises while it is over the limit and falls while it is under. So the routes are
drawn towards those that feed the far nodes well, by just as much as the limit asks.
"""

import numpy as np

from netdesigner.solver.heuristics.annealers import Annealers, Job
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.tree import Tree, evaluate, refined, sizing_of

# Annealing moves for each node between two changes of the prices, and sizing's time in the same.
_MOVES_A_NODE, _SIZING_A_NODE = 30, 30
_SETTLING = np.geomspace(4, 0.05, 300)
_FOLLOWING = np.full(10, 0.3)


def drop_prices(tree: Tree) -> Floats:
    """About what a unit of drop at each node is worth, in this tree."""
    needed = tree.arcs.nodes.needed
    prices = needed * 0.1 * (tree.cost or 1.0) / needed.sum()
    for steps in np.array_split(_SETTLING, 6):
        sizing_of(tree).adjust(prices, steps)
        _keep_in_range(prices, tree)
    return prices


def _keep_in_range(prices: Floats, tree: Tree) -> None:
    """A price that had fallen to nothing could never rise again."""
    needed, cost = tree.arcs.nodes.needed, tree.cost or 1.0
    np.clip(prices, needed * 1e-4 * cost / needed.sum(), 10 * cost, out=prices)


def drop_search(
    annealers: Annealers, start: Tree, guide: Tree | None, moves: int, seed: int
) -> Job:
    arcs = annealers.arcs
    rounds = max(1, moves // (arcs.node_count * (_MOVES_A_NODE + _SIZING_A_NODE)))
    guided = np.zeros(0, np.int64) if guide is None else arcs.pair[guide.feeder]

    def job() -> Ints:
        best = current = start
        prices, random = drop_prices(start), np.random.default_rng(seed)
        for number in range(rounds):
            if annealers.halt[0]:
                break
            pairs = annealers.anneal(
                arcs.pair[current.feeder],
                guided[: len(guided) * (number % 3 == 0)],
                arcs.node_count * _MOVES_A_NODE,
                30,
                seed * 1009 + number,
                prices * random.lognormal(0, 0.3, len(prices)),
                heat=0.3,
            )
            tree = evaluate(arcs, np.append(-1, arcs.pair_first[pairs[1:]]), retype=True)
            sizing_of(tree).adjust(prices, _FOLLOWING)
            _keep_in_range(prices, tree)
            slack = 0.002 * random.exponential() * (1 - number / rounds)
            if tree.rank <= (*current.rank[:3], current.cost * (1 + slack)) or not best.valid:
                current = tree
            best = min(best, refined(tree, best), key=lambda each: each.rank)
        return arcs.pair[best.feeder]

    return job
