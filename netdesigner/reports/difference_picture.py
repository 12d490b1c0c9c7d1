"""An exported drawing of the links added, removed and kept between two designs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner.drawing.figures import Figure, write_line
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.model.dossier import Dossier
from netdesigner.model.result import Result
from netdesigner.reports.pictures import drawing_figure
from netdesigner.studies.designs import PastSolve

_ROW = 20


def difference_figure(
    dossier: Dossier, positions: np.ndarray, pair: tuple[PastSolve, PastSolve], notes: Sequence[str]
) -> Figure:
    before, after = pair
    shown = Result(
        status="feasible", stopped_by=None, method="", design=after.design, network=dossier.network
    )
    view = ExportOptions(view={"positions": positions, "baseline": before.design})
    drawing = drawing_figure(replace(dossier, result=shown), view)
    lines = [f"From {before.name} to {after.name}", *notes]
    above = 12 + _ROW * len(lines)

    def paint(painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(LIGHT.canvas))
        drawing.paint(painter, rect.adjusted(0, above, 0, 0))
        for at, line in enumerate(lines):
            box = QRectF(rect.left() + 14, rect.top() + 10 + at * _ROW, rect.width() - 28, _ROW)
            write_line(painter, box, line, 13 if at else 16, LIGHT.text, bold=not at)

    return Figure(lines[0], drawing.width, drawing.height + above, paint)
