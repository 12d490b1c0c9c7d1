from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from netdesigner import InputError
from netdesigner.drawing.charts.renderer import save_chart
from netdesigner.drawing.theme import LIGHT
from netdesigner.views.chart_data import Chart, Curve
from tests.exported import colours_in, words_in
from tests.formats.samples import FORMULA, MARKUP

pytestmark = pytest.mark.usefixtures("qapp")
CHART = Chart(MARKUP, "rate", "cost", (Curve(FORMULA, ((0, 1), (0.5, 3), (1, 4))),))


@pytest.mark.parametrize("points", [((0, 1), (1, 4)), ((2, 2),), (), ((0, 1e15), (1e-9, 1e15 + 1))])
def test_a_chart_is_saved_whatever_its_range(tmp_path, points):
    save_chart(replace(CHART, curves=(Curve(FORMULA, points),)), tmp_path / "a.svg", ["Stale."])
    assert all(part in words_in(tmp_path / "a.svg") for part in (MARKUP, FORMULA, "Stale."))


def test_a_chart_is_a_png_or_an_svg(tmp_path):
    save_chart(CHART, tmp_path / "a.png")
    assert LIGHT.colour(0) in colours_in(tmp_path / "a.png")
    with pytest.raises(InputError, match=r"\.png or \.svg"):
        save_chart(CHART, tmp_path / "a.bmp")


def test_areas_are_painted_as_vectors_on_a_worker_thread(tmp_path):
    area = replace(CHART.curves[0], stacked=True)
    chart = replace(CHART, curves=(area,), captions=((0.5, "<i>"),))
    with ThreadPoolExecutor(1) as pool:
        pool.submit(save_chart, chart, tmp_path / "a.svg").result()
    svg = (tmp_path / "a.svg").read_text("utf-8")
    assert f'fill="{LIGHT.colour(0)}" fill-opacity="0.5' in svg
    assert "<image" not in svg
    assert "<i>" in words_in(tmp_path / "a.svg")
