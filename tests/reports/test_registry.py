import subprocess
import sys

import pytest

from netdesigner import InputError
from netdesigner.reports.registry import FORMATS, export
from tests.formats import samples
from tests.support import ROOT

DRAWN = (".pdf", ".html", ".svg", ".png")


def qt_loaded_by(extensions, folder):
    """The Qt modules that a new process has after it exports in these formats."""
    paths = [str(folder / f"out{extension}") for extension in extensions]
    code = f"""
import sys
from netdesigner.formats.native import load_dossier
from netdesigner.reports.registry import export
project = load_dossier("tests/data/version1.netdesign", print)
for path in {paths!r}:
    export(project, path)
print(*(name for name in sys.modules if name.startswith("PySide6")))
"""
    return subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True).split()


def test_formats_that_draw_nothing_do_not_load_qt(tmp_path):
    plain = [
        known.extension for known in FORMATS if known.extension not in DRAWN and not known.kind
    ]
    assert qt_loaded_by(plain, tmp_path) == []
    assert {path.suffix for path in tmp_path.iterdir()} == set(plain)


def test_formats_that_draw_load_no_widgets(tmp_path):
    loaded = qt_loaded_by(DRAWN, tmp_path)
    assert "PySide6.QtGui" in loaded
    assert "PySide6.QtWidgets" not in loaded


def test_a_writer_that_cannot_be_imported_is_a_message_and_no_file(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "netdesigner.reports.pdf", None)
    with pytest.raises(InputError, match="needs a library that cannot be loaded"):
        export(samples.solved(), tmp_path / "out.pdf")
    assert not list(tmp_path.iterdir())
