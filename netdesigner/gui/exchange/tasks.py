"""Imports and exports as background jobs, with progress and a way to cancel."""

import threading
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtWidgets import QProgressBar, QProgressDialog

from netdesigner.formats.progress import Cancelled, watching
from netdesigner.gui.host import Host
from netdesigner.gui.text import plain_label
from netdesigner.gui.worker import Job, Report, Work

T = TypeVar("T")

_SHOWN_AFTER_MS = 500


def watched(work: Callable[[], T]) -> Work:
    """Work for `Jobs.start` that reports (activity, share), and raises Cancelled when stopped."""

    def run(report: Report, stop: threading.Event) -> T:
        def watcher(activity: str, share: float | None) -> None:
            if stop.is_set():
                raise Cancelled
            report((activity, share))

        with watching(watcher):
            return work()

    return run


def show_share(bar: QProgressBar, share: float | None) -> None:
    bar.setRange(0, 0 if share is None else 1000)
    bar.setValue(round(1000 * (share or 0)))


def run_with_progress(
    host: Host, title: str, work: Callable[[], T], done: Callable[[T], object]
) -> Job:
    """Run the work. If it takes a while, a small window that blocks nothing shows its progress."""
    dialog = QProgressDialog(host.window())
    label, bar = plain_label(title), QProgressBar(textVisible=False)
    dialog.setWindowTitle(title)
    dialog.setLabel(label)
    dialog.setBar(bar)
    dialog.setMinimumWidth(380)
    dialog.setMinimumDuration(_SHOWN_AFTER_MS)
    dialog.setValue(0)

    def progress(reports: list[Any]) -> None:
        activity, share = reports[-1]
        label.setText(f"{activity}…")
        show_share(bar, share)

    def close() -> None:
        dialog.reset()
        dialog.deleteLater()

    def finished(value: T) -> None:
        close()
        done(value)

    def failed(error: Exception) -> None:
        close()
        if isinstance(error, Cancelled):
            host.notify("Cancelled; nothing was written.")
        else:
            host.show_error(error)

    job = host.jobs.start(
        watched(work), label=title, on_progress=progress, on_done=finished, on_error=failed
    )
    dialog.canceled.connect(job.stop.set)
    return job
