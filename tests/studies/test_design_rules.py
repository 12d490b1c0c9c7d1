"""The studies under the design rules."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from netdesigner import demand_growth, solve, sweep
from tests.ruled import hamlet


def test_a_sweep_agrees_with_solves_along_it():
    study = sweep(hamlet(), 0, 8, parameter="transport")
    assert len(study.pieces) > 1
    for rate in (0.1, 2, 3.3, 7.9):
        best = solve(hamlet().with_costs(transport=rate))
        assert study.result_at(rate).cost.total == pytest.approx(best.cost.total)
        assert study.result_at(rate).unserved == best.unserved


def test_growth_finds_where_the_drop_limit_is_passed():
    with ThreadPoolExecutor(1) as pool:
        study = demand_growth(hamlet(), [1, 2], executor=pool)
    assert study.overload.multiplier == pytest.approx(8 / 7)
    # At twice the demand B is thick too, the source gives 6 and the hut would bring 2.
    assert [(level.overloaded, level.best) for level in study.levels] == [(False, 22.5), (True, 29)]
