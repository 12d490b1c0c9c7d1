"""The JSON Schema of the .netdesign file, made from the records' own fields.

`python -m netdesigner.formats.schema` writes it to resources/netdesign.schema.json.
"""

import json
import math
from dataclasses import MISSING
from typing import Any

from netdesigner.formats.files import write_bytes
from netdesigner.formats.native import FORMAT
from netdesigner.model.base.bundled import resource
from netdesigner.model.base.fields import ANY_SIGN, Field, all_fields
from netdesigner.model.base.size_limits import MAX_LINKS, MAX_NODES
from netdesigner.model.base.versions import V1, V2, V2_1, V3, VERSIONS, Version
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.load_classes import LoadClass
from netdesigner.model.demand.peaks import HOURS_IN_A_YEAR, Peaks
from netdesigner.model.geo.site import SITE_KEY
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node, Units

Schema = dict[str, Any]

_ID = {"type": "string", "minLength": 1}
_POINT = {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2}
_BY_DATATYPE: dict[str, Schema] = {
    "text": {"type": "string"},
    "number": {"type": "number"},
    "whole": {"type": "integer"},
    "flag": {"type": "boolean"},
    "type": _ID,
    "types": {"type": "array", "items": _ID},
    "line": {"type": "array", "items": _POINT},
}


def schema() -> Schema:
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "netdesigner network",
        "description": "A .netdesign file. A null counts as an absent key, and unknown keys are "
        "kept. The reader also checks what a schema cannot: ids are unique, links name nodes and "
        "link types that exist, and a link without a length has ends with positions. "
        'The keys under each "then" have a meaning from that version on.',
        "type": "object",
        "required": ["nodes"],
        "properties": _top_level(),
        "allOf": [
            _since(V2, _version_2()),
            _since(V2_1, {"links": {"items": _record(Link, V2_1)}}),
            _since(V3, _added_in(V3) | {"diversity": _or_null(_record(Diversity, V3))}),
            _since(V3, {"peaks": _or_null(_peaks())}),
        ],
        "$defs": {
            "units": _or_null(_record(Units)),
            "costs": _or_null(_record(Costs)),
            "node": _record(Node) | {"allOf": _node_conditions()},
            "link": _record(Link),
            "link_type": _record(LinkType),
        },
    }


def _since(version: Version, properties: Schema) -> Schema:
    return {
        "if": {"required": ["version"], "properties": {"version": {"minimum": version.number}}},
        "then": {"properties": properties},
    }


def _version_2() -> Schema:
    is_source = {"required": ["source"], "properties": {"source": {"const": True}}}
    source_keys = {
        "if": is_source,
        "then": {"properties": {"revenue": {"type": "null"}}},
        "else": {"properties": {key: {"maximum": 0} for key in ("opening_cost", "supply_cost")}},
    }
    return _added_in(V2) | {"nodes": {"items": _record(Node, V2) | source_keys}}


def _peaks() -> Schema:
    hours = {"type": "number", "minimum": 1, "maximum": HOURS_IN_A_YEAR}
    tables = {
        "class_hours": _or_null({"type": "object", "additionalProperties": hours}),
        "classes": _or_null({"type": "array", "items": _record(LoadClass, V3)}),
    }
    own = _record(Peaks, V3)
    return own | {"properties": own["properties"] | tables}


def _added_in(version: Version) -> Schema:
    kinds = [
        {"allOf": [{"required": ["kind"], "properties": {"kind": {"const": name}}}]}
        | _record(carrier.settings, version)
        for name, carrier in CARRIERS.items()
    ]
    return {
        "engineering": {"oneOf": [{"type": "null"}, *kinds]},
        "costs": _or_null(_record(Costs, version)),
        "limits": _or_null(_record(Limits, version)),
        "link_types": {"items": _record(LinkType, version)},
        "nodes": {"items": _record(Node, version)},
        "links": {"items": _record(Link, version)},
    }


def _top_level() -> Schema:
    def list_of(name: str, **more: Any) -> Schema:
        return {"type": "array", "items": {"$ref": f"#/$defs/{name}"}, **more}

    crs = "The coordinate system of x and y, such as EPSG:4326. Without it they lie on a plane."
    return {
        "format": {"const": FORMAT},
        "version": {"enum": [version.number for version in VERSIONS]},
        "name": _or_null({"type": "string", "description": "The title of pictures and reports."}),
        "units": {"$ref": "#/$defs/units"},
        "crs": _or_null(_ID | {"description": crs}),
        "costs": {"$ref": "#/$defs/costs"},
        "link_types": _or_null(
            list_of("link_type", description="When present, each built link takes exactly one.")
        ),
        "nodes": list_of("node", maxItems=MAX_NODES),
        "links": _or_null(
            list_of("link", maxItems=MAX_LINKS, description="Candidates; parallel ones are legal.")
        ),
        "result": {
            "description": "The saved result, with the fingerprint of the network that it belongs "
            "to. If damaged, it is reported and the network still opens."
        },
        "background": {
            "description": "A site plan: image (base64), x and y of its top left corner, width, "
            "height and opacity."
        },
        "studies": {"description": "The saved studies."},
        SITE_KEY: {
            "description": "The map: lists of footprints (rings), streets (line) and obstacles "
            "(name, rings)."
        },
    }


def _record(record_type: type, version: Version = V1) -> Schema:
    """The keys that this version gave a meaning."""
    fields = [field for field in all_fields(record_type) if field.since == version]
    return {
        "type": "object",
        "required": [field.key for field in fields if _is_required(field)],
        "properties": {field.key: _value(field) for field in fields},
    }


def _is_required(field: Field) -> bool:
    return field.default is MISSING and field.blank is None


def _value(field: Field) -> Schema:
    value: Schema
    if field.datatype == "choice":
        value = {"enum": [*(value for value, _ in field.choices if value is not None), None]}
    elif _is_required(field):
        value = dict(_ID if field.datatype == "text" else _BY_DATATYPE[field.datatype])
    else:
        value = _or_null(_BY_DATATYPE[field.datatype])
    if field.datatype in ("number", "whole") and field.least != ANY_SIGN:
        value["minimum"] = field.least
    if field.most < math.inf:
        value["maximum"] = field.most
    if field.default not in (MISSING, None):
        value["default"] = field.default
    unit = f" ({field.unit_in(Units())})" if field.fixed_unit else ""
    return value | {"description": field.tip + unit}


def _or_null(value: Schema) -> Schema:
    return value | {"type": [value["type"], "null"]}


def _node_conditions() -> list[Schema]:
    """A position has both x and y. A source has no demand, and only a source has a supply."""

    def has(key: str) -> Schema:
        return {"required": [key], "properties": {key: {"type": "number"}}}

    return [
        {"if": has("x"), "then": has("y"), "else": {"not": has("y")}},
        {
            "if": {"required": ["source"], "properties": {"source": {"const": True}}},
            "then": {"properties": {"demand": {"maximum": 0}}},
            "else": {"not": has("supply")},
        },
    ]


if __name__ == "__main__":
    text = json.dumps(schema(), indent=2, ensure_ascii=False) + "\n"
    write_bytes(resource("netdesign.schema.json"), text.encode())
