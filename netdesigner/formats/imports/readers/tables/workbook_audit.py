"""A pass over the XML of an .xlsx or .ods file, for what python-calamine does not tell.

calamine gives an error or a formula without a value as an empty cell, knows nothing of hidden
rows, and holds a sheet to none of our limits.
"""

import io
import posixpath
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any
from xml.parsers import expat

from netdesigner.formats.imports.layer import Unreadable, validate_entries
from netdesigner.formats.imports.readers.xml_text import ENTITIES, TOO_DEEP
from netdesigner.formats.progress import report
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_DEPTH, MAX_FILE_BYTES
from netdesigner.model.base.wording import quoted

Attributes = dict[str, str]
# Gets each element as it closes: its tag without a prefix, its attributes and its text.
Closed = Callable[[str, Attributes, str], None]

MOST_CELLS = 10_000_000
_CHUNK = 1 << 16
_TOO_LARGE = f"unpacked, the workbook is past the limit of {MAX_FILE_BYTES // 10**6} MB"
_NO_VALUE = Unreadable(
    "its formula has no saved value, as it was never calculated; "
    "recalculate the workbook in Excel or LibreOffice and save it"
)


@dataclass
class Audit:
    """The findings on one sheet. Rows count from 1, and columns from 0."""

    unreadable: dict[int, dict[int, Unreadable]] = field(default_factory=lambda: defaultdict(dict))
    hidden_rows: set[int] = field(default_factory=set)
    height: int = 0
    width: int = 0
    characters: int = 0

    def fill(self, row: int, column: int, characters: int) -> None:
        """Count a filled cell. A few bytes can stand for a far corner or for much repeated text."""
        self.height, self.width = max(self.height, row), max(self.width, column + 1)
        self.characters += characters
        if self.height * self.width > MOST_CELLS:
            raise InputError(
                f"a sheet's {self.height:,} rows by {self.width:,} columns are past the limit of "
                f"{MOST_CELLS:,} cells; is there a stray cell far from the table?"
            )
        if self.characters > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)


def audit_sheets(data: bytes) -> dict[str, Audit]:
    """The findings by the name of their sheet."""
    package = _Package(data)
    audits = _audit_ods(package) if "content.xml" in package.parts else _audit_xlsx(package)
    if sum(audit.characters for audit in audits.values()) > MAX_FILE_BYTES:
        raise InputError(_TOO_LARGE)
    if sum(audit.height * audit.width for audit in audits.values()) > 2 * MOST_CELLS:
        raise InputError(f"its sheets together are past the limit of {2 * MOST_CELLS:,} cells")
    validate_entries(max((audit.height for audit in audits.values()), default=0), "rows")
    return audits


class _Package:
    """The zip archive. The names of its parts are not case-sensitive."""

    def __init__(self, data: bytes) -> None:
        try:
            self._archive = zipfile.ZipFile(io.BytesIO(data))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError("not a workbook; if it is text, name it .csv") from None
        self.parts = {p.filename.lower().replace("\\", "/"): p for p in self._archive.infolist()}
        if sum(part.file_size for part in self._archive.infolist()) > MAX_FILE_BYTES:
            raise InputError(_TOO_LARGE)

    def elements(self, part: str, *tags: str) -> list[Attributes]:
        found: list[Attributes] = []
        self.scan(part, lambda tag, values, _: found.append(values) if tag in tags else None)
        return found

    def related(self, part: str) -> dict[str, tuple[str, str]]:
        """Relationship id → (kind, part)."""
        folder, name = posixpath.split(part)
        links = self.elements(posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
        return {
            link.get("Id", ""): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, link.get("Target", ""))).lstrip("/"),
            )
            for link in links
        }

    def scan(self, part: str, closed: Closed) -> None:
        stack: list[Attributes] = []
        texts: list[str] = []

        def start(_: str, attributes: Attributes) -> None:
            stack.append(attributes)
            if len(stack) > MAX_DEPTH:
                raise InputError(TOO_DEEP)

        def end(tag: str) -> None:
            closed(tag.rpartition(":")[2], stack.pop(), "".join(texts))
            texts.clear()

        def entity(*_: Any) -> None:
            raise InputError(ENTITIES)

        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = start, end
        parser.CharacterDataHandler, parser.EntityDeclHandler = texts.append, entity
        try:
            xml = self._archive.read(self.parts[part.lower()])
            for at in range(0, len(xml) + 1, _CHUNK):
                report("Checking the workbook", at / (len(xml) + 1))
                parser.Parse(xml[at : at + _CHUNK], at + _CHUNK > len(xml))
        except InputError:
            raise
        except (
            expat.ExpatError, zipfile.BadZipFile, zlib.error,
            LookupError, ValueError, EOFError, RuntimeError, OSError,
        ):  # fmt: skip
            raise InputError(f"the workbook's part {quoted(part)} is missing or damaged") from None


def _audit_xlsx(package: _Package) -> dict[str, Audit]:
    mains = [
        part for datatype, part in package.related("").values() if datatype == "officeDocument"
    ]
    if not mains:
        raise InputError("not a workbook: it has no list of sheets")
    related, sizes = package.related(mains[0]), [0]

    def shared_text(tag: str, _: Attributes, text: str) -> None:
        sizes[-1] += len(text)
        if tag == "si":
            sizes.append(0)

    if shared := dict(related.values()).get("sharedStrings"):
        package.scan(shared, shared_text)
    listed = package.elements(mains[0], "sheet", "calcPr")
    stale = any(element.get("fullCalcOnLoad") in ("1", "true") for element in listed)
    audits, seen = {}, set()
    for sheet in listed:
        key = next((value for name, value in sheet.items() if name.endswith(":id")), "")
        datatype, part = related.get(key, ("", ""))
        if datatype == "worksheet" and part not in seen:
            seen.add(part)
            audits[sheet.get("name", "")] = _audit_xlsx_sheet(package, part, sizes, stale)
    return audits


def _audit_xlsx_sheet(package: _Package, part: str, sizes: list[int], stale: bool) -> Audit:
    """`sizes` are the lengths of the shared texts. A `stale` workbook asks to be recalculated."""
    audit = Audit()
    zeros: list[tuple[int, int]] = []
    row, column, value, formula, calculated = 1, -1, "", False, False

    def closed(tag: str, attributes: Attributes, text: str) -> None:
        nonlocal row, column, value, formula, calculated
        if tag in ("v", "t"):
            value = text.strip()
        elif tag == "f":
            formula = True
        elif tag == "c":
            letters = (name := attributes.get("r", "")).rstrip("0123456789")
            row, column = (
                (int(name[len(letters) :]), _column(letters)) if name else (row, column + 1)
            )
            datatype = attributes.get("t")
            if value or formula:
                audit.fill(row, column, sizes[int(value)] if datatype == "s" and value else 0)
            if datatype == "e":
                audit.unreadable[row][column] = Unreadable(f"the cell shows the error {value[:20]}")
            elif formula and not value and datatype != "str":
                audit.unreadable[row][column] = _NO_VALUE
            elif formula and value == "0":
                zeros.append((row, column))
            elif formula and value:
                calculated = True
            value, formula = "", False
        elif tag == "row":
            row = int(attributes.get("r", row))
            if attributes.get("hidden") in ("1", "true"):
                audit.hidden_rows.add(row)
            row, column = row + 1, -1

    package.scan(part, closed)
    # Libraries that write formulas but cannot calculate them save 0 as the value of each.
    for row, column in zeros if stale and not calculated else ():
        audit.unreadable[row][column] = _NO_VALUE
    return audit


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    """A is 0, and AA is 26."""
    return sum((ord(c) - ord("@")) * 26**at for at, c in enumerate(letters[:5].upper()[::-1])) - 1


def _audit_ods(package: _Package) -> dict[str, Audit]:
    audits, audit = {}, Audit()
    faults: dict[int, Unreadable] = {}
    row, column, width, letters, row_letters = 1, 0, 0, 0, 0

    def closed(tag: str, attributes: Attributes, text: str) -> None:
        nonlocal audit, faults, row, column, width, letters, row_letters
        letters += len(text)
        if tag in ("table-cell", "covered-table-cell"):
            repeats = int(attributes.get("table:number-columns-repeated", 1))
            valued, formula = "office:value-type" in attributes, "table:formula" in attributes
            if valued or formula:
                width, row_letters = column + repeats, row_letters + repeats * letters
                audit.fill(row, width - 1, 0)
            if attributes.get("calcext:value-type") == "error":
                faults |= dict.fromkeys(range(column, width), Unreadable("the cell shows an error"))
            elif formula and not valued:
                faults |= dict.fromkeys(range(column, width), _NO_VALUE)
            column, letters = column + repeats, 0
        elif tag == "table-row":
            end = row + int(attributes.get("table:number-rows-repeated", 1))
            if width:
                audit.fill(end - 1, width - 1, row_letters * (end - row))
                if faults:
                    audit.unreadable |= dict.fromkeys(range(row, end), faults)
                if attributes.get("table:visibility", "visible") != "visible":
                    audit.hidden_rows.update(range(row, end))
            faults, row, column, width, row_letters = {}, end, 0, 0, 0
        elif tag == "table":
            audits[attributes.get("table:name", "")], audit, row = audit, Audit(), 1

    package.scan("content.xml", closed)
    return audits
