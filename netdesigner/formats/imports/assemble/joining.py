"""Naming the nodes, and finding the nodes that links refer to."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from netdesigner.formats.imports.assemble.merging import NodeLayers, rows_by_key
from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode, extras
from netdesigner.formats.imports.columns.keys import MOST_COLUMNS, key_of, names_nodes, prefixes
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.layer import WHOLE_NUMBER, Namer, as_text, loosely
from netdesigner.formats.imports.remarks import Remarks, in_all
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, named, quoted


def name_nodes(
    mapping: ColumnMapping, records: Sequence[RawNode], referred: set[str], remarks: Remarks
) -> None:
    """Name a layer's nodes by its id column, or by the column that the links refer to."""
    layer = mapping.layer
    names: list[str] = []
    try:
        for cell in mapping.cells("id"):
            names.append(as_text(cell))
    except InputError as error:
        raise layer.fault(len(names), error) from None
    if layer.settings is None and not layer.in_graph:
        names = [whole[1] if (whole := WHOLE_NUMBER.fullmatch(name)) else name for name in names]
        if not mapping.joins:
            names = _as_referred(mapping, names, referred, remarks)
    if (nameless := names.count("")) and "id" in mapping.columns:
        say = remarks.note if mapping.drawn else remarks.warn
        text = f"it has no id, so it is named by its place{in_all(nameless, 'node')}"
        say(text, layer, names.index(""))
    for raw, name, extra in zip(records, names, extras(mapping), strict=True):
        raw.name, raw.extra = name or f"{layer.name}-{raw.at + 1}", extra


def _as_referred(
    mapping: ColumnMapping, names: list[str], referred: set[str], remarks: Remarks
) -> list[str]:
    def hits(names: list[str]) -> int:
        return len(referred.intersection(map(loosely, names)))

    best, layer = hits(names), mapping.layer
    if not referred or best == len(names):
        return names
    choice = None
    for header, others in _other_names(mapping, names):
        # Small whole numbers match by chance, so a column must do far better than the id's.
        if (found := hits(others)) > 2 * best or (found > best and found == len(names)):
            best, choice = found, (header, others)
    if choice is None:
        return names
    header, names = choice
    if header is None:
        remarks.note(
            f"links refer to its nodes like {quoted(names[0])}, so that is their id", layer
        )
    else:
        mapping.columns["id"] = header
    return names


def _other_names(
    mapping: ColumnMapping, names: list[str]
) -> Iterator[tuple[str | None, list[str]]]:
    layer = mapping.layer
    if "id" not in mapping.chosen and (
        mapping.placed or not names_nodes(mapping.columns.get("id", ""))
    ):
        for header in layer.headers[:MOST_COLUMNS]:
            cells = layer.column(header)
            others = [as_text(cell) if key_of(cell) else "" for cell in cells]
            if header not in mapping.columns.values() and len(set(others)) > 0.9 * len(others):
                yield header, others
    for prefix in prefixes(layer):
        yield None, [prefix + name for name in names]


class Directory:
    """All the nodes, under distinct names, and the names by which links may refer to them."""

    def __init__(self, layers: NodeLayers, referred: set[str], remarks: Remarks) -> None:
        """`referred` holds the names of all link ends, loosely spelt."""
        self._remarks = remarks
        self.nodes: list[RawNode] = []
        # By file, with "" for all files together.
        self._known: dict[tuple[str, str], list[RawNode]] = defaultdict(list)
        self._loose: dict[str, list[RawNode]] = defaultdict(list)
        self._namer = Namer(reserved=(raw.name for _, records in layers for raw in records))
        self._by_name: dict[str, RawNode] = {}
        self._listed = bool(layers)
        self._placed = any(raw.position for _, records in layers for raw in records)
        # For a row that was joined to the node of an earlier row, that node.
        self._node_of: dict[RawNode, RawNode] = {}
        for mapping, records in layers:
            if not mapping.joins:
                self._add_layer(mapping, records)
        for mapping, records in layers:
            if mapping.joins:
                self._join_layer(mapping, records, layers, referred)

    def _add_layer(self, mapping: ColumnMapping, records: list[RawNode]) -> None:
        layer = mapping.layer
        twins = [self._by_name.get(raw.name) for raw in records]
        clash = any(t and not _same_node(t, raw) for t, raw in zip(twins, records, strict=True))
        firsts: dict[str, RawNode] = {}
        merged, repeats = 0, []
        for raw, twin in zip(records, twins, strict=True):
            name, first = raw.name, firsts.get(raw.name)
            node = first or (None if clash else twin)
            if node and _same_node(node, raw):
                self._merge(node, raw)
                merged += 1
            else:
                node = self._list(raw, name, f"{layer.name}-{name}" if clash else name)
                repeats += [(name, raw)] if first else []
            firsts.setdefault(name, node)
            if node is not first:
                self._known[layer.file, layer.keys[raw.at] if layer.keys else name].append(node)
        if merged:
            self._remarks.note(f"{counted(merged, 'row')} merged into nodes of the same id", layer)
        if clash:
            example = quoted(records[0].name)
            text = f"it uses ids that other nodes have, so its nodes are named like {example}"
            self._remarks.note(text, layer)
        if repeats:
            self._remarks.warn(
                f"it repeats the {named('name', dict.fromkeys(name for name, _ in repeats))}; "
                f"all are kept, the later ones named like {quoted(repeats[0][1].name)}",
                layer,
                nodes=(raw.name for _, raw in repeats),
            )

    def _join_layer(
        self, mapping: ColumnMapping, records: list[RawNode], layers: NodeLayers, referred: set[str]
    ) -> None:
        """Join each row to the node that it refers to. One that refers to none is a new node."""
        layer, strays = mapping.layer, []
        targets = [rows_by_key(reference, layers) for reference in mapping.joins]
        found: dict[str, list[RawNode]] = {}
        for raw in records:
            if (key := loosely(raw.name)) not in found:
                rows = next((rows[key] for rows in targets if key in rows), [])
                found[key] = list(dict.fromkeys(self._node_of.get(row, row) for row in rows))
            nodes = found[key] or self._find("", raw.name)
            if len(nodes) > 1:
                raise layer.fault(raw.at, _listed_twice(raw.name, nodes))
            if nodes:
                self._merge(nodes[0], raw)
            else:
                self._list(raw, raw.name, raw.name)
                strays += [] if key in referred else [raw]
        first = mapping.joins[0]
        self._remarks.note(
            f"its {quoted(first.header)} was joined to {quoted(first.key)} of "
            + " and ".join(reference.target.layer.title for reference in mapping.joins),
            layer,
        )
        if names := [raw.name for raw in strays]:
            text = f"{first.target.layer.title} does not list {named('node', names, 6)}, now added"
            self._remarks.warn(text, layer, strays[0].at, names)

    def _merge(self, node: RawNode, row: RawNode) -> None:
        """The row's figures are merged later, once they are all in one unit."""
        self._node_of[row] = node
        node.joined.append(row)
        if row.position:
            node.position, node.placed_by = row.position, row.placed_by or row.mapping
            node.outline = row.outline
        if row.role == "source":
            node.role = row.role

    def _list(self, raw: RawNode, called: str, name: str) -> RawNode:
        """Add a node that links may refer to as `called`."""
        self._known["", called].append(self.add(raw, name))
        self._loose[loosely(called)].append(raw)
        return raw

    def add(self, raw: RawNode, name: str) -> RawNode:
        raw.name = self._namer(name)
        self._by_name[raw.name] = raw
        self.nodes.append(raw)
        return raw

    def add_junction(self, raw: RawNode, serial: Iterator[int]) -> RawNode:
        return self.add(raw, next(n for at in serial if (n := f"J{at}") not in self._by_name))

    def add_names(self, names: Sequence[str]) -> None:
        """Add the nodes that a matrix's header names, even those without a link."""
        new = [name for name in names if not self._find("", name)]
        if new and self._listed:
            self._remarks.warn(
                f"the matrix adds {named('node', new)}, which no table of nodes lists", nodes=new
            )
        for name in new:
            self._create(name)

    def _create(self, name: str) -> RawNode:
        return self._list(RawNode(name, role="node"), name, name)

    def _find(self, file: str, name: str) -> list[RawNode]:
        known = self._known
        return (
            known.get((file, name)) or known.get(("", name)) or self._loose.get(loosely(name), [])
        )

    def join(self, links: Sequence[RawLink]) -> None:
        """Give each link that names its ends those nodes, making the ones that only links name."""
        made, respelt = [], {}
        for link in tracked(links, "Joining links to nodes"):
            if link.names is None or link.mapping is None:
                continue
            layer, ends = link.mapping.layer, []
            for name, side in zip(link.names, (0, -1), strict=True):
                found = self._find(layer.file, name)
                if len(found) > 1:
                    raise layer.fault(link.at, _listed_twice(name, found))
                if not found:
                    if layer.in_graph or (self._placed and not link.line):
                        raise layer.fault(link.at, f"unknown node {quoted(name)}")
                    found = [self._create(name)]
                    made.append(name)
                    if link.line:
                        found[0].position, found[0].role = link.line[side], "junction"
                        found[0].placed_by = link.mapping
                elif ("", name) not in self._known and (layer.file, name) not in self._known:
                    respelt[name] = found[0].name
                ends.append(found[0])
            link.ends = ends[0], ends[1]
        if made and self._listed:
            text = f"links name {named('node', made)}, which no table lists; they were added"
            self._remarks.warn(text, nodes=made)
        if respelt:
            name, node = next(iter(respelt.items()))
            self._remarks.warn(
                f"{counted(len(respelt), 'name')} in links matched a node only loosely, "
                f"as {quoted(name)} did {quoted(node)}",
                nodes=respelt.values(),
            )

    def source_called(self, name: str) -> RawNode:
        """The node that the user means: by id, or else by any value that only one node has."""
        if name in self._by_name:
            return self._by_name[name]
        wanted = loosely(name)
        keyed = [n for (_, key), nodes in self._known.items() if key == name for n in nodes]
        found = (
            list(dict.fromkeys(keyed))
            or self._loose.get(wanted)
            or [
                node
                for node in self.nodes
                if wanted == loosely(node.name)
                or any(wanted == loosely(as_text(value)) for value in node.extra.values())
            ]
        )
        if len(found) != 1:
            others = named("node", (node.name for node in found or self.nodes), 6)
            cause = "could be" if found else "is not a node; there are"
            raise InputError(f"the source {quoted(name)} {cause} {others}")
        return found[0]


def _same_node(first: RawNode, second: RawNode) -> bool:
    """Whether two rows of one id describe one node, as one of position and one of demand do."""
    if first.position and second.position:
        in_one_graph = (
            first.mapping is second.mapping and second.mapping and second.mapping.layer.in_graph
        )
        return first.position == second.position and not in_one_graph
    if first.mapping is second.mapping and first.mapping and first.mapping.placed:
        return False
    return not (second.mapping and (second.mapping.layer.in_graph or second.mapping.layer.settings))


def _listed_twice(name: str, nodes: Sequence[RawNode]) -> str:
    places = " and ".join(node.mapping.layer.place(node.at) for node in nodes[:2] if node.mapping)
    return f"node {quoted(name)} is listed twice ({places})"
