"""A network as the plain dictionaries and lists of the file format, and back."""

import math
from collections.abc import Callable, Mapping
from dataclasses import MISSING, fields
from functools import cache
from typing import Any, TypeVar

from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import coordinate_system, distance
from netdesigner.model.limits import check_counts
from netdesigner.model.network import Costs, Link, LinkType, Network, Node, Units
from netdesigner.model.wording import quoted

T = TypeVar("T")

_KEY_OF_FIELD = {"start": "from", "end": "to"}
_ALWAYS_WRITTEN = {Costs: ("install", "transport", "congestion", "exponent")}
NETWORK_KEYS = ("name", "units", "crs", "costs", "link_types", "nodes", "links")


@cache
def keys_of(kind: Any) -> dict[str, tuple[str, Any]]:
    """File key → (field name, default), in the order of writing."""
    return {
        _KEY_OF_FIELD.get(field.name, field.name): (field.name, field.default)
        for field in fields(kind)
        if field.name != "extra"
    }


def to_record(item: Node | Link | LinkType | Costs | Units) -> dict[str, Any]:
    """The item's keys, leaving out those at their default."""
    kind: Any = type(item)
    always = _ALWAYS_WRITTEN.get(kind, ())
    record = {}
    for key, (name, default) in keys_of(kind).items():
        value = getattr(item, name)
        if value != default or key in always:
            record[key] = value
    return record | {key: value for key, value in item.extra.items() if key not in keys_of(kind)}


def from_record(kind: Callable[..., T], record: Any) -> T:
    """Build a Node, Link, LinkType, Costs or Units. A null counts as an absent key."""
    keys = keys_of(kind)
    known, extra = {}, {}
    for key, value in _mapping(record).items():
        if key not in keys:
            extra[key] = value
        elif value is not None:
            known[keys[key][0]] = value
    for key, (name, default) in keys.items():
        if default is not MISSING:
            break
        if name not in known:
            raise InputError(f'"{key}" is missing')
    return kind(**known, extra=_checked_extra(extra) if extra else extra)


def network_to_record(network: Network) -> dict[str, Any]:
    record = {
        "name": network.name,
        "units": to_record(network.units),
        "crs": network.crs,
        "costs": to_record(network.costs),
        "link_types": [to_record(kind) for kind in network.link_types],
    }
    return (
        {key: value for key, value in record.items() if value}
        | {"nodes": [to_record(node) for node in network.nodes]}
        | {"links": [to_record(link) for link in network.links]}
        | {key: value for key, value in network.extra.items() if key not in NETWORK_KEYS}
    )


def network_from_record(record: Mapping[str, Any]) -> Network:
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
    return Network(
        nodes,
        _each("link", link_records, lambda item: _link(item, by_id, crs)),
        _section(Costs, record, "costs"),
        link_types=_each("link type", kinds, lambda item: from_record(LinkType, item)),
        name="" if record.get("name") is None else record["name"],
        units=_section(Units, record, "units"),
        crs=crs,
        extra=extra,
    )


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


def misspelt_keys(network: Network) -> list[str]:
    """Warnings for unknown keys that differ from a known one only by case or spaces.

    Unknown keys are legal, but a "Demand" that is kept and never used would mislead.
    """
    groups: list[tuple[str, Any, Any]] = [
        ("the network", NETWORK_KEYS, [network]),
        ("costs", keys_of(Costs), [network.costs]),
        ("nodes", keys_of(Node), network.nodes),
        ("links", keys_of(Link), network.links),
        ("link types", keys_of(LinkType), network.link_types),
    ]
    return [
        f'the key "{key}" in {place} is kept but not used; did you mean "{key.strip().lower()}"?'
        for place, known, items in groups
        for key in dict.fromkeys(key for item in items for key in item.extra)
        if key.strip().lower() in known
    ]
