import numpy as np
import pytest

from netdesigner import load
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.steps import common_step, cost_step
from tests.support import DATA


@pytest.mark.parametrize(
    ("values", "step"),
    [([4, 0, 6], 2), ([0.1 * 3, 0.45], 0.15), ([2e6, 3e6], 1e6), ([1, np.pi], 0), ([0], 0)],
)
def test_the_common_step(values, step):
    assert common_step(np.array(values, float)) == pytest.approx(step)


@pytest.mark.parametrize(("exponent", "step"), [(2, 0.1), (1, 0.1), (2.5, 0)])
def test_costs_have_a_step_only_under_a_whole_exponent(exponent, step):
    network = load(DATA / "grid12.netdesign").with_costs(congestion=0.3, exponent=exponent)
    assert cost_step(build_arcs(network, lambda: None)) == pytest.approx(step)
