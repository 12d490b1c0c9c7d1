import csv
import json
import subprocess
import sys
from dataclasses import replace

import pytest
from openpyxl import load_workbook

from netdesigner import LinkType, save
from netdesigner.cli import main
from tests.studies.networks import triangle
from tests.support import DATA


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(words, network=None):
        save(network or triangle(), "n.netdesign")
        return main(["sweep", "n.netdesign", *words.split()]), *capsys.readouterr()

    return run


def test_json_holds_the_pieces_and_nothing_else_and_needs_no_qt():
    words = ["sweep", str(DATA / "grid12.netdesign"), "--from", "0.001", "--to", "0.9", "--json"]
    code = "import sys, netdesigner.cli as c; sys.exit(c.main() or 'PySide6' in sys.modules)"
    done = subprocess.run([sys.executable, "-c", code, *words], capture_output=True, check=True)
    pieces = json.loads(done.stdout)["pieces"]
    assert [piece["to"] for piece in pieces] == [1 / 16, 1 / 8, 2 / 3, 0.9]
    for piece in pieces:
        assert piece["result"]["status"] == "optimal"
        cost = piece["intercept"] + piece["slope"] * piece["at"]
        assert piece["result"]["cost"]["total"] == pytest.approx(cost)


def test_the_summary_lists_the_cost_lines(run):
    code, out, err = run("--from 0 --to 2 --parameter install")
    assert (code, err) == (0, "")
    assert out.splitlines()[2].split() == ["0", "0.3", "0.2", "+", "3", "ζ", "2", "optimal"]


def test_outputs_follow_their_extensions(run, tmp_path, qapp):
    endings = ("json", "csv", "xlsx", "png", "svg", "html", "netdesign")
    assert run("--from 0 --to 1 " + " ".join(f"-o out.{e}" for e in endings))[0] == 0
    text = {e: (tmp_path / f"out.{e}").read_text("utf-8-sig", "replace") for e in endings}
    assert len(json.loads(text["json"])["pieces"]) == 2
    assert [row[4] for row in list(csv.reader(text["csv"].splitlines()))[:3]] == ["Slope", "5", "2"]
    assert load_workbook("out.xlsx")["Pieces"]["C2"].value == pytest.approx(1 / 3)
    assert "PNG" in text["png"][:4]
    assert all("Sweep of the congestion rate" in text[e] for e in ("svg", "html"))
    assert json.loads(text["netdesign"])["studies"]["sweep"]["to"] == 1


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--from 1 --to 1", "range is empty"),
        ("--from 2 --to 1", "range is reversed"),
        ("--from 0 --to nan", "finite"),
        ("--from 0 --to 1 -o out.dxf", "a sweep is written as"),
        ("--from 0 --to 1 -o no/out.csv", "folder does not exist"),
    ],
)
def test_bad_input_exits_with_2(run, words, message):
    code, out, err = run(words)
    assert (code, out) == (2, "")
    assert message in err


def test_infeasible_exits_with_3_and_no_design_with_4(run):
    code, out, err = run("--from 0 --to 1 --json -o out.png", triangle(supply=1))
    assert (code, json.loads(out)["pieces"]) == (3, [])
    assert "No design exists" in err
    assert "out.png: not written" in err
    assert run("--from 0 --to 1 --time-limit 0")[0] == 4


def test_a_parameter_with_no_effect_is_pointed_out_with_those_that_have_one(run):
    network = replace(triangle(), link_types=[LinkType("thin", install=1, congestion=0)])
    code, _, err = run("--from 0 --to 1", network)
    assert (code, "no effect on this network; transport and prices can be" in err) == (0, True)
    assert run("--from 0 --to 1 --parameter losses", network)[0] == 2
    code, out, err = run("--from 0.5 --to 2 --parameter prices", network)
    assert (code, err, "0 + 2 k" in out) == (0, "", True)


def test_replacing_a_saved_sweep_is_said(run, capsys):
    assert run("--from 0 --to 1 -o n.netdesign")[2] == ""
    main(["sweep", "n.netdesign", "--from", "0", "--to", "2", "-o", "n.netdesign"])
    assert "saved sweep of the congestion rate from 0 to 1" in capsys.readouterr().err
