"""KML: each folder is a layer, and a placemark's name and extended data are its columns."""

from pathlib import Path
from xml.etree.ElementTree import Element

from netdesigner.formats.imports.layer import Layer, validate_entries
from netdesigner.formats.imports.readers.gis.features import feature_layers
from netdesigner.formats.imports.readers.gis.gdal import read_tables, scratch_copy
from netdesigner.formats.imports.readers.gis.plain_xml import Allowed, document, written
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.xml_text import local, xml_events
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.geo.crs import WGS84

_ALLOWED: Allowed = dict.fromkeys(
    (
        "Point", "LineString", "LinearRing", "Polygon", "MultiGeometry", "outerBoundaryIs",
        "innerBoundaryIs", "coordinates",
    ),
    (),
)  # fmt: skip
_FOLDERS = ("Document", "Folder")
_ELSEWHERE = ("NetworkLink", "GroundOverlay", "PhotoOverlay", "Model")


def read_kml(reading: Reading) -> list[Layer]:
    """GDAL reads the shapes. It would give any folder the columns of all, so those are ours."""
    folders, skipped = _placemarks(reading)
    if skipped:
        reading.warn(f"{counted(skipped, 'link or overlay')} to another file was not followed")
    body = "".join(
        f"<Folder><name>{at}</name>"
        + "".join(f"<Placemark>{shape}</Placemark>" for _, shape in marks)
        + "</Folder>"
        for at, marks in enumerate(folders.values())
    )
    data = document("kml", 'xmlns="http://www.opengis.net/kml/2.2"', f"<Document>{body}</Document>")
    with scratch_copy({"map.kml": data}) as path:
        tables = read_tables(reading, path, "KML file", str.isdecimal, columns=[]) if body else []
    layers = []
    for (name, marks), table in zip(folders.items(), tables, strict=True):
        features = [f._replace(row=row) for f, (row, _) in zip(table.features, marks, strict=True)]
        layers += feature_layers(reading, features, name, WGS84, several=len(folders) > 1)
    return layers


def _placemarks(reading: Reading) -> tuple[dict[str, list[tuple[dict[str, str], str]]], int]:
    """By folder, the cells and the shape of each placemark; and how many items refer elsewhere."""
    folders: dict[str, list[tuple[dict[str, str], str]]] = {}
    above: list[Element] = []
    skipped = count = 0
    for event, element in xml_events(reading):
        tag = local(element.tag)
        if event == "start":
            if not above and tag not in ("kml", *_FOLDERS):
                raise InputError(f"not KML: it starts with the element {quoted(tag)}")
            above.append(element)
            continue
        above.pop()
        skipped += tag in _ELSEWHERE
        if tag == "Placemark":
            validate_entries(count := count + 1, "placemarks")
            names = (e.findtext("{*}name", "").strip() for e in above if local(e.tag) == "Folder")
            name = [Path(reading.file).stem, *filter(None, names)][-1]
            cells = {key: element.findtext(f"{{*}}{key}") for key in ("name", "description")}
            for data in element.iterfind(".//{*}Data"):
                cells[data.get("name", "")] = data.findtext("{*}value")
            for data in element.iterfind(".//{*}SimpleData"):
                cells[data.get("name", "")] = data.text
            row = {
                key: text.strip() for key, text in cells.items() if key and text and text.strip()
            }
            shape = "".join(text for child in element for text in written(child, _ALLOWED))
            folders.setdefault(name, []).append((row, shape))
            element.clear()
    return folders, skipped
