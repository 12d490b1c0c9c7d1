"""Giving every link a length, all in one unit."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median

from netdesigner.formats.imports.build.raw_records import Note, RawLink
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.layer import Line
from netdesigner.formats.progress import tracked
from netdesigner.formats.projection import WGS84, reproject
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import coordinate_system, distance, is_geographic
from netdesigner.model.wording import counted, figure, named, quoted


def factor(own: str, target: str, sizes: Mapping[str, float]) -> float:
    return sizes[own] / sizes[target] if own in sizes and target in sizes else 1.0


def orient(link: RawLink) -> None:
    """Make the line run from the link's start to its end; OSMnx, for one, does not promise it."""
    if (
        link.line
        and link.ends
        and (start := link.ends[0].position)
        and (end := link.ends[1].position)
    ):
        head, tail = link.line[0], link.line[-1]
        if math.dist(start, tail) + math.dist(end, head) < math.dist(start, head) + math.dist(
            end, tail
        ):
            link.line = link.line[::-1]


def measure(links: Sequence[RawLink], crs: str | None, scale: float, note: Note) -> None:
    """Measure the links that have no length, along their line or between their ends."""
    ours = [link for link in links if link.length is None and link.course]
    courses: Sequence[Line] = [link.course for link in ours]
    system = crs
    if ours and crs and stretches(crs):
        courses, system = reproject(courses, crs, WGS84), WGS84
        note(f"{crs} stretches distances, so lengths were measured on the Earth")
    given = [link for link in links if link.length and link.course][:1000] if ours else []
    for link, course in zip(tracked(ours, "Measuring links"), courses, strict=True):
        link.length = scale * sum(distance(a, b, system) for a, b in pairwise(course))
        if scale == 1 and course == tuple(end.position for end in link.ends or ()):
            link.values = link.values | {"length_rule": "straight"}
    if ours:
        how = "on the Earth" if is_geographic(system) else "from positions"
        gaps = [
            link.mapping.layer.place(link.at)
            for link in ours
            if _has_lengths(link.mapping) and link.mapping
        ]
        such = (
            f"; {counted(len(gaps), 'length')} had been left empty, first in {gaps[0]}"
            if gaps
            else ""
        )
        note(f"measured {counted(len(ours), 'link')} {how}{such}")
    spans = [(link.length or 0, distance(link.course[0], link.course[-1], crs)) for link in given]
    if (ratios := [length / span / scale for length, span in spans if span]) and not 0.3 < median(
        ratios
    ) < 3:
        note(
            f"given lengths are about {figure(median(ratios), 2)} times the measured ones; "
            "if they are in another unit, put it in the header, as in Length [km]"
        )


def stretches(crs: str) -> bool:
    """Whether it is a Mercator map, on which a metre is a metre only at the equator."""
    try:
        operation = coordinate_system(crs).coordinate_operation
    except InputError:
        return False
    method = operation.method_name if operation else ""
    return method.startswith(("Popular Visualisation Pseudo Mercator", "Mercator"))


def _has_lengths(mapping: ColumnMapping | None) -> bool:
    return mapping is not None and "length" in mapping.columns


def fill_in(links: Sequence[RawLink], default: float | None, unit: str, note: Note) -> None:
    """Give unmeasured links the default. With none, refuse a table; a graph gets the median."""
    missing = [link for link in links if link.length is None]
    if not missing:
        return
    why = "as asked"
    if default is None:
        for link in missing:
            if link.mapping and not link.mapping.layer.in_graph:
                raise link.mapping.layer.fault(link.at, _no_length(link, link.mapping))
        known = [link.length for link in links if link.length is not None]
        default = median(known) if known else 1.0
        why = "the median of the others" if known else "for want of any other"
    for link in missing:
        link.length = default
    unplaced = dict.fromkeys(end.name for k in missing for end in k.ends or () if not end.position)
    note(
        f"{counted(len(missing), 'link')} had no length, and no position is known for "
        f"{named('node', unplaced, 6)}; they got the length {f'{figure(default)} {unit}'.strip()}, "
        f"{why} (--default-length)"
    )


def _no_length(link: RawLink, mapping: ColumnMapping) -> str:
    node = next(end for end in link.ends or () if not end.position)
    header = mapping.columns.get("length")
    cause = f"{quoted(header)} is empty" if header else "no column is known for the length"
    fix = "fill it in" if header else "choose the column (--column length=HEADER)"
    return (
        f"{cause}, and node {quoted(node.name)} has no position to measure from; {fix}, "
        "import the nodes with it, or give a default (--default-length)"
    )
