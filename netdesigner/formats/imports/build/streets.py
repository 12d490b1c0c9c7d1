"""Streets and buildings as a candidate network."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import count
from statistics import median

from netdesigner.formats.imports.build.joining import Directory
from netdesigner.formats.imports.build.raw_records import RawLink, RawNode
from netdesigner.formats.imports.layer import Line
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.imports.shapes import plane_length
from netdesigner.formats.progress import tracked
from netdesigner.formats.projection import local_plane, reproject
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import is_geographic
from netdesigner.model.limits import check_counts
from netdesigner.model.measures import METRES
from netdesigner.model.wording import counted, figure

_SNAP_METRES, _SNAP_SHARE = 1.0, 0.02
_FARTHEST = 1e15


def connect_streets(
    directory: Directory,
    links: list[RawLink],
    *,
    crs: str | None,
    unit: str,
    snap: float | None,
    attach: bool,
    remarks: Remarks,
) -> list[RawLink]:
    """Split the lines that name no ends where they meet, and link unlinked points to the nearest.

    Lines that do name their ends are split for buildings too, if `attach` is set.
    """
    points = _unlinked(directory.nodes, links)
    if all(link.ends for link in links) and not (attach and points and any(k.line for k in links)):
        return links
    from netdesigner.formats.imports.build.noding import Noding

    others = [link for link in links if not link.course]
    streets = [part for link in links if link.course for part in _split_at_own_crossings(link)]
    shapes: Sequence[Line] = [
        *(street.course for street in streets),
        *((n.position,) for n in points if n.position),
    ]
    if any(abs(value) > _FARTHEST for shape in shapes for point in shape for value in point):
        raise InputError(f"a coordinate is beyond {_FARTHEST:g}, too far out to join lines at")
    plane = local_plane(shapes[0][0]) if is_geographic(crs) else None
    if plane and crs:
        shapes = reproject(shapes, crs, plane)
    lines, spots = shapes[: len(streets)], [shape[0] for shape in shapes[len(streets) :]]
    if snap is None:
        # The unit may be unknown or wrongly claimed, so the lines themselves set a bound.
        typical = median(map(plane_length, lines))
        snap = min(_SNAP_METRES / METRES.get(unit, 1.0), _SNAP_SHARE * typical)
    noding = Noding(lines, [street.ends is None for street in streets], snap)
    nearest = list(noding.nearest_sites(spots))
    pieces = [noding.pieces(at) for at in tracked(range(len(streets)), "Splitting lines")]
    courses: Sequence[Line] = [piece.points for parts in pieces for piece in parts]
    sites: Sequence[Line] = [(site,) for site in noding.sites]
    if plane and crs:
        # Ten decimals are a hundredth of a millimetre, and hide the noise of there and back.
        courses, sites = (reproject(each, plane, crs, decimals=10) for each in (courses, sites))

    at_site: dict[int, RawNode] = {}
    for street, parts in zip(streets, pieces, strict=True):
        if street.ends:
            at_site.setdefault(parts[0].start, street.ends[0])
            at_site.setdefault(parts[-1].end, street.ends[1])
    served = [
        (point, site)
        for point, (site, on_line) in zip(points, nearest, strict=True)
        if not (on_line and at_site.setdefault(site, point) is point)
    ]
    serial, before = count(1), len(directory.nodes)

    def node(site: int) -> RawNode:
        if site not in at_site:
            at_site[site] = directory.add_junction(RawNode("", sites[site][0]), serial)
            check_counts(nodes=len(directory.nodes))
        return at_site[site]

    laid, course = [], iter(courses)
    for street, parts in zip(streets, pieces, strict=True):
        if street.ends and len(parts) == 1:
            laid.append(street)
            next(course)
            continue
        for number, piece in enumerate(parts, 1):
            line = next(course)
            if (
                piece.start == piece.end
                and len(parts) > 1
                and plane_length(piece.points) <= 4 * snap
            ):
                continue  # a sliver between two cuts that were snapped together
            start = street.ends[0] if street.ends and piece.first else node(piece.start)
            end = street.ends[1] if street.ends and piece.last else node(piece.end)
            name = f"{street.name}.{number}" if street.name and len(parts) > 1 else street.name
            length = street.length and street.length * piece.share
            shared = street.values, street.extra
            laid.append(
                RawLink(street.mapping, street.at, name, None, (start, end), length, line, *shared)
            )
    services = [RawLink(None, ends=(node(site), point)) for point, site in served]
    remarks.note(
        f"{counted(len(streets), 'line')} became {counted(len(laid), 'link')}, split where they "
        f"meet or serve a point, with {counted(len(directory.nodes) - before, 'new junction')}"
    )
    if noding.snapped:
        within = f"{figure(snap, 3)} {unit}".strip()
        remarks.note(
            f"snapped {counted(noding.snapped, 'line end')} that missed by up to {within} (--snap)"
        )
    if services:
        remarks.note(f"{counted(len(services), 'point')} got a link to the nearest line")
    return [*others, *laid, *services]


def _unlinked(nodes: Sequence[RawNode], links: Sequence[RawLink]) -> list[RawNode]:
    linked = {end for link in links for end in link.ends or ()}
    # A node that its own layer's links leave alone was meant to be alone.
    described = {node.mapping for node in linked} if all(link.ends for link in links) else set()
    return [n for n in nodes if n.position and n not in linked and n.mapping not in described]


def _split_at_own_crossings(link: RawLink) -> list[RawLink]:
    from netdesigner.formats.imports.build.noding import simple_parts

    if link.ends or not link.line or len(parts := simple_parts(link.line)) == 1:
        return [link]
    rate = link.length and link.length / plane_length(link.line)
    return [replace(link, line=part, length=rate and rate * plane_length(part)) for part in parts]
