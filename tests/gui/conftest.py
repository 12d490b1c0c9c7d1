"""`window` is the real window on an empty network, and `user` works it with mouse and keys."""

import pytest
from PySide6.QtCore import QCoreApplication, QEvent, QLocale
from PySide6.QtWidgets import QApplication, QDialog, QMenu

from netdesigner.gui.main_window import MainWindow
from netdesigner.model.dossier import Dossier
from tests.gui.networks import village
from tests.gui.user import User


@pytest.fixture
def make_window(qtbot, tmp_path):
    """Opens windows that share a scratch folder for settings, and checks that they end cleanly."""
    windows = []
    QLocale.setDefault(QLocale.c())

    def make():
        window = MainWindow(tmp_path / "home")
        windows.append(window)
        window.showNormal()
        window.resize(1366, 740)
        with qtbot.waitActive(window):
            window.activateWindow()
        return window

    yield make
    for window in windows:
        for popup in (*window.findChildren(QDialog), *window.findChildren(QMenu)):
            popup.close()
        jobs = list(window.jobs.running)
        window.document.load(Dossier())
        window.close()
        assert not any(job.isRunning() for job in jobs)
        window.deleteLater()
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()
    QLocale.setDefault(QLocale.c())


@pytest.fixture
def window(make_window):
    return make_window()


@pytest.fixture
def user(window):
    return User(window)


@pytest.fixture
def villager(user):
    """A user with the village open."""
    user.load(village())
    return user
