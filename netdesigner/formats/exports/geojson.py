"""GeoJSON by RFC 7946: a point for each node and a line for each link, in WGS 84."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.content.design_rules import design_attributes
from netdesigner.formats.exports.content.features import features_of, in_wgs84
from netdesigner.formats.exports.content.rows import network_settings
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.json_text import format_json
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.geometry import Point


def write_geojson(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    network, verdict = dossier.network, verdict_of(dossier)
    nodes, links = features_of(dossier, options)
    if network.crs is None:
        options.warn(
            "the network has no coordinate system, so the GeoJSON has its x and y as they are, "
            "and a map will take them for degrees"
        )
    every = [*nodes, *links] if network.crs is None else in_wgs84([*nodes, *links], network.crs)
    features = [
        {"type": "Feature", "properties": row, "geometry": _geometry(shape)} for row, shape in every
    ]
    record = {
        "type": "FeatureCollection",
        "description": verdict.sentence,
        **design_attributes(dossier),
        "netdesigner": network_settings(network),
        "features": features,
    }
    path.write_bytes(format_json(record))


def _geometry(shape: Sequence[Point]) -> dict[str, Any]:
    if len(shape) == 1:
        return {"type": "Point", "coordinates": shape[0]}
    return {"type": "LineString", "coordinates": shape}
