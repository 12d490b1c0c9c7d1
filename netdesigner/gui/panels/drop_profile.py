"""The card that plots the drop along the path to the selected node."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout

from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import number, plain_label
from netdesigner.model.drops import drops_of
from netdesigner.model.exhibit import Chart
from netdesigner.studies.charts import drop_chart

if TYPE_CHECKING:
    from netdesigner.gui.plots import CardPlot


class DropProfile(QFrame):
    """`chart` is None unless one node is selected, and a current design gives it a drop."""

    changed = Signal()

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        self.chart: Chart | None = None
        self.plot: CardPlot | None = None
        self.setProperty("role", "card")
        self.heading, self.value = plain_label(role="heading"), plain_label(role="muted")
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(4, 8, 5, 4)
        self._column.setSpacing(0)
        for label in (self.heading, self.value):
            label.setContentsMargins(8, 0, 2, 0)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            self._column.addWidget(label)
        document.selection_changed.connect(self.refresh)
        document.result_changed.connect(self.refresh)
        solving.state_changed.connect(self.refresh)
        solving.design_changed.connect(self.refresh)

    def refresh(self) -> None:
        network, nodes = self._document.network, self._document.selection.nodes
        design, stale = self._solving.shown()
        check = self._solving.check_of(design)
        drops = None if stale or len(nodes) != 1 else drops_of(network, design, check)
        self.chart = None
        if design is not None and drops is not None and (node := min(nodes)) in drops.at:
            self.chart = drop_chart(design, drops, node, network.units)
            self.heading.setText(f"Drop to {node}")
            own, limit = (number(value, 4, drops.unit) for value in (drops.at[node], drops.limit))
            self.value.setText(f"{own}, against a limit of {limit}")
            self._show_chart()
        self.changed.emit()

    def _show_chart(self) -> None:
        if self.plot is None:
            from netdesigner.gui.plots import CardPlot

            self.plot = CardPlot("")
            self._column.addWidget(self.plot, 1)
        self.plot.getAxis("bottom").unit = self._document.network.units.length[:6]
        self.plot.show_chart(self.chart)
