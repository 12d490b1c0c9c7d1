"""Naming the nodes, and finding the nodes that links refer to."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from netdesigner.formats.imports.build.raw_records import Note, RawLink, RawNode, extras
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.vocabulary import spelled
from netdesigner.formats.imports.layer import Namer, as_text
from netdesigner.formats.progress import tracked
from netdesigner.model.errors import InputError
from netdesigner.model.wording import counted, named, quoted

_WHOLE = re.compile(r"(-?\d+)[.,]0")
_MOST_ID_COLUMNS = 40


def loosely(name: str) -> str:
    """A name without the differences that saving and retyping bring: case, spaces, 7.0 for 7."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if whole := _WHOLE.fullmatch(plain):
        plain = whole[1]
    return (plain.lstrip("0") or "0") if plain.isdecimal() else plain


def name_nodes(
    mapping: ColumnMapping, records: Sequence[RawNode], referred: set[str], note: Note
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
        names = [whole[1] if (whole := _WHOLE.fullmatch(name)) else name for name in names]
        names = _as_referred(mapping, names, referred, note)
    if (nameless := names.count("")) and "id" in mapping.columns:
        note(f"{layer.title}: {counted(nameless, 'node')} without an id got one by {layer.noun}")
    for raw, name, extra in zip(records, names, extras(mapping), strict=True):
        raw.name, raw.extra = name or f"{layer.name}-{raw.at + 1}", extra


def _as_referred(
    mapping: ColumnMapping, names: list[str], referred: set[str], note: Note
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
        note(
            f"{layer.title}: links refer to its nodes like {quoted(names[0])}, so that is their id"
        )
    else:
        mapping.columns["id"] = header
    return names


def _other_names(
    mapping: ColumnMapping, names: list[str]
) -> Iterator[tuple[str | None, list[str]]]:
    layer = mapping.layer
    if "id" not in mapping.chosen:
        for header in layer.headers[:_MOST_ID_COLUMNS]:
            cells = layer.column(header)
            others = [as_text(cell) if spelled(cell) else "" for cell in cells]
            if header not in mapping.columns.values() and len(set(others)) > 0.9 * len(others):
                yield header, others
    for stem in dict.fromkeys((layer.name, layer.name.removesuffix("s"))):
        for joint in ("-", "_", " ", ""):
            yield None, [f"{stem}{joint}{name}" for name in names]


class Directory:
    """All the nodes, under distinct names, and the names by which links may refer to them."""

    def __init__(self, layers: Sequence[tuple[ColumnMapping, list[RawNode]]], note: Note) -> None:
        self._note = note
        self.nodes: list[RawNode] = []
        # By file, with "" for all files together.
        self._known: dict[tuple[str, str], list[RawNode]] = defaultdict(list)
        self._loose: dict[str, list[RawNode]] = defaultdict(list)
        self._namer = Namer(reserved=(raw.name for _, records in layers for raw in records))
        self._by_name: dict[str, RawNode] = {}
        self._listed = bool(layers)
        self._placed = any(raw.position for _, records in layers for raw in records)
        for mapping, records in layers:
            self._add_layer(mapping, records)

    def _add_layer(self, mapping: ColumnMapping, records: list[RawNode]) -> None:
        layer = mapping.layer
        twins = [self._by_name.get(raw.name) for raw in records]
        clash = any(
            twin and not _same_node(twin, d) for twin, d in zip(twins, records, strict=True)
        )
        repeats = Counter(raw.name for raw in records)
        merged = 0
        for raw, twin in zip(records, twins, strict=True):
            name = raw.name
            if twin and not clash and repeats[name] == 1:
                _merge(twin, raw)
                node, merged = twin, merged + 1
            else:
                node = self.add(raw, f"{layer.name}-{name}" if clash else name)
                self._known["", name].append(node)
                self._loose[loosely(name)].append(node)
            self._known[layer.file, layer.keys[raw.at] if layer.keys else name].append(node)
        if merged:
            self._note(f"{layer.title}: {counted(merged, 'row')} merged into nodes of the same id")
        if clash:
            self._note(
                f"{layer.title}: it uses ids that other nodes have, so its nodes are named "
                f"like {quoted(records[0].name)}"
            )
        if repeated := [name for name, count in repeats.items() if count > 1]:
            self._note(
                f"{layer.title}: it repeats the {named('name', repeated)}; all are kept, "
                f"the later ones named like {quoted(repeated[0] + ' (2)')}"
            )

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
            self._note(f"the matrix adds {named('node', new)}, which no table of nodes lists")
        for name in new:
            self._create(name)

    def _create(self, name: str) -> RawNode:
        node = self.add(RawNode(name, role="node"), name)
        self._known["", name].append(node)
        self._loose[loosely(name)].append(node)
        return node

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
                    places = " and ".join(
                        n.mapping.layer.place(n.at) for n in found[:2] if n.mapping
                    )
                    raise layer.fault(link.at, f"node {quoted(name)} is listed twice ({places})")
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
            self._note(f"links name {named('node', made)}, which no table lists; they were added")
        if respelt:
            name, node = next(iter(respelt.items()))
            self._note(
                f"{counted(len(respelt), 'name')} in links matched a node only loosely, "
                f"as {quoted(name)} did {quoted(node)}"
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
    """Whether two layers describe one node, as a table of positions and one of demands do."""
    if first.position and second.position:
        return first.position == second.position
    return not (second.mapping and (second.mapping.layer.in_graph or second.mapping.layer.settings))


def _merge(node: RawNode, other: RawNode) -> None:
    node.values |= other.values
    if other.position:
        node.position, node.placed_by = other.position, other.mapping
    if other.role == "source":
        node.role = other.role
    node.extra = node.extra | other.extra
