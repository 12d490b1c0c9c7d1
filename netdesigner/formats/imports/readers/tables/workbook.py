"""Excel and OpenDocument workbooks, read by python-calamine: each sheet is a table."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from netdesigner.formats.exports.content.sheets import DESIGN_SHEETS
from netdesigner.formats.exports.tables import SETTINGS_HEADERS
from netdesigner.formats.imports.columns.header_detection import fill_layer
from netdesigner.formats.imports.columns.header_rows import CellRow
from netdesigner.formats.imports.layer import Layer, Unreadable, trimmed
from netdesigner.formats.imports.readers.native import adopt_export
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.tables.workbook_audit import Audit, audit_sheets
from netdesigner.formats.imports.remarks import in_all
from netdesigner.formats.json_text import parse_json
from netdesigner.formats.progress import report
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.serialization import OWN_DATA

_OWN_ROLES = {"Nodes": "nodes", "Links": "links", "Link types": "types"}
_TABLES_AS_JSON = ("peaks.class_hours", "peaks.classes")
_OWN_SHEETS = {*_OWN_ROLES, *DESIGN_SHEETS, "Summary", "Settings"}
_XLS_MARK = b"\xd0\xcf\x11\xe0"
_DATE = Unreadable("the spreadsheet has made it a date; format the column as text or as numbers")


class _Sheet(NamedTuple):
    name: str
    visible: bool
    cells: list[list[Any]]
    audit: Audit

    def rows(self) -> Iterator[CellRow]:
        for number in range(1, max(len(self.cells), self.audit.height) + 1):
            cells = list(map(_value, self.cells[number - 1] if number <= len(self.cells) else ()))
            for column, fault in self.audit.unreadable.get(number, {}).items():
                cells += [None] * (column + 1 - len(cells))
                cells[column] = fault
            while cells and cells[-1] is None:
                cells.pop()
            yield number, cells


def read_workbook(reading: Reading) -> list[Layer]:
    sheets = _sheets(reading)
    settings = _settings(sheets)
    if settings is None:
        layers = [_layer(reading, sheet, own=False) for sheet in sheets]
    else:
        layers = [_layer(reading, sheet, own=True) for sheet in sheets if sheet.name in _OWN_ROLES]
        for layer in layers:
            layer.role = _OWN_ROLES[layer.name]
        adopt_export(layers, settings)
        if others := [sheet.name for sheet in sheets if sheet.name not in _OWN_SHEETS]:
            reading.warn(f"it is netdesigner's own export, so {named('sheet', others)} is left out")
    if not layers:
        raise InputError("the workbook has no sheet of nodes or links")
    return layers


def _sheets(reading: Reading) -> list[_Sheet]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    old = reading.data.startswith(_XLS_MARK)
    audits = {} if old else audit_sheets(reading.data)
    with _calamine_errors():
        book = CalamineWorkbook.from_filelike(io.BytesIO(reading.data))
    if old:
        reading.warn("in .xls, errors are read as empty cells and hidden rows as any other")
    sheets = []
    for sheet in book.sheets_metadata:
        if sheet.typ == SheetTypeEnum.WorkSheet:
            if not old and sheet.name not in audits:
                raise InputError(f"the sheet {quoted(sheet.name)} is missing or damaged")
            report(f"Reading {sheet.name}")
            with _calamine_errors():
                cells = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            visible = sheet.visible == SheetVisibleEnum.Visible
            sheets.append(_Sheet(sheet.name, visible, cells, audits.get(sheet.name, Audit())))
    return sheets


@contextmanager
def _calamine_errors() -> Iterator[None]:
    try:
        yield
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in Rust is not an Exception.
        raise InputError(
            f"the workbook is damaged or has a password: {quoted(error, 120)}"
        ) from None


def _value(cell: Any) -> Any:
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() and abs(cell) < 1e15 else cell
    if isinstance(cell, str):
        return cell or None
    return cell if isinstance(cell, int) else _DATE


def _settings(sheets: list[_Sheet]) -> dict[str, Any] | None:
    """The network's own keys, from the sheet that netdesigner's export has for them."""
    for sheet in sheets:
        rows = (cells for _, cells in sheet.rows())
        if sheet.name == "Settings" and tuple(next(rows, ())) == SETTINGS_HEADERS:
            sections: dict[str, dict[str, Any]] = {"": {}, "costs": {}, "units": {}}
            for key, value in (cells[:2] for cells in rows if len(cells) > 1):
                if isinstance(value, Unreadable):
                    raise InputError(f"the setting {quoted(key)} cannot be read: {value.cause}")
                section, _, name = str(key).rpartition(".")
                if key in _TABLES_AS_JSON:
                    value = parse_json(str(value).encode())
                if section in ("limits", "engineering", "diversity", "peaks"):
                    sections.setdefault(section, {})[name] = value
                elif section == f"costs.{OWN_DATA}":
                    sections["costs"].setdefault(OWN_DATA, {})[name] = value
                else:
                    sections.get(section, sections[""])[name] = value
            return sections.pop("") | sections
    return None


def _layer(reading: Reading, sheet: _Sheet, own: bool) -> Layer:
    part = f"sheet {quoted(sheet.name)}"
    layer = Layer(reading.file, sheet.name, part, decimal="open", is_sheet=True)
    layer.hidden = not sheet.visible
    rows = sheet.rows()
    if not own:
        rows = (
            (number, [trimmed(cell) or None if type(cell) is str else cell for cell in cells])
            for number, cells in rows
        )
    try:
        fill_layer(layer, rows, reading.remarks, tidy=own)
    except InputError as error:
        raise InputError(f"{part}: {error}") from None
    if hidden := [at for at, row in enumerate(layer.places) if row in sheet.audit.hidden_rows]:
        text = f"it is hidden, and was read all the same{in_all(len(hidden), 'row')}"
        reading.remarks.warn(text, layer, hidden[0])
    return layer
