"""The canvas widget: it holds the camera, paints, pans and zooms, and hands input to a tool."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QContextMenuEvent,
    QFocusEvent,
    QHelpEvent,
    QKeyEvent,
    QMouseEvent,
    QNativeGestureEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTransform,
    QWheelEvent,
)
from PySide6.QtWidgets import QToolTip, QWidget

from netdesigner.diagnostics.problems import Place
from netdesigner.drawing.batches import visible
from netdesigner.drawing.camera import Camera, from_qt, round_step
from netdesigner.drawing.legend import Legend
from netdesigner.drawing.painting import Drawing, fitted
from netdesigner.drawing.picture import Picture
from netdesigner.drawing.scene import Scene
from netdesigner.editing.unit_changes import position_factor
from netdesigner.gui import text, theme
from netdesigner.gui.canvas import finding, highlights
from netdesigner.gui.canvas.banner import Banner
from netdesigner.gui.canvas.describing import describe_link, describe_node
from netdesigner.gui.canvas.frames import Frame
from netdesigner.gui.canvas.input_handler import InputHandler
from netdesigner.gui.canvas.surface import Surface
from netdesigner.gui.document import Document, Selection
from netdesigner.model.geo.geometry import Point

if TYPE_CHECKING:
    from netdesigner.gui.canvas.base_map import BaseMap

# From this many links a pan shifts the last frame, and from that many another thread paints.
_LINKS_TO_SHIFT, _MANY_LINKS = 2000, 8000
# Changes to the picture that do not call for fitting it again.
_OF_AN_EDIT = {"scene", "background"}
_BANNER_ROOM, _WELCOME_ROOM = 46, 66


class Canvas(QWidget):
    """Set `tool` with `use` before showing it.

    Its pixels are those of the drawing, each of which is `magnification` of the widget's.
    """

    tool_changed = Signal()
    pointer_moved = Signal(object)
    menu_requested = Signal(QPoint, object)
    edit_requested = Signal()

    tool: InputHandler

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.picture = Picture(Scene(document.network, document.positions))
        self.camera = Camera()
        self.banner = Banner(self)
        self.hovered = Selection()
        self.faulty = Selection()
        self.base_map: BaseMap | None = None
        self.grid = False
        self.magnification = 1.0
        self.pointer: complex | None = None
        self._dragged: Picture | None = None
        self._solving = False
        self._surface = Surface(self)
        self._surface.changed.connect(self.update)
        self._surface.painted_aside.connect(self._painted_aside)
        self._may_outgrow = self._first_design = False
        self._fitted, self._whole = True, False
        self._pan_from: complex | None = None
        self._space = False
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(320, 160)
        self.setAccessibleName("Network drawing")
        self.banner.moved.connect(self.redraw)
        document.loaded.connect(self._loaded)
        document.changed.connect(self._edited)
        document.selection_changed.connect(self.redraw)

    @property
    def scene(self) -> Scene:
        return self.picture.scene

    @property
    def area(self) -> QRectF:
        return QRectF(0, 0, self.width() / self.magnification, self.height() / self.magnification)

    def magnify(self, factor: float) -> None:
        self.magnification = factor
        self.fit(self._whole)

    def _pixel(self, position: QPoint | QPointF) -> complex:
        return complex(position.x(), position.y()) / self.magnification

    def use(self, tool: InputHandler) -> None:
        if hasattr(self, "tool"):
            self.tool.cancel()
        self.tool = tool
        self.setCursor(tool.cursor)
        self.hover(Selection())
        self.tool_changed.emit()

    def restyle(self, **changes: Any) -> None:
        """Change fields of the picture."""
        before, self.picture = self.picture, replace(self.picture, **changes)
        self._first_design |= before.design is None and self.picture.design is not None
        self._may_outgrow |= bool(changes.keys() - _OF_AN_EDIT)
        self.redraw()
        if not self._paints_aside:
            self._keep_fitted()

    def set_solving(self, solving: bool) -> None:
        """During a solve its threads would make even a small picture slow to paint."""
        self._solving = solving
        if not self._paints_aside:
            self._keep_fitted()

    def _keep_fitted(self) -> None:
        """Fit again if the legend or the design has grown, or if there now is a design to frame."""
        asked, first = self._may_outgrow, self._first_design
        self._may_outgrow = self._first_design = False
        if self._fitted and asked and len(points := self.picture.extent(self._whole)):
            held = visible(
                self.camera.to_screen(points), self._free_area(), -finding.NODE_REACH
            ).all()
            if not held or (first and len(points) != len(self.picture.extent(True))):
                self.fit(self._whole)

    @property
    def _paints_aside(self) -> bool:
        """Whether the last frame stays up while another thread paints the next one."""
        slow = self._solving or len(self.scene.ends) > _MANY_LINKS
        return slow and self._surface.image is not None and self._dragged is None

    @property
    def up_to_date(self) -> bool:
        """Whether what is on screen is the picture as it is now, but for the labels in a pan."""
        return self._surface.up_to_date

    def show_base_map(self, base_map: "BaseMap | None") -> None:
        if self.base_map is not None:
            self.base_map.close()
        self.base_map = base_map
        if base_map is not None:
            base_map.changed.connect(self.redraw)
        self.redraw()

    def redraw(self) -> None:
        self._surface.invalidate()

    def show_drag(self, scene: Scene | None) -> None:
        self._dragged = None if scene is None else replace(self.picture, scene=scene)
        self.redraw()

    def mark_faulty(self, items: Selection) -> None:
        if items != self.faulty:
            self.faulty = items
            self.redraw()

    def hover(self, items: Selection) -> None:
        self.hovered = items
        self.update()

    def look(self, camera: Camera, *, fitted: bool = False) -> None:
        self.camera, self._fitted = camera, fitted
        if fitted or len(self.scene.ends) < _LINKS_TO_SHIFT:
            self._surface.discard()
        self.update()

    def fit(self, whole: bool = False) -> None:
        """Frame the design if there is one, unless the `whole` network is asked for."""
        self._whole = whole
        self.look(fitted(self.picture, self._free_area(), whole), fitted=True)

    def zoom(self, factor: float, pixel: complex | None = None) -> None:
        centre = from_qt(self.area.center())
        self.look(self.camera.zoomed(factor, centre if pixel is None else pixel))

    def reveal(self, items: Selection | Place) -> None:
        if camera := finding.revealing(self.scene, self.camera, self._free_area(), items):
            self.look(camera)

    def item_at(self, pixel: complex, *, links: bool = True, footprints: bool = True) -> Selection:
        return finding.item_at(self.picture, self.camera, pixel, links=links, footprints=footprints)

    def pixel_of(self, node: str) -> complex:
        at = self.scene.network.node_index[node]
        return complex(self.camera.to_screen(self.scene.points[at]))

    @property
    def grid_step(self) -> float:
        return round_step(22 / self.camera.scale / self.scene.aspect)

    def place_at(self, pixel: complex) -> Point:
        """The position for that pixel: on the grid, or with no more digits than a pixel has."""
        x, y = self.scene.to_file(self.camera.to_plane(pixel))
        if self.grid:
            x, y = (round(value / self.grid_step) * self.grid_step for value in (x, y))
        digits = math.ceil(math.log10(self.camera.scale))
        return round(x, digits) + 0.0, round(y, digits) + 0.0

    def paintEvent(self, event: QPaintEvent) -> None:
        picture, colours = self._dragged or self.picture, theme.current()
        frame = Frame(
            picture,
            self.camera,
            self.area,
            self.devicePixelRatioF() * self.magnification,
            colours,
            self.document.selection,
            self.faulty,
            self.scene.to_plane((self.grid_step,) * 2) if self.grid else 0,
            QTransform.fromScale(*(1 / self.magnification,) * 2).mapRect(self.banner.box),
            self.base_map.paint if self.base_map else None,
        )
        image = self._surface.image_of(frame, aside=self._paints_aside)
        with QPainter(self) as painter:
            painter.scale(self.magnification, self.magnification)
            painter.drawImage(0, 0, image)
            drawing = Drawing(painter, self.area, picture, self.camera, colours)
            if (legend := self._surface.legend) is not None:
                legend.paint(painter, self.camera)
                if self.base_map is not None:
                    self.base_map.paint_credit(drawing, legend.box)
            if self.hovered and self._dragged is None:
                highlights.paint_hover(drawing, self.hovered)
            self.tool.paint(drawing)

    def _painted_aside(self) -> None:
        if not self._surface.outdated:
            self._keep_fitted()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.banner.place()
        if self._fitted:
            self.fit(self._whole)
        else:
            grown = event.size() - event.oldSize()
            self.look(self.camera.panned(self._pixel(QPoint(grown.width(), grown.height())) / 2))

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            words = self.describe(self.item_at(self._pixel(event.pos())))
            QToolTip.showText(event.globalPos(), words and text.tooltip(words), self)
            return True
        zoom = Qt.NativeGestureType.ZoomNativeGesture
        if isinstance(event, QNativeGestureEvent) and event.gestureType() == zoom:
            self.zoom(1 + event.value(), self._pixel(event.position()))
            return True
        return super().event(event)

    def describe(self, items: Selection) -> str:
        network = self.scene.network
        design = None if self.picture.stale else self.picture.design
        check = self.picture.check
        lines = [describe_node(network, network.node(n), design, check) for n in items.nodes]
        lines += [describe_link(network, network.link(n), design, check) for n in items.links]
        return "\n".join(lines)

    def wheelEvent(self, event: QWheelEvent) -> None:
        self.zoom(1.0018 ** event.angleDelta().y(), self._pixel(event.position()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel, left = self._pixel(event.position()), event.button() == Qt.MouseButton.LeftButton
        if event.button() == Qt.MouseButton.MiddleButton or (left and self._space):
            self._pan_from = pixel
            self.setCursor(Qt.CursorShape.ClosedHandCursor)
        elif left:
            self.document.attempt(lambda: self.tool.press(pixel, event.modifiers()))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and not self._space:
            pixel = self._pixel(event.position())
            self.document.attempt(lambda: self.tool.double_click(pixel, event.modifiers()))
        else:
            self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self.pointer = pixel = self._pixel(event.position())
        if self._pan_from is not None:
            self.look(self.camera.panned(pixel - self._pan_from))
            self._pan_from = pixel
        else:
            self.tool.move(pixel)
            self.pointer_moved.emit(self.place_at(pixel))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pan_from is not None:
            self._pan_from = None
            self.setCursor(Qt.CursorShape.OpenHandCursor if self._space else self.tool.cursor)
        elif event.button() == Qt.MouseButton.LeftButton:
            self.document.attempt(lambda: self.tool.release(self._pixel(event.position())))

    def leaveEvent(self, event: QEvent) -> None:
        self.pointer = None
        self.hover(Selection())
        self.pointer_moved.emit(None)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.tool.cancel():
            return
        pixel, selection = self._pixel(event.pos()), self.document.selection
        if event.reason() == QContextMenuEvent.Reason.Mouse:
            item = self.item_at(pixel)
            if not (item.nodes & selection.nodes or item.links & selection.links):
                self.document.select(*item)
        self.menu_requested.emit(event.globalPos(), pixel)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self._hold_space(True)
        else:
            event.ignore()
            self.document.attempt(lambda: event.setAccepted(self.tool.key(event)))

    def keyReleaseEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space and not event.isAutoRepeat():
            self._hold_space(False)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._hold_space(False)

    def _hold_space(self, held: bool) -> None:
        self._space = held
        if self._pan_from is None:
            self.setCursor(Qt.CursorShape.OpenHandCursor if held else self.tool.cursor)

    def _free_area(self) -> QRectF:
        rect = self.area
        below = Legend(self.picture, theme.current(), rect).box.height()
        above = _WELCOME_ROOM if self.document.is_example else _BANNER_ROOM
        above = above if self.magnification == 1 else 0
        return rect.adjusted(0, min(above, rect.height() / 5), 0, -below)

    def _system_changed(self) -> bool:
        return self.document.network.crs != self.scene.network.crs

    def _loaded(self) -> None:
        self.tool.cancel()
        self.faulty = Selection()
        # A server must not learn of a place that the user has not chosen to tell it.
        if self.base_map and (self.base_map.source.is_remote or self._system_changed()):
            self.show_base_map(None)
        scene = Scene(self.document.network, self.document.positions)
        self._surface.discard()
        self.restyle(
            scene=scene,
            background=self.document.background,
            design=None,
            baseline=None,
            check=None,
            marks=None,
            node_labels="auto",
            link_labels="auto",
        )
        self.fit()

    def _edited(self) -> None:
        document, earlier = self.document, self.scene
        if document.network is earlier.network and document.background is self.picture.background:
            return
        if self._system_changed():
            self.show_base_map(None)
        scene = Scene(document.network, document.positions, earlier)
        # The view must not jump under someone who has begun to draw.
        self._fitted = self._fitted and np.array_equal(scene.points, earlier.points)
        self.hovered = Selection()
        self.restyle(scene=scene, background=document.background)
        self.tool.document_changed()
        set_up = not scene.network.nodes and scene.network.kind != earlier.network.kind
        rescaled = position_factor(earlier.network, scene.network) != 1
        if self.scene.aspect != earlier.aspect or set_up or rescaled:
            self.fit()
