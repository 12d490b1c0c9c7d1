"""CSV and other delimited text, with the separator detected."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from netdesigner.formats.imports.columns.fields import recognised
from netdesigner.formats.imports.columns.header_detection import (
    HEADER_WITHIN,
    fill_layer,
)
from netdesigner.formats.imports.columns.header_rows import CellRow, header_row
from netdesigner.formats.imports.layer import Layer, trimmed, unguarded, validate_entries
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS

_FILLED_LINE = re.compile(r"\w[^\r\n]*")
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[ \t]*(?=[\r\n])', re.IGNORECASE)
_LONGEST_LINE = 1_000_000
_LINE = re.compile(rf"(?!\Z)[^\r\n]{{0,{_LONGEST_LINE + 1}}}(?:\r\n?|\n)?")


def read_delimited(reading: Reading) -> list[Layer]:
    text = reading.text()
    if declared := _SEPARATOR_LINE.match(text):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = max(",;\t| ", key=lambda mark: _fit(text, mark))
    if max(text.count("\n"), text.count("\r")) > MAX_LINKS:
        _validate_size(text, separator)
    # Semicolons are how countries with decimal commas save, so there 1.234 may be a thousand.
    decimal = {";": "open", ",": "commas"}.get(separator, "likely point")
    layer = Layer(reading.file, Path(reading.file).stem, decimal=decimal)
    fill_layer(layer, _rows(text, separator), reading.remarks)
    if not layer.headers:
        raise InputError("the file is empty")
    return [layer]


def _lines(text: str, separator: str) -> Iterator[str]:
    for found in _LINE.finditer(text):
        if found.end() - found.start() > _LONGEST_LINE:
            raise csv.Error(f"a line is past the limit of {_LONGEST_LINE:,} characters")
        yield found[0].strip() + "\n" if separator == " " else found[0]


def _rows(text: str, separator: str) -> Iterator[CellRow]:
    number = 1
    try:
        ended: list[bool] = []

        def lines() -> Iterator[str]:
            yield from _lines(text, separator)
            ended.append(True)

        reader = csv.reader(lines(), delimiter=separator, skipinitialspace=True)
        for cells in reader:
            if ended:
                raise csv.Error("a quote is opened and never closed")
            yield number, [unguarded(trimmed(cell)) or None for cell in cells]
            number = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        cause = "a cell is too long; is a quote left open?" if "field" in str(error) else error
        raise InputError(f"row {number}: {cause}") from None


def _top(text: str, separator: str) -> list[CellRow]:
    top: list[CellRow] = []
    with suppress(InputError):
        top.extend(islice((row for row in _rows(text, separator) if any(row[1])), HEADER_WITHIN))
    return top


def _fit(text: str, separator: str) -> tuple[bool, int, int, int]:
    """How much the file's first rows look like a table when cut at this separator."""
    top = _top(text, separator)
    widths = Counter(len(cells) for _, cells in top if len(cells) > 1)
    if not widths:
        return False, 0, 0, 0
    width, rows = widths.most_common(1)[0]
    fields = max(recognised([cell for cell in cells[:200] if cell]) for _, cells in top)
    if separator == " ":  # Names have spaces too, so they part columns only in a neat table.
        return rows == len(top) > 1, fields - 1, rows, 0
    # In "1,5;2,5" both marks fit, and the comma is the decimal one.
    return 2 * widths.total() >= len(top), fields, rows, width * (separator != ",")


def _validate_size(text: str, separator: str) -> None:
    """Refuse a table past the limits before its rows take up memory."""
    if top := _top(text, separator):
        at = header_row(top)
        rows = sum(1 for _ in islice(_FILLED_LINE.finditer(text), at + 1, at + MAX_LINKS + 2))
        validate_entries(rows, "rows", most=MAX_LINKS)
