"""The drawing as SVG and PNG, under a caption that says what it shows."""

from pathlib import Path

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner.drawing.figures import Figure, as_png, as_svg, write_line
from netdesigner.drawing.painting import paint_picture
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.content.design_rules import rule_sentences
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import report
from netdesigner.model.base.wording import figure
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network

_CAPTION, _LINE = 56, 19


def status_colour(dossier: Dossier) -> str:
    return LIGHT.colour(verdict_of(dossier).tone)


def picture_of(dossier: Dossier, options: ExportOptions, part: Network | None = None) -> Picture:
    """The project as the window shows it, or only that part of its network."""
    view, result = dict(options.view), dossier.result
    return Picture(
        Scene(part or dossier.network, view.pop("positions", None)),
        dossier.result.design if dossier.result else None,
        stale=dossier.stale,
        background=dossier.background,
        check=dossier.check,
        faults=tuple(result.breaches) if result and result.fails and not dossier.stale else (),
        **view,
    )


def drawing_figure(dossier: Dossier, options: ExportOptions) -> Figure:
    """The network, its design and the legend, in a rectangle that suits the network's shape."""
    report("Drawing")
    picture, width, tallest = picture_of(dossier, options), 1100, 900
    points = picture.extent()
    across, up = (
        (part.max() - part.min()) if len(part) else 0 for part in (points.real, points.imag)
    )
    wanted = (width - 110) * up / across + 110 if across else tallest if up else 0
    height = round(min(max(wanted, width / 3), tallest))
    title = dossier.network.name or "Network"
    return Figure(title, width, height, lambda painter, rect: paint_picture(painter, rect, picture))


def captioned_drawing(dossier: Dossier, options: ExportOptions) -> Figure:
    drawing, caption = drawing_figure(dossier, options), verdict_of(dossier).sentence
    if dossier.result and dossier.result.cost and not dossier.stale:
        if dossier.network.engineering is not None:
            build = f"{figure(dossier.result.cost.build)} {dossier.network.units.cost}"
            caption += f" Build cost {build.strip()}."
        total = f"{figure(dossier.result.cost.total)} {dossier.network.units.cost}"
        caption += f" Total cost {total.strip()}."

    rules = rule_sentences(dossier)
    above = _CAPTION + _LINE * len(rules)

    def paint(painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(LIGHT.canvas))
        drawing.paint(painter, rect.adjusted(0, above, 0, 0))
        line = QRectF(rect.left() + 14, rect.top() + 10, rect.width() - 28, 24)
        write_line(painter, line, drawing.title, 17, LIGHT.text, bold=True)
        write_line(painter, line.translated(0, 22), caption, 13, status_colour(dossier))
        for at, text in enumerate(rules, 1):
            write_line(painter, line.translated(0, 22 + _LINE * at), text, 13, LIGHT.muted)

    return Figure(drawing.title, drawing.width, drawing.height + above, paint)


def write_svg(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    path.write_bytes(as_svg(captioned_drawing(dossier, options)))


def write_png(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    path.write_bytes(as_png(captioned_drawing(dossier, options)))
