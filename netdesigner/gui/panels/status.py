"""The status bar: the active tool's hint, running jobs, the network's size and the pointer."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from netdesigner.gui.document import Document
from netdesigner.gui.solving import PAUSED
from netdesigner.gui.text import counted, number, plain_label
from netdesigner.gui.worker import Jobs
from netdesigner.model.geo.geometry import Point


class StatusBar(QStatusBar):
    def __init__(self, document: Document, jobs: Jobs) -> None:
        super().__init__()
        self._document, self._jobs = document, jobs
        self.hint, self.busy, self.counts, self.pointer = (
            plain_label(role="muted") for _ in range(4)
        )
        self.hint.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.pointer.setMinimumWidth(self.fontMetrics().averageCharWidth() * 20)
        self.pointer.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self._progress = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._progress.setFixedSize(70, 6)
        self.setSizeGripEnabled(False)
        self.setContentsMargins(8, 0, 10, 0)
        self.addWidget(self.hint, 1)
        for widget in (self.busy, self._progress, self.counts, self.pointer):
            self.addPermanentWidget(widget)
        document.changed.connect(self._count)
        jobs.changed.connect(self._show_jobs)
        self._show_jobs()

    def show_pointer(self, place: Point | None) -> None:
        self.pointer.setText("" if place is None else "   ".join(number(v, 9) for v in place))

    def _count(self) -> None:
        network = self._document.network
        demand = number(network.total_demand, unit=network.units.flow)
        nodes, links = counted(len(network.nodes), "node"), counted(len(network.links), "link")
        self.counts.setText(f"  {nodes} · {links} · demand {demand}")

    def _show_jobs(self) -> None:
        labels = self._jobs.labels
        self.busy.setText(", ".join(labels))
        self._progress.setVisible(bool(set(labels) - {PAUSED}))
