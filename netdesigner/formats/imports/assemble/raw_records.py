"""Raw records: nodes and links as read from their rows, before they are named and joined."""

import json
import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from netdesigner.formats.exports.content.rows import OWN
from netdesigner.formats.imports.columns.fields import (
    NUMBER_FIELDS,
    RULE_FIELDS,
    guess_columns,
    meanings,
)
from netdesigner.formats.imports.columns.loads import LOAD_FIELDS
from netdesigner.formats.imports.columns.mapping import AREA_ROLES, ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.columns.units import known_unit
from netdesigner.formats.imports.columns.vocabulary import (
    FLAGS,
    ROLE_WORDS,
    STATUS_WORDS,
    marks_existing,
    meaning,
    names_existing,
    spelled,
    words,
)
from netdesigner.formats.imports.layer import Row, Unreadable, as_text
from netdesigner.formats.imports.shapes import plane_length
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.typed_text import read_value
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import quoted
from netdesigner.model.geo.geometry import Line, Point
from netdesigner.model.geo.site import Area
from netdesigner.model.records import Link, LinkType, Node
from netdesigner.model.serialization import keys_of, later_keys


@dataclass(eq=False, slots=True)
class RawNode:
    """`mapping` and `at` say which row it came from; a junction that the import made has none.

    `values` holds the numeric fields that were given, such as the demand.
    """

    name: str
    position: Point | None = None
    mapping: ColumnMapping | None = None
    at: int = 0
    role: str = "junction"
    values: Row = field(default_factory=dict)
    extra: Row = field(default_factory=dict)
    outline: Area = ()
    # The layer that gave the position, where that is another than `mapping`.
    placed_by: ColumnMapping | None = None
    # Further rows about this node.
    joined: list["RawNode"] = field(default_factory=list)
    # The sum of its negative demands, and the first row that has one.
    generation: float = 0.0
    generates_in: "RawNode | None" = None

    @property
    def demand(self) -> float | None:
        return self.values.get("demand")

    @property
    def has_load(self) -> bool:
        return any(map(self.values.get, ("demand", "energy", "load_classes")))

    @property
    def supply(self) -> float | None:
        return self.values.get("supply")


@dataclass(eq=False, slots=True)
class RawLink:
    """`names` are its ends as the row spells them, and `ends` the nodes that they mean."""

    mapping: ColumnMapping | None
    at: int = 0
    name: str = ""
    names: tuple[str, str] | None = None
    ends: tuple[RawNode, RawNode] | None = None
    length: float | None = None
    line: Line | None = None
    values: Row = field(default_factory=dict)
    extra: Row = field(default_factory=dict)
    # Its last leg lies within a building, and does not count towards its length.
    indoors: bool = False

    @property
    def course(self) -> Line:
        """Its line, or the straight way between its ends; empty if neither is known."""
        if self.line and len(self.line) > 1:
            return self.line
        ends = tuple(end.position for end in self.ends or () if end.position)
        return ends if len(ends) == 2 else ()


@dataclass(eq=False, slots=True)
class RawType:
    mapping: ColumnMapping
    at: int
    values: Row
    extra: Row


def numeric_values(mapping: ColumnMapping, numbers: Numbers) -> list[Row]:
    """For each row, the numeric fields that it fills. Their units go into the mapping."""
    rows: list[Row] = [{} for _ in mapping.layer.rows]
    settings = mapping.layer.settings
    for name, declared in NUMBER_FIELDS[mapping.table].items():
        if (header := mapping.columns.get(name)) and name not in LOAD_FIELDS:
            # A negative demand is generation, which is settled once the sources are known.
            least = -math.inf if name == "demand" and settings is None else declared.least
            if declared.fixed_unit:  # It may be in another unit yet.
                least = min(least, 0)
            column = numbers.column(header, least, name if name in ("x", "y") else "")
            labels = (settings or {}).get("units") or {}
            mapping.units[name] = numbers.unit(header) or known_unit(
                labels.get(declared.unit) or ""
            )
            for row, value in zip(rows, column, strict=True):
                if value is not None:
                    row[name] = value
    return rows


def raw_types(mapping: ColumnMapping, numbers: Numbers) -> list[RawType]:
    rows = zip(numeric_values(mapping, numbers), extras(mapping), strict=True)
    records = [RawType(mapping, at, values, extra) for at, (values, extra) in enumerate(rows)]
    for raw, cell in zip(records, mapping.cells("used_for"), strict=True):
        try:
            if cell is not None:
                raw.values["used_for"] = read_value(RULE_FIELDS["used_for"], as_text(cell))
        except InputError as error:
            raise mapping.layer.fault(raw.at, error) from None
    return records


def raw_nodes(mapping: ColumnMapping, numbers: Numbers) -> list[RawNode]:
    layer, columns = mapping.layer, mapping.columns
    try:
        validate_counts(nodes=len(layer.rows))
    except InputError as error:
        raise InputError(f"{layer.title}: {error}") from None
    figures = numeric_values(mapping, numbers)
    marks, parts = mapping.cells("source"), Counter(layer.places)
    flags = {name: mapping.cells(name) for name in ("required", "candidate")}
    records: list[RawNode] = []
    try:
        for at, (shape, area) in enumerate(mapping.shapes_and_areas()):
            values = figures[at]
            x, y = values.pop("x", None), values.pop("y", None)
            if (x is None) != (y is None):
                raise InputError(f"a position needs both {columns['x']} and {columns['y']}")
            position = shape[0] if shape else None
            if x is not None and y is not None:
                position = x, y
            role = _role(marks[at], columns.get("source", "")) or mapping.role[:-1]
            for name in values.keys() & {"demand", "supply", "revenue", "opening_cost"}:
                values[name] /= parts[layer.places[at]]
            for name, cells in flags.items():
                if cells[at] is not None:
                    values[name] = meaning(cells[at], FLAGS, columns[name], "yes or no")
            records.append(RawNode("", position, mapping, at, role, values, outline=area))
    except InputError as error:
        raise layer.fault(len(records), error) from None
    return records


def raw_areas(mapping: ColumnMapping) -> list[RawNode]:
    """The areas of a layer that are no nodes, with the role "obstacle" or "footprint"."""
    layer = mapping.layer
    records = [
        RawNode("", area[0][0], mapping, 0, "footprint", outline=area) for area in layer.backdrop
    ]
    if mapping.role in AREA_ROLES:
        header = guess_columns("nodes", layer.headers).get("id")
        for at, area in layer.areas.items():
            name = layer.rows[at].get("name", layer.rows[at].get(header or ""))
            name = as_text(name) or f"{layer.name}-{at + 1}"
            records.append(RawNode(name, area[0][0], mapping, at, mapping.role[:-1], outline=area))
    return records


def _role(cell: Any, header: str) -> str | None:
    if cell is None:
        return None
    if (word := spelled(cell)) in ROLE_WORDS:
        return ROLE_WORDS[word]
    if {"source", "root"}.isdisjoint(words(header)):
        return "source" if FLAGS.get(word) else None
    return "source" if meaning(cell, FLAGS, header, "yes or no") else "node"


def raw_links(mapping: ColumnMapping, numbers: Numbers) -> list[RawLink]:
    layer, columns = mapping.layer, mapping.columns
    figures = numeric_values(mapping, numbers)
    names, starts, ends = (mapping.cells(name) for name in ("id", "from", "to"))
    records: list[RawLink] = []
    try:
        for at, (line, extra) in enumerate(zip(mapping.shapes(), extras(mapping), strict=True)):
            length = figures[at].pop("length", None)
            raw = RawLink(mapping, at, as_text(names[at]), length=length, extra=extra)
            if line and len(line) < 2 and layer.settings is None:
                raise InputError("the geometry of a link must be a line")
            raw.line = line
            if starts[at] is not None and ends[at] is not None:
                raw.names = as_text(starts[at]), as_text(ends[at])
            elif not line:
                end = "from" if starts[at] is None else "to"
                raise InputError(f"{quoted(columns.get(end, 'geometry'))} is empty")
            raw.values = _link_values(mapping, layer.rows[at]) | figures[at]
            records.append(raw)
    except InputError as error:
        raise layer.fault(len(records), error) from None
    features = groupby(records, lambda raw: layer.places[raw.at])
    return [raw for _, parts in features for raw in _feature_links(list(parts))]


def _link_values(mapping: ColumnMapping, row: Row) -> Row:
    columns = mapping.columns
    values: Row = {}
    if (cell := row.get(columns.get("directed", ""))) is not None:
        values["directed"] = meaning(cell, FLAGS, columns["directed"], "yes or no")
    if (cell := row.get(columns.get("status", ""))) is not None and marks_existing(
        columns["status"]
    ):
        existing = meaning(cell, FLAGS, columns["status"], "yes or no")
        values["status"] = "existing" if existing else "optional"
    elif cell is not None:
        expected = "optional, existing, required or forbidden"
        values["status"] = meaning(cell, STATUS_WORDS, columns["status"], expected)
    elif mapping.layer.has_shapes and names_existing(mapping.layer.name):
        values["status"] = "existing"
    if (cell := row.get(columns.get("types", ""))) is not None:
        values["types"] = _types(cell)
    if (cell := row.get(columns.get("built_type", ""))) is not None:
        values["built_type"] = as_text(cell)
    if mapping.layer.settings is not None:
        values["length_rule"] = row.get("length_rule")
    elif "built_type" in values:
        values.setdefault("status", "existing")
    elif values.get("status") == "existing" and not {"built_type", "types"} & {*mapping.chosen}:
        values |= _type_of_existing(row)
    return values


def built_type_columns(mapping: ColumnMapping) -> list[str]:
    """The columns that fill no field, but give some existing link its built type."""
    if mapping.role != "links" or {"built_type", "types"} & {*mapping.columns, *mapping.chosen}:
        return []
    headers = [h for h in mapping.layer.headers if "types" in meanings("links", h)]
    rows = mapping.layer.rows if headers else ()
    typed = [row for row in rows if "built_type" in _link_values(mapping, row)]
    return [header for header in headers if any(row.get(header) is not None for row in typed)]


def _type_of_existing(row: Row) -> Row:
    """A column such as "DN" or "type" says what lies on an existing link."""
    cells = (cell for header, cell in row.items() if "types" in meanings("links", header))
    sizes = (as_text(cell) for cell in cells if isinstance(cell, str | int | float))
    return next(({"built_type": size} for size in sizes if size and ";" not in size), {})


def _types(cell: Any) -> Any:
    if isinstance(cell, list | tuple):
        return cell
    text = as_text(cell)
    try:
        return json.loads(text) if text.startswith('["') or text == "[]" else _split(text)
    except (ValueError, RecursionError):
        return _split(text)


def _split(text: str) -> list[str]:
    return [part.strip() for part in text.split(";") if part.strip()]


def _feature_links(parts: list[RawLink]) -> list[RawLink]:
    """Join a feature's lines if it names its ends; otherwise divide its length among them."""
    first = parts[0]
    if len(parts) > 1 and first.names:
        first.line = tuple(point for part in parts for point in part.line or ())
        return [first]
    if len(parts) > 1 and (given := first.length):
        sizes = [plane_length(part.line or ()) for part in parts]
        total = sum(sizes) or 1
        for part, size in zip(parts, sizes, strict=True):
            part.length = given * size / total
    return parts


def extras(mapping: ColumnMapping) -> Iterator[Row]:
    """For each row, the columns that fill no field. They stay with the node or link."""
    record_type = {"nodes": Node, "links": Link, "types": LinkType}[mapping.table]
    known = keys_of(record_type, V1)  # The file itself keeps own data apart from later keys.
    native = mapping.layer.settings is not None
    used = {*mapping.columns.values(), *(["length_rule"] if native else ())}
    renamed = {h: f"{h} (imported)" for h in mapping.layer.headers if h.strip().lower() in known}
    renamed |= {
        key + OWN: key for key in later_keys(record_type, mapping.layer.export_version or V1)
    }
    for row in mapping.layer.rows:
        yield {
            renamed.get(header, header): cell
            for header, cell in row.items()
            if header not in used and _storable(cell)
        }


def _storable(cell: Any) -> bool:
    if isinstance(cell, float):
        return math.isfinite(cell)
    if isinstance(cell, list | dict):
        return all(map(_storable, cell.values() if isinstance(cell, dict) else cell))
    return not isinstance(cell, Unreadable)
