"""KML for Google Earth and web maps, in WGS 84, with a folder and a style for each link type.

GDAL's LIBKML driver is not used: it leaves a quote in a column's name, or "]]>" in a text,
unescaped, and the file is then not XML.
"""

import html
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from netdesigner.formats.exports.content.design_rules import rule_sentences
from netdesigner.formats.exports.content.features import Feature, features_of, in_wgs84
from netdesigner.formats.exports.content.schedule_tables import with_unit
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import tracked
from netdesigner.formats.text import xml_safe
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import figure
from netdesigner.model.dossier import Dossier
from netdesigner.model.records import Units
from netdesigner.views.chart_data import Cell

_NAMESPACE = "http://www.opengis.net/kml/2.2"
# Bright enough for aerial photographs. Past eight types they repeat, in wider lines.
_TYPE_COLOURS = ("56b4e9", "00c08b", "f0e442", "e69f00", "e0501e", "e07bb5", "9a7bff", "1f7ad6")
# For each role: its folder, and the colour and size of its icon.
_ROLES = {
    "source": ("Sources", "ff3b30", 1.2),
    "demand": ("Customers", "f0a01e", 0.6),
    "junction": ("Junctions", "c3cad5", 0.4),
}


def write_kml(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    network = dossier.network
    if network.crs is None:
        raise InputError(
            "KML is a map of the Earth, and the network has no coordinate system; "
            "give it one, or write a GeoPackage or a DXF drawing"
        )
    nodes, links = (in_wgs84(part, network.crs) for part in features_of(dossier, options))
    root = Element("kml", xmlns=_NAMESPACE)
    document = _named(root, "Document", network.name or "Network")
    notes = [verdict_of(dossier).sentence, *rule_sentences(dossier)]
    _add(document, "description", "".join(f"<p>{html.escape(note)}</p>" for note in notes))

    by_type: dict[Cell, list[Feature]] = defaultdict(
        list, {name: [] for name in network.type_by_id}
    )
    for link in links:
        if link.row.get("built"):
            by_type[link.row.get("type")].append(link)
    built = [(name, group) for name, group in by_type.items() if group]
    for at in range(len(built)):
        width = 2.5 + 4 * at / len(built)
        _line_style(document, f"type{at}", _TYPE_COLOURS[at % len(_TYPE_COLOURS)], width)
    _line_style(document, "candidate", "c3cad5", 1)
    for role, (_, colour, size) in _ROLES.items():
        _icon_style(document, role, colour, size)

    units = network.units
    for at, (name, group) in enumerate(built):
        title = "Built links" if name is None else f"Built links: {name}"
        _folder(document, title, group, f"type{at}", units)
    for role, (title, _, _) in _ROLES.items():
        group = [node for node in nodes if node.row["role"] == role]
        _folder(document, title, group, role, units, shown=role != "junction")
    candidates = [link for link in links if not link.row.get("built")]
    _folder(document, "Candidates", candidates, "candidate", units, shown=not built)
    indent(root, " ")
    path.write_bytes(tostring(root, "utf-8", xml_declaration=True) + b"\n")


def _add(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = xml_safe(text)


def _named(parent: Element, tag: str, name: str, shown: bool = True) -> Element:
    element = SubElement(parent, tag)
    _add(element, "name", name)
    if not shown:
        _add(element, "visibility", "0")
    return element


def _colour(rgb: str) -> str:
    """KML's order is opacity, blue, green, red."""
    return f"ff{rgb[4:]}{rgb[2:4]}{rgb[:2]}"


def _style(document: Element, name: str, *parts: Element) -> None:
    style = SubElement(document, "Style", id=name)
    style.extend(parts)
    # The usual balloon would also render the name as HTML.
    _add(SubElement(style, "BalloonStyle"), "text", "$[description]")


def _line_style(document: Element, name: str, colour: str, width: float) -> None:
    line = Element("LineStyle")
    _add(line, "color", _colour(colour))
    _add(line, "width", f"{width:.1f}")
    _style(document, name, line)


def _icon_style(document: Element, role: str, colour: str, size: float) -> None:
    icon, label = Element("IconStyle"), Element("LabelStyle")
    _add(icon, "color", _colour(colour))
    _add(icon, "scale", str(size))
    _add(label, "scale", "1" if role == "source" else "0")  # A town's names would hide it.
    _style(document, role, icon, label)


def _folder(
    document: Element,
    title: str,
    features: list[Feature],
    style: str,
    units: Units,
    shown: bool = True,
) -> None:
    if not features:
        return
    folder = _named(document, "Folder", title, shown)
    for row, shape in tracked(features, "Writing the map"):
        mark = _named(folder, "Placemark", str(row["id"]), shown)
        _add(mark, "description", _balloon(row.items(), units))
        _add(mark, "styleUrl", f"#{style}")
        columns = SubElement(mark, "ExtendedData")
        for key, value in row.items():
            text = str(value).lower() if isinstance(value, bool) else str(value)
            _add(SubElement(columns, "Data", name=xml_safe(key)), "value", text)
        geometry = SubElement(mark, "LineString" if shape[1:] else "Point")
        if shape[1:]:
            _add(geometry, "tessellate", "1")  # It follows the ground.
        _add(geometry, "coordinates", " ".join(f"{x:.8f},{y:.8f}" for x, y in shape))


def _balloon(cells: Iterable[tuple[str, Cell]], units: Units) -> str:
    """A table in HTML. Viewers also expand $[...] there, so the dollar sign is escaped too."""
    known = {"length": units.length, "flow": units.flow, "demand": units.flow, "cost": units.cost}
    known |= dict.fromkeys(("peak_sum", "source_peak_sum", "source_load"), units.flow)

    def text(cell: Cell) -> str:
        if isinstance(cell, bool):
            return "yes" if cell else "no"
        plain = figure(cell, 5) if isinstance(cell, float) else str(cell)
        return html.escape(plain).replace("$", "&#36;")

    rows = (
        f"<tr><td>{text(with_unit(key, known.get(key, '')))}</td><td>{text(cell)}</td></tr>"
        for key, cell in cells
    )
    return f"<table>{''.join(rows)}</table>"
