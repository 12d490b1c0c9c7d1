"""The design rules, in every combination and by every method, against enumeration."""

import runpy
from collections import Counter

import pytest

from netdesigner import solve
from netdesigner.model.base.errors import Fault
from netdesigner.model.network import network_to_record
from netdesigner.solver import preparation
from netdesigner.solver.mip import master
from netdesigner.solver.mip.lp_file import write_lp
from tests.rule_enumeration import RULES, best_cost, best_links, ruled_network, without
from tests.solver.checks import assert_finds, remove_help
from tests.solver.test_lp_file import optima
from tests.solver.test_relaxations import force, remove_heuristics, shorten_stages
from tests.support import FORMS, SHARED, needs_shared, share_for


def networks(count):
    return map(ruled_network, range(count))


@pytest.fixture(autouse=True)
def unexplained(monkeypatch):
    monkeypatch.setattr(
        "netdesigner.solver.infeasibility.explanation.explain", lambda *_: [Fault("None.")]
    )


def test_each_rule_decides_a_fair_share_of_the_outcomes():
    changed, barred = Counter(), Counter()
    for network in networks(250):
        for rule in RULES:
            if (plain := without(network, rule)) != network:
                ours, theirs = best_links(network), best_links(plain)
                changed[rule] += ours is not None and ours != theirs
                barred[rule] += ours is None and theirs is not None
    assert min(changed[rule] for rule in RULES) >= 12, changed
    assert min(barred[rule] for rule in ("drop", "branches", "required", "crossings")) >= 4, barred


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_method_finds_the_optimum(form):
    for network in networks(share_for(form, 160)):
        assert_finds(network, best_cost(network), **form)


@pytest.mark.parametrize("first_order", [False, True])
def test_the_cuts_lose_no_design(monkeypatch, compiled, first_order):
    remove_help(monkeypatch)
    monkeypatch.setattr(preparation.Prepared, "first_order", first_order)
    monkeypatch.setattr(master, "_MOST_QUOTAS", 0)
    for network in networks(40 if first_order else 160):
        assert_finds(network, best_cost(network))


@pytest.mark.parametrize("name", ["commodities", "q-trees", "poor prices"])
def test_a_relaxation_loses_no_design(monkeypatch, compiled, name):
    uses = force(monkeypatch, name.replace("poor prices", "commodities"))
    remove_heuristics(monkeypatch)
    if name == "poor prices":
        shorten_stages(monkeypatch)
    for network in networks(120):
        assert_finds(network, best_cost(network))
    assert sum(arcs.limits_drop for arcs in uses) >= 10
    assert sum(len(arcs.quotas) > 0 for arcs in uses) >= 10


def test_a_network_whose_demand_is_all_in_dead_ends(monkeypatch, compiled):
    force(monkeypatch, "commodities")
    remove_heuristics(monkeypatch)
    assert_finds(network := ruled_network(1067), best_cost(network))


def test_the_lp_file_has_the_same_optimum(tmp_path):
    # The file is in the user's own units, and extreme ones are beyond any solver's tolerances.
    some = [network for network in networks(120) if 1 <= network.total_demand < 50]
    paths = [tmp_path / f"{at}.lp" for at in range(len(some))]
    warnings = [str(write_lp(network, path)) for network, path in zip(some, paths, strict=True)]
    assert any("quadratic constraints" in warning for warning in warnings)
    for network, warning, value in zip(some, warnings, optima(paths), strict=True):
        best = best_cost(network)
        if "lower bound" in warning:
            assert best is None or 0.8 * best <= value <= best * (1 + 1e-6)
        else:
            assert value == (None if best is None else pytest.approx(best, rel=1e-5, abs=1e-6))


@needs_shared
def test_an_independent_checker_accepts_the_results():
    check = runpy.run_path(str(SHARED / "tools" / "check_design.py"))["check"]
    for network in networks(150):
        if (result := solve(network)).design:
            total = check(network_to_record(network), result.to_dict())
            assert total == pytest.approx(result.cost.total)
