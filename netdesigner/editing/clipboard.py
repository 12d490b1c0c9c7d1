"""Blocks of cells, as they travel between the tables and a spreadsheet.

`table` names a table, such as "nodes", and `kind` is the network's own kind, such as "heat".
"""

import csv
import html
import io
import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netdesigner.editing import edits
from netdesigner.editing.candidates import fresh_ids
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.typed_text import decimal_mark_shown, read_value
from netdesigner.model.base.units import KILOWATT_HOURS, energy_unit, times
from netdesigner.model.base.wording import counted, named, quoted
from netdesigner.model.carriers import GENERAL
from netdesigner.model.labels import columns_in
from netdesigner.model.network import Network
from netdesigner.model.records import FROM_CLASSES, FROM_ENERGY, Link, LinkType, Node

Rows = list[list[str]]

_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NUMBER = re.compile(r"[\d\s.,+-]+")
_TITLE_ROWS = 3


class Cell(NamedTuple):
    text: str
    is_number: bool = False


class Pasted(NamedTuple):
    """The network after a paste, the ids that it touched, and a sentence on what it did."""

    network: Network
    ids: list[str]
    note: str


def block_text(rows: Sequence[Sequence[Cell]]) -> str:
    """Tab-separated text. An apostrophe keeps a name such as =1+1 from being a formula."""
    out = io.StringIO()
    csv.writer(out, delimiter="\t", lineterminator="\n").writerows(
        [f"'{text}" if not is_number and _FORMULA.match(text) else text for text, is_number in row]
        for row in rows
    )
    return out.getvalue()


def block_html(rows: Sequence[Sequence[Cell]]) -> str:
    """The form that spreadsheets prefer. Text cells are marked as text, so 007 stays 007."""
    as_text = """ style='mso-number-format:"\\@"' sdnum="1033;0;@\""""
    body = "".join(
        "<tr>"
        + "".join(
            f"<td{'' if number else as_text}>{html.escape(text)}</td>" for text, number in row
        )
        + "</tr>"
        for row in rows
    )
    return f'<meta charset="utf-8"><table>{body}</table>'


def read_block(text: str, table: str, kind: str = GENERAL) -> Rows:
    """Cells split at tabs, or at semicolons or commas where that shows a header."""
    text = text.removeprefix("\ufeff")
    if "\t" not in text:
        for delimiter in ";,":
            rows = _split(text, delimiter)
            if (header := header_row(rows, table, kind)) is not None and len(rows[header]) > 1:
                return rows
    return _split(text, "\t")


def _split(text: str, delimiter: str) -> Rows:
    try:
        rows = list(csv.reader(io.StringIO(text, newline=""), delimiter=delimiter))
    except csv.Error as error:
        raise InputError(f"the pasted text is not a table: {error}") from None
    return [
        [cell[1:] if cell[:1] == "'" and _FORMULA.match(cell) else cell for cell in row] or [""]
        for row in rows
    ]


def _key(header: str) -> str:
    """A header without its unit, letter case or punctuation."""
    return re.sub(r"[\W_]+", "", re.sub(r"[(\[].*[)\]]", "", header)).casefold()


def _field_of(header: str, table: str, kind: str) -> Field | None:
    return next((field for field in columns_in(kind, table) if _names(header, field)), None)


def _names(header: str, field: Field) -> bool:
    spellings = (field.name, field.label, field.label + field.symbol, *field.aliases)
    return _key(header) in map(_key, spellings)


def header_row(rows: Rows, table: str, kind: str = GENERAL) -> int | None:
    """Which row is the header, if one is. A title may stand above it."""
    for at, row in enumerate(rows[: _TITLE_ROWS + 1]):
        cells = [cell for cell in row if cell.strip()]
        known = sum(_field_of(cell, table, kind) is not None for cell in cells)
        numbers = any(map(_NUMBER.fullmatch, cells))
        # One word proves nothing: a node may well be called "source" or "x".
        if known > 1 and not numbers:
            return at
        if len(cells) > 1:
            break
    return None


def has_words_on_top(text: str) -> bool:
    """Whether the first line with several cells has no number, as a header has none."""
    lines = ([c for c in re.split(r"[\t;,]", line) if c.strip()] for line in text.splitlines())
    cells = next((cells for cells in lines if len(cells) > 1), None)
    return cells is not None and not any(map(_NUMBER.fullmatch, cells))


def header_fields(rows: Rows, table: str, kind: str = GENERAL) -> set[str]:
    """The names of the fields that the header has, if there is one."""
    top = header_row(rows, table, kind)
    found = () if top is None else (_field_of(header, table, kind) for header in rows[top])
    return {field.name for field in found if field is not None}


def _values(
    rows: Rows, fields: Sequence[Field | None], decimal: str, first_row: int
) -> list[dict[str, Any]]:
    """Each row as field name → value. One cell such as 0,5 settles how 1,234 is read."""
    marks = {
        decimal_mark_shown(cell)
        for row in rows
        for field, cell in zip(fields, row, strict=False)
        if field is not None and field.datatype == "number"
    } - {None}
    sure = len(marks) == 1
    mark = str(marks.pop()) if sure else decimal
    table: list[dict[str, Any]] = []
    for at, row in enumerate(rows, first_row):
        if any(cell.strip() for cell in row[len(fields) :]):
            raise InputError(f"pasted row {at} has more cells than there are columns")
        table.append({})
        for field, cell in zip(fields, row, strict=False):
            try:
                if field is not None:
                    table[-1][field.name] = read_value(field, cell, mark, sure=sure)
            except InputError as error:
                raise InputError(f"pasted row {at}, {field and field.label}: {error}") from None
    return table


def cell_changes(
    rows: Rows, ids: Sequence[str], fields: Sequence[Field], decimal: str = "."
) -> edits.Changes:
    """What a block without a header sets, laid over the rows `ids` and the columns `fields`.

    A single column may still be under its own heading.
    """
    heading = rows[0][0] if len(rows[0]) == 1 and fields[0].datatype != "text" else None
    if titled := heading is not None and _names(heading, fields[0]):
        rows = rows[1:]
    if len(rows) > len(ids):
        raise InputError(
            f"the block has {counted(len(rows), 'row')}, and the table has {len(ids):,} from here "
            "down; to add rows, copy the block with its header"
        )
    return dict(zip(ids, _values(rows, fields, decimal, 1 + titled), strict=False))


def paste_table(network: Network, table: str, rows: Rows, decimal: str = ".") -> Pasted:
    """Add the rows under a header. A row whose name is already there updates that item."""
    top = header_row(rows, table, network.kind)
    if top is None:
        labels = ", ".join(field.label for field in columns_in(network.kind, table)[:4])
        raise InputError(f"the pasted block needs a header row, such as {labels}")
    validate_counts(**{table: len(rows) - top - 1} if table != "link_types" else {})
    fields = [_field_of(header, table, network.kind) for header in rows[top]]
    for at, field in enumerate(fields):
        if field is not None and field in fields[:at]:
            twins = f"{quoted(rows[top][fields.index(field)])} and {quoted(rows[top][at])}"
            raise InputError(f"the columns {twins} both mean {field.label}")
    body = [(at, row) for at, row in enumerate(rows[top + 1 :], top + 2) if "".join(row).strip()]
    # Blank rows are read as rows of no cells, so that the row numbers in messages stay true.
    filled = [row if "".join(row).strip() else [] for row in rows[top + 1 :]]
    read = _values(filled, [f and _optional_id(f) for f in fields], decimal, top + 2)
    for header, field in zip(rows[top], fields, strict=True):
        if field is not None and field.name == "energy":
            _energies_to_kwh(read, header)
    known = {record.id for record in getattr(network, table)}
    prefix = {"nodes": "", "links": "L", "link_types": "Type "}[table]
    fresh = fresh_ids(prefix, known | {values.get("id") or "" for values in read}, len(known) + 1)
    changes, added = {}, []
    seen: dict[str, int] = {}
    for at, _ in body:
        values = read[at - top - 2]
        name = values.pop("id", None) or next(fresh)
        try:
            if name in seen:
                raise InputError(f"the name {quoted(name)} is also in row {seen[name]}")
            seen[name] = at
            if name in known:
                changes[name] = values
            else:
                added.append(_new_record(network, table, name, values))
        except InputError as error:
            raise InputError(f"pasted row {at}: {error}") from None
    network = edits.change(network, table, changes)
    extended: dict[str, Any] = {table: (*getattr(network, table), *added)}
    note = f"Added {counted(len(added), edits.NOUNS[table])}"
    note += f" and updated {len(changes):,}." if changes else "."
    if measured := sum(bool(getattr(record, "length_rule", None)) for record in added):
        note += f" Measured {counted(measured, 'length')} from the positions."
    unused = [
        header.strip() or f"number {at + 1}"
        for at, (header, field) in enumerate(zip(rows[top], fields, strict=True))
        if field is None and any("".join(row[at : at + 1]).strip() for _, row in body)
    ]
    if unused:
        note += f" Left out the unknown {named('column', unused)}."
    return Pasted(replace(network, **extended), list(seen), note)


def _energies_to_kwh(rows: Sequence[dict[str, Any]], header: str) -> None:
    """Convert from the unit in the header's brackets, as in "Energy (MWh/a)"."""
    if not (label := "".join(re.findall(r"[(\[](.*)[)\]]", header))):
        return
    if not (unit := energy_unit(label)):
        raise InputError(f"the column {quoted(header)} must be in kWh a year, or the like")
    for values in rows:
        if values.get("energy"):
            values["energy"] = times(values["energy"], KILOWATT_HOURS[unit])


def _optional_id(field: Field) -> Field:
    return replace(field, blank="") if field.name == "id" else field


def _new_record(network: Network, table: str, name: str, values: dict[str, Any]) -> Any:
    if table == "nodes":
        if not values.get("demand") and not values.get("source"):
            derives = FROM_ENERGY if values.get("energy") else None
            derives = FROM_CLASSES if values.get("load_classes") else derives
            values = {"peak_from": derives} | values
        return Node(name, **values)
    if table == "link_types":
        return LinkType(name, **values)
    if "start" not in values or "end" not in values:
        raise InputError("a new link needs the columns From and To")
    link = Link(name, values["start"], values["end"], 0)
    return edits.changed_record(network, link, {"length": None} | values)
