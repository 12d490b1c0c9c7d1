"""The report as pages of vector drawing and real text."""

from heapq import nlargest
from itertools import pairwise
from pathlib import Path
from textwrap import wrap

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageLayout, QPageSize, QPainter, QPdfWriter

from netdesigner.drawing.batches import pen
from netdesigner.drawing.figures import LEFT, RIGHT, Figure, write_line
from netdesigner.drawing.theme import LIGHT, font
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import report as progress
from netdesigner.formats.progress import tracked
from netdesigner.model.dossier import Dossier
from netdesigner.reports.blocks import Block, Heading, PlanPage, TextTable
from netdesigner.reports.logo import logo_image, logo_size
from netdesigner.reports.paper import PLAN_NOTE, PLAN_TITLE, page_body
from netdesigner.reports.report import Report, make_report

# Lengths are in pixels at 96 to the inch.
_ROW, _PAD, _GAP, _HEADING = 19, 7, 10, 38
# A table of more rows than this is set smaller and closer.
_LONG_TABLE, _CLOSE_ROW = 30, 16
_ROWS_KEPT_TOGETHER = 8
_LONGEST_PARAGRAPH = 2000
_WRAPPED = Qt.TextFlag.TextWordWrap


def write_pdf(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    report = make_report(dossier, options)
    # Qt does not say when a write to a file fails, so Python does the writing.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId[report.paper]))
    writer.setPageMargins(QMarginsF())
    writer.setResolution(96)
    writer.setTitle(report.title)
    writer.setCreator("netdesigner")
    with QPainter(writer) as painter:
        _Pages(writer, painter, report).write()
    path.write_bytes(bytes(buffer.data().data()))


class _Pages:
    """Lays the blocks out from top to bottom, and starts a new page when one is full."""

    def __init__(self, writer: QPdfWriter, painter: QPainter, report: Report) -> None:
        self._writer, self._painter, self._report = writer, painter, report
        self._body = page_body(report.paper)
        self._page, self._y = 1, self._body.top()
        self._on_plan = False

    def write(self) -> None:
        self._title_block()
        blocks = self._report.blocks
        for at, block in enumerate(blocks):
            if isinstance(block, PlanPage):
                self._plan(block)
            elif isinstance(block, Heading):
                # A heading stays with its paragraphs and the start of what they introduce.
                last = next(
                    (i for i in range(at + 1, len(blocks)) if not isinstance(blocks[i], str)), at
                )
                self._ensure_room(
                    _HEADING + sum(map(self._least_height, blocks[at + 1 : last + 1]))
                )
                box = self._next_box(_HEADING).adjusted(0, 10, 0, -4)
                write_line(self._painter, box, block.text, 16, LIGHT.accent, bold=True)
            elif isinstance(block, Figure):
                self._figure(block)
            elif isinstance(block, TextTable):
                self._table(block)
            else:
                self._paragraph(block)
        self._footer()

    def _least_height(self, block: Block) -> float:
        """The room that a block needs in order to start on a page."""
        if isinstance(block, Figure):
            # The bar of the cost's parts belongs with the table under it.
            return max(block.height * self._figure_scale(block), 7 * _ROW)
        if isinstance(block, PlanPage):
            return 0
        if isinstance(block, TextTable):
            return (min(len(block.rows), _ROWS_KEPT_TOGETHER) + 2 + bool(block.title)) * _ROW
        return self._text_height(block, font()) + _GAP if isinstance(block, str) else _HEADING

    def _text_height(self, text: str, face: QFont, beside: float = 0) -> float:
        self._painter.setFont(face)
        room = self._body.adjusted(0, 0, -beside, 0)
        flags = _wrap_mode(text, QFontMetricsF(face), room)
        return self._painter.boundingRect(room, flags, text).height() + 2

    def _ensure_room(self, height: float) -> bool:
        """Start a new page unless `height` is left on this one. True if it did."""
        fits = self._y + height <= self._body.bottom() or self._y == self._body.top()
        if fits and not self._on_plan:
            return False
        self._new_page()
        return True

    def _new_page(self, landscape: bool = False) -> None:
        self._footer()
        turn = QPageLayout.Orientation
        self._writer.setPageOrientation(turn.Landscape if landscape else turn.Portrait)
        self._writer.newPage()
        self._body, self._on_plan = page_body(self._report.paper, landscape), False
        self._page, self._y = self._page + 1, self._body.top()

    def _plan(self, page: PlanPage) -> None:
        progress("Drawing the plans")
        self._new_page(page.landscape)
        figure, painter = page.figure, self._painter
        title = self._next_box(PLAN_TITLE).adjusted(0, 0, 0, -8)
        write_line(painter, title, figure.title, 16, LIGHT.accent, bold=True)
        figure.paint(painter, self._next_box(figure.height))
        write_line(painter, self._next_box(PLAN_NOTE).translated(0, 2), page.note, 9, LIGHT.muted)
        self._on_plan = True

    def _next_box(self, height: float, gap: float = 0) -> QRectF:
        """Reserve the next `height` of the page, and `gap` below it."""
        self._ensure_room(height)
        box = QRectF(self._body.left(), self._y, self._body.width(), height)
        self._y += height + gap
        return box

    def _rule(self, y: float, colour: str) -> None:
        self._painter.setPen(pen(colour, 0.7))
        self._painter.drawLine(QLineF(self._body.left(), y, self._body.right(), y))

    def _footer(self) -> None:
        """Every page repeats the design's status, since pages may be passed on singly."""
        report, body = self._report, self._body
        box = QRectF(body.left(), body.bottom() + 20, body.width(), 20)
        self._rule(box.top(), LIGHT.border)
        title = QRectF(box.left(), box.top(), 194, box.height())
        write_line(self._painter, title, report.title, 9, LIGHT.muted)
        status = box.adjusted(205, 0, -60, 0)
        write_line(self._painter, status, report.status, 9, report.colour, RIGHT)
        write_line(self._painter, box, f"Page {self._page}", 9, LIGHT.muted, RIGHT)

    def _title_block(self) -> None:
        painter, report = self._painter, self._report
        beside = below = 0.0
        if report.logo:
            logo = logo_size(image := logo_image(report.logo))
            corner = self._body.topRight() - QPointF(logo.width(), 0)
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            painter.drawImage(QRectF(corner, logo), image)
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering, False)
            beside, below = logo.width() + 20, corner.y() + logo.height()
        self._paragraph(report.title, 24, bold=True, gap=2, beside=beside)
        self._paragraph(report.subtitle, gap=2, colour=LIGHT.muted, beside=beside)
        for label, value in report.credits:
            self._paragraph(f"{label}: {value}", gap=0, beside=beside)
        self._y = max(self._y, below) + _GAP
        face = font(12, bold=True)
        banner = self._next_box(self._text_height(report.status, face, 24) + 14, _GAP)
        painter.fillRect(banner, QColor(LIGHT.window))
        painter.fillRect(banner.adjusted(0, 0, 4 - banner.width(), 0), QColor(report.colour))
        painter.setPen(QColor(report.colour))
        painter.drawText(banner.adjusted(16, 0, -8, 0), LEFT | _WRAPPED, report.status)
        row = self._next_box(56, _GAP)
        step = (row.width() + 8) / len(report.key_figures)
        for at, (label, value) in enumerate(report.key_figures):
            box = QRectF(row.left() + at * step, row.top(), step - 8, row.height())
            painter.setPen(pen(LIGHT.border, 0.8))
            painter.drawRoundedRect(box, 5, 5)
            write_line(painter, box.adjusted(10, 6, -6, -32), label, 10, LIGHT.muted)
            wide = QFontMetricsF(font(17, bold=True)).horizontalAdvance(value)
            size = max(9, min(17, int(17 * (box.width() - 20) / max(wide, 1))))
            write_line(painter, box.adjusted(10, 22, -6, -6), value, size, LIGHT.text, bold=True)

    def _paragraph(
        self,
        text: str,
        size: int = 11,
        *,
        bold: bool = False,
        gap: float = _GAP,
        colour: str = LIGHT.text,
        beside: float = 0,
    ) -> None:
        """`beside` is left free at the right. A long text, such as a list, runs over pages."""
        face = font(size, bold=bold)
        for part in wrap(text, _LONGEST_PARAGRAPH, break_on_hyphens=False):
            box = self._next_box(self._text_height(part, face, beside)).adjusted(0, 0, -beside, 0)
            self._painter.setFont(face)
            self._painter.setPen(QColor(colour))
            self._painter.drawText(box, _wrap_mode(part, QFontMetricsF(face), box), part)
        self._y += gap

    def _figure_scale(self, figure: Figure) -> float:
        return self._body.width() / figure.width

    def _figure(self, figure: Figure) -> None:
        scale = self._figure_scale(figure)
        box = self._next_box(figure.height * scale, _GAP)
        self._painter.save()
        self._painter.translate(box.topLeft())
        self._painter.scale(scale, scale)
        figure.paint(self._painter, figure.rect)
        self._painter.restore()

    def _table(self, table: TextTable) -> None:
        self._ensure_room(self._least_height(table))
        if table.title:
            write_line(
                self._painter, self._next_box(_ROW, 2), table.title, 11, LIGHT.text, bold=True
            )
        size, widths = _column_widths(table, self._body.width())
        self._row(table, table.headers, widths, size, header=True)
        for at, cells in enumerate(tracked(table.rows, "Writing the report", every=50), 1):
            bold = table.total and at == len(table.rows)
            if self._ensure_room(self._row_height(table, cells, widths, size, bold)):
                self._row(table, table.headers, widths, size, header=True)
            self._row(table, cells, widths, size, bold=bold)
        self._y += _GAP

    def _row_height(
        self, table: TextTable, cells: tuple[str, ...], widths: list[float], size: int, bold: bool
    ) -> float:
        metrics, height = QFontMetricsF(font(size, bold=bold)), 0.0
        for cell, width in zip(cells, widths, strict=True):
            if len(cell) * size > width - 2 * _PAD:
                room = QRectF(0, 0, width - 2 * _PAD, self._body.height())
                height = max(
                    height,
                    metrics.boundingRect(room, _wrap_mode(cell, metrics, room), cell).height(),
                )
        least = _CLOSE_ROW if len(table.rows) > _LONG_TABLE else _ROW
        return min(max(least, height + 5), self._body.height() / 2)

    def _row(
        self,
        table: TextTable,
        cells: tuple[str, ...],
        widths: list[float],
        size: int,
        header: bool = False,
        bold: bool = False,
    ) -> None:
        painter, face = self._painter, font(size, bold=bold or header)
        box = self._next_box(self._row_height(table, cells, widths, size, bold or header))
        if header:
            painter.fillRect(box, QColor(LIGHT.window))
        painter.setFont(face)
        painter.setPen(QColor(LIGHT.muted if header else LIGHT.text))
        left, metrics = box.left(), QFontMetricsF(face)
        columns = zip(cells, widths, table.right, _gutters(table), strict=True)
        for cell, width, right, gutter in columns:
            left += gutter
            room = QRectF(left + _PAD, box.top(), width - 2 * _PAD, box.height())
            painter.drawText(
                room, (RIGHT if right else LEFT) | _wrap_mode(cell, metrics, room), cell
            )
            left += width
        self._rule(box.bottom(), LIGHT.hover)


def _wrap_mode(cell: str, metrics: QFontMetricsF, room: QRectF) -> Qt.TextFlag:
    """Break between words, or anywhere if one word is too long: a name is never cut short."""
    longest = max(cell.split(" "), key=len)
    return (
        Qt.TextFlag.TextWrapAnywhere
        if metrics.horizontalAdvance(longest) > room.width()
        else _WRAPPED
    )


def _gutters(table: TextTable) -> list[int]:
    """Extra room before each column of text that follows one of numbers, or the two would touch."""
    return [2 * _PAD * (before and not right) for before, right in pairwise((False, *table.right))]


def _column_widths(table: TextTable, width: float) -> tuple[int, list[float]]:
    """The font size, and column widths that fill the page.

    If the table is too wide at the smallest size, its widest columns shrink and their text wraps.
    """
    width -= sum(_gutters(table))
    for size in (9, 8) if len(table.rows) > _LONG_TABLE else (10, 9, 8):
        metrics = QFontMetricsF(font(size, bold=True))
        needs = []
        for at, header in enumerate(table.headers):
            texts = nlargest(20, (row[at] for row in table.rows), key=len)
            texts += header.split()
            needs.append(max(map(metrics.horizontalAdvance, texts), default=0) + 2 * _PAD + 3)
        if sum(needs) <= width:
            break
    while sum(needs) > width and max(needs) > 3 * _PAD:
        needs[needs.index(max(needs))] *= 0.9
    spare = (width - sum(needs)) / max(1, len(needs))
    return size, [need + spare for need in needs]
