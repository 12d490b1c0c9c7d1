"""A copy of unsaved work, for the start after a crash."""

import uuid
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer, Signal

from netdesigner.formats.native import Warn, load_dossier, save_dossier
from netdesigner.gui.document.document import Document
from netdesigner.gui.worker import Job, Jobs
from netdesigner.model.dossier import Dossier

DELAY_MS = 3000
_ORIGIN = "recovered_from"


def _lock_for(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # Only the death of its process frees a lock, never its age.
    return lock


class Orphan:
    """The copy of a window that is no longer running. It is locked while it is offered."""

    def __init__(self, copy: Path, lock: QLockFile) -> None:
        self.copy, self._lock = copy, lock
        self.time = datetime.fromtimestamp(copy.stat().st_mtime)

    def read(self, warn: Warn) -> tuple[Dossier, Path | None]:
        """The work, and the file that it was meant for."""
        dossier = load_dossier(self.copy, warn)
        extra = dict(dossier.network.extra)
        origin = extra.pop(_ORIGIN, None)
        dossier = replace(dossier, network=replace(dossier.network, extra=extra))
        return dossier, Path(origin) if isinstance(origin, str) else None

    def discard(self) -> None:
        with suppress(OSError):
            self.copy.unlink()
        self.release()

    def set_aside(self) -> Path:
        """Keep a copy that cannot be read, under a name that is not offered again."""
        aside = self.copy.with_suffix(".damaged")
        with suppress(OSError):
            self.copy.replace(aside)
        self.release()
        return aside

    def release(self) -> None:
        self._lock.unlock()


class Recovery(QObject):
    """Writes the copy within a few seconds of a change, and removes it once the work is saved."""

    failed = Signal(str)

    def __init__(self, document: Document, jobs: Jobs, folder: Path) -> None:
        super().__init__(document)
        self._document, self._jobs, self._folder = document, jobs, folder
        self.copy = folder / f"{uuid.uuid4().hex}.netdesign"
        self._lock = _lock_for(self.copy)
        self._job: Job | None = None
        self._warned = False
        self._timer = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._timer.timeout.connect(self._write)
        document.changed.connect(self._schedule)
        document.state_changed.connect(self._schedule)

    def orphan(self) -> Orphan | None:
        """The latest copy that no running window owns."""
        found = []
        with suppress(OSError):
            for copy in self._folder.glob("[!.]*.netdesign"):
                if copy != self.copy and (lock := _lock_for(copy)).tryLock(0):
                    found.append(Orphan(copy, lock))
        found.sort(key=lambda orphan: orphan.time)
        for orphan in found[:-1]:
            orphan.release()
        return found[-1] if found else None

    def adopt(self, orphan: Orphan) -> None:
        """Make the orphan this window's copy, so that the work is never without one."""
        with suppress(OSError):
            self._lock.tryLock(0)
            orphan.copy.replace(self.copy)
        orphan.release()

    def close(self) -> None:
        """Call it after the jobs have ended."""
        self._timer.stop()
        self._remove()
        self._lock.unlock()

    def _schedule(self) -> None:
        if not self._document.modified:
            self._remove()
        if not self._timer.isActive():
            self._timer.start()

    def _remove(self) -> None:
        with suppress(OSError):
            self.copy.unlink()

    def _write(self) -> None:
        if self._job in self._jobs.running:
            self._timer.start()
        elif self._document.modified:
            dossier, path = self._document.dossier, self._document.path
            self._job = self._jobs.start(
                lambda *_: self._save(dossier, path), on_done=self._written, on_error=self._warn
            )

    def _save(self, dossier: Dossier, path: Path | None) -> None:
        self._folder.mkdir(parents=True, exist_ok=True)
        if not self._lock.isLocked():
            self._lock.tryLock(0)
        extra = {**dossier.network.extra, _ORIGIN: path and str(path)}
        save_dossier(replace(dossier, network=replace(dossier.network, extra=extra)), self.copy)

    def _written(self, _: None) -> None:
        self._warned = False
        if not self._document.modified:
            self._remove()

    def _warn(self, error: Exception) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(f"No recovery copy could be kept, so save often: {error}")
