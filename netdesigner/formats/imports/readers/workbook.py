"""Excel workbooks: each sheet is a table."""

from typing import Any

from netdesigner.formats.exports.tables import SETTINGS_HEADERS
from netdesigner.formats.imports.columns.header_detection import fill_layer
from netdesigner.formats.imports.layer import Layer, Unreadable, trimmed
from netdesigner.formats.imports.readers.native import adopt_export
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.imports.readers.xlsx import Sheet, Workbook
from netdesigner.model.errors import InputError
from netdesigner.model.wording import named, quoted

_OWN_ROLES = {"Nodes": "nodes", "Links": "links", "Link types": "types"}
_OWN_SHEETS = {*_OWN_ROLES, "Summary", "Bill of materials", "Settings"}


def read_workbook(reading: Reading) -> list[Layer]:
    book = Workbook(reading.data)
    settings = _settings(book)
    if settings is None:
        layers = [_layer(reading, book, sheet, own=False) for sheet in book.sheets]
    else:
        layers = [_layer(reading, book, s, own=True) for s in book.sheets if s.name in _OWN_ROLES]
        for layer in layers:
            layer.role = _OWN_ROLES[layer.name]
        adopt_export(layers, settings)
        if others := [sheet.name for sheet in book.sheets if sheet.name not in _OWN_SHEETS]:
            reading.note(f"it is netdesigner's own export, so {named('sheet', others)} is left out")
    if not layers:
        raise InputError("the workbook has no sheet of nodes or links")
    return layers


def _settings(book: Workbook) -> dict[str, Any] | None:
    """The network's own keys, from the sheet that netdesigner's export has for them."""
    for sheet in book.sheets:
        rows = (cells for _, cells in book.rows(sheet))
        if sheet.name == "Settings" and tuple(next(rows, ())) == SETTINGS_HEADERS:
            sections: dict[str, dict[str, Any]] = {"": {}, "costs": {}, "units": {}}
            for key, value in (cells[:2] for cells in rows if len(cells) > 1):
                if isinstance(value, Unreadable):
                    raise InputError(f"the setting {quoted(key)} cannot be read: {value.cause}")
                section, _, name = str(key).rpartition(".")
                sections.get(section, sections[""])[name] = value
            return sections.pop("") | sections
    return None


def _layer(reading: Reading, book: Workbook, sheet: Sheet, own: bool) -> Layer:
    part = f"sheet {quoted(sheet.name)}"
    layer = Layer(reading.file, sheet.name, part, decimal="open", is_sheet=True)
    rows = book.rows(sheet)
    if not own:
        rows = (
            (number, [trimmed(cell) or None if type(cell) is str else cell for cell in cells])
            for number, cells in rows
        )
    try:
        fill_layer(layer, rows, lambda text: reading.note(f"{part}: {text}"), tidy=own)
    except InputError as error:
        raise InputError(f"{part}: {error}") from None
    if not sheet.visible:
        layer.part, layer.role = f"hidden {part}", "skip"
    return layer
