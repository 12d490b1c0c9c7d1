"""Measure the window: start-up, a large network, and the worst stall during a solve.

    python -m tests.benchmarks.editor [--nodes 10000] [--solve-seconds 10]

Without a display it runs offscreen. Every time includes the repaint that shows the outcome.
"""

import argparse
import gc
import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

if sys.platform == "linux" and not (os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY")):
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

import netdesigner
from netdesigner.editing import generators
from netdesigner.gui.app import create_application
from netdesigner.gui.main_window import MainWindow
from netdesigner.solver import kernels
from netdesigner.solver.options import Options
from tests import towns
from tests.gui.user import User
from tests.support import DATA

# The real command, which says when it first paints and when the icons and the plot are in.
_START = """
import os, sys
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.main_window import MainWindow

def then(method, say):
    def wrapped(*arguments):
        method(*arguments)
        say()
    return wrapped

Canvas.paintEvent = then(Canvas.paintEvent, lambda: print("painted", flush=True))
MainWindow.finish_loading = then(MainWindow.finish_loading, lambda: os._exit(0))
from netdesigner.cli import main
sys.exit(main([]))
"""


def report(name, value, unit):
    print(f"{name:<58}{value:>9.{2 if unit == 's' else 0}f} {unit}", flush=True)


def measure_start(home):
    painted, complete = [], []
    for _ in range(5):
        began = time.perf_counter()
        environment = os.environ | {"NETDESIGNER_HOME": str(home)}
        command = [sys.executable, "-c", _START]
        with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment) as process:
            if not process.stdout.readline():
                raise SystemExit("the window did not open")
            painted.append(time.perf_counter() - began)
            process.stdout.read()
        complete.append(time.perf_counter() - began)
    report("Process start to first paint, median of 5", statistics.median(painted), "s")
    report("  to icons and plot loaded", statistics.median(complete), "s")


def timed(act):
    """From the act until its outcome is on screen."""
    return watched(act)[0]


def watched(act):
    """The same, and the longest that the window did not answer meanwhile."""
    ticks = [time.perf_counter()]
    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start()
    act()
    QApplication.processEvents()
    canvas = next(w for w in QApplication.topLevelWidgets() if isinstance(w, MainWindow)).canvas
    while not canvas.up_to_date:
        time.sleep(0.0005)
        QApplication.processEvents()
    QApplication.processEvents()
    timer.stop()
    ticks.append(time.perf_counter())
    return ticks[-1] - ticks[0], max(b - a for a, b in pairwise(ticks))


def measure_view(user, what):
    centre = complex(user.canvas.width(), user.canvas.height()) / 2
    user.canvas.fit()
    pans = []
    for at in range(30):
        step = 6 * 1j**at
        pans.append(timed(lambda step=step: user.canvas.look(user.canvas.camera.panned(step))))
    zooms = [timed(lambda way=way: user.wheel(centre, way)) for way in [1] * 15 + [-1] * 15]
    report(f"Pan, whole network in view, {what}", len(pans) / sum(pans), "fps")
    report(f"Zoom in and out, {what}", len(zooms) / sum(zooms), "fps")
    report("  slowest frame", 1000 * max(pans + zooms), "ms")


def measure_edits(user):
    window, document = user.window, user.document
    node, link = user.network.nodes[7].id, user.network.links[7].id
    every, boxes = list(user.network.node_index), window.inspector.nodes.editors
    edits = {
        "Move a node": ([node], [], lambda: user.press("Right")),
        "Set a demand": ([node], [], lambda: user.type("3.5", boxes["demand"])),
        "Forbid a link": ([], [link], window.table["forbidden"].trigger),
        "Delete a node and its links": ([node], [], lambda: user.press("Del")),
        "Rename a node": ([node], [], lambda: user.type("renamed", boxes["id"])),
        "Set every demand": (every, [], lambda: user.type("3.5", boxes["demand"])),
        "Move every node": (every, [], lambda: user.press("Right")),
    }
    for name, (nodes, links, act) in edits.items():
        made, undone = [], []
        for _ in range(5):
            document.select(nodes, links)
            user.canvas.setFocus()
            user.problems()
            steps = document.history.index()
            made.append(watched(act))
            assert document.history.index() == steps + 1, name
            undone.append(watched(window.table["undo"].trigger))
        for what, runs in ((f"{name}, median of 5", made), ("  undo", undone)):
            shown, stall = (1000 * statistics.median(part) for part in zip(*runs, strict=True))
            report(what, shown, f"ms, with a stall of {stall:.0f} ms")
    document.select()


def measure_stall(user, name, options):
    """The longest wait between the ticks of a 2 ms timer, from pressing Solve to the result."""
    user.window.solver.set_options(options)
    user.problems()
    report(f"Worst stall solving {name}", 1000 * watched(user.solve)[1], "ms")


def measure_repair(user):
    """From forbidding a built link, with Solve as I Edit on, to a design without it on screen."""
    document, solving, waits = user.document, user.window.solving, []
    solving.toggle_following()
    mains = [link.id for link in document.result.links if 100 < link.flow < 400][:50:10]
    for name in mains:
        began = time.perf_counter()
        document.set_values("Forbid link", "links", {name: {"status": "forbidden"}})
        while name in user.canvas.picture.design.by_id:
            QApplication.processEvents()
            time.sleep(0.001)
        timed(user.canvas.repaint)
        waits.append(time.perf_counter() - began)
        user.wait_for_solve()
        document.history.undo()
        QApplication.processEvents()
        user.wait_for_solve()
    solving.toggle_following()
    report("  a repaired design on screen, median", 1000 * statistics.median(waits), "ms")


def report_memory(what):
    if sys.platform != "win32":
        import resource

        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        report(
            f"Peak memory, {what}",
            peak / (1e6 if sys.platform == "darwin" else 1e3),
            "MB",
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--nodes", type=int, default=10_000)
    parser.add_argument("--solve-seconds", type=float, default=10)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        measure_start(home)
        network = generators.geometric(arguments.nodes)
        netdesigner.save(network, home / "large.netdesign")
        print(f"{len(network.nodes):,} nodes and {len(network.links):,} links")
        del network

        create_application()
        window = MainWindow(home)
        window.showNormal()
        window.resize(1366, 768)
        window.finish_loading()
        gc.freeze()
        # The program loads these in its first two seconds, which the figures below leave out.
        kernels.wait(QApplication.processEvents, even_to_compile=True)
        user = User(window)
        user.activate()
        report("Open", timed(lambda: window.files.open(home / "large.netdesign")), "s")
        user.problems()
        measure_view(user, "no design")
        measure_edits(user)
        report_memory("editing")

        limit = Options(time_limit=arguments.solve_seconds)
        measure_stall(user, f"{arguments.nodes:,} nodes", limit)
        if window.document.result.design is not None:
            measure_view(user, "with a design")
            measure_edits(user)
        user.load(generators.geometric(200, heavy=True))
        measure_stall(user, "200 nodes by branch and cut", limit)
        user.load(towns.capacitated(120, 8))
        measure_stall(user, "120 nodes with tight capacities", limit)
        user.load(towns.town(8))
        measure_stall(user, "a town of 200 houses", limit)
        measure_repair(user)
        user.load(netdesigner.load(DATA / "grid21.netdesign"))
        measure_stall(
            user, "grid21 by textbook Benders", replace(limit, method="gbd", textbook=True)
        )
        user.load(netdesigner.Network())
        window.close()


if __name__ == "__main__":
    main()
