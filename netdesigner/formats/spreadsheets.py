"""Writing tables as CSV and as Excel sheets, so that text stays text and numbers stay numbers."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import count, islice
from pathlib import Path
from typing import Any

from netdesigner.formats.progress import report, tracked
from netdesigner.formats.text import xml_safe
from netdesigner.model.errors import InputError
from netdesigner.model.exhibit import Cell, Table

# A spreadsheet runs CSV text that starts like a formula. An apostrophe before it stops that, and
# the importer takes the apostrophe off again.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_LONGEST_CELL = 32_767
# In a workbook _x0041_ stands for "A", so an underscore that starts such a text is itself escaped.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


def write_csv_rows(rows: Iterable[Sequence[Cell]], path: Path, decimal_comma: bool) -> None:
    # Without the byte-order mark Excel reads UTF-8 as the local code page.
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file, delimiter=";" if decimal_comma else ",")
        for row in tracked(rows, "Writing rows"):
            writer.writerow([_csv_cell(cell, decimal_comma) for cell in row])


def _csv_cell(cell: Cell, decimal_comma: bool) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return f"'{cell}" if FORMULA_START.match(cell) else cell
    if isinstance(cell, bool):
        return str(cell).lower()
    text = f"{cell:.15g}"
    return text.replace(".", ",") if decimal_comma else text


def write_sheets(tables: Iterable[Table], path: Path) -> None:
    """One sheet a table, with a bold header that stays in view."""
    from openpyxl import Workbook

    book = Workbook(write_only=True)
    book.properties.creator = "netdesigner"
    try:
        for table in tables:
            _fill(book.create_sheet(_sheet_name(table.title, book.sheetnames)), table)
        report("Packing the workbook")
        book.save(path)
    except BaseException:
        for sheet in book.worksheets:  # Each holds an open temporary file.
            with suppress(Exception):
                sheet.close()
        raise


def _sheet_name(title: str, taken: list[str]) -> str:
    base = re.sub(r"[\[\]:*?/\\\s]+", " ", xml_safe(title))[:31].strip(" '") or "Sheet"
    names = (base if n == 1 else f"{base[:26]} {n}" for n in count(1))
    return next(name for name in names if name.lower() not in map(str.lower, taken))


def _fill(sheet: Any, table: Table) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.styles import Font, PatternFill
    from openpyxl.utils import get_column_letter

    def text_cell(text: str) -> Any:
        if len(text) > _LONGEST_CELL:
            raise InputError(f"a text is past Excel's limit of {_LONGEST_CELL:,} characters")
        cell = WriteOnlyCell(sheet, _LIKE_AN_ESCAPE.sub("_x005F_", xml_safe(text)))
        cell.data_type = "s"  # or "=1+1" would be a formula, and "#N/A" an error
        return cell

    def value(cell: Cell) -> Any:
        if isinstance(cell, str):
            return text_cell(cell)
        if not isinstance(cell, float) or float(f"{cell:.16g}") == cell:
            return None if cell in (math.inf, -math.inf) else cell
        if math.isnan(cell):
            return None
        exact = WriteOnlyCell(sheet, repr(float(cell)))  # openpyxl would drop the 17th digit.
        exact.data_type = "n"
        return exact

    for at, header in enumerate(table.headers):
        sample = (row[at] for row in islice(table.rows, 200) if at < len(row))
        widest = max((len(cell) if isinstance(cell, str) else 9 for cell in sample), default=0)
        width = min(90, max(widest, len(header)) + 3)
        sheet.column_dimensions[get_column_letter(at + 1)].width = width
    sheet.freeze_panes = "A2"
    headers = [text_cell(header) for header in table.headers]
    for cell in headers:
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="DDE7F3")
    sheet.append(headers)
    for row in tracked(table.rows, f"Writing {table.title}", every=100):
        sheet.append([value(cell) for cell in row])
