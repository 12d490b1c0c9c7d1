"""The blocks that a report is made of, and the formatting of their numbers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from netdesigner.drawing.figures import Figure
from netdesigner.formats.exports.content.schedule_tables import Column, rows_of
from netdesigner.formats.rounding import MEANINGFUL_DIGITS, decimals_for
from netdesigner.model.base.wording import figure
from netdesigner.views.chart_data import Cell, Table

# The width of a figure that fills the page's width.
WIDTH = 800
# For what the user typed, and for studies, whose differences may lie in the last digits.
EXACT_DIGITS = 7


@dataclass(frozen=True)
class Heading:
    text: str


@dataclass(frozen=True)
class TextTable:
    """A table whose cells are formatted.

    `right` says which columns are right-aligned, and `total` that the last row is a sum.
    """

    title: str
    headers: tuple[str, ...]
    rows: Sequence[tuple[str, ...]]
    right: tuple[bool, ...]
    total: bool = False


@dataclass(frozen=True)
class PlanPage:
    """A figure with a page to itself, under its title and above a one-line note."""

    figure: Figure
    note: str = ""

    @property
    def landscape(self) -> bool:
        return self.figure.width > self.figure.height


Block = Heading | TextTable | PlanPage | Figure | str


class NumberText(str):
    """A formatted number, such as a percentage, which a table aligns to the right."""


def amount(value: float | None, unit: str = "", digits: int = MEANINGFUL_DIGITS) -> NumberText:
    """A number with thin spaces between thousands, which cannot be misread as a decimal mark."""
    text = figure(value, digits)
    whole, point, rest = text.partition(".")
    if len(whole) > 4 and whole.isdecimal():
        text = f"{int(whole):,}".replace(",", "\u202f") + point + rest
    return NumberText(f"{text} {unit}".strip())


def amount_at_least(value: float, unit: str = "") -> NumberText:
    """A lower bound, rounded down so that it stays one."""
    steps = 10.0 ** min(decimals_for([value]), 300)
    return amount(math.floor(value * steps * (1 + 1e-12)) / steps, unit)


def text_table(table: Table, digits: int = EXACT_DIGITS) -> TextTable:
    """Format the cells, and drop the columns that are empty."""
    columns = [
        Column(header, [row[at] for row in table.rows], digits=digits)
        for at, header in enumerate(table.headers)
    ]
    return column_table(table.title, columns)


def column_table(title: str, columns: Sequence[Column]) -> TextTable:
    """The same from columns. Several rows get a total, if any column is summed."""
    columns = [c for c in columns if not c.cells or any(cell is not None for cell in c.cells)]
    total = any(column.summed and len(column.cells) > 1 for column in columns)
    rows = rows_of(columns, total)
    texts = [_formatted([row[at] for row in rows], column) for at, column in enumerate(columns)]
    right = [
        all(isinstance(cell, int | float | NumberText | None) for cell in column.cells)
        for column in columns
    ]
    headers = tuple(column.header for column in columns)
    return TextTable(title, headers, list(zip(*texts, strict=True)), tuple(right), total)


def _formatted(cells: Sequence[Cell], column: Column) -> list[str]:
    """A column's numbers all get the same decimals, unless they are tiny or huge."""
    decimals = column.decimals
    largest = max((abs(cell) for cell in cells if isinstance(cell, int | float)), default=0)

    def text(cell: Cell) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if cell is None or isinstance(cell, str):
            return cell or ""
        lost = column.digits == EXACT_DIGITS and abs(cell) < 0.01 and round(cell, decimals) != cell
        if lost or largest > 1e15 or decimals > 8:
            return figure(cell, 4)
        return f"{cell:,.{decimals}f}".replace(",", "\u202f" if largest >= 1e4 else "")

    return list(map(text, cells))


def share(part: float | None, whole: float | None) -> NumberText | None:
    return NumberText(f"{part / whole:.1%}") if part is not None and whole else None
