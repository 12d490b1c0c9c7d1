"""Numbers as people type them: decimal commas, thousands separators, a unit behind."""

import math
import re
from collections.abc import Iterable
from typing import Any

from netdesigner.formats.imports.columns.degrees import read_angle
from netdesigner.formats.imports.columns.fields import means_degrees
from netdesigner.formats.imports.columns.units import known_unit, ratio, unit_of
from netdesigner.formats.imports.columns.vocabulary import mentions
from netdesigner.formats.imports.layer import Layer, Unreadable
from netdesigner.formats.imports.remarks import Remarks
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import quoted

_SIMPLE = re.compile(r"-?\d+(?:\.\d\d?|\.\d{4,})?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_WRITTEN = {
    mark: re.compile(
        rf"[+-]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ]\d{{3}})+"
        rf"|[1-9]\d?(?:{group}\d\d)+{group}\d{{3}})"
        rf"(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?"
    )
    for mark, point, group in (("point", r"\.", ","), ("comma", ",", r"\."))
}
_PLAIN = {"point": str.maketrans("", "", ", "), "comma": str.maketrans(",", ".", ". ")}
_TYPOGRAPHY = str.maketrans("−–－．，\u00a0\u202f\u2009'’", "---.,     ")
_WITH_UNIT = re.compile(r"(.{0,60}?\d) ?((?:[^\W\d]|[€$£])[\w€$£/ ]{0,20}|°)")
# What pandas, R and databases write for an empty cell.
_MISSING = {"nan", "na", "n/a", "<na>", "null"}
DEGREES = "°"


def _clean(text: str) -> str:
    return (
        text.strip() if text.isascii() and "'" not in text else text.translate(_TYPOGRAPHY).strip()
    )


def looks_numeric(value: Any) -> bool:
    if isinstance(value, str):
        return any(pattern.fullmatch(_clean(value)) for pattern in _WRITTEN.values())
    return isinstance(value, int | float) and not isinstance(value, bool)


def _split_unit(text: str) -> tuple[str, str]:
    found = _WITH_UNIT.fullmatch(text)
    unit = found and (DEGREES if found[2] == DEGREES else known_unit(found[2]))
    return (found[1], unit) if found and unit else (text, "")


def looks_like_quantity(value: Any) -> bool:
    """Whether it is a number, with or without a unit behind it."""
    return looks_numeric(_split_unit(_clean(value))[0] if isinstance(value, str) else value)


def _marks_shown(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that the cells prove, as "1,5" does and "1,500" does not."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = _split_unit(_clean(cell))[0]
            if not _EITHER.fullmatch(text):
                shown.update(mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text))
    return shown


def _marks_in_degrees(cells: Iterable[Any], header: str) -> set[str]:
    """A latitude of 50,001 is not fifty thousand."""
    texts = [cell for cell in cells if isinstance(cell, str) and _EITHER.fullmatch(cell)]
    if means_degrees(header) and all(abs(int(text[:-4])) <= 180 for text in texts):
        return {"comma" if "," in text else "point" for text in texts}
    return set()


class Numbers:
    """Reads a layer's columns. The decimal mark of 1,234 comes from its column, then its table."""

    def __init__(
        self, layer: Layer, headers: Iterable[str], chosen: str | None, remarks: Remarks
    ) -> None:
        self._layer, self._headers, self._remarks = layer, list(headers), remarks
        self._chosen = "point" if layer.decimal == "point" and chosen is None else chosen
        self._marks: dict[str, set[str]] = {}
        self._settled: dict[str, str] = {}
        self._units: dict[str, str] = {}
        self._mixed: set[str] = set()

    def unit(self, header: str) -> str:
        """The unit in the header or, once the column is read, behind its numbers."""
        return self._units.get(header) or unit_of(header)

    def column(self, header: str, least: float = 0.0, axis: str = "") -> list[float | None]:
        """With the `axis` "x" or "y", a cell may also be an angle in minutes and seconds."""
        values: list[float | None] = []
        try:
            for row in self._layer.rows:
                values.append(self.cell(row.get(header), header, least, axis))
        except InputError as error:
            raise self._layer.fault(len(values), error) from None
        return values

    def cell(self, cell: Any, header: str, least: float = 0.0, axis: str = "") -> float | None:
        if cell is None:
            return None
        if isinstance(cell, Unreadable):
            raise InputError(f"{quoted(header)} cannot be read: {cell.cause}")
        value = self._parse(cell, header, axis) if isinstance(cell, str) else cell
        if value is None or value != value:
            self._remarks.warn(f"{quoted(cell)} in {quoted(header)} was read as empty", self._layer)
            return None
        if type(value) is float and least <= value < math.inf and value > -math.inf:
            return value + 0.0
        return validators.number(value, quoted(header), least)

    def _parse(self, cell: str, header: str, axis: str) -> float | None:
        if _SIMPLE.fullmatch(cell):
            return float(cell)
        if cell.lower() in _MISSING:
            return None
        if axis and (angle := read_angle(cell, axis, mentions(header, "o_is_east"))) is not None:
            self._units[header] = DEGREES
            return angle
        text, unit = _split_unit(_clean(cell))
        factor = self._factor(cell, unit, header) if unit else 1.0
        marks = [self._mark(text, header)] if _EITHER.fullmatch(text) else list(_WRITTEN)
        for mark in marks:
            if _WRITTEN[mark].fullmatch(text):
                return factor * float(text.translate(_PLAIN[mark]))
        raise InputError(f"{quoted(header)} must be a number, not {quoted(cell)}")

    def _factor(self, cell: str, unit: str, header: str) -> float:
        """To the unit of the column's first cell. Units may differ only if every cell has one."""
        expected = self._units.setdefault(header, unit_of(header) or unit)
        if unit != expected and header not in self._mixed:
            if unit_of(header) or any(map(looks_numeric, self._layer.column(header))):
                raise InputError(f"{quoted(cell)} is in {unit}, but {quoted(header)} in {expected}")
            self._mixed.add(header)
        if (factor := ratio(unit, expected)) is None:
            raise InputError(f"{quoted(cell)} cannot be converted to {expected}, the first unit")
        return factor

    def _shown(self, header: str) -> set[str]:
        if header not in self._marks:
            cells = self._layer.column(header)
            self._marks[header] = _marks_shown(cells) or _marks_in_degrees(cells, header)
        return self._marks[header]

    def _mark(self, text: str, header: str) -> str:
        if self._chosen and not (self._layer.decimal == "point" and "," in text):
            return self._chosen
        if header not in self._settled:
            shown = self._shown(header) or set().union(*map(self._shown, self._headers))
            proved = bool(shown)
            if not proved and "." in text and self._layer.decimal != "open":
                shown = {"point"}
            if len(shown) != 1:
                whole, part = re.split("[.,]", text)
                raise InputError(
                    f"{quoted(text)} in {quoted(header)} is ambiguous: it may mean {whole}{part} "
                    f"or {whole}.{part}; choose the decimal mark (--decimal point or comma)"
                )
            self._settled[header] = mark = next(iter(shown))
            obvious = (
                mark == "point"
                and "." in text
                and (self._shown(header) or self._layer.decimal == "commas")
            )
            if not obvious:
                why = f", as other numbers show a decimal {mark}" if proved else " (--decimal)"
                say = self._remarks.note if proved else self._remarks.warn
                read = text.translate(_PLAIN[mark])
                say(f"{quoted(text)} in {quoted(header)} was read as {read}{why}", self._layer)
        return self._settled[header]
