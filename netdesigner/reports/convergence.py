"""The bounds of a solve, as a chart and a table."""

from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.model.exhibit import Chart, Curve, Exhibit, Table
from netdesigner.model.project import Project
from netdesigner.model.result import relative_gap


def convergence(project: Project) -> Exhibit:
    history = project.result.history if project.result else ()
    # Branch and cut can do all its work within one iteration, and then only time tells it apart.
    by_time = 2 * len({point.iteration for point in history}) <= len(history)
    steps = [point.seconds if by_time else point.iteration for point in history]
    # A first bound of 0 says nothing, and would squeeze the rest against the top.
    curves = tuple(
        Curve(
            label,
            tuple((x, y) for x, y in zip(steps, ys, strict=True) if y or (y == 0 and not any(ys))),
            at,
            dashed=at == 1,
            steps=True,
        )
        for at, (label, ys) in enumerate(
            (
                ("Best design (upper bound)", [point.upper for point in history]),
                ("Lower bound", [point.lower for point in history]),
            )
        )
    )
    unit = project.network.units.cost
    axes = "Time (s)" if by_time else "Iteration", f"Cost ({unit})" if unit else "Cost"
    rows = tuple((*point, relative_gap(point.lower, point.upper)) for point in history)
    table = Table(
        "Convergence", ("iteration", "seconds", "lower_bound", "upper_bound", "gap"), rows
    )
    notes = (verdict_of(project).sentence,)
    return Exhibit("Convergence", notes, Chart("Convergence", *axes, curves), (table,))
