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
from netdesigner.solver.kernels.commodities import Mix
from netdesigner.solver.kernels.types import Flags, Floats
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


_STAGES = _Stage(1, 300, 1.2, 0.015), _Stage(3, 900, 0.4, 0.001)
# These follow while the mix leaves rows unbalanced that are worth this share of the bound.
_FURTHER_STAGES = _Stage(3, 1800, 0.5, 0.001), _Stage(3, 2400, 0.2, 0.001)
_SETTLED = 0.003
# Past this many chains, reaches shrink so that a pass stays quick.
_MANY_CHAINS = 600
# Past this many, finer prices gain more than the same time spent on branching.
_CHAINS_FOR_LAST_STAGE = 400
_LAST_STAGE = _Stage(5, 1200, 0.1, 0.0005)
# A price that keeps moving one way is sped up, by at most this factor.
_MOST_BOOST = 100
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
        layout, allowed, best = None, self.options.possible, -np.inf
        for stage in self._stages():
            penalties = np.geomspace(stage.first, stage.last, stage.passes)
            if layout is None or stage.reach != layout.reach:
                layout = self._refine(layout, stage.reach, stage.first)
            scale, prices = self.layouts[0].scale, self.start.prices
            plain, boost, moved = scale.copy(), np.ones(len(scale)), np.zeros(len(scale))
            for some in np.array_split(penalties, stage.passes // _PASSES_A_ROUND):
                before, scale[:] = prices.copy(), plain * boost
                found = self._ascend(0, self.start, allowed, some, cutoff())
                steady, moved = moved * (prices - before) > 0, prices - before
                boost, scale[:] = np.clip(boost * np.where(steady, 1.5, 0.5), 1, _MOST_BOOST), plain
                found.bound = best = max(best, found.bound)
                allowed = found.allowed
                yield found

    def _stages(self) -> Iterator[_Stage]:
        # Where each demand pays for many chains, its prices have further to go.
        heat = max(1.0, 2 * len(self.first) / len(self.clusters.order))
        coarseness = max(1.0, len(self.first) / _MANY_CHAINS) ** 0.5
        for number, stage in enumerate((*_STAGES, *_FURTHER_STAGES)):
            if number >= len(_STAGES):
                mix = self.start
                if abs(mix.prices @ mix.lack) < _SETTLED * mix.costs.sum():
                    break
            first = stage.first * (heat**0.5 if number else heat)
            yield stage._replace(reach=stage.reach / coarseness, first=first)
        if len(self.first) > _CHAINS_FOR_LAST_STAGE:
            yield _LAST_STAGE._replace(reach=_LAST_STAGE.reach / coarseness)

    def _refine(self, coarser: PriceLayout | None, reach: float, penalty: float) -> PriceLayout:
        """Lay the prices out more finely, and start from an empty mix at the prices so far."""
        layout = PriceLayout(self.options, self.clusters, reach)
        table = layout.table
        prices = self.unit * penalty * table.scale * table.constant
        if coarser is not None:
            prices += layout.carried_over(coarser, self.start.prices)
        sizes = table.slots[-1], len(self.first), len(self.options.possible)
        self.start: Mix = Mix(prices, table.constant.copy(), *map(np.zeros, sizes))
        # The kernels sort the loads in place, so each thread has its own.
        own = {name: getattr(table, name).copy() for name in ("amount", "at_start", "at_end")}
        self.layouts = table, table._replace(**own)
        return layout

    def solve(self, parent: Subproblem, allowed: Flags, cutoff: float, number: int) -> Subproblem:
        passes, first, last = _CHILD
        mix = Mix(*(values.copy() for values in parent.warm or self.start))
        penalties = np.geomspace(first, last, passes * (1 if parent.warm else 3))
        return self._ascend(number, mix, allowed, penalties, cutoff)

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

    def _ascend(
        self, number: int, mix: Mix, allowed: Flags, penalties: Floats, cutoff: float
    ) -> Subproblem:
        bound, reduced, work = self._passes(number, mix, allowed, self.unit * penalties)
        if bound < cutoff:
            allowed = allowed & (bound + reduced < cutoff)
        x = self.options.on_pairs(mix.share)
        return Subproblem(bound, allowed, x, work, mix, sum(values.nbytes for values in mix))

    def _passes(
        self, number: int, mix: Mix, allowed: Flags, penalties: Floats
    ) -> tuple[float, Floats, float]:
        """Move the mix. Returns the bound, each option's reduced cost, and the work."""
        table, layout = self.options.table, self.layouts[number]
        gain = np.zeros(len(layout.amount))
        reduced, rows = np.zeros(len(allowed)), np.zeros(len(mix.prices))
        kernels.run(
            commodities.ascend, table, layout, mix, allowed, penalties, DRIFT, reduced, gain, rows,
            self.halt,
        )  # fmt: skip
        bound = kernels.run(commodities.bound_at, table, layout, allowed, mix.prices, reduced, gain)
        return bound, reduced, _WORK_PER_LOAD * len(penalties) * (len(gain) + len(allowed))
