"""The problem as arrays of directed arcs, which every method shares.

Node 0 is a root above all sources. Its arc to a source is free and has that source's supply as
capacity. A two-way link gives two arcs for each type that it may take. Arcs are sorted by head,
then tail; the arcs with the same tail and head form a *pair*.

Costs that are paid at nodes become arcs from one more source, the *stand-in*. A source that has
costs is a junction, fed from the stand-in at its opening and supply cost. So is a candidate site,
which keeps its links' arcs in as well. An optional customer is a needed node that the stand-in can
feed at the price of its revenue.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property

import numpy as np

from netdesigner.model.design import LOAD_TOLERANCE, Choice
from netdesigner.model.rules.rule import Reduction, Row
from netdesigner.solver import kernels
from netdesigner.solver.errors import refuse_unknown
from netdesigner.solver.kernels import paths
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.problem import rule_rows
from netdesigner.solver.problem.loads import Nodes
from netdesigner.solver.problem.quotas import QuotaTable
from netdesigner.solver.problem.recipes import UNSERVED, Recipes
from netdesigner.solver.problem.rows import Rows

ANY_WIDTH = -1
ROOT = np.zeros(1, np.int64)


# Marks for the arrays that have one entry for each arc.
COLUMN, COST_TERM = {"cost_term": False}, {"cost_term": True}


@dataclass(frozen=True, kw_only=True)
class Arcs:
    """With load g and rate-weighted flow h (the sum of the weighted demands served), an arc costs

        install + transport * h + linear * g + congestion * g ** exponent.

    Its drop is resistance * g ** drop_exponent, in units of the drop limit; without a limit every
    resistance is 0. `capacity` is the lowest limit that any rule puts on g. `group` numbers the
    links that a rule puts in every design, and is -1 elsewhere. An arc may have no more `width`
    than the arc that feeds it, unless either has ANY_WIDTH.

    `origin` indexes `recipes`, which say which of the user's links an arc stands for. `settled`
    holds the flow of each link that a reduction has already built, at `settled_cost`.
    `recipe_quotas` is what is left of the active rules' quotas, `rules` are their other rows, and
    `allowed` the reductions that all of them allow.
    """

    tail: Ints = field(metadata=COLUMN)
    head: Ints = field(metadata=COLUMN)
    install: Floats = field(metadata=COST_TERM)
    transport: Floats = field(metadata=COST_TERM)
    linear: Floats = field(metadata=COST_TERM)
    congestion: Floats = field(metadata=COST_TERM)
    capacity: Floats = field(metadata=COLUMN)
    resistance: Floats = field(metadata=COLUMN)
    width: Ints = field(metadata=COLUMN)
    group: Ints = field(metadata=COLUMN)
    origin: Ints = field(metadata=COLUMN)
    nodes: Nodes
    exponent: float
    drop_exponent: float
    recipes: Recipes
    recipe_quotas: QuotaTable
    rules: Sequence[Row]
    allowed: Reduction
    groups: int = 0
    settled: Mapping[Choice, float] = field(default_factory=dict)
    settled_cost: float = 0.0

    @property
    def columns(self) -> list[str]:
        """The names of the arrays that have an entry for each arc."""
        return [column.name for column in fields(self) if "cost_term" in column.metadata]

    @property
    def cost_terms(self) -> list[str]:
        return [column.name for column in fields(self) if column.metadata.get("cost_term")]

    def expect_terms(self, user: str, *known: str) -> None:
        """For code whose proof depends on the form of the cost: refuse a term that is new to it."""
        refuse_unknown(user, "cost term", self.cost_terms, known)

    @cached_property
    def rule_rows(self) -> Rows:
        """`rules` over these arcs: column a is the x of arc a, and `len(arcs) + a` its g."""
        recipes = [self.recipes[at] for at in self.origin.tolist()] if self.rules else []
        return rule_rows.over_arcs(self.rules, recipes, self.settled if self.rules else {})

    @cached_property
    def quotas(self) -> QuotaTable:
        """The quotas that a design over these arcs could pass, by arc."""
        if not len(self.recipe_quotas):
            return QuotaTable.empty(len(self))
        arc, members = self.recipes.members(self.origin)
        place, quota = self.recipe_quotas.entries(members)
        every = QuotaTable.of(len(self), arc[place], quota, self.recipe_quotas.most)
        return every.that_can_bind(self.head)

    @cached_property
    def pair_quotas(self) -> QuotaTable:
        """The same by pair. A pair whose arcs count in different quotas counts in none."""
        alike = np.flatnonzero(self._counts_alike)
        place, quota = self.quotas.entries(self.pair_first[alike])
        return QuotaTable.of(len(self._counts_alike), alike[place], quota, self.quotas.most)

    @cached_property
    def _counts_alike(self) -> Flags:
        """For each pair, whether all its arcs count in the same quotas."""
        (arc, quota), size = self.quotas.entries(), len(self.quotas) or 1
        keys, times = np.unique(self.pair[arc] * size + quota, return_counts=True)
        once = len(np.unique(arc * size + quota)) == len(arc)
        alike, pairs = np.ones(len(self.pair_first) - 1, np.bool_), keys // size
        alike[pairs[(times != np.diff(self.pair_first)[pairs]) | (not once)]] = False
        return alike

    @property
    def pairs_decide_types(self) -> bool:
        """Whether `evaluate` can tell the best arcs of a tree from its pairs alone."""
        return len(self.rules) == self.groups and bool(self._counts_alike.all())

    @cached_property
    def leaves_unserved(self) -> Flags:
        """The arcs from the stand-in to the optional customers."""
        return np.isin(self.origin, np.flatnonzero(self.recipes.link == UNSERVED))

    @cached_property
    def limits_drop(self) -> bool:
        return bool(self.resistance.any())

    @cached_property
    def bans_widening(self) -> bool:
        return bool((self.width > 0).any())

    @property
    def types_interact(self) -> bool:
        """Whether a tree's types must be chosen together, and not each for its own load."""
        return self.has_parallels and (self.limits_drop or self.bans_widening)

    def drop(self, which: Ints, load: Floats) -> Floats:
        return self.resistance[which] * load**self.drop_exponent

    def __len__(self) -> int:
        return len(self.tail)

    @property
    def node_count(self) -> int:
        return len(self.nodes.demand)

    def take(self, which: Ints | Flags) -> "Arcs":
        """The same nodes with only these arcs."""
        return replace(self, **{name: getattr(self, name)[which] for name in self.columns})

    def in_order(self) -> "Arcs":
        return self.take(np.lexsort((self.tail, self.head)))

    @cached_property
    def into(self) -> Ints:
        """The arcs into node v are the range `into[v]:into[v + 1]`."""
        return np.searchsorted(self.head, np.arange(self.node_count + 1))

    @cached_property
    def leaving(self) -> Ints:
        return np.argsort(self.tail, stable=True)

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
    def total_flow(self) -> float:
        """The design flow of all nodes together. Under diversity `total_demand` may be lower."""
        return self.nodes.flow_of(slice(None))

    @cached_property
    def is_inner(self) -> Flags:
        """The nodes other than the root and the sources."""
        inner = np.arange(self.node_count) > 0
        inner[self.head[self.tail == 0]] = False
        return inner

    @cached_property
    def limited_supplies(self) -> tuple[Ints, Floats]:
        """The sources whose supply could run out, and what each has left after its own demand."""
        limited = (self.tail == 0) & (self.capacity < self.total_demand)
        return self.head[limited], self.capacity[limited] - self.nodes.demand[self.head[limited]]

    @cached_property
    def largest_capacity(self) -> float:
        return float(self.capacity[self.tail > 0].max(initial=0))

    @property
    def is_tight(self) -> bool:
        """Whether no link can carry as much as half of the demand."""
        return 0 < self.largest_capacity < self.total_demand / 2

    @cached_property
    def rates(self) -> Floats:
        """Each node's transport rate γ, or 0 without demand."""
        served, rates = self.nodes.demand > 0, np.zeros(self.node_count)
        own = self.nodes.weighted_demand[served] / self.nodes.demand[served]
        # The division leaves equal rates a rounding error apart.
        rates[served] = np.where(own <= self.least_rate * (1 + 1e-12), self.least_rate, own)
        return rates

    @cached_property
    def least_rate(self) -> float:
        served = self.nodes.demand > 0
        rates = self.nodes.weighted_demand[served] / self.nodes.demand[served]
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
        if self.nodes.is_stand_in.any():  # Only then do many nodes lead nowhere.
            is_leaf = (np.diff(self.out_of) == 0)[self.head]
            rest = np.where(is_leaf, self.nodes.demand[self.head], rest)
        return np.minimum(self.capacity, rest + LOAD_TOLERANCE * self.total_demand)

    @property
    def dearest(self) -> float:
        """More than any design costs: each node's dearest arc, at the most that it can carry."""
        weighted, worst = np.array([self.nodes.weighted_demand.sum()]), np.zeros(self.node_count)
        most = np.minimum(self.capacity, self.total_flow) if self.nodes.root else self.most_load
        np.maximum.at(worst, self.head, self.cost(slice(None), most, weighted))
        return (self.settled_cost + float(worst.sum())) * 1.001 or np.inf

    def cost(self, which: Ints | slice, load: Floats, weighted: Floats) -> Floats:
        fixed = self.install[which] + self.transport[which] * weighted
        return fixed + self.linear[which] * load + self.congestion[which] * load**self.exponent

    @property
    def has_parallels(self) -> bool:
        return len(self.pair_first) <= len(self)

    @property
    def pairs(self) -> "Arcs":
        """The first arc of each pair, as a graph without parallel arcs."""
        return self._first_of_pairs if self.has_parallels else self

    @cached_property
    def _first_of_pairs(self) -> "Arcs":
        return self.take(self.pair_first[:-1])

    def least_of_pairs(self, values: Floats) -> Floats:
        return np.minimum.reduceat(values, self.pair_first[:-1]) if self.has_parallels else values

    def distances(self, weight: Floats) -> Floats:
        """From the root to each node."""
        pairs, weight = self.pairs, self.least_of_pairs(weight)
        return kernels.run(paths.distances, pairs.out_of, pairs.leaving, pairs.head, weight, ROOT)

    def distances_to(self, nodes: Ints, weight: Floats) -> Floats:
        """From each node to the nearest of `nodes`."""
        pairs, weight = self.pairs, self.least_of_pairs(weight)
        listed = np.arange(len(pairs))
        return kernels.run(paths.distances, pairs.into, listed, pairs.tail, weight, nodes)
