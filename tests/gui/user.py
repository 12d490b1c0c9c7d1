"""Works the window with the events that a mouse and a keyboard send."""

import time

from PySide6.QtCore import QPoint, QPointF, Qt, QTimer
from PySide6.QtGui import QContextMenuEvent, QKeySequence, QMouseEvent, QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QMessageBox

from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network

LEFT, MIDDLE = Qt.MouseButton.LeftButton, Qt.MouseButton.MiddleButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "the window never got there"
        QApplication.processEvents()
        time.sleep(0.003)


class User:
    """A place on the canvas is a node's id, or a pixel as a complex number."""

    def __init__(self, window):
        self.window, self.canvas, self.document = window, window.canvas, window.document

    @property
    def network(self) -> Network:
        return self.document.network

    @property
    def banner(self) -> str:
        return self.canvas.banner.label.text() if self.canvas.banner.isVisible() else ""

    def load(self, network):
        self.document.load(Dossier(network))

    def pixel(self, place) -> complex:
        return self.canvas.pixel_of(place) if isinstance(place, str) else place

    def point(self, place) -> QPoint:
        return QPoint(round(self.pixel(place).real), round(self.pixel(place).imag))

    def middle(self, link) -> complex:
        scene = self.canvas.scene
        return complex(self.canvas.camera.to_screen(scene.middles(scene.link_rows([link]))[0][0]))

    def move(self, place, held=Qt.MouseButton.NoButton):
        at, none = QPointF(self.point(place)), Qt.MouseButton.NoButton
        event = QMouseEvent(QMouseEvent.Type.MouseMove, at, at, none, held, PLAIN)
        QApplication.sendEvent(self.canvas, event)

    def click(self, place, keys=PLAIN):
        self.canvas.setFocus()
        self.move(place)
        QTest.mouseClick(self.canvas, LEFT, keys, self.point(place))

    def double_click(self, place, keys=PLAIN):
        self.click(place, keys)
        QTest.mouseDClick(self.canvas, LEFT, keys, self.point(place))
        QTest.mouseRelease(self.canvas, LEFT, keys, self.point(place))

    def drag(self, start, end, button=LEFT, keys=PLAIN, midway=lambda: None):
        start, end = self.pixel(start), self.pixel(end)
        self.canvas.setFocus()
        QTest.mousePress(self.canvas, button, keys, self.point(start))
        self.move((start + end) / 2, button)
        self.canvas.repaint()
        midway()
        self.move(end, button)
        QTest.mouseRelease(self.canvas, button, keys, self.point(end))

    def wheel(self, place, notches):
        at, turn = QPointF(self.point(place)), QPoint(0, 120 * notches)
        none, phase = Qt.MouseButton.NoButton, Qt.ScrollPhase.NoScrollPhase
        event = QWheelEvent(at, at, QPoint(), turn, none, PLAIN, phase, False)
        QApplication.sendEvent(self.canvas, event)

    def choose(self, place, entry):
        """Right-click, and click the entry that starts with that text."""
        at = self.point(place)
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, self.canvas.mapToGlobal(at))
        QApplication.sendEvent(self.canvas, event)
        menu = QApplication.activePopupWidget()
        action = next(a for a in menu.actions() if a.text().replace("&", "").startswith(entry))
        QTest.mouseClick(menu, LEFT, PLAIN, menu.actionGeometry(action).center())
        self.activate()

    def activate(self):
        self.window.activateWindow()
        wait_until(self.window.isActiveWindow)

    def press(self, *keys):
        for key in keys:
            QTest.keySequence(QApplication.focusWidget() or self.window, QKeySequence(key))

    def type(self, text, box=None):
        """Type over what is in the box, and press Enter."""
        box = box or QApplication.focusWidget()
        box.setFocus()
        box.selectAll()
        QTest.keyClicks(box, text) if text else QTest.keyClick(box, Qt.Key.Key_Delete)
        QTest.keyClick(box, Qt.Key.Key_Return)
        QApplication.processEvents()

    def in_dialog(self, act):
        """Call `act(dialog)` on the next dialog that opens."""
        timer = QTimer(self.window, interval=5)

        def look():
            if (dialog := QApplication.activeModalWidget()) is not None:
                timer.stop()
                try:
                    act(dialog)
                except BaseException:
                    dialog.reject()
                    raise

        timer.timeout.connect(look)
        timer.start()

    def answer(self, label) -> list[str]:
        """Press that button in the next question, whose text then appears in the list."""
        asked = []

        def press(box):
            asked.append(box.text())
            next(b for b in box.findChildren(QAbstractButton) if b.text() == f"&{label}").click()

        self.in_dialog(press)
        return asked

    def read_message(self) -> str:
        """The text of the warning that is open, which is then closed."""
        (box,) = (box for box in self.window.findChildren(QMessageBox) if box.isVisible())
        text = box.text()
        box.accept()
        self.activate()
        return text

    def wait_for_solve(self):
        wait_until(lambda: not self.window.solving.running)
        return self.document.result

    def solve(self):
        self.press("F5")
        return self.wait_for_solve()

    def problems(self) -> list[str]:
        wait_until(lambda: self.window.tabs.problems.settled)
        return [problem.sentence for problem in self.window.tabs.problems.problems]
