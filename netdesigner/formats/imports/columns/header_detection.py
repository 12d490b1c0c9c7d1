"""Header detection: finding the header and the data among the rows of a CSV file or a sheet."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import chain, islice, zip_longest
from typing import Any

from netdesigner.formats.imports.columns.fields import (
    guess_columns,
    known_unit,
    recognised,
    unit_of,
    words,
)
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.layer import Layer, Namer, Unreadable, check_entries
from netdesigner.formats.progress import tracked
from netdesigner.model.errors import InputError
from netdesigner.model.limits import MAX_LINKS, MAX_NODES
from netdesigner.model.wording import counted, named, quoted

# A row's number in the file, and its cells, with None for the empty ones.
CellRow = tuple[int, Sequence[Any]]

HEADER_WITHIN = 30
ROW_LABEL = "(row)"
_MOST_COLUMNS = 16_384
_CRS = re.compile(r"\+proj=.*|\bEPSG:\d+", re.IGNORECASE)
_UNIT_LIKE = re.compile(
    r"[-–°%€$]?|deg(rees)?|[a-zA-Z€$³]{1,4}3?/[a-zA-Z]{1,4}|[kM]?(A|V|VA|g)|t|pcs|units?"
)
_TOTALS = {"total", "totals", "grand total", "sum", "summe", "gesamt"}


def fill_layer(
    layer: Layer, cell_rows: Iterable[CellRow], note: Callable[[str], None], tidy: bool = False
) -> Layer:
    """Add the rows to the layer. With `tidy`, the first is the header and all others are data."""
    rows = (row for row in cell_rows if any(cell is not None for cell in row[1]))
    if tidy:
        headers = [_label(cell) for cell in next(rows, (0, ()))[1]]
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
    at = header_row(top) if matrix is None else matrix
    for number, cells in top[:at]:
        text = " ".join(_label(cell) for cell in cells if cell is not None)
        if system := _CRS.search(text):
            layer.crs = system[0].strip()
            note(f"row {number} gives the coordinate system")
        else:
            note(f"skipped row {number}, above the header: {quoted(text)}")
    if matrix is None:
        header, below = top[at][1], top[at + 1 :]
        if len(below) > 1 and _gives_units(below[0][1], below[1][1]):
            number, units = below.pop(0)
            header = [_with_unit(*pair) for pair in zip_longest(header, units)]
            note(f"row {number} was read as the units of the columns")
        _fill_table(layer, header, chain(below, rows), note)
    else:
        _fill_matrix(layer, chain(top[at:], rows))
    return layer


def _row(headers: Sequence[str], cells: Sequence[Any]) -> dict[str, Any]:
    return {name: cell for name, cell in zip(headers, cells, strict=False) if cell is not None}


def _label(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None or isinstance(cell, Unreadable) else " ".join(str(cell).split())


def _labels(cells: Sequence[Any]) -> list[str]:
    return [_label(cell) for cell in cells if cell is not None]


def _gives_units(cells: Sequence[Any], following: Sequence[Any]) -> bool:
    """Whether a row has only the likes of "m", "[kW]" and "-" where the next has its numbers."""
    labels = [label.strip("[]()") for label in _labels(cells)]
    above_numbers = [a for a, b in zip(cells, following, strict=False) if looks_numeric(b)]
    return (
        any(cell is not None for cell in above_numbers)
        and not any(map(looks_numeric, cells))
        and all(known_unit(label) or _UNIT_LIKE.fullmatch(label) for label in labels)
    )


def _with_unit(header: Any, unit: Any) -> Any:
    unit = _label(unit).strip("[]()-–")
    return (
        f"{_label(header)} [{unit}]"
        if unit and header is not None and not unit_of(_label(header))
        else header
    )


def header_row(top: Sequence[CellRow]) -> int:
    """The first row that names the most fields, among those about as wide as the data."""
    widths = [len(_labels(cells)) for _, cells in top]
    usual = sorted(widths)[len(widths) // 2]
    wide = [at for at, width in enumerate(widths) if 2 * width > usual]
    data = next((at for at in wide[1:] if sum(map(looks_numeric, top[at][1])) > 1), len(top))
    scores = {at: recognised(_labels(top[at][1])) for at in wide if at < data}
    best = max(scores, key=lambda at: scores[at])
    return best if scores[best] > 1 else next(at for at in wide if widths[at] >= usual)


def _matrix_start(top: Sequence[CellRow]) -> int | None:
    """A matrix starts with names that come again down the first column, or is bare numbers."""
    for at, (_, cells) in enumerate(top[:-1]):
        at_data = at > 0 and len(_labels(top[at - 1][1])) >= len(_labels(cells))
        down = [_labels(row)[0].casefold() for _, row in top[at + 1 :]]
        across = [label.casefold() for label in _labels(cells)]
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
        block = [_labels(row) for _, row in top[at:]]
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
        check_entries(filled, "cells", most=2 * MAX_LINKS + 10_000)
        rows.append(row)
    left = min(next(at for at, cell in enumerate(row) if cell is not None) for _, row in rows)
    rows = [(number, cells[left:]) for number, cells in rows]
    if all(at < len(cells) and _label(cells[at]) == "0" for at, (_, cells) in enumerate(rows)):
        names = [str(at) for at in range(1, len(rows) + 1)]
        rows = [(number, [name, *cells]) for name, (number, cells) in zip(names, rows, strict=True)]
    else:
        names = [_label(cell) for cell in rows.pop(0)[1]]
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
        layer.add(_row(layer.declared_headers, [_label(cells[0]), *cells[1:]]), number)


def _no_corner(names: list[str], rows: Sequence[CellRow]) -> bool:
    return names[0].casefold() == _label(rows[0][1][0]).casefold()


def _fill_table(
    layer: Layer, header: Sequence[Any], cell_rows: Iterable[CellRow], note: Callable[[str], None]
) -> None:
    unique = Namer()
    labels = _labels(header)
    headers = [unique(_label(cell) or f"column {at}") for at, cell in enumerate(header, 1)]
    if repeated := [h for h, cell in zip(headers, header, strict=True) if "" != _label(cell) != h]:
        note(
            f"some headers are repeated, so there {_is(repeated)} also {named('column', repeated)}"
        )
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
        if comment or (first == labels[0] and _labels(cells) == labels):
            skipped.append(str(number))
            continue
        layer.add(row, number)
        if (count := len(layer.rows)) > MAX_NODES:
            check_entries(count, "rows", most=MAX_NODES if of_nodes else MAX_LINKS)
    while len(labels) > 2 and _is_footnote(layer):
        skipped.append(str(layer.places.pop()))
        del layer.rows[-1], layer.shapes[-1]
    if len(layer.rows) > 1 and end not in layer.rows[-1] and _is_total(*layer.rows[-2:]):
        skipped.append(str(layer.places.pop()))
        del layer.rows[-1], layer.shapes[-1]
    if skipped:
        rows = named("row", skipped).replace("'", "")
        note(f"skipped {counted(len(skipped), 'row')} of comment, header or totals: {rows}")
    used = {name for row in layer.rows for name in row}
    layer.declared_headers = [
        name for name, cell in zip(headers, header, strict=True) if cell is not None or name in used
    ]


def _is(things: Sequence[str]) -> str:
    return "is" if len(things) == 1 else "are"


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
    return isinstance(first, str) and " ".join(words(first)) in _TOTALS and len(row) <= len(above)
