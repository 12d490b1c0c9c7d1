"""Work the window at random: edit, solve, stop, undo, save, open and close, also mid-solve.

    python -m tests.benchmarks.soak [--rounds 500] [--seed 0]

It fails on an exception, a Qt warning, a hang, a thread left over, or memory that keeps growing.
"""

import argparse
import faulthandler
import gc
import os
import random
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QCoreApplication, QEvent, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication, QMessageBox

from netdesigner.editing import generators
from netdesigner.gui.app import create_application
from netdesigner.gui.main_window import MainWindow
from netdesigner.model.base.bundled import examples
from netdesigner.model.pricing import price
from netdesigner.solver.options import METHODS, Options
from tests.gui.random_edits import random_edit
from tests.gui.user import User

TIME_LIMIT = 0.6
HANG_SECONDS = 180
ALLOWED_GROWTH_MB = 40
# The offscreen platform says this about windows and menus; it is not about the program.
_PLATFORM_NOTICE = "This plugin does not support"


def process_status(key):
    """A figure from /proc, or 0 on a system without it."""
    status = Path("/proc/self/status")
    lines = status.read_text().splitlines() if status.exists() else []
    return next((int(line.split()[1]) for line in lines if line.startswith(f"{key}:")), 0)


class Soak:
    def __init__(self, home, seed):
        self.home, self.random = home, random.Random(seed)
        self.file = home / "saved.netdesign"
        self.faults = []
        self.solves = 0
        self._open_window()

    def _open_window(self):
        self.window = window = MainWindow(self.home)
        window.showNormal()
        window.resize(1366, 740)
        window.finish_loading()
        window.jobs.failed.connect(lambda error: self.faults.append(f"a job failed: {error!r}"))
        window.document.solve_finished.connect(self._check)
        window.solver.set_options(Options(time_limit=TIME_LIMIT))
        self.user = User(window)
        self.user.activate()
        window.files.open(self.random.choice(examples()))

    def _check(self, result, options):
        self.solves += 1
        document = self.window.document
        if result.design is not None and not document.stale:
            total = price(document.network, result.design.choices).cost.total
            if abs(total - result.cost.total) > 1e-9 * total:
                self.faults.append("a design shown as current does not fit the network")

    def _discarding(self, act):
        if self.window.document.modified:
            self.user.answer("Discard")
        act()

    def close(self):
        jobs = list(self.window.jobs.running)
        self._discarding(self.window.close)
        if any(job.isRunning() for job in jobs):
            self.faults.append("a thread outlived its window")
        self.window.deleteLater()
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def edit(self):
        for _ in range(self.random.randint(1, 4)):
            random_edit(self.user, self.random)

    def solve(self):
        options = Options(method=self.random.choice(METHODS), time_limit=TIME_LIMIT)
        textbook = options.method != METHODS[0] and self.random.random() < 0.3
        self.window.solver.set_options(replace(options, textbook=textbook))
        self.user.press("F5")
        if self.random.random() < 0.4:
            self.user.wait_for_solve()

    def stop(self):
        self.user.press("Shift+F5")

    def undo(self):
        for _ in range(self.random.randint(1, 5)):
            self.window.table[self.random.choice(("undo", "undo", "redo"))].trigger()

    def ask(self):
        if links := self.user.network.links:
            self.window.document.select(links=[self.random.choice(links).id])
            self.window.table["what_if_forbidden"].trigger()

    def look(self):
        self.window.tabs.setCurrentIndex(self.random.randrange(self.window.tabs.count()))
        keys = ("follow", "grid", "fit", "colour_utilisation", "colour_auto", "zoom_in")
        self.window.table[self.random.choice(keys)].trigger()

    def open(self):
        if self.random.random() < 0.3:
            self.user.load(generators.geometric(40, self.random.randrange(100), heavy=True))
        else:
            self.window.files.save_to(self.file)
            self.window.files.open(self.random.choice([self.file, *examples()]))

    def restart(self):
        self.close()
        self._open_window()

    def round(self):
        acts = (self.edit, self.solve, self.stop, self.undo, self.ask, self.look, self.open)
        (act,) = self.random.choices((*acts, self.restart), (8, 6, 2, 3, 1, 2, 2, 1))
        while isinstance(box := QApplication.activeModalWidget(), QMessageBox):
            self.faults.append(f"a dialog said: {box.text()}\n{box.detailedText()}")
            box.accept()
        self.user.activate()
        self.window.canvas.setFocus()
        act()
        until = time.monotonic() + self.random.choice((0.005, 0.02, 0.1))
        while time.monotonic() < until:
            QApplication.processEvents()
            time.sleep(0.002)
        QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--rounds", type=int, default=500)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    create_application()
    with tempfile.TemporaryDirectory() as home:
        soak, samples = Soak(Path(home), arguments.seed), []

        def on_message(kind, context, text):
            if kind != QtMsgType.QtDebugMsg and not text.startswith(_PLATFORM_NOTICE):
                soak.faults.append(f"Qt: {text}")

        def on_exception(kind, error, trace):
            soak.faults.append(repr(error))
            sys.__excepthook__(kind, error, trace)

        qInstallMessageHandler(on_message)
        sys.excepthook = on_exception
        for at in range(1, arguments.rounds + 1):
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            soak.round()
            if at % 50 == 0:
                gc.collect()
                samples.append(process_status("VmRSS") / 1000)
                threads = process_status("Threads")
                print(f"round {at}: {samples[-1]:.0f} MB, {threads} threads", flush=True)
        soak.close()
        # The offscreen platform frees its clipboard after Python has gone, and would crash on it.
        QApplication.clipboard().clear()
        faulthandler.cancel_dump_traceback_later()
        qInstallMessageHandler(None)
    # The first 200 rounds load the libraries and fill the caches.
    if len(samples) >= 8 and (growth := min(samples[-2:]) - max(samples[3:5])) > ALLOWED_GROWTH_MB:
        soak.faults.append(f"memory grew by {growth:.0f} MB after the warm-up")
    print(f"{arguments.rounds} rounds, {soak.solves} solves finished, {len(soak.faults)} faults")
    for fault in dict.fromkeys(soak.faults):
        print(f"  {fault}")
    return 1 if soak.faults else 0


if __name__ == "__main__":
    sys.exit(main())
