"""Make docs/screenshot.png from the real window, with an example that it has just solved.

    python packaging/screenshot.py [--theme dark] [-o OUT.png]

It needs no display.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("QT_SCALE_FACTOR", "1.5")

from PySide6.QtCore import QEventLoop, QLocale, QTimer

from netdesigner.gui.app import create_application
from netdesigner.gui.main_window import MainWindow
from netdesigner.model.bundled import showpieces

DOCS = Path(__file__).resolve().parent.parent / "docs"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--theme", choices=("light", "dark"), default="light")
    parser.add_argument("-o", "--output", type=Path, default=DOCS / "screenshot.png")
    arguments = parser.parse_args()
    create_application()
    QLocale.setDefault(QLocale.c())
    with tempfile.TemporaryDirectory() as home:
        window, loop = MainWindow(Path(home)), QEventLoop()
        window.showNormal()
        window.resize(1366, 768)
        window.finish_loading()
        window.table[f"theme_{arguments.theme}"].trigger()
        window.files.open(showpieces()["400 V village"])
        window.solving.state_changed.connect(lambda: QTimer.singleShot(500, settle))

        def settle() -> None:
            if not window.solving.running:
                loop.quit()

        window.table["solve"].trigger()
        window.show_tab(window.tabs.design)
        loop.exec()
        result = window.document.result
        window.canvas.fit()
        picture = window.grab()
        window.close()
    if result is None or result.status != "optimal":
        sys.exit("the example was not solved")
    if not picture.save(str(arguments.output)):
        sys.exit(f"{arguments.output}: cannot be written")
    print(arguments.output)


if __name__ == "__main__":
    main()
