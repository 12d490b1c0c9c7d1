"""What every reader returns: tables of raw values, with a shape for each row where there is one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from netdesigner.formats.spreadsheets import FORMULA_START
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS, MAX_NODES
from netdesigner.model.base.versions import V1, V2, Version
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.site import Area, Site
from netdesigner.model.serialization import version_of

Row = dict[str, Any]

# The system of GeoJSON that names none. RFC 7946 has only this one, but not all files obey.
ASSUMED_DEGREES = "OGC:CRS84?"
WHOLE_NUMBER = re.compile(r"(-?\d+)[.,]0")


class Unreadable(NamedTuple):
    """A cell without a usable value. It is an error only if its column is used."""

    cause: str


@dataclass(eq=False)
class Layer:
    """A table, a sheet, a map layer, or the nodes or edges of a graph.

    Rows leave out their empty cells. `places` says where each row is in the file, and a shape is
    a single point or the points of a line.
    """

    file: str
    name: str
    part: str = ""
    noun: str = "row"
    folder: str = ""
    is_sheet: bool = False
    # A hidden sheet or a frozen layer is left out unless the user asks for it.
    hidden: bool = False
    rows: list[Row] = field(default_factory=list)
    places: list[Any] = field(default_factory=list)
    shapes: list[Line | None] = field(default_factory=list)
    # The outlines of the rows that are areas, by their index.
    areas: dict[int, Area] = field(default_factory=dict)
    # The classes of feature that the file had, and the footprints of the buildings left out.
    classes: Sequence[Any] = ()
    backdrop: Sequence[Area] = ()
    declared_headers: Sequence[str] = ()
    # Set where the format says so: "nodes", "links", "types", "matrix", "obstacles" or "skip".
    role: str | None = None
    # Field → header, where the format fixes it; the other fields are guessed.
    fixed: dict[str, str | None] = field(default_factory=dict)
    crs: str | None = None
    length_unit: str = ""
    # How to read text such as 1.234 when nothing else shows it: "point" by the format's rule,
    # "commas" (a point, as commas part the cells), "likely point" (with a note) or "open" (ask).
    decimal: str = "likely point"
    # In a graph file, edges refer to these names for the rows, and may have no length at all.
    keys: list[str] | None = None
    in_graph: bool = False
    # The network's own keys (name, costs, …), in a native file: one with a complete network.
    settings: dict[str, Any] | None = None
    site: Site = field(default_factory=Site)

    @property
    def title(self) -> str:
        return f"{self.file}, {self.part}" if self.part else self.file

    @cached_property
    def headers(self) -> list[str]:
        found = (key for row in self.rows for key in row)
        return list(self.declared_headers or dict.fromkeys(found))

    @cached_property
    def has_shapes(self) -> bool:
        return any(self.shapes)

    @property
    def export_version(self) -> Version | None:
        """The version of the network that netdesigner wrote these rows from, if it did."""
        if self.settings is not None:
            return version_of(self.settings)
        if "design_status" in self.headers:  # The CSV export, which has no settings.
            return V2 if "design_rules" in self.headers else V1
        return None

    def add(self, row: Row, place: Any, shape: Line | None = None, area: Area = ()) -> None:
        if area:
            self.areas[len(self.rows)] = area
        self.rows.append(row)
        self.places.append(place)
        self.shapes.append(shape)

    def column(self, header: str) -> list[Any]:
        return [row.get(header) for row in self.rows]

    def place(self, at: int) -> str:
        return f"{self.title}: {self.noun} {self.places[at]}"

    def fault(self, at: int, cause: object) -> InputError:
        return InputError(f"{self.place(at)}: {cause}")


def validate_entries(count: int, things: str, most: int = MAX_LINKS + MAX_NODES) -> None:
    """Refuse a count of rows or features before it is known which are nodes and which links."""
    if count > most:
        raise InputError(
            f"it has more than {most:,} {things}, which is past the limit of "
            f"{MAX_NODES:,} nodes and {MAX_LINKS:,} links"
        )


def as_text(value: Any) -> str:
    """A cell as an id: 7.0 is "7"."""
    if isinstance(value, str):
        return value
    if isinstance(value, Unreadable):
        raise InputError(value.cause)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e16:
        return str(int(value))
    return "" if value is None else str(value)


def loosely(name: str) -> str:
    """A name without the differences that saving and retyping bring: case, spaces, 7.0 for 7."""
    plain = " ".join(unicodedata.normalize("NFKC", name).casefold().split())
    if whole := WHOLE_NUMBER.fullmatch(plain):
        plain = whole[1]
    return (plain.lstrip("0") or "0") if plain.isdecimal() else plain


def trimmed(text: str) -> str:
    """The text without outer or invisible spaces, and with its accents composed."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip("\ufeff\u200b")
    return text.strip()


def unguarded(text: str) -> str:
    """Take off the apostrophe that keeps a spreadsheet from running text as a formula."""
    return text[1:] if text[:1] == "'" and FORMULA_START.match(text) else text


class Namer:
    """Hands out each name once: a repeat becomes "name (2)"."""

    def __init__(self, taken: Iterable[str] = (), reserved: Iterable[str] = ()) -> None:
        self.taken = set(taken)
        self._reserved = set(reserved)
        self._repeats: Counter[str] = Counter()

    def __call__(self, wanted: str) -> str:
        name = wanted
        while name in self.taken or (name != wanted and name in self._reserved):
            self._repeats[wanted] += 1
            name = f"{wanted} ({self._repeats[wanted] + 1})"
        self.taken.add(name)
        return name
