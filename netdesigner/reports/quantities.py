"""The report's sections on what is built and what it costs."""

from collections.abc import Iterator, Sequence
from functools import partial

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner.drawing.figures import CENTRE, Figure, write_line
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.content.schedule_tables import (
    Column,
    existing_columns,
    material_columns,
    run_columns,
)
from netdesigner.model.base.wording import listed
from netdesigner.model.cost import PART_COLOURS, Cost, CostPart
from netdesigner.model.design import Design, Material
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.records import NEW
from netdesigner.model.service import service_of, source_uses
from netdesigner.model.verification import Check
from netdesigner.reports.blocks import (
    WIDTH,
    Block,
    Heading,
    NumberText,
    TextTable,
    amount,
    column_table,
    share,
)
from netdesigner.reports.plans import Plans
from netdesigner.views.place_names import place_name
from netdesigner.views.schedule import Schedule


def cost_section(network: Network, design: Design) -> Iterator[Block]:
    cost, every = design.cost, parts_in(network.kind, design.parts)
    parts = tuple(part for part, value in cost.by_part(every) if value) or every[:1]
    values = [value for _, value in cost.by_part(parts)]
    if len(parts) > 1:
        yield Figure("The parts of the cost", WIDTH, 26, partial(_paint_parts, cost, parts))
    shares = [share(value, cost.total) if parts[1:] else None for value in values]
    columns = [
        Column("Part", [part.label for part in parts]),
        Column("What it pays for", [part.meaning for part in parts]),
        Column("Cost", values, network.units.cost, summed=True),
        Column("Share", shares),
    ]
    yield column_table("", columns)


def _paint_parts(cost: Cost, parts: tuple[CostPart, ...], painter: QPainter, rect: QRectF) -> None:
    left = rect.left()
    for part, value in cost.by_part(parts):
        box = QRectF(left, rect.top(), rect.width() * value / cost.total, rect.height())
        painter.fillRect(box, QColor(LIGHT.colour(PART_COLOURS[part.name])))
        if box.width() > 80:
            write_line(painter, box, part.label, 12, LIGHT.on_accent, CENTRE, bold=True)
        left = box.right()


def materials_section(
    network: Network, design: Design, materials: Sequence[Material]
) -> Iterator[Block]:
    yield materials_table(network, materials)
    if columns := existing_columns(network, design):
        yield column_table("Existing links", columns)


def materials_table(network: Network, materials: Sequence[Material], title: str = "") -> TextTable:
    type_column, work, count, length, *parts, total = material_columns(network, materials)
    paid = [part for part in parts if any(part.cells)]
    works = [work] if any(material.work != NEW for material in materials) else []
    type_columns = [type_column] if any(material.type for material in materials) else []
    return column_table(
        title, [*type_columns, *works, count, length, *(paid if paid[1:] else []), total]
    )


def schedule_section(dossier: Dossier, schedule: Schedule, plans: Plans | None) -> Iterator[Block]:
    network, runs = dossier.network, schedule.runs
    yield (
        "A run is a stretch of one type between branch points. Its customers are those that it "
        "serves directly. Its other figures are the highest along it."
    )
    if runs[0].links[0].demand is not None:
        yield "Its design flow is for all that it serves, directly or through other runs."
    if plans and (lacking := plans.unlabelled()):
        yield f"The plans have no room for the numbers of {listed(lacking)}."
    columns = [
        Column("Run", [run.name for run in runs]),
        Column("From", [run.feeder or place_name(network, run.start) for run in runs]),
    ]
    if not schedule.service_links:
        customers = {node.id for node in network.nodes if node.demand}
        ends = [place_name(network, run.end) if run.end in customers else None for run in runs]
        columns.append(Column("To", ends))
    columns += run_columns(dossier, runs)
    if plans and plans.has_sheets:
        sheets = [NumberText(", ".join(map(str, plans.sheets_of(run)))) for run in runs]
        columns.append(Column("Sheet", sheets))
    yield column_table("Runs", columns)
    if schedule.service_links:
        yield materials_table(network, schedule.services(network), "Service links")


def sources_section(network: Network, design: Design, check: Check | None) -> Iterator[Block]:
    units, uses = network.units, source_uses(network, design)
    kw = network.scale[1] if network.scale else 1.0
    outputs = [
        check.outputs.get(use.id, 0.0) / kw if check and check.outputs else None for use in uses
    ]
    costed = design.source_costs is not None
    gives = "Gives" if design.source_flows is None else "Design flow"
    columns = [
        Column("Source", [place_name(network, use.id) for use in uses]),
        Column("Customers", [use.customers for use in uses], summed=True),
        Column("Sum of peaks", [use.demand for use in uses], units.flow, summed=True),
        Column(gives, [use.load for use in uses], units.flow, summed=True),
        Column("With losses", outputs, units.flow, summed=True),
        Column("Supply", [use.supply for use in uses], units.flow),
        Column(
            "Used",
            [share(kw or use.load, use.supply) for use, kw in zip(uses, outputs, strict=True)],
        ),
        Column("Opened", [use.opened if costed else None for use in uses]),
        Column("Cost", [use.cost if costed else None for use in uses], units.cost, summed=True),
    ]
    yield from (Heading("Sources"), column_table("", columns))
    if design.forgone is not None:
        yield from (Heading("Customers"), *_customers(network, design))
    if design.unserved:
        places = (place_name(network, name) for name in design.unserved)
        yield from (Heading("Customers not served"), ", ".join(places))


def _customers(network: Network, design: Design) -> Iterator[Block]:
    service, units = service_of(network, design), network.units
    profit = "The profit is the revenue won, less every cost that is paid."
    if service.profit is None:
        profit = "No profit is given, as some customers who are served have no revenue."
    yield (
        f"An optional customer is served only if that pays. {profit} "
        "The total cost also counts the revenue forgone."
    )

    def out_of(part: float, whole: float) -> list[NumberText]:
        return [NumberText(f"{amount(part)} of {amount(whole)}")]

    columns = [
        Column("Customers served", out_of(service.customers_served, service.customers)),
        Column("Demand served", out_of(service.demand_served, service.demand), units.flow),
        Column("Revenue won", [service.revenue], units.cost),
        Column("Profit", [service.profit], units.cost),
    ]
    yield column_table("", columns)
