"""GraphML, as yEd, Cytoscape, Gephi, OSMnx and networkx write it."""

import math
import re
from collections import Counter
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from netdesigner.formats.imports.columns.fields import guess_columns, means_degrees
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.layer import Layer, Row, as_text
from netdesigner.formats.imports.readers.graphs.yed import edge_graphics, node_graphics
from netdesigner.formats.imports.readers.native import adopt_export
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.xml_text import local, xml_events
from netdesigner.formats.json_text import parse_json
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import counted, named, quoted

_SERIAL = re.compile(r"(n?\d+(::)?)+")
_NAME_HEADERS = ("label", "Label", "name", "Name", "shared name")
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}
_KEY, _LABEL = "edge id", "edge label"
_ID, _START, _END, _DIRECTED = "GraphML id", "edge source", "edge target", "edge is directed"


def read_graphml(reading: Reading) -> list[Layer]:
    validate_counts(reading.data.count(b"<node "), reading.data.count(b"<edge "))
    graph = _Graph(reading)
    parents: list[Element] = []
    for event, element in xml_events(reading):
        tag = local(element.tag)
        if event == "start":
            if not parents and tag != "graphml":
                raise InputError(f"not GraphML: it starts with {quoted(tag)}")
            parents.append(element)
            continue
        parents.pop()
        if parents and local(parents[-1].tag) in ("graph", "graphml"):
            graph.take(tag, element, parents[-1])
            parents[-1].remove(element)  # so that memory holds one node or edge at a time
    return graph.layers()


class _Graph:
    def __init__(self, reading: Reading) -> None:
        self.note, self.warn = reading.note, reading.warn
        stem = Path(reading.file).stem
        self.nodes = Layer(reading.file, stem, "nodes", "node", role="nodes", in_graph=True)
        self.edges = Layer(reading.file, stem, "edges", "edge", role="links", in_graph=True)
        self.keys: list[str] = []
        self.labels: list[str] = []
        self.attributes: dict[str, tuple[str, str]] = {}
        self.defaults: dict[str, Row] = {"node": {}, "edge": {}}
        self.facts: Row = {}
        self.groups: set[str] = set()
        self.counts: Counter[str] = Counter()

    def take(self, tag: str, element: Element, parent: Element) -> None:
        self.counts[tag] += 1
        if tag == "key":
            self._key(element)
        elif tag == "data":
            self.facts |= self._values([element])
        elif tag == "node":
            self._node(element)
        elif tag == "edge":
            self._edge(element, parent.get("edgedefault") == "directed")
        validate_counts(self.counts["node"], self.counts["edge"])

    def _key(self, element: Element) -> None:
        key = element.get("id", "")
        name, datatype = element.get("attr.name", key), element.get("attr.type", "string")
        self.attributes[key] = name, datatype
        for child in element:
            if local(child.tag) == "default" and (child.text or "").strip():
                for domain, defaults in self.defaults.items():
                    if element.get("for", "all") in (domain, "all"):
                        defaults[name] = _typed(child.text or "", datatype)

    def _values(self, children: Any) -> Row:
        row = {}
        for child in children:
            if local(child.tag) == "data" and not len(child) and (child.text or "").strip():
                key = child.get("key", "")
                name, datatype = self.attributes.get(key, (key, "string"))
                if (
                    datatype == "string" or child.text.strip().lower() != "nan"
                ):  # pandas' empty value
                    row[name] = _typed(child.text, datatype)
        return row

    def _node(self, element: Element) -> None:
        key = element.get("id")
        if not key:
            raise InputError(f"node number {self.counts['node']} has no id")
        if element.get("yfiles.foldertype"):
            self.groups.add(key)
            return
        row = self.defaults["node"] | self._values(element)
        shape, label = node_graphics(element, key)
        self.labels.append(label)
        self.keys.append(key)
        self.nodes.add(row, quoted(key), shape)

    def _edge(self, element: Element, directed: bool) -> None:
        start, end = element.get("source"), element.get("target")
        if not start or not end:
            raise InputError(f"edge number {self.counts['edge']} lacks its source or target")
        directed = _BOOLEANS.get(element.get("directed", "").strip().lower(), directed)
        label, bends = edge_graphics(element, self.counts["edge"])
        for part in element.iter():
            if local(part.tag) == "Arrows":  # yEd calls every graph directed, and draws the truth.
                back, forth = (part.get(side, "none") != "none" for side in ("source", "target"))
                directed = back != forth
                if back and not forth:
                    start, end, bends = end, start, bends[::-1]
        row = self.defaults["edge"] | self._values(element) | {_START: start, _END: end}
        if name := element.get("id"):
            row[_KEY] = name
        if directed:
            row[_DIRECTED] = True
        if label:
            row[_LABEL] = label
        self.edges.add(row, f"number {self.counts['edge']}", bends or None)

    def layers(self) -> list[Layer]:
        nodes, edges = self.nodes, self.edges
        if len(set(self.keys)) < len(self.keys):
            repeated = [key for key, count in Counter(self.keys).items() if count > 1]
            raise InputError(f"the file repeats the {named('node id', repeated)}")
        if not nodes.rows:
            raise InputError("the graph has no nodes")
        self._drop_groups()
        if self.counts["hyperedge"]:
            self.warn(f"dropped {counted(self.counts['hyperedge'], 'hyperedge')}")
        nodes.keys = self.keys
        edges.fixed = {"from": _START, "to": _END}
        if "netdesigner" in self.facts:
            nodes.fixed, edges.fixed = {"id": "id"}, {"id": _KEY, "from": _START, "to": _END}
            for row, key in zip(nodes.rows, self.keys, strict=True):
                row["id"] = key
            edges.shapes = [None] * len(edges.rows)
            for row in edges.rows:
                for repeat in ("from", "to", _DIRECTED, _LABEL):
                    row.pop(repeat, None)
            nodes.shapes = [None] * len(nodes.rows)  # They are scaled for yEd; x and y are true.
            adopt_export([nodes, edges], parse_json(as_text(self.facts["netdesigner"]).encode()))
            return [nodes, edges]
        for row, key in zip(nodes.rows, self.keys, strict=True):
            row[_ID] = key
        nodes.fixed = {"id": self._name_header()}
        edges.fixed["id"] = (
            "id" if "id" in edges.headers else _KEY if _KEY in edges.headers else None
        )
        if _DIRECTED in edges.headers:
            edges.fixed["directed"] = _DIRECTED
        nodes.crs = edges.crs = as_text(self.facts.get("crs")) or None
        self._settle_positions()
        has_lengths = "length" in guess_columns("links", edges.headers)
        if not has_lengths and any(map(looks_numeric, edges.column(_LABEL))):
            self.warn(
                "edge labels are numbers, and were not read as lengths "
                f"(--column length='{_LABEL}')"
            )
        return [nodes, edges] if edges.rows else [nodes]

    def _settle_positions(self) -> None:
        """Latitude and longitude come before x and y, and those before yEd's drawing."""
        nodes, edges = self.nodes, self.edges
        degrees = guess_columns("nodes", list(filter(means_degrees, nodes.headers)))
        if {"x", "y"} <= degrees.keys() and not nodes.crs:  # With a system, x and y are no layout.
            nodes.fixed |= {axis: degrees[axis] for axis in "xy"}
        if "x" in guess_columns("nodes", nodes.headers):
            nodes.shapes = [None] * len(nodes.rows)
        elif any(nodes.shapes):
            self.note("positions are those of the yEd drawing, with y flipped to point up")
        centres = dict(zip(self.keys, nodes.shapes, strict=True))
        for at, (row, bends) in enumerate(zip(edges.rows, edges.shapes, strict=True)):
            start, end = centres.get(row[_START]), centres.get(row[_END])
            edges.shapes[at] = start + bends + end if start and bends and end else None

    def _drop_groups(self) -> None:
        if not self.groups:
            return
        self.note(f"left out {counted(len(self.groups), 'group')}, and kept the nodes inside")
        edges = self.edges
        kept = [
            at for at, r in enumerate(edges.rows) if self.groups.isdisjoint((r[_START], r[_END]))
        ]
        if len(kept) < len(edges.rows):
            self.warn(f"dropped {counted(len(edges.rows) - len(kept), 'edge')} to or from a group")
            columns: tuple[list[Any], ...] = edges.rows, edges.places, edges.shapes
            for values in columns:
                values[:] = [values[at] for at in kept]

    def _name_header(self) -> str:
        """Where ids are only serial numbers, the names that the nodes were given."""
        drawn = any(self.labels)
        for row, label in zip(self.nodes.rows, self.labels, strict=True):
            if drawn:
                row["label"] = label or row.get("label", row[_ID])
        if not all(_SERIAL.fullmatch(key) for key in self.keys):
            return _ID
        if drawn:
            return "label"
        for header in _NAME_HEADERS:
            names = {as_text(name) for name in self.nodes.column(header)} - {""}
            if len(names) == len(self.keys):
                return header
        return _ID


def _typed(text: str, datatype: str) -> Any:
    """The value under its declared type; one that does not fit stays text, to be judged if used."""
    plain = text.strip()
    try:
        if datatype in ("int", "long"):
            return int(plain)
        if datatype in ("float", "double") and math.isfinite(float(plain)):
            return float(plain)
    except ValueError:
        return plain
    return _BOOLEANS.get(plain.lower(), plain) if datatype == "boolean" else plain
