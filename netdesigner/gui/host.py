"""What the window offers to the packages that plug into it."""

from collections.abc import Callable, Collection, Iterable
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QWidget

from netdesigner.drawing.picture import Overlay, Picture
from netdesigner.gui.actions import Action
from netdesigner.gui.document import Document
from netdesigner.gui.worker import Jobs
from netdesigner.model.network import Network
from netdesigner.solver.options import Options


class Host(Protocol):
    document: Document
    jobs: Jobs
    settings: QSettings

    def window(self) -> QWidget:
        """The parent for dialogs."""

    def add_actions(self, records: Iterable[Action]) -> None:
        """Sections 30 to 39 of File, and 30 upward of Edit and Solve, are free."""

    def refresh_actions(self) -> None:
        """Ask every `enabled` again. Changes to the document and the jobs do so already."""

    def add_tab(self, widget: QWidget, title: str) -> None:
        """Add a tab under the canvas."""

    def show_tab(self, widget: QWidget, height: int = 0) -> None:
        """Raise a tab, and make the tabs at least that high."""

    def options(self) -> Options:
        """The settings in the Solver panel."""

    def picture(self) -> Picture:
        """What the canvas shows, for `paint_picture`."""

    def convergence_by_time(self) -> bool:
        """Whether the convergence plot is against time, and not iteration."""

    def show_overlay(self, overlay: Overlay | None) -> None:
        """Show another design in place of the result, until the next edit or solve."""

    def fit_view(self) -> None:
        """Bring the whole network into view."""

    def on_theme_change(self, callback: Callable[[], object]) -> None:
        """Call back after `theme.current()` has changed."""

    def accept_files(
        self, suffixes: Collection[str], handler: Callable[[list[Path]], object]
    ) -> None:
        """Send dropped or opened files with these suffixes, such as ".csv", to the handler."""

    def set_up(self, network_for: Callable[[str], Network] | None = None) -> None:
        """Ask what the open network carries. `network_for(kind)` may read it anew for that kind."""

    def confirm_discard(self) -> bool:
        """Offer to save unsaved work. False if the user wants to stay with it."""

    def notify(self, message: str) -> None:
        """Say something over the canvas for a few seconds, and in the log."""

    def log(self, message: str) -> None:
        """Add a line to the Log tab."""

    def show_error(self, error: Exception) -> None:
        """A dialog with an InputError's text, or with the details of any other exception."""
