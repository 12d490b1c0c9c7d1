"""GeoJSON by RFC 7946: a point for each node and a line for each link, in WGS 84."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.design_rules import design_attributes
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.exports.placing import link_line, node_places
from netdesigner.formats.exports.rows import PLACED, link_rows, network_settings, node_rows
from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.formats.json_text import format_json
from netdesigner.formats.projection import WGS84, reproject
from netdesigner.model.geometry import Point
from netdesigner.model.project import Project


def write_geojson(project: Project, path: Path, options: ExportOptions) -> None:
    network, verdict = project.network, verdict_of(project)
    places, links, nodes = node_places(network, options), link_rows(project), node_rows(project)
    shapes: Sequence[Sequence[Point]] = [
        *((place,) for place in places.values()),
        *(link_line(entry, places) for entry in links),
    ]
    if network.crs is None:
        options.warn(
            "the network has no coordinate system, so the GeoJSON has its x and y as they are, "
            "and a map will take them for degrees"
        )
    else:
        shapes = [
            [(round(x - 360 * (x > 180), 10), round(y, 10)) for x, y in shape]
            for shape in reproject(shapes, network.crs, WGS84)
        ]
    for row in nodes:
        row.pop("y", None)
        if row.pop("x", None) is None:
            row[PLACED] = True
    rows = [*nodes, *(entry.row for entry in links)]
    features = [
        {
            "type": "Feature",
            "properties": row | {"design_status": verdict.word},
            "geometry": _geometry(shape),
        }
        for row, shape in zip(rows, shapes, strict=True)
    ]
    record = {
        "type": "FeatureCollection",
        "description": verdict.sentence,
        **design_attributes(project),
        "netdesigner": network_settings(network),
        "features": features,
    }
    path.write_bytes(format_json(record))


def _geometry(shape: Sequence[Point]) -> dict[str, Any]:
    if len(shape) == 1:
        return {"type": "Point", "coordinates": shape[0]}
    return {"type": "LineString", "coordinates": shape}
