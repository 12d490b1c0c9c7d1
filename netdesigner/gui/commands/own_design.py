"""The commands for the design that the user already has, and for keeping a design as built."""

import threading
from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QWidget

from netdesigner.editing.as_built import (
    carried_types,
    existing_design,
    in_service,
    keep_as_built,
    replacements_note,
)
from netdesigner.gui.actions import Action
from netdesigner.gui.document import Document
from netdesigner.gui.solving import Solving
from netdesigner.gui.worker import Job, Jobs, Report
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import counted
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.solver.evaluation import Given, evaluate_links

_MENU = "Solve/My Design"
_FILES = "Results and tables (*.json *.netdesign *.csv *.txt *.xlsx *.xls *.ods)"


class OwnDesignCommands:
    def __init__(self, window: QWidget, document: Document, solving: Solving, jobs: Jobs) -> None:
        self._window, self._document, self._solving, self._jobs = window, document, solving, jobs
        self._job: Job | None = None
        document.loaded.connect(self._abandon)

    def actions(self) -> list[Action]:
        document = self._document
        # fmt: off
        return [
            Action("check_selected", "Check the &Selected Links", self.check_selected, _MENU, 15,
                   "F9", tip="Price and check them as your own design; the rest is completed",
                   enabled=lambda: document.selection.links),
            Action("check_existing", "Check What Is &Built", self.check_existing, _MENU, 15,
                   tip="Price and check the existing links as they are",
                   enabled=lambda: any(k.status == "existing" for k in document.network.links)),
            Action("check_file", "Check a Design from a &File…", self.check_file, _MENU, 15,
                   tip="Take your design from a result, or from a table of links and types",
                   enabled=lambda: document.network.links),
            Action("show_own", "Show &My Design", self.show_own, _MENU, 16,
                   enabled=lambda: self._own is not None),
            Action("show_solved", "Show the S&olver's Design", self.show_solved, _MENU, 16,
                   enabled=lambda: document.beside is not None and document.beside.given is None),
            Action("keep_as_built", "K&eep as Built", self.keep_as_built, "Network", 15,
                   tip="Make this design existing, with its sizes",
                   enabled=lambda: document.design is not None and not self._solving.running),
        ]
        # fmt: on

    @property
    def _own(self) -> Result | None:
        pair = self._document.result, self._document.beside
        return next((result for result in pair if result and result.given is not None), None)

    def check_selected(self) -> None:
        self._check_links(existing_design(self._document.network, self._document.selection.links))

    def check_existing(self) -> None:
        document, network = self._document, self._document.network
        results = document.result, document.beside
        names = in_service(network, (each.design for each in results if each and each.design))
        if len(names) < sum(link.status == "existing" for link in network.links):
            document.remarked.emit("Loops of existing links are opened as in the last design.")
        self._check_links(existing_design(network, names))

    def check_file(self) -> None:
        from netdesigner.formats.given_design import read_design

        folder = str(self._document.path.parent) if self._document.path else ""
        if name := QFileDialog.getOpenFileName(self._window, "Check a Design", folder, _FILES)[0]:
            self._start(
                lambda network, say, stop: evaluate_links(
                    network, *read_design(Path(name), network, say), stop=stop
                )
            )

    def show_own(self) -> None:
        """Show it, and if the network has changed since, check it again."""
        own, network = self._own, self._document.network
        if own is None or own.given is None:
            return
        if own.belongs_to(network):
            self._document.set_result(own)
            return
        given = carried_types(own.given, own.network, network)
        if gone := len(own.given) - len(given):
            self._document.remarked.emit(f"The network has lost {counted(gone, 'link')} of it.")
        self._check_links(given)

    def show_solved(self, solve: Callable[[], object] | None = None) -> None:
        """Show the solver's design. With `solve`, call that if there is no current one."""
        document = self._document
        if solve is not None and document.solved is None:
            solve()
        elif document.beside is not None and document.beside.given is None:
            document.set_result(document.beside)

    def keep_as_built(self) -> None:
        document = self._document
        if (design := document.design) is None:
            return
        document.edit("Keep as built", keep_as_built(document.network, design))
        paid = " The sites that it opens now cost nothing more." * bool(design.cost.opening)
        document.remarked.emit(
            f"The design's {counted(len(design.links), 'link')} now lie in the ground. A solve "
            f"keeps each for nothing, or replaces it at its price.{paid}"
        )

    def _check_links(self, given: Given) -> None:
        self._start(lambda network, _, stop: evaluate_links(network, given, stop=stop))

    def _start(
        self, check: Callable[[Network, Callable[[str], None], threading.Event], Result]
    ) -> None:
        document, network, said = self._document, self._document.network, list[str]()

        def work(_: Report, stop: threading.Event) -> Result:
            return check(network, said.append, stop)

        def done(result: Result) -> None:
            self._job = None
            document.select()
            document.set_result(result)
            if words := " ".join([*said, replacements_note(network, result)]).strip():
                document.remarked.emit(words)

        def failed(error: Exception) -> None:
            self._job = None
            if isinstance(error, InputError):
                document.refused.emit(f"Your design cannot be checked: {error}")
            else:
                self._jobs.failed.emit(error)

        self._abandon()
        self._solving.abandon()
        self._job = self._jobs.start(work, label="Checking", on_done=done, on_error=failed)

    def _abandon(self) -> None:
        if self._job is not None:
            self._job.abandon()
            self._job = None
