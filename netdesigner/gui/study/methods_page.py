"""The methods side by side: their bounds overlaid, and a table of where each ended."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPixmap

from netdesigner.gui import theme
from netdesigner.gui.controls import choice
from netdesigner.gui.host import Host
from netdesigner.gui.study.page import Page
from netdesigner.gui.study.plots import StudyPlot
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import NumberBox, Rows, card
from netdesigner.gui.text import number, percent
from netdesigner.solver.options import METHOD_NAMES
from netdesigner.studies import wording
from netdesigner.studies.charts import BOUND_STYLES, method_colour, methods_chart
from netdesigner.studies.exhibits import study_exhibit
from netdesigner.studies.methods import (
    DEFAULT_SECONDS,
    VARIANTS,
    MethodComparison,
    Trial,
    Variant,
    compare_methods,
    validate_methods,
)
from netdesigner.views.chart_data import Exhibit


class MethodsPage(Page):
    key, verb = "methods", "Compare"
    tip = "Run the ticked methods one after another, each from nothing"

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__(host, store)
        self.limit = NumberBox("the time limit", "The seconds that each method gets", 56)
        self.limit.setText(number(DEFAULT_SECONDS))
        self._front: Variant | None = None
        self.axis = choice("Plot against", ["time", "iteration"])
        self.arrange("Give each method", self.limit, "seconds", after=("Plot against", self.axis))
        self.plot = StudyPlot(
            "Which method closes the gap first? <b>Compare</b> runs the ticked methods on this "
            "network and overlays their bounds."
        )
        headers = ("Method", "Iter.", "LB", "UB", "Gap", "Time", "Status")
        self.table = Rows("Methods", *headers, numeric=range(1, 6))
        self.table.setRowCount(len(VARIANTS))
        for row, variant in enumerate(VARIANTS):
            form = ", as the dissertation prints it" * variant.textbook
            self.table.cell(row, 0).setCheckState(Qt.CheckState.Checked)
            self.table.cell(row, 0).setToolTip(METHOD_NAMES[variant.method] + form)
        self.body.addWidget(card(self.plot), 1)
        self.body.addWidget(card(self.table))
        self.limit.returnPressed.connect(self.run)
        self.limit.textEdited.connect(self.drop_error)
        self.axis.activated.connect(self.refresh)
        self.table.itemChanged.connect(self.drop_error)
        self.table.itemChanged.connect(self.refresh)
        self.table.cellClicked.connect(self._single_out)

    @property
    def chosen(self) -> list[Variant]:
        ticks = (self.table.cell(row, 0).checkState() for row in range(len(VARIANTS)))
        return [v for v, tick in zip(VARIANTS, ticks, strict=True) if tick == Qt.CheckState.Checked]

    @property
    def _by_time(self) -> bool:
        return self.axis.currentIndex() == 0

    def launch(self) -> None:
        variants, limit = self.chosen, self.limit.value()
        validate_methods(variants, limit)
        network, gap = self.document.network, self.host.options().gap
        work = partial(compare_methods, network, variants, time_limit=limit, gap=gap)
        self.start("Comparing methods", work)

    def exhibit(self) -> Exhibit | None:
        if self.study is None:
            return None
        units, stale = self.document.network.units, self.store.stale(self.key)
        return study_exhibit(self.study, units, stale, self._by_time)

    def present(self) -> None:
        study: MethodComparison | None = self.study
        trials = {trial.variant: trial for trial in study.trials} if study else {}
        colours = theme.current()
        self.table.blockSignals(True)
        for row, variant in enumerate(VARIANTS):
            swatch = QPixmap(12, 4)
            swatch.fill(QColor(colours.colour(method_colour(variant))))
            self.table.cell(row, 0).setIcon(QIcon(swatch))
        self.table.blockSignals(False)
        rows = [(variant.name, *self._row(trials.get(variant))) for variant in VARIANTS]
        self.table.present(rows, self.store.stale(self.key))
        units = self.document.network.units
        front = self._front if self._front in self.chosen else None
        chart = methods_chart(study, units, self._by_time, self.chosen, front) if study else None
        # The table beside the plot is the legend of the methods' colours.
        self.plot.show_chart(chart and replace(chart, legend=BOUND_STYLES))
        if self.running:
            now = [v.name for v, trial in trials.items() if trial.status is None][:1]
            self.say(f"Running {now[0]}…" if now else "Running…")
        else:
            hint = "Click a method's figures to single out its curves, or untick it to hide them."
            notes = [*wording.method_notes(study, number), hint] if study else []
            slow = ["With diversity, OA and GBD are exact but very slow."]
            self.say(" ".join(slow * (self.document.network.diversity is not None) + notes))

    def _single_out(self, row: int, column: int) -> None:
        """A second click, or one on a tick box, brings all the colours back."""
        self._front = VARIANTS[row] if column and VARIANTS[row] != self._front else None
        if self._front is None:
            self.table.clearSelection()
        self.refresh()

    def _row(self, trial: Trial | None) -> tuple[str, ...]:
        if trial is None:
            return ("",) * 6
        if (last := trial.last) is None:
            return *("",) * 5, wording.WAITING if self.running else wording.trial_word(trial)
        bounds = number(last.lower, 5), number(last.upper, 5), percent(trial.gap)
        return (
            str(last.iteration),
            *bounds,
            number(round(last.seconds, 2), 3, "s"),
            wording.trial_word(trial),
        )
