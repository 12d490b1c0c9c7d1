"""The ways in which a design can use each chain, and what each of them costs.

A design does one of three things with a chain. It *splits* it, leaving one segment unbuilt and
feeding each part from its own end. Or it feeds all of it from one end and passes a flow G on
through it, *forward* or *backward*. Passing through is divided into ranges of G, so that a chain's
options lie in the order of its flow: from the most backward, over the splits, to the most forward.
"""

from functools import cached_property

import numpy as np

from netdesigner.solver import kernels
from netdesigner.solver.bounds.through_flows import Sums, through_flows
from netdesigner.solver.kernels import chain_costs
from netdesigner.solver.kernels.chain_costs import START, VALUE, Bands
from netdesigner.solver.kernels.knapsacks import Options
from netdesigner.solver.kernels.types import Flags, Floats, FloatTable, Ints
from netdesigner.solver.presolve.chains import Chains
from netdesigner.solver.problem.rows import spans

# The tabulated cost of passing through may be under the true one by this share.
_TOLERANCE = 1e-5


class ChainOptions:
    """`table` is what the kernels need. `possible` marks the options that a design can take, and
    `split` is the option that leaves out each segment. A split has the `demand` of the node after
    it. `flows` says how G is measured."""

    def __init__(self, chains: Chains) -> None:
        self.chains, arcs = chains, chains.arcs
        arcs.expect_terms("a chain's cost", "install", "transport", "linear", "congestion")
        self.flows = through_flows(arcs)
        is_inner = chains.crossroad[chains.far] < 0
        figures = arcs.nodes.peak, arcs.nodes.steady, self.flows.powers
        self._inner = Sums(*(np.where(is_inner, own[chains.far], 0) for own in figures))
        self._needed = needed = is_inner & arcs.nodes.needed[chains.far]
        count, (piece_first, pieces, tolls) = len(chains), self._through_costs()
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
            chains.start, chains.end, first, splits, onward, fixed, tolls,
            spread(through, ranges), spread(through, np.append(ranges, len(pieces))[1:]), pieces,
        )  # fmt: skip
        self.demand = spread(self.split, self._inner.peak)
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

    def _between(self, low: Ints, high: Ints) -> Sums:
        """The loads of the inner nodes after the segments from `low` to just before `high`."""
        # Powers span too many orders of magnitude for a difference of running sums.
        ends = np.column_stack([low, high]).ravel()
        sums = (np.add.reduceat(np.append(own, 0), ends)[::2] for own in self._inner)
        return Sums(*(np.where(low < high, own, 0) for own in sums))

    def _split_costs(self, needed: Flags) -> Floats:
        chains, arcs, flows = self.chains, self.chains.arcs, self.flows
        gap, segment = spans(chains.first[chains.chain_of], chains.first[chains.chain_of + 1])
        low, high = np.minimum(gap, segment), np.maximum(gap, segment)
        needed_before = np.append(0, np.cumsum(needed))
        built = needed_before[high] > needed_before[low]
        pairs = np.where(segment < gap, chains.forward[segment], chains.backward[segment])[built]
        served = self._between(low[built], high[built])
        costs = flows.tolls[pairs] * served.peak + kernels.run(
            chain_costs.cheapest_costs, flows.rates, arcs.pair_first, pairs, flows.flows(served),
            arcs.exponent,
        )  # fmt: skip
        required = np.append(arcs.group[arcs.pair_first[:-1]] >= 0, False)
        barred = required[chains.forward] | required[chains.backward]
        return np.where(barred, np.inf, np.bincount(gap[built], costs, len(barred)))

    def _through_costs(self) -> tuple[Ints, FloatTable, FloatTable]:
        """The pieces of every chain backward, then of every chain forward; and their tolls."""
        chains, flows = self.chains, self.flows
        first, own, each = chains.first, chains.chain_of, np.arange(len(chains.chain_of))
        further = self._between(np.append(first[own], each), np.append(each, first[own + 1]))
        pairs = np.concatenate([chains.backward, chains.forward])
        starts = np.concatenate([first[:-1], first + first[-1]])
        heads = chains.nodes[np.concatenate([chains.start, chains.end])]
        rest = np.tile(flows.most(self._between(first[:-1], first[1:]).peak), 2)
        most = np.where(chains.is_leaf[heads], flows.own[heads], rest) + 1e-9 * flows.total
        is_loop = np.tile(chains.start == chains.end, 2)
        most[is_loop | (np.minimum.reduceat(pairs, starts[:-1]) < 0)] = -1
        bands = flows.bands(starts, further, most)
        band_first, pieces = self._tabulate(bands, pairs[bands.segment], most)
        tolls = flows.tolls[pairs][:, None] * np.column_stack([np.ones(len(pairs)), further.peak])
        piece_first = band_first[np.searchsorted(bands.chain, np.arange(len(most) + 1))]
        return piece_first, pieces, np.add.reduceat(tolls, starts[:-1])

    def _tabulate(self, bands: Bands, pairs: Ints, most: Floats) -> tuple[Ints, FloatTable]:
        arcs = self.chains.arcs
        return kernels.run(
            chain_costs.tabulate, self.flows.rates, arcs.pair_first, bands, pairs, most,
            arcs.exponent, _TOLERANCE,
        )  # fmt: skip
