"""Clean-up: dropping loops, settling directions, sources and demands, and checking each record."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from netdesigner.formats.imports.build.joining import Directory
from netdesigner.formats.imports.build.raw_records import Note, RawLink, RawNode
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.progress import tracked
from netdesigner.model.candidates import fresh_ids
from netdesigner.model.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.reach import reachable
from netdesigner.model.records import Link, Node
from netdesigner.model.wording import counted, figure, named, quoted


def without_loops(links: list[RawLink], base: Sequence[ColumnMapping], note: Note) -> list[RawLink]:
    loops = {
        k: k.ends[0] for k in links if k.ends and k.ends[0] is k.ends[1] and k.mapping not in base
    }
    if loops:
        at = named("node", dict.fromkeys(node.name for node in loops.values()), 6)
        note(f"dropped {counted(len(loops), 'loop')} from a node to itself, at {at}")
    return [link for link in links if link not in loops]


def two_way(
    links: list[RawLink], every: bool, base: Sequence[ColumnMapping], note: Note
) -> list[RawLink]:
    """Merge a directed graph's two arcs for one link; with `every`, make the rest two-way too."""
    waiting: dict[object, list[RawLink]] = defaultdict(list)
    merged = set()
    for link in links:
        if not (
            link.values.get("directed") and link.ends and link.mapping and link.mapping not in base
        ):
            continue
        facts = link.length and float(f"{link.length:.9g}"), repr(link.values)
        if twins := waiting.get((link.ends[::-1], facts)):
            twins.pop().values["directed"] = False
            merged.add(link)
        elif every or link.mapping.layer.settings is None:
            waiting[link.ends, facts].append(link)
    if merged:
        note(
            f"{counted(len(merged), 'pair')} of equal, opposite links became one two-way link each"
        )
    links = [link for link in links if link not in merged]
    one_way = [link for link in links if link.values.get("directed") and link.mapping not in base]
    if every:
        for link in one_way:
            link.values["directed"] = False
    elif one_way:
        note(f"{counted(len(one_way), 'link')} can be used one way only (--two-way frees them)")
    return links


def settle_roles(
    directory: Directory, options: ImportOptions, base: Sequence[ColumnMapping], note: Note
) -> None:
    nodes = directory.nodes
    for mapping in dict.fromkeys(node.mapping for node in nodes):
        if mapping and mapping.role != "nodes":
            note(f"{mapping.layer.title}: its nodes were taken as {mapping.role}")
    if givers := [
        n
        for n in nodes
        if n.supply
        and not n.demand
        and n.mapping
        and "source" not in n.mapping.columns
        and n.role != "source"
    ]:
        note(f"having a supply made a source of {named('node', (n.name for n in givers))}")
        for node in givers:
            node.role = "source"
    for name in options.sources:
        directory.source_called(name).role = "source"
    for node in nodes:
        if node.role == "source" and node.demand:
            note(
                f"node {quoted(node.name)} is a source, "
                f"so it loses its demand of {figure(node.demand)}"
            )
            del node.values["demand"]
    if unused := [node for node in nodes if node.supply is not None and node.role != "source"]:
        if given := [node.name for node in unused if node.supply]:
            note(f"dropped the supply of {named('node', given)}: only a source has one")
        for node in unused:
            del node.values["supply"]
    unknown = [
        node
        for node in nodes
        if node.role == "node" and node.demand is None and node.mapping not in base
    ]
    if options.default_demand is not None:
        # Beside buildings, the nodes of a street graph are its junctions.
        takers = [n for n in unknown if n.mapping and not n.mapping.layer.in_graph] or unknown
        takers = [
            n for n in takers if not (n.mapping and (n.mapping.layer.settings or {}).get("costs"))
        ]
        for node in takers:
            node.values["demand"] = options.default_demand
        note(
            f"{counted(len(takers), 'node')} "
            f"got the default demand of {figure(options.default_demand)}"
        )
    elif blank := [
        node.name for node in unknown if node.mapping and node.mapping.layer.settings is None
    ]:
        if not any(node.demand for node in nodes):
            return  # `gaps` says that.
        note(f"no demand is given for {named('node', blank, 6)}, so it is 0 (--default-demand)")


def checked_nodes(records: Sequence[RawNode]) -> list[Node]:
    nodes = []
    for raw in tracked(records, "Checking nodes"):
        try:
            nodes.append(
                Node(
                    raw.name,
                    *(raw.position or ()),
                    source=raw.role == "source",
                    extra=raw.extra,
                    **raw.values,
                )
            )
        except InputError as error:
            raise _with_place(raw, error) from None
    return nodes


def checked_links(records: Sequence[RawLink], types: Container[str], note: Note) -> list[Link]:
    links = []
    for raw, name in zip(tracked(records, "Checking links"), _link_ids(records, note), strict=True):
        assert raw.ends is not None and raw.length is not None
        start, end = raw.ends
        bends = raw.line if raw.line and len(raw.line) > 2 else None
        values: dict[str, Any] = raw.values | {"geometry": bends, "extra": raw.extra}
        try:
            links.append(Link(name, start.name, end.name, raw.length, **values))
            if unknown := [kind for kind in links[-1].types or () if kind not in types]:
                raise InputError(f"unknown {named('link type', unknown)}")
        except InputError as error:
            raise _with_place(raw, error) from None
    pairs = {(k.start, k.end) if k.directed or k.start < k.end else (k.end, k.start) for k in links}
    if parallel := len(links) - len(pairs):
        note(f"kept {counted(parallel, 'parallel link')} between nodes that another link joins")
    return links


def _with_place(raw: RawNode | RawLink, error: InputError) -> InputError:
    return raw.mapping.layer.fault(raw.at, error) if raw.mapping else error


def _link_ids(records: Sequence[RawLink], note: Note) -> Iterator[str]:
    """Each link's own id where it is the first to have it, and otherwise L1, L2, …"""
    counts = Counter((raw.mapping, raw.name) for raw in records if raw.name)
    distinct = Counter(mapping for mapping, _ in counts)
    named_rows = Counter(raw.mapping for raw in records if raw.name)
    # Where most ids repeat, the column is not an id at all.
    unfit = {mapping for mapping in distinct if 2 * distinct[mapping] < named_rows[mapping]}
    free = {name for mapping, name in counts if mapping not in unfit}
    fresh = fresh_ids("L", frozenset(free))
    names, renamed = [], Counter[ColumnMapping]()
    for raw in records:
        if raw.name in free and raw.mapping not in unfit:
            free.remove(raw.name)
            names.append(raw.name)
            continue
        names.append(next(fresh))
        if raw.name and raw.mapping:
            renamed[raw.mapping] += 1
            raw.extra = raw.extra | {"id (imported)": raw.name}
    for mapping, count in renamed.items():
        note(
            f"{mapping.layer.title}: link ids are repeated, "
            f"so {counted(count, 'link')} got a new id"
        )
    return iter(names)


def gaps(network: Network) -> Iterator[str]:
    """What the network still lacks before it is worth solving."""
    if not network.sources:
        yield "no node is a source yet; choose one (--source ID)"
    if not network.total_demand:
        yield "no node has demand yet; choose a column or a default (--default-demand)"
    if not network.links:
        yield "there are no links yet; choose a rule for candidates (--candidates)"
    elif network.sources and (cut_off := _cut_off(network)):
        yield f"no source reaches the demand at {named('node', cut_off, 6)}"


def _cut_off(network: Network) -> list[str]:
    usable = ((k.start, k.end, k.directed) for k in network.links if k.status != "forbidden")
    seen = reachable((node.id for node in network.sources), usable)
    return [node.id for node in network.nodes if node.demand and node.id not in seen]
