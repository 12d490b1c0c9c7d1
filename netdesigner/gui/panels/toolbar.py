"""The toolbar."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from netdesigner.gui import theme
from netdesigner.gui.actions import ActionTable

_LEFT = (
    ("new", "open", "save"),
    ("undo", "redo"),
    ("select_tool", "node_tool", "link_tool", "obstacle_tool", "connect"),
    ("fit", "grid", "base_map"),
)
_WITH_TEXT = {"select_tool", "node_tool", "link_tool", "connect", "follow"}


class ToolBar(QToolBar):
    def __init__(self, table: ActionTable) -> None:
        super().__init__("Toolbar", movable=False, iconSize=QSize(20, 20))
        self.setObjectName("toolbar")
        self._table = table
        self._menus: dict[str, QToolButton] = {}
        self._labelled: list[QToolButton] = []
        self._full_width = 0
        self.toggleViewAction().setVisible(False)
        for group in _LEFT:
            for key in group:
                self._add(key)
            self.addSeparator()
        self._add_menu("Colour by", table.menu("View/Colour"), "palette-outline")
        self._add_menu("Examples", table.menu("File/Examples"), "lightbulb-on-outline")
        space = QWidget()
        space.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self.addWidget(space)
        self._add("follow")
        self.addSeparator()
        # Solve stands on the accent colour, so it needs an icon of its own.
        self._solve = QAction("Solve", self, toolTip=table["solve"].toolTip())
        self._solve.triggered.connect(table["solve"].trigger)
        table["solve"].enabledChanged.connect(self._solve.setEnabled)
        self.solve_button = self._button(self._solve, text=True, role="primary")
        self.solve_button.setMinimumWidth(104)
        self.pause_button = self._button(table["pause"], text=False)
        self.step_button = self._button(table["step"], text=False)
        self.stop_button = self._button(table["stop"], text=True, role="plain")

    def load_icons(self) -> None:
        self._solve.setIcon(theme.icon("play", theme.current().on_accent))
        for name, button in self._menus.items():
            button.setIcon(theme.icon(name))

    def resizeEvent(self, event: QResizeEvent) -> None:
        """In a narrow window the labels go, so that Solve and Stop never do."""
        super().resizeEvent(event)
        self._full_width = max(self._full_width, self.sizeHint().width())
        style = Qt.ToolButtonStyle
        roomy = self.width() >= self._full_width
        for button in self._labelled:
            button.setToolButtonStyle(
                style.ToolButtonTextBesideIcon if roomy else style.ToolButtonIconOnly
            )

    def _add(self, key: str) -> None:
        button = self._button(self._table[key], text=key in _WITH_TEXT)
        if key in _WITH_TEXT:
            self._labelled.append(button)

    def _button(self, action: QAction, *, text: bool, role: str = "") -> QToolButton:
        self.addAction(action)
        button = self.widgetForAction(action)
        assert isinstance(button, QToolButton)
        button.setProperty("role", role)
        if text:
            button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        return button

    def _add_menu(self, text: str, menu: QMenu, icon: str) -> None:
        button = self._menus[icon] = QToolButton()
        button.setText(text)
        button.setToolTip(text)
        self._labelled.append(button)
        button.setMenu(menu)
        # The menu takes the pointer without a leave event, which would leave the button lit.
        menu.aboutToHide.connect(
            lambda: button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False)
        )
        button.setIcon(self._table["open"].icon())
        button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        button.setStyleSheet("::menu-indicator { image: none; }")
        button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.addWidget(button)
