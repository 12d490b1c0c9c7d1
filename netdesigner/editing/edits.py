"""Edits, each a function from one network to the next. Untouched records are shared."""

import math
from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import fields, replace
from itertools import accumulate, chain, pairwise
from operator import attrgetter
from typing import Any

import numpy as np

from netdesigner.editing.candidates import fresh_ids
from netdesigner.editing.obstacles import course_of
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import with_valid_columns, with_values
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.demand.peaks import joined_peaks, with_derived_peaks
from netdesigner.model.geo.geometry import Point, coordinate_system, distance, is_geographic
from netdesigner.model.geo.ground import SERVICE_LINK
from netdesigner.model.network import Network
from netdesigner.model.records import (
    DEMAND_FROM,
    FROM_CLASSES,
    FROM_ENERGY,
    ROUGH_ESTIMATES,
    Link,
    Node,
    Units,
)

# Item id → field name → new value.
Changes = Mapping[str, Mapping[str, Any]]

NOUNS = {"nodes": "node", "links": "link", "link_types": "link type"}
_INDEXES = {"nodes": "node_index", "links": "link_index"}
# Lengths this close are the same, so that moving both ends together makes no design stale.
_SAME = 1e-10
# What a node loses when it becomes a source, and when it stops being one.
WITHOUT_LOAD: dict[str, Any] = {
    "demand": 0.0, "revenue": None, "energy": None, "peak_from": None, "load_classes": "",
    "customers": 1, "coincidence": None,
}  # fmt: skip
_AS_SOURCE = WITHOUT_LOAD | {"tan_phi": None}
_AS_NO_SOURCE: dict[str, Any] = {
    "supply": None, "opening_cost": 0.0, "supply_cost": 0.0, "voltage_pu": None, "candidate": False,
}  # fmt: skip


def unvalidated(network: Network, *, new_ids: Collection[str] = (), **parts: Any) -> Network:
    """Like `replace`, for an edit that cannot repeat an id or leave a link without its node.

    Checking every link again, and indexing it, would be most of the time of a small edit.
    `new_ids` names the parts, of "nodes" and "links", in which an id comes, goes or moves.
    """
    edited = object.__new__(Network)
    kept = [field.name for field in fields(Network)]
    kept += [index for part, index in _INDEXES.items() if part not in new_ids]
    kept += ["buildings"] * ("links" not in parts)
    known = vars(network)
    vars(edited).update({name: known[name] for name in kept if name in known})
    vars(edited).update({name: tuple(records) for name, records in parts.items()})
    return edited


def new_node_id(network: Network) -> str:
    return next(fresh_ids("", network.node_index, len(network.nodes) + 1))


def new_link_id(network: Network) -> str:
    return next(fresh_ids("L", network.link_index, len(network.links) + 1))


def add_node(network: Network, at: Point, *, junction: bool = False) -> Network:
    """Add the source if there is none yet, and otherwise a node with a demand of 1."""
    source = not junction and not network.sources
    node = Node(new_node_id(network), *at, source=source, demand=float(not source and not junction))
    return replace(network, nodes=(*network.nodes, node))


def add_link(network: Network, start: str, end: str) -> Network:
    link = Link(new_link_id(network), start, end, 0, length_rule="straight")
    return replace(network, links=(*network.links, measured(network, link)))


def course(network: Network, link: Link) -> list[Point]:
    """The points that the link runs through, from its start to its end."""
    for name in (link.start, link.end):
        if name not in network.node_index:
            raise InputError(f"there is no node {quoted(name)}")
        if network.node(name).position is None:
            raise InputError(f"its length cannot be measured: node {quoted(name)} has no position")
    return list(course_of(network, link))


def measured(network: Network, link: Link) -> Link:
    """The link with the length that its rule gives; a link without a rule keeps its length."""
    if link.length_rule is None:
        return link
    legs = pairwise(course(network, link))
    length = network.map_factor * sum(
        distance(a, b, network.crs, link.length_rule) for a, b in legs
    )
    same = math.isclose(length, link.length, rel_tol=_SAME)
    return link if same else replace(link, length=length)


def remove(network: Network, nodes: Collection[str] = (), links: Collection[str] = ()) -> Network:
    """Remove those links, and those nodes with every link that touches them."""
    return unvalidated(
        network,
        new_ids=("nodes", "links"),
        nodes=[node for node in network.nodes if node.id not in nodes],
        links=[
            link
            for link in network.links
            if link.id not in links and link.start not in nodes and link.end not in nodes
        ],
    )


def remove_types(network: Network, names: Collection[str]) -> Network:
    kept = [link_type for link_type in network.link_types if link_type.id not in names]
    links = [
        link
        if link.types is None
        else replace(link, types=tuple(t for t in link.types if t not in names) if kept else None)
        for link in network.links
    ]
    if lying := [link.id for link in links if link.built_type in names]:
        raise InputError(f"that is the built type of {named('link', lying)}; change those first")
    return replace(network, link_types=kept, links=links)


def make_optional(network: Network, names: Iterable[str], rate: float) -> Network:
    """Give those of these nodes that have demand a revenue of `rate` for each unit of it."""
    rate = validators.number(rate, "the revenue for a unit of demand")
    customers = (node for node in map(network.node, names) if node.demand)
    return change(network, "nodes", {n.id: {"revenue": rate * n.demand} for n in customers})


def shift(network: Network, names: Collection[str], by: Point) -> Network:
    """Move these nodes together. Each of them has a position."""
    rows = [at for at, node in enumerate(network.nodes) if node.id in names]
    nodes = list(network.nodes)
    chosen = [nodes[at] for at in rows]
    places = np.array([[n.x for n in chosen], [n.y for n in chosen]], float) + np.c_[list(by)]
    reach = validators.coordinate(np.abs(places).max(initial=1e-200), "a position")
    # Rounding drops the binary dust of the sum, so 0.1 + 0.2 is saved as 0.3.
    xs, ys = (places.round(13 - math.floor(math.log10(reach))) + 0.0).tolist()
    for at, node in zip(rows, with_valid_columns(chosen, {"x": xs, "y": ys}), strict=True):
        nodes[at] = node
    placed = unvalidated(network, nodes=nodes)
    rigid = not is_geographic(network.crs)  # On the Earth, a length changes with the latitude.
    links = network.links
    ends = np.full(len(links), 2) if len(rows) == len(nodes) else _ends_among(network, names)
    bent = np.fromiter(map(bool, map(attrgetter("geometry"), links)), bool, len(links))
    followed = {
        at: _followed(links[at], placed, links[at], network)
        for at in np.flatnonzero((ends == 1) | ((ends == 2) & (bent | (not rigid)))).tolist()
        if links[at].geometry or links[at].length_rule
    }
    return _with_links(placed, followed)


def _ends_among(network: Network, names: Collection[str]) -> np.ndarray:
    """For each link, how many of its ends are among these nodes."""
    starts, ends = (
        np.fromiter(map(names.__contains__, map(attrgetter(side), network.links)), np.intp)
        for side in ("start", "end")
    )
    return starts + ends


def _with_links(network: Network, changed: Mapping[int, Link]) -> Network:
    """With other links in these rows. Links that all stay are shared, which is quick to see."""
    if not changed:
        return network
    links = list(network.links)
    for at, link in changed.items():
        links[at] = link
    return unvalidated(network, links=links)


def change(network: Network, table: str, changes: Changes) -> Network:
    """Set fields of "nodes", "links" or "link_types", and whatever follows from them."""
    records = list(getattr(network, table))
    indexes = {"nodes": network.node_index, "links": network.link_index}
    index = indexes.get(table) or {record.id: at for at, record in enumerate(records)}
    for name, values in changes.items():
        try:
            records[index[name]] = changed_record(network, records[index[name]], values)
        except InputError as error:
            raise InputError(f"{NOUNS[table]} {quoted(name)}: {error}") from None
    renamed = {old: new["id"] for old, new in changes.items() if new.get("id", old) != old}
    for name, count in Counter(renamed.values()).items():
        if count > 1 or (name in index and name not in renamed):
            raise InputError(f"another {NOUNS[table]} is already called {quoted(name)}")
    if table == "nodes":
        rows = [index[name] for name in changes]
        peaks, derived = with_derived_peaks(network, [records[at] for at in rows])
        for at, node in zip(rows, derived, strict=True):
            records[at] = node
        edited = _with_nodes(network, records, renamed, rows)
        if peaks is not network.peaks:
            edited = replace(edited, peaks=peaks)
        turned = (records[index[name]] for name, values in changes.items() if "source" in values)
        return _with_service_directions(edited, {node.id: node.source for node in turned})
    if table == "links":
        if renamed or any(values.keys() & {"types", "built_type"} for values in changes.values()):
            return replace(network, links=records)
        return unvalidated(network, links=records)
    links = [
        replace(
            link,
            types=link.types and tuple(renamed.get(t, t) for t in link.types),
            built_type=renamed.get(link.built_type or "", link.built_type),
        )
        if link.named_types
        else link
        for link in network.links
    ]
    return replace(network, link_types=records, links=links)


def changed_record(network: Network, record: Any, values: Mapping[str, Any]) -> Any:
    if isinstance(record, Node) and "source" in values:
        values = (_AS_SOURCE if values["source"] else _AS_NO_SOURCE) | dict(values)
    if isinstance(record, Node) and values.get("opening_cost") and not record.opening_cost:
        values = {"candidate": True} | dict(
            values
        )  # It may stay shut, and must then block nothing.
    if isinstance(record, Node) and not WITHOUT_LOAD.keys().isdisjoint(values):
        values = _with_origin(record, values)
    if not isinstance(record, Link):
        return with_values(record, values)
    # A typed length stays as typed, and an emptied one follows the ends again.
    values = dict(values)
    if values.get("built_type") and record.status == "optional":
        values.setdefault("status", "existing")
    elif values.get("status") == "optional":
        values.setdefault("built_type", None)
    if "length" in values and values["length"] is None:
        del values["length"]
        values["length_rule"] = values.get("length_rule") or record.length_rule or "straight"
    elif values.get("length", record.length) != record.length:
        rule = values.get("length_rule")
        fitted = rule and measured(network, replace(record, **values)).length == values["length"]
        values["length_rule"] = rule if fitted else None
    elif "length" in values:
        values.setdefault("length_rule", None)
    if (values.get("start", record.start), values.get("end", record.end)) != _ends(record):
        values.setdefault("geometry", None)
    link = with_values(record, values)
    for name in _ends(link):
        if name not in network.node_index:
            raise InputError(f"there is no node {quoted(name)}")
    shaping = values.keys() & {"start", "end", "geometry", "length_rule"}
    return measured(network, link) if shaping else link


def _with_origin(node: Node, values: Mapping[str, Any]) -> Mapping[str, Any]:
    """Add what these new values mean for where the node's peak is from.

    A typed peak is given. New classes take over the peak, and so does new energy where the node
    has no peak or only an import's estimate. In a pasted row, only what differs counts as typed.
    """
    new = {name for name, value in values.items() if value != getattr(node, name)}
    is_rough = node.extra.get(DEMAND_FROM) in ROUGH_ESTIMATES
    origin: str | None
    if "peak_from" in new:
        origin = values["peak_from"]
    elif "demand" in new or values.keys() == {"demand"}:
        origin = None
    elif values.get("load_classes") and ("load_classes" in new or len(values) == 1):
        origin = FROM_CLASSES
    elif "energy" in new and values["energy"] and (not node.demand or is_rough):
        origin = None if values.get("source", node.source) else FROM_ENERGY
    else:
        return values
    extra = {key: value for key, value in node.extra.items() if key != DEMAND_FROM}
    if new == {"peak_from"} and origin is None and "demand" not in values:
        extra[DEMAND_FROM] = f"{node.peak_from}, then fixed"  # It is an estimate all the same.
    added = {"peak_from": origin, "derived": None, "extra": extra}
    if node.peak_from == FROM_CLASSES and origin == FROM_ENERGY:
        added["coincidence"] = None
    return {**values, **added}


def _ends(link: Link) -> tuple[str, str]:
    return link.start, link.end


def _with_nodes(
    network: Network, nodes: Sequence[Node], renamed: Mapping[str, str], touched: Iterable[int]
) -> Network:
    old = network.nodes
    moved = {nodes[at].id for at in touched if nodes[at].x != old[at].x or nodes[at].y != old[at].y}
    placed = unvalidated(network, new_ids=["nodes"] if renamed else [], nodes=nodes)
    if not (affected := moved | renamed.keys()):
        return placed
    changed = {}
    for at in np.flatnonzero(_ends_among(network, affected)).tolist():
        link = before = network.links[at]
        if link.start in renamed or link.end in renamed:
            start, end = (renamed.get(name, name) for name in _ends(link))
            link = replace(link, start=start, end=end)
        if link.start in moved or link.end in moved:
            link = _followed(link, placed, before, network)
        changed[at] = link
    return _with_links(placed, changed)


def _with_service_directions(network: Network, is_source: Mapping[str, bool]) -> Network:
    """A building's service links lead only into it, unless it is a source and must feed them."""
    if not is_source:
        return network
    turned = {
        at: replace(link, directed=not is_source[link.end])
        for at, link in enumerate(network.links)
        if link.end in is_source and SERVICE_LINK in link.extra
    }
    return _with_links(network, turned)


def _followed(link: Link, network: Network, old: Link, before: Network) -> Link:
    """The link after an end has moved. Its bends move too if both ends moved alike."""
    start, end = (network.node(name).position for name in _ends(link))
    if start is None or end is None:
        return replace(link, length_rule=None)
    if link.geometry and all(before.node(name).position for name in _ends(old)):
        first, *bends, last = course(before, old)
        shift = complex(*start) - complex(*first)
        if abs(complex(*end) - complex(*last) - shift) > 1e-6 * abs(shift):
            shift = 0
        line = (start, *((x + shift.real, y + shift.imag) for x, y in bends), end)
        link = replace(link, geometry=line)
    return measured(network, link)


def with_crs(network: Network, crs: str | None) -> Network:
    """Say what the coordinates mean. They are not converted, but measured lengths follow."""
    if crs is not None:
        coordinate_system(crs)
    network = replace(network, crs=crs)
    return replace(network, links=[measured(network, link) for link in network.links])


def reverse(network: Network, names: Iterable[str]) -> Network:
    changes = {
        link.id: {
            "start": link.end,
            "end": link.start,
            "geometry": link.geometry and link.geometry[::-1],
        }
        for link in map(network.link, names)
    }
    return change(network, "links", changes)


def split(network: Network, name: str, near: Point) -> Network:
    """Cut a link by a new junction at its point nearest to `near`. The lengths add up as before."""
    link = network.link(name)
    line = course(network, link)
    legs = [(complex(*a), complex(*b) - complex(*a)) for a, b in pairwise(line)]
    target = complex(*near)
    shares = [min(1, max(0, ((target - a) / step).real)) if step else 0.5 for a, step in legs]
    feet = [a + step * share for (a, step), share in zip(legs, shares, strict=True)]
    at = min(range(len(legs)), key=lambda leg: abs(feet[leg] - target))
    cut = (feet[at].real, feet[at].imag)
    run = [0.0, *accumulate(distance(a, b, network.crs) for a, b in pairwise(line))]
    share = (run[at] + shares[at] * (run[at + 1] - run[at])) / run[-1] if run[-1] else 0.5
    junction = Node(new_node_id(network), *cut)
    first = replace(
        link,
        end=junction.id,
        length=link.length * share,
        geometry=(*line[: at + 1], cut) if at else None,
    )
    second = replace(
        link,
        id=new_link_id(network),
        start=junction.id,
        length=max(0.0, link.length - first.length),
        geometry=(cut, *line[at + 1 :]) if at < len(legs) - 1 else None,
    )
    links = [first if other is link else other for other in network.links]
    return replace(network, nodes=(*network.nodes, junction), links=(*links, second))


def extract(network: Network, nodes: Collection[str], links: Collection[str]) -> Network:
    """Those links with their ends, and those nodes with the links among them."""
    kept = [
        link
        for link in network.links
        if link.id in links or (link.start in nodes and link.end in nodes)
    ]
    names = {*nodes, *chain.from_iterable(map(_ends, kept))}
    types = {name for link in kept for name in link.named_types}
    copied = [node for node in network.nodes if node.id in names]
    derives = any(node.peak_from for node in copied)
    return Network(
        copied,
        kept,
        peaks=network.peaks if derives else None,
        diversity=network.diversity if derives else None,
        units=network.units if derives else Units(),
        link_types=[link_type for link_type in network.link_types if link_type.id in types],
        crs=network.crs,
    )


def insert(network: Network, part: Network, shift: Point = (0, 0)) -> Network:
    """Append a copy of `part`, moved by `shift`. Only ids that are taken change."""
    node_ids = _free_ids(part.node_index, network.node_index, "")
    link_ids = _free_ids(part.link_index, network.link_index, "L")
    dx, dy = shift
    nodes = [
        replace(node, id=node_ids[node.id])
        if node.x is None or node.y is None
        else replace(node, id=node_ids[node.id], x=node.x + dx, y=node.y + dy)
        for node in part.nodes
    ]
    links = [
        replace(
            link,
            id=link_ids[link.id],
            start=node_ids[link.start],
            end=node_ids[link.end],
            geometry=link.geometry and tuple((x + dx, y + dy) for x, y in link.geometry),
        )
        for link in part.links
    ]
    link_types = [
        link_type for link_type in part.link_types if link_type.id not in network.type_by_id
    ]
    return replace(
        network,
        nodes=(*network.nodes, *nodes),
        links=(*network.links, *links),
        link_types=(*network.link_types, *link_types),
        peaks=joined_peaks(network.peaks, part.peaks),
    )


def _free_ids(wanted: Collection[str], taken: Collection[str], prefix: str) -> dict[str, str]:
    """Serial ids go on counting, and a name such as "school" becomes "school 2"."""
    used = {*taken, *wanted}
    serial = fresh_ids(prefix, used, len(taken) + 1)
    chosen = {}
    for name in wanted:
        if name not in taken:
            chosen[name] = name
        elif name.removeprefix(prefix).isdigit():
            chosen[name] = next(serial)
        else:
            stem, _, last = name.rpartition(" ")
            chosen[name] = next(fresh_ids(f"{stem if last.isdigit() else name} ", used, 2))
        used.add(chosen[name])
    return chosen
