"""Diversity of demand against enumeration: every method, rule, reduction and relaxation."""

import math
import random
import runpy
from dataclasses import replace
from functools import cache
from itertools import chain, combinations

import numpy as np
import pytest

from netdesigner import Costs, Diversity, InputError, Link, Network, Node, solve
from netdesigner.model.base.errors import Fault
from netdesigner.model.network import network_to_record
from netdesigner.solver.bounds import choice, commodities
from netdesigner.solver.bounds.through_flows import EvenFlows, Sums, UnevenFlows, through_flows
from netdesigner.solver.mip.lp_file import write_lp
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.building import build_arcs
from tests import rule_enumeration
from tests.design_flows import design_flow, diversified
from tests.solver.checks import assert_finds, remove_help
from tests.solver.test_built_networks import best_cost, built_network
from tests.solver.test_relaxations import force, remove_heuristics, street_network
from tests.support import FORMS, SHARED, needs_shared
from tests.town_oracle import Oracle


@pytest.fixture
def unexplained(monkeypatch):
    monkeypatch.setattr(
        "netdesigner.solver.infeasibility.explanation.explain", lambda *_: [Fault("None.")]
    )


@cache
def case(seed):
    """A small network with diversity, and its least cost or None."""
    if seed % 3 == 0:
        network = diversified(rule_enumeration.ruled_network(seed), seed)
        return network, rule_enumeration.best_cost(network)
    if seed % 3 == 1:
        network = diversified(built_network(seed), seed)
        return network, best_cost(network)
    best = Oracle(network := diversified(street_network(seed), seed)).best
    return network, best and best.cost


def test_diversity_changes_most_optima():
    changed = sum(
        best_cost(replace(network, diversity=None)) != best
        for network, best in map(case, range(1, 90, 3))
    )
    assert changed >= 15


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_method_finds_the_optimum(compiled, unexplained, form):
    seeds = range(90) if form == FORMS[0] else (k for k in range(12) if k % 3 < 2)
    for seed in seeds:
        assert_finds(*case(seed), **form)


def test_the_masters_cuts_lose_no_design(monkeypatch, compiled, unexplained):
    remove_help(monkeypatch)
    for seed in range(60):
        if seed % 3 < 2:
            assert_finds(*case(seed))


def test_the_relaxation_loses_no_design(monkeypatch, compiled, unexplained):
    uses = force(monkeypatch, "commodities")
    remove_heuristics(monkeypatch)
    for seed in range(180):
        assert_finds(*case(seed))
    measures = [type(through_flows(arcs)) for arcs in uses]
    assert min(measures.count(EvenFlows), measures.count(UnevenFlows)) >= 25


def test_the_bound_alone_is_true_and_close(compiled):
    """No cutoff is given, so nothing caps the bound at the cost of a known design."""
    ratios = []
    for network, best in map(case, range(2, 240, 3)):
        arcs = reduce(build_arcs(network, lambda: None), lambda: None)
        if best is not None and choice.can_relax(arcs):
            relaxation = commodities.Commodities(arcs, np.zeros(1, np.bool_))
            *_, root = relaxation.root(best, lambda: np.inf)
            ratios.append((arcs.settled_cost + root.bound) / best)
    assert len(ratios) >= 50
    assert max(ratios) <= 1 + 1e-9
    assert np.median(ratios) > 0.98


def subsets(items):
    return chain.from_iterable(combinations(items, count) for count in range(len(items) + 1))


def star(seed):
    rng = random.Random(seed)
    houses = [Node(f"h{at}", demand=rng.lognormvariate(0, 1)) for at in range(8)]
    links = [Link(house.id, "s", house.id, 1) for house in houses]
    return diversified(Network([Node("s", source=True), *houses], links), seed)


def test_no_segment_is_taken_to_carry_more_than_it_does():
    """For every set beyond a chain, the line of its band is under the true flow."""
    tight = 0
    for network in map(star, range(60)):
        arcs = build_arcs(network, lambda: None)
        measure, nodes = through_flows(arcs), arcs.nodes
        inside, beyond = network.nodes[1:3], network.nodes[3:]
        further = Sums(
            *(np.array([k[2:4].sum()]) for k in (nodes.peak, nodes.steady, measure.powers))
        )
        bands = measure.bands(np.array([0, 1]), further, measure.most(further.peak) * (1 + 1e-9))
        for some in subsets(beyond):
            x = design_flow(network, some)
            x = x if isinstance(measure, UnevenFlows) else sum(node.demand for node in some)
            (holding,) = np.nonzero((bands.low <= x) & (x <= bands.high))
            line = (bands.offset + bands.slope * x)[holding].min()
            true = design_flow(network, [*some, *inside])
            assert line <= true * (1 + 1e-12)
            tight += line > 0.98 * true
    assert tight > 0.7 * 60 * 2**6


def test_the_additive_demands_are_under_every_design_flow():
    for network in map(star, range(60)):
        demand = build_arcs(network, lambda: None).nodes.demand[1:]
        for some in subsets(range(1, len(network.nodes))):
            flow = design_flow(network, [network.nodes[at] for at in some])
            assert demand[list(some)].sum() <= flow * (1 + 1e-12)


def test_two_sources_may_give_less_than_all_customers_need_together():
    """One large customer undoes the diversity of the small ones, unless it is fed apart."""
    nodes = [
        Node("a", source=True, supply=300),
        Node("b", source=True, supply=600),
        Node("school", demand=300),
        Node("estate", demand=1000, customers=1000),
    ]
    links = [Link(a + b, a, b, 1) for a in "ab" for b in ("school", "estate")]
    curve = Diversity(coincidence=0.45, exponent=4, spread=10.1)
    network = Network(nodes, links, Costs(transport=0), diversity=curve)
    assert design_flow(network, nodes) == 1300
    assert solve(network).design.supplied == pytest.approx({"a": 300, "b": 481.238}, rel=1e-5)


def test_a_supply_is_short_only_of_the_design_flow():
    homes = Node("homes", demand=2100, customers=100)
    curve = Diversity(coincidence=0.07, exponent=4)
    flow = 2100 * (0.07 + 0.93 * 100**-0.75)

    def solved(supply):
        nodes = [Node("s", source=True, supply=supply), homes]
        return solve(Network(nodes, [Link("L", "s", "homes", 1)], diversity=curve))

    assert solved(flow + 0.01).links[0].flow == pytest.approx(flow)
    assert f"at least {flow:.4f} after diversity" in solved(flow - 0.01).reasons[0]


def test_the_least_overload_is_that_of_the_design_flows():
    houses = [Node(f"h{at}", demand=10) for at in range(3)]
    ends = [("s", "a"), ("s", "b"), *((hub, k.id) for hub in "ab" for k in houses)]
    links = [Link(a + b, a, b, 1, directed=True, capacity=12) for a, b in ends]
    nodes = [Node("s", source=True), Node("a"), Node("b"), *houses]
    result = solve(Network(nodes, links, diversity=Diversity(coincidence=0)))
    assert (
        f"smallest overload that allows a design is {10 * math.sqrt(2) - 12:.5f}"
        in result.reasons[0]
    )


def test_the_lp_file_says_that_it_needs_diversity_off(tmp_path):
    with pytest.raises(InputError, match=r"cannot hold diversity.*diversity=none"):
        write_lp(case(0)[0], tmp_path / "model.lp")


@needs_shared
def test_an_independent_checker_accepts_the_results(compiled):
    check = runpy.run_path(str(SHARED / "tools" / "check_design.py"))["check"]
    for network, best in map(case, range(45)):
        if best is not None:
            assert check(network_to_record(network), solve(network).to_dict()) == pytest.approx(
                best
            )
