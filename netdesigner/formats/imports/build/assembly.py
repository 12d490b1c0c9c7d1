"""From planned layers to one network."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from netdesigner.formats.imports.build import cleanup, lengths
from netdesigner.formats.imports.build.joining import Directory, loosely, name_nodes
from netdesigner.formats.imports.build.raw_records import (
    NUMBER_FIELDS,
    LinkDraft,
    NodeDraft,
    link_drafts,
    matrix_drafts,
    node_drafts,
)
from netdesigner.formats.imports.build.streets import lay_streets
from netdesigner.formats.imports.build.systems import bring_together
from netdesigner.formats.imports.columns.fields import WATTS, unit_of
from netdesigner.formats.imports.columns.mapping import Plan, check_plans, make_plans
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
    plans: tuple[Plan, ...]
    notes: tuple[str, ...]
    gaps: tuple[str, ...]


def assemble(
    plans: Sequence[Plan],
    options: ImportOptions,
    notes: Sequence[str] = (),
    base: Network | None = None,
) -> Imported:
    """Make the network of the plans; with `base`, that network with theirs added."""
    assembly = _Assembly(options, notes)
    check_plans(plans, assembly.note)
    own = make_plans(network_layers(base, "the open network"), ImportOptions()) if base else []
    network = assembly.run([*own, *plans], own)
    return Imported(network, tuple(plans), tuple(assembly.notes), tuple(cleanup.gaps(network)))


class _Assembly:
    def __init__(self, options: ImportOptions, notes: Sequence[str]) -> None:
        self.options = options
        self.notes = dict.fromkeys(notes)
        self.numbers: dict[Plan, Numbers] = {}
        self.nodes: list[tuple[Plan, list[NodeDraft]]] = []
        self.links: list[tuple[Plan, list[LinkDraft]]] = []

    def note(self, text: str) -> None:
        self.notes[text] = None

    def run(self, plans: Sequence[Plan], base: Sequence[Plan]) -> Network:
        options, note = self.options, self.note
        plans = [plan for plan in plans if plan.role not in ("skip", "unknown")]
        frame = self._frame(plans)
        self._read(plans)
        links = [link for _, drafts in self.links for link in drafts]
        referred = set(map(loosely, {name for link in links for name in link.names or ()}))
        for plan, drafts in self.nodes:
            name_nodes(plan, drafts, referred, note)
        directory = Directory(self.nodes, note)
        for plan, _ in self.links:
            if plan.role == "matrix":
                directory.add_names(plan.layer.headers[1:])
        directory.join(links)
        check_counts(len(directory.nodes), len(links))
        crs = bring_together(self._by_layer(directory), links, options.crs, note)

        drawn_in = map_unit(crs) or next(filter(None, self._drawing_units(plans)), "")
        length_unit = self._one_unit("length", frame.units.length or drawn_in)
        flow_unit = self._one_unit("demand", frame.units.flow)
        for link in links:
            lengths.orient(link)
        links = cleanup.without_loops(links, base, note)
        links = lay_streets(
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
            frame,
            nodes=cleanup.finish_nodes(directory.nodes),
            links=cleanup.finish_links(links, frame.type_by_id, note),
            units=replace(frame.units, length=length_unit, flow=flow_unit),
            crs=crs,
        )
        return self._with_candidates(network, scale) if options.candidates else network

    def _frame(self, plans: Sequence[Plan]) -> Network:
        """The name, rates and catalogue: those of the first whole network, or the defaults."""
        wholes = [plan.layer for plan in plans if plan.layer.settings is not None]
        first = wholes[0] if wholes else plans[0].layer
        settings = first.settings or {}
        if not wholes:
            several = any(plan.layer.file != first.file for plan in plans)
            settings = {"name": first.folder if several else Path(first.file).stem}
        try:
            frame = network_from_record(settings | {"nodes": [], "links": []})
        except InputError as error:
            raise InputError(f"{first.file}: {error}") from None
        kinds: dict[str, LinkType] = {}
        for kind in (kind for plan in plans for kind in self._link_types(plan)):
            kinds.setdefault(kind.id, kind)
        for layer in wholes:
            if layer.file != first.file and (layer.settings or {}).get("costs"):
                self.note(f"{layer.file}: its cost rates give way to those of {first.file}")
        return replace(frame, link_types=list(kinds.values()))

    def _link_types(self, plan: Plan) -> list[LinkType]:
        layer = plan.layer
        try:
            if plan.role != "types":
                record: dict[str, Any] = {
                    "nodes": [],
                    "link_types": (layer.settings or {}).get("link_types"),
                }
                return list(network_from_record(record).link_types)
            rows: list[dict[str, Any]] = [
                {name: row[header] for name, header in plan.columns.items() if header in row}
                for row in layer.rows
            ]
            records = [row | {"id": as_text(row.get("id"))} for row in rows]
            return list(network_from_record({"nodes": [], "link_types": records}).link_types)
        except InputError as error:
            raise InputError(f"{layer.title}: {error}") from None

    def _read(self, plans: Sequence[Plan]) -> None:
        for plan in plans:
            layer = plan.layer
            report(f"Reading {layer.title}")
            headers = [header for name, header in plan.columns.items() if name in NUMBER_FIELDS]
            headers = layer.headers[1:] if plan.role == "matrix" else headers
            numbers = self.numbers[plan] = Numbers(layer, headers, self.options.decimal, self.note)
            if plan.kind == "nodes":
                self.nodes.append((plan, node_drafts(plan, numbers)))
            elif plan.role == "links":
                self.links.append((plan, link_drafts(plan, numbers)))
            elif plan.role == "matrix":
                self.links.append((plan, matrix_drafts(plan, numbers, self.note)))

    def _by_layer(self, directory: Directory) -> list[tuple[Plan, Any]]:
        """Each position goes with the layer whose coordinates it is in."""
        placed: dict[Plan, list[NodeDraft]] = {}
        for node in directory.nodes:
            if plan := node.placed_by or node.plan:
                placed.setdefault(plan, []).append(node)
        layers: list[tuple[Plan, Any]] = [(plan, placed.get(plan, [])) for plan, _ in self.nodes]
        return layers + [(plan, [*drafts, *placed.get(plan, [])]) for plan, drafts in self.links]

    def _drawing_units(self, plans: Sequence[Plan]) -> Iterator[str]:
        for plan in plans:
            unit = plan.layer.length_unit or unit_of(plan.columns.get("x", ""))
            yield unit if unit in METRES else ""

    def _one_unit(self, name: str, wanted: str) -> str:
        """Convert the layers' lengths or demands to one unit, and return it."""
        sizes = METRES if name == "length" else WATTS
        layers: Sequence[tuple[Plan, Sequence[Any]]] = (
            self.links if name == "length" else self.nodes
        )
        for plan, drafts in layers:
            unit = self.numbers[plan].unit(plan.columns.get(name, ""))
            wanted = wanted or unit
            if not unit or unit == wanted:
                continue
            if unit in sizes and wanted in sizes:
                for draft in drafts:
                    if value := getattr(draft, name):
                        setattr(draft, name, value * lengths.factor(unit, wanted, sizes))
                self.note(f"{plan.layer.title}: each {name} was converted from {unit} to {wanted}")
            else:
                self.note(
                    f"{plan.layer.title}: each {name} is in {unit}, not converted to {wanted}"
                )
        return wanted

    def _with_candidates(self, network: Network, scale: float) -> Network:
        rule = self.options.candidates or ""
        report("Adding candidate links")
        added = connect(network, rule)
        if scale != 1 or (network.crs and lengths.stretches(network.crs)):
            ends = {node.id: NodeDraft(node.id, node.position) for node in network.nodes}
            drafts = [LinkDraft(None, ends=(ends[link.start], ends[link.end])) for link in added]
            lengths.measure(drafts, network.crs, scale, self.note)
            added = [
                replace(link, length=draft.length or 0.0, length_rule=None)
                for link, draft in zip(added, drafts, strict=True)
            ]
        self.note(f"added {counted(len(added), 'candidate link')} by the {rule} rule")
        return replace(network, links=[*network.links, *added])
