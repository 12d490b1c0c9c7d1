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
from netdesigner.model.dossier import Project
from netdesigner.model.network import Network

_CAPTION, _LINE = 56, 19


def status_colour(project: Project) -> str:
    return LIGHT.colour(verdict_of(project).tone)


def picture_of(project: Project, options: ExportOptions, part: Network | None = None) -> Picture:
    """The project as the window shows it, or only that part of its network."""
    view = dict(options.view)
    return Picture(
        Scene(part or project.network, view.pop("positions", None)),
        project.result.design if project.result else None,
        stale=project.stale,
        background=project.background,
        check=project.check,
        **view,
    )


def drawing_figure(project: Project, options: ExportOptions) -> Figure:
    """The network, its design and the legend, in a rectangle that suits the network's shape."""
    report("Drawing")
    picture, width, tallest = picture_of(project, options), 1100, 900
    points = picture.extent()
    across, up = (
        (part.max() - part.min()) if len(part) else 0 for part in (points.real, points.imag)
    )
    wanted = (width - 110) * up / across + 110 if across else tallest if up else 0
    height = round(min(max(wanted, width / 3), tallest))
    title = project.network.name or "Network"
    return Figure(title, width, height, lambda painter, rect: paint_picture(painter, rect, picture))


def captioned_drawing(project: Project, options: ExportOptions) -> Figure:
    drawing, caption = drawing_figure(project, options), verdict_of(project).sentence
    if project.result and project.result.cost and not project.stale:
        total = f"{figure(project.result.cost.total)} {project.network.units.cost}"
        caption += f" Total cost {total.strip()}."

    rules = rule_sentences(project)
    above = _CAPTION + _LINE * len(rules)

    def paint(painter: QPainter, rect: QRectF) -> None:
        painter.fillRect(rect, QColor(LIGHT.canvas))
        drawing.paint(painter, rect.adjusted(0, above, 0, 0))
        line = QRectF(rect.left() + 14, rect.top() + 10, rect.width() - 28, 24)
        write_line(painter, line, drawing.title, 17, LIGHT.text, bold=True)
        write_line(painter, line.translated(0, 22), caption, 13, status_colour(project))
        for at, text in enumerate(rules, 1):
            write_line(painter, line.translated(0, 22 + _LINE * at), text, 13, LIGHT.muted)

    return Figure(drawing.title, drawing.width, drawing.height + above, paint)


def write_svg(project: Project, path: Path, options: ExportOptions) -> None:
    path.write_bytes(as_svg(captioned_drawing(project, options)))


def write_png(project: Project, path: Path, options: ExportOptions) -> None:
    path.write_bytes(as_png(captioned_drawing(project, options)))
