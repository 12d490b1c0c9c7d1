"""Who compiles the kernels, when numba's cache is cold."""

import os
import threading
from dataclasses import replace
from unittest.mock import Mock

import pytest

from netdesigner import Diversity, load, solve
from netdesigner.editing.generators import geometric
from netdesigner.solver import kernels
from tests.engineering.projects import heat_town
from tests.support import DATA


@pytest.fixture
def compiler(compiled, monkeypatch, tmp_path):
    """A cold cache, and a stand-in for starting a process that never ends."""
    start = Mock(return_value=Mock(poll=lambda: None))
    for name, value in {"_compiled": {}, "_loader": None, "_compiler": None}.items():
        monkeypatch.setattr(kernels, name, value)
    monkeypatch.setattr(kernels, "_stamp", lambda: tmp_path / "stamp")
    monkeypatch.setattr(kernels.subprocess, "Popen", start)
    return start


def test_a_solve_goes_ahead_while_one_other_process_compiles(compiler):
    result = solve(load(DATA / "n50-light.netdesign"))
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(4900.87204))
    assert (compiler.call_count, kernels.ready()) == (1, False)


def test_a_small_network_is_proved_under_diversity_while_they_compile(compiler):
    network = replace(geometric(12), diversity=Diversity(coincidence=0.2))
    result = solve(network)
    assert (result.status, kernels.ready()) == ("optimal", False)
    assert result.cost.total == pytest.approx(solve(network, method="oa").cost.total)


def test_a_project_has_a_design_while_they_compile(compiler):
    stop = threading.Event()
    result = solve(heat_town(), stop=stop, progress=lambda point: point.upper and stop.set())
    assert (result.check.holds, kernels.ready()) == (True, False)


def test_a_live_claim_is_respected_and_a_dead_one_is_not(compiler):
    kernels._claim().touch()
    kernels.warm_up()
    assert compiler.call_count == 0
    os.utime(kernels._claim(), (0, 0))
    kernels.warm_up()
    assert compiler.call_count == 1


def test_a_lost_cache_is_filled_by_another_process(compiler, monkeypatch, tmp_path):
    monkeypatch.setattr("numba.config.CACHE_DIR", str(tmp_path / "empty"))
    kernels._stamp().touch()
    assert not kernels.wait(lambda: None, even_to_compile=False)
    kernels.warm_up()
    assert (compiler.call_count, kernels._stamp().exists()) == (1, False)
    assert list(tmp_path.rglob("*.nbc")) == []


def test_a_cache_that_is_whole_needs_no_other_process(compiler):
    kernels._stamp().touch()
    assert kernels.wait(lambda: None, even_to_compile=False)
    assert compiler.call_count == 0
