"""Dividing a design among detail sheets: a grid of equal tiles, without those that are empty.

Points are complex numbers on the scene's plane, with y upward.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

MOST_SHEETS = 60
_MOST_ACROSS = 40
# The square pixels of a sheet that a run's label needs, and that a customer does.
_RUN_ROOM, _CUSTOMER_ROOM = 6000, 900


@dataclass(frozen=True)
class Tiling:
    """A grid of tiles of `size`, drawn at `scale` pixels to a unit.

    It is centred on the design, which has that `middle` and `extent`. `tiles` holds the
    (row, column) of each sheet, in reading order.
    """

    middle: complex
    extent: complex
    size: complex
    scale: float
    tiles: tuple[tuple[int, int], ...] = ()

    @property
    def rows(self) -> int:
        return max(1, math.ceil(self.extent.imag / self.size.imag - 1e-9))

    @property
    def columns(self) -> int:
        return max(1, math.ceil(self.extent.real / self.size.real - 1e-9))

    @property
    def corner(self) -> complex:
        """The top left one."""
        return self.middle + complex(-self.columns * self.size.real, self.rows * self.size.imag) / 2

    def view_centre(self, tile: tuple[int, int]) -> complex:
        """A sheet whose tile juts out moves inward, to show more of the design and less blank."""
        offset, play = self.centre(tile) - self.middle, (self.extent - self.size) / 2
        across, up = max(0, play.real), max(0, play.imag)
        x, y = np.clip(offset.real, -across, across), np.clip(offset.imag, -up, up)
        return self.middle + complex(x, y)

    def centre(self, tile: tuple[int, int]) -> complex:
        row, column = tile
        return self.corner + complex((column + 0.5) * self.size.real, -(row + 0.5) * self.size.imag)

    def tiles_of(self, points: np.ndarray) -> list[tuple[int, int]]:
        """The tiles that hold these points, in reading order."""
        cells = np.unique(self._cells(points)).tolist()
        return [divmod(cell, self.columns) for cell in cells]

    def most_in_view(self, points: np.ndarray) -> int:
        """The most of these points that any one sheet shows."""
        offsets, half = (points - self.view_centre(own) for own in self.tiles), self.size / 2
        inside = ((abs(at.real) <= half.real) & (abs(at.imag) <= half.imag) for at in offsets)
        return int(max(map(np.count_nonzero, inside)))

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
        grid = Tiling(low + extent / 2, extent, room / scale, scale)
        grid = replace(grid, tiles=tuple(grid.tiles_of(drawn)))
        if best is not None and len(grid.tiles) > MOST_SHEETS:
            break
        best = grid
        if (
            grid.most_in_view(runs) * _RUN_ROOM <= area
            and grid.most_in_view(customers) * _CUSTOMER_ROOM <= area
        ):
            break
    assert best is not None
    return best
