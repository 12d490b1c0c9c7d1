"""A Chart worked out into areas, lines and dots, so that a renderer has only to draw them.

There are two renderers. `gui.plots` uses pyqtgraph, whose plots are widgets and so need the
window's thread. `drawing.charts` paints the exports, on any thread and with no display.

Points are rows (x, y) of an array, in the units of the axes. On a logarithmic axis x is log10.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from netdesigner.model.geo.geometry import Point
from netdesigner.views.chart_data import Band, Chart, Colour, Curve, LegendEntry

# The space beside the data, as a share of its width, and above and below, of its height.
X_MARGIN, _Y_MARGIN = 0.03, 0.07
_STACK_OPACITY, _BAND_OPACITY = 0.55, 0.13
# Differences of larger values would overflow.
_LARGEST = 1e300

Range = tuple[float, float]


class Area(NamedTuple):
    outline: np.ndarray
    colour: Colour
    opacity: float


class Lines(NamedTuple):
    """Polylines that share a pen."""

    paths: list[np.ndarray]
    colour: Colour
    dashed: bool = False
    width: float = 2


class Dots(NamedTuple):
    points: np.ndarray
    colour: Colour
    size: int


@dataclass
class ChartShapes:
    """Draw the areas, then the lines, the dots and the captions, each list in its order."""

    x_label: str
    y_label: str
    legend: Sequence[LegendEntry]
    x_range: Range = (0, 1)
    y_range: Range = (0, 1)
    # (position, value) of each tick of a logarithmic x axis; None for a linear one.
    log_ticks: list[tuple[float, float]] | None = None
    whole_x: bool = False
    areas: list[Area] = field(default_factory=list)
    lines: list[Lines] = field(default_factory=list)
    dots: list[Dots] = field(default_factory=list)
    captions: list[tuple[Point, str]] = field(default_factory=list)


def chart_shapes(chart: Chart) -> ChartShapes:
    logarithmic = chart.log_x_floor is not None
    x_label = f"{chart.x_label}, logarithmic" if logarithmic else chart.x_label
    shapes = ChartShapes(x_label, chart.y_label, _legend(chart), whole_x=chart.whole_x)
    _add_stack(shapes, chart)
    _add_curves(shapes, chart)
    drawn = [area.outline for area in shapes.areas]
    drawn += [path for lines in shapes.lines for path in lines.paths]
    if not drawn:
        return shapes
    xs, ys = np.concatenate(drawn).T
    left, right = _padded(np.append(xs, 0) if chart.x_from_zero else xs, X_MARGIN)
    shapes.x_range = 0.0 if chart.x_from_zero else left, right
    low, high = _padded(ys, _Y_MARGIN)
    bottom = low if ys.min() < 0 else max(low, 0.0)
    shapes.y_range = bottom, high
    if logarithmic:
        shapes.log_ticks = _log_ticks(*shapes.x_range)
    if chart.band and len(outline := _band_outline(chart, chart.band, bottom)):
        shapes.areas.append(Area(outline, chart.band.upper.colour, _BAND_OPACITY))
    if len(tops := _placed(chart, chart.dividers)):
        rules = [np.array([(x, bottom), (x, y)]) for x, y in tops]
        shapes.lines.insert(0, Lines(rules, "base", width=1.5))
        shapes.dots.append(Dots(tops, "text", 6))
    shapes.captions = [((float(_placed_x(chart, x)), bottom), text) for x, text in chart.captions]
    return shapes


def _legend(chart: Chart) -> Sequence[LegendEntry]:
    if chart.legend is not None:
        return chart.legend
    by_label = {curve.label: curve for curve in chart.curves if curve.label}
    return [
        LegendEntry(label, c.colour, "area" if c.stacked else "dashed" if c.dashed else "solid")
        for label, c in by_label.items()
    ]


def _add_stack(shapes: ChartShapes, chart: Chart) -> None:
    if not (stacked := [curve for curve in chart.curves if curve.stacked and curve.points]):
        return
    xs = [x for x, _ in stacked[0].points]
    levels = np.cumsum([np.zeros(len(xs)), *([y for _, y in c.points] for c in stacked)], axis=0)
    edges = [_placed(chart, np.column_stack((xs, level))) for level in levels]
    for curve, below, above in zip(stacked, edges, edges[1:], strict=False):
        shapes.areas.append(Area(np.vstack((above, below[::-1])), curve.colour, _STACK_OPACITY))


def _add_curves(shapes: ChartShapes, chart: Chart) -> None:
    by_pen: dict[tuple[Colour, bool, float], list[np.ndarray]] = {}
    for curve in chart.curves:
        if curve.stacked or not len(points := _placed(chart, curve.points)):
            continue
        by_pen.setdefault((curve.colour, curve.dashed, curve.width), []).append(
            _path(curve, points)
        )
        if curve.dots != "none":
            dotted = points[-1:] if curve.dots == "last" else points
            shapes.dots.append(Dots(dotted, curve.colour, curve.dot_size))
    shapes.lines = [Lines(paths, *pen) for pen, paths in by_pen.items()]
    # A wide line or a large dot must not hide a smaller one.
    shapes.lines.sort(key=lambda lines: -lines.width)
    shapes.dots.sort(key=lambda dots: -dots.size)


def _placed_x(chart: Chart, x: np.ndarray | float) -> np.ndarray | float:
    return x if chart.log_x_floor is None else np.log10(np.maximum(x, chart.log_x_floor))


def _placed(chart: Chart, points: Sequence[Point] | np.ndarray) -> np.ndarray:
    """The points that are finite, in the units of the axes."""
    array = np.array(points, float).reshape(-1, 2)
    array[:, 0] = _placed_x(chart, array[:, 0])
    return array[(np.abs(array) < _LARGEST).all(axis=1)]


def _path(curve: Curve, points: np.ndarray) -> np.ndarray:
    if not curve.steps:
        return points
    doubled = np.repeat(points, 2, axis=0)
    return np.column_stack((doubled[1:, 0], doubled[:-1, 1]))


def _band_outline(chart: Chart, band: Band, bottom: float) -> np.ndarray:
    upper, lower = (_path(curve, _placed(chart, curve.points)) for curve in band)
    if not len(upper) or not len(lower):
        return np.empty((0, 2))
    start, lower_start = upper[0, 0], lower[0, 0]
    if lower_start > start:
        lower = np.vstack(([(start, bottom), (lower_start, bottom)], lower))
    # What lies before the upper curve collapses onto the band's left edge.
    lower[:, 0] = np.maximum(lower[:, 0], start)
    return np.vstack((upper, lower[::-1]))


def _padded(values: np.ndarray, margin: float) -> Range:
    """The range of the values with a margin, which is never empty."""
    low, high = float(values.min()), float(values.max())
    room = margin * (high - low) if high - low > 1e-9 * abs(high) else 0.05 * abs(high) or 1.0
    return low - room, high + room


def _log_ticks(left: float, right: float) -> list[tuple[float, float]]:
    steps = (1,) if right - left > 3 else (1, 2, 5)
    powers = range(math.floor(left), min(math.ceil(right), 300) + 1)
    values = [step * 10.0**power for power in powers for step in steps]
    ticks = [(at, value) for value in values if left <= (at := math.log10(value)) <= right]
    middle = (left + right) / 2
    return ticks or [(middle, float(f"{10**middle:.3g}"))]
