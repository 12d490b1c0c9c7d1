"""Nodes and links as the features of a map, with the same columns in every GIS format."""

from collections.abc import Sequence
from typing import NamedTuple

from netdesigner.formats.exports.content.placing import link_line, node_places
from netdesigner.formats.exports.content.rows import AT_WALL, PLACED, Row, link_rows, node_rows
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.crs import WGS84, reproject
from netdesigner.model.geo.geometry import Point


class Feature(NamedTuple):
    """`shape` is one point for a node, and a line for a link."""

    row: Row
    shape: Sequence[Point]


def features_of(dossier: Dossier, options: ExportOptions) -> tuple[list[Feature], list[Feature]]:
    """The nodes and the links, in the network's own coordinates."""
    places = node_places(dossier.network, options)
    status, nodes = {"design_status": verdict_of(dossier).word}, []
    for row, place in zip(node_rows(dossier), places.values(), strict=True):
        row.pop("y", None)
        if row.pop("x", None) is None:
            row[PLACED] = True
        nodes.append(Feature(row | status, (place,)))
    links = [
        Feature(
            entry.row | status | ({AT_WALL: True} if entry.at_wall else {}),
            link_line(entry, places),
        )
        for entry in link_rows(dossier)
    ]
    return nodes, links


def in_wgs84(features: Sequence[Feature], crs: str) -> list[Feature]:
    shapes = reproject([feature.shape for feature in features], crs, WGS84)
    return [
        Feature(feature.row, [(round(x - 360 * (x > 180), 10), round(y, 10)) for x, y in shape])
        for feature, shape in zip(features, shapes, strict=True)
    ]
