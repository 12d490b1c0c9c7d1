"""Batches of linear rows, built with numpy."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from netdesigner.solver.kernels.types import Floats, Ints

Term = tuple[ArrayLike, ArrayLike, ArrayLike]


@dataclass(frozen=True)
class Rows:
    """lower ≤ Σ value * column ≤ upper, with the entries sorted by row."""

    row: Ints
    column: Ints
    value: Floats
    lower: Floats
    upper: Floats

    def __len__(self) -> int:
        return len(self.lower)

    def __iter__(self) -> Iterator[tuple[list[int], list[float], float, float]]:
        ends = np.searchsorted(self.row, np.arange(len(self) + 1)).tolist()
        columns, values = self.column.tolist(), self.value.tolist()
        sides = zip(self.lower.tolist(), self.upper.tolist(), strict=True)
        for at, (lower, upper) in enumerate(sides):
            span = slice(ends[at], ends[at + 1])
            yield columns[span], values[span], lower, upper

    def activity(self, point: Floats) -> Floats:
        return np.bincount(self.row, self.value * point[self.column], len(self)).astype(float)

    def violated(self, point: Floats, by: float | Floats = 1e-5) -> "Rows":
        return self.take(self.activity(point) < self.lower - by)

    def within(self, columns: np.ndarray) -> "Rows":
        """The same rows, with entries only in the columns of the mask."""
        kept = columns[self.column]
        return Rows(self.row[kept], self.column[kept], self.value[kept], self.lower, self.upper)

    def take(self, keep: np.ndarray) -> "Rows":
        """The rows where the mask is set."""
        entries, number = keep[self.row], np.cumsum(keep) - 1
        return Rows(
            number[self.row[entries]],
            self.column[entries],
            self.value[entries],
            self.lower[keep],
            self.upper[keep],
        )


def make_rows(count: int, *terms: Term, lower: ArrayLike = 0.0, upper: ArrayLike = np.inf) -> Rows:
    """Rows from (row, column, value) terms; a scalar stands for all entries of its term."""
    rows, columns, values = [], [], []
    for row_of, column_of, value_of in terms:
        columns.append(np.asarray(column_of, np.int64).ravel())
        rows.append(np.full(len(columns[-1]), row_of, np.int64))
        values.append(np.full(len(columns[-1]), value_of, float))
    row, column, value = np.concatenate(rows), np.concatenate(columns), np.concatenate(values)
    order = np.argsort(row, stable=True)
    order = order[value[order] != 0]
    sides = np.full(count, lower, float), np.full(count, upper, float)
    return Rows(row[order], column[order], value[order], *sides)


def stacked(batches: list[Rows]) -> Rows:
    if not batches:
        return make_rows(0, ([], [], []))
    offsets = np.cumsum([0] + [len(batch) for batch in batches])
    return Rows(
        np.concatenate([batch.row + at for batch, at in zip(batches, offsets, strict=False)]),
        *(
            np.concatenate([getattr(batch, name) for batch in batches])
            for name in ("column", "value", "lower", "upper")
        ),
    )


def spans(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """All members of the ranges start:end, as (number of the range, member)."""
    sizes = ends - starts
    owner = np.repeat(np.arange(len(sizes)), sizes)
    return owner, np.arange(len(owner)) + (ends - np.cumsum(sizes))[owner]
