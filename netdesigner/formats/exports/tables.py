"""The design as CSV, and the whole project as an Excel workbook."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.exports.rows import (
    Row,
    as_wkt,
    built_columns,
    headers_of,
    link_rows,
    network_settings,
    node_rows,
)
from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.formats.spreadsheets import write_csv_rows, write_sheets
from netdesigner.model.cost import LINK_PARTS
from netdesigner.model.design import BuiltLink
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.plain import to_record
from netdesigner.model.project import Project

# By this header the importer knows the sheet, and so the workbook, as netdesigner's own.
SETTINGS_HEADERS = ("Network setting", "Value")
_LINK_HEADERS = ("id", "from", "to", "length")


def write_csv(project: Project, path: Path, options: ExportOptions) -> None:
    verdict, result = verdict_of(project), project.result
    always: Sequence[str] = (*_LINK_HEADERS, "design_status")
    rows: list[Row]
    if result is None:
        options.warn("the network has no design, so the CSV file lists its candidate links")
        rows = [entry.row for entry in link_rows(project)]
    else:
        if result.design is None:
            options.warn(f"the CSV file has no rows. {verdict.sentence}")
        always = (*always, "flow", "cost")
        rows = list(map(_built_row, result.links))
    table = _table("", [row | {"design_status": verdict.word} for row in rows], always)
    write_csv_rows([table.headers, *table.rows], path, options.decimal_comma)


def _built_row(link: BuiltLink) -> Row:
    row: Row = {"id": link.id, "from": link.start, "to": link.end, "length": link.length}
    return row | {key: value for key, value in built_columns(link).items() if value is not None}


def write_workbook(project: Project, path: Path, options: ExportOptions) -> None:
    network, links = project.network, []
    for entry in link_rows(project):
        if entry.link.geometry and len(entry.link.geometry) > 1:
            entry.row["geometry"] = as_wkt(entry.link.geometry)
        links.append(entry.row)
    tables = [
        _summary(project),
        _table("Links", links, _LINK_HEADERS),
        _table("Nodes", node_rows(project), ("id", "demand")),
        bill_of_materials(project),
    ]
    if network.link_types:
        tables.append(_table("Link types", [to_record(kind) for kind in network.link_types], ()))
    write_sheets([*tables, _settings(project)], path)


def _table(title: str, rows: Sequence[Row], always: Sequence[str]) -> Table:
    headers = headers_of(rows, always)
    return Table(title, headers, tuple(tuple(map(row.get, headers)) for row in rows))


def _summary(project: Project) -> Table:
    network, result, verdict = project.network, project.result, verdict_of(project)
    units = network.units
    rows: list[tuple[Cell, ...]] = [
        ("Network", network.name),
        ("Status", verdict.word, verdict.sentence),
    ]
    if result and result.cost:
        rows += [
            ("Total cost", result.cost.total, units.cost),
            *(
                (f"{part.label} cost", value, units.cost)
                for part, value in result.cost.by_part(LINK_PARTS)
            ),
            ("Built links", len(result.links)),
            ("Built length", sum(link.length for link in result.links), units.length),
        ]
    if result and not project.stale:
        rows += [
            ("Lower bound", result.lower_bound, units.cost),
            ("Gap", result.gap, "(cost − lower bound) / cost"),
            ("Method", result.method, "textbook form" if result.textbook else ""),
            ("Iterations", result.iterations),
            ("Time", result.seconds, "s"),
            *(("Reason", None, reason) for reason in result.reasons),
        ]
    rows += [
        ("Nodes", len(network.nodes)),
        ("Candidate links", len(network.links)),
        ("Total demand", network.total_demand, units.flow),
    ]
    return Table("Summary", ("Item", "Value", "Unit or remark"), tuple(rows))


def bill_of_materials(project: Project) -> Table:
    design = project.result.design if project.result else None
    status = verdict_of(project).word
    rows = tuple(
        (
            entry.type or "all",
            "existing" if entry.existing else "new",
            entry.links,
            entry.length,
            *entry.cost.saved_amounts,
            entry.cost.total,
            status,
        )
        for entry in (design.materials(project.network) if design else ())
    )
    costs = (*(f"{part.label} cost" for part in LINK_PARTS), "Total cost")
    return Table("Bill of materials", ("Type", "Work", "Links", "Length", *costs, "Status"), rows)


def _settings(project: Project) -> Table:
    settings = network_settings(project.network)
    pairs: list[tuple[str, Any]] = [
        (key, settings[key]) for key in ("name", "crs") if key in settings
    ]
    for section in ("costs", "units"):
        pairs += [(f"{section}.{key}", value) for key, value in settings.get(section, {}).items()]
    rows = tuple(pair for pair in pairs if isinstance(pair[1], str | int | float))
    return Table("Settings", SETTINGS_HEADERS, rows)
