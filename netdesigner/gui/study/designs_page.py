"""The list of runs, the difference between two of them, and the user's own design."""

import threading
from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QAbstractItemView

from netdesigner.drawing.figures import Figure
from netdesigner.drawing.picture import Overlay
from netdesigner.editing.as_built import existing_design
from netdesigner.gui.controls import choice
from netdesigner.gui.host import Host
from netdesigner.gui.study.page import Page
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import Rows, button, card
from netdesigner.gui.text import counted, number, plain_label, tooltip
from netdesigner.gui.worker import Report
from netdesigner.model.base.errors import InputError
from netdesigner.model.result import Result
from netdesigner.reports.difference_picture import difference_figure
from netdesigner.solver.evaluation import evaluate_links
from netdesigner.solver.options import Options
from netdesigner.solver.solve import solve
from netdesigner.studies import wording
from netdesigner.studies.designs import OWN, PastSolve
from netdesigner.studies.exhibits import cost_rows, cost_title, solves_exhibit
from netdesigner.studies.saved import SOLVES_KEPT, with_own_design
from netdesigner.views.chart_data import Exhibit

_HOW = "For a design of your own, Shift-click its links on the canvas, then press Price."


class DesignsPage(Page):
    key, verb = "runs", "Price selected links"
    tip = "Take the selected links as your own design, and price it against the optimum"

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__(host, store)
        self._follow = False
        self.before = choice("First design")
        self.after = choice("Second design")
        self.take = button(
            "Select shown links",
            "Start your own design from the one on the canvas",
            self._select_shown,
        )
        self.arrange("Compare", self.before, "with", self.after, "", self.take)
        self.table = Rows("Runs", "Run", "Cost", "Status", "Rates", "Settings", numeric=(1,))
        self.table.setSelectionMode(QAbstractItemView.SelectionMode.ExtendedSelection)
        self.table.setToolTip(
            tooltip(
                "Click a run to see it, and Ctrl-click a second to compare them. "
                f"The last {SOLVES_KEPT} runs are kept."
            )
        )
        self.parts = Rows(
            "Difference in cost", "Cost", "First", "Second", "Difference", numeric=(1, 2, 3)
        )
        self.parts.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.parts.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.links = plain_label(role="muted", wrap=True)
        self.links.setContentsMargins(6, 0, 6, 4)
        self.terms = plain_label(role="heading")
        self.terms.setContentsMargins(6, 3, 6, 2)
        self.body.addWidget(card(self.table), 1)
        self.body.addWidget(card(self.terms, self.parts, self.links))
        for box in (self.before, self.after):
            box.setMinimumWidth(118)
            box.activated.connect(
                lambda: self.pick(self.before.currentData(), self.after.currentData())
            )
        self.table.itemSelectionChanged.connect(self._chose)
        self.table.cellClicked.connect(self._chose)
        self.document.selection_changed.connect(self._selected)

    @property
    def study(self) -> Any:
        return self.store.saved.solves or None

    def exhibit(self) -> Exhibit | None:
        return self.study and solves_exhibit(self.store.saved, self.document.network.units)

    def picture(self, exhibit: Exhibit) -> Callable[[], Figure] | None:
        pair, document = self.store.saved.pair, self.document
        return pair and partial(
            difference_figure, document.dossier, document.positions, pair, exhibit.notes
        )

    def forget(self) -> None:
        self.put_away()
        self.store.forget("runs", "compared")

    def pick(self, before: int, after: int) -> None:
        """Compare the runs with these numbers."""
        self.drop_error()
        self._follow = True
        if (pair := self.store.saved.pair) and [past.number for past in pair] == [before, after]:
            self.refresh()
        else:
            self.document.set_studies({**self.document.studies, "compared": [before, after]})

    def enter(self) -> None:
        self._follow = True
        self.refresh()

    def launch(self) -> None:
        document, options = self.document, self.host.options()
        network, links = document.network, document.selection.links
        if not links:
            raise InputError("no link is selected. Shift-click your design's links on the canvas")
        known = document.solved
        if known is None or not wording.is_proved(known.status, known.gap):
            known, options = None, Options(time_limit=options.time_limit)
        else:
            options = Options(method=known.method, textbook=known.textbook)

        def work(report: Report, stop: threading.Event) -> tuple[Result, Result]:
            given = evaluate_links(network, existing_design(network, links), stop=stop)
            return given, known or solve(network, **asdict(options), start=given.design, stop=stop)

        def done(answer: tuple[Result, Result]) -> None:
            given, best = answer
            own = PastSolve(
                status=OWN,
                costs=network.costs,
                engineering=network.engineering,
                diversity=network.diversity,
                design=given.design,
                fingerprint=given.fingerprint,
            )
            document.select()
            if best.belongs_to(document.network):
                for result in (best, given) if given.fails else (given, best):
                    document.set_result(result)
            optimum = PastSolve.of(best, options, network.costs, network.engineering)
            document.set_studies(with_own_design(document.studies, own, optimum))
            self._follow = True

        self.store.start(self.key, "Pricing", work, done, self.fail)

    def present(self) -> None:
        saved = self.store.saved
        self._list_solves()
        usable = [past for past in saved.solves if past.design is not None]
        for at, box in enumerate((self.before, self.after)):
            box.clear()
            box.setEnabled(saved.pair is not None)
            for past in usable:
                box.addItem(past.name, past.number)
            box.setCurrentIndex(box.findData(saved.pair[at].number) if saved.pair else -1)
        notes = self._show_pair()
        if self._follow and self.store.settled:
            self._follow = False
            if saved.pair is not None and (design := saved.pair[1].design) is not None:
                self.overlay(
                    Overlay(
                        design, saved.pair[0].design, f"{notes[0]} {self._missing(*saved.pair)}"
                    )
                )
        self._describe(notes)

    def _show_pair(self) -> list[str]:
        saved = self.store.saved
        self.terms.setText(cost_title(saved))
        if (pair := saved.pair) is None:
            self.parts.name_columns(["Cost", "First", "Second", "Difference"])
            self.parts.present([])
            self.links.setText("Solve, change something and solve again to have two to compare.")
            return []
        self.parts.name_columns(["Cost", pair[0].name, pair[1].name, "Difference"])
        self.parts.present(
            [
                (name, number(old), number(new), "+" * ((change or 0) > 0) + number(change, 6))
                for name, old, new, change in cost_rows(*(saved.repriced or pair))
            ]
        )
        notes = wording.pair_notes(*pair, number, saved.repriced)
        self.links.setText(notes.pop(1))
        return notes

    def _describe(self, notes: list[str]) -> None:
        if self.running:
            self.say("Finding the optimum to compare with…")
        elif links := self.document.selection.links:
            self.say(f"{counted(len(links), 'link')} selected. Shift-click to add or drop one.")
        else:
            self.say(" ".join(notes) or _HOW, "text" if notes else "muted")

    def _list_solves(self) -> None:
        """The column shows e, p and the rates that differ between runs; the tooltip shows all."""
        saved, count = self.store.saved, self.table.rowCount()
        settings = [wording.solve_settings(past, number) for past in saved.solves]
        rows = []
        for past, (words, rates) in zip(saved.solves, settings, strict=True):
            varying = [r for r in rates[2:] if any(r not in others for _, others in settings)]
            cost = number(past.design.cost.total if past.design else None)
            status = wording.status_word(past.status, past.gap)
            words += "; earlier network" * (past.number in saved.stale)
            rows.append((past.name, cost, status, "; ".join(rates[:2] + varying), words))
        self.table.present(rows)
        for row, (_, rates) in enumerate(settings):
            self.table.cell(row, 3).setToolTip(tooltip("; ".join(rates)))
            self.table.cell(row, 4).setToolTip(tooltip(rows[row][4]))
        if len(rows) != count:
            self.table.scrollToBottom()

    def _missing(self, *solves: PastSolve) -> str:
        names = {name for past in solves if past.design for name in past.design.by_id}
        gone = len(names - self.document.network.link_index.keys())
        return f"Not drawn: {counted(gone, 'link')} no longer in the network." if gone else ""

    def _chose(self) -> None:
        rows = sorted(index.row() for index in self.table.selectionModel().selectedRows())
        solves = [
            self.store.saved.solves[row] for row in rows if row < len(self.store.saved.solves)
        ]
        solves = [past for past in solves if past.design is not None]
        if len(solves) > 1:
            self.pick(solves[0].number, solves[-1].number)
        elif solves and (design := solves[0].design) is not None:
            where = " on an earlier network" * (solves[0].number in self.store.saved.stale)
            cost = number(design.cost.total, 7, self.document.network.units.cost)
            self.overlay(
                Overlay(
                    design, None, f"{solves[0].name} costs {cost}{where}. {self._missing(*solves)}"
                )
            )
        else:
            self.put_away()

    def _select_shown(self) -> None:
        if (design := self.host.picture().design) is None:
            self.fail(InputError("the canvas shows no design; solve, or click a run"))
        else:
            self.document.select(links=design.by_id)

    def _selected(self) -> None:
        self.drop_error()
        self.refresh()
