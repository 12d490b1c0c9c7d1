"""Streets and buildings as a candidate network."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import replace
from itertools import count
from statistics import median

import numpy as np
import shapely

from netdesigner.formats.imports.assemble.joining import Directory
from netdesigner.formats.imports.assemble.noding import Noding, UnionFind, simple_parts
from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.assemble.service_links import Buildings, Tap
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.imports.shapes import plane_length
from netdesigner.formats.progress import report, tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.units import METRES
from netdesigner.model.base.wording import counted, figure, named
from netdesigner.model.geo.detours import Obstacles
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.ground import SERVICE_LINK, Ground, level_of
from netdesigner.model.geo.site import Obstacle, Site, polygons

_SNAP_METRES, _SNAP_SHARE = 1.0, 0.02
# How much further than the nearest street another may be, and how far beside one a pipe may lie.
_SLACK_METRES, _BESIDE_METRES = 25.0, 15.0
# As multiples of a link's length: a street that is as near, and a walk that is long.
_AS_NEAR, _LONG_WAY = 1.5, 6
_FARTHEST = 1e15


class Streets:
    """Splits the lines that name no ends where they meet, and joins the `points` to them.

    Making it names the junctions, so that one can be chosen as a source before `links` is called.
    """

    def __init__(
        self,
        directory: Directory,
        links: Sequence[RawLink],
        points: Sequence[RawNode],
        obstacles: Sequence[Obstacle],
        *,
        crs: str | None,
        unit: str,
        options: ImportOptions,
        remarks: Remarks,
    ) -> None:
        self._directory, self._points, self._unit, self._remarks = directory, points, unit, remarks
        self._others = [k for k in links if not k.course or k.extra.get(SERVICE_LINK)]
        apart = set(self._others)
        drawn = [part for link in links if link not in apart for part in _simple(link)]
        shapes = Site(
            tuple(((node.position,), *node.outline) for node in points if node.position),
            tuple(street.course for street in drawn),
            tuple(obstacles),
        )
        self._ground = Ground(crs, shapes.streets[0][0])
        flat = shapes.moved(self._flat)
        self._obstacles = Obstacles(polygons(obstacle.area for obstacle in flat.obstacles))
        self._streets, lines = self._kept_out(drawn, flat.streets)
        # The unit may be unknown or wrongly claimed, so the lines themselves set bounds.
        typical, metre = median(map(plane_length, lines)), 1 / METRES.get(unit, 1.0)
        usual = min(_SNAP_METRES * metre, _SNAP_SHARE * typical)
        self._snap = usual if options.snap is None else options.snap
        levels = np.array([level_of(street.extra) for street in self._streets])
        self._noding = Noding(lines, [k.ends is None for k in self._streets], self._snap, levels)
        status = np.array([street.values.get("status") for street in self._streets])
        self._existing, self._open = status == "existing", status != "forbidden"
        # Nothing is joined to a bridge or a tunnel, unless there is no other line.
        self._usable = next(
            np.flatnonzero(mask)
            for mask in (self._open & (levels == 0), self._open, np.ones(len(lines), bool))
            if mask.any()
        )
        self._joints = self._join_pipes(min(_BESIDE_METRES * metre, typical))
        centres = shapely.points(np.array([area[0][0] for area in flat.footprints]).reshape(-1, 2))
        walls, outlined = centres.copy(), np.array([bool(node.outline) for node in points], bool)
        walls[outlined] = polygons(area[1:] for area in flat.footprints if area[1:])
        walls = np.where(shapely.is_empty(walls), centres, walls)
        self._buildings = Buildings(centres, walls, self._noding.lines, self._obstacles)
        self._most = [1 if node.role == "junction" else options.service_links for node in points]
        self._at_site: dict[int, RawNode] = {}
        self._taps: dict[RawNode, dict[int, Tap]] = defaultdict(dict)
        self._serial, self._junctions = count(1), dict[int, RawNode]()
        self._tap(min(_SLACK_METRES * metre, 4 * typical))
        self._name_junctions()

    def _flat(self, lines: Sequence[Line]) -> Sequence[Line]:
        if any(abs(value) > _FARTHEST for line in lines for point in line for value in point):
            raise InputError(f"a coordinate is beyond {_FARTHEST:g}, too far out to join lines at")
        return self._ground.flat(lines)

    def _kept_out(
        self, streets: Sequence[RawLink], lines: Sequence[Line]
    ) -> tuple[list[RawLink], list[Line]]:
        """The streets and their lines, without the stretches that lie in an obstacle."""
        kept, cut = [], 0
        for street, line in zip(streets, lines, strict=True):
            stays = street.ends or street.values.get("status") or level_of(street.extra)
            parts = [line] if stays or not self._obstacles else self._obstacles.outside(line)
            cut += parts != [line]
            kept += [(_part_of(street, part, line), part) for part in parts]
        if not kept:
            raise InputError("every line lies within an obstacle")
        if cut:
            self._remarks.warn(f"left out the part of {counted(cut, 'line')} within an obstacle")
        return [street for street, _ in kept], [line for _, line in kept]

    def _join_pipes(self, reach: float) -> list[tuple[int, int]]:
        """Pairs of sites that join the existing lines to the streets that they lie beside.

        They stand wherever either kind of line ends or branches, and the other is within reach.
        """
        noding, joints = self._noding, dict[tuple[int, int], None]()
        pipes, streets = (self._usable[self._existing[self._usable] == b] for b in (True, False))
        if not len(pipes) or not len(streets):
            return []
        forks = [(noding.forks(pipes), streets), (noding.forks(streets), pipes)]
        for sites, others in forks:
            for site, other in noding.sites_beside(sites, others, reach):
                joints[min(site, other), max(site, other)] = None
        return [(one, other) for one, other in joints if one != other]

    def _tap(self, slack: float) -> None:
        noding = self._noding
        for at, street in enumerate(self._streets):
            if street.ends:
                first, *_, last = noding.sites_of(at)
                self._at_site.setdefault(first, street.ends[0])
                self._at_site.setdefault(last, street.ends[1])
        if not self._points:
            return
        report("Linking buildings to the streets")
        taps = self._buildings.choices(
            self._usable, self._existing, self._most, slack, noding.tolerance
        )
        on_street = set()
        for tap in tracked(self._worthwhile(taps), "Linking buildings to the streets"):
            if (point := self._points[tap.building]) in on_street:
                continue
            site = noding.site_at(tap.line, tap.course[0])
            on_line = tap.length <= noding.tolerance and not point.outline
            if on_line and self._at_site.setdefault(site, point) is point:
                on_street.add(point)
            else:
                self._taps[point].setdefault(site, tap)

    def _worthwhile(self, taps: Sequence[Tap]) -> list[Tap]:
        """A bare point does not show what stands between it and a street, so it gets fewer links.

        A further street must be about as near as the nearest, or save a long way round.
        """
        first: dict[int, Tap] = {}
        doubtful = [
            (tap, nearest)
            for tap in taps
            if (nearest := first.setdefault(tap.building, tap)) is not tap
            if not self._points[tap.building].outline and tap.length >= _AS_NEAR * nearest.length
            if self._existing[tap.line] == self._existing[nearest.line]
        ]
        close = self._noding.are_close(
            [
                ((tap.line, tap.course[0]), (other.line, other.course[0]), _LONG_WAY * tap.length)
                for tap, other in doubtful
            ]
        )
        needless = {tap for (tap, _), is_close in zip(doubtful, close, strict=True) if is_close}
        return [tap for tap in taps if tap not in needless]

    def _name_junctions(self) -> None:
        for at in range(len(self._streets)):
            for site in self._noding.sites_of(at):
                if site not in self._at_site:
                    node = self._directory.add_junction(RawNode(""), self._serial)
                    self._at_site[site] = self._junctions[site] = node
            validate_counts(nodes=len(self._directory.nodes))

    def _reach_strays(self) -> None:
        """Give a building whose streets no source reaches a link to one that a source does."""
        pieces = UnionFind[Hashable]()
        for at, street in enumerate(self._streets):
            if self._open[at]:
                sites = self._noding.sites_of(at)
                for node in (*map(self._at_site.__getitem__, sites), *(street.ends or ())):
                    pieces.join(node, at)
        for one, other in self._joints:
            pieces.join(self._at_site[one], self._at_site[other])
        for link in self._others:
            if link.ends and (link.ends[1].role == "source" or not link.extra.get(SERVICE_LINK)):
                pieces.join(*link.ends)
        touched = {
            point: [pieces.root(self._at_site[site]) for site in taps]
            for point, taps in self._taps.items()
        }
        sources = [node for node in self._directory.nodes if node.role == "source"]
        fed = {piece for node in sources for piece in touched.get(node, [pieces.root(node)])}
        served = Counter(found[0] for point, found in touched.items() if point.role == "node")
        if not served:
            return
        piece_of = [pieces.root(at) for at in self._usable.tolist()]
        main, number = served.most_common(1)[0][0], {p: at for at, p in enumerate(self._points)}

        def nearest(points: Sequence[RawNode], wanted: set[Hashable]) -> list[Tap]:
            among = self._usable[[piece in wanted for piece in piece_of]]
            return self._buildings.nearest([number[point] for point in points], among)

        added = []
        # A plant beside a stray path is joined to the streets that most buildings are on.
        if main not in fed and fed.isdisjoint(served):
            taps = nearest([node for node in sources if node in touched], {main})
            added += sorted(taps, key=lambda tap: tap.length)[:1]
            fed |= {main} if added or not sources else set()
        strays = [p for p, found in touched.items() if p.role == "node" and fed.isdisjoint(found)]
        added += nearest(strays, fed)
        for tap in added:
            own = self._taps[self._points[tap.building]]
            if len(own) == max(2, self._most[tap.building]):
                own.popitem()
            own[self._noding.site_at(tap.line, tap.course[0])] = tap
        if names := [self._points[tap.building].name for tap in added]:
            longest = f"{figure(max(tap.length for tap in added), 3)} {self._unit}".strip()
            self._remarks.warn(
                f"the nearest street is cut off from the rest at {named('node', names, 6)}, "
                f"so each also got a link to one that is not, of up to {longest}",
                nodes=names,
            )

    def links(self) -> list[RawLink]:
        """All the links. Call it once the sources are known."""
        self._reach_strays()
        self._name_junctions()
        places = self._ground.on_map([(self._noding.sites[site],) for site in self._junctions])
        for node, (place,) in zip(self._junctions.values(), places, strict=True):
            node.position = place
        laid, services = list(self._laid()), list(self._services())
        joints = [RawLink(None, ends=(self._at_site[a], self._at_site[b])) for a, b in self._joints]
        note = self._remarks.note
        note(
            f"{counted(len(self._streets), 'line')} became {counted(len(laid), 'link')}, split "
            f"where they meet or serve a point, "
            f"with {counted(len(self._junctions), 'new junction')}"
        )
        if snapped := self._noding.snapped:
            within = f"{figure(self._snap, 3)} {self._unit}".strip()
            note(f"snapped {counted(snapped, 'line end')} that missed by up to {within} (--snap)")
        if joints:
            note(f"added {counted(len(joints), 'link')} between existing lines and the streets")
        if services:
            note(
                f"{counted(len(self._taps), 'point')} got {counted(len(services), 'service link')} "
                "from the nearest lines (--service-links)"
            )
        return [*self._others, *laid, *joints, *services]

    def _laid(self) -> Iterator[RawLink]:
        numbers = tracked(range(len(self._streets)), "Splitting lines")
        pieces = list(map(self._noding.pieces, numbers))
        courses = iter(self._ground.on_map([piece.points for parts in pieces for piece in parts]))
        for street, parts in zip(self._streets, pieces, strict=True):
            for number, piece in enumerate(parts, 1):
                line, whole = next(courses), len(parts) == 1
                if street.ends and whole:
                    yield street
                    continue
                closed = piece.start == piece.end and not whole
                if closed and plane_length(piece.points) <= 4 * self._snap:
                    continue  # a sliver between two cuts that were snapped together
                start, end = self._at_site[piece.start], self._at_site[piece.end]
                if street.ends:
                    start = street.ends[0] if piece.first else start
                    end = street.ends[1] if piece.last else end
                yield replace(
                    street,
                    name=f"{street.name}.{number}" if street.name and not whole else street.name,
                    names=None,
                    ends=(start, end),
                    length=street.length and street.length * piece.share,
                    line=line,
                )

    def _services(self) -> Iterator[RawLink]:
        found = [(p, site, tap) for p, taps in self._taps.items() for site, tap in taps.items()]
        courses = self._ground.on_map([tap.course[1:] for _, _, tap in found])
        for (point, site, _), course in zip(found, courses, strict=True):
            link = RawLink(None, ends=(self._at_site[site], point), indoors=bool(point.outline))
            start, end = link.course
            link.line = (start, *(course if link.indoors else course[:-1]), end)
            if point.role != "junction":
                link.values = {"directed": True}
                link.extra = {SERVICE_LINK: True}
            yield link


def _simple(link: RawLink) -> list[RawLink]:
    """The link, or its parts if it crosses itself."""
    if link.ends or not link.line or len(parts := simple_parts(link.line)) == 1:
        return [link]
    return [replace(_part_of(link, part, link.line), line=part) for part in parts]


def _part_of(link: RawLink, part: Line, whole: Line) -> RawLink:
    if part is whole or not link.length:
        return link
    return replace(link, length=link.length * plane_length(part) / plane_length(whole))
