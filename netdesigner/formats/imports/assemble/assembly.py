"""The steps that make one network of the mapped layers, in their order."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import reduce
from pathlib import Path

from netdesigner.editing.as_built import with_built_types
from netdesigner.editing.candidates import connect
from netdesigner.formats.imports.assemble import (
    cleanup,
    lengths,
    loads,
    outliers,
    outlines,
    quantities,
)
from netdesigner.formats.imports.assemble.given_lengths import Comparison
from netdesigner.formats.imports.assemble.joining import Directory, name_nodes
from netdesigner.formats.imports.assemble.merging import merge_rows, take_positions
from netdesigner.formats.imports.assemble.raw_layers import RawLayers
from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.assemble.roles import loads_at_sites, mark_sources, settle_roles
from netdesigner.formats.imports.assemble.systems import to_one_plane_unit, to_one_system
from netdesigner.formats.imports.columns.mapping import ColumnMapping, map_columns, native_kind
from netdesigner.formats.imports.columns.references import find_references
from netdesigner.formats.imports.columns.review import review
from netdesigner.formats.imports.columns.units import ratio
from netdesigner.formats.imports.layer import loosely
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.readers.native import network_layers
from netdesigner.formats.imports.remarks import Remark, Remarks
from netdesigner.formats.progress import report
from netdesigner.model import placeholders
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import validate_counts
from netdesigner.model.base.wording import counted
from netdesigner.model.demand.peaks import joined_peaks
from netdesigner.model.geo.crs import stretches
from netdesigner.model.geo.ground import SERVICE_LINK
from netdesigner.model.geo.site import Site
from netdesigner.model.network import Network, network_from_record
from netdesigner.model.records import Costs, Limits, LinkType


@dataclass(frozen=True)
class Imported:
    """`remarks` say what was dropped, merged or assumed, and `missing` what is still to do."""

    network: Network
    mappings: tuple[ColumnMapping, ...]
    remarks: tuple[Remark, ...]
    missing: tuple[Remark, ...]

    @property
    def warnings(self) -> tuple[Remark, ...]:
        """All that needs a look."""
        return (*(remark for remark in self.remarks if remark.warning), *self.missing)

    @property
    def done(self) -> tuple[Remark, ...]:
        return tuple(remark for remark in self.remarks if not remark.warning)

    @property
    def plans(self) -> tuple[ColumnMapping, ...]:
        """Another name for `mappings`, which programs may rely on."""
        return self.mappings

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(remark.text for remark in self.remarks)

    @property
    def gaps(self) -> tuple[str, ...]:
        return tuple(remark.text for remark in self.missing)


def assemble(
    mappings: Sequence[ColumnMapping],
    options: ImportOptions,
    earlier: Sequence[Remark] = (),
    base: Network | None = None,
) -> Imported:
    """Make a network of the layers, or add them to the network `base`."""
    remarks = Remarks(earlier)
    own = map_columns(network_layers(base, "the open network"), ImportOptions()) if base else []
    report("Matching the tables")
    find_references([*own, *mappings], remarks)
    review(mappings, base, options.decimal, remarks)
    network = _build(
        [mapping for mapping in (*own, *mappings) if mapping.used], own, options, remarks
    )
    return Imported(network, tuple(mappings), remarks.all(), cleanup.gaps(network))


def _build(
    mappings: Sequence[ColumnMapping],
    base: Sequence[ColumnMapping],
    options: ImportOptions,
    remarks: Remarks,
) -> Network:
    empty = _empty_network(mappings, remarks)
    raw = RawLayers(mappings, options.decimal, remarks)
    links = [link for _, records in raw.links for link in records]
    directory = _joined(raw, links, remarks)

    placed = raw.by_layer(directory.nodes)
    crs = to_one_system(placed, links, options.crs, remarks)
    drawn_in = to_one_plane_unit(placed, crs, remarks)
    outliers.name_outliers(directory.nodes, links, crs, remarks)

    units = quantities.network_units(raw.every, empty.units, drawn_in)
    quantities.convert(raw.every, units, remarks)
    merge_rows(directory.nodes, remarks)
    mixed = bool(options.candidates or options.from_sources) or any(
        link.length is None for link in links
    )
    comparisons = [Comparison(mapping, records, crs) for mapping, records in raw.links]
    if not drawn_in and mixed:
        drawn_in = next(filter(None, (c.unit_of_plane(units.length) for c in comparisons)), "")
        if drawn_in:
            remarks.note(f"the given lengths show that positions are in {drawn_in}")
    for comparison in comparisons:
        comparison.review(drawn_in, units.length, mixed, remarks)

    for link in links:
        lengths.orient(link)
    links = cleanup.without_loops(links, base, remarks)
    links = cleanup.two_way(links, options.two_way, base, remarks)
    cleanup.apply_cost_factors(links, options.cost_factors)
    links, site = _on_the_map(
        directory, links, raw.areas, mappings, options, crs, drawn_in, remarks
    )
    links = cleanup.without_loops(links, base, remarks)
    scale = ratio(drawn_in, units.length) or 1.0
    lengths.measure(links, crs, scale, remarks)
    lengths.fill_in(links, options.default_length, units.length, remarks)
    quantities.totals_to_rates(links, remarks)

    cleanup.settle_capacities(links, remarks)
    cleanup.let_sources_feed(links)
    links += loads_at_sites(directory.nodes, options, remarks)
    kind = options.kind or native_kind([mapping.layer for mapping in mappings])
    units = loads.ask_for_peaks(directory.nodes, units, kind, remarks)
    loads.settle_customers(directory.nodes, remarks)
    units = outlines.demand_from_area(directory.nodes, options, crs, drawn_in, units, remarks)
    settle_roles(directory.nodes, options, base, remarks)
    outliers.name_twins(directory.nodes, remarks)
    types = cleanup.valid_types(empty.link_types, raw.types, remarks)
    network = replace(
        empty,
        nodes=cleanup.valid_nodes(directory.nodes),
        links=cleanup.valid_links(links, {link_type.id for link_type in types}, remarks),
        link_types=types,
        units=units,
        crs=crs,
        site=site,
    )
    network = loads.with_peaks(network, directory.nodes, kind, remarks)
    if (
        network.engineering is None
        and quantities.congestion_is_per_length(raw.every)
        and not network.costs.congestion_per_length
    ):
        remarks.warn("a congestion rate is per length, so now all of them are")
        network = network.with_costs(congestion_per_length=True)
    if options.candidates or options.from_sources:
        network = _with_candidates(network, options, scale, remarks)
    cleanup.name_street_gaps(network, remarks)
    return with_built_types(network, remarks.warn)


def _on_the_map(
    directory: Directory,
    links: list[RawLink],
    areas: Sequence[RawNode],
    mappings: Sequence[ColumnMapping],
    options: ImportOptions,
    crs: str | None,
    unit: str,
    remarks: Remarks,
) -> tuple[list[RawLink], Site]:
    """Join the streets and the buildings, if there are any, and mark the sources."""
    outlines.move_indoors(directory.nodes)
    points = _unlinked(directory.nodes, links)
    # Lines that name their ends are split for buildings too, unless a rule is to link those.
    site = outlines.earlier_sites(mappings, crs)
    drawn = any((k.line or site.streets) and not k.extra.get(SERVICE_LINK) for k in links)
    has_streets = not all(k.ends for k in links) or (drawn and points and not options.candidates)
    site += outlines.site_of([*directory.nodes, *areas], links if has_streets else (), remarks)
    if not has_streets:
        mark_sources(directory, options, remarks)
        return links, site
    from netdesigner.formats.imports.assemble.streets import Streets

    streets = Streets(
        directory, links, points, site.obstacles,
        crs=crs, unit=unit, options=options, remarks=remarks,
    )  # fmt: skip
    mark_sources(directory, options, remarks)
    return streets.links(), site


def _unlinked(nodes: Sequence[RawNode], links: Sequence[RawLink]) -> list[RawNode]:
    linked = {end for link in links for end in link.ends or ()}
    # A node that its own layer's links leave alone was meant to be alone.
    described = {node.mapping for node in linked} if all(link.ends for link in links) else set()
    return [n for n in nodes if n.position and n not in linked and n.mapping not in described]


def _empty_network(mappings: Sequence[ColumnMapping], remarks: Remarks) -> Network:
    """A network with the name and rates of the first native file, and the catalogues of all."""
    natives = {m.layer.file: m.layer.settings for m in mappings if m.layer.settings is not None}
    if not natives:
        first = mappings[0].layer
        several = any(mapping.layer.file != first.file for mapping in mappings)
        name = first.folder if several else Path(first.file).stem
        return Network(costs=placeholders.marked(Costs()), name=name)
    networks = []
    for file, settings in natives.items():
        try:
            networks.append(network_from_record(settings | {"nodes": [], "links": []}))
        except InputError as error:
            raise InputError(f"{file}: {error}") from None
        if len(networks) > 1 and settings.get("costs"):
            remarks.warn(f"{file}: its cost rates give way to those of {next(iter(natives))}")
        if networks[-1].limits not in (networks[0].limits, Limits()):
            remarks.warn(f"{file}: its limits give way to those of {next(iter(natives))}")
        if networks[-1].engineering not in (networks[0].engineering, None):
            remarks.warn(f"{file}: its engineering data give way to those of {next(iter(natives))}")
        if networks[-1].diversity not in (networks[0].diversity, None):
            remarks.warn(f"{file}: its diversity gives way to that of {next(iter(natives))}")
        if networks[-1].peaks not in (networks[0].peaks, None):
            remarks.warn(f"{file}: its peaks now follow the settings of {next(iter(natives))}")
        if networks[-1].link_types and networks[-1].units != networks[0].units:
            remarks.warn(f"{file}: its units differ, and its link types were not converted")
    types: dict[str, LinkType] = {}
    for link_type in (link_type for network in networks for link_type in network.link_types):
        types.setdefault(link_type.id, link_type)
    peaks = reduce(joined_peaks, (network.peaks for network in networks))
    return replace(networks[0], link_types=list(types.values()), peaks=peaks)


def _joined(raw: RawLayers, links: Sequence[RawLink], remarks: Remarks) -> Directory:
    """Name the nodes, join the tables that describe them, and give the links their ends."""
    referred = set(map(loosely, {name for link in links for name in link.names or ()}))
    for mapping, records in raw.nodes:
        name_nodes(mapping, records, referred, remarks)
    directory = Directory(take_positions(raw.nodes, remarks), referred, remarks)
    for mapping, _ in raw.links:
        if mapping.role == "matrix":
            directory.add_names(mapping.layer.headers[1:])
    directory.join(links)
    validate_counts(len(directory.nodes), len(links))
    return directory


def _with_candidates(
    network: Network, options: ImportOptions, scale: float, remarks: Remarks
) -> Network:
    report("Adding candidate links")
    rule = options.candidates or "sources"
    added = connect(network, rule, from_sources=options.from_sources)
    if scale != 1 or (network.crs and stretches(network.crs)):
        ends = {node.id: RawNode(node.id, node.position) for node in network.nodes}
        records = [RawLink(None, ends=(ends[k.start], ends[k.end]), line=k.geometry) for k in added]
        lengths.measure(records, network.crs, scale, remarks)
        added = [
            replace(link, length=raw.length or 0.0, length_rule=None)
            for link, raw in zip(added, records, strict=True)
        ]
    how = [f"by the {rule} rule"] * bool(options.candidates)
    how += ["from each source"] * options.from_sources
    remarks.note(f"added {counted(len(added), 'candidate link')} {' and '.join(how)}")
    return replace(network, links=[*network.links, *added])
