import json
import locale
import os
import subprocess
import sys

import pyscipopt
import pytest

from netdesigner.cli import main
from netdesigner.formats.native import save_dossier
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Node
from tests.exported import Page, words_in
from tests.formats import samples
from tests.reports.towns import logo


@pytest.fixture(autouse=True)
def saved(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save_dossier(samples.solved(), "a.netdesign")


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
    save_dossier(samples.stale(), "a.netdesign")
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


@pytest.mark.usefixtures("qapp")
def test_report_flags_are_remembered_by_a_saved_file_and_used_by_solve(tmp_path):
    (tmp_path / "logo.png").write_bytes(logo())
    flags = ["--client", "Ann", "--paper", "a3", "--sections", "cost,plans", "--logo", "logo.png"]
    assert main(["export", "a.netdesign", "-o", "b.netdesign", *flags]) == 0
    assert main(["solve", "b.netdesign", "-o", "b.html", "--author", "Bo"]) == 0
    assert "Client: Ann Author: Bo" in words_in(tmp_path / "b.html")
    page = (tmp_path / "b.html").read_text(encoding="utf-8")
    assert ("297mm 420mm" in page, "<img" in page, "Schedule" in page) == (True, True, False)
    assert main(["export", "b.netdesign", "-o", "b.html", "--logo", ""]) == 0
    assert "img" not in Page(tmp_path / "b.html").tags


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--sections", "cost,poem", "a section must be one of cost"),
        ("--logo", "none.png", "none.png: cannot be read"),
        ("--logo", "a.netdesign", "a.netdesign: the logo must be a PNG or JPEG"),
    ],
)
def test_a_bad_report_flag_is_refused_before_the_solve(capsys, flag, value, message):
    assert main(["solve", "a.netdesign", "-o", "b.html", flag, value]) == 2
    printed = capsys.readouterr()
    assert (message in printed.err, printed.out) == (True, "")


def test_built_only_limits_an_export_and_keeps_the_exit_code_of_a_solve(tmp_path, capsys):
    assert main(["export", "a.netdesign", "-o", "b.geojson", "--built-only"]) == 0
    assert len(json.loads((tmp_path / "b.geojson").read_bytes())["features"]) == 3 + 2
    save_dossier(Dossier(Network([Node("a", source=True), Node("b", demand=1)])), "a.netdesign")
    assert main(["solve", "a.netdesign", "-o", "c.geojson", "--built-only"]) == 3
    assert "no built design" in capsys.readouterr().err
    assert not (tmp_path / "c.geojson").exists()
