"""The card with the status of the solve, the cost in its three parts, the gap and the time."""

import math

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy, QWidget

from netdesigner.formats.exports.verdict import Verdict
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import amount, counted, number, percent, plain_label
from netdesigner.model.cost import Cost
from netdesigner.model.result import relative_gap
from netdesigner.solver.options import DEFAULT_GAP

_PARTS = ("install", "transport", "congestion")


def headline(verdict: Verdict) -> str:
    return verdict.headline(DEFAULT_GAP, percent)


def _part_text(part: float, total: float) -> str:
    """To the last place that the total shows, so that the parts add up to it, or to 3 digits."""
    if not 0 < part <= total < math.inf:
        return amount(part)
    return amount(part, max(3, 7 - math.floor(math.log10(total)) + math.floor(math.log10(part))))


class _CostBar(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.cost: Cost | None = None
        self.setFixedHeight(8)

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, outline = theme.current(), QPainterPath()
        outline.addRoundedRect(QRectF(self.rect()), 4, 4)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.fillPath(outline, QColor(colours.hover))
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            left = 0.0
            for at, part in enumerate(_PARTS if self.cost and self.cost.total else ()):
                width = self.width() * getattr(self.cost, part) / getattr(self.cost, "total", 1)
                piece = QPainterPath()
                piece.addRect(left + (1 if left else 0), 0, width, self.height())
                painter.fillPath(outline.intersected(piece), QColor(colours.colour(at)))
                left += width


class Outcome(QFrame):
    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.setProperty("role", "card")
        self.status, self.total = plain_label(role="heading"), plain_label(role="figure")
        self.parts = {part: plain_label() for part in _PARTS}
        self.bound, self.gap, self.time = plain_label(), plain_label(), plain_label()
        self._bar = _CostBar()
        self._names = [QLabel() for _ in _PARTS]
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 9, 10, 9)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(0)
        for row, widget in enumerate((self.status, self.total, self._bar)):
            grid.addWidget(widget, row, 0, 1, 3)
        proof = (("Lower bound", self.bound), ("Gap", self.gap), ("Time", self.time))
        for at, (title, value) in enumerate(proof):
            self._names[at].setProperty("role", "muted")
            grid.addWidget(self._names[at], 4, at)
            grid.addWidget(self.parts[_PARTS[at]], 5, at)
            grid.addWidget(plain_label(title, "muted"), 7, at)
            grid.addWidget(value, 8, at)
        grid.setRowMinimumHeight(3, 6)
        grid.setRowMinimumHeight(6, 6)
        for label in (
            self.status,
            self.total,
            self.bound,
            self.gap,
            self.time,
            *self.parts.values(),
        ):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._clock = QTimer(self, interval=200)
        self._clock.timeout.connect(self.refresh)
        self._tone = ""
        solving.state_changed.connect(self.refresh)
        solving.progressed.connect(self.refresh)
        document.result_changed.connect(self.refresh)
        document.changed.connect(self.refresh)
        self.restyle()

    def restyle(self) -> None:
        for at, (label, part) in enumerate(zip(self._names, _PARTS, strict=True)):
            dot = f"<span style='color:{theme.current().colour(at)}'>●</span>"
            label.setText(f"{dot} {part.capitalize()}")
        self.refresh()

    def refresh(self) -> None:
        solving, result = self._solving, self._document.result
        design, lower, seconds, stale, tip = None, None, None, False, ""
        verdict = Verdict.of(result, self._document.stale)
        words, tone = headline(verdict), verdict.tone
        if solving.running:
            design, seconds, stale = solving.design, solving.seconds, solving.outdated
            lower = solving.bounds[-1].lower if solving.bounds else None
            words, tone = "Solving an earlier version…" if stale else "Solving…", "accent"
        elif result is not None:
            design, lower, seconds = result.design, result.lower_bound, result.seconds
            stale, tip = self._document.stale, counted(result.iterations, "iteration")
        if solving.running != self._clock.isActive():
            self._clock.start() if solving.running else self._clock.stop()
        cost = design.cost if design else None
        self.status.setText(words)
        if (colour := theme.current().colour(tone)) != self._tone:
            self._tone = colour
            self.status.setStyleSheet(f"color: {colour}")
        unit = self._document.network.units.cost
        self.total.setText(amount(cost.total, 7, unit) if cost else "–")
        for part, label in self.parts.items():
            label.setText(_part_text(getattr(cost, part), cost.total) if cost else "–")
        self.bound.setText(amount(lower))
        self.gap.setText(percent(relative_gap(lower, cost.total if cost else None)))
        self.time.setText(
            "–" if seconds is None else number(round(seconds, 1 + (seconds < 1)), 6, "s")
        )
        self.time.setToolTip(tip)
        self._bar.cost = cost
        self._bar.update()
        for widget in (
            self.total,
            self._bar,
            self.bound,
            self.gap,
            self.time,
            *self.parts.values(),
        ):
            widget.setEnabled(not stale)
