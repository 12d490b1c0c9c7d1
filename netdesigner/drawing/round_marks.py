"""What a round of a solve adds to a picture: the master's solution, and the cuts made for it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QPen

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.batches import pen
from netdesigner.drawing.frame import Frame
from netdesigner.drawing.numbers import number
from netdesigner.drawing.theme import Theme, faded, font, mixed
from netdesigner.drawing.words.labels import BOLD, Labels
from netdesigner.views.chart_data import Colour

# In pixels: the best design's lines and the master's, and how far they run apart.
LINE_WIDTH, _APART = 3.0, 7.0
_PROPOSED = 3
_MOST_WEIGHTS = 8
# More bands than this are thinner, or they would run together.
_FEW_BANDS = 12


class Proposed(NamedTuple):
    """A link in the master's solution. `share` is how much of it is built, from 0 to 1."""

    link: int
    forward: bool
    share: float
    caption: str = ""


class CutMarks(NamedTuple):
    """The weights of one family of cuts, by link. They are written out if they are `in_money`."""

    label: str
    colour: Colour
    weights: dict[int, float]
    in_money: bool


@dataclass(frozen=True)
class RoundMarks:
    """Links are rows of the scene. `label` names the master's solution in the legend."""

    label: str
    proposed: tuple[Proposed, ...] = ()
    cuts: tuple[CutMarks, ...] = ()

    def legend(self, theme: Theme) -> list[tuple[str, QPen]]:
        return [
            ("Best so far", pen(theme.accent, LINE_WIDTH)),
            (self.label, pen(theme.colour(_PROPOSED), LINE_WIDTH)),
            *((cut.label, _band(cut, theme, 10)) for cut in self.cuts),
        ]

    def paint_cuts(self, frame: Frame) -> None:
        """A band under each link, wider with its weight. Narrow ones lie on top."""
        count = sum(len(cut.weights) for cut in self.cuts)
        boldness = frame.size * np.clip(_FEW_BANDS / (count or 1), 0.35, 1)
        bands = [
            (boldness * (7 + 19 * weight / max(cut.weights.values())), link, at)
            for at, cut in enumerate(self.cuts)
            for link, weight in cut.weights.items()
        ]
        for width, link, at in sorted(bands, reverse=True):
            frame.stroke(np.array([link]), _band(self.cuts[at], frame.theme, width))

    def paint_proposal(self, frame: Frame) -> None:
        """Each link runs to the right of its flow, so the two ways of a link stay apart."""
        colour, size = frame.theme.colour(_PROPOSED), max(frame.size, 0.5)
        for one in self.proposed:
            shade = faded(colour, 0.12 + 0.88 * one.share)
            stroke = pen(shade, LINE_WIDTH * size)
            batches.draw_segments(frame.painter, _beside(frame, one), stroke, frame.rect)
            _, middles, headings = frame.midpoints(np.array([one.link]), 30)
            headings = headings if one.forward else -headings
            middles = middles + headings * 1j * _APART * size
            symbols.draw_arrows(frame.painter, middles, headings * 6 * size, shade)

    def add_labels(self, frame: Frame, labels: Labels) -> None:
        theme, right = frame.theme, {}
        labels.set_font(font(11, bold=True))
        for one in self.proposed:
            labels.avoid_lines(_beside(frame, one), BOLD)
            right[one.link] = 1j if one.forward else -1j

        def add(link: int, text: str, colour: Colour, side: complex, gap: float) -> None:
            _, middles, headings = frame.midpoints(np.array([link]), 44)
            for middle, heading in zip(middles.tolist(), headings.tolist(), strict=True):
                ink = mixed(theme.colour(colour), theme.text, 0.5 if colour == "glow" else 0.25)
                for along in (0, 24, -24):
                    if labels.add(text, middle + along * heading, gap, [side * heading], ink):
                        break

        for one in self.proposed:
            if one.caption:
                add(one.link, one.caption, _PROPOSED, 1j if one.forward else -1j, _APART + 7)
        for cut in self.cuts:
            heaviest = sorted(cut.weights.items(), key=lambda item: -item[1])
            for link, weight in heaviest[: _MOST_WEIGHTS * cut.in_money]:
                add(link, number(weight, 3), cut.colour, -right.get(link, 1j), 14)


def _band(cut: CutMarks, theme: Theme, width: float) -> QPen:
    paleness = 0.3 if cut.colour == "glow" else 0.62
    return pen(mixed(theme.colour(cut.colour), theme.canvas, paleness), width)


def _beside(frame: Frame, one: Proposed) -> np.ndarray:
    segments = frame.camera.to_screen(frame.scene.pieces(np.array([one.link]))[0])
    steps = segments[:, 1] - segments[:, 0]
    aside = steps / (np.abs(steps) + 1e-9) * (1j if one.forward else -1j)
    return segments + (aside * _APART * max(frame.size, 0.5))[:, None]
