"""Excel workbooks: each sheet is a table."""

import io
import json
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing, contextmanager
from datetime import date, time, timedelta
from itertools import repeat
from typing import Any
from xml.parsers import expat

from netdesigner.formats.exports.tables import SETTINGS_HEADERS
from netdesigner.formats.imports.grid import GridRow, fill_from_grid
from netdesigner.formats.imports.layer import Layer, Unreadable, check_entries, trimmed
from netdesigner.formats.imports.reading import Reading
from netdesigner.formats.imports.whole import adopt_export
from netdesigner.formats.imports.xml_text import ENTITIES, TOO_DEEP
from netdesigner.formats.progress import Cancelled, report
from netdesigner.model.errors import InputError
from netdesigner.model.limits import MAX_DEPTH, MAX_FILE_BYTES
from netdesigner.model.wording import quoted

_UNCALCULATED = re.compile(rb"(?:</f>|<f\b[^<>]*/>)\s*(?:<v ?/>|<v></v>|</c>)")
_NO_VALUE = Unreadable("its formula has no saved value; open the workbook in Excel and save it")
_OWN_ROLES = {"Nodes": "nodes", "Links": "links", "Link types": "types"}


def read_workbook(reading: Reading) -> list[Layer]:
    if reading.data.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("this is an old or password-protected workbook; save it as plain .xlsx")
    from openpyxl import load_workbook

    def opened(values: bool) -> Any:
        file = io.BytesIO(reading.data)
        return closing(load_workbook(file, read_only=True, data_only=values, keep_links=False))

    with _as_input_error(), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions, which are not read
        uncalculated = _inspect(reading.data)
        with opened(True) as book, opened(False) if uncalculated else closing(book) as formulas:
            own = _settings(book)
            layers = [
                _layer(reading, sheet, formulas[sheet.title] if uncalculated else None, bool(own))
                for sheet in book.worksheets
                if not own or sheet.title in _OWN_ROLES
            ]
    if own:
        for layer in layers:
            layer.role = _OWN_ROLES[layer.name]
        adopt_export(layers, own)
    return layers


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except (InputError, Cancelled, MemoryError):
        raise
    except Exception as error:  # openpyxl lets any kind of error out of a damaged file.
        raise InputError(f"not a readable Excel workbook: {quoted(error, 120)}") from None


def _inspect(data: bytes) -> bool:
    """Hold the parts to the limits, and say whether any formula lacks its value."""
    uncalculated = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise InputError(f"unpacked, the workbook is past the limit of {limit} MB")
        for part in archive.infolist():
            if part.filename.endswith((".xml", ".rels")):
                with archive.open(part) as file:
                    xml = file.read(part.file_size)
                check_entries(xml.count(b"<row"), "rows")
                _check_xml(xml)
                uncalculated = uncalculated or bool(_UNCALCULATED.search(xml))
    return uncalculated


def _check_xml(xml: bytes) -> None:
    depth = 0

    def opened(*_: Any) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise InputError(TOO_DEEP)

    def closed(_: str) -> None:
        nonlocal depth
        depth -= 1

    def entity(*_: Any) -> None:
        raise InputError(ENTITIES)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = opened, closed
    parser.EntityDeclHandler = entity
    for start in range(0, len(xml), 1 << 20):
        report("Checking the workbook", start / len(xml))
        parser.Parse(xml[start : start + (1 << 20)])


def _settings(book: Any) -> dict[str, Any] | None:
    """The network's own keys, from the sheet that netdesigner's export has for them."""
    for sheet in book.worksheets:
        rows = sheet.iter_rows(max_col=2, values_only=True)
        if next(rows, None) == SETTINGS_HEADERS:
            settings: dict[str, Any] = {"costs": {}, "units": {}}
            for key, value in rows:
                if key is not None and value is not None:
                    section, _, name = str(key).rpartition(".")
                    settings.get(section, settings)[name] = value
            return json.loads(json.dumps(settings, default=str))
    return None


def _layer(reading: Reading, sheet: Any, formulas: Any, exact: bool) -> Layer:
    part = f"sheet {quoted(sheet.title)}"
    layer = Layer(reading.file, sheet.title, part, decimal="open")
    try:
        grid = _rows(sheet, formulas, exact)
        fill_from_grid(layer, grid, lambda text: reading.note(f"{part}: {text}"), tidy=exact)
    except InputError as error:
        raise InputError(f"{part}: {error}") from None
    if sheet.sheet_state != "visible":
        layer.part, layer.role = f"hidden {part}", "skip"
    return layer


def _rows(sheet: Any, formulas: Any, exact: bool) -> Iterator[GridRow]:
    for each in filter(None, (sheet, formulas)):
        each.reset_dimensions()  # Some programs declare a size that is wrong.
    twins = formulas.iter_rows() if formulas else repeat(())
    for number, (cells, written) in enumerate(zip(sheet.iter_rows(), twins, strict=False), 1):
        check_entries(number, "rows")
        if number % 500 == 0:
            report(f"Reading {sheet.title}")
        values = [_value(cell, exact) for cell in cells]
        for at, cell in enumerate(written):
            # A formula that gave empty text is saved with the type "str" and no value.
            if cell.data_type == "f" and cells[at].value is None and cells[at].data_type == "n":
                values[at] = _NO_VALUE
        yield number, values


def _value(cell: Any, exact: bool) -> Any:
    value = cell.value
    if isinstance(value, str):
        if cell.data_type == "e":
            return Unreadable(f"the cell shows the error {value}")
        return (value if exact else trimmed(value)) or None
    if isinstance(value, date | time | timedelta):
        return Unreadable(f"Excel has made it a date, {value}; format the column as text or number")
    return value
