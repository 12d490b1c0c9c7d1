"""What a plan has beyond the drawing: the labels of runs and nodes, and the north arrow."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter

from netdesigner.drawing import batches, symbols
from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import from_qt, to_qt
from netdesigner.drawing.figures import CENTRE, write_line
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.scene import DEMAND, SOURCE, Scene
from netdesigner.drawing.theme import LIGHT, faded, font
from netdesigner.drawing.words.labels import AROUND, BOLD, FAINT, Labels
from netdesigner.model.base.errors import InputError
from netdesigner.model.geo.crs import WGS84, reproject
from netdesigner.reports.blocks import amount
from netdesigner.views.place_names import place_name
from netdesigner.views.schedule import Run

# How far from its run a label is tried, in pixels, and where along the run.
_GAPS = (9, 16, 26, 40, 58)
_ALONG = (0.5, 0.35, 0.65, 0.2, 0.8)
_POINTS_A_RUN = 41


class Course(NamedTuple):
    """A run on the scene's plane: its straight `pieces`, and evenly spaced `points` along them."""

    run: Run
    pieces: np.ndarray
    points: np.ndarray


def courses_of(scene: Scene, runs: Sequence[Run]) -> list[Course]:
    """The runs as they are drawn. Of a stale design, some may no longer be there."""
    index = scene.network.link_index
    present = [[index[link.id] for link in run.links if link.id in index] for run in runs]
    pieces, owners = scene.pieces(np.array([row for rows in present for row in rows], np.intp))
    order = np.argsort(owners, stable=True)
    stops = np.searchsorted(owners[order], np.cumsum([len(rows) for rows in present]))
    groups = np.split(pieces[order], stops)
    return [
        Course(run, own, points_along(own, _POINTS_A_RUN))
        for run, own in zip(runs, groups, strict=False)
        if len(own)
    ]


def points_along(pieces: np.ndarray, count: int) -> np.ndarray:
    steps = pieces[:, 1] - pieces[:, 0]
    lengths = np.abs(steps)
    ends = np.cumsum(lengths)
    wanted = (np.arange(count) + 0.5) / count * ends[-1]
    at = np.minimum(np.searchsorted(ends, wanted), len(ends) - 1)
    return pieces[at, 1] - steps[at] * (ends[at] - wanted) / np.where(lengths, lengths, 1)[at]


class PlanLabels:
    """Labels one plan, the most important things first. No label covers another, or a run."""

    def __init__(self, drawing: Drawing, rect: QRectF, courses: Sequence[Course]) -> None:
        self._drawing, self._rect, self._courses = drawing, rect, courses
        self._labels = labels = Labels(drawing.painter, rect, LIGHT)
        scene, to_screen = drawing.scene, drawing.camera.to_screen
        labels.avoid_lines(to_screen(scene.segments[0]), FAINT)
        if courses:
            mains = to_screen(np.concatenate([course.pieces for course in courses]))
            labels.avoid_lines(mains, BOLD)
            if len(mains := batches.clipped(mains, rect)):
                count = int(np.abs(mains[:, 1] - mains[:, 0]).sum() / 3) + 1
                labels.avoid_points(points_along(mains, count), 1.5)
        self._radius = symbols.NODE_RADIUS * drawing.size
        labels.avoid_points(drawing.points[scene.roles == DEMAND], self._radius)
        labels.avoid_points(drawing.points[scene.roles == SOURCE], symbols.NODE_RADIUS * 1.5)
        labels.avoid_points(drawing.points[drawing.picture.worst_node], self._radius + 9)

    def keep_clear(self, box: QRectF) -> None:
        self._labels.avoid_box(box)

    def run_ends(self) -> None:
        """A ring where a run ends at a junction, so that its extent can be seen."""
        drawing, scene = self._drawing, self._drawing.scene
        ends = scene.node_rows(course.run.end for course in self._courses)
        points = drawing.points[ends[scene.roles[ends] < DEMAND]]
        drawing.painter.setPen(pen(LIGHT.text, 0.8))
        drawing.painter.setBrush(QColor(LIGHT.canvas))
        shown = points[batches.visible(points, self._rect)]
        batches.draw_discs(drawing.painter, shown, max(2.2, self._radius / 2))

    def landmarks(self) -> None:
        """The sources, and the node with the worst drop."""
        drawing, picture = self._drawing, self._drawing.picture
        self._labels.set_font(font(11, bold=True))
        for at in np.flatnonzero(drawing.scene.roles == SOURCE).tolist():
            self._point_at(self._name_of(at), drawing.points[at : at + 1], 5)
        if (drops := picture.drops) is not None:
            text = f"Worst drop {amount(drops.at[drops.worst], drops.unit, 3)}"
            self._point_at(text, drawing.points[picture.worst_node], self._radius + 5)

    def runs(self, wanted: Callable[[np.ndarray], np.ndarray]) -> set[str]:
        """Give each run its name and type, or its name alone. Returns those that fit.

        `wanted` says at which points of the plane a run is to be labelled.
        """
        self._labels.set_font(font(9, bold=True))
        to_screen, found = self._drawing.camera.to_screen, set()
        shown = [
            (course.run, to_screen(course.points[inside]))
            for course in self._courses
            if (inside := wanted(course.points)).any()
        ]
        nodes = self._drawing.points[self._drawing.scene.roles >= DEMAND]
        nodes = nodes[batches.visible(nodes, self._rect)]
        # A short run has the fewest places to choose from.
        for run, points in sorted(shown, key=lambda pair: np.abs(np.diff(pair[1])).sum()):
            # A leader that ends on a customer would seem to name it.
            clear = np.abs(points[:, None] - nodes).min(axis=1, initial=np.inf) > self._radius + 6
            points = points[clear] if clear.any() else points
            places = points[[int(share * len(points)) for share in _ALONG]]
            texts = [f"{run.name} {run.type}", run.name] if run.type else [run.name]
            if any(self._point_at(text, places) for text in texts):
                found.add(run.name)
        return found

    def customers(self) -> None:
        drawing = self._drawing
        self._labels.set_font(font(9))
        shown = (drawing.scene.roles == DEMAND) & batches.visible(drawing.points, self._rect)
        for at in np.flatnonzero(shown).tolist():
            name, point = self._name_of(at), complex(drawing.points[at])
            for gap in (3, 7):
                if self._labels.add(name, point, self._radius + gap, AROUND, QColor(LIGHT.muted)):
                    break

    def _name_of(self, row: int) -> str:
        network = self._drawing.scene.network
        return place_name(network, network.nodes[row].id)

    def _point_at(self, text: str, places: np.ndarray, clearance: float = 0) -> bool:
        """Put a label as near to one of the places as it fits, with a leader line to it."""
        for gap in _GAPS:
            for place in places[batches.visible(places, self._rect)].tolist():
                sides = self._open_sides(place, gap + clearance)
                if self._labels.add(text, place, gap + clearance, sides, QColor(LIGHT.text)):
                    self._lead(place, self._labels.placed[-1], clearance)
                    return True
        return False

    def _open_sides(self, place: complex, reach: float) -> list[complex]:
        """The directions in which a leader would cross no label."""
        around = QRectF(place.real - reach, place.imag - reach, 2 * reach, 2 * reach)
        sides = np.array(AROUND)
        paths = place + sides[:, None] * np.linspace(0, reach, 12)
        crosses = np.zeros(len(sides), bool)
        for box in filter(around.intersects, self._labels.placed):
            crosses |= batches.visible(paths, box).any(axis=1)
        return sides[~crosses].tolist()

    def _lead(self, place: complex, box: QRectF, clearance: float) -> None:
        x = min(max(place.real, box.left()), box.right())
        end = complex(x, min(max(place.imag, box.top()), box.bottom()))
        start = place + (end - place) / abs(end - place) * clearance
        self._drawing.painter.setPen(pen(LIGHT.text, 0.6))
        self._drawing.painter.drawLine(QLineF(to_qt(start), to_qt(end)))
        self._labels.avoid_points(np.linspace(start, end, 20), 0)


def north_of(scene: Scene) -> complex | None:
    """The direction of true north on the scene's plane; None where that is not known."""
    network = scene.network
    placed = [node.position for node in network.nodes if node.position is not None]
    if network.crs is None or not placed:
        return None
    x, y = np.mean(placed, axis=0).tolist()
    try:
        (((longitude, latitude),),) = reproject([[(x, y)]], network.crs, WGS84)
        meridian = [(longitude, latitude), (longitude, latitude + 1e-4)]
        here, ahead = map(scene.to_plane, reproject([meridian], WGS84, network.crs)[0])
    except InputError:
        return None
    return (ahead - here) / abs(ahead - here) if ahead != here else None


def paint_north(painter: QPainter, rect: QRectF, north: complex) -> QRectF:
    """An arrow in the top right corner. Returns the box that it takes."""
    box = QRectF(rect.right() - 58, rect.top() + 4, 54, 54)
    centre, up = from_qt(box.center()), north.conjugate()
    painter.fillRect(box, faded(LIGHT.canvas, 0.78))
    painter.setPen(pen(LIGHT.text, 0.8))
    for side, colour in ((1j, LIGHT.text), (-1j, LIGHT.canvas)):
        painter.setBrush(QColor(colour))
        batches.draw_polygons(painter, centre + up * np.array([[10, -20 + 7 * side, -13]]))
    letter = QRectF(0, 0, 16, 16)
    letter.moveCenter(to_qt(centre + 19 * up))
    write_line(painter, letter, "N", 12, LIGHT.text, CENTRE, bold=True)
    return box
