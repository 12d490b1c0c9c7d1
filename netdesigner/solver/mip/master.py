"""The master problem's columns and rows, in units that an LP can work in.

For each arc a, x(a) is 1 if it is built and g(a) is its load. d(v) is the demand of node v, and D
the total demand. The objective starts as Σ install(a) x(a); the methods add columns for the rest of
the cost. Equation numbers are the dissertation's.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from netdesigner.solver.bookkeeper import Bookkeeper
from netdesigner.solver.errors import OutOfScale
from netdesigner.solver.kernels.types import Flags, Floats, Ints
from netdesigner.solver.problem.arcs import Arcs
from netdesigner.solver.problem.rows import Rows, make_rows, stacked
from netdesigner.solver.problem.tree import Tree

# Raw units break the LP, so the total demand and a typical design's cost become these.
TOTAL_LOAD = 100.0
TYPICAL_COST = 1000.0
# The LP cannot tell a smaller load from none. It counts as none, which keeps every bound true.
_TINY_LOAD = 1e-3
NOISE = 2e-3
# More quotas than this are not listed, and join a master only as `cuts/rules.py` finds them broken.
_MOST_QUOTAS = 20_000


class CostColumns(NamedTuple):
    """What some columns stand for: ξ of the arcs `at`, or t of those nodes, where 0 means all.

    `rates` price the arcs' loads, or the nodes' paths.
    """

    symbol: str
    columns: Ints
    at: Ints
    rates: Floats


class Master:
    """`typical` is about what a good design costs. No design over `ceiling` is of interest."""

    def __init__(self, arcs: Arcs, typical: float, ceiling: float, flows: bool = True) -> None:
        arcs.expect_terms("the master", "install", "transport", "linear", "congestion")
        self.arcs = arcs
        self.scale_is_a_guess = ceiling == np.inf
        # Set while the points come from the first-order method, whose x are only good to NOISE.
        self.rough = False
        self.cost_unit = (typical - arcs.settled_cost or 1.0) / TYPICAL_COST
        self.load_unit = (arcs.total_demand or 1.0) / TOTAL_LOAD
        self.demand, self.least = (
            np.where(values < _TINY_LOAD * self.load_unit, 0, values / self.load_unit)
            for values in (arcs.nodes.demand, arcs.least_load)
        )
        self.affordable = np.maximum(self._affordable(ceiling) / self.load_unit, _TINY_LOAD)
        self.most = np.maximum(
            np.minimum(arcs.most_load / self.load_unit, self.affordable), _TINY_LOAD
        )
        self.objective: Floats = np.zeros(0)
        self.upper: Floats = np.zeros(0)
        self.binary: Flags = np.zeros(0, np.bool_)
        self.costs: list[CostColumns] = []
        self.each = np.arange(len(arcs))
        self.x = self.add_columns(arcs.install / self.cost_unit, 1.0, binary=True)
        self.g = self.add_columns(np.zeros(len(arcs) * flows), np.inf)
        # The strong master's columns for each node and for each arc's pair, or -1.
        self.z, self.y = np.full(arcs.node_count, -1), np.full(len(arcs), -1)

    def _affordable(self, ceiling: float) -> Floats:
        arcs = self.arcs
        budget = np.maximum(ceiling - arcs.settled_cost - arcs.install, 1e-300)
        with np.errstate(divide="ignore", over="ignore"):
            by_congestion = (budget / arcs.congestion) ** (1 / arcs.exponent)
            return np.minimum(np.minimum(budget / arcs.unit_cost, by_congestion), arcs.capacity)

    def add_columns(self, objective: Floats, upper: ArrayLike, binary: bool = False) -> Ints:
        first, count = len(self.objective), len(objective)
        self.objective = np.concatenate([self.objective, objective])
        self.upper = np.concatenate([self.upper, np.full(count, upper, float)])
        self.binary = np.concatenate([self.binary, np.full(count, binary)])
        return np.arange(first, first + count)

    def rule_out(self, which: Flags) -> None:
        """Fix those arcs at zero."""
        self.upper[self.x[which]] = 0
        self.upper[self.g[which[: len(self.g)]]] = 0

    def limit_loads(self, most: Floats) -> None:
        self.most = np.maximum(np.minimum(self.most, most), _TINY_LOAD)

    def scaled(self, cost: float) -> float:
        return (cost - self.arcs.settled_cost) / self.cost_unit

    def prove(self, tracker: Bookkeeper, value: float) -> None:
        """Pass on a value of the objective as a bound, unless it is lost in the LP's tolerances."""
        if value > TYPICAL_COST / 1000:
            tracker.prove(self.arcs.settled_cost + value * self.cost_unit)

    def keep_in_scale(self, tracker: Bookkeeper) -> None:
        ratio = self.scaled(tracker.upper) / TYPICAL_COST
        if ratio < 1 / 30 or (self.scale_is_a_guess and 30 < ratio < np.inf):
            tracker.stop_if_due()
            raise OutOfScale

    @cached_property
    def unit_cost(self) -> Floats:
        return self.arcs.unit_cost * self.load_unit / self.cost_unit

    def congestion(self, which: Ints, load: Floats) -> Floats:
        """τ of those arcs at those loads."""
        power = (load * self.load_unit) ** self.arcs.exponent
        return self.arcs.congestion[which] * power / self.cost_unit

    def point(self, tree: Tree) -> Floats:
        """The tree as values of the binary columns and g, with every other column at 0."""
        point = np.zeros(len(self.objective))
        for columns in (self.x, self.y, self.z[self.arcs.head]):
            point[columns[tree.built][columns[tree.built] >= 0]] = 1
        if len(self.g):
            point[self.g[tree.built]] = tree.load / self.load_unit
        return point

    def balance_rows(self) -> Rows:
        """Σ g into v − Σ g out of v = d(v), for every node v but the root: (4.15) and (4.16)."""
        arcs, inner = self.arcs, self.arcs.tail > 0
        return make_rows(
            arcs.node_count - 1,
            (arcs.head - 1, self.g, 1),
            (arcs.tail[inner] - 1, self.g[inner], -1),
            lower=self.demand[1:],
            upper=self.demand[1:],
        )

    def load_limit_rows(self, most: Floats) -> Rows:
        """g(a) ≤ most(a) x(a), as (4.18). This is also how a rule's limit on flow enters."""
        return make_rows(len(self.each), (self.each, self.x, most), (self.each, self.g, -1))

    def rule_rows(self) -> Rows:
        """The active rules' own rows, each scaled so that its largest coefficient is 1."""
        rows, columns = self.arcs.rule_rows, np.concatenate([self.x, self.g])
        value = rows.value * np.where(rows.column < len(self.x), 1, self.load_unit)
        largest = np.zeros(len(rows))
        np.maximum.at(largest, rows.row, np.abs(value))
        largest[largest == 0] = 1
        sides = rows.lower / largest, rows.upper / largest
        return Rows(rows.row, columns[rows.column], value / largest[rows.row], *sides)

    def quota_rows(self) -> Rows:
        quotas = self.arcs.quotas
        if not 0 < len(quotas) <= _MOST_QUOTAS:
            return stacked([])
        return quotas.rows(np.ones(len(quotas), np.bool_), self.x)

    def textbook_rows(self) -> Rows:
        """The master as printed, (4.14) to (4.18), and the rules' rows.

        Σ x into v ≤ 1;  flow balances at every node;  g(a) ≤ min(D, capacity(a)) x(a).
        """
        arcs = self.arcs
        in_degree = make_rows(arcs.node_count - 1, (arcs.head - 1, self.x, -1), lower=-1)
        limits = self.load_limit_rows(np.minimum(TOTAL_LOAD * (1 + 1e-9), self.affordable))
        return stacked(
            [in_degree, self.balance_rows(), limits, self.rule_rows(), self.quota_rows()]
        )

    def strong_rows(self) -> tuple[Rows, Rows]:
        """The strong master, as the rows that are always there and those added when violated.

        z(v) is 1 if node v is fed, and is a column only for junctions. Besides the rules' rows:

            Σ x into v = z(v)                  each fed node has one arc in
            Σ x out of v ≥ z(v)                a junction that is entered is left
            x(i, j) + x(j, i) ≤ z(i)           no arc feeds its own feeder
            least(a) x(a) ≤ g(a) ≤ most(a) x(a), and flow balances at every node

        A column y sums the x of parallel arcs. Branching on z and y splits the designs more evenly
        than branching on one arc does.
        """
        arcs, x, z = self.arcs, self.x, self.z
        needed = arcs.nodes.needed
        junctions = np.flatnonzero(~needed)[1:]
        z[junctions] = self.add_columns(np.zeros(len(junctions)), 1.0, binary=True)
        wanted = needed[1:].astype(float)
        entered = make_rows(
            arcs.node_count - 1,
            (arcs.head - 1, x, 1),
            (junctions - 1, z[junctions], -1),
            lower=wanted,
            upper=wanted,
        )
        from_junction = z[arcs.tail] >= 0
        left = make_rows(
            len(junctions),
            (z[arcs.tail[from_junction]] - z[junctions[:1]], x[from_junction], 1),
            (np.arange(len(junctions)), z[junctions], -1),
        )
        always = [entered, self.rule_rows(), self._pair_rows()]
        lazy = [left, self._no_return_rows(), self.quota_rows()]
        if len(self.g):
            always.append(self.balance_rows())
            least = make_rows(len(x), (self.each, self.g, 1), (self.each, x, -self.least))
            lazy += [self.load_limit_rows(self.most), least.take(self.least > 0)]
        return stacked(always), stacked(lazy)

    def _pair_rows(self) -> Rows:
        """Adds y = Σ x over each pair that has several arcs."""
        several = np.diff(self.arcs.pair_first) > 1
        count, member = int(several.sum()), several[self.arcs.pair]
        y = self.add_columns(np.zeros(count), 1.0, binary=True)
        number = (np.cumsum(several) - 1)[self.arcs.pair[member]]
        self.y[member] = y[number]
        return make_rows(count, (number, self.x[member], 1), (np.arange(count), y, -1), upper=0)

    def _no_return_rows(self) -> Rows:
        """x(i, j) + x(j, i) ≤ z(i): an arc leaves i only if another than its reverse enters i."""
        arcs, z = self.arcs, self.z
        tails, reverse = arcs.tail[arcs.pair_first[:-1]], arcs.reverse_pair[arcs.pair]
        optional = np.flatnonzero(z[tails] >= 0)
        rows = make_rows(
            len(tails),
            (arcs.pair, self.x, -1),
            (reverse[reverse >= 0], self.x[reverse >= 0], -1),
            (optional, z[tails[optional]], 1),
            lower=np.where(z[tails] >= 0, 0, -1),
        )
        return rows.take((z[tails] >= 0) | (arcs.reverse_pair > np.arange(len(tails))))

    def no_good_row(self, tree: Tree) -> Rows:
        """Σ x over its arcs ≤ their number − 1, which rules out a tree that has been priced."""
        return make_rows(1, (0, self.x[tree.built], -1), lower=1 - len(tree.built))


def needs_flows(arcs: Arcs) -> bool:
    """False for a plain Steiner tree, in which load bears on nothing."""
    limited = (arcs.capacity < arcs.total_demand).any()
    limited |= arcs.limits_drop or any(row.flow for row in arcs.rules)
    return bool(limited or arcs.unit_cost.any() or arcs.congestion.any())
