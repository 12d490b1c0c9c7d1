"""Painting a picture onto any QPainter. It needs a QGuiApplication, but no widget or display."""

from collections.abc import Callable
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from netdesigner.drawing import batches, symbols, works
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import Camera, to_qt
from netdesigner.drawing.frame import Frame
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.picture import Group, Picture, background_corners, background_image
from netdesigner.drawing.scene import (
    DEMAND,
    EXISTING,
    FORBIDDEN,
    JUNCTION,
    OPTIONAL,
    REQUIRED,
    SOURCE,
)
from netdesigner.drawing.theme import LIGHT, Theme, mixed
from netdesigner.drawing.words.lettering import paint_labels

_MOST_ARROWS = 600
_MARGIN = 36


def paint_picture(
    painter: QPainter, rect: QRectF, picture: Picture, theme: Theme = LIGHT, *, legend: bool = True
) -> None:
    """Fill the rectangle with the whole picture, its legend and its scale bar.

    For example `paint_picture(painter, rect, Picture(Scene(network), result.design))`. Symbols
    and text have the sizes in pixels that suit a rectangle of about 1000 × 700, so scale the
    painter for a finer device.
    """
    legend_strip = Legend(picture, theme, rect) if legend else None
    below = legend_strip.box.height() if legend_strip else 0
    camera = fitted(picture, rect.adjusted(0, 0, 0, -below))
    painter.save()
    painter.setClipRect(rect, Qt.ClipOperation.IntersectClip)
    painter.fillRect(rect, QColor(theme.canvas))
    drawing = Drawing(painter, rect, picture, camera, theme)
    drawing.background()
    drawing.network()
    drawing.labels(legend_strip.box if legend_strip else QRectF())
    if legend_strip:
        legend_strip.paint(painter, camera)
    painter.restore()


def fitted(picture: Picture, rect: QRectF, whole: bool = False) -> Camera:
    """The camera that frames the design, or else the `whole` picture, with a margin."""
    points = picture.extent(whole)
    margin = min(_MARGIN, rect.height() / 10)
    room = rect.adjusted(1.5 * margin, margin, -1.5 * margin, -margin)
    if (scale := picture.scene.network.scale) and picture.scene.network.engineering:
        # A drawing that is yet to be made starts at about a pixel to the metre.
        return Camera.fitting(points, room, scale[0] * picture.scene.unit_length)
    return Camera.fitting(points, room)


class Drawing(Frame):
    """Paints a picture in a frame, a layer at a time: `background`, `network`, then `labels`.

    `over_map` says that a base map is below.
    """

    def __init__(
        self,
        painter: QPainter,
        rect: QRectF,
        picture: Picture,
        camera: Camera,
        theme: Theme,
        over_map: bool = False,
    ) -> None:
        super().__init__(painter, rect, picture.scene, camera, theme)
        self.picture, self._over_map = picture, over_map
        # How far a stale design fades. Over a map or a plan it is soon lost.
        self._fading = 0.3 if over_map or picture.background is not None else 0.6

    def background(self) -> None:
        """The site plan, the site and a round's cuts."""
        self._site_plan()
        if self.picture.site:
            self.scene.site.paint(self.painter, self.rect, self.camera, self.theme, self._over_map)
        if self.picture.marks is not None:
            self.picture.marks.paint_cuts(self)

    def _site_plan(self) -> None:
        if (background := self.picture.background) is None:
            return
        corners = self.camera.to_screen(background_corners(background, self.scene))
        whole = QRectF(to_qt(corners[0]), to_qt(corners[1]))
        image, shown = background_image(background), whole.intersected(self.rect)
        if image.isNull() or shown.isEmpty():
            return
        across, down = image.width() / whole.width(), image.height() / whole.height()
        left, top = (shown.left() - whole.left()) * across, (shown.top() - whole.top()) * down
        self.painter.save()
        self.painter.setOpacity(background.opacity)
        self.painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        part = QRectF(left, top, shown.width() * across, shown.height() * down)
        self.painter.drawImage(shown, image, part)
        self.painter.restore()

    def network(self) -> None:
        if self.picture.candidates:
            self._candidates()
        self._statuses()
        self.stroke(self.picture.removed, symbols.removed_pen(self.theme))
        for services in (True, False) if self.scene.is_town else (None,):
            for at, group in enumerate(self.picture.groups):
                self._built(at, group, services)
        if self.picture.marks is not None:
            self.picture.marks.paint_proposal(self)
        forbidden = self.midpoints(np.flatnonzero(self.scene.status == FORBIDDEN), 14)[1]
        symbols.draw_crosses(self.painter, forbidden[:_MOST_ARROWS], self.theme, self.rect)
        shown = batches.visible(self.points, self.rect, 10)
        idle = self.picture.idle
        if self.scene.is_town and self.room < 7:
            self._specks(shown & (self.scene.roles == DEMAND))
            shown &= self.scene.roles != DEMAND
        for role in (JUNCTION, DEMAND, SOURCE)[self.hides_junctions :]:
            for draw, which in ((symbols.draw_idle_nodes, idle), (symbols.draw_nodes, ~idle)):
                nodes = shown & which & (self.scene.roles == role)
                weights = self.scene.weights[nodes]
                draw(self.painter, self.points[nodes], role, self.size, self.theme, weights)
        faulty = self.points[self.picture.faulty_nodes]
        symbols.draw_rings(self.painter, faulty, self.target_radius - 2, self.theme)
        worst = self.points[self.picture.worst_node]
        symbols.draw_target(self.painter, worst, self.target_radius, self.theme)

    def _specks(self, consumers: np.ndarray) -> None:
        """A town from afar: its houses must not drown the mains."""
        theme, idle = self.theme, self.picture.idle
        served = mixed(theme.demand, theme.canvas, 0.15)
        for which, colour in ((idle, QColor(theme.muted)), (~idle, served)):
            size = 1 if self.room < 3.5 else 2
            batches.draw_dots(self.painter, self.points[consumers & which], size, colour)

    def labels(self, *keep_clear: QRectF) -> list[QRectF]:
        """Paint the labels outside `keep_clear`, and return the boxes of those that fit."""
        return paint_labels(self, self.picture, keep_clear)

    def _candidates(self) -> None:
        scene, theme = self.scene, self.theme
        segments, owners = scene.segments
        plain = scene.status == OPTIONAL
        if scene.is_town and self.room < (20 if self.picture.groups else 7):
            plain &= ~scene.services
        if len(segments) > batches.MANY:
            plain[self.picture.bold] = False  # They are about to be painted over.
        if not plain.all():
            segments = segments.compress(plain[owners], axis=0)
        # The more links a node has, the paler they are, so that a complete graph stays readable.
        density = len(scene.ends) / max(1, len(scene.points))
        paleness = min(0.5, max(0, density - 3) * 0.06) + (0.15 if self.picture.groups else 0)
        colour = mixed(theme.candidate, theme.canvas, paleness)
        if self.picture.background is not None or (self.picture.site and scene.network.site):
            colour = mixed(theme.muted, theme.canvas, 0.3 if self.picture.groups else 0)
        # Qt has a fast path for lines no wider than a pixel of the device.
        stroke = pen(colour, 1.0 if len(segments) < batches.MANY else 0.0)
        batches.draw_segments(self.painter, self.camera.to_screen(segments), stroke, self.rect)
        one_way = scene.one_way
        if scene.is_town:  # That a service link leads to its house goes without saying.
            one_way = one_way[~scene.services[one_way]]
        _, middles, headings = self.midpoints(one_way, 24)
        symbols.draw_chevrons(self.painter, middles, headings, theme, self.rect)

    def _statuses(self) -> None:
        marked, status = self.picture.marked, self.scene.status
        if not marked and not status.any():
            return
        widths = np.zeros(len(self.scene.ends))
        for group in self.picture.groups:
            widths[group.links] = self.picture.widths(group.flows, self)
        layers: list[tuple[np.ndarray, Callable[[Theme, float], list[QPen]]]]
        layers = [(marked[k], partial(works.mark_pens, k)) for k in reversed(marked)]
        # The marks say more about the existing links than their status does.
        for own in (EXISTING, REQUIRED, FORBIDDEN)[bool(marked.keys() - {works.BREACH}) :]:
            layers.append((np.flatnonzero(status == own), partial(symbols.status_pens, own)))
        for links, pens in layers:
            for width in np.unique(widths[links]).tolist():
                for stroke in pens(self.theme, width - 2 * (1 - self.size)):
                    self.stroke(links[widths[links] == width], stroke)

    def _built(self, at: int, group: Group, services: bool | None) -> None:
        """A town's `services` are drawn apart from its mains: thinner, and from afar not at all."""
        colour = mixed(
            group.colour(self.theme), self.theme.canvas, self._fading * self.picture.stale
        )
        if services is not None:
            part = self.scene.services[group.links] == services
            group = Group(*group[:2], group.links[part], group.flows[part], group.forward[part])
        widths = self.picture.widths(group.flows, self)
        if services:
            if self.room < 6.5:
                return
            widths = np.full(len(widths), 1.0 if self.room < 45 else 1.5)
        if services is not None and (at, services) not in self.picture.strokes:
            self.picture.strokes[at, services] = self.scene.pieces(group.links)
        for width in np.unique(widths).tolist():
            links = group.links[widths == width]
            stroke = pen(colour, 0 if width == 1 and len(links) > batches.MANY else width)
            if services is None:
                self.stroke(links, stroke)
                continue
            every, owners = self.picture.strokes[at, services]
            if width < 3 and self.room < 30:  # Round ends would not show, and take thrice as long.
                stroke.setCapStyle(Qt.PenCapStyle.FlatCap)
            segments = self.camera.to_screen(every[widths[owners] == width])
            batches.draw_segments(self.painter, segments, stroke, self.rect)
        if self.size >= 0.5 and not services and self.picture.marks is None:
            rows, middles, headings = self.midpoints(group.links, 22 + 14 * self.size)
            if len(rows) <= _MOST_ARROWS:
                arrows = np.where(group.forward[rows], 1, -1) * (
                    3.5 * self.size + widths[rows] * 0.95
                )
                symbols.draw_arrows(self.painter, middles, headings * arrows, colour)
