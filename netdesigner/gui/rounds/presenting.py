"""Presenting: the whole screen for the canvas, a plot and the round's sentence, in large type."""

from PySide6.QtCore import QByteArray, QObject, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QDockWidget, QMainWindow, QToolBar, QWidget

from netdesigner.drawing.charts.renderer import paint_chart
from netdesigner.drawing.charts.shapes import ChartShapes, chart_shapes
from netdesigner.drawing.figures import write_line
from netdesigner.drawing.theme import font
from netdesigner.formats.exports.content.verdict import Verdict
from netdesigner.gui import theme
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.panels.convergence import Convergence
from netdesigner.gui.panels.outcome import headline
from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.text import amount, percent
from netdesigner.model.result import relative_gap
from netdesigner.solver.options import method_name
from netdesigner.studies.charts import convergence_chart
from netdesigner.teaching.charts import bounds_chart
from netdesigner.teaching.narration import sentence

# Everything is drawn as for a screen this many pixels high, and magnified to fill the real one.
_HEIGHT, _CAPTION_HEIGHT = 460, 74
_PLOT_SHARE = 0.36
_KEYS = "← → rounds · F5 run · F7 pause · Esc leave"


class Caption(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.magnification, self.heading, self.words = 1.0, "", ""

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme.current()
        line = QRectF(16, 7, self.width() / self.magnification - 32, 16)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.window))
            painter.scale(self.magnification, self.magnification)
            write_line(painter, line, self.heading, 12, colours.accent, bold=True)
            write_line(painter, line, _KEYS, 9, colours.muted, Qt.AlignmentFlag.AlignRight)
            painter.setFont(font(17 if len(self.words) < 150 else 14))
            painter.setPen(QColor(colours.text))
            painter.drawText(line.adjusted(0, 18, 0, 52), Qt.TextFlag.TextWordWrap, self.words)


class LargePlot(QWidget):
    """`picked` is the x under a press or a drag."""

    picked = Signal(float)

    def __init__(self) -> None:
        super().__init__()
        self.magnification = 1.0
        self.shapes: ChartShapes | None = None
        self.heading: list[str] = []
        self._axes = QRectF()

    def paintEvent(self, event: QPaintEvent) -> None:
        scale, colours = self.magnification, theme.current()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(colours.canvas))
            painter.scale(scale, scale)
            if self.shapes is not None:
                area = QRectF(0, 0, self.width() / scale, self.height() / scale)
                self._axes = paint_chart(painter, area, self.shapes, self.heading, colours)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.shapes is not None and self._axes.width() > 0:
            along = event.position().x() / self.magnification - self._axes.left()
            left, right = self.shapes.x_range
            self.picked.emit(left + (right - left) * along / self._axes.width())


class Presenter(QObject):
    """It puts the window's panels away, and brings them back as they were."""

    toggled = Signal()

    def __init__(
        self, window: QMainWindow, canvas: Canvas, replay: Replay, convergence: Convergence
    ) -> None:
        super().__init__(window)
        self._window, self._canvas, self._replay = window, canvas, replay
        self._convergence = convergence
        self.caption, self.plot = Caption(), LargePlot()
        self.plot.picked.connect(self._pick)
        self._docks: list[QDockWidget] = []
        self._before: tuple[Qt.WindowState, QByteArray] | None = None
        self._timer = QTimer(self, interval=200)
        self._timer.timeout.connect(self._follow_solve)
        for signal in (replay.changed, replay.document.updated, replay.solving.state_changed):
            signal.connect(self.refresh)

    @property
    def presenting(self) -> bool:
        return self._before is not None

    def toggle(self) -> None:
        self.leave() if self.presenting else self._enter()

    def leave(self) -> None:
        if self._before is None:
            return
        window, (state, layout), self._before = self._window, self._before, None
        self._timer.stop()
        for dock in self._docks:
            window.removeDockWidget(dock)
        self._canvas.magnify(1)
        window.menuBar().show()
        window.statusBar().show()
        window.setWindowState(state)
        window.restoreState(layout)
        self.toggled.emit()

    def refresh(self) -> None:
        if not self.presenting:
            return
        replay, network, plot = self._replay, self._replay.document.network, self.plot
        plot.heading = []
        if replay.lesson is not None:
            one = replay.lesson.rounds[replay.at]
            self.caption.heading = replay.lesson.heading(replay.at, replay.solving.running)
            self.caption.words = sentence(one, network)
            chart = bounds_chart(replay.lesson.rounds, replay.at, network)
            if tangents := replay.tangents():
                chart, plot.heading = tangents.chart, [tangents.chart.title, *tangents.lines]
        else:
            self.caption.heading, self.caption.words = self._without_rounds()
            chart = convergence_chart(self._convergence.history, network.units, by_time=True)
        plot.shapes = chart_shapes(chart) if any(c.points for c in chart.curves) else None
        self.caption.update()
        plot.update()

    def _without_rounds(self) -> tuple[str, str]:
        solving, document = self._replay.solving, self._replay.document
        history, result = self._convergence.history, document.result
        if not solving.running and (result is None or document.stale):
            return method_name(solving.options), "Press → to run the first round, or F5 to solve."
        state = "Paused" if solving.paused else "Solving"
        words = state if solving.running else headline(Verdict.of(result))
        if history and (last := history[-1]).upper is not None:
            best, gap = amount(last.upper, 7, document.network.units.cost), relative_gap(*last[2:])
            words += f". The best design costs {best}; the lower bound is {amount(last.lower)}"
            words += f", a gap of {percent(gap)}"
        return method_name(
            solving.started_with if solving.running or not result else result
        ), words + "."

    def _follow_solve(self) -> None:
        if self._replay.solving.running and self._replay.lesson is None:
            self.refresh()

    def _pick(self, x: float) -> None:
        if self._replay.lesson is not None and not self.plot.heading:
            self._replay.go_to(round(x) - 1)

    def _enter(self) -> None:
        window = self._window
        self._before = window.windowState(), window.saveState()
        bars = *window.findChildren(QToolBar), window.menuBar(), window.statusBar()
        for part in (*window.findChildren(QDockWidget), *bars):
            part.hide()
        screen = window.screen().size()
        scale = max(1.01, min(screen.height() / _HEIGHT, screen.width() / (1.6 * _HEIGHT)))
        self.caption.magnification = self.plot.magnification = scale
        self.caption.setFixedHeight(round(_CAPTION_HEIGHT * scale))
        self.plot.setFixedWidth(round(_PLOT_SHARE * screen.width()))
        self._docks = self._docks or [self._dock(self.caption), self._dock(self.plot)]
        areas = Qt.DockWidgetArea.TopDockWidgetArea, Qt.DockWidgetArea.RightDockWidgetArea
        for area, dock in zip(areas, self._docks, strict=True):
            window.addDockWidget(area, dock)
            dock.show()
        window.setWindowState(window.windowState() | Qt.WindowState.WindowFullScreen)
        self._canvas.magnify(scale)
        self._canvas.setFocus()
        self._timer.start()
        self.toggled.emit()
        self.refresh()

    def _dock(self, widget: QWidget) -> QDockWidget:
        dock = QDockWidget(self._window)
        dock.setObjectName(type(widget).__name__)
        dock.setTitleBarWidget(QWidget())
        dock.setWidget(widget)
        return dock
