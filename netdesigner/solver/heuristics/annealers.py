"""The two annealing kernels, as jobs that take a tree and give each node's pair in a better one."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.heuristics.growing import typical_costs
from netdesigner.solver.kernels import annealing, regrouping
from netdesigner.solver.kernels.annealing import WEIGHTED, Exponents, Quotas
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints, IntTable
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.tree import Tree

Job = Callable[[], Ints]

# The most nodes in a neighbourhood, and the highest starting temperature as a share of a typical
# arc's cost. With a catalogue both are larger, as gains come from resizing whole trunks.
_NEIGHBOURHOODS = {False: (120, 0.5), True: (500, 0.8)}
_REGROUPING_HEATS = (0.3, 0.15, 0.08)
# Regrouping has tables of nodes by nodes, and a move takes the square of a group's size.
_MOST_NODES_TO_REGROUP, _LARGEST_GROUP = 600, 40
# Quotas put walls between designs, which take more heat to cross. Fines are multiples of the heat.
_HEATS_WITH_QUOTAS, _FINES = (1.0, 0.3, 0.6), (1.5, 2.5, 1.8, 4.0, 1.2)
_NEIGHBOURS = 12


class Annealers:
    """Builds annealing jobs, each limited to `moves` moves."""

    def __init__(self, arcs: Arcs, halt: Flags) -> None:
        self.arcs, self.halt = arcs, halt
        self.is_inner = arcs.is_inner
        self.exponents = Exponents(arcs.exponent, 0.0, arcs.nodes.root, arcs.nodes.powers[1])

    @cached_property
    def can_regroup(self) -> bool:
        arcs, demand = self.arcs, self.arcs.nodes.demand[self.is_inner]
        return bool(
            arcs.is_tight
            and not (arcs.limits_drop or arcs.nodes.root)
            and arcs.node_count <= _MOST_NODES_TO_REGROUP
            and demand.all()
            and arcs.largest_capacity <= _LARGEST_GROUP * demand.mean()
        )

    def rehanging(self, start: Tree, guide: Tree | None, moves: int, sweeps: int, seed: int) -> Job:
        """Give one node at a time another parent."""
        arcs = self.arcs
        guided = np.zeros(0, np.int64) if guide is None else arcs.pair[guide.feeder]
        return partial(self.anneal, arcs.pair[start.feeder], guided, moves, sweeps, seed)

    def anneal(
        self,
        start: Ints,
        guided: Ints,
        moves: int,
        sweeps: int,
        seed: int,
        drop_prices: Floats | None = None,
        heat: float = 1.0,
    ) -> Ints:
        """With `drop_prices`, each node pays that much for each unit of its drop."""
        arcs = self.arcs
        (pairs, rates, nodes), exponents = self.tables, self.exponents
        if drop_prices is not None:
            rates, exponents = self._rates_with_drop, exponents._replace(drop=arcs.drop_exponent)
            nodes = nodes.copy()
            nodes[:, WEIGHTED] = drop_prices
        widest, hottest = _NEIGHBOURHOODS[arcs.has_parallels]
        return kernels.run(
            annealing.anneal, pairs, rates, nodes, arcs.pairs.into, self._nearest, self._weight,
            self._quotas(), exponents, start, guided, moves, sweeps, widest, heat * hottest, seed,
            self.halt,
        )  # fmt: skip

    def regrouping(self, start: Tree, moves: int, seed: int) -> Job:
        """Hand nodes from one branch to another. Each branch of a source starts as a group."""
        arcs, group_of = self.arcs, np.full(self.arcs.node_count, -1)
        for node in start.order[self.is_inner[start.order]].tolist():
            above = start.above[node]
            group_of[node] = group_of[above] if self.is_inner[above] else node
        between, pair_at, gate, near = self._between
        inner = between[self.is_inner][:, self.is_inner].min(axis=0)
        short = np.minimum(inner, between[0, self.is_inner]).mean() or 1.0
        demand = arcs.nodes.demand[self.is_inner].mean()
        penalty = 5 * max(short, start.cost / arcs.node_count) / demand
        heats = _HEATS_WITH_QUOTAS if len(arcs.pair_quotas) else _REGROUPING_HEATS
        heat = short * heats[seed % len(heats)]
        fine = heat * _FINES[seed % len(_FINES)]
        moves = int(moves / (1 + arcs.largest_capacity / demand / 10))
        (pairs, rates, nodes), (sources, supplies) = self.tables, arcs.limited_supplies
        before = arcs.pair[start.feeder]

        def job() -> Ints:
            found = kernels.run(
                regrouping.regroup, pairs, rates, nodes, between, pair_at, gate, near, sources,
                supplies, self._quotas(), self.exponents, arcs.largest_capacity,
                group_of, moves, heat, penalty, fine, seed, self.halt,
            )  # fmt: skip
            found = np.where(found >= 0, found, before)
            if not len(arcs.pair_quotas):
                return found
            # Prim's rule knows no quota, so what is still broken is mended afterwards.
            return self.anneal(found, found[:0], moves // 2, 100, seed, heat=0.5)

        return job

    def _quotas(self) -> Quotas:
        quotas = self.arcs.pair_quotas
        return Quotas(quotas.first, quotas.quota, quotas.most.copy())

    @cached_property
    def _weight(self) -> Floats:
        return self.arcs.least_of_pairs(typical_costs(self.arcs))

    @cached_property
    def _nearest(self) -> Ints:
        return np.lexsort((self._weight, self.arcs.pairs.head))

    @cached_property
    def tables(self) -> tuple[IntTable, FloatTable, FloatTable]:
        """The kernels' `pairs`, `rates` and `nodes`."""
        arcs, own = self.arcs, self.arcs.nodes
        first, last = arcs.pair_first[:-1], arcs.pair_first[1:]
        pairs = [arcs.tail[first], first, last, arcs.reverse_pair, arcs.group[first] >= 0]
        rates = [arcs.install, arcs.transport, arcs.linear, arcs.congestion, arcs.capacity]
        return (
            np.column_stack(pairs),
            np.column_stack(rates)[np.lexsort((arcs.install, arcs.pair))],
            np.column_stack([own.peak, own.weighted_demand, own.needed, own.steady, own.powers[0]]),
        )

    @cached_property
    def _rates_with_drop(self) -> FloatTable:
        """Resistance takes the place of transport, which is charged at the mean rate."""
        arcs, own = self.arcs, self.arcs.nodes
        linear = arcs.linear + arcs.transport * own.weighted_demand.sum() / (arcs.total_flow or 1)
        rates = [arcs.install, arcs.resistance, linear, arcs.congestion, arcs.capacity]
        return np.column_stack(rates)[np.lexsort((arcs.install, arcs.pair))]

    @cached_property
    def _between(self) -> tuple[FloatTable, IntTable, Ints, IntTable]:
        """Each pair's weight and number by its ends, each node's gate, and its nearest nodes."""
        arcs, shape = self.arcs, (self.arcs.node_count,) * 2
        between, pair_at = np.full(shape, np.inf), np.full(shape, -1)
        ends = arcs.pairs.tail, arcs.pairs.head
        between[ends], pair_at[ends] = self._weight, np.arange(len(self._weight))
        sources, each = np.flatnonzero(~self.is_inner)[1:], np.arange(arcs.node_count)
        nearest = sources[between[sources].argmin(axis=0)]
        between[0], gate = between[nearest, each], pair_at[nearest, each]
        apart = np.where(self.is_inner, np.minimum(between, between.T), np.inf)
        near = np.argsort(apart, axis=1, stable=True)[:, :_NEIGHBOURS]
        return between, pair_at, gate, np.ascontiguousarray(near)
