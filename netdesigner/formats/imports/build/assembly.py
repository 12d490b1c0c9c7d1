"""The steps that make one network of the mapped layers, in their order."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from netdesigner.formats.imports.build import cleanup, lengths
from netdesigner.formats.imports.build.joining import Directory, loosely, name_nodes
from netdesigner.formats.imports.build.raw_records import (
    RawLink,
    RawNode,
    matrix_links,
    raw_links,
    raw_nodes,
)
from netdesigner.formats.imports.build.streets import connect_streets
from netdesigner.formats.imports.build.systems import to_one_system
from netdesigner.formats.imports.columns.fields import NUMBER_FIELDS, WATTS, unit_of
from netdesigner.formats.imports.columns.mapping import ColumnMapping, check_mappings, map_columns
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.layer import as_text
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.readers.native import network_layers
from netdesigner.formats.progress import report
from netdesigner.formats.projection import METRES, map_unit
from netdesigner.model.candidates import connect
from netdesigner.model.errors import InputError
from netdesigner.model.limits import check_counts
from netdesigner.model.network import Network, network_from_record
from netdesigner.model.records import LinkType
from netdesigner.model.wording import counted


@dataclass(frozen=True)
class Imported:
    """`notes` say what was dropped, merged or assumed, and `gaps` what is still to do."""

    network: Network
    mappings: tuple[ColumnMapping, ...]
    notes: tuple[str, ...]
    gaps: tuple[str, ...]


def assemble(
    mappings: Sequence[ColumnMapping],
    options: ImportOptions,
    notes: Sequence[str] = (),
    base: Network | None = None,
) -> Imported:
    """Make a network of the layers, or add them to the network `base`."""
    assembly = _Assembly(options, notes)
    check_mappings(mappings, assembly.note)
    own = map_columns(network_layers(base, "the open network"), ImportOptions()) if base else []
    network = assembly.run([*own, *mappings], own)
    return Imported(network, tuple(mappings), tuple(assembly.notes), tuple(cleanup.gaps(network)))


class _Assembly:
    def __init__(self, options: ImportOptions, notes: Sequence[str]) -> None:
        self.options = options
        self.notes = dict.fromkeys(notes)
        self.numbers: dict[ColumnMapping, Numbers] = {}
        self.nodes: list[tuple[ColumnMapping, list[RawNode]]] = []
        self.links: list[tuple[ColumnMapping, list[RawLink]]] = []

    def note(self, text: str) -> None:
        self.notes[text] = None

    def run(self, mappings: Sequence[ColumnMapping], base: Sequence[ColumnMapping]) -> Network:
        options, note = self.options, self.note
        mappings = [mapping for mapping in mappings if mapping.role not in ("skip", "unknown")]
        empty = self._empty_network(mappings)
        self._read(mappings)
        links = [link for _, records in self.links for link in records]
        referred = set(map(loosely, {name for link in links for name in link.names or ()}))
        for mapping, records in self.nodes:
            name_nodes(mapping, records, referred, note)
        directory = Directory(self.nodes, note)
        for mapping, _ in self.links:
            if mapping.role == "matrix":
                directory.add_names(mapping.layer.headers[1:])
        directory.join(links)
        check_counts(len(directory.nodes), len(links))
        crs = to_one_system(self._by_layer(directory), links, options.crs, note)

        drawn_in = map_unit(crs) or next(filter(None, self._drawing_units(mappings)), "")
        length_unit = self._one_unit("length", empty.units.length or drawn_in)
        flow_unit = self._one_unit("demand", empty.units.flow)
        for link in links:
            lengths.orient(link)
        links = cleanup.without_loops(links, base, note)
        links = connect_streets(
            directory,
            cleanup.two_way(links, options.two_way, base, note),
            crs=crs,
            unit=drawn_in,
            snap=options.snap,
            attach=options.candidates is None,
            note=note,
        )
        links = cleanup.without_loops(links, base, note)
        scale = lengths.factor(drawn_in, length_unit, METRES)
        lengths.measure(links, crs, scale, note)
        lengths.fill_in(links, options.default_length, length_unit, note)
        cleanup.settle_roles(directory, options, base, note)
        network = replace(
            empty,
            nodes=cleanup.checked_nodes(directory.nodes),
            links=cleanup.checked_links(links, empty.type_by_id, note),
            units=replace(empty.units, length=length_unit, flow=flow_unit),
            crs=crs,
        )
        return self._with_candidates(network, scale) if options.candidates else network

    def _empty_network(self, mappings: Sequence[ColumnMapping]) -> Network:
        """A network with the name, rates and catalogue of the first native file, or defaults."""
        natives = [mapping.layer for mapping in mappings if mapping.layer.settings is not None]
        first = natives[0] if natives else mappings[0].layer
        settings = first.settings or {}
        if not natives:
            several = any(mapping.layer.file != first.file for mapping in mappings)
            settings = {"name": first.folder if several else Path(first.file).stem}
        try:
            empty = network_from_record(settings | {"nodes": [], "links": []})
        except InputError as error:
            raise InputError(f"{first.file}: {error}") from None
        kinds: dict[str, LinkType] = {}
        for kind in (kind for mapping in mappings for kind in self._link_types(mapping)):
            kinds.setdefault(kind.id, kind)
        for layer in natives:
            if layer.file != first.file and (layer.settings or {}).get("costs"):
                self.note(f"{layer.file}: its cost rates give way to those of {first.file}")
        return replace(empty, link_types=list(kinds.values()))

    def _link_types(self, mapping: ColumnMapping) -> list[LinkType]:
        layer = mapping.layer
        try:
            if mapping.role != "types":
                record: dict[str, Any] = {
                    "nodes": [],
                    "link_types": (layer.settings or {}).get("link_types"),
                }
                return list(network_from_record(record).link_types)
            rows: list[dict[str, Any]] = [
                {name: row[header] for name, header in mapping.columns.items() if header in row}
                for row in layer.rows
            ]
            records = [row | {"id": as_text(row.get("id"))} for row in rows]
            return list(network_from_record({"nodes": [], "link_types": records}).link_types)
        except InputError as error:
            raise InputError(f"{layer.title}: {error}") from None

    def _read(self, mappings: Sequence[ColumnMapping]) -> None:
        for mapping in mappings:
            layer = mapping.layer
            report(f"Reading {layer.title}")
            numeric = NUMBER_FIELDS.get(mapping.kind, ())
            headers = [header for name, header in mapping.columns.items() if name in numeric]
            headers = layer.headers[1:] if mapping.role == "matrix" else headers
            numbers = self.numbers[mapping] = Numbers(
                layer, headers, self.options.decimal, self.note
            )
            if mapping.kind == "nodes":
                self.nodes.append((mapping, raw_nodes(mapping, numbers)))
            elif mapping.role == "links":
                self.links.append((mapping, raw_links(mapping, numbers)))
            elif mapping.role == "matrix":
                self.links.append((mapping, matrix_links(mapping, numbers, self.note)))

    def _by_layer(self, directory: Directory) -> list[tuple[ColumnMapping, Any]]:
        """The nodes and links of each layer, with a node under the layer that placed it."""
        placed: dict[ColumnMapping, list[RawNode]] = {}
        for node in directory.nodes:
            if mapping := node.placed_by or node.mapping:
                placed.setdefault(mapping, []).append(node)
        layers: list[tuple[ColumnMapping, Any]] = [
            (mapping, placed.get(mapping, [])) for mapping, _ in self.nodes
        ]
        return layers + [
            (mapping, [*records, *placed.get(mapping, [])]) for mapping, records in self.links
        ]

    def _drawing_units(self, mappings: Sequence[ColumnMapping]) -> Iterator[str]:
        for mapping in mappings:
            unit = mapping.layer.length_unit or unit_of(mapping.columns.get("x", ""))
            yield unit if unit in METRES else ""

    def _one_unit(self, name: str, wanted: str) -> str:
        """Convert the layers' lengths or demands to one unit, and return it."""
        sizes = METRES if name == "length" else WATTS
        layers: Sequence[tuple[ColumnMapping, Sequence[Any]]] = (
            self.links if name == "length" else self.nodes
        )
        for mapping, records in layers:
            unit = self.numbers[mapping].unit(mapping.columns.get(name, ""))
            wanted = wanted or unit
            if not unit or unit == wanted:
                continue
            if unit in sizes and wanted in sizes:
                for raw in records:
                    if name in raw.values:
                        raw.values[name] *= lengths.factor(unit, wanted, sizes)
                    elif name == "length" and raw.length:
                        raw.length *= lengths.factor(unit, wanted, sizes)
                self.note(
                    f"{mapping.layer.title}: each {name} was converted from {unit} to {wanted}"
                )
            else:
                self.note(
                    f"{mapping.layer.title}: each {name} is in {unit}, not converted to {wanted}"
                )
        return wanted

    def _with_candidates(self, network: Network, scale: float) -> Network:
        rule = self.options.candidates or ""
        report("Adding candidate links")
        added = connect(network, rule)
        if scale != 1 or (network.crs and lengths.stretches(network.crs)):
            ends = {node.id: RawNode(node.id, node.position) for node in network.nodes}
            records = [RawLink(None, ends=(ends[link.start], ends[link.end])) for link in added]
            lengths.measure(records, network.crs, scale, self.note)
            added = [
                replace(link, length=raw.length or 0.0, length_rule=None)
                for link, raw in zip(added, records, strict=True)
            ]
        self.note(f"added {counted(len(added), 'candidate link')} by the {rule} rule")
        return replace(network, links=[*network.links, *added])
