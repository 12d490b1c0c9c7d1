"""The canvas's last frame, and the quickest way from it to the next."""

from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QImage, QPainter

from netdesigner.drawing.camera import Camera
from netdesigner.drawing.legend import Legend
from netdesigner.gui.canvas.frames import Frame

_THREAD = ThreadPoolExecutor(1, "netdesigner-frames")
# A pan that has rested this long gets a whole new frame, with its labels.
_REST_MS = 120


@dataclass
class _Work:
    """A frame for the other thread, and the image that it goes on. `future` is None until begun."""

    frame: Frame
    image: QImage
    future: Future[Legend | None] | None = None


class Surface(QObject):
    """`image` is None while there is no frame to go on from. `changed` asks for a repaint.

    A large picture is not painted anew for each step of a pan. Its image is shifted, and only the
    strips that this uncovers are painted.
    """

    changed = Signal()
    painted_aside = Signal()
    _ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.image: QImage | None = None
        self.legend: Legend | None = None
        self.outdated = False
        self._camera = Camera()
        self._work: _Work | None = None
        self._ended.connect(self._take, Qt.ConnectionType.QueuedConnection)
        self._rest = QTimer(self, singleShot=True, interval=_REST_MS)
        self._rest.timeout.connect(self.invalidate)

    @property
    def up_to_date(self) -> bool:
        return not self.outdated and self._work is None

    def invalidate(self) -> None:
        self.outdated = True
        self.changed.emit()

    def discard(self) -> None:
        self.image = None
        self.invalidate()

    def image_of(self, frame: Frame, *, aside: bool) -> QImage:
        """With `aside`, an outdated image stays up while another thread paints the next."""
        image, camera = self.image, frame.camera
        if (
            image is None
            or (image.size(), image.devicePixelRatio()) != (frame.size, frame.density)
            or camera.scale != self._camera.scale
            or not (aside or self.up_to_date)
        ):
            self._work, image = None, self._begin(frame)
            self.legend, self._camera = frame.paint(image), camera
        else:
            image = self._shifted(image, frame)
        if self.outdated and self._work is None:
            self._work = _Work(frame, self._begin(frame))
            # The rest of the window is being painted too, and would have to share the GIL.
            QTimer.singleShot(0, self, self._hand_over)
        self.image = image
        return image

    def _hand_over(self) -> None:
        if (work := self._work) is not None and work.future is None:
            work.future = _THREAD.submit(work.frame.paint, work.image)
            work.future.add_done_callback(self._tell)

    def _begin(self, frame: Frame) -> QImage:
        self.outdated = False
        self._rest.stop()
        frame.paint_ground(image := frame.blank())
        return image

    def _shifted(self, old: QImage, frame: Frame) -> QImage:
        """It moves by whole pixels of the screen, so that it stays sharp."""
        exact = (frame.camera.to_screen(self._camera.centre) - self._camera.anchor) * frame.density
        shift = complex(round(exact.real), round(exact.imag)) / frame.density
        if not shift:
            return old
        self._camera, image, whole = self._camera.panned(shift), frame.blank(), frame.rect
        with QPainter(image) as painter:
            painter.drawImage(QPointF(shift.real, shift.imag), old)
        across, down = min(abs(shift.real), whole.width()), min(abs(shift.imag), whole.height())
        for strip in (
            QRectF(0 if shift.real > 0 else whole.width() - across, 0, across, whole.height()),
            QRectF(0, 0 if shift.imag > 0 else whole.height() - down, whole.width(), down),
        ):
            if not strip.isEmpty():
                part = frame._replace(rect=strip, camera=self._camera)
                part.paint_ground(image)
                part.paint(image, labelled=False)
        self._rest.start()
        return image

    def _tell(self, _: object) -> None:
        with suppress(RuntimeError):  # The window may have closed meanwhile.
            self._ended.emit()

    def _take(self) -> None:
        if (work := self._work) is not None and work.future is not None and work.future.done():
            self._work = None
            if self.image is not None:
                self.image, self._camera = work.image, work.frame.camera
                self.legend = work.future.result()
                self.painted_aside.emit()
        self.changed.emit()
