import multiprocessing
import subprocess
import sys
import threading
from concurrent.futures import Executor, Future, ThreadPoolExecutor

import pytest
from pytest import approx

from netdesigner import InputError, demand_growth, load, save, solve
from netdesigner.studies.growth import grown
from netdesigner.studies.wording import growth_notes
from tests.enumeration import optimum, random_network
from tests.studies.networks import triangle
from tests.support import DATA


@pytest.fixture
def threads():
    with ThreadPoolExecutor(2) as executor:
        yield executor


def test_the_process_pool_prices_todays_design_against_the_best():
    study = demand_growth(triangle(capacity=5), [3, 1, 2, 6, 2])
    assert [level.multiplier for level in study.levels] == [1, 2, 3, 6]
    assert [level.today for level in study.levels] == approx([2.5, 4, 6.5, 20])
    assert [level.best for level in study.levels] == approx([2.5, 3.8, 4.8, 21])
    assert [level.overloaded for level in study.levels] == [False, False, True, True]
    assert [level.extra for level in study.levels] == [0, approx(0.2), None, None]
    assert study.overload == (2.5, "link 'sa'")
    assert not multiprocessing.active_children()


def test_a_supply_overloads_too_and_past_it_no_design_exists(threads):
    study = demand_growth(triangle(supply=3), [0, 1.5, 2], executor=threads)
    assert study.overload == (1.5, "source 's'")
    assert [level.status for level in study.levels] == ["optimal", "optimal", "infeasible"]
    assert [level.overloaded for level in study.levels] == [False, False, True]
    assert threads.submit(int).result() == 0  # The caller's executor is left open.


@pytest.mark.parametrize("seed", range(12))
def test_each_level_agrees_with_enumeration(seed, threads):
    network = random_network(seed, real=True)
    for level in demand_growth(network, [0.5, 1, 1.7], executor=threads).levels:
        best = optimum(grown(network, level.multiplier))
        assert level.best == (best and approx(best, rel=1e-4))


def test_todays_design_may_be_given(threads):
    star = solve(triangle().with_costs(congestion=9))
    (level,) = demand_growth(triangle(), [1], today=star, executor=threads).levels
    assert (level.today, level.best) == approx((3.2, 2.5))


def test_without_a_design_for_today_the_others_are_still_solved(threads):
    study = demand_growth(triangle(supply=1), [0.5], executor=threads)
    assert (study.today, study.levels[0].status) == (None, "optimal")
    assert "none to compare" in growth_notes(study)[0]


def test_a_stop_cancels_what_waits_on_the_callers_executor():
    stop, futures = threading.Event(), []

    class Stalled(Executor):
        def submit(self, *arguments):
            stop.set()
            futures.append(Future())
            return futures[-1]

    study = demand_growth(triangle(), [1, 2, 3], executor=Stalled(), stop=stop)
    assert [level.status for level in study.levels] == ["optimal", None, None]
    assert [future.cancelled() for future in futures] == [True, True]
    assert "2 of 3" in growth_notes(study)[1]


def test_a_stop_ends_the_pool_and_keeps_what_is_done():
    network, stop = load(DATA / "n50-heavy.netdesign"), threading.Event()
    study = demand_growth(
        network,
        [0, *range(2, 40)],
        today=solve(network, max_iterations=1),
        progress=lambda now: now.levels[0].status and stop.set(),
        stop=stop,
    )
    assert (study.levels[0].status, study.levels[-1].status) == ("optimal", None)
    assert not multiprocessing.active_children()


def test_a_script_without_a_main_guard_is_told_what_it_lacks(tmp_path):
    save(triangle(), tmp_path / "n.netdesign")
    script = tmp_path / "script.py"
    script.write_text("import netdesigner as n\nn.demand_growth(n.load('n.netdesign'), [2])\n")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, capture_output=True, text=True)
    assert "InputError: a solver process ended" in done.stderr


@pytest.mark.parametrize(
    ("multipliers", "message"),
    [([], "empty"), ([-1], "negative"), (["2"], "must be a number"), ([1e200], "too large")],
)
def test_bad_multipliers_are_refused(multipliers, message):
    with pytest.raises(InputError, match=message):
        demand_growth(triangle(), multipliers)
