"""The sweep: cost against a rate, with a slider that moves the canvas through the designs."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget

from netdesigner.drawing.picture import Overlay
from netdesigner.gui.controls import HANDLE, Slider, choice
from netdesigner.gui.host import Host
from netdesigner.gui.study.page import Page
from netdesigner.gui.study.plots import StudyPlot
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import NumberBox, Rows, button, card
from netdesigner.gui.text import decimal_mark, number, plain_label, tooltip
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import number_text
from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.pricing import price
from netdesigner.studies import wording
from netdesigner.studies.charts import rate_label, sweep_chart
from netdesigner.studies.lines import RATES
from netdesigner.studies.parameters import PARAMETERS, offered
from netdesigner.studies.sweep import Piece, Sweep, sweep, validate_range

_STEPS = 1000
# The end of the range for the value of a kilowatt, in a project that has none yet.
_USUAL_VALUE = 5000
# Pricing a design with more links than this would hold up the window.
_QUICK_LINKS = 1000

# Without a limit, a town that cannot be proved would never get past its first solve.
_SECONDS_A_SOLVE = 10.0


class SweepPage(Page):
    key, verb = "sweep", "Sweep"
    tip = (
        "Find every optimal design over this range, with the Solver panel's method. Each solve "
        f"gets its time limit, or else {_SECONDS_A_SOLVE:g} s."
    )

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__(host, store)
        self.value = 0.0
        self._drawn: Sweep | None = None
        self._follow = self._pricing = False
        self._designs: dict[Piece, Design] = {}
        self.parameter = choice("What to sweep")
        self.parameter.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.parameter.setToolTip("Only what has an effect on this network is offered")
        self._offered_for: Network | None = None
        self.low = NumberBox("the start of the range", "The lowest value")
        self.high = NumberBox("the end of the range", "The highest value")
        self.changes = QCheckBox("Mark changes")
        self.changes.setChecked(True)
        self.changes.setToolTip(tooltip("Mark the links added and removed at the last breakpoint"))
        self.adopt = button(
            "Use this value", "Give the network the slider's value, and this design", self._adopt
        )
        self.arrange(
            self.parameter, "from", self.low, "to", self.high, after=(self.changes, self.adopt)
        )
        self.plot = StudyPlot(
            "Which links change as a rate grows? <b>Sweep</b> finds every optimal design in the "
            "range, and the exact rate at which each takes over."
        )
        self.slider = Slider("Rate", _STEPS)
        self._symbol, self._track = plain_label(role="heading"), QWidget()
        self._symbol.setAlignment(Qt.AlignmentFlag.AlignCenter)
        row = QHBoxLayout(self._track)
        row.setContentsMargins(0, 0, 0, 2)
        row.setSpacing(0)
        row.addWidget(self._symbol)
        row.addWidget(self.slider)
        self.table = Rows("Designs", "Design", "From", "To", "Cost", "Status", numeric=(1, 2))
        self.body.addWidget(card(self.plot, self._track), 1)
        self.body.addWidget(card(self.table))
        self.parameter.activated.connect(self._suggest_range)
        for box in (self.low, self.high):
            box.returnPressed.connect(self.run)
            box.textEdited.connect(self.drop_error)
        self.changes.toggled.connect(self._draw)
        self.slider.valueChanged.connect(self._slid)
        self.plot.picked.connect(self._picked)
        self.plot.getViewBox().sigResized.connect(self._align_slider)
        self.table.currentCellChanged.connect(self._chose)
        self.table.cellClicked.connect(self._chose)
        self.document.changed.connect(self._designs.clear)
        self.reset()
        self._align_slider()

    def reset(self) -> None:
        self._follow = False
        self.parameter.clear()
        self._offered_for = None

    def enter(self) -> None:
        self._draw()

    def restyle(self) -> None:
        self.slider.restyle()
        self._plot()
        self.refresh()

    def launch(self) -> None:
        self._offer()
        if (parameter := self.parameter.currentData()) is None:
            raise InputError("there is nothing to sweep, as no link that can be built has a cost")
        start, end = validate_range(self.low.value(), self.high.value())
        options = self.host.options()
        limit = _SECONDS_A_SOLVE if options.time_limit is None else options.time_limit
        settings: dict[str, Any] = {"method": options.method, "time_limit": limit}
        self.start(
            "Sweeping",
            partial(sweep, self.document.network, start, end, parameter=parameter, **settings),
        )
        self._follow = self.running

    def at_stake(self) -> str | None:
        if (study := self.study) is None:
            return "the saved sweep"
        asked = self.parameter.currentData(), self.low.value(), self.high.value()
        renewing = self.store.stale(self.key) and asked == _span(study)
        return None if renewing else f"the {wording.sweep_name(study, number)}"

    def present(self) -> None:
        self._offer()
        study, stale = self.study, self.store.stale(self.key)
        if moved := study != self._drawn:
            if study is not None and _span(study) != _span(self._drawn):
                self._take_range(study)
            self._drawn = study
            self._plot()
        pieces = study.pieces if study else ()
        rows = [
            (
                *(str(at), number(piece.start, 5), number(piece.end, 5)),
                *(wording.cost_line(study, piece, number), wording.piece_word(piece)),
            )
            for at, piece in enumerate(pieces, 1)
        ]
        self.table.present(rows, stale)
        self._track.setVisible(bool(pieces))
        self.changes.setEnabled(bool(pieces) and not stale)
        self.adopt.setEnabled(bool(pieces) and not stale and not self.running)
        self._describe()
        if moved and (self._follow or self.on_canvas):
            self._draw()
        self._follow = self._follow and self.running

    def move_to(self, value: float) -> None:
        if self.study is not None and self.study.pieces:
            self.value = min(max(value, self.study.start), self.study.end)
            self.drop_error()
            self._describe()
            self._draw()

    def _offer(self) -> None:
        """List what has an effect on the network, and keep to the choice if it still has."""
        if (network := self.document.network) is self._offered_for:
            return
        self._offered_for, chosen = network, self.parameter.currentData()
        self.parameter.clear()
        for parameter in offered(network):
            self.parameter.addItem(rate_label(parameter.name), parameter.name)
        self.parameter.setEnabled(self.parameter.count() > 0)
        if (at := self.parameter.findData(chosen)) >= 0:
            self.parameter.setCurrentIndex(at)
        else:
            self._suggest_range()

    def _take_range(self, study: Sweep) -> None:
        self.value, parameter = study.start, PARAMETERS[study.parameter]
        if (at := self.parameter.findData(study.parameter)) >= 0:
            self.parameter.setCurrentIndex(at)
            self._set_range(study.start, study.end)
            own = parameter.value_in(self.document.network)
            self.value = min(max(own, study.start), study.end)

    def _suggest_range(self) -> None:
        if (name := self.parameter.currentData()) is not None:
            own = PARAMETERS[name].value_in(self.document.network)
            if name in RATES:
                self._set_range(0, float(f"{10 * own:.2g}") or 1)
            else:
                self._set_range(float(f"{own / 2:.2g}"), float(f"{2 * own:.2g}") or _USUAL_VALUE)
        self.drop_error()

    def _set_range(self, start: float, end: float) -> None:
        for box, value in ((self.low, start), (self.high, end)):
            box.setText(number_text(value, decimal_mark()))
            box.setCursorPosition(0)

    def _plot(self) -> None:
        study = self._drawn
        chart = sweep_chart(study, self.document.network.units) if study else None
        # The slider stands where the title of the x axis would, and has the rate's symbol.
        self.plot.show_chart(chart and replace(chart, x_label=""))
        if study is not None:
            self._symbol.setText(PARAMETERS[study.parameter].symbol)

    def _describe(self) -> None:
        study: Sweep | None = self.study
        if study is None:
            self.say("Sweeping…" if self.running else "")
            return
        notes = " ".join(wording.sweep_notes(study, number))
        if not study.pieces:
            self.say(notes, "error" if study.reasons else "text" if self.running else "warning")
            return
        piece = study.piece_at(self.value)
        at = study.pieces.index(piece)
        self.table.mark(at)
        self.plot.point_at(self.value, piece.total_at(self.value))
        self.slider.blockSignals(True)
        self.slider.setValue(round(_STEPS * (self.value - study.start) / (study.end - study.start)))
        self.slider.blockSignals(False)
        words = f"Design {at + 1} {wording.stretch(study, piece, number)}.  {notes}"
        self.say(words, "text" if self.running or study.status == "optimal" else "warning")

    def _draw(self) -> None:
        study: Sweep = self.study
        if not self.store.drawable(self.key) or not study.pieces:
            return
        piece = study.piece_at(self.value)
        at = study.pieces.index(piece)
        if not self._priced(study.pieces[max(at - 1, 0) : at + 1]):
            return
        before = self._designs[study.pieces[at - 1]] if at and self.changes.isChecked() else None
        cost = number(piece.total_at(self.value), 7, self.document.network.units.cost)
        symbol = PARAMETERS[study.parameter].symbol
        caption = (
            f"At {symbol} = {number(self.value, 6)}, design {at + 1} of "
            f"{len(study.pieces)} costs {cost}{'' if piece.proved else ' (unproved)'}."
        )
        caption += f" Changes are from design {at}." if before else ""
        self.overlay(Overlay(self._designs[piece], before, caption))

    def _priced(self, pieces: tuple[Piece, ...]) -> bool:
        """Whether their designs are ready. If not, they are drawn as soon as they are."""
        network, missing = self.document.network, [p for p in pieces if p not in self._designs]

        def work(*_: object) -> dict[Piece, Design]:
            return {piece: price(network, piece.links) for piece in missing}

        def done(designs: dict[Piece, Design]) -> None:
            self._pricing = False
            if self.isVisible() and self.document.network is network:
                self._designs.update(designs)
                self._draw()

        if all(len(piece.links) <= _QUICK_LINKS for piece in missing):
            self._designs.update(work())
            return True
        if not self._pricing:
            self._pricing = True
            self.host.jobs.start(work, on_done=done)
        return False

    def _slid(self, step: int) -> None:
        if (study := self.study) is not None:
            self._picked(study.start + (study.end - study.start) * step / _STEPS)

    def _picked(self, value: float) -> None:
        """Keep no more digits than a step of the slider has."""
        if (study := self.study) is not None:
            places = 3 - int(f"{study.end - study.start:e}".partition("e")[2])
            inside = study.start < value < study.end
            self.move_to(round(value, places) if inside else value)

    def _chose(self, row: int) -> None:
        if self.study is not None and 0 <= row < len(self.study.pieces):
            piece = self.study.pieces[row]
            short = (float(f"{piece.middle:.{digits}g}") for digits in range(1, 17))
            self.move_to(next((x for x in short if piece.start < x < piece.end), piece.middle))

    def _adopt(self) -> None:
        if not self.store.drawable(self.key):
            return
        study: Sweep = self.study
        result, parameter = study.result_at(self.value), PARAMETERS[study.parameter]
        network = parameter.set_to(self.document.network, self.value)
        self.put_away()
        self.document.edit(f"Set {parameter.label.lower()}", network)
        self.document.set_result(result)

    def _align_slider(self) -> None:
        left, right = self.plot.margins()
        self._symbol.setFixedWidth(max(left - HANDLE, 0))
        self._track.setContentsMargins(0, 0, max(right - HANDLE, 0), 0)


def _span(study: Sweep | None) -> tuple[str, float, float] | None:
    return (study.parameter, study.start, study.end) if study else None
