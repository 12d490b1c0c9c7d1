"""Finding how the tables of an import refer to each other, by the values in their columns."""

from collections.abc import Callable, Sequence

from netdesigner.formats.imports.columns.fields import meanings
from netdesigner.formats.imports.columns.header_detection import INDEX
from netdesigner.formats.imports.columns.keys import (
    Column,
    Table,
    found_in,
    is_id,
    key_of,
    names_nodes,
)
from netdesigner.formats.imports.columns.link_ends import settle_ends
from netdesigner.formats.imports.columns.mapping import (
    AREA_ROLES,
    ColumnMapping,
    Reference,
    fitting_columns,
)
from netdesigner.formats.imports.columns.vocabulary import mentions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named, quoted

_OF_NODES = ("nodes", "unknown")


def find_references(mappings: Sequence[ColumnMapping], remarks: Remarks) -> None:
    """Correct the mappings: link ends, link types, tables of coordinates and tables to join."""
    settled = ("matrix", "skip", *AREA_ROLES)
    undecided = [m for m in mappings if m.role not in settled and m.layer.rows]
    for mapping in undecided:
        if mapping.role == "unknown":
            mapping.columns = fitting_columns(mapping.layer, "nodes", mapping.chosen)
    tables = [Table(m) for m in undecided if m.table in _OF_NODES]
    for mapping in undecided:
        others = [t for t in tables if t.mapping is not mapping and t.mapping.table != "links"]
        settle_ends(mapping, others, remarks)
    known = {table.mapping: table for table in tables}
    tables = [known.get(m) or Table(m) for m in undecided if m.table in _OF_NODES]
    links = [mapping for mapping in undecided if mapping.role == "links"]
    _find_types(links, mappings)
    if not all(table.mapping.placed for table in tables):
        cells = (cell for m in links for end in ("from", "to") for cell in m.cells(end))
        _find_joins(tables, set(map(key_of, cells)) - {""}, remarks)


def _find_types(links: Sequence[ColumnMapping], mappings: Sequence[ColumnMapping]) -> None:
    """A column such as "type" limits a link's types if it has the ids of a catalogue."""
    ids = {key_of(cell) for m in mappings if m.role == "types" for cell in m.cells("id")}
    for mapping in links:
        if ids and "types" not in mapping.chosen:
            for header in (h for h in mapping.layer.headers if "types" in meanings("links", h)):
                if Column.of(mapping.layer, header).share(ids) > 0.5:
                    mapping.columns.setdefault("types", header)


def _find_joins(tables: Sequence[Table], ends: set[str], remarks: Remarks) -> None:
    """Each table without positions either adds to the nodes of others, or lists its own."""
    node_lists = [table for table in tables if table.mapping.placed]
    unplaced = [table for table in tables if not table.mapping.placed]
    for coordinates in list(node_lists):
        if users := [t for t in unplaced if _take_coordinates(t, coordinates, ends)]:
            node_lists = [t for t in node_lists if t is not coordinates] + users
            unplaced = [table for table in unplaced if table not in users]
    # The table of buses comes before the table of their loads.
    unplaced.sort(
        key=lambda t: (
            "demand" in t.mapping.columns, not names_nodes(t.layer.name), -len(t.layer.rows)
        )
    )  # fmt: skip
    for table in unplaced:
        if _links_call_it_by_name(table, node_lists, ends):
            _make_nodes(table.mapping)
        elif column := _referring(table, lambda c: found_in(c, node_lists), node_lists, remarks):
            _make_nodes(table.mapping, column)
            if targets := _targets(table, column, node_lists):
                table.mapping.joins = targets
                continue
        elif column := _referring(table, lambda c: c.values & ends, (), remarks):
            _make_nodes(table.mapping, column)
        node_lists.append(Table(table.mapping))  # afresh, as its id may have changed


def _links_call_it_by_name(table: Table, others: Sequence[Table], ends: set[str]) -> bool:
    """Whether links end at ids that only this table has, so that its rows are nodes."""
    own = Column.of(table.layer, table.mapping.columns.get("id", ""))
    named_by_text = not own.numeric and own.share(ends) > 0.5 and not found_in(own, others)
    return named_by_text or bool(table.prefixed(ends))


def _make_nodes(mapping: ColumnMapping, id_column: Column | None = None) -> None:
    if mapping.role == "unknown":
        mapping.role = "nodes"
    if id_column:
        mapping.columns = mapping.columns | {"id": id_column.header}


def _referring(
    table: Table,
    found: Callable[[Column], frozenset[str]],
    targets: Sequence[Table],
    remarks: Remarks,
) -> Column | None:
    """The column that refers to nodes. "bus" comes before text, and text before a row's own id."""
    mapping, ranks = table.mapping, {}
    own = mapping.columns.get("id")
    for header in table.headers if "id" not in mapping.chosen else filter(None, [own]):
        column = Column.of(table.layer, header)
        share, telling = column.share(found(column)), names_nodes(header, targets)
        if telling or header == own:
            enough = share > (0.5 if mapping.role == "unknown" and column.numeric else 0)
        elif mapping.role == "unknown" and targets and column.numeric:
            enough = False
        else:
            # A column with one value throughout, such as the feeding substation, names no rows.
            enough = share > 0.9 and 2 * len(column.values) > min(len(table.layer.rows), 3)
        if enough:
            text = not column.numeric
            ranks[column] = share > 0.5, telling, text, header == own, is_id(header), share
    best = max(ranks, key=lambda column: ranks[column], default=None)
    rivals = [c.header for c, rank in ranks.items() if c != best and c.header != INDEX and rank[0]]
    rivals += [
        h
        for h in table.headers
        if names_nodes(h) and h not in rivals and "id" not in mapping.chosen
    ]
    if best and rivals and best.numeric and not names_nodes(best.header, targets):
        remarks.warn(
            f"{quoted(best.header)} was taken to name its nodes, and not "
            f"{named('column', rivals)} (--column id=HEADER)",
            table.layer,
        )
    return best


def _targets(table: Table, column: Column, node_lists: Sequence[Table]) -> list[Reference]:
    """The tables that the column refers to, the likeliest first, as their ids may overlap."""
    gives = "supply" in table.mapping.columns or table.mapping.role == "sources"
    ranked = []
    for target in node_lists:
        key, found = target.match(column)
        if found:
            _make_nodes(target.mapping)
            rank = (
                target.is_named_in(f"{column.header} {table.layer.name}"),
                target.mapping.role == ("sources" if gives else "nodes"),
                len(found),
                # Beside buildings, the nodes of a street graph are its junctions.
                not target.layer.in_graph,
            )
            ranked.append((rank, found, Reference(column.header, target.mapping, key)))
    ranked.sort(key=lambda entry: entry[0], reverse=True)
    if len(ranked) > 1 and ranked[0][0] == ranked[1][0] and (both := ranked[0][1] & ranked[1][1]):
        one, other = (entry[2].target for entry in ranked[:2])
        if one.placed and other.placed and not _same_places(one, other):
            raise InputError(
                f"{table.layer.title}: {quoted(min(both))} in {quoted(column.header)} may be a "
                f"node of {one.layer.title} or of {other.layer.title}; name the column after the "
                f"one that it means, as in {quoted(one.layer.name + '_id')}"
            )
    return [entry[2] for entry in ranked]


def _same_places(one: ColumnMapping, other: ColumnMapping) -> bool:
    """Whether two tables place the same nodes, and so become one."""
    ours, theirs = (
        set(zip(m.cells("x"), m.cells("y"), m.layer.shapes, strict=True)) for m in (one, other)
    )
    return ours <= theirs or theirs <= ours


def _take_coordinates(table: Table, coordinates: Table, ends: set[str]) -> bool:
    """Whether the table's nodes have their positions in the other, which then lists no nodes."""
    mapping, source = table.mapping, coordinates.mapping
    bare = source.columns.keys() <= {"id", "x", "y", "geometry"} and source.layer.settings is None
    if not bare or source.layer.in_graph or "id" not in mapping.columns:
        return False
    own, *others = (Column.of(table.layer, header) for header in table.headers)
    for column in others:
        key, found = coordinates.match(column)
        # Links must call the nodes by their own ids, and not by those of the coordinates.
        better = own.share(ends) - column.share(ends)
        if column.share(found) > 0.5 and (
            better >= 0 if mentions(column.header, "position") else better > 0 and not own.numeric
        ):
            _make_nodes(mapping)
            mapping.positions = Reference(column.header, source, key)
            return True
    return False
