"""The strip under a drawing: a legend of what the drawing holds, and a scale bar."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen

from netdesigner.drawing import symbols, works
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import Camera, round_step
from netdesigner.drawing.numbers import number
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import DEMAND, EXISTING, FORBIDDEN, JUNCTION, REQUIRED, SOURCE
from netdesigner.drawing.site import paint_obstacle
from netdesigner.drawing.theme import Theme, faded, font
from netdesigner.model.base.errors import InputError
from netdesigner.model.geo.crs import map_unit, stretches
from netdesigner.model.geo.ground import ground_lengths

_ROW, _PAD, _SWATCH, _GAP, _SCALE_ROOM = 18, 12, 24, 14, 150
_MOST_GROUPS = 12

Swatch = Callable[[QPainter, complex], None]


class Legend:
    def __init__(self, picture: Picture, theme: Theme, rect: QRectF) -> None:
        self._picture, self._theme = picture, theme
        metrics = QFontMetricsF(font())
        self._entries: list[tuple[float, int, str, Swatch | None]] = []
        x, row = 0.0, 0
        for words, swatch in self._contents():
            label = metrics.elidedText(" ".join(words.split()), Qt.TextElideMode.ElideRight, 190)
            width = (_SWATCH if swatch else 0) + metrics.horizontalAdvance(label)
            if x and x + width > rect.width() - 2 * _PAD - _SCALE_ROOM:
                x, row = 0.0, row + 1
            self._entries.append((x, row, label, swatch))
            x += width + _GAP
        height = (row + 1) * _ROW + 8
        self.box = QRectF(rect.left(), rect.bottom() - height, rect.width(), height)

    @property
    def labels(self) -> list[str]:
        return [entry[2] for entry in self._entries]

    def paint(self, painter: QPainter, camera: Camera) -> None:
        painter.fillRect(self.box, faded(self._theme.canvas, 0.88))
        painter.setFont(font())
        for x, row, label, swatch in self._entries:
            left, middle = self.box.left() + _PAD + x, self.box.top() + 4 + (row + 0.5) * _ROW
            if swatch:
                swatch(painter, complex(left + 9, middle))
            painter.setPen(QColor(self._theme.muted))
            painter.drawText(QPointF(left + (_SWATCH if swatch else 0), middle + 4), label)
        self._paint_scale(painter, camera)

    def _contents(self) -> list[tuple[str, Swatch | None]]:
        picture, theme, scene = self._picture, self._theme, self._picture.scene
        if picture.marks is not None:
            return [(label, partial(_line, [line])) for label, line in picture.marks.legend(theme)]
        entries: list[tuple[str, Swatch | None]] = [
            (label, partial(self._node, role))
            for role, label in ((SOURCE, "Source"), (DEMAND, "Demand"), (JUNCTION, "Junction"))
            if (scene.roles == role).any() and not (role == JUNCTION and scene.is_town)
        ]
        for role, label in ((SOURCE, "Not opened"), (DEMAND, "Not served")):
            if (picture.idle & ((scene.roles == SOURCE) == (role == SOURCE))).any():
                entries.append((label, partial(self._idle_node, role)))
        if picture.site and scene.network.site.obstacles:
            entries.append(("Obstacle", self._obstacle))
        if picture.candidates and len(scene.ends):
            entries.append(("Candidate", partial(_line, [pen(theme.candidate, 1.3)])))
        for status, label in (
            (EXISTING, "Existing"),
            (REQUIRED, "Required"),
            (FORBIDDEN, "Forbidden"),
        ):
            is_marked = status == EXISTING and picture.marked.keys() - {works.BREACH}
            if (scene.status == status).any() and not is_marked:
                entries.append((label, partial(_line, symbols.status_pens(status, theme, 0))))
        entries += self._marks()
        for group in picture.groups[:_MOST_GROUPS]:
            entries.append((group.label, partial(_line, [pen(group.colour(theme), 4)])))
        if len(picture.groups) > _MOST_GROUPS:
            entries.append((f"and {len(picture.groups) - _MOST_GROUPS} more", None))
        if len(picture.worst_node):
            entries.append(("Worst node", self._target))
        if len(picture.removed):
            entries.append(("Removed", partial(_line, [symbols.removed_pen(theme)])))
        if picture.groups:
            most = number(picture.largest_flow, 4, scene.network.units.flow)
            entries.append(
                ("Design out of date" if picture.stale else f"Width: flow, up to {most}", None)
            )
            labelled = picture.flows and picture.link_labelling == "peaks"
            if labelled and scene.network.diversity is not None and not picture.stale:
                entries.append(("Flow of peaks (customers)", None))
        return entries

    def _marks(self) -> list[tuple[str, Swatch | None]]:
        picture, theme = self._picture, self._theme
        in_groups = {group.label for group in picture.groups}
        entries: list[tuple[str, Swatch | None]] = [
            (works.LABELS[mark], partial(_line, works.mark_pens(mark, theme, 0)))
            for mark in picture.marked
            if works.LABELS[mark] not in in_groups
        ]
        if len(picture.faulty_nodes):
            entries.append(("Rule broken here", self._ring))
        return entries

    def _ring(self, painter: QPainter, at: complex) -> None:
        symbols.draw_rings(painter, np.array([at + 2]), 5, self._theme)

    def _node(self, role: int, painter: QPainter, at: complex) -> None:
        symbols.draw_nodes(painter, np.array([at + 4]), role, 0.8, self._theme)

    def _idle_node(self, role: int, painter: QPainter, at: complex) -> None:
        symbols.draw_idle_nodes(painter, np.array([at + 4]), role, 0.8, self._theme)

    def _obstacle(self, painter: QPainter, at: complex) -> None:
        box = QPainterPath()
        box.addRect(at.real - 6, at.imag - 5, 15, 10)
        paint_obstacle(painter, box, self._theme)

    def _target(self, painter: QPainter, at: complex) -> None:
        symbols.draw_target(painter, np.array([at + 2]), 4, self._theme)

    def _paint_scale(self, painter: QPainter, camera: Camera) -> None:
        scene = self._picture.scene
        # An automatic layout has no scale.
        if scene.network.nodes and scene.network.nodes[0].x is None:
            return
        per_pixel, crs = scene.unit_length / camera.scale, scene.network.crs
        if crs and stretches(crs):
            with suppress(InputError):
                pixel = [scene.to_file(camera.centre + step / camera.scale) for step in (0, 1)]
                per_pixel = ground_lengths([tuple(pixel)], crs)[0] or per_pixel
        # It measures positions, whose unit need not be that of the lengths.
        length, unit = round_step(32 * per_pixel), map_unit(crs) or scene.network.units.length
        label = number(length, 3, unit)
        if crs and unit == "m":
            label = number(length / 1000, 5, "km") if length >= 1000 else f"{length:g} m"
        right, y = self.box.right() - _PAD, self.box.bottom() - 10
        left = right - length / per_pixel
        painter.setPen(pen(self._theme.muted))
        painter.drawLines(
            [
                QLineF(left, y, right, y),
                QLineF(left, y, left, y - 5),
                QLineF(right, y, right, y - 5),
            ]
        )
        width = QFontMetricsF(painter.font()).horizontalAdvance(label)
        painter.drawText(QPointF(left - 6 - width, y + 1), label)


def _line(pens: list[QPen], painter: QPainter, at: complex) -> None:
    for stroke in pens:
        stroke.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(stroke)
        painter.drawLine(QLineF(at.real - 9, at.imag, at.real + 9, at.imag))
