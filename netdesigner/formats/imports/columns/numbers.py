"""Numbers as people type them: decimal commas, thousands separators, a unit behind."""

import math
import re
from collections.abc import Callable, Iterable
from typing import Any

from netdesigner.formats.imports.columns.fields import known_unit, unit_of
from netdesigner.formats.imports.layer import Layer, Unreadable
from netdesigner.model import checks
from netdesigner.model.errors import InputError
from netdesigner.model.wording import quoted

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
_WITH_UNIT = re.compile(r"(.*\d) ?([A-Za-z]+|°)")


def _clean(text: str) -> str:
    return (
        text.strip() if text.isascii() and "'" not in text else text.translate(_TYPOGRAPHY).strip()
    )


def looks_numeric(value: Any) -> bool:
    if isinstance(value, str):
        return any(pattern.fullmatch(_clean(value)) for pattern in _WRITTEN.values())
    return isinstance(value, int | float) and not isinstance(value, bool)


def _marks_shown(cells: Iterable[Any]) -> set[str]:
    """The decimal marks that the cells prove, as "1,5" does and "1,500" does not."""
    shown: set[str] = set()
    for cell in cells:
        if isinstance(cell, str) and ("," in cell or "." in cell):
            text = _clean(cell)
            if with_unit := _WITH_UNIT.fullmatch(text):
                text = with_unit[1]
            if not _EITHER.fullmatch(text):
                shown.update(mark for mark, pattern in _WRITTEN.items() if pattern.fullmatch(text))
    return shown


class Numbers:
    """Reads a layer's columns. The decimal mark of 1,234 comes from its column, then its table."""

    def __init__(
        self, layer: Layer, headers: Iterable[str], chosen: str | None, note: Callable[[str], None]
    ) -> None:
        self._layer, self._headers, self._note = layer, list(headers), note
        self._chosen = "point" if layer.decimal == "point" and chosen is None else chosen
        self._marks: dict[str, set[str]] = {}
        self._settled: dict[str, str] = {}
        self._units: dict[str, str] = {}

    def unit(self, header: str) -> str:
        """The unit in the header or, once the column is read, behind its numbers."""
        return self._units.get(header) or unit_of(header)

    def column(self, header: str | None, least: float = 0.0) -> list[float | None]:
        if header is None:
            return [None] * len(self._layer.rows)
        values: list[float | None] = []
        try:
            for row in self._layer.rows:
                values.append(self.cell(row.get(header), header, least))
        except InputError as error:
            raise self._layer.fault(len(values), error) from None
        return values

    def cell(self, cell: Any, header: str, least: float = 0.0) -> float | None:
        if cell is None:
            return None
        if isinstance(cell, Unreadable):
            raise InputError(f"{quoted(header)} cannot be read: {cell.cause}")
        value = self._parse(cell, header) if isinstance(cell, str) else cell
        if type(value) is float and least <= value < math.inf and value > -math.inf:
            return value + 0.0
        return checks.number(value, quoted(header), least)

    def _parse(self, cell: str, header: str) -> float:
        if _SIMPLE.fullmatch(cell):
            return float(cell)
        text = _clean(cell)
        if (found := _WITH_UNIT.fullmatch(text)) and (found[2] == "°" or known_unit(found[2])):
            text, unit, expected = found[1], known_unit(found[2]), self.unit(header)
            if unit and expected and unit != expected:
                raise InputError(f"{quoted(cell)} is in {unit}, but {quoted(header)} in {expected}")
            self._units[header] = unit
        marks = [self._mark(text, header)] if _EITHER.fullmatch(text) else list(_WRITTEN)
        for mark in marks:
            if _WRITTEN[mark].fullmatch(text):
                return float(text.translate(_PLAIN[mark]))
        raise InputError(f"{quoted(header)} must be a number, not {quoted(cell)}")

    def _shown(self, header: str) -> set[str]:
        if header not in self._marks:
            self._marks[header] = _marks_shown(self._layer.column(header))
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
                self._note(
                    f"{self._layer.title}: {quoted(text)} in {quoted(header)} was read as "
                    f"{text.translate(_PLAIN[mark])}{why}"
                )
        return self._settled[header]
