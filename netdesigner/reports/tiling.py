"""Dividing a design among detail sheets: a grid of equal tiles, without those that are empty.

Points are complex numbers on the scene's plane, with y upward.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

MOST_SHEETS = 60
_MOST_ACROSS = 40
# The square pixels of a sheet that a run's label needs, and that a customer does.
_RUN_ROOM, _CUSTOMER_ROOM = 8000, 1100


@dataclass(frozen=True)
class Tiling:
    """A grid of tiles of `size` from its top left `corner`, drawn at `scale` pixels to a unit.

    `tiles` holds the (row, column) of each sheet, in reading order.
    """

    corner: complex
    size: complex
    scale: float
    rows: int
    columns: int
    tiles: tuple[tuple[int, int], ...] = ()

    def centre(self, tile: tuple[int, int]) -> complex:
        row, column = tile
        return self.corner + complex((column + 0.5) * self.size.real, -(row + 0.5) * self.size.imag)

    def tiles_of(self, points: np.ndarray) -> list[tuple[int, int]]:
        """The tiles that hold these points, in reading order."""
        cells = np.unique(self._cells(points)).tolist()
        return [divmod(cell, self.columns) for cell in cells]

    def most_on_a_tile(self, points: np.ndarray) -> int:
        return int(np.bincount(self._cells(points), minlength=1).max())

    def _cells(self, points: np.ndarray) -> np.ndarray:
        offset = points - self.corner
        row = np.clip(-offset.imag // self.size.imag, 0, self.rows - 1)
        column = np.clip(offset.real // self.size.real, 0, self.columns - 1)
        return (row * self.columns + column).astype(int)


def tile(drawn: np.ndarray, runs: np.ndarray, customers: np.ndarray, room: complex) -> Tiling:
    """The coarsest grid on which no sheet is crowded, within MOST_SHEETS.

    `drawn` has points along all that is drawn, and `runs` one point for each run. `room` is the
    width and height of a tile in pixels.
    """
    low = complex(drawn.real.min(), drawn.imag.min())
    extent = complex(drawn.real.max(), drawn.imag.max()) - low
    sides = ((room.real, extent.real), (room.imag, extent.imag))
    fits = [pixels / length for pixels, length in sides if length > 1e-12 * abs(low)] or [1.0]
    # At each of these scales the design just fills a whole number of tiles, across or down.
    scales = sorted({fit * count for fit in fits for count in range(1, _MOST_ACROSS)})
    area, best = room.real * room.imag, None
    for scale in scales[:_MOST_ACROSS]:
        size = room / scale
        columns = max(1, math.ceil(extent.real / size.real - 1e-9))
        rows = max(1, math.ceil(extent.imag / size.imag - 1e-9))
        corner = low + extent / 2 + complex(-columns * size.real, rows * size.imag) / 2
        grid = Tiling(corner, size, scale, rows, columns)
        grid = replace(grid, tiles=tuple(grid.tiles_of(drawn)))
        if best is not None and len(grid.tiles) > MOST_SHEETS:
            break
        best = grid
        if (
            grid.most_on_a_tile(runs) * _RUN_ROOM <= area
            and grid.most_on_a_tile(customers) * _CUSTOMER_ROOM <= area
        ):
            break
    assert best is not None
    return best
