"""The Solve menu, and the questions of what a link costs or saves."""

from collections.abc import Iterator
from functools import partial

from netdesigner.drawing.picture import Overlay
from netdesigner.gui.actions import Action
from netdesigner.gui.canvas.banner import Message
from netdesigner.gui.guide import Guide
from netdesigner.gui.solving import PACES, Solving
from netdesigner.gui.text import amount, counted, percent, sentence
from netdesigner.gui.worker import Jobs
from netdesigner.model.base.wording import quoted
from netdesigner.model.result import NONE_FOUND, Result
from netdesigner.solver.options import method_name
from netdesigner.solver.replay.pacer import Pacer


class SolveCommands:
    def __init__(self, solving: Solving, jobs: Jobs, guide: Guide) -> None:
        self._solving, self._jobs, self._guide = solving, jobs, guide
        self._document = guide.document

    def actions(self) -> list[Action]:
        solving = self._solving

        def paces() -> Iterator[Action]:
            for pace, text in PACES.items():
                chosen = partial(lambda pace: solving.pace == pace, pace)
                key, choose = f"pace_{pace or 0}", partial(solving.set_pace, pace)
                yield Action(key, text, choose, "Solve/Pace", 5, checked=chosen, group="pace")

        # fmt: off
        return [
            Action("solve", "&Solve", self.solve, "Solve", 0, ("F5", "Ctrl+Return"), "play",
                   "Find the cheapest design",
                   lambda: not solving.running or solving.outdated or solving.paused),
            Action("solve_afresh", "Solve from S&cratch", partial(self.solve, afresh=True), "Solve",
                   0, "Ctrl+Shift+F5", "restart", "Solve again without the design and bound so far",
                   lambda: not solving.running or solving.outdated),
            Action("stop", "S&top", self._jobs.cancel_labelled, "Solve", 0, ("Shift+F5", "Ctrl+."),
                   "stop", "Stop, and keep the best design so far", lambda: self._jobs.labels),
            Action("pause", "&Pause", solving.toggle_pause, "Solve", 5, "F7", "pause",
                   "Hold the solve at the end of this round, or let it go on",
                   lambda: solving.running, lambda: solving.paused),
            Action("step", "Step One &Round", self.step, "Solve", 5, "F8", "step-forward",
                   "Run one round of the solve, and show what it did"),
            *paces(),
            Action("follow", "Solve as I &Edit", solving.toggle_following, "Solve", 10, "Ctrl+F5",
                   "autorenew", "Keep the design up to date with each edit",
                   checked=lambda: solving.following),
            Action("what_if_forbidden", "What If This Link Is &Impossible?",
                   partial(self.what_if, "forbidden"), "Solve", 20,
                   enabled=partial(self._can_ask, "forbidden")),
            Action("what_if_required", "What If This Link Must Be &Built?",
                   partial(self.what_if, "required"), "Solve", 20,
                   enabled=partial(self._can_ask, "required")),
        ]
        # fmt: on

    def solve(self, afresh: bool = False) -> None:
        """A paced solve, or another method after a pause, is to be watched from its start."""
        document, solving = self._document, self._solving
        afresh |= bool(solving.pace) or (solving.paused and not solving.outdated)
        known = None if afresh else document.solved
        proved = known is not None and known.gap is not None and known.gap <= solving.options.gap
        if solving.paused and solving.can_go_on:
            solving.toggle_pause()
        elif known and proved and method_name(known) == method_name(solving.options):
            if known is not document.result:
                document.set_result(known)
            again = (("Solve from scratch", partial(self.solve, afresh=True)),)
            self._guide.flash(Message("Already solved: the bounds have met.", again))
        elif self._has_source():
            solving.start(warm=not (afresh or proved), pacer=Pacer(solving.pace))

    def step(self) -> None:
        if self._has_source():
            self._solving.step()

    def _has_source(self) -> bool:
        if not self._document.network.sources:
            advice = "There is no source to solve from. Right-click a node and choose Source."
            self._guide.flash(Message(advice, alert=True))
        return bool(self._document.network.sources)

    def what_if(self, status: str) -> None:
        """Give the selected links that status, solve again, and say what it adds to the cost."""
        document, names = self._document, sorted(self._document.selection.links)

        def ask(before: Result) -> None:
            if document.stale or (before.stopped_by == "user" and before is not known):
                return
            step = "Forbid link" if status == "forbidden" else "Require link"
            document.set_values(step, "links", {name: {"status": status} for name in names})
            document.select()
            self._solving.start(warm=True, then=partial(self._answer, status, names, before))

        known = document.solved
        if known is None:
            self._solving.start(warm=True, then=ask)
        else:
            ask(known)

    def _can_ask(self, status: str) -> bool:
        network, names = self._document.network, self._document.selection.links
        return bool(network.sources) and any(network.link(n).status != status for n in names)

    def _answer(self, status: str, names: list[str], before: Result, after: Result) -> None:
        if self._document.stale:
            return
        what = f"link {quoted(names[0])}" if len(names) == 1 else counted(len(names), "link")
        lead = f"Without {what}" if status == "forbidden" else f"With {what} built"
        words = what_if_sentence(lead, before, after, self._document.network.units.cost)
        undo = (("Undo", self._document.history.undo),)
        overlay = Overlay(after.design, before.design, words) if after.design else None
        self._guide.show_answer(Message(words, undo, alert=after.design is None), overlay)


def what_if_sentence(lead: str, before: Result, after: Result, unit: str) -> str:
    if after.status == "infeasible":
        return f"{lead}, {NONE_FOUND if after.by_check else 'no design exists'}. " + " ".join(
            map(sentence, after.reasons[:2])
        )
    if after.cost is None:
        return f"{lead}, the solve stopped before it found a design."
    total = amount(after.cost.total, unit=unit)
    proved = before.status == after.status == "optimal"
    design = "the cheapest design" if after.status == "optimal" else "the best design found"
    if before.cost is None:
        return f"{lead}, {design} costs {total}."
    added = after.cost.total - before.cost.total
    change = "the same as before"
    if abs(added) > 1e-9 * before.cost.total:
        share = f" ({percent(abs(added) / before.cost.total)})" if before.cost.total else ""
        change = f"{amount(abs(added), 6, unit)}{share} {'more' if added > 0 else 'less'}"
    caveat = "" if proved else " The difference is not proved."
    return f"{lead}, {design} costs {total}, which is {change}.{caveat}"
