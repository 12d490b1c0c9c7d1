"""The cells of an .xlsx file, in one pass over its XML.

openpyxl takes three times as long, does not bound the nesting, and reads a formula that has no
saved value as an empty cell.
"""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Callable, Iterator
from functools import lru_cache
from typing import Any, NamedTuple
from xml.parsers import expat

from netdesigner.formats.imports.layer import Unreadable, check_entries
from netdesigner.formats.imports.readers.xml_text import ENTITIES, TOO_DEEP
from netdesigner.formats.progress import report
from netdesigner.model.errors import InputError
from netdesigner.model.limits import MAX_DEPTH, MAX_FILE_BYTES
from netdesigner.model.wording import quoted

# Gets each element as it closes: its tag without a prefix, its attributes and its text.
Closed = Callable[[str, dict[str, str], str], None]

_CHUNK = 1 << 16
_MOST_COLUMNS = 16_384
_DATE_FORMATS = {str(number) for number in (*range(14, 23), *range(45, 48))}
_LITERAL = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].')
_ESCAPE = re.compile("_x([0-9A-Fa-f]{4})_")
_NO_VALUE = Unreadable("its formula has no saved value; open the workbook in Excel and save it")
_DATE = Unreadable("Excel has made it a date; format the column as text or as numbers")


class Sheet(NamedTuple):
    name: str
    visible: bool
    part: str


class Workbook:
    def __init__(self, data: bytes) -> None:
        if data.startswith(b"\xd0\xcf\x11\xe0"):
            raise InputError(
                "this is an old or password-protected workbook; save it as plain .xlsx"
            )
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError("not an Excel workbook; if it is text, name it .csv") from None
        if sum(part.file_size for part in self._archive.infolist()) > MAX_FILE_BYTES:
            limit = MAX_FILE_BYTES // 10**6
            raise InputError(f"unpacked, the workbook is past the limit of {limit} MB")
        mains = [part for kind, part in self._related("").values() if kind == "officeDocument"]
        if not mains:
            raise InputError("not an Excel workbook: it has no list of sheets")
        related = self._related(mains[0])
        parts = dict(related.values())
        self._texts = self._shared_texts(parts["sharedStrings"]) if "sharedStrings" in parts else []
        self._dates = self._date_styles(parts["styles"]) if "styles" in parts else set()
        self.sheets = []
        for sheet in self._elements(mains[0], "sheet"):
            key = next((value for name, value in sheet.items() if name.endswith(":id")), "")
            kind, part = related.get(key, ("worksheet", ""))
            if kind == "worksheet":
                visible = sheet.get("state", "visible") == "visible"
                self.sheets.append(Sheet(sheet.get("name", ""), visible, part))

    def _read(self, part: str) -> bytes:
        try:
            with self._archive.open(part) as file:
                return file.read(self._archive.getinfo(part).file_size)
        except (
            KeyError,
            zipfile.BadZipFile,
            zlib.error,
            EOFError,
            RuntimeError,
            OSError,
            ValueError,
        ):
            raise InputError(f"the workbook's part {quoted(part)} is missing or damaged") from None

    def _elements(self, part: str, *tags: str) -> list[dict[str, str]]:
        found = []

        def closed(tag: str, attributes: dict[str, str], _: str) -> None:
            if tag in tags:
                found.append(attributes | {"<": tag})

        list(_scan(self._read(part), closed))
        return found

    def _related(self, part: str) -> dict[str, tuple[str, str]]:
        """Relationship id → (kind, part)."""
        folder, name = posixpath.split(part)
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in self._elements(
                posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship"
            )
        }

    def _date_styles(self, part: str) -> set[str]:
        formats, dates = set(_DATE_FORMATS), list[bool]()
        for element in self._elements(part, "numFmt", "xf", "cellStyleXfs", "cellXfs"):
            tag, number = element["<"], element.get("numFmtId", "")
            if tag == "xf":
                dates.append(number in formats)
            elif tag == "cellStyleXfs":
                dates.clear()
            elif tag == "cellXfs":
                break
            elif re.search("[dmyhs]", _LITERAL.sub("", element.get("formatCode", "").lower())):
                formats.add(number)
        return {str(at) for at, is_date in enumerate(dates) if is_date}

    def _shared_texts(self, part: str) -> list[str]:
        texts, runs = list[str](), list[str]()

        def closed(tag: str, _: dict[str, str], text: str) -> None:
            if tag == "t":
                runs.append(text)
            elif tag == "rPh":  # a pronunciation guide, which is not part of the text
                del runs[-1:]
            elif tag == "si":
                texts.append(_unescaped("".join(runs)))
                runs.clear()

        list(_scan(self._read(part), closed))
        return texts

    def rows(self, sheet: Sheet) -> Iterator[tuple[int, list[Any]]]:
        xml = self._read(sheet.part)
        check_entries(xml.count(b"<row"), "rows")
        rows: list[tuple[int, list[Any]]] = []
        cells: list[Any] = []
        written, formula, number = "", False, 0

        def closed(tag: str, attributes: dict[str, str], text: str) -> None:
            nonlocal cells, written, formula, number
            if tag == "v" or tag == "t":
                written += text
            elif tag == "c":
                column = (
                    _column(attributes["r"].rstrip("0123456789"))
                    if "r" in attributes
                    else len(cells)
                )
                if column < len(cells) or column >= _MOST_COLUMNS:
                    raise InputError(f"row {number + 1}: its cells are out of order or of range")
                if written or formula or "r" not in attributes:
                    cells += [None] * (column - len(cells))
                    cells.append(self._value(written, attributes, formula))
                written, formula = "", False
            elif tag == "f":
                formula = True
            elif tag == "row":
                stated = attributes.get("r", "")[:9]
                number = int(stated) if stated.isdecimal() else number + 1
                rows.append((number, cells))
                cells = []

        for _ in _scan(xml, closed, f"Reading {sheet.name}"):
            yield from rows
            rows.clear()

    def _value(self, written: str, attributes: dict[str, str], formula: bool) -> Any:
        kind = attributes.get("t", "n")
        if not written:
            return _NO_VALUE if formula and kind != "str" else None
        try:
            if kind == "n":
                if attributes.get("s") in self._dates:
                    return _DATE
                return int(written) if written.lstrip("-").isdecimal() else float(written)
            if kind == "s":
                return self._texts[int(written)]
        except (ValueError, IndexError):
            return Unreadable("the cell is damaged")
        if kind == "b":
            return written in ("1", "true")
        if kind == "e":
            return Unreadable(f"the cell shows the error {written}")
        return _DATE if kind == "d" else _unescaped(written)


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum((ord(c) - ord("@")) * 26**at for at, c in enumerate(letters[:4].upper()[::-1])) - 1


def _unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text


def _scan(xml: bytes, closed: Closed, activity: str = "Reading the workbook") -> Iterator[None]:
    """Parse the XML, pausing after each chunk."""
    stack: list[dict[str, str]] = []
    texts: list[str] = []

    def start(_: str, attributes: dict[str, str]) -> None:
        stack.append(attributes)
        texts.clear()
        if len(stack) > MAX_DEPTH:
            raise InputError(TOO_DEEP)

    def end(tag: str) -> None:
        closed(tag.rpartition(":")[2], stack.pop(), "".join(texts))

    def entity(*_: Any) -> None:
        raise InputError(ENTITIES)

    parser = expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = texts.append, entity
    for at in range(0, len(xml) + 1, _CHUNK):
        report(activity, at / (len(xml) + 1))
        try:
            parser.Parse(xml[at : at + _CHUNK], at + _CHUNK > len(xml))
        except InputError:
            raise
        except (expat.ExpatError, LookupError, ValueError) as error:  # The last two: its encoding.
            raise InputError(f"the workbook's XML is damaged: {error}") from None
        yield
