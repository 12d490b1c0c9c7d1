"""Settling which nodes are sources, and what demand the others have."""

from collections.abc import Sequence
from dataclasses import replace

from netdesigner.editing.node_roles import OF_CONSUMERS
from netdesigner.editing.sites import load_name
from netdesigner.formats.imports.assemble.joining import Directory
from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.layer import Namer
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.records import DEFAULT, DEMAND_FROM


def mark_sources(directory: Directory, options: ImportOptions, remarks: Remarks) -> None:
    nodes = directory.nodes
    for mapping in dict.fromkeys(node.mapping for node in nodes):
        if mapping and mapping.role != "nodes":
            remarks.note(f"its nodes were taken as {mapping.role}", mapping.layer)
    unmarked = (n for n in nodes if n.mapping and "source" not in n.mapping.columns)
    if givers := [n for n in unmarked if n.supply and not n.has_load and n.role != "source"]:
        names = [node.name for node in givers]
        remarks.note(f"having a supply made a source of {named('node', names)}", nodes=names)
        for node in givers:
            node.role = "source"
    for name in options.sources:
        directory.source_called(name).role = "source"


def loads_at_sites(nodes: list[RawNode], options: ImportOptions, remarks: Remarks) -> list[RawLink]:
    """Make a candidate of each source with an opening cost, which may then stay shut.

    A building that is such a site needs its heat or power either way. Its demand goes to a node of
    its own, which is added to `nodes`. Returns the links to those.
    """
    links, unique = [], Namer(node.name for node in nodes)
    is_estimated = options.default_demand is not None or bool(options.area_demands)
    for site in [node for node in nodes if node.role == "source"]:
        if site.mapping is None or site.mapping.layer.settings is not None:
            continue
        if site.values.get("opening_cost"):
            site.values.setdefault("candidate", True)
        is_building = site.mapping.role == "nodes" and bool(site.outline)
        lacks_demand = is_building and site.demand is None and is_estimated
        if site.values.get("candidate") and (site.has_load or lacks_demand):
            own = {k: site.values.pop(k) for k in OF_CONSUMERS & site.values.keys()}
            name = unique(load_name(site.name))
            nodes.append(load := replace(site, name=name, role="node", values=own, generation=0.0))
            links.append(RawLink(None, ends=(site, load), length=0.0, values={"directed": True}))
            remarks.note(f"the site {quoted(site.name)} keeps its own demand, as {quoted(name)}")
    return links


def settle_roles(
    nodes: Sequence[RawNode],
    options: ImportOptions,
    base: Sequence[ColumnMapping],
    remarks: Remarks,
) -> None:
    """Leave each node the values that its role allows, once the sources are marked."""
    _settle_generation(nodes, options.ignore_generation, remarks)
    for node in nodes:
        if node.role == "source" and node.demand:
            remarks.warn(
                f"node {quoted(node.name)} is a source, "
                f"so it loses its demand of {figure(node.values.pop('demand'))}",
                nodes=[node.name],
            )
            node.extra = {key: value for key, value in node.extra.items() if key != DEMAND_FROM}
        if node.role == "source":
            for name in ("peak_from", "load_classes", "customers", "coincidence"):
                node.values.pop(name, None)
    others = (node for node in nodes if node.role != "source")
    if names := [node.name for node in others if node.values.pop("supply", None)]:
        remarks.warn(
            f"dropped the supply of {named('node', names)}: only a source has one", nodes=names
        )
    _fill_demands(nodes, options.default_demand, base, remarks)
    _settle_rules(nodes, remarks)


def _settle_rules(nodes: Sequence[RawNode], remarks: Remarks) -> None:
    """A value that its node cannot have as a rule stays with it as own data."""
    for name, of_source, why in (
        ("revenue", False, "a source has none"),
        ("energy", False, "a source has no load"),
        ("opening_cost", True, "only a source has one"),
        ("supply_cost", True, "only a source has one"),
        ("candidate", True, "only a source can be one"),
    ):
        names = []
        for node in nodes:
            if (node.role == "source") != of_source and (value := node.values.pop(name, None)):
                node.extra = node.extra | {f"{name} (imported)": value}
                names.append(node.name)
        if names:
            what = f"the {name.replace('_', ' ')} of {named('node', names, 6)}"
            remarks.warn(f"{what} is kept as data, and not used: {why}", nodes=names)
    worthless = [
        node
        for node in nodes
        if node.values.get("revenue") == 0 and node.mapping and node.mapping.layer.settings is None
    ]
    for node in worthless:
        if not node.has_load:  # A junction, in a table that writes 0 for nothing.
            del node.values["revenue"]
    if names := [node.name for node in worthless if node.has_load]:
        remarks.warn(
            f"with a revenue of 0, nothing is lost by leaving out {named('node', names, 6)}; "
            "an empty cell means that a node must be served",
            nodes=names,
        )


def _settle_generation(nodes: Sequence[RawNode], ignore: bool, remarks: Remarks) -> None:
    """Generation is a source's supply. At any other node the user must say what it is."""
    generators = [node for node in nodes if node.generation]
    if sources := [n for n in generators if n.role == "source" and n.supply is None]:
        for node in sources:
            node.values["supply"] = node.generation
        names = [node.name for node in sources]
        remarks.warn(
            f"a negative demand became the supply of {named('node', names, 6)}", nodes=names
        )
    others = [node for node in generators if node.role != "source"]
    names = [node.name for node in others]
    if others and ignore:
        total = figure(sum(node.generation for node in others))
        remarks.warn(
            f"left out the generation of {total} at {named('node', names, 6)}", nodes=names
        )
    elif others and (row := others[0].generates_in) and row.mapping:
        raise row.mapping.layer.fault(
            row.at,
            f"{quoted(row.mapping.columns['demand'])} must not be negative, which means generation "
            f"at {named('node', names, 6)}; make that a source with this supply (--source ID), "
            "or leave the generation out (--ignore-generation)",
        )


def _fill_demands(
    nodes: Sequence[RawNode], default: float | None, base: Sequence[ColumnMapping], remarks: Remarks
) -> None:
    unknown = [n for n in nodes if n.role == "node" and n.demand is None and n.mapping not in base]
    if default is not None:
        # Beside buildings, the nodes of a street graph are its junctions.
        takers = [n for n in unknown if n.mapping and not n.mapping.layer.in_graph] or unknown
        takers = [
            n for n in takers if not (n.mapping and (n.mapping.layer.settings or {}).get("costs"))
        ]
        for node in takers:
            node.values["demand"] = default
            node.extra = node.extra | {DEMAND_FROM: DEFAULT} if default else node.extra
        if names := [n.name for n in takers if default and n.values.get("customers", 1) > 1]:
            remarks.warn(
                f"the default demand is for a whole building, though there are several customers "
                f"at {named('node', names, 6)}; in a project, --set load_classes=flat counts each",
                nodes=names,
            )
        if not takers:
            return
        remarks.note(
            f"{counted(len(takers), 'node')} got the default demand of {figure(default)}",
            nodes=(node.name for node in takers),
        )
        return
    blank = [node.name for node in unknown if node.mapping and node.mapping.layer.settings is None]
    if blank and any(node.has_load for node in nodes):  # With no demand at all, `gaps` says so.
        remarks.warn(
            f"no demand is given for {named('node', blank, 6)}, so it is 0 (--default-demand)",
            nodes=blank,
        )
