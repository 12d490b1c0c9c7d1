"""Choosing whom to serve. One customer alone seldom pays for a main, so single moves get stuck.

A tree is extended until it reaches every customer, and then cut back to the part that pays best.
"""

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.heuristics.annealers import Annealers, Job
from netdesigner.solver.heuristics.growing import feeders, typical_costs
from netdesigner.solver.kernels import paths, serving
from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree, evaluate

_WAYS = 60
_TRIES = 12


def cut_back(annealers: Annealers, weight: Floats, pull: float) -> Tree:
    """Grow a tree to every customer by these weights, and keep the part of it that pays."""
    arcs = annealers.arcs
    unserved = arcs.leaves_unserved
    feeder = feeders(arcs, weight + unserved * weight.sum(), pull)
    above = np.where(feeder >= 0, arcs.tail[feeder], -1)
    otherwise: Ints = np.full(arcs.node_count, -1)
    otherwise[arcs.head[unserved]] = arcs.pair_first[arcs.pair[unserved]]
    unfed = np.where(arcs.nodes.needed, np.inf, 0)
    unfed[arcs.head[unserved]] = arcs.install[unserved]
    fed = kernels.run(
        serving.served_nodes, *annealers.tables, annealers.exponents,
        kernels.run(paths.top_down, above), above, arcs.pair[feeder], unfed,
        _goes_with_its_parent(arcs), _WAYS,
    )  # fmt: skip
    return evaluate(arcs, np.where(fed | (otherwise < 0), feeder, otherwise), retype=True)


def _goes_with_its_parent(arcs: Arcs) -> np.ndarray:
    """The leaves of split customers (`node_costs.py`), whose unserved arc is in a quota."""
    tied = np.zeros(arcs.node_count, np.bool_)
    tied[arcs.head[arcs.leaves_unserved & (np.diff(arcs.quotas.first) > 0)]] = True
    return tied


def serving_search(
    annealers: Annealers, start: Tree, guide: Tree | None, moves: int, seed: int
) -> Job:
    """Extend the start or the guide in several ways, and anneal the best that comes of it."""
    arcs, costs = annealers.arcs, typical_costs(annealers.arcs)

    def job() -> Ints:
        random, best = np.random.default_rng(seed), start
        for number in range(_TRIES):
            if annealers.halt[0]:
                break
            kept = np.zeros(len(arcs.pairs), np.bool_)
            base = guide if guide is not None and number % 3 == 0 else best
            kept[arcs.pair[base.built]] = True
            noise = random.lognormal(0, 0.3 * random.random(), len(kept))
            weight = (
                costs * (noise * np.where(kept, random.choice([0.01, 0.01, 0.6]), 1))[arcs.pair]
            )
            tree = cut_back(annealers, weight, 0.3 * random.random())
            best = min(best, tree, key=lambda each: each.rank)
        return annealers.rehanging(best, None, moves // 2, 40, seed)()

    return job
