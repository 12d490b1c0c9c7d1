"""Decides which design the canvas shows, and what its banner says about the next step."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer

from netdesigner.drawing.picture import Overlay
from netdesigner.drawing.round_marks import RoundMarks
from netdesigner.gui.actions import ActionTable
from netdesigner.gui.canvas.banner import Buttons, Message
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.document import Selection
from netdesigner.gui.panels.problems import ProblemList
from netdesigner.gui.solving import Solving
from netdesigner.gui.text import sentence
from netdesigner.model.base.errors import Fault
from netdesigner.model.design import Design


class ShownRound(NamedTuple):
    best: Design | None
    marks: RoundMarks
    message: Message


class Guide(QObject):
    """A flash comes before an answer, an answer before a round, and a round before advice."""

    def __init__(
        self,
        canvas: Canvas,
        solving: Solving,
        problems: ProblemList,
        table: ActionTable,
        log: Callable[[str], None],
    ) -> None:
        super().__init__(canvas)
        self.document, self._canvas, self._solving = canvas.document, canvas, solving
        self._problems, self._table, self._log = problems, table, log
        # What else the banner offers while an example is open.
        self.welcome: Buttons = ()
        # While presenting, the banner keeps to flashes and answers.
        self.quiet = False
        self._round: ShownRound | None = None
        self._overlay: Overlay | None = None
        self._answer: Message | None = None
        self._flash: Message | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._end_flash)
        self.document.changed.connect(self.dismiss)
        self.document.result_changed.connect(self.refresh)
        self.document.refused.connect(self._refused)
        solving.state_changed.connect(self._solving_changed)
        solving.design_changed.connect(self.refresh)
        problems.updated.connect(self._mark_problems)

    def flash(self, message: Message) -> None:
        """Show a message for as long as it takes to read."""
        self._flash = message
        self._log(message.text)
        self._timer.start(min(12_000, 2000 + 55 * len(message.text)))
        self.refresh()

    def show_answer(self, message: Message | None, overlay: Overlay | None) -> None:
        """Show these until the next edit or solve."""
        if message is not None:
            message = message._replace(buttons=(*message.buttons, ("Close", self.dismiss)))
        self._answer, self._overlay, self._flash = message, overlay, None
        self.refresh()

    def show_round(self, shown: ShownRound | None) -> None:
        self._round = shown
        self.refresh()

    def dismiss(self) -> None:
        self.show_answer(None, None)

    def refresh(self) -> None:
        (design, stale), baseline = self._solving.shown(), None
        marks = None
        if self._overlay is not None:
            design, baseline, stale = self._overlay.design, self._overlay.baseline, False
        elif self._round is not None:
            design, marks, stale = self._round.best, self._round.marks, False
        wanted: dict[str, object] = {"design": design, "baseline": baseline, "stale": stale}
        wanted |= {"check": self._solving.check_of(design), "marks": marks}
        self._canvas.set_solving(self._solving.running)
        if any(getattr(self._canvas.picture, name) is not value for name, value in wanted.items()):
            self._canvas.restyle(**wanted, faults=self._breaches(design, stale))
        usual = None if self.quiet else self._round.message if self._round else self._advice()
        self._canvas.banner.present(self._flash or self._answer or usual)

    def _breaches(self, design: Design | None, stale: bool) -> tuple[Fault, ...]:
        """Where the design that is shown fails. The rings round nodes come from the problems."""
        result = self.document.result
        if stale or result is None or result.design is not design or not result.fails:
            return ()
        return tuple(fault._replace(nodes=()) for fault in result.breaches)

    def _advice(self) -> Message | None:
        document, network, result = self.document, self.document.network, self.document.result
        solve = ("Solve", self._table["solve"].trigger)
        if not network.nodes:
            return Message(
                "Double-click to add a node. The first is the source; the rest have demand."
            )
        if not network.links:
            if len(network.nodes) < 3:
                return Message("Add more nodes. Double-click one to set its demand.")
            connect = ("Connect…", self._table["connect"].trigger)
            return Message(
                "Next, add candidate links: all at once, or with the Link tool.", (connect,)
            )
        if self._solving.running or self._overlay is not None:
            return None
        if not network.sources:
            return Message("The network needs a source. Right-click a node to make it one.")
        if result is None and document.is_example and not document.modified:
            words = "This is an example. Solve it, open another, or bring in a network of your own."
            return Message(words, (solve, *self.welcome))
        if result is not None and not document.stale and result.breaches:
            lead = [] if result.design or result.by_check else ["No design exists."]
            words = " ".join([*lead, *map(sentence, result.reasons[:2])])
            return Message(words, (("Details", self._table["show_problems"].trigger),), alert=True)
        if document.stale and result and result.given is not None and not self._solving.following:
            again = ("Check again", self._table["show_own"].trigger)
            return Message("The network has changed since your design was checked.", (again, solve))
        if document.stale and not self._solving.following:
            return Message("The network has changed, so this design is out of date.", (solve,))
        return None

    def _end_flash(self) -> None:
        self._flash = None
        self.refresh()

    def _refused(self, reason: str) -> None:
        self.flash(Message(sentence(reason), alert=True))

    def _solving_changed(self) -> None:
        self.dismiss() if self._solving.running else self.refresh()

    def _mark_problems(self) -> None:
        # Before the first link is drawn every node is cut off, which is no news to anyone.
        drawing = not self.document.network.links and self.document.result is None
        self._canvas.mark_faulty(Selection() if drawing else self._problems.items_at_fault)
