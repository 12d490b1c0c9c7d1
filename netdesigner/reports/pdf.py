"""The report as A4 pages of vector drawing and real text."""

from heapq import nlargest
from pathlib import Path

from PySide6.QtCore import QBuffer, QLineF, QMarginsF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from netdesigner.drawing.batches import pen
from netdesigner.drawing.figures import LEFT, RIGHT, Figure, write_line
from netdesigner.drawing.theme import LIGHT, font
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import tracked
from netdesigner.model.project import Project
from netdesigner.reports.blocks import Block, Heading, TextTable
from netdesigner.reports.report import Report, make_report

# Lengths are in pixels at 96 to the inch, at which A4 is 794 × 1123.
_BODY = QRectF(60, 56, 674, 995)
_ROW, _PAD, _GAP, _HEADING = 21, 9, 12, 42
_ROWS_KEPT_TOGETHER = 8
_WRAPPED = Qt.TextFlag.TextWordWrap


def write_pdf(project: Project, path: Path, options: ExportOptions) -> None:
    report = make_report(project, options)
    # Qt does not say when a write to a file fails, so Python does the writing.
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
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
        self._page, self._y = 1, _BODY.top()

    def write(self) -> None:
        self._title_block()
        blocks = self._report.blocks
        for at, block in enumerate(blocks):
            if isinstance(block, Heading):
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
            return max(block.height * _BODY.width() / block.width, 7 * _ROW)
        if isinstance(block, TextTable):
            return (min(len(block.rows), _ROWS_KEPT_TOGETHER) + 2 + bool(block.title)) * _ROW
        return self._text_height(block, font()) + _GAP if isinstance(block, str) else _HEADING

    def _text_height(self, text: str, face: QFont) -> float:
        self._painter.setFont(face)
        return self._painter.boundingRect(_BODY, _WRAPPED, text).height() + 2

    def _ensure_room(self, height: float) -> bool:
        """Start a new page unless `height` is left on this one. True if it did."""
        if self._y + height <= _BODY.bottom() or self._y == _BODY.top():
            return False
        self._footer()
        self._writer.newPage()
        self._page, self._y = self._page + 1, _BODY.top()
        return True

    def _next_box(self, height: float, gap: float = 0) -> QRectF:
        """Reserve the next `height` of the page, and `gap` below it."""
        self._ensure_room(height)
        box = QRectF(_BODY.left(), self._y, _BODY.width(), height)
        self._y += height + gap
        return box

    def _rule(self, y: float, colour: str) -> None:
        self._painter.setPen(pen(colour, 0.7))
        self._painter.drawLine(QLineF(_BODY.left(), y, _BODY.right(), y))

    def _footer(self) -> None:
        """Every page repeats the design's status, since pages may be passed on singly."""
        report, box = self._report, QRectF(_BODY.left(), _BODY.bottom() + 20, _BODY.width(), 20)
        self._rule(box.top(), LIGHT.border)
        write_line(self._painter, box.adjusted(0, 0, -480, 0), report.title, 9, LIGHT.muted)
        write_line(self._painter, box.adjusted(205, 0, -60, 0), report.status, 9, report.colour)
        write_line(self._painter, box, f"Page {self._page}", 9, LIGHT.muted, RIGHT)

    def _title_block(self) -> None:
        painter, report = self._painter, self._report
        self._paragraph(report.title, 24, bold=True, gap=0)
        write_line(painter, self._next_box(22, _GAP), report.subtitle, 11, LIGHT.muted)
        banner = self._next_box(32, _GAP)
        painter.fillRect(banner, QColor(LIGHT.window))
        painter.fillRect(QRectF(banner.left(), banner.top(), 4, 32), QColor(report.colour))
        write_line(
            painter, banner.adjusted(16, 0, -8, 0), report.status, 12, report.colour, bold=True
        )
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

    def _paragraph(self, text: str, size: int = 11, bold: bool = False, gap: float = _GAP) -> None:
        face = font(size, bold=bold)
        box = self._next_box(self._text_height(text, face), gap)
        self._painter.setFont(face)
        self._painter.setPen(QColor(LIGHT.text))
        self._painter.drawText(box, _WRAPPED, text)

    def _figure(self, figure: Figure) -> None:
        scale = _BODY.width() / figure.width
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
        size, widths = _column_widths(table)
        self._row(table, table.headers, widths, size, header=True)
        for at, cells in enumerate(tracked(table.rows, "Writing the report", every=50), 1):
            if self._ensure_room(self._row_height(cells, widths, size, False)):
                self._row(table, table.headers, widths, size, header=True)
            self._row(table, cells, widths, size, bold=table.total and at == len(table.rows))
        self._y += _GAP

    def _row_height(
        self, cells: tuple[str, ...], widths: list[float], size: int, bold: bool
    ) -> float:
        metrics, height = QFontMetricsF(font(size, bold=bold)), 0.0
        for cell, width in zip(cells, widths, strict=True):
            if len(cell) * size > width - 2 * _PAD:
                room = QRectF(0, 0, width - 2 * _PAD, _BODY.height())
                height = max(
                    height,
                    metrics.boundingRect(room, _wrap_mode(cell, metrics, room), cell).height(),
                )
        return min(max(_ROW, height + 7), _BODY.height() / 2)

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
        box = self._next_box(self._row_height(cells, widths, size, bold or header))
        if header:
            painter.fillRect(box, QColor(LIGHT.window))
        painter.setFont(face)
        painter.setPen(QColor(LIGHT.muted if header else LIGHT.text))
        left, metrics = box.left(), QFontMetricsF(face)
        for cell, width, right in zip(cells, widths, table.right, strict=True):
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


def _column_widths(table: TextTable) -> tuple[int, list[float]]:
    """The font size, and column widths that fill the page.

    If the table is too wide at the smallest size, its widest columns shrink and their text wraps.
    """
    for size in (11, 10, 9, 8):
        metrics = QFontMetricsF(font(size, bold=True))
        needs = []
        for at, header in enumerate(table.headers):
            texts = nlargest(20, (row[at] for row in table.rows), key=len)
            texts += [header] if size == 11 else header.split()
            needs.append(max(map(metrics.horizontalAdvance, texts), default=0) + 2 * _PAD + 3)
        if sum(needs) <= _BODY.width():
            break
    while sum(needs) > _BODY.width() and max(needs) > 3 * _PAD:
        needs[needs.index(max(needs))] *= 0.9
    spare = (_BODY.width() - sum(needs)) / max(1, len(needs))
    return size, [need + spare for need in needs]
