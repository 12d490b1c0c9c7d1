"""The card with the status of the solve, the cost and its parts, the gap and the time."""

import math

from PySide6.QtCore import QRectF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QSizePolicy, QWidget

from netdesigner.formats.exports.verdict import Verdict
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import amount, counted, number, percent, plain_label
from netdesigner.model.cost import LINK_PARTS, Cost
from netdesigner.model.result import relative_gap
from netdesigner.solver.options import DEFAULT_GAP

_COLUMNS = 3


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
            cost = self.cost or Cost()
            for at, value in enumerate(cost.amounts[: len(LINK_PARTS)] if cost.total else ()):
                width = self.width() * value / cost.total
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
        self.parts = {part.name: plain_label() for part in LINK_PARTS}
        self.bound, self.gap, self.time = plain_label(), plain_label(), plain_label()
        self._bar = _CostBar()
        self._names = [QLabel() for _ in LINK_PARTS]
        grid = QGridLayout(self)
        grid.setContentsMargins(12, 9, 10, 9)
        grid.setHorizontalSpacing(4)
        grid.setVerticalSpacing(0)
        for row, widget in enumerate((self.status, self.total, self._bar)):
            grid.addWidget(widget, row, 0, 1, _COLUMNS)
        grid.setRowMinimumHeight(3, 6)
        for at, (name, value) in enumerate(zip(self._names, self.parts.values(), strict=True)):
            line, column = divmod(at, _COLUMNS)
            name.setProperty("role", "muted")
            grid.addWidget(name, 4 + 2 * line, column)
            grid.addWidget(value, 5 + 2 * line, column)
        below = grid.rowCount()
        grid.setRowMinimumHeight(below, 6)
        proof = (("Lower bound", self.bound), ("Gap", self.gap), ("Time", self.time))
        for column, (title, value) in enumerate(proof):
            grid.addWidget(plain_label(title, "muted"), below + 1, column)
            grid.addWidget(value, below + 2, column)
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
        for at, (label, part) in enumerate(zip(self._names, LINK_PARTS, strict=True)):
            dot = f"<span style='color:{theme.current().colour(at)}'>●</span>"
            label.setText(f"{dot} {part.label}")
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
        for part, value in (cost or Cost()).by_part(LINK_PARTS):
            self.parts[part.name].setText(_part_text(value, cost.total) if cost else "–")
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
