"""Knowing the two columns of link ends by their values, whatever their headers say."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, groupby, islice
from statistics import median

from netdesigner.formats.imports.columns.fields import guess_columns
from netdesigner.formats.imports.columns.header_detection import INDEX
from netdesigner.formats.imports.columns.keys import (
    MOST_COLUMNS,
    SAMPLE,
    Column,
    Table,
    found_in,
    key_of,
    names_nodes,
)
from netdesigner.formats.imports.columns.mapping import ColumnMapping, fitting_columns
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted
from netdesigner.model.geo.geometry import Point

_ENDS = ("from", "to")


def settle_ends(mapping: ColumnMapping, tables: Sequence[Table], remarks: Remarks) -> None:
    """Confirm, replace or drop the guess from the headers. `tables` are those of nodes."""
    layer, chosen = mapping.layer, mapping.chosen
    if (mapping.table == "nodes" and mapping.placed) or layer.role in ("nodes", "types"):
        return
    if chosen.get("role", "links") != "links" or "from" in chosen or "to" in chosen:
        return
    named = [Column.of(layer, mapping.columns[end]) for end in _ENDS if end in mapping.columns]
    if named and not mapping.drawn and not tables:
        return
    shares = [column.share(found_in(column, tables)) for column in named]
    if shares and (min(shares) > 0.9 if mapping.drawn else all(shares)):
        return
    pair = _pair_of_ends(mapping, tables)
    if pair and not (pair[0].numeric and any(shares)):
        mapping.role = "links"
        ends = dict(zip(_ENDS, (column.header for column in pair), strict=True))
        mapping.columns = fitting_columns(layer, "links", {**chosen, **ends})
        say = remarks.warn if pair[0].numeric else remarks.note
        say(f"{_both(pair)} hold ids of nodes, so they were read as the ends of links", layer)
    elif named and mapping.drawn and not _agree_with_lines(mapping, named, ()):
        mapping.columns = {f: h for f, h in mapping.columns.items() if f not in _ENDS}
        remarks.warn(f"{_both(named)} name no nodes, so its lines join where they meet", layer)
    elif named and not (mapping.drawn or any(shares) or "role" in chosen) and _lists_loads(mapping):
        mapping.role, mapping.columns = "nodes", fitting_columns(layer, "nodes", chosen)
        remarks.warn(f"{_both(named)} name no nodes, so its rows are not links", layer)


def _both(pair: Sequence[Column]) -> str:
    return " and ".join(quoted(column.header) for column in pair)


def _lists_loads(mapping: ColumnMapping) -> bool:
    nodes, links = (fitting_columns(mapping.layer, table, {}) for table in ("nodes", "links"))
    return "demand" in nodes and "length" not in links


def _pair_of_ends(mapping: ColumnMapping, tables: Sequence[Table]) -> Sequence[Column]:
    layer = mapping.layer
    if not tables or (_lists_loads(mapping) and not mapping.drawn):
        return ()
    known = guess_columns("links", layer.headers, mapping.chosen)
    taken = {INDEX, *(header for name, header in known.items() if name not in _ENDS)}
    columns = [Column.of(layer, h) for h in layer.headers[:MOST_COLUMNS] if h not in taken]
    referring = [column for column in columns if column.share(found_in(column, tables)) >= 0.9]
    referring.sort(key=lambda column: (column.numeric, not names_nodes(column.header, tables)))
    for pair in combinations(referring[:6], 2):
        ends = [[key_of(row.get(c.header)) for c in pair] for row in layer.rows[:SAMPLE]]
        if sum(bool(a and b and a != b) for a, b in ends) < 0.9 * len(ends):
            continue
        if not any(column.numeric for column in pair):
            return pair
        # Numbers such as floors or lanes match ids by chance, but only a few of them.
        distinct = len(pair[0].values | pair[1].values)
        spread = 2 * distinct > min(len(ends), max(len(table.layer.rows) for table in tables))
        alike = names_nodes(pair[0].header) == names_nodes(pair[1].header)
        if spread and (
            _agree_with_lines(mapping, pair, tables)
            if mapping.drawn
            else alike or "length" in known
        ):
            return pair
    return ()


def _agree_with_lines(
    mapping: ColumnMapping, pair: Sequence[Column], tables: Sequence[Table]
) -> bool:
    """Whether each name stays in one place, and lines that touch have a name in common.

    Where one of `tables` has a point of that name, that is the place.
    """
    links = list(islice(_named_tips(mapping, pair), SAMPLE))
    reach = median([math.dist(*tips) for _, tips in links] or [0]) / 10
    spots: dict[str, Sequence[Point]] = {}
    for table in (table for table in tables if table.layer.crs == mapping.layer.crs):
        ids = map(key_of, table.layer.column(table.match(pair[0])[0]))
        spots |= {name: at for name, at in zip(ids, table.layer.shapes, strict=True) if at}
    names_at: dict[Point, set[str]] = {}
    misfits = 0
    for names, tips in links:
        fits = "" not in names and all(names & names_at.setdefault(tip, names) for tip in tips)
        for name in names:
            near = [s for s in spots.get(name, tips) if min(math.dist(s, t) for t in tips) <= reach]
            fits, spots[name] = fits and bool(near), near or tips
        misfits += not fits
    return misfits <= 0.1 * len(links)


def _named_tips(
    mapping: ColumnMapping, pair: Sequence[Column]
) -> Iterator[tuple[set[str], tuple[Point, Point]]]:
    """For each feature with a line, the names of its ends, and its first and last point."""
    layer = mapping.layer
    with suppress(InputError):  # A bad shape is refused later, with its row.
        rows = zip(layer.places, layer.rows, mapping.shapes(), strict=True)
        for _, feature in groupby(rows, lambda row: row[0]):
            if parts := [(row, line) for _, row, line in feature if line]:
                names = {key_of(parts[0][0].get(column.header)) for column in pair}
                yield names, (parts[0][1][0], parts[-1][1][-1])
