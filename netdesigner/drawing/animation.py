"""Writing pictures as an animated GIF."""

from collections.abc import Iterable

from PIL import Image
from PySide6.QtGui import QImage

from netdesigner.formats.files import PathLike, replacing


def save_gif(frames: Iterable[tuple[QImage, int]], path: PathLike) -> None:
    """Write atomically. Each frame comes with its time on screen, in milliseconds.

    Frames are kept with 256 colours each, and without dithering, which would blur text and stop
    the file from leaving out what has not changed.
    """
    images, durations = [], []
    for frame, milliseconds in frames:
        rgb = frame.convertToFormat(QImage.Format.Format_RGB888)
        size, data = (rgb.width(), rgb.height()), bytes(rgb.constBits())
        image = Image.frombytes("RGB", size, data, "raw", "RGB", rgb.bytesPerLine())
        images.append(image.quantize(255, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE))
        durations.append(milliseconds)
    with replacing(path) as scratch:
        images[0].save(
            scratch, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
        )
