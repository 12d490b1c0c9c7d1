"""The logo on a report's first page."""

from PySide6.QtCore import QSizeF, Qt
from PySide6.QtGui import QImage

from netdesigner.formats.files import PathLike, naming, read_bytes
from netdesigner.model.base.errors import InputError
from netdesigner.model.report_settings import valid_logo

# The box that it fits, in pixels.
LOGO_BOX = QSizeF(170, 64)


def read_logo(path: PathLike) -> bytes:
    """The content of an image file, once it is known that a report can show it."""
    with naming(path):
        data = valid_logo(read_bytes(path))
        logo_image(data)
    return data


def logo_image(data: bytes) -> QImage:
    if (image := QImage.fromData(data)).isNull():
        raise InputError("the logo is damaged or too large to be read")
    return image


def logo_size(image: QImage) -> QSizeF:
    return QSizeF(image.size()).scaled(LOGO_BOX, Qt.AspectRatioMode.KeepAspectRatio)
