"""Limits, stopping, starts, and what a result says."""

import json
import threading
from dataclasses import replace

import pytest

from netdesigner import Costs, InputError, Link, Network, Node, load, solve
from netdesigner.editing.generators import geometric
from netdesigner.model.pricing import price
from netdesigner.solver import kernels
from tests.support import DATA, FORMS


@pytest.fixture(scope="module")
def grid():
    return load(DATA / "grid12.netdesign").with_costs(congestion=0.9)


@pytest.fixture(scope="module")
def heavy():
    return load(DATA / "n50-heavy.netdesign")


def school(**costs):
    nodes = [Node("plant", 0, 0, source=True), Node("school", 3, 4, demand=2)]
    return Network(nodes, [Link("L1", "school", "plant", 5)], Costs(congestion=0.1, **costs))


def test_the_result_is_laid_out_as_documented():
    record = json.loads(json.dumps(solve(school(), method="oa").to_dict(), allow_nan=False))
    assert record["cost"] == {"total": 15.4, "install": 5, "transport": 10, "congestion": 0.4}
    assert record["links"] == [{"id": "L1", "from": "plant", "to": "school", "flow": 2}]
    assert [record[key] for key in ("status", "stopped_by", "method", "lower_bound", "gap")] == [
        "optimal", "gap", "oa", 15.4, 0,
    ]  # fmt: skip


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_no_demand_gives_the_empty_design(form):
    result = solve(Network([Node("a", source=True), Node("b")], [Link("L", "a", "b", 1)]), **form)
    assert (result.status, result.links, result.cost.total, result.gap) == ("optimal", (), 0, 0)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_a_stop_keeps_the_best_design_and_a_true_bound(grid, form):
    stop, designs = threading.Event(), []

    def watch(progress):
        designs.extend([progress.design] if progress.design else [])
        if progress.iteration >= 1:
            stop.set()

    result = solve(grid, progress=watch, stop=stop, **form)
    assert (result.status, result.stopped_by) == ("feasible", "user")
    assert result.design == designs[-1]
    assert result.lower_bound <= 33.2 <= result.cost.total + 1e-9
    assert not [t for t in threading.enumerate() if t.name.startswith("netdesigner-watch")]


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_the_iteration_limit_holds(grid, form):
    result = solve(grid, max_iterations=1, **form)
    assert (result.stopped_by, result.iterations) == ("iteration_limit", 1)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_no_time_gives_no_design_and_no_infinity(heavy, form):
    result = solve(heavy, time_limit=0, **form)
    assert (result.status, result.stopped_by, result.cost) == ("unknown", "time_limit", None)
    json.dumps(result.to_dict(), allow_nan=False)


def test_a_time_limit_inside_scip_is_named():
    result = solve(geometric(150, heavy=True), method="gbd", textbook=True, time_limit=0.5)
    assert result.stopped_by == "time_limit"


def test_a_loose_gap_ends_sooner(heavy):
    loose, tight = solve(heavy, gap=0.05), solve(heavy)
    assert loose.status == "optimal"
    assert 1e-4 < loose.gap <= 0.05
    assert loose.iterations < tight.iterations


def test_the_same_seed_takes_the_same_course(compiled):
    network = geometric(70, seed=3, heavy=True)
    courses = [
        (r.cost.total, r.iterations, r.lower_bound, r.design)
        for r in (solve(network, gap=0.005, seed=5) for _ in range(3))
    ]
    assert courses[0] == courses[1] == courses[2]


def test_a_large_solve_takes_the_same_course_before_and_after_numba_loads(compiled, monkeypatch):
    network = geometric(600, seed=1)
    loaded = solve(network, max_iterations=2)
    answers = iter([False])
    monkeypatch.setattr(kernels, "ready", lambda: next(answers, True))
    monkeypatch.setattr(kernels, "wait", lambda *_, **__: next(answers, True) or True)
    fresh = solve(network, max_iterations=2)
    assert [point[2:] for point in fresh.history] == [point[2:] for point in loaded.history]


def test_interpreted_and_compiled_kernels_take_the_same_course(compiled, monkeypatch):
    network = load(DATA / "grid12.netdesign").with_costs(congestion=0.5)
    fast = solve(network)
    monkeypatch.setattr(kernels, "run", lambda kernel, *arguments: kernel(*arguments))
    slow = solve(network)
    assert (slow.design, slow.iterations) == (fast.design, fast.iterations)


def test_a_start_is_the_first_design(heavy):
    best, seen = solve(heavy), []
    solve(heavy, start=best, max_iterations=1, progress=seen.append)
    assert seen[0].design.cost.total == pytest.approx(best.cost.total)


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_a_second_solve_goes_on_from_the_design_and_the_bound(heavy, form):
    first, seen = solve(heavy, max_iterations=12), []
    second = solve(heavy, start=first, time_limit=0.2, progress=seen.append, **form)
    assert first.status == "feasible"
    assert min(point.lower for point in seen) >= first.lower_bound
    assert max(point.upper for point in seen) <= first.cost.total
    assert second.gap <= first.gap


def test_a_bound_does_not_carry_over_to_an_edited_network(grid):
    cheaper = grid.with_costs(congestion=0.1)
    assert solve(cheaper, start=solve(grid)).cost.total == pytest.approx(24.9)
    assert solve(cheaper, start=solve(grid), time_limit=0).lower_bound == 0


def test_a_proved_result_needs_no_further_work(heavy):
    again = solve(heavy, start=solve(heavy, gap=0.02), gap=0.02)
    assert (again.status, again.iterations) == ("optimal", 0)


def test_a_start_from_before_an_edit_is_repaired(heavy):
    best = solve(heavy)
    edited = replace(heavy, links=[link for link in heavy.links if link.id != best.links[-1].id])
    result = solve(edited, start=[best.design], max_iterations=1)
    price(edited, result.design.choices)
    assert len(set(result.design.choices) & set(best.design.choices)) > 0.8 * len(best.links)
    assert not best.belongs_to(edited)


def test_an_error_in_the_callback_reaches_the_caller(heavy):
    def fail(progress):
        if progress.iteration > 3:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(heavy, progress=fail)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "simplex"}, "must be one of"),
        ({"gap": -1}, "must not be negative"),
        ({"gap": 5}, "share under 1"),
        ({"time_limit": float("nan")}, "finite"),
        ({"max_iterations": 0}, "at least 1"),
        ({"max_iterations": 2.5}, "whole number"),
        ({"start": ["L1"]}, "result or a design"),
    ],
)
def test_a_bad_option_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        solve(school(), **options)


def test_a_network_without_a_source_is_refused():
    with pytest.raises(InputError, match="no source"):
        solve(Network([Node("a", demand=1)]))


def test_costs_that_would_overflow_are_refused():
    with pytest.raises(InputError, match="too large"):
        solve(school(exponent=5000))
