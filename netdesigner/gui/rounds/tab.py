"""The Rounds tab: a slider, the pace, and a table with a line for each round."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QMenu,
    QPushButton,
    QStackedLayout,
    QTableView,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui.actions import ActionTable
from netdesigner.gui.controls import Slider, choice
from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.solving import PACES
from netdesigner.gui.text import amount, plain_label, tooltip
from netdesigner.solver.replay.recorder import MOST_LINKS, MOST_NODES, is_recorded
from netdesigner.solver.replay.rounds import Round
from netdesigner.teaching.narration import cut_counts, inequality, sentence

Index = QModelIndex | QPersistentModelIndex

# Each column's title, its width in characters, and its text for a round.
_COLUMNS: tuple[tuple[str, int, Callable[[Round], str]], ...] = (
    ("Round", 9, lambda one: str(one.number)),
    ("Master", 10, lambda one: amount(one.proposal.value if one.proposal else None, 5)),
    ("True cost", 12, lambda one: amount(one.proposal.cost if one.proposal else None, 5)),
    ("Lower", 10, lambda one: amount(one.bounds.lower, 5)),
    ("Upper", 10, lambda one: amount(one.bounds.upper, 5)),
    ("Cuts", 30, lambda one: ", ".join(cut_counts(one.cuts)) or "–"),
    ("What happened", 20, sentence),
)
_CUTS, _MOST_CUTS_IN_TIP = 5, 12


class RoundRows(QAbstractTableModel):
    def __init__(self, replay: Replay) -> None:
        super().__init__(replay)
        self._replay = replay
        self.rounds: tuple[Round, ...] = ()

    def refresh(self) -> None:
        lesson, old = self._replay.lesson, self.rounds
        new = tuple(lesson.rounds) if lesson else ()
        if new[:1] != old[:1] or len(new) < len(old):
            self.beginResetModel()
            self.rounds = new
            self.endResetModel()
        elif len(new) > len(old):
            self.beginInsertRows(QModelIndex(), len(old), len(new) - 1)
            self.rounds = new
            self.endInsertRows()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self.rounds)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role == Qt.ItemDataRole.TextAlignmentRole:
            return _alignment(section)
        named = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return _COLUMNS[section][0] if named else None

    def data(self, index: Index, role: int = 0) -> Any:
        one, column = self.rounds[index.row()], index.column()
        if role == Qt.ItemDataRole.DisplayRole:
            return _COLUMNS[column][2](one)
        if role == Qt.ItemDataRole.ToolTipRole:
            return tooltip(self._cuts(one) if column == _CUTS and one.cuts else sentence(one))
        return _alignment(column) if role == Qt.ItemDataRole.TextAlignmentRole else None

    def _cuts(self, one: Round) -> str:
        assert one.proposal is not None
        program, network = one.proposal.program, self._replay.document.network
        lines = [inequality(cut, program, network, 6) for cut in one.cuts[:_MOST_CUTS_IN_TIP]]
        more = ["…"] * (len(one.cuts) > _MOST_CUTS_IN_TIP)
        return "\n".join([", ".join(cut_counts(one.cuts)), *lines, *more])


def _alignment(column: int) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column < _CUTS else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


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
        self.rows, self.table = RoundRows(replay), QTableView()
        self._set_up_table()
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
        self.rows.refresh()
        self.pace.setCurrentIndex(list(PACES).index(replay.solving.pace))
        self.slider.setMaximum(max(0, count - 1))
        self.slider.setValue(replay.at)
        for control in (self.slider, self.export):
            control.setEnabled(bool(count))
        self.place.setText(f"Round {replay.at + 1} of {count}" if count else "")
        self.note.setText(self._why_empty())
        self._pages.setCurrentIndex(bool(count))
        if count and self.table.currentIndex().row() != replay.at:
            self.table.setCurrentIndex(self.rows.index(replay.at, 0))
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

    def _set_up_table(self) -> None:
        table, metrics = self.table, self.fontMetrics()
        table.setModel(self.rows)
        table.setAccessibleName("Rounds")
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.setShowGrid(False)
        table.setWordWrap(False)
        table.setTabKeyNavigation(False)
        table.setStyleSheet("QTableView { outline: 0 }")
        table.verticalHeader().hide()
        table.verticalHeader().setMinimumSectionSize(16)
        table.verticalHeader().setDefaultSectionSize(metrics.height() + 7)
        header = table.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        for at, (_, characters, _) in enumerate(_COLUMNS):
            header.resizeSection(at, characters * metrics.averageCharWidth())
        table.selectionModel().currentRowChanged.connect(lambda now: self._chosen(now.row()))
