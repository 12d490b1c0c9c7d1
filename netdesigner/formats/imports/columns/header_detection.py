"""Header detection: finding the header and the data among the rows of a CSV file or a sheet."""

import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from netdesigner.formats.imports.columns.fields import guess_columns, recognised
from netdesigner.formats.imports.columns.header_rows import (
    CellRow,
    label_of,
    labels_of,
    read_header,
)
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.columns.vocabulary import joined, terms
from netdesigner.formats.imports.layer import Layer, Namer, validate_entries
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS, MAX_NODES
from netdesigner.model.base.wording import counted, named, quoted

HEADER_WITHIN = 30
ROW_LABEL = "(row)"
# The first column of a table that pandas or R wrote, which has no header.
INDEX = "(index)"
_MOST_COLUMNS = 16_384
_CRS = re.compile(r"\+proj=.*|\bEPSG:\d+", re.IGNORECASE)


def fill_layer(
    layer: Layer, cell_rows: Iterable[CellRow], remarks: Remarks, tidy: bool = False
) -> Layer:
    """Add the rows to the layer. With `tidy`, the first is the header and all others are data."""
    rows = (row for row in cell_rows if any(cell is not None for cell in row[1]))
    if tidy:
        headers = [label_of(cell) for cell in next(rows, (0, ()))[1]]
        for number, cells in rows:
            layer.add(_row(headers, cells), number)
        return layer
    top = list(islice(rows, HEADER_WITHIN))
    if not top:
        layer.role = "skip"
        return layer
    if max(len(cells) for _, cells in top) > _MOST_COLUMNS:
        raise InputError(f"it is past the limit of {_MOST_COLUMNS:,} columns")
    matrix = _matrix_start(top)
    at, end, header = read_header(top) if matrix is None else (matrix, matrix, ())
    for number, cells in top[:at]:
        text = " ".join(label_of(cell) for cell in cells if cell is not None)
        if system := _CRS.search(text):
            layer.crs = system[0].strip()
            remarks.note(f"row {number} gives the coordinate system", layer)
        else:
            say = remarks.warn if sum(map(looks_numeric, cells)) > 1 else remarks.note
            say(f"skipped row {number}, above the header: {quoted(text)}", layer)
    if matrix is None:
        if end - at > 1:
            remarks.note(f"rows {top[at][0]} to {top[end - 1][0]} were read as one header", layer)
        _fill_table(layer, header, chain(top[end:], rows), remarks)
    else:
        _fill_matrix(layer, chain(top[at:], rows))
    return layer


def _row(headers: Sequence[str], cells: Sequence[Any]) -> dict[str, Any]:
    return {name: cell for name, cell in zip(headers, cells, strict=False) if cell is not None}


def _matrix_start(top: Sequence[CellRow]) -> int | None:
    """A matrix starts with names that come again down the first column, or is bare numbers."""
    for at, (_, cells) in enumerate(top[:-1]):
        if recognised(labels_of(cells)[:200]) > 1 and label_of(top[at + 1][1][0]) not in labels_of(
            cells
        ):
            return None
        at_data = at > 0 and len(labels_of(top[at - 1][1])) >= len(labels_of(cells))
        down = [labels_of(row)[0].casefold() for _, row in top[at + 1 :]]
        across = [label.casefold() for label in labels_of(cells)]
        names = set(across)
        found = len(names.intersection(down))
        complete = len(top) == HEADER_WITHIN or len(across) - 1 <= found + (found > 2)
        repeated = sum(name in names for name in down) > 0.7 * len(down)
        if (
            complete
            and repeated
            and (cells[0] is None or across[0] not in down[1:])
            and len(set(down)) == len(down) > 1
            and not at_data
        ):
            return at
        block = [labels_of(row) for _, row in top[at:]]
        diagonal = [row[i : i + 1] for i, row in enumerate(block) if i]
        if len(down) == len(across) > 1 and cells[0] is None and diagonal == [["0"]] * len(down):
            return at  # Its names differ between the top and the side, which is said later.
        square = len(block) == len(across) or len(top) == HEADER_WITHIN <= len(across) + at
        if (
            square
            and not at_data
            and all(len(r) == len(across) and r[i] == "0" for i, r in enumerate(block))
        ):
            return at
    return None


def _fill_matrix(layer: Layer, cell_rows: Iterable[CellRow]) -> None:
    rows, filled = [], 0
    for row in tracked(cell_rows, "Reading the matrix", every=10):
        filled += len(row[1])
        validate_entries(filled, "cells", most=2 * MAX_LINKS + 10_000)
        rows.append(row)
    left = min(next(at for at, cell in enumerate(row) if cell is not None) for _, row in rows)
    rows = [(number, cells[left:]) for number, cells in rows]
    if all(at < len(cells) and label_of(cells[at]) == "0" for at, (_, cells) in enumerate(rows)):
        names = [str(at) for at in range(1, len(rows) + 1)]
        rows = [(number, [name, *cells]) for name, (number, cells) in zip(names, rows, strict=True)]
    else:
        names = [label_of(cell) for cell in rows.pop(0)[1]]
        while names and not names[-1]:
            names.pop()
        names = (
            names if len(names) == len(rows) and names[0] and _no_corner(names, rows) else names[1:]
        )
    if len(set(names)) < len(names) or "" in names:
        raise InputError("the names above the matrix must all be there, and differ")
    layer.role, layer.declared_headers = "matrix", [ROW_LABEL, *names]
    for number, cells in rows:
        if any(cell is not None for cell in cells[len(names) + 1 :]):
            raise InputError(f"row {number} is longer than the matrix's {len(names)} columns")
        layer.add(_row(layer.declared_headers, [label_of(cells[0]), *cells[1:]]), number)


def _no_corner(names: list[str], rows: Sequence[CellRow]) -> bool:
    return names[0].casefold() == label_of(rows[0][1][0]).casefold()


def _fill_table(
    layer: Layer, header: Sequence[Any], cell_rows: Iterable[CellRow], remarks: Remarks
) -> None:
    unique = Namer()
    labels = labels_of(header)
    header = [INDEX if header[0] in (None, "Unnamed: 0") else header[0], *header[1:]]
    headers = [unique(label_of(cell) or f"column {at}") for at, cell in enumerate(header, 1)]
    if repeated := [
        h for h, cell in zip(headers, header, strict=True) if "" != label_of(cell) != h
    ]:
        remarks.warn(f"repeated headers were numbered: {named('column', repeated)}", layer)
    end = guess_columns("links", labels).get("to")
    of_nodes = end is None and {"x", "y"} <= guess_columns("nodes", labels).keys()
    skipped = []
    for number, cells in tracked(cell_rows, "Reading rows"):
        if any(cell is not None for cell in cells[len(headers) :]):
            raise InputError(
                f"row {number} has more cells than the header's {len(headers)}; "
                "put quotes round a value that holds the separator"
            )
        row = _row(headers, cells)
        first = next(iter(row.values()))
        comment = (
            isinstance(first, str)
            and first.startswith(("#", "```"))
            and len(row) == 1 < len(labels)
        )
        if comment or (first == labels[0] and labels_of(cells) == labels):
            skipped.append(str(number))
            continue
        layer.add(row, number)
        if (size := len(layer.rows)) > MAX_NODES:
            validate_entries(size, "rows", most=MAX_NODES if of_nodes else MAX_LINKS)
    while len(labels) > 2 and _is_footnote(layer):
        skipped.append(str(layer.places.pop()))
        del layer.rows[-1], layer.shapes[-1]
    if len(layer.rows) > 1 and end not in layer.rows[-1] and _is_total(*layer.rows[-2:]):
        skipped.append(str(layer.places.pop()))
        del layer.rows[-1], layer.shapes[-1]
    if skipped:
        rows = named("row", skipped).replace("'", "")
        count = counted(len(skipped), "row")
        remarks.note(f"skipped {count} of comment, header or totals: {rows}", layer)
    used = {name for row in layer.rows for name in row}
    layer.declared_headers = [
        name
        for name, cell in zip(headers, header, strict=True)
        if cell not in (None, INDEX) or name in used
    ]


def _is_footnote(layer: Layer) -> bool:
    """Whether the last row is a lone text, in a block of them that a blank row sets apart."""
    for at in range(len(layer.rows) - 1, max(0, len(layer.rows) - 10), -1):
        cell, *others = layer.rows[at].values()
        if others or not isinstance(cell, str) or " " not in cell:
            return False
        if layer.places[at] - layer.places[at - 1] > 1:
            return True
    return False


def _is_total(above: dict[str, Any], row: dict[str, Any]) -> bool:
    first = next(iter(row.values()))
    return (
        isinstance(first, str)
        and joined(first) in terms("cells", "total")
        and len(row) <= len(above)
    )
