"""The fields that a column can fill, and guessing them from headers."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache

from netdesigner.formats.imports.columns.units import (
    CURRENCIES,
    dimension_of,
    rate_parts,
    split_unit,
)
from netdesigner.formats.imports.columns.vocabulary import BRACKETS, joined, mentions, terms, words
from netdesigner.model.base.fields import all_fields
from netdesigner.model.base.versions import V1
from netdesigner.model.labels import fields_in
from netdesigner.model.records import Link, LinkType, Node

NUMBER_FIELDS = {
    role: {
        field.key: field for field in all_fields(record) if field.datatype in ("number", "whole")
    }
    for role, record in (("nodes", Node), ("links", Link), ("types", LinkType))
}
# The fields of later versions. A column of such a name may as well be the user's own data.
RULE_FIELDS = {
    field.key: field
    for record in (Node, Link, LinkType)
    for field in all_fields(record)
    if field.since > V1
}
_ALL_FIELDS = {
    "nodes": (
        "id", *NUMBER_FIELDS["nodes"], "source", "required", "candidate", "geometry",
        "peak_from", "load_classes",
    ),
    "links": (
        "from", "to", "id", *NUMBER_FIELDS["links"], "status", "directed", "types", "geometry",
        "built_type",
    ),
    "types": ("id", *NUMBER_FIELDS["types"], "used_for"),
}  # fmt: skip
# In the order in which they get their pick of the columns, which puts the rules last.
FIELDS = {
    role: tuple(sorted(names, key=RULE_FIELDS.__contains__)) for role, names in _ALL_FIELDS.items()
}
_DEGREES = {"x": "longitude", "y": "latitude"}
# Ranks below that of any name in the vocabulary.
_BY_WORD, _BY_UNIT = 1000, 1001


@cache
def unread_in(kind: str) -> dict[str, None]:
    """The fields that a general, power or heat network takes from no column, unless asked to."""
    records = Node, Link, LinkType
    read = {field.key for record in records for field in fields_in(kind, record)}
    read -= {"tan_phi", "voltage_pu"}
    return {field.key: None for r in records for field in all_fields(r) if field.key not in read}


@cache
def _names(role: str, field: str) -> dict[str, int]:
    """The headers that mean the field, each with its rank. Its own name always does."""
    degrees = terms("words", _DEGREES.get(field, ""))
    ranks = {name: 1 + rank for name, rank in degrees.items()}
    return ranks | terms("shared", field) | terms(role, field) | {joined(field): -1}


def _spellings(header: str) -> list[str]:
    """The header in full, then without its unit, its fillers and its articles in turn."""
    bare = words(split_unit(header)[0]) or words(header)
    core = [word for word in bare if word not in terms("words", "fillers")]
    stem = [word for word in core if word not in terms("words", "articles")]
    rest = "".join(stem) or ("id" if "id" in bare else "")
    return [joined(header), "".join(bare), "".join(core), rest]


def _is_one_of(header: str, *keys: str) -> bool:
    return any(spelling in terms("words", key) for spelling in _spellings(header) for key in keys)


def means_degrees(header: str) -> bool:
    return _is_one_of(header, *_DEGREES.values())


def flow_dimension(header: str) -> str:
    """What a column of flows measures, such as "power" or "energy"; "" if it does not say."""
    if dimension := dimension_of(rate_parts(split_unit(header)[1])[0]):
        return dimension
    is_named = any(spelling in _names("nodes", "energy") for spelling in _spellings(header))
    return "energy" if (is_named or says(header, "energy")) and not says(header, "peak") else ""


def says(header: str, key: str) -> bool:
    """Like `mentions`, but also in brackets, as in "Demand (peak)"."""
    return mentions(BRACKETS.sub(r" \1 ", header[:200]), key)


@lru_cache(maxsize=4096)
def meanings(role: str, header: str) -> dict[str, tuple[int, ...]]:
    """Field → how well the header fits it; lower is better."""
    found: dict[str, tuple[int, ...]] = {}
    spellings, unit = _spellings(header), split_unit(header)[1]
    for field in FIELDS[role]:
        names = _names(role, field)
        if fits := [(names[s], tier) for tier, s in enumerate(spellings) if s in names]:
            rank, tier = min(fits)
            # For an id, "name" as the whole header is better than "building id".
            found[field] = (tier // 2, rank) if field == "id" else (rank, tier)
    if dimension_of(unit):  # "max_i_ka" is a quantity, and not the end "i" of a link.
        found = {field: fit for field, fit in found.items() if field in NUMBER_FIELDS[role]}
    if dimension_of(unit) == "conductance":
        return {"heat_loss_w_per_m_k": (0, 0)} if role == "types" else {}
    found = found or _inferred(role, header)
    is_count = joined(header) in _names("nodes", "customers")  # "No. of flats" is no label.
    if not is_count and not terms("words", "label").keys().isdisjoint(words(header)):
        found = {field: fit for field, fit in found.items() if field not in NUMBER_FIELDS[role]}
    if role == "links" and _is_one_of(header, "cost") and not _is_price(unit):
        found.pop("install", None)  # A bare "cost" is as likely to be the weight of an edge.
    if fit := found.pop("energy", None):  # It is told from a peak once its figures are known.
        found.setdefault("demand", fit)
    if not dimension_of(unit) and (known := rate_parts(unit)[1:]) and known[0] in ("m", "m2", "m²"):
        found.pop("demand", None)  # It is per metre or per square metre.
    if "demand" in found:
        found["demand"] = (
            _demand_class(header, by_unit=found["demand"][0] == _BY_UNIT),
            *found["demand"],
        )
        if flow_dimension(header) == "energy":
            found["energy"] = found["demand"]
    return found


def _inferred(role: str, header: str) -> dict[str, tuple[int, ...]]:
    """The meaning of a header that is no known name, from a word in it or else from its unit."""
    name, unit = split_unit(header)
    dimensions = [dimension_of(part) for part in rate_parts(unit)]
    if role != "nodes" and dimensions[0] in CURRENCIES and dimensions[1:] == ["length"]:
        return {"install": (_BY_UNIT,)}
    if mentions(name, "other_quantity"):
        return {}
    for field in ("demand", "length"):
        if field in FIELDS[role] and mentions(header, field) and not means_degrees(header):
            return {field: (_BY_WORD,)}
    if role == "nodes" and dimensions in (["power"], ["energy"]):
        return {"demand": (_BY_UNIT,)}
    return {"capacity": (_BY_UNIT,)} if role == "types" and dimensions == ["power"] else {}


def _is_price(unit: str) -> bool:
    parts = rate_parts(unit)
    return dimension_of(parts[0]) in CURRENCIES or dimension_of(parts[-1]) == "length"


def _demand_class(header: str, by_unit: bool) -> int:
    """A peak is best, then a named power, then a figure of no stated dimension, and last energy."""
    dimension = flow_dimension(header)
    if dimension == "energy":
        return 3
    if says(header, "peak"):
        return 0
    return 1 if dimension == "power" and not by_unit else 2


def guess_columns(
    role: str, headers: Sequence[str], chosen: Mapping[str, str | None] | None = None
) -> dict[str, str]:
    """Field → header. `chosen` overrides the guess, and an empty choice leaves a field out."""
    chosen = {field: header for field, header in (chosen or {}).items() if field in FIELDS[role]}
    columns = {field: header for field, header in chosen.items() if header}
    fits = {header: meanings(role, header) for header in headers}
    for field in FIELDS[role]:
        free = [h for h in headers if field in fits[h] and h not in columns.values()]
        if free and field not in chosen:
            columns[field] = min(free, key=lambda header: fits[header][field])
    # A lone "source" marks source nodes, and a lone "Länge" is no longitude.
    for pair in ({"from", "to"}, {"x", "y"}):
        lone = pair & columns.keys()
        for field in lone - chosen.keys() if len(lone) == 1 else ():
            if "from" in pair or _is_one_of(columns[field], "unsure_axis"):
                del columns[field]
    return {field: columns[field] for field in FIELDS[role] if field in columns}


def recognised(cells: Sequence[str]) -> int:
    """How many fields the cells would fill as a header."""
    # "a" and "b" may head the ends of links, but are as likely to be the ends themselves.
    telling = [c for c in cells if (len(c) > 1 and not c[0].isdigit()) or c in "xyXY"]
    return max(len(guess_columns(role, telling)) for role in FIELDS)
