"""Make docs/solve.gif: the real window, while it solves the heat network of a made-up town.

    python packaging/screenshot.py [--theme dark] [-o OUT.gif]

It needs no display. The solve's own clock is on the result card; the frames play at their own pace.
"""

import argparse
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from invented_town import write_town
from PySide6.QtCore import QLocale
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication

import netdesigner
from netdesigner import cli
from netdesigner.drawing.animation import save_gif
from netdesigner.gui.app import create_application
from netdesigner.gui.main_window import MainWindow
from netdesigner.model.dossier import Dossier
from netdesigner.solver.options import Options

DOCS = Path(__file__).resolve().parent.parent / "docs"
_MOST_BYTES, _MOST_FRAMES = 2_000_000, 14


def imported(folder: Path) -> netdesigner.Network:
    words = [*map(str, write_town(folder)), "-o", str(folder / "town.netdesign"), "--kind", "heat"]
    words += ["--demand-per-area", "70", "--obstacles", "pond", "--service-links", "1"]
    if cli.main(["import", *words]):
        sys.exit("the town was not imported")
    return replace(netdesigner.load(folder / "town.netdesign"), name="Heat for a small town")


def wait(until: Callable[[], object]) -> None:
    while True:
        QApplication.processEvents()
        if until():
            return
        time.sleep(0.005)


def frames(window: MainWindow) -> Iterator[tuple[QImage, int]]:
    """One frame for each step of the solve, of those that it takes as its gap narrows."""
    solving = window.solving

    def frame(milliseconds: int) -> tuple[QImage, int]:
        window.solver.convergence.refresh()
        wait(lambda: window.canvas.up_to_date)
        return window.grab().toImage(), milliseconds

    wait(lambda: window.tabs.problems.settled)
    yield frame(1200)
    window.table["solve"].trigger()
    shown = float("inf")
    for _ in range(_MOST_FRAMES):
        wait(lambda shown=shown: not solving.running or gap(window) < 0.7 * shown)
        if not solving.running:
            break
        shown = gap(window)
        yield frame(450)
    wait(lambda: not solving.running)
    yield frame(4000)


def gap(window: MainWindow) -> float:
    last = window.solving.bounds[-1] if window.solving.bounds else None
    return 1 - (last.lower or 0) / last.upper if last and last.upper else float("inf")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    parser.add_argument("-o", "--output", type=Path, default=DOCS / "solve.gif")
    arguments = parser.parse_args()
    create_application()
    QLocale.setDefault(QLocale.c())
    with tempfile.TemporaryDirectory() as home:
        window = MainWindow(Path(home))
        window.showNormal()
        window.resize(1366, 768)
        window.finish_loading()
        window.table[f"theme_{arguments.theme}"].trigger()
        window.document.load(Dossier(network := imported(Path(home))))
        netdesigner.solve(network, max_iterations=1)  # Loads the compiled code.
        window.table["colour_type"].trigger()
        window.show_tab(window.tabs.materials)
        window.solver.set_options(Options(time_limit=60))
        made = list(frames(window))
        result = window.document.result
        window.document.load(Dossier())
        window.close()
    if result is None or result.status != "optimal":
        sys.exit("the town was not solved")
    save_gif(made, arguments.output)
    size = arguments.output.stat().st_size
    print(f"{arguments.output}: {len(made)} frames, {size / 1e6:.2f} MB")
    if size > _MOST_BYTES:
        sys.exit("that is too large for the README")


if __name__ == "__main__":
    main()
