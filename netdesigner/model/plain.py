"""Records as the plain dictionaries and lists of the file format, and back."""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING
from functools import cache
from typing import Any, TypeVar

from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.fields import Field, fields_of
from netdesigner.model.geometry import coordinate_system, distance
from netdesigner.model.limits import check_counts
from netdesigner.model.records import Costs, Link, LinkType, Node, Units
from netdesigner.model.wording import quoted

T = TypeVar("T")

NETWORK_KEYS = ("name", "units", "crs", "costs", "link_types", "nodes", "links")


@cache
def keys_of(kind: Any) -> dict[str, Field]:
    """The fields of a kind of record, by their key in the file."""
    return {field.key: field for field in fields_of(kind)}


def to_record(item: Node | Link | LinkType | Costs | Units) -> dict[str, Any]:
    """The item's keys, leaving out those at their default."""
    kind: Any = type(item)
    keys, record = keys_of(kind), {}
    for key, field in keys.items():
        value = getattr(item, field.name)
        if value != field.default or field.always_written:
            record[key] = value
    return record | {key: value for key, value in item.extra.items() if key not in keys}


def from_record(kind: Callable[..., T], record: Any) -> T:
    """Build a Node, Link, LinkType, Costs or Units. A null counts as an absent key."""
    keys = keys_of(kind)
    known, extra = {}, {}
    for key, value in _mapping(record).items():
        if key not in keys:
            extra[key] = value
        elif value is not None:
            known[keys[key].name] = value
    for key, field in keys.items():
        if field.default is not MISSING:
            break
        if field.name not in known:
            raise InputError(f'"{key}" is missing')
    return kind(**known, extra=_checked_extra(extra) if extra else extra)


def network_arguments(record: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of the Network that the top level of a file describes."""
    extra = {key: value for key, value in record.items() if key not in NETWORK_KEYS}
    _checked_extra(extra)
    if record.get("nodes") is None:
        raise InputError('"nodes" is missing')
    node_records, link_records = _list(record, "nodes"), _list(record, "links")
    check_counts(len(node_records), len(link_records))
    crs = record.get("crs")
    if crs is not None:
        checks.identifier(crs, "crs")
    nodes = _each("node", node_records, lambda item: from_record(Node, item))
    by_id = {node.id: node for node in nodes}
    kinds = _list(record, "link_types")
    return {
        "nodes": nodes,
        "links": _each("link", link_records, lambda item: _link(item, by_id, crs)),
        "costs": _section(Costs, record, "costs"),
        "link_types": _each("link type", kinds, lambda item: from_record(LinkType, item)),
        "name": "" if record.get("name") is None else record["name"],
        "units": _section(Units, record, "units"),
        "crs": crs,
        "extra": extra,
    }


def _link(record: Any, nodes: Mapping[str, Node], crs: str | None) -> Link:
    if _mapping(record).get("length") is not None:
        return from_record(Link, record)
    link = from_record(Link, {**record, "length": 0})
    ends = []
    for key, name in (("from", link.start), ("to", link.end)):
        if name not in nodes:
            raise InputError(f'unknown node {quoted(name)} in "{key}"')
        if (position := nodes[name].position) is None:
            raise InputError(f"it has no length, and node {quoted(name)} has no position")
        ends.append(position)
    if crs is not None:
        coordinate_system(crs)  # An unknown system might be degrees, so refuse to measure in it.
    rule = link.length_rule or "straight"
    length = distance(ends[0], ends[1], crs, rule)
    return from_record(Link, {**record, "length": length, "length_rule": rule})


def _mapping(record: Any) -> Mapping[str, Any]:
    if not isinstance(record, dict):
        raise InputError(f"expected an object in braces, not {checks.shown(record)}")
    return record


def _list(record: Mapping[str, Any], key: str) -> list[Any]:
    items = record.get(key)
    if items is not None and not isinstance(items, list):
        raise InputError(f'"{key}" must be a list, not {checks.shown(items)}')
    return items or []


def _section(kind: Callable[..., T], record: Mapping[str, Any], key: str) -> T:
    try:
        return from_record(kind, {} if record.get(key) is None else record[key])
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def _each(noun: str, records: list[Any], build: Callable[[Any], T]) -> list[T]:
    items = []
    for at, record in enumerate(records, 1):
        try:
            items.append(build(record))
        except InputError as error:
            name = record.get("id") if isinstance(record, dict) else None
            place = quoted(name) if name and isinstance(name, str) else f"number {at}"
            raise InputError(f"{noun} {place}: {error}") from None
    return items


def _checked_extra(extra: dict[str, Any]) -> dict[str, Any]:
    for key, value in extra.items():
        if not _is_finite(value):
            raise InputError(f"{quoted(key)} holds a number that is not finite")
    return extra


def _is_finite(value: Any) -> bool:
    if isinstance(value, float):
        return math.isfinite(value)
    if isinstance(value, dict):
        return all(map(_is_finite, value.values()))
    return not isinstance(value, list) or all(map(_is_finite, value))
