"""Writing tables as CSV and as Excel sheets, so that text stays text and numbers stay numbers."""

import csv
import math
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count, islice, zip_longest
from pathlib import Path
from typing import Any

from netdesigner.formats.progress import report, tracked
from netdesigner.formats.rounding import numbers_in
from netdesigner.formats.text import xml_safe
from netdesigner.model.base.errors import InputError
from netdesigner.views.chart_data import Cell, Table

# A spreadsheet runs CSV text that starts like a formula. An apostrophe before it stops that, and
# the importer takes the apostrophe off again.
FORMULA_START = re.compile(r"'*[=+\-@\t\r]")
_LONGEST_CELL = 32_767
# In a workbook _x0041_ stands for "A", so an underscore that starts such a text is itself escaped.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")


@dataclass(frozen=True)
class Sheet(Table):
    """A table with Excel's number formats: one for each column, or else one for each row.

    With `total`, its last row is a sum. Formats change how a number shows, and never its value.
    """

    column_formats: Sequence[str] = ()
    row_formats: Sequence[str] = ()
    total: bool = False


def number_format(decimals: int, unit: str = "") -> str:
    """Thousands are grouped as the reader's Excel does. A unit shows only if it can be quoted."""
    digits = "0.00E+00" if decimals > 10 else "#,##0" + ("." + "0" * decimals) * bool(decimals)
    quotable = 0 < len(unit) <= 20 and unit.isprintable() and not set(unit) & set('"\\;')
    return (f'{digits}" {unit}"' if quotable else digits) + "_W"  # A margin as wide as a W.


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
    """One sheet a table, with a bold header that stays in view. It prints one page wide."""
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
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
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

    def styled(cell: Cell, style: str, is_total: bool) -> Any:
        made = value(cell)
        if not is_total and (not style or cell is None or isinstance(cell, str | bool)):
            return made
        made = made if hasattr(made, "number_format") else WriteOnlyCell(sheet, made)
        if style and not isinstance(cell, str | bool):
            made.number_format = style
        if is_total:
            made.font, made.border = bold, Border(top=Side("thin"))
        return made

    looks = table if isinstance(table, Sheet) else Sheet(table.title, table.headers, table.rows)
    styles = looks.column_formats or [""] * len(table.headers)
    bold, headers = Font(name="Calibri", size=11, bold=True), []
    for at, header in enumerate(table.headers):
        sample = [row[at] for row in islice(table.rows, 200) if at < len(row)]
        widest = max((_shown_length(cell, styles[at]) for cell in sample), default=0)
        width = min(90, max(widest, len(header)) + 3)
        sheet.column_dimensions[get_column_letter(at + 1)].width = width
        headers.append(cell := text_cell(header))
        cell.font, cell.fill = bold, PatternFill("solid", fgColor="DDE7F3")
        if numbers_in(sample):
            cell.alignment = Alignment(horizontal="right", indent=1)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.append(headers)
    for at, row in enumerate(tracked(table.rows, f"Writing {table.title}", every=100)):
        own = [looks.row_formats[at]] * len(row) if looks.row_formats else styles
        is_total = looks.total and at == len(table.rows) - 1
        cells = zip_longest(row, own[: len(row)], fillvalue="")
        sheet.append([styled(cell, style, is_total) for cell, style in cells])


def _shown_length(cell: Cell, style: str) -> int:
    """Roughly how many characters it takes. A number in too narrow a column shows as ###."""
    if cell is None or isinstance(cell, str):
        return len(cell or "")
    return max(9, len(f"{cell:,.0f}") + max(3, len(style) - 4))
