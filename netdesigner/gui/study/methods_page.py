"""The methods side by side: their bounds overlaid, and a table of where each ended."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import QAbstractItemView

from netdesigner.gui import theme
from netdesigner.gui.host import Host
from netdesigner.gui.study.page import Page
from netdesigner.gui.study.plots import StudyPlot
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import NumberBox, Rows, card, choice
from netdesigner.gui.text import number, percent
from netdesigner.model.exhibit import Chart, Exhibit
from netdesigner.solver.options import METHOD_NAMES
from netdesigner.studies import wording
from netdesigner.studies.exhibits import colour_of, study_exhibit
from netdesigner.studies.methods import (
    DEFAULT_SECONDS,
    VARIANTS,
    MethodComparison,
    Trial,
    Variant,
    check_methods,
    compare_methods,
)


class MethodsPage(Page):
    key, verb = "methods", "Compare"
    tip = "Run the ticked methods one after another, each from nothing"

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__(host, store)
        self.limit = NumberBox("the time limit", "The seconds that each method gets", 56)
        self.limit.setText(number(DEFAULT_SECONDS))
        self.axis = choice("Plot against", ["time", "iteration"])
        self.arrange("Give each method", self.limit, "seconds", after=("Plot against", self.axis))
        self.plot = StudyPlot(
            "Which method closes the gap first? <b>Compare</b> runs the ticked methods on this "
            "network and overlays their bounds."
        )
        headers = ("Method", "Iter.", "LB", "UB", "Gap", "Time", "Status")
        self.table = Rows("Methods", *headers, numeric=range(1, 6))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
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

    @property
    def chosen(self) -> list[Variant]:
        ticks = (self.table.cell(row, 0).checkState() for row in range(len(VARIANTS)))
        return [v for v, tick in zip(VARIANTS, ticks, strict=True) if tick == Qt.CheckState.Checked]

    def launch(self) -> None:
        variants, limit = self.chosen, self.limit.value()
        check_methods(variants, limit)
        network, gap = self.document.network, self.host.options().gap
        work = partial(compare_methods, network, variants, time_limit=limit, gap=gap)
        self.start("Comparing methods", work)

    def exhibit(self) -> Exhibit | None:
        if self.study is None:
            return None
        units, stale = self.document.network.units, self.store.stale(self.key)
        return study_exhibit(self.study, units, stale, by_time=self.axis.currentIndex() == 0)

    def present(self) -> None:
        study: MethodComparison | None = self.study
        trials = {trial.variant: trial for trial in study.trials} if study else {}
        colours = theme.current()
        self.table.blockSignals(True)
        for row in range(len(VARIANTS)):
            swatch = QPixmap(12, 4)
            swatch.fill(QColor(colours.colour(row)))
            self.table.cell(row, 0).setIcon(QIcon(swatch))
        self.table.blockSignals(False)
        rows = [(variant.name, *self._row(trials.get(variant))) for variant in VARIANTS]
        self.table.present(rows, self.store.stale(self.key))
        exhibit = self.exhibit()
        self._show_bounds(exhibit.chart if exhibit else None)
        if self.running:
            now = [v.name for v, trial in trials.items() if trial.status is None][:1]
            self.say(f"Running {now[0]}…" if now else "Running…")
        else:
            hint = "Untick a method to hide its curves."
            self.say(" ".join([*wording.method_notes(study, number), hint]) if study else "")

    def _show_bounds(self, chart: Chart | None) -> None:
        """Unticking a method hides its curves, and the plot closes in on the rest."""
        ticked = set(map(colour_of, self.chosen))
        if chart is None or not (curves := tuple(c for c in chart.curves if c.group in ticked)):
            self.plot.wipe()
            return
        chart = replace(chart, curves=curves)
        # The methods' times lie orders of magnitude apart.
        if by_time := self.axis.currentIndex() == 0:
            chart = replace(chart, x_label="Time (s), logarithmic")
        self.plot.getAxis("bottom").whole = not by_time
        self.plot.show_chart(chart, logarithmic=by_time)
        ink = theme.current().text
        self.plot.show_key([("━", ink, "Best design (UB)"), ("╍", ink, "Lower bound (LB)")])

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
