"""The import formats, and reading files into layers."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.formats.imports.delimited import read_delimited
from netdesigner.formats.imports.dxf import read_dxf
from netdesigner.formats.imports.geojson import read_json
from netdesigner.formats.imports.graphml import read_graphml
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.qaplib import read_qaplib
from netdesigner.formats.imports.reading import Reading
from netdesigner.formats.imports.whole import read_native, read_steiner
from netdesigner.formats.imports.workbook import read_workbook
from netdesigner.formats.progress import report
from netdesigner.model.errors import InputError

Reader = Callable[[Reading], list[Layer]]

READERS: tuple[tuple[str, tuple[str, ...], Reader], ...] = (
    ("Tables", (".csv", ".tsv", ".txt", ".tab"), read_delimited),
    ("Excel workbooks", (".xlsx", ".xlsm"), read_workbook),
    ("GeoJSON", (".geojson", ".json"), read_json),
    ("GraphML", (".graphml", ".xml"), read_graphml),
    ("DXF drawings", (".dxf",), read_dxf),
    ("SteinLib", (".stp", ".gr"), read_steiner),
    ("QAPLIB", (".dat",), read_qaplib),
    ("Networks", (".netdesign",), read_native),
)
EXTENSIONS = {extension: read for _, extensions, read in READERS for extension in extensions}
_CONVERT = {
    ".xls": ".xlsx", ".ods": ".xlsx", ".dwg": ".dxf", ".shp": ".geojson", ".gpkg": ".geojson",
    ".kml": ".geojson", ".kmz": ".geojson", ".gexf": ".graphml",
}  # fmt: skip


@dataclass(frozen=True)
class Contents:
    """The layers of some files, and what reading them dropped or assumed."""

    layers: tuple[Layer, ...]
    notes: tuple[str, ...]


def read_files(paths: Sequence[PathLike], encoding: str | None = None) -> Contents:
    layers: list[Layer] = []
    notes: dict[str, None] = {}
    names = [Path(path).name for path in paths]
    seen = set()
    for path, name in zip(paths, names, strict=True):
        file = name if names.count(name) == 1 else str(path)

        def note(text: str, file: str = file) -> None:
            notes[f"{file}: {text}"] = None

        if (real := Path(path).absolute()) in seen:
            note("it was given twice, and is read once")
            continue
        seen.add(real)
        report(f"Reading {name}")
        with naming(path):
            read = _reader(Path(path).suffix.lower())
            layers += read(Reading(file, read_bytes(path), note, encoding))
    return Contents(tuple(layers), tuple(notes))


def _reader(extension: str) -> Reader:
    if extension in _CONVERT:
        raise InputError(f"{extension} cannot be imported; save it as {_CONVERT[extension]} first")
    if extension not in EXTENSIONS:
        raise InputError(
            f"the extension picks the format, and must be one of {', '.join(EXTENSIONS)}"
        )
    return EXTENSIONS[extension]
