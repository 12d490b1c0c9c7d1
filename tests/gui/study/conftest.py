import pytest
from PySide6.QtTest import QTest

from netdesigner.gui.study.panel import StudyPanel
from tests.gui.user import LEFT, wait_until
from tests.studies.networks import triangle


class Studying:
    """Works the Study tab."""

    def __init__(self, user):
        self.user, self.panel = user, user.window.findChild(StudyPanel)

    def wait(self):
        wait_until(lambda: not self.panel.turning)
        wait_until(lambda: not self.user.window.jobs.running and self.panel.store.settled)

    def open(self, key):
        self.user.window.show_tab(self.panel)
        self.click(self.panel.buttons[key])
        return self.panel.page(key)

    def run(self, key):
        page = self.open(key)
        self.click(page.go)
        return page

    def click(self, button):
        QTest.mouseClick(button, LEFT)
        self.wait()

    def click_row(self, table, row, *keys):
        place = table.visualItemRect(table.item(row, 1)).center()
        QTest.mouseClick(table.viewport(), LEFT, *keys, pos=place)
        self.wait()

    @staticmethod
    def column(table, at):
        return [table.item(row, at).text() for row in range(table.rowCount())]

    @property
    def drawn(self):
        """The links on the canvas, and those that they are compared with."""
        picture = self.user.window.picture()
        return tuple(d and " ".join(sorted(d.by_id)) for d in (picture.design, picture.baseline))


@pytest.fixture
def study(user):
    user.load(triangle(capacity=5))
    return Studying(user)
