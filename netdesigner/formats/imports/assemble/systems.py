"""Which coordinate system each layer is in, and bringing them all into one."""

import math
from collections.abc import Sequence
from itertools import chain, islice
from statistics import median

from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.columns.fields import means_degrees
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import DEGREES
from netdesigner.formats.imports.columns.units import dimension_of, ratio
from netdesigner.formats.imports.layer import ASSUMED_DEGREES
from netdesigner.formats.imports.options import PLANE
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure
from netdesigner.model.geo.crs import (
    WGS84,
    map_unit,
    reproject,
    system_name,
    validate_self_contained,
)
from netdesigner.model.geo.geometry import Line, Point, is_geographic

Records = Sequence[RawNode | RawLink]


def to_one_system(
    layers: Sequence[tuple[ColumnMapping, Records]],
    links: Sequence[RawLink],
    chosen: str | None,
    remarks: Remarks,
) -> str | None:
    """Move every node and link into the network's system, and return its name."""
    if chosen is not None and chosen.strip().lower() == PLANE:
        return None
    target = system_name(chosen) if chosen else None
    placed = [(mapping, records) for mapping, records in layers if any(map(_shape, records))]
    systems = {
        mapping: _own_system(mapping, records, links, target, remarks)
        for mapping, records in placed
    }
    settings = next((p.layer.settings for p, _ in layers if p.layer.settings is not None), {})
    if target is None and isinstance(saved := settings.get("crs"), str):
        target = system_name(saved, strict=False)
    # Of several systems a projected one is kept: it is what the engineer works in.
    target = target or min(filter(None, systems.values()), key=is_geographic, default=None)
    for mapping, records in placed if target else ():
        own, layer = systems[mapping], mapping.layer
        assert target is not None
        if own is None and not chosen:
            if mapping.layer.settings is not None and is_geographic(target):
                raise InputError(
                    f"{layer.title}: it is drawn on a plane and other layers are in degrees; "
                    "give the plane's coordinate system (--crs)"
                )
            remarks.warn(f"it names no coordinate system, and was taken to be in {target}", layer)
        if is_geographic(own or target):
            _validate_degrees(mapping, records, own or target)
        if own not in (None, target):
            _move(mapping, records, own or target, target)
            remarks.note(f"reprojected from {own} to {target}", layer)
    return target


def to_one_plane_unit(
    layers: Sequence[tuple[ColumnMapping, Records]], crs: str | None, remarks: Remarks
) -> str:
    """Scale the positions whose header names another unit than the map's, and return that one."""
    units = {m: m.layer.length_unit or m.units.get("x", "") for m, records in layers if records}
    units = {mapping: unit for mapping, unit in units.items() if dimension_of(unit) == "length"}
    target = map_unit(crs) or next(iter(units.values()), "")
    for mapping, records in layers:
        own, layer = units.get(mapping, target), mapping.layer
        factor = ratio(own, target) or 1.0
        if abs(factor - 1) < 1e-4 or is_geographic(crs):
            continue
        if layer.length_unit:  # Drawings often claim a unit that they do not have.
            remarks.warn(
                f"its unit is {own}, but its positions were taken to be in {target}", layer
            )
        else:
            _set_shapes(
                records, [tuple((x * factor, y * factor) for x, y in _shape(r)) for r in records]
            )
            remarks.note(f"positions were converted from {own} to {target}", layer)
    return target


def _shape(raw: RawNode | RawLink) -> Line:
    if isinstance(raw, RawLink):
        return raw.line or ()
    return (raw.position, *chain(*raw.outline)) if raw.position else ()


def _in_degrees(point: Point) -> bool:
    return -180 <= point[0] <= 360 and abs(point[1]) <= 90


def _own_system(
    mapping: ColumnMapping,
    records: Records,
    links: Sequence[RawLink],
    target: str | None,
    remarks: Remarks,
) -> str | None:
    layer = mapping.layer
    if layer.crs not in (None, ASSUMED_DEGREES):
        try:
            validate_self_contained(layer.crs or "")
            return system_name(layer.crs or "", strict=layer.settings is None)
        except InputError as error:
            raise InputError(f"{layer.title}: {error}") from None
    points = [point for raw in records for point in _shape(raw)]
    share = sum(map(_in_degrees, points)) / len(points)
    angles = mapping.units.get("x") == DEGREES
    if not (layer.crs or angles or all(means_degrees(mapping.columns.get(a, "")) for a in "xy")):
        if share == 1 and not target and layer.settings is None and _like_degrees(points):
            text = f"x and y are read as a plane; if they are degrees, say so (--crs {WGS84})"
            remarks.warn(text, layer)
        return None
    swapped = [(y, x) for x, y in points]
    may_be_swapped = share < 0.5 and all(map(_in_degrees, swapped))
    if may_be_swapped and _like_degrees(swapped) and layer.settings is None:
        _set_shapes(records, [tuple((y, x) for x, y in _shape(raw)) for raw in records])
        remarks.warn("latitude and longitude were swapped back, as a latitude is at most 90", layer)
        share = 1
    if is_geographic(target):
        return target
    # A few positions out of range among degrees are mistakes, which are refused by their row.
    if share < 1 and (share < 0.5 or not _like_degrees(list(filter(_in_degrees, points)))):
        cause = "its coordinates are out of range for degrees"
        cause += " unless latitude and longitude are swapped" if may_be_swapped else ""
    elif layer.settings is None and not angles and _lengths_are_planar(mapping, links):
        cause = "the given lengths match plain distances between its coordinates"
    else:
        if not layer.crs:
            remarks.note("positions were read as WGS 84 degrees (--crs none for a plane)", layer)
        return WGS84
    if not target:
        remarks.warn(f"{cause}, so they were not read as degrees (--crs names their system)", layer)
    return None


def _like_degrees(points: Sequence[Point]) -> bool:
    """Whether the points lie close together, far from the origin, with many decimals."""
    xs, ys = zip(*points, strict=True)
    spread = max(max(xs) - min(xs), max(ys) - min(ys))
    return spread < 0.5 * math.hypot(*points[0]) and any(round(y, 2) != y for y in ys)


def _lengths_are_planar(mapping: ColumnMapping, links: Sequence[RawLink]) -> bool:
    """Whether given lengths match the plain distances, which in degrees they would not."""
    ratios, shares = [], []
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
            shares.append(gap / max(math.hypot(*line[0]), gap))
    # Links that are tiny beside their coordinates are in degrees, and so are such lengths.
    return bool(ratios) and 0.3 < median(ratios) < 5 and median(shares) > 0.01


def _validate_degrees(mapping: ColumnMapping, records: Records, system: str) -> None:
    for raw in records:
        for x, y in _shape(raw):
            if not _in_degrees((x, y)):
                hint = "the two seem to be swapped, so " if _in_degrees((y, x)) else ""
                raise mapping.layer.fault(
                    raw.at,
                    f"longitude {figure(x)}, latitude {figure(y)} is not a position in {system}; "
                    f"{hint}correct it, or give the coordinate system (--crs)",
                )


def _move(mapping: ColumnMapping, records: Records, own: str, target: str) -> None:
    try:
        shapes = reproject([_shape(raw) for raw in records], own, target)
    except InputError as error:
        raise InputError(f"{mapping.layer.title}: {error}") from None
    _set_shapes(records, shapes)


def _set_shapes(records: Records, shapes: Sequence[Line]) -> None:
    for raw, shape in zip(records, shapes, strict=True):
        if isinstance(raw, RawLink):
            raw.line = shape or None
        elif shape:
            points = iter(shape)
            raw.position = next(points)
            raw.outline = tuple(tuple(islice(points, len(ring))) for ring in raw.outline)
