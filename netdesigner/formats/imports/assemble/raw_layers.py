"""The raw records of all the layers of an import."""

from collections.abc import Sequence

from netdesigner.formats.imports.assemble.loads import read_loads
from netdesigner.formats.imports.assemble.matrix import matrix_links
from netdesigner.formats.imports.assemble.raw_records import (
    RawLink,
    RawNode,
    RawType,
    raw_areas,
    raw_links,
    raw_nodes,
    raw_types,
)
from netdesigner.formats.imports.columns.fields import NUMBER_FIELDS
from netdesigner.formats.imports.columns.mapping import AREA_ROLES, ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.progress import report


class RawLayers:
    def __init__(
        self, mappings: Sequence[ColumnMapping], decimal: str | None, remarks: Remarks
    ) -> None:
        self.nodes: list[tuple[ColumnMapping, list[RawNode]]] = []
        self.links: list[tuple[ColumnMapping, list[RawLink]]] = []
        self.types: list[tuple[ColumnMapping, list[RawType]]] = []
        # Obstacles, and the footprints that belong to no node.
        self.areas: list[RawNode] = []
        for mapping in mappings:
            layer = mapping.layer
            report(f"Reading {layer.title}")
            self.areas += raw_areas(mapping)
            if mapping.role in AREA_ROLES:
                continue
            if mapping.role == "matrix":
                numbers = Numbers(layer, layer.headers[1:], decimal, remarks)
                self.links.append((mapping, matrix_links(mapping, numbers, remarks)))
                continue
            headers = [
                h for name, h in mapping.columns.items() if name in NUMBER_FIELDS[mapping.table]
            ]
            numbers = Numbers(layer, headers, decimal, remarks)
            if mapping.table == "nodes":
                self.nodes.append((mapping, raw_nodes(mapping, numbers)))
                read_loads(*self.nodes[-1], numbers, remarks)
            elif mapping.table == "links":
                self.links.append((mapping, raw_links(mapping, numbers)))
            else:
                self.types.append((mapping, raw_types(mapping, numbers)))
        self.every: Sequence[tuple[ColumnMapping, Sequence[RawNode | RawLink | RawType]]] = [
            *self.nodes,
            *self.links,
            *self.types,
        ]

    def by_layer(
        self, nodes: Sequence[RawNode]
    ) -> list[tuple[ColumnMapping, list[RawNode | RawLink]]]:
        """The links of each layer, and the nodes and areas whose position it gave."""
        layers: dict[ColumnMapping, list[RawNode | RawLink]] = {m: [] for m, _ in self.nodes}
        layers |= {mapping: list(records) for mapping, records in self.links}
        for node in (*nodes, *self.areas):
            if mapping := node.placed_by or node.mapping:
                layers.setdefault(mapping, []).append(node)
        return list(layers.items())
