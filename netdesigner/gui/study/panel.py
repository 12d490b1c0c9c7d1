"""The Study tab: a list of the four studies, and the page of the chosen one."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import (
    QButtonGroup,
    QDockWidget,
    QGridLayout,
    QMainWindow,
    QScrollArea,
    QSizePolicy,
    QStackedWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui import theme
from netdesigner.gui.actions import Action
from netdesigner.gui.host import Host
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import Note

if TYPE_CHECKING:
    from netdesigner.gui.study.page import Page

# Key in the file → title, icon, and what it is for.
_STUDIES = {
    "sweep": ("Sweep a rate", "chart-areaspline", "Find every optimal design over a range"),
    "growth": ("Demand growth", "trending-up", "See how today's design copes with more demand"),
    "runs": ("Compare designs", "compare-horizontal", "Compare two runs, or your own design"),
    "methods": ("Compare methods", "timer-outline", "Run the methods side by side"),
}
# The shares of the window's height that a study takes, as usual and when it is enlarged.
_SHARES = {False: 0.52, True: 1.0}
_LOAN = "study/heights"


def _page_classes() -> "dict[str, type[Page]]":
    from netdesigner.gui.study.designs_page import DesignsPage
    from netdesigner.gui.study.growth_page import GrowthPage
    from netdesigner.gui.study.methods_page import MethodsPage
    from netdesigner.gui.study.sweep_page import SweepPage

    return {
        page_class.key: page_class
        for page_class in (SweepPage, GrowthPage, DesignsPage, MethodsPage)
    }


class StudyPanel(QWidget):
    """A page is built when it is first shown, which keeps the window quick to open."""

    def __init__(self, host: Host) -> None:
        super().__init__()
        self._host = host
        self.store = Store(host, self)
        self.key = next(iter(_STUDIES))
        self._pages: dict[str, Page] = {}
        self._steps: list[Callable[[], object]] = [self._make_room]
        self._stepper = QTimer(self, singleShot=True, interval=5)
        self._stepper.timeout.connect(self._step)
        self._stepper.start()
        self._stack = QStackedWidget()
        self.problems = Note()
        self.problems.setContentsMargins(10, 0, 8, 3)
        self.problems.hide()
        self.buttons: dict[str, QToolButton] = {}
        side, group = QVBoxLayout(), QButtonGroup(self)
        side.setContentsMargins(6, 6, 0, 4)
        side.setSpacing(2)
        for key, (title, _, purpose) in _STUDIES.items():
            button = self.buttons[key] = QToolButton()
            button.setText(f" {title}")
            button.setToolTip(purpose)
            button.setCheckable(True)
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
            button.setIconSize(QSize(18, 18))
            button.setSizePolicy(QSizePolicy.Policy.Minimum, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, key=key: self.open(key))
            group.addButton(button)
            side.addWidget(button)
        side.addStretch()
        self.enlarge = QToolButton()
        self.enlarge.setText(" Enlarge")
        self.enlarge.setCheckable(True)
        self.enlarge.setToolTip("Give the study as much of the window's height as there is")
        self.enlarge.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.enlarge.clicked.connect(self._make_room)
        side.addWidget(self.enlarge)
        # In a scroll area, the pages do not hold the other tabs to their own least size.
        content = QWidget()
        grid = QGridLayout(content)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setSpacing(0)
        grid.addLayout(side, 0, 0)
        grid.addWidget(self._stack, 0, 1)
        grid.addWidget(self.problems, 1, 0, 1, 2)
        grid.setColumnStretch(1, 1)
        area = QScrollArea(widgetResizable=True)
        area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        area.setWidget(content)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addWidget(area)
        self.store.changed.connect(self._show_problems)
        host.on_theme_change(self._restyle)

    def commands(self) -> list[Action]:
        def idle() -> bool:
            return self.store.running is None

        def action(name: str, text: str, key: str, run: bool, shortcut: str = "") -> Action:
            _, icon, tip = _STUDIES[key]
            act, enabled = partial(self.open, key, run), idle if run else None
            return Action(name, text, act, "Solve", 30, shortcut or (), icon, tip, enabled)

        return [
            action("study_sweep", "S&weep a Rate", "sweep", True, "F6"),
            action("study_growth", "Study Demand &Growth", "growth", True),
            action("study_designs", "Compare &Designs", "runs", False),
            action("study_methods", "Compare &Methods", "methods", True),
        ]

    @property
    def turning(self) -> bool:
        return bool(self._steps)

    def page(self, key: str) -> "Page":
        if key not in self._pages:
            self._pages[key] = _page_classes()[key](self._host, self.store)
            self._stack.addWidget(self._pages[key])
        return self._pages[key]

    def open(self, key: str, run: bool = False) -> None:
        """Turn to a page. The steps are slow the first time, so the window paints between them."""
        self.key = key
        if not self.isVisible():
            self._host.show_tab(self)
        self.buttons[key].setChecked(True)
        self._steps = [] if key in self._pages else [_page_classes, partial(self.page, key)]
        self._steps += [self._make_room, partial(self._turn, run)]
        self._stepper.start()

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self._restyle()
            self.store.watch(True)
            self.open(self.key)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self.store.watch(False)
            self._steps = [self._make_room]
            self._stepper.start()

    def _step(self) -> None:
        if self._steps:
            self._steps.pop(0)()
            self._stepper.start()

    def _make_room(self) -> None:
        """Borrow height from the canvas, and give it back unless the user has set another."""
        window, dock = self._host.window(), self.parentWidget()
        while dock is not None and not isinstance(dock, QDockWidget):
            dock = dock.parentWidget()
        if dock is None or not isinstance(window, QMainWindow) or not dock.isVisible():
            return
        # In the settings, since a window that is closed on this tab opens as high as it was.
        settings, usual = self._host.settings, dock.height()
        borrowed, _, before = str(settings.value(_LOAN, "")).partition(" ")
        if borrowed == str(usual) and before.isdecimal():
            usual = int(before)
        wanted = round(_SHARES[self.enlarge.isChecked()] * window.height())
        height = max(usual, wanted if self.isVisible() else 0)
        if height != dock.height() and (layout := window.layout()) is not None:
            window.resizeDocks([dock], [height], Qt.Orientation.Vertical)
            layout.activate()
            self._host.fit_view()
        settings.setValue(_LOAN, f"{dock.height()} {usual}")

    def _turn(self, run: bool) -> None:
        self._stack.setCurrentWidget(page := self.page(self.key))
        page.run() if run else page.enter()

    def _restyle(self) -> None:
        if self.isVisible():
            for key, button in self.buttons.items():
                button.setIcon(theme.icon(_STUDIES[key][1]))
            self.enlarge.setIcon(theme.icon("arrow-expand-vertical"))
            self._show_problems()

    def _show_problems(self) -> None:
        self.problems.say(" ".join(self.store.saved.problems), "warning")
        self.problems.setVisible(bool(self.store.saved.problems))
