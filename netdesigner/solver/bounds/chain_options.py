"""The ways in which a design can use each chain, and what each of them costs.

A design does one of three things with a chain. It *splits* it, leaving one segment unbuilt and
feeding each part from its own end. Or it feeds all of it from one end and passes a flow G on
through it, *forward* or *backward*. Passing through is divided into ranges of G, so that a chain's
options lie in the order of its flow: from the most backward, over the splits, to the most forward.
"""

from functools import cached_property

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.kernels import chain_costs
from netdesigner.solver.kernels.chain_costs import START, VALUE
from netdesigner.solver.kernels.commodities import Options
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints
from netdesigner.solver.presolve.chains import Chains
from netdesigner.solver.problem.rows import spans
from netdesigner.solver.problem.steps import common_step

# The tabulated cost of passing through may be under the true one by this share.
_TOLERANCE = 1e-5


class ChainOptions:
    """`table` is what the kernels need. `possible` marks the options that a design can take, and
    `split` is the option that leaves out each segment."""

    def __init__(self, chains: Chains) -> None:
        self.chains, arcs = chains, chains.arcs
        arcs.expect_terms("a chain's cost", "install", "transport", "linear", "congestion")
        # A little more room only lowers the bound, and keeps rounding from raising it.
        capacity = arcs.capacity * (1 + 1e-8)
        if step := common_step(arcs.nodes.demand):
            capacity = np.floor(capacity / step) * step * (1 + 1e-8)
        self._rates = np.column_stack([arcs.install, arcs.unit_cost, arcs.congestion, capacity])
        is_inner = chains.crossroad[chains.far] < 0
        demand = np.where(is_inner, arcs.nodes.demand[chains.far], 0)
        needed = is_inner & arcs.nodes.needed[chains.far]
        self._needed = needed
        self._demand_before = np.append(0, np.cumsum(demand))

        count, (piece_first, pieces) = len(chains), self._through_costs()
        ranges = kernels.run(chain_costs.range_starts, piece_first, pieces)
        table = np.searchsorted(piece_first, ranges, "right") - 1
        backward, forward = np.bincount(table, minlength=2 * count).reshape(2, count)
        first = np.append(0, np.cumsum(backward + np.diff(chains.first) + forward))
        splits, onward = first[:-1] + backward, first[1:] - forward
        self.split = spans(splits, onward)[1]
        rank = np.arange(len(table)) - np.searchsorted(table, table)
        through = np.where(
            table < count, splits[table % count] - 1 - rank, onward[table % count] + rank
        )

        def spread(options: Ints, values: np.ndarray) -> np.ndarray:
            found = np.zeros(first[-1], values.dtype)
            found[options] = values
            return found

        fixed = spread(self.split, self._split_costs(needed))
        self.table = Options(
            chains.start, chains.end, first, splits, onward, fixed, spread(self.split, demand),
            spread(through, ranges), spread(through, np.append(ranges, len(pieces))[1:]), pieces,
        )  # fmt: skip
        self.chain_of = spans(first[:-1], first[1:])[0]
        self.possible = np.isfinite(fixed)
        # Splits with only junctions between them are one design, as idle segments are not built.
        self.possible[self.split] &= np.roll(needed | ~is_inner, 1)
        self.cost = fixed + spread(through, pieces[ranges, VALUE])
        self.way = spread(through, np.where(table < count, -1, 1))
        self.flow = spread(through, pieces[ranges, START])

    def on_pairs(self, weight: Floats) -> Floats:
        """For each pair of arcs, the total weight of the options that build it."""
        total, (pair, low, high) = np.append(0, np.cumsum(weight)), self._builders
        found = self.chains.unlimited.astype(float)
        found[pair] = total[high] - total[low]
        return found

    def building(self, pairs: Flags) -> Flags:
        """The options that build one of these pairs."""
        (pair, low, high), found = self._builders, np.zeros(len(self.possible), np.bool_)
        found[spans(low[pairs[pair]], high[pairs[pair]])[1]] = True
        return found

    @cached_property
    def _builders(self) -> tuple[Ints, Ints, Ints]:
        """The pairs of all segments, each with the range of options that build it."""
        chains, table, own = self.chains, self.table, self.chains.chain_of
        # Fed from its far end, a segment is idle unless a needed node lies between it and the gap.
        needed = np.where(self._needed, np.arange(len(own)), -1)
        last = np.append(-1, np.maximum.accumulate(needed)[:-1])
        up_to = np.where(last >= chains.first[own], self.split[last] + 1, table.splits[own])
        pair = np.append(chains.forward, chains.backward)
        low, high = (
            np.append(self.split + 1, table.first[own]),
            np.append(table.first[own + 1], up_to),
        )
        return pair[pair >= 0], low[pair >= 0], high[pair >= 0]

    def _split_costs(self, needed: Flags) -> Floats:
        chains, arcs = self.chains, self.chains.arcs
        gap, segment = spans(chains.first[chains.chain_of], chains.first[chains.chain_of + 1])
        low, high = np.minimum(gap, segment), np.maximum(gap, segment)
        needed_before = np.append(0, np.cumsum(needed))
        built = needed_before[high] > needed_before[low]
        pairs = np.where(segment < gap, chains.forward[segment], chains.backward[segment])[built]
        loads = np.maximum(self._demand_before[high] - self._demand_before[low], 0)[built]
        costs = kernels.run(
            chain_costs.cheapest_costs, self._rates, arcs.pair_first, pairs, loads, arcs.exponent
        )
        required = np.append(arcs.group[arcs.pair_first[:-1]] >= 0, False)
        barred = required[chains.forward] | required[chains.backward]
        return np.where(barred, np.inf, np.bincount(gap[built], costs, len(barred)))

    def _through_costs(self) -> tuple[Ints, FloatTable]:
        """The pieces of every chain backward, then of every chain forward."""
        chains, arcs, before = self.chains, self.chains.arcs, self._demand_before
        first, own = chains.first, chains.chain_of
        offsets = before[:-1] - before[first[own]], before[first[own + 1]] - before[:-1]
        pairs = np.concatenate([chains.backward, chains.forward])
        starts = np.concatenate([first[:-1], first + first[-1]])
        heads = chains.nodes[np.concatenate([chains.start, chains.end])]
        rest = np.tile(arcs.total_demand - np.diff(before[first]), 2)
        most = np.where(chains.is_leaf[heads], arcs.nodes.demand[heads], rest)
        most = most + 1e-9 * arcs.total_demand
        is_loop = np.tile(chains.start == chains.end, 2)
        most[is_loop | (np.minimum.reduceat(pairs, starts[:-1]) < 0)] = -1
        return self._tabulate(starts, pairs, np.concatenate(offsets), most)

    def _tabulate(
        self, starts: Ints, pairs: Ints, offsets: Floats, most: Floats
    ) -> tuple[Ints, FloatTable]:
        arcs = self.chains.arcs
        return kernels.run(
            chain_costs.tabulate, self._rates, arcs.pair_first, starts, pairs, offsets, most,
            arcs.exponent, _TOLERANCE,
        )  # fmt: skip
