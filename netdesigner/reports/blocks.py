"""The blocks that a report is made of, and the formatting of their numbers."""

from collections.abc import Sequence
from dataclasses import dataclass

from netdesigner.drawing.figures import Figure
from netdesigner.model.exhibit import Cell, Table
from netdesigner.model.wording import figure

# The width of a figure that fills the page's width.
WIDTH = 800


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


Block = Heading | TextTable | Figure | str


class NumberText(str):
    """A formatted number, such as a percentage, which a table aligns to the right."""


def amount(value: float | None, unit: str = "") -> NumberText:
    """A number with thin spaces between thousands, which cannot be misread as a decimal mark."""
    text = figure(value)
    whole, point, rest = text.partition(".")
    if len(whole) > 4 and whole.isdecimal():
        text = f"{int(whole):,}".replace(",", "\u202f") + point + rest
    return NumberText(f"{text} {unit}".strip())


def text_table(table: Table, total: bool = False) -> TextTable:
    """Format the cells, and drop the columns that are empty."""
    columns = [[row[at] for row in table.rows] for at in range(len(table.headers))]
    kept = [at for at, cells in enumerate(columns) if not cells or cells.count(None) < len(cells)]
    texts = [_format_column(columns[at]) for at in kept]
    right = [
        all(isinstance(cell, int | float | NumberText | None) for cell in columns[at])
        for at in kept
    ]
    headers = tuple(table.headers[at] for at in kept)
    return TextTable(table.title, headers, list(zip(*texts, strict=True)), tuple(right), total)


def _format_column(cells: Sequence[Cell]) -> list[str]:
    """Give a column's numbers the same decimals: the fewest that show six significant digits."""
    numbers = [cell for cell in cells if isinstance(cell, float | int) and cell]
    largest = max(map(abs, numbers), default=0)
    most = max(0, 6 - len(f"{largest:.0f}"))
    decimals = next(
        d for d in range(most + 1) if all(round(n, d) == round(n, most) for n in numbers)
    )

    def text(cell: Cell) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        if cell is None or isinstance(cell, str):
            return cell or ""
        if largest > 1e15 or (cell and abs(cell) < 0.01 and round(cell, decimals) != cell):
            return figure(cell, 4)
        return f"{cell:,.{decimals}f}".replace(",", "\u202f" if largest >= 1e4 else "")

    return list(map(text, cells))


def with_unit(label: str, unit: str) -> str:
    return f"{label} ({unit})" if unit else label


def share(part: float | None, whole: float | None) -> NumberText | None:
    return NumberText(f"{part / whole:.1%}") if part is not None and whole else None
