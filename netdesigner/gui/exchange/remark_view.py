"""The import dialog's remarks, and the rings that show their nodes in the preview."""

import html
from collections.abc import Sequence

from PySide6.QtCore import QPointF, QUrl, Signal
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QTextBrowser

from netdesigner.formats.imports import Imported
from netdesigner.formats.imports.remarks import Remark
from netdesigner.gui import theme
from netdesigner.gui.exchange.option_panel import for_dialog
from netdesigner.gui.exchange.preview import Preview

_RING_RADIUS, _MOST_RINGS = 11, 500


class RemarkView(QTextBrowser):
    """What needs a look, and then what was done. A remark about an item is a link to it."""

    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setAccessibleName("What needs a look, and what was done")
        self._remarks: list[Remark] = []
        self.anchorClicked.connect(self._clicked)

    def show_import(self, imported: Imported) -> None:
        colours, self._remarks = theme.current(), []
        warnings = self._section("Needs a look", colours.warning, imported.warnings, colours.text)
        fine = f"<p style='color:{colours.good}; margin:4px 0'><b>Nothing needs a look</b></p>"
        done = self._section("What was done", colours.muted, imported.done, colours.muted)
        self.setHtml((warnings or fine) + done)

    def _section(self, title: str, colour: str, remarks: Sequence[Remark], ink: str) -> str:
        items = []
        for remark in remarks:
            text = html.escape(for_dialog(remark.text))
            if remark.layer or remark.nodes:
                show = f"<span style='color:{theme.current().accent}'>Show</span>"
                style = f"color:{ink}; text-decoration:none"
                text = f"<a href='#{len(self._remarks)}' style='{style}'>{text} {show}</a>"
                self._remarks.append(remark)
            items.append(f"<li style='color:{ink}; margin-bottom:2px'>{text}</li>")
        heading = f"<p style='color:{colour}; margin:4px 0'><b>{title} ({len(items)})</b></p>"
        bullets = f"<ul style='margin:0 0 4px 16px; -qt-list-indent:0'>{''.join(items)}</ul>"
        return heading + bullets if items else ""

    def _clicked(self, link: QUrl) -> None:
        self.chosen.emit(self._remarks[int(link.fragment())])


class RingedPreview(Preview):
    def __init__(self) -> None:
        super().__init__()
        self.ringed: Sequence[str] = ()

    def ring(self, nodes: Sequence[str]) -> None:
        self.ringed = nodes[:_MOST_RINGS]
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if (shown := self.rendering) is None:
            return
        index = shown.picture.scene.network.node_index
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QPen(QColor(theme.current().error), 2))
            for at in (index[name] for name in self.ringed if name in index):
                spot = shown.points[at] * self._scale(shown)
                painter.drawEllipse(QPointF(spot.real, spot.imag), _RING_RADIUS, _RING_RADIUS)
