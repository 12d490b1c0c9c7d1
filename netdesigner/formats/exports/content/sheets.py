"""The workbook's sheets as people read them: with units, number formats and totals."""

from collections.abc import Sequence

from netdesigner.diagnostics.assumptions import cautions_on_loads
from netdesigner.formats.exports.content.design_rules import Fact, rule_facts, rules_in_force
from netdesigner.formats.exports.content.limits_checked import Finding, findings
from netdesigner.formats.exports.content.rows import PART_COLUMNS, result_columns
from netdesigner.formats.exports.content.schedule_tables import (
    Column,
    existing_columns,
    lengths_of,
    material_columns,
    rows_of,
    run_columns,
)
from netdesigner.formats.exports.content.verdict import own_against_best, verdict_of
from netdesigner.formats.rounding import decimals_for
from netdesigner.formats.spreadsheets import Sheet, number_format
from netdesigner.model.base.versions import V1
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.service import source_uses
from netdesigner.views.chart_data import Cell, Table
from netdesigner.views.schedule import schedule_of

# The sheets that describe the design. An import has no use for them.
DESIGN_SHEETS = (
    "Bill of materials",
    "Schedule",
    "Service links",
    "Limits checked",
    "Sources",
    "Existing links",
)
_MATERIALS, _SCHEDULE, _SERVICES, _LIMITS, _SOURCES, _EXISTING = DESIGN_SHEETS
_QUANTITIES = [quantity for carrier in CARRIERS.values() for quantity in carrier.quantities]


def summary_sheet(dossier: Dossier, built_only: bool) -> Sheet:
    network, result, verdict = dossier.network, dossier.result, verdict_of(dossier)
    units = network.units
    rows: list[tuple[Cell, ...]] = [
        ("Network", network.name),
        ("Status", verdict.word, verdict.sentence),
    ]
    if result and (design := result.design):
        is_project = network.engineering is not None
        rows += [("Build cost", design.cost.build, units.cost)] * is_project
        rows += [
            ("Total cost", design.cost.total, units.cost),
            *(
                (part.label if is_project else f"{part.label} cost", value, units.cost)
                for part, value in design.cost.by_part(parts_in(network.kind, design.parts))
            ),
            ("Built links", len(result.links)),
            *((label, length, units.length) for label, length in lengths_of(network, design)),
            *map(_fact_row, rule_facts(dossier)),
        ]
    if result and not dossier.stale:
        rows += [
            ("Lower bound", result.lower_bound, units.cost),
            ("Gap", result.gap, "(cost − lower bound) / cost"),
            ("Method", result.method, "textbook form" if result.textbook else ""),
            ("Iterations", result.iterations),
            ("Time", result.seconds, "s"),
            *(("Reason", None, reason) for reason in result.reasons),
            *(("Assumed", None, assumption) for assumption in result.assumptions),
            *(("Compared", None, words) for words in filter(None, [own_against_best(dossier)])),
        ]
    rows += [
        ("Nodes", len(network.nodes)),
        ("Scope", "built design only") if built_only else ("Candidate links", len(network.links)),
        ("Total demand", network.total_demand, units.flow),
        *(("Rule", None, rule) for rule in rules_in_force(network)),
    ]
    rows += [("Warning", None, caution) for caution in cautions_on_loads(network)]
    formats = ["0.000%_W" if row[0] == "Gap" else _format_of(row[1]) for row in rows]
    return Sheet("Summary", ("Item", "Value", "Unit or remark"), tuple(rows), row_formats=formats)


def _fact_row(fact: Fact) -> tuple[Cell, ...]:
    is_sentence = fact.key == "check"
    return (fact.label, None, fact.value) if is_sentence else (fact.label, fact.value, fact.unit)


def _format_of(*cells: Cell) -> str:
    return number_format(decimals_for(cells))


def record_sheet(network: Network, table: Table) -> Sheet:
    """Nodes, links or link types. An import needs their headers plain, so units are in the cells.

    Positions, rates and the user's own columns show as they are.
    """
    own, results = network.units, result_columns(network.format_version)
    units = dict.fromkeys(("demand", "supply", "capacity", "flow"), own.flow)
    units |= dict.fromkeys(
        ("cost", *PART_COLUMNS, *["build_cost"] * ("build_cost" in results)), own.cost
    ) | {"length": own.length}
    if network.format_version > V1:
        units |= dict.fromkeys(("revenue", "opening_cost", "source_cost"), own.cost)
        drop = network.engineering.drop_unit if network.engineering else ""
        units |= {"source_load": own.flow, "drop": drop}
    units |= {key: own.flow for key in ("peak_sum", "source_peak_sum") if key in results}
    fixed = {q.name: number_format(q.decimals, q.unit) for q in _QUANTITIES if q.name in results}
    fixed["utilisation"] = "0.0%_W"
    formats = [
        number_format(decimals_for(row[at] for row in table.rows), units[header])
        if header in units
        else fixed.get(header, "")
        for at, header in enumerate(table.headers)
    ]
    return Sheet(table.title, table.headers, table.rows, formats)


def design_sheets(dossier: Dossier) -> list[Sheet]:
    network, design = dossier.network, dossier.result.design if dossier.result else None
    materials = design.materials(network) if design else []
    status = Column("Status", [verdict_of(dossier).word] * len(materials))
    sheets = [_sheet(_MATERIALS, [*material_columns(network, materials), status])]
    if design is None:
        return sheets
    schedule = schedule_of(network, design)
    if runs := schedule.runs:
        places = [
            Column("Run", [run.name for run in runs]),
            Column("Fed by", [run.feeder or run.start for run in runs]),
            Column("From node", [run.start for run in runs]),
            Column("To node", [run.end for run in runs]),
        ]
        cost = Column("Cost", [run.cost for run in runs], network.units.cost, summed=True)
        sheets.append(_sheet(_SCHEDULE, [*places, *run_columns(dossier, runs), cost]))
    if schedule.service_links:
        sheets.append(_sheet(_SERVICES, material_columns(network, schedule.services(network))))
    if columns := existing_columns(network, design):
        sheets.append(_sheet(_EXISTING, columns))
    sheets.append(_limits(findings(dossier, design, schedule)))
    if design.source_costs is not None or design.source_flows is not None:
        sheets.append(_sources(network, design))
    return sheets


def _sheet(title: str, columns: Sequence[Column]) -> Sheet:
    total = any(column.summed and column.cells for column in columns)
    headers = tuple(column.header for column in columns)
    formats = [number_format(column.decimals) for column in columns]
    return Sheet(title, headers, rows_of(columns, total), formats, total=total)


def _limits(found: Sequence[Finding]) -> Sheet:
    rows = tuple((f.subject, f.limit, f.worst, f.unit, f.at, f.verdict) for f in found)
    formats = [_format_of(each.limit, each.worst) for each in found]
    headers = ("Quantity", "Limit", "Worst", "Unit", "At", "Verdict")
    return Sheet(_LIMITS, headers, rows, row_formats=formats)


def _sources(network: Network, design: Design) -> Sheet:
    uses, nodes, units = source_uses(network, design), network.sources, network.units
    rate = f"{units.cost}/{units.flow}" if units.cost and units.flow else ""
    diverse = design.source_flows is not None
    behind = [
        Column("Customers", [use.customers for use in uses]),
        Column("Sum of peaks", [use.demand for use in uses], units.flow),
    ]
    columns = [
        Column("Source", [use.id for use in uses]),
        Column("Opened", [use.opened for use in uses]),
        *(behind if diverse else []),
        Column("Design flow" if diverse else "Load", [use.load for use in uses], units.flow),
        Column("Supply", [use.supply for use in uses], units.flow),
        Column("Opening cost", [node.opening_cost for node in nodes], units.cost),
        Column("Supply cost", [node.supply_cost for node in nodes], rate),
        Column("Cost", [use.cost for use in uses], units.cost),
    ]
    return _sheet(_SOURCES, columns)
