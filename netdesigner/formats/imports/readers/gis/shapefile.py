"""Shapefiles: the .shp with the files of the same name beside it."""

import codecs
import re
import struct
from pathlib import Path
from typing import Any

from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.gis.features import Feature, feature_layers
from netdesigner.formats.imports.readers.gis.gdal import read_tables, scratch_copy
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.text import guess_code_page
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted, quoted
from netdesigner.model.geo.crs import validate_self_contained

_MARK, _HEADER = b"\0\0\x27\x0a", 100
# The byte of a .dbf that names its code page, and the values that programs write for any.
_LANGUAGE, _UNSAID = 29, (0, 0x57)


def read_shapefile(reading: Reading) -> list[Layer]:
    stem, index = Path(reading.file).stem, _index(reading.data)
    files = {"map.shp": reading.data, "map.shx": reading.beside(".shx") or index}
    if table := reading.beside(".dbf"):
        _validate_table(table, (len(files["map.shx"]) - _HEADER) // 8, stem)
        files["map.dbf"] = table
    else:
        reading.warn(f"{stem}.dbf is missing, so the features have no attributes")
    if system := reading.beside(".prj"):
        validate_self_contained(system.decode("latin-1"))
        files["map.prj"] = system
    else:
        reading.warn(f"{stem}.prj is missing, so its coordinate system is not known (--crs)")
    encoding = _encoding(reading, table) if table else None
    with scratch_copy(files) as path:
        # Latin-1 keeps every byte, so that a letter cut off by its column's width does no harm.
        options: dict[str, Any] = {"encoding": "ISO-8859-1"} if encoding else {}
        ((_, crs, _, features, *_),) = read_tables(reading, path, "shapefile", **options)
    if system and not crs:
        reading.warn(f"{stem}.prj names no known coordinate system (--crs)")
    if encoding:
        features = [_decoded(feature, encoding) for feature in features]
    return feature_layers(reading, features, stem, crs)


def _index(shapes: bytes) -> bytes:
    """The .shx that these shapes would have. Making it shows whether they are whole."""
    if not shapes.startswith(_MARK) or len(shapes) < _HEADER:
        raise InputError("not a shapefile: it does not start as one does")
    end, at, entries = 2 * int.from_bytes(shapes[24:28]), _HEADER, bytearray()
    if end > len(shapes):
        raise InputError("it ends too soon; is the file cut off?")
    while at + 8 <= end:  # Places and sizes are in words of two bytes.
        entries += (at // 2).to_bytes(4) + shapes[at + 4 : at + 8]
        at += 8 + 2 * int.from_bytes(shapes[at + 4 : at + 8])
    return shapes[:24] + ((_HEADER + len(entries)) // 2).to_bytes(4) + shapes[28:_HEADER] + entries


def _validate_table(table: bytes, shapes: int, stem: str) -> None:
    rows, start, width = struct.unpack("<IHH", table[4:12].ljust(8, b"\xff"))
    if start + rows * width > len(table) or start < 32:
        raise InputError(f"{stem}.dbf is damaged or cut off")
    if rows != shapes:
        raise InputError(
            f"it has {counted(shapes, 'shape')}, but {stem}.dbf has {counted(rows, 'row')}; "
            "the two do not belong together"
        )


def _encoding(reading: Reading, table: bytes) -> str | None:
    """The user's choice, the .cpg's, or a guess; None where the .dbf itself names one."""
    page = (reading.beside(".cpg") or b"").decode("utf-8-sig", "replace").strip()
    page = re.sub(r"^(ISO)?[ -]?8859[ -]?", "iso8859-", page, flags=re.IGNORECASE)
    page = re.sub(r"^(ANSI|OEM)? *(?=\d+$)", "cp", page, flags=re.IGNORECASE)
    if name := reading.encoding or page:
        try:
            b"a".decode(name, "replace")
        except (LookupError, ValueError):
            unknown = f"{quoted(name)} is not a known encoding"
            if reading.encoding:
                raise InputError(f"{unknown}; write it like cp1252") from None
            reading.warn(f"its .cpg is passed over, as {unknown}")
        else:
            return name
    rows = table[int.from_bytes(table[8:10], "little") :]
    if table[_LANGUAGE] not in _UNSAID:
        return None
    try:
        codecs.decode(rows)
    except UnicodeError:
        guess = guess_code_page(re.sub(rb"[ \0]{2,}", b"\n", rows))
        reading.warn(
            f"no .cpg names its code page, so it was read as {guess}; "
            "if names look wrong, choose the encoding (--encoding)"
        )
        return guess
    return "utf-8"


def _decoded(feature: Feature, encoding: str) -> Feature:
    def text(value: str) -> str:
        return value if value.isascii() else value.encode("latin-1").decode(encoding, "replace")

    cells = feature.row.items()
    return feature._replace(row={text(k): text(v) if isinstance(v, str) else v for k, v in cells})
