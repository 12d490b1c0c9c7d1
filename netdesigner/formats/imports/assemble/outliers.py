"""Naming the points that lie far from all the rest, with the likely cause."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, figure, named
from netdesigner.model.geo.crs import WGS84, map_unit, reproject
from netdesigner.model.geo.geometry import Point, distance, is_geographic

# A point is far out if it is this many times as far from the centre as any nearer one.
_JUMP = 20
_MOST_EXPLAINED = 50
_SWAPPED = "latitude and longitude, or x and y, seem to be swapped (--column x=HEADER)"


def name_outliers(
    nodes: Sequence[RawNode], links: Sequence[RawLink], crs: str | None, remarks: Remarks
) -> None:
    """Where there are lines they are taken to be in the right place; otherwise most points."""
    streets = [(k, k.line[end]) for k in links if k.line for end in (0, -1)]
    items: list[tuple[RawNode | RawLink, Point]] = [*streets]
    items += [(node, node.position) for node in nodes if node.position]
    if len(items) < 3:
        return
    points = np.array([point for _, point in items]).clip(-1e150, 1e150)
    core = points[: len(streets) or None]
    core = core[core.any(axis=1)] if core.any() else core  # Many points may be missing, as 0, 0.
    middle = np.quantile(core, 0.5, axis=0, method="lower")
    centre = core[np.hypot(*(core - middle).T).argmin()]
    gaps = np.hypot(*(points - centre).T)
    order = np.sort(gaps)
    least = np.quantile(np.hypot(*(core - centre).T), 0.5, method="higher" if streets else "lower")
    jumps = (order[:-1] >= least) & (order[:-1] > 0) & (order[1:] > _JUMP * order[:-1])
    if not jumps.any():
        return
    reach, here = _JUMP * order[jumps.argmax()], (float(centre[0]), float(centre[1]))
    far: dict[ColumnMapping, dict[RawNode | RawLink, Point]] = defaultdict(dict)
    for (item, point), gap in zip(items, gaps, strict=True):
        if gap > reach and item.mapping and item.mapping.layer.settings is None:
            far[item.mapping][item] = point
    for mapping, found in far.items():
        (first, point), *_ = found.items()
        names = [item.name for item in found if isinstance(item, RawNode)]
        what = named("node", names, 6) if names else counted(len(found), "line")
        size, unit = distance(here, point, crs), map_unit(crs)
        size, unit = (size / 1000, "km") if unit == "m" and size > 1e4 else (size, unit)
        causes = (_cause(p, here, reach, crs) for p in list(found.values())[:_MOST_EXPLAINED])
        remarks.warn(
            f"{what} {'lies' if len(found) == 1 else 'lie'} far from "
            f"{'every street' if streets and names else 'all the rest'}, "
            f"{f'{figure(size, 4)} {unit}'.strip()} away"
            + "".join(f"; {cause}" for cause in dict.fromkeys(causes) if cause),
            mapping.layer,
            first.at,
            names,
        )


def _cause(point: Point, centre: Point, reach: float, crs: str | None) -> str:
    if point == (0, 0):
        return "0, 0 is what programs write for a missing position"
    for cause, mended in _corrections(point, centre):
        if math.dist(mended, centre) <= reach:
            return cause
    if crs and not is_geographic(crs):  # The slip may have been made in degrees.
        with suppress(InputError):
            (((lon, lat), there),) = reproject([(point, centre)], crs, WGS84, decimals=6)
            if cause := _cause((lon, lat), there, reach / 1e5, WGS84):
                return cause
    if not is_geographic(crs) and max(map(abs, point)) <= 180 < math.hypot(*centre) / 100:
        return "it seems to be in degrees, unlike the rest"
    return ""


def _corrections(point: Point, centre: Point) -> Iterator[tuple[str, Point]]:
    """Common slips, each with where the point would be without it."""
    x, y = point
    yield _SWAPPED, (y, x)
    for mended in (-x, y), (x, -y), (-x, -y):
        yield "a minus sign seems to be lost or added", mended
    zone = round((x - centre[0]) / 1e6)
    if 0 < abs(zone) <= 60:
        yield (
            f"the zone prefix {abs(zone)} seems to be in some x and not in others",
            (x - zone * 1e6, y),
        )
    for size in (10.0**power for power in range(-8, 9)):
        for mended in (x * size, y), (x, y * size), (x * size, y * size):
            yield "a decimal mark or a unit seems to be wrong", mended


def name_twins(nodes: Sequence[RawNode], remarks: Remarks) -> None:
    """Consumers of two layers in one place may be one consumer, counted twice."""
    first: dict[Point, RawNode] = {}
    twins = [
        node.name
        for node in nodes
        if node.has_load and node.position
        and first.setdefault(node.position, node).mapping is not node.mapping
    ]  # fmt: skip
    if twins:
        remarks.warn(
            f"another layer has demand in the very place of {named('node', twins, 6)}; both count",
            nodes=twins,
        )
