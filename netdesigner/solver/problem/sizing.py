"""Choosing a tree's types together, as a drop limit or a ban on widening calls for."""

from functools import cached_property

import numpy as np

from netdesigner.model.design import LOAD_TOLERANCE
from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths, sizing, tapering
from netdesigner.solver.kernels.sizing import COST
from netdesigner.solver.kernels.types import Floats, FloatTable, Ints
from netdesigner.solver.problem.arcs import ANY_WIDTH, Arcs
from netdesigner.solver.problem.widening import widenings

# The drop limit in the solver's units, with half of the room that the model leaves for rounding.
LIMIT = 1 + LOAD_TOLERANCE / 2
_ROUNDING = 1e-12


class Sizing:
    """The nodes in `order` hang from `above` with known loads. A pair's arcs are its *offers*.

    A node with no pair from its parent has one free offer. Where no arc of a pair can carry the
    load, the largest is offered all the same.
    """

    def __init__(
        self, arcs: Arcs, order: Ints, above: Ints, load: Floats, weighted: Floats
    ) -> None:
        self.order, self.above, self._arcs = order, above, arcs
        in_tree = np.zeros(arcs.node_count, np.bool_)
        in_tree[order[1:]] = True
        rivals = np.flatnonzero((above[arcs.head] == arcs.tail) & in_tree[arcs.head])
        heads, largest = arcs.head[rivals], np.full(arcs.node_count, -1.0)
        np.maximum.at(largest, heads, arcs.capacity[rivals])
        rivals = rivals[arcs.capacity[rivals] >= np.minimum(load, largest)[heads]]
        if arcs.bans_widening:
            rivals = rivals[np.lexsort((arcs.width[rivals], arcs.head[rivals]))]
        heads, free = arcs.head[rivals], np.flatnonzero(largest < 0)
        at, none = np.searchsorted(heads, free), np.zeros(len(free))
        self.arc = np.insert(rivals, at, -1)
        self.cost = np.insert(arcs.cost(rivals, load[heads], weighted[heads]), at, none)
        self.drop = np.insert(arcs.drop(rivals, load[heads]), at, none)
        self.node = np.insert(heads, at, free)
        self.first = np.searchsorted(self.node, np.arange(arcs.node_count + 1))
        self._tree = order, above, self.first, self.cost, self.drop

    @cached_property
    def least_drops(self) -> Floats:
        """The drop at each node, with the least resistance everywhere."""
        return self._added_up(np.minimum.reduceat(self.drop, self.first[:-1]))

    @cached_property
    def cheapest(self) -> Ints:
        return np.lexsort((self.drop, self.cost, self.node))[self.first[:-1]]

    @cached_property
    def cheapest_drops(self) -> Floats:
        return self._added_up(self.drop[self.cheapest])

    def best_arcs(self, ways: int) -> Ints:
        """Each node's arc. If no types meet the limit, these come as near to it as any.

        They are the cheapest there are, unless a front has more than this many `ways`.
        """
        limit = max(LIMIT - _ROUNDING, self.least_drops.max() * (1 + _ROUNDING))
        if self.cheapest_drops.max() <= limit and not self._widens(self.cheapest):
            return self.arc[self.cheapest]
        slack = limit * (1 + _ROUNDING / 2)
        if self._arcs.bans_widening:
            found = self._tapered_fronts(limit, ways, as_bound=False)
            chosen = kernels.run(tapering.best_tapered_offers, *self._tapered, *found, slack)
            if (chosen[self.order[1:]] >= 0).all():
                return self.arc[np.where(chosen >= 0, chosen, self.cheapest)]
        found = self._fronts(limit, ways, as_bound=False)
        chosen = kernels.run(sizing.best_offers, *self._tree, *found, slack)
        return self.arc[np.where(chosen >= 0, chosen, self.cheapest)]

    def least_cost(self, ways: int) -> float:
        """A bound on the cost of any valid types. It is exact if no front has more `ways`."""
        fronts = self._tapered_fronts if self._arcs.bans_widening else self._fronts
        start, end, table = fronts(LIMIT, ways, as_bound=True)
        return float(table[end[0] - 1, COST]) if end[0] > start[0] else np.inf

    def fronts_from_root(self, ways: int) -> tuple[Ints, Ints, FloatTable]:
        """For each node, a front under its true one, for any drop above the root's children."""
        floor = np.where(self.above < 0, LIMIT, -1.0)
        room = LIMIT * (1 + _ROUNDING) - self.least_drops
        return kernels.run(sizing.fronts, *self._tree, floor, room, ways, True)

    def adjust(self, prices: Floats, steps: Floats) -> None:
        """Move the nodes' prices of drop towards those at which this tree just meets the limit."""
        kernels.run(sizing.adjust_prices, *self._tree, prices, steps)

    def _fronts(self, limit: float, ways: int, as_bound: bool) -> tuple[Ints, Ints, FloatTable]:
        floor = limit * (1 - _ROUNDING) - self.cheapest_drops
        room = limit * (1 + _ROUNDING / 4) - self.least_drops
        return kernels.run(sizing.fronts, *self._tree, floor, room, ways, as_bound)

    def _added_up(self, drops: Floats) -> Floats:
        return kernels.run(paths.sum_above, self.order, self.above, drops, np.zeros(len(drops)))

    def _widens(self, offers: Ints) -> bool:
        built = self.arc[offers[self.order[1:]]]
        return self._arcs.bans_widening and widenings(self._arcs, built[built >= 0]) > 0

    @cached_property
    def _tapered(self) -> tuple[Ints, Ints, Ints, Floats, Floats, Ints, Ints]:
        width = np.where(self.arc >= 0, self._arcs.width[self.arc], ANY_WIDTH)
        return *self._tree, width, np.where(width == ANY_WIDTH, width.max() + 1, width)

    def _tapered_fronts(
        self, limit: float, ways: int, as_bound: bool
    ) -> tuple[Ints, Ints, FloatTable]:
        # A link may have to be thinner than its cheapest type, so the floor takes the worst drops.
        worst = self._added_up(np.maximum.reduceat(self.drop, self.first[:-1]))
        floor = limit * (1 - _ROUNDING) - worst
        room = limit * (1 + _ROUNDING / 4) - self.least_drops
        return kernels.run(tapering.tapered_fronts, *self._tapered, floor, room, ways, as_bound)
