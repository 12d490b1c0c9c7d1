"""A table with a filter box, which shares the canvas's selection and copies like a spreadsheet."""

from collections.abc import Sequence
from itertools import groupby

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QMimeData,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QKeyEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QApplication, QMenu, QTableView, QWidget

from netdesigner.editing.clipboard import Cell, block_html, block_text
from netdesigner.gui import theme
from netdesigner.gui.document import Document, Selection
from netdesigner.gui.tables.cell_keys import CellKeys, begins_a_value
from netdesigner.gui.tables.table_model import ListModel


def copy_cells(rows: Sequence[Sequence[Cell]], data: QMimeData | None = None) -> None:
    data = data or QMimeData()
    data.setText(block_text(rows))
    data.setHtml(block_html(rows))
    QApplication.clipboard().setMimeData(data)


def paint_empty_note(viewport: QWidget, note: str) -> None:
    with QPainter(viewport) as painter:
        painter.setPen(theme.current().muted)
        flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
        painter.drawText(viewport.rect().adjusted(40, 0, -40, 0), flags, note)


_MANY_ROWS = 2000


class Table(QTableView):
    """`shares` is "nodes" or "links" if the rows are those items. Subclasses define `fill`."""

    reveal_requested = Signal(object)

    def __init__(
        self, document: Document, rows: ListModel, shares: str = "", empty: str = ""
    ) -> None:
        super().__init__()
        self.document, self.rows, self.shares, self.empty_note = document, rows, shares, empty
        self._outdated, self._syncing = True, False
        rows.setParent(self)
        self.setModel(rows)
        self._keys = CellKeys(self, rows)
        self.setItemDelegate(self._keys)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(10)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        header = self.horizontalHeader()
        # With the table's selection, a header asks about every cell of a column at each repaint.
        header.setSelectionModel(QItemSelectionModel(rows, self))
        header.setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        header.setSortIndicatorClearable(True)
        self.setSortingEnabled(True)
        # The style's arrow would lie on a right-aligned title, so the titles carry their own.
        header.setSortIndicatorShown(False)
        self._shape: list[tuple[str, bool]] = []
        self._sized_for = 0
        rows.rows_replaced.connect(self._follow_selection)
        document.selection_changed.connect(self._follow_selection)
        document.loaded.connect(self.reset)
        document.loaded.connect(self._forget_view)

    def fill(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        """A hidden table waits until it is shown."""
        self._outdated = not self.isVisible()
        if self._outdated:
            return
        was_empty = not self.rows.ids
        self.fill()
        model = self.rows
        # A column that was blank, as positions are before a layout, needs sizing once it is filled.
        shape = [
            (column.title, bool(model.ids and model.data(model.index(0, at))))
            for at, column in enumerate(model.columns)
        ]
        if shape != self._shape or was_empty:
            self._shape = shape
            self._size_columns()
        # An edit of a large network is slow enough. Let the window answer before it paints this.
        if len(self.rows.ids) > _MANY_ROWS:
            QTimer.singleShot(0, self, lambda: QTimer.singleShot(15, self, self.viewport().update))
        else:
            self.viewport().update()

    def _size_columns(self) -> None:
        """Wide enough for the first rows, with any spare width shared out."""
        metrics, model = self.fontMetrics(), self.rows
        widths = []
        for at, column in enumerate(model.columns):
            cells = (
                model.data(model.index(row, at)) or "" for row in range(min(30, len(model.ids)))
            )
            widest = max(map(metrics.horizontalAdvance, cells), default=0)
            widths.append(max(min(widest, 220) + 18, metrics.horizontalAdvance(column.title) + 24))
        spare = max(0, self.width() - 14 - sum(widths)) // max(1, len(widths))
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + spare)

    def _forget_view(self) -> None:
        self.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self._shape = []

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self.width() != self._sized_for:
            self._sized_for = self.width()
            self._size_columns()

    def set_filter(self, text: str) -> None:
        self.rows.set_filter(text)
        if self.rows.compared and not self._in_view(column := self.rows.compared[-1]):
            self.executeDelayedItemsLayout()
            end = self.horizontalHeader().sectionPosition(column) + self.columnWidth(column)
            self.horizontalScrollBar().setValue(end - self.viewport().width())
        self.viewport().update()

    def select_shown(self) -> None:
        self.document.select(**{self.shares: self.rows.ids})

    def _in_view(self, column: int) -> bool:
        room = self.viewport().width() - self.columnWidth(column)
        return 0 <= self.columnViewportPosition(column) <= room

    def selected_block(self) -> tuple[list[int], list[int]]:
        """The rows and the columns that have a selected cell."""
        ranges = self.selectionModel().selection()
        parts = [ranges.at(at) for at in range(ranges.count())]
        rows = {row for part in parts for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in parts for column in range(part.left(), part.right() + 1)}
        return sorted(rows), sorted(columns)

    def copy(self, *, header: bool = False) -> None:
        """Whole rows come with their header, so that they can be pasted as rows."""
        rows, columns = self.selected_block()
        if rows:
            cells = [[self.rows.cell(row, column) for column in columns] for row in rows]
            if header or len(columns) == len(self.rows.columns):
                cells.insert(0, [Cell(self.rows.columns[at].title) for at in columns])
            copy_cells(cells)

    def edit_current(self) -> None:
        if self.rows.flags(self.currentIndex()) & Qt.ItemFlag.ItemIsEditable:
            self.edit(self.currentIndex())

    def fill_menu(self, menu: QMenu) -> None:
        menu.addAction("&Copy", self.copy)
        menu.addAction("Copy with &Header", lambda: self.copy(header=True))
        menu.addAction("Select &All", self.selectAll)
        if self.shares:
            menu.addAction("&Show on the Canvas", self._reveal)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.fill_menu(menu)
        menu.popup(event.globalPos())

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._outdated:
            self.refresh()
        self._follow_selection()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.rows.items:
            note = "No row matches the filter." if self.rows.every else self.empty_note
            paint_empty_note(self.viewport(), self.rows.complaint or note)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            # A letter typed on a cell begins its value; it must not switch the canvas's tool.
            if event.type() == QEvent.Type.ShortcutOverride and begins_a_value(event):
                event.accept()
                return True
            if event.type() == QEvent.Type.KeyPress and self._keys.pressed(event):
                return True
        return super().event(event)

    def selectionChanged(self, selected: QItemSelection, deselected: QItemSelection) -> None:
        self.viewport().update()
        if self.shares and not self._syncing:
            self._syncing = True
            ids = [self.rows.ids[row] for row in self.selected_block()[0]]
            self.document.select(**{self.shares: ids})
            self._syncing = False

    def _reveal(self) -> None:
        items = {self.shares: getattr(self.document.selection, self.shares)}
        self.reveal_requested.emit(Selection(**items))

    def _follow_selection(self) -> None:
        if not self.shares or self._syncing or not self.isVisible():
            return
        chosen, model = getattr(self.document.selection, self.shares), self.rows
        rows = [row for row, name in enumerate(model.ids) if name in chosen] if chosen else []
        if rows == self.selected_block()[0]:
            return
        ranges = QItemSelection()
        for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
            span = [row for _, row in run]
            ranges.select(model.index(span[0], 0), model.index(span[-1], len(model.columns) - 1))
        self._syncing = True
        flag = QItemSelectionModel.SelectionFlag
        self.selectionModel().reset()
        self.selectionModel().select(ranges, flag.Select)
        if rows:
            self.selectionModel().setCurrentIndex(model.index(rows[0], 0), flag.NoUpdate)
            self.executeDelayedItemsLayout()
            self.scrollTo(self.currentIndex())
        self.viewport().update()
        self._syncing = False
