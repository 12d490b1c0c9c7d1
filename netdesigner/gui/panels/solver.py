"""The Solver panel: the settings, the outcome, and a plot of the bounds or of the selection."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QStackedWidget,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui.document import Document
from netdesigner.gui.form import FieldForm
from netdesigner.gui.panels.chart_card import ChartCard
from netdesigner.gui.panels.convergence import Convergence
from netdesigner.gui.panels.drop_profile import DropProfile
from netdesigner.gui.panels.inspector import shared_values
from netdesigner.gui.panels.outcome import Outcome
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import plain_label, tooltip
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.fields import Field
from netdesigner.solver.options import METHOD_NAMES, METHODS, Options

# fmt: off
_LIMITS = (
    Field("gap", "Gap (%)", "number", "Stop when the design is proved to be within this much of "
          "the cheapest"),
    Field("time_limit", "Time (s)", "number", "Stop after this many seconds, with the best design "
          "so far", blank="no limit"),
    Field("max_iterations", "Iterations", "whole", "Stop after this many iterations",
          blank="no limit"),
)
# fmt: on
_METHOD_TIP = (
    "Branch and cut is the fastest. Outer approximation and Generalized Benders solve a master "
    "problem in each iteration. All three prove the same optimum."
)
_TEXTBOOK_TIP = "The method as the dissertation states it, without the improvements"


class _SlowMethod(QWidget):
    """Says that the chosen method is slow with diversity, and offers the two ways out."""

    def __init__(self) -> None:
        super().__init__()
        self.words = plain_label("With diversity it is exact, but very slow.", "warning", wrap=True)
        self.default, self.turn_off = (
            QPushButton("Use branch and cut"),
            QPushButton("Turn diversity off"),
        )
        column, row = QVBoxLayout(self), QHBoxLayout()
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addWidget(self.words)
        column.addLayout(row)
        for button in (self.default, self.turn_off):
            row.addWidget(button)
        self.hide()


class SolverPanel(QScrollArea):
    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.method = QComboBox()
        self.method.setToolTip(tooltip(_METHOD_TIP))
        self.method.setAccessibleName("Method")
        for name in METHODS:
            self.method.addItem(METHOD_NAMES[name], name)
        self.textbook = QCheckBox("Textbook")
        self.textbook.setToolTip(tooltip(_TEXTBOOK_TIP))
        self.slow = _SlowMethod()
        self.slow.default.clicked.connect(lambda: self.method.setCurrentIndex(0))
        self.slow.turn_off.clicked.connect(self._turn_diversity_off)
        document.changed.connect(self._show_slowness)
        self.method.currentIndexChanged.connect(self._show_slowness)
        self.method.currentIndexChanged.connect(self._choose_method)
        self.textbook.toggled.connect(self._choose_method)
        self.limits = FieldForm(_LIMITS, self._set_limit, across=True)
        self.outcome = Outcome(document, solving)
        self.convergence = Convergence(document, solving)
        self.profile = DropProfile(document, solving)
        self._plots = QStackedWidget()
        self._plots.addWidget(self.convergence)
        self.tangents = ChartCard()
        self._cards = self.profile, self.tangents
        for card in self._cards:
            self._plots.addWidget(card)
            card.changed.connect(self._choose_plot)

        first = QHBoxLayout()
        first.addWidget(self.method, 1)
        first.addWidget(self.textbook)
        page = QWidget()
        column = QVBoxLayout(page)
        column.setContentsMargins(12, 8, 12, 8)
        column.setSpacing(7)
        column.addWidget(plain_label("Solver", "heading"))
        column.addLayout(first)
        column.addWidget(self.slow)
        column.addWidget(self.limits)
        column.addSpacing(3)
        column.addWidget(self.outcome)
        column.addWidget(self._plots, 1)
        self.setWidget(page)
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        usual = self.fontMetrics().averageCharWidth() * 50
        self.setMinimumWidth(max(usual, page.minimumSizeHint().width()))
        self.set_options(solving.options)

    def set_options(self, options: Options) -> None:
        self.method.setCurrentIndex(METHODS.index(options.method))
        self.textbook.setChecked(options.textbook)
        self.textbook.setEnabled(options.method != METHODS[0])
        self._solving.options = options
        self.limits.present(shared_values([options], _LIMITS) | {"gap": 100 * options.gap})

    def restyle(self) -> None:
        for plot in (self.convergence.plot, *(card.plot for card in self._cards)):
            if plot is not None:
                plot.restyle()
        self.outcome.refresh()

    def _show_slowness(self) -> None:
        diverse = self._document.network.diversity is not None
        self.slow.setVisible(diverse and self.method.currentData() != METHODS[0])

    def _turn_diversity_off(self) -> None:
        self._document.edit("Turn diversity off", replace(self._document.network, diversity=None))

    def _choose_plot(self) -> None:
        self._plots.setCurrentWidget(next((c for c in self._cards if c.chart), self.convergence))

    def _choose_method(self) -> None:
        method = self.method.currentData()
        self.textbook.setEnabled(method != METHODS[0])
        textbook = self.textbook.isEnabled() and self.textbook.isChecked()
        self._solving.options = replace(self._solving.options, method=method, textbook=textbook)

    def _set_limit(self, field: Field, value: Any) -> None:
        if field.name == "gap":
            if validators.number(value, "the gap") >= 100:
                raise InputError("the gap must be under 100%")
            value /= 100
        self.set_options(replace(self._solving.options, **{field.name: value}))
