"""Reading the user's own design: a result, or a table of links with any types that are fixed."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.formats.imports.columns.fields import guess_columns, meanings
from netdesigner.formats.imports.layer import Layer, as_text, loosely
from netdesigner.formats.imports.readers.by_extension import read_files
from netdesigner.formats.json_text import parse_json
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.network import Network

Warn = Callable[[str], None]


class GivenDesign(NamedTuple):
    """Each link's type, or None where that is open; and the node that feeds it, where known."""

    types: dict[str, str | None]
    starts: dict[str, str]


def read_design(path: PathLike, network: Network, warn: Warn) -> GivenDesign:
    """From a result in a .json or .netdesign file, or from any table that can be imported."""
    if Path(path).suffix.lower() in (".json", ".netdesign"):
        with naming(path):
            return from_result(parse_json(read_bytes(path)))
    contents = read_files([path])
    tables = [layer for layer in contents.layers if layer.role != "skip" and not layer.hidden]
    if not tables or any(layer.settings is not None for layer in tables):
        raise InputError(
            f"{path}: it holds no list of links; give a table of link ids, or a result as .json, "
            ".csv or .netdesign"
        )
    for remark in contents.remarks:
        if remark.warning:
            warn(remark.text)
    links = _Names(network.link_index)
    table = max(
        tables, key=lambda layer: max((links.count(layer, h) for h in layer.headers), default=0)
    )
    return _from_table(table, network, warn)


def from_result(record: Any) -> GivenDesign:
    """From a result as plain data, or from a network's file that has one."""
    is_network = isinstance(record, dict) and "nodes" in record
    if is_network and (record := record.get("result")) is None:
        raise InputError("the network in it has no design")
    if not isinstance(record, dict) or not isinstance(links := record.get("links"), list):
        raise InputError('it is not a result, as it has no list of "links"')
    given = GivenDesign({}, {})
    for number, link in enumerate(links, 1):
        link = link if isinstance(link, dict) else {"id": link}
        name = validators.identifier(link.get("id"), f"the id of link number {number}")
        own = link.get("type")
        given.types[name] = (
            own if own is None else validators.text(own, f"the type of {quoted(name)}")
        )
        if isinstance(link.get("from"), str):
            given.starts[name] = link["from"]
    return given


class _Names:
    """Finds the id that a cell means, whatever its letter case and spaces."""

    def __init__(self, names: Iterable[str]) -> None:
        self._exact = set(names)
        self._alike: dict[str, list[str]] = defaultdict(list)
        for name in self._exact:
            self._alike[loosely(name)].append(name)

    def find(self, cell: Any) -> str | None:
        if (text := as_text(cell)) in self._exact:
            return text
        alike = self._alike.get(loosely(text), [])
        return alike[0] if len(alike) == 1 else None

    def count(self, layer: Layer, header: str) -> int:
        cells = (header, *layer.column(header))
        return sum(isinstance(c, str | int | float) and self.find(c) is not None for c in cells)


def _from_table(layer: Layer, network: Network, warn: Warn) -> GivenDesign:
    links, types = _Names(network.link_index), _Names(network.type_by_id)
    known = guess_columns("links", layer.headers)
    id_header = known.get("id")
    if id_header is None and not {"from", "to"} <= known.keys():
        id_header = max(layer.headers, key=lambda header: links.count(layer, header))
    others = [header for header in layer.headers if header != id_header]
    typed = [h for h in others if meanings("links", h).keys() & {"types", "built_type"}]
    typed += [h for h in others if h not in known.values() and types.count(layer, h)]
    type_header = max(typed, key=lambda header: types.count(layer, header), default=None)
    rows = list(enumerate(layer.rows))
    if id_header is not None and "id" not in known and links.find(id_header):  # It has no header.
        rows.insert(0, (-1, {h: h for h in layer.headers if h == id_header or types.find(h)}))
    elif type_header is None and network.link_types and (unused := set(others) - {*known.values()}):
        warn(f"{layer.title}: no type is read from {named('column', sorted(unused), 4)}")
    given, by_ends = GivenDesign({}, {}), _by_ends(network)
    nodes = _Names(network.node_index)
    for at, row in rows:
        try:
            ends = [nodes.find(row.get(known.get(end, ""))) for end in ("from", "to")]
            name = _link_of(row, id_header, links) if id_header else _link_between(ends, by_ends)
            own = None if (cell := row.get(type_header or "")) is None else types.find(cell)
            if cell is not None and own is None:
                raise InputError(f"there is no link type {quoted(as_text(cell))}")
            if given.types.setdefault(name, own) != own:
                raise InputError(f"link {quoted(name)} is given again, with another type")
        except InputError as error:
            raise layer.fault(at, error) from None
        if ends[0] is not None and "flow" in row:  # Only a result's rows run with the flow.
            given.starts[name] = ends[0]
    if not given.types:
        raise InputError(f"{layer.title}: it lists no links")
    return given


def _link_of(row: Mapping[str, Any], header: str, links: _Names) -> str:
    if (cell := row.get(header)) is None:
        raise InputError(f"{quoted(header)} is empty")
    if (name := links.find(cell)) is None:
        raise InputError(f"the network has no link {quoted(as_text(cell))}")
    return name


def _by_ends(network: Network) -> dict[frozenset[str | None], list[str]]:
    found: dict[frozenset[str | None], list[str]] = defaultdict(list)
    for link in network.links:
        found[frozenset((link.start, link.end))].append(link.id)
    return found


def _link_between(
    ends: list[str | None], by_ends: Mapping[frozenset[str | None], list[str]]
) -> str:
    if not (names := by_ends.get(frozenset(ends))):
        raise InputError("the network has no link between those nodes")
    if names[1:]:
        raise InputError(f"it could be any of the {named('link', names)}; give its id")
    return names[0]
