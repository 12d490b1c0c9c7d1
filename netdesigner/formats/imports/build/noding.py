"""Noding: splitting lines wherever they meet, so that they form a graph.

A site is a place where lines end, meet or serve a point. Each line has a sorted list of cuts, as
(distance along the line, site), and is split into a piece between each cut and the next.
"""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from heapq import heappop, heappush
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from netdesigner.formats.imports.layer import Line
from netdesigner.formats.progress import report, tracked
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import Point
from netdesigner.model.limits import MAX_LINKS


class Piece(NamedTuple):
    """`share` is its part of the line's length; `first` and `last` mark the line's ends."""

    start: int
    end: int
    points: Line
    share: float
    first: bool
    last: bool


class _UnionFind:
    """Disjoint sets. scipy has them, but takes longer to import than noding a town does."""

    def __init__(self) -> None:
        self._above: dict[int, int] = {}

    def root(self, item: int) -> int:
        while item in self._above:
            above = self._above[item]
            self._above[item] = item = self._above.get(above, above)
        return item

    def join(self, item: int, other: int) -> None:
        """The root of `other` becomes that of both."""
        if (root := self.root(item)) != self.root(other):
            self._above[root] = self.root(other)


class Noding:
    """`loose` marks the lines that name no end nodes, and so join whatever they touch."""

    def __init__(self, lines: Sequence[Line], loose: Sequence[bool], tolerance: float) -> None:
        self._points, self._loose = lines, np.array(loose)
        flat = np.array([point for line in lines for point in line])
        self._lines = shapely.linestrings(
            flat, indices=np.repeat(np.arange(len(lines)), [len(line) for line in lines])
        )
        self._tree = shapely.STRtree(self._lines)
        self._lengths = shapely.length(self._lines)
        # What rounding alone can put between two copies of a point.
        self._noise = max(
            float(np.abs(flat).max()) * 1e-13, float(np.ptp(flat, axis=0).max()) * 1e-9
        )
        self._tolerance = max(tolerance, self._noise)
        self.sites: list[Point] = []
        self._cuts: list[list[tuple[float, int]]] = [[] for _ in lines]
        self._merged = _UnionFind()
        self.snapped = 0
        ends = np.array([(line[0], line[-1]) for line in lines]).reshape(-1, 2)
        end, line = self._pairs(shapely.points(ends), "dwithin", self._tolerance, per_line=2)
        tips = (ends[:, 0] + 1j * ends[:, 1]).reshape(-1, 2)
        apart = (tips.ravel()[end, None] != tips[line]).all(axis=1)
        end, line = end[apart], line[apart]
        spots = shapely.points(ends[end])
        gap = shapely.distance(spots, self._lines[line])
        along = shapely.line_locate_point(self._lines[line], spots)
        on = gap <= self._noise
        site_of_end = self._cut_where_lines_meet(tips, ends[end[on]], line[on])
        order = [at for at in np.argsort(gap, kind="stable") if not on[at]]
        self._snap(site_of_end, [(int(end[i]), int(line[i]), float(along[i])) for i in order])

    def _pairs(self, shapes: Any, test: str, reach: float | None, per_line: int) -> Any:
        """(shape, line) for each shape and each other line that it meets, if either is loose."""
        found, total = [np.empty((2, 0), int)], 0
        for start in range(0, len(shapes), 200):
            report("Finding where lines meet", start / len(shapes))
            pairs = self._tree.query(shapes[start : start + 200], test, reach)
            pairs[0] += start
            own = pairs[0] // per_line
            found.append(pairs[:, (own != pairs[1]) & (self._loose[own] | self._loose[pairs[1]])])
            if (total := total + found[-1].shape[1]) > 6 * MAX_LINKS:
                raise InputError(
                    f"the lines meet so often as to pass the limit of {MAX_LINKS:,} links"
                )
        return np.hstack(found)

    def _cut_where_lines_meet(self, tips: Any, touches: Any, touched: Any) -> list[int]:
        one, other = self._pairs(self._lines, "intersects", None, per_line=1)
        # Two straight lines with an end in common, the usual case, meet nowhere else.
        straight = shapely.get_num_points(self._lines) == 2
        joined = (tips[one, :, None] == tips[other, None, :]).any(axis=(1, 2))
        wanted = (one < other) & ~(joined & straight[one] & straight[other])
        one, other = one[wanted], other[wanted]
        ends = np.column_stack((tips.real.ravel(), tips.imag.ravel()))
        shared = shapely.intersection(self._lines[one], self._lines[other])
        crossings, pair = shapely.get_coordinates(shared, return_index=True)
        spots = np.vstack((touches, crossings, crossings))
        lines = np.concatenate((touched, one[pair], other[pair]))
        along = shapely.line_locate_point(self._lines[lines], shapely.points(spots)).tolist()
        sites = self._make_sites(np.vstack((ends, spots)))
        for at, length in enumerate(self._lengths.tolist()):
            self._cuts[at] = [(0.0, sites[2 * at]), (length, sites[2 * at + 1])]
        cut = {(at // 2, site) for at, site in enumerate(sites[: len(ends)])}
        for line, distance, site in zip(lines.tolist(), along, sites[len(ends) :], strict=True):
            if (line, site) not in cut:
                cut.add((line, site))
                self._insert(line, distance, site)
        return sites[: len(ends)]

    def _insert(self, line: int, distance: float, site: int) -> None:
        cuts = self._cuts[line]
        insort(cuts, (distance, site), 1, len(cuts) - 1)

    def _make_sites(self, spots: Any) -> list[int]:
        distinct, index = np.unique(spots[:, 0] + 1j * spots[:, 1], return_inverse=True)
        self.sites = list(zip(distinct.real.tolist(), distinct.imag.tolist(), strict=True))
        points = shapely.points(distinct.real, distinct.imag)
        close = shapely.STRtree(points).query(points, "dwithin", 2 * self._noise)
        for one, other in close[:, close[0] < close[1]].T.tolist():
            self._merged.join(other, one)
        return list(map(self.site, index.tolist()))

    def site(self, site: int) -> int:
        """The site that stands for this one, once those that coincide or snap are merged."""
        return self._merged.root(site)

    def _near(self, line: int, distance: float, reach: float) -> list[tuple[float, int]]:
        cuts = self._cuts[line]
        low = bisect_left(cuts, distance - reach, key=lambda cut: cut[0])
        return cuts[low : bisect_right(cuts, distance + reach, key=lambda cut: cut[0])]

    def _cut_at(self, line: int, distance: float, spot: Point | None = None) -> int:
        """A site on the line: one within the tolerance, so that no sliver is made, or a new one."""
        if near := self._near(line, distance, self._tolerance):
            return self.site(min(near, key=lambda cut: abs(cut[0] - distance))[1])
        self.sites.append(spot or self._lines[line].interpolate(distance).coords[0])
        self._insert(line, distance, len(self.sites) - 1)
        return len(self.sites) - 1

    def _snap(self, site_of_end: list[int], misses: list[tuple[int, int, float]]) -> None:
        """Close near misses: of a free end with any line, and of two parts that are not joined."""
        if not misses:
            return
        degree = Counter(site for cuts in self._cuts for _, site in cuts)
        parts = _UnionFind()
        steps: dict[int, list[tuple[int, float]]] = defaultdict(list)
        for cuts in self._cuts:
            for (low, one), (high, other) in pairwise(cuts):
                parts.join(one, other)
                steps[one].append((other, high - low))
                steps[other].append((one, high - low))
        reach = 3 * self._tolerance
        for end, line, distance in tracked(misses, "Snapping near misses"):
            own, site, other = end // 2, site_of_end[end], self._cuts[line][0][1]
            if not self._loose[own] or (degree[site] > 1 and parts.root(site) == parts.root(other)):
                continue
            # A line that is a short walk away is no miss: an overshoot, or the rest of a curve.
            ours = set(map(self.site, _within(steps, site, reach)))
            if ours.isdisjoint(self.site(s) for _, s in self._near(line, distance, reach)):
                self._merged.join(site, self._cut_at(line, distance))
                parts.join(site, other)
                self.snapped += 1

    def nearest_sites(self, points: Sequence[Point]) -> Iterator[tuple[int, bool]]:
        """For each point, its site on the nearest line, and whether the point lies on that line."""
        spots = shapely.points(np.array(points).reshape(-1, 2))
        (_, nearest), gaps = self._tree.query_nearest(
            spots, return_distance=True, all_matches=False
        )
        lines = self._lines[nearest]
        along = shapely.line_locate_point(lines, spots)
        feet = shapely.get_coordinates(shapely.line_interpolate_point(lines, along)).tolist()
        for at in tracked(range(len(points)), "Linking points to the nearest line"):
            site = self._cut_at(int(nearest[at]), float(along[at]), tuple(feet[at]))
            yield site, bool(gaps[at] <= self._tolerance)

    def pieces(self, line: int) -> list[Piece]:
        points, cuts = self._points[line], self._cuts[line]
        if len(cuts) == 2:
            start, end = self.site(cuts[0][1]), self.site(cuts[1][1])
            course = (self.sites[start], *points[1:-1], self.sites[end])
            return [Piece(start, end, course, 1.0, True, True)]
        marks = [0.0]
        for (xa, ya), (xb, yb) in pairwise(points):
            marks.append(marks[-1] + ((xb - xa) ** 2 + (yb - ya) ** 2) ** 0.5)
        pieces = []
        for at, ((low, start), (high, end)) in enumerate(pairwise(cuts)):
            start, end = self.site(start), self.site(end)
            inner = points[
                bisect_right(marks, low + self._noise) : bisect_left(marks, high - self._noise)
            ]
            share = (high - low) / marks[-1] if marks[-1] else 1.0
            line_points = (self.sites[start], *inner, self.sites[end])
            pieces.append(Piece(start, end, line_points, share, at == 0, at == len(cuts) - 2))
        return pieces


def _within(steps: dict[int, list[tuple[int, float]]], start: int, reach: float) -> set[int]:
    """The sites that are no further than `reach` along the lines."""
    found, queue = set(), [(0.0, start)]
    while queue:
        walked, site = heappop(queue)
        if walked <= reach and site not in found:
            found.add(site)
            for other, length in steps[site]:
                heappush(queue, (walked + length, other))
    return found


def simple_parts(line: Line) -> list[Line]:
    """A line that touches itself, cut where it does."""
    if len(line) < 4 or (shape := shapely.LineString(line)).is_simple:
        return [line]
    return [tuple(part.coords) for part in shapely.get_parts(shapely.node(shape))] or [line]
