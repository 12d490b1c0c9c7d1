"""The charts of a round: the bounds so far, and a link's congestion curve with its tangents."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from netdesigner.drawing.numbers import number
from netdesigner.model.base.wording import counted
from netdesigner.model.geo.geometry import Point
from netdesigner.model.network import Network
from netdesigner.solver.replay.program import Cut, Program, Way
from netdesigner.solver.replay.rounds import Round
from netdesigner.studies.charts import cost_label
from netdesigner.teaching.narration import figures, variable_name
from netdesigner.teaching.outline import Stage
from netdesigner.views.chart_data import Band, Chart, Curve, LegendEntry

_MOST_TANGENTS = 40


class Tangents(NamedTuple):
    """`error` is how far the master is under the curve now, or None if it leaves the link out."""

    chart: Chart
    error: float | None
    lines: tuple[str, str]


def bounds_chart(rounds: Sequence[Round], at: int, network: Network) -> Chart:
    """Both bounds up to round `at`. Later rounds are faint, so that the axes keep still."""

    def points(some: Sequence[Round], side: str) -> tuple[Point, ...]:
        values = ((one.number, getattr(one.bounds, side)) for one in some)
        return tuple(point for point in values if point[1] is not None)

    past = rounds[: at + 1]
    upper = Curve("Best design", points(past, "upper"), 0, steps=True, dots="last")
    lower = Curve("Lower bound", points(past, "lower"), 1, steps=True, dots="last", dot_size=11)
    later = (
        Curve("", points(rounds[at:], side), "border", steps=True, dots="none", width=2.1)
        for side in ("upper", "lower")
    )
    return Chart(
        "Convergence",
        "Round",
        cost_label(network.units),
        (*later, upper, lower),
        band=Band(upper, lower),
        whole_x=True,
        x_from_zero=True,
    )


def tangents_of(
    rounds: Sequence[Round], at: int, stage: Stage, link: int, network: Network
) -> Tangents | None:
    """The link as the master sees it in round `at`. None where no ξ stands for its congestion."""
    shown = next((one for one in rounds[at::-1] if one.proposal), None)
    if shown is None or (proposal := shown.proposal) is None:
        return None
    program, point = proposal.program, proposal.point
    own = [
        column
        for column, variable in enumerate(program.variables)
        if variable.symbol == "ξ" and any(way.link == link for way in variable.ways)
    ]
    if not own:
        return None
    lines = {
        column: list(_lines(rounds[: at + 1], program.variables[column].ways)) for column in own
    }
    # Of its directions and types, take the one in use, or else the one that was used most.
    column = max(own, key=lambda c: (round(point[program.columns_of(c)[0]], 5), len(lines[c])))
    variable, (share, load) = program.variables[column], point[list(program.columns_of(column))]
    earlier = [line for one, *line in lines[column] if one is not rounds[at]][-_MOST_TANGENTS:]
    new = [line for one, *line in lines[column] if one is rounds[at] and stage == Stage.CUT]

    def congestion(loads: np.ndarray | float) -> np.ndarray:
        return np.asarray(variable.rate * loads**program.exponent)

    in_use = shown is rounds[at] and share > 1e-5
    # A link that is built in part pays that share of the cost of its load if built.
    load, believed = (load / share, point[column] / share) if in_use else (0.0, 0.0)
    loads = np.linspace(0, _widest(rounds, variable.ways, network), 60)
    curves = [
        *(_line(line, loads[-1], "muted", 1) for line in earlier),
        *(_line(line, loads[-1], "good", 1.8) for line in new),
        Curve(
            "", tuple(zip(loads.tolist(), congestion(loads).tolist(), strict=True)), 0, dots="none"
        ),
    ]
    count, error = counted(len(earlier) + len(new), "tangent"), None
    words = "The master leaves the link out."
    if in_use:
        true = float(congestion(load))
        error = max(0.0, true - believed)
        error = error if error > 1e-6 * true else 0.0
        curves.append(Curve("", ((load, believed), (load, true)), 3, width=1.9))
        counts, costs = figures(round(believed, 9), true)
        words = f"The master counts {counts} of {costs}." if error else "The master is exact."
        if network.diversity is not None:
            words = f"The master counts {counts}, at a load scaled down for diversity."
        count += f"; error {number(error, 3)} at load {number(load, 4)}"
    legend = ("τ(g)", 0), ("Tangent", "muted"), ("New", "good"), ("Error", 3)
    name = variable_name(variable, network).removeprefix("ξ(").removesuffix(")")
    chart = Chart(
        f"Congestion on {name}",
        f"Load ({network.units.flow})" if network.units.flow else "Load",
        cost_label(network.units),
        tuple(curves),
        legend=tuple(LegendEntry(*entry) for entry in legend),
        x_from_zero=True,
    )
    return Tangents(chart, error, (f"{count}.", words))


def _lines(
    rounds: Sequence[Round], ways: tuple[Way, ...]
) -> Iterator[tuple[Round | None, float, float]]:
    """(round, slope, intercept) of an arc's tangents. Those given at the start have no round."""
    for one in rounds:
        if (proposal := one.proposal) is not None:
            for made_in, cuts in ((None, proposal.given_cuts), (one, one.cuts)):
                for cut in cuts:
                    if (
                        cut.family == "tangent"
                        and proposal.program.variables[cut.columns[0]].ways == ways
                    ):
                        yield made_in, *_slope_and_intercept(cut, proposal.program)


def _slope_and_intercept(cut: Cut, program: Program) -> tuple[float, float]:
    """Of the line that the cut is when its arc is built."""
    x, g = program.columns_of(int(cut.columns[0]))
    return -float(cut.values[cut.columns == g].sum()), cut.least - float(
        cut.values[cut.columns == x].sum()
    )


def _widest(rounds: Sequence[Round], ways: tuple[Way, ...], network: Network) -> float:
    """A little past the highest load that any round puts on the arc."""
    most, places = 0.0, {}
    for proposal in (one.proposal for one in rounds if one.proposal):
        if (program := proposal.program) not in places:
            places[program] = [
                list(program.columns_of(column))
                for column, variable in enumerate(program.variables)
                if variable[:2] == ("ξ", ways)
            ]
        for share, load in (proposal.point[columns] for columns in places[program]):
            most = max(most, float(load / share) if share > 1e-5 else 0.0)
    return 1.2 * most or network.total_demand or 1.0


def _line(line: list[float], widest: float, colour: str, width: float) -> Curve:
    """The part of the line that is above zero."""
    slope, intercept = line
    start = min(widest, max(0.0, -intercept / slope)) if slope > 0 else 0.0
    ends = tuple((load, max(0.0, slope * load + intercept)) for load in (start, widest))
    return Curve("", ends, colour, dots="none", width=width)
