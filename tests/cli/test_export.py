import json
import locale
import os
import subprocess
import sys

import pyscipopt
import pytest

from netdesigner.cli import main
from netdesigner.formats.native import save_project
from tests.formats import samples


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_project(samples.solved(), "a.netdesign")


def test_each_output_is_written_in_the_format_of_its_extension(tmp_path):
    assert main(["export", "a.netdesign", "-o", "b.JSON", "-o", "b.csv", "--decimal-comma"]) == 0
    assert json.loads((tmp_path / "b.JSON").read_bytes()) == samples.solved().result.to_dict()
    assert (tmp_path / "b.csv").read_text(encoding="utf-8-sig").startswith("id;from;to;flow")


def test_the_model_is_written_for_other_solvers():
    assert main(["export", "a.netdesign", "-o", "b.lp"]) == 0
    # PySCIPOpt cannot put back some of the locales that Qt, in other tests, may have set.
    locale.setlocale(locale.LC_NUMERIC, "C")
    model = pyscipopt.Model()
    model.hideOutput()
    model.readProblem("b.lp")
    assert model.getNBinVars() > 0


def test_a_stale_design_is_warned_of(capsys):
    save_project(samples.stale(), "a.netdesign")
    assert main(["export", "a.netdesign", "-o", "b.csv"]) == 0
    assert "Stale" in capsys.readouterr().err


@pytest.mark.parametrize(("path", "message"), [("b.doc", "one of .pdf"), ("no/b.csv", "folder")])
def test_a_bad_output_is_refused_before_any_is_written(tmp_path, capsys, path, message):
    assert main(["export", "a.netdesign", "-o", "b.json", "-o", path]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "b.json").exists()


@pytest.mark.parametrize(("output", "needs_qt"), [("b.geojson", False), ("b.pdf", True)])
def test_only_pictures_import_qt_and_they_need_no_display(output, needs_qt):
    hidden = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {key: value for key, value in os.environ.items() if key not in hidden}
    code = (
        "import sys; from netdesigner.cli import main; "
        f"print(main(['export', 'a.netdesign', '-o', '{output}']), 'PySide6' in sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", code], env=environment, capture_output=True, text=True
    )
    assert (run.returncode, run.stdout.strip(), run.stderr) == (0, f"0 {needs_qt}", "")
