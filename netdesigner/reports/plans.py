"""The report's plans: one page for a small design, or a key plan and numbered detail sheets."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter

from netdesigner.drawing.batches import pen
from netdesigner.drawing.camera import Camera, from_qt, to_qt
from netdesigner.drawing.figures import CENTRE, Figure, write_line
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import Drawing
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import DEMAND, JUNCTION
from netdesigner.drawing.theme import LIGHT
from netdesigner.formats.exports.content.built_part import built_network
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.progress import tracked
from netdesigner.model.dossier import Dossier
from netdesigner.reports.blocks import PlanPage
from netdesigner.reports.paper import plan_size
from netdesigner.reports.pictures import picture_of
from netdesigner.reports.plan_marks import PlanLabels, courses_of, north_of, paint_north
from netdesigner.reports.tiling import Sheet, divide
from netdesigner.views import layout
from netdesigner.views.schedule import Run, Schedule
from netdesigner.views.tree_layout import tree_positions

# Around its own part a sheet shows at least this many pixels more, so that sheets overlap.
_OVERLAP = 34
_LEAST_MAIN = 2.6
# A role that has no symbol. A plan marks the ends of runs, and no other junction.
_UNMARKED = -1


class Plans:
    """The pages, and which of them shows each run. Without a design, they show the candidates."""

    def __init__(
        self, dossier: Dossier, options: ExportOptions, schedule: Schedule | None, paper: str
    ) -> None:
        self._picture = _plan_picture(dossier, options)
        self._schedule, self._paper, scene = schedule, paper, self._picture.scene
        self._courses = courses_of(scene, schedule.runs) if schedule else []
        self._by_run = {course.run.name: course for course in self._courses}
        if schedule:
            scene.roles[scene.roles == JUNCTION] = _UNMARKED
        self._north = north_of(scene)
        lines = (scene.segments[0].ravel(), *(course.points for course in self._courses))
        sheets = self._divided(np.concatenate((scene.points, *lines)))
        self._numbers = {sheet: at for at, sheet in enumerate(sheets, 1)}

    @property
    def has_sheets(self) -> bool:
        return len(self._numbers) > 1

    def sheets_of(self, run: Run) -> list[int]:
        if (course := self._by_run.get(run.name)) is None:
            return []
        return [at for sheet, at in self._numbers.items() if sheet.holds(course.points).any()]

    def pages(self) -> Iterator[PlanPage]:
        if self.has_sheets:
            turned = max((False, True), key=lambda turned: self._whole(self._map(turned)).scale)
            figure = Figure("Key plan", *plan_size(self._paper, turned), self._paint_key)
            yield PlanPage(figure, "Each sheet labels what is in its frame, at a scale of its own.")
        for own, number in self._numbers.items():
            title = f"Sheet {number} of {len(self._numbers)}" if self.has_sheets else "Plan"
            size = plan_size(self._paper, own.landscape)
            figure = Figure(title, *size, partial(self._paint_sheet, own, set()))
            yield PlanPage(figure, self._note(own))

    def unlabelled(self) -> list[str]:
        """The runs whose names fit on none of their sheets. It paints on a scrap to see."""
        labelled: dict[int, set[str]] = {number: set() for number in self._numbers.values()}
        scrap = QImage(1, 1, QImage.Format.Format_RGB32)
        for own in tracked(self._numbers, "Laying out the plans", every=1):
            rect = QRectF(0, 0, *plan_size(self._paper, own.landscape))
            with QPainter(scrap) as painter:
                self._paint_sheet(own, labelled[self._numbers[own]], painter, rect)
        runs = (course.run for course in self._courses)
        return [r.name for r in runs if not any(r.name in labelled[n] for n in self.sheets_of(r))]

    def _note(self, own: Sheet) -> str:
        notes = (
            ["R1, R2, … are the runs of the schedule; rings mark their ends."]
            if self._courses
            else []
        )
        beside = [
            f"{number} {side}"
            for other, number in self._numbers.items()
            if other is not own and (side := own.side_of(other, _OVERLAP))
        ]
        if beside:
            notes.append(f"Adjoining sheets: {', '.join(beside)}.")
        if any(node.position is None for node in self._picture.scene.network.nodes):
            notes.append("Positions are schematic.")
        return " ".join(notes)

    def _map(self, landscape: bool) -> QRectF:
        return self._above_legend(QRectF(0, 0, *plan_size(self._paper, landscape)))

    def _above_legend(self, rect: QRectF) -> QRectF:
        return rect.adjusted(0, 0, 0, -Legend(self._picture, LIGHT, rect).box.height())

    def _divided(self, drawn: np.ndarray) -> list[Sheet]:
        scene, frames = self._picture.scene, {way: self._map(way) for way in (False, True)}
        rooms = {
            way: complex(frame.width(), frame.height()) - 2 * _OVERLAP * (1 + 1j)
            for way, frame in frames.items()
        }
        runs = np.array([c.points[len(c.points) // 2] for c in self._courses], complex)
        customers = scene.points[scene.roles == DEMAND] if self._schedule else runs
        return divide(drawn, runs, customers, rooms)

    def _frames(self) -> np.ndarray:
        """The top left and bottom right corners of each sheet's own part."""
        return np.array(
            [
                (complex(own.low.real, own.high.imag), complex(own.high.real, own.low.imag))
                for own in self._numbers
            ]
        )

    def _whole(self, frame: QRectF) -> Camera:
        return Camera.fitting(self._frames().ravel(), frame.adjusted(14, 14, -14, -14))

    def _paint_sheet(self, own: Sheet, labelled: set[str], painter: QPainter, rect: QRectF) -> None:
        frame = self._above_legend(rect)
        camera = Camera(own.centre, from_qt(frame.center()), own.scale)
        drawing = self._begin(painter, frame, camera)
        if self._schedule is None:
            drawing.labels(self._paint_north(painter, frame))
        else:
            labels = PlanLabels(drawing, frame, self._courses)
            labels.keep_clear(self._paint_north(painter, frame))
            labels.run_ends()
            labels.landmarks()
            labelled |= labels.runs(partial(own.holds, margin=_OVERLAP))
            # Houses along a street are counted in the schedule, and not named.
            if self._picture.names and not self._schedule.service_links:
                labels.customers()
        self._finish(painter, rect, camera)

    def _paint_key(self, painter: QPainter, rect: QRectF) -> None:
        frame = self._above_legend(rect)
        camera = self._whole(frame)
        labels = PlanLabels(self._begin(painter, frame, camera), frame, self._courses)
        labels.keep_clear(self._paint_north(painter, frame))
        for number, corners in enumerate(camera.to_screen(self._frames()).tolist(), 1):
            box = QRectF(*map(to_qt, corners))
            painter.setPen(pen(LIGHT.text, 0.9))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.drawRect(box)
            tag = QRectF(box.left(), box.top(), 26, 22)
            painter.fillRect(tag, QColor(LIGHT.text))
            write_line(painter, tag, str(number), 14, LIGHT.canvas, CENTRE, bold=True)
            labels.keep_clear(tag)
        labels.landmarks()
        self._finish(painter, rect, camera)

    def _begin(self, painter: QPainter, frame: QRectF, camera: Camera) -> Drawing:
        painter.save()
        painter.setClipRect(frame, Qt.ClipOperation.IntersectClip)
        painter.fillRect(frame, QColor(LIGHT.canvas))
        drawing = Drawing(painter, frame, self._picture, camera, LIGHT)
        drawing.background()
        if self._schedule and self._schedule.service_links and not self._picture.stale:
            # Width follows flow, which would leave most mains as thin as their service links.
            mains = self._picture.scene.link_rows(self._schedule.run_of)
            for group in self._picture.groups:
                stroke = pen(group.colour(LIGHT), _LEAST_MAIN)
                drawing.stroke(np.intersect1d(group.links, mains), stroke)
        drawing.network()
        return drawing

    def _paint_north(self, painter: QPainter, frame: QRectF) -> QRectF:
        return QRectF() if self._north is None else paint_north(painter, frame, self._north)

    def _finish(self, painter: QPainter, rect: QRectF, camera: Camera) -> None:
        painter.restore()
        legend = Legend(self._picture, LIGHT, rect)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.fillRect(legend.box, QColor(LIGHT.canvas))  # SVG ignores the clip.
        legend.paint(painter, camera)
        painter.setPen(pen(LIGHT.muted, 0.8))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(rect.adjusted(0.5, 0.5, -0.5, -0.5))
        painter.drawLine(legend.box.topLeft(), legend.box.topRight())
        painter.restore()


def _plan_picture(dossier: Dossier, options: ExportOptions) -> Picture:
    """The design without the candidates, coloured by type unless the user chose otherwise."""
    whole, view = dossier.network, dict(options.view)
    if dossier.result is None or (design := dossier.result.design) is None:
        return picture_of(dossier, options)
    network = built_network(whole, design, idle_existing=not options.built_only)
    if not network.nodes:
        network = whole
    if dossier.stale or any(node.position for node in whole.nodes):
        positions = view["positions"] if "positions" in view else layout.positions(whole)
        view["positions"] = positions[[whole.node_index[node.id] for node in network.nodes]]
    else:
        view["positions"] = tree_positions(network, design)
    view["candidates"] = False
    if view.get("colour_by", "auto") == "auto" and network.link_types:
        view["colour_by"] = "type"
    return picture_of(dossier, replace(options, view=view), network)
