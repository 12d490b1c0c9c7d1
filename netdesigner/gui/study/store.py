"""The document's studies as objects, and the study that is running."""

import threading
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, Signal

from netdesigner.editing.renaming import renaming_between
from netdesigner.gui.host import Host
from netdesigner.gui.worker import Job, Report, Work
from netdesigner.model.result import Result
from netdesigner.solver.options import Options
from netdesigner.studies.designs import PastSolve
from netdesigner.studies.renaming import renamed_studies
from netdesigner.studies.saved import Raw, Saved, Study, read_studies, with_solves, with_study


class Store(QObject):
    """Reading prices every saved design, so it is done on a thread, and only while `watched`.

    `saved` was read against `network`, and `settled` says that both are still the document's.
    """

    changed = Signal()

    def __init__(self, host: Host, parent: QObject) -> None:
        super().__init__(parent)
        self._host, self._document = host, host.document
        self.saved, self.network = Saved(), self._document.network
        self.running: str | None = None
        self._raw: Any = None
        self._watched = self._reading = False
        self._job: Job | None = None
        self._live: dict[str, Study] = {}
        self._live_network = self.network
        self._live_stale = self._live_renamed = False
        self._document.loaded.connect(self._loaded)
        self._document.changed.connect(self._edited)
        self._document.studies_changed.connect(self._read)
        self._document.solve_finished.connect(self._keep_solve)

    @property
    def settled(self) -> bool:
        return self._raw is self._document.studies and self.network is self._document.network

    def watch(self, watched: bool) -> None:
        self._watched = watched
        self._read()

    def study(self, key: str) -> Any:
        return self._live.get(key) or self.saved.studies.get(key)

    def stale(self, key: str) -> bool:
        return self._live_stale if key in self._live else key in self.saved.stale

    def drawable(self, key: str) -> bool:
        """Whether the study's designs are certain to fit the network on the canvas."""
        read = self.network is self._document.network
        known = not self._live_renamed if key in self._live else read
        return known and self.study(key) is not None and not self.stale(key)

    def start(
        self,
        key: str,
        label: str,
        work: Work,
        on_done: Callable[[Any], object] | None = None,
        on_error: Callable[[Exception], object] | None = None,
    ) -> None:
        """`work` reports the study so far. Without `on_done`, what it returns is saved."""

        def advance(studies: list[Study]) -> None:
            self._live[key] = studies[-1]
            self.changed.emit()

        def done(value: Any) -> None:
            self._job = self.running = None
            if on_done is None:
                self._live[key] = value
                self._document.set_studies({**self._document.studies, **self._renamed(value)})
            else:
                on_done(value)
            self.changed.emit()

        def failed(error: Exception) -> None:
            self._job = self.running = None
            self._live.pop(key, None)
            (on_error or self._host.show_error)(error)
            self.changed.emit()

        self.running, self._live_network, self._live_stale = key, self._document.network, False
        self._live, self._live_renamed = {}, False
        self._job = self._host.jobs.start(
            work, label=label, on_progress=advance, on_done=done, on_error=failed
        )
        self.changed.emit()

    def stop(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def forget(self, *keys: str) -> None:
        self._live = {key: study for key, study in self._live.items() if key not in keys}
        studies = self._document.studies
        self._document.set_studies({k: v for k, v in studies.items() if k not in keys})

    def _renamed(self, study: Study) -> Raw:
        """The study as it is saved, with any names that have changed while it ran."""
        return renamed_studies(with_study({}, study), self._live_network, self._document.network)

    def _keep_solve(self, result: Result, options: Options) -> None:
        solved = result.network or self._document.network
        solves = [PastSolve.of(result, options, solved.costs, solved.engineering)]
        self._document.set_studies(with_solves(self._document.studies, solves))

    def _loaded(self) -> None:
        if self._job is not None:
            self._job.abandon()
        self._job = self.running = None
        self._live, self.saved = {}, Saved()
        self.changed.emit()

    def _edited(self) -> None:
        if self._live or self.running:
            renaming = renaming_between(self._live_network, self._document.network)
            self._live_stale, self._live_renamed = renaming is None, any(renaming or ())
            self.changed.emit()
        self._read()

    def _read(self) -> None:
        if self.settled or self._reading or not self._watched:
            return
        raw, network = self._document.studies, self._document.network

        def work(report: Report, stop: threading.Event) -> Saved:
            return read_studies(raw, network)

        def done(saved: Saved) -> None:
            self._reading = False
            if raw is self._document.studies:
                self.saved, self._raw, self.network = saved, raw, network
                self._live = {k: study for k, study in self._live.items() if k == self.running}
                self.changed.emit()
            self._read()

        def failed(error: Exception) -> None:
            done(Saved(problems=(f"The saved studies cannot be shown: {error}",)))

        if raw:
            self._reading = True
            self._host.jobs.start(work, on_done=done, on_error=failed)
        else:
            done(Saved())
