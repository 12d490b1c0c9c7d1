"""The table with a line for each round."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QRect, Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QTableView,
)

from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.text import amount, tooltip
from netdesigner.solver.replay.rounds import Round
from netdesigner.teaching.narration import cut_counts, inequality, sentence

Index = QModelIndex | QPersistentModelIndex

# Each column's title, and its text for a round.
_COLUMNS: tuple[tuple[str, Callable[[Round], str]], ...] = (
    ("Round", lambda one: str(one.number)),
    ("Master", lambda one: amount(one.proposal.value if one.proposal else None, 5)),
    ("True cost", lambda one: amount(one.proposal.cost if one.proposal else None, 5)),
    ("Lower", lambda one: amount(one.bounds.lower, 5)),
    ("Upper", lambda one: amount(one.bounds.upper, 5)),
    ("Cuts", lambda one: ", ".join(cut_counts(one.cuts)) or "–"),
    ("What happened", sentence),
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
            return _COLUMNS[column][1](one)
        if role == Qt.ItemDataRole.ToolTipRole:
            if column == _CUTS and one.cuts:
                return tooltip(self._cuts(one))
            return tooltip(sentence(one, self._replay.document.network))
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


class RoundsTable(QTableView):
    """Long texts wrap. Only the rows in view are measured, as that has to work out their cuts."""

    def __init__(self, replay: Replay) -> None:
        super().__init__()
        self._replay, self.rows = replay, RoundRows(replay)
        self.setModel(self.rows)
        self.setAccessibleName("Rounds")
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setTabKeyNavigation(False)
        self.setStyleSheet("QTableView { outline: 0 }")
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setStretchLastSection(True)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().sectionResized.connect(self._measure_rows)
        self.verticalScrollBar().valueChanged.connect(self._measure_rows)

    def refresh(self) -> None:
        self.rows.refresh()
        if not (rounds := self.rows.rounds):
            return
        header, advance = self.horizontalHeader(), self.fontMetrics().horizontalAdvance
        for at, (title, text_of) in enumerate(_COLUMNS[:_CUTS]):
            header.resizeSection(at, 16 + max(map(advance, (title, *map(text_of, rounds[-50:])))))
        header.resizeSection(_CUTS, advance("88 Benders cuts, 88 tangents"))
        current = self.rows.index(self._replay.at, 0)
        if current.row() != self.currentIndex().row():
            self.setCurrentIndex(current)
            self._measure_rows()
            self.scrollTo(current)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._measure_rows()

    def _measure_rows(self) -> None:
        row, height = max(0, self.rowAt(0)), self.viewport().height()
        while row < len(self.rows.rounds) and self.rowViewportPosition(row) < height:
            self.setRowHeight(row, 7 + max(self._text_height(row, at) for at in (_CUTS, _CUTS + 1)))
            row += 1

    def _text_height(self, row: int, column: int) -> int:
        """Qt's own measure leaves out the cell's padding."""
        room = QRect(0, 0, max(40, self.columnWidth(column) - 14), 0)
        text = self.rows.data(self.rows.index(row, column))
        return self.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, text).height()
