import sys

import pyscipopt
import pytest

from netdesigner import InputError, load, solve
from netdesigner.solver.errors import NumericalTrouble
from netdesigner.solver.mip import scip_library
from netdesigner.solver.mip.scip import Scip
from tests.support import DATA
from tests.towns import capacitated


@pytest.fixture
def grid():
    return load(DATA / "grid12.netdesign").with_costs(congestion=0.9)


@pytest.mark.skipif(sys.platform != "linux", reason="known to hold only on Linux")
def test_the_library_is_found_so_that_a_stop_reaches_a_running_lp():
    assert scip_library._library().SCIPinterruptLP
    assert scip_library._interface(pyscipopt.LP()) is not None


@pytest.mark.parametrize("network", [load(DATA / "n50-heavy.netdesign"), capacitated(40, 6)])
def test_the_search_takes_the_same_course_without_the_library(monkeypatch, compiled, network):
    direct = solve(network)
    monkeypatch.setattr(scip_library, "_library", lambda: None)
    wrapped = solve(network)
    assert (wrapped.iterations, wrapped.design) == (direct.iterations, direct.design)


def fail(monkeypatch, times):
    failures, optimize = iter(range(times)), Scip.optimize

    def flaky(self, *arguments):
        if next(failures, None) is not None:
            raise NumericalTrouble
        return optimize(self, *arguments)

    monkeypatch.setattr(Scip, "optimize", flaky)


def test_a_failed_lp_starts_the_method_again(grid, monkeypatch):
    fail(monkeypatch, 2)
    result = solve(grid)
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(33.2))


def test_lps_that_keep_failing_get_a_message(grid, monkeypatch):
    fail(monkeypatch, 99)
    with pytest.raises(InputError, match="orders of magnitude"):
        solve(grid)
