"""Which coordinate system each layer is in, and bringing them all into one."""

import math
from collections.abc import Sequence
from statistics import median

from netdesigner.formats.imports.build.raw_records import Note, RawLink, RawNode
from netdesigner.formats.imports.columns.fields import means_degrees
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.layer import Line
from netdesigner.formats.imports.options import PLANE
from netdesigner.formats.imports.readers.geojson import ASSUMED_DEGREES
from netdesigner.formats.projection import WGS84, reproject, system_name
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import Point, is_geographic
from netdesigner.model.wording import figure

Records = Sequence[RawNode | RawLink]


def to_one_system(
    layers: Sequence[tuple[ColumnMapping, Records]],
    links: Sequence[RawLink],
    chosen: str | None,
    note: Note,
) -> str | None:
    """Move every node and link into the network's system, and return its name."""
    if chosen is not None and chosen.strip().lower() == PLANE:
        return None
    target = system_name(chosen) if chosen else None
    placed = [(mapping, records) for mapping, records in layers if any(map(_shape, records))]
    systems = {
        mapping: _own_system(mapping, records, links, target, note) for mapping, records in placed
    }
    settings = next((p.layer.settings for p, _ in layers if p.layer.settings is not None), {})
    if target is None and isinstance(saved := settings.get("crs"), str):
        target = system_name(saved, strict=False)
    # Of several systems a projected one is kept: it is what the engineer works in.
    target = target or min(filter(None, systems.values()), key=is_geographic, default=None)
    for mapping, records in placed if target else ():
        own, title = systems[mapping], mapping.layer.title
        assert target is not None
        if own is None and not chosen:
            if mapping.layer.settings is not None and is_geographic(target):
                raise InputError(
                    f"{title}: it is drawn on a plane and other layers are in degrees; "
                    "give the plane's coordinate system (--crs)"
                )
            note(f"{title}: it names no coordinate system, and was taken to be in {target}")
        if is_geographic(own or target):
            _check_degrees(mapping, records, own or target)
        if own not in (None, target):
            _move(mapping, records, own or target, target)
            note(f"{title}: reprojected from {own} to {target}")
    return target


def _shape(raw: RawNode | RawLink) -> Line:
    if isinstance(raw, RawLink):
        return raw.line or ()
    return (raw.position,) if raw.position else ()


def _in_degrees(point: Point) -> bool:
    return -180 <= point[0] <= 360 and abs(point[1]) <= 90


def _own_system(
    mapping: ColumnMapping,
    records: Records,
    links: Sequence[RawLink],
    target: str | None,
    note: Note,
) -> str | None:
    layer = mapping.layer
    if layer.crs not in (None, ASSUMED_DEGREES):
        try:
            return system_name(layer.crs or "", strict=layer.settings is None)
        except InputError as error:
            raise InputError(f"{layer.title}: {error}") from None
    points = [point for raw in records for point in _shape(raw)]
    share = sum(map(_in_degrees, points)) / len(points)
    if not (layer.crs or all(means_degrees(mapping.columns.get(axis, "")) for axis in "xy")):
        if share == 1 and not target and layer.settings is None and _like_degrees(points):
            note(
                f"{layer.title}: x and y are read as a plane; "
                f"if they are degrees, say so (--crs {WGS84})"
            )
        return None
    if is_geographic(target):
        return target
    # A few positions out of range among degrees are mistakes, which are refused by their row.
    if share < 1 and (share < 0.8 or not _like_degrees(list(filter(_in_degrees, points)))):
        cause = "its coordinates are out of range for degrees"
    elif layer.settings is None and _lengths_are_planar(mapping, links):
        cause = "the given lengths match plain distances between its coordinates"
    else:
        if not layer.crs:
            note(f"{layer.title}: positions were read as WGS 84 degrees (--crs none for a plane)")
        return WGS84
    if not target:
        note(f"{layer.title}: {cause}, so they were not read as degrees (--crs names their system)")
    return None


def _like_degrees(points: Sequence[Point]) -> bool:
    """Whether the points lie close together, far from the origin, with many decimals."""
    xs, ys = zip(*points, strict=True)
    spread = max(max(xs) - min(xs), max(ys) - min(ys))
    return spread < 0.5 * math.hypot(*points[0]) and any(round(y, 2) != y for y in ys)


def _lengths_are_planar(mapping: ColumnMapping, links: Sequence[RawLink]) -> bool:
    """Whether given lengths match the plain distances, which in degrees they would not."""
    ratios = []
    for link in links:
        ends = [end for end in link.ends or () if end.position]
        line = link.line or [end.position for end in ends if end.position]
        ours = (
            link.mapping is mapping
            or any(end.mapping is mapping for end in ends)
            or link.ends is None
        )
        if ours and link.length and len(line) > 1 and (gap := math.dist(line[0], line[-1])):
            ratios.append(link.length / gap)
    return bool(ratios) and 0.3 < median(ratios) < 5


def _check_degrees(mapping: ColumnMapping, records: Records, system: str) -> None:
    for raw in records:
        for x, y in _shape(raw):
            if not _in_degrees((x, y)):
                raise mapping.layer.fault(
                    raw.at,
                    f"longitude {figure(x)}, latitude {figure(y)} is not a position in {system}; "
                    "correct it, or give the coordinate system (--crs)",
                )


def _move(mapping: ColumnMapping, records: Records, own: str, target: str) -> None:
    try:
        shapes = reproject([_shape(raw) for raw in records], own, target)
    except InputError as error:
        raise InputError(f"{mapping.layer.title}: {error}") from None
    for raw, shape in zip(records, shapes, strict=True):
        if isinstance(raw, RawLink):
            raw.line = shape or None
        elif shape:
            raw.position = shape[0]
