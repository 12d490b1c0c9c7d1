"""Merging the rows that describe one node. Loads add up, and nothing is overwritten."""

from collections import defaultdict
from collections.abc import Sequence

from netdesigner.formats.imports.assemble.raw_records import RawNode
from netdesigner.formats.imports.columns.keys import key_of
from netdesigner.formats.imports.columns.mapping import ColumnMapping, Reference
from netdesigner.formats.imports.layer import Layer, as_text
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.records import DEMAND_FROM

NodeLayers = Sequence[tuple[ColumnMapping, list[RawNode]]]

_SUMMED = ("energy", "customers", "load_classes")


def rows_by_key(reference: Reference, layers: NodeLayers) -> dict[str, list[RawNode]]:
    """The rows of the table that is referred to, by their value in its key column."""
    rows, target = defaultdict(list), reference.target
    for raw in dict(layers)[target]:
        rows[key_of(target.layer.rows[raw.at].get(reference.key))].append(raw)
    rows.pop("", None)
    return rows


def take_positions(layers: NodeLayers, remarks: Remarks) -> NodeLayers:
    """Place the nodes that refer to a table of coordinates, and leave that table out."""
    for mapping, records in layers:
        if not (reference := mapping.positions):
            continue
        spots, layer, other = rows_by_key(reference, layers), mapping.layer, reference.target.layer
        for raw, cell in zip(records, layer.column(reference.header), strict=True):
            if found := spots.get(key_of(cell)):
                if any(spot.position != found[0].position for spot in found[1:2]):
                    raise layer.fault(raw.at, f"{other.title} lists {quoted(as_text(cell))} twice")
                raw.position, raw.placed_by = found[0].position, reference.target
            elif cell is not None:
                raise layer.fault(raw.at, f"{other.title} has no {quoted(as_text(cell))}")
        remarks.note(f"its nodes were placed by {quoted(reference.header)} in {other.title}", layer)
    coordinates = {mapping.positions.target for mapping, _ in layers if mapping.positions}
    return [(mapping, records) for mapping, records in layers if mapping not in coordinates]


def merge_rows(nodes: Sequence[RawNode], remarks: Remarks) -> None:
    """Give each node the values of the rows that were joined to it."""
    # (layer, what happened, whether that needs a look) → the rows and nodes concerned
    events: dict[tuple[Layer, str, bool], list[tuple[int, str]]] = defaultdict(list)
    for node in nodes:
        loads: dict[ColumnMapping | None, RawNode] = {}
        _set_generation_apart(node, node)
        if node.demand:
            loads[node.mapping] = node
        tables = {node.mapping} if node.has_load else set()
        for row in node.joined:
            assert row.mapping is not None
            layer = row.mapping.layer
            _set_generation_apart(node, row)
            if row.demand and (node.values.pop("peak_from", None) or DEMAND_FROM in node.extra):
                node.values["demand"], loads = 0.0, {}  # A given peak replaces an estimate.
                node.extra = {key: cell for key, cell in node.extra.items() if key != DEMAND_FROM}
            is_further = row.has_load and row.mapping in tables
            tables |= {row.mapping} if row.has_load else set()
            if is_further and (event := _add_further_load(node, row)):
                events[layer, *event].append((row.at, node.name))
            earlier, had_revenue = node.demand, "revenue" in node.values
            for name, value in row.values.items():
                if name == "demand":
                    event = _add_demand(node, row, loads)
                elif is_further and name in _SUMMED:
                    event = None
                elif name == "revenue" and had_revenue and earlier and node.demand != earlier:
                    node.values[name] += value  # It goes with a load that was added.
                    event = None
                elif node.values.setdefault(name, value) != value:
                    event = f"its {name} differs from the earlier one, which was kept,", True
                else:
                    event = None
                if event:
                    events[layer, *event].append((row.at, node.name))
            added = earlier and node.demand != earlier and "revenue" in row.mapping.columns
            if added and had_revenue != ("revenue" in row.values):
                what = "only some loads have a revenue, yet all of them are optional"
                events[layer, what, True].append((row.at, node.name))
            for header, cell in row.extra.items():
                if node.extra.setdefault(header, cell) != cell:
                    node.extra[f"{header} ({layer.name} {layer.places[row.at]})"] = cell
    for (layer, what, doubtful), found in events.items():
        names = list(dict.fromkeys(name for _, name in found))
        say = remarks.warn if doubtful else remarks.note
        say(f"{what} at {named('node', names, 6)}", layer, found[0][0], names)


def _set_generation_apart(node: RawNode, row: RawNode) -> None:
    """A negative demand is generation. It is not netted, as it may be absent at the peak."""
    if row.demand and row.demand < 0:
        node.generation -= row.demand
        node.generates_in = node.generates_in or row
        row.values["demand"] = 0.0


def _add_further_load(node: RawNode, row: RawNode) -> tuple[str, bool] | None:
    """Add the energy and the customers of one more row of a table. Returns what is to be said."""
    ours, theirs = node.values, row.values
    is_whole = bool(node.demand) == bool(row.demand)
    if "customers" in ours or "customers" in theirs:
        ours["customers"] = (ours.get("customers") or 1) + (theirs.get("customers") or 1)
    if "load_classes" in theirs:
        ours["load_classes"] = " + ".join(
            filter(None, (v.get("load_classes") for v in (ours, theirs)))
        )
    if "energy" in theirs:
        ours["energy"] = ours.get("energy", 0.0) + theirs["energy"]
    if not is_whole:
        return "only some loads have a peak, and the others add none", True
    return None if row.demand else ("several loads were added up", bool(row.position))


def _add_demand(
    node: RawNode, row: RawNode, loads: dict[ColumnMapping | None, RawNode]
) -> tuple[str, bool] | None:
    """`loads` holds the latest row with a demand from each table. Returns what is to be said."""
    before, demand = node.demand or 0.0, row.demand or 0.0
    node.values["demand"] = before + demand
    if not demand:
        return None
    earlier, loads[row.mapping] = loads.get(row.mapping), row
    if earlier and row.mapping:
        cells = row.mapping.layer.rows
        if cells[earlier.at] == cells[row.at]:
            return "a row is repeated in full, and both loads were added up", True
        return "several loads were added up", bool(row.position)
    if not before:
        return None
    first = next(iter(loads))
    other = first.layer.title if first else "another table"
    if demand == before and row.position:
        node.values["demand"] = before
        return f"it repeats the position and demand in {other}, which counts once,", True
    same = "the equal one" if demand == before else "that"
    return f"its demand was added to {same} in {other}", True
