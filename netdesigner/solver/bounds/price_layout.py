"""Which prices each crossroad has, and which of them each chain pays and earns."""

import numpy as np

from netdesigner.solver.bounds.chain_options import ChainOptions
from netdesigner.solver.bounds.clusters import Clusters
from netdesigner.solver.kernels.commodities import Layout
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
        first = self.families * self.key_first + np.arange(count + 1)
        inner = (chains.crossroad[chains.far] < 0) & (position[chains.far] >= 0)
        own = np.zeros((2, self.families, len(options.possible)), np.int64)
        own_amount, constant = np.zeros(own.shape[1:]), np.zeros(first[-1])
        constant[first[1:-1]] = -1
        served = np.flatnonzero(position[chains.nodes] >= 0)
        sinks, splits = chains.nodes[served], options.split[inner]
        for family, amounts in enumerate(families):
            own_amount[family, splits] = amounts[chains.far[inner]]
            constant[self.index(served, position[sinks]) + family] = amounts[sinks]
            for prices, side in zip(own, (chains.start, chains.end), strict=True):
                at = side[chains.chain_of[inner]], position[chains.far[inner]]
                prices[family, splits] = self.index(*at) + family
        scale = self._with_feeding(self._scales(options), np.ones(count))
        scale[: first[1]] = 0
        scale *= np.repeat(np.where(chains.is_leaf[chains.nodes], _LEAF_SCALE, 1), np.diff(first))
        chain, start, keys, passes = self._loads(inner)
        loads = np.searchsorted(chain, np.arange(len(chains) + 1))
        each = np.arange(self.families)[:, None]
        # Under diversity the kernels merge a chain's families in the room after the last load.
        room = (self.families > 1) * 3 * (2 * np.diff(loads).max() + 3)

        def listed(values: np.ndarray) -> np.ndarray:
            return np.pad(values.ravel(), (0, room))

        self.table = Layout(
            first=first,
            own_start=own[0].ravel(),
            own_end=own[1].ravel(),
            own_amount=own_amount.ravel(),
            loads=np.append(loads[:-1] + len(chain) * each, self.families * len(chain)),
            amount=listed(np.array([self._amounts(k, keys)[passes] for k in families])),
            at_start=listed(self.index(chains.start[chain], start) + each).astype(np.uint32),
            at_end=listed(self.index(chains.end[chain], start) + each).astype(np.uint32),
            slots=np.append(
                0, np.cumsum(np.diff(first)[chains.start] + np.diff(first)[chains.end])
            ),
            constant=constant,
            scale=scale,
            floor=np.where(nodes.needed[chains.nodes], -np.inf, 0),
            blend=options.flows.blend,
        )

    def index(self, crossroads: Ints, positions: Ints) -> Ints:
        """Where the first price of each demand at its crossroad stands."""
        key = np.searchsorted(self.keys, crossroads * self.size + positions, "right") - 1
        return crossroads + 1 + self.families * key

    def carried_over(self, coarser: "PriceLayout", prices: Floats) -> Floats:
        """The same prices, from a layout that tells fewer clusters apart."""
        at = coarser.index(*np.divmod(self.keys, self.size))[:, None] + np.arange(self.families)
        return self._with_feeding(prices[at], prices[coarser.table.first[:-1]])

    def _with_feeding(self, of_keys: FloatTable, of_crossroads: Floats) -> Floats:
        """One value for each price, from those of each key's families and of each μ."""
        return np.insert(of_keys.ravel(), self.families * self.key_first[:-1], of_crossroads)

    def _scales(self, options: ChainOptions) -> FloatTable:
        """How fast each price of each key moves."""
        blend, scales = options.flows.blend, []
        for family, own in enumerate(options.flows.families):
            amounts, some = self._amounts(own, self.keys), own[self._order]
            typical = np.median(some[some > 0]) if some.any() else 1.0
            if not family:
                scales.append(np.maximum(amounts / typical, 1e-3) ** _SCALE_POWER / typical**2)
                continue
            root = blend.root if family == self.families - 1 else 1.0
            pace = _FAMILY_SCALE * (amounts / typical) ** ((2 + _SCALE_POWER) / root)
            scales.append(np.divide(pace, amounts**2, out=0 * pace, where=amounts > 0))
        return np.column_stack(scales)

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

    def _amounts(self, own: Floats, keys: Ints) -> Floats:
        """What the nodes of each key have in sum. A running sum would lose the small powers."""
        starts = keys % self.size
        ends = np.append(np.where(starts[1:] > 0, starts[1:], self.size), self.size)
        distinct, at = np.unique(starts * (self.size + 1) + ends, return_inverse=True)
        ranges = np.column_stack(np.divmod(distinct, self.size + 1)).ravel()
        return np.add.reduceat(np.append(own[self._order], 0), ranges)[::2][at]

    def _loads(self, inner: Flags) -> tuple[Ints, Ints, Ints, Flags]:
        """The chain and start of each cluster that may pass; then all keys, and which pass."""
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
        return chain[passes], start[passes], both, passes
