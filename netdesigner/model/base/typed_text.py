"""A field's value as the text that a user types or reads, and back."""

import re
from typing import Any

from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.model.base.wording import figure, quoted

_YES = {"yes", "y", "true", "1", "x", "✓", "wahr", "ja", "vrai", "oui", "sim", "verdadeiro"}
_NO = {"", "no", "n", "false", "0", "falsch", "nein", "faux", "non", "não", "falso"}
_SPACED_GROUP = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*")
NO_TYPES = "(none)"


def decimal_mark_shown(text: str) -> str | None:
    """The decimal mark that this number proves, if it proves one."""
    text = _SPACED_GROUP.sub("", text.strip())
    marks = [mark for mark in text if mark in ".,"]
    if not marks or not re.fullmatch(r"[+\-−]?[\d.,]+([eE][+-]?\d+)?", text):
        return None
    if _GROUPED.fullmatch(text):
        return None if len(marks) == 1 else _other(marks[0])
    return marks[-1]


def _other(mark: str) -> str:
    return "," if mark == "." else "."


def read_number(text: str, decimal: str = ".", *, sure: bool = False) -> float:
    """Read a number with either decimal mark, and with thousands separators.

    `decimal` is the user's own mark. With the other one, "1,234" could be read two ways, and is
    refused unless the caller is `sure` of the mark.
    """
    plain = _SPACED_GROUP.sub("", text.strip()).replace("−", "-")
    mark = decimal_mark_shown(plain)
    if mark is None and _other(decimal) in plain and _GROUPED.fullmatch(plain) and not sure:
        whole, part = (plain.replace(_other(decimal), to) for to in ("", decimal))
        raise InputError(f"{quoted(text)} can be read two ways; write {whole} or {part}")
    mark = mark or decimal
    whole, _, rest = plain.partition(mark)
    if _GROUPED.fullmatch(whole):
        whole = whole.replace(_other(mark), "")
    plain = f"{whole}.{rest}" if mark in plain else whole
    if not _NUMBER.fullmatch(plain):
        raise InputError(f"{quoted(text)} is not a number")
    return float(plain)


def number_text(value: float | None, decimal: str = ".", digits: int | None = None) -> str:
    """The number to that many digits, or exactly."""
    if digits is not None or value is None:
        return figure(value, digits or 7).replace(".", decimal)
    return repr(float(value)).removesuffix(".0").replace("e-0", "e-").replace(".", decimal)


def read_value(field: Field, text: str, decimal: str = ".", *, sure: bool = False) -> Any:
    text = text.strip()
    word = text.casefold()
    if field.datatype == "flag":
        if word not in _YES and word not in _NO:
            raise InputError(f"{field.label} must be yes or no, not {quoted(text)}")
        return word in _YES
    if field.blank is not None and (not text or (field.datatype != "text" and word == field.blank)):
        return field.empty
    if field.datatype == "choice":
        for value, label in field.choices:
            if word in (label.casefold(), value or ""):
                return value
        allowed = ", ".join(label for _, label in field.choices)
        raise InputError(f"{field.label} must be one of {allowed}, not {quoted(text)}")
    if not text:
        raise InputError(f"{field.label} must not be empty")
    if field.datatype in ("text", "type"):
        return text
    if field.datatype == "types":
        names = () if text == NO_TYPES else text.split(";")
        return tuple(name.strip() for name in names if name.strip())
    if field.datatype == "line":
        points = (point.split() for point in text.split(";") if point.strip())
        return tuple(tuple(read_number(part, decimal) for part in point) for point in points)
    number = read_number(text, decimal, sure=sure)
    if field.datatype == "whole" and not number.is_integer():
        raise InputError(f"{field.label} must be a whole number, not {quoted(text)}")
    return int(number) if field.datatype == "whole" else number


def value_text(field: Field, value: Any, decimal: str = ".", digits: int | None = None) -> str:
    """The text that `read_value` reads back."""
    if field.datatype == "choice":
        return dict(field.choices)[value]
    if value is None:
        return ""
    if field.datatype == "flag":
        return "yes" if value else "no"
    if field.datatype == "types":
        return "; ".join(value) or NO_TYPES
    if field.datatype == "line":
        return "; ".join(" ".join(number_text(part, decimal) for part in point) for point in value)
    return number_text(value, decimal, digits) if field.datatype == "number" else str(value)
