"""Demand growth: today's design against the best design at each multiple of the demand."""

import re
from functools import partial

from PySide6.QtWidgets import QLineEdit

from netdesigner.drawing.picture import Overlay
from netdesigner.gui.host import Host
from netdesigner.gui.study.page import Page
from netdesigner.gui.study.plots import StudyPlot
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import Rows, card
from netdesigner.gui.text import decimal_mark, number, tooltip
from netdesigner.gui.worker import Job
from netdesigner.model.base.typed_text import read_number
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.studies import wording
from netdesigner.studies.growth import Growth, Level, demand_growth, grown, validate_multipliers

_SUGGESTED = (1, 1.25, 1.5, 2, 2.5, 3)
_OVERLOADS = wording.StatusWord("overloads", "error")


def read_multipliers(text: str) -> list[float]:
    """Spaces and semicolons part the numbers; a comma does only when a space follows it."""
    words = re.split(r",?[\s;]+", text.strip().removesuffix(","))
    return validate_multipliers(read_number(word, decimal_mark()) for word in words if word)


class GrowthPage(Page):
    key, verb = "growth", "Solve each"
    tip = "Solve at each multiple of the demand, with the Solver panel's method and time limit"

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__(host, store)
        self._listed: list[float] = []
        self._drawing: Job | None = None
        self.multipliers = QLineEdit()
        self.multipliers.setAccessibleName("Demand multipliers")
        self.multipliers.setMinimumWidth(240)
        self.multipliers.setToolTip(tooltip("Every demand is multiplied by each of these in turn"))
        self.arrange("Multiply demand by", self.multipliers)
        self.plot = StudyPlot(
            "How long will today's design last? <b>Solve each</b> prices it against the best "
            "design as demand grows, and finds where it first overloads."
        )
        headers = ("Demand", "Today's design", "Best design", "Extra cost", "Status")
        self.table = Rows("Multipliers", *headers, numeric=range(4))
        self.body.addWidget(card(self.plot), 1)
        self.body.addWidget(card(self.table))
        self.multipliers.returnPressed.connect(self.run)
        self.multipliers.textEdited.connect(self.drop_error)
        self.table.currentCellChanged.connect(self._chose)
        self.table.cellClicked.connect(self._chose)
        self.plot.picked.connect(self._picked)
        self.reset()

    def reset(self) -> None:
        self._list(list(_SUGGESTED))

    def launch(self) -> None:
        document, options = self.document, self.host.options()
        known = document.solved
        work = partial(
            demand_growth,
            document.network,
            read_multipliers(self.multipliers.text()),
            today=known if known and known.design is not None else None,
            method=options.method,
            time_limit=options.time_limit,
        )
        self.start("Solving for growth", work)

    def present(self) -> None:
        study: Growth | None = self.study
        levels, exhibit = study.levels if study else (), self.exhibit()
        if levels and (values := [level.multiplier for level in levels]) != self._listed:
            self._list(values)
        self.table.present([self._row(level) for level in levels], self.store.stale(self.key))
        self.plot.show_chart(exhibit.chart if exhibit else None)
        if study is None:
            self.say("Solving for today's demand…" if self.running else "")
        elif self.running:
            solved = sum(level.status is not None for level in levels)
            self.say(f"Solved {solved} of {len(levels)}…")
        else:
            notes = wording.growth_notes(study, number)
            hint = "Click a row to see its design."
            self.say(" ".join([*notes, hint]), "warning" if len(notes) > 1 else "text")

    def _list(self, values: list[float]) -> None:
        self._listed = values
        self.multipliers.setText(";  ".join(number(value, 12) for value in values))
        self.multipliers.setCursorPosition(0)

    def _row(self, level: Level) -> tuple[str, ...]:
        extra = _OVERLOADS if level.overloaded else number(level.extra, 5)
        waiting = self.running and level.status is None
        status = wording.WAITING if waiting else wording.status_word(level.status)
        costs = (number(level.today), number(level.best))
        return f"× {number(level.multiplier, 6)}", *costs, extra, status

    def _picked(self, value: float) -> None:
        if self.study is not None:
            distances = [abs(level.multiplier - value) for level in self.study.levels]
            self.table.setCurrentCell(distances.index(min(distances)), 0)

    def _chose(self, row: int) -> None:
        study: Growth = self.study
        if not self.store.drawable(self.key) or not 0 <= row < len(study.levels):
            return
        level = study.levels[row]
        self.plot.point_at(level.multiplier, level.best)
        network = self.document.network

        def show(overlay: Overlay | None) -> None:
            if self.isVisible() and self.document.network is network:
                self.put_away() if overlay is None else self.overlay(overlay)

        # Scaling and pricing a large network would hold up the window.
        if self._drawing is not None:
            self._drawing.abandon()
        self._drawing = self.host.jobs.start(
            lambda *_: _overlay(network, study, level), on_done=show
        )


def _overlay(network: Network, study: Growth, level: Level) -> Overlay | None:
    network = grown(network, level.multiplier)
    today = None if study.today is None else price(network, study.today, allow_overload=True)
    lead = f"At {number(level.multiplier, 6)} times the demand"
    if level.best is not None:
        best = "the best design" if level.status == "optimal" else "the best design found"
        caption = f"{lead}, {best} costs {number(level.best, 7, network.units.cost)}."
        changes = " Changes are from today's." if today else ""
        return Overlay(price(network, level.links), today, caption + changes)
    lack = "no design exists" if level.status == "infeasible" else "no best design is known"
    state = "today's, overloaded" if level.overloaded else "today's"
    return Overlay(today, None, f"{lead}, {lack}. This is {state}.") if today else None
