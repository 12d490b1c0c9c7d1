"""A network as arrays, for painting and picking in batches.

Points are complex numbers, x + iy, on an undistorted plane with y upward. A node's or a link's
row is its index in the network. An emphasised link is one drawn over the plain candidates: built,
selected, or with a status. Only those are drawn as arcs to avoid the nodes that they pass over.
"""

import copy
import math
from collections.abc import Iterable
from functools import cached_property
from itertools import repeat
from typing import Any

import numpy as np

from netdesigner.drawing.site import SiteShapes
from netdesigner.model.base.units import METRES
from netdesigner.model.geo.crs import map_unit
from netdesigner.model.geo.geometry import Point, is_geographic
from netdesigner.model.geo.ground import end_at_wall
from netdesigner.model.network import Network
from netdesigner.model.records import STATUSES
from netdesigner.views import layout

JUNCTION, DEMAND, SOURCE = range(3)
OPTIONAL, EXISTING, REQUIRED, FORBIDDEN = range(4)

_STATUS_CODES = {status: code for code, status in enumerate(STATUSES)}
# Links are checked for passing over nodes only while links × nodes is at most this.
_ARC_BUDGET = 300_000
_METRES_A_DEGREE = 111_195.0
# Above this many nodes an edit hardly changes their spacing, so it is not measured again.
_MANY_NODES = 2000
# The fewest houses that make a town.
_TOWN = 25
# The column of the link table that holds id() of each record.
_IDENTITY = 5
# Where an arc is sampled, from 0 at its start to 1 at its end.
_ALONG = np.linspace(0, 1, 25)


class Scene:
    """`earlier` is the scene before an edit; what the edit left alone is copied from it.

    For each node there are `points`, `roles` and `weights` (the relative size of its symbol), and
    for each link `ends` (two node rows) and `status`.
    """

    def __init__(
        self, network: Network, positions: np.ndarray | None = None, earlier: "Scene | None" = None
    ) -> None:
        self.network = network
        if positions is None:
            positions = layout.positions(network)
        self.on_earth = is_geographic(network.crs)
        self.unit_length = _METRES_A_DEGREE if self.on_earth else 1.0
        if earlier is not None and earlier.network.crs == network.crs and len(earlier.points):
            self.aspect: float = earlier.aspect
        elif self.on_earth and len(positions):
            self.aspect = max(0.05, math.cos(math.radians(float(positions[:, 1].mean()))))
        else:
            self.aspect = 1.0
        self.points: np.ndarray = positions[:, 0] * self.aspect + 1j * positions[:, 1]
        demands = np.array([node.demand for node in network.nodes])
        self.roles = np.where([node.source for node in network.nodes], SOURCE, demands > 0)
        # A disc grows with its demand, within bounds that keep every one easy to see and hit.
        usual = np.median(demands[demands > 0]) if demands.any() else 1
        self.weights = np.clip((demands / usual) ** 0.3, 0.7, 1.35)
        table, old_rows = _link_table(network, earlier)
        self._table: np.ndarray = table
        self.ends, self.status = self._table[:, :2].copy(), self._table[:, 2].copy()
        self.one_way, self._bent = (np.flatnonzero(self._table[:, at]) for at in (3, 4))
        if earlier is not None and min(len(earlier.points), len(self.points)) > _MANY_NODES:
            self.spacing = earlier.spacing
        same_site = earlier and earlier.site.site is network.site and earlier.aspect == self.aspect
        unit = map_unit(network.crs) if network.site and network.crs else network.units.length
        metre = 1 / self.unit_length / METRES.get(unit, 1)
        self.site: SiteShapes = (
            earlier.site if earlier and same_site else SiteShapes(network.site, self.aspect, metre)
        )
        self._bends: dict[int, np.ndarray] = self._bends_of(earlier, old_rows)
        self._arcs: dict[int, np.ndarray | None] = {}

    def to_plane(self, point: Point) -> complex:
        return complex(point[0] * self.aspect, point[1])

    def to_file(self, point: complex) -> Point:
        return point.real / self.aspect, point.imag

    def node_rows(self, names: Iterable[str]) -> np.ndarray:
        index = self.network.node_index
        return np.array([index[name] for name in names if name in index], np.intp)

    def link_rows(self, names: Iterable[str]) -> np.ndarray:
        index = self.network.link_index
        return np.array([index[name] for name in names if name in index], np.intp)

    def moved(self, nodes: np.ndarray, shift: complex) -> "Scene":
        """A copy with these nodes shifted, for the preview of a drag."""
        scene = copy.copy(self)
        for name in ("curves", "segments", "_middles"):
            vars(scene).pop(name, None)
        scene.points, scene._arcs = self.points.copy(), {}
        scene.points[nodes] += shift
        scene._bends, carried = dict(self._bends), np.isin(self.ends, nodes)
        for at in self._bent[carried[self._bent].any(axis=1)].tolist():
            scene._bends[at] = line = self._bends[at] + shift * carried[at].all()
            line[[0, -1]] = scene.points[self.ends[at]]
        return scene

    @cached_property
    def _buildings(self) -> np.ndarray:
        """For each node, whether it is a consumer with one link, or has only one-way links in."""
        two_way = np.ones(len(self.ends), bool)
        two_way[self.one_way] = False
        count, (start, end) = len(self.points), self.ends.T
        degree = np.bincount(self.ends.ravel(), minlength=count)
        leaving = np.bincount(np.concatenate((start, end[two_way])), minlength=count)
        return ((self.roles == DEMAND) & (degree == 1)) | ((leaving == 0) & (degree > 0))

    @cached_property
    def services(self) -> np.ndarray:
        """For each link, whether it ends at a building."""
        return self._buildings[self.ends].any(axis=1)

    @cached_property
    def is_town(self) -> bool:
        """Whether it is streets with many houses, each at the end of its service links."""
        return bool(self._buildings.sum() >= max(_TOWN, 0.8 * (self.roles == DEMAND).sum()))

    @cached_property
    def spacing(self) -> float:
        """The median distance from a node to its nearest neighbour, over a sample.

        In a town it is that between buildings, as junctions crowd wherever those are joined.
        """
        points = self.points[self._buildings] if self.is_town else self.points
        if len(points) < 2:
            return math.inf
        sample = points[:: max(1, len(points) // 40)]
        distances = np.abs(sample[:, None] - points)
        distances[distances == 0] = np.inf
        return float(np.median(distances.min(axis=1)))

    @cached_property
    def curves(self) -> dict[int, np.ndarray]:
        """The polyline of each link that is bent, parallel to another, or a loop, by row."""
        endpoints, lines = self.points[self.ends], dict(self._bends)
        start, end = self.ends.T
        pair = np.minimum(start, end) * len(self.points) + np.maximum(start, end)
        pair[self._bent] = -1 - np.arange(len(self._bent))
        order = np.argsort(pair, stable=True)
        place, first = np.arange(len(pair)), np.diff(pair[order], prepend=np.inf) != 0
        rank = place - np.maximum.accumulate(place * first)
        for at, nth in zip(order[rank > 0].tolist(), rank[rank > 0].tolist(), strict=True):
            side = (1 if nth % 2 else -1) * (1 if start[at] < end[at] else -1)
            lines[at] = _arc(endpoints[at, 0], endpoints[at, 1], side * 0.12 * ((nth + 1) // 2))
        for at in np.flatnonzero(start == end).tolist():
            radius = 0.15 * (self.spacing if math.isfinite(self.spacing) else 1)
            lines[at] = endpoints[at, 0] + 1j * radius * (1 - np.exp(2j * np.pi * _ALONG))
        return lines

    @cached_property
    def segments(self) -> tuple[np.ndarray, np.ndarray]:
        """The straight segments of all links as (start, end) rows, and each one's link row."""
        return self._pieces(np.arange(len(self.ends)), self.curves)

    @property
    def _true_to_course(self) -> bool:
        """An arc would leave its street, or show crossings where links may have none."""
        return bool(self.is_town or self.network.site or self.network.limits.no_crossings)

    def lines(self, links: np.ndarray) -> dict[int, np.ndarray]:
        """The polylines of these emphasised links, by row. Straight links are left out.

        A link that passes over other nodes becomes an arc, so that it stands out from those below.
        """
        rows = links.tolist()
        found = {at: self.curves[at] for at in rows if at in self.curves} if self.curves else {}
        if len(rows) * len(self.points) <= _ARC_BUDGET and not self._true_to_course:
            self._find_arcs([at for at in rows if at not in self._arcs and at not in self._bends])
            for at in rows:
                if at not in found and (arc := self._arcs.get(at)) is not None:
                    found[at] = arc
        return found

    def pieces(self, links: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Like `segments`, for emphasised links. The second array indexes `links`."""
        if len(links) * len(self.points) <= _ARC_BUDGET and not self._true_to_course:
            return self._pieces(links, self.lines(links))
        if not self.curves:
            return self._pieces(links, {})
        (segments, owners), rows = self.segments, np.full(len(self.ends), -1)
        rows[links] = np.arange(len(links))
        kept = np.flatnonzero(rows[owners] >= 0)
        return segments.take(kept, axis=0), rows[owners[kept]]

    def middles(self, links: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Each emphasised link's midpoint, and its tangent there, scaled to the link's length."""
        if self._true_to_course:
            return self._middles[0][links], self._middles[1][links]
        return _halfway(*self.pieces(links), len(links))

    @cached_property
    def _middles(self) -> tuple[np.ndarray, np.ndarray]:
        return _halfway(*self.segments, len(self.ends))

    def extent(self) -> np.ndarray:
        """Every node, bend and obstacle, which a view of the whole must hold."""
        return np.concatenate((self.points, self.site.corners, *self._bends.values()))

    def node_at(self, point: complex, tolerance: float) -> int | None:
        distances = np.abs(self.points - point)[::-1]  # Of nodes on one spot, the last is on top.
        if not len(distances) or distances.min() > tolerance:
            return None
        return len(distances) - 1 - int(distances.argmin())

    def building_at(self, point: complex) -> int | None:
        """The node in the footprint under that point; a consumer or source before a junction."""
        if not self.network.site.footprints:
            return None
        import shapely

        if (outline := self.network.site.footprint_at(self.to_file(point))) is None:
            return None
        xs, ys = self.points.real / self.aspect, self.points.imag
        inside = np.flatnonzero(shapely.intersects_xy(outline, xs, ys)).tolist()
        return min(
            inside,
            key=lambda at: (self.roles[at] == JUNCTION, abs(self.points[at] - point)),
            default=None,
        )

    def link_at(self, point: complex, tolerance: float, bold: np.ndarray) -> int | None:
        """The nearest link within `tolerance`. `bold` links come first, then the shortest."""
        pieces, rows = self.pieces(bold)
        for segments, owners in ((pieces, bold[rows]), self.segments):
            start, step = segments[:, 0], segments[:, 1] - segments[:, 0]
            length = np.abs(step)
            share = np.clip(((point - start) * step.conj()).real / (length**2 + 1e-300), 0, 1)
            distances = np.abs(start + share * step - point)
            if len(distances) and distances.min() <= tolerance:
                near = np.flatnonzero(distances <= distances.min() + 0.02 * tolerance)
                return int(owners[near[length[near].argmin()]])
        return None

    def within(self, corner: complex, opposite: complex) -> tuple[np.ndarray, np.ndarray]:
        """The nodes in a box, and the links with both ends in it."""
        half, offset = (opposite - corner) / 2, self.points - (corner + opposite) / 2
        inside = (np.abs(offset.real) <= abs(half.real)) & (np.abs(offset.imag) <= abs(half.imag))
        return np.flatnonzero(inside), np.flatnonzero(inside[self.ends].all(axis=1))

    def _bends_of(self, earlier: "Scene | None", old_rows: np.ndarray) -> dict[int, np.ndarray]:
        """The polyline of each bent link. `old_rows` are the links' rows in `earlier`, or -1."""
        bends, endpoints = {}, self.points[self.ends[self._bent]]
        changed = np.ones(len(self._bent), bool)
        if earlier is not None and earlier._bends and earlier.aspect == self.aspect:
            old_rows = old_rows[self._bent]
            moved = (earlier.points[earlier.ends[old_rows]] != endpoints).any(axis=1)
            changed = (old_rows < 0) | moved
            lines = map(earlier._bends.__getitem__, old_rows[~changed].tolist())
            bends = dict(zip(self._bent[~changed].tolist(), lines, strict=True))
        network, rows = self.network, self._bent[changed].tolist()
        walled = end_at_wall([network.links[at] for at in rows], network.crs, network.units.length)
        for at, ends, at_wall in zip(rows, endpoints[changed].tolist(), walled, strict=True):
            points = map(self.to_plane, network.links[at].geometry or ())
            line = [ends[0], *(z for z in points if z not in ends), ends[1]]
            bends[at] = np.array(
                [*line[:-1], line[0]][: max(2, len(line) - 1)] if at_wall else line
            )
        return bends

    def _pieces(
        self, links: np.ndarray, lines: dict[int, np.ndarray]
    ) -> tuple[np.ndarray, np.ndarray]:
        if not lines:
            return self.points[self.ends.take(links, axis=0)], np.arange(len(links))
        curved = np.isin(links, list(lines))
        chosen = [lines[at] for at in links[curved].tolist()]
        sizes = np.fromiter(map(len, chosen), np.intp, len(chosen))
        points = np.concatenate(chosen)
        first = np.delete(np.arange(len(points)), np.cumsum(sizes) - 1)
        straight = self.points[self.ends[links[~curved]]]
        owners = (np.flatnonzero(~curved), np.repeat(np.flatnonzero(curved), sizes - 1))
        bent = np.column_stack((points[first], points[first + 1]))
        return np.vstack((straight, bent)), np.concatenate(owners)

    def _find_arcs(self, links: list[int]) -> None:
        """Cache an arc for each of these links that passes over a node, and None for the rest."""
        if not links:
            return
        start, end = self.points[self.ends[links]].T
        step = np.where(end == start, 1, end - start)
        # In these coordinates each link runs from 0 to 1.
        local = (self.points - start[:, None]) / step[:, None]
        width = np.minimum(0.02, 0.1 * self.spacing / np.abs(step))[:, None]
        over = ((np.abs(local.real - 0.5) < 0.48) & (np.abs(local.imag) < width)).any(axis=1)
        self._arcs |= dict.fromkeys(links)
        for row in np.flatnonzero(over & (start != end)).tolist():
            size = abs(step[row]) / self.spacing
            height = min(0.16, (0.16 + 0.055 * min(size, 5)) / size)
            # Curve towards the side where the arc keeps further from the nodes.
            near = local[row][np.abs(local[row].real - 0.5) < 0.48]
            room = [
                np.abs(near.imag - 4 * side * near.real * (1 - near.real)).min()
                for side in (height, -height)
            ]
            side = -height if room[1] > room[0] * 1.01 else height
            self._arcs[links[row]] = _arc(start[row], end[row], side)


def _link_table(network: Network, earlier: Scene | None) -> tuple[np.ndarray, np.ndarray]:
    """A row for each link: start, end, status, whether one-way, whether bent, and identity.

    Also returns each link's row in the earlier table, or -1 if it is new or changed.
    """
    links, index = network.links, network.node_index
    table = np.empty((len(links), 6), np.int64)
    new = np.fromiter(map(id, links), np.int64, len(links))
    rows: Any = slice(None)
    old_rows = np.arange(len(links))
    if earlier is not None and len(earlier._table) and links:
        # Records are immutable, so a link that is the same object has the same row.
        old = earlier._table[:, _IDENTITY]
        old_rows = np.minimum(old_rows, len(old) - 1)
        if len(new) < len(old):
            order = np.argsort(old)
            old_rows = order[np.minimum(np.searchsorted(old[order], new), len(old) - 1)]
        table = earlier._table.take(old_rows, axis=0)
        if earlier.network.node_index is not index:
            nodes = np.fromiter(map(index.get, earlier.network.node_index, repeat(-1)), np.intp)
            table[:, :2] = nodes[table[:, :2]]
        rows = np.flatnonzero(old[old_rows] != new)
        links = [links[at] for at in rows.tolist()]
    table[rows, 0] = [index[link.start] for link in links]
    table[rows, 1] = [index[link.end] for link in links]
    table[rows, 2] = [_STATUS_CODES[link.status] for link in links]
    table[rows, 3] = [link.directed for link in links]
    table[rows, 4] = [link.geometry is not None for link in links]
    table[:, _IDENTITY] = new
    old_rows[rows] = -1
    return table, old_rows


def _halfway(segments: np.ndarray, owners: np.ndarray, count: int) -> tuple[np.ndarray, np.ndarray]:
    """The point halfway along each owner's segments, and the tangent, as long as all of them."""
    order = np.argsort(owners, stable=True)
    segments, owners = segments[order], owners[order]
    steps = segments[:, 1] - segments[:, 0]
    sizes = np.abs(steps)
    run, totals = np.cumsum(sizes), np.bincount(owners, sizes, count)
    first, last = (np.searchsorted(owners, np.arange(count), side) for side in ("left", "right"))
    half = run[last - 1] - totals / 2
    leg = np.clip(np.searchsorted(run, half), first, last - 1)
    unit = steps[leg] / np.where(sizes[leg], sizes[leg], 1)
    return segments[leg, 1] - unit * (run[leg] - half), unit * totals


def _arc(start: complex, end: complex, height: float) -> np.ndarray:
    """The points of a parabola from start to end. `height` is a share of their distance."""
    return start + (end - start) * (_ALONG + 4j * height * _ALONG * (1 - _ALONG))
