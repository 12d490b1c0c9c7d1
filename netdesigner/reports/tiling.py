"""Dividing a design among detail sheets, each at the scale that its labels need.

A crowded sheet is cut in two, until none is crowded. So a town's centre gets several sheets, and a
long main through open country shares one. Points are complex numbers on the scene's plane, with y
upward.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

MOST_SHEETS = 60
# A sheet is never enlarged to more than this many times the scale that the densest one needs.
_MOST_ENLARGED = 1.5
# Turning the page has to gain this much in scale.
_WORTH_TURNING = 1.15
# So many cuts are tried each way. Where sheets are few, the best are followed to the end.
_CUTS_TRIED, _CUTS_FOLLOWED, _FEW_SHEETS = 15, 10, 12


class Need(NamedTuple):
    """Each item wants `room` square pixels among its nearest `neighbours`.

    A sheet may have so many `squeezed` items that lack it. All that room may take up half of it.
    """

    room: float
    neighbours: int
    squeezed: int


_RUN, _CUSTOMER = Need(3000, 6, 10), Need(450, 10, 60)


class _Items(NamedTuple):
    """Runs or customers, with the scale at which each has its room, from the largest down."""

    points: np.ndarray
    scales: np.ndarray
    need: Need

    @classmethod
    def of(cls, points: np.ndarray, need: Need) -> "_Items":
        if len(points) <= need.squeezed:
            return cls(points, np.zeros(len(points)), need)
        from scipy.spatial import KDTree  # Opening the report's dialog should not wait for it.

        places = np.column_stack((points.real, points.imag))
        reach = KDTree(places).query(places, [need.neighbours + 1])[0][:, 0]
        # No scale parts things that lie on one spot.
        scales = math.sqrt(need.room * need.neighbours / math.pi) / np.where(reach, reach, np.inf)
        order = np.argsort(-scales)
        return cls(points[order], scales[order], need)

    @property
    def scale(self) -> float:
        return float(self.scales[self.need.squeezed :].max(initial=0))

    @property
    def area(self) -> float:
        """The square pixels of sheet that they ask for."""
        return 2 * self.need.room * np.count_nonzero(self.scales)

    def only(self, kept: np.ndarray) -> "_Items":
        return _Items(self.points[kept], self.scales[kept], self.need)


@dataclass(frozen=True)
class Sheet:
    """Its own part of the design runs from `low` to `high`. `scale` is in pixels to a unit."""

    low: complex
    high: complex
    landscape: bool
    scale: float

    @property
    def centre(self) -> complex:
        return (self.low + self.high) / 2

    def holds(self, points: np.ndarray, margin: float = 0) -> np.ndarray:
        """Which of the points are in its own part, or within `margin` pixels of that."""
        more = margin / self.scale * (1 + 1j)
        low, high, x, y = self.low - more, self.high + more, points.real, points.imag
        return (low.real <= x) & (x <= high.real) & (low.imag <= y) & (y <= high.imag)

    def side_of(self, other: "Sheet", margin: float) -> str | None:
        """Where the other lies, if it comes within `margin` pixels on either of them."""
        gaps = {
            "above": other.low.imag - self.high.imag,
            "left": self.low.real - other.high.real,
            "right": other.low.real - self.high.real,
            "below": self.low.imag - other.high.imag,
        }
        apart = [side for side, gap in gaps.items() if gap >= 0]
        near = len(apart) == 1 and gaps[apart[0]] * min(self.scale, other.scale) <= margin
        return apart[0] if near else None


@dataclass(frozen=True, eq=False)
class _Part:
    drawn: np.ndarray
    items: tuple[_Items, ...]
    rooms: Mapping[bool, complex]

    @cached_property
    def sheet(self) -> Sheet:
        x, y = self.drawn.real, self.drawn.imag
        low, high = complex(x.min(), y.min()), complex(x.max(), y.max())

        def fit(room: complex) -> float:
            sides = (room.real, (high - low).real), (room.imag, (high - low).imag)
            fits = (pixels / length for pixels, length in sides if length > 1e-12 * abs(low))
            return min(fits, default=math.inf)

        landscape = fit(self.rooms[True]) > _WORTH_TURNING * fit(self.rooms[False])
        return Sheet(low, high, landscape, fit(self.rooms[landscape]))

    @cached_property
    def needed_scale(self) -> float:
        return max(items.scale for items in self.items)

    @cached_property
    def fullness(self) -> float:
        room = self.rooms[False]
        return max(items.area for items in self.items) / (room.real * room.imag)

    @property
    def crowding(self) -> float:
        """Above 1, it needs a larger scale or more room than one sheet has."""
        return max(self.needed_scale / self.sheet.scale, math.sqrt(self.fullness))

    @property
    def sheets_needed(self) -> int:
        """An estimate: as many as a grid at its scale would have."""
        size = (self.sheet.high - self.sheet.low) * self.needed_scale
        grids = (
            max(1, math.ceil(size.real / room.real)) * max(1, math.ceil(size.imag / room.imag))
            for room in self.rooms.values()
        )
        return max(min(grids), math.ceil(self.fullness))

    def halves(self, *, thorough: bool) -> list["_Part"]:
        """The two parts that need the fewest sheets, in reading order. Empty if it has no size."""
        cuts = self._likely_cuts[: None if thorough else 1]
        if len(cuts) < 2:
            return cuts[0] if cuts else []
        return min(cuts, key=lambda halves: sum(half._sheets_in_the_end for half in halves))

    @cached_property
    def _sheets_in_the_end(self) -> int:
        """How many it comes to, if each cut is the likeliest."""
        if self.crowding <= 1 or not self._likely_cuts:
            return 1
        return sum(half._sheets_in_the_end for half in self._likely_cuts[0])

    @cached_property
    def _likely_cuts(self) -> list[list["_Part"]]:
        def worth(halves: list[_Part]) -> tuple[int, float]:
            return sum(h.sheets_needed for h in halves), max(h.crowding for h in halves)

        return sorted(self._cuts(), key=worth)[:_CUTS_FOLLOWED]

    def _cuts(self) -> Iterator[list["_Part"]]:
        shares = np.linspace(0, 1, _CUTS_TRIED + 2)[1:-1]
        for way in (1, 1j):  # Times these, a point's real part runs to the right, or down.
            along = (self.drawn * way).real
            for cut in np.unique(np.quantile(along, shares)).tolist():
                if along.min() < cut:
                    yield [self._side(way, cut, first) for first in (True, False)]

    def _side(self, way: complex, cut: float, first: bool) -> "_Part":
        def kept(points: np.ndarray) -> np.ndarray:
            return ((points * way).real < cut) == first

        items = tuple(each.only(kept(each.points)) for each in self.items)
        return _Part(self.drawn[kept(self.drawn)], items, self.rooms)


def divide(
    drawn: np.ndarray, runs: np.ndarray, customers: np.ndarray, rooms: Mapping[bool, complex]
) -> list[Sheet]:
    """As few sheets as leave none crowded, within MOST_SHEETS. Each drawn point is on one.

    `drawn` has points along all that is drawn, and `runs` one point for each run. `rooms` has the
    width and height in pixels that a sheet has for its own part, by whether it is landscape.
    """
    parts = [_Part(drawn, (_Items.of(runs, _RUN), _Items.of(customers, _CUSTOMER)), rooms)]
    while len(parts) < MOST_SHEETS:
        worst = max(parts, key=lambda part: part.crowding)
        few = max(len(parts), worst.sheets_needed) <= _FEW_SHEETS
        if worst.crowding <= 1 or not (halves := worst.halves(thorough=few)):
            break
        at = parts.index(worst)
        parts[at : at + 1] = halves
    most = _MOST_ENLARGED * max(part.needed_scale for part in parts) if parts[1:] else 0
    scales = (min(part.sheet.scale, most or math.inf) for part in parts)
    return [
        replace(part.sheet, scale=scale if math.isfinite(scale) else 1.0)
        for part, scale in zip(parts, scales, strict=True)
    ]
