"""The view transform, between scene coordinates and pixels.

Both are complex numbers, x + iy. The scene has y upward, and pixels have y downward.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from PySide6.QtCore import QPointF, QRectF

_EMPTY_SCALE = 40.0


def from_qt(point: QPointF) -> complex:
    return complex(point.x(), point.y())


def to_qt(point: complex) -> QPointF:
    return QPointF(point.real, point.imag)


def round_step(least: float) -> float:
    """The smallest of 1, 2 or 5 times a power of ten that is at least `least`."""
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least)


@dataclass(frozen=True)
class Camera:
    """`centre` is drawn at the pixel `anchor`, with `scale` pixels to a unit."""

    centre: complex = 0j
    anchor: complex = 0j
    scale: float = _EMPTY_SCALE

    @classmethod
    def fitting(cls, points: np.ndarray, rect: QRectF, scale: float = _EMPTY_SCALE) -> "Camera":
        """The view that fills the rectangle with the points. A single point gets `scale`."""
        anchor = from_qt(rect.center())
        if not len(points):
            return cls(complex(anchor.real, anchor.imag) / scale, anchor, scale)
        low = complex(points.real.min(), points.imag.min())
        size = complex(points.real.max(), points.imag.max()) - low
        sides = ((rect.width(), size.real), (rect.height(), size.imag))
        scale = min((max(room, 20) / need for room, need in sides if need), default=scale)
        return cls(low + size / 2, anchor, scale)._bounded()

    def to_screen(self, points: Any) -> Any:
        return (points - self.centre).conjugate() * self.scale + self.anchor

    def to_plane(self, pixel: complex) -> complex:
        return (pixel - self.anchor).conjugate() / self.scale + self.centre

    def panned(self, pixels: complex) -> "Camera":
        return replace(self, centre=self.centre - pixels.conjugate() / self.scale)

    def zoomed(self, factor: float, pixel: complex) -> "Camera":
        """Zoom with the point under that pixel held still."""
        camera = replace(self, scale=self.scale * factor)._bounded()
        return camera.panned(pixel - camera.to_screen(self.to_plane(pixel)))

    def _bounded(self) -> "Camera":
        # Past this, a pixel is smaller than the rounding of the coordinates.
        finest = 1e12 / max(abs(self.centre), 1e-3)
        return replace(self, scale=max(1e-300, min(self.scale, finest)))
