"""The values by which a table's rows can be referred to, and matching other columns with them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, NamedTuple

from netdesigner.formats.imports.columns.fields import NUMBER_FIELDS, meanings
from netdesigner.formats.imports.columns.header_detection import INDEX
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.columns.vocabulary import mentions, terms, words
from netdesigner.formats.imports.layer import Layer, Unreadable, as_text, loosely

MOST_COLUMNS = 40
SAMPLE = 500


def key_of(cell: Any) -> str:
    """A cell as it is compared with ids; "" if it can be none."""
    return "" if isinstance(cell, Unreadable | bool | list | dict) else loosely(as_text(cell))


def prefixes(layer: Layer) -> Iterator[str]:
    """What links may put before an id to name its table too, as in "forks-0"."""
    for stem in dict.fromkeys((layer.name, layer.name.removesuffix("s"))):
        yield from (stem + joint for joint in ("-", "_", " ", ""))


def is_id(header: str) -> bool:
    return header == INDEX or "id" in meanings("nodes", header) or "id" in words(header)


class Column(NamedTuple):
    """The distinct values in a sample of a column. Small numbers match ids by chance; text not."""

    header: str
    values: frozenset[str]
    numeric: bool

    @classmethod
    def of(cls, layer: Layer, header: str) -> "Column":
        rows = layer.rows[:: len(layer.rows) // SAMPLE + 1]
        values = frozenset(key_of(row.get(header)) for row in rows) - {""}
        return cls(header, values, all(map(looks_numeric, values)))

    def share(self, found: Iterable[str]) -> float:
        return len(self.values.intersection(found)) / max(1, len(self.values))


class Table:
    """A layer that may list nodes."""

    def __init__(self, mapping: ColumnMapping) -> None:
        self.mapping, self.layer = mapping, mapping.layer

    @cached_property
    def headers(self) -> list[str]:
        """The columns that may hold ids: those that fill no field of figures or shapes."""
        taken = (*NUMBER_FIELDS["nodes"], "geometry", "source")
        figures = {self.mapping.columns.get(name) for name in taken}
        own = [self.mapping.columns["id"]] if "id" in self.mapping.columns else []
        return [
            h for h in dict.fromkeys(own + self.layer.headers[:MOST_COLUMNS]) if h not in figures
        ]

    @cached_property
    def keys(self) -> dict[str, set[str]]:
        """The values of the id column, and of each other column that tells the rows apart."""
        keys = {}
        for header in self.headers:
            values = [value for value in map(key_of, self.layer.column(header)) if value]
            if header == self.mapping.columns.get("id") or len(set(values)) > 0.9 * len(values):
                keys[header] = set(values)
        return keys

    def match(self, column: Column) -> tuple[str, frozenset[str]]:
        """The key that has the most of the column's values, and those values."""
        fits = [
            (header, column.values & values)
            for header, values in self.keys.items()
            if not column.numeric or header == column.header or is_id(header)
        ]
        return max(
            fits, key=lambda fit: (len(fit[1]), fit[0] == column.header), default=("", frozenset())
        )

    def prefixed(self, names: Iterable[str]) -> set[str]:
        """The names that are one of the table's ids with its name before it."""
        starts = [prefix.casefold() for prefix in prefixes(self.layer)]
        return {
            name
            for name in names
            for start in starts
            if name.startswith(start) and any(name[len(start) :] in k for k in self.keys.values())
        }

    def is_named_in(self, text: str) -> bool:
        """Whether a header such as "coordID" or "house" names this table."""
        ours, theirs = (
            [word for word in words(each) if len(word) > 2] for each in (self.layer.name, text)
        )
        return any(a.startswith(b) or b.startswith(a) for a in ours for b in theirs)


def found_in(column: Column, tables: Sequence[Table]) -> frozenset[str]:
    """The column's values that some table has as ids."""
    found = frozenset[str]().union(*(table.match(column)[1] for table in tables))
    return found.union(*(table.prefixed(column.values - found) for table in tables))


def names_nodes(header: str, tables: Sequence[Table] = ()) -> bool:
    """Whether the header says that it refers to nodes, as "bus" does."""
    if mentions(header, "node"):
        return True
    plain = terms("words", "label").keys() >= {*words(header)}
    return not plain and any(table.is_named_in(header) for table in tables)
