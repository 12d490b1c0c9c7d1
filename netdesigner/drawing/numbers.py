"""Numbers as text, with the decimal mark of the user's locale."""

from PySide6.QtCore import QLocale

from netdesigner.model.typed_text import number_text


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def number(value: float | None, digits: int = 7, unit: str = "") -> str:
    return f"{number_text(value, decimal_mark(), digits)} {unit}".rstrip()
