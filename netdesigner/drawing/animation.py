"""Writing pictures as an animated GIF."""

from collections.abc import Iterable

import numpy as np
from PIL import Image
from PySide6.QtGui import QImage

from netdesigner.formats.files import PathLike, replacing

_EXACT_COLOURS = 32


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
        images.append(image.quantize(palette=_palette(image), dither=Image.Dither.NONE))
        durations.append(milliseconds)
    with replacing(path) as scratch:
        images[0].save(
            scratch, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
        )


def _palette(image: Image.Image) -> Image.Image:
    """The commonest colours as they are, so backgrounds do not flicker, and a spread of all."""
    counts = sorted(image.getcolors(image.width * image.height) or [], reverse=True)
    common = np.array([colour for _, colour in counts[:_EXACT_COLOURS]]).ravel().tolist()
    spread = image.quantize(255 - _EXACT_COLOURS, Image.Quantize.MAXCOVERAGE).getpalette() or []
    palette = Image.new("P", (1, 1))
    palette.putpalette(common + spread[: 3 * (255 - _EXACT_COLOURS)])
    return palette
