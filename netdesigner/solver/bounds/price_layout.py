"""Which prices each crossroad has, and which of them each chain pays and earns."""

import numpy as np

from netdesigner.solver.bounds.chain_options import ChainOptions
from netdesigner.solver.bounds.clusters import Clusters
from netdesigner.solver.kernels.commodities import Layout
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.problem.rows import spans

# A price for a demand d moves as d to this power. Small demands need high prices for each unit.
_SCALE_POWER = -1.5
# A leaf's one price must rise to the cost of its whole way from the street, so it moves faster.
_LEAF_SCALE = 10.0


class PriceLayout:
    """Each crossroad has its μ, and then a price for each cluster that it tells apart.

    A cluster at a crossroad has the key crossroad × n + where it starts in the clusters' order.
    """

    def __init__(self, options: ChainOptions, clusters: Clusters, reach: float) -> None:
        self.reach = reach
        self.chains = chains = options.chains
        nodes, count = chains.arcs.nodes, len(chains.nodes)
        self.size = len(clusters.order)
        self.position = position = np.full(len(nodes.demand), -1)
        position[clusters.order] = np.arange(self.size)
        self.demand_before = np.append(0, np.cumsum(nodes.demand[clusters.order]))
        told_apart = clusters.starts_at(
            np.flatnonzero(~chains.is_leaf[chains.nodes[1:]]) + 1, reach
        )
        self.keys = np.unique(
            np.concatenate([np.arange(count) * self.size, told_apart, *self._alone()])
        )
        self.key_first = np.searchsorted(self.keys, np.arange(count + 1) * self.size)
        first = self.key_first + np.arange(count + 1)

        inner = (chains.crossroad[chains.far] < 0) & (position[chains.far] >= 0)
        own = np.zeros((2, len(options.possible)), np.int64)
        for prices, side in zip(own, (chains.start, chains.end), strict=True):
            at = side[chains.chain_of[inner]], position[chains.far[inner]]
            prices[options.split[inner]] = self.index(*at)
        constant = np.zeros(first[-1])
        constant[first[1:-1]] = -1
        served = np.flatnonzero(position[chains.nodes] >= 0)
        sinks = chains.nodes[served]
        constant[self.index(served, position[sinks])] = nodes.demand[sinks]
        typical = np.median(nodes.demand[clusters.order]) or 1.0
        scale = (np.maximum(self._amounts(self.keys) / typical, 1e-3)) ** _SCALE_POWER / typical**2
        scale = np.insert(scale, self.key_first[:-1], 1.0)
        scale[: first[1]] = 0
        scale *= np.repeat(np.where(chains.is_leaf[chains.nodes], _LEAF_SCALE, 1), np.diff(first))
        chain, start, amount = self._loads(inner)
        self.table = Layout(
            first=first,
            own_start=own[0],
            own_end=own[1],
            loads=np.searchsorted(chain, np.arange(len(chains) + 1)),
            amount=amount,
            at_start=self.index(chains.start[chain], start).astype(np.uint32),
            at_end=self.index(chains.end[chain], start).astype(np.uint32),
            slots=np.append(
                0, np.cumsum(np.diff(first)[chains.start] + np.diff(first)[chains.end])
            ),
            constant=constant,
            scale=scale,
            floor=np.where(nodes.needed[chains.nodes], -np.inf, 0),
        )

    def index(self, crossroads: Ints, positions: Ints) -> Ints:
        """Where the price of each demand at its crossroad stands."""
        return crossroads + np.searchsorted(self.keys, crossroads * self.size + positions, "right")

    def carried_over(self, coarser: "PriceLayout", prices: Floats) -> Floats:
        """The same prices, from a layout that tells fewer clusters apart."""
        own = prices[coarser.index(*np.divmod(self.keys, self.size))]
        return np.insert(own, self.key_first[:-1], prices[coarser.table.first[:-1]])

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

    def _amounts(self, keys: Ints) -> Floats:
        starts = keys % self.size
        ends = np.append(np.where(starts[1:] > 0, starts[1:], self.size), self.size)
        return self.demand_before[ends] - self.demand_before[starts]

    def _loads(self, inner: Flags) -> tuple[Ints, Ints, Floats]:
        """The clusters that may pass through each chain, as (chain, start, demand)."""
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
        return chain[passes], start[passes], self._amounts(both)[passes]
