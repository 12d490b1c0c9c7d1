"""The tabs under the canvas."""

from datetime import datetime

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QTabWidget,
    QWidget,
)

from netdesigner.gui.document import Document
from netdesigner.gui.panels.problems import ProblemList
from netdesigner.gui.solving import Solving
from netdesigner.gui.tables import row_filter
from netdesigner.gui.tables.record_tables import RecordTable
from netdesigner.gui.tables.result_tables import DesignTable, MaterialsTable, SourcesTable
from netdesigner.gui.tables.table_view import Table
from netdesigner.gui.text import amount, tooltip
from netdesigner.gui.worker import Jobs


class Tabs(QTabWidget):
    reveal_requested = Signal(object)

    def __init__(self, document: Document, jobs: Jobs, solving: Solving) -> None:
        super().__init__()
        self.nodes = RecordTable(document, "nodes")
        self.links = RecordTable(document, "links")
        self.types = RecordTable(document, "link_types")
        self.design = DesignTable(document, solving)
        self.materials = MaterialsTable(document, solving)
        self.sources = SourcesTable(document, solving)
        self.problems = ProblemList(document, jobs)
        self.log = QPlainTextEdit(readOnly=True, maximumBlockCount=2000)
        for widget, title in (
            (self.nodes, "Nodes"),
            (self.links, "Links"),
            (self.types, "Link types"),
            (self.design, "Design"),
            (self.materials, "Materials"),
            (self.sources, "Sources"),
            (self.problems, "Problems"),
            (self.log, "Log"),
        ):
            self.addTab(widget, title)
        for view in (self.nodes, self.links, self.design, self.sources, self.problems):
            view.reveal_requested.connect(self.reveal_requested)
        # The tables that have a filter, with an example of one.
        self._filtered: dict[Table, str] = {
            self.nodes: "demand > 20",
            self.links: "length > 20",
            self.design: "flow > 20",
        }
        self.filter = QLineEdit(clearButtonEnabled=True)
        self.filter.setToolTip(tooltip(row_filter.HELP))
        self.filter.setFixedWidth(220)
        self.filter.textChanged.connect(self._filter)
        self.select_shown = QPushButton()
        self.select_shown.setToolTip("Select the rows that the filter shows (Enter)")
        self.select_shown.clicked.connect(self._select_shown)
        self.filter.returnPressed.connect(self.select_shown.click)
        for table in self._filtered:
            table.rows.rows_replaced.connect(self._count_shown)
        self.add_type = QPushButton("Add type")
        self.add_type.clicked.connect(self.types.add_type)
        self.remove_type = QPushButton("Remove")
        self.remove_type.clicked.connect(self.types.remove_rows)
        self.import_types, self.export_types = QPushButton("Import…"), QPushButton("Export…")
        self._for_types = self.add_type, self.remove_type, self.import_types, self.export_types
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 1, 6, 1)
        row.addStretch()
        for control in (self.select_shown, self.filter, *self._for_types):
            row.addWidget(control)
            control.setMaximumHeight(self.tabBar().sizeHint().height() - 2)
        self.setCornerWidget(corner)
        self.currentChanged.connect(self._switched)
        self.problems.updated.connect(self._count_problems)
        document.loaded.connect(self._clear_filters)
        self._switched()

    def write(self, message: str) -> None:
        self.log.appendPlainText(f"{datetime.now():%H:%M:%S}  {message}")

    def _filter(self, text: str) -> None:
        if isinstance(table := self.currentWidget(), Table) and text != table.rows.filter_text:
            table.set_filter(text)
        self._count_shown()

    def _count_shown(self) -> None:
        rows = table.rows if isinstance(table := self.currentWidget(), Table) else None
        self.select_shown.setVisible(bool(rows and rows.filter_text.strip()))
        if rows is not None:
            self.select_shown.setText(f"Select {amount(len(rows.ids))}")
            self.select_shown.setEnabled(bool(rows.ids and rows.filter_text.strip()))

    def _select_shown(self) -> None:
        if isinstance(table := self.currentWidget(), Table):
            table.select_shown()

    def _clear_filters(self) -> None:
        for table in self._filtered:
            if table.rows.filter_text:
                table.set_filter("")
        self.filter.clear()

    def _switched(self) -> None:
        current = self.currentWidget()
        self.filter.setVisible(current in self._filtered)
        if isinstance(current, Table):
            self.filter.setPlaceholderText(f"Filter, as in {self._filtered.get(current)}")
            self.filter.setText(current.rows.filter_text)
        self._count_shown()
        for button in self._for_types:
            button.setVisible(current is self.types)

    def _count_problems(self) -> None:
        count = len(self.problems.problems)
        self.setTabText(self.indexOf(self.problems), f"Problems ({count})" if count else "Problems")
