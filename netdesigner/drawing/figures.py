"""A Figure is a picture of a fixed size. This writes one as SVG or PNG, with no display."""

import re
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QBuffer, QRect, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QGuiApplication, QImage, QPainter
from PySide6.QtSvg import QSvgGenerator

from netdesigner.drawing.theme import font
from netdesigner.formats.files import PathLike, write_bytes
from netdesigner.formats.text import xml_safe
from netdesigner.model.base.errors import InputError

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
CENTRE = Qt.AlignmentFlag.AlignCenter

_application: list[QGuiApplication] = []


@dataclass(frozen=True)
class Figure:
    """`paint` fills the rectangle that it is given, which is `width` by `height`."""

    title: str
    width: int
    height: int
    paint: Callable[[QPainter, QRectF], None]

    @property
    def rect(self) -> QRectF:
        return QRectF(0, 0, self.width, self.height)


def start_qt() -> None:
    """Make the application object that fonts need, unless there is one. It needs no display.

    Widgets cannot run on the one made here, so a process that wants them starts them first.
    """
    if QGuiApplication.instance() is None:
        # Windows and macOS always have a desktop, and the offscreen platform lacks their fonts.
        platform = [] if sys.platform in ("win32", "darwin") else ["-platform", "offscreen"]
        _application.append(QGuiApplication(["netdesigner", *platform]))


def write_line(
    painter: QPainter,
    box: QRectF,
    text: str,
    pixels: int,
    colour: str,
    align: Qt.AlignmentFlag = LEFT,
    bold: bool = False,
) -> None:
    """One line of plain text, cut short if it does not fit."""
    painter.setFont(face := font(pixels, bold=bold))
    painter.setPen(QColor(colour))
    line = " ".join(text.split())
    line = QFontMetricsF(face).elidedText(line, Qt.TextElideMode.ElideRight, box.width() + 1)
    painter.drawText(box, align | Qt.TextFlag.TextDontClip, line)


def as_image(figure: Figure, scale: float = 2.0) -> QImage:
    start_qt()
    size = QSize(round(figure.width * scale), round(figure.height * scale))
    image = QImage(size, QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        figure.paint(painter, figure.rect)
    return image


def as_png(figure: Figure) -> bytes:
    buffer = QBuffer()
    as_image(figure).save(buffer, "PNG")  # type: ignore[call-overload]
    return bytes(buffer.data().data())


def as_svg(figure: Figure) -> bytes:
    start_qt()
    buffer, generator = QBuffer(), QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(96)
    generator.setSize(QSize(figure.width, figure.height))
    generator.setViewBox(QRect(0, 0, figure.width, figure.height))
    generator.setTitle(figure.title)
    generator.setDescription("Drawn by netdesigner")
    with QPainter(generator) as painter:
        figure.paint(painter, figure.rect)
    svg = xml_safe(bytes(buffer.data().data()).decode(errors="replace"))
    # The reader's computer may not have this one's font.
    return re.sub(r'(font-family="[^"]*)"', r'\1, Helvetica, Arial, sans-serif"', svg).encode()


def save_figure(figure: Figure, path: PathLike) -> None:
    """Write atomically, as PNG or SVG by the extension."""
    encoders = {".png": as_png, ".svg": as_svg}
    if (encode := encoders.get(Path(path).suffix.lower())) is None:
        raise InputError(f"{path}: pictures are written as {' or '.join(encoders)}")
    write_bytes(path, encode(figure))
