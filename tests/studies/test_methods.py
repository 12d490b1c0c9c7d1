import threading
from itertools import pairwise

import pytest

from netdesigner import InputError
from netdesigner.model.result import Bounds
from netdesigner.studies.methods import VARIANTS, Variant, _thinned, compare_methods
from netdesigner.studies.wording import trial_word
from tests.studies.networks import grid12, triangle


def test_every_method_reaches_the_optimum_with_monotone_bounds():
    study = compare_methods(triangle(), time_limit=600)
    assert tuple(trial.variant for trial in study.trials) == VARIANTS
    for trial in study.trials:
        assert (trial.status, trial.last.upper) == ("optimal", 2.5)
        assert all(a.lower <= b.lower <= 2.5 for a, b in pairwise(trial.history))


def test_a_method_that_runs_out_of_time_says_so():
    (trial,) = compare_methods(grid12(), [Variant("gbd", True)], time_limit=1e-6).trials
    assert trial_word(trial) == "time limit"


def test_a_stop_keeps_the_finished_and_starts_no_more():
    stop = threading.Event()
    study = compare_methods(
        triangle(), stop=stop, progress=lambda now: now.trials[0].status and stop.set()
    )
    assert list(map(trial_word, study.trials)) == ["optimal"] + ["not run"] * 4


@pytest.mark.parametrize("count", [0, 1, 50, 51, 199, 5000])
def test_a_long_history_is_thinned_but_keeps_its_ends(count):
    history = [Bounds(at, at, at, None) for at in range(count)]
    kept = list(_thinned(history))
    assert len(kept) <= 201
    assert kept == sorted(set(kept))
    assert (kept[:20], kept[-1:]) == (history[:20], history[-1:])


@pytest.mark.parametrize(
    ("variants", "limit", "message"), [([], 1, "at least one"), (VARIANTS, 0, "above 0")]
)
def test_bad_settings_are_refused(variants, limit, message):
    with pytest.raises(InputError, match=message):
        compare_methods(triangle(), variants, time_limit=limit)
