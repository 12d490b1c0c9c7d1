"""Tables and charts as plain data, so that the window and every export show the same ones."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from netdesigner.model.geo.geometry import Point

Cell = str | float | int | bool | None
# An index into the theme's series of colours, or the name of one of its colours, such as "text".
Colour = int | str


@dataclass(frozen=True)
class Table:
    title: str
    headers: tuple[str, ...]
    rows: tuple[tuple[Cell, ...], ...]


@dataclass(frozen=True)
class Curve:
    """A line through `points`. With `steps`, each value holds until the next point.

    A `stacked` curve is an area instead, on top of the stacked curves before it. Its points are
    its own heights, at the same x as theirs. `dots` says which points get a dot.
    """

    label: str
    points: tuple[Point, ...]
    colour: Colour = 0
    dashed: bool = False
    steps: bool = False
    stacked: bool = False
    dots: Literal["all", "last", "none"] = "all"
    dot_size: int = 7
    width: float = 2


class Band(NamedTuple):
    """Shading under `upper`: down to `lower`, or to the x axis where `lower` has not begun."""

    upper: Curve
    lower: Curve


class LegendEntry(NamedTuple):
    label: str
    colour: Colour
    style: Literal["solid", "dashed", "area"] = "solid"


@dataclass(frozen=True)
class Chart:
    """Everything that a chart shows. Tables of its points hold the `curves`.

    Without a `legend` of its own, it gets an entry for each label among the curves. Each of the
    `dividers` is a dot with a line down to the x axis, and `captions` are (x, text) on that axis.
    With `log_x_floor` the x axis is logarithmic, and smaller values are drawn at that one.
    `whole_x` keeps its ticks to whole numbers, and `x_from_zero` starts it at 0.
    """

    title: str
    x_label: str
    y_label: str
    curves: tuple[Curve, ...]
    legend: tuple[LegendEntry, ...] | None = None
    band: Band | None = None
    dividers: tuple[Point, ...] = ()
    captions: tuple[tuple[float, str], ...] = ()
    log_x_floor: float | None = None
    whole_x: bool = False
    x_from_zero: bool = False


@dataclass(frozen=True)
class Exhibit:
    """One section of a report. `notes` are sentences, such as that a study is stale."""

    title: str
    notes: tuple[str, ...] = ()
    chart: Chart | None = None
    tables: tuple[Table, ...] = ()
