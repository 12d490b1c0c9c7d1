"""Column mapping: what each layer holds and which column fills which field, guessed or chosen."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import islice
from typing import Any, NamedTuple

from netdesigner.formats.exports.content.rows import OWN
from netdesigner.formats.imports.columns.classes import select_features
from netdesigner.formats.imports.columns.fields import (
    FIELDS,
    NUMBER_FIELDS,
    RULE_FIELDS,
    guess_columns,
    meanings,
    unread_in,
)
from netdesigner.formats.imports.columns.header_detection import INDEX, ROW_LABEL
from netdesigner.formats.imports.columns.loads import settle_load_columns
from netdesigner.formats.imports.columns.numbers import looks_like_quantity, looks_numeric
from netdesigner.formats.imports.columns.units import unit_of
from netdesigner.formats.imports.columns.vocabulary import (
    FLAGS,
    ROLE_WORDS,
    STATUS_WORDS,
    joined,
    marks_existing,
    spelled,
    terms,
    words,
)
from netdesigner.formats.imports.layer import Layer, loosely
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.shapes import shape_in_cell
from netdesigner.formats.progress import tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.versions import V1
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.carriers import CARRIERS, GENERAL
from netdesigner.model.geo.geometry import Line
from netdesigner.model.geo.site import Area

NODE_ROLES = ("nodes", "sources", "junctions")
# The roles of areas that are no nodes. Footprints are only drawn.
AREA_ROLES = ("obstacles", "footprints")
_ALIASES = {"lat": "y", "latitude": "y", "lon": "x", "longitude": "x", "name": "id"}


class Reference(NamedTuple):
    """The column `header` holds values of the column `key` of another table."""

    header: str
    target: "ColumnMapping"
    key: str


@dataclass(eq=False)
class ColumnMapping:
    """`role` is of NODE_ROLES or AREA_ROLES, "links", "matrix", "types", "skip" or "unknown"."""

    layer: Layer
    role: str
    columns: dict[str, str] = field(default_factory=dict)
    # The fields that the user or the format has set, which later guesses leave alone. "role" is
    # among them if the user has set that.
    chosen: dict[str, str | None] = field(default_factory=dict)
    # The tables whose nodes these rows add to, and the table that holds their positions.
    joins: Sequence[Reference] = ()
    positions: Reference | None = None
    # The unit of each numeric field, once its column has been read.
    units: dict[str, str] = field(default_factory=dict)
    # What needs a look in the choice of its columns of loads.
    doubts: list[str] = field(default_factory=list)
    demand_is_energy: bool = False

    @property
    def table(self) -> str:
        return "nodes" if self.role in NODE_ROLES else self.role

    @property
    def used(self) -> bool:
        return self.role not in ("skip", "unknown")

    @property
    def drawn(self) -> bool:
        return "geometry" in self.columns or self.layer.has_shapes

    @property
    def placed(self) -> bool:
        """Whether its rows are nodes in their own right: on a map, or in a graph or network."""
        graph = self.layer.in_graph or self.layer.settings is not None
        return graph or self.drawn or "x" in self.columns or self.positions is not None

    def unit_of_field(self, name: str) -> str:
        """Which of the network's units the field is in, such as "flow"; empty for a rate."""
        declared = NUMBER_FIELDS.get("links" if self.role == "matrix" else self.table, {}).get(name)
        return declared.unit if declared else ""

    def shapes(self) -> Iterator[Line | None]:
        return (shape for shape, _ in self.shapes_and_areas())

    def shapes_and_areas(self) -> Iterator[tuple[Line | None, Area]]:
        layer = self.layer
        for at, cell in enumerate(tracked(self.cells("geometry"), f"Reading {layer.title}")):
            if cell is None:
                yield layer.shapes[at], layer.areas.get(at, ())
            else:
                yield shape_in_cell(cell)[1:]

    def cells(self, name: str) -> list[Any]:
        header = self.columns.get(name)
        return [None] * len(self.layer.rows) if header is None else self.layer.column(header)


def map_columns(layers: Sequence[Layer], options: ImportOptions) -> list[ColumnMapping]:
    asked = _asked_columns(layers, options)
    layers = select_features(layers, options)
    picked = _picked(layers, options.layers) | _obstacle_layers(layers, options.obstacles)
    mappings, kind = [], options.kind or native_kind(layers)
    for at, layer in enumerate(layers):
        unread = unread_in(kind) if layer.settings is None else {}
        chosen: dict[str, str | None] = dict(layer.fixed)
        for name, header in asked:
            if not header or (header := _find(layer.headers, header)):
                chosen[name] = header
        chosen |= options.layer_columns.get(at, {})
        role = (
            options.roles.get(at)
            or picked.get(layer)
            or _role(layer, chosen, layer in picked, unread)
        )
        mapping = ColumnMapping(
            layer, role, chosen=chosen | ({"role": role} if at in options.roles else {})
        )
        if mapping.table in FIELDS:
            mapping.columns = fitting_columns(layer, mapping.table, unread | chosen)
        has_sources = role == "sources" or "source" in mapping.columns
        if has_sources and layer.settings is None and "supply" not in mapping.columns | chosen:
            capacities = (h for h in layer.headers if "capacity" in meanings("links", h))
            if capacity := next((h for h in capacities if h not in mapping.columns.values()), None):
                mapping.columns["supply"] = capacity
        mappings.append(mapping)
    guessed = [m for m in mappings if m.table == "nodes" and m.layer.settings is None]
    settle_load_columns(guessed, options, kind)
    return mappings


def native_kind(layers: Sequence[Layer]) -> str:
    """What the first network among the files carries."""
    settings = next((layer.settings for layer in layers if (layer.export_version or V1) > V1), None)
    engineering = (settings or {}).get("engineering")
    kind = engineering.get("kind") if isinstance(engineering, dict) else None
    return next((name for name in CARRIERS if name == kind), GENERAL)


def _find(headers: Sequence[str], wanted: str) -> str:
    """The header that matches what the user typed, ignoring case and unit if need be."""
    spellings: tuple[Callable[[str], Any], ...] = (str, lambda t: t.strip().casefold(), words)
    for spell in spellings:
        if found := [header for header in headers if spell(header) == spell(wanted)]:
            return found[0] if len(found) == 1 else ""
    return ""


def _asked_columns(layers: Sequence[Layer], options: ImportOptions) -> list[tuple[str, str]]:
    known = dict.fromkeys(name for role in ("nodes", "links") for name in FIELDS[role])
    asked = []
    for typed, header in options.columns:
        name = "_".join(typed.lower().replace("-", " ").split())
        name = _ALIASES.get(name, name)
        if name not in known:
            raise InputError(f"{quoted(typed)} is not a field; the fields are {', '.join(known)}")
        if header and not any(_find(layer.headers, header) for layer in layers):
            every = dict.fromkeys(each for layer in layers for each in layer.headers)
            there = f"; there are {named('column', every, 30)}" if every else ""
            raise InputError(f"no file has a column {quoted(header)} for {name}{there}")
        asked.append((name, header))
    return asked


def _picked(layers: Sequence[Layer], names: Sequence[str]) -> dict[Layer, str]:
    """For the files that have a layer in `names`: "" for those layers, "skip" for the rest."""
    wanted = {name.strip().casefold() for name in names}
    every = dict.fromkeys(layer.name for layer in layers)
    for name in names:
        if name.strip().casefold() not in {each.strip().casefold() for each in every}:
            choices = named("name", every, 30)
            raise InputError(f"no sheet or layer is called {quoted(name)}; there are the {choices}")
    files = {layer.file for layer in layers if layer.name.strip().casefold() in wanted}
    return {
        layer: "" if layer.name.strip().casefold() in wanted else "skip"
        for layer in layers
        if layer.file in files
    }


def _obstacle_layers(layers: Sequence[Layer], names: Sequence[str]) -> dict[Layer, str]:
    found: dict[Layer, str] = {}
    for name in names:
        called = (
            layer for layer in layers if loosely(name) in map(loosely, (layer.name, layer.file))
        )
        if not (areas := [layer for layer in called if layer.areas]):
            raise InputError(f"no layer or file called {quoted(name)} has polygons for obstacles")
        found |= dict.fromkeys(areas, "obstacles")
    return found


def _role(
    layer: Layer, chosen: dict[str, str | None], picked: bool, unread: dict[str, None]
) -> str:
    role = layer.role
    if (layer.hidden and not picked) or (layer.classes and not layer.rows):
        return "skip"
    if role == "skip" and picked and layer.rows:
        role = "matrix" if layer.headers[0] == ROW_LABEL else None
    if role is None:
        nodes, links = (
            fitting_columns(layer, table, unread | chosen) for table in ("nodes", "links")
        )
        drawn = str(layer.rows[0].get(links.get("geometry", ""))).upper() if layer.rows else ""
        placed = {"x", "y"} <= nodes.keys() and "length" not in links and "from" not in chosen
        if (
            len(links.get("from", "")) == 1
            and any(map(looks_numeric, layer.headers))
            and not chosen
        ):
            return "unknown"  # "a,b,5" is a first link, not a header.
        if ({"from", "to"} <= links.keys() and not placed) or "LINESTRING" in drawn:
            role = "links"
        elif _is_catalogue(layer, nodes, unread):
            role = "types"
        elif nodes.keys() & {"x", "y", "demand", "energy", "geometry", "source", "supply"} or (
            "id" in nodes and (len(layer.headers) == 1 or _role_in_name(layer) != "nodes")
        ):
            role = "nodes"
        elif "id" in nodes and nodes.keys() & RULE_FIELDS and (picked or not layer.part):
            # Rules for the nodes of another table. A sheet that nobody picked may be accounts.
            role = "nodes"
    return _role_in_name(layer) if role == "nodes" else role or "unknown"


def _is_catalogue(layer: Layer, as_nodes: dict[str, str], unread: dict[str, None]) -> bool:
    """Whether it names things that have an install rate or a capacity, but no place or length."""
    types = fitting_columns(layer, "types", {**unread})
    if "id" not in types or as_nodes.keys() & {"x", "y", "geometry", "supply"}:
        return False
    if "length" in guess_columns("links", layer.headers):
        return False
    if "types" in guess_columns("links", [types["id"], *words(layer.name)]):
        return len(types) > 1
    if "/" in unit_of(types.get("install", "")):  # a price per length
        return True
    priced = bool(types.keys() & {"install", "congestion"}) and "demand" not in as_nodes
    return priced and len(layer.headers) == len(types) and _role_in_name(layer) == "nodes"


def natural_role(layer: Layer) -> str:
    """The role for a layer that was left out, once the user ticks it."""
    role = _role(layer, layer.fixed, True, unread_in(GENERAL))
    return "nodes" if role in ("skip", "unknown") else role


def _role_in_name(layer: Layer) -> str:
    """The role that the layer's name suggests: producers.csv holds sources."""
    if layer.in_graph or layer.settings is not None:
        return "nodes"
    nouns = [
        w if w in ROLE_WORDS else w.removesuffix("s") for w in words(layer.name) if w.isalpha()
    ]
    nouns = [noun for noun in nouns if noun not in ("node", "point", "data", "list")]
    # The last word says what they are; "water_supply" and "plant_buildings" are not sources.
    noun = nouns[-1] if nouns else ""
    # Plants and depots that have a demand are consumers.
    consumes = "demand" in guess_columns("nodes", layer.headers)
    if noun == "supply" or (consumes and noun not in terms("cells", "producer")):
        return "nodes"
    return f"{ROLE_WORDS.get(noun, 'node')}s"


def fitting_columns(layer: Layer, table: str, chosen: dict[str, str | None]) -> dict[str, str]:
    """Guess from the headers, but pass over a column whose values mean another thing."""
    headers = list(layer.headers)
    if layer.has_shapes:
        chosen = dict.fromkeys(("x", "y", "geometry")) | chosen
    for _ in range(10):
        columns = guess_columns(table, headers, chosen)
        misfits = [
            h for f, h in columns.items() if f not in chosen and not fits(layer, table, f, h)
        ]
        if not misfits:
            break
        headers = [header for header in headers if header not in misfits]
    if table != "links" and "id" not in columns and "id" not in chosen:
        named_id = [header for header in headers if words(header)[-1:] == ("id",)]  # as "osm_id"
        first = [h for h in headers[:1] if columns and (h == INDEX or _is_text(layer, h))]
        first = [] if layer.has_shapes else first
        for header in islice((h for h in named_id + first if h not in columns.values()), 5):
            cells = {str(cell) for cell in layer.column(header) if cell is not None}
            if len(cells) == len(layer.rows):
                return {"id": header} | columns
    return columns


def _is_text(layer: Layer, header: str) -> bool:
    return not any(map(looks_numeric, layer.column(header)[:20]))


def fits(layer: Layer, table: str, name: str, header: str) -> bool:
    if name in ("customers", "coincidence") and layer.export_version != V1:
        return not header.endswith(OWN) and any(map(looks_like_quantity, layer.column(header)))
    if name in RULE_FIELDS:  # Its values are judged later, so that the user hears why it is unfit.
        return layer.export_version != V1 and not header.endswith(OWN)
    values = [value for value in layer.column(header) if value is not None]
    own_name = {*name.split("_")} <= {*words(header)}
    if name in NUMBER_FIELDS[table] and name not in ("x", "y", "length"):
        return own_name or any(map(looks_like_quantity, values))
    if name == "source":
        flags = (own_name or "root" in words(header) or joined(header) in ROLE_WORDS) and any(
            spelled(v) in FLAGS for v in values
        )
        return flags or any(ROLE_WORDS.get(spelled(value)) for value in values)
    if name == "types":  # They need a catalogue, which is looked for later.
        return False
    if name == "status":
        known = FLAGS if marks_existing(header) else STATUS_WORDS
        return any(spelled(value) in known for value in values)
    if name == "directed":  # A one-way street does not bind a pipe.
        return own_name or not (layer.in_graph or layer.has_shapes or "highway" in layer.headers)
    if name == "length" and words(header) == ("weight",):  # Gephi gives every edge the weight 1.
        return not layer.in_graph or any(value != 1 for value in values)
    return True
