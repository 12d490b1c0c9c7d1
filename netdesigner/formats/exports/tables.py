"""The design as CSV, and the whole project as an Excel workbook."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.content.design_rules import (
    design_attributes,
)
from netdesigner.formats.exports.content.rows import (
    Row,
    as_wkt,
    built_columns,
    diversity_at_sources,
    flat_row,
    headers_of,
    link_rows,
    network_settings,
    node_rows,
    rule_columns,
)
from netdesigner.formats.exports.content.sheets import design_sheets, record_sheet, summary_sheet
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.spreadsheets import write_csv_rows, write_sheets
from netdesigner.model.base.versions import V1, Version
from netdesigner.model.base.wording import counted
from netdesigner.model.design import BuiltLink, Design, work_of
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.serialization import OWN_DATA
from netdesigner.views.chart_data import Table

# By this header the importer knows the sheet, and so the workbook, as netdesigner's own.
SETTINGS_HEADERS = ("Network setting", "Value")
_LINK_HEADERS = ("id", "from", "to", "length")


def write_csv(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    verdict, result = verdict_of(dossier), dossier.result
    always: Sequence[str] = (*_LINK_HEADERS, "design_status")
    rows: list[Row]
    if result is None:
        options.warn("the network has no design, so the CSV file lists its candidate links")
        rows = [entry.row for entry in link_rows(dossier)]
    else:
        if result.design is None:
            options.warn(f"the CSV file has no rows. {verdict.sentence}")
        always = (*always, "flow", "cost")
        rows = [_built_row(link, dossier.network.format_version) for link in result.links]
        if result.design is not None and not dossier.stale and dossier.network.format_version > V1:
            at_sources = diversity_at_sources(dossier.network, result.design)
            for row, link in zip(rows, result.links, strict=True):
                row |= at_sources.get(link.source, {})
                if "build_cost" in row:
                    row["work"] = work_of(dossier.network, link)
                row |= _rule_cells(dossier.network, result.design, link)
                if (check := dossier.check) is not None:
                    row |= {**check.links.get(link.id, {}), **check.nodes.get(link.end, {})}
    if losses := _not_in_csv(dossier):
        options.warn(f"a CSV file lists only links, so it leaves out {losses}; a workbook has all")
    whole = {"design_status": verdict.word} | design_attributes(dossier)
    table = _table("", [row | whole for row in rows], always)
    write_csv_rows([table.headers, *table.rows], path, options.decimal_comma)


def _built_row(link: BuiltLink, version: Version) -> Row:
    row: Row = {"id": link.id, "from": link.start, "to": link.end, "length": link.length}
    columns = built_columns(link, version)
    return row | {key: value for key, value in columns.items() if value is not None}


def _rule_cells(network: Network, design: Design, built: BuiltLink) -> Row:
    """The link's resistance, the rules of the node that it feeds, and what its source gives."""
    row: Row = {}
    if built.drop is not None and built.length and network.engineering is None:
        resistance = network.terms(network.link(built.id), built.type).resistance
        row["resistance"] = resistance / built.length
    end = network.node(built.end)
    of_end = {"revenue": end.revenue, "required": end.required or None}
    row |= {f"to_{key}": value for key, value in of_end.items()}
    row["from_max_branches"] = network.node(built.start).max_branches
    row |= rule_columns(network.node(built.source), design)
    row.pop("opened", None)
    return {key: value for key, value in row.items() if value is not None}


def _not_in_csv(dossier: Dossier) -> str:
    """What the rules say about nodes that have no row, in words."""
    network, design = dossier.network, dossier.result.design if dossier.result else None
    if design is None or dossier.stale:
        at_nodes = network.has_optional_demand or network.has_source_costs
        at_nodes = at_nodes or any(n.required or n.max_branches is not None for n in network.nodes)
        return "the rules of the nodes" if at_nodes else ""
    unopened = 0 if design.source_costs is None else len(network.sources) - len(design.supplied)
    counts = ((len(design.unserved), "unserved customer"), (unopened, "unopened source"))
    return " and ".join(counted(count, noun) for count, noun in counts if count)


def write_workbook(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    network, links = dossier.network, []
    for entry in link_rows(dossier):
        if entry.link.geometry and len(entry.link.geometry) > 1:
            entry.row["geometry"] = as_wkt(entry.link.geometry)
        links.append(entry.row)
    tables: list[Table] = [
        summary_sheet(dossier, options.built_only),
        record_sheet(network, _table("Links", links, _LINK_HEADERS)),
        record_sheet(network, _table("Nodes", node_rows(dossier), ("id", "demand"))),
        *design_sheets(dossier),
    ]
    if network.link_types:
        link_types = [
            flat_row(link_type, network.format_version) for link_type in network.link_types
        ]
        tables.append(record_sheet(network, _table("Link types", link_types, ())))
    write_sheets([*tables, _settings(dossier)], path)


def _table(title: str, rows: Sequence[Row], always: Sequence[str]) -> Table:
    headers = headers_of(rows, always)
    return Table(title, headers, tuple(tuple(map(row.get, headers)) for row in rows))


def _settings(dossier: Dossier) -> Table:
    settings = network_settings(dossier.network)
    has_rules = dossier.network.format_version > V1
    top = ("version", "name", "crs") if has_rules else ("name", "crs")
    pairs: list[tuple[str, Any]] = [(key, settings[key]) for key in top if key in settings]
    sections = ("engineering", "diversity", "peaks", "costs", "limits", "units")
    for section in sections if has_rules else ("costs", "units"):
        values = settings.get(section, {})
        if section == "peaks":  # Its two tables take a cell each.
            values = {
                k: json.dumps(v) if isinstance(v, dict | list) else v for k, v in values.items()
            }
        pairs += [(f"{section}.{key}", value) for key, value in values.items()]
        if has_rules and isinstance(own := values.get(OWN_DATA), dict):
            pairs += [(f"{section}.{OWN_DATA}.{key}", value) for key, value in own.items()]
    rows = tuple(pair for pair in pairs if isinstance(pair[1], str | int | float))
    return Table("Settings", SETTINGS_HEADERS, rows)
