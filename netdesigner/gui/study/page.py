"""What every page has: a row of controls, a body, a line of findings, and Export."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from netdesigner.drawing.charts.renderer import chart_figure
from netdesigner.drawing.figures import Figure
from netdesigner.drawing.picture import Overlay
from netdesigner.gui.dialogs import messages
from netdesigner.gui.exchange.choosing import PICTURES, FileType
from netdesigner.gui.host import Host
from netdesigner.gui.study import exporting
from netdesigner.gui.study.store import Store
from netdesigner.gui.study.widgets import Note, button
from netdesigner.gui.text import plain_label, sentence
from netdesigner.model.base.errors import InputError
from netdesigner.model.design import Design
from netdesigner.studies import wording
from netdesigner.studies.exhibits import study_exhibit
from netdesigner.views.chart_data import Exhibit


class Page(QWidget):
    """`key` is the study's key in the file, and `verb` the text of the button that runs it."""

    key = verb = tip = ""

    def __init__(self, host: Host, store: Store) -> None:
        super().__init__()
        self.host, self.store, self.document = host, store, host.document
        self.note = Note()
        self.go = button(self.verb, self.tip, self._go_or_stop)
        self.go.setProperty("role", "primary")
        self.go.setStyleSheet("QPushButton:hover:enabled { background: palette(highlight) }")
        self.go.setMinimumWidth(self.fontMetrics().horizontalAdvance(self.verb) * 9 // 8 + 34)
        self.export = QPushButton("Export")
        self.export.setMenu(menu := QMenu(self.export))
        self.export.setStyleSheet(
            "QPushButton { padding-right: 20px } QPushButton::menu-indicator "
            "{ subcontrol-position: right center; right: 6px }"
        )
        self.entries = {
            file_type: menu.addAction(text, partial(self._export, file_type))
            for file_type, text in exporting.CHOICES.items()
        }
        menu.aboutToShow.connect(self._offer_pictures)
        self.clear = button("Clear", "Remove this study from the file", self.forget)
        self.controls, self.body = QHBoxLayout(), QHBoxLayout()
        self.body.setSpacing(8)
        column = QVBoxLayout(self)
        column.setContentsMargins(10, 6, 8, 4)
        column.setSpacing(5)
        column.addLayout(self.controls)
        column.addLayout(self.body, 1)
        column.addWidget(self.note)
        self._error = ""
        self._overlaid: Design | None = None
        store.changed.connect(self.refresh)
        host.on_theme_change(self.restyle)
        self.document.loaded.connect(self._loaded)

    @property
    def study(self) -> Any:
        return self.store.study(self.key)

    @property
    def running(self) -> bool:
        return self.store.running == self.key

    @property
    def on_canvas(self) -> bool:
        return self._overlaid is not None and self.host.picture().design is self._overlaid

    def launch(self) -> None:
        """Start the study, or raise InputError."""
        raise NotImplementedError

    def present(self) -> None:
        """Show the study as it is now."""
        raise NotImplementedError

    def at_stake(self) -> str | None:
        """Names the saved study, unless running again would only bring it up to date."""
        return None if self.store.stale(self.key) else "the one that is saved"

    def reset(self) -> None:
        """Go back to the settings that suit a network that has just been opened."""

    def enter(self) -> None:
        """The user has turned to this page."""

    def restyle(self) -> None:
        self.refresh()

    def exhibit(self) -> Exhibit | None:
        if self.study is None:
            return None
        return study_exhibit(self.study, self.document.network.units, self.store.stale(self.key))

    def picture(self, exhibit: Exhibit) -> Callable[[], Figure] | None:
        """A way to make the study's picture on another thread, if it has one."""
        return partial(chart_figure, exhibit.chart, notes=exhibit.notes) if exhibit.chart else None

    def arrange(self, *before: QWidget | str, after: tuple[QWidget | str, ...] = ()) -> None:
        """Fill the row of controls. Text is the label of the widget that follows it."""
        for item in (*before, self.go, None, *after, self.export, self.clear):
            if item is None:
                self.controls.addStretch()
            else:
                self.controls.addWidget(
                    plain_label(item, "muted") if isinstance(item, str) else item
                )
        widgets = [item for item in (*before, self.go, *after) if isinstance(item, QWidget)]
        for first, second in zip(widgets, [*widgets[1:], self.export], strict=True):
            self.setTabOrder(first, second)
        self.setTabOrder(self.export, self.clear)

    def run(self) -> None:
        if self.store.running is not None:
            return
        self._error = ""
        try:
            if not self.document.network.sources:
                raise InputError("there is no source; right-click a node and choose Source")
            self.launch()
        except InputError as error:
            self.fail(error)

    def start(self, label: str, work: Callable[..., Any]) -> None:
        """`work` takes `progress` and `stop`. A saved study is not replaced without asking."""
        if self.key in self.document.studies and (old := self.at_stake()):
            question = f"This file keeps one study of each kind. Replace {old}?"
            if not messages.confirm(self, question, "Replace"):
                return
        self.put_away()
        self.store.start(
            self.key, label, lambda report, stop: work(progress=report, stop=stop), None, self.fail
        )

    def fail(self, error: Exception) -> None:
        if isinstance(error, InputError):
            self._error = sentence(str(error))
            self.refresh()
        else:
            self.host.show_error(error)

    def forget(self) -> None:
        self.put_away()
        self.store.forget(self.key)

    def refresh(self) -> None:
        if not self.isVisible():
            return
        self.go.setText("Stop" if self.running else self.verb)
        self.go.setEnabled(self.running or self.store.running is None)
        self.export.setEnabled(self.study is not None)
        self.clear.setEnabled(self.study is not None and not self.running)
        self.present()

    def say(self, words: str, tone: str = "text") -> None:
        """A refusal comes first, then that the study is stale."""
        if self._error:
            self.note.say(self._error, "error")
        elif self.store.running not in (None, self.key):
            self.note.say("Another study is running. Wait for it, or press Stop.", "muted")
        elif self.store.stale(self.key):
            self.note.say(f"{wording.STALE} Press {self.verb} to renew it.", "warning")
        else:
            self.note.say(words, tone)

    def drop_error(self) -> None:
        if self._error:
            self._error = ""
            self.refresh()

    def overlay(self, overlay: Overlay) -> None:
        self._overlaid = overlay.design
        self.host.show_overlay(overlay)

    def put_away(self) -> None:
        if self.on_canvas:
            self.host.show_overlay(None)
        self._overlaid = None

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():  # as when the window is minimised
            self.put_away()

    def _loaded(self) -> None:
        self._error = ""
        self.reset()
        self.refresh()

    def _go_or_stop(self) -> None:
        self.store.stop() if self.running else self.run()

    def _offer_pictures(self) -> None:
        exhibit = self.exhibit()
        drawable = exhibit is not None and self.picture(exhibit) is not None
        for file_type, action in self.entries.items():
            action.setEnabled(drawable or file_type not in PICTURES)

    def _export(self, file_type: FileType) -> None:
        if (exhibit := self.exhibit()) is not None:
            exporting.choose_and_export(self.host, file_type, exhibit, self.picture(exhibit))
