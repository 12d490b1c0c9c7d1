"""Column mapping: what each layer holds and which column fills which field, guessed or chosen."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from typing import Any

from netdesigner.formats.imports.columns.fields import FIELDS, NUMBER_FIELDS, guess_columns, words
from netdesigner.formats.imports.columns.header_detection import ROW_LABEL
from netdesigner.formats.imports.columns.numbers import looks_numeric
from netdesigner.formats.imports.columns.vocabulary import FLAGS, ROLE_WORDS, STATUS_WORDS, spelled
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.model.errors import InputError
from netdesigner.model.wording import named, quoted

NODE_ROLES = ("nodes", "sources", "junctions")
_ALIASES = {"lat": "y", "latitude": "y", "lon": "x", "longitude": "x", "name": "id"}


@dataclass(eq=False)
class ColumnMapping:
    """`role` is one of NODE_ROLES, "links", "matrix", "types", "skip" or "unknown"."""

    layer: Layer
    role: str
    columns: dict[str, str] = field(default_factory=dict)
    # The fields that the user or the format has set, which later guesses leave alone.
    chosen: frozenset[str] = frozenset()

    @property
    def kind(self) -> str:
        return "nodes" if self.role in NODE_ROLES else self.role

    def cells(self, name: str) -> list[Any]:
        header = self.columns.get(name)
        return [None] * len(self.layer.rows) if header is None else self.layer.column(header)


def map_columns(layers: Sequence[Layer], options: ImportOptions) -> list[ColumnMapping]:
    asked = _asked_columns(layers, options)
    picked = _picked(layers, options.layers)
    mappings = []
    for at, layer in enumerate(layers):
        chosen: dict[str, str | None] = dict(layer.fixed)
        for name, header in asked:
            if not header or (header := _find(layer.headers, header)):
                chosen[name] = header
        chosen |= options.layer_columns.get(at, {})
        role = options.roles.get(at) or picked.get(layer) or _role(layer, chosen, layer in picked)
        mapping = ColumnMapping(layer, role, chosen=frozenset(chosen))
        if mapping.kind in FIELDS:
            mapping.columns = _columns(layer, mapping.kind, chosen)
        mappings.append(mapping)
    return mappings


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
        name = _ALIASES.get(typed.strip().lower(), typed.strip().lower())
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


def _role(layer: Layer, chosen: dict[str, str | None], picked: bool) -> str:
    role = layer.role
    if role == "skip" and picked and layer.rows:
        role = "matrix" if layer.headers[0] == ROW_LABEL else None
    if role is None:
        nodes, links = (_columns(layer, kind, chosen) for kind in ("nodes", "links"))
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
        elif nodes.keys() & {"x", "y", "demand", "geometry", "source", "supply"} or (
            "id" in nodes and (len(layer.headers) == 1 or _role_in_name(layer) != "nodes")
        ):
            role = "nodes"
    return _role_in_name(layer) if role == "nodes" else role or "unknown"


def natural_role(layer: Layer) -> str:
    """The role for a layer that was left out, once the user ticks it."""
    role = _role(layer, layer.fixed, picked=True)
    return "nodes" if role in ("skip", "unknown") else role


def _role_in_name(layer: Layer) -> str:
    """The role that the layer's name suggests: producers.csv holds sources."""
    if layer.in_graph or layer.settings is not None:
        return "nodes"
    nouns = [word.removesuffix("s") for word in words(layer.name) if not word.isdecimal()]
    nouns = [noun for noun in nouns if noun not in ("node", "point", "data", "list")]
    # The last word says what they are; "water_supply" and "plant_buildings" are not sources.
    noun = nouns[-1] if nouns else ""
    # Plants and depots that have a demand are consumers.
    consumes = "demand" in guess_columns("nodes", layer.headers)
    if noun == "supply" or (consumes and noun not in ("source", "producer")):
        return "nodes"
    return f"{ROLE_WORDS.get(noun, 'node')}s"


def _columns(layer: Layer, kind: str, chosen: dict[str, str | None]) -> dict[str, str]:
    """Guess from the headers, but pass over a column whose values mean another thing."""
    headers = list(layer.headers)
    if any(layer.shapes):
        chosen = dict.fromkeys(("x", "y", "geometry")) | chosen
    for _ in range(10):
        columns = guess_columns(kind, headers, chosen)
        misfits = [
            h for f, h in columns.items() if f not in chosen and not _fits(layer, kind, f, h)
        ]
        if not misfits:
            break
        headers = [header for header in headers if header not in misfits]
    if kind == "nodes" and "id" not in columns and "id" not in chosen:
        named_id = [header for header in headers if words(header)[-1:] == ("id",)]  # as "osm_id"
        first = (
            headers[:1] if columns and not any(layer.shapes) and _is_text(layer, headers[0]) else []
        )
        for header in islice((h for h in named_id + first if h not in columns.values()), 5):
            if len(set(map(spelled, layer.column(header))) - {""}) == len(layer.rows):
                return {"id": header} | columns
    return columns


def _is_text(layer: Layer, header: str) -> bool:
    return not any(map(looks_numeric, layer.column(header)[:20]))


def _fits(layer: Layer, kind: str, name: str, header: str) -> bool:
    values = [value for value in layer.column(header) if value is not None]
    own_name = {*name.split("_")} <= {*words(header)}
    if name in NUMBER_FIELDS[kind] and name not in ("x", "y", "length"):
        return own_name or any(map(looks_numeric, values))
    if name == "source":
        flags = (own_name or "root" in words(header)) and any(spelled(v) in FLAGS for v in values)
        return flags or any(ROLE_WORDS.get(spelled(value)) for value in values)
    if name == "types":  # They name a catalogue, which only netdesigner's own files have.
        return False
    if name == "status":
        return any(spelled(value) in STATUS_WORDS for value in values)
    if name == "directed":  # A one-way street does not bind a pipe.
        return own_name or not (layer.in_graph or any(layer.shapes) or "highway" in layer.headers)
    if name == "length" and words(header) == ("weight",):  # Gephi gives every edge the weight 1.
        return not layer.in_graph or any(value != 1 for value in values)
    return True


def check_mappings(mappings: Sequence[ColumnMapping], note: Callable[[str], None]) -> None:
    """Refuse what cannot be made into one network, and note the layers left out."""
    used = [mapping for mapping in mappings if mapping.role not in ("skip", "unknown")]
    for mapping in mappings:
        layer, columns = mapping.layer, mapping.columns
        headers = named("column", layer.headers) if layer.headers else "no columns"
        if mapping.role == "unknown" and not (
            layer.part and any(p.layer.file == layer.file for p in used)
        ):
            raise InputError(
                f"{layer.title}: it is not clear whether it lists nodes or links, as it has "
                f"{headers}; it needs a header row with id, x, y, demand or with from, to, length, "
                "or else say which column is which (--column FIELD=HEADER)"
            )
        if mapping.role in ("skip", "unknown") and layer.rows:
            why = (
                "; no column of nodes or links was recognised" if mapping.role == "unknown" else ""
            )
            note(f"{layer.title}: left out{why}")
        for pair in (("x", "y"), ("from", "to")):
            missing = [name for name in pair if name not in columns]
            drawn = "geometry" in columns or any(layer.shapes)
            if len(missing) == 1 or (
                missing and "to" in pair and mapping.role == "links" and not drawn
            ):
                raise InputError(
                    f"{layer.title}: no column is known for {missing[0]}, among {headers}; "
                    f"choose one (--column {missing[0]}=HEADER)"
                )
    if not any(mapping.layer.rows for mapping in used):
        where = ", ".join(dict.fromkeys(mapping.layer.file for mapping in mappings))
        raise InputError(f"{where}: there are no rows of nodes or links to import")
    _check_one_network(used)


def _check_one_network(mappings: Sequence[ColumnMapping]) -> None:
    parts = [mapping for mapping in mappings if mapping.layer.is_sheet or mapping.role == "matrix"]
    entries = {mapping: _entries(mapping) for mapping in parts}
    for one, other in combinations(parts, 2):
        ours, theirs = entries[one], entries[other]
        alike = one.layer.file == other.layer.file and one.columns.keys() == other.columns.keys()
        if (
            alike
            and one.role == other.role
            and 2 * len(ours & theirs) > min(len(ours), len(theirs))
        ):
            names = [
                mapping.layer.name for mapping in parts if mapping.layer.file == one.layer.file
            ]
            noun, flag = ("sheet", "--sheet") if one.layer.is_sheet else ("layer", "--layer")
            holds = (
                "several networks" if one.layer.is_sheet else "two matrices that may be distances"
            )
            raise InputError(
                f"{one.layer.file}: it holds {holds}; choose what to import ({flag} NAME) "
                f"among {named(noun, names, 30)}"
            )


def _entries(mapping: ColumnMapping) -> set[Any]:
    if mapping.role == "matrix":
        return set(mapping.layer.headers)
    names = ("from", "to") if mapping.role == "links" else ("id", "x", "y")
    return set(zip(*(mapping.cells(name) for name in names), strict=True))
