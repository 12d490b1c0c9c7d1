"""How many decimals a figure deserves, for reports and workbooks alike."""

import math
from collections.abc import Iterable

from netdesigner.views.chart_data import Cell

# Lengths, loads and prices are seldom known to better than one part in a thousand.
MEANINGFUL_DIGITS = 4


def numbers_in(cells: Iterable[Cell]) -> list[float]:
    return [
        cell
        for cell in cells
        if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell)
    ]


def decimals_for(cells: Iterable[Cell], digits: int = MEANINGFUL_DIGITS) -> int:
    """The fewest decimals that show the largest number to so many significant digits.

    Digits before the decimal mark are never rounded away.
    """
    numbers = numbers_in(cells)
    if not (largest := max(map(abs, numbers), default=0)):
        return 0
    most = max(0, digits - 1 - math.floor(math.log10(largest)))
    return next(d for d in range(most + 1) if all(round(n, d) == round(n, most) for n in numbers))
