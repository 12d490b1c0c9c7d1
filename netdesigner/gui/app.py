"""Starting the application."""

import gc
import math
import os
import signal
import sys
import time
from pathlib import Path
from types import TracebackType

import platformdirs
from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from netdesigner import __version__
from netdesigner.gui.dialogs.help import application_icon
from netdesigner.gui.main_window import MainWindow
from netdesigner.model.base.bundled import examples

_REPEAT_SECONDS = 60


def home_folder() -> Path:
    """Where the settings and recovery copies go. NETDESIGNER_HOME moves it."""
    chosen = os.environ.get("NETDESIGNER_HOME")
    return Path(chosen) if chosen else platformdirs.user_data_path("netdesigner", appauthor=False)


def create_application() -> QApplication:
    application = QApplication.instance() or QApplication(sys.argv[:1])
    assert isinstance(application, QApplication)
    application.setApplicationName("netdesigner")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("netdesigner")
    application.setWindowIcon(application_icon())
    return application


class Startup(QObject):
    """Does what can wait until the window has been painted once."""

    def __init__(self, window: MainWindow, path: Path | None) -> None:
        super().__init__(window)
        self._window, self._path = window, path
        window.canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Paint:
            watched.removeEventFilter(self)
            QTimer.singleShot(30, self, self._finish)
        return False

    def _finish(self) -> None:
        window = self._window
        window.finish_loading()
        gc.freeze()  # Full collections then skip the libraries, and take a few milliseconds.
        _warm_up_solver()
        if self._path is not None:
            window.files.open_any([self._path])
        window.files.offer_recovery(window.recovery)


class _FinderOpens(QObject):
    """macOS passes a double-clicked file as an event, not as an argument."""

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent):
            self._window.files.open_any([Path(event.file())])
        return False


def _warm_up_solver() -> None:
    from netdesigner.solver import kernels

    kernels.warm_up()


def show_unexpected_errors(window: MainWindow) -> None:
    """An exception in a slot then gets a dialog, and the document stays open."""

    last_seen: dict[str, float] = {}

    def hook(cls: type[BaseException], error: BaseException, trace: TracebackType | None) -> None:
        # An error that recurs with every repaint must not bar the way to Save.
        now, key = time.monotonic(), repr(error)
        if now - last_seen.get(key, -math.inf) > _REPEAT_SECONDS:
            last_seen[key] = now
            window.show_error(error)

    sys.excepthook = hook


def run(path: Path | None = None) -> int:
    application = create_application()
    window = MainWindow(home_folder())
    show_unexpected_errors(window)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    if sys.platform == "darwin":
        application.installEventFilter(_FinderOpens(window))
    if path is None:
        window.files.open(examples()[0])
    Startup(window, path)
    window.show()
    return application.exec()
