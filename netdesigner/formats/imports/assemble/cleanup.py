"""Clean-up: dropping loops, settling directions and capacities, and checking each record."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from typing import Any

from netdesigner.editing.as_built import BUILT_TYPE_READ
from netdesigner.editing.candidates import fresh_ids
from netdesigner.editing.street_gaps import street_gaps
from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode, RawType
from netdesigner.formats.imports.columns.classes import class_of, value_for
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.layer import as_text
from netdesigner.formats.imports.remarks import Remark, Remarks
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.reach import reachable
from netdesigner.model.base.units import METRES
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.geo.crs import map_unit
from netdesigner.model.geo.ground import SERVICE_LINK
from netdesigner.model.network import Network
from netdesigner.model.records import Link, LinkType, Node

_MOST_GAPS = 10
# A wider snap would join streets that do not meet.
_WIDEST_SNAP_METRES = 20


def without_loops(
    links: list[RawLink], base: Sequence[ColumnMapping], remarks: Remarks
) -> list[RawLink]:
    loops = {
        k: k.ends[0] for k in links if k.ends and k.ends[0] is k.ends[1] and k.mapping not in base
    }
    if loops:
        names = list(dict.fromkeys(node.name for node in loops.values()))
        remarks.warn(
            f"dropped {counted(len(loops), 'loop')} from a node to itself, "
            f"at {named('node', names, 6)}",
            nodes=names,
        )
    return [link for link in links if link not in loops]


def two_way(
    links: list[RawLink], every: bool, base: Sequence[ColumnMapping], remarks: Remarks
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
        remarks.note(
            f"{counted(len(merged), 'pair')} of equal, opposite links became one two-way link each"
        )
    links = [link for link in links if link not in merged]
    ours = (link for link in links if link.mapping not in base and SERVICE_LINK not in link.extra)
    one_way = [link for link in ours if link.values.get("directed")]
    if every:
        for link in one_way:
            link.values["directed"] = False
    elif one_way:
        remarks.warn(
            f"{counted(len(one_way), 'link')} can be used one way only (--two-way frees them)"
        )
    return links


def let_sources_feed(links: Sequence[RawLink]) -> None:
    """A service link leads only into its building, unless that is a source."""
    for link in links:
        if SERVICE_LINK in link.extra and link.ends and link.ends[1].role == "source":
            link.values["directed"] = False


def settle_capacities(links: Sequence[RawLink], remarks: Remarks) -> None:
    """Beside a status column, 0 is how tables say that a link yet to be built has no size."""
    found: dict[tuple[ColumnMapping, bool], list[RawLink]] = defaultdict(list)
    for link in links:
        if (
            link.values.get("capacity") == 0
            and link.mapping
            and link.mapping.layer.settings is None
        ):
            unsized = "status" in link.mapping.columns and link.values.get("status") != "existing"
            found[link.mapping, unsized].append(link)
            if unsized:
                link.values = link.values | {"capacity": None}
    for (mapping, unsized), zeros in found.items():
        effect = "was read as no limit" if unsized else "lets nothing pass; empty it for no limit"
        links_named = counted(len(zeros), "new link" if unsized else "link")
        remarks.warn(f"the capacity 0 of {links_named} {effect}", mapping.layer, zeros[0].at)


def apply_cost_factors(links: Sequence[RawLink], factors: Mapping[str, float]) -> None:
    """Give each line the factor of its class, unless it has its own."""
    for link in links if factors else ():
        if link.mapping and link.mapping.layer.classes:
            factor = value_for(class_of(link.mapping.layer.rows[link.at]), factors)
            if factor is not None:
                link.values.setdefault("cost_factor", factor)


def valid_types(
    native: Sequence[LinkType],
    layers: Sequence[tuple[ColumnMapping, Sequence[RawType]]],
    remarks: Remarks,
) -> list[LinkType]:
    types = {link_type.id: link_type for link_type in native}
    for mapping, records in layers:
        for raw, name in zip(records, mapping.cells("id"), strict=True):
            try:
                link_type = LinkType(as_text(name), extra=raw.extra, **raw.values)
            except InputError as error:
                raise mapping.layer.fault(raw.at, error) from None
            if types.setdefault(link_type.id, link_type) != link_type:
                twin = quoted(link_type.id)
                text = f"the link type {twin} is given again, and the first one is kept"
                remarks.warn(text, mapping.layer, raw.at)
    return list(types.values())


def valid_nodes(records: Sequence[RawNode]) -> list[Node]:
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


def valid_links(records: Sequence[RawLink], types: Container[str], remarks: Remarks) -> list[Link]:
    links = []
    for raw, name in zip(
        tracked(records, "Checking links"), _link_ids(records, remarks), strict=True
    ):
        assert raw.ends is not None and raw.length is not None
        start, end = raw.ends
        bends = raw.line if raw.line and len(raw.line) > 2 else None
        values: dict[str, Any] = raw.values | {"geometry": bends, "extra": raw.extra}
        if (read := values.get("built_type")) is not None and read not in types:
            values |= {"built_type": None, "extra": raw.extra | {BUILT_TYPE_READ: read}}
        try:
            links.append(Link(name, start.name, end.name, raw.length, **values))
            if unknown := [
                link_type for link_type in links[-1].types or () if link_type not in types
            ]:
                raise InputError(f"unknown {named('link type', unknown)}")
        except InputError as error:
            raise _with_place(raw, error) from None
    pairs = {(k.start, k.end) if k.directed or k.start < k.end else (k.end, k.start) for k in links}
    if parallel := len(links) - len(pairs):
        remarks.note(
            f"kept {counted(parallel, 'parallel link')} between nodes that another link joins"
        )
    return links


def _with_place(raw: RawNode | RawLink, error: InputError) -> InputError:
    return raw.mapping.layer.fault(raw.at, error) if raw.mapping else error


def _link_ids(records: Sequence[RawLink], remarks: Remarks) -> Iterator[str]:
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
        remarks.note(
            f"link ids are repeated, so {counted(count, 'link')} got a new id", mapping.layer
        )
    return iter(names)


def name_street_gaps(network: Network, remarks: Remarks) -> None:
    found = street_gaps(network)
    for gap in found[:_MOST_GAPS]:
        snap = figure(1.06 * gap.size, 2)  # Rounding takes off 5% at most.
        small = gap.size * METRES.get(map_unit(network.crs), 1.0) <= _WIDEST_SNAP_METRES
        how = f"snapping within {snap} closes it (--snap {snap})" if small else "add a line there"
        ends = network.link(gap.near.link), network.link(gap.far.link)
        remarks.warn(
            f"{gap.sentence(network)}; {how}", nodes=(n for k in ends for n in (k.start, k.end))
        )
    if len(found) > _MOST_GAPS:
        remarks.warn(f"the window's Problems list has {len(found) - _MOST_GAPS:,} more such gaps")


def gaps(network: Network) -> tuple[Remark, ...]:
    """What the network still lacks before it is worth solving."""
    lacks = Remarks()
    if not network.sources:
        lacks.warn("no node is a source yet; choose one (--source ID)")
    if not network.total_demand:
        by_area = ", or a rate for floor area (--demand-per-area)" * bool(network.site.footprints)
        lacks.warn(
            f"no node has demand yet; choose a column or a default (--default-demand){by_area}"
        )
    if not network.links:
        lacks.warn("there are no links yet; choose a rule for candidates (--candidates)")
    elif network.sources and (cut_off := _cut_off(network)):
        lacks.warn(f"no source reaches the demand at {named('node', cut_off, 6)}", nodes=cut_off)
    return lacks.all()


def _cut_off(network: Network) -> list[str]:
    usable = ((k.start, k.end, k.directed) for k in network.links if k.status != "forbidden")
    seen = reachable((node.id for node in network.sources), usable)
    return [
        node.id for node in network.nodes if (node.demand or node.required) and node.id not in seen
    ]
