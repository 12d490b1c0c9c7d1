"""The native reader: .netdesign, SteinLib and our own exports, which hold a complete network."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.content.rows import (
    AT_WALL,
    OWN,
    PLACED,
    TURNED,
    flat_record,
    network_settings,
    result_columns,
)
from netdesigner.formats.imports.columns.fields import FIELDS, RULE_FIELDS
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.native import parse_dossier
from netdesigner.formats.steinlib import parse_steinlib
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import quoted
from netdesigner.model.network import Network
from netdesigner.model.serialization import version_of


def read_native(reading: Reading) -> list[Layer]:
    dossier = parse_dossier(reading.data, reading.warn)
    if dossier.result or dossier.studies or dossier.background:
        reading.note("only its network is imported; open the file to see the rest")
    return network_layers(dossier.network, reading.file)


def read_steiner(reading: Reading) -> list[Layer]:
    network = parse_steinlib(reading.text(), Path(reading.file).stem, reading.note, reading.warn)
    return network_layers(network, reading.file)


def network_layers(network: Network, file: str) -> list[Layer]:
    layers = []
    for role, items in (("nodes", network.nodes), ("links", network.links)):
        layer = Layer(file, Path(file).stem, role, role[:-1], role=role)
        for item in items:
            layer.add(flat_record(item, network.format_version), quoted(item.id))
        layers.append(layer)
    _fix_columns(layers, network_settings(network))
    layers[0].site = network.site
    return layers


def adopt_map_export(layers: Sequence[Layer], settings: Any) -> None:
    """Like `adopt_export`, for a format in which every link has a line, even a straight one."""
    places = {
        row.get("id"): shape
        for layer in layers
        for row, shape in zip(layer.rows, layer.shapes, strict=True)
        if shape and len(shape) == 1 and isinstance(row.get("id"), str)
    }
    for layer in layers:
        if not isinstance(settings, dict) or not settings.get("crs"):
            layer.crs = None
        for at, row in enumerate(layer.rows):
            if row.pop(AT_WALL, False) and (line := layer.shapes[at]):
                start, end = (places.get(str(row.get(key)), ()) for key in ("from", "to"))
                layer.shapes[at] = start + line if row.get(TURNED) else line + end
        layer.shapes = [s if s is None or len(s) != 2 else None for s in layer.shapes]
    adopt_export(layers, settings)


def adopt_export(layers: Sequence[Layer], settings: Any) -> None:
    """Undo what an export added to these layers, so that they give the exported network."""
    if not isinstance(settings, dict):
        raise InputError('its "netdesigner" settings must be an object in braces')
    for layer in layers:
        layer.settings = settings
        results = result_columns(layer.export_version or V1)
        ends = [layer.fixed.get(end) or end for end in ("from", "to")]
        for at, row in enumerate(layer.rows):
            if row.pop(TURNED, False) and all(end in row for end in ends):
                row[ends[0]], row[ends[1]] = row[ends[1]], row[ends[0]]
                layer.shapes[at] = (layer.shapes[at] or ())[::-1] or None
            if row.pop(PLACED, False):
                layer.shapes[at] = None
            for key in results:
                row.pop(key, None)
                if key + OWN in row:
                    row[key] = row.pop(key + OWN)
        layer.declared_headers = ()
    _fix_columns(layers, settings)


def _fix_columns(layers: Sequence[Layer], settings: dict[str, Any]) -> None:
    for layer in layers:
        layer.settings, layer.decimal = settings, "point"
        if layer.crs is None and isinstance(settings.get("crs"), str):
            layer.crs = settings["crs"]
        named = {f: f if f in layer.headers else None for f in FIELDS.get(layer.role or "", ())}
        # Under the name of a later version's field, it can only hold own data.
        later = {key for key, field in RULE_FIELDS.items() if field.since > version_of(settings)}
        named |= dict.fromkeys(named.keys() & later)
        if layer.role == "links":
            named |= {"from": "from", "to": "to"}
        layer.fixed = named | layer.fixed
