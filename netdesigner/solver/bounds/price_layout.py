"""Which prices each crossroad has, and which of them each chain pays and earns."""

import numpy as np

from netdesigner.solver.bounds.chain_options import ChainOptions
from netdesigner.solver.bounds.clusters import Clusters
from netdesigner.solver.kernels.commodities import Layout, Mix, Scratch
from netdesigner.solver.kernels.knapsacks import BUCKETS, OTHER_LISTS, Lists
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints
from netdesigner.solver.problem.rows import spans

# A price for a demand d moves as d to this power. Small demands need high prices for each unit.
_SCALE_POWER = -1.5
# A leaf's one price must rise to the cost of its whole way from the street, so it moves faster.
_LEAF_SCALE = 10.0
# How fast the prices of the other families move, against those of the plain sum.
_FAMILY_SCALE = 0.3


class PriceLayout:
    """Each crossroad has its μ, and then each family's price for each cluster that it tells apart.

    A cluster at a crossroad has the key crossroad × n + where it starts in the clusters' order.
    """

    def __init__(self, options: ChainOptions, clusters: Clusters, reach: float) -> None:
        self.reach = reach
        self.chains = chains = options.chains
        nodes, count = chains.arcs.nodes, len(chains.nodes)
        self.size = len(clusters.order)
        self.position = position = np.full(len(nodes.demand), -1)
        position[clusters.order] = np.arange(self.size)
        told_apart = clusters.starts_at(
            np.flatnonzero(~chains.is_leaf[chains.nodes[1:]]) + 1, reach
        )
        self.keys = np.unique(
            np.concatenate([np.arange(count) * self.size, told_apart, *self._alone()])
        )
        self.key_first = np.searchsorted(self.keys, np.arange(count + 1) * self.size)
        families = options.flows.families
        self.families, self._order = len(families), clusters.order
        self._first_options = options.table.first[options.chain_of]
        first = self.families * self.key_first + np.arange(count + 1)
        inner = (chains.crossroad[chains.far] < 0) & (position[chains.far] >= 0)
        splits, own_nodes = options.split[inner], chains.far[inner]
        own = np.zeros((2, len(options.possible)), np.int64)
        for prices, side in zip(own, (chains.start, chains.end), strict=True):
            prices[splits] = self.index(side[chains.chain_of[inner]], position[own_nodes])
        own_amount, constant = np.zeros((self.families, own.shape[1])), np.zeros(first[-1])
        constant[first[1:-1]] = -1
        served = np.flatnonzero(position[chains.nodes] >= 0)
        sinks = chains.nodes[served]
        for family, amounts in enumerate(families):
            own_amount[family, splits] = amounts[own_nodes]
            constant[self.index(served, position[sinks]) + family] = amounts[sinks]
        wholes = self._combined(np.array(families), self.keys, np.add)
        scale = self._with_feeding(self._scales(options, wholes), np.ones(count))
        scale[: first[1]] = 0
        scale *= np.repeat(np.where(chains.is_leaf[chains.nodes], _LEAF_SCALE, 1), np.diff(first))
        self._load_keys, self._passes = keys, passes = self._loads(inner)
        chain, start = np.divmod(keys[passes], self.size)
        amount = np.ascontiguousarray(self._combined(np.array(families), keys, np.add)[:, passes])
        rich = np.ones(0)
        if options.flows.blend.may_be_plain:
            densities = families[-1] / np.maximum(families[0], 1e-300)
            densest = self._combined(densities[None], keys, np.maximum)[0, passes]
            rich = np.minimum(1, (amount[-1] + 1e-300) / (densest * amount[0] + 1e-300))
        self.table = Layout(
            first=first,
            own_start=own[0],
            own_end=own[1],
            own_amount=own_amount,
            loads=np.searchsorted(chain, np.arange(len(chains) + 1)),
            amount=amount,
            at_start=self.index(chains.start[chain], start).astype(np.uint32),
            at_end=self.index(chains.end[chain], start).astype(np.uint32),
            rich=rich,
            constant=constant,
            whole=self._with_feeding(wholes, np.ones(count)),
            scale=scale,
            floor=np.where(nodes.needed[chains.nodes], -np.inf, 0),
            blend=options.flows.blend,
        )

    def workspace(self) -> tuple[Lists, Scratch]:
        """The room that one thread needs."""
        table, most = self.table, int(np.diff(self.table.loads).max())
        shape = self.families + OTHER_LISTS, max(2 * most, 2 * BUCKETS) + 3
        rate, floats, ints = np.zeros(shape), np.zeros((4, *shape)), np.zeros((2, *shape), np.int64)
        lists = Lists(
            size=floats[0], rate=rate, bits=rate.view(np.int64), slot_of=ints[0],
            length=np.zeros(shape[0], np.int64), amount=floats[1], gain=floats[2], slot=ints[1],
            taken=floats[3], sums=np.zeros(4 * BUCKETS), counts=np.zeros(2 * BUCKETS, np.int64),
        )  # fmt: skip
        values = np.zeros(len(table.own_start))
        new, stiffness = np.zeros((self.families, most)), np.zeros(table.amount.shape)
        return lists, Scratch(values, new, stiffness, tally=np.zeros((3, 0)))

    def empty_mix(self, penalty: float) -> Mix:
        """A mix in which no chain has chosen yet, at the prices that its lack calls for."""
        table = self.table
        return Mix(
            prices=penalty * table.scale * table.constant,
            lack=table.constant.copy(),
            carried=np.zeros(table.amount.shape),
            costs=np.zeros(len(self.chains)),
            share=np.zeros(len(table.own_start)),
            used=np.zeros(0),
        )

    def index(self, crossroads: Ints, positions: Ints) -> Ints:
        """Where the first price of each demand at its crossroad stands."""
        key = np.searchsorted(self.keys, crossroads * self.size + positions, "right") - 1
        return crossroads + 1 + self.families * key

    def carried_over(self, coarser: "PriceLayout", mix: Mix) -> Mix:
        """The same mix and prices, from a layout that tells fewer clusters apart."""
        table, old = self.table, coarser.table
        carried = np.zeros((self.families, len(coarser._load_keys)))
        carried[:, coarser._passes] = mix.carried
        within = np.searchsorted(coarser._load_keys, self._load_keys[self._passes], "right") - 1
        carried = np.ascontiguousarray(carried[:, within])
        lack = table.constant + self._taken(carried, mix.share)
        lack[table.first[:-1]] = mix.lack[old.first[:-1]]
        return mix._replace(prices=self.inherited(coarser, mix.prices), lack=lack, carried=carried)

    def inherited(self, coarser: "PriceLayout", values: Floats) -> Floats:
        """Each row takes the value of the coarser layout's row that holds it."""
        at = coarser.index(*np.divmod(self.keys, self.size)) + np.arange(self.families)[:, None]
        return self._with_feeding(values[at], values[coarser.table.first[:-1]])

    def _taken(self, carried: FloatTable, share: Floats) -> Floats:
        """What a mix takes from each cluster's row."""
        table, taken = self.table, np.zeros(len(self.table.constant))
        running = np.cumsum(share)
        from_end = running - (running - share)[self._first_options]
        for family, (amounts, own) in enumerate(zip(table.amount, table.own_amount, strict=True)):
            for rows, values in (
                (table.at_start, amounts * carried[family]),
                (table.at_end, -amounts * carried[family]),
                (table.own_start, own * (1 - from_end)),
                (table.own_end, own * from_end),
            ):
                taken += np.bincount(rows + family, values, len(taken))
        return taken

    def _with_feeding(self, of_keys: FloatTable, of_crossroads: Floats) -> Floats:
        """One value for each price, from those of each family's keys and of each μ."""
        return np.insert(of_keys.T.ravel(), self.families * self.key_first[:-1], of_crossroads)

    def _scales(self, options: ChainOptions, wholes: FloatTable) -> FloatTable:
        """How fast each price of each key moves."""
        blend, scales = options.flows.blend, []
        for family, (own, amounts) in enumerate(zip(options.flows.families, wholes, strict=True)):
            some = own[self._order]
            typical = np.median(some[some > 0]) if some.any() else 1.0
            if not family:
                scales.append(np.maximum(amounts / typical, 1e-3) ** _SCALE_POWER / typical**2)
                continue
            root = blend.root if family == self.families - 1 else 1.0
            pace = _FAMILY_SCALE * (amounts / typical) ** ((2 + _SCALE_POWER) / root)
            scales.append(np.divide(pace, amounts**2, out=0 * pace, where=amounts > 0))
        return np.array(scales)

    def _alone(self) -> list[Ints]:
        """Keys that single out each demand at a crossroad, or fed straight from it."""
        chains, keys = self.chains, []
        for side in (chains.start[chains.chain_of], chains.end[chains.chain_of]):
            for node in (chains.near, chains.far):
                home, position = chains.crossroad[node], self.position[node]
                own = (
                    (side > 0)
                    & (position >= 0)
                    & ((home < 0) | (home == side) | chains.is_leaf[node])
                )
                keys += [(side * self.size + (position + step) % self.size)[own] for step in (0, 1)]
        return keys

    def _combined(self, own: FloatTable, keys: Ints, combine: np.ufunc) -> FloatTable:
        """Each row of values, over the nodes of each key. A running sum would lose small powers."""
        starts = keys % self.size
        ends = np.append(np.where(starts[1:] > 0, starts[1:], self.size), self.size)
        distinct, at = np.unique(starts * (self.size + 1) + ends, return_inverse=True)
        ranges = np.column_stack(np.divmod(distinct, self.size + 1)).ravel()
        in_order = np.pad(own[:, self._order], ((0, 0), (0, 1)))
        return combine.reduceat(in_order, ranges, axis=1)[:, ::2][:, at]

    def _loads(self, inner: Flags) -> tuple[Ints, Flags]:
        """The clusters at each chain, as chain × n + start, and which may pass through it."""
        chains, keys = self.chains, []
        for side in (chains.start, chains.end):
            chain, member = spans(self.key_first[side], self.key_first[side + 1])
            keys.append(chain * self.size + self.keys[member] % self.size)
        both = np.unique(np.concatenate(keys))
        chain, start = np.divmod(both, self.size)
        home = np.full(self.size, -1)
        home[self.position[chains.far[inner]]] = chains.chain_of[inner]
        passes = (home[start] != chain) & (chains.start != chains.end)[chain]
        for side in (chains.start, chains.end):
            node = chains.nodes[side[chain]]
            passes &= ~chains.is_leaf[node] | (start == self.position[node])
        return both, passes
