"""The Help menu."""

from PySide6.QtGui import QKeySequence

from netdesigner.gui.actions import Action, ActionTable
from netdesigner.gui.dialogs.help import show_about, show_shortcuts
from netdesigner.gui.dialogs.manual import Manual
from netdesigner.gui.host import Host


class HelpCommands:
    def __init__(self, host: Host, table: ActionTable) -> None:
        self._host, self._table = host, table

    def actions(self) -> list[Action]:
        window = self._host.window()
        # fmt: off
        return [
            Action("manual", "&Manual", self.show_manual, "Help", 0,
                   (QKeySequence.StandardKey.HelpContents, "F1"), "book-open-outline"),
            Action("shortcuts", "&Keyboard Shortcuts",
                   lambda: show_shortcuts(window, self._table.shortcuts()), "Help", 0, "Ctrl+/",
                   "keyboard-outline"),
            Action("about", "&About netdesigner", lambda: show_about(window), "Help", 10),
        ]
        # fmt: on

    def show_manual(self) -> None:
        """It is made once, and so opens where it was left."""
        window = self._host.window()
        if (manual := window.findChild(Manual)) is None:
            manual = Manual(window)
            self._host.on_theme_change(manual.restyle)
        manual.showNormal()
        manual.raise_()
        manual.activateWindow()
