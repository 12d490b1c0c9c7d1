"""The town bounds against an exact oracle, on towns of 50 to 100 nodes.

A solve clips every bound to its best design, and here that is usually optimal from the start. So
the relaxations are also called directly, where nothing hides a bound that is too high.
"""

import math
import random
from dataclasses import replace
from functools import cache, partial
from typing import NamedTuple

import networkx as nx
import numpy as np
import pytest

from netdesigner import Link, Network, solve
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.pricing import price
from netdesigner.solver import pipeline
from netdesigner.solver.bounds import choice
from netdesigner.solver.bounds.commodities import Commodities
from netdesigner.solver.bounds.drop_paths import _Priced, _Unlimited
from netdesigner.solver.preparation import first_tree
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.tree import decode
from tests import towns
from tests.engineering.projects import heat_town, village
from tests.enumeration import optimum, random_network
from tests.rule_enumeration import best_cost, ruled_network, without
from tests.solver.test_relaxations import remove_heuristics
from tests.town_oracle import Oracle, Sized

pytestmark = pytest.mark.usefixtures("compiled")

ROUNDING = 1 + 1e-8
# The designs that cost up to this many times the optimum are held against the bounds.
NEAR = 1.03
# The exponent of the flow in a link's drop, and that of the bore in its resistance.
PRESSURE, VOLTAGE = (2, -5), (1, -2)


def town(
    seed, *, size=3, loops=3, drop=None, share=0.6, optional=0, services=0, one_way=False, **more
):
    """`optional` and `services` count the houses with a revenue and with a second service link.

    `drop` is a law, whose limit is that `share` of the worst drop in the best design without it.
    """
    rng, diversity = random.Random(seed), more.pop("diversity", None)
    network = with_loops(towns.town(size, seed, one_way=one_way, **more), loops)
    houses = [node for node in network.nodes if node.demand]
    extra = [second_service(network, house, one_way) for house in rng.sample(houses, services)]
    revenues = {house.id: rng.uniform(5e3, 25e3) for house in rng.sample(houses, optional)}
    nodes = [replace(node, revenue=revenues.get(node.id)) for node in network.nodes]
    network = replace(network, nodes=nodes, links=[*network.links, *extra], diversity=diversity)
    if drop is None:
        return network
    kinds = [replace(k, resistance=(int(k.id[2:]) / 20) ** drop[1]) for k in network.link_types]
    network = replace(network, link_types=kinds).with_limits(drop_exponent=drop[0])
    free = price(network.with_limits(max_drop=1e30), Oracle(network).best.choices)
    return network.with_limits(max_drop=share * max(link.drop for link in free.links))


def with_loops(network, loops):
    """Without the last street segments that close a loop, so that no more than these are left."""
    joined, closing = nx.utils.UnionFind(), []
    for link in network.links:
        if joined[link.start] == joined[link.end]:
            closing.append(link)
        joined.union(link.start, link.end)
    return replace(network, links=[link for link in network.links if link not in closing[loops:]])


def second_service(network, house, one_way):
    """A link to the house from the nearest crossroad, cheap enough to rival its first."""
    crossroads = (node for node in network.nodes if node.id.startswith("J"))
    length, start = min((math.dist(n.position, house.position), n.id) for n in crossroads)
    return Link(
        f"S{house.id}", start, house.id, round(length, 1), directed=one_way, cost_factor=0.5
    )


# Without a drop limit the houses are folded away, so these towns are larger.
FREE = {
    "plain": partial(town, 2, size=4),
    "two sources, existing pipes": partial(town, 6, size=4, loops=2, sources=2, existing=0.2),
    "optional": partial(town, 6, size=4, loops=2, optional=3),
    "services": partial(town, 11, size=4, loops=2, services=2),
    "optional, services": partial(town, 22, size=4, loops=2, optional=2, services=2, one_way=True),
}
LOOSE = {"loose limit": partial(town, 24, drop=PRESSURE, share=2)}
BINDING = {
    "pressure": partial(town, 22, drop=PRESSURE),
    "voltage": partial(town, 20, drop=VOLTAGE),
    "pressure, large": partial(town, 6, size=4, drop=PRESSURE),
    "voltage, two sources": partial(town, 24, loops=2, drop=VOLTAGE, sources=2),
    "pressure, optional": partial(town, 6, drop=PRESSURE, optional=3),
    "voltage, services": partial(town, 6, drop=VOLTAGE, services=2),
    "pressure, optional, services": partial(
        town, 0, drop=PRESSURE, optional=2, services=2, one_way=True
    ),
    "voltage, optional, services": partial(town, 6, drop=VOLTAGE, optional=2, services=2),
    "power": partial(village, 3, 22, max_drop_percent=3),
    "heat": partial(heat_town, 3, 24, max_drop_bar=0.5),
}


def diverse(make, curve, *, equal=False, **limits):
    """The town under a curve of diversity, with its own demands or with equal ones."""
    network = make()
    nodes = [replace(n, demand=20.0) if equal and n.demand else n for n in network.nodes]
    return replace(network, nodes=nodes, diversity=curve).with_limits(**limits)


# These towns are small, so this is Winter's curve with a spread that lets it begin sooner.
HEAT, KERBER = replace(CURVES["winter"].diversity, spread=2.5), CURVES["kerber"].diversity
FREE |= {
    "heat curve": partial(diverse, FREE["plain"], HEAT),
    "heat curve, equal": partial(diverse, FREE["plain"], HEAT, equal=True),
    "Kerber, services": partial(diverse, FREE["services"], KERBER),
    "heat curve, optional": partial(diverse, FREE["optional"], HEAT),
}
LOOSE |= {"heat curve, no widening": partial(diverse, partial(town, 24), HEAT, no_widening=True)}
BINDING |= {
    "pressure, heat curve": partial(town, 22, drop=PRESSURE, diversity=HEAT),
    "voltage, services, Kerber": partial(town, 6, drop=VOLTAGE, services=2, diversity=KERBER),
}
CASES = FREE | LOOSE | BINDING
# The class whose `_bound` gives each town its last bound.
BOUND = (
    dict.fromkeys(FREE, Commodities)
    | dict.fromkeys(LOOSE, _Unlimited)
    | dict.fromkeys(BINDING, _Priced)
)


class Known(NamedTuple):
    """`floor` is the optimum without the drop limit. `designs` starts with the optimum."""

    network: Network
    floor: float
    designs: list[Sized]


@cache
def known(case):
    oracle = Oracle(CASES[case]())
    return Known(oracle.network, oracle.routes[0].floor, oracle.under(NEAR * oracle.best.cost))


def bound_of(relaxation):
    return type(getattr(relaxation, "inner", relaxation))


class FalseBound(AssertionError):
    """A relaxation has ruled out a design that the oracle knows."""


class Audit:
    """The relaxation that a solve would choose, and the oracle's designs as (cost, pairs of arcs).

    Like the relaxation's bounds, these costs leave out what the reductions have settled.
    """

    def __init__(self, network, designs):
        self.arcs = arcs = reduce(build_arcs(network, lambda: None), lambda: None)
        self.relaxation = choice.relax(first_tree(arcs, ()), np.zeros(1, np.bool_))
        self.designs = []
        for cost, choices in designs:
            tree = decode(arcs, arcs.recipes.held_by(choices)[arcs.origin])
            if tree.connected:  # The reductions may take away any design but the best.
                pairs = np.isin(np.arange(len(arcs.pairs)), arcs.pair[tree.built])
                self.designs.append((cost - arcs.settled_cost, pairs))
        self.least = designs[0].cost - arcs.settled_cost
        assert self.designs[0][0] == pytest.approx(self.least)

    def check(self):
        """Raises FalseBound, or returns how many pairs the reduced costs have removed."""
        for root in self.relaxation.root(self.least, lambda: np.inf):
            self._hold(root.bound, self.least, "at the root")
        self._divide(root)
        self._bar_pairs(root)
        return sum(self._cut_off(root, cost * ROUNDING) for cost, _ in self.designs[:8])

    def _hold(self, bound, cost, where):
        if not bound <= cost * ROUNDING:
            raise FalseBound(f"{where}, the bound is {bound / cost} times the cost of a design")

    def _divide(self, root):
        """Some subproblem holds the optimum, so the lowest of their bounds is no higher."""
        relaxation, leaves = self.relaxation, [root]
        for depth in range(1, 9):
            if not (doubts := relaxation.doubts(parent := leaves.pop(0))).any():
                return
            halves = relaxation.divide(parent, int(doubts.argmax()))
            leaves += [relaxation.solve(parent, half, np.inf, at) for at, half in enumerate(halves)]
            leaves.sort(key=lambda leaf: leaf.bound)
            self._hold(leaves[0].bound, self.least, f"after {depth} divisions")

    def _bar_pairs(self, root):
        """Bar each pair of the optimum in turn, and then all but those of each good design."""
        optimal = self.designs[0][1]
        decisions = [np.arange(len(optimal)) == pair for pair in np.flatnonzero(optimal)]
        for barred in decisions + [~pairs for _, pairs in self.designs[:8]]:
            if costs := [cost for cost, pairs in self.designs if not (pairs & barred).any()]:
                allowed = self.relaxation.without(root.allowed, barred)
                child = self.relaxation.solve(root, allowed, np.inf, 0)
                self._hold(child.bound, costs[0], f"without the pairs {np.flatnonzero(barred)}")

    def _cut_off(self, root, cutoff):
        """Every design under the cutoff must outlast the removal of options by reduced cost."""
        child = self.relaxation.solve(root, root.allowed, cutoff, 0)
        self._hold(child.bound, self.least, "under a cutoff")
        left = self.relaxation.pairs(child.allowed)
        for cost, pairs in self.designs:
            if cost < cutoff and (lost := np.flatnonzero(pairs & ~left)).size:
                raise FalseBound(f"a design under the cutoff has lost the pairs {lost}")
        return int((self.relaxation.pairs(root.allowed) & ~left).sum())


def test_the_oracle_agrees_with_enumeration():
    ruled = [without(ruled_network(seed), "crossings") for seed in range(250)]
    plain = [random_network(seed, real=seed % 2) for seed in range(100)]
    expected = [*map(best_cost, ruled), *map(optimum, plain)]
    resized = 0
    for network, least in zip(ruled + plain, expected, strict=True):
        oracle = Oracle(network)
        if least is None:
            assert oracle.best is None
            continue
        assert oracle.best.cost == pytest.approx(least, rel=1e-9)
        assert price(network, oracle.best.choices).cost.total == pytest.approx(least, rel=1e-9)
        resized += all(route.floor != oracle.best.cost for route in oracle.routes)
    assert resized >= 10


def test_the_oracle_tries_every_spanning_tree_once():
    network = town(24)
    network = replace(network, nodes=[replace(n, required=not n.source) for n in network.nodes])
    trees = [frozenset(link.id for link in route.links) for route in Oracle(network).routes]
    count = round(nx.number_of_spanning_trees(network.to_networkx()))
    assert len(trees) == len(set(trees)) == count > 1000


@pytest.mark.parametrize("case", CASES)
def test_each_feature_of_a_town_bears_on_its_optimum(case):
    network, floor, designs = known(case)
    assert 50 <= len(network.nodes) <= 100
    assert len(designs) >= 5
    for cost, choices in designs[:8]:
        assert price(network, choices).cost.total == pytest.approx(cost, rel=1e-9)
    best = designs[0]
    assert best.cost > 1.01 * floor if case in BINDING else best.cost == floor
    if "optional" in case:
        optional = {node.id for node in network.nodes if node.revenue is not None}
        assert set() < optional & {link.end for link in best.choices} < optional
    if "services" in case:
        assert any(link.id.startswith("S") for link in best.choices)


@pytest.mark.parametrize("case", CASES)
def test_no_bound_rules_out_a_design(case):
    network, _, designs = known(case)
    audit = Audit(network, designs)
    assert audit.check() > 0
    assert bound_of(audit.relaxation) is BOUND[case]


@pytest.mark.parametrize("case", CASES)
def test_a_bound_one_percent_too_high_is_caught(monkeypatch, case):
    true = BOUND[case]._bound

    def inflated(*arguments):
        bound, reduced = true(*arguments)
        return 1.01 * bound, reduced

    monkeypatch.setattr(BOUND[case], "_bound", inflated)
    network, _, designs = known(case)
    with pytest.raises(FalseBound, match="the bound is"):
        Audit(network, designs).check()


@pytest.mark.parametrize("case", ["plain", "voltage"])
def test_reduced_costs_too_high_by_one_percent_of_the_bound_are_caught(monkeypatch, case):
    true = BOUND[case]._bound

    def inflated(*arguments):
        bound, reduced = true(*arguments)
        return bound, reduced + 0.01 * bound * (reduced > 0)

    monkeypatch.setattr(BOUND[case], "_bound", inflated)
    network, _, designs = known(case)
    with pytest.raises(FalseBound, match="cutoff"):
        Audit(network, designs).check()


@pytest.mark.parametrize(
    ("case", "helped"), [(case, False) for case in CASES] + [("power", True), ("heat", True)]
)
def test_a_solve_proves_the_optimum_by_the_town_bound(monkeypatch, case, helped):
    network, _, (best, *_) = known(case)
    used, seen = [], []

    def relax(tree, halt):
        used.append(choice.relax(tree, halt))
        return used[-1]

    monkeypatch.setattr(choice, "_FEWEST_NODES", 0)  # Folded, some towns are just under it.
    monkeypatch.setattr(pipeline, "relax", relax)
    monkeypatch.setattr(pipeline, "_ask_reach", lambda *_, **__: None)  # A solve of its own.
    monkeypatch.setattr(pipeline, "prepare", lambda *_: pytest.fail("the master took over"))
    if not helped:
        remove_heuristics(monkeypatch)
    result = solve(network, gap=1e-7, progress=seen.append, refine=False)
    assert result.status == "optimal"
    assert result.cost.total == pytest.approx(best.cost, rel=2e-7)
    assert max(point.lower for point in seen) <= best.cost * ROUNDING
    assert BOUND[case] in map(bound_of, used)
