"""The problem as arrays of directed arcs, which every method shares.

Node 0 is a root above all sources. Its arc to a source is free and has that source's supply as
capacity. A two-way link gives two arcs for each type that it may take. Arcs are sorted by head,
then tail; the arcs with the same tail and head form a *pair*.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property

import numpy as np

from netdesigner.model.design import LOAD_TOLERANCE, Choice
from netdesigner.model.errors import InputError
from netdesigner.model.network import Network
from netdesigner.solver import kernels
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, Floats, Ints

ROOT = np.zeros(1, np.int64)
_LARGEST_COST = 1e250


@dataclass(frozen=True)
class Nodes:
    """`carriage` is demand times its transport rate. A `needed` node is in every design."""

    demand: Floats
    carriage: Floats
    needed: Flags


@dataclass(frozen=True, kw_only=True)
class Arcs:
    """An arc costs install + transport * carriage + linear * load + congestion * load ** exponent.

    `group` numbers the required links, one of whose arcs must be built, and is -1 elsewhere.
    `origin` indexes `recipes`, which say which of the user's links an arc stands for. `settled`
    are links that a reduction has already built, at `settled_cost`.
    """

    tail: Ints
    head: Ints
    install: Floats
    transport: Floats
    linear: Floats
    congestion: Floats
    capacity: Floats
    group: Ints
    origin: Ints
    nodes: Nodes
    exponent: float
    recipes: Sequence[tuple[Choice, ...]]
    groups: int = 0
    settled: tuple[Choice, ...] = ()
    settled_cost: float = 0.0

    def __len__(self) -> int:
        return len(self.tail)

    @property
    def node_count(self) -> int:
        return len(self.nodes.demand)

    def take(self, which: Ints | Flags) -> "Arcs":
        """The same nodes with only these arcs."""
        return replace(self, **{name: getattr(self, name)[which] for name in ARC_COLUMNS})

    def in_order(self) -> "Arcs":
        return self.take(np.lexsort((self.tail, self.head)))

    @cached_property
    def into(self) -> Ints:
        """The arcs into node v are the range `into[v]:into[v + 1]`."""
        return np.searchsorted(self.head, np.arange(self.node_count + 1))

    @cached_property
    def leaving(self) -> Ints:
        return np.argsort(self.tail, kind="stable")

    @cached_property
    def out_of(self) -> Ints:
        """The arcs out of node v are `leaving[out_of[v]:out_of[v + 1]]`."""
        return np.searchsorted(self.tail[self.leaving], np.arange(self.node_count + 1))

    @cached_property
    def pair_first(self) -> Ints:
        """The arcs of pair k are the range `pair_first[k]:pair_first[k + 1]`."""
        key = self.head * self.node_count + self.tail
        return np.flatnonzero(np.diff(key, prepend=-1, append=-1))

    @cached_property
    def pair(self) -> Ints:
        return np.repeat(np.arange(len(self.pair_first) - 1), np.diff(self.pair_first))

    @cached_property
    def reverse_pair(self) -> Ints:
        first = self.pair_first[:-1]
        return self.find_pairs(self.head[first], self.tail[first])

    def find_pairs(self, tails: Ints, heads: Ints) -> Ints:
        """The pair from each tail to its head, or -1."""
        first = self.pair_first[:-1]
        keys = self.head[first] * self.node_count + self.tail[first]
        wanted = heads * self.node_count + tails
        at = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where((keys[at] == wanted) & (tails >= 0), at, -1)

    @cached_property
    def targets(self) -> Ints:
        return np.flatnonzero(self.nodes.needed)

    @cached_property
    def total_demand(self) -> float:
        return float(self.nodes.demand.sum())

    @cached_property
    def rates(self) -> Floats:
        """Each node's transport rate γ, or 0 without demand."""
        served, rates = self.nodes.demand > 0, np.zeros(self.node_count)
        own = self.nodes.carriage[served] / self.nodes.demand[served]
        # The division leaves equal rates a rounding error apart.
        rates[served] = np.where(own <= self.least_rate * (1 + 1e-12), self.least_rate, own)
        return rates

    @cached_property
    def least_rate(self) -> float:
        served = self.nodes.demand > 0
        rates = self.nodes.carriage[served] / self.nodes.demand[served]
        return float(rates.min()) if len(rates) else 0.0

    @cached_property
    def unit_cost(self) -> Floats:
        """The least that a unit of load pays on each arc, congestion aside."""
        return self.least_rate * self.transport + self.linear

    @cached_property
    def least_load(self) -> Floats:
        """The least load on each arc, in a design that builds nothing idle."""
        demand, fed = self.nodes.demand, np.zeros(self.node_count, np.bool_)
        fed[self.head[self.tail != 0]] = True
        smallest = demand[self.nodes.needed & fed].min(initial=self.total_demand)
        return np.where(self.nodes.needed, demand, smallest)[self.head]

    @cached_property
    def most_load(self) -> Floats:
        rest = self.total_demand - self.nodes.demand[self.tail]
        return np.minimum(self.capacity, rest + LOAD_TOLERANCE * self.total_demand)

    def cost(self, which: Ints | slice, load: Floats, carriage: Floats) -> Floats:
        fixed = self.install[which] + self.transport[which] * carriage
        return fixed + self.linear[which] * load + self.congestion[which] * load**self.exponent

    def distances(self, weight: Floats) -> Floats:
        """From the root to each node."""
        return kernels.run(paths.distances, self.out_of, self.leaving, self.head, weight, ROOT)

    def distances_to(self, nodes: Ints, weight: Floats) -> Floats:
        """From each node to the nearest of `nodes`."""
        listed = np.arange(len(self))
        return kernels.run(paths.distances, self.into, listed, self.tail, weight, nodes)


ARC_COLUMNS = tuple(field.name for field in fields(Arcs))[:9]


def build_arcs(network: Network, check: Callable[[], None]) -> Arcs:
    """Every way in which each link could be built. `check` may raise to end a long build."""
    demand = np.array([0.0] + [node.demand for node in network.nodes])
    rate = np.array([0.0] + [network.transport_rate(node) for node in network.nodes])
    is_source = [False] + [node.source for node in network.nodes]
    needed = (demand > 0) | np.array(is_source)
    index = network.node_index
    rows: list[tuple[float, ...]] = []
    recipes: list[tuple[Choice, ...]] = []
    for source in network.sources:
        supply = math.inf if source.supply is None else source.supply
        rows.append((0, index[source.id] + 1, 0, 0, 0, supply, -1))
        recipes.append(())
    groups = 0
    for count, link in enumerate(network.links):
        if count % 4096 == 4095:
            check()
        start, end, group = index[link.start] + 1, index[link.end] + 1, -1
        if link.status == "required":
            needed[start] = needed[end] = True
            group, groups = groups, groups + 1
        if link.status == "forbidden" or start == end:
            continue
        for kind in network.allowed_types(link):
            terms = network.terms(link, kind)
            if not is_source[end]:
                rows.append((start, end, *terms, group))
                recipes.append((Choice(link.id, link.start, link.end, kind),))
            if not is_source[start] and not link.directed:
                rows.append((end, start, *terms, group))
                recipes.append((Choice(link.id, link.end, link.start, kind),))
    tail, head, install, transport, congestion, capacity, group_of = np.array(rows, float).T
    exponent, none = network.costs.exponent, np.zeros(len(rows))
    is_linear = exponent == 1 or not congestion.any()
    with np.errstate(over="ignore"):
        arcs = Arcs(
            tail=tail.astype(np.int64),
            head=head.astype(np.int64),
            install=install,
            transport=transport,
            linear=congestion if is_linear else none,
            congestion=none if is_linear else congestion,
            capacity=capacity * (1 + LOAD_TOLERANCE / 2),
            group=group_of.astype(np.int64),
            origin=np.arange(len(rows)),
            nodes=Nodes(demand, demand * rate, needed),
            exponent=2.0 if is_linear else exponent,
            recipes=recipes,
            groups=groups,
        ).in_order()
    _refuse_overflow(arcs)
    return arcs


def _refuse_overflow(arcs: Arcs) -> None:
    with np.errstate(over="ignore", invalid="ignore"):
        load, carriage = np.array([arcs.nodes.demand.sum()]), np.array([arcs.nodes.carriage.sum()])
        worst = arcs.cost(slice(None), load, carriage).max()
    if not worst < _LARGEST_COST:
        raise InputError(
            f"costs could pass {_LARGEST_COST:g}, too large to compute with; "
            "lower the exponent, or state lengths and demands in larger units"
        )
