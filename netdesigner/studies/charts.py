"""The one definition of each chart, as plain data that the window and the exports both draw."""

from collections.abc import Callable, Container, Sequence
from dataclasses import replace
from itertools import accumulate

from netdesigner.model.carriers import GENERAL
from netdesigner.model.cost import COST_PARTS, LINK_PARTS
from netdesigner.model.design import Design
from netdesigner.model.geo.geometry import Point
from netdesigner.model.labels import part_labels
from netdesigner.model.records import Units
from netdesigner.model.result import Bounds
from netdesigner.studies.growth import Growth
from netdesigner.studies.methods import VARIANTS, MethodComparison, Variant
from netdesigner.studies.parameters import PARAMETERS
from netdesigner.studies.sweep import Sweep
from netdesigner.views.chart_data import Band, Chart, Colour, Curve, LegendEntry
from netdesigner.views.drops import Drops

_UPPER, _LOWER = "Best design (UB)", "Lower bound (LB)"
# The line styles of the methods chart, which hold for every method.
BOUND_STYLES = (LegendEntry(_UPPER, "text"), LegendEntry(_LOWER, "text", "dashed"))

_MOST_POINTS = 300
_MOST_BREAKPOINTS = 40
# A piece of a sweep shows its number if it covers more than this share of the range.
_NUMBERED_SHARE = 0.03
_SHORTEST_SECONDS = 1e-3
_NARROWEST, _WIDER_BY = 1.5, 1.0


def cost_label(units: Units) -> str:
    return f"Cost ({units.cost})" if units.cost else "Cost"


def rate_label(parameter: str) -> str:
    return f"{PARAMETERS[parameter].label} {PARAMETERS[parameter].symbol}"


def sweep_title(study: Sweep) -> str:
    return f"Sweep of {PARAMETERS[study.parameter].phrase}"


def method_colour(variant: Variant) -> int:
    return VARIANTS.index(variant) if variant in VARIANTS else len(VARIANTS)


def convergence_chart(history: Sequence[Bounds], units: Units, by_time: bool) -> Chart:
    """The two bounds of one solve, with the gap between them shaded."""
    # Both bounds are monotone, so steps through fewer points still never claim too much.
    history = (*history[: -1 : len(history) // _MOST_POINTS + 1], *history[-1:])
    only_zeros = not any(point.lower for point in history)
    above = _bound_points(history, "upper", by_time)
    below = _bound_points(history, "lower", by_time, keep_zeros=only_zeros)
    upper = Curve(_UPPER, above, 0, steps=True, dots="last")
    # The larger dot still shows when the bounds have met.
    lower = Curve(_LOWER, below, 1, steps=True, dots="last", dot_size=11)
    return Chart(
        "Convergence",
        _progress_label(by_time),
        cost_label(units),
        (upper, lower),
        band=Band(upper, lower),
        whole_x=not by_time,
        x_from_zero=True,
    )


def drop_chart(
    design: Design, drops: Drops, node: str, units: Units, name_of: Callable[[str], str] = str
) -> Chart | None:
    """The drop along the path from the source to a node, under the limit. None if it is not fed."""
    if not (path := design.path_to(node)):
        return None
    distances = list(accumulate(link.length for link in path))
    points = ((0.0, 0.0), *zip(distances, (drops.at[link.end] for link in path), strict=True))
    limit = ((0.0, drops.limit), (distances[-1], drops.limit))
    return Chart(
        f"Drop from {name_of(path[0].source)} to {name_of(node)}",
        f"Distance ({units.length})" if units.length else "Distance",
        f"Drop ({drops.unit})" if drops.unit else "Drop",
        (
            Curve("Drop", points, 0, dots="all" if len(path) <= 40 else "last", dot_size=5),
            Curve("Limit", limit, "error", dashed=True, dots="none"),
        ),
        x_from_zero=True,
    )


def sweep_chart(study: Sweep, units: Units) -> Chart | None:
    """The parts of the optimal cost, stacked so that their top edge is the total."""
    if not (pieces := study.pieces):
        return None
    totals = [
        Curve(
            "Total" if piece.proved else "Total, unproved",
            tuple((x, piece.total_at(x)) for x in (piece.start, piece.end)),
            "text" if piece.proved else "warning",
            dashed=not piece.proved,
            dots="none",
        )
        for piece in pieces
    ]
    kind = study.network.kind if study.network else GENERAL
    labels = part_labels(kind)
    corners = [(x, study.cost_of(p, x).amounts) for p in pieces for x in (p.start, p.end)]
    parts = [
        Curve(labels[part.name], tuple((x, cost[at]) for x, cost in corners), at, stacked=True)
        for at, part in enumerate(COST_PARTS)
        if part.name in labels
        and (part in LINK_PARTS or any(piece.base.amounts[at] for piece in pieces))
    ]
    breakpoints = tuple(total.points[0] for total in totals[1:])
    narrow = _NUMBERED_SHARE * (study.end - study.start)
    return Chart(
        sweep_title(study),
        rate_label(study.parameter),
        cost_label(units),
        (*totals, *parts),
        dividers=breakpoints if len(pieces) <= _MOST_BREAKPOINTS else (),
        captions=tuple(
            (p.middle, str(at)) for at, p in enumerate(pieces, 1) if p.end - p.start > narrow
        ),
    )


def growth_chart(study: Growth, units: Units) -> Chart | None:
    """Today's design, dashed once it overloads, against the best design at each demand."""
    levels = study.levels
    today = tuple((level.multiplier, level.today) for level in levels if level.today is not None)
    fit = sum(level.today is not None and not level.overloaded for level in levels)
    best = tuple((level.multiplier, level.best) for level in levels if level.best is not None)
    proved = all(level.status != "feasible" for level in levels)
    overloaded = today[max(fit - 1, 0) :] if fit < len(today) else ()
    curves = (
        # Wider, so that it shows on both sides of the best design where they are the same.
        Curve("Today's design", today[:fit], 1, dot_size=12, width=5),
        Curve("Overloaded", overloaded, 1, dashed=True, dot_size=12, width=3),
        Curve("Best design" if proved else "Best design found", best, 0),
    )
    if not (shown := tuple(curve for curve in curves if curve.points)):
        return None
    return Chart("Cost as demand grows", "Demand multiplier", cost_label(units), shown)


def methods_chart(
    study: MethodComparison,
    units: Units,
    by_time: bool,
    only: Container[Variant] | None = None,
    front: Variant | None = None,
) -> Chart | None:
    """The bounds of every method, or of `only` some, each method in a colour of its own.

    Methods end at the same cost, so each is narrower than the one before, and lies within it.
    With a method in `front`, the others are grey, and lie behind it.
    """
    curves, names = [], {}
    trials = [trial for trial in study.trials if only is None or trial.variant in only]
    for at, trial in enumerate(trials):
        width = _NARROWEST + _WIDER_BY * (len(trials) - 1 - at)
        name = trial.variant.name
        colour: Colour = method_colour(trial.variant)
        if front is not None:
            colour, width = (colour, 2.5) if trial.variant == front else ("candidate", 3)
        for short, bound in (("UB", "upper"), ("LB", "lower")):
            if points := _bound_points(trial.history, bound, by_time):
                label, dashed = f"{name} {short}", bound == "lower"
                curve = Curve(label, points, colour, dashed, steps=True, dots="last")
                curves.append(replace(curve, width=width, dot_size=round(width) + 6))
                names[trial.variant] = LegendEntry(name, colour)
    if not curves:
        return None
    return Chart(
        "Bounds by method",
        _progress_label(by_time),
        cost_label(units),
        tuple(curves),
        legend=(*names.values(), *BOUND_STYLES),
        # The methods' times lie orders of magnitude apart.
        log_x_floor=_SHORTEST_SECONDS if by_time else None,
        whole_x=not by_time,
    )


def _progress_label(by_time: bool) -> str:
    return "Time (s)" if by_time else "Iteration"


def _bound_points(
    history: Sequence[Bounds], bound: str, by_time: bool, keep_zeros: bool = False
) -> tuple[Point, ...]:
    """A bound of 0 is left out unless the cost is 0: it says nothing, and flattens the rest."""
    return tuple(
        (point.seconds if by_time else point.iteration, value)
        for point in history
        if (value := getattr(point, bound)) is not None
        and (value or keep_zeros or point.upper == 0)
    )
