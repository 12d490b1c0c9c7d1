"""How a town's bound measures what passes through a chain, and what each segment then carries.

The bound prices a chain by one figure x for the nodes S that lie beyond it. A segment also serves
the chain's own nodes I further on, so it carries F(S + I). Without diversity x is the demand of S,
and that is a plain sum. With it, each *band* of x has a straight line under F(S + I).

What is routed comes in *families*, each with an amount for each node that adds up.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.chain_costs import Bands
from netdesigner.solver.kernels.knapsacks import Blend
from netdesigner.solver.kernels.types import Floats, FloatTable, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.rows import spans
from netdesigner.solver.problem.steps import common_step

# Each band ends at this many times its start, for chords and for tangents.
_CHORD_RATIO, _TANGENT_RATIO = 1.1, 1.15
# Up to this many equal customers, each count has a band of its own.
_FEW_STEPS = 24
_MOST_STEPS = 1_000_000
# Nodes whose parts differ by no more than this share are taken to be alike.
_ALIKE = 1e-4
# Lines are lowered by this share, for the rounding in making them.
_MARGIN = 1e-7


class Sums(NamedTuple):
    """The loads of some groups of nodes: the plain sum, the steady part and the varying power."""

    peak: Floats
    steady: Floats
    power: Floats

    def take(self, which: Ints) -> "Sums":
        return Sums(*(figure[which] for figure in self))


def through_flows(arcs: Arcs) -> "PlainFlows":
    """The measure that suits these nodes."""
    nodes = arcs.nodes
    if not nodes.root or not (served := nodes.peak > 0).any():
        return PlainFlows(arcs)
    ratios = (part[served] / nodes.peak[served] for part in (nodes.steady, nodes.powers[0]))
    return EvenFlows(arcs) if all(map(_are_alike, ratios)) else UnevenFlows(arcs)


def _are_alike(values: Floats) -> bool:
    return bool(values.min() >= (1 - _ALIKE) * values.max())


class PlainFlows:
    """Flows add up. x is the demand, which is the one family."""

    blend = Blend()

    def __init__(self, arcs: Arcs) -> None:
        self.arcs, self.nodes = arcs, arcs.nodes
        self.powers, self.unit = arcs.nodes.powers
        self.families = [arcs.nodes.peak]
        # Each node's own x, and that of all nodes.
        self.own, self.total = arcs.nodes.peak, float(arcs.nodes.peak.sum())

    @property
    def least(self) -> float:
        """No design has an x between 0 and this."""
        return float(self.own[self.own > 0].min(initial=self.total)) * (1 - 1e-6)

    @property
    def additive(self) -> Floats:
        """Amounts whose sum over any nodes is no more than their x."""
        return self.own

    @cached_property
    def tolls(self) -> Floats:
        """For each pair, what a unit of the plain sum pays there, apart from its `rates`."""
        return np.zeros(len(self.arcs.pairs))

    @cached_property
    def rates(self) -> FloatTable:
        """For each arc: its fixed, linear and congestion cost in the flow, and its capacity."""
        arcs = self.arcs
        return np.column_stack([arcs.install, self._linear(), arcs.congestion, self._capacity()])

    def flows(self, sums: Sums) -> Floats:
        """The design flow of each group."""
        return sums.peak

    def most(self, inside: Floats) -> Floats:
        """The highest x for each chain, whose own nodes have this plain sum."""
        return self.total - inside

    def bands(self, first: Ints, further: Sums, most: Floats) -> Bands:
        """Chain c has the segments `first[c]:first[c + 1]`, which serve its `further` nodes."""
        each, segments = np.arange(len(most)), np.arange(first[-1])
        return Bands(each, 0 * most, most, first, segments, further.peak, np.ones(len(segments)))

    def _linear(self) -> Floats:
        return self.arcs.unit_cost

    def _capacity(self) -> Floats:
        # A little more room only lowers the bound, and keeps rounding from raising it.
        capacity = self.arcs.capacity * (1 + 1e-8)
        if step := common_step(self.nodes.peak):
            capacity = np.floor(capacity / step) * step * (1 + 1e-8)
        return capacity


class _DiverseFlows(PlainFlows):
    """Transport is paid on the plain sum: as a toll for the cheapest type, and the rest on F."""

    @cached_property
    def tolls(self) -> Floats:
        return self.arcs.least_of_pairs(self._transport)

    def flows(self, sums: Sums) -> Floats:
        return np.minimum(sums.peak, sums.steady + self._varying(sums.power))

    def _varying(self, power: Floats) -> Floats:
        return self.unit * power ** (1 / self.nodes.root)

    @cached_property
    def _transport(self) -> Floats:
        served = self.nodes.peak > 0
        rates = self.nodes.weighted_demand[served] / self.nodes.peak[served]
        return self.arcs.transport * rates.min()

    def _linear(self) -> Floats:
        return self.arcs.linear + self._transport - self.tolls[self.arcs.pair]

    def _capacity(self) -> Floats:
        return self.arcs.capacity * (1 + 1e-8)

    def _banded(self, first: Ints, knots: Floats, most: Floats, is_whole: Ints) -> Bands:
        """Bands without lines: x = 0 alone, then from knot to knot, or at once if `is_whole`."""
        steps = np.where(is_whole, most >= knots[0], np.searchsorted(knots, most, "right"))
        count = np.where(most < 0, 0, 1 + steps)
        chain, number = spans(0 * count, count)
        low, high = np.append(0, knots)[number], np.append(knots, np.inf)[number]
        high = np.where(number == count[chain] - 1, most[chain], high) * (number > 0)
        segments = spans(first[chain], first[chain + 1])[1]
        starts = np.append(0, np.cumsum(np.diff(first)[chain]))
        return Bands(chain, low, high, starts, segments, np.zeros(0), np.zeros(0))

    def _geometric(self, start: float, ratio: float) -> Floats:
        return start * ratio ** np.arange(1 + max(0, np.log(self.total / start) / np.log(ratio)))


def _with_chords(bands: Bands, at_low: Floats, at_high: Floats) -> Bands:
    """The bands with the line through each segment's flows at their two ends."""
    low, high = (np.repeat(end, np.diff(bands.first)) for end in (bands.low, bands.high))
    slope = np.divide(at_high - at_low, high - low, out=np.ones(len(low)), where=high > low)
    slope = np.maximum(slope, 1e-9)
    return bands._replace(
        offset=(at_low - slope * low) * (1 - _MARGIN), slope=slope * (1 - _MARGIN)
    )


class EvenFlows(_DiverseFlows):
    """The customers are alike, so F is a concave function of the plain sum, which is x."""

    def __init__(self, arcs: Arcs) -> None:
        super().__init__(arcs)
        served, peak = self.nodes.peak > 0, self.nodes.peak
        self._ratios = [(k[served] / peak[served]).min() for k in (self.nodes.steady, self.powers)]
        step = common_step(peak)
        self._step = step if step * _MOST_STEPS > self.total else 0.0

    def bands(self, first: Ints, further: Sums, most: Floats) -> Bands:
        knots = self._geometric(self.least, _CHORD_RATIO)
        if self._step * _FEW_STEPS > self.least:
            whole = np.round(np.append(knots / self._step, np.arange(1, _FEW_STEPS)))
            knots = np.unique(np.maximum(self._step * whole * (1 - 1e-9), self.least))
        bands = self._banded(first, knots, most, np.zeros(len(most), np.int64))
        peak, sizes = further.peak[bands.segment], np.diff(bands.first)
        ends = (self._of_sum(peak + np.repeat(end, sizes)) for end in (bands.low, bands.high))
        return _with_chords(bands, *ends)

    def _of_sum(self, peak: Floats) -> Floats:
        return self.flows(Sums(peak, *(ratio * peak for ratio in self._ratios)))

    def _capacity(self) -> Floats:
        """Where sums come in steps, each capacity is as good as the highest flow under it."""
        capacity = super()._capacity()
        if not self._step:
            return capacity
        flows = self._of_sum(self._step * np.arange(self.total / self._step + 0.5, dtype=float))
        # Nodes that are nearly alike may have a little more flow than the least.
        highest = flows[np.searchsorted(flows, capacity, "right") - 1] * (1 + 2 * _ALIKE)
        return np.minimum(capacity, highest)


class UnevenFlows(_DiverseFlows):
    """x is the design flow itself, which `kernels/knapsacks.py` makes from up to three families.

    A segment carries the lesser of x plus the plain sum of I, and x plus the steady part of I plus
    what I adds to the varying part y of S. That is least where y is highest, and the highest y for
    a given x is concave in x. So the second term is convex, and lies above its tangents. Where x is
    the plain sum, y stands for x less the steady part, which is then under the true varying part.
    """

    def __init__(self, arcs: Arcs) -> None:
        super().__init__(arcs)
        nodes, served = self.nodes, self.nodes.peak > 0
        self.own, self.total = nodes.flow, arcs.total_flow
        shares = nodes.steady[served] / nodes.peak[served]
        is_shared = _are_alike(shares) and shares.min() > 1e-6
        # A power too small to be priced counts as none, which only lowers the bound.
        routed = np.where(self.powers > 1e-60, self.powers, 0)
        self.families = [nodes.peak, *[nodes.steady] * (not is_shared), routed]
        self.blend = Blend(
            families=len(self.families),
            steady=float(shares.min()) if is_shared else 1.0,
            root=nodes.root,
            unit=self.unit,
            may_be_plain=bool((nodes.steady + nodes.varying > nodes.peak * (1 + 1e-12)).any()),
        )

    @property
    def additive(self) -> Floats:
        return self.nodes.demand

    def most(self, inside: Floats) -> Floats:
        return np.minimum(self.total, self.nodes.peak.sum() - inside)

    def bands(self, first: Ints, further: Sums, most: Floats) -> Bands:
        is_bare = np.add.reduceat(further.peak, first[:-1]) == 0
        bands = self._banded(first, self._geometric(self.least, _TANGENT_RATIO), most, is_bare)
        own, sizes = further.take(bands.segment), np.diff(bands.first)
        low, high = np.repeat(bands.low, sizes), np.repeat(bands.high, sizes)
        middle, step = (low + high) / 2, 1e-8 * high + 1e-300
        value, onward = (self._varied(own, x) for x in (middle, middle + step))
        slope = np.clip((onward - value) / step, 0, 1)
        is_plain = own.peak == 0
        ends = (
            np.where(is_plain, x, np.minimum(x + own.peak, value + slope * (x - middle)))
            for x in (low, high)
        )
        return _with_chords(bands, *ends)

    def _varied(self, own: Sums, x: Floats) -> Floats:
        """The least steady and varying part of these groups with any nodes of the design flow x."""
        distinct, at = np.unique(x, return_inverse=True)
        y = self._most_varying(distinct)[at]
        return x - y + own.steady + self._varying((y / self.unit) ** self.nodes.root + own.power)

    def _most_varying(self, x: Floats) -> Floats:
        """No nodes of the design flow x have more than this of it above their steady part."""
        nodes, some = self.nodes, np.flatnonzero(self.powers > 0)
        share = min(
            (nodes.varying / (nodes.steady + nodes.varying + 1e-300)).max(),
            ((nodes.peak - nodes.steady) / (nodes.peak + 1e-300)).max(),
        )
        some = some[np.argsort(nodes.steady[some] / self.powers[some], stable=True)]
        power, steady = (np.cumsum(np.append(0, k[some])) for k in (self.powers, nodes.steady))
        low, high = 0 * x, np.minimum(share * x, self._varying(power[-1:]) * (1 + 1e-12))
        for _ in range(55):
            y = (low + high) / 2
            at = np.searchsorted(power, raised := (y / self.unit) ** nodes.root).clip(1, len(some))
            rate = nodes.steady[some[at - 1]] / self.powers[some[at - 1]] if len(some) else 0
            least = np.minimum(steady[at - 1] + rate * (raised - power[at - 1]), steady[at])
            low, high = np.where(y + least <= x, y, low), np.where(y + least <= x, high, y)
        return high
