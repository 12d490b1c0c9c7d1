"""The Rounds tab: a slider, the pace and the exports, over the table of rounds."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QMenu,
    QPushButton,
    QStackedLayout,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui.actions import ActionTable
from netdesigner.gui.controls import Slider, choice
from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.rounds.table import RoundsTable
from netdesigner.gui.solving import PACES
from netdesigner.gui.text import plain_label
from netdesigner.solver.replay.recorder import MOST_LINKS, MOST_NODES, is_recorded


class RoundsTab(QWidget):
    def __init__(self, replay: Replay, actions: ActionTable) -> None:
        super().__init__()
        self._replay, self._updating = replay, False
        self.slider = Slider("Round", 0)
        self.slider.setSingleStep(1)
        self.slider.setPageStep(5)
        self.slider.valueChanged.connect(self._chosen)
        self.place = plain_label(role="muted")
        self.place.setMinimumWidth(self.fontMetrics().horizontalAdvance("Round 1000 of 1000"))
        self.pace = choice("Pace", list(PACES.values()))
        self.pace.setToolTip("How fast Solve runs its rounds")
        self.pace.activated.connect(lambda at: replay.solving.set_pace(list(PACES)[at]))
        self.export = QPushButton("Export")
        self.export.setMenu(menu := QMenu(self.export))
        menu.addActions([actions["export_animation"], actions["export_rounds"]])
        self.table = RoundsTable(replay)
        self.table.selectionModel().currentRowChanged.connect(lambda now: self._chosen(now.row()))
        self.note = plain_label(role="muted", wrap=True)
        self.note.setAlignment(Qt.AlignmentFlag.AlignCenter)

        def button(key: str, style: Qt.ToolButtonStyle) -> QToolButton:
            made = QToolButton(toolButtonStyle=style)
            made.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            made.setDefaultAction(actions[key])
            return made

        row, styles = QHBoxLayout(), Qt.ToolButtonStyle
        row.setContentsMargins(6, 3, 8, 3)
        for key in ("previous_round", "next_round"):
            row.addWidget(button(key, styles.ToolButtonIconOnly))
        row.addWidget(self.slider, 1)
        row.addSpacing(8)
        for widget in (self.place, self.pace, self.export):
            row.addWidget(widget)
        row.addWidget(button("present", styles.ToolButtonTextBesideIcon))
        self._pages = QStackedLayout()
        self._pages.addWidget(self.note)
        self._pages.addWidget(self.table)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(row)
        column.addLayout(self._pages, 1)
        replay.solving.state_changed.connect(self.refresh)
        replay.document.changed.connect(self.refresh)
        replay.changed.connect(self.refresh)

    def refresh(self) -> None:
        """A tab that is not open waits until it is."""
        replay = self._replay
        if not replay.is_open:
            return
        self._updating, count = True, replay.count
        self.pace.setCurrentIndex(list(PACES).index(replay.solving.pace))
        self.slider.setMaximum(max(0, count - 1))
        self.slider.setValue(replay.at)
        for control in (self.slider, self.export):
            control.setEnabled(bool(count))
        self.place.setText(f"Round {replay.at + 1} of {count}" if count else "")
        self.note.setText(self._why_empty())
        self._pages.setCurrentIndex(bool(count))
        self.table.refresh()
        self._updating = False

    def _why_empty(self) -> str:
        solving = self._replay.solving
        if not is_recorded(self._replay.document.network):
            return (
                f"Rounds are recorded for networks of up to {MOST_NODES} nodes and {MOST_LINKS} "
                "links. Pause and Step work on this one too."
            )
        if solving.running and not solving.outdated:
            return "The first round is under way…"
        changed = "The network has changed since the last run. " * bool(solving.rounds)
        return f"{changed}Press Step (F8) to run one round at a time, or choose a pace and Solve."

    def _chosen(self, at: int) -> None:
        if not self._updating and at >= 0:
            self._replay.go_to(at)
