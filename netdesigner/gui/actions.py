"""Actions as records, from which the menus and the list of shortcuts are made."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial

from PySide6.QtGui import QAction, QActionGroup, QIcon, QKeySequence, QPixmap
from PySide6.QtWidgets import QApplication, QLineEdit, QMainWindow, QMenu

from netdesigner.gui import theme

Shortcut = str | QKeySequence.StandardKey

# The key of each menu, and its title. A submenu's key is its parent's, a slash and a name.
MENUS = {
    "File": "&File",
    "File/Recent": "Open &Recent",
    "File/Examples": "E&xamples",
    "File/Export": "&Export",
    "Edit": "&Edit",
    "Edit/Only": "Select &Only",
    "View": "&View",
    "View/Colour": "&Colour By",
    "View/Theme": "&Theme",
    "View/Panels": "&Panels",
    "Network": "&Network",
    "Network/Nodes": "Selected N&odes",
    "Network/Links": "Selected Lin&ks",
    "Network/Background": "Background &Image",
    "Solve": "&Solve",
    "Solve/My Design": "M&y Design",
    "Solve/Pace": "P&ace",
    "Help": "&Help",
}
_MENU_BAR = [key for key in MENUS if "/" not in key]
_ROLES = {"quit": QAction.MenuRole.QuitRole, "about": QAction.MenuRole.AboutRole}


@dataclass(frozen=True)
class Action:
    """`menu` is a key of MENUS; an action with none has only its shortcut.

    A menu lists its actions by `section`, with a line between sections. `icon` is a Material
    Design name. `enabled` and `checked` are asked again whenever the state of the window
    changes; actions of one `group` exclude each other.
    """

    key: str
    text: str
    run: Callable[[], object]
    menu: str = ""
    section: int = 0
    shortcut: Shortcut | tuple[Shortcut, ...] = ()
    icon: str = ""
    tip: str = ""
    enabled: Callable[[], object] | None = None
    checked: Callable[[], object] | None = None
    group: str = ""


def commit_typing() -> None:
    """Let a value that is still being typed count, as it would on leaving its box."""
    box = QApplication.focusWidget()
    if isinstance(box, QLineEdit) and box.isModified():
        box.clearFocus()
        if box.isVisible():
            box.setFocus()


class ActionTable:
    def __init__(self, window: QMainWindow) -> None:
        self._window = window
        self.records: dict[str, Action] = {}
        self._actions: dict[str, QAction] = {}
        self._groups: dict[str, QActionGroup] = {}
        self._menus = {key: window.menuBar().addMenu(MENUS[key]) for key in _MENU_BAR}
        self._sections: dict[QAction, int] = {}
        self._icons_loaded = False
        blank = QPixmap(20, 20)
        blank.fill("transparent")
        self._blank = QIcon(blank)

    def __getitem__(self, key: str) -> QAction:
        return self._actions[key]

    def add(self, records: Iterable[Action]) -> None:
        for record in records:
            action = QAction(record.text, self._window)
            self.records[record.key], self._actions[record.key] = record, action
            action.setShortcuts(_sequences(record.shortcut))
            action.setMenuRole(_ROLES.get(record.key, QAction.MenuRole.NoRole))
            action.setCheckable(record.checked is not None)
            action.setIconVisibleInMenu(record.checked is None)
            keys = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
            action.setToolTip((record.tip or action.iconText()) + (f" ({keys})" if keys else ""))
            action.setStatusTip(record.tip)
            if record.group:
                if record.group not in self._groups:
                    self._groups[record.group] = QActionGroup(self._window)
                action.setActionGroup(self._groups[record.group])
            if record.icon:
                action.setIcon(theme.icon(record.icon) if self._icons_loaded else self._blank)
            action.triggered.connect(partial(self._run, record))
            self._window.addAction(action)
            if record.menu:
                self._insert(self.menu(record.menu, record.section), action, record.section)

    def menu(self, key: str, section: int = 0) -> QMenu:
        """The menu with that key, made in that section of its parent if it is new."""
        if key not in self._menus:
            parent = self.menu(key.rpartition("/")[0], section)
            self._menus[key] = QMenu(MENUS[key], parent)
            self._insert(parent, self._menus[key].menuAction(), section)
        return self._menus[key]

    def refresh(self, *keys: str) -> None:
        """Ask those actions, or all of them, whether they are enabled and checked."""
        for key in keys or self.records:
            record = self.records[key]
            if record.enabled is not None:
                self._actions[key].setEnabled(bool(record.enabled()))
            if record.checked is not None:
                self._actions[key].setChecked(bool(record.checked()))

    def load_icons(self) -> None:
        """The icon fonts are slow to load, so this waits until the window is up."""
        self._icons_loaded = True
        for key, record in self.records.items():
            if record.icon:
                self._actions[key].setIcon(theme.icon(record.icon))

    def shortcuts(self) -> list[tuple[str, str, str]]:
        """(menu, action, keys) for each action that has keys, in the order of the menus."""
        native = QKeySequence.SequenceFormat.NativeText
        return [
            (_plain(MENUS.get(menu, "")), _plain(record.text), keys)
            for menu in (*_MENU_BAR, "")
            for key, record in self.records.items()
            if record.menu.split("/")[0] == menu
            and (keys := self._actions[key].shortcut().toString(native))
        ]

    def _run(self, record: Action, _checked: bool = False) -> None:
        commit_typing()
        record.run()
        self.refresh()

    def _insert(self, menu: QMenu, action: QAction, section: int) -> None:
        self._sections[action] = section
        entries = [entry for entry in menu.actions() if not entry.isSeparator()]
        for entry in menu.actions():
            menu.removeAction(entry)
            if entry.isSeparator():
                entry.deleteLater()
        last = None
        for entry in sorted([*entries, action], key=self._sections.__getitem__):
            if last not in (None, self._sections[entry]):
                menu.addSeparator()
            menu.addAction(entry)
            last = self._sections[entry]


def _plain(text: str) -> str:
    return text.replace("&", "").rstrip("…")


def _sequences(shortcut: Shortcut | tuple[Shortcut, ...]) -> list[QKeySequence]:
    found: list[QKeySequence] = []
    for one in shortcut if isinstance(shortcut, tuple) else (shortcut,):
        keys = [QKeySequence(one)] if isinstance(one, str) else QKeySequence.keyBindings(one)
        found += [key for key in keys if key not in found]
    # Some standard keys are the media keys of rare keyboards, which menus should not advertise.
    return sorted(found, key=lambda key: "+" not in key.toString() and len(key.toString()) > 3)
