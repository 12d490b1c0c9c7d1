"""Reading files into layers, each by the reader of its extension."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from netdesigner.formats import import_formats
from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.formats.import_formats import CONVERT_FIRST, EXTENSIONS
from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.delimited import read_delimited
from netdesigner.formats.imports.readers.dxf import read_dxf
from netdesigner.formats.imports.readers.geojson import read_json
from netdesigner.formats.imports.readers.graphml import read_graphml
from netdesigner.formats.imports.readers.native import read_native, read_steiner
from netdesigner.formats.imports.readers.qaplib import read_qaplib
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.workbook import read_workbook
from netdesigner.formats.imports.remarks import Remark, Remarks
from netdesigner.formats.progress import report
from netdesigner.model.errors import InputError

Reader = Callable[[Reading], list[Layer]]

# This package loads at the first import of a file, and a reader loads its library when it runs.
READERS: dict[import_formats.ImportFormat, Reader] = {
    import_formats.TABLES: read_delimited,
    import_formats.WORKBOOKS: read_workbook,
    import_formats.GEOJSON: read_json,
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
            found = read(Reading(file, read_bytes(path), said, encoding))
        for layer in found:
            layer.folder = real.parent.name
        layers += found
        remarks += [remark._replace(layer=remark.layer or found[0]) for remark in said.all()]
    return Contents(tuple(layers), tuple(remarks))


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
