"""A master's variables and cuts, in the terms and units of the user's network.

Links and nodes are given by their rows in the network, which a renaming does not change.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from netdesigner.solver.kernels.types import Floats, Ints
from netdesigner.solver.mip.master import Master
from netdesigner.solver.problem.rows import Rows

# The symbols of the variables that stand for a cost.
COSTS = ("t", "ξ")


class Way(NamedTuple):
    """A link, fed from its end if `turned`, as the type in row `link_type` of the catalogue."""

    link: int
    turned: bool
    link_type: int


class Variable(NamedTuple):
    """A column of the master. Its `ways` are those of an arc: one, or a chain that acts as one.

    x   1 if the arc is built. An arc with no ways feeds `node`, as a source or a served customer.
    u   1 if the customer `node` is left unserved
    g   the load on the arc
    ξ   the arc's congestion cost, which is `rate` × load ** exponent
    t   the transport cost of `node`, which is `rate` × the length of its path; with no node, all
        transport and congestion
    z   1 if `node` is fed
    y   the sum of the x of the arcs that are parallel to this one
    """

    symbol: str
    ways: tuple[Way, ...] = ()
    node: int | None = None
    rate: float = 0.0


class Cut(NamedTuple):
    """Σ values × variables[columns] ≥ least. `point` is the master's solution that it cuts off.

    In a cut on a cost, the first variable is that cost and its value is 1, so the cut is in money.
    Any other that has loads is in units of load.
    """

    family: str
    columns: Ints
    values: Floats
    least: float
    point: Floats

    @property
    def violation(self) -> float:
        return self.least - float(self.values @ self.point[self.columns])


class Program:
    """Make it once the master has all its columns. It works things out only when asked."""

    def __init__(self, master: Master) -> None:
        self._master = master
        self.exponent = master.arcs.exponent
        # The links that reductions have built already, with their loads, and what they cost.
        self.settled, self.settled_cost = master.arcs.settled, master.arcs.settled_cost

    @cached_property
    def variables(self) -> list[Variable]:
        master, arcs = self._master, self._master.arcs
        ways, nodes = self._ways, self._nodes
        found = [Variable("")] * len(master.objective)
        for arc, head in enumerate(arcs.head.tolist()):
            own, node = ways[arc], None if ways[arc] else nodes[head]
            found[master.x[arc]] = Variable("u" if arcs.leaves_unserved[arc] else "x", own, node)
            if len(master.g):
                found[master.g[arc]] = Variable("g", own, node)
            if master.y[arc] >= 0:
                found[master.y[arc]] = Variable("y", own, node)
        for junction in np.flatnonzero(master.z >= 0).tolist():
            found[master.z[junction]] = Variable("z", node=nodes[junction])
        for symbol, columns, places, rates in master.costs:
            for column, at, rate in zip(columns, places, rates.tolist(), strict=True):
                own, node = (ways[at], None) if symbol == "ξ" else ((), nodes[at])
                found[column] = Variable(symbol, own, node, rate)
        return found

    @cached_property
    def prices(self) -> Floats:
        """What a unit of each variable adds to the master's value."""
        return self._master.objective * self._master.cost_unit / self._units

    def point(self, scaled: Floats) -> Floats:
        """A solution of the master, from the LP's units."""
        return np.maximum(scaled, 0) * self._units

    def columns_of(self, column: int) -> tuple[int, int]:
        """The columns x and g of the arc that has this column ξ."""
        (costs,) = (costs for costs in self._master.costs if costs.symbol == "ξ")
        arc = costs.at[column - costs.columns[0]]
        return int(self._master.x[arc]), int(self._master.g[arc])

    def cuts(self, rows: Rows, point: Floats, family: str = "") -> list[Cut]:
        """`rows` are in the LP's units, and `point` is not. Their variables tell a missing kind."""
        ends = np.searchsorted(rows.row, np.arange(len(rows) + 1)).tolist()
        values = rows.value / self._units[rows.column]
        return [
            self._cut(rows.column[start:end], values[start:end], least, point, family)
            for start, end, least in zip(ends, ends[1:], rows.lower.tolist(), strict=False)
        ]

    def _cut(self, columns: Ints, values: Floats, least: float, point: Floats, family: str) -> Cut:
        symbols = [self.variables[column].symbol for column in columns.tolist()]
        is_cost = np.isin(symbols, COSTS) & (values > 0)
        order = np.argsort(~is_cost, stable=True)
        columns, values = columns[order], values[order]
        if is_cost.any():
            values, least = values / values[0], least / values[0]
        elif (on_loads := np.abs(values[np.equal(symbols, "g")])).any():
            values, least = values / on_loads.max(), least / on_loads.max()
        if not family:
            family = "benders" if "t" in symbols else "load" if "g" in symbols else "connectivity"
            if "ξ" in symbols:
                first = int(columns[0])
                alone = is_cost.any() and set(columns.tolist()) <= {first, *self.columns_of(first)}
                family = "tangent" if alone else "spread"
        return Cut(family, columns, values, float(least), point)

    @cached_property
    def _units(self) -> Floats:
        """What a unit of each column is to the user."""
        master = self._master
        units = np.ones(len(master.objective))
        units[master.g] = master.load_unit
        for costs in master.costs:
            units[costs.columns] = master.objective[costs.columns] * master.cost_unit
        return units

    @cached_property
    def _ways(self) -> list[tuple[Way, ...]]:
        recipes = self._master.arcs.recipes
        found: list[tuple[Way, ...]] = [()] * len(self._master.arcs)
        for arc, at in zip(*recipes.members(self._master.arcs.origin), strict=True):
            if (link := int(recipes.link[at])) >= 0:
                found[arc] += (Way(link, bool(recipes.turned[at]), int(recipes.link_type[at])),)
        return found

    @cached_property
    def _nodes(self) -> list[int | None]:
        """The user's node for each of the solver's. The root and the stand-in have none."""
        arcs = self._master.arcs
        network, recipes = arcs.recipes.network, arcs.recipes
        found: list[int | None] = [None] * arcs.node_count
        for arc, ways in enumerate(self._ways):
            for node, way, last in ((arcs.tail[arc], ways[:1], 0), (arcs.head[arc], ways[-1:], 1)):
                for link, turned, _ in way:
                    ends = network.links[link].start, network.links[link].end
                    found[node] = network.node_index[ends[last ^ turned]]
        for arc in np.flatnonzero(arcs.leaves_unserved).tolist():
            found[arcs.head[arc]] = int(recipes.link_type[arcs.origin[arc]])
        return found
