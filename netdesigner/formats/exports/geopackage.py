"""A GeoPackage in the network's own coordinate system, written by GDAL.

The layers `built_links` and `candidates` together hold each link once, and its feature number is
its place in the network. The file's metadata has the network's settings under "netdesigner". A
layer with columns that had to be renamed has, under "netdesigner_columns", a JSON object from
their names here to their names in the network.
"""

import json
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from netdesigner.formats.exports.content.design_rules import design_attributes
from netdesigner.formats.exports.content.features import Feature, features_of
from netdesigner.formats.exports.content.rows import (
    AT_WALL,
    PLACED,
    TURNED,
    headers_of,
    network_settings,
    result_columns,
)
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import report
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.dossier import Dossier
from netdesigner.model.geo.geometry import coordinate_system
from netdesigner.model.records import Link, Node
from netdesigner.model.serialization import keys_of
from netdesigner.views.chart_data import Cell

# Older GDAL, and so older QGIS, warns of later versions.
_VERSION = "1.2"
# SQLite ends a text at NUL, and UTF-8 has no half of a surrogate pair.
_UNWRITABLE = re.compile("[\x00\ud800-\udfff]")
_LINK_COLUMNS = ("id", "from", "to", "length")

Warn = Callable[[str], None]


def write_geopackage(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    network, version = dossier.network, dossier.network.format_version
    nodes, links = features_of(dossier, options)
    built = {at: link for at, link in enumerate(links, 1) if link.row.get("built")}
    others = {at: link for at, link in enumerate(links, 1) if at not in built}
    ours = [*result_columns(version), PLACED, TURNED, AT_WALL]
    layers = [
        ("built_links", "LineString", built, _LINK_COLUMNS, Link),
        ("nodes", "Point", dict(enumerate(nodes, 1)), ("id", "demand"), Node),
        *[("candidates", "LineString", others, _LINK_COLUMNS, Link)] * (not options.built_only),
    ]
    about = {"design_verdict": verdict_of(dossier).sentence, **design_attributes(dossier)}
    whole = {
        "crs": network.crs and coordinate_system(network.crs).to_wkt(),
        "dataset_metadata": {key: _text(str(value)) for key, value in about.items()}
        | {"netdesigner": json.dumps(network_settings(network))},
    }
    path.unlink()  # GDAL adds a layer to a file that is there, and cannot open an empty one.
    for name, shape, features, always, record in layers:
        report(f"Writing {name.replace('_', ' ')}")
        headers = headers_of((feature.row for feature in features.values()), always)
        table = _table(name, features, headers, {*ours, *keys_of(record, version)}, options.warn)
        _write(path, layer=name, geometry_type=shape, **table, **whole)


def _write(path: Path, **layer: Any) -> None:
    try:
        from pyogrio import errors, raw
    except ImportError as error:
        raise InputError(f"a GeoPackage needs pyogrio, which cannot be loaded: {error}") from None
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "'crs' was not provided")
            raw.write(str(path), driver="GPKG", dataset_options={"VERSION": _VERSION}, **layer)
    except (errors.DataSourceError, errors.DataLayerError) as error:
        cause = quoted(error, 200)
        raise InputError(f"GDAL cannot write the layer {layer['layer']}: {cause}") from None


def _table(
    layer: str, numbered: Mapping[int, Feature], headers: Sequence[str], ours: set[str], warn: Warn
) -> dict[str, Any]:
    """The arguments of pyogrio's `write` that hold the layer's shapes and columns."""
    import shapely

    names, features = _distinct_names(headers, ours), numbered.values()
    key = _free_name("fid", names.values())
    arrays, masks, renamed = [], [], {}
    for header, name in names.items():
        cells = [feature.row.get(header) for feature in features]
        if (cls := _common_type(cells)) is None:
            warn(f"in {layer}, the column {quoted(header)} mixes kinds of value, so it is text")
            cells = [c if c is None or isinstance(c, str) else json.dumps(c) for c in cells]
        if name != header:
            warn(f"in {layer}, the column {quoted(header)} had to be named {quoted(name)}")
            renamed[name] = header
        arrays.append(_array(cells, cls or str))
        masks.append(np.array([cell is None for cell in cells], bool))
    shapes = [(shapely.LineString if f.shape[1:] else shapely.Point)(f.shape) for f in features]
    return {
        "geometry": shapely.to_wkb(np.array(shapes, object)),
        "fields": [key, *names.values()],
        "field_data": [np.array(list(numbered), np.int64), *arrays],
        "field_mask": [None, *masks],
        # These two give way, so that a user's "fid" or "geom" keeps its name.
        "layer_options": {
            "FID": key,
            "GEOMETRY_NAME": _free_name("geom", names.values()),
        },
        "layer_metadata": {"netdesigner_columns": json.dumps(renamed)} if renamed else None,
    }


def _distinct_names(headers: Sequence[str], ours: set[str]) -> dict[str, str]:
    """SQLite takes names that differ only by case for one. Of such, `ours` stay as they are."""
    names: dict[str, str] = {}
    for header in sorted(headers, key=lambda header: header not in ours):
        names[header] = _free_name(_text(header) or "unnamed", names.values())
    return {header: names[header] for header in headers}


def _free_name(wanted: str, taken: Iterable[str]) -> str:
    used = {name.lower() for name in taken}
    names = (wanted if at == 1 else f"{wanted}_{at}" for at in count(1))
    return next(name for name in names if name.lower() not in used)


def _common_type(cells: Sequence[Cell]) -> type | None:
    """The one type that holds every cell exactly, if there is one."""
    given = [cell for cell in cells if cell is not None]
    classes = set(map(type, given)) or {str}
    widest = max((abs(cell) for cell in given if type(cell) is int), default=0)
    if classes == {int, float}:
        return float if widest <= 2**53 else None
    return classes.pop() if len(classes) == 1 and widest < 2**63 else None


def _array(cells: Sequence[Cell], cls: type) -> np.ndarray:
    if cls is str:
        return np.array([_text(str(cell or "")) for cell in cells], object)
    return np.array([cell or 0 for cell in cells], np.int64 if cls is int else cls)


def _text(text: str) -> str:
    return _UNWRITABLE.sub("\ufffd", text)
