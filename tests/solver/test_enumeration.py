"""Every method against enumeration: the same optimum, and no bound above it on the way."""

import random
from dataclasses import replace
from unittest.mock import Mock

import pytest

from netdesigner import solve
from netdesigner.solver import preparation
from netdesigner.solver.bounds import dreyfus_wagner
from netdesigner.solver.methods import branch_and_cut
from tests.enumeration import least_overload, optimum, random_network
from tests.solver.checks import assert_solved, remove_help
from tests.support import FORMS, share_for


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize("real", [False, True], ids=["one source", "all fields"])
def test_the_method_agrees_with_enumeration(form, real):
    for seed in range(share_for(form, 120)):
        assert_solved(random_network(seed, real), **form)


@pytest.mark.parametrize("form", FORMS[:3], ids=str)
def test_the_search_is_right_without_help_from_heuristics_or_dual_ascent(form, monkeypatch):
    remove_help(monkeypatch)
    for seed in range(200, 200 + share_for(form, 120)):
        assert_solved(random_network(seed, real=seed % 2), **form)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_cost_factors_agree_with_enumeration(form):
    changed = 0
    for seed in range(900, 930):
        plain, chance = random_network(seed, real=True), random.Random(seed)
        links = [replace(link, cost_factor=chance.choice([0, 0.5, 1, 4])) for link in plain.links]
        assert_solved(network := replace(plain, links=links), **form)
        changed += optimum(network) != optimum(plain)
    assert changed > 10


@pytest.mark.parametrize("helped", [True, False])
def test_first_order_rounds_give_true_bounds(monkeypatch, compiled, helped):
    if not helped:
        remove_help(monkeypatch)
    monkeypatch.setattr(preparation.Prepared, "first_order", True)
    for seed in range(400, 500):
        assert_solved(random_network(seed, real=seed % 2))


def test_the_subset_recursion_gives_true_bounds(monkeypatch):
    """Its bounds are taken as it hands them over, before the tracker clips them to a design."""
    bounds, ratios = [], []

    def watched(prepared):
        prove = prepared.tracker.prove

        def record(bound):
            bounds.append(bound)
            prove(bound)

        # The tracker also calls its own `prove`, with bounds that are not the recursion's.
        tracker = Mock(wraps=prepared.tracker, prove=record)
        bound_by_subsets(replace(prepared, tracker=tracker))

    remove_help(monkeypatch)
    bound_by_subsets = branch_and_cut.bound_by_subsets
    monkeypatch.setattr(branch_and_cut, "bound_by_subsets", watched)
    monkeypatch.setattr(dreyfus_wagner, "_FEWEST_ARCS", 0)
    for seed in range(600, 900):
        bounds.clear()
        assert_solved(network := random_network(seed, real=seed % 2))
        if best := optimum(network):
            ratios += [bound / best for bound in bounds]
    assert len(ratios) >= 80
    assert max(ratios) <= 1 + 1e-9
    assert sum(ratio > 1 - 1e-9 for ratio in ratios) > 0.8 * len(ratios)


@pytest.mark.parametrize("seed", [52, 282, 292, 673, 792, *range(2, 40)])
def test_numbers_of_very_different_sizes_in_one_network(seed):
    network = random_network(seed, real=True, wide=True)
    best = optimum(network)
    for form in FORMS:
        result = solve(network, **form)
        assert result.status == ("infeasible" if best is None else "optimal")
        if best is not None:
            assert result.cost.total == pytest.approx(best, rel=1e-4)
            assert result.lower_bound <= best * (1 + 1e-7)


def test_the_smallest_overload_agrees_with_enumeration():
    checked = 0
    for seed in range(600):
        network = random_network(seed, real=True)
        reasons = solve(network, max_iterations=50).reasons
        if reasons and "smallest overload" in reasons[0]:
            stated = float(reasons[0].split(" is ")[-1].split()[0])
            assert stated == pytest.approx(least_overload(network), rel=1e-5)
            checked += 1
    assert checked >= 5
