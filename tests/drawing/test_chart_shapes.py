import math

import pytest
import shapely

from netdesigner.drawing.charts.shapes import chart_shapes
from netdesigner.views.chart_data import Band, Chart, Curve


def shapes_of(*curves, **more):
    return chart_shapes(Chart("", "x", "y", curves, **more))


def test_stacked_curves_lie_on_one_another_from_zero():
    shapes = shapes_of(
        Curve("a", ((0, 1), (2, 1)), stacked=True), Curve("b", ((0, 2), (2, 4)), stacked=True)
    )
    assert shapes.areas[1].outline.tolist() == [[0, 3], [2, 5], [2, 1], [0, 1]]
    assert shapes.y_range[0] == 0
    assert [entry.style for entry in shapes.legend] == ["area", "area"]


def test_a_step_holds_until_the_next_point_and_infinity_is_left_out():
    shapes = shapes_of(Curve("a", ((0, math.inf), (1, 5), (3, 2)), steps=True, dots="last"))
    assert shapes.lines[0].paths[0].tolist() == [[1, 5], [3, 5], [3, 2]]
    assert shapes.dots[0].points.tolist() == [[3, 2]]


@pytest.mark.parametrize("lower_start", [0, 1, 2])
def test_a_band_starts_with_its_upper_curve(lower_start):
    upper = Curve("", ((1, 10), (3, 10)), steps=True)
    lower = Curve("", ((lower_start, 6), (3, 6)), steps=True)
    shapes = shapes_of(upper, lower, band=Band(upper, lower))
    to_the_axis = max(0, lower_start - 1) * (6 - shapes.y_range[0])
    assert shapely.Polygon(shapes.areas[0].outline).area == pytest.approx(8 + to_the_axis)


def test_a_logarithmic_axis_has_a_floor_and_says_what_it_is():
    shapes = shapes_of(Curve("a", ((0, 1), (100, 2))), log_x_floor=0.01)
    assert shapes.lines[0].paths[0][:, 0].tolist() == [-2, 2]
    assert [value for _, value in shapes.log_ticks] == [0.01, 0.1, 1, 10, 100]
    assert shapes.x_label == "x, logarithmic"
