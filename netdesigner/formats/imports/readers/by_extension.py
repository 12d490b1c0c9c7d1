"""Reading files into layers, each by the reader of its extension."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from netdesigner.formats import import_formats
from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.formats.import_formats import CONVERT_FIRST, EXTENSIONS, SHAPEFILE_PARTS
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.archive import members
from netdesigner.formats.imports.readers.cad.dxf import read_dxf
from netdesigner.formats.imports.readers.gis.geojson import read_json
from netdesigner.formats.imports.readers.gis.geopackage import read_geopackage
from netdesigner.formats.imports.readers.gis.kml import read_kml
from netdesigner.formats.imports.readers.gis.osm import read_osm
from netdesigner.formats.imports.readers.gis.shapefile import read_shapefile
from netdesigner.formats.imports.readers.graphs.graphml import read_graphml
from netdesigner.formats.imports.readers.graphs.qaplib import read_qaplib
from netdesigner.formats.imports.readers.native import read_native, read_steiner
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.tables.delimited import read_delimited
from netdesigner.formats.imports.readers.tables.workbook import read_workbook
from netdesigner.formats.imports.remarks import Remark, Remarks
from netdesigner.formats.progress import report
from netdesigner.model.base.errors import InputError

Reader = Callable[[Reading], list[Layer]]


def _read_archive(reading: Reading) -> list[Layer]:
    layers = []
    kmz = reading.file.lower().endswith(".kmz")
    for name, member in members(reading, (".kml",) if kmz else (".shp", ".gpkg")):
        with naming(name):
            layers += _reader(Path(name).suffix.lower())(member)
    for layer in layers:
        if kmz and layer.name.lower() == "doc":  # Google Earth calls every such file doc.kml.
            layer.name = Path(reading.file).stem
    return layers


# This package loads at the first import of a file, and a reader loads its library when it runs.
READERS: dict[import_formats.ImportFormat, Reader] = {
    import_formats.TABLES: read_delimited,
    import_formats.WORKBOOKS: read_workbook,
    import_formats.GEOJSON: read_json,
    import_formats.GEOPACKAGE: read_geopackage,
    import_formats.SHAPEFILE: read_shapefile,
    import_formats.ARCHIVE: _read_archive,
    import_formats.KML: read_kml,
    import_formats.OSM: read_osm,
    import_formats.GRAPHML: read_graphml,
    import_formats.DXF: read_dxf,
    import_formats.STEINLIB: read_steiner,
    import_formats.QAPLIB: read_qaplib,
    import_formats.NATIVE: read_native,
}


@dataclass(frozen=True)
class Contents:
    """The layers of some files, and what reading them dropped or assumed."""

    layers: tuple[Layer, ...]
    remarks: tuple[Remark, ...]


def read_files(paths: Sequence[PathLike], encoding: str | None = None) -> Contents:
    layers: list[Layer] = []
    remarks: list[Remark] = []
    paths = _with_shapefiles_once(paths)
    names = [Path(path).name for path in paths]
    seen = set()
    for path, name in zip(paths, names, strict=True):
        file = name if names.count(name) == 1 else str(path)
        if (real := Path(path).absolute()) in seen:
            remarks.append(Remark(f"{file}: it was given twice, and is read once", warning=False))
            continue
        seen.add(real)
        report(f"Reading {name}")
        said = Remarks()
        with naming(path):
            read = _reader(Path(path).suffix.lower())
            found = read(Reading(file, read_bytes(path), said, encoding, partial(_beside, real)))
            if not found:
                raise InputError("it has no points, lines or polygons")
        for layer in found:
            layer.folder = real.parent.name
        layers += found
        remarks += [remark._replace(layer=remark.layer or found[0]) for remark in said.all()]
    return Contents(tuple(layers), tuple(remarks))


def _with_shapefiles_once(paths: Sequence[PathLike]) -> list[PathLike]:
    """People choose all the files of a shapefile, or any one of them."""
    found: list[PathLike] = []
    for path in paths:
        if Path(path).suffix.lower() not in SHAPEFILE_PARTS:
            found.append(path)
        elif (shapes := _sibling(Path(path), ".shp")) is None:
            raise InputError(
                f"{path}: it is part of a shapefile, and {Path(path).stem}.shp is missing"
            )
        elif shapes not in map(Path, (*paths, *found)):
            found.append(shapes)
    return found


def _sibling(path: Path, extension: str) -> Path | None:
    """The file of that name and extension, whatever its letter case."""
    wanted = path.with_name(path.stem + extension)
    with suppress(OSError):
        for other in (wanted, *path.parent.iterdir()):
            if other.name.lower() == wanted.name.lower() and other.is_file():
                return other
    return None


def _beside(path: Path, extension: str) -> bytes | None:
    if (other := _sibling(path, extension)) is None:
        return None
    with naming(other.name):
        return read_bytes(other)


def _reader(extension: str) -> Reader:
    if extension in CONVERT_FIRST:
        raise InputError(
            f"{extension} cannot be imported; save it as {CONVERT_FIRST[extension]} first"
        )
    if extension not in EXTENSIONS:
        raise InputError(
            f"the extension picks the format, and must be one of {', '.join(EXTENSIONS)}"
        )
    return READERS[EXTENSIONS[extension]]
