"""The Method panel: master and subproblem written out, with the running step lit."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QSizePolicy, QVBoxLayout, QWidget

from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.text import plain_label
from netdesigner.solver.options import Options, method_name
from netdesigner.teaching.narration import inequality
from netdesigner.teaching.outline import SYMBOLS, UNDER_DIVERSITY, Stage, Step, outline, step_of


class _StepCard(QFrame):
    pressed = Signal(str)

    def __init__(self, step: Step) -> None:
        super().__init__()
        self.key = step.key
        self.instance = plain_label(role="formula", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 3, 6, 4)
        column.setSpacing(0)
        column.addWidget(plain_label(step.title, "heading"))
        for formula in step.formulas:
            column.addWidget(plain_label(formula, "formula", wrap=True))
        column.addWidget(plain_label(step.words, "small", wrap=True))
        column.addWidget(self.instance)
        self.instance.hide()

    def light(self, lit: bool) -> None:
        if self.property("role") != (role := "banner" if lit else "unlit"):
            self.setProperty("role", role)
            self.style().unpolish(self)
            self.style().polish(self)
            self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.pressed.emit(self.key)


class MethodPanel(QScrollArea):
    """`lit` is the key of the step that is lit. A click on a step shows the round at that step."""

    def __init__(self, replay: Replay) -> None:
        super().__init__()
        self._replay, self.lit = replay, ""
        self._method = ""
        self.cards: dict[str, _StepCard] = {}
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        # Nothing signals that the solver is held or goes on, or that a method has been chosen.
        self._timer = QTimer(self, interval=120)
        self._timer.timeout.connect(self.refresh)
        replay.changed.connect(self.refresh)

    def refresh(self) -> None:
        replay = self._replay
        if replay.is_open != self._timer.isActive():
            self._timer.start() if replay.is_open else self._timer.stop()
        if not replay.is_open:
            return
        solving, one = replay.solving, replay.round
        options = solving.started_with if one or solving.running else solving.options
        if method_name(options) != self._method:
            self._write_out(options)
        solved = solving.solved if one or solving.running else replay.document.network
        self.caveat.setVisible(solved.diversity is not None)
        lit = step_of(one, replay.stage) if one else ""
        if replay.is_live:
            lit = "master" if (one and one.proposal) or options.textbook else "start"
        example = ""
        if one and one.proposal and one.own_cuts and replay.stage == Stage.CUT:
            cut = max(one.own_cuts, key=lambda c: (c.family in ("benders", "tangent"), c.violation))
            example = inequality(cut, one.proposal.program, replay.document.network, 3)
        self.cards["cut"].instance.setText(example)
        self.cards["cut"].instance.setVisible(bool(example))
        for key, card in self.cards.items():
            card.light(key == lit)
        if lit != self.lit and lit:
            self.ensureWidgetVisible(self.cards[lit], 0, 4)
        self.lit = lit

    def _write_out(self, options: Options) -> None:
        self._method, page = method_name(options), QWidget()
        page.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        column = QVBoxLayout(page)
        column.setContentsMargins(6, 6, 6, 4)
        column.setSpacing(1)
        title = plain_label(self._method, "muted", wrap=True)
        title.setContentsMargins(9, 0, 0, 3)
        column.addWidget(title)
        self.caveat = plain_label(UNDER_DIVERSITY, "small", wrap=True)
        self.caveat.setContentsMargins(9, 0, 4, 4)
        column.addWidget(self.caveat)
        self.cards = {step.key: _StepCard(step) for step in outline(options)}
        for card in self.cards.values():
            card.pressed.connect(self._show_step)
            column.addWidget(card)
        column.addStretch()
        column.addWidget(symbols := plain_label(SYMBOLS, "small", wrap=True))
        symbols.setContentsMargins(9, 6, 4, 0)
        self.setWidget(page)

    def _show_step(self, key: str) -> None:
        replay = self._replay
        if key in ("start", "end"):
            replay.go_to(0 if key == "start" else replay.count - 1)
        else:
            replay.go_to(replay.at, Stage[key.upper()])
