"""The card with the status of the solve, the cost and its parts, the gap and the time."""

import math
from collections.abc import Mapping
from operator import is_

from PySide6.QtCore import QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QLabel,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from netdesigner.diagnostics.assumptions import cautions_on_loads
from netdesigner.diagnostics.diversity import diversity_doubts
from netdesigner.engineering.notes import cost_note
from netdesigner.formats.exports.content.verdict import Verdict, own_against_best
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import amount, counted, number, percent, plain_label
from netdesigner.model.cost import LINK_PARTS, PART_COLOURS, Cost
from netdesigner.model.design import Design
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.result import relative_gap
from netdesigner.model.service import plant_size, service_of
from netdesigner.model.verification import Check
from netdesigner.solver.options import DEFAULT_GAP, method_name
from netdesigner.views.drops import drops_of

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
        self.parts = LINK_PARTS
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
            for part, value in cost.by_part(self.parts if cost.total else ()):
                width = self.width() * value / cost.total
                piece = QPainterPath()
                piece.addRect(left + (1 if left else 0), 0, width, self.height())
                painter.fillPath(
                    outline.intersected(piece), QColor(colours.colour(PART_COLOURS[part.name]))
                )
                left += width


class _Figures(QWidget):
    """Values under their titles, three to a line. Titles are HTML, and values plain text."""

    def __init__(self) -> None:
        super().__init__()
        self.values: dict[str, QLabel] = {}
        self._cells: list[tuple[QLabel, QLabel]] = []
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setHorizontalSpacing(4)
        self._grid.setVerticalSpacing(0)
        for column in range(_COLUMNS):
            self._grid.setColumnStretch(column, 1)

    def present(self, figures: Mapping[str, tuple[str, str]]) -> None:
        """`figures` maps a key to a title and a value."""
        while len(self._cells) < len(figures):
            self._add_cell()
        for at, (title, value) in enumerate(self._cells):
            title.setVisible(at < len(figures))
            value.setVisible(at < len(figures))
        self.values = {}
        for (key, texts), (title, value) in zip(figures.items(), self._cells, strict=False):
            title.setText(texts[0])
            value.setText(texts[1])
            self.values[key] = value
        self.setVisible(bool(figures))

    def _add_cell(self) -> None:
        line, column = divmod(len(self._cells), _COLUMNS)
        title, value = plain_label(role="muted"), plain_label()
        title.setTextFormat(Qt.TextFormat.RichText)
        title.setContentsMargins(0, 5, 0, 0)
        value.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        for row, label in enumerate((title, value), 2 * line):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._grid.addWidget(label, row, column)
        self._cells.append((title, value))


def _part_figures(kind: str, design: Design | None) -> dict[str, tuple[str, str]]:
    figures: dict[str, tuple[str, str]] = {}
    cost = design.cost if design else Cost()
    for part, value in cost.by_part(parts_in(kind, design.parts if design else LINK_PARTS)):
        dot = f"<span style='color:{theme.current().colour(PART_COLOURS[part.name])}'>●</span>"
        text = _part_text(value, cost.total) if design else "–"
        figures[part.name] = f"{dot} {part.label}", text
    return figures


def _check_figures(check: Check) -> dict[str, tuple[str, str]]:
    figures: dict[str, tuple[str, str]] = {}
    for limit in check.limits:
        (name, label, unit, *_), mark = limit.quantity, "✓" if limit.holds else "✗"
        colour = theme.current().good if limit.holds else theme.current().error
        title = f"<span style='color:{colour}'>{mark}</span> {label}"
        figures[name] = title, number(limit.worst, 3, unit)
    for (name, label, unit, *_), total in check.totals.items():
        figures[name] = label, number(total, 5 if total >= 100 else 3, unit)
    return figures


def _rule_figures(
    network: Network, design: Design, check: Check | None
) -> dict[str, tuple[str, str]]:
    """What the design makes of the rules that the network has."""
    figures: dict[str, tuple[str, str]] = {}
    if design.source_flows is not None:
        flow, peaks = (amount(value, 4, network.units.flow) for value in plant_size(design))
        figures |= {"flow": ("Design flow", flow), "peaks": ("Sum of peaks", peaks)}
        figures["served"] = "Customers", amount(service_of(network, design).customers_served)
    if design.forgone is not None:
        service = service_of(network, design)
        figures |= {
            "served": ("Customers", f"{service.customers_served} of {service.customers}"),
            "demand": (
                "Demand met",
                amount(service.demand_served, 5, network.units.flow),
            ),
            "profit": ("Revenue", amount(service.revenue))
            if service.profit is None
            else ("Profit", amount(service.profit)),
        }
    if check is not None:
        figures |= _check_figures(check)
    elif (drops := drops_of(network, design)) is not None:
        figures["drop"] = "Worst drop", number(drops.at[drops.worst], 4, drops.unit)
    if design.source_costs is not None:
        figures["opened"] = "Sites open", f"{len(design.supplied)} of {len(network.sources)}"
    return figures


class Outcome(QFrame):
    """`switched` asks for the other design: the user's own if it is true, or else the solver's."""

    switched = Signal(bool)

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.setProperty("role", "card")
        self.status, self.total = plain_label(role="heading"), plain_label(role="figure")
        self.meaning = plain_label(role="muted", wrap=True)
        self.meaning.setContentsMargins(0, 0, 0, 4)
        self._bar = _CostBar()
        self.difference, self.other = plain_label(wrap=True), QPushButton()
        self.other.clicked.connect(self._switch)
        self._parts, self._rules, self._proof = _Figures(), _Figures(), _Figures()
        self._rules_of: tuple[object, ...] = ()
        self.check, self.note = plain_label(wrap=True), plain_label(role="warning", wrap=True)
        self.method = plain_label(role="muted", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(12, 9, 10, 9)
        column.setSpacing(0)
        self._figures = self.total, self.meaning, self._bar, self._parts, self._rules, self._proof
        for widget in (self.status, *self._figures, self.method, self.check, self.note):
            column.addWidget(widget)
        column.addWidget(self.difference)
        column.addWidget(self.other)
        self.other.setStyleSheet("margin-top: 6px")
        self.difference.setContentsMargins(0, 5, 0, 0)
        for label in (self.method, self.check, self.note):
            label.setContentsMargins(0, 5, 0, 0)
        for label in (self.status, self.total):
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._clock = QTimer(self, interval=200)
        self._clock.timeout.connect(self.refresh)
        self._tone = ""
        solving.state_changed.connect(self.refresh)
        solving.progressed.connect(self.refresh)
        document.result_changed.connect(self.refresh)
        document.changed.connect(self.refresh)
        self.refresh()
        self.bound, self.gap, self.time = self._proof.values.values()

    @property
    def parts(self) -> dict[str, QLabel]:
        return self._parts.values

    @property
    def rules(self) -> dict[str, QLabel]:
        return self._rules.values

    def _show_rules(self, design: Design | None) -> None:
        """These take a pass over the network, so they are worked out only when they may change."""
        network, check = self._document.network, self._solving.check_of(design)
        solved = None if self._solving.running else self._document.solved
        is_current = design is not None or solved is not None  # Even if it has no design.
        state = design, check, theme.current(), is_current and network
        if self._rules_of and all(map(is_, state, self._rules_of)):
            return
        self._rules_of = state
        self._rules.present(_rule_figures(network, design, check) if design else {})
        colours = theme.current()
        tone = colours.error if not check or not check.holds else colours.good
        doubts = cautions_on_loads(network) if is_current else []
        # Loads that do not suit their curve may leave the network undersized.
        doubted = bool(doubts and network.diversity and diversity_doubts(network))
        tone = colours.warning if check and check.holds and (check.assumed or doubted) else tone
        self.check.setStyleSheet(f"color: {tone}")
        result = self._document.result
        notes = result.assumptions if result and design and result.design is design else []
        note = " ".join([*doubts, *notes, cost_note(network, design) if design else ""]).strip()
        for label, text in ((self.check, f"{check.headline}." if check else ""), (self.note, note)):
            label.setText(text)
            label.setVisible(bool(text))

    def _show_other(self, is_own: bool) -> None:
        """Offer the design that is not shown, with the difference in money."""
        document = self._document
        offered = not self._solving.running and (is_own or document.beside is not None)
        words = own_against_best(document.dossier, lambda v: amount(v, 5)) if offered else ""
        self.difference.setText(words)
        self.difference.setVisible(bool(words))
        solved = "Show the solver's design" if is_own and document.solved else "Solve to compare"
        self.other.setText(solved if is_own else "Show my design")
        self.other.setVisible(offered)

    def _switch(self) -> None:
        result = self._document.result
        self.switched.emit(result is None or result.given is None)

    def refresh(self) -> None:
        solving, result = self._solving, self._document.result
        design, lower, seconds, stale, method = None, None, None, False, ""
        verdict = Verdict.of(result, self._document.stale)
        words, tone = headline(verdict), verdict.tone
        if solving.running:
            design, seconds, stale = solving.design, solving.seconds, solving.outdated
            lower = solving.bounds[-1].lower if solving.bounds else None
            words, tone = "Solving an earlier version…" if stale else "Solving…", "accent"
            if solving.paused and solving.pacer.holding and not stale:
                words = "Paused"
            method = method_name(solving.started_with)
        elif result is not None:
            design, lower, seconds = result.design, result.lower_bound, result.seconds
            stale = self._document.stale
            method = f"{method_name(result)}, {counted(result.iterations, 'iteration')}"
        if solving.running != self._clock.isActive():
            self._clock.start() if solving.running else self._clock.stop()
        cost = design.cost if design else None
        self.status.setText(words)
        if (colour := theme.current().colour(tone)) != self._tone:
            self._tone = colour
            self.status.setStyleSheet(f"color: {colour}")
        network = self._document.network
        is_project = network.engineering is not None and cost is not None
        lead = None if cost is None else cost.build if is_project else cost.total
        self.total.setText("–" if lead is None else amount(lead, 7, network.units.cost))
        self.meaning.setVisible(is_project)
        self.meaning.setText(f"to build, and {amount(cost.total)} in all" if cost else "")
        self._parts.present(_part_figures(network.kind, design))
        self._bar.parts = parts_in(network.kind, design.parts if design else LINK_PARTS)
        is_own = not solving.running and result is not None and result.given is not None
        if is_own and result is not None and result.given is not None:
            added = len(result.links) - len(result.given)
            method = f"Completed with {counted(added, 'more link')}" if added else ""
        self._show_other(is_own)
        self._show_rules(None if stale else design)
        time = "–" if seconds is None else number(round(seconds, 1 + (seconds < 1)), 6, "s")
        gap = percent(relative_gap(lower, cost.total if cost else None))
        self._proof.present(
            {"bound": ("Lower bound", amount(lower)), "gap": ("Gap", gap), "time": ("Time", time)}
        )
        self._proof.setVisible(not is_own)
        self.method.setText(method)
        self.method.setVisible(bool(method))
        self._bar.cost = cost
        self._bar.update()
        for widget in self._figures:
            widget.setEnabled(not stale)
