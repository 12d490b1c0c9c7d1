"""The classes of OpenStreetMap's features, and leaving out those that are no part of a network."""

import tomllib
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from netdesigner.formats.imports.columns.fields import meanings
from netdesigner.formats.imports.columns.numbers import looks_like_quantity
from netdesigner.formats.imports.layer import Layer, Row, loosely
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.bundled import resource
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, named, quoted

_RULES = tomllib.loads(resource("map_classes.toml").read_text("utf-8"))
ROUTE, CONSUMER = _RULES["route"], _RULES["consumer"]
_KEYS = (CONSUMER, ROUTE, *_RULES["never"], *_RULES["incidental"])
# The class of a feature from OpenStreetMap that has none of those keys.
_OTHER = "other"


class FeatureClass(NamedTuple):
    """The features of one class among the lines, or among the points and areas."""

    name: str
    lines: bool
    size: int
    ticked: bool


def tag(row: Row, key: str) -> str:
    """The value of a tag; empty if it is absent, "no", or a number in a column of that name."""
    value = row.get(key)
    if not isinstance(value, str) or looks_like_quantity(value):
        return ""
    return "" if (value := value.strip().lower()) == "no" else value


def class_of(row: Row) -> str:
    found = (f"{key}={value}" for key in _KEYS if key in row and (value := tag(row, key)))
    return next(found, "") or _OTHER * _from_osm(row)


def _from_osm(row: Row) -> bool:
    return any(key in row for key in _RULES["ids"])


def value_for(name: str, values: Mapping[str, Any]) -> Any:
    """What was chosen for a class: under its full name, its value alone, or its key alone."""
    key, _, value = name.partition("=")
    return next((values[each] for each in (name, value, key) if each and each in values), None)


def select_features(layers: Sequence[Layer], options: ImportOptions) -> list[Layer]:
    """The layers without the features of unticked classes, and with their `classes` listed."""
    names = {
        layer: list(map(class_of, layer.rows))
        for layer in layers
        if layer.has_shapes and layer.role in ("nodes", "links")
        if layer.settings is None and not layer.in_graph
    }
    _validate_names({name for found in names.values() for name in found if name}, options)
    extracts = {
        layer.file
        for layer, found in names.items()
        if any(name.partition("=")[0] in (ROUTE, CONSUMER) for name in found)
    }
    return [
        _selected(layer, names[layer], layer.file in extracts, options)
        if any(names.get(layer, ()))
        else layer
        for layer in layers
    ]


def _validate_names(found: set[str], options: ImportOptions) -> None:
    for name in (*options.classes, *options.cost_factors, *filter(None, options.area_demands)):
        if not any(value_for(each, {name: True}) for each in found):
            there = f"; there are {named('name', sorted(found), 30)}" if found else ""
            raise InputError(f"no feature is of the class {quoted(name)}{there}")


def _selected(layer: Layer, names: list[str], in_extract: bool, options: ImportOptions) -> Layer:
    lines, counts = layer.role == "links", Counter(filter(None, names))
    ticked = {"": True}
    for name in counts:
        chosen = value_for(name, options.classes)
        ticked[name] = _usually(name, lines, in_extract) if chosen is None else chosen
    sources = set(map(loosely, options.sources))
    kept, backdrop = [], []
    for at, (name, row) in enumerate(zip(names, layer.rows, strict=True)):
        if ticked[name] or (not lines and _is_meant(row, sources, name, options)):
            kept.append(at)
        elif at in layer.areas and name.startswith(f"{CONSUMER}="):
            backdrop.append(layer.areas[at])
    return replace(
        layer,
        rows=[layer.rows[at] for at in kept],
        places=[layer.places[at] for at in kept],
        shapes=[layer.shapes[at] for at in kept],
        areas={new: layer.areas[at] for new, at in enumerate(kept) if at in layer.areas},
        classes=[FeatureClass(n, lines, size, ticked[n]) for n, size in counts.most_common()],
        backdrop=backdrop,
    )


def _usually(name: str, lines: bool, in_extract: bool) -> bool:
    key, _, value = name.partition("=")
    if key == ROUTE:
        return lines and value not in _RULES["no_route"]
    if key == CONSUMER:
        return not lines and value not in _RULES["no_consumer"]
    return key not in _RULES["never"] and not in_extract


def _is_meant(row: Row, sources: set[str], name: str, options: ImportOptions) -> bool:
    """Whether the user wants it whatever its class: it is named as a source, or has a demand."""
    if sources and any(isinstance(v, str) and loosely(v) in sources for v in row.values()):
        return True
    if value_for(name, options.classes) is not None:
        return False
    # OpenStreetMap's own tags, such as population, are no demands.
    headers = (key for key in row if not (_from_osm(row) and key in ("population", *_KEYS)))
    return any(
        looks_like_quantity(row[key]) and "demand" in meanings("nodes", key) for key in headers
    )


def report_classes(layer: Layer, remarks: Remarks) -> None:
    """Say which classes were left out."""
    kept = Counter(map(class_of, layer.rows)) if layer.classes else Counter()
    gone = {each.name: each.size - kept[each.name] for each in layer.classes}
    gone = {name: size for name, size in gone.items() if size}
    if gone:
        parts = [f"{name} ({size:,})" for name, size in list(gone.items())[:12]]
        remarks.note(
            f"left out {counted(sum(gone.values()), layer.noun)} by class: {', '.join(parts)}"
            f"{', …' * (len(gone) > 12)} (--with CLASS takes one)",
            layer,
        )
