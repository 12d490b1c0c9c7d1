"""What the report says, as blocks that the PDF and the HTML writer both lay out."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial
from itertools import zip_longest

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner import __version__
from netdesigner.drawing.charts import chart_figure
from netdesigner.drawing.figures import CENTRE, Figure, start_qt, write_line
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.model.cost import LINK_PARTS, Cost
from netdesigner.model.design import Design
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.fields import Field, fields_of
from netdesigner.model.network import Network
from netdesigner.model.project import Project
from netdesigner.model.records import Costs, LinkType, Units
from netdesigner.model.result import STOP_PHRASES, Result
from netdesigner.model.typed_text import value_text
from netdesigner.model.wording import figure, percent
from netdesigner.reports.convergence import convergence
from netdesigner.reports.pictures import drawing_figure, status_colour
from netdesigner.solver.options import METHOD_NAMES
from netdesigner.studies.exhibits import project_exhibits
from netdesigner.studies.lines import RATES

_WIDTH = 800


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class TextTable:
    """A table whose cells are formatted.

    `right` says which columns are right-aligned, and `total` that the last row is a sum.
    """

    title: str
    headers: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    right: tuple[bool, ...]
    total: bool = False


Block = Heading | TextTable | Figure | str


@dataclass(frozen=True)
class Report:
    """`key_figures` are (label, value) pairs, shown first. A block that is text is a paragraph."""

    title: str
    subtitle: str
    status: str
    colour: str
    key_figures: tuple[tuple[str, str], ...]
    blocks: tuple[Block, ...]


class _NumberText(str):
    """A formatted number, such as a percentage, which a table aligns to the right."""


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


def _amount(value: float | None, unit: str = "") -> _NumberText:
    """A number with thin spaces between thousands, which cannot be misread as a decimal mark."""
    text = figure(value)
    whole, point, rest = text.partition(".")
    if len(whole) > 4 and whole.isdecimal():
        text = f"{int(whole):,}".replace(",", "\u202f") + point + rest
    return _NumberText(f"{text} {unit}".strip())


def _key_figures(project: Project) -> Iterator[tuple[str, str]]:
    network, result = project.network, project.result
    if result and result.cost:
        then = " when solved" if project.stale else ""
        yield f"Total cost{then}", _amount(result.cost.total, network.units.cost)
        yield "Gap to the lower bound", "–" if project.stale else percent(result.gap)
        yield "Built links", f"{_amount(len(result.links))} of {_amount(len(network.links))}"
        yield "Built length", _amount(sum(k.length for k in result.links), network.units.length)
    else:
        yield "Nodes", _amount(len(network.nodes))
        yield "Candidate links", _amount(len(network.links))
        yield "Total demand", _amount(network.total_demand, network.units.flow)


def _blocks(project: Project, options: ExportOptions) -> Iterator[Block]:
    network, result = project.network, project.result
    design = result.design if result else None
    if project.stale:
        yield (
            "Costs, flows and bounds below are those of the earlier network; the drawing and the "
            "parameters are those of the present one. Solve again before relying on this design."
        )
    yield from result.reasons if result else ()
    yield drawing_figure(project, options, _WIDTH + 100, 680)
    if design:
        yield from (Heading("Cost"), *_cost(design.cost, network.units.cost))
        yield from (Heading("Bill of materials"), _materials(design, network))
    yield from (Heading("Parameters"), *_parameters(network))
    if result and result.status != "infeasible":
        yield from (Heading("Convergence"), *_convergence(project, result))
    for exhibit in project_exhibits(project):
        yield Heading(exhibit.title)
        if exhibit.notes:
            yield " ".join(exhibit.notes)
        if exhibit.chart:
            yield chart_figure(exhibit.chart, _WIDTH, 360, titled=False)
        yield from map(_text_table, exhibit.tables)
    if design:
        yield from (Heading("Sources"), _sources(design, network))
        yield from (Heading("Built links"), _links(design, network))


def _text_table(table: Table, total: bool = False) -> TextTable:
    """Format the cells, and drop the columns that are empty."""
    columns = [[row[at] for row in table.rows] for at in range(len(table.headers))]
    kept = [at for at, cells in enumerate(columns) if not cells or cells.count(None) < len(cells)]
    texts = [_format_column(columns[at]) for at in kept]
    right = [
        all(isinstance(cell, int | float | _NumberText | None) for cell in columns[at])
        for at in kept
    ]
    headers = tuple(table.headers[at] for at in kept)
    return TextTable(table.title, headers, list(zip(*texts, strict=True)), tuple(right), total)


def _format_column(cells: Sequence[Cell]) -> list[str]:
    """Give a column's numbers the same decimals: the fewest that show six significant digits."""
    numbers = [cell for cell in cells if isinstance(cell, float | int) and cell]
    largest = max(map(abs, numbers), default=0)
    most = max(0, 6 - len(f"{largest:.0f}"))
    decimals = next(
        d for d in range(most + 1) if all(round(n, d) == round(n, most) for n in numbers)
    )

    def text(cell: Cell) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if cell is None or isinstance(cell, str):
            return cell or ""
        if largest > 1e15 or (cell and abs(cell) < 0.01 and round(cell, decimals) != cell):
            return figure(cell, 4)
        return f"{cell:,.{decimals}f}".replace(",", "\u202f" if largest >= 1e4 else "")

    return list(map(text, cells))


def _with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def _share(part: float | None, whole: float | None) -> _NumberText | None:
    return _NumberText(f"{part / whole:.1%}") if part is not None and whole else None


def _cost(cost: Cost, unit: str) -> Iterator[Block]:
    parts = [(part.label, part.meaning, value) for part, value in cost.by_part(LINK_PARTS)]
    if cost.total:
        yield Figure("The parts of the cost", _WIDTH, 26, partial(_paint_parts, parts))
    rows = tuple(
        (*part, _share(part[2], cost.total)) for part in (*parts, ("Total", "", cost.total))
    )
    yield _text_table(
        Table("", ("Part", "What it pays for", _with_unit("Cost", unit), "Share"), rows), True
    )


def _paint_parts(parts: Sequence[tuple[str, str, float]], painter: QPainter, rect: QRectF) -> None:
    left, total = rect.left(), sum(part[2] for part in parts)
    for at, (name, _, value) in enumerate(parts):
        box = QRectF(left, rect.top(), rect.width() * value / total, rect.height())
        painter.fillRect(box, QColor(LIGHT.colour(at)))
        if box.width() > 80:
            write_line(painter, box, name, 12, LIGHT.on_accent, CENTRE, bold=True)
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
        rows.append(
            ("Total", None, len(design.links), length, design.cost.install, design.cost.total)
        )
    units = network.units
    costs = _with_unit("Install cost", units.cost), _with_unit("Total cost", units.cost)
    headers = ("Links", "Type", "Count", _with_unit("Length", units.length), *costs)
    return _text_table(Table("", headers, tuple(rows)), several)


def _parameters(network: Network) -> Iterator[Block]:
    costs, units = network.costs, network.units
    per_length = " × length" if costs.congestion_per_length else ""
    yield (
        "Each node with demand is fed from a source by exactly one path. A built link costs "
        "install rate × length + transport rate × length × flow + "
        f"congestion rate{per_length} × flow to the power of the exponent. "
        "A node, link or link type may have rates of its own."
    )
    served = sum(node.demand > 0 for node in network.nodes)
    sizes = [
        ("Nodes", _amount(len(network.nodes))),
        ("Nodes with demand", _amount(served)),
        ("Candidate links", _amount(len(network.links))),
        ("Total demand", _amount(network.total_demand, units.flow)),
    ]
    settings = [
        (_field_title(field, units), _setting(field, costs))
        for field in fields_of(Costs)
        if field.name != "congestion_per_length"  # The formula above shows it.
    ]
    rows = tuple((*a, *b) for a, b in zip_longest(settings, sizes, fillvalue=(None, None)))
    yield _text_table(Table("", ("Parameter", "Value", "Network", "Size"), rows))
    if network.crs:
        yield f"Coordinate system: {network.crs}."
    if network.link_types:
        fields = fields_of(LinkType)
        headers = tuple("Type" if f.name == "id" else _field_title(f, units) for f in fields)
        kinds = tuple(tuple(_cell(field, kind) for field in fields) for kind in network.link_types)
        yield _text_table(Table("Link types", headers, kinds))


def _field_title(field: Field, units: Units) -> str:
    label = f"{field.label} rate" if field.name in RATES else field.label
    return _with_unit(label, getattr(units, field.unit) if field.unit else "")


def _cell(field: Field, record: Costs | LinkType) -> Cell:
    value = getattr(record, field.name)
    return value if value is None or field.kind in ("number", "whole") else value_text(field, value)


def _setting(field: Field, costs: Costs) -> _NumberText:
    """A value with its own decimals, since the rows of this column are of different things."""
    cell = _cell(field, costs)
    return _NumberText(cell) if isinstance(cell, str) else _amount(cell)


def _convergence(project: Project, result: Result) -> Iterator[Block]:
    unit = project.network.units.cost
    if result.lower_bound is not None and not project.stale:
        yield (
            f"No design of this network can cost less than {_amount(result.lower_bound, unit)}, "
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
        _amount(result.lower_bound),
        _NumberText(percent(result.gap)),
    )
    headers = ("Method", "Ending", "Iterations", "Time (s)", _with_unit("Lower bound", unit), "Gap")
    yield _text_table(Table("", headers, (row,)))
    if result.history and (chart := convergence(project).chart):
        yield chart_figure(chart, _WIDTH, 320, titled=False)


def _sources(design: Design, network: Network) -> TextTable:
    given = {node.id: 0.0 for node in network.sources} | design.supplied
    rows = tuple(
        (node.id, given[node.id], node.supply, _share(given[node.id], node.supply))
        for node in network.sources
    )
    unit = network.units.flow
    return _text_table(
        Table("", ("Source", _with_unit("Gives", unit), _with_unit("Supply", unit), "Used"), rows)
    )


def _links(design: Design, network: Network) -> TextTable:
    units = network.units
    rows = tuple(
        (k.id, k.start, k.end, k.type, k.length, k.flow, _share(k.flow, k.capacity), k.cost.total)
        for k in design.links
    )
    figures = _with_unit("Length", units.length), _with_unit("Flow", units.flow), "Utilisation"
    return _text_table(
        Table("", ("Link", "From", "To", "Type", *figures, _with_unit("Cost", units.cost)), rows)
    )
