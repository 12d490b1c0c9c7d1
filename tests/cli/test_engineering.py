import json

import pytest

from netdesigner import load
from netdesigner.cli import main

IMPORT = "import nodes.csv links.csv -o a.netdesign"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "nodes.csv").write_text("id,source,Load (kW)\nplant,yes,\nschool,,50\n")
    (tmp_path / "links.csv").write_text("from,to,Length (m)\nplant,school,400\n")
    (tmp_path / "own.csv").write_text("DN,Inner diameter (mm),USD/m\nthin,20,300\nwide,40,500\n")

    def run(line, code=0):
        assert main(line.split()) == code
        return capsys.readouterr()

    return run


def test_a_power_project_is_set_up_solved_and_checked(run):
    assert (
        "prices are examples"
        in run(f"{IMPORT} --kind power --set loss_value=0 --set conductor_c=20").err
    )
    loose = json.loads(run("solve a.netdesign --json --set max_drop_percent=").out)
    tight = json.loads(run("solve a.netdesign --json --set max_drop_percent=3").out)
    assert [result["links"][0]["type"] for result in (loose, tight)] == ["NAYY 4x35", "NAYY 4x150"]
    assert tight["check"]["holds"]
    assert tight["check"]["limits"][0]["worst"] == pytest.approx(3, rel=0.02)


def test_the_voltage_picks_the_catalogue(run):
    run(f"{IMPORT} --kind power --set voltage_kv=20")
    assert load("a.netdesign").link_types[0].id == "NA2XS2Y 70"


def test_a_catalogue_of_my_own_goes_in_and_out(run):
    said = run(f"{IMPORT} --kind heat --catalogue own.csv --set return_c=90 --set supply_c=130").err
    assert "0.1 mm is assumed" in said
    network = load("a.netdesign")
    assert (network.units.cost, network.engineering.return_c) == ("USD", 90)
    assert "Darcy–Weisbach with Colebrook: every limit holds" in run("solve a.netdesign").out
    run("export a.netdesign --catalogue -o again.csv")
    run(f"{IMPORT} --kind heat --catalogue again.csv")
    assert load("a.netdesign").link_types == network.link_types


def test_placeholders_are_pointed_out_after_the_import_and_the_solve(run):
    assert "Nobody has set the install and transport rates" in run(IMPORT).err
    assert "98% of this cost is transport" in run("solve a.netdesign --set install=1").err
    assert run("solve a.netdesign --set install=1 --set transport=0").err == ""


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--set voltage_kv=1", "a general network has no 'voltage_kv'"),
        ("--kind heat --set transport=1", "a heat network has no 'transport'"),
        ("--kind power --set voltage_kv=high", "--set voltage_kv: 'high' is not a number"),
        ("--kind power --catalogue heat-pipes", "a catalogue for heat"),
        ("--catalogue heat-pipes", "needs --kind heat"),
        ("--kind heat --catalogue pipes", "is no file"),
    ],
)
def test_a_wrong_setting_is_refused(run, flags, cause):
    assert cause in run(f"{IMPORT} {flags}", 2).err
