"""A bound for tight capacities, by generating q-arborescences (Uchoa and others, 2008).

Loads are counted in whole units, and each arc is priced at each load that it can carry. A
q-arborescence hangs from a source or a junction by one arc, and its loads add up as a tree's do,
but it may visit a node more than once. That makes the cheapest one a short recursion over loads.
The LP

    min Σ cost(t) λ(t)  over q-arborescences t,  such that each demand is visited once,

also balances the load at each junction, keeps each source within its supply, and takes broken
quotas and the cuts of `cuts/capacity.py`. For any duals y of its rows, whose sides are b, every
design costs at least

    y b + Σ over nodes v of min(0, the least reduced cost of a q-arborescence that starts into v).

So the bound does not rest on the LP's tolerances. Demands that share no useful unit are rounded
down to one, which only relaxes the problem.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.bounds.relaxation import Cutoff, Subproblem
from netdesigner.solver.cuts.capacity import CapacityCuts, SetRows
from netdesigner.solver.kernels import q_trees
from netdesigner.solver.kernels.types import Flags, FlagTable, Floats, FloatTable, Ints, IntTable
from netdesigner.solver.mip.column_lp import ColumnLp
from netdesigner.solver.mip.master import TYPICAL_COST
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.steps import load_unit
from netdesigner.solver.tracker import has_levelled

_COLUMNS_A_PRICING, _PRICINGS_A_ROUND = 100, 10
_COLUMNS_KEPT_A_NODE = 8
# Duals are mixed with the best so far by this share, which steadies them (Wentges).
_SMOOTHING = 0.6
_CUT_ROUNDS_IN_A_CHILD = 2
_QUOTAS_A_ROUND = 60


class QTrees:
    """The options, and the candidates for branching, are the pairs of arcs."""

    parallel = False

    def __init__(self, arcs: Arcs, halt: Flags) -> None:
        arcs.expect_terms("the q-arborescences", "install", "transport", "linear", "congestion")
        self.arcs, self.halt, self.unit = arcs, halt, load_unit(arcs)
        self.tails, self.heads = arcs.pairs.tail, arcs.pairs.head
        self.from_root = self.tails == 0
        self.demand = self._units(arcs.nodes.demand * (1 + 1e-12)) * self.arcs.is_inner
        self.capacity = np.where(
            arcs.tail > 0, self._units(np.minimum(arcs.capacity, arcs.total_demand * (1 + 1e-9))), 0
        )
        self.loads = np.arange(self.capacity.max() + 1)
        sizes, counts = np.unique(self.capacity[self.capacity > 0], return_counts=True)
        self.cuts = CapacityCuts(
            self.demand,
            self.arcs.is_inner,
            np.append(sizes[-1], sizes[np.argsort(-counts, stable=True)]),
            len(self.tails) if len(arcs.pair_quotas) else 0,
        )

    def root(self, typical: float, cutoff: Cutoff) -> Iterator[Subproblem]:
        self.cost_unit = (typical or 1.0) / TYPICAL_COST
        self.cost = self._costs() / self.cost_unit
        self.lp = ColumnLp(self.tails, self.heads, self.cost, self._rows(), 3 * TYPICAL_COST)
        self.centre = np.zeros(len(self.lp.rows.side))
        allowed = np.isfinite(self.cost).any(axis=1) | self.from_root
        yield from self._rounds(allowed, cutoff, 200, 1.0)

    def solve(self, parent: Subproblem, allowed: Flags, cutoff: float, number: int) -> Subproblem:
        found = list(self._rounds(allowed, lambda: cutoff, _CUT_ROUNDS_IN_A_CHILD, 0.3))
        return replace(found[-1], work=sum(each.work for each in found))

    def pairs(self, allowed: Flags) -> Flags:
        return allowed

    def without(self, allowed: Flags, pairs: Flags) -> Flags:
        return allowed & ~pairs

    def doubts(self, subproblem: Subproblem) -> Floats:
        allowed, x = subproblem.allowed, subproblem.x
        divisible = allowed & (np.bincount(self.heads, allowed)[self.heads] > 1)
        weight = np.sqrt(self.arcs.least_of_pairs(self.arcs.install) / self.cost_unit + 1)
        return np.where(divisible, np.maximum(x * (1 - x), 0) * weight + 1e-6 * x + 1e-12, 0)

    def divide(self, subproblem: Subproblem, candidate: int) -> tuple[Flags, Flags]:
        """Its head is fed by no other pair, or not by this one."""
        only, without = (
            subproblem.allowed & (self.heads != self.heads[candidate]),
            subproblem.allowed.copy(),
        )
        only[candidate], without[candidate] = True, False
        if self.arcs.nodes.needed[self.heads[candidate]] and self.arcs.reverse_pair[candidate] >= 0:
            only[self.arcs.reverse_pair[candidate]] = False
        return only, without

    def _rounds(
        self, allowed: Flags, cutoff: Cutoff, most: int, effort: float
    ) -> Iterator[Subproblem]:
        """Generate columns until the LP is solved, add cuts, and so on, a round at a time."""
        lp, best = self.lp, -np.inf
        values: list[float] = []
        lp.keep_to(allowed)
        while True:
            began, limit = lp.work, cutoff() / self.cost_unit
            bound, allowed, solved = self._generate(allowed, limit)
            best = max(best, bound)
            arc, load, value = lp.solution()
            x = np.bincount(arc, value, len(allowed)) + self.from_root
            yield Subproblem(best * self.cost_unit, allowed, x, lp.work - began)
            if self.halt[0] or best >= limit:
                return
            self.centre = self.centre[lp.drop_idle(_COLUMNS_KEPT_A_NODE * self.arcs.node_count)]
            if not solved:
                continue
            values.append(lp.value)
            if len(values) > most or has_levelled(values, limit, 5, 0.05):
                return
            cuts = self.cuts(self.tails[arc], self.heads[arc], load, value, effort)
            cuts = cuts.then(self._broken_quotas(x))
            if not len(cuts.side):
                return
            lp.add_rows(cuts)
            self.centre = np.append(self.centre, 0 * cuts.side)

    def _generate(self, allowed: Flags, limit: float) -> tuple[float, Flags, bool]:
        """Price for a while. Returns the bound, the arcs left, and whether the LP is solved."""
        lp, live = self.lp, np.flatnonzero(allowed & ~self.from_root)
        best, solved = _Pricing(self, live, self.centre), False
        lp.solve(self.halt)
        for _ in range(_PRICINGS_A_ROUND):
            for smoothing in (_SMOOTHING, 0.0):
                pricing = _Pricing(self, live, lp.duals + smoothing * (best.duals - lp.duals))
                best = max(best, pricing, key=lambda each: each.bound)
                if len(entries := pricing.columns(lp.duals)):
                    break
            enough = max(1e-7 * TYPICAL_COST, 0.03 * min(limit - lp.value, 0.05 * lp.value))
            solved = not len(entries) or lp.value - best.bound < enough
            if solved or best.bound >= limit or self.halt[0]:
                break
            lp.add_columns(entries)
            lp.solve(self.halt)
        self.centre = best.duals
        if best.bound < limit:
            allowed = allowed.copy()
            allowed[live] = best.bound + np.maximum(best.through(), 0) < limit
            lp.keep_to(allowed)
        return best.bound, allowed, solved

    def _broken_quotas(self, x: Floats) -> SetRows:
        quotas = self.arcs.pair_quotas
        excess, broken = quotas.usage(x) - quotas.most, np.zeros(len(quotas), np.bool_)
        broken[np.argsort(-excess, stable=True)[:_QUOTAS_A_ROUND]] = True
        rows = quotas.rows(broken & (excess > 0.01), np.arange(len(x)))
        on_pairs = np.zeros((len(rows), self.cuts.width))
        on_pairs[rows.row, rows.column] = rows.value
        no_sets = np.zeros((len(rows), self.arcs.node_count), np.bool_)
        none = np.zeros((len(rows), len(self.loads)))
        return SetRows(no_sets, none, none, rows.lower, np.zeros(len(rows), np.bool_), on_pairs)

    def _units(self, loads: Floats) -> Ints:
        return np.floor(loads / self.unit).astype(np.int64)

    def _costs(self) -> FloatTable:
        """Each pair at each load, on the cheapest of its arcs that can carry it."""
        arcs, flow = self.arcs, self.loads * self.unit
        costs = np.full((len(self.tails), len(flow)), np.inf)
        rank = np.arange(len(arcs)) - arcs.pair_first[arcs.pair]
        for some in (np.flatnonzero(rank == at)[:, None] for at in range(rank.max() + 1)):
            fits = (self.loads <= self.capacity[some]) & (
                self.loads >= np.maximum(1, self.demand[arcs.head[some]])
            )
            own = np.where(fits, arcs.cost(some, flow, arcs.least_rate * flow), np.inf)
            costs[arcs.pair[some[:, 0]]] = np.minimum(costs[arcs.pair[some[:, 0]]], own)
        return costs

    def _rows(self) -> SetRows:
        arcs, alone = self.arcs, np.eye(self.arcs.node_count, dtype=np.bool_)
        one, load = np.ones(len(self.loads)), self.loads / self.loads[-1]

        def rows(
            sets: FlagTable, entering: Floats, leaving: Floats, side: float | Floats, exact: bool
        ) -> SetRows:
            each = np.ones(len(sets))
            return SetRows(
                sets,
                np.outer(each, entering),
                np.outer(each, leaving),
                each * side,
                each * exact > 0,
                np.zeros((len(sets), self.cuts.width)),
            )

        junctions = alone[self.arcs.is_inner & (self.demand == 0)]
        sources, supplies = arcs.limited_supplies
        supply = self._units(supplies) / self.loads[-1]
        required = np.unique(arcs.group, return_index=True)[1][1:]
        ends = alone[arcs.tail[required]] | alone[arcs.head[required]]
        inner = self.arcs.is_inner[arcs.tail[required]]
        return rows(alone[self.demand > 0], one, 0 * one, 1, True).then(
            rows(junctions, -one, 0 * one, -1, False),
            rows(junctions, load, -load, 0, True),
            rows(junctions, -one, one, 0, False),
            rows(alone[sources], 0 * one, -load, -supply, False),
            # Only one arc from elsewhere can enter the two ends of a required link.
            rows(ends[inner], -one, 0 * one, -1, False),
            self.cuts.rows(self.arcs.is_inner[None], self.cuts.ratios[:1]),
        )


class _Pricing:
    """The cheapest q-arborescences over the `live` pairs at some duals, and the bound from them."""

    def __init__(self, owner: QTrees, live: Ints, duals: Floats) -> None:
        self.owner, self.live, self.duals = owner, live, duals
        rows, demand = owner.lp.rows, owner.demand
        self.graph = tails, heads, _ = owner.tails[live], owner.heads[live], demand
        self.reduced = kernels.run(
            q_trees.reduced_costs, owner.cost, live, tails, heads, rows.inside, rows.entering,
            rows.leaving, duals,
        )  # fmt: skip
        if rows.on_pairs.size:
            self.reduced -= (duals @ rows.on_pairs)[live, None]
        self.under, self.first, self.arc_of = kernels.run(
            q_trees.cheapest_trees, self.reduced, *self.graph
        )
        self.roots = np.flatnonzero(demand[tails] == 0)
        ends = heads[self.roots][:, None]
        below = self.under[ends, np.maximum(owner.loads - demand[ends], 0)]
        self.values = self.reduced[self.roots] + np.where(demand[ends] > 0, below, 0)
        least = np.zeros(len(demand))
        np.minimum.at(least, ends[:, 0], self.values.min(axis=1))
        self.bound = float(duals @ rows.side + least.sum())
        owner.lp.work += (
            self.reduced.size * (2 + np.count_nonzero(duals) / 20)
            + self.under.size * len(owner.loads) / 4
        ) / 10

    def columns(self, duals: Floats) -> IntTable:
        """The cheapest of them that also improve the LP, whose own duals these are."""
        lp, (_, heads, demand) = self.owner.lp, self.graph
        # The best load of each root arc comes first, then its next best, and so on.
        loads = np.argsort(self.values, axis=1, stable=True)[:, :3]
        values = np.take_along_axis(self.values, loads, axis=1)
        root, rank = np.nonzero(values < -1e-7)
        order = np.lexsort((values[root, rank], rank))[:_COLUMNS_A_PRICING]
        root, rank = root[order], rank[order]
        entries = kernels.run(
            q_trees.unfold,
            self.roots[root],
            loads[root, rank],
            heads,
            demand,
            self.first,
            self.arc_of,
        )
        if not len(entries):
            return entries
        tree, arc, load = entries.T
        paid = duals @ lp.rows.coefficients(lp.tails, lp.heads, self.live[arc], load)
        improves = np.bincount(tree, self.owner.cost[self.live[arc], load] - paid) < -1e-5
        entries = np.column_stack([(np.cumsum(improves) - 1)[tree], self.live[arc], load])
        return entries[improves[tree]]

    def through(self) -> Floats:
        return kernels.run(q_trees.cheapest_through, self.reduced, *self.graph, self.under)
