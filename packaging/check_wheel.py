"""Build the wheel, install it in a new environment outside the checkout, and use it there."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent

# Runs in the new environment: the copy there has its icons, examples and manual, and opens.
OPEN_THE_WINDOW = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMainWindow
import netdesigner
from netdesigner.cli import main
from netdesigner.gui.dialogs.manual import manual_pages
from netdesigner.model.base.bundled import examples

assert netdesigner.__file__.startswith(sys.prefix), netdesigner.__file__
assert manual_pages()[0].is_relative_to(sys.prefix), manual_pages()
seen = []

def look():
    window = next(w for w in QApplication.topLevelWidgets() if isinstance(w, QMainWindow))
    seen.extend([window.windowTitle(), window.windowIcon().pixmap(32).isNull()])
    window.close()

run = QApplication.exec
QApplication.exec = lambda *_: (QTimer.singleShot(1500, look), run())[1]
assert main([]) == 0
assert seen[1] is False and netdesigner.load(examples()[0]).name in seen[0], seen
print(examples()[0])
"""


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name).resolve()
        settings = {"QT_QPA_PLATFORM": "offscreen", "NETDESIGNER_HOME": name}
        settings["NUMBA_OPT"] = "0"  # The kernels only have to compile here, not to be fast.

        def output(*command: object) -> str:
            words = [str(word) for word in command]
            return subprocess.check_output(words, cwd=folder, env=os.environ | settings, text=True)

        output(sys.executable, "-m", "venv", "env")
        programs = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
        pip = programs / "python", "-m", "pip", "--quiet", "--disable-pip-version-check"
        output(*pip, "wheel", "--no-deps", "--wheel-dir", folder, ROOT)
        (wheel,) = folder.glob("*.whl")
        constraints = ROOT / "packaging" / "constraints.txt"
        output(*pip, "install", "--no-compile", "--constraint", constraints, wheel)
        # Otherwise the window would compile in the background, while the folder is deleted.
        output(programs / "python", "-m", "netdesigner.solver.kernels")
        example = output(programs / "python", "-c", OPEN_THE_WINDOW).strip()
        result = json.loads(output(programs / "netdesigner", "solve", example, "--json"))
        if result["status"] != "optimal":
            sys.exit(f"the installed wheel solved its first example as {result['status']}")
        output(programs / "netdesigner", "export", example, "-o", "network.gpkg")
        output(programs / "netdesigner", "import", "network.gpkg", "-o", "network.netdesign")
        print(f"{wheel.name} installs, opens its window, solves, and writes and reads a GeoPackage")


if __name__ == "__main__":
    main()
