"""The list of problems, which follows the edits and the last solve."""

from functools import partial

from PySide6.QtCore import QSize, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QIcon, QPainter, QPaintEvent, QPixmap
from PySide6.QtWidgets import QHBoxLayout, QListWidget, QListWidgetItem, QPushButton, QWidget

from netdesigner.diagnostics.problems import Problem, Remedy, find_problems
from netdesigner.gui import theme
from netdesigner.gui.document import Document, Selection
from netdesigner.gui.tables.table_view import paint_empty_note
from netdesigner.gui.text import plain_label, sentence
from netdesigner.gui.worker import Job, Jobs
from netdesigner.model.network import Network

_DELAY_MS = 200
_MOST_RINGED_SLIPS = 20


class ProblemList(QListWidget):
    updated = Signal()
    reveal_requested = Signal(object)
    field_requested = Signal(str)

    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__()
        self._document, self._jobs = document, jobs
        self.problems: list[Problem] = []
        self._found: list[Problem] = []
        self._looked_at: Network | None = None
        self._job: Job | None = None
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self._look)
        self.setWordWrap(True)
        self.setSpacing(2)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._jump)
        self.itemActivated.connect(self._jump)
        document.loaded.connect(lambda: self._take([]))
        document.changed.connect(self._timer.start)
        document.result_changed.connect(self.refresh)

    @property
    def settled(self) -> bool:
        """Whether the list is that of the network as it is now."""
        return not self._timer.isActive() and self._job not in self._jobs.running

    @property
    def items_at_fault(self) -> Selection:
        """What the canvas marks. Many mere slips would drown a town in rings."""
        few = sum(len(problem.nodes) for problem in self.problems) <= _MOST_RINGED_SLIPS
        return Selection(
            frozenset(name for p in self.problems if few or p.blocking for name in p.nodes),
            frozenset(name for problem in self.problems for name in problem.links),
        )

    def refresh(self) -> None:
        result = None if self._document.stale else self._document.result
        proved = [Problem(*fault, blocking=True) for fault in result.breaches] if result else []
        self.problems = list(dict.fromkeys(proved + self._found))
        colours = theme.current()
        self.clear()
        for problem in self.problems:
            mark = _mark(colours.error if problem.blocking else colours.muted, problem.blocking)
            self.addItem(item := QListWidgetItem(mark, sentence(problem.sentence)))
            if problem.remedies or problem.field:
                self._offer(item, problem)
        self.updated.emit()

    def _offer(self, item: QListWidgetItem, problem: Problem) -> None:
        """Put buttons at the end of the row. A label draws its text, to stay clear of them."""
        holder = QWidget()
        row = QHBoxLayout(holder)
        row.setContentsMargins(2, 0, 6, 0)
        row.addWidget(plain_label(item.text(), wrap=True), 1)
        item.setData(Qt.ItemDataRole.AccessibleTextRole, item.text())
        item.setText("")
        if problem.field:
            row.addWidget(button := QPushButton(f"Set {problem.field.replace('_', ' ')}"))
            button.clicked.connect(partial(self._ask_for, problem))
        for remedy in problem.remedies:
            row.addWidget(button := QPushButton(remedy.label))
            button.clicked.connect(partial(self._mend, remedy, self._looked_at))
        item.setSizeHint(QSize(0, 2 * self.fontMetrics().height() + 2))
        self.setItemWidget(item, holder)

    def _ask_for(self, problem: Problem, _checked: bool = False) -> None:
        self._document.select(links=problem.links)
        self.field_requested.emit(problem.field)

    def _mend(self, remedy: Remedy, network: Network | None, _checked: bool = False) -> None:
        document = self._document
        if network is document.network:  # Otherwise the list is about to change.
            document.attempt(
                lambda: document.edit(remedy.label, remedy.edit(network, remedy.subject))
            )
            if remedy.remark and (words := remedy.remark(network, document.network)):
                document.remarked.emit(words)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self.problems:
            paint_empty_note(self.viewport(), "No problems found.")

    def _look(self) -> None:
        if self._job in self._jobs.running:
            self._timer.start()
            return
        network = self._document.network

        def done(found: list[Problem]) -> None:
            if network is self._document.network:
                self._looked_at = network
                self._take(found)

        self._job = self._jobs.start(lambda *_: find_problems(network), on_done=done)

    def _take(self, found: list[Problem]) -> None:
        self._found = found
        self.refresh()

    def _jump(self, item: QListWidgetItem) -> None:
        problem = self.problems[self.row(item)]
        self._document.select(problem.nodes, problem.links)
        self.reveal_requested.emit(problem.place or self._document.selection)


def _mark(colour: str, filled: bool) -> QIcon:
    pixmap = QPixmap(48, 48)
    pixmap.fill("transparent")
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(colour))
        painter.drawEllipse(9, 9, 30, 30)
        if not filled:
            painter.setCompositionMode(QPainter.CompositionMode.CompositionMode_Clear)
            painter.drawEllipse(14, 14, 20, 20)
    return QIcon(pixmap)
