"""The bound of `commodities.py` under a drop limit.

Dead ends are taken out first. What they cost is a *front* at their stem: the least cost for each
*need*, which is the drop that they add at most (`kernels/sizing.py`).

A few far nodes, the *sinks*, decide where the limit binds. Each sink k gets a path of its own from
a source, which may run through a chain only where the design does. Two more kinds of row are
relaxed, with drops in units of the limit:

    path k is conserved at crossroad v,                        at the price σ(v, k);
    the drops of the chains on it, plus k's need, are ≤ 1,     at the price λ(k) ≥ 0.

A chain that is passed through now chooses its types and the paths that it carries as well as its
flow. Every design obeys these rows, so the sum over chains and fronts is still a bound at any
prices. Leaving the other nodes' limits out can only lower it.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.bounds.chain_options import ChainOptions
from netdesigner.solver.bounds.commodities import DRIFT, Commodities
from netdesigner.solver.bounds.price_layout import PriceLayout
from netdesigner.solver.bounds.relaxation import Cutoff, Subproblem
from netdesigner.solver.bounds.through_flows import PlainFlows
from netdesigner.solver.heuristics.drop_search import drop_prices
from netdesigner.solver.heuristics.growing import grow_along
from netdesigner.solver.kernels import chain_hulls, commodities, drop_paths
from netdesigner.solver.kernels.chain_costs import Bands
from netdesigner.solver.kernels.commodities import Layout, Mix
from netdesigner.solver.kernels.drop_paths import Paths
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints
from netdesigner.solver.presolve.chains import Chains
from netdesigner.solver.presolve.dead_ends import dead_ends
from netdesigner.solver.presolve.reductions import without_idle_nodes
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.sizing import LIMIT, Sizing
from netdesigner.solver.problem.tree import Tree, drops_at_nodes, sizing_of

# Sinks are chosen from the best design, and then from this many trial solutions of the relaxation.
_TRIALS, _ROUNDS_A_TRIAL = 2, 10
_SINKS_AT_FIRST, _SINKS_A_TRIAL = 20, 12
# A node with less than this share of all the prices on drop is not worth a path.
_LEAST_SHARE = 0.003
# With more chains than this, paths take so long that the plain bound is finished first.
_FEW_CHAINS = 200
# A wider gap than this may come from cheap designs that break the limit, so it calls for paths
# as soon as drops reach this share of the limit.
_SMALL_GAP, _NEAR_LIMIT = 0.015, 0.75
_WAYS = 3000
_WIDEST_PIECE = 0.12
# How fast σ and λ move, against μ.
_PATH_SCALE, _LIMIT_SCALE = 0.3, 3.0
_WORK_PER_PIECE = 6.0


class DropPaths:
    """A relaxation of all the arcs of `best`, which is the best tree so far."""

    parallel = True
    inner: Commodities

    def __init__(self, best: Tree, halt: Flags) -> None:
        self.best, self.arcs, self.halt = best, best.arcs, halt
        arcs = self.arcs
        self.ends = ends = dead_ends(arcs)
        nodes = arcs.nodes.summed(ends.order, ends.above)
        nodes.clear(0)
        in_core = ends.in_core[arcs.head] & ends.in_core[arcs.tail]
        self.core = without_idle_nodes(replace(arcs.take(in_core), nodes=nodes))
        self.core_nodes = np.flatnonzero(ends.in_core)
        self.core_pairs = np.flatnonzero(in_core[arcs.pair_first[:-1]])
        sizing = Sizing(arcs, ends.order, ends.above, nodes.flow, nodes.weighted_demand)
        start, end, table = sizing.fronts_from_root(_WAYS)
        self.fronts = [_hull(table[start[node] : end[node]]) for node in self.core_nodes]
        self.fronts[0] = np.zeros((1, 2))

    def root(self, typical: float, cutoff: Cutoff) -> Iterator[Subproblem]:
        if not all(map(len, self.fronts)):
            yield Subproblem(np.inf, np.zeros(0, np.bool_), np.zeros(0), 0.0)
            return
        bound = -np.inf
        for found in self._without_limit(typical, cutoff):
            bound = found.bound
            yield found
        near = 1 if bound > (1 - _SMALL_GAP) * cutoff() else _NEAR_LIMIT
        if not self._limit_matters(found, near):
            return
        prices = self._core_prices(self.best)
        drops = drops_at_nodes(
            self.arcs, self.best.order, self.best.above, self.best.built, self.best.load
        )
        estimate = np.minimum(drops[self.core_nodes], 1)
        sinks = _dearest(prices, [], _SINKS_AT_FIRST)
        for trial in range(_TRIALS + 1):
            self.inner = _Priced(self.core, self.halt, sinks, self.fronts, prices, estimate)
            rounds = self.inner.root(typical, cutoff)
            for stretch in (_ROUNDS_A_TRIAL, None):
                for found in islice(rounds, stretch):
                    bound = max(bound, found.bound)
                    yield (last := replace(self._widened(found), bound=bound))
                if stretch is None:
                    return
                if trial < _TRIALS:
                    wanted = self._core_prices(self._rounded(last))
                    if more := _dearest(wanted, sinks, _SINKS_A_TRIAL):
                        sinks = sinks + more
                        break

    def _without_limit(self, typical: float, cutoff: Cutoff) -> Iterator[Subproblem]:
        """The plain bound, which is far quicker. A small town whose limit binds cuts it short."""
        self.inner = _Unlimited(self.core, self.halt, self.fronts)
        for number, found in enumerate(map(self._widened, self.inner.root(typical, cutoff)), 1):
            yield found
            is_small = len(self.inner.first) <= _FEW_CHAINS
            if number == _ROUNDS_A_TRIAL and is_small and self._limit_matters(found):
                return

    def _limit_matters(self, found: Subproblem, share: float = 1) -> bool:
        """Whether that share of it calls for dearer types, in the best tree or the relaxation's."""
        trees = self.best, self._rounded(found)
        return any(sizing_of(tree).cheapest_drops.max() > share * LIMIT for tree in trees)

    def _rounded(self, found: Subproblem) -> Tree:
        return grow_along(self.arcs, (found.x / np.diff(self.arcs.pair_first))[self.arcs.pair])

    def solve(self, parent: Subproblem, allowed: Flags, cutoff: float, number: int) -> Subproblem:
        return self._widened(self.inner.solve(parent, allowed, cutoff, number))

    def pairs(self, allowed: Flags) -> Flags:
        return self._on_all_pairs(self.inner.pairs(allowed)) > 0

    def without(self, allowed: Flags, pairs: Flags) -> Flags:
        in_dead_end = np.ones(len(pairs), np.bool_)
        in_dead_end[self.core_pairs] = False
        # Every design builds the dead ends.
        return self.inner.without(allowed, pairs[self.core_pairs]) & ~pairs[in_dead_end].any()

    def doubts(self, subproblem: Subproblem) -> Floats:
        return self.inner.doubts(subproblem)

    def divide(self, subproblem: Subproblem, candidate: int) -> tuple[Flags, Flags]:
        return self.inner.divide(subproblem, candidate)

    def _widened(self, found: Subproblem) -> Subproblem:
        return replace(found, x=self._on_all_pairs(found.x))

    def _on_all_pairs(self, of_core: np.ndarray) -> Floats:
        values = np.ones(len(self.arcs.pairs))
        values[self.core_pairs] = of_core
        return values

    def _core_prices(self, tree: Tree) -> Floats:
        prices = self.ends.total(drop_prices(tree))[self.core_nodes]
        return prices * (self.core.nodes.needed & self.core.is_inner)


def _dearest(prices: Floats, taken: list[int], most: int) -> list[int]:
    ranked = np.argsort(-prices, stable=True)
    worth = ranked[prices[ranked] > _LEAST_SHARE * prices.sum()].tolist()
    return [node for node in worth if node not in taken][:most]


def _hull(front: FloatTable) -> FloatTable:
    """The ways of a front that are the cheapest at some price, as rows of (cost, need)."""
    kept: list[tuple[float, float]] = []
    for need, cost in front.tolist():
        while len(kept) > 1:
            (first_cost, first_need), (last_cost, last_need) = kept[-2:]
            rise = (last_cost - first_cost) * (need - first_need)
            if rise < (cost - first_cost) * (last_need - first_need):
                break
            kept.pop()
        kept.append((cost, need))
    return np.array(kept).reshape(-1, 2)


def _least_flows(measure: PlainFlows, sinks: list[int]) -> FloatTable:
    """For each node and sink, the least flow of the nodes on a way from the one to the other."""
    arcs = measure.arcs
    demand, flows = measure.additive, np.zeros((arcs.node_count, len(sinks)))
    for number, sink in enumerate(sinks):
        flows[:, number] = demand + arcs.distances_to(np.array([sink]), demand[arcs.head])
    return np.maximum(flows, measure.own[sinks]) * (1 - 1e-9)


class _HullOptions(ChainOptions):
    """Its pieces have hulls of cost and drop, and get their values from those."""

    def _tabulate(self, bands: Bands, pairs: Ints, most: Floats) -> tuple[Ints, FloatTable]:
        arcs, flows = self.chains.arcs, self.flows
        piece_first, pieces, self.hull_first, self.hulls = kernels.run(
            chain_hulls.tabulate_hulls, np.column_stack([flows.rates, arcs.resistance]),
            arcs.pair_first, bands, pairs, most, arcs.exponent, arcs.drop_exponent, flows.least,
            # Any wider, and a tangent could give a drop under 0.
            min(_WIDEST_PIECE, 1 / arcs.drop_exponent),
        )  # fmt: skip
        return piece_first, pieces


class _Unlimited(Commodities):
    """With no path at all, and each dead end at its cheapest."""

    def __init__(self, core: Arcs, halt: Flags, fronts: Sequence[FloatTable]) -> None:
        super().__init__(core, halt)
        self.settled = sum(front[-1, 0] for front in fronts)

    def _bound(self, number: int, allowed: Flags, prices: Floats) -> tuple[float, Floats]:
        bound, reduced = super()._bound(number, allowed, prices)
        return self.settled + bound, reduced


class _Priced(Commodities):
    """`prices` and `estimate` are where each node's λ and drop are expected to be."""

    def __init__(
        self,
        core: Arcs,
        halt: Flags,
        sinks: list[int],
        fronts: Sequence[FloatTable],
        prices: Floats,
        estimate: Floats,
    ) -> None:
        chains = Chains(core, kept=sinks)
        super().__init__(core, halt, options := _HullOptions(chains))
        own = [fronts[node] for node in sinks]
        self.settled = sum(front[-1, 0] for front in fronts) - sum(front[-1, 0] for front in own)
        self.paths = Paths(
            sink=chains.crossroad[sinks],
            front=np.cumsum([0, *map(len, own)]),
            fronts=np.concatenate([np.zeros((0, 2)), *own]),
            hull_first=options.hull_first,
            hulls=options.hulls,
            estimate=np.append(0, estimate[chains.nodes[1:]]),
            least_flow=_least_flows(options.flows, sinks)[chains.nodes],
            rows=0,
            limits=0,
        )
        self.path_prices = np.append(np.zeros(len(chains.nodes) * len(sinks)), prices[sinks])
        # Each thread writes its own pieces.
        self.tables = [options.table._replace(pieces=options.table.pieces.copy()) for _ in range(2)]

    def _refine(self, coarser: PriceLayout | None, reach: float, penalty: float) -> PriceLayout:
        """As the base class does, with the paths' rows after the others."""
        paths, count = self.paths, len(self.paths.sink)
        conserved = np.zeros((len(paths.estimate), count))
        conserved[paths.sink, np.arange(count)] = 1
        constant = np.append(conserved, paths.estimate[paths.sink] - LIMIT)
        scale = np.repeat([0, _PATH_SCALE, _LIMIT_SCALE], [count, conserved.size - count, count])
        cost, need = paths.fronts[paths.front[1:] - 1].T
        if coarser is None:
            lack = constant + np.append(0 * conserved, need)
            prices = self.path_prices + self.unit * penalty * scale * lack
            boost = np.ones(len(prices))
        else:
            boost = self.boost[paths.rows :]
            prices, lack = self.start.prices[paths.rows :], self.start.lack[paths.rows :]
        layout = super()._refine(coarser, reach, penalty)
        table, mix = layout.table, self.start
        self.paths = paths._replace(rows=len(mix.prices), limits=len(mix.prices) + conserved.size)
        self.layout = table._replace(
            constant=np.append(table.constant, constant),
            whole=np.append(table.whole, np.ones(len(scale))),
            scale=np.append(table.scale, scale),
        )
        self.boost = np.append(self.boost, boost)
        self.is_one_sided = np.append(self.is_one_sided, np.arange(len(scale)) >= conserved.size)
        if coarser is None:
            used = np.append(np.zeros(2 * count * len(mix.costs)), need)
            mix = mix._replace(used=used, costs=np.append(mix.costs, cost))
        self.start = mix._replace(
            prices=np.append(mix.prices, prices), lack=np.append(mix.lack, lack)
        )
        return layout

    def _passes(
        self, number: int, layout: Layout, mix: Mix, allowed: Flags, penalties: Floats
    ) -> FloatTable:
        (lists, scratch), tally = self.workspaces[number], np.zeros((3, len(mix.prices)))
        count = len(self.paths.sink)
        kernels.run(
            drop_paths.ascend_with_drop, self.tables[number], layout, lists, self.paths, mix,
            scratch._replace(tally=tally), allowed, penalties, DRIFT, self.lists_exactly,
            np.zeros(2 * count), np.zeros((count + 1, 4)), self.halt,
        )  # fmt: skip
        return tally

    def _bound(self, number: int, allowed: Flags, prices: Floats) -> tuple[float, Floats]:
        table, layout, paths = self.tables[number], self.layout, self.paths
        lists, reduced = self.workspaces[number][0], np.zeros(len(allowed))
        prices[paths.limits :] = np.maximum(prices[paths.limits :], 0)
        listed = np.zeros((len(paths.sink) + 1, 4))
        bound = kernels.run(drop_paths.price_all, table, paths, allowed, prices, listed)
        bound += kernels.run(commodities.bound_at, table, layout, lists, allowed, prices, reduced)
        return self.settled + bound, reduced

    def _work_of_pass(self, allowed: Flags) -> float:
        table, paths = self.options.table, len(self.paths.sink)
        pieces = (table.piece_last - table.piece_first)[allowed].sum()
        return _WORK_PER_PIECE * (pieces + self.layout.amount.size + paths * len(table.start))
