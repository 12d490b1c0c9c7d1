"""The card that plots the drop along the path to the selected node."""

from netdesigner.gui.document import Document
from netdesigner.gui.panels.chart_card import ChartCard
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import number
from netdesigner.studies.charts import drop_chart
from netdesigner.views.drops import drops_of


class DropProfile(ChartCard):
    """`chart` is None unless one node is selected, and a current design gives it a drop."""

    def __init__(self, document: Document, solving: Solving) -> None:
        super().__init__()
        self._document, self._solving = document, solving
        document.selection_changed.connect(self.refresh)
        document.result_changed.connect(self.refresh)
        solving.state_changed.connect(self.refresh)
        solving.design_changed.connect(self.refresh)

    def refresh(self) -> None:
        network, nodes = self._document.network, self._document.selection.nodes
        design, stale = self._solving.shown()
        check = self._solving.check_of(design)
        drops = None if stale or len(nodes) != 1 else drops_of(network, design, check)
        if design is None or drops is None or (node := min(nodes)) not in drops.at:
            self.present(None)
            return
        own, limit = (number(value, 4, drops.unit) for value in (drops.at[node], drops.limit))
        chart = drop_chart(design, drops, node, network.units)
        self.present(
            chart, f"Drop to {node}", f"{own}, against a limit of {limit}", network.units.length
        )
