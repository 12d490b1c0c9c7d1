"""Work on other threads, reporting to the GUI thread."""

import gc
import sys
import threading
from collections import deque
from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QObject, QThread, QTimer, Signal

Report = Callable[[Any], None]
Work = Callable[[Report, threading.Event], Any]

# A new job is looked at often, so that its first design shows at once, and then less and less.
_FIRST_DELIVERY_MS, _DELIVERY_MS = 8, 50
# Each Qt or numpy call that lets go of the GIL waits this long to get it back from a busy
# thread. At Python's usual 5 ms, one repaint could take a second.
_SWITCH_SECONDS = 1e-4
# Garbage is looked for this often. A lull is so many looks, and the longest wait for one so many.
_COLLECT_MS, _LULL_TICKS, _MOST_TICKS = 150, 12, 400


class Job(QThread):
    """One piece of work. Make it with `Jobs.start`."""

    def __init__(
        self,
        work: Work,
        label: str,
        on_progress: Callable[[list[Any]], object] | None,
        on_done: Callable[[Any], object] | None,
        on_error: Callable[[Exception], object] | None,
    ) -> None:
        super().__init__()
        # The default of 512 kB on macOS is too little for the solver and for LAPACK.
        self.setStackSize(16 << 20)
        self.label = label
        self.on_progress, self.on_done, self.on_error = on_progress, on_done, on_error
        self.stop = threading.Event()
        self.reports: deque[Any] = deque()
        self.value: Any = None
        self.error: Exception | None = None
        self._work = work

    def run(self) -> None:
        try:
            self.value = self._work(self.reports.append, self.stop)
        except Exception as error:
            self.error = error

    def cancel(self) -> None:
        """Ask the work to stop. What it then returns is still delivered."""
        self.stop.set()

    def abandon(self) -> None:
        """Ask the work to stop, and deliver nothing more from it."""
        self.on_progress = self.on_done = None
        self.on_error = lambda error: None
        self.label = ""
        self.stop.set()


class Jobs(QObject):
    """Runs jobs, and ends them all when the window closes."""

    changed = Signal()
    failed = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.running: list[Job] = []
        self._closed = False
        self._courier = QTimer(self, interval=_DELIVERY_MS)
        self._courier.timeout.connect(self._deliver)
        # A collection that fires on another thread could destroy widgets there.
        self._restore = (gc.isenabled(), sys.getswitchinterval())
        gc.disable()
        sys.setswitchinterval(_SWITCH_SECONDS)
        self._collector = QTimer(self, interval=_COLLECT_MS)
        self._lull = 0
        self._collector.timeout.connect(self._collect)
        self._collector.start()

    def start(
        self,
        work: Work,
        *,
        label: str = "",
        on_progress: Callable[[list[Any]], object] | None = None,
        on_done: Callable[[Any], object] | None = None,
        on_error: Callable[[Exception], object] | None = None,
    ) -> Job:
        """Run `work(report, stop)` on a new thread. The callbacks run on the GUI thread.

        `on_progress` gets everything passed to `report` since its last call, as a list. Without
        `on_error`, an exception is shown in a dialog. A job with a `label` appears in the status
        bar, and the Stop action cancels it.
        """
        job = Job(work, label, on_progress, on_done, on_error)
        if not self._closed:
            self.running.append(job)
            job.finished.connect(self._deliver)
            job.start()
            self._courier.start(_FIRST_DELIVERY_MS)
            self.changed.emit()
        return job

    @property
    def labels(self) -> list[str]:
        return [job.label for job in self.running if job.label]

    def cancel_labelled(self) -> None:
        for job in self.running:
            if job.label:
                job.cancel()

    def close(self) -> None:
        if self._closed:
            return
        self._closed = True
        jobs, self.running = self.running, []
        for job in jobs:
            job.abandon()
        for job in jobs:
            job.wait()
        self._courier.stop()
        self._collector.stop()
        sys.setswitchinterval(self._restore[1])
        if self._restore[0]:
            gc.enable()

    def _deliver(self) -> None:
        self._courier.setInterval(min(self._courier.interval() + 1, _DELIVERY_MS))
        for job in list(self.running):
            ended = job.isFinished()
            reports = [job.reports.popleft() for _ in range(len(job.reports))]
            if reports and job.on_progress:
                job.on_progress(reports)
            # A callback that opens a dialog lets this method run again meanwhile.
            if ended and job in self.running:
                job.wait()
                self.running.remove(job)
                self.changed.emit()
                if job.error is not None:
                    (job.on_error or self.failed.emit)(job.error)
                elif job.on_done:
                    job.on_done(job.value)
        if not self.running:
            self._courier.stop()

    def _collect(self) -> None:
        """Young objects are quick to collect. The old ones wait for a lull, but not for ever."""
        counts, limits = gc.get_count(), gc.get_threshold()
        busy = counts[0] > limits[0]
        self._lull = 0 if busy or self.labels else self._lull + 1
        if counts[1] > (limits[1] if self._lull > _LULL_TICKS else _MOST_TICKS):
            gc.collect(2 if counts[2] > limits[2] and not self.labels else 1)
        elif busy:
            gc.collect(0)
