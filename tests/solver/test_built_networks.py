"""Built types, candidate sites, types by use and the ban on widening, against enumeration."""

import itertools
import math
import random
import runpy
from collections import Counter
from dataclasses import replace
from functools import cache

import pytest

from netdesigner import Costs, Limits, Link, LinkType, Network, Node, solve
from netdesigner.model.base.errors import Fault
from netdesigner.model.network import network_to_record
from netdesigner.solver.mip.lp_file import write_lp
from tests.design_flows import design_flow
from tests.solver.checks import assert_finds, remove_help
from tests.solver.test_lp_file import optima
from tests.solver.test_relaxations import force, remove_heuristics
from tests.support import FORMS, SHARED, needs_shared, share_for


@pytest.fixture(autouse=True)
def unexplained(monkeypatch):
    monkeypatch.setattr(
        "netdesigner.solver.infeasibility.explanation.explain", lambda *_: [Fault("None.")]
    )


@cache
def built_network(seed):
    rng = random.Random(seed)
    count, sites = rng.randint(4, 6), rng.choice([1, 1, 2, 2, 3])

    def maybe(chance, value, otherwise=None):
        return value if rng.random() < chance else otherwise

    nodes = [
        Node(
            f"n{at}",
            source=True,
            candidate=rng.random() < 0.75,
            opening_cost=maybe(0.8, rng.uniform(2, 40), 0),
            supply=maybe(0.15, rng.uniform(2, 9)),
        )
        if at < sites
        else Node(f"n{at}", demand=maybe(0.85, rng.uniform(1, 4), 0), revenue=maybe(0.15, 12))
        for at in range(count + (sites > 1))
    ]
    # A thicker type is not always dearer, nor of less resistance.
    types = [
        LinkType(
            f"t{at}",
            install=1 + at * rng.uniform(0, 0.7),
            capacity=maybe(0.9, rng.choice([3, 4]) * (1 + at * rng.choice([1, 2]))),
            congestion=0.1 / (1 + 2 * at),
            resistance=1 / (1 + at * rng.uniform(-0.2, 3)),
            used_for=rng.choice(["any"] * 12 + ["mains", "services"]),
        )
        for at in range(3)
    ]
    order = rng.sample(range(len(nodes)), len(nodes))
    ends = [(order[rng.randrange(max(0, at - 2), at)], order[at]) for at in range(1, len(order))]
    ends += [rng.sample(order, 2) for _ in range(rng.randint(0, 3))]
    links = []
    for at, (start, end) in enumerate(ends):
        status = rng.choice(["optional"] * 16 + ["existing"] * 5 + ["required"])
        links.append(
            Link(
                f"L{at}",
                f"n{start}",
                f"n{end}",
                maybe(0.08, 0, rng.uniform(1, 9)),
                directed=rng.random() < 0.06,
                status=status,
                cost_factor=maybe(0.5, rng.choice([0.05, 0.3, 2]), 1),
                types=maybe(0.25, [each.id for each in rng.sample(types, rng.randint(1, 2))]),
                built_type=maybe(0.85 if status == "existing" else 0.03, rng.choice(types).id),
            )
        )
    costs = Costs(transport=0, congestion_per_length=True)
    limits = Limits(no_widening=rng.random() < 0.9, max_drop=maybe(0.5, rng.uniform(8, 50)))
    return Network(nodes, links, costs, link_types=types, limits=limits)


@cache
def best_cost(network):
    """The least cost of all designs, or None. It shares nothing with the package."""
    links, options = network.links, []
    for node in network.nodes:
        ways = [(link, link.start) for link in links if link.end == node.id]
        ways += [(link, link.end) for link in links if link.start == node.id and not link.directed]
        may_go_unfed = node.source or not node.demand or node.revenue is not None
        options.append([None] * may_go_unfed + ways * (node.candidate or not node.source))
    costs = (
        cost
        for ways in itertools.product(*options)
        for cost in sized_costs(
            network, {n.id: w for n, w in zip(network.nodes, ways, strict=True) if w}
        )
    )
    return min(costs, default=None)


def sized_costs(network, feeder):
    """The cost of each valid choice of types for these feeders."""
    built = {link.id for link, _ in feeder.values()}
    if any(link.status == "required" and link.id not in built for link in network.links):
        return
    paths = {}
    for name in feeder:
        path = paths[name] = [name]
        while path[-1] in feeder and len(path) <= len(feeder):
            path.append(feeder[path[-1]][1])
        if path[-1] in feeder or not network.node(path[-1]).source:
            return
    load = {
        name: design_flow(network, [network.node(k) for k, path in paths.items() if name in path])
        for name in {name for path in paths.values() for name in path}
    }
    opened = [network.node(name) for name in {path[-1] for path in paths.values()}]
    if any(load[node.id] > (node.supply or math.inf) for node in opened):
        return
    fixed = sum(node.opening_cost for node in opened)
    fixed += sum(node.revenue or 0 for node in network.nodes if node.id not in feeder)
    offers = [
        [each for each in types_of(network, link) if load[name] <= width(each)]
        for name, (link, _) in feeder.items()
    ]
    for chosen in itertools.product(*offers):
        own = dict(zip(feeder, chosen, strict=True))
        drop = {n: own[n].resistance * link.length * load[n] for n, (link, _) in feeder.items()}
        worst = max((sum(map(drop.get, path[:-1])) for path in paths.values()), default=0)
        widens = any(
            width(own[name]) > width(own[start])
            and "existing" not in (link.status, feeder[start][0].status)
            for name, (link, start) in feeder.items()
            if start in feeder
        )
        limits = network.limits
        if worst <= (limits.max_drop or math.inf) and not (widens and limits.no_widening):
            yield fixed + sum(link_cost(link, own[n], load[n]) for n, (link, _) in feeder.items())


def width(link_type):
    return link_type.capacity or math.inf


def types_of(network, link):
    ends = Counter(name for each in network.links for name in (each.start, each.end))
    serves = any(ends[name] == 1 and network.node(name).demand for name in (link.start, link.end))
    uses = "any", "services" if serves else "mains"
    return [
        each
        for each in network.link_types
        if each.id == link.built_type
        or (each.used_for in uses if link.types is None else each.id in link.types)
    ]


def link_cost(link, link_type, load):
    is_free = link.status == "existing" and link.built_type in (None, link_type.id)
    install = 0 if is_free else link_type.install * link.cost_factor
    return link.length * (install + link_type.congestion * load**2)


def networks(count):
    return map(built_network, range(count))


def with_all(network, table, **values):
    return replace(network, **{table: [replace(r, **values) for r in getattr(network, table)]})


def test_each_rule_decides_a_fair_share_of_the_outcomes():
    changed = Counter()
    for network in networks(160):
        for rule, plain in {
            "widening": network.with_limits(no_widening=False),
            "candidate": with_all(network, "nodes", candidate=False),
            "built type": with_all(network, "links", built_type=None),
            "use": with_all(network, "link_types", used_for="any"),
        }.items():
            changed[rule] += best_cost(plain) != best_cost(network)
    assert min(changed.values()) >= 8, changed


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_method_finds_the_optimum(form):
    for network in networks(12 if "textbook" in form else share_for(form, 160)):
        assert_finds(network, best_cost(network), **form)


def test_the_cuts_lose_no_design(monkeypatch):
    remove_help(monkeypatch)
    for network in networks(160):
        assert_finds(network, best_cost(network))


@pytest.mark.parametrize("name", ["commodities", "q-trees"])
def test_a_relaxation_loses_no_design(monkeypatch, compiled, name):
    uses = force(monkeypatch, name)
    remove_heuristics(monkeypatch)
    for network in networks(160):
        assert_finds(network, best_cost(network))
    assert sum(arcs.bans_widening for arcs in uses) >= 25 * (name == "commodities")


def test_the_lp_file_has_the_same_optimum(tmp_path):
    some = list(networks(40))
    paths = [tmp_path / f"{at}.lp" for at in range(len(some))]
    for network, path in zip(some, paths, strict=True):
        write_lp(network, path)
    for best, value in zip(map(best_cost, some), optima(paths), strict=True):
        assert value == (None if best is None else pytest.approx(best, rel=1e-5, abs=1e-5))


@needs_shared
def test_an_independent_checker_accepts_the_results():
    check = runpy.run_path(str(SHARED / "tools" / "check_design.py"))["check"]
    for network in networks(80):
        if (result := solve(network)).design:
            total = check(network_to_record(network), result.to_dict())
            assert total == pytest.approx(result.cost.total)
