"""Numbers as text, with the decimal mark of the user's locale."""

import re

from PySide6.QtCore import QLocale

from netdesigner.model.base.typed_text import number_text


def decimal_mark() -> str:
    return "," if QLocale().decimalPoint() == "," else "."


def number(value: float | None, digits: int = 7, unit: str = "") -> str:
    return f"{number_text(value, decimal_mark(), digits)} {unit}".rstrip()


def amount(value: float | None, digits: int = 7, unit: str = "") -> str:
    """A number with its thousands parted by thin spaces, which no locale can misread."""
    text = number(value, digits, unit)
    whole = re.match(r"\d{5,}", text)
    return f"{int(whole[0]):,}".replace(",", "\u202f") + text[whole.end() :] if whole else text
