"""The last steps of an import: loops, directions, sources and demands, and the finished records."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import Any

from netdesigner.formats.imports.build.joining import Directory
from netdesigner.formats.imports.build.raw_records import LinkDraft, NodeDraft, Note
from netdesigner.formats.imports.columns.mapping import Plan
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.progress import tracked
from netdesigner.model.candidates import fresh_ids
from netdesigner.model.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.records import Link, Node
from netdesigner.model.wording import counted, figure, named, quoted


def without_loops(links: list[LinkDraft], base: Sequence[Plan], note: Note) -> list[LinkDraft]:
    loops = {
        k: k.ends[0] for k in links if k.ends and k.ends[0] is k.ends[1] and k.plan not in base
    }
    if loops:
        at = named("node", dict.fromkeys(node.name for node in loops.values()), 6)
        note(f"dropped {counted(len(loops), 'loop')} from a node to itself, at {at}")
    return [link for link in links if link not in loops]


def two_way(
    links: list[LinkDraft], every: bool, base: Sequence[Plan], note: Note
) -> list[LinkDraft]:
    """Merge a directed graph's two arcs for one link; with `every`, make the rest two-way too."""
    waiting: dict[object, list[LinkDraft]] = defaultdict(list)
    merged = set()
    for link in links:
        if not (link.values.get("directed") and link.ends and link.plan and link.plan not in base):
            continue
        facts = link.length and float(f"{link.length:.9g}"), repr(link.values)
        if twins := waiting.get((link.ends[::-1], facts)):
            twins.pop().values["directed"] = False
            merged.add(link)
        elif every or link.plan.layer.settings is None:
            waiting[link.ends, facts].append(link)
    if merged:
        note(
            f"{counted(len(merged), 'pair')} of equal, opposite links became one two-way link each"
        )
    links = [link for link in links if link not in merged]
    one_way = [link for link in links if link.values.get("directed") and link.plan not in base]
    if every:
        for link in one_way:
            link.values["directed"] = False
    elif one_way:
        note(f"{counted(len(one_way), 'link')} can be used one way only (--two-way frees them)")
    return links


def settle_roles(
    directory: Directory, options: ImportOptions, base: Sequence[Plan], note: Note
) -> None:
    nodes = directory.nodes
    for plan in dict.fromkeys(node.plan for node in nodes):
        if plan and plan.role != "nodes":
            note(f"{plan.layer.title}: its nodes were taken as {plan.role}")
    if givers := [
        n
        for n in nodes
        if n.supply
        and not n.demand
        and n.plan
        and "source" not in n.plan.columns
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
            node.demand = None
    if unused := [node for node in nodes if node.supply is not None and node.role != "source"]:
        if given := [node.name for node in unused if node.supply]:
            note(f"dropped the supply of {named('node', given)}: only a source has one")
        for node in unused:
            node.supply = None
    unknown = [
        node
        for node in nodes
        if node.role == "node" and node.demand is None and node.plan not in base
    ]
    if options.default_demand is not None:
        # Beside buildings, the nodes of a street graph are its junctions.
        takers = [n for n in unknown if n.plan and not n.plan.layer.in_graph] or unknown
        takers = [n for n in takers if not (n.plan and (n.plan.layer.settings or {}).get("costs"))]
        for node in takers:
            node.demand = options.default_demand
        note(
            f"{counted(len(takers), 'node')} "
            f"got the default demand of {figure(options.default_demand)}"
        )
    elif blank := [node.name for node in unknown if node.plan and node.plan.layer.settings is None]:
        if not any(node.demand for node in nodes):
            return  # `gaps` says that.
        note(f"no demand is given for {named('node', blank, 6)}, so it is 0 (--default-demand)")


def finish_nodes(drafts: Sequence[NodeDraft]) -> list[Node]:
    nodes = []
    for draft in tracked(drafts, "Checking nodes"):
        try:
            nodes.append(
                Node(
                    draft.name,
                    *(draft.position or ()),
                    demand=draft.demand or 0.0,
                    transport=draft.transport,
                    source=draft.role == "source",
                    supply=draft.supply,
                    extra=draft.extra,
                )
            )
        except InputError as error:
            raise _placed(draft, error) from None
    return nodes


def finish_links(drafts: Sequence[LinkDraft], types: Container[str], note: Note) -> list[Link]:
    links = []
    for draft, name in zip(tracked(drafts, "Checking links"), _link_ids(drafts, note), strict=True):
        assert draft.ends is not None and draft.length is not None
        start, end = draft.ends
        bends = draft.line if draft.line and len(draft.line) > 2 else None
        values: dict[str, Any] = draft.values | {"geometry": bends, "extra": draft.extra}
        try:
            links.append(Link(name, start.name, end.name, draft.length, **values))
            if unknown := [kind for kind in links[-1].types or () if kind not in types]:
                raise InputError(f"unknown {named('link type', unknown)}")
        except InputError as error:
            raise _placed(draft, error) from None
    pairs = {(k.start, k.end) if k.directed or k.start < k.end else (k.end, k.start) for k in links}
    if parallel := len(links) - len(pairs):
        note(f"kept {counted(parallel, 'parallel link')} between nodes that another link joins")
    return links


def _placed(draft: NodeDraft | LinkDraft, error: InputError) -> InputError:
    return draft.plan.layer.fault(draft.at, error) if draft.plan else error


def _link_ids(drafts: Sequence[LinkDraft], note: Note) -> Iterator[str]:
    """Each link's own id where it is the first to have it, and otherwise L1, L2, …"""
    counts = Counter((draft.plan, draft.name) for draft in drafts if draft.name)
    distinct = Counter(plan for plan, _ in counts)
    named_rows = Counter(draft.plan for draft in drafts if draft.name)
    # Where most ids repeat, the column is not an id at all.
    unfit = {plan for plan in distinct if 2 * distinct[plan] < named_rows[plan]}
    free = {name for plan, name in counts if plan not in unfit}
    fresh = fresh_ids("L", frozenset(free))
    names, renamed = [], Counter[Plan]()
    for draft in drafts:
        if draft.name in free and draft.plan not in unfit:
            free.remove(draft.name)
            names.append(draft.name)
            continue
        names.append(next(fresh))
        if draft.name and draft.plan:
            renamed[draft.plan] += 1
            draft.extra = draft.extra | {"id (imported)": draft.name}
    for plan, count in renamed.items():
        note(f"{plan.layer.title}: link ids are repeated, so {counted(count, 'link')} got a new id")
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
    onward = defaultdict(list)
    for link in network.links:
        if link.status != "forbidden":
            onward[link.start].append(link.end)
            if not link.directed:
                onward[link.end].append(link.start)
    reached = [node.id for node in network.sources]
    for name in reached:
        reached.extend(onward.pop(name, ()))
    seen = set(reached)
    return [node.id for node in network.nodes if node.demand and node.id not in seen]
