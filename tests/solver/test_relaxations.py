"""The bounds for towns and tight capacities, against enumeration and against the master."""

import random
from dataclasses import replace

import numpy as np
import pytest

from netdesigner import Costs, Link, LinkType, Network, Node, solve
from netdesigner.solver import pipeline
from netdesigner.solver.bounds import choice, commodities
from netdesigner.solver.bounds.drop_paths import DropPaths
from netdesigner.solver.bounds.q_trees import QTrees
from netdesigner.solver.heuristics.growing import grow
from netdesigner.solver.heuristics.improver import Improver
from netdesigner.solver.methods import branch_and_bound
from netdesigner.solver.presolve import biconnected
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.steps import load_unit
from netdesigner.solver.problem.tree import decode
from tests import towns
from tests.enumeration import optimum, random_network
from tests.solver.checks import assert_solved

pytestmark = pytest.mark.usefixtures("compiled")


def street_network(seed):
    """A ring of up to ten nodes with a chord or two: long chains, and few enough to enumerate."""
    rng = random.Random(seed)
    count, sources, whole = rng.randint(6, 10), rng.choice([1, 1, 2]), rng.random() < 0.5
    amount = (lambda: rng.randint(1, 4)) if whole else (lambda: rng.uniform(1, 4))
    nodes = [Node(f"n{at}", demand=amount() * (rng.random() < 0.8)) for at in range(count)]
    total = sum(node.demand for node in nodes)
    for at in rng.sample(range(count), sources):
        supply = rng.choice([None, 0.7 * total]) if sources > 1 else None
        nodes[at] = Node(f"n{at}", source=True, supply=supply)
    ends = [(at, (at + 1) % count) for at in range(count)]
    ends += [rng.sample(range(count), 2) for _ in range(rng.randint(1, 4))]
    links = [
        Link(
            f"L{at}", f"n{start}", f"n{end}", rng.uniform(1, 9), directed=rng.random() < 0.08,
            status=rng.choice(["optional"] * 18 + ["existing", "required"]),
            install=rng.uniform(0.5, 3) if rng.random() < 0.1 else None,
        )
        for at, (start, end) in enumerate(ends)
    ]  # fmt: skip
    top, exponent = rng.choice([0.45, 0.6, 1.1]) * total, rng.choice([1, 1.5, 2, 3])
    jam = rng.choice([0, 0.3, 3]) / (total / 3 + 1) ** exponent
    kinds = [
        LinkType(f"t{at}", install=1 + at / 2, capacity=top / 2 ** (2 - at), congestion=jam / 3**at)
        for at in range(3)
    ]
    costs = Costs(transport=rng.choice([0, 0.05]), exponent=exponent, congestion_per_length=True)
    return Network(nodes, links, costs, link_types=kinds)


def small_networks(count):
    for seed in range(count):
        yield random_network(1000 + seed, real=seed % 3 > 0)
        yield street_network(seed)


def force(monkeypatch, name):
    """Use one relaxation at any size. Returns a list that gains an entry for each use."""
    uses = []

    def relax(tree, halt):
        arcs = tree.arcs
        if name == "commodities" and (arcs.limits_drop or arcs.bans_widening):
            uses.append(arcs)
            return DropPaths(tree, halt)
        suits = name == "q-trees" and load_unit(arcs)
        uses.extend([arcs] * (name == "commodities" or bool(suits)))
        return (QTrees if suits else commodities.Commodities)(arcs, halt)

    monkeypatch.setattr(pipeline, "is_worth_relaxing", lambda tree: choice.can_relax(tree.arcs))
    monkeypatch.setattr(pipeline, "relax", relax)
    return uses


def remove_heuristics(monkeypatch):
    """A good design found early would hide a bound that is too high, or an option wrongly lost."""

    def dearest(arcs, *_):
        return grow(arcs, 1 / (1 + arcs.install + arcs.transport))

    monkeypatch.setattr(pipeline, "first_tree", dearest)
    monkeypatch.setattr(branch_and_bound, "grow", dearest)
    monkeypatch.setattr(Improver, "step", lambda *_: None)


def shorten_stages(monkeypatch):
    """Poor prices leave the work to the branching."""
    monkeypatch.setattr(commodities, "_STAGES", [commodities._Stage(0, 30, 1, 0.1)])
    monkeypatch.setattr(commodities, "_FURTHER_STAGES", [])
    monkeypatch.setattr(commodities, "_CHILD", (10, 0.3, 0.05))


@pytest.mark.parametrize("name", ["commodities", "q-trees"])
@pytest.mark.parametrize("method", ["branch-and-cut", "oa", "gbd"])
def test_a_relaxation_agrees_with_enumeration(monkeypatch, name, method):
    uses = force(monkeypatch, name)
    remove_heuristics(monkeypatch)
    for network in small_networks(60 if method == "branch-and-cut" else 15):
        assert_solved(network, method=method)
    assert len(uses) >= 15


def test_branching_on_chains_loses_no_design(monkeypatch):
    force(monkeypatch, "commodities")
    remove_heuristics(monkeypatch)
    shorten_stages(monkeypatch)
    monkeypatch.setattr(branch_and_bound, "_MOST_WARM_BYTES", 0)
    monkeypatch.setattr("netdesigner.solver.presolve.chains._MOST_SEGMENTS", 3)
    for network in small_networks(40):
        assert_solved(network)


@pytest.mark.parametrize("name", ["commodities", "q-trees"])
def test_the_bound_alone_is_true_and_close(name):
    """No cutoff is given, so nothing caps the bound at the cost of a known design."""
    ratios = []
    for network in map(street_network, range(100, 160)):
        best, arcs = optimum(network), reduce(build_arcs(network, lambda: None), lambda: None)
        if (
            best is None
            or not choice.can_relax(arcs)
            or (name == "q-trees" and not load_unit(arcs))
        ):
            continue
        kind = QTrees if name == "q-trees" else commodities.Commodities
        *_, root = kind(arcs, np.zeros(1, np.bool_)).root(best, lambda: np.inf)
        ratios.append((arcs.settled_cost + root.bound) / best)
    assert len(ratios) >= 20
    assert max(ratios) <= 1 + 1e-9
    assert np.median(ratios) > 0.99


def test_the_parts_of_a_network_add_up_to_it():
    """Two rings and a bridge hang from a third ring, with a ring that serves nothing."""
    rings = "sab", "bcd", "efg", "axy"
    ends = [(ring[at - 1], ring[at]) for ring in rings for at in range(3)] + [("d", "e")]
    nodes = [
        Node(name, source=name == "s", demand=float(name in "abcdefg")) for name in "sabcdefgxy"
    ]
    links = [Link(a + b, a, b, 1 + at % 4) for at, (a, b) in enumerate(ends)]
    network = Network(nodes, links, Costs(congestion=0.3))
    arcs, best = build_arcs(network, lambda: None), solve(network)
    held = np.append(arcs.recipes.held_by(best.design.choices)[arcs.origin], True)
    trees = [decode(part.arcs, held[part.members]) for part in biconnected.split(arcs)]
    assert [tree.valid for tree in trees] == [True] * 4
    assert sum(tree.cost for tree in trees) == pytest.approx(optimum(network))


def with_own_transport_rates(network):
    nodes = [replace(node, transport=0.2 * (at % 3)) for at, node in enumerate(network.nodes)]
    return replace(network, nodes=nodes)


MEDIUM = {
    "town": lambda: towns.town(4, 1),
    "sources and existing pipes": lambda: towns.town(4, 2, sources=2, existing=0.2, own_rates=0.3),
    "one-way services": lambda: towns.town(3, 3, services=3, one_way=True),
    "two-way services": lambda: towns.town(3, 4, services=2),
    "own transport rates": lambda: with_own_transport_rates(towns.town(4, 5)),
    "unit demands": lambda: towns.capacitated(24, 4, 1),
    "two sources, two types": lambda: towns.capacitated(22, 12, 2, most=5, sources=2, types=True),
    "junctions": lambda: towns.capacitated(30, 5, 3, junctions=0.3),
}


@pytest.mark.parametrize("case", MEDIUM)
def test_no_bound_of_the_relaxations_or_the_master_is_above_the_others_design(monkeypatch, case):
    network = MEDIUM[case]()
    monkeypatch.setattr(choice, "_FEWEST_NODES", 0)
    monkeypatch.setattr(choice, "_FEWEST_NODES_IF_TIGHT", 0)
    ours = solve(network, max_iterations=150)
    monkeypatch.setattr(pipeline, "is_worth_relaxing", lambda tree: False)
    theirs = solve(network, max_iterations=25)
    assert ours.lower_bound <= theirs.cost.total * (1 + 1e-9)
    assert theirs.lower_bound <= ours.cost.total * (1 + 1e-6)
    assert ours.gap < 0.01


@pytest.mark.parametrize("network", [towns.town(6, 1), towns.capacitated(60, 30, 3, most=9)])
def test_a_relaxation_takes_the_same_course_every_time(compiled, network):
    first, second = (solve(network, max_iterations=60) for _ in range(2))
    assert (first.lower_bound, first.iterations) == (second.lower_bound, second.iterations)
    assert first.design == second.design
