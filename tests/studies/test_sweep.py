import json
import threading
from dataclasses import replace
from itertools import pairwise

import pytest
from pytest import approx

from netdesigner import InputError, Link, LinkType, Network, Node, sweep
from netdesigner.model.cost import Cost
from netdesigner.studies.lines import RATES, Line, envelope
from netdesigner.studies.wording import sweep_notes
from tests.enumeration import optimum, random_network
from tests.studies.networks import grid12, offers, triangle


def lines(study):
    return [(piece.intercept, piece.slope) for piece in study.pieces]


def edges(study):
    return [study.pieces[0].start, *(piece.end for piece in study.pieces)]


def test_grid12_has_four_pieces_found_in_two_solves_each():
    seen = []
    study = sweep(grid12(), 0.001, 0.9, progress=seen.append)
    assert lines(study) == [(22, 35), (23, 19), (24, 11), (26, 8)]
    assert edges(study) == [0.001, 1 / 16, 1 / 8, 2 / 3, 0.9]
    assert (study.status, study.stopped_by) == ("optimal", "gap")
    between = [now.status for now in seen if now.solving is None]
    assert between == ["feasible"] * (study.solves - 1) + ["optimal"]
    assert study.solves <= 8
    assert sweep_notes(seen[0])[0].startswith("Solve 1, at e = 0.001")
    result = study.result_at(0.1)
    assert (result.status, result.cost.total, result.gap) == ("optimal", approx(24.9), 0)


@pytest.mark.parametrize("parameter", RATES)
@pytest.mark.parametrize("seed", range(30))
def test_the_pieces_agree_with_enumeration(seed, parameter):
    network = random_network(seed, real=seed % 2 == 0, wide=seed % 5 == 0)
    top = 20 * (getattr(network.costs, parameter) or 1)
    study = sweep(network, 0 if seed % 3 else top / 100, top, parameter=parameter)
    if optimum(network) is None:
        assert (study.status, study.pieces, study.solves) == ("infeasible", (), 1)
        return
    assert study.status == "optimal"
    # The optimum is concave, so a line that meets it at both ends meets it all the way.
    for piece in study.pieces:
        assert piece.start < piece.end
        for value in (piece.start, piece.end):
            best = optimum(network.with_costs(**{parameter: value}))
            assert piece.total_at(value) == approx(best, rel=1e-8, abs=0)
        priced = study.result_at(piece.middle).cost
        assert priced.total == approx(study.cost_of(piece, piece.middle).total, rel=1e-12)
    assert all(a.end == b.start and a.slope > b.slope for a, b in pairwise(study.pieces))


@pytest.mark.parametrize(
    ("given", "start", "end", "expected"),
    [
        pytest.param([(1, 3), (2, 2), (3, 1)], 0, 2, [(1, 3), (3, 1)], id="three meet in a point"),
        pytest.param([(1, 3), (3, 1)], 1, 2, [(3, 1)], id="breakpoint at the start"),
        pytest.param([(1, 3), (3, 1)], 0, 1, [(1, 3)], id="breakpoint at the end"),
        pytest.param([(2, 4), (2, 1)], 0, 1, [(2, 1)], id="tie at zero"),
        pytest.param([(0, 4), (0, 1)], 0, 1, [(0, 1)], id="free at zero"),
        pytest.param([(2, 1), (2, 1)], 0, 1, [(2, 1)], id="two with one line"),
        pytest.param([(2, 1), (3, 1)], 0, 1, [(2, 1)], id="parallel"),
    ],
)
def test_a_design_that_is_optimal_at_only_a_point_makes_no_piece(given, start, end, expected):
    for order in (given, given[::-1]):
        study = sweep(offers(*order), start, end)
        assert (lines(study), study.status) == (expected, "optimal")
        known = [Line(Cost(intercept), slope, ()) for intercept, slope in order]
        assert [(c.intercept, c.slope) for *_, c in envelope(known, start, end)] == expected


def test_rounding_makes_no_sliver():
    known = [
        Line(Cost(a), b, ()) for a, b in ((0.1, 0.3), (0.2, 0.2), (0.1 + 0.2, 0.1), (0.3, 0.1))
    ]
    assert [piece[:2] for piece in envelope(known, 0, 2)] == [(0, approx(1)), (approx(1), 2)]


def test_tiny_rates_keep_their_digits():
    study = sweep(offers((1, 3e6), (7.2, 2e6)), 0, 1e-5)
    assert edges(study) == approx([0, 6.2e-6, 1e-5], rel=1e-12)


def test_own_rates_are_not_swept():
    network = triangle()
    links = [replace(network.links[0], congestion=1e9), *network.links[1:]]
    study = sweep(replace(network, links=links), 0, 1)
    assert lines(study) == [(3, 5)]
    assert "their own congestion rate" in sweep_notes(study)[1]
    typed = replace(network, link_types=[LinkType("t", congestion=1)])
    assert lines(sweep(typed, 0, 9)) == [(5, 0)]


def test_a_network_without_demand_has_one_free_piece():
    network = Network([Node("s", source=True), Node("a")], [Link("L", "s", "a", 1)])
    study = sweep(network, 0, 1)
    assert (lines(study), study.status) == ([(0, 0)], "optimal")


def test_an_infeasible_network_gives_its_reasons():
    study = sweep(triangle(supply=1), 0, 1)
    assert (study.status, study.to_dict()["pieces"]) == ("infeasible", [])
    assert study.to_dict()["reasons"]
    with pytest.raises(InputError, match="no design"):
        study.result_at(0.5)


@pytest.mark.parametrize("solves", [1, 2, 3, 5])
def test_a_stop_keeps_the_pieces_and_claims_no_more_than_is_proved(solves):
    stop = threading.Event()
    network = offers((1, 20), (2, 12), (4, 6), (7, 2), (11, 0.5))
    exact = sweep(network, 0, 4)
    study = sweep(
        network, 0, 4, stop=stop, progress=lambda now: now.solves == solves and stop.set()
    )
    assert (study.status, study.stopped_by, study.solves) == ("feasible", "user", solves)
    assert (edges(study)[0], edges(study)[-1]) == (0, 4)
    for value in (step / 20 for step in range(81)):
        result, best = study.result_at(value), exact.result_at(value).cost.total
        assert result.lower_bound <= best * (1 + 1e-12) <= result.cost.total * (1 + 1e-9)
        assert result.status == "feasible" or result.cost.total == approx(best)


def test_a_solve_at_its_limit_leaves_its_pieces_unproved(monkeypatch):
    from netdesigner.studies import sweep as module

    solve = module.solve

    def limited(network, **options):
        result = solve(network, **options)
        if network.costs.congestion < 1:
            return result
        return replace(result, status="feasible", stopped_by="time_limit", lower_bound=0)

    monkeypatch.setattr(module, "solve", limited)
    study = sweep(triangle(), 0, 1)
    assert [piece.proved for piece in study.pieces] == [True, False]
    last = study.to_dict()["pieces"][1]["result"]
    assert (last["status"], last["stopped_by"]) == ("feasible", "time_limit")
    assert last["lower_bound"] == approx(2 + 5 / 3)


def test_no_time_gives_no_design():
    study = sweep(grid12(), 0, 1, time_limit=0)
    assert (study.status, study.stopped_by) == ("unknown", "time_limit")
    json.dumps(study.to_dict(), allow_nan=False)


def test_only_the_swept_rate_may_change_without_making_it_stale():
    study = sweep(triangle(), 0, 1)
    assert study.belongs_to(triangle().with_costs(congestion=7))
    assert not study.belongs_to(triangle().with_costs(install=7))


@pytest.mark.parametrize(
    ("start", "end", "message"),
    [
        (1, 1, "range is empty"),
        (2, 1, "range is reversed"),
        (-1, 1, "must not be negative"),
        (0, float("inf"), "finite"),
        (float("nan"), 1, "finite"),
        (0, 1e308, "too large"),
    ],
)
def test_a_bad_range_is_refused(start, end, message):
    with pytest.raises(InputError, match=message):
        sweep(triangle(), start, end)
