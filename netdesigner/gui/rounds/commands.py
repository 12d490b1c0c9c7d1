"""Joins the replay to the window: its actions, its tab and panels, and the canvas."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMainWindow, QWidget

from netdesigner.formats.exhibits import write_exhibits
from netdesigner.gui.actions import Action, ActionTable
from netdesigner.gui.canvas.banner import Message
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.exchange.choosing import CSV_COMMAS, CSV_POINTS, FileType, choose_target
from netdesigner.gui.exchange.tasks import run_with_progress
from netdesigner.gui.guide import Guide, ShownRound
from netdesigner.gui.host import Host
from netdesigner.gui.panels.solver import SolverPanel
from netdesigner.gui.panels.tabs import Tabs
from netdesigner.gui.rounds.method_panel import MethodPanel
from netdesigner.gui.rounds.presenting import Presenter
from netdesigner.gui.rounds.replay import Replay
from netdesigner.gui.rounds.tab import RoundsTab
from netdesigner.gui.solving import Solving
from netdesigner.model.result import Bounds
from netdesigner.solver.replay.recorder import is_recorded
from netdesigner.teaching.lesson import MOST_ANIMATED
from netdesigner.teaching.narration import sentence

_GIF = FileType("Animated GIF", ".gif")
_TAB_HEIGHT = 200


class Window(Host, Protocol):
    """The rounds reach further into the window than a package that only adds a tab."""

    canvas: Canvas
    guide: Guide
    solver: SolverPanel
    solving: Solving
    table: ActionTable
    tabs: Tabs

    def show_beside_inspector(self, panel: QWidget, title: str, *, shown: bool) -> None: ...


class RoundCommands(QObject):
    """The replay is open while the Rounds tab is in front, and while presenting."""

    def __init__(self, window: Window, frame: QMainWindow) -> None:
        super().__init__(frame)
        self._window, self._solving = window, window.solving
        self.replay = replay = Replay(window.document, window.solving)
        convergence = window.solver.convergence
        self.presenter = Presenter(frame, window.canvas, replay, convergence)
        window.add_actions(self._actions())
        self.tab, self.method = RoundsTab(replay, window.table), MethodPanel(replay)
        window.add_tab(self.tab, "Rounds")
        window.on_theme_change(self.tab.slider.restyle)
        window.on_theme_change(self.presenter.refresh)
        window.tabs.currentChanged.connect(self._open_or_close)
        self.presenter.toggled.connect(self._open_or_close)
        replay.changed.connect(self._show_round)
        window.document.selection_changed.connect(self._show_tangents)
        window.solving.watched.connect(self._watch)
        convergence.picked.connect(self._picked)

    def _actions(self) -> list[Action]:
        replay, presenter = self.replay, self.presenter

        def can_turn() -> bool:
            """Otherwise the arrow keys move the selected nodes, or the view."""
            return presenter.presenting or replay.round is not None

        # fmt: off
        return [
            Action("previous_round", "Pre&vious Round", partial(self.turn, -1), "Solve", 7,
                   ("Left", "PgUp"), "chevron-left", "Show the round before", can_turn),
            Action("next_round", "&Next Round", partial(self.turn, 1), "Solve", 7,
                   ("Right", "PgDown"), "chevron-right", "Show the round after", can_turn),
            Action("present", "P&resent", presenter.toggle, "View", 31, "F11", "presentation",
                   "Fill the screen with the canvas, the plot and the round's sentence"),
            Action("stop_presenting", "Stop Presenting", presenter.leave, shortcut="Esc",
                   enabled=lambda: presenter.presenting),
            Action("export_animation", "&Rounds as an Animation…", self.export_animation,
                   "File/Export", 38, enabled=lambda: replay.lesson),
            Action("export_rounds", "Ro&unds as CSV…", self.export_table, "File/Export", 38,
                   enabled=lambda: replay.lesson),
        ]
        # fmt: on

    def turn(self, by: int) -> None:
        """Past the last round of a paused solve, or with no rounds at all, this runs one."""
        replay = self.replay
        if by > 0 and replay.at >= replay.count - 1:
            if self._solving.paused or not (replay.count or self._solving.running):
                self._window.table["step"].trigger()
        else:
            replay.go_to(replay.at + by)

    def export_animation(self) -> None:
        if (lesson := self.replay.lesson) and (chosen := self._choose([_GIF])):
            count = len(lesson.rounds)
            some = f" It shows {MOST_ANIMATED} of the {count} rounds." * (count > MOST_ANIMATED)
            work = partial(lesson.save_animation, self._window.picture(), chosen[0])
            self._write(chosen[0], work, some)

    def export_table(self) -> None:
        if (lesson := self.replay.lesson) and (chosen := self._choose([CSV_POINTS, CSV_COMMAS])):
            path, commas = chosen[0], chosen[1].decimal_comma
            self._write(
                path, lambda: write_exhibits([lesson.exhibit()], path, decimal_comma=commas)
            )

    def _choose(self, file_types: list[FileType]) -> tuple[Path, FileType] | None:
        window = self._window
        stem = f"{Path(window.document.title).stem} - rounds"
        return choose_target(
            window.window(), window.settings, "Export the rounds", stem, file_types
        )

    def _write(self, path: Path, work: Callable[[], None], note: str = "") -> None:
        window = self._window
        run_with_progress(
            window, "Exporting", work, lambda _: window.notify(f"Wrote {path.name}.{note}")
        )

    def _watch(self) -> None:
        if is_recorded(self._window.document.network):
            self._open()

    def _picked(self, point: Bounds) -> None:
        if self.replay.lesson is not None:
            self.replay.go_to_bounds(point)
            self._open(by_round=False)  # The axis must not change under the pointer.

    def _open(self, by_round: bool = True) -> None:
        if not self.replay.is_open:
            self._window.show_tab(self.tab, _TAB_HEIGHT)
            if by_round:
                self._window.solver.convergence.axis.setCurrentIndex(1)

    def _open_or_close(self) -> None:
        window, presenting = self._window, self.presenter.presenting
        in_front = window.tabs.currentWidget() is self.tab
        window.guide.quiet = presenting
        self.replay.set_open(in_front or presenting)
        if not presenting:
            window.show_beside_inspector(self.method, "Method", shown=in_front)
        self._show_round()

    def _show_round(self) -> None:
        replay, window, shown = self.replay, self._window, None
        if replay.lesson is not None and (one := replay.round) is not None:
            message = Message(f"Round {one.number}. {sentence(one, replay.lesson.solved)}")
            marks = replay.lesson.marks(replay.at, replay.stage)
            shown = ShownRound(replay.lesson.best(replay.at), marks, message)
        window.guide.show_round(shown)
        window.solver.convergence.mark(replay.round.bounds if replay.round else None)
        window.table.refresh("previous_round", "next_round", "export_animation", "export_rounds")
        self._show_tangents()

    def _show_tangents(self) -> None:
        card = self._window.solver.tangents
        if tangents := self.replay.tangents():
            card.present(tangents.chart, tangents.chart.title, " ".join(tangents.lines))
        elif card.chart is not None:
            card.present(None)
