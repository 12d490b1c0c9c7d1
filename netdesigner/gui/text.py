"""Text for widgets: numbers in the user's locale, and users' words kept from being markup."""

import html
from collections.abc import Iterable, Mapping

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from netdesigner.drawing.numbers import amount as amount
from netdesigner.drawing.numbers import decimal_mark, number
from netdesigner.model.base import wording
from netdesigner.model.verification import Quantity


def percent(share: float | None) -> str:
    return wording.percent(share).replace(".", decimal_mark())


def counted(count: int, noun: str) -> str:
    """A comma between thousands would read as a decimal mark in some locales."""
    text = wording.counted(count, noun)
    return text.replace(",", "\u202f") if decimal_mark() == "," else text


def figure_lines(quantities: Iterable[Quantity], figures: Mapping[str, float]) -> list[str]:
    """What a check found at one node or link."""
    return [
        f"{q.label} {number(round(figures[q.name], q.decimals), 7, q.unit)}"
        for q in quantities
        if q.name in figures
    ]


def diversity_lines(
    flow: float, peaks: float | None, customers: int | None, unit: str
) -> list[str]:
    """A design flow beside the plain sum of the peaks; nothing without diversity."""
    if peaks is None:
        return []
    return [f"Design flow {number(flow, 5, unit)}", peaks_line(peaks, customers, unit)]


def peaks_line(peaks: float, customers: int | None, unit: str) -> str:
    return f"Sum of peaks {number(peaks, 5, unit)}, of {counted(customers or 0, 'customer')}"


def sentence(text: str) -> str:
    """An error's text as a sentence."""
    return text[:1].upper() + text[1:] + ("" if text.endswith((".", "?", "!")) else ".")


def tooltip(text: str) -> str:
    """Qt guesses whether a tooltip is HTML, so make it HTML for certain."""
    wrap = "pre" if max(map(len, text.splitlines()), default=0) < 60 else "pre-wrap"
    return f"<p style='white-space:{wrap}'>{html.escape(text)}</p>"


def menu_text(text: str) -> str:
    return text.replace("&", "&&").replace("\t", " ")


def plain_label(text: str = "", role: str = "", *, wrap: bool = False) -> QLabel:
    """A label that shows its text as it is. Roles: heading, muted, warning, error, figure."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setText(text)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    return label
