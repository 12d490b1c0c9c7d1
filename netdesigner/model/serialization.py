"""Records as the plain dictionaries and lists of the file format, and back.

Each version gave a meaning to keys that an earlier file may hold as the user's own data. In a
record those stay in `extra`. A file of that version keeps them apart, under the key OWN_DATA.
"""

import math
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import MISSING, replace
from functools import cache, partial
from operator import attrgetter
from typing import Any, TypeVar

from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field, all_fields
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.versions import LATEST_VERSION, V1, V2, V3, VERSIONS, Version
from netdesigner.model.base.wording import quoted
from netdesigner.model.carriers import CARRIERS, Engineering
from netdesigner.model.demand.diversity import Diversity
from netdesigner.model.demand.load_classes import LoadClass
from netdesigner.model.demand.peaks import Peaks
from netdesigner.model.geo.geometry import coordinate_system, distance
from netdesigner.model.geo.site import SITE_KEY, Site, site_from_record
from netdesigner.model.records import Costs, Limits, Link, LinkType, Node, Units

T = TypeVar("T")

OWN_DATA = "own_data"
# Each key of the top level, and the first version in which it has a meaning.
NETWORK_KEYS = {
    "name": V1, "units": V1, "crs": V1, "engineering": V2, "costs": V1, "limits": V2,
    "diversity": V3, "peaks": V3, "link_types": V1, "nodes": V1, "links": V1,
}  # fmt: skip
# Version 3 also reserves these keys, of the top level ("") and of records by their class's name.
# Own data of such a name is kept apart like any other, and a file that means them is refused.
_UNSUPPORTED = {
    "": ("source_types", "economics", "variants"),
    "Node": ("types", "z", "generation", "optional", "phase"),
    "Power": ("max_rise_percent",),
    "Heat": ("pressure_class_bar", "substation_bar"),
}


@cache
def keys_of(record_type: Any, version: Version = LATEST_VERSION) -> dict[str, Field]:
    """The fields of a kind of record, by their key in a file of that version."""
    return {field.key: field for field in all_fields(record_type) if field.since <= version}


@cache
def later_keys(record_type: Any, version: Version) -> frozenset[str]:
    """Keys reserved since such records began, up to this version. None is the top level."""
    since = (
        NETWORK_KEYS if record_type is None else {f.key: f.since for f in all_fields(record_type)}
    )
    first = min(since.values())
    later = {key for key, own in since.items() if first < own <= version}
    later.update(_unsupported(record_type, version))
    return frozenset(later and {*later, OWN_DATA})


def _unsupported(record_type: Any, version: Version) -> tuple[str, ...]:
    return _UNSUPPORTED.get(getattr(record_type, "__name__", ""), ()) if version >= V3 else ()


def to_record(item: Any, version: Version = LATEST_VERSION) -> dict[str, Any]:
    """The item's keys, leaving out those at their default."""
    record_type: Any = type(item)
    keys, record = keys_of(record_type, version), {}
    for key, field in keys.items():
        value = getattr(item, field.name)
        if value != field.default or field.always_written:
            record[key] = value
    return record | own_keys(item.extra, keys, record_type, version) if item.extra else record


def own_keys(
    extra: Mapping[str, Any], known: Collection[str], record_type: Any, version: Version
) -> dict[str, Any]:
    """The user's own data, as keys to write beside the `known` ones."""
    apart = later_keys(record_type, version)
    plain = {key: value for key, value in extra.items() if key not in known and key not in apart}
    nested = {key: value for key, value in extra.items() if key in apart}
    return plain | {OWN_DATA: nested} if nested else plain


def _own_data(unknown: dict[str, Any], record_type: Any, version: Version) -> dict[str, Any]:
    """The reverse of `own_keys`."""
    for key in _unsupported(record_type, version):
        if unknown.get(key) is not None:
            raise InputError(
                f'in a file of version {version}, "{key}" has a meaning that this netdesigner '
                f'does not support; if it is your own data, move it into "{OWN_DATA}"'
            )
    nested = unknown.get(OWN_DATA)
    if nested and isinstance(nested, dict) and nested.keys() <= later_keys(record_type, version):
        unknown = {key: value for key, value in unknown.items() if key != OWN_DATA} | nested
    return _valid_extra(unknown)


def from_record(record_type: Callable[..., T], record: Any, version: Version = LATEST_VERSION) -> T:
    """Build a record such as a Node. A null counts as an absent key."""
    keys = keys_of(record_type, version)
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
    return record_type(**known, extra=_own_data(extra, record_type, version) if extra else extra)


def top_keys(version: Version) -> list[str]:
    """The keys that have a meaning at the top of a network's record."""
    keys = [key for key, since in NETWORK_KEYS.items() if since <= version]
    return keys if version == V1 else ["version", *keys]


def version_of(record: Mapping[str, Any]) -> Version:
    """The version that a network's record claims. Any other "version" is the user's own."""
    return next((v for v in VERSIONS if record.get("version") == v.number), V1)


def network_arguments(record: Mapping[str, Any]) -> dict[str, Any]:
    """The arguments of the Network that the top level of a file describes."""
    version = version_of(record)
    known = top_keys(version)
    extra = _own_data({k: value for k, value in record.items() if k not in known}, None, version)
    site = Site()
    with suppress(KeyError, InputError):  # A damaged one stays in `extra`, and loading says so.
        site = site_from_record(extra[SITE_KEY])
        del extra[SITE_KEY]
    if record.get("nodes") is None:
        raise InputError('"nodes" is missing')
    node_records, link_records = _list(record, "nodes"), _list(record, "links")
    validate_counts(len(node_records), len(link_records))
    crs = record.get("crs")
    if crs is not None:
        validators.identifier(crs, "crs")
    nodes = _each("node", node_records, partial(from_record, Node, version=version))
    by_id = {node.id: node for node in nodes}
    link_types = _list(record, "link_types")
    return {
        "nodes": nodes,
        "links": _each("link", link_records, lambda item: _link(item, by_id, crs, version)),
        "costs": _section(Costs, record, "costs", version),
        "limits": _section(Limits, record if version > V1 else {}, "limits", version),
        "engineering": engineering_from_record(record.get("engineering"), version)
        if version > V1
        else None,
        "diversity": _section(Diversity, record, "diversity", version)
        if version >= V3 and record.get("diversity") is not None
        else None,
        "peaks": _peaks(record.get("peaks"), version) if version >= V3 else None,
        "link_types": _each(
            "link type", link_types, partial(from_record, LinkType, version=version)
        ),
        "name": "" if record.get("name") is None else record["name"],
        "units": _section(Units, record, "units", version),
        "crs": crs,
        "site": site,
        "extra": extra,
    }


def version_needed(groups: Iterable[Sequence[Any]], least: Version = V1) -> Version:
    """The first version that can hold these groups of records, each of one class."""
    needs = (
        field.since
        for records in groups
        for field in (all_fields(records[0].__class__) if records else ())
        if field.since > least and set(map(attrgetter(field.name), records)) != {field.default}
    )
    return max(needs, default=least)


def engineering_to_record(engineering: Engineering, version: Version) -> dict[str, Any]:
    return {"kind": engineering.kind} | to_record(engineering, version)


def engineering_from_record(record: Any, version: Version) -> Engineering | None:
    if record is None:
        return None
    try:
        values = dict(_mapping(record))
        kind = validators.one_of(values.pop("kind", None), "kind", tuple(CARRIERS))
        return from_record(CARRIERS[kind].settings, values, version)
    except InputError as error:
        raise InputError(f"engineering: {error}") from None


def peaks_to_record(peaks: Peaks, version: Version) -> dict[str, Any]:
    tables = {
        "class_hours": dict(peaks.class_hours),
        "classes": [to_record(each, version) for each in peaks.classes],
    }
    return to_record(peaks, version) | {key: table for key, table in tables.items() if table}


def _peaks(record: Any, version: Version) -> Peaks | None:
    if record is None:
        return None
    try:
        values = dict(_mapping(record))
        hours, classes = values.pop("class_hours", None), _list(values, "classes")
        values.pop("classes", None)
        return replace(
            from_record(Peaks, values, version),
            class_hours={} if hours is None else hours,
            classes=_each("class", classes, partial(from_record, LoadClass, version=version)),
        )
    except InputError as error:
        raise InputError(f"peaks: {error}") from None


def _link(record: Any, nodes: Mapping[str, Node], crs: str | None, version: Version) -> Link:
    if _mapping(record).get("length") is not None:
        return from_record(Link, record, version)
    link = from_record(Link, {**record, "length": 0}, version)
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
    return from_record(Link, {**record, "length": length, "length_rule": rule}, version)


def _mapping(record: Any) -> Mapping[str, Any]:
    if not isinstance(record, dict):
        raise InputError(f"expected an object in braces, not {validators.shown(record)}")
    return record


def _list(record: Mapping[str, Any], key: str) -> list[Any]:
    items = record.get(key)
    if items is not None and not isinstance(items, list):
        raise InputError(f'"{key}" must be a list, not {validators.shown(items)}')
    return items or []


def _section(
    record_type: Callable[..., T], record: Mapping[str, Any], key: str, version: Version
) -> T:
    try:
        return from_record(record_type, {} if record.get(key) is None else record[key], version)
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


def _valid_extra(extra: dict[str, Any]) -> dict[str, Any]:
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
