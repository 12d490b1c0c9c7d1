"""The small parts that the pages share."""

from collections.abc import Callable, Container, Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QAbstractItemView,
    QFrame,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui import theme
from netdesigner.gui.text import decimal_mark, tooltip
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_number
from netdesigner.studies.wording import StatusWord

_LONGEST_NOTE = 400
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class NumberBox(QLineEdit):
    def __init__(self, name: str, tip: str, width: int = 76) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(tooltip(tip))
        self.setFixedWidth(width)

    def value(self) -> float:
        if not self.text().strip():
            raise InputError(f"{self.accessibleName()} is empty; type a number")
        return read_number(self.text(), decimal_mark())


class Note(QLabel):
    """Plain text, on as many lines as it needs. What would swamp the page is in the tooltip."""

    def __init__(self) -> None:
        super().__init__()
        self.words = ""
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setWordWrap(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def say(self, words: str, tone: str = "text") -> None:
        """`tone` names a colour of the theme."""
        self.words = " ".join(words.split())
        if (style := f"QLabel {{ color: {theme.current().colour(tone)} }}") != self.styleSheet():
            self.setStyleSheet(style)
        cut = len(self.words) > _LONGEST_NOTE
        self.setText(self.words[:_LONGEST_NOTE] + "…" * cut)
        self.setToolTip(tooltip(self.words) if cut else "")


class Rows(QTableWidget):
    """A read-only table as wide as its content. `numeric` are the columns of numbers."""

    def __init__(self, name: str, *headers: str, numeric: Container[int] = ()) -> None:
        super().__init__(0, len(headers))
        self.setAccessibleName(name)
        self._sides = [_RIGHT if at in numeric else _LEFT for at in range(len(headers))]
        self.name_columns(headers)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        self.setShowGrid(False)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setStyleSheet("QTableView { outline: 0 }")
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(16)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        header = self.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setSectionsClickable(False)
        header.resizeSection(len(headers) - 1, 60)
        self._width = 0

    def name_columns(self, headers: Sequence[str]) -> None:
        for at, header in enumerate(headers):
            item = QTableWidgetItem(header)
            item.setTextAlignment(self._sides[at])
            self.setHorizontalHeaderItem(at, item)

    def present(self, rows: Sequence[Sequence[str]], faded: bool = False) -> None:
        colours, blocked = theme.current(), self.blockSignals(True)
        self.setRowCount(len(rows))
        for row, texts in enumerate(rows):
            for column, text in enumerate(texts):
                item = self.cell(row, column)
                item.setText(text)
                tone = text.tone if isinstance(text, StatusWord) else "text"
                item.setForeground(QColor(colours.colour("muted" if faded else tone)))
        self.blockSignals(blocked)
        self.fit_columns()

    def fit_columns(self) -> None:
        """Qt leaves the padding out of a cell with a tick box, which only the first may have."""
        header, last = self.horizontalHeader(), self.columnCount() - 1
        widths = [
            max(self.sizeHintForColumn(at) + 6 * (at == 0), header.sectionSizeHint(at))
            for at in range(last + 1)
        ]
        for at, width in enumerate(widths[:last]):  # The last takes what is left.
            header.resizeSection(at, width)
        # Shrinking by little would make the plot beside it jitter as figures arrive.
        if not self._width - 60 < (total := sum(widths) + 14) <= self._width:
            self._width = total
            self.updateGeometry()

    def cell(self, row: int, column: int) -> QTableWidgetItem:
        if (item := self.item(row, column)) is None:
            item = QTableWidgetItem()
            item.setTextAlignment(self._sides[column])
            self.setItem(row, column, item)
        return item

    def mark(self, row: int) -> None:
        """Select the row, without saying that the user did."""
        blocked = self.blockSignals(True)
        self.setCurrentCell(row, 0)
        self.blockSignals(blocked)

    def sizeHint(self) -> QSize:
        return QSize(self._width, 100)


def button(text: str, tip: str, pressed: Callable[[], object]) -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tooltip(tip))
    made.clicked.connect(lambda: pressed())
    return made


def card(*widgets: QWidget) -> QFrame:
    frame = QFrame()
    frame.setProperty("role", "card")
    column = QVBoxLayout(frame)
    column.setContentsMargins(4, 3, 4, 3)
    column.setSpacing(0)
    for widget in widgets:
        column.addWidget(widget)
    return frame
