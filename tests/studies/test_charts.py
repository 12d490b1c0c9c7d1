import pytest

from netdesigner import sweep
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.records import Units
from netdesigner.model.result import Bounds
from netdesigner.studies.charts import convergence_chart, methods_chart, sweep_chart
from netdesigner.studies.methods import VARIANTS, MethodComparison, Trial
from tests.studies.networks import triangle

HISTORY = (Bounds(0, 0.1, 0, None), Bounds(1, 0.2, 0, 9), Bounds(2, 0.3, 7, 8))


def test_the_sweep_stacks_every_part_up_to_the_total():
    chart = sweep_chart(sweep(triangle(), 0, 1), Units())
    parts = [curve for curve in chart.curves if curve.stacked]
    totals = [y for curve in chart.curves if not curve.stacked for _, y in curve.points]
    assert [curve.label for curve in parts] == [part.label for part in LINK_PARTS]
    assert [sum(c.points[at][1] for c in parts) for at in range(4)] == pytest.approx(totals)
    assert [x for x, _ in chart.dividers] == pytest.approx([1 / 3])


def test_a_lower_bound_of_zero_shows_only_while_there_is_no_other():
    assert convergence_chart(HISTORY, Units(), False).band.lower.points == ((2, 7),)
    assert convergence_chart(HISTORY[:2], Units(), False).band.lower.points == ((0, 0), (1, 0))


def test_a_long_history_is_thinned_but_keeps_its_end():
    history = [Bounds(at, at, at, 10_000) for at in range(1, 5001)]
    points = convergence_chart(history, Units(), True).band.lower.points
    assert (len(points) <= 301, points[-1]) == (True, (5000, 5000))


def test_a_method_keeps_its_colour_when_the_others_are_hidden():
    trials = tuple(Trial(variant, history=HISTORY) for variant in VARIANTS)
    study = MethodComparison(trials=trials, time_limit=1)
    chart = methods_chart(study, Units(), True, only=[VARIANTS[2]])
    assert [(curve.label, curve.colour) for curve in chart.curves] == [("GBD UB", 2), ("GBD LB", 2)]
    assert methods_chart(study, Units(), True, only=[]) is None


def test_methods_that_overlap_differ_in_width_and_one_can_be_singled_out():
    history = (Bounds(1, 0.1, 1.0, 2.0), Bounds(2, 0.2, 2.0, 2.0))
    trials = tuple(Trial(variant, "optimal", "gap", history) for variant in VARIANTS[:3])
    study = MethodComparison(trials=trials, time_limit=1)
    upper = methods_chart(study, Units(), True).curves[::2]
    assert upper[0].width > upper[1].width > upper[2].width
    upper = methods_chart(study, Units(), True, front=VARIANTS[1]).curves[::2]
    assert [curve.colour for curve in upper] == ["candidate", 1, "candidate"]
