"""What the report says, as blocks that the PDF and the HTML writer both lay out."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner import __version__
from netdesigner.drawing.charts import chart_figure
from netdesigner.drawing.figures import CENTRE, Figure, start_qt, write_line
from netdesigner.drawing.theme import LIGHT
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.model.check import Check
from netdesigner.model.cost import PART_NUMBERS, Cost, CostPart
from netdesigner.model.design import Design
from netdesigner.model.drops import drops_of
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.language import parts_in
from netdesigner.model.network import Network
from netdesigner.model.project import Project
from netdesigner.model.result import STOP_PHRASES, Result
from netdesigner.model.service import service_of, source_uses
from netdesigner.model.wording import figure, percent, quoted
from netdesigner.reports.blocks import (
    WIDTH,
    Block,
    Heading,
    NumberText,
    TextTable,
    amount,
    share,
    text_table,
    with_unit,
)
from netdesigner.reports.checked import check_section, checked_links
from netdesigner.reports.convergence import convergence
from netdesigner.reports.parameters import parameters
from netdesigner.reports.pictures import drawing_figure, status_colour
from netdesigner.solver.options import METHOD_NAMES
from netdesigner.studies.charts import drop_chart
from netdesigner.studies.exhibits import project_exhibits


@dataclass(frozen=True)
class Report:
    """`key_figures` are (label, value) pairs, shown first. A block that is text is a paragraph."""

    title: str
    subtitle: str
    status: str
    colour: str
    key_figures: tuple[tuple[str, str], ...]
    blocks: tuple[Block, ...]


def make_report(project: Project, options: ExportOptions) -> Report:
    start_qt()
    return Report(
        project.network.name or "Network design",
        f"Network design report · {date.today().isoformat()} · netdesigner {__version__}",
        verdict_of(project).sentence,
        status_colour(project),
        tuple(_key_figures(project)),
        tuple(_blocks(project, options)),
    )


def _key_figures(project: Project) -> Iterator[tuple[str, str]]:
    network, result = project.network, project.result
    if result and result.cost:
        then = " when solved" if project.stale else ""
        yield f"Total cost{then}", amount(result.cost.total, network.units.cost)
        yield "Gap to the lower bound", "–" if project.stale else percent(result.gap)
        yield "Built links", f"{amount(len(result.links))} of {amount(len(network.links))}"
        yield "Built length", amount(sum(k.length for k in result.links), network.units.length)
    else:
        yield "Nodes", amount(len(network.nodes))
        yield "Candidate links", amount(len(network.links))
        yield "Total demand", amount(network.total_demand, network.units.flow)


def _blocks(project: Project, options: ExportOptions) -> Iterator[Block]:
    network, result = project.network, project.result
    design, check = result.design if result else None, project.check
    if project.stale:
        yield (
            "Costs, flows and bounds below are those of the earlier network; the drawing and the "
            "parameters are those of the present one. Solve again before relying on this design."
        )
    yield from result.reasons if result else ()
    yield drawing_figure(project, options, WIDTH + 100, 680)
    if design:
        yield from (Heading("Cost"), *_cost(design, network))
        if not project.stale and (note := cost_note(network, design)):
            yield note
        yield from (Heading("Bill of materials"), _materials(design, network))
    if design and not project.stale:
        yield from check_section(network, check) if check else ()
        yield from (*_customers(design, network), *_drop(design, network, check))
    yield from (Heading("Parameters"), *parameters(network))
    if result and result.status != "infeasible":
        yield from (Heading("Convergence"), *_convergence(project, result))
    for exhibit in project_exhibits(project):
        yield Heading(exhibit.title)
        if exhibit.notes:
            yield " ".join(exhibit.notes)
        if exhibit.chart:
            yield chart_figure(exhibit.chart, WIDTH, 360, titled=False)
        yield from map(text_table, exhibit.tables)
    if design:
        yield from (Heading("Sources"), _sources(design, network))
        yield Heading("Built links")
        solved = check is not None and check.failure is None
        yield checked_links(network, design, check) if check and solved else _links(design, network)
        yield from _unserved(design)


def _cost(design: Design, network: Network) -> Iterator[Block]:
    cost, unit, shown = design.cost, network.units.cost, parts_in(network.kind, design.parts)
    parts = [(part.label, part.meaning, value) for part, value in cost.by_part(shown)]
    if cost.total:
        yield Figure("The parts of the cost", WIDTH, 26, partial(_paint_parts, cost, shown))
    rows = tuple(
        (*part, share(part[2], cost.total)) for part in (*parts, ("Total", "", cost.total))
    )
    yield text_table(
        Table("", ("Part", "What it pays for", with_unit("Cost", unit), "Share"), rows), True
    )


def _paint_parts(cost: Cost, parts: tuple[CostPart, ...], painter: QPainter, rect: QRectF) -> None:
    left = rect.left()
    for part, value in cost.by_part(parts):
        box = QRectF(left, rect.top(), rect.width() * value / cost.total, rect.height())
        painter.fillRect(box, QColor(LIGHT.colour(PART_NUMBERS[part.name])))
        if box.width() > 80:
            write_line(painter, box, part.label, 12, LIGHT.on_accent, CENTRE, bold=True)
        left = box.right()


def _materials(design: Design, network: Network) -> TextTable:
    rows: list[tuple[Cell, ...]] = [
        (
            "Existing" if m.existing else "New",
            m.type,
            m.links,
            m.length,
            m.cost.install,
            m.cost.total,
        )
        for m in design.materials(network)
    ]
    if several := len(rows) > 1:
        length = sum(link.length for link in design.links)
        cost = Cost.sum(link.cost for link in design.links)
        rows.append(("Total", None, len(design.links), length, cost.install, cost.total))
    units, (first, *_) = network.units, parts_in(network.kind, design.parts)
    costs = with_unit(f"{first.label} cost", units.cost), with_unit("Total cost", units.cost)
    headers = ("Links", "Type", "Count", with_unit("Length", units.length), *costs)
    return text_table(Table("", headers, tuple(rows)), several)


def _customers(design: Design, network: Network) -> Iterator[Block]:
    if design.forgone is None:
        return
    service, units = service_of(network, design), network.units
    yield Heading("Customers")
    yield (
        "An optional customer is served only if that pays. The profit is the revenue won, less "
        "every cost that is paid. The total cost also counts the revenue forgone."
    )
    row = (
        NumberText(f"{amount(service.customers_served)} of {amount(service.customers)}"),
        NumberText(f"{amount(service.demand_served)} of {amount(service.demand)}"),
        amount(service.revenue),
        amount(service.profit),
    )
    money = with_unit("Revenue won", units.cost), with_unit("Profit", units.cost)
    headers = ("Customers served", with_unit("Demand served", units.flow), *money)
    yield text_table(Table("", headers, (row,)))


def _unserved(design: Design) -> Iterator[Block]:
    if design.unserved:
        yield from (Heading("Customers not served"), ", ".join(design.unserved))


def _drop(design: Design, network: Network, check: Check | None) -> Iterator[Block]:
    if (drops := drops_of(network, design, check)) is None:
        return
    worst, limit = (
        f"{figure(v, 4)} {drops.unit}".strip() for v in (drops.at[drops.worst], drops.limit)
    )
    yield Heading("Drop")
    yield f"The worst is {worst}, at node {quoted(drops.worst)}. The limit is {limit}."
    if chart := drop_chart(design, drops, drops.worst, network.units):
        yield chart_figure(chart, WIDTH, 300)


def _convergence(project: Project, result: Result) -> Iterator[Block]:
    unit = project.network.units.cost
    scope = "in the approximate model" if project.network.engineering else "of this network"
    if result.lower_bound is not None and not project.stale:
        yield (
            f"No design {scope} can cost less than {amount(result.lower_bound, unit)}, "
            "the lower bound. The gap is the most that any other design could save, as a share of "
            "this one's cost."
        )
    method = METHOD_NAMES.get(result.method, result.method) + " (textbook)" * result.textbook
    ending = STOP_PHRASES.get(result.stopped_by or "", "").capitalize()
    row = (
        method,
        ending,
        result.iterations,
        round(result.seconds, 2),
        amount(result.lower_bound),
        NumberText(percent(result.gap)),
    )
    headers = ("Method", "Ending", "Iterations", "Time (s)", with_unit("Lower bound", unit), "Gap")
    yield text_table(Table("", headers, (row,)))
    if result.history and (chart := convergence(project).chart):
        yield chart_figure(chart, WIDTH, 320, titled=False)


def _sources(design: Design, network: Network) -> TextTable:
    costed, units = design.source_costs is not None, network.units
    rows = tuple(
        (use.id, use.load, use.supply, share(use.load, use.supply))
        + ((use.opened, use.cost) if costed else (None, None))
        for use in source_uses(network, design)
    )
    flows = with_unit("Gives", units.flow), with_unit("Supply", units.flow), "Used"
    return text_table(Table("", ("Source", *flows, "Opened", with_unit("Cost", units.cost)), rows))


def _links(design: Design, network: Network) -> TextTable:
    units, drops = network.units, drops_of(network, design)
    rows = tuple(
        (
            *(k.id, k.start, k.end, k.type, k.length, k.flow, share(k.flow, k.capacity)),
            *(float(f"{drops.at[k.end]:.3g}") if drops else None, k.cost.total),
        )
        for k in design.links
    )
    figures = with_unit("Length", units.length), with_unit("Flow", units.flow), "Utilisation"
    last = with_unit("Drop", drops.unit if drops else ""), with_unit("Cost", units.cost)
    return text_table(Table("", ("Link", "From", "To", "Type", *figures, *last), rows))
