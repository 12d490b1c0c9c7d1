"""Nodes and links in the making: read from their rows, but not yet named or joined."""

import json
import math
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

from netdesigner.formats.imports.columns.fields import words
from netdesigner.formats.imports.columns.header_detection import ROW_LABEL
from netdesigner.formats.imports.columns.mapping import Plan
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.columns.vocabulary import (
    FLAGS,
    ROLE_WORDS,
    STATUS_WORDS,
    meaning,
    spelled,
)
from netdesigner.formats.imports.layer import Line, Row, Unreadable, as_text
from netdesigner.formats.imports.readers.shapes import plane_length, shape_in_cell
from netdesigner.formats.progress import tracked
from netdesigner.model.errors import InputError
from netdesigner.model.geometry import Point
from netdesigner.model.limits import check_counts
from netdesigner.model.plain import keys_of
from netdesigner.model.records import Link, Node
from netdesigner.model.wording import counted, quoted

Note = Callable[[str], None]

NUMBER_FIELDS = (
    "x", "y", "demand", "supply", "transport", "length", "install", "congestion", "capacity",
    "transport_factor",
)  # fmt: skip
_NO_LINK = {"", "-", "–", "—", "x", "inf", "infinity", "∞", "na", "n/a", "nan"}


@dataclass(eq=False, slots=True)
class NodeDraft:
    """`plan` and `at` say which row it came from; a junction that the import made has none."""

    name: str
    position: Point | None = None
    plan: Plan | None = None
    at: int = 0
    role: str = "junction"
    demand: float | None = None
    supply: float | None = None
    transport: float | None = None
    extra: Row = field(default_factory=dict)
    # The layer that gave the position, where that is another than `plan`.
    placed_by: Plan | None = None


@dataclass(eq=False, slots=True)
class LinkDraft:
    """`names` are its ends as the row spells them, and `ends` the nodes that they mean."""

    plan: Plan | None
    at: int = 0
    name: str = ""
    names: tuple[str, str] | None = None
    ends: tuple[NodeDraft, NodeDraft] | None = None
    length: float | None = None
    line: Line | None = None
    values: Row = field(default_factory=dict)
    extra: Row = field(default_factory=dict)

    @property
    def course(self) -> Line:
        """Its line, or the straight way between its ends; empty if neither is known."""
        if self.line and len(self.line) > 1:
            return self.line
        ends = tuple(end.position for end in self.ends or () if end.position)
        return ends if len(ends) == 2 else ()


def node_drafts(plan: Plan, numbers: Numbers) -> list[NodeDraft]:
    layer, columns = plan.layer, plan.columns
    try:
        check_counts(nodes=len(layer.rows))
    except InputError as error:
        raise InputError(f"{layer.title}: {error}") from None
    xs, ys = (numbers.column(columns.get(name), -math.inf) for name in ("x", "y"))
    demands, supplies, rates = (
        numbers.column(columns.get(name)) for name in ("demand", "supply", "transport")
    )
    marks, parts = plan.cells("source"), Counter(layer.places)
    drafts: list[NodeDraft] = []
    try:
        for at, shape in enumerate(_shapes(plan)):
            x, y, demand = xs[at], ys[at], demands[at]
            if (x is None) != (y is None):
                raise InputError(f"a position needs both {columns['x']} and {columns['y']}")
            position = shape[0] if shape else None
            if x is not None and y is not None:
                position = x, y
            role = _role(marks[at], columns.get("source", "")) or plan.role[:-1]
            demand = demand and demand / parts[layer.places[at]]
            drafts.append(NodeDraft("", position, plan, at, role, demand, supplies[at], rates[at]))
    except InputError as error:
        raise layer.fault(len(drafts), error) from None
    return drafts


def _role(cell: Any, header: str) -> str | None:
    if cell is None:
        return None
    if (word := spelled(cell)) in ROLE_WORDS:
        return ROLE_WORDS[word]
    if {"source", "root"}.isdisjoint(words(header)):
        return "source" if FLAGS.get(word) else None
    return "source" if meaning(cell, FLAGS, header, "yes or no") else "node"


def _shapes(plan: Plan) -> Iterator[Line | None]:
    pairs = list(zip(plan.cells("geometry"), plan.layer.shapes, strict=True))
    for cell, shape in tracked(pairs, f"Reading {plan.layer.title}"):
        yield shape if cell is None else shape_in_cell(cell)


def link_drafts(plan: Plan, numbers: Numbers) -> list[LinkDraft]:
    layer, columns = plan.layer, plan.columns
    lengths = numbers.column(columns.get("length"))
    rates = {
        name: numbers.column(columns[name])
        for name in ("install", "congestion", "capacity")
        if name in columns
    }
    names, starts, ends = (plan.cells(name) for name in ("id", "from", "to"))
    drafts: list[LinkDraft] = []
    try:
        for at, (line, extra) in enumerate(zip(_shapes(plan), extras(plan), strict=True)):
            draft = LinkDraft(plan, at, as_text(names[at]), length=lengths[at], extra=extra)
            if line and len(line) < 2 and layer.settings is None:
                raise InputError("the geometry of a link must be a line")
            draft.line = line
            if starts[at] is not None and ends[at] is not None:
                draft.names = as_text(starts[at]), as_text(ends[at])
            elif not line:
                end = "from" if starts[at] is None else "to"
                raise InputError(f"{quoted(columns.get(end, 'geometry'))} is empty")
            draft.values = _link_values(plan, layer.rows[at])
            draft.values |= {name: column[at] for name, column in rates.items()}
            drafts.append(draft)
    except InputError as error:
        raise layer.fault(len(drafts), error) from None
    features = groupby(drafts, lambda draft: layer.places[draft.at])
    return [draft for _, parts in features for draft in _shared(list(parts))]


def _link_values(plan: Plan, row: Row) -> Row:
    columns = plan.columns
    values: Row = {}
    if (cell := row.get(columns.get("directed", ""))) is not None:
        values["directed"] = meaning(cell, FLAGS, columns["directed"], "yes or no")
    if (cell := row.get(columns.get("status", ""))) is not None:
        expected = "optional, existing, required or forbidden"
        values["status"] = meaning(cell, STATUS_WORDS, columns["status"], expected)
    if (cell := row.get(columns.get("types", ""))) is not None:
        values["types"] = _types(cell)
    if plan.layer.settings is not None:
        values["length_rule"] = row.get("length_rule")
    return values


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


def _shared(parts: list[LinkDraft]) -> list[LinkDraft]:
    """The lines of one feature: one link if it names its ends, or else shares of its length."""
    first = parts[0]
    if len(parts) > 1 and first.names:
        first.line = tuple(point for part in parts for point in part.line or ())
        return [first]
    if len(parts) > 1 and (whole := first.length):
        sizes = [plane_length(part.line or ()) for part in parts]
        total = sum(sizes) or 1
        for part, size in zip(parts, sizes, strict=True):
            part.length = whole * size / total
    return parts


def extras(plan: Plan) -> Iterator[Row]:
    """For each row, the columns that fill no field. They stay with the node or link."""
    known = keys_of(Node if plan.kind == "nodes" else Link)
    whole = plan.layer.settings is not None
    used = {*plan.columns.values(), *(["length_rule"] if whole else ())}
    renamed = {h: f"{h} (imported)" for h in plan.layer.headers if h.strip().lower() in known}
    for row in plan.layer.rows:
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


def matrix_drafts(plan: Plan, numbers: Numbers, note: Note) -> list[LinkDraft]:
    """One link for each pair, or one each way where the two distances differ."""
    layer = plan.layer
    names = {name.casefold(): name for name in layer.headers[1:]}
    distances: dict[tuple[str, str], tuple[float, int]] = {}
    zeros, seen = 0, set()
    for at, row in enumerate(tracked(layer.rows, "Reading the matrix", every=10)):
        label = row.get(ROW_LABEL, "")
        start = label if label in layer.headers else names.get(label.casefold())
        try:
            if start is None or start in seen:
                raise InputError(f"{quoted(label)} is repeated, or is not a column of the matrix")
            seen.add(start)
            for end, cell in row.items():
                if end in (ROW_LABEL, start) or (
                    isinstance(cell, str) and spelled(cell) in _NO_LINK
                ):
                    continue
                length = numbers.cell(cell, end) or 0.0
                if length or layer.in_graph:
                    distances[start, end] = length, at
                else:
                    zeros += 1
        except InputError as error:
            raise layer.fault(at, error) from None
    if zeros:
        note(f"{layer.title}: {counted(zeros, 'zero')} off the diagonal were read as no link")
    rank = {name: at for at, name in enumerate(layer.headers)}
    triangle = len({rank[start] < rank[end] for start, end in distances}) < 2
    drafts = []
    for (start, end), (length, at) in distances.items():
        same_back = distances.get((end, start), (None,))[0] == length
        if not (same_back and rank[start] > rank[end]):
            values = {"directed": not (same_back or triangle)}
            drafts.append(LinkDraft(plan, at, names=(start, end), length=length, values=values))
    return drafts
