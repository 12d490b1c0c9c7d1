"""Painting a picture onto any QPainter. It needs a QGuiApplication, but no widget or display."""

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import Camera, to_qt
from netdesigner.drawing.labels import AROUND, BOLD, FAINT, Labels
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.numbers import number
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
from netdesigner.drawing.theme import LIGHT, Theme, font, mixed

_MOST_LABELS = 220
_MOST_ARROWS = 600
_MOST_PATHS = 300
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


def fitted(picture: Picture, rect: QRectF) -> Camera:
    """The camera that shows the whole picture in the rectangle, with a margin."""
    points = np.concatenate((picture.scene.extent(), picture.scene.pieces(picture.bold)[0].ravel()))
    if picture.background is not None:
        points = np.concatenate((points, background_corners(picture.background, picture.scene)))
    margin = min(_MARGIN, rect.height() / 10)
    room = rect.adjusted(1.5 * margin, margin, -1.5 * margin, -margin)
    if (scale := picture.scene.network.scale) and picture.scene.network.engineering:
        # A drawing that is yet to be made starts at about a pixel to the metre.
        return Camera.fitting(points, room, scale[0] * picture.scene.unit_length)
    return Camera.fitting(points, room)


class Drawing:
    """Paints one frame, a layer at a time: `background`, `network`, then `labels`.

    `size` scales the symbols. It is 1, or less where the nodes are too close for full size.
    """

    def __init__(
        self, painter: QPainter, rect: QRectF, picture: Picture, camera: Camera, theme: Theme
    ) -> None:
        self.painter, self.rect, self.camera, self.theme = painter, rect, camera, theme
        self.picture, self.scene = picture, picture.scene
        self.points = camera.to_screen(self.scene.points)
        self.size = float(np.clip(self.scene.spacing * camera.scale / 24, 0.15, 1))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def background(self) -> None:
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
        for group in self.picture.groups:
            self._built(group)
        forbidden = self._midpoints(np.flatnonzero(self.scene.status == FORBIDDEN), 14)[1]
        symbols.draw_crosses(self.painter, forbidden[:_MOST_ARROWS], self.theme, self.rect)
        shown = batches.visible(self.points, self.rect, 10)
        idle = self.picture.idle
        for role in (JUNCTION, DEMAND, SOURCE):
            for draw, which in ((symbols.draw_idle_nodes, idle), (symbols.draw_nodes, ~idle)):
                nodes = shown & which & (self.scene.roles == role)
                weights = self.scene.weights[nodes]
                draw(self.painter, self.points[nodes], role, self.size, self.theme, weights)
        worst = self.points[self.picture.worst_node]
        symbols.draw_target(self.painter, worst, self._target_radius, self.theme)

    @property
    def _target_radius(self) -> float:
        return symbols.NODE_RADIUS * self.size + 5

    def stroke(self, links: np.ndarray, stroke: QPen) -> None:
        """Draw these links with the pen. A curved one is a single path, for unbroken dashes."""
        if not len(links):
            return
        lines = self.scene.lines(links) if len(links) <= _MOST_PATHS else {}
        if lines and self.scene.spacing * self.camera.scale < 3000:
            self.painter.setPen(stroke)
            for line in lines.values():
                self.painter.drawPolyline(list(map(to_qt, self.camera.to_screen(line).tolist())))
            links = links[~np.isin(links, list(lines))]
            segments = self.scene.points[self.scene.ends[links]]
        else:
            segments = self.scene.pieces(links)[0]
        batches.draw_segments(self.painter, self.camera.to_screen(segments), stroke, self.rect)

    def widths(self, flows: np.ndarray) -> np.ndarray:
        """The width in pixels of a built link with each of these flows."""
        share = flows / (self.picture.largest_flow or 1)
        boldness = np.clip(self.scene.spacing * self.camera.scale / 48, 0.45, 1) ** 0.7
        return np.maximum(1, np.round((2 + 5.5 * share) * boldness * 2) / 2)

    def labels(self, *keep_clear: QRectF) -> list[QRectF]:
        """Paint names and flows outside `keep_clear`, and return the boxes of those that fit."""
        picture, scene, theme = self.picture, self.scene, self.theme
        labels = Labels(self.painter, self.rect, theme)
        shown = np.flatnonzero(batches.visible(self.points, self.rect))
        crowded = self.size < 0.55 or len(shown) > 1200
        for box in keep_clear:
            labels.avoid_box(box)
        if crowded:
            shown = shown[scene.roles[shown] == SOURCE]
        else:
            if picture.candidates and len(scene.ends) < min(400, 4 * len(scene.points)):
                labels.avoid_lines(self.camera.to_screen(scene.segments[0]), FAINT)
            labels.avoid_lines(self.camera.to_screen(scene.pieces(picture.bold)[0]), BOLD)
        radius = symbols.NODE_RADIUS * self.size
        labels.avoid_points(self.points[shown], radius)
        roles = scene.roles[shown]
        self._worst_drop(labels)
        if picture.names:
            self._names(labels, shown[roles == SOURCE], symbols.NODE_RADIUS + 5, theme.text, True)
        if picture.flows and not picture.stale and not crowded:
            self._flows(labels)
        # Names for some nodes and not their neighbours would only be clutter.
        room = scene.spacing * self.camera.scale
        for role, colour, least in ((DEMAND, theme.text, 0), (JUNCTION, theme.muted, 34)):
            if picture.names and room >= least and (roles >= role).sum() <= _MOST_LABELS:
                self._names(labels, shown[roles == role], radius + 2.5, colour)
        return labels.placed

    def _worst_drop(self, labels: Labels) -> None:
        if (drops := self.picture.drops) is None:
            return
        points, gap = self.points[self.picture.worst_node], self._target_radius + 4
        labels.avoid_points(points, gap - 3)
        labels.set_font(font(12, bold=True))
        text = f"Worst drop {number(drops.at[drops.worst], 3, drops.unit)}"
        for point in points.tolist():
            labels.add(text, point, gap, AROUND, QColor(self.theme.text))

    def _names(
        self, labels: Labels, nodes: np.ndarray, gap: float, colour: str, bold: bool = False
    ) -> None:
        labels.set_font(font(12 if bold else 11, bold=bold))
        for at in nodes[:_MOST_LABELS].tolist():
            name = self.scene.network.nodes[at].id
            labels.add(name, complex(self.points[at]), gap, AROUND, QColor(colour))

    def _flows(self, labels: Labels) -> None:
        found = []
        for group in self.picture.groups:
            rows, middles, headings = self._midpoints(group.links, 44)
            labels.avoid_points(middles, 4)
            colour = mixed(group.colour(self.theme), self.theme.text, 0.2)
            flows = group.flows[rows]
            found += [
                (*one, colour)
                for one in zip(flows, self.widths(flows), middles, headings, strict=True)
            ]
        labels.set_font(font(11, bold=True))
        found.sort(key=lambda one: -one[0])
        for flow, width, middle, heading, colour in found[:_MOST_LABELS]:
            side = complex(heading) * (-1j if heading.real >= 0 else 1j)
            label = number(float(flow), 4 if flow >= 100 else 3)
            labels.add(label, complex(middle), width * 0.9 + 4, (side, -side), colour)

    def _midpoints(self, links: np.ndarray, least: float) -> tuple[np.ndarray, ...]:
        """Where to put a mark on each link that is in view and at least `least` pixels long.

        Returns their indices into `links`, their midpoints in pixels, and their unit directions.
        """
        start, end = self.points[self.scene.ends[links]].T
        chords = np.abs(end - start)
        rows = np.flatnonzero((chords >= least) & batches.visible(start, self.rect, 2 * chords))
        middles, headings = self.scene.middles(links[rows])
        middles = self.camera.to_screen(middles)
        kept = batches.visible(middles, self.rect, 10) & (headings != 0)
        return rows[kept], middles[kept], headings[kept].conj() / np.abs(headings[kept])

    def _candidates(self) -> None:
        scene, theme = self.scene, self.theme
        segments, owners = scene.segments
        plain = scene.status == OPTIONAL
        if len(segments) > batches.MANY:
            plain[self.picture.bold] = False  # They are about to be painted over.
        if not plain.all():
            segments = segments.compress(plain[owners], axis=0)
        # The more links a node has, the paler they are, so that a complete graph stays readable.
        density = len(scene.ends) / max(1, len(scene.points))
        paleness = min(0.5, max(0, density - 3) * 0.06) + (0.15 if self.picture.groups else 0)
        colour = mixed(theme.candidate, theme.canvas, paleness)
        if self.picture.background is not None:
            colour = QColor(theme.muted)
        # Qt has a fast path for lines no wider than a pixel of the device.
        stroke = pen(colour, 1.0 if len(segments) < batches.MANY else 0.0)
        batches.draw_segments(self.painter, self.camera.to_screen(segments), stroke, self.rect)
        _, middles, headings = self._midpoints(scene.one_way, 24)
        symbols.draw_chevrons(self.painter, middles, headings, theme, self.rect)

    def _statuses(self) -> None:
        if not self.scene.status.any():
            return
        widths = np.zeros(len(self.scene.ends))
        for group in self.picture.groups:
            widths[group.links] = self.widths(group.flows)
        for status in (EXISTING, REQUIRED, FORBIDDEN):
            links = np.flatnonzero(self.scene.status == status)
            for width in np.unique(widths[links]).tolist():
                for stroke in symbols.status_pens(status, self.theme, width - 2 * (1 - self.size)):
                    self.stroke(links[widths[links] == width], stroke)

    def _built(self, group: Group) -> None:
        colour = mixed(group.colour(self.theme), self.theme.canvas, 0.6 * self.picture.stale)
        widths = self.widths(group.flows)
        for width in np.unique(widths).tolist():
            links = group.links[widths == width]
            self.stroke(
                links, pen(colour, 0 if width == 1 and len(links) > batches.MANY else width)
            )
        if self.size >= 0.5:
            rows, middles, headings = self._midpoints(group.links, 22 + 14 * self.size)
            if len(rows) <= _MOST_ARROWS:
                arrows = np.where(group.forward[rows], 1, -1) * (
                    3.5 * self.size + widths[rows] * 0.95
                )
                symbols.draw_arrows(self.painter, middles, headings * arrows, colour)
