"""The report's account of the limits: which were checked, how, and the worst value of each."""

from collections.abc import Iterator
from functools import partial

from netdesigner.drawing.charts.renderer import chart_figure
from netdesigner.formats.exports.content.limits_checked import findings
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.verification import Check
from netdesigner.reports.blocks import WIDTH, Block, Heading, NumberText, amount, text_table
from netdesigner.studies.charts import drop_chart
from netdesigner.views.chart_data import Table
from netdesigner.views.drops import drops_of
from netdesigner.views.place_names import place_name
from netdesigner.views.schedule import Schedule

_SOLVED = "The design, its cost and its lower bound are those of an approximate model. The design"
_PRICED = "The design was priced in the solver's approximate model, and"
_HEADERS = ("Quantity", "Limit", "Worst", "At", "Verdict")


def limits_section(dossier: Dossier, design: Design, schedule: Schedule) -> Iterator[Block]:
    network, check = dossier.network, dossier.check
    if check is not None:
        carrier, is_own = (
            CARRIERS[network.kind],
            dossier.result and dossier.result.given is not None,
        )
        load, left_out = "at peak load", f"{carrier.left_out}; nor is diversity between loads"
        if network.diversity is not None:
            load = "with each link at its own design flow, which allows for diversity"
            left_out = carrier.left_out
        yield (
            f"{_PRICED if is_own else _SOLVED} was then calculated {load}. "
            f"{carrier.conditions(network.engineering)} {check.headline}. "
            f"Not considered: {left_out}."
        )
    elif not dossier.stale:
        yield "No load flow or hydraulic calculation was made of this design."
    rows = tuple(
        (
            each.subject,
            None if each.limit is None else amount(each.limit, each.unit, 6),
            None if each.worst is None else _worst(each.worst, each.limit, each.unit),
            each.at or None,
            each.verdict,
        )
        for each in findings(dossier, design, schedule)
    )
    yield text_table(Table("", _HEADERS, rows))
    if check is not None and check.cost is not None:
        yield _totals(network, design, check)


def drop_profile(dossier: Dossier, design: Design) -> Iterator[Block]:
    network = dossier.network
    drops = None if dossier.stale else drops_of(network, design, dossier.check)
    name_of = partial(place_name, network)
    if drops and (chart := drop_chart(design, drops, drops.worst, network.units, name_of)):
        yield from (Heading(chart.title), chart_figure(chart, WIDTH, 240, titled=False))


def _worst(value: float, limit: float | None, unit: str) -> NumberText:
    """Three digits, or as many as it takes not to seem to be on the other side of the limit."""

    def misleads(digits: int) -> bool:
        return limit is not None and (float(f"{value:.{digits}g}") > limit) != (value > limit)

    return amount(value, unit, next((n for n in range(3, 8) if not misleads(n)), 3))


def _totals(network: Network, design: Design, check: Check) -> str:
    totals = [f"{q.label}: {amount(total, q.unit, 3)}." for q, total in check.totals.items()]
    if (margin := design.cost.total - (check.cost or 0.0)) > 1e-9 * design.cost.total:
        totals.append(
            "The costs here, and any lower bound, reckon the losses on the safe side; in this "
            f"design that margin is worth {amount(margin, network.units.cost, 3)}."
        )
    return " ".join(totals)
