"""Which of a table's first rows make its header: one, or two, and perhaps a row of units."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

from netdesigner.formats.imports.columns.fields import FIELDS, meanings, recognised
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.columns.units import known_unit, unit_of
from netdesigner.formats.imports.layer import Unreadable

# A row's number in the file, and its cells, with None for the empty ones.
CellRow = tuple[int, Sequence[Any]]

_UNIT_LIKE = re.compile(
    r"[-–°%€$]?|deg(rees)?|[a-zA-Z€$³]{1,4}3?/[a-zA-Z]{1,4}|[kM]?(A|V|VA|g)|t|pcs|units?"
)
_WIDEST_PAIR = 500


def label_of(cell: Any) -> str:
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return "" if cell is None or isinstance(cell, Unreadable) else " ".join(str(cell).split())


def labels_of(cells: Sequence[Any]) -> list[str]:
    return [label_of(cell) for cell in cells if cell is not None]


def read_header(top: Sequence[CellRow]) -> tuple[int, int, Sequence[Any]]:
    """The index of the header's first row, that of the first row below it, and its cells."""
    rows = [cells for _, cells in top]
    start = header_row(top)
    end, header = start + 1, rows[start]
    best = recognised(labels_of(header))
    for at in range(max(0, start - 1), min(start + 1, len(rows) - 2)):
        if _may_be_two_rows(rows[at], rows[at + 1], rows[at + 2 : at + 4]):
            both = _combined(rows[at], rows[at + 1])
            # A row above the header is a title, unless it adds a field or a unit.
            adds = at == start or any(known_unit(unit_of(label)) for label in labels_of(rows[at]))
            if (score := recognised(labels_of(both))) > best or (score == best > 0 and adds):
                start, end, header = at, at + 2, both
                break
    if end + 1 < len(rows) and _gives_units(rows[end], rows[end + 1]):
        header = [_with_unit(*pair) for pair in zip_longest(header, rows[end])]
        end += 1
    return start, end, header


def header_row(top: Sequence[CellRow]) -> int:
    """The first row that names the most fields, among those about as wide as the data."""
    widths = [len(labels_of(cells)) for _, cells in top]
    usual = sorted(widths)[len(widths) // 2]
    wide = [at for at, width in enumerate(widths) if 2 * width > usual or _has_index(top, at)]
    data = next((at for at in wide[1:] if sum(map(looks_numeric, top[at][1])) > 1), len(top))
    scores = {at: recognised(labels_of(top[at][1])) for at in wide if at < data}
    best = max(scores, key=lambda at: scores[at])
    if scores[best] > 1:
        return best
    return next(at for at in wide if widths[at] >= usual or _has_index(top, at))


def _has_index(top: Sequence[CellRow], at: int) -> bool:
    """Whether the row heads all columns of the next but the first, as pandas writes it."""
    cells, below = top[at][1], top[min(at + 1, len(top) - 1)][1]
    return cells[0] is None and below[0] is not None and len(labels_of(cells)) >= len(below) - 1


def _may_be_two_rows(
    upper: Sequence[Any], lower: Sequence[Any], below: list[Sequence[Any]]
) -> bool:
    """Whether neither row is data or a title, and the lower one reads as a header."""
    if len(upper) > _WIDEST_PAIR or any(map(looks_numeric, (*upper, *lower))):
        return False
    labels = labels_of(upper)
    if (len(labels) == 1 and upper[0] is not None) or _gives_units(lower, below[0]):
        return False
    spans = len(set(labels)) < max(len(lower), len(below[-1]))
    names_fields = recognised(labels_of(lower)) > 1
    pairs = (pair for row in below for pair in zip(lower, row, strict=False))
    above_numbers = any(cell is not None and looks_numeric(under) for cell, under in pairs)
    return (spans and names_fields) or (
        above_numbers and (spans or any(map(_names_field, labels_of(lower))))
    )


def _combined(upper: Sequence[Any], lower: Sequence[Any]) -> list[str | None]:
    """One label a column, such as "Position X". A merged cell has its text in its first column."""
    header: list[str | None] = []
    group = ""
    for above, own in zip_longest(map(label_of, upper), map(label_of, lower), fillvalue=""):
        own = "" if own.startswith("Unnamed: ") else own
        group = above or (group if own else "")
        unit = unit_of(own) or unit_of(group)
        both = " ".join(dict.fromkeys(filter(None, (group, own))))
        if _names_field(own) and not _names_field(both):
            both = _with_unit(own, unit)
        header.append(both or None)
    return header


def _names_field(label: str) -> bool:
    return any(meanings(role, label) for role in FIELDS)


def _gives_units(cells: Sequence[Any], following: Sequence[Any]) -> bool:
    """Whether a row has only the likes of "m", "[kW]" and "-" where the next has its numbers."""
    labels = [label.strip("[]()") for label in labels_of(cells)]
    above_numbers = [a for a, b in zip(cells, following, strict=False) if looks_numeric(b)]
    return (
        any(cell is not None for cell in above_numbers)
        and not any(map(looks_numeric, cells))
        and all(known_unit(label) or _UNIT_LIKE.fullmatch(label) for label in labels)
    )


def _with_unit(header: Any, unit: Any) -> Any:
    unit = label_of(unit).strip("[]()-–")
    adds = unit and header is not None and not unit_of(label_of(header))
    return f"{label_of(header)} [{unit}]" if adds else header
