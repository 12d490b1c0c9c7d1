"""The light and dark colours, for the widgets, the canvas and the plots alike."""

from dataclasses import dataclass

from PySide6.QtGui import QColor, QFont, QGuiApplication


@dataclass(frozen=True)
class Theme:
    """Colours by their use.

    `series` tells categories apart, after the palette of Okabe and Ito. `ramp` runs from low
    utilisation to high, and `sizes` from thin links to thick. All are safe for colour-blind
    readers.
    """

    name: str
    window: str
    base: str
    canvas: str
    border: str
    hover: str
    text: str
    muted: str
    accent: str
    on_accent: str
    tint: str
    candidate: str
    demand: str
    good: str
    warning: str
    error: str
    glow: str
    series: tuple[str, ...]
    ramp: tuple[str, ...]
    sizes: tuple[str, ...]

    def size_colour(self, share: float) -> str:
        """The colour that share of the way along `sizes`, which has no orange as consumers do."""
        place = share * (len(self.sizes) - 1)
        at = min(int(place), len(self.sizes) - 2)
        return mixed(self.sizes[at], self.sizes[at + 1], place - at).name()

    def colour(self, key: int | str) -> str:
        """The colour at that index of `series`, or the one with that name, such as "warning"."""
        return self.series[key % len(self.series)] if isinstance(key, int) else getattr(self, key)


# fmt: off
LIGHT = Theme(
    "light", window="#f3f5f8", base="#ffffff", canvas="#ffffff", border="#d5dae2", hover="#e4e9f0",
    text="#1c2430", muted="#5f6b7c", accent="#0b6bcb", on_accent="#ffffff", tint="#dcebfb",
    candidate="#c3cad5", demand="#f0a01e", good="#00795a", warning="#9a6200", error="#c8401a",
    glow="#ffd84d",
    series=("#0b6bcb", "#e08a00", "#009e73", "#c565a0", "#56b4e9", "#d55e00", "#6b5bd2", "#7a7a28"),
    ramp=("#7db8e8", "#0b6bcb", "#e69f00", "#b8320f"),
    sizes=("#5cc8a0", "#1d9bb5", "#2560c9", "#7030a8", "#3d0a45"),
)
DARK = Theme(
    "dark", window="#20252d", base="#181c22", canvas="#13161b", border="#39414d", hover="#2f3641",
    text="#e4e8ee", muted="#98a3b3", accent="#55a8f7", on_accent="#0b1520", tint="#203a57",
    candidate="#434c5a", demand="#f2ae3d", good="#3ccfa0", warning="#f0b54a", error="#ff8562",
    glow="#b8961e",
    series=("#55a8f7", "#f0a630", "#2cc79b", "#e08fc0", "#a5dcf7", "#f5793a", "#a195f5", "#d8d25a"),
    ramp=("#3b6f9f", "#6db8ff", "#f0c040", "#ff6b45"),
    sizes=("#2a8a6c", "#2aa3c4", "#7d9dff", "#d79bf5", "#ffe9fa"),
)
# fmt: on


def mixed(a: str, b: str, share: float) -> QColor:
    """The colour that share of the way from `a` to `b`."""
    one, other = QColor(a), QColor(b)
    parts = ((one.red(), other.red()), (one.green(), other.green()), (one.blue(), other.blue()))
    red, green, blue = (round(x + (y - x) * share) for x, y in parts)
    return QColor(red, green, blue)


def faded(colour: str, opacity: float) -> QColor:
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def font(pixels: int = 11, *, bold: bool = False) -> QFont:
    """The application's font, sized in pixels so that it scales with the drawing."""
    result = QFont(QGuiApplication.font().family())
    result.setPixelSize(pixels)
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return result
