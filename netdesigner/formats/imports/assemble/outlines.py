"""What an import makes of areas and streets: the site, and demands from floor area."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from netdesigner.formats.imports.assemble.raw_records import RawLink, RawNode
from netdesigner.formats.imports.columns.classes import class_of, value_for
from netdesigner.formats.imports.columns.mapping import ColumnMapping
from netdesigner.formats.imports.columns.numbers import Numbers
from netdesigner.formats.imports.columns.vocabulary import joined, terms
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.units import METRES, WATTS
from netdesigner.model.base.wording import counted, figure, named, quoted
from netdesigner.model.geo.crs import WGS84, local_plane, reproject
from netdesigner.model.geo.site import Obstacle, Site, polygons
from netdesigner.model.records import DEMAND_FROM, FLOOR_AREA, Units


def earlier_sites(mappings: Sequence[ColumnMapping], crs: str | None) -> Site:
    """The sites of the networks among the layers, in the new network's system."""
    whole = Site()
    for layer in (mapping.layer for mapping in mappings if mapping.layer.site):
        site = layer.site
        if crs and layer.crs and layer.crs != crs:
            site = site.moved(partial(reproject, own=layer.crs, target=crs))
        whole += site
    return whole


def site_of(areas: Sequence[RawNode], links: Sequence[RawLink], remarks: Remarks) -> Site:
    """The obstacles and footprints among these nodes, and the streets among these links."""
    obstacles = [Obstacle(a.name, a.outline) for a in areas if a.outline and a.role == "obstacle"]
    if obstacles:
        remarks.note(f"kept {counted(len(obstacles), 'obstacle')}, which new links go round")
    return Site(
        tuple(area.outline for area in areas if area.outline and area.role != "obstacle"),
        tuple(
            link.course
            for link in links
            if link.course and link.mapping and link.mapping.layer.settings is None
            if link.values.get("status") != "existing"
        ),
        tuple(obstacles),
    )


def move_indoors(nodes: Sequence[RawNode]) -> None:
    """The centre of an L or of a block round a courtyard lies outside it; move those nodes in."""
    housed = [node for node in nodes if node.outline and node.position]
    if not housed:
        return
    import shapely

    shapes = polygons(node.outline for node in housed)
    inside = shapely.intersects(shapes, shapely.points([node.position for node in housed]))
    for node, shape, is_inside in zip(housed, shapes, inside, strict=True):
        drawn = node.mapping and node.mapping.layer.part.startswith("points")
        if not (is_inside or drawn or shape.is_empty):
            node.position = shape.point_on_surface().coords[0]


def demand_from_area(
    nodes: Sequence[RawNode],
    options: ImportOptions,
    crs: str | None,
    unit: str,
    units: Units,
    remarks: Remarks,
) -> Units:
    """Give each building without a demand its footprint × storeys × rate. Returns the units."""
    if not (rates := options.area_demands):
        return units
    flow = units.flow or "kW"
    if flow not in WATTS:
        raise InputError(f"a demand by floor area is a power, but the other demands are in {flow}")
    if unit not in METRES:
        raise InputError("a demand by floor area needs the map's unit; give its system (--crs)")
    chosen = {}
    for node in nodes:
        if node.outline and node.mapping and node.role == "node" and node.demand is None:
            rate = value_for(class_of(node.mapping.layer.rows[node.at]), rates)
            if (rate := rates.get("") if rate is None else rate) is not None:
                chosen[node] = rate
    if not chosen:
        remarks.warn("the demand by floor area is not used: no building with a footprint lacks one")
        return units
    if not units.flow and any(node.demand for node in nodes):
        remarks.warn("the given demands name no unit, and were taken to be in kW")
    storeys = _storeys(list(chosen), options.decimal, remarks)
    floors = 0.0
    for (node, rate), area in zip(chosen.items(), _areas(list(chosen), crs, unit), strict=True):
        floors += (floor := area * storeys.get(node, options.storeys))
        node.values["demand"] = float(f"{floor * rate / WATTS[flow]:.4g}")
        node.extra = node.extra | {DEMAND_FROM: FLOOR_AREA}
    remarks.note(
        f"{counted(len(chosen), 'building')} got a demand from {figure(floors, 4)} m² of floors"
    )
    if names := [node.name for node in chosen if node not in storeys]:
        remarks.warn(
            f"no storeys are given for {named('building', names, 4)}, "
            f"so each counts as having {figure(options.storeys)} (--storeys)",
            nodes=names,
        )
    return replace(units, flow=flow)


def _areas(nodes: Sequence[RawNode], crs: str | None, unit: str) -> list[float]:
    """Their footprints in square metres, on the ground."""
    site, side = Site(tuple(node.outline for node in nodes)), METRES[unit]
    if crs:
        ((centre,),) = reproject([nodes[0].outline[0][:1]], crs, WGS84)
        site, side = site.moved(partial(reproject, own=crs, target=local_plane(centre))), 1.0
    return [shape.area * side**2 for shape in polygons(site.footprints)]


def _storeys(
    nodes: Sequence[RawNode], decimal: str | None, remarks: Remarks
) -> dict[RawNode, float]:
    """Those that are given as a number above 0. OpenStreetMap has values such as "2;3" too."""
    found: dict[RawNode, float] = {}
    readers = {}
    for layer in {node.mapping.layer for node in nodes if node.mapping}:
        headers = [
            header for header in layer.headers if joined(header) in terms("words", "storeys")
        ]
        readers[layer] = headers, Numbers(layer, headers, decimal, Remarks())
    for node in nodes:
        assert node.mapping is not None
        row, (headers, numbers) = node.mapping.layer.rows[node.at], readers[node.mapping.layer]
        for header in filter(row.__contains__, headers):
            try:
                if (value := numbers.cell(row[header], header)) is not None and value > 0:
                    found.setdefault(node, value)
            except InputError:
                text = f"{quoted(header)} is not always a number, and is then passed over"
                remarks.warn(text, node.mapping.layer)
    return found
