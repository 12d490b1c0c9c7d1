"""The bounds of a solve, as a chart and a table."""

from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.model.dossier import Dossier
from netdesigner.model.result import relative_gap
from netdesigner.studies.charts import convergence_chart
from netdesigner.views.chart_data import Exhibit, Table


def convergence(dossier: Dossier, by_time: bool | None = None) -> Exhibit:
    """The chart is against time or iteration; with None, whichever shows more of the solve."""
    history = dossier.result.history if dossier.result else ()
    if by_time is None:
        # Branch and cut can do all its work within one iteration.
        by_time = 2 * len({point.iteration for point in history}) <= len(history)
    rows = tuple((*point, relative_gap(point.lower, point.upper)) for point in history)
    table = Table(
        "Convergence", ("iteration", "seconds", "lower_bound", "upper_bound", "gap"), rows
    )
    chart = convergence_chart(history, dossier.network.units, by_time)
    return Exhibit("Convergence", (verdict_of(dossier).sentence,), chart, (table,))
