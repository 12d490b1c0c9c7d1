"""Recorded rounds are true, and holding a solve changes nothing but when it ends."""

import itertools
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache

import numpy as np
import pytest

import netdesigner
from netdesigner.model.base.bundled import resource
from netdesigner.model.base.errors import InvalidDesign
from netdesigner.model.design import Choice
from netdesigner.model.pricing import price
from netdesigner.solver.options import Options
from netdesigner.solver.replay import recorder
from netdesigner.solver.replay.pacer import Pacer
from netdesigner.solver.solve import solve_with
from tests.enumeration import random_network
from tests.rule_enumeration import ruled_network
from tests.towns import town

FORMS = [
    Options(method="gbd", textbook=True),
    Options(method="oa", textbook=True),
    Options(method="gbd"),
    Options(method="oa"),
    Options(),
]
each_form = pytest.mark.parametrize("options", FORMS, ids=lambda o: f"{o.method}-{o.textbook}")


@pytest.fixture(scope="module")
def lesson():
    return netdesigner.load(resource("examples", "9-teaching.netdesign"))


def recorded(network, options, **more):
    rounds = []
    return solve_with(network, options, keep_round=rounds.append, **more), rounds


def gist(one):
    cuts = [(cut.family, cut.columns.tolist(), cut.values.tolist(), cut.least) for cut in one.cuts]
    point = one.proposal and one.proposal.point.tolist()
    return one.number, one.stage, one.bounds._replace(seconds=0), point, cuts


def until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.002)


def designs(network):
    """Every valid design that builds nothing idle, by trying every way to feed every node."""
    fed = [node for node in network.nodes if not node.source]
    options = [
        [None]
        + [
            Choice(link.id, start, end, kind)
            for link in network.links
            for start, end in [(link.start, link.end), (link.end, link.start)][: 2 - link.directed]
            for kind in network.allowed_types(link)
            if end == node.id != start and link.status != "forbidden"
        ]
        for node in fed
    ]
    for at, node in enumerate(fed):
        if node.must_be_fed:
            options[at] = options[at][1:]
    if np.prod([len(some) for some in options]) > 20_000:
        return
    for choices in itertools.product(*options):
        try:
            design = price(network, filter(None, choices))
        except InvalidDesign:
            continue
        if all(link.flow or network.link(link.id).status == "required" for link in design.links):
            yield design


def choice_of(network, way):
    link, kinds = network.links[way.link], network.link_types
    ends = (link.end, link.start) if way.turned else (link.start, link.end)
    return Choice(link.id, *ends, kinds[way.link_type].id if kinds else None)


def values_at(network, program, design):
    """The master's variables at a design, from their stated meaning. None if it has no such x."""
    built, settled = set(design.choices), set(program.settled)
    values, covered = np.zeros(len(program.variables)), set(settled)
    for column, (symbol, ways, node, rate) in enumerate(program.variables):
        chain, name = [choice_of(network, way) for way in ways], None
        if node is not None:
            name = network.nodes[node].id
        if chain:
            on = built.issuperset(chain)
            load = design.by_id[chain[0].id].flow if on else 0
            covered.update(chain * on)
        elif name is None:  # The root's arc to the stand-in, or to a source with nothing to feed.
            on, load = True, sum((design.supplied[s] for s in design.source_costs or ()), 0)
        elif network.node(name).source:
            on = name in design.supplied or design.source_costs is None
            on |= not (network.node(name).opening_cost or network.node(name).supply_cost)
            load = design.supplied.get(name, 0) - sum(
                flow for choice, flow in program.settled.items() if choice.start == name
            )
        else:
            on = (name in design.feeder) != (symbol == "u")
            load = np.nan
        if symbol == "t" and name is not None:
            path = design.path_to(name)
            lengths = (network.terms(network.link(link.id), link.type).transport for link in path)
            values[column] = rate * sum(lengths)
        elif symbol == "z":
            values[column] = (
                on if name is None or network.node(name).source else name in design.feeder
            )
        elif symbol in "xugξ":
            values[column] = {"g": load, "ξ": rate * load**program.exponent}.get(symbol, on)
    for column, variable in enumerate(program.variables):
        if variable[:3] == ("t", (), None):
            values[column] = design.cost.total - program.settled_cost - program.prices @ values
    return values if covered == built else None


@cache
def listed_designs(network):
    return list(designs(network))


def check_cuts(network, options):
    """Returns how many pairs of a cut and a design it has tried."""
    result, rounds = recorded(network, options)
    every, tried = listed_designs(network), 0
    for program in {one.proposal.program for one in rounds if one.proposal}:
        points = [values_at(network, program, design) for design in every]
        # Outside the textbook forms, a master holds only the designs that could be the cheapest.
        ceiling = 1000 * result.cost.total if result.cost else np.inf
        if options.textbook:
            missing = [d for d, point in zip(every, points, strict=True) if point is None]
            assert all(design.cost.total > ceiling for design in missing)
        own = [one for one in rounds if one.proposal and one.proposal.program is program]
        for cut in (cut for one in own for cut in one.cuts):
            assert cut.violation > 0
            # These use the most that a link can carry in a design no dearer than the best so far.
            budget = own[0].bounds.upper if cut.family in ("structure", "load") else None
            for design, point in zip(every, points, strict=True):
                if point is None or design.cost.total > (budget or np.inf):
                    continue
                terms = cut.values * point[cut.columns]
                if cut.family == "exclusion" and terms.sum() < cut.least:
                    assert design.cost.total >= result.cost.total * (1 - 1e-9)
                elif not np.isnan(terms).any():
                    assert terms.sum() >= cut.least - 1e-6 * (abs(cut.least) + np.abs(terms).sum())
                    tried += 1
    return tried


@each_form
def test_each_cut_of_the_example_holds_at_every_design_and_cuts_off_its_point(lesson, options):
    assert check_cuts(lesson, options) > 500


@each_form
def test_each_cut_of_seeded_networks_holds_too(options):
    networks = [
        random_network(seed, real=seed % 2) for seed in range(14 if options.textbook else 24)
    ]
    networks += map(ruled_network, range(4 if options.textbook else 12))
    assert sum(check_cuts(network, options) for network in networks) > 100


@each_form
def test_a_round_states_the_masters_value_and_the_true_cost(lesson, options):
    result, rounds = recorded(lesson, options)
    assert [one.number for one in rounds] == list(range(1, len(rounds) + 1))
    assert rounds[-1].bounds.lower == rounds[-1].bounds.upper == result.cost.total
    lower = 0
    for one in rounds:
        before, lower = lower, one.bounds.lower
        if (proposal := one.proposal) is not None:
            assert max(before, min(proposal.value, one.bounds.upper)) == pytest.approx(lower)
        if proposal is not None and proposal.cost is not None:
            built = [
                choice_of(lesson, way)
                for variable, value in zip(proposal.program.variables, proposal.point, strict=True)
                for way in variable.ways
                if variable.symbol == "x" and value > 0.5
            ]
            assert price(
                lesson, built + list(proposal.program.settled)
            ).cost.total == pytest.approx(proposal.cost)


def test_the_example_shows_the_difference_within_thirty_rounds(lesson):
    (gbd, gbd_rounds), (oa, oa_rounds) = (recorded(lesson, options) for options in FORMS[:2])
    assert gbd.status == oa.status == "optimal"
    assert (len(gbd_rounds), len(oa_rounds)) == (gbd.iterations, oa.iterations)
    assert 2 * oa.iterations < gbd.iterations <= 30


@each_form
def test_stepping_gives_the_same_rounds_and_result_as_running(lesson, options):
    result, rounds = recorded(lesson, options)
    unrecorded = solve_with(lesson, options)
    pacer, stepped = Pacer(), []
    pacer.step()
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve_with, lesson, options, pacer=pacer, keep_round=stepped.append)
        for count in itertools.count(1):
            until(lambda count=count: solving.done() or (len(stepped) >= count and pacer.holding))
            if solving.done():
                break
            assert len(stepped) == count
            pacer.step()
    assert count >= len(rounds) - 1
    assert list(map(gist, stepped)) == list(map(gist, rounds))
    for other in (solving.result(), unrecorded):
        assert (other.links, other.iterations) == (result.links, result.iterations)
        assert (other.status, other.lower_bound) == (result.status, result.lower_bound)


@pytest.mark.parametrize("options", [FORMS[1], FORMS[-1]], ids=["between masters", "inside SCIP"])
def test_paused_time_counts_against_no_limit(lesson, options):
    solve_with(lesson, options)  # Loads what a first solve loads.
    pacer, rounds = Pacer(), []
    pacer.step(), pacer.step()
    limited = Options(method=options.method, textbook=options.textbook, time_limit=2)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve_with, lesson, limited, pacer=pacer, keep_round=rounds.append)
        until(lambda: pacer.held_seconds > 2.3)
        assert len(rounds) == 2
        pacer.resume()
    assert solving.result().status == "optimal"
    assert solving.result().history[-1].seconds < 2


def test_a_pace_holds_each_round(lesson):
    began = time.perf_counter()
    _, rounds = recorded(lesson, FORMS[1], pacer=Pacer(10))
    assert time.perf_counter() - began >= (len(rounds) - 1) / 10


@pytest.mark.parametrize("size", ["small", "too large to record"])
def test_a_paused_solve_can_be_stopped(lesson, size):
    network = lesson if size == "small" else town(6)
    pacer, stop = Pacer(), threading.Event()
    pacer.step()
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(recorded, network, Options(), pacer=pacer, stop=stop)
        until(lambda: pacer.holding)
        stop.set()
    result, rounds = solving.result()
    assert (result.status, result.stopped_by, result.iterations) == ("feasible", "user", 1)
    assert bool(rounds) == (size == "small")


@pytest.mark.parametrize(("limit", "value"), [("MOST_ROUNDS", 4), ("_MOST_NUMBERS", 200)])
def test_a_full_recording_says_so_and_the_solve_goes_on(lesson, monkeypatch, limit, value):
    monkeypatch.setattr(recorder, limit, value)
    result, rounds = recorded(lesson, FORMS[0])
    assert result.status == "optimal"
    assert len(rounds) <= 4 < result.iterations
    assert [one.last_kept for one in rounds] == [False] * (len(rounds) - 1) + [True]
