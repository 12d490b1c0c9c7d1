"""A Lagrangian bound for streets with a catalogue, with one commodity for each demand.

A catalogue makes a link's cost roughly concave in its flow. A master with one flow for each arc
then pays only the chord under that cost, which can be a fifth too low. This bound keeps every
demand's flow apart, and relaxes two kinds of row at each crossroad v:

    demand k is conserved at v,  at the price π(k, v) for a unit of it;
    at most one chain feeds v,   at the price μ(v).

What remains falls apart by chain. Each takes the cheapest of its options (`chain_options.py`):

    a split:          its cost, plus the price of each of its demands at the end that feeds it;
    through, u to v:  its demands' prices at u, plus μ(v), plus the least over G of F(G) − W(G).

F(G) is the chain's cost when a flow G passes through. W(G) is the most that such a flow can earn at
π(k, v) − π(k, u) a unit, which is a fractional knapsack. The sum over chains, plus the prices of
the demands at crossroads, minus Σ μ, is a lower bound whatever the prices are.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.bounds.chain_options import ChainOptions
from netdesigner.solver.bounds.clusters import Clusters
from netdesigner.solver.bounds.price_layout import PriceLayout
from netdesigner.solver.bounds.relaxation import Cutoff, Subproblem
from netdesigner.solver.errors import NothingToRoute
from netdesigner.solver.kernels import commodities
from netdesigner.solver.kernels.commodities import Layout, Mix
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable
from netdesigner.solver.presolve.chains import Chains
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree


class _Stage(NamedTuple):
    """Passes over the chains, at a penalty that falls from `first` to `last`.

    A penalty is a share of a chain's mean cost. A high one moves prices fast, and a low one lets
    them settle. `reach` says how finely the crossroads tell clusters of demands apart.
    """

    reach: float
    passes: int
    first: float
    last: float


_STAGES = _Stage(1, 120, 0.5, 0.25), _Stage(3, 300, 0.2, 0.007)
# These follow while the rows that the mix leaves unbalanced are worth this share of the bound, and
# the one before has gained as much.
_FURTHER_STAGES = _Stage(3, 900, 0.3, 0.005), _Stage(3, 2400, 0.2, 0.002)
_SETTLED = 0.003
# Past this many chains, reaches shrink so that a pass stays quick.
_MANY_CHAINS = 600
# Past this many, finer prices gain more than the same time spent on branching.
_CHAINS_FOR_LAST_STAGE = 400
_LAST_STAGE = _Stage(5, 1200, 0.1, 0.0005)
# Twice a round, each price is sped up or slowed by one of two factors, within a range.
_BOOST_STEPS, _BOOSTS = (1.7, 0.85), (0.5, 1000.0)
# Passes, and first and last penalty, for a subproblem that starts from its parent's solution.
_CHILD = (60, 0.05, 0.0025)
_PASSES_A_ROUND = 30
# The share of the penalty that becomes a lasting price after each pass.
DRIFT = 0.3
# The improver's units of work in handling one load of one chain.
_WORK_PER_LOAD = 3.0


class Commodities:
    """The candidates for branching are the chains. `guess` shows who is likely to go unserved."""

    parallel = True
    best: float
    layout: Layout
    # For each row: the factor on its speed at the root, and whether its price has a floor.
    boost: Floats
    is_one_sided: Flags

    def __init__(
        self,
        arcs: Arcs,
        halt: Flags,
        options: ChainOptions | None = None,
        guess: Tree | None = None,
    ) -> None:
        self.arcs, self.halt = arcs, halt
        self.options = options = options or ChainOptions(Chains(arcs))
        chains = options.chains
        served = (arcs.nodes.demand > 0) & (chains.crossroad != 0)
        if not served.any():  # Only zero flows are left to route, to the nodes that are needed.
            served = arcs.nodes.needed & (chains.crossroad != 0)
        if not served.any():
            raise NothingToRoute
        # A cluster that is half served could pass through half a pipe, which weakens the bound.
        left_out = np.zeros_like(served)
        if guess is not None:
            left_out[arcs.head[guess.built]] = arcs.leaves_unserved[guess.built]
        self.clusters = Clusters(chains, np.flatnonzero(served), left_out)
        table, chain = options.table, options.chain_of
        # A toll leaves too little of a gain for rough lists to pool by.
        self.lists_exactly = bool(table.tolls.any())
        # Each option's place on a scale of cost that rises with the flow, for branching.
        self.first = table.first[:-1]
        cheapest = np.minimum.reduceat(np.where(options.possible, options.cost, np.inf), self.first)
        cheapest = np.nan_to_num(cheapest, posinf=0)[chain]
        inside = np.bincount(chain, options.demand)[chain]
        fed = (self._running(options.demand) - options.demand) / np.where(inside > 0, inside, 1)
        self.level = 0.3 * fed * cheapest
        through = options.way != 0
        self.level[through] += (options.way * (np.where(through, options.cost, 0) - cheapest))[
            through
        ]

    def root(self, typical: float, cutoff: Cutoff) -> Iterator[Subproblem]:
        self.unit = (typical or 1.0) / len(self.first)
        layout, allowed, self.best = None, self.options.possible, -np.inf
        for stage in self._stages():
            penalties = self.unit * np.geomspace(stage.first, stage.last, stage.passes)
            if layout is None or stage.reach != layout.reach:
                layout = self._refine(layout, stage.reach, stage.first)
            for some in np.array_split(penalties, stage.passes // _PASSES_A_ROUND):
                paid = [self._boosted_passes(allowed, half) for half in np.array_split(some, 2)]
                prices = np.sum(paid, axis=0) / len(some)
                found = self._subproblem(0, self.start, allowed, prices, len(some), cutoff())
                found.bound = self.best = max(self.best, found.bound)
                allowed = found.allowed
                yield found

    def _boosted_passes(self, allowed: Flags, penalties: Floats) -> Floats:
        """Passes at the root. A price whose lack keeps its sign is then sped up, and the others are
        slowed. Returns the sum of the prices."""
        layout = self.layout._replace(scale=self.layout.scale * self.boost)
        paid, lacked, swung = self._passes(0, layout, self.start, allowed, penalties)
        steady = abs(lacked) > 0.99 * swung + 1e-4 * len(penalties) * layout.whole
        steady &= (lacked > 0) | ~self.is_one_sided
        self.boost = np.clip(self.boost * np.where(steady, *_BOOST_STEPS), *_BOOSTS)
        return paid

    def _stages(self) -> Iterator[_Stage]:
        # Where each demand pays for many chains, its prices have further to go.
        heat = min(max(1.0, len(self.first) / len(self.clusters.order)), 8.0)
        coarseness = max(1.0, len(self.first) / _MANY_CHAINS) ** 0.5
        before = -np.inf
        for number, stage in enumerate((*_STAGES, *_FURTHER_STAGES)):
            if number >= len(_STAGES):
                mix, gained, before = self.start, self.best - before, self.best
                if min(abs(mix.prices @ mix.lack), gained) < _SETTLED * mix.costs.sum():
                    break
            first = stage.first * heat ** (2 if number else 1.3)
            yield stage._replace(reach=stage.reach / coarseness, first=first)
        if len(self.first) > _CHAINS_FOR_LAST_STAGE:
            yield _LAST_STAGE._replace(reach=_LAST_STAGE.reach / coarseness)

    def _refine(self, coarser: PriceLayout | None, reach: float, penalty: float) -> PriceLayout:
        """Lay the prices out more finely, and go on from the mix so far."""
        layout = PriceLayout(self.options, self.clusters, reach)
        if coarser is None:
            self.start: Mix = layout.empty_mix(self.unit * penalty)
            self.boost = np.ones(len(self.start.prices))
        else:
            self.start = layout.carried_over(coarser, self.start)
            self.boost = layout.inherited(coarser, self.boost)
        self.is_one_sided = np.zeros(len(self.boost), np.bool_)
        self.is_one_sided[layout.table.first[:-1]] = layout.table.floor == 0
        self.layout, self.workspaces = layout.table, (layout.workspace(), layout.workspace())
        return layout

    def solve(self, parent: Subproblem, allowed: Flags, cutoff: float, number: int) -> Subproblem:
        passes, first, last = _CHILD
        mix = Mix(*(values.copy() for values in parent.warm or self.start))
        penalties = self.unit * np.geomspace(first, last, passes * (1 if parent.warm else 3))
        early, late = penalties[: -passes // 2], penalties[-passes // 2 :]
        self._passes(number, self.layout, mix, allowed, early)
        prices = self._passes(number, self.layout, mix, allowed, late)[0] / len(late)
        return self._subproblem(number, mix, allowed, prices, len(penalties), cutoff)

    def pairs(self, allowed: Flags) -> Flags:
        return self.options.on_pairs(allowed.astype(float)) > 0.5

    def without(self, allowed: Flags, pairs: Flags) -> Flags:
        return allowed & ~self.options.building(pairs)

    def doubts(self, subproblem: Subproblem) -> Floats:
        return np.maximum.reduceat(self._spreads(subproblem), self.first)

    def divide(self, subproblem: Subproblem, candidate: int) -> tuple[Flags, Flags]:
        first, last = self.options.table.first[candidate : candidate + 2]
        cut = first + 1 + self._spreads(subproblem)[first:last].argmax()
        below, above = subproblem.allowed.copy(), subproblem.allowed.copy()
        below[cut:last] = above[first:cut] = False
        return below, above

    def _spreads(self, subproblem: Subproblem) -> Floats:
        """For a cut after each option: p (1 − p) times the distance between the two sides' mean
        levels, where p is the share that lies before the cut."""
        allowed, chain = subproblem.allowed, self.options.chain_of
        share = (subproblem.warm or self.start).share * allowed + 1e-9 * allowed
        share /= np.bincount(chain, share)[chain]
        weighted = share * self.level
        spread = self._running(share) * np.bincount(chain, weighted)[chain] - self._running(
            weighted
        )
        before = self._running(allowed.astype(float))
        divides = allowed & (before < np.bincount(chain, allowed)[chain])
        # A cut between two ranges of flow decides no route, so it comes last among equals.
        floor = self.unit * np.where(
            self.options.way * np.roll(self.options.way, -1) > 0, 1e-9, 1e-6
        )
        return np.where(divides, np.maximum(spread, floor), 0)

    def _running(self, values: Floats) -> Floats:
        """The cumulative sum within each chain."""
        total = np.cumsum(values)
        return total - (total - values)[self.first][self.options.chain_of]

    def _subproblem(
        self, number: int, mix: Mix, allowed: Flags, prices: Floats, passes: int, cutoff: float
    ) -> Subproblem:
        """`prices` are the mean of the last passes, which gives a higher bound than any one."""
        bound, reduced = self._bound(number, allowed, prices)
        work = passes * self._work_of_pass(allowed)
        if bound < cutoff:
            allowed = allowed & (bound + reduced < cutoff)
        x = self.options.on_pairs(mix.share)
        return Subproblem(bound, allowed, x, work, mix, sum(values.nbytes for values in mix))

    def _passes(
        self, number: int, layout: Layout, mix: Mix, allowed: Flags, penalties: Floats
    ) -> FloatTable:
        """Move the mix, and return the passes' tally."""
        (lists, scratch), tally = self.workspaces[number], np.zeros((3, len(mix.prices)))
        kernels.run(
            commodities.ascend, self.options.table, layout, lists, mix,
            scratch._replace(tally=tally), allowed, penalties, DRIFT, self.lists_exactly,
            self.halt,
        )  # fmt: skip
        return tally

    def _bound(self, number: int, allowed: Flags, prices: Floats) -> tuple[float, Floats]:
        """The bound at these prices, and each option's reduced cost."""
        table, lists, reduced = (
            self.options.table,
            self.workspaces[number][0],
            np.zeros(len(allowed)),
        )
        bound = kernels.run(
            commodities.bound_at, table, self.layout, lists, allowed, prices, reduced
        )
        return bound, reduced

    def _work_of_pass(self, allowed: Flags) -> float:
        return _WORK_PER_LOAD * (self.layout.amount.size + len(allowed))
