"""A card of the Solver panel with a heading, a line of text and a chart."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QSizePolicy, QVBoxLayout

from netdesigner.gui.text import plain_label
from netdesigner.views.chart_data import Chart

if TYPE_CHECKING:
    from netdesigner.gui.plots import CardPlot


class ChartCard(QFrame):
    """While it has a `chart`, it stands in the place of the convergence plot."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.chart: Chart | None = None
        self.plot: CardPlot | None = None
        self.setProperty("role", "card")
        self.heading, self.value = plain_label(role="heading"), plain_label(role="muted", wrap=True)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(4, 8, 5, 4)
        self._column.setSpacing(0)
        for label in (self.heading, self.value):
            label.setContentsMargins(8, 0, 2, 0)
            label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self._column.addWidget(label)

    def present(
        self, chart: Chart | None, heading: str = "", value: str = "", x_unit: str = ""
    ) -> None:
        self.chart = chart
        self.heading.setText(heading)
        self.value.setText(value)
        if chart is not None:
            if self.plot is None:
                from netdesigner.gui.plots import CardPlot

                self.plot = CardPlot("")
                self._column.addWidget(self.plot, 1)
            self.plot.getAxis("bottom").unit = x_unit[:6]
            self.plot.show_chart(chart)
        self.changed.emit()
