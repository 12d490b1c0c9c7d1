"""The commands for the site plan behind the network."""

import math
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QBuffer, QByteArray
from PySide6.QtGui import QImageIOHandler, QImageReader, QImageWriter
from PySide6.QtWidgets import QFileDialog

from netdesigner.drawing.picture import background_image
from netdesigner.formats.files import naming, read_bytes
from netdesigner.gui.actions import Action
from netdesigner.gui.canvas.tools.background import MoveBackgroundTool, ScaleBackgroundTool
from netdesigner.gui.canvas.tools.tool import Tool
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.dialogs import building, messages
from netdesigner.model.base.errors import InputError
from netdesigner.model.dossier import Background

IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".bmp", ".gif", ".webp", ".tif", ".tiff")
# In base64 the image grows by a third, and the file has to hold the network too.
_MOST_BYTES = 50_000_000
# Qt decodes no image of more than 256 MB, at 4 bytes a pixel. A0 at 300 dpi has 140 million.
_MOST_KEPT_PIXELS, _MOST_READ_PIXELS = 40_000_000, 150_000_000


def _upright_and_bounded(data: bytes) -> tuple[bytes, bool]:
    """The image turned as its EXIF tag says and small enough to draw, and whether it shrank."""
    file, saved = QBuffer(), QBuffer()
    file.setData(QByteArray(data))
    reader = QImageReader(file)
    file_type, size = reader.format().data(), reader.size()
    pixels = size.width() * size.height()
    if pixels > _MOST_READ_PIXELS:
        raise InputError(f"the image is past the limit of {_MOST_READ_PIXELS:,} pixels")
    upright = reader.transformation() == QImageIOHandler.Transformation.TransformationNone
    if upright and pixels <= _MOST_KEPT_PIXELS:
        return data, False
    reader.setAutoTransform(True)
    if reduced := pixels > _MOST_KEPT_PIXELS:
        reader.setScaledSize(size * math.sqrt(_MOST_KEPT_PIXELS / pixels))
    usual = QImageReader.allocationLimit()
    QImageReader.setAllocationLimit(4 * _MOST_READ_PIXELS >> 20)
    try:
        image = reader.read()
    finally:
        QImageReader.setAllocationLimit(usual)
    writer = QImageWriter(saved, b"jpeg" if file_type == b"jpeg" else b"png")
    writer.setQuality(90 if file_type == b"jpeg" else -1)
    return (bytes(saved.data().data()), reduced) if writer.write(image) else (data, False)


class BackgroundCommands:
    def __init__(self, canvas: Canvas, select_tool: Tool) -> None:
        self._canvas, self._document = canvas, canvas.document
        self._mover = MoveBackgroundTool(canvas, select_tool)
        self._scaler = ScaleBackgroundTool(canvas, select_tool, self._ask_distance)

    def actions(self) -> list[Action]:
        menu, document = "Network/Background", self._document
        entries = (
            ("scale", "&Scale by Two Points", lambda: self._use(self._scaler)),
            ("move", "&Move", lambda: self._use(self._mover)),
            ("opacity", "&Opacity…", self._set_opacity),
            ("remove", "&Remove", lambda: document.set_background("Remove background", None)),
        )
        return [Action("background", "&Choose…", self._choose, menu, 30)] + [
            Action(f"background_{key}", text, run, menu, 31, enabled=lambda: document.background)
            for key, text, run in entries
        ]

    def place(self, path: Path) -> None:
        """Fill the view with the image, and go on to scaling it."""
        try:
            with naming(path):
                data, reduced = _upright_and_bounded(read_bytes(path))
                if len(data) > _MOST_BYTES:
                    raise InputError(f"an image may have {_MOST_BYTES // 10**6} MB at most")
                background = Background(data, 0, 0, 1, 1)
                if (image := background_image(background)).isNull():
                    raise InputError("it is not an image that can be read, such as PNG or JPEG")
        except InputError as error:
            messages.show_error(self._canvas, error)
            return
        canvas = self._canvas
        area = canvas.area
        zoom = 0.85 * min(area.width() / image.width(), area.height() / image.height())
        half = complex(image.width(), image.height()) * zoom / 2
        centre = complex(area.width(), area.height()) / 2
        (left, top), (right, bottom) = (
            canvas.scene.to_file(canvas.camera.to_plane(centre + side * half)) for side in (-1, 1)
        )
        placed = replace(background, x=left, y=top, width=right - left, height=top - bottom)
        self._document.set_background("Add background", placed)
        self._use(self._scaler)
        remark = f"The image was reduced to {image.width()} × {image.height()} pixels. "
        self._document.remarked.emit((remark if reduced else "") + self._scaler.hint)

    def _use(self, tool: Tool) -> None:
        self._canvas.use(tool)
        self._canvas.setFocus()

    def _choose(self) -> None:
        file_types = f"Images ({' '.join(f'*{suffix}' for suffix in IMAGE_SUFFIXES)})"
        if name := QFileDialog.getOpenFileName(self._canvas, "Background Image", "", file_types)[0]:
            self.place(Path(name))

    def _ask_distance(self, drawn: float) -> float | None:
        unit = "m" if self._canvas.scene.on_earth else self._document.network.units.length
        label = f"Distance ({unit})" if unit else "Distance"
        question = "How far apart are the two points in reality?"
        return building.ask_number(
            self._canvas, "Scale Image", question, label, float(f"{drawn:.4g}")
        )

    def _set_opacity(self) -> None:
        if (image := self._document.background) is None:
            return
        question = "How strongly should the image show?"
        start = 100 * image.opacity
        if share := building.ask_number(
            self._canvas, "Opacity", question, "Opacity (%)", start, 100
        ):
            self._document.set_background("Set opacity", replace(image, opacity=share / 100))
