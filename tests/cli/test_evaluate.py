import json

import pytest

from netdesigner import save
from netdesigner.cli import main
from tests.engineering.projects import feeder


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    save(feeder(), "a.netdesign")

    def run(line, code=0, table=""):
        (tmp_path / "own.csv").write_text(table, encoding="utf-8")
        assert main(line.split()) == code
        return capsys.readouterr()

    return run


@pytest.mark.parametrize(
    "table",
    [
        "id,type\nmain,NAYY 4x240\nservice,\n",
        "Our plan\n\nLink;Cable\n MAIN ;nayy 4x240\n;\n",
        "main,NAYY 4x240\n",
        "from,to,type\ntap,s,NAYY 4x240\n",
    ],
)
def test_a_table_gives_links_with_any_fixed_types(run, table):
    result = json.loads(run("evaluate a.netdesign own.csv --json", table=table).out)
    assert [link["type"] for link in result["links"]] == ["NAYY 4x240", "NAYY 4x70"]
    assert (result["status"], result["build_cost"]) == ("feasible", 200 * 77 + 10 * 47)


@pytest.mark.parametrize("name", ["r.json", "r.csv", "r.netdesign"])
def test_a_result_is_a_design_and_fails_under_a_tighter_limit(run, name):
    best = json.loads(run(f"solve a.netdesign --json -o {name}").out)
    own = json.loads(run(f"evaluate a.netdesign {name} --json").out)
    assert (own["cost"], own["lower_bound"]) == (best["cost"], None)
    tight = json.loads(run(f"evaluate a.netdesign {name} --json --set max_drop_percent=1", 3).out)
    assert (tight["status"], "node 'house'" in tight["reasons"][0]) == ("violated", True)


def test_the_difference_is_told_whichever_comes_first(run):
    run("evaluate a.netdesign own.csv -o a.netdesign", table="id,type\nmain,NAYY 4x240\n")
    solved = run("solve a.netdesign -o a.netdesign").out.splitlines()[-1]
    assert "more than the optimum in all" in solved
    assert run("evaluate a.netdesign own.csv", table="id,type\nmain,NAYY 4x240\n").out.endswith(
        solved + "\n"
    )


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("id\nmain\nring\n", "own.csv: row 3: the network has no link 'ring'"),
        ("id,type\nmain,Cu 16\n", "own.csv: row 2: there is no link type 'Cu 16'"),
        ("id,type\n", "own.csv: it lists no links"),
    ],
)
def test_a_bad_table_is_refused_by_its_place(run, table, cause):
    assert cause in run("evaluate a.netdesign own.csv", 2, table).err
